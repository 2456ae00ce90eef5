//! Operators spare a victim: no beam toward its site, and silence near its line of sight.

use crate::link::beams::Spot;
use crate::link::hop::DOWN;
use crate::model::Aiming;
use crate::orbit::{BodyFrame, State};
use crate::world::components::{
    Antenna, Cell, Cells, Choice, Declared, Motion, Now, Platforms, Pointing, Silence, Sky, Victim,
};
use crate::world::names::Names;
use bevy_ecs::prelude::*;

const STAY: &str = "satellites, skies and cells stay for the whole run";

/// Finds the zones, and the satellites that fall silent: near a line of sight, or with all their beams in a zone.
/// No link and no cell sees those any more.
pub fn impose(
    (now, names, mut silence): (Res<Now>, Res<Names>, ResMut<Silence>),
    (platforms, motions): (Platforms, Query<&Motion>),
    victims: Query<(&Victim, &Pointing)>,
    mut skies: Query<&mut Sky>,
) {
    *silence = Silence::default();
    let mut cones = Vec::new();
    for (victim, pointing) in &victims {
        let Some(mitigation) = &victim.model.mitigation else {
            continue;
        };
        let here = platforms.get(victim.platform).state().position;
        for &constellation in &mitigation.constellations {
            silence.zones.extend(
                mitigation
                    .radius
                    .map(|radius| (constellation, here, radius)),
            );
            cones.extend(
                mitigation
                    .boresight
                    .zip(pointing.0)
                    .map(|(angle, (aim, _))| (constellation, here, aim.axis, angle.cos())),
            );
        }
    }
    for (constellation, entity) in names.skies.iter().enumerate() {
        let Sky {
            due, index, first, ..
        } = skies.get_mut(*entity).expect(STAY).into_inner();
        let awake = || {
            motions
                .iter_many(due.iter())
                .flatten()
                .filter_map(|motion| Some((motion.number, motion.state()?)))
        };
        let is_in_cone = |state: &State| {
            cones.iter().any(|(own, here, axis, cosine)| {
                *own == constellation && (state.position - here).normalize().dot(axis) > *cosine
            })
        };
        let has_no_beam = |number: u32, state: &State| {
            let spots = match names.case.constellations[constellation]
                .beams
                .as_deref()
                .map(|layout| &layout.aiming)
            {
                Some(Aiming::Alike(spots)) => spots,
                Some(Aiming::Each(all)) => &all[(number - *first) as usize],
                _ => return false,
            };
            let frame = BodyFrame::of(state, now.earth);
            spots.iter().all(|spot| {
                silence.forbids(
                    constellation,
                    (&state.position, &frame.to_earth(&spot.axis)),
                    now.earth,
                )
            })
        };
        let silent: Vec<_> = awake()
            .filter(|(number, state)| is_in_cone(state) || has_no_beam(*number, state))
            .map(|(number, _)| number)
            .collect();
        if !silent.is_empty() {
            index.fill(
                awake()
                    .filter(|(number, _)| !silent.contains(number))
                    .map(|(number, state)| (number, state.position)),
            );
            silence.satellites.extend(silent);
        }
    }
}

/// A station in a zone gets no steered downlink.
pub fn spare_stations(
    silence: Res<Silence>,
    platforms: Platforms,
    mut choices: Query<(&Declared, &mut Choice)>,
) {
    for (declared, choice) in &mut choices {
        let (
            service,
            Choice {
                candidates, seeing, ..
            },
        ) = (&declared.service, choice.into_inner());
        if service.beams[DOWN].is_none() && !service.ends[DOWN].is_empty() {
            let is_covered = |position: usize| {
                silence.covers(
                    service.constellation,
                    &platforms
                        .site(declared.stations[DOWN][position])
                        .0
                        .state
                        .position,
                )
            };
            candidates.retain(|one| !one.id.seen_by(DOWN, seeing).any(is_covered));
        }
    }
}

/// A cell in a zone gets no satellite.
pub fn spare_cells(
    (names, silence): (Res<Names>, Res<Silence>),
    fields: Query<&Cells>,
    mut cells: Query<&mut Cell>,
) {
    for (constellation, field) in names
        .skies
        .iter()
        .enumerate()
        .filter_map(|(position, sky)| Some((position, fields.get(*sky).ok()?)))
    {
        for entity in &field.all {
            let mut cell = cells.get_mut(*entity).expect(STAY);
            if silence.covers(constellation, &cell.site.state.position) {
                cell.satellite = None;
            }
        }
    }
}

/// A silent satellite lights no beam, and no satellite one in a zone.
pub fn darken(
    (now, names, silence): (Res<Now>, Res<Names>, Res<Silence>),
    mut satellites: Query<(&Motion, &mut Antenna)>,
) {
    for (motion, mut antenna) in &mut satellites {
        let Some(state) = motion.state() else {
            continue;
        };
        let (constellation, frame) = (
            names.case.satellites[motion.number as usize].constellation,
            antenna.0.frame,
        );
        let has_cells = names.case.constellations[constellation]
            .beams
            .as_ref()
            .is_some_and(|layout| matches!(layout.aiming, Aiming::Cells(_)));
        let is_dark = |spot: &Spot| {
            silence.satellites.contains(&motion.number)
                || !has_cells
                    && silence.forbids(
                        constellation,
                        (&state.position, &frame.to_earth(&spot.axis)),
                        now.earth,
                    )
        };
        if antenna.0.spots.iter().any(is_dark) {
            antenna.0.spots = antenna
                .0
                .spots
                .iter()
                .filter(|spot| !is_dark(spot))
                .copied()
                .collect();
        }
    }
}
