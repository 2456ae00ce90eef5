//! Everything from the transmitter to the receiver's input, block by block.

use super::path::{Legs, Path};
use super::spreading::{Code, HopPattern};
use super::transmitter::Transmitter;
use super::transponder::Repeater;
use super::{Bursts, Design, Scope};
use crate::dsp::{Iq, Lanes, Oscillator};

/// The samples of one batch on their way.
pub struct Channel<'a> {
    design: &'a Design,
    /// The symbols that are sent.
    pub on_air: &'a [Lanes],
    /// The hop that ends at the receiver.
    pub last_legs: Legs<'a>,
    /// The pulses that the transmitter gains on the receiver's clock with each one.
    pub clock_error: Lanes,
    /// The pulses by which the transponder's filters delay the signal.
    pub delay: f64,
    /// The spreading code at the burst's start, which the receiver shares.
    pub code: Option<Code>,
    /// The hop pattern, which the receiver shares.
    pub pattern: Option<HopPattern>,
    /// The hop channel's frequency at each sample of the latest block.
    pub hop_frequencies: Vec<Lanes>,
    /// The samples so far.
    pub clock: usize,
    /// Watches the first lane.
    pub scope: Option<Scope>,
    transmitter: Transmitter<'a>,
    synthesiser: Oscillator,
    first_hop: Path,
    repeater: Option<Repeater<'a>>,
    last_hop: Path,
}

impl<'a> Channel<'a> {
    /// Over two hops, with the transponder between them if `relayed` gives its operating points.
    pub fn new(
        design: &'a Design,
        on_air: &'a [Lanes],
        first: Legs<'a>,
        relayed: Option<&Bursts>,
        last: Legs<'a>,
    ) -> Self {
        let keys = last.0.map(|leg| leg.key("spreading"));
        let code = (design.pulses_per_symbol > 1).then(|| Code::new(keys));
        let payload = design.payload.as_ref().zip(relayed);
        let clock_error = |legs: &Legs| legs.each(|hop| hop.clock_error.unit());
        Self {
            design,
            on_air,
            last_legs: last,
            clock_error: clock_error(&first) + clock_error(&last),
            delay: payload.map_or(0.0, |(payload, _)| payload.delay),
            code,
            pattern: HopPattern::new(design, keys),
            hop_frequencies: vec![Lanes::ZERO; design.pulses_per_block * design.samples_per_pulse],
            clock: 0,
            scope: None,
            transmitter: Transmitter::new(design, on_air, code),
            synthesiser: Oscillator::default(),
            first_hop: Path::new(design, &first),
            repeater: payload.map(|(payload, bursts)| Repeater::new(payload, bursts)),
            last_hop: Path::new(design, &last),
        }
    }

    /// Writes the next block at the receiver's input, and into `clean` the same without the last noise.
    pub fn deliver(&mut self, block: &mut [Iq], clean: Option<&mut [Iq]>) {
        self.transmitter.send(block);
        let mut centre = None;
        if let Some(pattern) = &self.pattern {
            pattern.frequencies(self.clock, Lanes::ZERO, &mut self.hop_frequencies);
            if self.design.modem.follows_hops() {
                centre = Some(&self.hop_frequencies[..]);
            } else {
                self.synthesiser.steer(block, &self.hop_frequencies);
            }
        }
        self.clock += block.len();
        let now = self.middle_of_block();

        self.first_hop.propagate(block, now, centre);
        self.first_hop.add_noise(block);
        if let Some(repeater) = &mut self.repeater {
            repeater.relay(block, &mut self.scope);
        }
        self.last_hop.propagate(block, now, centre);
        if let Some(clean) = clean {
            clean.copy_from_slice(block);
        }
        self.last_hop.add_noise(block);

        if let Some(scope) = &mut self.scope {
            scope.see_receiver_input(block);
        }
    }

    /// The Doppler shift of the latest block in cycles a sample, which only an ideal receiver knows.
    pub fn doppler(&self) -> Option<Lanes> {
        let now = self.middle_of_block();
        let first = self
            .first_hop
            .doppler(now - self.delay / self.design.pulses_per_symbol as f64);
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
        let block = self.design.pulses_per_block * self.design.samples_per_pulse;
        (self.clock - block / 2) as f64 / self.design.samples_per_symbol() as f64
    }
}
