//! Physical quantities, the ways people spell them, and the constants of nature.
//!
//! Each quantity is a type of its own, so a frequency cannot be passed as a distance, nor a gain as
//! a loss. A quantity is made and read through a named unit: `Frequency::from_ghz(28.0).hz()`.

mod bounds;
mod column;
mod coordinates;
mod decibel;
mod instant;
mod linear;
mod name_or_table;
mod parse;
mod quantity;
#[cfg(test)]
mod tests;

pub(crate) use bounds::out_of_bounds;
pub(crate) use column::{as_column, unit_of_column};
pub(crate) use coordinates::{Latitude, Longitude};
pub use decibel::{FigureOfMerit, Gain, Loss, Ratio};
pub use instant::Instant;
pub use linear::{
    Angle, ColumnMass, Density, Duration, Fraction, Frequency, FrequencyRate, Length, Power,
    Pressure, RainRate, Speed, SymbolRate, Temperature,
};
pub(crate) use name_or_table::NameOrTable;
pub use parse::ParseError;
pub(crate) use parse::number;

/// Speed of light in vacuum (exact in the SI).
pub const SPEED_OF_LIGHT: Speed = Speed::from_m_s(299_792_458.0);

/// Boltzmann's constant in J/K (exact in the SI).
pub const BOLTZMANN_J_K: f64 = 1.380_649e-23;

/// The temperature that noise figures refer to, and that of every feeder.
pub const REFERENCE_TEMPERATURE: Temperature = Temperature::from_kelvin(290.0);
