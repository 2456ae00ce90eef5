//! Bounds what one receiver keeps of its interferers, so that memory is linear in the links.
//!
//! The most harmful are kept one by one. The others become one remainder, which is noise of the
//! same power in the matched filter and in the transponder.

use super::arrival::{Arrival, Signal, Source};
use super::overlap::Spectrum;
use super::selectivity::Selectivity;
use super::transponder::Envelope;
use crate::units::{Frequency, Loss, Power};

/// The interferers that are kept one by one: twice as many as can enter the waveform.
const MOST_KEPT: usize = 128;

/// Adds arrivals to a receiver's interferers, in their order, and then their remainder if they are too many.
pub fn gather(
    interferers: &mut Vec<Arrival>,
    arrivals: impl Iterator<Item = Arrival>,
    selectivity: &Selectivity,
) {
    let (first, mut rest) = (interferers.len(), Remainder::default());
    arrivals.for_each(|arrival| {
        interferers.push(arrival);
        if interferers.len() - first == 2 * MOST_KEPT {
            rest.take_weakest(interferers, first, selectivity);
        }
    });
    if interferers.len() - first > MOST_KEPT {
        rest.take_weakest(interferers, first, selectivity);
    }
    interferers.extend(rest.arrival(selectivity));
}

/// The sums over the arrivals that are not kept.
#[derive(Default)]
struct Remainder {
    /// Any one of them.
    source: Option<Source>,
    is_co_carrier: bool,
    in_band: Power,
    in_band_in_clear_sky: Power,
    in_pipe: Power,
}

impl Remainder {
    /// Leaves [`MOST_KEPT`] of the arrivals from `first` on, which are at most twice as many.
    fn take_weakest(
        &mut self,
        interferers: &mut Vec<Arrival>,
        first: usize,
        selectivity: &Selectivity,
    ) {
        let mut ranks = [(0.0, 0); 2 * MOST_KEPT];
        let ranks = &mut ranks[..interferers.len() - first];
        for (rank, index) in ranks.iter_mut().zip(first..) {
            *rank = (selectivity.harm(&interferers[index]).watts(), index);
        }
        ranks.select_nth_unstable_by(MOST_KEPT, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let (kept, weakest) = ranks.split_at_mut(MOST_KEPT);
        for arrival in weakest.iter().map(|&(_, index)| &interferers[index]) {
            (self.source, self.is_co_carrier) = (Some(arrival.source), arrival.is_co_carrier);
            self.in_band += arrival.in_band;
            self.in_band_in_clear_sky += arrival.in_clear_sky().in_band;
            self.in_pipe += selectivity
                .input_filter
                .map_or(Power::ZERO, |filter| filter.admits(arrival));
        }
        kept.sort_unstable_by_key(|&(_, index)| index);
        for (&(_, index), place) in kept.iter().zip(first..) {
            interferers[place] = interferers[index];
        }
        interferers.truncate(first + MOST_KEPT);
    }

    /// As noise that fills a bent pipe's channel.
    fn arrival(&self, selectivity: &Selectivity) -> Option<Arrival> {
        let source = self.source?;
        let (spectrum, offset, power) = match selectivity.input_filter {
            Some(filter) => {
                let spectrum = Spectrum::flat(filter.bandwidth);
                let passed = spectrum.through_input_filter(Frequency::ZERO, filter.bandwidth);
                (spectrum, filter.centre, self.in_pipe / passed)
            }
            None => (Spectrum::TONE, Frequency::ZERO, self.in_band),
        };
        Some(Arrival {
            source,
            is_remainder: true,
            is_leak: false,
            is_co_carrier: self.is_co_carrier,
            signal: Signal {
                spectrum,
                envelope: Envelope::NoiseLike,
            },
            power,
            in_band: self.in_band,
            offset,
            cos_off_axis: 1.0,
            fade: if self.in_band > Power::ZERO {
                Loss::from_linear(self.in_band_in_clear_sky / self.in_band)
            } else {
                Loss::ZERO
            },
        })
    }
}
