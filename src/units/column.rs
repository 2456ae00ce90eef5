//! Units in the names of table columns: `range_rate_km_s`.

use super::parse::Spellings;
use super::parse::number;
use super::{
    Angle, BitRate, ColumnMass, Density, Duration, ElectronContent, FigureOfMerit, FluxDensity,
    Fraction, Frequency, FrequencyRate, Gain, Length, Power, PowerDensity, Pressure, RainRate,
    Ratio, Speed, SymbolRate, Temperature,
};
use std::sync::LazyLock;

/// Reads a quantity of whatever kind for a table column: its value, and the unit that ends the name.
pub(crate) fn as_column(text: &str) -> Option<(f64, &'static str)> {
    if let Ok(bare) = number(text) {
        return Some((bare, ""));
    }
    // Rounded, so that "100 ns" is 1e-7 and can be selected by equality.
    let read = |spellings: &Spellings, suffix| {
        Some((
            format!("{:.14e}", spellings.parse(text).ok()?)
                .parse()
                .ok()?,
            suffix,
        ))
    };
    read(&Ratio::SPELLINGS, "db")
        .or_else(|| read(&Gain::SPELLINGS, "dbi"))
        .or_else(|| read(&FigureOfMerit::SPELLINGS, "db_k"))
        .or_else(|| read(&Frequency::SPELLINGS, "hz"))
        .or_else(|| read(&FrequencyRate::SPELLINGS, "hz_s"))
        .or_else(|| read(&SymbolRate::SPELLINGS, "bd"))
        .or_else(|| read(&BitRate::SPELLINGS, "bit_s"))
        .or_else(|| read(&PowerDensity::SPELLINGS, "dbw_mhz"))
        .or_else(|| read(&FluxDensity::SPELLINGS, "dbw_m2"))
        .or_else(|| read(&ElectronContent::SPELLINGS, "tecu"))
        .or_else(|| read(&Length::SPELLINGS, "m"))
        .or_else(|| Some((text.parse::<super::Wavelength>().ok()?.0.m(), "m")))
        .or_else(|| read(&Duration::SPELLINGS, "s"))
        .or_else(|| read(&Angle::SPELLINGS, "deg"))
        .or_else(|| read(&Temperature::SPELLINGS, "k"))
        .or_else(|| read(&Speed::SPELLINGS, "m_s"))
        .or_else(|| read(&RainRate::SPELLINGS, "mm_h"))
        .or_else(|| read(&Pressure::SPELLINGS, "hpa"))
        .or_else(|| read(&Density::SPELLINGS, "g_m3"))
        .or_else(|| read(&ColumnMass::SPELLINGS, "kg_m2"))
        .or_else(|| Some((text.parse::<Fraction>().ok()?.percent(), "percent")))
        .or_else(|| {
            // Rounded too, so that "10 dBW" comes back from watts as 10.
            let dbw = text.parse::<Power>().ok()?.dbw();
            dbw.is_finite()
                .then(|| ((dbw * 1e10).round() / 1e10, "dbw"))
        })
}

/// The unit that a column's name ends in: `km/s` for `range_rate_km_s`, and nothing for `bits`.
pub(crate) fn unit_of_column(name: &str) -> &'static str {
    const UNITS: &str = "dB(W/m2) dBW/m2 dBW/MHz dBW/Hz bit/s/Hz Mbit/s kbit/s bit/s km/s m/s Hz/s \
        deg/s dB/K dB/km mm/h g/m3 kg/m2 dBHz dBW dBi dB GHz MHz kHz Hz Bd km m deg ms us ns s \
        min h K W hPa ppm Gbit Mbit TECU";
    static ENDINGS: LazyLock<Vec<(String, &str)>> = LazyLock::new(|| {
        let ending = |unit: &str| {
            format!(
                "_{}",
                unit.replace(['/', '('], "_")
                    .replace(')', "")
                    .to_lowercase()
            )
        };
        let others =
            [("_percent", "%"), ("_db_hz", "dBHz")].map(|(ending, unit)| (ending.into(), unit));
        others
            .into_iter()
            .chain(UNITS.split(' ').map(|unit| (ending(unit), unit)))
            .collect()
    });
    let found = ENDINGS.iter().find(|(ending, _)| name.ends_with(ending));
    found.map_or("", |(_, unit)| unit)
}
