//! What every receiver of frames offers.

use super::super::recording::Recording;
use super::super::sender::Sender;
use super::dvbs2::Buffers;
use crate::coding::dvbs2::Mode;
use crate::dsp::Signal;

/// The periods that an ideal receiver waits for the filters and the echoes.
pub const IDEAL_LEAD: usize = 128;

/// From samples to frames. Its times are by its own clock.
pub trait Receiver: Send {
    /// Works as far as the recording allows, or up to the next frame. That is left in the workspace,
    /// and its start is returned.
    fn next_frame(
        &mut self,
        input: &mut Recording,
        truth: Option<&Sender>,
        workspace: &mut Workspace,
    ) -> Option<f64>;

    fn status(&self) -> Status;
}

/// What a receiver says of itself.
#[derive(Clone, Copy, Default)]
pub struct Status {
    /// From where on it vouches for its frames.
    pub locked_at: Option<f64>,
    /// It will deliver no frame that starts before this.
    pub settled: f64,
    /// Those that it has noticed.
    pub cycle_slips: u64,
    pub losses_of_lock: u64,
}

/// A decoded frame.
#[derive(Default)]
pub struct Received {
    /// The mode that its header gave.
    pub mode: Option<&'static Mode>,
    pub bytes: Vec<u8>,
    /// The soft bits that went into the decoder.
    pub soft: Vec<f32>,
    /// The latest symbols at the decision point.
    pub symbols: Signal,
    pub iterations: u32,
}

/// The buffers that the lanes take turns with. Nothing in them outlasts one call of a receiver.
#[derive(Default)]
pub struct Workspace {
    pub received: Received,
    pub(super) buffers: Buffers,
}
