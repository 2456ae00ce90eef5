//! Where each satellite's beams point, and which of them each hop joins.

use crate::link::arrival::Source;
use crate::link::beams::{Panel, Spot};
use crate::link::handover::{Candidate, Handover, Policy};
use crate::model::Aiming;
use crate::orbit::BodyFrame;
use crate::world::components::{
    Antenna, Cell, Cells, Choice, Declared, InBeam, Layout, Link, Location, Motion, Now,
    PlatformId, Platforms, Receiver, Sky, Transmitter, WantedPath,
};
use crate::world::names::Names;
use crate::world::systems::visibility::usable;
use bevy_ecs::prelude::*;
use std::collections::{BTreeMap, HashMap};

const STAY: &str = "satellites, sites, cells and declared links stay for the whole run";

/// Each cell on the Earth takes the satellite that its links would take in its middle.
pub fn serve_cells(
    platforms: Platforms,
    (skies, declared): (Query<&Sky>, Query<&Declared>),
    fields: Query<&Cells>,
    mut cells: Query<&mut Cell>,
) {
    let mut candidates = Vec::new();
    for Cells { all, chooser, mask } in &fields {
        let chooser = declared.get(*chooser).expect(STAY);
        let own = chooser.service.handover;
        let handover = Handover {
            policy: if own.policy == Policy::All {
                Policy::Highest
            } else {
                own.policy
            },
            ..own
        };
        for entity in all {
            let mut cell = cells.get_mut(*entity).expect(STAY);
            candidates.clear();
            usable((&platforms, &skies), chooser, (&cell.site, mask), |seen| {
                let score = match handover.policy {
                    Policy::Nearest => -seen.range_km,
                    _ => seen.sin_elevation.min(1.0).asin().to_degrees(),
                };
                candidates.push(Candidate {
                    id: seen.satellite,
                    score,
                    held: cell.satellite == Some(seen.satellite),
                });
            });
            handover.choose(&mut candidates);
            cell.satellite = candidates.first().map(|one| one.id);
        }
    }
}

/// A link in cells on the Earth can use only the satellite of its station's nearest cell.
pub fn keep_to_cells(
    (fields, cells, sites): (Query<&Cells>, Query<&Cell>, Query<&Location>),
    mut choices: Query<(&Declared, &mut Choice)>,
    mut nearest: Local<HashMap<[Entity; 2], Entity>>,
) {
    for (declared, mut choice) in &mut choices {
        let Ok(field) = fields.get(declared.sky) else {
            continue;
        };
        let mut satellite_at = |station: Entity| {
            let Location { site, ground } = sites.get(station).expect(STAY);
            let distance =
                |cell: &Entity| (cells.get(*cell).expect(STAY).site.up - site.up).norm_squared();
            let find = || {
                field
                    .all
                    .iter()
                    .map(|cell| (*cell, distance(cell)))
                    .min_by(|a, b| a.1.total_cmp(&b.1))
                    .expect("a layout has a beam")
                    .0
            };
            let cell = if ground.route.moves() {
                find()
            } else {
                *nearest.entry([declared.sky, station]).or_insert_with(find)
            };
            cells.get(cell).expect(STAY).satellite
        };
        for (stations, _) in declared
            .stations
            .iter()
            .zip(declared.service.beams)
            .filter(|(_, set)| set.is_some())
        {
            let serving: Vec<_> = stations
                .iter()
                .map(|station| satellite_at(*station))
                .collect();
            choice
                .candidates
                .retain(|one| serving.contains(&Some(one.id.satellite)));
        }
    }
}

/// Each satellite that is awake holds its beams still in its own axes, or on the cells that it serves.
pub fn point(
    now: Res<Now>,
    skies: Query<(&Sky, &Layout, Option<&Cells>)>,
    cells: Query<&Cell>,
    mut satellites: Query<(&Motion, &mut Antenna)>,
) {
    for (sky, Layout(layout), field) in &skies {
        let mut served = BTreeMap::<u32, Vec<(u16, &Cell)>>::new();
        for (number, cell) in (0..).zip(
            cells
                .iter_many(field.map_or(&[][..], |field| &field.all))
                .flatten(),
        ) {
            if let Some(satellite) = cell.satellite {
                served.entry(satellite).or_default().push((number, cell));
            }
        }
        for entity in &sky.due {
            let (motion, mut antenna) = satellites.get_mut(*entity).expect(STAY);
            let Some(state) = motion.state() else {
                continue;
            };
            let frame = BodyFrame::of(state, now.earth);
            let on_cell = |&(number, cell): &(u16, &Cell)| Spot {
                number,
                colour: cell.colour,
                axis: frame.to_body(&(cell.site.state.position - state.position).normalize()),
            };
            let spots = match &layout.aiming {
                Aiming::Alike(spots) => spots.clone(),
                Aiming::Each(all) => all[(motion.number - sky.first) as usize].clone(),
                Aiming::Cells(_) => served
                    .get(&motion.number)
                    .into_iter()
                    .flatten()
                    .map(on_cell)
                    .collect(),
            };
            antenna.0 = Panel { frame, spots };
        }
    }
}

/// Each hop in beams joins its satellite's strongest, and takes that one's frequency and polarisation.
pub fn join(
    (names, platforms): (Res<Names>, Platforms),
    (antennas, links): (Query<&Antenna>, Query<&Link>),
    mut hops: Query<(
        &mut InBeam,
        &mut WantedPath,
        &mut Transmitter,
        &mut Receiver,
    )>,
) {
    for (mut in_beam, mut path, mut from, mut to) in &mut hops {
        let (site, satellite) = match (from.platform, to.platform) {
            (PlatformId::Site(site), PlatformId::Satellite(satellite))
            | (PlatformId::Satellite(satellite), PlatformId::Site(site)) => (site, satellite),
            _ => unreachable!("a hop joins a station and a satellite"),
        };
        let (set, Antenna(panel)) = (
            &names.case.beam_sets[usize::from(in_beam.set)],
            antennas.get(satellite).expect(STAY),
        );
        let way = platforms.site(site).0.state.position
            - platforms
                .get(PlatformId::Satellite(satellite))
                .state()
                .position;
        let before = in_beam.spot;
        let held = before
            .map(|spot| (spot.number, names.case.layout(set).hysteresis))
            .filter(|(_, favour)| *favour > 1.0);
        let spot = panel
            .strongest((set.pattern(), set.cos_dominant), &way.normalize(), held)
            .expect("a satellite in use has a beam");
        (in_beam.spot, in_beam.aim) = (Some(spot), panel.aim(&spot));
        if in_beam.colour.replace(spot.colour) != Some(spot.colour) {
            path.leg = in_beam.colours[usize::from(spot.colour)].clone();
            (from.radio, to.radio) = (path.leg.transmitter.clone(), path.leg.receiver.clone());
        }
        match in_beam.id().filter(|_| !path.leg.is_up()) {
            Some(id) => from.source = Source::Beam(id),
            None if before.is_none() => {
                from.source = Source::Link {
                    service: links.get(path.link).expect("a hop has its link").number,
                    satellite: in_beam.satellite,
                }
            }
            None => {}
        }
    }
}
