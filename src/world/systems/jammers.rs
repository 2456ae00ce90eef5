//! Jammers and emitters keep their schedules and take aim.

use super::targets::Targets;
use crate::model::Base;
use crate::world::components::{Computed, Emission, Jammer, Silence, Transmitter};
use crate::world::names::Names;
use bevy_ecs::prelude::*;

pub fn aim(
    (names, silence): (Res<Names>, Res<Silence>),
    targets: Targets,
    mut jammers: Query<(&Jammer, &Transmitter, &mut Computed<Option<Emission>>)>,
) {
    let radiated = |Jammer { model, target, .. }: &Jammer, transmitter: &Transmitter| {
        let platform = targets
            .platforms
            .find(transmitter.platform)
            .filter(|_| model.is_on(targets.now.elapsed))?;
        let (radio, focus) = (&transmitter.radio, targets.focus(*target, &platform)?);
        let aim = radio.aim_at(&platform, focus.map(|focus| focus.position));
        if let (Base::Orbit(satellite), Some(_)) = (model.base, model.emitter) {
            let is_aimed = radio.beam.beamwidth().degrees() < 180.0;
            let constellation = || names.case.satellites[satellite].constellation;
            if silence.satellites.contains(&(satellite as u32))
                || is_aimed
                    && !silence.zones.is_empty()
                    && silence.forbids(
                        constellation(),
                        (&platform.state().position, &aim.axis),
                        targets.now.earth,
                    )
            {
                return None;
            }
        }
        Some(Emission {
            aim,
            power: model.power * radio.feeder_loss.transmittance(),
            frequency: model.frequency,
        })
    };
    for (jammer, transmitter, mut emission) in &mut jammers {
        emission.set(radiated(jammer, transmitter));
    }
}
