//! The sample-level chain from bits to bits, and the statistics of its errors.
//!
//! A [`Job`] describes one link in one state. [`simulate`] cuts jobs into bursts, runs one burst in
//! each SIMD lane, and counts them in order until the job's stop rule holds.

mod amplifier;
mod chain;
mod coding_keys;
pub(crate) mod emission;
pub mod estimate;
pub mod fading;
mod framing;
mod job;
mod modem;
mod outcome;
mod phase_noise;
mod sampling;
mod schedule;
pub mod statistics;
pub mod theory;
mod workloads;

pub use amplifier::{Amplifier, MeasuredPoint};
pub use chain::framed::demap;
pub use coding_keys::{CodeKind, FrameSize, Framing, Predistortion, Randomizer, Standard};
pub use job::{
    BurstPlan, Direction, HopChannel, Interferer, Job, Pulse, Reference, Transponder, Waveform,
};
pub use modem::{
    Detector, MAX_SAMPLES_PER_SYMBOL, Modem, Modulation, Spreading, SpreadingKind, Synchronization,
};
pub use outcome::{FrameCount, Outcome, Probe, Progress, TracePoint};
pub use phase_noise::{PhaseNoise, PhaseNoiseKeys, PhaseNoiseName};
pub use schedule::{probe, simulate, simulate_watched};
pub use workloads::workloads;

#[cfg(test)]
mod tests;
