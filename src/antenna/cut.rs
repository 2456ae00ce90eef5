//! The rows of a measured pattern, sorted into cuts from the axis outward.
//!
//! Angles are in degrees and gains in dBi.

use crate::math::polyline;
use crate::units::{Angle, Frequency, Gain};
use std::collections::BTreeMap;

/// Angles around the axis that agree to this many parts of a degree are the same.
const PARTS_PER_DEG: f64 = 1e4;
const HALF_TURN: i64 = 180 * PARTS_PER_DEG as i64;

/// One row of a measured pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PatternSample {
    /// That at which it was measured, if the file says.
    pub frequency: Option<Frequency>,
    /// The angle of its cut around the axis.
    pub around: Angle,
    /// On the opposite side if it is negative, or over 180 degrees.
    pub off_axis: Angle,
    pub gain: Gain,
}

/// The index of a wrong row, and what is wrong with it.
pub type RowFault = (usize, String);

/// Gains at rising angles from the axis.
pub(super) type Points = Vec<(f64, f64)>;

/// The half of a cut that lies on one side of the axis.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct HalfCut {
    /// From 0 up to 360.
    pub around_deg: f64,
    pub points: Points,
}

impl HalfCut {
    pub fn end_deg(&self) -> f64 {
        self.points[self.points.len() - 1].0
    }
}

/// What a file has measured.
pub(super) enum Measured {
    /// One cut, at angles of either sign.
    Plane(Points),
    /// Several, all the way around the axis and in that order, with the same gain on it.
    Cuts(Vec<HalfCut>),
}

/// Sorts rows, each with its index, of which there is at least one.
pub(super) fn sort(rows: &[(usize, PatternSample)]) -> Result<Measured, RowFault> {
    let mut by_cut = BTreeMap::<i64, Vec<_>>::new();
    for &(row, sample) in rows {
        let (around, phi, dbi) = (
            sample.around.degrees(),
            sample.off_axis.degrees(),
            sample.gain.dbi(),
        );
        let fault = if !(-180.0..=360.0).contains(&phi) {
            format!(
                "{phi} degrees is no off-axis angle: it must be from -180 to 180, or from 0 to 360"
            )
        } else if !(-360.0..=360.0).contains(&around) {
            format!("{around} degrees is no angle around the axis: it must be from -360 to 360")
        } else if !(-300.0..=100.0).contains(&dbi) {
            format!("{dbi} dBi is no antenna gain: it must be from -300 to 100")
        } else {
            let cut = by_cut.entry((around * PARTS_PER_DEG).round() as i64);
            cut.or_default().push((row, phi, dbi));
            continue;
        };
        return Err((row, fault));
    }
    let cuts = by_cut
        .into_iter()
        .map(|(around, rows)| Ok((around, signed(rows)?)));
    let mut cuts: Vec<_> = cuts.collect::<Result<_, RowFault>>()?;
    let at_first = |fault: String| (rows[0].0, fault);
    let axis_dbi = on_axis(&cuts).map_err(at_first)?;
    if cuts.len() == 1 {
        return Ok(Measured::Plane(cuts.remove(0).1));
    }

    let mut halves = BTreeMap::new();
    for (sign, turn) in [(1.0, 0), (-1.0, HALF_TURN)] {
        for (around, cut) in &cuts {
            let mut half: Points = cut
                .iter()
                .map(|&(phi, dbi)| (sign * phi, dbi))
                .filter(|point| point.0 > 0.0)
                .collect();
            if !half.is_empty() {
                half.push((0.0, axis_dbi));
                half.sort_by(|a, b| a.0.total_cmp(&b.0));
                // Solvers write some twice, as at 0 and 360 degrees.
                halves
                    .entry((around + turn).rem_euclid(2 * HALF_TURN))
                    .or_insert(half);
            }
        }
    }
    Ok(around_the_axis(halves))
}

