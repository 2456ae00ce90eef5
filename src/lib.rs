//! Satellite constellations, interference and real waveforms over whole passes.
//!
//! - Read a [`Scenario`] or a [`Bench`] from a file, or make one from the typed values of [`spec`].
//! - Run it with a [`sim::Run`] or a [`sim::BenchRun`], into a folder of Parquet tables or into
//!   [`Results`] in memory.
//! - Ask it for its [passes](sim::PassSearch), its [coverage](sim::Coverage) or one link's [budget](sim::BudgetQuery).
//! - Step through its world with a [`sim::Simulation`], and add components and systems of your own.
//! - Call the models by themselves, in [`physics`].
//!
//! Quantities are the types of [`units`]. The default feature `cli` is the `passband` command: with
//! `default-features = false`, its crates stay out of your build.
//!
//! ```no_run
//! let scenario = passband::Scenario::load("scenarios/ka-leo.toml")?;
//! for link in passband::sim::Run::new(&scenario).write("out")? {
//!     println!("{}: available {}", link.link, link.availability);
//! }
//! # Ok::<(), passband::Error>(())
//! ```

#![warn(missing_docs)]
// The commands alone use some of the lower floors.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod antenna;
mod baseband;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod coding;
mod dsp;
mod error;
mod formats;
mod input;
mod link;
mod math;
mod model;
mod network;
mod orbit;
pub mod physics;
mod propagation;
mod random;
mod record;
mod regulation;
#[cfg(feature = "cli")]
mod report;
mod run;
mod scenario;
pub mod sim;
pub mod spec;
pub mod units;
mod world;

/// The Arrow that [`Results`] are made of.
pub use arrow;
#[doc(hidden)]
pub use baseband::workloads;
/// The ECS that the simulation is built on, for components and systems of your own.
pub use bevy_ecs;
pub use error::{Error, Result};
pub use input::{Problem, Problems};
pub use run::Results;
pub use scenario::{Bench, Scenario, Source};

#[cfg(test)]
mod reference;
