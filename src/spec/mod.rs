//! Scenarios and benches from typed values, in place of a file.
//!
//! Each type is a table of a file, and each method one of its keys: `docs/scenario-keys.md` and
//! `docs/bench-keys.md` say what they mean, which are required, and their defaults. A method named
//! for one item, such as `station`, adds to a list. `build` makes the checks that a file gets.
//!
//! ```
//! use passband::spec::{Antenna, Constellation, Link, Scenario, Selection, Station};
//! use passband::units::{Angle, Frequency, Length};
//!
//! let munich = Station::new()
//!     .name("munich")
//!     .latitude(Angle::from_degrees(48.1))
//!     .longitude(Angle::from_degrees(11.6))
//!     .antenna(Antenna::new().diameter(Length::from_m(1.2)));
//! let with = |station: Station| {
//!     Scenario::new()
//!         .constellation(Constellation::new().name("leo").preset("iridium"))
//!         .station(station)
//!         .link(Link::new().name("user").to("munich").select(Selection::Highest))
//!         .sweep("link.user.downlink", [19.4, 19.5].map(Frequency::from_ghz))
//! };
//! assert_eq!(with(munich.clone()).build()?.cases(), 2);
//!
//! let error = with(munich.latitude(Angle::from_degrees(91.0))).build().unwrap_err();
//! assert!(error.to_string().contains("must be from -90 to 90 degrees"));
//! # Ok::<(), passband::Error>(())
//! ```

mod bench;
mod files;
mod network;
mod orbits;
mod radio;
mod scenario;
mod sharing;
mod sites;
pub(crate) mod table;
#[cfg(test)]
mod tests;
mod values;

pub use bench::*;
pub use files::*;
pub use network::*;
pub use orbits::*;
pub use radio::*;
pub use scenario::*;
pub use sharing::*;
pub use sites::*;
pub use table::DataFile;
pub use values::*;
