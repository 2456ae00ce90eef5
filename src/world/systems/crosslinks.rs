//! Crosslinks come and go with the geometry, and close or not by their budgets.

use super::interference::{Listening, tuned};
use super::on_air::OnAir;
use super::targets::Targets;
use crate::link::aggregate::gather;
use crate::link::arrival::Source;
use crate::link::crosslink::SpaceBudget;
use crate::link::emitter_index::{Ignored, horizon_km};
use crate::link::sender::Sender;
use crate::model::{CrosslinkEquipment, RadioCrosslink, RadioQuality};
use crate::world::components::{
    Closure, Computed, Crosslink, CrosslinkHop, Crosslinks, Emission, HeardByLinks, Interferers,
    Motion, Now, PlatformId, Platforms, Positions, Receiver, Sky, Transmitter, Tuning,
};
use crate::world::names::Names;
use bevy_ecs::prelude::*;

const IS_RADIO: &str = "only radio terminals make hops";

pub fn locate(mut positions: ResMut<Positions>, satellites: Query<&Motion>) {
    for motion in &satellites {
        positions.0[motion.number as usize] = motion.state().map(|state| state.position);
    }
}

/// Spawns the crosslinks that have come on, and despawns those that have gone off.
pub fn join(
    mut commands: Commands,
    (names, positions): (Res<Names>, Res<Positions>),
    (skies, crosslinks): (Query<&Sky>, Query<&Crosslink>),
    mut sets: Query<&mut Crosslinks>,
    mut joined: Local<Vec<[u32; 2]>>,
) {
    let satellite = |number: u32| {
        let sky = names.skies[names.case.satellites[number as usize].constellation];
        skies
            .get(sky)
            .expect("skies stay for the whole run")
            .satellite(number)
    };
    for mut set in &mut sets {
        joined.clear();
        set.topologies
            .iter_mut()
            .for_each(|topology| topology.live(&positions.0, |ends| joined.push(ends)));
        joined.sort();
        if set.live.iter().map(|(ends, _)| ends).eq(joined.iter()) {
            continue;
        }
        let before = std::mem::take(&mut set.live);
        for (_, ended) in before
            .iter()
            .filter(|(ends, _)| joined.binary_search(ends).is_err())
        {
            let hops = crosslinks
                .get(*ended)
                .expect("a crosslink that is on has its entity")
                .hops;
            hops.into_iter()
                .flatten()
                .chain([*ended])
                .for_each(|part| commands.entity(part).despawn());
        }
        let entity = |&ends: &[u32; 2]| match before.binary_search_by_key(&ends, |(ends, _)| *ends)
        {
            Ok(kept) => before[kept],
            Err(_) => (ends, spawn(&mut commands, &set, ends, ends.map(satellite))),
        };
        set.live = joined.iter().map(entity).collect();
    }
}

fn spawn(
    commands: &mut Commands,
    set: &Crosslinks,
    ends: [u32; 2],
    satellites: [Entity; 2],
) -> Entity {
    let mut hop = |radio: &RadioCrosslink, [from, to]: [usize; 2]| {
        let radio_of = |end: usize| set.model.terminal(ends[end]).expect(IS_RADIO).radio.clone();
        let transmitter = Transmitter {
            source: Source::Crosslink {
                set: set.number,
                from: ends[from],
                to: ends[to],
            },
            member: 0,
            platform: PlatformId::Satellite(satellites[from]),
            radio: radio_of(from),
            signal: radio.signal,
            is_polarized: true,
            shared: None,
        };
        let receiver = Receiver {
            platform: PlatformId::Satellite(satellites[to]),
            radio: radio_of(to),
            selectivity: radio.selectivity,
        };
        let hop = CrosslinkHop {
            set: set.model.clone(),
            ends: [ends[from], ends[to]],
        };
        commands
            .spawn((transmitter, receiver, hop))
            .insert_if(HeardByLinks, || set.is_heard_by_links)
            .id()
    };
    let hops = set
        .model
        .radio()
        .map(|radio| [[0, 1], [1, 0]].map(|way| hop(radio, way)));
    commands
        .spawn(Crosslink {
            name: set.name.clone(),
            satellites,
            hops,
        })
        .id()
}

type Ends<'a> = (&'a CrosslinkHop, &'a Transmitter, &'a Receiver);

pub fn budget(
    now: Res<Now>,
    platforms: Platforms,
    mut hops: Query<(Ends, &mut Computed<SpaceBudget>)>,
) {
    for ((hop, from, to), mut budget) in &mut hops {
        let ends =
            [(hop.ends[0], from.platform), (hop.ends[1], to.platform)].map(|(number, platform)| {
                (
                    hop.set.terminal(number).expect(IS_RADIO),
                    platforms.get(platform).state(),
                )
            });
        budget.set(
            hop.set
                .radio()
                .expect(IS_RADIO)
                .channel
                .budget(ends, &now.sun),
        );
    }
}

