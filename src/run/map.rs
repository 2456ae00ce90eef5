//! A map of one link: what a station like its own would get at each point of a grid.

use super::contours;
use super::summary::{Bins, Histogram};
use crate::error::Result;
use crate::link::hop::DOWN;
use crate::model::{Case, Role};
use crate::orbit::{self, Cell, Geodetic, Grid, Mask};
use crate::record::tables::{ContourRow, MapColumns};
use crate::scenario::{Probes, Scenario};
use crate::units::{Fraction, Frequency, Ratio};
use crate::world::Simulation;
use crate::world::components::Sky;
use crate::world::view::{Names, View, Views};
use bevy_ecs::system::SystemState;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::ops::Range;

/// The points of one world, at most and at least. Each world repeats the rest of the scenario.
const BATCH: Range<usize> = 512..4096;

/// What is to be mapped.
pub struct Mapping<'a> {
    pub scenario: &'a Scenario,
    pub case: usize,
    /// The link's position in that case.
    pub service: usize,
    pub grid: Grid,
    pub ticks: Range<u64>,
    /// Above which satellites count as in view.
    pub mask: Mask,
}

#[derive(Default)]
pub struct Map {
    pub points: Vec<(Cell, MapColumns)>,
    pub contours: Vec<ContourRow>,
    /// Whether any point's rain is estimated from its latitude.
    pub guesses_climate: bool,
}

/// One point over the ticks.
struct Point {
    views: orbit::Views,
    available: u64,
    sinr: Histogram,
    flux: Histogram,
    /// The ticks at each rate, by its bits, which sort as it does.
    rates: BTreeMap<u64, u64>,
}

impl Point {
    fn add(&mut self, view: Option<View>) {
        let rate = view.map_or(0.0, |view| {
            view.assessment.now.throughput_bit_s(view.service)
        });
        *self.rates.entry(rate.to_bits()).or_default() += 1;
        let Some(view) = view else { return };
        self.available += u64::from(view.assessment.now.is_available(view.service));
        self.sinr.add(view.assessment.now.sinr.db());
        if let Some(hop) = view.hops[DOWN].filter(|_| view.service.user_end() == DOWN) {
            let (radio, path) = (&hop.leg.transmitter, &hop.geometry.path);
            let share = view
                .service
                .signal
                .spectrum
                .share_within(Frequency::from_mhz(1.0), Frequency::ZERO);
            let eirp = hop.carrier.sent
                * (radio.feeder_loss.transmittance()
                    * radio.gain_toward(&hop.geometry.transmit_aim, &path.direction)
                    * share);
            self.flux
                .add(Ratio::from_linear(path.flux_w_m2(eirp)).db().max(-400.0));
        }
    }

    fn columns(mut self) -> MapColumns {
        let ticks = self.rates.values().sum::<u64>() as f64;
        let rate = |percent: f64| {
            let mut below = 0;
            let reached = self.rates.iter().find(|(_, count)| {
                below += **count;
                below as f64 >= ticks * percent / 100.0
            });
            reached.map_or(0.0, |(rate, _)| f64::from_bits(*rate))
        };
        MapColumns {
            availability_percent: 100.0 * self.available as f64 / ticks,
            sinr_db: self.sinr.percentile(50.0),
            sinr_p5_db: self.sinr.percentile(5.0),
            sinr_p95_db: self.sinr.percentile(95.0),
            throughput_bit_s: rate(50.0),
            throughput_p5_bit_s: rate(5.0),
            throughput_p95_bit_s: rate(95.0),
            mean_throughput_bit_s: self
                .rates
                .iter()
                .map(|(rate, count)| f64::from_bits(*rate) * *count as f64)
                .sum::<f64>()
                / ticks,
            pfd_dbw_m2: self.flux.percentile(50.0),
            pfd_p5_dbw_m2: self.flux.percentile(5.0),
            pfd_p95_dbw_m2: self.flux.percentile(95.0),
            pfd_max_dbw_m2: self.flux.max(),
        }
    }
}

