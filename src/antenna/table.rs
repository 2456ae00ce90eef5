//! A measured pattern: gains at rising angles from the axis, joined by straight lines in dB.

use crate::units::{Angle, Gain, Loss};
use std::sync::Arc;

/// A measured pattern. The last gain holds from its angle to the back.
#[derive(Clone, Debug, PartialEq)]
pub struct PatternTable {
    /// Degrees and dBi.
    points: Arc<[(f64, f64)]>,
}

impl PatternTable {
    /// Takes the rows of a table, or gives the index of the first wrong one and what is wrong.
    ///
    /// A cut through both sides of the axis is folded: each angle takes the higher of its two gains.
    pub fn new(rows: &[(Angle, Gain)]) -> Result<Self, (usize, String)> {
        let points: Vec<_> = rows
            .iter()
            .map(|(angle, gain)| (angle.degrees(), gain.dbi()))
            .collect();
        for (row, &(phi, dbi)) in points.iter().enumerate() {
            if !(-180.0..=180.0).contains(&phi) {
                return Err((
                    row,
                    format!("{phi} degrees is no off-axis angle: it must be from -180 to 180"),
                ));
            }
            if !(-300.0..=100.0).contains(&dbi) {
                return Err((
                    row,
                    format!("{dbi} dBi is no antenna gain: it must be from -300 to 100"),
                ));
            }
            if row > 0 && phi <= points[row - 1].0 {
                return Err((
                    row,
                    format!(
                        "the angles must rise, but {phi} follows {}",
                        points[row - 1].0
                    ),
                ));
            }
        }
        match points[..] {
            [(first, _), .., (last, _)] if first <= 0.0 && last >= 0.0 => Ok(Self::folded(&points)),
            [_, _, ..] => Err((
                0,
                "the pattern must include the axis: add a row at 0 degrees".into(),
            )),
            _ => Err((0, "a pattern needs at least two rows".into())),
        }
    }

    fn folded(cut: &[(f64, f64)]) -> Self {
        let mut angles: Vec<_> = cut.iter().map(|point| point.0.abs()).chain([0.0]).collect();
        angles.sort_by(f64::total_cmp);
        angles.dedup();
        let measured = cut[0].0..=cut[cut.len() - 1].0;
        let higher = |phi: f64| {
            let sides = [phi, -phi]
                .into_iter()
                .filter(|side| measured.contains(side));
            sides
                .map(|side| interpolate(cut, side))
                .fold(f64::MIN, f64::max)
        };
        Self {
            points: angles.into_iter().map(|phi| (phi, higher(phi))).collect(),
        }
    }

    /// The last angle, and the gain from there on if that on the axis is `peak`.
    pub fn end(&self, peak: Gain) -> (Angle, Gain) {
        let (phi, dbi) = self.points[self.points.len() - 1];
        (
            Angle::from_degrees(phi),
            Gain::from_dbi(peak.dbi() + dbi - self.points[0].1),
        )
    }

    pub(super) fn dbi(&self, phi: f64) -> f64 {
        interpolate(&self.points, phi)
    }

    pub(super) fn angles(&self) -> impl Iterator<Item = Angle> {
        self.points.iter().map(|point| Angle::from_degrees(point.0))
    }

    pub(super) fn on_axis(&self) -> Gain {
        Gain::from_dbi(self.points[0].1)
    }

    /// How far the gain on the axis lies under the highest, as in a shaped beam.
    pub(super) fn dip_on_axis(&self) -> Loss {
        Loss::from_db(
            self.points
                .iter()
                .fold(0.0, |dip, point| f64::max(dip, point.1 - self.points[0].1)),
        )
    }

    /// Twice the angle at which the gain first falls 3 dB under that on the axis.
    pub(super) fn beamwidth(&self) -> Angle {
        let half_dbi = self.points[0].1 - 3.0;
        let crossing = self.points.windows(2).find(|pair| pair[1].1 <= half_dbi);
        Angle::from_degrees(crossing.map_or(360.0, |pair| {
            let ((phi0, dbi0), (phi1, dbi1)) = (pair[0], pair[1]);
            2.0 * (phi0 + (phi1 - phi0) * (dbi0 - half_dbi) / (dbi0 - dbi1))
        }))
    }
}

fn interpolate(points: &[(f64, f64)], phi: f64) -> f64 {
    let next = points.partition_point(|point| point.0 <= phi).max(1);
    let (phi0, dbi0) = points[next - 1];
    points.get(next).map_or(dbi0, |&(phi1, dbi1)| {
        dbi0 + (dbi1 - dbi0) * (phi - phi0) / (phi1 - phi0)
    })
}
