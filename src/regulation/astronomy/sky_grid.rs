//! The sky grid of ITU-R S.1586-1, Table 1: 30 rings of 3°, cut into 2,334 cells of about 9 square degrees.

use crate::random::StreamKey;
use crate::units::Angle;

const RING_HEIGHT_DEG: f64 = 3.0;

/// The cells of each ring, from the horizon up.
#[rustfmt::skip]
const RINGS: [usize; 30] = [
    120, 120, 120, 120, 120, 120, 120, 120, 120, 120, 90, 90, 90, 90, 90, 90, 72, 72, 72, 60, 60, 60,
    45, 40, 36, 30, 20, 15, 9, 3,
];

/// One cell, by its lower and upper bounds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SkyCell {
    pub azimuths: (Angle, Angle),
    pub elevations: (Angle, Angle),
}

impl SkyCell {
    /// Every cell in the order of its index: ring by ring from the horizon, and from north through east.
    pub fn all() -> impl Iterator<Item = Self> {
        let span = |index: usize, size_deg: f64| {
            let edge = |index: usize| Angle::from_degrees(index as f64 * size_deg);
            (edge(index), edge(index + 1))
        };
        RINGS
            .into_iter()
            .enumerate()
            .flat_map(move |(ring, cells)| {
                (0..cells).map(move |cell| Self {
                    azimuths: span(cell, 360.0 / cells as f64),
                    elevations: span(ring, RING_HEIGHT_DEG),
                })
            })
    }

    /// The index of the cell that holds a direction, unless it is below the horizon.
    #[cfg(test)]
    pub fn index_of(azimuth: Angle, elevation: Angle) -> Option<usize> {
        let ring = ((elevation.degrees() / RING_HEIGHT_DEG) as usize).min(RINGS.len() - 1);
        let width_deg = 360.0 / RINGS[ring] as f64;
        let cell = (azimuth.degrees().rem_euclid(360.0) / width_deg) as usize % RINGS[ring];
        (elevation >= Angle::ZERO).then(|| RINGS[..ring].iter().sum::<usize>() + cell)
    }

    /// The middle azimuth and the middle elevation.
    pub fn middle(&self) -> (Angle, Angle) {
        let middle = |(low, high): (Angle, Angle)| (low + high) / 2.0;
        (middle(self.azimuths), middle(self.elevations))
    }

    /// An azimuth and an elevation, drawn evenly over the cell's solid angle.
    pub fn random_direction(&self, key: StreamKey) -> (Angle, Angle) {
        let ((west, east), (low, high)) = (self.azimuths, self.elevations);
        let sine = low.sin() + (high.sin() - low.sin()) * key.numbered(1).unit();
        (
            west + (east - west) * key.numbered(0).unit(),
            Angle::from_radians(sine.asin()),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_cell_holds_its_middle_and_its_draws() {
        assert_eq!(SkyCell::all().count(), 2334);
        for (index, cell) in SkyCell::all().enumerate() {
            let drawn = cell.random_direction(StreamKey::from_seed(index as u64));
            for (azimuth, elevation) in [cell.middle(), drawn] {
                assert_eq!(SkyCell::index_of(azimuth, elevation), Some(index));
            }
        }
        let at = |azimuth, elevation| {
            SkyCell::index_of(Angle::from_degrees(azimuth), Angle::from_degrees(elevation))
        };
        assert_eq!(
            [at(-1.0, 0.0), at(359.0, 90.0), at(0.0, -0.1)],
            [Some(119), Some(2333), None]
        );
    }

    /// Of the cap within 3° of the zenith, a quarter lies within 1.5°.
    #[test]
    fn draws_are_even_in_solid_angle() {
        let (cap, draws) = (SkyCell::all().last().unwrap(), 10_000);
        let is_inner = |seed: &u64| {
            cap.random_direction(StreamKey::from_seed(*seed))
                .1
                .degrees()
                > 88.5
        };
        let share = (0..draws).filter(is_inner).count() as f64 / draws as f64;
        assert!((share - 0.25).abs() < 4.0 * (0.25 * 0.75 / draws as f64).sqrt());
    }

    #[test]
    #[ignore = "reads ../shared"]
    fn every_ring_is_the_recommendations() {
        let cells: Vec<_> = SkyCell::all().collect();
        for row in crate::reference::table("sharing/s1586_sky_grid.csv") {
            let last = cells[row.number("cumulative_cells") as usize - 1];
            let angles = |low, high| (Angle::from_degrees(low), Angle::from_degrees(high));
            assert_eq!(
                last.azimuths,
                angles(360.0 - row.number("azimuth_step_deg"), 360.0)
            );
            assert_eq!(
                last.elevations,
                angles(
                    row.number("low_elevation_deg"),
                    row.number("high_elevation_deg")
                )
            );
        }
    }
}
