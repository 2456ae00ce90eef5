//! What the tests of the atmosphere share.

mod examples;
mod limits;
mod noise;
mod published;
mod weather;

use super::*;
use crate::reference::{Row, table};
use crate::units::{
    Angle, ColumnMass, Density, Fraction, Frequency, Length, RainRate, Temperature,
};

const DEG: fn(f64) -> Angle = Angle::from_degrees;
const KM: fn(f64) -> Length = Length::from_km;

/// The ITU's example site in London.
const LONDON: (Site, Climate) = place(
    51.5,
    0.031382984,
    [26.48052, 2.45273333333, 5.36150960371],
    7.5,
);
const KUALA_LUMPUR: (Site, Climate) = place(
    3.133,
    0.051251456,
    [99.15117186, 4.9579744, 4.53654368498],
    21.0,
);

/// A site, from its rain rate in mm/h, rain height in km and rain probability in percent.
const fn place(
    latitude: f64,
    altitude_km: f64,
    rain: [f64; 3],
    vapour_g_m3: f64,
) -> (Site, Climate) {
    let site = Site {
        latitude: Angle::from_degrees(latitude),
        altitude: Length::from_km(altitude_km),
    };
    let climate = Climate {
        rain_rate: RainRate::from_mm_h(rain[0]),
        rain_height: Length::from_km(rain[1]),
        rain_probability: Fraction::from_percent(rain[2]),
        temperature: Temperature::from_kelvin(283.6),
        wet_refractivity: 50.3892622222,
        vapour_density: Density::from_g_m3(vapour_g_m3),
        humid_vapour_density: Density::from_g_m3(1.3 * vapour_g_m3),
        cloud_water: ColumnMass::from_kg_m2(0.7),
        surface_height: site.altitude,
    };
    (site, climate)
}

/// On the dish of the ITU's examples.
fn carrier(ghz: f64, tilt_deg: f64) -> Carrier {
    Carrier {
        frequency: Frequency::from_ghz(ghz),
        tilt: DEG(tilt_deg),
        diameter: Length::from_m(1.0),
        efficiency: 0.65,
    }
}

fn path((site, climate): (Site, Climate), ghz: f64, tilt_deg: f64) -> SlantPath {
    SlantPath::new(
        &climate,
        site,
        carrier(ghz, tilt_deg),
        Model::ItuR,
        &Effect::ALL,
    )
}

fn exceedance(percent: f64) -> Exceedance {
    Exceedance::new(Fraction::from_percent(percent))
}

fn exceeded(percent: f64) -> Condition {
    Condition::Exceeded(exceedance(percent))
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance,
        "{value} is not {expected} within {tolerance}"
    );
}

/// Bounds the error in every row of a file of examples, and prints the largest.
#[track_caller]
pub fn assert_examples(file: &str, what: &str, tolerance: f64, error: impl Fn(&Row) -> f64) {
    let rows = table(&format!("itu/validation/{file}.csv"));
    let mut largest: f64 = 0.0;
    for row in &rows {
        let error = error(row).abs();
        assert!(error <= tolerance, "{what} is off by {error:e} in {row:?}");
        largest = largest.max(error);
    }
    println!(
        "{file}, {what}: {} rows, largest error {largest:.1e}",
        rows.len()
    );
}
