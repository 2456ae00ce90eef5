//! Everything from the transmitter to the receiver's input, block by block.

use super::burst_hops::BurstHops;
use super::medium::Medium;
use super::spreading::{Code, HopPattern};
use super::transmitter::Transmitter;
use super::{Bursts, Design, Scope};
use crate::dsp::{Iq, Lanes, Oscillator};
use rand::RngExt;

/// The samples of one batch on their way.
///
/// This is all that a receiver gets. The symbols and the hops are private, and only a [`Truth`] tells
/// of them.
pub struct Channel<'a> {
    design: &'a Design,
    /// The symbols that are sent.
    on_air: &'a [Lanes],
    /// The hop that ends at the receiver.
    last: BurstHops<'a>,
    /// The pulses by which the transponder's filters delay the signal.
    pub delay: f64,
    /// The spreading code at the burst's start, which the receiver shares.
    pub code: Option<Code>,
    /// The hop pattern, which the receiver shares.
    pub pattern: Option<HopPattern>,
    /// The hop channel's frequency at each sample of the latest block.
    pub hop_frequencies: Vec<Lanes>,
    /// Watches the first lane.
    pub scope: Option<Scope>,
    transmitter: Transmitter<'a>,
    synthesiser: Oscillator,
    medium: Medium<'a>,
}

/// What a receiver with ideal synchronisation is told.
pub struct Truth<'a, 'b>(&'b Channel<'a>);

impl<'a> Truth<'a, '_> {
    /// The symbols that are sent.
    pub fn on_air(&self) -> &'a [Lanes] {
        self.0.on_air
    }

    /// The Doppler shift of the latest block, in cycles a sample.
    pub fn doppler(&self) -> Option<Lanes> {
        self.0.medium.doppler()
    }
}

impl<'a> Channel<'a> {
    /// Over two hops, with the transponder between them if `relayed` gives its operating points.
    pub fn new(
        design: &'a Design,
        on_air: &'a [Lanes],
        first: BurstHops<'a>,
        relayed: Option<&Bursts>,
        last: BurstHops<'a>,
    ) -> Self {
        let keys = last.0.map(|one| one.key("spreading"));
        let code = (design.pulses_per_symbol > 1).then(|| Code::new(keys));
        let medium = Medium::new(&design.channel, &first, relayed, &last);
        Self {
            design,
            on_air,
            last,
            delay: medium.delay,
            code,
            pattern: HopPattern::new(design, keys),
            hop_frequencies: vec![Lanes::ZERO; design.channel.block],
            scope: None,
            transmitter: Transmitter::new(design, on_air, code),
            synthesiser: Oscillator::default(),
            medium,
        }
    }

    /// Writes the next block at the receiver's input, and into `clean` the same without the last noise.
    pub fn deliver(&mut self, block: &mut [Iq], clean: Option<&mut [Iq]>) {
        self.transmitter.send(block);
        let mut centre = None;
        if let Some(pattern) = &self.pattern {
            pattern.frequencies(self.medium.clock, Lanes::ZERO, &mut self.hop_frequencies);
            if self.design.modem.follows_hops() {
                centre = Some(&self.hop_frequencies[..]);
            } else {
                self.synthesiser.steer(block, &self.hop_frequencies);
            }
        }
        self.medium.carry(block, centre, clean, &mut self.scope);
    }

    /// The samples so far.
    pub fn clock(&self) -> usize {
        self.medium.clock
    }

    /// `None` unless the user has asked for ideal synchronisation.
    pub fn truth(&self) -> Option<Truth<'a, '_>> {
        self.design.is_ideal().then_some(Truth(self))
    }

    /// The phase at which the receiver's oscillator happens to start, in turns.
    pub fn oscillator_phase(&self) -> Lanes {
        Lanes::from_fn(|lane| self.last.0[lane].key("phase").rng().random::<f64>())
    }

    /// The receiver's free-running clock: how many pulses late it starts, and how many it loses
    /// with each symbol.
    pub fn free_clock(&self) -> (Lanes, Lanes) {
        let start = |lane: usize| {
            self.last.0[lane].key("delay").rng().random_range(-1.0..1.0)
                * self.design.timing.uncertainty
        };
        (
            Lanes::from_fn(start),
            self.medium.clock_error * self.design.pulses_per_symbol as f32,
        )
    }

    /// The mean powers into and out of the tube, against saturation. Zero without a tube.
    pub fn tube_powers(&self, lane: usize) -> (f64, f64) {
        self.medium.tube_powers(lane)
    }
}
