//! The stations of geostationary downlinks meter the flux from all other orbits, across their band.

use super::beams::hearing::LitBeams;
use super::interference::{Radiating, emitters};
use crate::link::coupling::TunedReceiver;
use crate::link::emitter_index::{EmitterIndex, Ignored};
use crate::link::flux::Carriers;
use crate::link::path::End;
use crate::link::platform::Platform;
use crate::regulation::epfd;
use crate::world::components::{
    Computed, Downlink, Epfd, EpfdMeter, InBeam, Now, Platforms, Receiver, Tuning, WantedPath,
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
type NonGeostationary = (With<Downlink>, Without<EpfdMeter>, Without<InBeam>);

pub fn meter(
    (now, systems): (Res<Now>, Res<Systems>),
    (platforms, beams): (Platforms, LitBeams),
    senders: Query<Radiating, NonGeostationary>,
    mut meters: Query<Meter>,
    mut carriers: Local<Carriers>,
) {
    if meters.is_empty() {
        return;
    }
    let senders = EmitterIndex::new(emitters(&platforms, &senders));
    let lit = beams.sets(|satellite| !satellite.is_geostationary);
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
        let mut add = |system: Option<usize>, frequency, spectrum, flux_w_m2| {
            for sum in system
                .map(|system| by_system.entry(system).or_default())
                .into_iter()
                .chain([&mut *carriers])
            {
                sum.add(frequency, spectrum, flux_w_m2);
            }
        };
        for emitter in senders.in_band(
            band,
            &tuned,
            Ignored {
                service,
                ..Ignored::default()
            },
        ) {
            if let Some(flux_w_m2) =
                tuned.equivalent_flux_w_m2(emitter, |way| emitter.gain_toward(way))
            {
                let system = systems
                    .0
                    .as_ref()
                    .zip(emitter.source.service())
                    .map(|(systems, service)| systems[service as usize]);
                add(
                    system,
                    emitter.frequency,
                    emitter.signal.spectrum,
                    flux_w_m2,
                );
            }
        }
        for lit in &lit {
            let (set, spectrum) = (lit.set, lit.set.signal.spectrum);
            if !set.reaches((
                band.0 - spectrum.half_width(),
                band.1 + spectrum.half_width(),
            )) {
                continue;
            }
            let Platform::Ground { site, .. } = end.platform else {
                continue;
            };
            let in_view: Vec<_> = lit
                .panels
                .iter()
                .filter(|panel| panel.seen_from(site, path.leg.horizon().sin()).is_some())
                .collect();
            for (number, colour) in set.colours.iter().enumerate() {
                let terms = in_view.iter().filter_map(|panel| {
                    set.equivalent_flux_w_m2(panel, number, &tuned, tuning.moment)
                });
                add(
                    systems.0.as_ref().map(|_| set.constellation),
                    colour.frequency,
                    spectrum,
                    terms.sum(),
                );
            }
        }
        if !lit.is_empty() {
            by_system
                .values_mut()
                .chain([&mut *carriers])
                .for_each(Carriers::sort);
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
