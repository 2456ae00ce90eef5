//! Who has a beam's time.
//!
//! The turns decide who meets whom, and so the rates; the rates decide the turns. So the turns are
//! first planned as if every user took all that it can get. Where there is a demand, they are planned
//! again by the rates of that full load. At last the time is given out by the rates that result.

use crate::link::arrival::BeamId;
use crate::link::beams::{BeamSet, Claim, Lighting, Spot, Window, share_out};
use crate::link::hop::{DOWN, UP};
use crate::model::{Assessment, Role};
use crate::random::StreamKey;
use crate::world::components::{
    Beam, BeamsInUse, Candidate, Computed, InBeam, Link, Now, TimeShare, User, WantedPath,
};
use crate::world::names::Names;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;

const IN_USE: &str = "a beam in use and its users have their entities";

/// Lists each beam's users, in an order that is drawn anew at each tick. A beam lasts while it has any.
pub fn gather(
    mut commands: Commands,
    (now, mut in_use): (Res<Now>, ResMut<BeamsInUse>),
    hops: Query<(Entity, &InBeam, &WantedPath)>,
    links: Query<(&Link, Option<&Candidate>)>,
    mut beams: Query<&mut Beam>,
    mut all: Local<Vec<(BeamId, u64, Spot, User)>>,
) {
    all.clear();
    all.extend(hops.iter().filter_map(|(hop, in_beam, path)| {
        let (link, mark) = links.get(path.link).ok()?;
        let user =
            (link.service.role == Role::User && Candidate::radiates(mark)).then_some(User {
                link: path.link,
                hop,
                until: 0.0,
            })?;
        Some((
            in_beam.id()?,
            path.key.numbered(now.tick).bits(),
            in_beam.spot?,
            user,
        ))
    }));
    all.sort_unstable_by_key(|(id, turn, ..)| (*id, *turn));
    let mut before = std::mem::take(&mut in_use.0);
    let entity = |users: &[(BeamId, u64, Spot, User)]| {
        let ((id, _, spot, _), users) = (users[0], users.iter().map(|one| one.3));
        let Some(entity) = before.remove(&id) else {
            return (
                id,
                commands
                    .spawn(Beam {
                        spot,
                        users: users.collect(),
                        window: Window::default(),
                    })
                    .id(),
            );
        };
        let mut beam = beams.get_mut(entity).expect(IN_USE);
        beam.spot = spot;
        beam.users.clear();
        beam.users.extend(users);
        (id, entity)
    };
    in_use.0 = all.chunk_by(|a, b| a.0 == b.0).map(entity).collect();
    before
        .into_values()
        .for_each(|ended| commands.entity(ended).despawn());
}

/// All the beams with users.
#[derive(SystemParam)]
pub struct Timetable<'w, 's> {
    now: Res<'w, Now>,
    names: Res<'w, Names>,
    in_use: Res<'w, BeamsInUse>,
    beams: Query<'w, 's, &'static mut Beam>,
}

