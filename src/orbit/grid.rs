//! Points that lie evenly in latitude and longitude, over the globe or a part of it.

use super::earth::Geodetic;
use crate::units::{Angle, Fraction, Length};

/// A box between two latitudes and two longitudes, in degrees. It runs eastward, and across the date
/// line its east is beyond 180.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub south: f64,
    pub north: f64,
    pub west: f64,
    pub east: f64,
}

impl Bounds {
    pub const GLOBE: Self = Self {
        south: -90.0,
        north: 90.0,
        west: -180.0,
        east: 180.0,
    };

    /// `None` unless it has an area.
    pub fn new([south, north, west, east]: [f64; 4]) -> Option<Self> {
        let east = if east < west { east + 360.0 } else { east };
        let is_sound = -90.0 <= south
            && south < north
            && north <= 90.0
            && west.abs() <= 360.0
            && west < east
            && east <= west + 360.0;
        is_sound.then_some(Self {
            south,
            north,
            west,
            east,
        })
    }

    /// A place at sea level, with its longitude from -180 up to 180.
    pub fn place(latitude_deg: f64, longitude_deg: f64) -> Geodetic {
        // Rounded, so that 0.3° steps give 0.9 and not 0.8999999999999999.
        let angle = |degrees: f64| Angle::from_degrees((degrees * 1e9).round() / 1e9 + 0.0);
        Geodetic {
            latitude: angle(latitude_deg),
            longitude: angle((longitude_deg + 180.0 + 1e-10).rem_euclid(360.0) - 180.0 - 1e-10),
            altitude: Length::ZERO,
        }
    }

    /// The multiples of a spacing among its latitudes.
    pub fn latitudes(self, spacing_deg: f64) -> impl Iterator<Item = f64> + Clone {
        multiples(self.south, self.north, spacing_deg)
    }

    /// Those among its longitudes. A box round the globe leaves out its eastern edge.
    pub fn longitudes(self, spacing_deg: f64) -> impl Iterator<Item = f64> + Clone {
        multiples(self.west, self.east, spacing_deg)
            .filter(move |longitude| *longitude < self.west + 360.0 - 1e-9)
    }
}

fn multiples(from: f64, to: f64, step: f64) -> impl Iterator<Item = f64> + Clone {
    ((from / step - 1e-9).ceil() as i64..=(to / step + 1e-9).floor() as i64)
        .map(move |k| k as f64 * step)
}

/// Points at sea level, on every multiple of a spacing in latitude and in longitude.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    spacing_deg: f64,
    bounds: Bounds,
}

impl Grid {
    /// The globe at a quarter of a degree.
    pub const MOST_POINTS: usize = 721 * 1440;

    /// `None` unless the spacing is from 0.001° to 90°, and gives from 1 to [`Self::MOST_POINTS`] points.
    pub fn new(spacing: Angle, bounds: Bounds) -> Option<Self> {
        let grid = Self {
            spacing_deg: spacing.degrees(),
            bounds,
        };
        ((1e-3..=90.0).contains(&grid.spacing_deg)
            && (1..=Self::MOST_POINTS).contains(&grid.points()))
        .then_some(grid)
    }

    pub fn points(self) -> usize {
        self.bounds.latitudes(self.spacing_deg).count()
            * self.bounds.longitudes(self.spacing_deg).count()
    }

    /// From south to north, and in each row from west to east. Each comes with the share of the
    /// Earth's surface that it stands for.
    pub fn places(self) -> impl Iterator<Item = (Geodetic, Fraction)> {
        let (globe, spacing) = (Bounds::GLOBE, self.spacing_deg);
        let whole = globe
            .latitudes(spacing)
            .map(|latitude| self.weight(latitude))
            .sum::<f64>()
            * globe.longitudes(spacing).count() as f64;
        self.bounds.latitudes(spacing).flat_map(move |latitude| {
            let area = Fraction::from_unit(self.weight(latitude) / whole);
            self.bounds
                .longitudes(spacing)
                .map(move |longitude| (Bounds::place(latitude, longitude), area))
        })
    }

    /// The area of the cell round a latitude, in proportion to those of others.
    fn weight(self, latitude_deg: f64) -> f64 {
        let edge = |side: f64| {
            (latitude_deg + side * self.spacing_deg)
                .clamp(-90.0, 90.0)
                .to_radians()
                .sin()
        };
        edge(0.5) - edge(-0.5)
    }
}