/// One cut's rows at rising angles from -180 to 180.
fn signed(mut rows: Vec<(usize, f64, f64)>) -> Result<Points, RowFault> {
    if rows.len() < 2 {
        return Err((
            rows[0].0,
            "a pattern needs at least two rows in each cut".into(),
        ));
    }
    if rows.is_sorted_by(|a, b| a.1 > b.1) {
        rows.reverse();
    }
    let last = rows[rows.len() - 1];
    let is_past_the_back = |phi: f64| phi > 180.0;
    // Either 0 to 360, or such as 270 to 359 and then 0 to 90.
    let goes_round = is_past_the_back(last.1);
    let rising = |phi: f64| {
        if !goes_round && is_past_the_back(phi) {
            phi - 360.0
        } else {
            phi
        }
    };
    if let Some(pair) = rows
        .windows(2)
        .find(|pair| rising(pair[1].1) <= rising(pair[0].1))
    {
        return Err((
            pair[1].0,
            format!(
                "the angles must rise, but {} follows {}",
                pair[1].1, pair[0].1
            ),
        ));
    }
    let mut points: Points = rows
        .iter()
        .map(|&(_, phi, dbi)| (rising(phi), dbi))
        .collect();
    if !goes_round {
        return Ok(points);
    }
    let steps = points
        .windows(2)
        .filter(|pair| pair[1].0 <= 180.0 || pair[0].0 >= 180.0);
    let widest_step = steps.map(|pair| pair[1].0 - pair[0].0).fold(0.0, f64::max);
    if points[0].0 < 0.0
        || 360.0 - last.1 > widest_step + 1e-6
        || widest_step == 180.0 && last.1 < 360.0
    {
        let (first, last_deg) = (points[0].0, last.1);
        return Err((
            last.0,
            format!(
                "this cut runs from {first} to {last_deg} degrees: one that passes 180 must go round from 0 to 360"
            ),
        ));
    }
    let has_axis = points[0].0 == 0.0;
    let far_side = points
        .iter()
        .filter(|point| point.0 >= 180.0 && !(has_axis && point.0 == 360.0));
    let mut signed: Points = far_side.map(|&(phi, dbi)| (phi - 360.0, dbi)).collect();
    points.retain(|point| point.0 <= 180.0);
    signed.append(&mut points);
    Ok(signed)
}

/// The gain on the axis, which all cuts share: the highest of theirs.
fn on_axis(cuts: &[(i64, Points)]) -> Result<f64, String> {
    let through_axis = cuts
        .iter()
        .filter(|(_, cut)| cut[0].0 <= 0.0 && cut[cut.len() - 1].0 >= 0.0);
    let gains = through_axis.map(|(_, cut)| polyline(cut, 0.0));
    let Some((low, high)) = gains.clone().reduce(f64::min).zip(gains.reduce(f64::max)) else {
        return Err("the pattern must include the axis: add a row at 0 degrees".into());
    };
    let peak = cuts
        .iter()
        .flat_map(|(_, cut)| cut)
        .fold(high, |peak, point| point.1.max(peak));
    // In a null on the axis, the cuts may differ by any amount.
    if high - low > 3.0 && high > peak - 20.0 {
        return Err(format!(
            "the cuts have from {low} to {high} dBi at 0 degrees, so they do not meet on one axis: count each one's angles from the beam's axis"
        ));
    }
    Ok(high)
}

/// Folds the halves of one plane into one cut. Any others that span no more than half a turn are
/// mirrored, as for an antenna that is symmetric about its principal planes.
fn around_the_axis(mut halves: BTreeMap<i64, Points>) -> Measured {
    if Vec::from_iter(halves.keys())
        .windows(2)
        .all(|pair| pair[1] - pair[0] == HALF_TURN)
    {
        let mut halves = halves.into_values();
        let (one, other) = (
            halves.next().unwrap_or_default(),
            halves.next().unwrap_or_default(),
        );
        let opposite = other.iter().skip(1).rev().map(|&(phi, dbi)| (-phi, dbi));
        return Measured::Plane(opposite.chain(one).collect());
    }
    let turned = |from: i64, to: i64| (to - from).rem_euclid(2 * HALF_TURN);
    for _ in 0..2 {
        let next = halves.keys().cycle().skip(1);
        let mut gaps = halves
            .keys()
            .zip(next)
            .map(|(&from, &to)| (from, turned(from, to)));
        let Some((edge, gap)) = gaps.find(|&(_, gap)| gap >= HALF_TURN) else {
            break;
        };
        for (around, points) in halves.clone() {
            if turned(around, edge) < gap {
                halves.insert(turned(around, 2 * edge), points);
            }
        }
    }
    let half_cut = |(around, points)| HalfCut {
        around_deg: around as f64 / PARTS_PER_DEG,
        points,
    };
    Measured::Cuts(halves.into_iter().map(half_cut).collect())
}
