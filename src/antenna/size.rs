//! From an antenna's description to its size and its pattern at one frequency.
//!
//! Size, gain and beamwidth follow from one another as for a dish (Kohl 1997, (2.12) and (2.14)):
//! `G = efficiency (pi x)^2` and `beamwidth = 70 degrees / x`, with `x` the diameter in wavelengths.

use super::description::LEO_SIDE_LOBES_DB;
use super::envelope::{self, ITU_SPREAD_DEG};
use super::law::{Law, Lobe, Pieces};
use super::taylor::Taylor;
use super::{Antenna, Pattern, PatternTable};
use crate::units::{Angle, Frequency, Gain, Loss, Ratio};
use std::f64::consts::PI;

pub const DEFAULT_EFFICIENCY: f64 = 0.55;

/// The beamwidth of a uniformly lit aperture one wavelength across.
const APERTURE_SPREAD_DEG: f64 = 58.957;

/// How far under its peak Taylor's pattern is floored, unless the user says.
const TAYLOR_FLOOR: Loss = Loss::from_db(80.0);

/// Where an antenna stands, which decides its default side lobes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mount {
    Ground,
    Orbit,
}

/// What the pattern is drawn from.
pub(super) struct Size {
    /// The diameter in wavelengths.
    pub x: f64,
    pub peak: Gain,
    pub beamwidth_deg: f64,
    pub efficiency: f64,
}

impl Antenna {
    /// That of a source whose keys name none.
    pub(crate) fn isotropic() -> Self {
        Self {
            pattern: Some(Pattern::Isotropic),
            ..Self::default()
        }
    }

    pub(super) fn size(&self, frequency: Frequency, table: Option<&PatternTable>) -> Size {
        let pattern = self.pattern();
        if pattern == Pattern::Isotropic {
            let peak = self.gain.unwrap_or(Gain::ZERO);
            let efficiency = self.efficiency.unwrap_or(1.0);
            return Size {
                x: 1.0 / PI,
                peak,
                beamwidth_deg: 360.0,
                efficiency,
            };
        }
        // The beamwidth of an aperture one wavelength across.
        let spread_deg = match pattern {
            Pattern::CircularAperture | Pattern::Ra1631Bessel => APERTURE_SPREAD_DEG,
            Pattern::S1528Taylor => self.taylor().spread_deg(),
            Pattern::S465
            | Pattern::S580
            | Pattern::S1428
            | Pattern::Bo1443
            | Pattern::Ra1631
            | Pattern::F699
            | Pattern::F1245
            | Pattern::S1528Leo => ITU_SPREAD_DEG,
            _ => 70.0,
        };
        let efficiency_at = |x: f64| match (self.efficiency, pattern) {
            (Some(efficiency), _) => efficiency,
            (None, Pattern::S1428) => {
                Ratio::from_db(envelope::s1428_peak_offset_db(x)).linear() / (PI * PI)
            }
            (None, Pattern::Bo1443) => {
                Ratio::from_db(envelope::BO1443_PEAK_OFFSET_DB).linear() / (PI * PI)
            }
            (None, Pattern::F699 | Pattern::F1245) => {
                Ratio::from_db(envelope::FIXED_LINK_PEAK_OFFSET_DB).linear() / (PI * PI)
            }
            (None, Pattern::Ra1631 | Pattern::Ra1631Bessel) => 1.0,
            (None, _) => DEFAULT_EFFICIENCY,
        };
        let gain = self.gain.or(table
            .filter(|_| !self.has_size())
            .map(PatternTable::on_axis));
        let x = match (self.diameter, gain, self.beamwidth) {
            (Some(diameter), ..) => diameter / frequency.wavelength(),
            (None, None, Some(beamwidth)) => spread_deg / beamwidth.degrees(),
            (None, gain, _) => {
                let x_at = |efficiency: f64| {
                    (gain.unwrap_or(Gain::ZERO).linear() / efficiency).sqrt() / PI
                };
                x_at(efficiency_at(x_at(efficiency_at(f64::INFINITY))))
            }
        };
        let ideal = (PI * x).powi(2) * self.aspect();
        let peak = gain.unwrap_or(Gain::from_linear(efficiency_at(x) * ideal));
        let beamwidth = table.map(PatternTable::beamwidth).or(self.beamwidth);
        // A stated size is that of the table's peak, unless the table has that very gain on its axis.
        let is_shifted = |table: &&PatternTable| {
            self.has_size() && (table.on_axis().dbi() - peak.dbi()).abs() > 0.05
        };
        let dip = table
            .filter(is_shifted)
            .map_or(Loss::ZERO, PatternTable::dip_on_axis);
        Size {
            x,
            peak: peak - dip,
            beamwidth_deg: beamwidth
                .map_or(spread_deg / (x * self.aspect().max(1.0)), Angle::degrees),
            efficiency: peak.linear() / ideal,
        }
    }

