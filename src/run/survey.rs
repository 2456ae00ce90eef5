//! What follows from a case without running it: its passes and its sites.

use super::rows::position;
use crate::model::{Case, SiteClimate, Spacecraft};
use crate::orbit::{self, Mask};
use crate::record::tables::{ClimateColumns, PassRow, SiteRow};
use rayon::prelude::*;
use smol_str::SmolStr;
use std::collections::{BTreeMap, BTreeSet};

/// Passes are sorted in windows of this many seconds, over the number of satellites.
const SATELLITE_SECONDS: f64 = 1.5e8;

/// Some constellations, each with the mask that one station has for it.
pub type Masks = Vec<(usize, Mask)>;

/// Each station that a link names, with the constellations that links pair it with. Without
/// links, every station goes with every constellation.
pub fn pairings(case: &Case) -> BTreeMap<usize, Masks> {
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
    let with_masks = |(station, constellations)| (station, masks(case, station, constellations));
    pairs.into_iter().map(with_masks).collect()
}

pub fn masks(
    case: &Case,
    station: usize,
    constellations: impl IntoIterator<Item = usize>,
) -> Masks {
    let mask = |index: usize| case.stations[station].mask(case.constellations[index].min_elevation);
    constellations
        .into_iter()
        .map(|index| (index, mask(index)))
        .collect()
}

/// The passes over one station, in order of their rise. Only some thousand are held at a time.
pub fn passes<'a>(
    number: usize,
    case: &'a Case,
    station: usize,
    masks: &'a Masks,
) -> impl Iterator<Item = PassRow> + 'a {
    let (ground, clock) = (&case.grounds[station], &case.timeline.clock);
    let of_constellation = |(constellation, mask): &'a (usize, Mask)| {
        case.satellites_of(*constellation)
            .par_iter()
            .map(move |satellite| {
                let passes = orbit::passes(&satellite.trajectory, &ground.route, mask);
                (satellite, passes.peekable())
            })
    };
    let mut searches = Vec::new();
    masks
        .iter()
        .for_each(|one| searches.par_extend(of_constellation(one)));
    let window_s = (SATELLITE_SECONDS / searches.len() as f64).max(3600.0);
    let in_window = move |window: u64| {
        let end_s = (window + 1) as f64 * window_s;
        let risen = searches
            .par_iter_mut()
            .flat_map_iter(|(satellite, passes)| {
                let next = move || {
                    Some((
                        *satellite,
                        passes.next_if(|pass| pass.rise.seconds() < end_s)?,
                    ))
                };
                std::iter::from_fn(next)
            });
        let mut found: Vec<_> = risen.collect();
        found.sort_by(|a, b| a.1.rise.seconds().total_cmp(&b.1.rise.seconds()));
        found
    };
    let (start, station) = (clock.start(), SmolStr::from(&*ground.name));
    let row = move |(satellite, pass): (&std::sync::Arc<Spacecraft>, orbit::Pass)| PassRow {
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
    let last_window = (clock.duration().seconds() / window_s) as u64;
    (0..=last_window).flat_map(in_window).map(row)
}

pub fn sites(number: usize, case: &Case) -> impl Iterator<Item = SiteRow> {
    case.grounds
        .iter()
        .enumerate()
        .flat_map(move |(index, ground)| {
            ground
                .atmosphere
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
