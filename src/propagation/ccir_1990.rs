//! The rain and cloud models of 1990, for comparison: Kohl (1997), equations (2.15) to (2.25).

use super::Exceedance;
use super::p618::rain::Rain;
use super::p838::RainLaw;
use crate::units::{Angle, Frequency, Length, Loss};

/// CCIR Report 721-3: GHz, then `k` and `alpha`, each horizontal before vertical.
const COEFFICIENTS: [[f64; 5]; 16] = [
    [1.0, 0.0000387, 0.0000352, 0.912, 0.880],
    [2.0, 0.000154, 0.000138, 0.963, 0.923],
    [4.0, 0.000650, 0.000591, 1.121, 1.075],
    [6.0, 0.00175, 0.00155, 1.308, 1.265],
    [7.0, 0.00301, 0.00265, 1.332, 1.312],
    [8.0, 0.00454, 0.00395, 1.327, 1.310],
    [10.0, 0.0101, 0.00887, 1.276, 1.264],
    [12.0, 0.0188, 0.0168, 1.217, 1.200],
    [15.0, 0.0367, 0.0335, 1.154, 1.128],
    [20.0, 0.0751, 0.0691, 1.099, 1.065],
    [25.0, 0.124, 0.113, 1.061, 1.030],
    [30.0, 0.187, 0.167, 1.021, 1.000],
    [35.0, 0.263, 0.233, 0.979, 0.963],
    [40.0, 0.350, 0.310, 0.939, 0.929],
    [45.0, 0.442, 0.393, 0.903, 0.897],
    [50.0, 0.536, 0.479, 0.873, 0.868],
];

/// (2.23) and (2.24), with `log k` and `alpha` linear in `log f`, and held beyond the table.
pub fn rain_law(frequency: Frequency, tilt: Angle) -> RainLaw {
    let f = frequency.ghz().clamp(1.0, 50.0);
    let next = COEFFICIENTS.partition_point(|row| row[0] < f).max(1);
    let (low, high) = (COEFFICIENTS[next - 1], COEFFICIENTS[next]);
    let along = (f / low[0]).ln() / (high[0] / low[0]).ln();
    let k = [1, 2].map(|i| low[i] * (high[i] / low[i]).powf(along));
    let alpha = [3, 4].map(|i| low[i] + (high[i] - low[i]) * along);
    RainLaw::from_coefficients(k, alpha, tilt)
}

/// (2.22), at the station's latitude.
pub fn rain_height(latitude: Angle) -> Length {
    let degrees = latitude.degrees().abs();
    Length::from_km(if degrees < 36.0 {
        3.0 + 0.028 * degrees
    } else {
        4.0 - 0.075 * (degrees - 36.0)
    })
}

/// (2.16) to (2.21): the loss exceeded for 0.01 % of the year.
pub fn reference_loss(rain: &Rain, elevation: Angle) -> Loss {
    let slant_km = rain.slant_length(elevation).km();
    let cell_km = 35.0 * (-0.015 * rain.rate.mm_h().min(100.0)).exp();
    let reduction = 1.0 / (1.0 + slant_km * elevation.cos() / cell_km);
    Loss::from_db(rain.law.db_per_km(rain.rate, elevation) * slant_km * reduction)
}

/// (2.25): from the loss at 0.01 % to that at another share of the year, both as `ln(dB)`.
pub fn scale(ln_reference: f64, p: Exceedance) -> f64 {
    ln_reference + 0.12f64.ln() - (0.546 + 0.043 * p.lg_percent()) * p.ln_percent
}

/// (2.15), straight up: 2 dB for each 10 GHz above 8 GHz, at 20 degrees of elevation.
pub fn cloud_zenith_loss(frequency: Frequency) -> Loss {
    Loss::from_db(0.2 * (frequency.ghz() - 8.0).max(0.0) * Angle::from_degrees(20.0).sin())
}
