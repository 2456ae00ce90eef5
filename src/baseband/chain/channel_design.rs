//! What the bursts of one batch have in common between the transmitter and the receiver.

use super::payload::Payload;
use crate::baseband::{Amplifier, Job, Modem, Synchronization};
use crate::dsp::Filters;
use crate::units::SymbolRate;

/// The samples of a block: 16 KiB, so that a block and the filters' memory stay in the first-level cache.
pub const BLOCK: usize = 128;

/// The structure of a job's channel. All else may differ from lane to lane.
#[derive(Clone, PartialEq)]
pub struct ChannelShape {
    /// With the samples a symbol filled in, and without its rates, its mode and its phase noise.
    pub modem: Modem,
    pub amplifier: Option<Amplifier>,
    /// With their width in pulse rates.
    pub filters: Option<(Filters, f64)>,
    /// The carrier's place in them.
    pub position: f64,
    pub regenerative: bool,
}

impl ChannelShape {
    /// That of a job.
    pub fn of(job: &Job) -> Self {
        let transponder = job.transponder_in_use();
        Self {
            modem: Modem {
                symbol_rate: SymbolRate::from_baud(1.0),
                bit_rate: None,
                modcod: None,
                phase_noise: None,
                samples_per_symbol: Some(job.samples_per_symbol()),
                ..job.modem.clone()
            },
            amplifier: transponder.map(|transponder| transponder.amplifier.clone()),
            filters: job.filter_bandwidth().map(|width| (job.filters(), width)),
            position: job.position_in_channel(),
            regenerative: job.uplink.is_some() && transponder.is_some_and(|one| one.regenerative),
        }
    }

    /// Of a symbol, or a chip with DSSS.
    pub fn samples_per_pulse(&self) -> usize {
        self.modem
            .samples_per_symbol
            .map_or(2, |samples| samples as usize)
    }
}

/// The rates and the transponder of one [`ChannelShape`].
pub struct ChannelDesign {
    pub samples_per_pulse: usize,
    /// Of a data symbol.
    pub samples_per_symbol: usize,
    /// The samples of a block: whole pulses.
    pub block: usize,
    pub payload: Option<Payload>,
    /// Whether the receiver is told the carrier's phase.
    pub knows_phase: bool,
    /// The symbols ahead of a burst's first counted one.
    pub preamble: usize,
    /// Whether a Doppler ramp that ends within a burst turns back. Otherwise it runs on.
    pub ramp_turns_back: bool,
}

impl ChannelDesign {
    /// For blocks of so many pulses, and bursts with a preamble of so many symbols.
    pub fn new(shape: &ChannelShape, pulses_per_block: usize, preamble: usize) -> Self {
        let (modem, samples_per_pulse) = (&shape.modem, shape.samples_per_pulse());
        let payload = |amplifier| {
            Payload::new(
                amplifier,
                (shape.filters, shape.position),
                modem,
                samples_per_pulse,
            )
        };
        Self {
            samples_per_pulse,
            samples_per_symbol: samples_per_pulse * modem.pulses_per_symbol(),
            block: samples_per_pulse * pulses_per_block,
            payload: shape.amplifier.clone().map(payload),
            knows_phase: modem.sync == Synchronization::Ideal
                && modem.modulation.differences() == 0,
            preamble,
            ramp_turns_back: true,
        }
    }
}
