//! A signal at the input of a receiver that does not want it.

use super::overlap::{Spectrum, Spread, Victim};
use super::transponder::{Envelope, InBand};
use crate::units::{Frequency, Loss, Power};

/// Who sends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Source {
    /// By position among the scenario's jammers, which the members of its emitters follow.
    Jammer(u32),
    /// By position among the scenario's links, and among its satellites.
    Link {
        service: u32,
        satellite: u32,
    },
    Beam(BeamId),
    /// One direction of a crosslink: by position among the scenario's sets of them, and among its satellites.
    Crosslink {
        set: u16,
        from: u32,
        to: u32,
    },
}

/// One beam of one satellite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BeamId {
    /// By position among the scenario's sets of beams, and among its satellites.
    pub set: u16,
    pub satellite: u32,
    pub number: u16,
}

impl Source {
    /// The declared link that it belongs to.
    pub fn service(self) -> Option<u32> {
        match self {
            Self::Link { service, .. } => Some(service),
            Self::Jammer(_) | Self::Beam(_) | Self::Crosslink { .. } => None,
        }
    }
}

/// What a transmitter sends, as far as a budget cares.
#[derive(Clone, Copy, Debug)]
pub struct Signal {
    pub spectrum: Spectrum,
    pub envelope: Envelope,
}

/// One interferer at a receiver's input.
#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    pub source: Source,
    /// Whether it is the sum of many weak ones, of which `source` is any one.
    pub is_remainder: bool,
    /// Whether it is what its source sends beside its carrier, which is taken as noise.
    pub is_leak: bool,
    /// Whether it shares the wanted carrier's amplifier.
    pub is_co_carrier: bool,
    pub signal: Signal,
    /// All of it.
    pub power: Power,
    /// What passes the matched filter, after any despreading.
    pub in_band: Power,
    /// From the wanted carrier to its centre.
    pub offset: Frequency,
    pub cos_off_axis: f64,
    /// What the weather on its path takes, beyond the gas.
    pub fade: Loss,
}

impl Arrival {
    /// Its source, unless it is a remainder.
    pub fn identity(&self) -> Option<Source> {
        (!self.is_remainder).then_some(self.source)
    }

    /// The same interferer under a clear sky.
    pub fn in_clear_sky(&self) -> Self {
        let relief = self.fade.linear();
        Self {
            power: self.power * relief,
            in_band: self.in_band * relief,
            fade: Loss::ZERO,
            ..*self
        }
    }
}

/// What passes the matched filter, of all these.
pub fn in_band(interferers: &[Arrival]) -> Power {
    interferers.iter().map(|arrival| arrival.in_band).sum()
}

/// A signal in a victim's matched filter.
#[derive(Clone, Copy, Debug)]
pub struct Admitted<'a> {
    pub signal: &'a Signal,
    /// Ahead of the filter and behind it, over the wanted carrier.
    pub power: f64,
    pub in_band: f64,
    pub offset: Frequency,
}

impl Arrival {
    pub fn admitted(&self, carrier: Power) -> Admitted<'_> {
        Admitted {
            signal: &self.signal,
            power: self.power / carrier,
            in_band: self.in_band / carrier,
            offset: self.offset,
        }
    }
}

/// Sums up noise and signals as one steady signal and noise, with their power and their fourth moment.
///
/// A filter that cuts into a modulated signal makes it more like noise.
pub fn steady_and_noise<'a>(
    victim: &Victim,
    noise: f64,
    signals: impl Iterator<Item = Admitted<'a>>,
) -> InBand {
    let (mut whole, mut cumulant, mut strongest) = (noise, 0.0, (0.0, 0.0));
    for Admitted {
        signal,
        power,
        in_band,
        offset,
    } in signals
    {
        let (steadiness, spectrum) = (signal.envelope.steadiness(), &signal.spectrum);
        let passed = if in_band < power {
            in_band / power
        } else {
            1.0
        };
        let kept = match signal.envelope {
            Envelope::Constant if spectrum.half_width() == Frequency::ZERO => 1.0,
            Envelope::Constant => passed,
            // Sampled at any instant, raised-cosine pulses keep about `2/3 + 0.27 rolloff` of their
            // symbols' fourth cumulant. The steadiness of PSK stands for 0.85 of it.
            _ => {
                (passed / (1.0 - victim.rolloff / 4.0)).min(1.0)
                    * (2.0 / 3.0 + 0.27 * spectrum.rolloff())
                    / 0.85
            }
        };
        (whole, cumulant) = (
            whole + in_band,
            cumulant + (in_band * steadiness).powi(2) * kept,
        );
        if matches!(victim.spread, Spread::DirectSequence(_)) && power * steadiness > strongest.0 {
            // Its square is twice as wide, and twice as far off.
            strongest = (
                power * steadiness,
                spectrum.share_within(victim.symbol_rate.bandwidth() / 2.0, offset),
            );
        }
    }
    let steady = cumulant.sqrt();
    InBand {
        steady,
        noise: (whole - steady).max(0.0),
        on_centre: strongest.1,
    }
}