impl Mapping<'_> {
    /// `progress` is told of each further number of points times ticks, and says whether to go on.
    pub fn draw(&self, progress: impl Fn(u64) -> bool + Sync) -> Result<Map> {
        let (case, places): (_, Vec<_>) =
            (self.scenario.case(self.case)?, self.grid.places().collect());
        let (probes, size) = (
            Probes::of(&case, self.service),
            places.len().div_ceil(8).clamp(BATCH.start, BATCH.end),
        );
        let batches = places
            .par_chunks(size)
            .map(|places| self.batch(&case, probes, places, &progress));
        let mut map = Map::default();
        for part in batches.collect::<Result<Vec<_>>>()? {
            map.points.extend(part.points);
            map.contours.extend(part.contours);
            map.guesses_climate |= part.guesses_climate;
        }
        map.contours = without_repeats(map.contours, &case, self.service);
        Ok(map)
    }

    fn batch(
        &self,
        plain: &Case,
        probes: Probes,
        places: &[(Geodetic, Fraction)],
        progress: &impl Fn(u64) -> bool,
    ) -> Result<Map> {
        let case = self.scenario.prepare(
            self.case,
            Some(probes.at(&Vec::from_iter(places.iter().map(|point| point.0)))),
        )?;
        let services = case
            .groups
            .iter()
            .find(|group| group.name == Probes::NAME)
            .map_or(0..0, |group| group.services.clone());
        let earth = case.timeline.clock.earth();
        let point = |&(place, area): &(Geodetic, Fraction)| Point {
            views: orbit::Views::new(orbit::Site::new(earth, place), area),
            available: 0,
            sinr: Histogram::new(Bins::Decibels),
            flux: Histogram::new(Bins::Decibels),
            rates: BTreeMap::new(),
        };
        let (mut points, mut outlines): (Vec<_>, _) =
            (places.iter().map(point).collect(), Vec::new());
        let mut simulation = Simulation::of(case.clone(), false);
        let mut views = SystemState::<Views>::new(simulation.world_mut());
        for tick in self.ticks.clone() {
            simulation.seek(tick, || true);
            if tick == self.ticks.start {
                let users = contours::in_use(simulation.world_mut(), |link| {
                    link.service.role == Role::Probe
                });
                outlines = contours::of(self.case, simulation.world(), users);
            }
            let world = simulation.world();
            let sky = world.get::<Sky>(
                world.resource::<Names>().skies[plain.services[self.service].constellation],
            );
            let (sky, views) = (
                sky.expect("skies stay"),
                views.get(world).expect("the world has its resources"),
            );
            for (point, service) in points.iter_mut().zip(services.clone()) {
                point.views.count(&sky.index, &self.mask);
                point.add(views.pick(service, None));
            }
            if !progress(places.len() as u64) {
                return Err(crate::error::Error::Interrupted);
            }
        }
        let points = points
            .into_iter()
            .map(|point| (point.views.cell(case.timeline.step), point.columns()))
            .collect();
        let mut grounds = case.services[services]
            .iter()
            .map(|probe| &case.grounds[probe.ends[probes.end][0].leg.station]);
        let guesses_climate = grounds.any(|ground| ground.guesses_rain());
        Ok(Map {
            points,
            contours: outlines,
            guesses_climate,
        })
    }
}

/// The contours that the batches have found, each once and under the name of the link's own set.
fn without_repeats(mut rows: Vec<ContourRow>, case: &Case, service: usize) -> Vec<ContourRow> {
    rows.sort_by(|a, b| {
        (a.hop, &a.satellite, a.beam, a.corner).cmp(&(b.hop, &b.satellite, b.beam, b.corner))
    });
    rows.dedup_by(|a, b| {
        (a.hop, &a.satellite, a.beam, a.corner) == (b.hop, &b.satellite, b.beam, b.corner)
    });
    let mut beams = 0;
    let satellites = rows
        .chunk_by(|a, b| (a.hop, &a.satellite) == (b.hop, &b.satellite))
        .take_while(|own| {
            let is_first = beams == 0;
            beams += own.iter().filter(|row| row.corner == 0).count();
            is_first || beams <= contours::MOST_BEAMS
        });
    let set = |row: &ContourRow| {
        case.services[service].beams[usize::from(row.hop == "down")]
            .map(|set| &*case.beam_sets[usize::from(set)].name)
    };
    satellites
        .flatten()
        .map(|row| ContourRow {
            link: set(row).unwrap_or_default().into(),
            ..row.clone()
        })
        .collect()
}
