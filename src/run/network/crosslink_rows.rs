//! From the crosslinks at one tick to their rows, and to their jobs for the waveform chain.

use crate::link::crosslink::{SpaceBudget, sun_angle};
use crate::model::{CrosslinkEquipment, HopLevels, RadioCrosslink, RadioQuality};
use crate::network::Attitude;
use crate::propagation::free_space_loss;
use crate::random::StreamKey;
use crate::record::tables::{CrosslinkBudget, CrosslinkRadio, CrosslinkRow};
use crate::run::rows::RowBuffer;
use crate::units::{BitRate, Power, Ratio};
use crate::world::components::{Computed, Crosslink, Crosslinks, Interferers, Now, Platforms};
use crate::world::view::Names;
use bevy_ecs::prelude::*;

type RadioHop<'a> = (
    &'a Computed<SpaceBudget>,
    &'a Computed<RadioQuality>,
    &'a Computed<Interferers>,
);

pub fn record_crosslinks(
    (now, names, platforms): (Res<Now>, Res<Names>, Platforms),
    (sets, crosslinks, hops): (Query<&Crosslinks>, Query<&Crosslink>, Query<RadioHop>),
    mut buffer: ResMut<RowBuffer>,
) {
    const IS_ON: &str = "a crosslink that is on has its entities and its satellites";
    let RowBuffer {
        case,
        crosslinks: Some(rows),
        jobs,
        crosslink_jobs,
        ..
    } = &mut *buffer
    else {
        return;
    };
    for set in sets.iter_many(&names.crosslink_sets).flatten() {
        for (&(ends, entity), [from, to]) in set
            .live
            .iter()
            .flat_map(|live| [(live, [0, 1]), (live, [1, 0])])
        {
            let crosslink = crosslinks.get(entity).expect(IS_ON);
            let [here, there] =
                [from, to].map(|end| platforms.satellite(crosslink.satellites[end]).expect(IS_ON));
            let (pointing, carrier) = (
                Attitude::of(here, now.earth).toward(there),
                set.model.carrier,
            );
            let budget = |received_dbw, margin_db| {
                carrier.map(|carrier| CrosslinkBudget {
                    free_space_db: free_space_loss(pointing.range, carrier),
                    received_dbw,
                    margin_db,
                })
            };
            let mut row = CrosslinkRow {
                case: *case,
                time: now.time,
                tick: now.tick as i64,
                crosslinks: set.name.clone(),
                from_satellite: names.satellites[ends[from] as usize].clone(),
                to_satellite: names.satellites[ends[to] as usize].clone(),
                range_km: pointing.range,
                range_rate_km_s: pointing.range_rate,
                doppler_hz: carrier.map(|carrier| pointing.doppler(carrier)),
                azimuth_deg: pointing.azimuth,
                elevation_deg: pointing.elevation,
                azimuth_rate_deg_s: pointing.azimuth_rate_deg_s,
                elevation_rate_deg_s: pointing.elevation_rate_deg_s,
                sun_angle_deg: sun_angle(&there.position, &here.position, &now.sun),
                available: true,
                throughput_bit_s: None,
                budget: None,
                radio: None,
                counted: None,
            };
            match &set.model.equipment {
                CrosslinkEquipment::Unstated(rate) => {
                    row.throughput_bit_s = rate.map(BitRate::bit_s)
                }
                CrosslinkEquipment::Optical(optical) => {
                    let terminal = &optical.terminal;
                    row.carry(
                        optical
                            .closes(&here.position, &there.position, &now.sun)
                            .then_some(terminal.rate),
                    );
                    row.budget = budget(
                        terminal.received(pointing.range),
                        terminal.margin(pointing.range),
                    );
                }
                CrosslinkEquipment::Radio(radio) => {
                    let (own, quality, interferers) =
                        hops.get(crosslink.hops.expect(IS_ON)[from]).expect(IS_ON);
                    row.carry(quality.rate);
                    (row.budget, row.radio) = (
                        budget(own.received, quality.margin),
                        Some(radio_columns(radio, (own, quality, interferers), &names)),
                    );
                    if jobs.is_some() {
                        let key = [&row.crosslinks, &row.from_satellite, &row.to_satellite]
                            .into_iter()
                            .fold(
                                StreamKey::from_seed(names.case.seed).named("crosslink"),
                                |key, name| key.named(name),
                            );
                        let levels = HopLevels {
                            carrier: own.received,
                            noise: quality.noise,
                            doppler: own.doppler,
                            fading: None,
                            interferers: interferers.to_vec(),
                        };
                        crosslink_jobs.push((
                            names.case.crosslink_job(
                                (radio, quality.mode),
                                &levels,
                                key.numbered(now.tick),
                            ),
                            rows.len(),
                        ));
                    }
                }
            }
            rows.push(row);
        }
    }
}

impl CrosslinkRow {
    /// Takes its rate, which it has if it closes.
    fn carry(&mut self, rate: Option<BitRate>) {
        (self.available, self.throughput_bit_s) =
            (rate.is_some(), Some(rate.map_or(0.0, BitRate::bit_s)));
    }
}

fn radio_columns(
    radio: &RadioCrosslink,
    (budget, quality, interferers): RadioHop,
    names: &Names,
) -> CrosslinkRadio {
    let named = interferers
        .iter()
        .filter(|arrival| !arrival.is_remainder && arrival.in_band > Power::ZERO);
    let strongest = named.max_by(|a, b| a.in_band.watts().total_cmp(&b.in_band.watts()));
    let (source, satellite) = strongest
        .map(|arrival| names.of_source(arrival.source))
        .unzip();
    CrosslinkRadio {
        noise_temperature_k: budget.temperature,
        in_db: (quality.interference > Power::ZERO)
            .then(|| Ratio::from_linear(quality.interference / quality.noise)),
        sinr_db: quality.sinr,
        strongest_source: source.cloned(),
        strongest_satellite: satellite.flatten().cloned(),
        modcod: radio
            .acm
            .as_ref()
            .zip(quality.mode)
            .map(|(acm, mode)| acm.modes.modes()[mode].name.clone()),
        ber_theory: radio.ber_theory(quality.sinr),
    }
}
