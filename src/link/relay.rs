//! A transponder at one tick: all its carriers are amplified together, as they are, without their
//! interferers, and under a clear sky.

use super::arrival::{Arrival, Signal, Source};
use super::channel::{CarrierInput, Channel, Relay, solve};
use super::hop::HopState;
use super::overlap::Victim;
use crate::units::{Frequency, Loss, Power, Temperature};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::slice;

/// One link's carrier at a transponder's input.
#[derive(Clone, Copy)]
pub struct Feed<'a> {
    pub channel: &'a Channel,
    pub signal: &'a Signal,
    /// `None` for a carrier that is made on board.
    pub uplink: Option<HopState<'a>>,
    /// Whether the channel stays put while this carrier drifts. Otherwise it follows.
    pub stays_put: bool,
}

/// What the transponder makes of one carrier.
#[derive(Clone, Copy, Debug, Default)]
pub struct Relayed {
    pub now: Relay,
    /// If there were no interferers. Its co-carriers still take their share of the power.
    pub undisturbed: Relay,
    /// If there were no weather on the uplinks.
    pub in_clear_sky: Relay,
}

/// What a transponder is solved for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Premise {
    Now,
    Undisturbed,
    ClearSky,
}

impl Premise {
    /// What there would be of some interferers.
    pub fn interferers(self, all: &[Arrival]) -> Cow<'_, [Arrival]> {
        match self {
            Self::Now => all.into(),
            Self::Undisturbed => all[..0].into(),
            Self::ClearSky => all.iter().map(Arrival::in_clear_sky).collect(),
        }
    }
}

impl Relayed {
    pub fn under(&self, premise: Premise) -> &Relay {
        match premise {
            Premise::Now => &self.now,
            Premise::Undisturbed => &self.undisturbed,
            Premise::ClearSky => &self.in_clear_sky,
        }
    }
}

impl<'a> Feed<'a> {
    fn drift(&self) -> Frequency {
        let uplink = self.uplink.filter(|_| self.stays_put);
        uplink.map_or(Frequency::ZERO, |hop| hop.geometry.doppler.residual)
    }

    /// From the channel's centre.
    fn offset(&self) -> Frequency {
        self.drift() - self.channel.filter.centre
    }

    fn input(&self, premise: Premise) -> CarrierInput<'a> {
        let power = match self.uplink {
            Some(hop) if premise == Premise::ClearSky => hop.carrier.received * hop.fade().linear(),
            Some(hop) => hop.carrier.received,
            None => self.channel.on_board,
        };
        CarrierInput {
            channel: self.channel,
            signal: self.signal,
            power,
            drift: self.drift(),
        }
    }

    fn noise(&self) -> Temperature {
        self.uplink
            .map_or(Temperature::ZERO, |hop| hop.noise.system)
    }

    fn interferers(&self, premise: Premise) -> Cow<'a, [Arrival]> {
        premise.interferers(self.uplink.map_or(&[][..], |hop| hop.interferers))
    }

    /// As its co-carriers meet it.
    pub fn as_co_carrier(&self, source: Source) -> CoCarrier {
        CoCarrier {
            source,
            signal: *self.signal,
            power: self.input(Premise::Now).power,
            offset: self.offset(),
            fade: self.uplink.map_or(Loss::ZERO, |hop| hop.fade()),
        }
    }
}

/// Amplifies one carrier that has the channel to itself.
#[inline]
pub fn relay_alone(feed: &Feed) -> Relayed {
    let under = |premise| {
        let (input, interferers) = (feed.input(premise), feed.interferers(premise));
        let foreign = interferers
            .iter()
            .filter(|arrival| !arrival.is_co_carrier)
            .map(|arrival| (arrival, arrival.offset + feed.offset()));
        solve(slice::from_ref(&input), feed.noise(), foreign).relay(0, &input, &interferers)
    };
    let now = under(Premise::Now);
    let unless = |is_same: fn(HopState) -> bool, premise| {
        if feed.uplink.is_none_or(is_same) {
            now
        } else {
            under(premise)
        }
    };
    Relayed {
        now,
        undisturbed: unless(|hop| hop.interferers.is_empty(), Premise::Undisturbed),
        in_clear_sky: unless(|hop| hop.is_clear(), Premise::ClearSky),
    }
}

/// Amplifies the carriers of a shared channel, in a time that grows with their number.
pub fn relay_shared(feeds: &[Feed]) -> Vec<Relayed> {
    let noise = feeds
        .iter()
        .map(Feed::noise)
        .fold(Temperature::ZERO, Temperature::max);
    let under = |premise| -> Vec<Relay> {
        let inputs: Vec<_> = feeds.iter().map(|feed| feed.input(premise)).collect();
        let interferers: Vec<_> = feeds.iter().map(|feed| feed.interferers(premise)).collect();
        let foreign = foreign_signals(feeds.iter().zip(interferers.iter().map(|list| &list[..])));
        let solution = solve(
            &inputs,
            noise,
            foreign.values().map(|arrival| (arrival, arrival.offset)),
        );
        let each = inputs.iter().zip(&interferers).enumerate();
        each.map(|(index, (input, interferers))| solution.relay(index, input, interferers))
            .collect()
    };
    let uplinks = || feeds.iter().filter_map(|feed| feed.uplink);
    let undisturbed = uplinks()
        .any(|hop| !hop.interferers.is_empty())
        .then(|| under(Premise::Undisturbed));
    let in_clear_sky = uplinks()
        .any(|hop| !hop.is_clear())
        .then(|| under(Premise::ClearSky));
    let relayed = |(index, now): (usize, Relay)| {
        let of = |all: &Option<Vec<Relay>>| all.as_ref().map_or(now, |all| all[index]);
        Relayed {
            now,
            undisturbed: of(&undisturbed),
            in_clear_sky: of(&in_clear_sky),
        }
    };
    under(Premise::Now)
        .into_iter()
        .enumerate()
        .map(relayed)
        .collect()
}

