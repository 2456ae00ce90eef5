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
mod when;

pub(crate) use bounds::out_of_bounds;
pub(crate) use column::{as_column, unit_of_column};
pub(crate) use coordinates::{Latitude, Longitude};
pub use decibel::{FigureOfMerit, Gain, Loss, Ratio};
pub use instant::Instant;
pub use linear::{
    Angle, BOLTZMANN_J_K, ColumnMass, Density, Duration, Fraction, Frequency, FrequencyRate,
    Length, Power, Pressure, REFERENCE_TEMPERATURE, RainRate, SPEED_OF_LIGHT, Speed, SymbolRate,
    Temperature,
};
pub(crate) use name_or_table::NameOrTable;
pub use parse::ParseError;
pub(crate) use parse::number;
pub(crate) use when::When;