    pub(super) fn pieces(&self, size: &Size, mount: Mount, table: Option<&PatternTable>) -> Pieces {
        let (x, peak_dbi) = (size.x, size.peak.dbi());
        let lobe = Lobe {
            peak_dbi,
            half_width_deg: size.beamwidth_deg / 2.0,
        };
        let level_db = self.side_lobe_level.map_or(-20.0, Ratio::db);
        if let Some(table) = table {
            let shift_db = peak_dbi - table.on_axis().dbi();
            return vec![(
                180.0,
                Law::Table {
                    table: table.clone(),
                    shift_db,
                },
            )];
        }
        match (self.pattern(), mount) {
            (Pattern::Parabolic, Mount::Ground) => envelope::parabolic(lobe, x),
            (Pattern::Parabolic, Mount::Orbit) | (Pattern::S672, _) => {
                envelope::s672(lobe, level_db)
            }
            (Pattern::S465, _) => envelope::s465(lobe, x),
            (Pattern::S580, _) => envelope::s580(lobe, x),
            (Pattern::S1428, _) => envelope::s1428(lobe, x),
            (Pattern::Bo1443, _) => envelope::bo1443(lobe, x),
            (Pattern::S1528, _) => envelope::s1528(lobe, level_db),
            (Pattern::CircularAperture, _) => {
                envelope::circular_aperture(peak_dbi, APERTURE_SPREAD_DEG / size.beamwidth_deg)
            }
            (Pattern::Ra1631, _) => envelope::ra1631(lobe, x),
            (Pattern::Ra1631Bessel, _) => {
                envelope::ra1631_bessel(peak_dbi, APERTURE_SPREAD_DEG / size.beamwidth_deg)
            }
            (Pattern::F699, _) => envelope::f699(lobe, x),
            (Pattern::F1245, _) => envelope::f1245(lobe, x),
            (Pattern::S1528Leo, _) => {
                let level_db = self.side_lobe_level.map_or(LEO_SIDE_LOBES_DB, Ratio::db);
                envelope::s1528_leo(lobe, level_db, self.side_lobe_floor.map_or(0.0, Gain::dbi))
            }
            (Pattern::S1528Taylor, _) => {
                let taylor = self.taylor();
                let floor_dbi = self
                    .side_lobe_floor
                    .map_or(peak_dbi - TAYLOR_FLOOR.db(), Gain::dbi);
                let radial = taylor.spread_deg() / size.beamwidth_deg / self.aspect().max(1.0);
                envelope::taylor(
                    peak_dbi,
                    [radial, radial * self.aspect()],
                    taylor,
                    floor_dbi,
                )
            }
            (Pattern::Isotropic | Pattern::Measured, _) => vec![(180.0, Law::flat(peak_dbi))],
        }
    }

    /// The transverse size over the radial one.
    fn aspect(&self) -> f64 {
        let sizes = self.transverse_diameter.zip(self.diameter);
        sizes.map_or(1.0, |(transverse, radial)| transverse / radial)
    }

    fn taylor(&self) -> Taylor {
        Taylor::new(
            self.side_lobe_level.map_or(-20.0, Ratio::db),
            self.shaped_lobes.unwrap_or(4),
        )
    }
}
