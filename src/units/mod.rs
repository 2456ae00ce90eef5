//! Physical quantities, the ways people spell them, and the constants of nature.
//!
//! Each quantity is a type of its own, so a frequency cannot be passed as a distance, nor a gain as
//! a loss. A quantity is made and read through a named unit: `Frequency::from_ghz(28.0).hz()`.

mod bounds;
mod code_rate;
mod column;
mod coordinates;
pub(crate) mod data_file;
mod decibel;
mod instant;
mod linear;
mod name_or_table;
mod one_or_list;
mod one_or_named;
mod parse;
mod quantity;
#[cfg(test)]
mod tests;
mod wavelength;
mod when;

pub(crate) use bounds::out_of_bounds;
pub use code_rate::CodeRate;
pub(crate) use column::{as_column, unit_of_column};
pub(crate) use coordinates::{Latitude, Longitude};
pub(crate) use data_file::{DataFile, FileKeys};
pub use decibel::{FigureOfMerit, FluxDensity, Gain, Loss, PowerDensity, Ratio};
pub use instant::Instant;
pub use linear::{
    Angle, BOLTZMANN_J_K, BitRate, ColumnMass, Density, Duration, ElectronContent, Fraction,
    Frequency, FrequencyRate, Length, Power, Pressure, REFERENCE_TEMPERATURE, RainRate,
    SPEED_OF_LIGHT, Speed, SymbolRate, Temperature,
};
pub(crate) use name_or_table::NameOrTable;
pub(crate) use one_or_list::OneOrList;
pub(crate) use one_or_named::OneOrNamed;
pub use parse::ParseError;
pub(crate) use parse::{folded, number, respelt, split_quantity};
pub(crate) use wavelength::Wavelength;
pub(crate) use when::When;
