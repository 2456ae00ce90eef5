//! Satellite constellations, interference and real waveforms over whole passes.
//!
//! Read a [`Scenario`], and hand it to a [`sim::Run`] for the Parquet tables or to a
//! [`sim::Simulation`] to step through its world. Quantities are the types of [`units`].
//!
//! ```no_run
//! let scenario = passband::Scenario::load("scenarios/ka-leo.toml")?;
//! for link in passband::sim::Run::new(&scenario).write("out")? {
//!     println!("{}: available {}", link.link, link.availability);
//! }
//! # Ok::<(), passband::Error>(())
//! ```

#![warn(missing_docs)]

mod antenna;
mod baseband;
#[doc(hidden)]
pub mod cli;
mod dsp;
mod error;
mod formats;
mod input;
mod link;
mod math;
mod model;
mod orbit;
mod propagation;
mod random;
mod record;
mod regulation;
mod report;
mod run;
mod scenario;
pub mod sim;
pub mod units;
mod world;

#[doc(hidden)]
pub use baseband::workloads;
/// The ECS that the simulation is built on, for components and systems of your own.
pub use bevy_ecs;
pub use error::{Error, Result};
pub use input::{Problem, Problems};
pub use scenario::Scenario;

#[cfg(test)]
mod reference;
