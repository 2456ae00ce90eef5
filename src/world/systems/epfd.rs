//! The stations of geostationary downlinks meter the flux from all other orbits, across their band.

use super::interference::{Radiating, emitters};
use crate::link::coupling::TunedReceiver;
use crate::link::emitter_index::{EmitterIndex, Ignored};
use crate::link::flux::Carriers;
use crate::link::path::End;
use crate::regulation::epfd;
use crate::world::components::{
    Computed, Downlink, Epfd, EpfdMeter, Now, Platforms, Receiver, Tuning, WantedPath,
};
use bevy_ecs::prelude::*;
use std::collections::BTreeMap;

/// The constellation of each declared link, if the flux comes from several.
#[derive(Resource)]
pub struct Systems(pub Option<Vec<usize>>);

type Meter<'a> = (
    &'a WantedPath,
    &'a Receiver,
    &'a EpfdMeter,
    &'a Computed<Tuning>,
    &'a mut Computed<Epfd>,
);
type NonGeostationary = (With<Downlink>, Without<EpfdMeter>);

pub fn meter(
    (now, systems): (Res<Now>, Res<Systems>),
    platforms: Platforms,
    senders: Query<Radiating, NonGeostationary>,
    mut meters: Query<Meter>,
    mut carriers: Local<Carriers>,
) {
    if meters.is_empty() {
        return;
    }
    let senders = EmitterIndex::new(emitters(&platforms, &senders));
    for (path, receiver, EpfdMeter(station), tuning, mut flux) in &mut meters {
        let end = End {
            platform: platforms.get(receiver.platform),
            radio: &station.radio,
        };
        let tuned = TunedReceiver::new(
            end,
            &tuning.aim,
            tuning.frequency,
            &receiver.selectivity,
            now.earth,
        );
        let band = station.edges;
        let service = tuning.ignored.service.filter(|_| path.has_alternatives);
        carriers.clear();
        let mut by_system = BTreeMap::<usize, Carriers>::new();
        for emitter in senders.in_band(
            band,
            &tuned,
            Ignored {
                service,
                ..Ignored::default()
            },
        ) {
            if let Some(flux_w_m2) = tuned.equivalent_flux_w_m2(emitter) {
                let system = systems
                    .0
                    .as_ref()
                    .zip(emitter.source.service())
                    .map(|(systems, service)| systems[service as usize]);
                for sum in system
                    .map(|system| by_system.entry(system).or_default())
                    .into_iter()
                    .chain([&mut *carriers])
                {
                    sum.add(emitter.frequency, emitter.signal.spectrum, flux_w_m2);
                }
            }
        }
        let densest = |carriers: &Carriers| carriers.densest_w_m2(epfd::REFERENCE_BANDWIDTH, band);
        flux.set(Epfd {
            w_m2: densest(&carriers),
            by_system: by_system
                .iter()
                .map(|(system, own)| (*system, densest(own)))
                .filter(|(_, w_m2)| *w_m2 > 0.0)
                .collect(),
        });
    }
}
