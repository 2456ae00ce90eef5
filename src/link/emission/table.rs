//! An emission mask as a table: levels by the offset from the carrier's centre, joined by straight lines in dB.

use super::skirt::Point;
use crate::units::{Frequency, Ratio};
use std::sync::Arc;

/// How far a mask may lie above its reference, as for the ripple in the carrier's own band.
const RIPPLE_DB: f64 = 3.0;

/// What a table's offsets count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MaskOffset {
    Hertz,
    /// The carrier's whole bandwidth, so that its edge is at 0.5.
    Bandwidths,
}

/// What a table's levels are measured against.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MaskReference {
    /// dBsd: a density, against the carrier's highest.
    PeakDensity,
    /// dBc: the power in this bandwidth, against the carrier's total.
    TotalPower(Frequency),
}

#[derive(Clone, Debug, PartialEq)]
pub struct MaskTable {
    /// Offsets, and levels in dB that are negative below the reference.
    points: Arc<[Point]>,
    offset: MaskOffset,
    reference: MaskReference,
}

impl MaskTable {
    /// Takes rows of an offset and a level, or gives the index of the first wrong one and what is wrong.
    ///
    /// Two rows at one offset are a step. Offsets of one sign hold for both sides. The levels may be
    /// written as attenuations, which are positive.
    pub fn new(
        rows: &[(f64, Ratio)],
        offset: MaskOffset,
        reference: MaskReference,
    ) -> Result<Self, (usize, String)> {
        let by_size = |a: &f64, b: &f64| a.abs().total_cmp(&b.abs());
        let Some(deepest_db) = rows.iter().map(|row| row.1.db()).max_by(by_size) else {
            return Err((0, "a mask needs at least one row".into()));
        };
        let sign = -deepest_db.signum();
        for (row, &(at, level)) in rows.iter().enumerate() {
            let fault = if !(-1e12..=1e12).contains(&at) {
                "this is too far from a carrier to be an offset".into()
            } else if !(-300.0..=300.0).contains(&level.db()) {
                format!("{level} is no level of a mask: it must be within 300 dB of the carrier")
            } else if sign * level.db() > RIPPLE_DB {
                format!(
                    "{level} and {deepest_db} dB have opposite signs: write every level under the carrier's with the same sign"
                )
            } else if row > 0 && at < rows[row - 1].0 {
                "the offsets must rise, and this one is below that of the row before".into()
            } else {
                continue;
            };
            return Err((row, fault));
        }
        if rows.iter().all(|row| row.0 == 0.0) {
            return Err((0, "a mask needs a row beside the carrier's centre".into()));
        }
        Ok(Self {
            points: rows
                .iter()
                .map(|&(at, level)| (at, sign * level.db()))
                .collect(),
            offset,
            reference,
        })
    }

    /// The points below a carrier and above it, each from the centre outward. A side that starts
    /// outside the carrier's band is joined to the peak density at its edge.
    pub(super) fn sides(&self, width_hz: f64, peak_db: f64) -> [Vec<Point>; 2] {
        let unit_hz = match self.offset {
            MaskOffset::Hertz => 1.0,
            MaskOffset::Bandwidths => width_hz,
        };
        let reference_db = match self.reference {
            MaskReference::PeakDensity => peak_db,
            MaskReference::TotalPower(bandwidth) => -Ratio::from_linear(bandwidth.hz()).db(),
        };
        let side = |sign: f64| {
            let points = self
                .points
                .iter()
                .map(|&(at, db)| (sign * at * unit_hz, db + reference_db));
            let mut side: Vec<_> = points.filter(|point| point.0 >= 0.0).collect();
            if sign < 0.0 {
                side.reverse();
            }
            side
        };
        let is_given = |side: &Vec<Point>| side.iter().any(|point| point.0 > 0.0);
        [-1.0, 1.0].map(|sign| {
            let mut side = Some(side(sign))
                .filter(is_given)
                .unwrap_or_else(|| side(-sign));
            side.insert(0, (side[0].0.min(width_hz / 2.0), peak_db));
            side
        })
    }
}
