//! The chain for waveforms that come in frames: DVB-S2, DVB-S2X and CCSDS telemetry.
//!
//! ```text
//! bits -> encoder -> mapper -> framer -> predistortion                       each lane by itself
//!      -> pulses -> uplink -> transponder -> downlink -> tuner -> filter     all lanes together
//!      -> timing -> equaliser -> carrier -> soft bits -> decoder -> count    each lane by itself
//! ```
//!
//! Times are in periods: a symbol, or two bits of GMSK. Phases are in turns.

mod batch;
mod count;
mod design;
mod predistortion;
mod probe;
mod receiver;
mod recording;
mod rings;
mod sender;
mod setup;
mod shaper;

pub use batch::Batch;
pub use count::FrameRecord;
pub use design::{Design, Shape};
pub use probe::probe;
pub use receiver::demap;
pub use setup::{FramedBurst, Setup};
