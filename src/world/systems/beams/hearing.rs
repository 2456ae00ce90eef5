//! Receivers hear the beams that are lit, and the users whose turn it is to send.

use crate::link::aggregate::gather;
use crate::link::arrival::BeamId;
use crate::link::beams::{BeamSet, Hearing, Lighting, Listener, LitPanel, PanelLanes, Window};
use crate::link::coupling::Emitter;
use crate::link::emitter_index::horizon_km;
use crate::link::hop::{DOWN, UP};
use crate::link::platform::Platform;
use crate::model::Spacecraft;
use crate::world::components::{
    Antenna, Beam, BeamsInUse, Downlink, InBeam, Motion, Now, Platforms, Sky, Uplink, WantedPath,
};
use crate::world::names::Names;
use crate::world::systems::interference::{Listening, Radiating, emitter, tuned};
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use std::borrow::Cow;

/// A station knows at least so many beams one by one: the first ring of its own colour, and two more.
const NAMED: usize = 8;

/// How far a station 50 km up sees.
const HIGHEST_STATION_HORIZON_KM: f64 = 1000.0;

/// All the satellites' beams.
#[derive(SystemParam)]
pub struct LitBeams<'w, 's> {
    names: Res<'w, Names>,
    in_use: Res<'w, BeamsInUse>,
    skies: Query<'w, 's, &'static Sky>,
    satellites: Query<'w, 's, (&'static Motion, &'static Antenna)>,
    beams: Query<'w, 's, &'static Beam>,
}

/// One set of a downlink's beams at this tick.
pub struct LitSet<'a> {
    pub set: &'a BeamSet,
    /// Those of the satellites that light any.
    pub panels: Vec<LitPanel<'a>>,
}

impl LitBeams<'_, '_> {
    /// A satellite's beams of one set that have users.
    pub fn with_users(&self, set: u16, satellite: u32) -> impl Iterator<Item = &Beam> {
        let id = |number| BeamId {
            set,
            satellite,
            number,
        };
        self.beams
            .iter_many(
                self.in_use
                    .0
                    .range(id(0)..=id(u16::MAX))
                    .map(|(_, entity)| entity),
            )
            .flatten()
    }

    /// Those that it lights, unless it sleeps or lights none.
    pub fn panel(&self, set: &BeamSet, satellite: u32) -> Option<LitPanel<'_>> {
        let sky = self.skies.get(self.names.skies[set.constellation]).ok()?;
        let (motion, Antenna(panel)) = self.satellites.get(sky.satellite(satellite)).ok()?;
        let state = *motion.state()?;
        let (spots, windows) = match set.lighting {
            Lighting::All => (Cow::Borrowed(&*panel.spots), Vec::new()),
            Lighting::Demand(_) => {
                let (spots, windows): (Vec<_>, _) = self
                    .with_users(set.number, satellite)
                    .map(|beam| (beam.spot, beam.window))
                    .unzip();
                (Cow::Owned(spots), windows)
            }
        };
        (!spots.is_empty()).then_some(LitPanel {
            satellite,
            state,
            frame: panel.frame,
            spots,
            windows,
        })
    }

    /// The uplinks whose turn it is in their beams, at a moment of the frame.
    pub fn senders_at(&self, moment: f64) -> impl Iterator<Item = Entity> {
        let is_up = |id: &BeamId| self.names.case.beam_sets[usize::from(id.set)].end == UP;
        self.in_use
            .0
            .iter()
            .filter(move |(id, _)| is_up(id))
            .filter_map(move |(_, entity)| {
                let beam = self.beams.get(*entity).ok()?;
                let since = beam.window.since_start(moment);
                Some(
                    beam.users
                        .get(beam.users.partition_point(|user| user.until <= since))?
                        .hop,
                )
            })
    }

    /// Each set and satellite that has users, in order.
    pub fn serving(&self) -> Vec<(&BeamSet, u32)> {
        let mut all: Vec<_> = self
            .in_use
            .0
            .keys()
            .map(|id| (id.set, id.satellite))
            .collect();
        all.dedup();
        all.into_iter()
            .map(|(set, satellite)| (&*self.names.case.beam_sets[usize::from(set)], satellite))
            .collect()
    }

    /// The sets of the downlinks, with the satellites that `count`. One without any is left out.
    pub fn sets(&self, counts: impl Fn(&Spacecraft) -> bool) -> Vec<LitSet<'_>> {
        let case = &self.names.case;
        let lit = |set| {
            let set: &BeamSet = set;
            let numbers = case.constellations[set.constellation].satellites.clone();
            let panels: Vec<_> = numbers
                .filter_map(|number| {
                    self.panel(set, number as u32)
                        .filter(|_| counts(&case.satellites[number]))
                })
                .collect();
            (!panels.is_empty()).then_some(LitSet { set, panels })
        };
        case.beam_sets
            .iter()
            .map(|set| &**set)
            .filter(|set| set.end == DOWN)
            .filter_map(lit)
            .collect()
    }
}

