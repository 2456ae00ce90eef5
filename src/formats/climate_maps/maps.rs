//! Which ITU-R maps give a climate, and how each Recommendation interpolates its own.

use super::store::{Axis, Grid, Store, damaged};
use crate::propagation::{Climate, p837, p839};
use crate::units::{Angle, ColumnMass, Density, Length, RainRate, Temperature};
use std::io;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

/// One map in the `itur` package.
#[derive(Clone, Debug)]
pub struct Layer {
    /// The Recommendation's number, which names the folder.
    pub folder: &'static str,
    /// The names of the arrays.
    pub values: String,
    pub latitudes: &'static str,
    pub longitudes: &'static str,
    /// What the values can be on Earth.
    pub range: RangeInclusive<f32>,
}

/// Each map's place in [`layers`].
const RAIN_RATE: usize = 0;
const ISOTHERM: usize = 1;
const WET_REFRACTIVITY: usize = 2;
const CLOUD_WATER: usize = 3;
const TEMPERATURE: usize = 4;
const TOPOGRAPHY: usize = 5;
const VAPOUR_TOPOGRAPHY: usize = 6;
/// Each followed by its scale height.
const MEDIAN_VAPOUR: usize = 7;
const HUMID_VAPOUR: usize = 9;
/// Each month's rainfall, and then its temperature.
const MONTHS: usize = 11;

/// The maps that are imported, in the order in which they are stored.
pub fn layers() -> impl Iterator<Item = Layer> {
    let layer = |folder, values: &str, [latitudes, longitudes]: [&'static str; 2], range| Layer {
        folder,
        values: values.into(),
        latitudes,
        longitudes,
        range,
    };
    let yearly = [
        layer(
            "837",
            "v7_r001",
            ["v7_lat_r001", "v7_lon_r001"],
            0.0..=300.0,
        ),
        layer(
            "839",
            "v4_esa0height",
            ["v4_esalat", "v4_esalon"],
            0.0..=10.0,
        ),
        layer(
            "453",
            "v13_nwet_annual_50",
            ["v13_lat_n", "v13_lon_n"],
            0.0..=250.0,
        ),
        layer("840", "v7_lred_5", ["v7_lat", "v7_lon"], 0.0..=10.0),
        layer("1510", "v1_t_annual", ["v1_lat", "v1_lon"], 180.0..=330.0),
        layer("1511", "v2_topo", ["v2_lat", "v2_lon"], -500.0..=9000.0),
        layer(
            "836",
            "v6_topo_0dot5",
            ["v6_topolat", "v6_topolon"],
            -0.5..=9.0,
        ),
        layer("836", "v6_rho_50", ["v6_lat", "v6_lon"], 0.0..=40.0),
        layer("836", "v6_vsch_50", ["v6_lat", "v6_lon"], 0.1..=50.0),
        layer("836", "v6_rho_5", ["v6_lat", "v6_lon"], 0.0..=40.0),
        layer("836", "v6_vsch_5", ["v6_lat", "v6_lon"], 0.1..=50.0),
    ];
    yearly.into_iter().chain((1..=12).flat_map(move |month| {
        [
            layer(
                "837",
                &format!("v7_mt_month{month:02}"),
                ["v7_lat_mt", "v7_lon_mt"],
                0.0..=10_000.0,
            ),
            layer(
                "1510",
                &format!("v1_t_month{month:02}"),
                ["v1_lat", "v1_lon"],
                180.0..=330.0,
            ),
        ]
    }))
}

/// The weight of a node at a distance in steps.
type Kernel = fn(f64) -> f64;

fn linear(distance: f64) -> f64 {
    (1.0 - distance).max(0.0)
}

/// The bicubic kernel of ITU-R P.1144.
fn cubic(d: f64) -> f64 {
    match d {
        ..1.0 => (1.5 * d - 2.5) * d * d + 1.0,
        ..2.0 => ((2.5 - 0.5 * d) * d - 4.0) * d + 2.0,
        _ => 0.0,
    }
}

/// The first of the `N` nodes about a coordinate, and their weights.
#[inline]
fn stencil<const N: usize>(axis: Axis, degrees: f64, kernel: Kernel) -> (u32, [f64; N]) {
    let position = axis.position(degrees);
    let first = ((position + 1.0 - N as f64 / 2.0) as u32).min(axis.count - N as u32);
    (
        first,
        std::array::from_fn(|i| kernel((position - f64::from(first) - i as f64).abs())),
    )
}

/// Those of the rows and of the columns about a place.
#[inline]
fn stencils<const N: usize>(
    grid: Grid,
    [latitude, longitude]: [f64; 2],
    kernel: Kernel,
) -> ((u32, [f64; N]), (u32, [f64; N])) {
    // Some maps start at Greenwich and some at the date line, and some have a rim beyond the full turn.
    let west = (grid.columns.first + grid.columns.last) / 2.0 - 180.0;
    (
        stencil(grid.rows, latitude, kernel),
        stencil(
            grid.columns,
            west + (longitude - west).rem_euclid(360.0),
            kernel,
        ),
    )
}

/// The imported maps. Places are a latitude and a longitude in degrees.
#[derive(Debug)]
pub struct Maps(pub Store);

