//! Transmitters radiate, and every receiver hears what reaches it.

use crate::link::aggregate::gather;
use crate::link::coupling::{Emitter, TunedReceiver};
use crate::link::emitter_index::{EmitterIndex, Ignored};
use crate::link::hop::{CarrierPower, Geometry};
use crate::link::path::End;
use crate::world::components::{
    Candidate, Computed, Emission, HeardByLinks, InBeam, Interferers, Jammer, LinkDirection, Now,
    PassesOn, Platforms, Receiver, Transmitter, Tuning, WantedPath,
};
use bevy_ecs::prelude::*;
use bevy_ecs::query::QueryFilter;

/// Whether links interfere with each other. Jammers always do.
#[derive(Resource)]
pub struct LinksInterfere(pub bool);

pub type Radiating<'a> = (
    &'a Transmitter,
    &'a Computed<Option<Emission>>,
    &'a PassesOn,
);
type Wanted<'a> = (&'a WantedPath, &'a Transmitter, &'a Computed<Geometry>);
type Carrying<'a> = (
    Wanted<'a>,
    &'a Computed<CarrierPower>,
    &'a mut Computed<Option<Emission>>,
);

/// A hop's transmitter radiates its carrier, to whoever else may hear it. A downlink in a shared beam has
/// no need to, since the beam does.
pub fn radiate<Hops: QueryFilter + 'static>(
    candidates: Query<&Candidate>,
    mut hops: Query<Carrying, Hops>,
) {
    for ((path, transmitter, geometry), carrier, mut emission) in &mut hops {
        emission.set(
            (!path.is_silent && Candidate::radiates(candidates.get(path.link).ok())).then(|| {
                Emission {
                    aim: geometry.transmit_aim,
                    power: carrier.sent * transmitter.radio.feeder_loss.transmittance(),
                    frequency: path.leg.frequencies(&geometry.doppler)[0],
                }
            }),
        );
    }
}

/// A hop's receiver follows its carrier.
pub fn tune(
    now: Res<Now>,
    candidates: Query<&Candidate>,
    mut hops: Query<(Wanted, Option<&InBeam>, &mut Computed<Tuning>)>,
) {
    for ((path, wanted, geometry), in_beam, mut tuning) in &mut hops {
        let has_alternatives = path.has_alternatives || candidates.contains(path.link);
        tuning.set(Tuning {
            aim: geometry.receive_aim,
            frequency: path.leg.frequencies(&geometry.doppler)[1],
            moment: in_beam
                .and_then(|in_beam| in_beam.moment)
                .unwrap_or_else(|| path.key.numbered(now.tick).unit()),
            ignored: Ignored {
                wanted: Some(wanted.source),
                service: wanted.source.service().filter(|_| has_alternatives),
                co_carriers: path.co_carriers,
            },
        });
    }
}

/// A transmitter, if it is on.
pub fn emitter<'a>(
    platforms: &'a Platforms,
    (transmitter, emission, passes_on): Radiating<'a>,
) -> Option<Emitter<'a>> {
    let emission = emission.as_ref()?;
    Some(Emitter {
        member: transmitter.member,
        source: transmitter.source,
        shared: transmitter.shared,
        end: End {
            platform: platforms.get(transmitter.platform),
            radio: &transmitter.radio,
        },
        aim: &emission.aim,
        power: emission.power,
        frequency: emission.frequency,
        signal: &transmitter.signal,
        is_polarized: transmitter.is_polarized,
        passed_on: &passes_on.0,
    })
}

/// The transmitters that are on, in the order of the scenario.
pub fn emitters<'a>(
    platforms: &'a Platforms,
    transmitters: &'a Query<Radiating, impl QueryFilter>,
) -> Vec<Emitter<'a>> {
    let mut all: Vec<_> = transmitters
        .iter()
        .filter_map(|one| emitter(platforms, one))
        .collect();
    all.sort_unstable_by_key(|emitter| (emitter.source, emitter.member));
    all.dedup_by_key(|emitter| emitter.source);
    all
}

pub fn tuned<'a>(
    platforms: &'a Platforms,
    receiver: &'a Receiver,
    tuning: &'a Tuning,
    now: &Now,
) -> TunedReceiver<'a> {
    let end = End {
        platform: platforms.get(receiver.platform),
        radio: &receiver.radio,
    };
    TunedReceiver::new(
        end,
        &tuning.aim,
        tuning.frequency,
        &receiver.selectivity,
        now.earth,
    )
}

pub type Listening<'a> = (
    &'a Receiver,
    &'a Computed<Tuning>,
    &'a mut Computed<Interferers>,
);

/// The receivers of one direction hear the jammers, the crosslinks, and the other links of that direction that have a beam of their own.
pub fn hear<D: LinkDirection>(
    (now, interfere): (Res<Now>, Res<LinksInterfere>),
    platforms: Platforms,
    (jammers, crosslinks): (
        Query<Radiating, With<Jammer>>,
        Query<Radiating, With<HeardByLinks>>,
    ),
    links: Query<Radiating, (With<D>, Without<InBeam>)>,
    mut receivers: Query<Listening, With<D>>,
) {
    if receivers.is_empty() {
        return;
    }
    let (jammers, crosslinks) = (
        emitters(&platforms, &jammers),
        emitters(&platforms, &crosslinks),
    );
    let links = EmitterIndex::new(if interfere.0 {
        emitters(&platforms, &links)
    } else {
        Vec::new()
    });
    let is_silent = jammers.is_empty() && crosslinks.is_empty() && links.is_empty();
    let leaks = links.leaks() || jammers.iter().chain(&crosslinks).any(Emitter::leaks);
    for (receiver, tuning, mut interferers) in &mut receivers {
        let interferers = interferers.refill();
        if is_silent {
            continue;
        }
        let tuned = tuned(&platforms, receiver, tuning, &now);
        let from_others = crosslinks
            .iter()
            .filter(|emitter| !emitter.is_on(&tuned.end.platform));
        let all = jammers
            .iter()
            .chain(from_others)
            .chain(links.around(&tuned, tuning.ignored));
        match leaks {
            false => gather(
                interferers,
                all.filter_map(|emitter| tuned.hears(emitter)),
                &receiver.selectivity,
            ),
            true => gather(
                interferers,
                all.flat_map(|emitter| tuned.hears_all(emitter)),
                &receiver.selectivity,
            ),
        }
    }
}
