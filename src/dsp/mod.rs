//! Signal-processing kernels that work on [`LANES`] independent signals at once.
//!
//! Recursive filters and tracking loops are serial in time, so the vectors run across signals, not
//! along one. No kernel mixes lanes: what a lane holds never depends on its neighbours. A receiver that
//! works on whole frames takes its lane out as a [`Signal`], and there the vectors run along it.

mod channel_filters;
mod chosen;
mod delay;
mod dispatch;
mod elementary;
mod fir;
mod iir;
mod iq;
mod lanes;
mod noise;
mod oscillator;
mod phase_pulse;
mod pulse;
mod sample_buffer;
mod signal;

pub use channel_filters::{ChannelFilters, Filters};
pub use chosen::Chosen;
pub use delay::{FractionalDelay, Resampler};
pub(crate) use dispatch::kernel;
pub use dispatch::{stepwise, vectorized};
pub use fir::{Decimator, Interpolator};
pub use iir::{LowPass, Recursion};
pub use iq::Iq;
pub use lanes::{LANES, Lanes, Words};
pub use noise::Noise;
pub use oscillator::Oscillator;
pub use phase_pulse::{Laurent, PhasePulse};
pub use pulse::RaisedCosine;
pub use sample_buffer::SampleBuffer;
pub use signal::{Signal, vectors};
