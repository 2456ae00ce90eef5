//! The stations of geostationary downlinks meter the flux from all other orbits, across their band.

use super::interference::{Radiating, emitters, tuned};
use crate::link::emitter_index::{EmitterIndex, Ignored};
use crate::link::flux::Carriers;
use crate::regulation::epfd;
use crate::world::components::{
    Computed, Downlink, Epfd, Now, Platforms, Receiver, Tuning, WantedPath,
};
use bevy_ecs::prelude::*;

type Meter<'a> = (
    &'a WantedPath,
    &'a Receiver,
    &'a Computed<Tuning>,
    &'a mut Computed<Epfd>,
);
type NonGeostationary = (With<Downlink>, Without<Computed<Epfd>>);

pub fn meter(
    now: Res<Now>,
    platforms: Platforms,
    senders: Query<Radiating, NonGeostationary>,
    mut meters: Query<Meter>,
    mut carriers: Local<Carriers>,
) {
    if meters.is_empty() {
        return;
    }
    let senders = EmitterIndex::new(emitters(&platforms, &senders));
    for (path, receiver, tuning, mut flux) in &mut meters {
        let tuned = tuned(&platforms, receiver, tuning, &now);
        let band = epfd::band(
            path.leg.frequency,
            receiver.selectivity.victim.spectrum().half_width(),
        );
        let service = tuning.ignored.service.filter(|_| path.has_alternatives);
        carriers.clear();
        for emitter in senders.in_band(
            band,
            &tuned,
            Ignored {
                service,
                ..Ignored::default()
            },
        ) {
            if let Some(flux_w_m2) = tuned.equivalent_flux_w_m2(emitter) {
                carriers.add(emitter.frequency, emitter.signal.spectrum, flux_w_m2);
            }
        }
        flux.set(Epfd {
            w_m2: carriers.densest_w_m2(epfd::REFERENCE_BANDWIDTH, band),
        });
    }
}
