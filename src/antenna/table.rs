//! A measured pattern: gains at rising angles from the axis, in one cut or in several around it, joined
//! by straight lines in dB.

use super::cut::{self, HalfCut, Measured, PatternSample, Points, RowFault};
use crate::math::polyline;
use crate::units::{Angle, Frequency, Gain, Loss};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The most cuts times distinct off-axis angles, which is about a second's work.
const MOST_GAINS: usize = 30_000_000;

/// A measured pattern. The last gain holds from its angle to the back.
#[derive(Clone, Debug, PartialEq)]
pub struct PatternTable {
    /// Degrees and dBi: the highest gain of any side.
    points: Arc<[(f64, f64)]>,
    /// In order around the axis. None for a round pattern.
    cuts: Arc<[HalfCut]>,
    frequency: Option<Frequency>,
    /// The same antenna's at other frequencies.
    others: Arc<[Self]>,
}

impl PatternTable {
    /// Takes the rows of a file, or gives the first wrong one.
    ///
    /// One cut gives a round pattern. Through both sides of the axis it is folded: each angle takes
    /// the higher of its two gains.
    pub fn new(samples: &[PatternSample]) -> Result<Self, RowFault> {
        let mut by_frequency = BTreeMap::<_, Vec<_>>::new();
        for (row, &sample) in samples.iter().enumerate() {
            let key = sample.frequency.map(|frequency| frequency.hz().to_bits());
            by_frequency.entry(key).or_default().push((row, sample));
        }
        let mut tables = by_frequency
            .values()
            .map(|rows| Self::at_one_frequency(rows));
        let first = tables
            .next()
            .ok_or((0, "a pattern needs at least two rows".to_owned()))??;
        Ok(Self {
            others: tables.collect::<Result<_, _>>()?,
            ..first
        })
    }

    /// One cut, from degrees and dBi.
    #[cfg(test)]
    pub fn of_cut(rows: &[(f64, f64)]) -> Result<Self, RowFault> {
        let sample = |&(degrees, dbi): &(f64, f64)| PatternSample {
            off_axis: Angle::from_degrees(degrees),
            gain: Gain::from_dbi(dbi),
            ..PatternSample::default()
        };
        Self::new(&Vec::from_iter(rows.iter().map(sample)))
    }

    fn at_one_frequency(rows: &[(usize, PatternSample)]) -> Result<Self, RowFault> {
        let (first_row, first) = rows[0];
        let (points, cuts) = match cut::sort(rows)? {
            Measured::Plane(cut) => (folded(&cut), Vec::new()),
            Measured::Cuts(cuts) if cuts.iter().all(|cut| cut.points == cuts[0].points) => {
                (cuts[0].points.clone(), Vec::new())
            }
            Measured::Cuts(cuts) => (highest(&cuts).map_err(|fault| (first_row, fault))?, cuts),
        };
        Ok(Self {
            points: points.into(),
            cuts: cuts.into(),
            frequency: first.frequency,
            others: Arc::default(),
        })
    }

    /// The pattern that was measured nearest to a frequency.
    pub fn at(&self, frequency: Frequency) -> &Self {
        let misfit = |table: &Self| {
            table
                .frequency
                .map_or(0.0, |own| (own - frequency).abs().hz())
        };
        self.others.iter().fold(self, |best, other| {
            if misfit(other) < misfit(best) {
                other
            } else {
                best
            }
        })
    }

    /// The last angle, and the gain from there on if that on the axis is `peak`.
    pub fn end(&self, peak: Gain) -> (Angle, Gain) {
        let (phi, dbi) = self.points[self.points.len() - 1];
        (
            Angle::from_degrees(phi),
            Gain::from_dbi(peak.dbi() + dbi - self.points[0].1),
        )
    }

    pub(super) fn is_round(&self) -> bool {
        self.cuts.is_empty()
    }

    pub(super) fn frequency(&self) -> Option<Frequency> {
        self.frequency
    }

    /// The highest gain of any side.
    pub(super) fn dbi(&self, phi: f64) -> f64 {
        polyline(&self.points, phi)
    }

