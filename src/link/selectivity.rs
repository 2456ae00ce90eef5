//! What a receiver takes in: the band of its matched filter, and that of a transponder behind it.

use super::arrival::Arrival;
use super::overlap::Victim;
use crate::dsp::Filters;
use crate::units::{Frequency, Power};

/// Doppler shifts, their corrections and oscillator errors, at both ends, never add up to this share
/// of a carrier's frequency.
const GREATEST_SHIFT: f64 = 3e-4;
/// This many bandwidths from its centre, the transponder's input filter is 120 dB down.
const STOP_BAND: f64 = 2.0;

/// A transponder channel's input filter (IMUX), as one of its carriers meets it.
#[derive(Clone, Copy, Debug)]
pub struct InputFilter {
    pub bandwidth: Frequency,
    pub shape: Filters,
    /// From the carrier to the channel's centre, which only a shared channel has elsewhere.
    pub centre: Frequency,
    /// Whether the user has given the width. Otherwise the budget takes the filters for ideal.
    pub is_stated: bool,
}

impl InputFilter {
    /// The width about the carrier that holds the whole channel.
    fn span(&self) -> Frequency {
        self.bandwidth + self.centre.abs() * 2.0
    }

    /// Whether the filters are flat, but for their ripple of 0.1 dB, this far from the carrier.
    pub fn is_flat_within(&self, offset: Frequency) -> bool {
        (offset + self.centre.abs()) * 3.0 <= self.bandwidth
    }

    /// The part of an interferer that passes.
    pub fn admits(&self, arrival: &Arrival) -> Power {
        let spectrum = &arrival.signal.spectrum;
        arrival.power * spectrum.through_input_filter(arrival.offset - self.centre, self.bandwidth)
    }
}

/// A receiver's filters.
#[derive(Clone, Copy, Debug)]
pub struct Selectivity {
    pub victim: Victim,
    /// That of a bent pipe behind the receiver.
    pub input_filter: Option<InputFilter>,
}

impl Selectivity {
    /// From the wanted carrier to the farthest frequency that gets in.
    pub fn half_width(&self) -> Frequency {
        let filter = self
            .input_filter
            .map_or(Frequency::ZERO, |filter| filter.span() * STOP_BAND);
        self.victim.spectrum().half_width().max(filter)
    }

    /// How far from the carrier a signal of some half-width may be sent and still get in, whatever
    /// the motion.
    pub fn max_offset(&self, carrier: Frequency, half_width: Frequency) -> Frequency {
        self.half_width() + half_width + carrier * GREATEST_SHIFT
    }

    /// What of an interferer gets into the matched filter, or into the bent pipe.
    pub fn admitted(&self, arrival: &Arrival) -> Power {
        self.input_filter.map_or(arrival.in_band, |filter| {
            filter.admits(arrival).max(arrival.in_band)
        })
    }

    /// Outside the matched filter, an interferer harms only by taking the transponder's power, and
    /// counts as a hundredth.
    pub fn harm(&self, arrival: &Arrival) -> Power {
        arrival.in_band.max(self.admitted(arrival) / 100.0)
    }
}
