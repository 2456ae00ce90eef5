//! The checks of a limit that the user states as levels against an angle.

use crate::units::{Angle, Frequency};
use std::fmt::Display;
use std::ops::RangeInclusive;

/// What is wrong with the points or the bandwidth, if anything. Two points at one angle are a step.
pub(super) fn check<Level: PartialOrd + Display>(
    points: &[(Angle, Level)],
    reference_bandwidth: Frequency,
    degrees: RangeInclusive<f64>,
    levels: RangeInclusive<Level>,
) -> Result<(), String> {
    if !(1.0..=1e11).contains(&reference_bandwidth.hz()) {
        return Err(format!(
            "the reference bandwidth must be from 1 Hz to 100 GHz, and is {reference_bandwidth}"
        ));
    }
    if points.is_empty() {
        return Err("a limit needs at least one angle with its level".into());
    }
    for (index, (angle, level)) in points.iter().enumerate() {
        if !degrees.contains(&angle.degrees()) {
            let (low, high) = degrees.into_inner();
            return Err(format!(
                "the angles must be from {low} to {high} degrees, and one is {angle}"
            ));
        }
        if !levels.contains(level) {
            let (low, high) = levels.into_inner();
            return Err(format!(
                "the levels must be from {low} to {high}, and one is {level}"
            ));
        }
        if let Some((before, _)) = points[..index].last().filter(|last| last.0 > *angle) {
            return Err(format!(
                "the angles must rise, but {angle} follows {before}"
            ));
        }
    }
    Ok(())
}
