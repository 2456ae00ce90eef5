//! The receivers of frames. Each is given a [`Recording`] and its modem's settings. Only with ideal
//! synchronisation may it look at what was sent.

mod dvbs2;
mod equalizer;
mod telemetry;
mod timing;
mod tracker;

use super::design::Design;
use super::recording::Recording;
use super::sender::Sender;
use crate::baseband::Job;
use crate::coding::dvbs2::Mode;
use crate::dsp::Signal;

/// The periods that an ideal receiver waits for the filters and the echoes.
pub const IDEAL_LEAD: usize = 128;

/// The Doppler rate that a receiver expects, in hertz a second: that of a low orbit in Ka band. It
/// follows a few times as much.
const DOPPLER_RATE: f64 = 5e3;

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
    buffers: dvbs2::Buffers,
}

/// The receiver of a job.
pub fn of<'a>(design: &'a Design, job: &Job) -> Box<dyn Receiver + 'a> {
    let periods_a_second = job.modem.symbol_rate.baud() / design.period as f64;
    let chirp = DOPPLER_RATE / periods_a_second.powi(2);
    match (design.modem.standard, design.is_ideal()) {
        (Some(_), false) => Box::new(dvbs2::Blind::new(&design.modem, chirp)),
        (Some(_), true) => Box::new(dvbs2::Ideal::new(&design.modem)),
        (None, _) => telemetry::receiver(design, chirp),
    }
}
