//! The stations of geostationary downlinks meter the flux from all other orbits, across their band.

use super::on_air::OnAir;
use crate::link::arrival::Source;
use crate::link::epfd::{Meter, Stepping, Term};
use crate::link::path::End;
use crate::link::platform::Platform;
use crate::link::sender::Sender;
use crate::model::EpfdKind;
use crate::world::components::{Computed, Epfd, EpfdMeter, Receiver, Tuning, WantedPath};
use bevy_ecs::prelude::*;

/// For each [`EpfdKind`], the systems whose flux is also taken one by one: all, if there are several.
#[derive(Resource)]
pub struct Systems(pub [Vec<usize>; 3]);

impl Systems {
    /// The EPFD of some senders. With a stepping it is recorded in steps too.
    pub fn measure<'a>(
        &self,
        kind: EpfdKind,
        meter: &Meter,
        senders: impl Iterator<Item = &'a Sender<'a>>,
        stepping: Option<Stepping>,
    ) -> Epfd {
        let terms = meter.terms(senders.filter(|sender| counts(kind, sender)), stepping);
        let of = |system: Option<usize>| {
            terms.iter().filter(move |term: &&Term| {
                system.is_none_or(|system| term.sender.system == Some(system as u32))
            })
        };
        let systems = self.0[kind as usize].iter().copied();
        let in_steps = |steps: u32| {
            let all = [None].into_iter().chain(systems.clone().map(Some));
            let stretches = all.flat_map(|system| {
                meter
                    .stretches(of(system), steps)
                    .into_iter()
                    .map(move |stretch| (system, stretch))
            });
            stretches
                .filter(|(system, stretch)| system.is_none() || stretch.w_m2 > 0.0)
                .collect()
        };
        Epfd {
            w_m2: meter.sum(of(None)),
            by_system: systems
                .clone()
                .map(|system| (system, meter.sum(of(Some(system)))))
                .filter(|(_, w_m2)| *w_m2 > 0.0)
                .collect(),
            stretches: stepping.map_or_else(Vec::new, |stepping| in_steps(stepping.steps)),
            step: stepping
                .map(|stepping| stepping.tick / f64::from(stepping.steps))
                .unwrap_or_default(),
        }
    }
}

/// Whether a sender counts toward a kind of EPFD.
pub fn counts(kind: EpfdKind, sender: &Sender) -> bool {
    sender.system.is_some()
        && matches!(sender.emitter.end.platform, Platform::Ground { .. }) == (kind == EpfdKind::Up)
}

type Metered<'a> = (
    &'a WantedPath,
    &'a Receiver,
    &'a EpfdMeter,
    &'a Computed<Tuning>,
    &'a mut Computed<Epfd>,
);

pub fn meter(systems: Res<Systems>, air: OnAir, mut meters: Query<Metered>) {
    if meters.is_empty() {
        return;
    }
    let case = &air.names.case;
    air.with(|senders| {
        for (path, receiver, EpfdMeter(station), tuning, mut flux) in &mut meters {
            let meter = Meter {
                end: End {
                    platform: air.targets.platforms.get(receiver.platform),
                    radio: &station.radio,
                },
                aim: tuning.aim,
                focus: None,
                band: station.band,
                moment: tuning.moment,
                earth: air.targets.now.earth,
            };
            let own = tuning.ignored.service.filter(|_| path.has_alternatives);
            let is_heard = |sender: &&Sender| match sender.emitter.source {
                Source::Jammer(_) => true,
                source => {
                    case.interference.between_links && (own.is_none() || source.service() != own)
                }
            };
            let stepping = case.has_fine_steps().then(|| {
                case.resolution(EpfdKind::Down, &station.radio.beam, station.band)
                    .stepping
            });
            flux.set(systems.measure(
                EpfdKind::Down,
                &meter,
                senders.iter().filter(is_heard),
                stepping,
            ));
        }
    });
}
