//! Bounds what one receiver keeps of its interferers, so that memory is linear in the links.
//!
//! The most harmful are kept one by one. The others become one remainder, which is noise of the
//! same power in the matched filter and in the transponder.

use super::channel::Channel;
use super::coupling::{Arrival, Signal, Source};
use super::overlap::Spectrum;
use super::transponder::Envelope;
use crate::units::{Frequency, Loss, Power};

/// The interferers that are kept one by one: twice as many as can enter the waveform.
const MOST_KEPT: usize = 128;

impl Arrival {
    /// What gets into the receiver: into its matched filter, or into the bent pipe behind it.
    pub fn admitted(&self, pipe: Option<&Channel>) -> Power {
        pipe.map_or(self.in_band, |channel| {
            channel.admits(self).max(self.in_band)
        })
    }

    /// Outside the matched filter, an interferer harms only by taking the transponder's power, and
    /// counts as a hundredth.
    pub fn harm(&self, pipe: Option<&Channel>) -> Power {
        self.in_band.max(self.admitted(pipe) / 100.0)
    }
}

/// Adds arrivals to those `heard`, in their order, and then their remainder if they are too many.
pub fn gather(
    heard: &mut Vec<Arrival>,
    arrivals: impl Iterator<Item = Arrival>,
    pipe: Option<&Channel>,
) {
    let (first, mut rest) = (heard.len(), Remainder::default());
    arrivals.for_each(|arrival| {
        heard.push(arrival);
        if heard.len() - first == 2 * MOST_KEPT {
            rest.take_weakest(heard, first, pipe);
        }
    });
    if heard.len() - first > MOST_KEPT {
        rest.take_weakest(heard, first, pipe);
    }
    heard.extend(rest.arrival(pipe));
}

/// The sums over the arrivals that are not kept.
#[derive(Default)]
struct Remainder {
    /// Any one of them.
    source: Option<Source>,
    in_band: Power,
    in_band_in_clear_sky: Power,
    in_pipe: Power,
}

impl Remainder {
    /// Leaves [`MOST_KEPT`] of the arrivals from `first` on, which are at most twice as many.
    fn take_weakest(&mut self, heard: &mut Vec<Arrival>, first: usize, pipe: Option<&Channel>) {
        let mut ranks = [(0.0, 0); 2 * MOST_KEPT];
        let ranks = &mut ranks[..heard.len() - first];
        for (rank, index) in ranks.iter_mut().zip(first..) {
            *rank = (heard[index].harm(pipe).watts(), index);
        }
        ranks.select_nth_unstable_by(MOST_KEPT, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let (kept, weakest) = ranks.split_at_mut(MOST_KEPT);
        for arrival in weakest.iter().map(|&(_, index)| &heard[index]) {
            self.source = Some(arrival.source);
            self.in_band += arrival.in_band;
            self.in_band_in_clear_sky += arrival.in_clear_sky().in_band;
            self.in_pipe += pipe.map_or(Power::ZERO, |channel| channel.admits(arrival));
        }
        kept.sort_unstable_by_key(|&(_, index)| index);
        for (&(_, index), place) in kept.iter().zip(first..) {
            heard[place] = heard[index];
        }
        heard.truncate(first + MOST_KEPT);
    }

    /// As noise that fills a bent pipe's channel.
    fn arrival(&self, pipe: Option<&Channel>) -> Option<Arrival> {
        let source = self.source?;
        let (spectrum, offset, power) = match pipe {
            Some(channel) => {
                let spectrum = Spectrum::flat(channel.bandwidth);
                let passed = spectrum.through_input_filter(Frequency::ZERO, channel.bandwidth);
                (spectrum, channel.centre, self.in_pipe / passed)
            }
            None => (Spectrum::TONE, Frequency::ZERO, self.in_band),
        };
        Some(Arrival {
            source,
            is_remainder: true,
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
