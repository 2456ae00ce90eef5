//! Where the things are that jammers, emitters and victims aim at.

use crate::link::hop::Geometry;
use crate::link::platform::Platform;
use crate::orbit::{Mask, Sighting, State};
use crate::units::Angle;
use crate::world::components::{
    Candidate, Choice, Computed, Link, Now, Platforms, Receiver, Sky, Target,
};
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;

/// All that can be aimed at.
#[derive(SystemParam)]
pub struct Targets<'w, 's> {
    pub platforms: Platforms<'w, 's>,
    pub now: Res<'w, Now>,
    skies: Query<'w, 's, &'static Sky>,
    choices: Query<'w, 's, &'static Choice>,
    links: Query<'w, 's, (&'static Link, Option<&'static Candidate>)>,
    hops: Query<'w, 's, (&'static Receiver, &'static Computed<Geometry>)>,
}

impl Targets<'_, '_> {
    /// The state of a platform's target, if it has one. `None` if that has gone, or is a satellite out of sight.
    pub fn focus(&self, target: Target, from: &Platform) -> Option<Option<State>> {
        let in_orbit = |state: State| {
            from.sees(&Platform::Orbit(&state), self.now.earth)
                .then_some(state)
        };
        let state = match (target, from) {
            (Target::Nothing, _) => return Some(None),
            (Target::Hop { declared, end }, _) => self.receiver_of(declared, end),
            (Target::Platform(platform), _) => match self.platforms.find(platform)? {
                Platform::Orbit(state) => in_orbit(*state),
                on_ground => Some(*on_ground.state()),
            },
            (Target::Point(position), Platform::Ground { .. })
                if position.norm() > 2.0 * from.state().position.norm() =>
            {
                in_orbit(State::at_rest(position))
            }
            (Target::Point(position), _) => Some(State::at_rest(position)),
            (Target::Highest(sky, lowest), Platform::Ground { site, .. }) => {
                let (sky, mut highest) = (self.skies.get(sky).ok()?, None::<Sighting>);
                sky.index.visible(site, &Mask::level(lowest), |seen| {
                    highest = highest
                        .filter(|other| other.sin_elevation >= seen.sin_elevation)
                        .or(Some(seen))
                });
                self.platforms
                    .satellite(sky.satellite(highest?.satellite))
                    .copied()
            }
            (Target::Highest(..), Platform::Orbit(_)) => None,
        };
        state.map(Some)
    }

    /// The receiver of one hop of a declared link. Of its satellites, it takes the highest.
    fn receiver_of(&self, declared: Entity, end: usize) -> Option<State> {
        let elevation_deg = |link: &Link| {
            let hops = link
                .hops
                .iter()
                .filter_map(|hop| self.hops.get((*hop)?).ok());
            hops.map(|(_, geometry)| geometry.elevation)
                .fold(Angle::from_degrees(90.0), Angle::min)
                .degrees()
        };
        let (highest, _) = (self.choices.get(declared).ok()?.in_use.iter())
            .filter_map(|&(_, entity)| self.links.get(entity).ok())
            .filter(|(_, mark)| Candidate::radiates(*mark))
            .max_by(|a, b| elevation_deg(a.0).total_cmp(&elevation_deg(b.0)))?;
        let (receiver, _) = self.hops.get(highest.hops[end]?).ok()?;
        Some(*self.platforms.get(receiver.platform).state())
    }
}