impl Maps {
    pub fn climate(&self, latitude: Angle, longitude: Angle) -> io::Result<Climate> {
        let place = [latitude.degrees(), longitude.degrees()];
        let at = |map| self.interpolate::<2>(map, place, linear, |value, _, _| Ok(value));
        let mut months = [(Length::ZERO, Temperature::ZERO); 12];
        for (month, map) in months.iter_mut().zip((MONTHS..).step_by(2)) {
            *month = (
                Length::from_m(at(map)? * 1e-3),
                Temperature::from_kelvin(at(map + 1)?),
            );
        }
        let ground = self.ground_height(latitude, longitude)?;
        let vapour_density = self.vapour(MEDIAN_VAPOUR, place, ground)?;
        Ok(Climate {
            rain_rate: RainRate::from_mm_h(at(RAIN_RATE)?),
            rain_height: p839::rain_height(Length::from_km(at(ISOTHERM)?)),
            rain_probability: p837::rain_probability(months),
            temperature: Temperature::from_kelvin(at(TEMPERATURE)?),
            wet_refractivity: at(WET_REFRACTIVITY)?,
            vapour_density,
            humid_vapour_density: self
                .vapour(HUMID_VAPOUR, place, ground)?
                .max(vapour_density),
            cloud_water: ColumnMass::from_kg_m2(at(CLOUD_WATER)?),
            surface_height: ground,
        })
    }

    /// By P.1511-2, and never under sea level, where the interpolation dips along steep coasts.
    pub fn ground_height(&self, latitude: Angle, longitude: Angle) -> io::Result<Length> {
        let metres = self.bicubic(TOPOGRAPHY, [latitude.degrees(), longitude.degrees()])?;
        Ok(Length::from_m(metres.max(0.0)))
    }

    /// P.836-6: each node's density is moved from its own ground to the height before they are mixed.
    fn vapour(&self, map: usize, place: [f64; 2], height: Length) -> io::Result<Density> {
        let grid = self.0.grid(map);
        let at_height = |g_m3: f64, row, column| {
            let node = [grid.rows.degrees(row), grid.columns.degrees(column)];
            let [scale_km] = self.0.cells(map + 1, row, column)?;
            Ok(g_m3 * ((self.bicubic(VAPOUR_TOPOGRAPHY, node)? - height.km()) / scale_km).exp())
        };
        self.interpolate::<2>(map, place, linear, at_height)
            .map(Density::from_g_m3)
    }

    fn bicubic(&self, map: usize, place: [f64; 2]) -> io::Result<f64> {
        self.interpolate::<4>(map, place, cubic, |value, _, _| Ok(value))
    }

    /// The weighted sum over `N` by `N` nodes of `adjusted(value, row, column)`.
    fn interpolate<const N: usize>(
        &self,
        map: usize,
        place: [f64; 2],
        kernel: Kernel,
        adjusted: impl Fn(f64, u32, u32) -> io::Result<f64>,
    ) -> io::Result<f64> {
        let ((top, row_weights), (left, column_weights)) =
            stencils::<N>(self.0.grid(map), place, kernel);
        let mut sum = 0.0;
        for (row, row_weight) in (top..).zip(row_weights) {
            let values = self.0.cells::<N>(map, row, left)?;
            for ((column, weight), value) in (left..).zip(column_weights).zip(values) {
                sum += row_weight * weight * adjusted(value, row, column)?;
            }
        }
        if sum.is_finite() {
            Ok(sum)
        } else {
            Err(damaged())
        }
    }

    /// The two maps of the rain, which are read once for as long as the file stays the same.
    pub fn rain(&self, path: &Path) -> io::Result<Arc<RainMaps>> {
        static HELD: Mutex<Option<(PathBuf, SystemTime, Arc<RainMaps>)>> = Mutex::new(None);
        let (mut held, now) = (
            HELD.lock().unwrap_or_else(PoisonError::into_inner),
            self.0.modified()?,
        );
        if let Some((.., maps)) = held
            .as_ref()
            .filter(|(known, then, _)| known == path && *then == now)
        {
            return Ok(maps.clone());
        }
        let whole = |map| {
            let cells = self.0.whole(map)?;
            let is_sound = cells
                .iter()
                .all(|cell| f32::from_le_bytes(*cell).is_finite());
            is_sound
                .then_some((self.0.grid(map), cells))
                .ok_or_else(damaged)
        };
        let maps = Arc::new(RainMaps([whole(RAIN_RATE)?, whole(ISOTHERM)?]));
        *held = Some((path.into(), now, maps.clone()));
        Ok(maps)
    }
}

/// The rain's rate and the isotherm's height in memory, for many look-ups.
pub struct RainMaps([(Grid, Vec<[u8; 4]>); 2]);

impl RainMaps {
    /// The rate that is exceeded for 0.01 % of the year, and the rain height.
    pub fn at(&self, latitude: Angle, longitude: Angle) -> (RainRate, Length) {
        let at = |(grid, cells): &(Grid, Vec<[u8; 4]>)| {
            let ((top, row_weights), (left, weights)) =
                stencils::<2>(*grid, [latitude.degrees(), longitude.degrees()], linear);
            let cell = |row: u32, column: u32| {
                f64::from(f32::from_le_bytes(
                    cells[(row * grid.columns.count + column) as usize],
                ))
            };
            let along = |row| weights[0] * cell(row, left) + weights[1] * cell(row, left + 1);
            row_weights[0] * along(top) + row_weights[1] * along(top + 1)
        };
        (
            RainRate::from_mm_h(at(&self.0[0])),
            p839::rain_height(Length::from_km(at(&self.0[1]))),
        )
    }
}
