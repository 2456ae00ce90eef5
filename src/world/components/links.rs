//! Declared links, the links that they make through satellites, and the transponders that links share.

use super::beams::TimeShare;
use super::computed::Computed;
use super::reports::Reports;
use crate::link::arrival::Source;
use crate::link::coupling::SharedChannel;
use crate::link::handover;
use crate::link::relay::{CoCarriers, Relayed};
use crate::model::{Assessment, Service};
use bevy_ecs::prelude::*;
use smol_str::SmolStr;
use std::sync::Arc;

/// A link of the scenario. It has a [`Link`] for each satellite that it uses.
#[derive(Component)]
#[require(Choice)]
pub struct Declared {
    pub name: SmolStr,
    pub service: Arc<Service>,
    /// Its position among the case's links.
    pub number: u32,
    /// The station of each of the service's terminals.
    pub stations: [Vec<Entity>; 2],
    /// Its constellation's [`Sky`](super::Sky), and that of one which it keeps away from.
    pub sky: Entity,
    pub avoided: Option<Entity>,
}

/// A satellite that both ends of a link can use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sighted {
    pub satellite: u32,
    /// For each end, where the stations that see it start and end in [`Choice::seeing`].
    pub stations: [(u32, u32); 2],
}

impl Sighted {
    /// The positions of the stations of one end that see it.
    pub fn seen_by(self, end: usize, seeing: &[u32]) -> impl ExactSizeIterator<Item = usize> {
        let (from, to) = self.stations[end];
        seeing[from as usize..to as usize]
            .iter()
            .map(|position| *position as usize)
    }
}

/// A declared link's choice of satellites.
#[derive(Component, Default)]
pub struct Choice {
    pub candidates: Vec<handover::Candidate<Sighted>>,
    /// Positions among the stations of an end, for the candidates to refer to.
    pub seeing: Vec<u32>,
    /// The satellites in use, in order, each with its link entity.
    pub in_use: Vec<(u32, Entity)>,
    /// Whether it has none only because all their beams are taken.
    pub is_blocked: bool,
}

/// One declared link through one satellite, for as long as it uses that.
///
/// It has [`Hops`](crate::sim::Hops) and [`Quality`](crate::sim::Quality), and is tied to its ends by
/// [`Via`], [`SentFrom`] and [`ReceivedAt`].
#[derive(Component, Debug)]
#[require(Computed<Relayed>, Computed<Assessment>, Reports, TimeShare)]
pub struct Link {
    pub(crate) name: SmolStr,
    pub(crate) service: Arc<Service>,
    /// The positions of its declared link and of its satellite in the case.
    pub(crate) number: u32,
    pub(crate) satellite: u32,
    /// Which of each end's stations is in use.
    pub(crate) terminals: [usize; 2],
    /// Its uplink and its downlink, of which it has at least one.
    pub(crate) hops: [Option<Entity>; 2],
    /// Its part of what its declared link wants.
    pub(crate) demand_bit_s: Option<f64>,
}

impl Link {
    /// The name of the declared link.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The members of a broadcast are one source.
    pub(crate) fn source(&self) -> Source {
        Source::Link {
            service: self.service.carrier,
            satellite: self.satellite,
        }
    }

    /// The channel that it shares with other links.
    pub(crate) fn shared_channel(&self) -> Option<SharedChannel> {
        let channel = self.service.shared_channel? as u32;
        Some(SharedChannel {
            channel,
            satellite: self.satellite,
        })
    }
}

/// Marks a link that is being tried against its rivals. The best stay, and lose the mark.
#[derive(Component)]
#[component(storage = "SparseSet")]
pub struct Candidate {
    /// Whether it radiates in the meantime, so that other links meet its declared link in their trials.
    pub stands_in: bool,
}

impl Candidate {
    /// Whether a link with this mark, or without one, is on the air.
    pub fn radiates(mark: Option<&Self>) -> bool {
        mark.is_none_or(|candidate| candidate.stands_in)
    }
}

/// Declares a relationship from a link to one of its ends, and its reverse.
macro_rules! end {
    ($(#[$doc:meta])* $end:ident, $links:ident) => {
        $(#[$doc])*
        #[derive(Component, Debug)]
        #[relationship(relationship_target = $links)]
        pub struct $end(pub(crate) Entity);

        impl $end {
            /// That entity.
            pub fn entity(&self) -> Entity {
                self.0
            }
        }

        #[derive(Component, Debug)]
        #[relationship_target(relationship = $end)]
        pub struct $links(Vec<Entity>);
    };
}

end! {
    /// A link's satellite.
    Via, Carries
}
end! {
    /// A link's sending station.
    SentFrom, Sends
}
end! {
    /// A link's receiving station.
    ReceivedAt, Receives
}

/// The [`Transponder`] that a link shares. A link without it has a channel to itself.
#[derive(Component)]
#[relationship(relationship_target = Amplifies)]
pub struct Through(pub Entity);

/// A transponder's links.
#[derive(Component)]
#[relationship_target(relationship = Through)]
pub struct Amplifies(Vec<Entity>);

/// One channel of one satellite, for as long as any link shares it.
#[derive(Component)]
#[require(Computed<CoCarriers>)]
pub struct Transponder(pub SharedChannel);
