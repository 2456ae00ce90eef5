//! An antenna at one frequency.

use super::envelope;
use super::law::{Law, Pieces};
use super::{Antenna, AntennaKind, Mount, Pattern, PatternTable};
use crate::units::{Angle, Frequency, Gain, Length, Loss};
use std::sync::Arc;

/// Keeps the loss of an array finite at and beyond the edge of its face.
const LEAST_SCAN_COSINE: f64 = 1e-3;

/// The cosine of 50 degrees, where the back of BO.1443 starts.
const COS_BACK: f64 = 0.642_787_609_686_539;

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
    /// Its components across the axis, toward 0° and 90° around it. 0° is toward the normal, and 90° is
    /// clockwise from there as seen from behind. A round beam does not read them.
    pub across: [f64; 2],
}

impl Direction {
    /// The cosine of the angle around the axis from the side of the normal.
    fn rise(self) -> f64 {
        let sines = ((1.0 - self.cos_off_axis.powi(2)) * (1.0 - self.cos_scan.powi(2)))
            .max(1e-18)
            .sqrt();
        ((self.cos_off_normal - self.cos_off_axis * self.cos_scan) / sines).clamp(-1.0, 1.0)
    }

    /// The cosine of the angle at which an array that does not scan has the same gain.
    #[inline(always)]
    fn cos_unscanned(self) -> f64 {
        if self.cos_off_normal < 0.0 {
            return -1.0;
        }
        let chord_squared = 2.0 * (1.0 - self.cos_off_axis);
        let sin_squared = chord_squared - (self.cos_off_normal - self.cos_scan).powi(2);
        (1.0 - sin_squared).max(0.0).sqrt()
    }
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
    is_round: bool,
    /// From the back to the axis, since most interference arrives far from the axis.
    pieces: Arc<[Piece]>,
    caveats: Arc<[String]>,
    /// The gain at even steps of the chord between the direction and the axis, and the steps in a unit of that.
    lookup: Option<(Arc<[f32]>, f64)>,
}

impl Antenna {
    /// The beam at a frequency, for an antenna without [`problems`](Self::problems).
    /// `table` is what `pattern_file` holds.
    pub fn beam(&self, frequency: Frequency, mount: Mount, table: Option<&PatternTable>) -> Beam {
        let table = table.map(|table| table.at(frequency));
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
            is_round: pieces.iter().all(|(_, law)| law.is_round()),
            ceiling,
            pieces: back_to_front(pieces, ceiling).into(),
            caveats: self.caveats(&size, frequency, table).into(),
            lookup: None,
        }
    }
}

/// The gain behind a small dish of BO.1443, as a ratio. `rise` is 1 straight above the axis.
fn offset_feed_gain(cos_off_axis: f64, rise: f64) -> f64 {
    let [rising, falling] = envelope::bo1443_back(rise);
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

    /// The full width at half power, in the plane where it is least.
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

    /// The angles from the axis at which the gain has a step or a kink. A search must not pass over them.
    pub fn corners(&self) -> impl Iterator<Item = Angle> {
        self.pieces.iter().flat_map(|piece| {
            let rows = match &piece.law {
                Law::Table { table, .. } => Some(table.angles()),
                _ => None,
            };
            let start = Angle::from_radians(piece.cos_start.acos());
            rows.into_iter().flatten().chain([start])
        })
    }

    /// Whether the pattern is the same on all sides of the axis. The back of a small dish of BO.1443
    /// counts as round, since [`steered_gain`](Self::steered_gain) finds its side from the normal.
    #[inline(always)]
    pub fn is_round(&self) -> bool {
        self.is_round
    }

    /// If it is [tabulated](Self::tabulated) and depends on the angle to the axis alone: the gain at even
    /// steps of the chord between the direction and the axis, and the steps in a unit of that.
    pub fn gains_by_chord(&self) -> Option<(&[f32], f64)> {
        let (gains, per_unit) = self.lookup.as_ref()?;
        (self.is_round && !self.has_offset_feed && !self.is_array()).then_some((gains, *per_unit))
    }

    /// Whether it is a flat array, whose beam keeps its shape in the direction cosines.
    pub fn is_array(&self) -> bool {
        self.scan_exponent.is_some()
    }

    /// The gain as a ratio, from the cosine of the angle to the axis, without scanning. Flat side
    /// lobes cost a comparison. If the beam is not round, it is that of the side where it is highest.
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

    /// The same at an angle around the axis, as [`Direction::across`] counts it.
    pub fn gain_around(&self, cos_off_axis: f64, around: Angle) -> f64 {
        if self.has_offset_feed && cos_off_axis < COS_BACK {
            return offset_feed_gain(cos_off_axis, around.cos());
        }
        self.gain_by(cos_off_axis, |law, phi| law.dbi_around(phi, around))
    }

    fn exact_gain(&self, cos_off_axis: f64) -> f64 {
        self.gain_by(cos_off_axis, Law::dbi)
    }

    #[inline(always)]
    fn gain_by(&self, cos_off_axis: f64, dbi: impl Fn(&Law, f64) -> f64) -> f64 {
        let on_axis = &self.pieces[self.pieces.len() - 1];
        let reached = self
            .pieces
            .iter()
            .find(|piece| cos_off_axis < piece.cos_start);
        match &reached.unwrap_or(on_axis).law {
            Law::Flat { linear, .. } => *linear,
            law => Gain::from_dbi(dbi(law, cos_off_axis.clamp(-1.0, 1.0).acos().to_degrees()))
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
            return offset_feed_gain(direction.cos_off_axis, direction.rise());
        }
        if !self.is_round {
            return self.sided_gain(direction);
        }
        if self.scan_exponent.is_none() {
            return self.linear_gain(direction.cos_off_axis);
        }
        self.linear_gain(direction.cos_unscanned())
            * self.scan_loss(direction.cos_scan).transmittance()
    }

    #[inline(never)]
    fn sided_gain(&self, direction: Direction) -> f64 {
        let Direction {
            cos_off_axis,
            cos_scan,
            across: [radial, transverse],
            ..
        } = direction;
        let around = |radial: f64| Angle::from_radians(transverse.atan2(radial));
        if self.scan_exponent.is_none() {
            return self.gain_around(cos_off_axis, around(radial));
        }
        let sin_scan = (1.0 - cos_scan * cos_scan).max(0.0).sqrt();
        let on_face = radial * cos_scan + (1.0 - cos_off_axis) * sin_scan;
        self.gain_around(direction.cos_unscanned(), around(on_face))
            * self.scan_loss(cos_scan).transmittance()
    }
}