/// What else drives a shared amplifier, with offsets from the channel's centre. Each carrier has a
/// beam of its own, and a foreign signal counts once, through the beam that gets most of it.
fn foreign_signals<'a>(
    heard: impl Iterator<Item = (&'a Feed<'a>, &'a [Arrival])>,
) -> BTreeMap<Option<Source>, Arrival> {
    let mut strongest = BTreeMap::new();
    for (feed, interferers) in heard {
        for arrival in interferers.iter().filter(|arrival| !arrival.is_co_carrier) {
            let centred = Arrival {
                offset: arrival.offset + feed.offset(),
                ..*arrival
            };
            let known = strongest.entry(arrival.identity()).or_insert(centred);
            if centred.power > known.power {
                *known = centred;
            }
        }
    }
    strongest
}

/// One carrier of a shared channel, at the transponder's input.
#[derive(Clone, Copy, Debug)]
pub struct CoCarrier {
    pub source: Source,
    pub signal: Signal,
    pub power: Power,
    /// From the channel's centre.
    pub offset: Frequency,
    pub fade: Loss,
}

/// The carriers that load a shared channel, in order of frequency.
#[derive(Debug, Default)]
pub struct CoCarriers {
    carriers: Vec<CoCarrier>,
    /// The greatest half-width.
    widest: Frequency,
    /// What else drives the amplifier, with offsets from the channel's centre.
    foreign: Vec<Arrival>,
}

impl CoCarriers {
    pub fn count(&self) -> usize {
        self.carriers.len()
    }

    pub fn new(mut carriers: Vec<CoCarrier>, feeds: &[Feed]) -> Self {
        let heard = feeds
            .iter()
            .filter_map(|feed| Some((feed, feed.uplink?.interferers)));
        carriers.sort_by(|a, b| {
            a.offset
                .hz()
                .total_cmp(&b.offset.hz())
                .then(a.source.cmp(&b.source))
        });
        let widths = carriers
            .iter()
            .map(|carrier| carrier.signal.spectrum.half_width());
        Self {
            widest: widths.fold(Frequency::ZERO, Frequency::max),
            carriers,
            foreign: foreign_signals(heard).into_values().collect(),
        }
    }

    /// What the other carriers' beams bring into the amplifier, beyond what one's own has `heard`.
    pub fn through_other_beams<'a>(
        &'a self,
        own: &'a CoCarrier,
        heard: &'a [Arrival],
    ) -> impl Iterator<Item = Arrival> + 'a {
        self.foreign.iter().filter_map(move |arrival| {
            let known = heard
                .iter()
                .find(|one| !one.is_co_carrier && one.identity() == arrival.identity());
            let more = arrival.power - known.map_or(Power::ZERO, |one| one.power);
            (more > Power::ZERO).then_some(Arrival {
                is_remainder: true,
                is_leak: false,
                power: more,
                in_band: Power::ZERO,
                offset: arrival.offset - own.offset,
                ..*arrival
            })
        })
    }

    /// All but one's own, at a receiver that gets its own carrier at some power.
    pub fn all<'a>(
        &'a self,
        own: &'a CoCarrier,
        received: Power,
        victim: &'a Victim,
    ) -> impl Iterator<Item = Arrival> + 'a {
        arrivals(&self.carriers, own, received, victim)
    }

    /// Those of them that get into the matched filter.
    pub fn overlapping<'a>(
        &'a self,
        own: &'a CoCarrier,
        received: Power,
        victim: &'a Victim,
    ) -> impl Iterator<Item = Arrival> + 'a {
        let apart = victim.spectrum().half_width() + self.widest;
        let below = |offset: Frequency| self.carriers.partition_point(|one| one.offset < offset);
        let near = &self.carriers[below(own.offset - apart)..below(own.offset + apart)];
        arrivals(near, own, received, victim).filter(|arrival| arrival.in_band > Power::ZERO)
    }
}

fn arrivals<'a>(
    carriers: &'a [CoCarrier],
    own: &'a CoCarrier,
    received: Power,
    victim: &'a Victim,
) -> impl Iterator<Item = Arrival> + 'a {
    carriers
        .iter()
        .filter(|other| other.source != own.source)
        .map(move |other| {
            let (power, offset) = (
                received * (other.power / own.power),
                other.offset - own.offset,
            );
            Arrival {
                source: other.source,
                is_remainder: false,
                is_leak: false,
                is_co_carrier: true,
                signal: other.signal,
                power,
                in_band: power * victim.admits(&other.signal.spectrum, offset),
                offset,
                cos_off_axis: 1.0,
                fade: other.fade,
            }
        })
}
