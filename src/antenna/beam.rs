//! An antenna at one frequency.
//!
//! Size, gain and beamwidth follow from one another as for a dish (Kohl 1997, (2.12) and (2.14)):
//! `G = efficiency (pi x)^2` and `beamwidth = 70 degrees / x`, with `x` the diameter in wavelengths.

use super::envelope::{self, Law, Lobe, Pieces};
use super::{Antenna, AntennaKind, Pattern, PatternTable};
use crate::units::{Angle, Frequency, Gain, Length, Loss, Ratio};
use std::f64::consts::PI;
use std::sync::Arc;

pub const DEFAULT_EFFICIENCY: f64 = 0.55;

/// Keeps the loss of an array finite at and beyond the edge of its face.
const LEAST_SCAN_COSINE: f64 = 1e-3;

/// The cosine of 50 degrees, where the back of BO.1443 starts.
const COS_BACK: f64 = 0.642_787_609_686_539;

/// Where an antenna stands, which decides its default side lobes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mount {
    Ground,
    Orbit,
}

/// A direction as a steered antenna sees it. Only a phased array and a small dish of
/// BO.1443 mind where the normal is.
#[derive(Clone, Copy, Debug)]
pub struct Direction {
    /// Cosine of the angle between the direction and the beam's axis.
    pub cos_off_axis: f64,
    /// Cosine of the angle between the beam's axis and the normal of the face.
    pub cos_scan: f64,
    /// Cosine of the angle between the direction and the normal of the face.
    pub cos_off_normal: f64,
}

/// One piece of the pattern, from its start to that of the next.
#[derive(Debug)]
struct Piece {
    cos_start: f64,
    law: Law,
}

/// An antenna's pattern at one frequency. Clones share the pattern.
#[derive(Clone, Debug)]
pub struct Beam {
    peak: Gain,
    beamwidth: Angle,
    diameter: Length,
    efficiency: f64,
    /// No reference pattern's side lobe rises above a weak antenna's peak. A measured one's may.
    ceiling: Gain,
    /// `None` for a dish.
    scan_exponent: Option<f64>,
    /// Whether the back is that of a small dish in BO.1443, which depends on the side.
    has_offset_feed: bool,
    /// From the back to the axis, since most interference arrives far from the axis.
    pieces: Arc<[Piece]>,
    caveats: Arc<[String]>,
    /// The gain at even steps of the chord between the direction and the axis, and the steps in a unit of that.
    lookup: Option<(Arc<[f32]>, f64)>,
}

/// What the pattern is drawn from.
struct Size {
    /// The diameter in wavelengths.
    x: f64,
    peak: Gain,
    beamwidth_deg: f64,
    efficiency: f64,
}

impl Antenna {
    /// The beam at a frequency, for an antenna without [`problems`](Self::problems).
    /// `table` is what `pattern_file` holds.
    pub fn beam(&self, frequency: Frequency, mount: Mount, table: Option<&PatternTable>) -> Beam {
        let size = self.size(frequency, table);
        let pieces = self.pieces(&size, mount, table);
        let ceiling = if table.is_some() {
            Gain::from_dbi(f64::INFINITY)
        } else {
            size.peak
        };
        let array = self.kind == Some(AntennaKind::PhasedArray);
        Beam {
            peak: size.peak,
            beamwidth: Angle::from_degrees(size.beamwidth_deg.min(360.0)),
            diameter: frequency.wavelength() * size.x,
            efficiency: size.efficiency.min(1.0),
            scan_exponent: array.then(|| self.scan_exponent.unwrap_or(1.2)),
            has_offset_feed: self.pattern() == Pattern::Bo1443 && size.x <= envelope::BO1443_SMALL,
            ceiling,
            pieces: back_to_front(pieces, ceiling).into(),
            caveats: self.caveats(&size, frequency, table).into(),
            lookup: None,
        }
    }

