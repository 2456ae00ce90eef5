//! The samples' way from the transmitter to the receiver: a hop, the transponder, and a hop.

use super::burst::Bursts;
use super::burst_hops::BurstHops;
use super::channel_design::ChannelDesign;
use super::hop::HopStages;
use super::jitter::Jitter;
use super::scope::Scope;
use super::transponder::Repeater;
use crate::dsp::{Iq, Lanes};

/// The channel of one batch at work.
pub struct Medium<'a> {
    design: &'a ChannelDesign,
    /// The pulses by which the transponder's filters delay the signal.
    pub delay: f64,
    /// The pulses that the transmitter gains on the receiver's clock with each one.
    pub clock_error: Lanes,
    /// The samples so far.
    pub clock: usize,
    first_hop: HopStages,
    repeater: Option<Repeater<'a>>,
    jitter: Option<Jitter>,
    last_hop: HopStages,
}

impl<'a> Medium<'a> {
    /// Over two hops, with the transponder between them if `relayed` gives its operating points.
    pub fn new(
        design: &'a ChannelDesign,
        first: &BurstHops,
        relayed: Option<&Bursts>,
        last: &BurstHops,
    ) -> Self {
        let payload = design.payload.as_ref().zip(relayed);
        let clock_error = |lanes: &BurstHops| lanes.each(|hop| hop.clock_error.unit());
        let receiver = if relayed.is_some() { "ground" } else { "board" };
        Self {
            design,
            delay: payload.map_or(0.0, |(payload, _)| payload.delay),
            clock_error: clock_error(first) + clock_error(last),
            clock: 0,
            first_hop: HopStages::new(design, first),
            repeater: payload.map(|(payload, bursts)| Repeater::new(design, payload, bursts)),
            jitter: Jitter::new(design, &last.0.map(|one| one.burst), receiver),
            last_hop: HopStages::new(design, last),
        }
    }

    /// Takes the next block to the receiver's input, and writes into `clean` the same without the last
    /// noise. If the band follows a hopping carrier, `centre` says where that is at each sample.
    pub fn carry(
        &mut self,
        block: &mut [Iq],
        centre: Option<&[Lanes]>,
        clean: Option<&mut [Iq]>,
        scope: &mut Option<Scope>,
    ) {
        self.clock += block.len();
        let now = self.middle_of_block();
        self.first_hop.propagate(block, now, centre);
        self.first_hop.add_noise(block);
        if let Some(repeater) = &mut self.repeater {
            repeater.relay(block, centre, scope);
        }
        if let Some(jitter) = &mut self.jitter {
            jitter.apply(block);
        }
        self.last_hop.propagate(block, now, centre);
        if let Some(clean) = clean {
            clean.copy_from_slice(block);
        }
        self.last_hop.add_noise(block);
        if let Some(scope) = scope {
            scope.see_receiver_input(block);
        }
    }

    /// The Doppler shift of the latest block, in cycles a sample.
    pub fn doppler(&self) -> Option<Lanes> {
        let (now, design) = (self.middle_of_block(), self.design);
        let pulses_per_symbol = design.samples_per_symbol / design.samples_per_pulse;
        let first = self
            .first_hop
            .doppler(now - self.delay / pulses_per_symbol as f64);
        first
            .into_iter()
            .chain(self.last_hop.doppler(now))
            .reduce(|up, down| up + down)
    }

    /// The mean powers into and out of the tube, against saturation. Zero without a tube.
    pub fn tube_powers(&self, lane: usize) -> (f64, f64) {
        self.repeater
            .as_ref()
            .map_or((0.0, 0.0), |repeater| repeater.powers(lane))
    }

    /// In symbols.
    fn middle_of_block(&self) -> f64 {
        (self.clock - self.design.block / 2) as f64 / self.design.samples_per_symbol as f64
    }
}