    /// The gain at an angle around the axis: a straight line between the two nearest cuts that reach so far.
    pub(super) fn dbi_around(&self, phi: f64, around_deg: f64) -> f64 {
        let turned = |from: f64, to: f64| (to - from).rem_euclid(360.0);
        let (before, after) = self.cuts.split_at(
            self.cuts
                .partition_point(|cut| cut.around_deg <= turned(0.0, around_deg)),
        );
        let reached_deg = phi.min(self.points[self.points.len() - 1].0);
        let reaching = after
            .iter()
            .chain(before)
            .filter(|cut| cut.end_deg() >= reached_deg - 1e-6);
        let Some((next, last)) = reaching.clone().next().zip(reaching.clone().next_back()) else {
            return self.dbi(phi);
        };
        let (from_dbi, to_dbi) = (polyline(&last.points, phi), polyline(&next.points, phi));
        let gap_deg = turned(last.around_deg, next.around_deg);
        from_dbi + (to_dbi - from_dbi) * (turned(last.around_deg, around_deg) / gap_deg).min(1.0)
    }

    pub(super) fn angles(&self) -> impl Iterator<Item = Angle> {
        self.points.iter().map(|point| Angle::from_degrees(point.0))
    }

    /// The angle around the axis and the last angle from it of the shortest cut, if another goes farther.
    pub(super) fn short_cut(&self) -> Option<(Angle, Angle)> {
        let shortest = self
            .cuts
            .iter()
            .min_by(|a, b| a.end_deg().total_cmp(&b.end_deg()))?;
        // A cut that stops one step before the back has only left out a row that its other half has.
        let last_but_one_deg = self.points[self.points.len() - 2].0;
        (shortest.end_deg() < last_but_one_deg).then(|| {
            (
                Angle::from_degrees(shortest.around_deg),
                Angle::from_degrees(shortest.end_deg()),
            )
        })
    }

    pub(super) fn on_axis(&self) -> Gain {
        Gain::from_dbi(self.points[0].1)
    }

    /// The angle of the highest gain, and how far that on the axis lies under it, as in a shaped beam.
    pub(super) fn peak(&self) -> (Angle, Loss) {
        let (phi, dbi) =
            self.points.iter().fold(
                self.points[0],
                |peak, &point| if point.1 > peak.1 { point } else { peak },
            );
        (
            Angle::from_degrees(phi),
            Loss::from_db(dbi - self.points[0].1),
        )
    }

    pub(super) fn dip_on_axis(&self) -> Loss {
        self.peak().1
    }

    /// Twice the angle at which the gain first falls 3 dB under that on the axis, in the narrowest cut.
    pub(super) fn beamwidth(&self) -> Angle {
        let width_deg = |points: &[(f64, f64)]| {
            let half_dbi = points[0].1 - 3.0;
            let crossing = points.windows(2).find(|pair| pair[1].1 <= half_dbi);
            crossing.map_or(360.0, |pair| {
                let ((phi0, dbi0), (phi1, dbi1)) = (pair[0], pair[1]);
                2.0 * (phi0 + (phi1 - phi0) * (dbi0 - half_dbi) / (dbi0 - dbi1))
            })
        };
        let widths = self.cuts.iter().map(|cut| width_deg(&cut.points));
        Angle::from_degrees(widths.fold(width_deg(&self.points), f64::min))
    }
}

/// The sizes of the angles of some points, and the axis, in order.
fn distinct_angles<'a>(points: impl Iterator<Item = &'a (f64, f64)>) -> Vec<f64> {
    let mut angles: Vec<_> = points.map(|point| point.0.abs()).chain([0.0]).collect();
    angles.sort_by(f64::total_cmp);
    angles.dedup();
    angles
}

/// The higher side of a cut at each angle.
fn folded(cut: &[(f64, f64)]) -> Points {
    let measured = cut[0].0..=cut[cut.len() - 1].0;
    let higher = |phi: f64| {
        let sides = [phi, -phi]
            .into_iter()
            .filter(|side| measured.contains(side));
        sides
            .map(|side| polyline(cut, side))
            .fold(f64::MIN, f64::max)
    };
    distinct_angles(cut.iter())
        .into_iter()
        .map(|phi| (phi, higher(phi)))
        .collect()
}

/// The highest of several cuts at each angle.
fn highest(cuts: &[HalfCut]) -> Result<Points, String> {
    let angles = distinct_angles(cuts.iter().flat_map(|cut| &cut.points));
    if angles.len() * cuts.len() > MOST_GAINS {
        return Err(format!(
            "{} cuts at {} different angles are more than {MOST_GAINS} gains: use fewer cuts, or the same angles in each",
            cuts.len(),
            angles.len()
        ));
    }
    let highest = |phi: f64| {
        let reaching = cuts.iter().filter(|cut| cut.end_deg() >= phi);
        reaching
            .map(|cut| polyline(&cut.points, phi))
            .fold(f64::MIN, f64::max)
    };
    Ok(angles.into_iter().map(|phi| (phi, highest(phi))).collect())
}
