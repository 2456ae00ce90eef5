//! A jammer, checked and prepared.

use crate::baseband::{Interferer, Pulse, Waveform};
use crate::dsp::PhasePulse;
use crate::link::arrival::Signal;
use crate::link::overlap::Spectrum;
use crate::link::radio::{Radio, Steering};
use crate::link::transponder::Envelope;
use crate::orbit::Vector;
use crate::units::{Angle, Duration, Frequency, Power};
use std::ops::Range;
use std::sync::Arc;

/// What carries a jammer, an emitter or a victim.
#[derive(Clone, Copy, Debug)]
pub enum Base {
    /// By position among the grounds.
    Ground(usize),
    /// By position among the satellites.
    Orbit(usize),
}

/// What one of those aims at.
#[derive(Clone, Copy, Debug)]
pub enum AimedAt {
    /// The satellite of a service, for end 0, or its receiving station.
    Link {
        service: usize,
        end: usize,
    },
    /// By position among the grounds.
    Station(usize),
    /// By position among the satellites.
    Satellite(usize),
    /// The highest satellite of the constellation at a position, of those above an elevation.
    Highest(usize, Angle),
    /// An Earth-fixed position.
    Point(Vector),
    Nothing,
}

/// A jammer, or one member of an emitter, checked and prepared.
#[derive(Clone, Debug)]
pub struct Jammer {
    pub name: String,
    /// The position of the emitter that it is a member of.
    pub emitter: Option<u32>,
    pub base: Base,
    pub target: AimedAt,
    pub radio: Arc<Radio>,
    /// Into the antenna while it is on, and on average over pulses between the ticks.
    pub power: Power,
    pub frequency: Frequency,
    /// Otherwise it matches every victim.
    pub is_polarized: bool,
    pub signal: Signal,
    /// For the waveform chain, with its level and its offset yet to be set.
    pub waveform: Interferer,
    pub windows: Vec<Range<Duration>>,
    /// Pulses that are slower than the ticks.
    pub slow_pulse: Option<Pulse>,
}

impl Jammer {
    pub fn is_on(&self, elapsed: Duration) -> bool {
        // The nudge keeps a tick at the very start of a pulse inside it, whatever the rounding.
        let in_pulse =
            |pulse: Pulse| (elapsed / pulse.period + 1e-9).fract() < pulse.duty_cycle.unit();
        self.windows.iter().any(|window| window.contains(&elapsed))
            && self.slow_pulse.is_none_or(in_pulse)
    }

    /// Whether its schedule keeps it off for a part of a run of this length.
    pub fn is_scheduled(&self, duration: Duration) -> bool {
        !self
            .windows
            .iter()
            .any(|window| window.start <= Duration::ZERO && window.end >= duration)
    }

    /// Whether it turns a beam to whichever satellite a service has.
    pub fn follows_satellite_of(&self, target: usize) -> bool {
        matches!(self.target, AimedAt::Link { service, end: 0 } if service == target)
            && matches!(self.radio.steering, Steering::Track)
            && self.radio.beam.peak_gain().dbi() > 0.0
    }
}

/// A waveform as a budget sees it.
pub fn signal(waveform: &Interferer) -> Signal {
    use Waveform::*;
    let spectrum = match waveform.waveform {
        Cw => Spectrum::TONE,
        Sweep => Spectrum::flat(waveform.bandwidth),
        other => {
            let (width, rolloff) = waveform
                .phase_pulse()
                .map_or((1.0, waveform.rolloff), PhasePulse::like_raised_cosine);
            Spectrum::raised_cosine(waveform.bandwidth * width, rolloff)
                .with_carrier(other.carrier_share())
        }
    };
    let envelope = match waveform.waveform {
        _ if waveform
            .pulse
            .is_some_and(|pulse| pulse.duty_cycle.unit() < 0.75) =>
        {
            Envelope::NoiseLike
        }
        Cw | Sweep | Gmsk | Fsk => Envelope::Constant,
        Qpsk | Psk8 | Psk16 | Oqpsk => Envelope::Psk,
        Bpsk | Qam16 | Qam64 | Qam256 | Am | Apsk16 | Apsk32 => Envelope::Varying,
        Ask4 | Ask8 | Ook | Noise => Envelope::NoiseLike,
    };
    Signal { spectrum, envelope }
}
