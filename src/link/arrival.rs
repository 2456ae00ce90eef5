//! A signal at the input of a receiver that does not want it.

use super::overlap::Spectrum;
use super::transponder::Envelope;
use crate::units::{Frequency, Loss, Power};

/// Who sends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Source {
    /// By position among the scenario's jammers.
    Jammer(u32),
    /// By position among the scenario's links, and among its satellites.
    Link { service: u32, satellite: u32 },
}

impl Source {
    /// The declared link that it belongs to.
    pub fn service(self) -> Option<u32> {
        match self {
            Self::Link { service, .. } => Some(service),
            Self::Jammer(_) => None,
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
