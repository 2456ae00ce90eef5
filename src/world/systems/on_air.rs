//! Every transmitter that is on the air, for the victims and the meters of flux.

use super::beams::hearing::{LitBeams, LitSet};
use super::interference::{Radiating, emitter};
use super::targets::Targets;
use crate::link::hop::{DOWN, UP};
use crate::link::platform::Platform;
use crate::link::sender::{LinkBounds, Sender, SharedBeams};
use crate::model::Aiming;
use crate::random::StreamKey;
use crate::world::components::{CrosslinkHop, InBeam, Jammer, Link, Receiver, WantedPath};
use crate::world::names::Names;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;

type Hop<'a> = (Radiating<'a>, &'a WantedPath, &'a Receiver);

#[derive(SystemParam)]
pub struct OnAir<'w, 's> {
    pub names: Res<'w, Names>,
    pub targets: Targets<'w, 's>,
    beams: LitBeams<'w, 's>,
    jammers: Query<'w, 's, (Radiating<'static>, &'static Jammer)>,
    steered: Query<'w, 's, Hop<'static>, Without<InBeam>>,
    in_beams: Query<'w, 's, Hop<'static>, With<InBeam>>,
    crosslinks: Query<'w, 's, (Radiating<'static>, &'static CrosslinkHop, &'static Receiver)>,
    links: Query<'w, 's, &'static Link>,
}

impl OnAir<'_, '_> {
    /// The moment of the frame at which victims meet those who take turns.
    pub fn moment(&self) -> f64 {
        StreamKey::from_seed(self.names.case.seed)
            .named("victims")
            .numbered(self.targets.now.tick)
            .unit()
    }

    /// Looks at all the senders, in the order of the scenario.
    pub fn with<T>(&self, look: impl FnOnce(&[Sender]) -> T) -> T {
        let lit = self.beams.sets(|_| true);
        let users = self
            .beams
            .senders_at(self.moment())
            .filter_map(|hop| self.in_beams.get(hop).ok());
        let hops = self
            .steered
            .iter()
            .chain(users)
            .filter_map(|hop| self.of_hop(hop));
        let mut all: Vec<_> = self
            .jammers
            .iter()
            .filter_map(|one| self.of_jammer(one))
            .chain(hops)
            .chain(
                self.crosslinks
                    .iter()
                    .filter_map(|hop| self.of_crosslink(hop)),
            )
            .collect();
        // A link's two hops are one source.
        let identity = |Sender { emitter, .. }: &Sender| {
            (
                emitter.source,
                matches!(emitter.end.platform, Platform::Orbit(_)),
            )
        };
        all.sort_unstable_by_key(|sender| (identity(sender), sender.emitter.member));
        all.dedup_by_key(|sender| identity(sender));
        all.extend(lit.iter().flat_map(|lit| self.of_beams(lit)));
        look(&all)
    }

    fn of_jammer<'a>(
        &'a self,
        (radiating, jammer): (Radiating<'a>, &Jammer),
    ) -> Option<Sender<'a>> {
        let emitter = emitter(&self.targets.platforms, radiating)?;
        Some(Sender {
            focus: self
                .targets
                .focus(jammer.target, &emitter.end.platform)
                .flatten(),
            system: self
                .names
                .case
                .system_of(&jammer.model)
                .map(|system| system as u32),
            emitter,
            beams: None,
            bounds: None,
        })
    }

    fn of_hop<'a>(&'a self, (radiating, path, receiver): Hop<'a>) -> Option<Sender<'a>> {
        let emitter = emitter(&self.targets.platforms, radiating)?;
        let (link, far) = (
            self.links.get(path.link).ok()?,
            self.targets.platforms.get(receiver.platform),
        );
        let (end, station) = if path.leg.is_up() {
            (UP, emitter.end.platform)
        } else {
            (DOWN, far)
        };
        let (Platform::Ground { site, .. }, satellite) = (
            station,
            &self.names.case.satellites[link.satellite as usize],
        ) else {
            return None;
        };
        Some(Sender {
            emitter,
            beams: None,
            focus: Some(*far.state()),
            system: (!satellite.is_geostationary).then_some(satellite.constellation as u32),
            bounds: Some(LinkBounds {
                site,
                mask: &link.service.ends[end][link.terminals[end]].mask,
                arc: link.service.avoid.arc,
            }),
        })
    }

    fn of_crosslink<'a>(
        &'a self,
        (radiating, hop, receiver): (Radiating<'a>, &CrosslinkHop, &Receiver),
    ) -> Option<Sender<'a>> {
        let (platforms, satellite) = (
            &self.targets.platforms,
            &self.names.case.satellites[hop.ends[0] as usize],
        );
        Some(Sender {
            emitter: emitter(platforms, radiating)?,
            beams: None,
            focus: Some(*platforms.get(receiver.platform).state()),
            system: (!satellite.is_geostationary).then_some(satellite.constellation as u32),
            bounds: None,
        })
    }

    fn of_beams<'a>(
        &'a self,
        LitSet { set, panels }: &'a LitSet,
    ) -> impl Iterator<Item = Sender<'a>> {
        let case = &self.names.case;
        let stay_on_earth = matches!(case.layout(set).aiming, Aiming::Cells(_));
        panels.iter().flat_map(move |panel| {
            (0..set.colours.len()).map(move |colour| Sender {
                emitter: set.emitter(panel, colour),
                beams: Some(SharedBeams {
                    panel,
                    colour,
                    stay_on_earth,
                }),
                focus: None,
                system: (!case.satellites[panel.satellite as usize].is_geostationary)
                    .then_some(set.constellation as u32),
                bounds: None,
            })
        })
    }
}
