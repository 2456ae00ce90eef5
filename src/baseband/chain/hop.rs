//! One hop: the wanted carrier's Doppler shift and fading, then interferers and noise.

use super::burst_hops::{BurstHop, BurstHops};
use super::channel_design::ChannelDesign;
use super::interference::Interference;
use crate::baseband::fading::Fader;
use crate::dsp::{Iq, LANES, Lanes, Noise, Oscillator};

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
    fn new(design: &ChannelDesign, one: &BurstHop) -> Option<Self> {
        let (hop, baud) = (one.hop?, one.burst.job.modem.symbol_rate.baud());
        let counted = one.burst.counted_before as f64;
        let duration = hop
            .ramp_duration
            .map_or(f64::INFINITY, |duration| duration.seconds() * baud);
        Some(Self {
            shift: hop.doppler / one.sample_rate(design),
            slope: hop.doppler_rate.hz_s() / baud / one.sample_rate(design).hz(),
            // Half a symbol keeps rounding from putting the restart one burst late.
            start: (counted + 0.5) % duration - design.preamble as f64,
            duration: if design.ramp_turns_back {
                duration
            } else {
                f64::INFINITY
            },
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
pub struct HopStages {
    ramps: Option<[Ramp; LANES]>,
    oscillator: Oscillator,
    fader: Option<Fader>,
    interference: Interference,
    noise: Option<(Noise, Lanes)>,
}

impl HopStages {
    /// At the start of the bursts.
    pub fn new(design: &ChannelDesign, lanes: &BurstHops) -> Self {
        let ramps = lanes
            .0
            .map(|one| Ramp::new(design, &one).unwrap_or_default());
        let fadings = lanes.0.map(|one| {
            Some((
                one.hop?.fading.as_ref()?,
                one.sample_rate(design),
                one.key("fading"),
            ))
        });
        let rms = lanes.noise_rms() * (design.samples_per_symbol as f32).sqrt();
        Self {
            ramps: ramps
                .iter()
                .any(|ramp| ramp.shift != 0.0 || ramp.slope != 0.0)
                .then_some(ramps),
            oscillator: Oscillator::default(),
            fader: fadings
                .iter()
                .any(Option::is_some)
                .then(|| Fader::new(fadings, design.knows_phase)),
            interference: Interference::on_hop(design, lanes),
            noise: (rms != Lanes::ZERO)
                .then(|| (Noise::new(lanes.0.map(|one| one.key("noise"))), rms)),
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
