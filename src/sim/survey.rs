//! What follows from a case without running it: its passes and its sites.

use super::rows::position;
use crate::orbit::{self, Mask};
use crate::record::tables::{ClimateColumns, PassRow, SiteRow};
use crate::scenario::SiteClimate;
use crate::scenario::model::Case;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Each station that a link names, with the constellations that links pair it with. Without
/// links, every station goes with every constellation.
pub fn pairings(case: &Case) -> BTreeMap<usize, BTreeSet<usize>> {
    let mut pairs = BTreeMap::<usize, BTreeSet<usize>>::new();
    for service in &case.services {
        for terminal in service.terminals() {
            pairs
                .entry(terminal.leg.station)
                .or_default()
                .insert(service.constellation);
        }
    }
    if pairs.is_empty() {
        pairs.extend(
            (0..case.stations.len())
                .map(|station| (station, (0..case.constellations.len()).collect())),
        );
    }
    pairs
}

pub fn mask(case: &Case, station: usize, constellation: usize) -> Mask {
    case.stations[station].mask(case.constellations[constellation].min_elevation)
}

/// The passes over one station, in order of their rise.
pub fn passes(
    number: usize,
    case: &Case,
    station: usize,
    constellations: &BTreeSet<usize>,
) -> Vec<PassRow> {
    let (ground, mut found) = (&case.grounds[station], Vec::new());
    for &constellation in constellations {
        let mask = mask(case, station, constellation);
        let satellites = &case.satellites[case.constellations[constellation].satellites.clone()];
        found.par_extend(satellites.par_iter().flat_map_iter(|satellite| {
            orbit::passes(&satellite.trajectory, &ground.route, &mask)
                .into_iter()
                .map(move |pass| (satellite, pass))
        }));
    }
    found.sort_by(|a, b| a.1.rise.seconds().total_cmp(&b.1.rise.seconds()));
    let (start, station) = (case.timeline.clock.start(), Arc::<str>::from(&*ground.name));
    let row = |(satellite, pass): (&crate::scenario::model::Spacecraft, orbit::Pass)| PassRow {
        case: number as i32,
        station: station.clone(),
        satellite: satellite.name.as_str().into(),
        rise: start + pass.rise,
        culmination: start + pass.culmination,
        set: start + pass.set,
        duration_s: pass.set - pass.rise,
        max_elevation_deg: pass.max_elevation,
        clipped: pass.clipped,
    };
    found.into_iter().map(row).collect()
}

pub fn sites(number: usize, case: &Case) -> impl Iterator<Item = SiteRow> {
    case.grounds
        .iter()
        .enumerate()
        .flat_map(move |(index, ground)| {
            ground
                .air
                .spots
                .iter()
                .zip(&ground.climates)
                .map(move |(spot, found)| SiteRow {
                    case: number as i32,
                    name: ground.name.as_str().into(),
                    kind: if index < case.stations.len() {
                        "station"
                    } else {
                        "jammer"
                    },
                    time: ground
                        .route
                        .moves()
                        .then(|| case.timeline.clock.start() + spot.time),
                    position: position(spot.place),
                    weather: ground.forecast.name(),
                    climate: (!ground.forecast.is_vacuum()).then(|| climate_columns(found)),
                })
        })
}

fn climate_columns(found: &SiteClimate) -> ClimateColumns {
    let climate = &found.climate;
    ClimateColumns {
        rain_rate_mm_h: climate.rain_rate.mm_h(),
        rain_rate_source: found.rain_rate_source.name(),
        rain_height_km: climate.rain_height,
        rain_height_source: found.rain_height_source.name(),
        rain_probability_percent: climate.rain_probability.percent(),
        temperature_k: climate.temperature,
        wet_refractivity: climate.wet_refractivity,
        vapour_density_g_m3: climate.vapour_density.g_m3(),
        humid_vapour_density_g_m3: climate.humid_vapour_density.g_m3(),
        cloud_water_kg_m2: climate.cloud_water.kg_m2(),
        other_source: found.other_source.name(),
    }
}
