//! Scenarios simple enough to work out by hand, and the formulas to do so.

use crate::support::{Sandbox, Table, project};
use std::f64::consts::PI;

pub const EARTH_KM: f64 = 6378.137;
pub const GEO_KM: f64 = 42_164.17;
pub const LIGHT_M_S: f64 = 299_792_458.0;

/// One tick at night, in vacuum, with a geostationary satellite straight above a station.
pub const OVERHEAD: &str = r#"
time = { start = "2026-03-20T00:00:00Z", duration = "10 s" }
earth = { shape = "sphere" }
weather = { kind = "vacuum" }
baseband = { mode = "analytic" }

[[constellation]]
name = "geo"
geostationary = [{ name = "g", longitude = 0 }]
payload = { receive_antenna = { gain = "40 dBi" }, transmit_antenna = { gain = "40 dBi" }, power = "10 W" }

[[station]]
name = "here"
latitude = 0
longitude = 0
antenna = { gain = "45 dBi" }
power = "10 W"
noise_temperature = "180 K"
antenna_temperature = "20 K"
"#;

/// Links to add to [`OVERHEAD`].
pub const DOWNLINK: &str = r#"
[[link]]
name = "own"
via = "geo"
to = "here"
downlink = "20 GHz"
modem = { symbol_rate = "10 MBd" }
"#;
pub const BENT_PIPE: &str = r#"
[[link]]
name = "own"
from = "here"
via = "geo"
to = "here"
uplink = "30 GHz"
downlink = "20 GHz"
modem = { symbol_rate = "10 MBd" }
"#;

pub fn db(ratio: f64) -> f64 {
    10.0 * ratio.log10()
}

pub fn ratio(db: f64) -> f64 {
    10f64.powf(db / 10.0)
}

pub fn free_space_db(range_km: f64, ghz: f64) -> f64 {
    2.0 * db(4.0 * PI * range_km * 1e3 * ghz * 1e9 / LIGHT_M_S)
}

/// To a satellite at an altitude and an elevation, over a sphere.
pub fn slant_km(altitude_km: f64, elevation_deg: f64) -> f64 {
    let (sin, cos) = elevation_deg.to_radians().sin_cos();
    ((EARTH_KM + altitude_km).powi(2) - (EARTH_KM * cos).powi(2)).sqrt() - EARTH_KM * sin
}

pub fn noise_dbw(kelvin: f64, hz: f64) -> f64 {
    db(1.380_649e-23 * kelvin * hz)
}

#[track_caller]
pub fn near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}

pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::MIN, f64::max)
}

pub fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::MAX, f64::min)
}

impl Sandbox {
    /// Runs a file into `out` with some keys changed, and gives its standard error.
    #[track_caller]
    pub fn run_file(&self, file: &str, settings: &[&str]) -> String {
        let mut args = vec!["run", file, "--out", "out", "--overwrite", "--no-report"];
        args.extend(settings.iter().flat_map(|setting| ["--set", setting]));
        self.ok(&args).stderr
    }

    /// Runs the scenario that some texts make together, and gives its `links` table.
    #[track_caller]
    pub fn simulate(&self, parts: &[&str], settings: &[&str]) -> Table {
        self.write("scenario.toml", parts.concat())
            .run_file("scenario.toml", settings);
        self.table("out/links")
    }

    /// What `budget` or `solve` gives with `--json`.
    #[track_caller]
    pub fn answer(&self, args: &[&str]) -> serde_json::Value {
        serde_json::from_str(&self.ok(&[args, &["--json"]].concat()).stdout).unwrap()
    }

    /// The same as `simulate` for a file of `scenarios/`.
    #[track_caller]
    pub fn study(&self, name: &str, settings: &[&str]) -> Table {
        self.run_file(&project(&format!("scenarios/{name}.toml")), settings);
        self.table("out/links")
    }
}

impl Table {
    /// A column's value in the first row.
    #[track_caller]
    pub fn first(&self, column: &str) -> f64 {
        self.numbers(column)[0]
    }

    /// The rows that hold a text, or a number as it is printed, in a column.
    #[track_caller]
    pub fn only(&self, column: &str, value: &str) -> Self {
        let keep: arrow::array::BooleanArray = self
            .texts(column)
            .iter()
            .map(|text| Some(text == value))
            .collect();
        Self(arrow::compute::filter_record_batch(&self.0, &keep).unwrap())
    }
}
