//! How often it rains, from the monthly climate: ITU-R P.837-7 Annex 1.

use crate::units::{Fraction, Length, Temperature};

const DAYS: [f64; 12] = [
    31.0, 28.25, 31.0, 30.0, 31.0, 30.0, 31.0, 31.0, 30.0, 31.0, 30.0, 31.0,
];

/// The share of the year with rain, from each month's total rainfall and mean temperature.
pub fn rain_probability(months: [(Length, Temperature); 12]) -> Fraction {
    let rainy_days = months
        .iter()
        .zip(DAYS)
        .map(|((rainfall, temperature), days)| {
            let mean_rate_mm_h = 0.5874 * (0.0883 * (temperature.kelvin() - 273.15).max(0.0)).exp();
            (rainfall.m() * 1e3 / (24.0 * mean_rate_mm_h)).min(0.7 * days)
        });
    Fraction::from_unit(rainy_days.sum::<f64>() / 365.25)
}