type OnTheAir<'a> = (&'a mut Computed<Option<Emission>>, &'a mut Computed<Tuning>);

/// Each transmitter sends at the nominal frequency, and its receiver follows the Doppler shift.
pub fn radiate(mut hops: Query<(Ends, &Computed<SpaceBudget>, OnTheAir)>) {
    for ((hop, from, _), budget, (mut emission, mut tuning)) in &mut hops {
        let (frequency, terminal) = (
            hop.set.radio().expect(IS_RADIO).channel.frequency,
            hop.set.terminal(hop.ends[0]).expect(IS_RADIO),
        );
        emission.set(Some(Emission {
            aim: budget.aims[0],
            power: terminal.power * from.radio.feeder_loss.transmittance(),
            frequency,
        }));
        tuning.set(Tuning {
            aim: budget.aims[1],
            frequency: frequency + budget.doppler.shift,
            ignored: Ignored {
                wanted: Some(from.source),
                ..Ignored::default()
            },
            moment: 0.0,
        });
    }
}

/// Their receivers hear all that is on the air, but for what their own satellite sends.
pub fn hear(air: OnAir, mut hops: Query<Listening, With<CrosslinkHop>>) {
    let (case, moment, Targets { platforms, now, .. }) =
        (&air.names.case, air.moment(), &air.targets);
    air.with(|senders| {
        let counts = |sender: &&Sender| {
            case.interference.between_links || matches!(sender.emitter.source, Source::Jammer(_))
        };
        let reach = |sender: &Sender| {
            (
                sender.emitter.end.platform.state().position,
                horizon_km(&sender.emitter.end.platform),
                sender.emitter.half_width(),
            )
        };
        let senders: Vec<_> = senders
            .iter()
            .filter(counts)
            .map(|sender| (reach(sender), sender))
            .collect();
        for (receiver, tuning, mut interferers) in &mut hops {
            let tuned = tuned(platforms, receiver, tuning, now);
            let (here, horizon) = (
                tuned.end.platform.state().position,
                horizon_km(&tuned.end.platform),
            );
            let in_reach = senders.iter().filter(
                |((position, own_horizon, half_width), Sender { emitter, .. })| {
                    let (low, high) = tuned.band(*half_width);
                    (position - here).norm_squared() <= (horizon + own_horizon).powi(2)
                        && (low..=high).contains(&emitter.frequency)
                        && Some(emitter.source) != tuning.ignored.wanted
                        && !emitter.is_on(&tuned.end.platform)
                },
            );
            let arrivals = in_reach.flat_map(|(_, sender)| {
                let (emitter, gain) = (&sender.emitter, |way: &_| sender.gain_toward(way, moment));
                let leak = emitter.leaks().then(|| tuned.hears_leak(emitter, gain));
                tuned
                    .hears_with(emitter, f64::MIN, gain)
                    .into_iter()
                    .chain(leak.flatten())
            });
            gather(interferers.refill(), arrivals, &receiver.selectivity);
        }
    });
}

type Heard<'a> = (
    &'a CrosslinkHop,
    &'a Computed<SpaceBudget>,
    &'a Computed<Interferers>,
);

pub fn assess(mut hops: Query<(Heard, &mut Computed<RadioQuality>)>) {
    for ((hop, budget, interferers), mut quality) in &mut hops {
        quality.set(hop.set.radio().expect(IS_RADIO).assess(budget, interferers));
    }
}

pub fn close(
    (now, positions): (Res<Now>, Res<Positions>),
    (sets, hops): (Query<&Crosslinks>, Query<&Computed<RadioQuality>>),
    mut crosslinks: Query<(&Crosslink, &mut Computed<Closure>)>,
) {
    for (set, (ends, entity)) in sets
        .iter()
        .flat_map(|set| set.live.iter().map(move |live| (set, live)))
    {
        let (crosslink, mut closure) = crosslinks
            .get_mut(*entity)
            .expect("a crosslink that is on has its entity");
        let rate = match &set.model.equipment {
            CrosslinkEquipment::Unstated(rate) => Some(*rate),
            CrosslinkEquipment::Optical(optical) => {
                let [one, other] = ends.map(|end| positions.0[end as usize].unwrap_or_default());
                (optical.closes(&one, &other, &now.sun) && optical.closes(&other, &one, &now.sun))
                    .then_some(Some(optical.terminal.rate))
            }
            CrosslinkEquipment::Radio(_) => {
                let [there, back] = crosslink.hops.expect(IS_RADIO).map(|hop| {
                    hops.get(hop)
                        .expect("a hop lasts as long as its crosslink")
                        .rate
                });
                there.zip(back).map(|(there, back)| Some(there.min(back)))
            }
        };
        closure.set(rate.map_or(Closure::Out, Closure::Closes));
    }
}