impl Timetable<'_, '_> {
    /// Shares out the time of one hop's beams, and tells `take` each user's beam and its turn in the frame.
    fn share(
        &mut self,
        end: usize,
        claim: impl Fn(&BeamSet, &User) -> Claim,
        mut take: impl FnMut(&Beam, &User, Window),
    ) {
        let case = &self.names.case;
        let all: Vec<_> = self
            .in_use
            .0
            .iter()
            .filter(|(id, _)| case.beam_sets[usize::from(id.set)].end == end)
            .collect();
        let (mut claims, mut of_beams) = (Vec::new(), Vec::new());
        for panel in all.chunk_by(|a, b| (a.0.set, a.0.satellite) == (b.0.set, b.0.satellite)) {
            let (set, satellite) = (
                &*case.beam_sets[usize::from(panel[0].0.set)],
                &self.names.satellites[panel[0].0.satellite as usize],
            );
            claims.clear();
            of_beams.clear();
            for (_, entity) in panel {
                let first = claims.len();
                claims.extend(
                    self.beams
                        .get(**entity)
                        .expect(IN_USE)
                        .users
                        .iter()
                        .map(|user| claim(set, user)),
                );
                of_beams.push(match set.lighting {
                    Lighting::All => Claim {
                        need: 1.0,
                        weight: 1.0,
                    },
                    Lighting::Demand(_) => Claim::together(&claims[first..]),
                });
            }
            let at_once = if let Lighting::Demand(Some(most)) = set.lighting {
                f64::from(most)
            } else {
                2.0 * panel.len() as f64
            };
            let key = StreamKey::from_seed(case.seed)
                .named("frame")
                .named(satellite)
                .numbered(self.now.tick);
            let (mut next, mut rest) = (key.unit(), &claims[..]);
            for ((id, entity), length) in panel.iter().zip(share_out(at_once, &of_beams)) {
                let mut beam = self.beams.get_mut(**entity).expect(IN_USE);
                // Hopping beams follow on each other round the frame, so that no more than `max_lit` ever overlap.
                let start = if set.lighting == Lighting::All {
                    key.numbered(id.number.into()).unit()
                } else {
                    next
                };
                (beam.window, next) = (Window { start, length }, (start + length).fract());
                let (own, mut taken) = (
                    rest.split_off(..beam.users.len())
                        .expect("each user has its claim"),
                    0.0,
                );
                for (position, time) in share_out(length, own).enumerate() {
                    beam.users[position].until = taken + time;
                    take(
                        &beam,
                        &beam.users[position],
                        Window {
                            start: start + taken,
                            length: time,
                        },
                    );
                    taken += time;
                }
            }
        }
    }

    fn plan(&mut self, hops: &mut Query<&mut InBeam>, claim: impl Fn(&BeamSet, &User) -> Claim) {
        for end in [UP, DOWN] {
            self.share(end, &claim, |_, user, turn| {
                hops.get_mut(user.hop).expect(IN_USE).moment = Some(turn.start + turn.length / 2.0)
            });
        }
    }
}

/// Plans equal turns, which fill the beams.
pub fn plan_evenly(mut timetable: Timetable, mut hops: Query<&mut InBeam>) {
    hops.iter_mut()
        .for_each(|mut in_beam| in_beam.moment = None);
    timetable.plan(&mut hops, |_, _| Claim {
        need: 1.0,
        weight: 1.0,
    });
}

/// Plans the turns that the demand needs. A user that is out keeps trying, at its least rate.
pub fn plan_by_demand(
    mut timetable: Timetable,
    mut hops: Query<&mut InBeam>,
    links: Query<(&Link, &Computed<Assessment>)>,
) {
    timetable.plan(&mut hops, |set, user| {
        let (link, assessment) = links.get(user.link).expect(IN_USE);
        let rate = assessment
            .now
            .throughput_bit_s(&link.service)
            .max(link.service.least_rate_bit_s());
        Claim::of(rate, link.demand_bit_s, set.sharing)
    });
}

/// Gives each user its time. A link with beams on both hops needs no more of the downlink's than its uplink has.
pub fn give_out(
    mut timetable: Timetable,
    mut links: Query<(&Link, &Computed<Assessment>, &mut TimeShare)>,
    mut given: Local<Vec<(Entity, TimeShare)>>,
) {
    links
        .iter_mut()
        .for_each(|(_, _, mut share)| *share = TimeShare::default());
    for end in [UP, DOWN] {
        let claim = |set: &BeamSet, user: &User| {
            let (link, assessment, so_far) = links.get(user.link).expect(IN_USE);
            let claim = Claim::of(
                assessment.now.throughput_bit_s(&link.service),
                link.demand_bit_s,
                set.sharing,
            );
            Claim {
                need: claim.need.min(so_far.given),
                ..claim
            }
        };
        timetable.share(end, claim, |beam, user, turn| {
            given.push((
                user.link,
                TimeShare {
                    given: turn.length,
                    equal: 1.0 / beam.users.len() as f64,
                },
            ))
        });
        for (link, new) in given.drain(..) {
            let mut share = links.get_mut(link).expect(IN_USE).2;
            *share = TimeShare {
                equal: new.equal.min(share.equal),
                ..new
            };
        }
    }
}
