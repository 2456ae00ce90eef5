//! What lies between a station and a satellite: free space, the air, its weather, and their noise.
//!
//! Each published model has a module of its own. Above them, a [`SlantPath`] is prepared once for a
//! site's [`Climate`] and a [`Carrier`], and then turns an elevation and the present [`Condition`]
//! into [`Losses`]. The conditions of weather in time come from a [`WeatherProcess`], from
//! [`RainCell`]s or from a [`RainSeries`].

mod carrier;
mod ccir_1990;
mod cells;
mod climate;
mod condition;
mod elevation_table;
mod free_space;
pub mod noise;
mod p1853;
pub mod p531;
mod p618;
mod p676;
mod p835;
pub mod p837;
mod p838;
pub mod p839;
mod p840;
mod path;
mod series;
#[cfg(test)]
mod tests;
mod turbulence;

pub use cells::{NearbyCell, RainCell};
pub use climate::{Climate, Site, wet_refractivity};
pub use condition::{Condition, Exceedance, RainDistribution, WeatherState};
pub use free_space::free_space_loss;
pub use p618::availability::{Bound, Exposure};
pub use p618::rain::Rain;
pub use p838::RainLaw;
pub use p1853::{WeatherProcess, WeatherSite};
pub use path::{Carrier, Effect, Losses, Model, SlantPath};
pub use series::RainSeries;
