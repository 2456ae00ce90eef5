//! One hop: the wanted carrier's Doppler shift and fading, then interferers and noise.

use super::interference::Interference;
use super::{Burst, Bursts, Design};
use crate::baseband::fading::Fader;
use crate::baseband::{Direction, HopChannel};
use crate::dsp::{Iq, LANES, Lanes, Noise, Oscillator};
use crate::random::StreamKey;
use crate::units::Frequency;

/// One burst on one hop, which its job may not have.
#[derive(Clone, Copy)]
pub struct Leg<'a> {
    /// The burst.
    pub burst: Burst<'a>,
    /// The hop.
    pub hop: Option<&'a HopChannel>,
    /// Which of the two it is.
    pub direction: Direction,
}

/// The same hop of every lane.
#[derive(Clone, Copy)]
pub struct Legs<'a>(pub [Leg<'a>; LANES]);

impl<'a> Leg<'a> {
    fn new(burst: Burst<'a>, direction: Direction) -> Self {
        let hop = match direction {
            Direction::Up => &burst.job.uplink,
            Direction::Down => &burst.job.downlink,
        };
        Self {
            burst,
            hop: hop.as_ref(),
            direction,
        }
    }

    /// Keys what belongs to this hop, in all of the job's bursts.
    pub fn job_key(&self, purpose: &str) -> StreamKey {
        self.burst
            .job
            .key
            .numbered(self.direction as u64)
            .named(purpose)
    }

    /// Keys what belongs to this hop of this burst.
    pub fn key(&self, purpose: &str) -> StreamKey {
        self.job_key(purpose).numbered(self.burst.index)
    }

    /// The rate of the samples.
    pub fn sample_rate(&self, design: &Design) -> Frequency {
        self.burst.job.modem.symbol_rate.bandwidth() * design.samples_per_symbol() as f64
    }
}

impl<'a> Legs<'a> {
    /// No hop at all.
    pub fn none(bursts: &Bursts<'a>) -> Self {
        Self(bursts.map(|burst| Leg {
            burst,
            hop: None,
            direction: Direction::Up,
        }))
    }

    /// The uplink, where a downlink follows it.
    pub fn ahead_of_transponder(bursts: &Bursts<'a>) -> Self {
        let uplinks = bursts.map(|burst| Leg::new(burst, Direction::Up));
        Self(uplinks.map(|leg| Leg {
            hop: leg.hop.filter(|_| leg.burst.job.downlink.is_some()),
            ..leg
        }))
    }

    /// The hop that ends at the link's receiver.
    pub fn last(bursts: &Bursts<'a>) -> Self {
        Self(bursts.map(|burst| match burst.job.downlink {
            Some(_) => Leg::new(burst, Direction::Down),
            None => Leg::new(burst, Direction::Up),
        }))
    }

    /// A number from each lane's hop, or zero.
    pub fn each(&self, value: impl Fn(&HopChannel) -> f64) -> Lanes {
        Lanes::from_fn(|lane| self.0[lane].hop.map_or(0.0, &value))
    }

    /// The RMS of each lane's noise behind the matched filter.
    pub fn noise_rms(&self) -> Lanes {
        self.each(|hop| hop.esn0.map_or(0.0, |esn0| esn0.linear().sqrt().recip()))
    }
}

/// One lane's Doppler shift. Times are in symbols from the ramp's start, and frequencies in cycles
/// a sample.
#[derive(Clone, Copy, Default)]
struct Ramp {
    shift: f64,
    slope: f64,
    /// The time of the burst's symbol 0.
    start: f64,
    duration: f64,
}

impl Ramp {
    fn new(design: &Design, leg: &Leg) -> Option<Self> {
        let (hop, baud) = (leg.hop?, leg.burst.job.modem.symbol_rate.baud());
        let counted = leg.burst.index as f64 * design.frame.payload_symbols() as f64;
        let duration = hop
            .ramp_duration
            .map_or(f64::INFINITY, |duration| duration.seconds() * baud);
        Some(Self {
            shift: hop.doppler / leg.sample_rate(design),
            slope: hop.doppler_rate.hz_s() / baud / leg.sample_rate(design).hz(),
            // Half a symbol keeps rounding from putting the restart one burst late.
            start: (counted + 0.5) % duration - design.frame.payload(0).start as f64,
            duration,
        })
    }

    /// A ramp that ends within the burst turns back, since a jump would throw the loops out of lock.
    fn at(&self, symbol: f64) -> f64 {
        let mut time = (self.start + symbol).max(-self.duration);
        if self.slope != 0.0 && time > self.duration {
            time = self.duration - (time % (2.0 * self.duration) - self.duration).abs();
        }
        self.shift + self.slope * time
    }
}

/// One hop at work. A stage that no lane needs is left out.
pub struct Path {
    ramps: Option<[Ramp; LANES]>,
    oscillator: Oscillator,
    fader: Option<Fader>,
    interference: Interference,
    noise: Option<(Noise, Lanes)>,
}

impl Path {
    /// At the start of the bursts.
    pub fn new(design: &Design, legs: &Legs) -> Self {
        let ramps = legs
            .0
            .map(|leg| Ramp::new(design, &leg).unwrap_or_default());
        let fadings = legs.0.map(|leg| {
            Some((
                leg.hop?.fading.as_ref()?,
                leg.sample_rate(design),
                leg.key("fading"),
            ))
        });
        let rms = legs.noise_rms() * (design.samples_per_symbol() as f32).sqrt();
        Self {
            ramps: ramps
                .iter()
                .any(|ramp| ramp.shift != 0.0 || ramp.slope != 0.0)
                .then_some(ramps),
            oscillator: Oscillator::default(),
            fader: fadings
                .iter()
                .any(Option::is_some)
                .then(|| Fader::new(fadings, design.is_ideal() && design.is_coherent())),
            interference: Interference::new(design, legs),
            noise: (rms != Lanes::ZERO)
                .then(|| (Noise::new(legs.0.map(|leg| leg.key("noise"))), rms)),
        }
    }

    /// The Doppler shift at this time in symbols, in cycles a sample.
    pub fn doppler(&self, symbol: f64) -> Option<Lanes> {
        self.ramps
            .as_ref()
            .map(|ramps| Lanes::from_fn(|lane| ramps[lane].at(symbol)))
    }

    /// Does all but add the noise, to a block that is centred on this symbol. If the band follows a
    /// hopping carrier, `centre` says where it is at each sample.
    pub fn propagate(&mut self, block: &mut [Iq], symbol: f64, centre: Option<&[Lanes]>) {
        if let Some(fader) = &mut self.fader {
            fader.apply(block);
        }
        if let Some(shift) = self.doppler(symbol) {
            self.oscillator.mix(block, shift);
        }
        self.interference.add_to(block, centre);
    }

    /// Adds the receiver's noise.
    pub fn add_noise(&mut self, block: &mut [Iq]) {
        if let Some((noise, rms)) = &mut self.noise {
            noise.add_to(block, *rms);
        }
    }
}