/// Every station on a downlink hears the lit beams in its band, but for its own.
pub fn hear_beams(
    (now, platforms, beams): (Res<Now>, Platforms, LitBeams),
    mut receivers: Query<(Listening, &WantedPath, Option<&InBeam>), With<Downlink>>,
    mut hearing: Local<Hearing>,
) {
    let (sets, named) = (
        beams.sets(|_| true),
        NAMED.max(beams.names.case.interference.signals as usize),
    );
    let lanes: Vec<_> = sets.iter().map(|lit| PanelLanes::of(&lit.panels)).collect();
    for ((receiver, tuning, mut interferers), path, in_beam) in &mut receivers {
        let (selectivity, receiver) = (
            &receiver.selectivity,
            &tuned(&platforms, receiver, tuning, &now),
        );
        let listener = Listener {
            receiver,
            station: path.leg.station,
            wanted: in_beam.and_then(InBeam::id),
            moment: tuning.moment,
            horizon: path.leg.horizon().sin(),
            named,
        };
        for lit in sets
            .iter()
            .filter(|lit| lit.set.colours[0].radio.unwanted.is_some())
        {
            gather(
                interferers.amend(),
                lit.set.leaks(&lit.panels, receiver, tuning.moment),
                selectivity,
            );
        }
        for (lit, lanes) in sets.iter().zip(&lanes).filter(|(lit, _)| {
            lit.set
                .reaches(receiver.band(lit.set.signal.spectrum.half_width()))
        }) {
            hearing.hear(
                lit.set,
                &listener,
                (&lit.panels, lanes),
                interferers.amend(),
            );
        }
    }
}

/// The users of an uplink's beam, each with the end of its turn.
struct Turns<'a> {
    id: BeamId,
    colour: usize,
    window: Window,
    senders: Vec<(f64, Emitter<'a>)>,
}

impl<'a> Turns<'a> {
    fn sender_at(&self, moment: f64) -> Option<&Emitter<'a>> {
        let since = self.window.since_start(moment);
        Some(
            &self
                .senders
                .get(self.senders.partition_point(|(until, _)| *until <= since))?
                .1,
        )
    }
}

/// Every satellite on an uplink hears one user of each other beam in its band: that whose turn it is.
pub fn hear_users(
    (now, platforms, beams): (Res<Now>, Platforms, LitBeams),
    senders: Query<Radiating>,
    mut receivers: Query<(Listening, Option<&InBeam>), With<Uplink>>,
) {
    let of_satellite = |(set, satellite): (_, u32)| {
        let set: &BeamSet = set;
        let turns = |beam: &Beam| Turns {
            id: BeamId {
                set: set.number,
                satellite,
                number: beam.spot.number,
            },
            colour: beam.spot.colour.into(),
            window: beam.window,
            senders: beam
                .users
                .iter()
                .filter_map(|user| {
                    Some((
                        user.until,
                        emitter(&platforms, senders.get(user.hop).ok()?)?,
                    ))
                })
                .collect(),
        };
        Some((
            set,
            beams.panel(set, satellite)?.state,
            beams
                .with_users(set.number, satellite)
                .map(turns)
                .collect::<Vec<_>>(),
        ))
    };
    let all: Vec<_> = beams
        .serving()
        .into_iter()
        .filter(|(set, _)| set.end == UP)
        .filter_map(of_satellite)
        .collect();
    let leaks = all
        .iter()
        .flat_map(|(.., beams)| beams)
        .flat_map(|beam| &beam.senders)
        .any(|(_, sender)| sender.leaks());
    for ((receiver, tuning, mut interferers), in_beam) in &mut receivers {
        let (tuned, own) = (
            &tuned(&platforms, receiver, tuning, &now),
            in_beam.and_then(InBeam::id),
        );
        // A satellite's users are within its horizon, and are heard only within the receiver's.
        let (here, horizon) = (
            tuned.end.platform.state().position,
            horizon_km(&tuned.end.platform),
        );
        let near = all.iter().filter(|(_, state, _)| {
            (state.position - here).norm()
                <= horizon + horizon_km(&Platform::Orbit(state)) + 2.0 * HIGHEST_STATION_HORIZON_KM
        });
        let in_band = near.flat_map(|(set, _, beams)| {
            let (low, high) = tuned.band(set.signal.spectrum.half_width());
            beams.iter().filter(move |beam| {
                Some(beam.id) != own
                    && (leaks || (low..=high).contains(&set.colours[beam.colour].frequency))
            })
        });
        let ignored = tuning.ignored;
        let sending = in_band
            .filter_map(|beam| beam.sender_at(tuning.moment))
            .filter(|sender| {
                Some(sender.source) != ignored.wanted && sender.source.service() != ignored.service
            });
        let arrivals = sending
            .flat_map(|sender| tuned.hears_all(sender))
            .filter(|arrival| receiver.selectivity.admitted(arrival).watts() > 0.0);
        gather(interferers.amend(), arrivals, &receiver.selectivity);
    }
}
