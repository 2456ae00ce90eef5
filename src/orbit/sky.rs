//! The satellites of one tick, sorted in space so that a site finds those in view without trying all.
//!
//! Directions from the Earth's centre are binned into rows of equal area and columns of longitude.
//! A site reads the run of cells under its cap of sky in each row.

use super::mask::Mask;
use super::site::Site;
use super::state::Vector;
use super::visibility_bound::Outlook;
use std::ops::Range;

/// Satellites beyond this radius are kept apart, since one of them would widen every search.
const LOW_ORBIT_KM: f64 = 8500.0;
const SATELLITES_PER_CELL: usize = 6;

/// A satellite in view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sighting {
    /// The number that the satellite was indexed under.
    pub satellite: u32,
    /// The sine of its elevation.
    pub sin_elevation: f64,
    /// Its distance from the site.
    pub range_km: f64,
}

/// An index of positions, filled anew at each tick.
#[derive(Clone, Debug)]
pub struct SkyIndex {
    layers: [Layer; 2],
}

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    position: Vector,
    satellite: u32,
    cell: u32,
}

#[derive(Clone, Debug, Default)]
struct Layer {
    rows: usize,
    columns: usize,
    top_radius_km: f64,
    unsorted: Vec<Entry>,
    entries: Vec<Entry>,
    /// Where each cell starts among the entries, and the last one ends.
    starts: Vec<u32>,
}

impl SkyIndex {
    /// An empty index for a constellation of this many satellites, awake or not.
    pub fn new(satellites: usize) -> Self {
        let rows = (satellites / SATELLITES_PER_CELL / 3)
            .isqrt()
            .max((satellites / 2).isqrt().clamp(1, 8));
        let layer = |rows| Layer {
            rows,
            columns: 3 * rows,
            ..Layer::default()
        };
        Self {
            layers: [layer(rows), layer(rows.min(8))],
        }
    }

    /// Replaces the contents with these satellites, each a number of the caller's and a position.
    pub fn fill(&mut self, satellites: impl IntoIterator<Item = (u32, Vector)>) {
        for layer in &mut self.layers {
            layer.unsorted.clear();
            layer.top_radius_km = 0.0;
        }
        for (satellite, position) in satellites {
            let radius_km = position.norm();
            let layer = &mut self.layers[usize::from(radius_km > LOW_ORBIT_KM)];
            let cell = layer.row(position.z / radius_km) * layer.columns
                + layer.column(position.x, position.y);
            layer.top_radius_km = layer.top_radius_km.max(radius_km);
            layer.unsorted.push(Entry {
                position,
                satellite,
                cell: cell as u32,
            });
        }
        self.layers.iter_mut().for_each(Layer::sort);
    }

    /// Calls `visit` for each satellite above the mask. The order is not that of their numbers, but
    /// it does not depend on which satellites out of view were indexed.
    pub fn visible(&self, site: &Site, mask: &Mask, mut visit: impl FnMut(Sighting)) {
        let (origin, up) = (site.state.position, site.up);
        let outlook = Outlook::new(origin.norm(), mask);
        // A hair low, so that rounding leaves the verdict to the mask.
        let signed_square = mask.sin_lowest * mask.sin_lowest.abs() - 1e-12;
        for layer in self.layers.iter().filter(|layer| !layer.entries.is_empty()) {
            for run in layer.runs(
                &origin.normalize(),
                outlook.central_angle(layer.top_radius_km),
            ) {
                for entry in run {
                    let line = entry.position - origin;
                    let (height, square) = (line.dot(&up), line.norm_squared());
                    if height * height.abs() > signed_square * square {
                        let range_km = square.sqrt();
                        let sin_elevation = height / range_km;
                        if mask.clears(site, &line, sin_elevation) {
                            visit(Sighting {
                                satellite: entry.satellite,
                                sin_elevation,
                                range_km,
                            });
                        }
                    }
                }
            }
        }
    }
}

impl Layer {
    fn row(&self, sin_latitude: f64) -> usize {
        (((sin_latitude + 1.0) * 0.5 * self.rows as f64) as u32 as usize).min(self.rows - 1)
    }

    /// By a stand-in for the longitude that grows with it from -2 to 2, and needs no arctangent.
    fn column(&self, x: f64, y: f64) -> usize {
        let longitude = (1.0 - x / (x.abs() + y.abs())).copysign(y);
        (((longitude + 2.0) * 0.25 * self.columns as f64) as u32 as usize).min(self.columns - 1)
    }

    /// A counting sort, which keeps the order within a cell.
    fn sort(&mut self) {
        self.entries.resize(self.unsorted.len(), Entry::default());
        if self.unsorted.is_empty() {
            return;
        }
        self.starts.clear();
        self.starts.resize(self.rows * self.columns + 1, 0);
        for entry in &self.unsorted {
            self.starts[entry.cell as usize] += 1;
        }
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        for entry in self.unsorted.iter().rev() {
            let start = &mut self.starts[entry.cell as usize];
            *start -= 1;
            self.entries[*start as usize] = *entry;
        }
    }

    /// The entries of every cell that touches a cap, in the order of the cells. `sin` and `cos` are
    /// those of the cap's angular radius λ.
    fn runs(&self, centre: &Vector, (sin, cos): (f64, f64)) -> impl Iterator<Item = &[Entry]> {
        let (sin_latitude, cos_latitude) = (centre.z, centre.xy().norm());
        let (holds_north, holds_south) = (cos <= sin_latitude, cos <= -sin_latitude);
        let north = if holds_north {
            1.0
        } else {
            sin_latitude * cos + cos_latitude * sin
        };
        let south = if holds_south {
            -1.0
        } else {
            sin_latitude * cos - cos_latitude * sin
        };
        let columns: [Range<usize>; 2] = if holds_north || holds_south {
            [0..self.columns, 0..0]
        } else {
            // The cap spans asin(sin λ / cos φ) of longitude to either side.
            let sin = (sin / cos_latitude).min(1.0);
            let cos = (1.0 - sin * sin).sqrt();
            let edge = |sin: f64| {
                self.column(
                    centre.x * cos - centre.y * sin,
                    centre.y * cos + centre.x * sin,
                )
            };
            match (edge(-sin), edge(sin)) {
                (west, east) if west <= east => [west..east + 1, 0..0],
                (west, east) => [0..east + 1, west..self.columns],
            }
        };
        (self.row(south)..self.row(north) + 1).flat_map(move |row| {
            let start = |column| self.starts[row * self.columns + column] as usize;
            columns
                .clone()
                .map(|run| &self.entries[start(run.start)..start(run.end)])
        })
    }
}
