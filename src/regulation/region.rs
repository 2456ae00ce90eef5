//! The three ITU Regions, by Nos. 5.2 to 5.9 of the Radio Regulations.
//!
//! At sea they are parted by the lines A, B and C. On land Region 1 takes in all of Turkey, the
//! Caucasus, Central Asia, Russia and Mongolia, and Region 3 all of Iran. Those frontiers are drawn
//! here to about 100 km.

use crate::units::{Angle, Length};
use std::fmt;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Region {
    /// Europe, Africa, the Middle East and northern Asia.
    One,
    /// The Americas.
    Two,
    /// Southern and eastern Asia, and Oceania.
    Three,
}

/// East longitude from 0 to 360, and latitude, in degrees.
type Point = (f64, f64);

/// Line A from the South Pole to the Arabian Sea, and the frontiers from there to the Pacific.
#[rustfmt::skip]
const ACROSS_ASIA: &[Point] = &[
    (60.0, -91.0), (60.0, 23.4), (57.0, 25.4), (56.4, 26.7), (54.5, 25.9), (52.0, 26.8), (50.0, 28.5),
    (48.5, 30.0), (47.7, 31.0), (47.5, 32.2), (45.5, 33.9), (46.0, 35.3), (44.8, 37.2), (44.1, 39.4),
    (44.8, 39.7), (46.2, 38.9), (48.0, 39.6), (48.9, 38.4), (53.9, 37.3), (57.3, 38.2), (61.1, 36.6),
    (61.3, 35.6), (62.5, 35.3), (65.6, 37.5), (68.0, 37.0), (71.0, 38.4), (71.6, 36.7), (74.9, 37.2),
    (73.7, 39.5), (76.5, 40.4), (80.2, 42.1), (80.0, 44.9), (82.5, 45.3), (83.0, 47.2), (85.5, 47.1),
    (87.3, 49.1), (90.9, 46.9), (90.9, 45.3), (95.4, 44.3), (96.4, 42.7), (100.8, 42.7), (105.0, 41.6),
    (110.4, 42.8), (111.9, 43.7), (111.9, 45.1), (117.4, 46.6), (119.9, 46.7), (118.5, 48.0),
    (115.6, 47.9), (116.7, 49.8), (117.9, 49.5), (120.8, 53.3), (123.6, 53.5), (126.0, 52.8),
    (127.5, 49.8), (130.6, 48.9), (131.0, 47.7), (134.7, 48.3), (133.1, 45.1), (131.0, 44.9),
    (131.2, 43.0), (130.7, 42.3), (135.0, 41.5), (141.0, 45.7), (143.0, 45.7), (145.5, 44.4),
    (145.4, 43.6), (146.2, 43.0),
];

/// Line C south of 50° N, which parts Regions 2 and 3.
fn across_the_pacific() -> impl Iterator<Item = Point> {
    great_circle((165.0, 50.0), (190.0, 10.0)).chain([(240.0, 10.0), (240.0, -91.0)])
}

static TWO: LazyLock<Vec<Point>> = LazyLock::new(|| {
    let line_c = [(191.0, 91.0)]
        .into_iter()
        .chain(great_circle((191.0, 65.5), (165.0, 50.0)))
        .chain(across_the_pacific());
    let line_b = [(340.0, -91.0)]
        .into_iter()
        .chain(great_circle((340.0, -10.0), (310.0, 40.0)))
        .chain(great_circle((310.0, 40.0), (350.0, 72.0)))
        .chain([(350.0, 91.0)]);
    line_c.chain(line_b).collect()
});

static THREE: LazyLock<Vec<Point>> = LazyLock::new(|| {
    ACROSS_ASIA
        .iter()
        .copied()
        .chain(across_the_pacific())
        .collect()
});

impl Region {
    pub const ALL: [Self; 3] = [Self::One, Self::Two, Self::Three];

    pub fn at(latitude: Angle, longitude: Angle) -> Self {
        let point = (
            longitude.degrees().rem_euclid(360.0),
            latitude.degrees().clamp(-90.0, 90.0),
        );
        if contains(&TWO, point) {
            Self::Two
        } else if contains(&THREE, point) {
            Self::Three
        } else {
            Self::One
        }
    }

    /// The Regions on a ring of some radius about a place.
    pub fn around(latitude: Angle, longitude: Angle, radius: Length) -> impl Iterator<Item = Self> {
        let radius = Angle::from_degrees(radius.km() / 111.2);
        (0..12).map(move |step| {
            let (sin, cos) = Angle::from_degrees(30.0 * f64::from(step)).sin_cos();
            Self::at(
                latitude + radius * cos,
                longitude + radius * (sin / latitude.cos().max(0.01)),
            )
        })
    }
}

impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Region {}", *self as u8 + 1)
    }
}

/// Points on the shorter arc between two, both included.
fn great_circle(from: Point, to: Point) -> impl Iterator<Item = Point> {
    const PIECES: u32 = 16;
    let [from, to] = [from, to].map(|(longitude, latitude)| {
        let (longitude, latitude) = (longitude.to_radians(), latitude.to_radians());
        [
            latitude.cos() * longitude.cos(),
            latitude.cos() * longitude.sin(),
            latitude.sin(),
        ]
    });
    (0..=PIECES).map(move |piece| {
        let along = f64::from(piece) / f64::from(PIECES);
        let [x, y, z] = [0, 1, 2].map(|axis| from[axis] + (to[axis] - from[axis]) * along);
        (
            y.atan2(x).to_degrees().rem_euclid(360.0),
            z.atan2(x.hypot(y)).to_degrees(),
        )
    })
}

/// Whether a ray toward the east crosses a polygon's outline an odd number of times.
fn contains(polygon: &[Point], (x, y): Point) -> bool {
    let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
    let crossed = edges
        .filter(|(a, b)| (a.1 > y) != (b.1 > y) && x < a.0 + (b.0 - a.0) * (y - a.1) / (b.1 - a.1));
    crossed.count() % 2 == 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cities_lie_in_the_regions_of_their_countries() {
        #[rustfmt::skip]
        let cities = [
            ("Reykjavik", 64.1, -21.9, 1), ("Ponta Delgada", 37.7, -25.7, 1), ("Praia", 14.9, -23.5, 1),
            ("Muscat", 23.6, 58.4, 1), ("Baghdad", 33.3, 44.4, 1), ("Port Louis", -20.2, 57.5, 1),
            ("Tashkent", 41.3, 69.3, 1), ("Ulaanbaatar", 47.9, 106.9, 1), ("Vladivostok", 43.1, 131.9, 1),
            ("Anadyr", 64.7, 177.5, 1), ("Longyearbyen", 78.2, 15.6, 1), ("Nuuk", 64.2, -51.7, 2),
            ("Honolulu", 21.3, -157.9, 2), ("Recife", -8.1, -34.9, 2), ("Anchorage", 61.2, -149.9, 2),
            ("Hanga Roa", -27.1, -109.4, 2), ("Tehran", 35.7, 51.4, 3), ("Tabriz", 38.1, 46.3, 3),
            ("Kabul", 34.5, 69.2, 3), ("Urumqi", 43.8, 87.6, 3), ("Harbin", 45.8, 126.5, 3),
            ("Sapporo", 43.1, 141.4, 3), ("Papeete", -17.5, -149.6, 3), ("Auckland", -36.8, 174.8, 3),
        ];
        for (city, latitude, longitude, number) in cities {
            let region = Region::at(
                Angle::from_degrees(latitude),
                Angle::from_degrees(longitude),
            );
            assert_eq!(region, Region::ALL[number - 1], "{city}");
        }
    }
}
