//! A set of crosslinks, checked and prepared, and what one of them carries.

use super::adaptation::{Adaptation, modem_in};
use crate::baseband::theory::ber_theory;
use crate::baseband::{Modem, PhaseNoise};
use crate::link::arrival::{self, Arrival, Signal};
use crate::link::crosslink::{SpaceBudget, SpaceChannel, SpaceTerminal, sun_angle};
use crate::link::selectivity::Selectivity;
use crate::network::{OpticalTerminal, Topology};
use crate::orbit::Vector;
use crate::units::{Angle, BitRate, Frequency, Length, Power, Ratio};
use std::ops::Range;

/// The crosslinks of one `[constellation.crosslinks]`.
#[derive(Clone, Debug)]
pub struct CrosslinkSet {
    pub name: String,
    /// The positions of all the constellations that it joins, in order.
    pub constellations: Vec<usize>,
    /// The satellites of the constellation that declares it.
    pub own: Range<u32>,
    /// One for each shell.
    pub topologies: Vec<Topology>,
    /// About how many crosslinks it has at a time.
    pub count: usize,
    /// The carrier whose Doppler shift is given.
    pub carrier: Option<Frequency>,
    pub equipment: CrosslinkEquipment,
}

/// What decides whether a crosslink closes, and its rate.
#[derive(Clone, Debug)]
pub enum CrosslinkEquipment {
    /// It always does.
    Unstated(Option<BitRate>),
    Optical(OpticalCrosslink),
    Radio(Box<RadioCrosslink>),
}

#[derive(Clone, Copy, Debug)]
pub struct OpticalCrosslink {
    pub terminal: OpticalTerminal,
    /// The longest range at which it keeps its margin.
    pub closing_range: Option<Length>,
    pub sun_avoidance: Option<Angle>,
}

#[derive(Clone, Debug)]
pub struct RadioCrosslink {
    /// Of the set's own satellites, and of any others.
    pub terminals: [SpaceTerminal; 2],
    pub channel: SpaceChannel,
    pub modem: Modem,
    pub phase_noise: Option<PhaseNoise>,
    pub signal: Signal,
    pub selectivity: Selectivity,
    pub threshold: Ratio,
    pub acm: Option<Adaptation>,
}

/// How well one direction of a radio crosslink works, by its budget.
#[derive(Clone, Copy, Debug)]
pub struct RadioQuality {
    /// Both in the matched filter.
    pub noise: Power,
    pub interference: Power,
    pub sinr: Ratio,
    pub margin: Ratio,
    /// Its position in the table of modes.
    pub mode: Option<usize>,
    /// `None` while it does not close.
    pub rate: Option<BitRate>,
}

impl CrosslinkSet {
    pub fn radio(&self) -> Option<&RadioCrosslink> {
        match &self.equipment {
            CrosslinkEquipment::Radio(radio) => Some(radio),
            _ => None,
        }
    }

    /// The radio terminal of a satellite, if the set has those.
    pub fn terminal(&self, satellite: u32) -> Option<&SpaceTerminal> {
        Some(&self.radio()?.terminals[usize::from(!self.own.contains(&satellite))])
    }
}

impl OpticalCrosslink {
    /// Whether the light from one position reaches another with its margin, and away from the Sun.
    pub fn closes(&self, from: &Vector, to: &Vector, sun: &Vector) -> bool {
        self.closing_range
            .is_some_and(|range| (to - from).norm() <= range.km())
            && self
                .sun_avoidance
                .is_none_or(|kept| sun_angle(to, from, sun).is_none_or(|angle| angle >= kept))
    }
}

impl RadioCrosslink {
    pub fn assess(&self, budget: &SpaceBudget, interferers: &[Arrival]) -> RadioQuality {
        let (noise, interference) = (
            budget
                .temperature
                .noise_in(self.modem.symbol_rate.bandwidth()),
            arrival::in_band(interferers),
        );
        let sinr = Ratio::from_linear(budget.received / (noise + interference));
        let margin = Ratio::from_db(sinr.db() - self.threshold.db());
        let closes = margin >= Ratio::ZERO;
        let mode = self
            .acm
            .as_ref()
            .filter(|_| closes)
            .and_then(|acm| acm.modes.best(sinr, acm.margin));
        let efficiency = match &self.acm {
            Some(acm) => mode.map(|mode| acm.modes.modes()[mode].efficiency),
            None => closes.then(|| self.modem.efficiency()),
        };
        let rate = efficiency.map(|bits| BitRate::from_bit_s(self.modem.symbol_rate.baud() * bits));
        RadioQuality {
            noise,
            interference,
            sinr,
            margin,
            mode,
            rate,
        }
    }

    /// The modem that is on the air in a mode.
    pub fn modem_in(&self, mode: Option<usize>) -> Modem {
        modem_in(&self.modem, self.acm.as_ref(), mode)
    }

    /// The closed form, with the interference counted as noise.
    pub fn ber_theory(&self, sinr: Ratio) -> Option<f64> {
        ber_theory(
            &self.modem,
            Ratio::from_linear(sinr.linear() / f64::from(self.modem.bits_per_symbol())),
            None,
        )
    }

    /// The frequencies that it spans, with its unwanted emissions.
    pub fn span(&self) -> (Frequency, Frequency) {
        let unwanted = self
            .terminals
            .iter()
            .filter_map(|terminal| terminal.radio.unwanted.as_ref());
        let half = unwanted
            .map(|unwanted| unwanted.max_offset())
            .fold(self.signal.spectrum.half_width(), Frequency::max);
        (self.channel.frequency - half, self.channel.frequency + half)
    }
}