    fn size(&self, frequency: Frequency, table: Option<&PatternTable>) -> Size {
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
            Pattern::CircularAperture => 58.957,
            Pattern::S465 | Pattern::S580 | Pattern::S1428 | Pattern::Bo1443 => 4800f64.sqrt(),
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
        let ideal = (PI * x).powi(2);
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
            beamwidth_deg: beamwidth.map_or(spread_deg / x, Angle::degrees),
            efficiency: peak.linear() / ideal,
        }
    }

    fn pieces(&self, size: &Size, mount: Mount, table: Option<&PatternTable>) -> Pieces {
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
                envelope::circular_aperture(peak_dbi, 58.957 / size.beamwidth_deg)
            }
            (Pattern::Isotropic | Pattern::Measured, _) => vec![(180.0, Law::flat(peak_dbi))],
        }
    }

    fn caveats(
        &self,
        size: &Size,
        frequency: Frequency,
        table: Option<&PatternTable>,
    ) -> Vec<String> {
        let mut caveats = Vec::new();
        let validity = match self.pattern() {
            Pattern::S465 => Some(("S.465", 2.0..=31.0, 0.0)),
            Pattern::S580 => Some(("S.580", 2.0..=31.0, 50.0)),
            Pattern::S1428 => Some(("S.1428", 10.7..=30.0, 20.0)),
            Pattern::Bo1443 => Some(("BO.1443", 11.7..=22.0, 11.0)),
            _ => None,
        };
        if let Some((name, band_ghz, least_x)) = validity {
            if !band_ghz.contains(&frequency.ghz()) {
                let (low, high) = band_ghz.into_inner();
                caveats.push(format!(
                    "the {name} pattern holds from {low} to {high} GHz, and is used at {frequency}"
                ));
            }
            if size.x < least_x {
                caveats.push(format!(
                    "the {name} pattern holds for dishes of {least_x} wavelengths or more, and \
                     this one has {:.1} at {frequency}",
                    size.x
                ));
            }
        }
        if size.efficiency > 1.0 + 1e-9 {
            caveats.push(format!(
                "the gain is more than an aperture of this diameter can have at {frequency}: it \
                 needs an efficiency of {:.2}",
                size.efficiency
            ));
        }
        let stated = self.gain.filter(|_| table.is_none()).zip(self.beamwidth);
        // A whole sphere has 41,253 square degrees, and a round beam π/4 of its width squared.
        if let Some((gain, width)) = stated.filter(|(gain, width)| {
            gain.linear() * width.degrees().min(180.0).powi(2) > 1.5 * 52_525.0
        }) {
            caveats.push(format!("no antenna with a beam {width} wide has a gain of {gain}: it would radiate more than it is fed"));
        }
        if self.gain.is_none() && self.diameter.is_some() && table.is_none() && size.x < 1.5 {
            caveats.push(format!(
        "a dish of {} is {:.2} wavelengths across at {frequency}, too small to work as one, and is given {:.1} dBi: state the antenna's `gain`",
        frequency.wavelength() * size.x, size.x, size.peak.dbi()
    ));
        }
        if !self.has_size()
            && table.is_some_and(|table| {
                (table.on_axis().dbi() + table.dip_on_axis().db()).abs() < 1e-9
            })
        {
            caveats.push(
                "the measured pattern peaks at 0 dBi: if it is relative to the peak, give \
                 the antenna's `gain` too"
                    .into(),
            );
        }
        caveats
    }
}

/// The gain behind a small dish of BO.1443, as a ratio. The normal is the local vertical.
fn offset_feed_gain(
    Direction {
        cos_off_axis,
        cos_scan,
        cos_off_normal,
    }: Direction,
) -> f64 {
    let sines = ((1.0 - cos_off_axis.powi(2)) * (1.0 - cos_scan.powi(2)))
        .max(1e-18)
        .sqrt();
    let [rising, falling] = envelope::bo1443_back(
        ((cos_off_normal - cos_off_axis * cos_scan) / sines).clamp(-1.0, 1.0),
    );
    let phi = cos_off_axis.max(-1.0).acos().to_degrees();
    Gain::from_dbi(if phi < rising.0 { rising.1 } else { falling.1 }.dbi(phi)).linear()
}

/// Drops the laws that never apply, and gives each of the others its start.
fn back_to_front(laws: Pieces, ceiling: Gain) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut start_deg: f64 = 0.0;
    for (end_deg, law) in laws {
        if start_deg < end_deg.min(180.0) {
            let law = match law {
                Law::Flat { dbi, .. } => Law::flat(dbi.min(ceiling.dbi())),
                law => law,
            };
            pieces.push(Piece {
                cos_start: start_deg.to_radians().cos(),
                law,
            });
            start_deg = end_deg;
        }
    }
    pieces.reverse();
    pieces
}

impl Beam {
    /// The gain on the axis; for a phased array, when it does not scan. Only a measured pattern
    /// can have more elsewhere.
    pub fn peak_gain(&self) -> Gain {
        self.peak
    }

