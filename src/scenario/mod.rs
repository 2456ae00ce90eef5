//! Files in: scenarios, benches and the tables they name, read with the place of every mistake.

mod amplifier;
mod csv;
mod document;
mod problem;
mod schema;
mod sweep;
mod text;

pub use amplifier::AmplifierSpec;
pub use csv::{Column, Csv, Row};
pub use document::Document;
pub use problem::{Problem, Problems, closest, folded, printable, suggestion};
pub use sweep::Sweep;
pub use text::{Inputs, Text};
