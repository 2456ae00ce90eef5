//! Jammers keep their schedules and take aim.

use crate::link::hop::Geometry;
use crate::orbit::Vector;
use crate::units::Angle;
use crate::world::components::{
    Candidate, Choice, Computed, Emission, Jammer, Link, Now, Platforms, Receiver, Target,
    Transmitter,
};
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;

/// All that a jammer can aim at.
#[derive(SystemParam)]
pub struct Targets<'w, 's> {
    platforms: Platforms<'w, 's>,
    choices: Query<'w, 's, &'static Choice>,
    links: Query<'w, 's, (&'static Link, Option<&'static Candidate>)>,
    hops: Query<'w, 's, (&'static Receiver, &'static Computed<Geometry>)>,
}

impl Targets<'_, '_> {
    /// Where a target is; `None` if it has gone. Of a link's satellites, it is the highest.
    fn position_of(&self, target: Target) -> Option<Vector> {
        let (declared, end) = match target {
            Target::Nothing => return Some(Vector::zeros()),
            Target::Site(site) => return Some(self.platforms.site(site).0.state.position),
            Target::Hop { declared, end } => (declared, end),
        };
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
        Some(self.platforms.get(receiver.platform).state().position)
    }
}

pub fn aim(
    now: Res<Now>,
    targets: Targets,
    mut jammers: Query<(&Jammer, &Transmitter, &mut Computed<Option<Emission>>)>,
) {
    for (Jammer { model, target, .. }, transmitter, mut emission) in &mut jammers {
        let target = model
            .is_on(now.elapsed)
            .then(|| targets.position_of(*target))
            .flatten();
        emission.set(
            target
                .zip(targets.platforms.find(transmitter.platform))
                .map(|(target, platform)| {
                    let here = platform.state().position;
                    let toward = (target - here)
                        .try_normalize(0.0)
                        .unwrap_or(here.normalize());
                    Emission {
                        aim: transmitter.radio.aim(&platform, &toward),
                        power: model.power * transmitter.radio.feeder_loss.transmittance(),
                        frequency: model.frequency,
                    }
                }),
        );
    }
}
