//! The part of the sky that a station can use: above its minimum elevation, its skyline and its horizon, and within its range.

use super::site::Site;
use super::state::Vector;
use crate::units::{Angle, Length};

/// The lowest usable elevation at each azimuth.
#[derive(Clone, Debug, PartialEq)]
pub struct Mask {
    /// Azimuth and elevation in degrees, by azimuth, with one point repeated beyond each end of the
    /// circle. Empty if the mask is level.
    skyline: Vec<(f64, f64)>,
    lowest: Angle,
    pub(super) sin_lowest: f64,
    sin_highest: f64,
    /// Infinite if there is no limit.
    pub(super) max_range_km: f64,
}

impl Mask {
    /// The part of the sky from which a satellite can come within an angle of this one.
    pub(crate) fn widened(&self, angle: Angle) -> Self {
        Self::level((self.lowest() - angle).max(Angle::from_degrees(-10.0)))
    }

    /// The same elevation all round.
    pub fn level(min_elevation: Angle) -> Self {
        Self::new(min_elevation, &[])
    }

    /// A minimum elevation, and a skyline of (azimuth, elevation) points joined by straight lines
    /// round the circle. Two points at one azimuth make a vertical edge, in the order given.
    pub fn new(min_elevation: Angle, horizon: &[(Angle, Angle)]) -> Self {
        let on_circle = |degrees: f64| {
            if degrees == 360.0 {
                degrees
            } else {
                degrees.rem_euclid(360.0)
            }
        };
        let mut skyline: Vec<_> = horizon
            .iter()
            .map(|(azimuth, elevation)| (on_circle(azimuth.degrees()), elevation.degrees()))
            .collect();
        skyline.sort_by(|a, b| a.0.total_cmp(&b.0));
        let floor = min_elevation.degrees();
        let heights = || skyline.iter().map(|point| point.1.max(floor));
        let lowest = heights().reduce(f64::min).unwrap_or(floor);
        let highest = heights().fold(floor, f64::max);
        if highest > lowest {
            let (first, last) = (skyline[0], skyline[skyline.len() - 1]);
            skyline.insert(0, (last.0 - 360.0, last.1));
            skyline.push((first.0 + 360.0, first.1));
        } else {
            skyline.clear();
        }
        let lowest = Angle::from_degrees(lowest);
        Self {
            skyline,
            lowest,
            sin_lowest: lowest.sin(),
            sin_highest: Angle::from_degrees(highest).sin(),
            max_range_km: f64::INFINITY,
        }
    }

    /// The same, without what is farther away than a slant range.
    pub fn within(self, max_range: Option<Length>) -> Self {
        Self {
            max_range_km: max_range.map_or(f64::INFINITY, Length::km),
            ..self
        }
    }

    /// The elevation below which nothing is visible at any azimuth.
    pub fn lowest(&self) -> Angle {
        self.lowest
    }

    /// The lowest usable elevation at an azimuth.
    pub fn at(&self, azimuth: Angle) -> Angle {
        if self.is_level() {
            return self.lowest;
        }
        let azimuth = azimuth.degrees().rem_euclid(360.0) % 360.0;
        let next = self
            .skyline
            .partition_point(|point| point.0 <= azimuth)
            .clamp(1, self.skyline.len() - 1);
        let (from, to) = (self.skyline[next - 1], self.skyline[next]);
        let elevation = from.1 + (to.1 - from.1) * (azimuth - from.0) / (to.0 - from.0);
        Angle::from_degrees(elevation.max(self.lowest.degrees()))
    }

    pub(super) fn is_level(&self) -> bool {
        self.skyline.is_empty()
    }

    /// Whether a line of sight with this sine of elevation is clear of the mask and of the Earth. Only one that is level with
    /// some part of the skyline costs an azimuth.
    pub(super) fn clears(&self, site: &Site, line: &Vector, sin_elevation: f64) -> bool {
        let is_above = sin_elevation >= self.sin_highest
            || (sin_elevation >= self.sin_lowest
                && sin_elevation >= self.at(site.azimuth(line)).sin());
        is_above
            && line.norm_squared() <= self.max_range_km.powi(2)
            && (sin_elevation >= 0.0 || site.sees(&(site.state.position + line)))
    }

    /// The lowest and the highest of the mask, from an azimuth through `width` toward the east.
    pub(super) fn extremes(&self, from: Angle, width: Angle) -> (Angle, Angle) {
        let inside = self
            .skyline
            .iter()
            .filter(|point| (point.0 - from.degrees()).rem_euclid(360.0) <= width.degrees());
        let ends = [from, from + width].map(|azimuth| self.at(azimuth).degrees());
        let (low, high) = inside.fold(
            (ends[0].min(ends[1]), ends[0].max(ends[1])),
            |(low, high), point| (low.min(point.1), high.max(point.1)),
        );
        (
            Angle::from_degrees(low.max(self.lowest.degrees())),
            Angle::from_degrees(high),
        )
    }
}
