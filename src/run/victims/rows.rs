//! From the victims and the meters of EPFD at one tick to their rows.

use crate::link::arrival::Source;
use crate::record::tables::{EpfdStepRow, VictimRow};
use crate::run::rows::{RowBuffer, level_db};
use crate::units::{Power, Ratio};
use crate::world::components::{Computed, Epfd, Reception, Victim};
use crate::world::view::{Names, Views};
use bevy_ecs::prelude::*;
use smol_str::SmolStr;

type Receptions<'w, 's> = Query<'w, 's, (&'static Victim, &'static Computed<Option<Reception>>)>;

/// Those of the victims that listen, in order.
fn listening<'a>(
    names: &'a Names,
    all: &'a Receptions,
) -> impl Iterator<Item = (&'a Victim, &'a Reception)> {
    all.iter_many(&names.victims)
        .flatten()
        .filter_map(|(victim, reception)| Some((victim, reception.as_ref()?)))
}

/// The name of a source, and that of its satellite.
fn named(names: &Names, source: Option<Source>) -> (Option<SmolStr>, Option<SmolStr>) {
    let (name, satellite) = source.map(|source| names.of_source(source)).unzip();
    (name.cloned(), satellite.flatten().cloned())
}

pub fn record_victims(views: Views, receptions: Receptions, mut buffer: ResMut<RowBuffer>) {
    let case = buffer.case;
    buffer.victims.extend(
        listening(&views.names, &receptions).map(|(victim, reception)| {
            let power = Some(reception.power).filter(|power| *power > Power::ZERO);
            let (strongest_source, strongest_satellite) = named(&views.names, reception.strongest);
            let (azimuth_deg, elevation_deg) = reception.look.unzip();
            VictimRow {
                case,
                time: views.now.time,
                tick: views.now.tick as i64,
                victim: victim.model.name.as_str().into(),
                interference_dbw: power,
                in_db: power.map(|power| {
                    Ratio::from_linear(
                        power / reception.temperature.noise_in(victim.model.bandwidth()),
                    )
                }),
                pfd_dbw_m2: level_db(reception.flux_w_m2),
                epfd_dbw_m2: reception.epfd.as_ref().and_then(|epfd| level_db(epfd.w_m2)),
                strongest_source,
                strongest_satellite,
                nearest_deg: reception.nearest,
                noise_temperature_k: reception.temperature,
                azimuth_deg,
                elevation_deg,
            }
        }),
    );
}

/// A link with several satellites counts by its best.
pub fn record_steps(views: Views, receptions: Receptions, mut buffer: ResMut<RowBuffer>) {
    let (case, names) = (buffer.case, &*views.names);
    let mut add = |link: Option<&SmolStr>, victim: Option<&str>, epfd: &Epfd| {
        buffer
            .epfd_steps
            .extend(epfd.stretches.iter().map(|(system, stretch)| {
                let (strongest_source, strongest_satellite) = named(names, stretch.strongest);
                EpfdStepRow {
                    case,
                    time: views.now.time + epfd.step * f64::from(stretch.steps.start),
                    link: link.cloned(),
                    victim: victim.map(SmolStr::from),
                    system: system.map(|system| names.constellations[system].clone()),
                    steps: stretch.steps.len() as i64,
                    epfd_dbw_m2: level_db(stretch.w_m2),
                    strongest_source,
                    strongest_satellite,
                }
            }));
    };
    if names.case.has_fine_steps() {
        let metered = names
            .case
            .services
            .iter()
            .enumerate()
            .filter(|(_, service)| service.epfd().is_some());
        for view in metered.filter_map(|(position, _)| views.pick(position, None)) {
            view.epfd
                .into_iter()
                .for_each(|epfd| add(Some(&view.link.name), None, epfd));
        }
    }
    for (victim, reception) in listening(names, &receptions) {
        reception
            .epfd
            .iter()
            .for_each(|epfd| add(None, Some(&victim.model.name), epfd));
    }
}
