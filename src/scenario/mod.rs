//! Files in: scenarios, benches and the tables they name, read with the place of every mistake.

mod amplifier;
mod bench;
mod climate;
mod constellation;
mod csv;
mod document;
mod elements;
pub mod model;
mod problem;
mod schema;
mod spelling;
mod study;
mod sweep;
mod text;

pub use amplifier::AmplifierSpec;
pub use bench::{Bench, BenchKeys, Point, PulseKeys, is_bench};
pub use climate::{ClimateKeys, Climates, ImportError, SiteClimate, Source};
pub use constellation::{
    Bands, Constellation, ConstellationKeys, Design, default_start, presets, resolve,
};
pub use csv::{Column, Csv, Row};
pub use document::Document;
pub use model::ScenarioKeys;
pub use problem::{Problem, Problems, printable};
pub use schema::published;
pub use spelling::{folded, suggestion};
pub use study::{Origin, Outline, Scenario};
pub use sweep::Sweep;
pub use text::{Inputs, Text};
