//! Each transponder is solved once, for all its carriers.

use crate::link::aggregate::gather;
use crate::link::coupling::SharedChannel;
use crate::link::hop::{CarrierPower, DOWN, UP};
use crate::link::passed_on::passed_on;
use crate::link::relay::{CoCarrier, CoCarriers, Feed, Relayed, relay_alone, relay_shared};
use crate::world::components::{
    Amplifies, Candidate, Computed, HopResults, Interferers, Link, LinkDirection, PassesOn,
    Receiver, Through, Transponder, hop_state,
};
use bevy_ecs::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// Ties new links to the transponders that they share. A transponder lasts while it has carriers.
pub fn join(
    mut commands: Commands,
    transponders: Query<(Entity, &Transponder, Has<Amplifies>)>,
    links: Query<(Entity, &Link), Without<Through>>,
) {
    let mut in_use = BTreeMap::<SharedChannel, Entity>::new();
    for (entity, transponder, has_carriers) in &transponders {
        if has_carriers {
            in_use.insert(transponder.0, entity);
        } else {
            commands.entity(entity).despawn();
        }
    }
    for (entity, link) in &links {
        if let Some(channel) = link.shared_channel() {
            let transponder = *in_use
                .entry(channel)
                .or_insert_with(|| commands.spawn(Transponder(channel)).id());
            commands
                .entity(entity)
                .insert((Through(transponder), Computed::<CoCarrier>::default()));
        }
    }
}

/// A link's carrier at its transponder's input. A link without a downlink has none.
#[inline]
fn feed<'a>(link: &'a Link, hops: &'a Query<HopResults>) -> Option<Feed<'a>> {
    let service = &*link.service;
    Some(Feed {
        channel: service.channel.as_ref()?,
        signal: &service.signal,
        uplink: link.hops[UP]
            .filter(|_| !service.regenerative)
            .map(|hop| hop_state(hops, hop)),
        stays_put: service.channel_stays_put(),
    })
}

/// Lists the carriers that load each shared transponder.
pub fn list_co_carriers(
    hops: Query<HopResults>,
    links: Query<(&Link, Option<&Candidate>)>,
    mut results: Query<&mut Computed<CoCarrier>>,
    mut transponders: Query<(&Amplifies, &mut Computed<CoCarriers>)>,
) {
    for (carriers, mut listed) in &mut transponders {
        let (mut on_the_air, mut feeds, mut sources) = (Vec::new(), Vec::new(), BTreeSet::new());
        for entity in carriers.iter() {
            let (link, mark) = links.get(entity).expect("a carrier is a link");
            let (Some(feed), Ok(mut own)) = (feed(link, &hops), results.get_mut(entity)) else {
                continue;
            };
            own.set(feed.as_co_carrier(link.source()));
            if Candidate::radiates(mark) && sources.insert(link.source()) {
                on_the_air.push(**own);
                feeds.push(feed);
            }
        }
        listed.set(CoCarriers::new(on_the_air, &feeds));
    }
}

/// The co-carriers that overlap a link's own join its interferers, on the hop where they meet.
pub fn hear_co_carriers<D: LinkDirection>(
    links: Query<(&Link, &Through, &Computed<CoCarrier>)>,
    transponders: Query<&Computed<CoCarriers>>,
    mut hops: Query<(
        &Receiver,
        &Computed<CarrierPower>,
        &mut Computed<Interferers>,
    )>,
) {
    for (link, through, own) in &links {
        let hop = link.hops[D::END].filter(|_| link.service.meeting_end() == D::END);
        if let Some((receiver, carrier, mut interferers)) =
            hop.and_then(|hop| hops.get_mut(hop).ok())
        {
            let all = transponders
                .get(through.0)
                .expect("a transponder lasts while it has carriers");
            let selectivity = &receiver.selectivity;
            gather(
                interferers.amend(),
                all.overlapping(own, carrier.received, &selectivity.victim),
                selectivity,
            );
        }
    }
}

/// Amplifies the carriers that have a channel to themselves.
pub fn relay_single(
    hops: Query<HopResults>,
    mut links: Query<(&Link, &mut Computed<Relayed>), Without<Through>>,
) {
    for (link, mut relayed) in &mut links {
        relayed.set(feed(link, &hops).map_or_else(Relayed::default, |feed| relay_alone(&feed)));
    }
}

/// Amplifies the carriers of each shared transponder together. A candidate that is not on the air
/// is tried beside them, and takes no power from them. The members of a broadcast are one carrier.
pub fn relay_together(
    hops: Query<HopResults>,
    transponders: Query<&Amplifies, With<Transponder>>,
    links: Query<(Entity, &Link, Option<&Candidate>)>,
    mut results: Query<&mut Computed<Relayed>>,
) {
    let mut store = |entity, relayed| {
        results
            .get_mut(entity)
            .expect("a carrier is a link")
            .set(relayed)
    };
    for carriers in &transponders {
        let mut carriers: Vec<_> = carriers
            .iter()
            .filter_map(|entity| links.get(entity).ok())
            .collect();
        carriers.sort_unstable_by_key(|(_, link, mark)| (!Candidate::radiates(*mark), link.number));
        let on_the_air = &carriers[..carriers.partition_point(|one| Candidate::radiates(one.2))];
        let mut sources: Vec<_> = on_the_air.iter().map(|(_, link, _)| *link).collect();
        sources.dedup_by_key(|link| link.source());
        let mut feeds: Vec<_> = sources
            .iter()
            .filter_map(|link| feed(link, &hops))
            .collect();
        let together = if feeds.is_empty() {
            Vec::new()
        } else {
            relay_shared(&feeds)
        };
        for (entity, link, _) in &carriers {
            let relayed = match sources.binary_search_by_key(&link.source(), |one| one.source()) {
                Ok(position) => together[position],
                Err(_) => {
                    feeds.extend(feed(link, &hops));
                    let tried = relay_shared(&feeds)[sources.len()];
                    feeds.truncate(sources.len());
                    tried
                }
            };
            store(*entity, relayed);
        }
    }
}

/// Each transparent payload radiates the noise and the interferers of its uplink, along with the carrier.
pub fn pass_on(
    hops: Query<HopResults>,
    links: Query<(&Link, &Computed<Relayed>, Option<&Through>)>,
    transponders: Query<&Computed<CoCarriers>>,
    mut downlinks: Query<&mut PassesOn>,
) {
    for (link, relayed, through) in &links {
        let downlink = link.hops[DOWN].and_then(|hop| downlinks.get_mut(hop).ok());
        if let Some((mut passes_on, feed)) = downlink.zip(feed(link, &hops)) {
            let sharing = through.and_then(|through| transponders.get(through.0).ok());
            passes_on.0.clear();
            if let Some(uplink) = feed.uplink {
                passes_on.0.extend(passed_on(
                    &feed,
                    uplink,
                    &relayed.now,
                    sharing.map_or(1, |all| all.count().max(1)),
                ));
            }
        }
    }
}
