//! What a transparent payload radiates beside a carrier: its uplink's noise and interferers, amplified.

use super::channel::Relay;
use super::hop::HopState;
use super::overlap::{Spectrum, input_filter_noise_bandwidth};
use super::relay::Feed;
use crate::units::{Frequency, Power};

/// An interferer this far under the uplink's noise is left out.
const FAINTEST: f64 = 1e-3;

/// One signal that leaves a transponder with a carrier.
#[derive(Clone, Copy, Debug)]
pub struct PassedOn {
    /// Its power over the carrier's.
    pub share: f64,
    /// From the carrier to its centre.
    pub offset: Frequency,
    pub spectrum: Spectrum,
}

/// The noise and the foreign signals behind the input filter, each with the gain that the amplifier has for
/// it. A carrier that is one of so many in its channel takes an equal part of them along.
pub fn passed_on<'a>(
    feed: &'a Feed,
    uplink: HopState<'a>,
    relay: &'a Relay,
    carriers: usize,
) -> impl Iterator<Item = PassedOn> + 'a {
    let (filter, width) = (
        feed.channel.filter,
        input_filter_noise_bandwidth(feed.channel.filter.bandwidth),
    );
    let (noise, wanted) = (
        uplink.noise.system.noise_in(width),
        uplink.carrier.received * relay.admitted,
    );
    let share = move |power: Power, gain: f64| power / wanted * gain / carriers as f64;
    let foreign = uplink
        .interferers
        .iter()
        .filter(|arrival| !arrival.is_co_carrier)
        .filter_map(move |arrival| {
            let power = Some(filter.admits(arrival)).filter(|power| *power > noise * FAINTEST)?;
            let gain = relay.point.map_or(1.0, |point| {
                point.gain(arrival.signal.envelope) / point.wanted_gain.max(1e-30)
            });
            // Of a signal that the filter cuts into, only the part within the channel goes on.
            let half = arrival.signal.spectrum.half_width();
            let low = (arrival.offset - half).max(filter.centre - width / 2.0);
            let high = (arrival.offset + half).min(filter.centre + width / 2.0);
            let (offset, spectrum) = match low < high && power < arrival.power * 0.9 {
                true => ((low + high) / 2.0, Spectrum::flat(high - low)),
                false => (arrival.offset, arrival.signal.spectrum),
            };
            Some(PassedOn {
                share: share(power, gain),
                offset,
                spectrum,
            })
        });
    let noise = PassedOn {
        share: share(noise, relay.noise_gain),
        offset: filter.centre,
        spectrum: Spectrum::flat(width),
    };
    std::iter::once(noise).chain(foreign)
}