    /// The full width at half power.
    pub fn beamwidth(&self) -> Angle {
        self.beamwidth
    }

    /// The diameter of the aperture.
    pub fn diameter(&self) -> Length {
        self.diameter
    }

    /// The aperture efficiency.
    pub fn efficiency(&self) -> f64 {
        self.efficiency
    }

    /// Where this beam is outside the range for which its pattern was made.
    pub fn caveats(&self) -> &[String] {
        &self.caveats
    }

    /// The same beam with its gain in a table, for when it is asked for very often. The main lobe
    /// stays within 0.001 dB. A beam under 0.06 degrees wide stays as it is.
    pub fn tabulated(&self) -> Self {
        let per_unit = 128.0 / self.beamwidth.radians().min(0.5);
        let gain =
            |step: usize| self.exact_gain(1.0 - (step as f64 / per_unit).powi(2) / 2.0) as f32;
        let steps = 2.0 * per_unit + 3.0;
        Self {
            lookup: (steps <= f64::from(1 << 18))
                .then(|| ((0..steps as usize).map(gain).collect(), per_unit)),
            ..self.clone()
        }
    }

    /// If it is [tabulated](Self::tabulated) and depends on the angle to the axis alone: the gain at even
    /// steps of the chord between the direction and the axis, and the steps in a unit of that.
    pub fn gains_by_chord(&self) -> Option<(&[f32], f64)> {
        let (gains, per_unit) = self.lookup.as_ref()?;
        (!self.has_offset_feed && !self.is_array()).then_some((gains, *per_unit))
    }

    /// Whether it is a flat array, whose beam keeps its shape in the direction cosines.
    pub fn is_array(&self) -> bool {
        self.scan_exponent.is_some()
    }

    /// The gain as a ratio, from the cosine of the angle to the axis, without scanning. Flat side
    /// lobes cost a comparison.
    #[inline(always)]
    pub fn linear_gain(&self, cos_off_axis: f64) -> f64 {
        let Some((gains, per_unit)) = &self.lookup else {
            return self.exact_gain(cos_off_axis);
        };
        let position = (2.0 - 2.0 * cos_off_axis).clamp(0.0, 4.0).sqrt() * per_unit;
        let step = position as u32;
        let (below, above) = (
            f64::from(gains[step as usize]),
            f64::from(gains[step as usize + 1]),
        );
        below + (above - below) * (position - f64::from(step))
    }

    fn exact_gain(&self, cos_off_axis: f64) -> f64 {
        let on_axis = &self.pieces[self.pieces.len() - 1];
        let reached = self
            .pieces
            .iter()
            .find(|piece| cos_off_axis < piece.cos_start);
        match &reached.unwrap_or(on_axis).law {
            Law::Flat { linear, .. } => *linear,
            law => Gain::from_dbi(law.dbi(cos_off_axis.clamp(-1.0, 1.0).acos().to_degrees()))
                .min(self.ceiling)
                .linear(),
        }
    }

    /// What a phased array loses with its beam this far from the normal of its face. Zero for a dish.
    pub fn scan_loss(&self, cos_scan: f64) -> Loss {
        self.scan_exponent.map_or(Loss::ZERO, |exponent| {
            Loss::from_linear(1.0 / cos_scan.clamp(LEAST_SCAN_COSINE, 1.0)) * exponent
        })
    }

    /// The gain as a ratio in any direction, with a phased array's scan loss and wider beam.
    ///
    /// An array's pattern keeps its shape in the direction cosines on its face. So the sine of the
    /// angle to look up is the distance between the two unit vectors, projected on the face. That
    /// widens the beam by `1 / cos(scan)` in the plane of the scan, and not across it.
    #[inline(always)]
    pub fn steered_gain(&self, direction: Direction) -> f64 {
        if self.has_offset_feed && direction.cos_off_axis < COS_BACK {
            return offset_feed_gain(direction);
        }
        if self.scan_exponent.is_none() {
            return self.linear_gain(direction.cos_off_axis);
        }
        let cos_unscanned = if direction.cos_off_normal < 0.0 {
            -1.0
        } else {
            let chord_squared = 2.0 * (1.0 - direction.cos_off_axis);
            let sin_squared =
                chord_squared - (direction.cos_off_normal - direction.cos_scan).powi(2);
            (1.0 - sin_squared).max(0.0).sqrt()
        };
        self.linear_gain(cos_unscanned) * self.scan_loss(direction.cos_scan).transmittance()
    }
}
