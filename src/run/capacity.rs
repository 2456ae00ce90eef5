//! The rows of beams, satellites and systems, which add up those of their users.

use crate::link::arrival::BeamId;
use crate::link::beams::Footprint;
use crate::model::Service;
use crate::record::Block;
use crate::record::tables::{
    BeamRow, BlockedRow, CapacityRow, FootprintColumns, LinkRow, LoadRow, Totals,
};
use crate::world::view::{LitBeams, View, Views};
use smol_str::SmolStr;
use std::collections::{BTreeMap, BTreeSet};

const HOPS: [&str; 2] = ["up", "down"];

/// A user's row of `links`, and the rows that it counts toward, each by its position in the buffer.
struct Booking {
    link: usize,
    beams: [Option<usize>; 2],
    load: usize,
    system: usize,
}

/// What a row of `links` is booked by.
pub struct Entry {
    link: usize,
    beams: [Option<BeamId>; 2],
    /// Its constellation, its direction and its satellite.
    load: (usize, usize, u32),
}

impl Entry {
    /// For a link's row at a position, if that is a load.
    pub fn of(view: &View, link: usize) -> Option<Self> {
        let (service, satellite) = (view.service, view.link.satellite);
        let beam = |end: usize| {
            Some(BeamId {
                set: service.beams[end]?,
                satellite,
                number: view.hops[end]?.beam?,
            })
        };
        service.has_load().then(|| Self {
            link,
            beams: [0, 1].map(beam),
            load: (service.constellation, service.user_end(), satellite),
        })
    }
}

/// The rows of some ticks. Their totals are [settled](Self::settle) once the samples have had their say.
#[derive(Default)]
pub struct Ledger {
    /// Those of the tick in hand.
    pub entries: Vec<Entry>,
    bookings: Vec<Booking>,
    pub beams: Vec<BeamRow>,
    pub loads: Vec<LoadRow>,
    pub systems: Vec<CapacityRow>,
    pub blocked: Vec<BlockedRow>,
}

impl Ledger {
    /// Opens a tick's rows, and books its entries.
    pub fn open(&mut self, case: i32, views: &Views, lit: &LitBeams) {
        let (names, time, tick) = (&views.names, views.now.time, views.now.tick as i64);
        let system_of = |service: &Service| (service.constellation, service.user_end());
        let unserved: Vec<_> = views
            .unserved()
            .map(|(number, is_blocked)| (number, &*names.case.services[number], is_blocked))
            .collect();
        let loads: BTreeSet<_> = self.entries.iter().map(|entry| entry.load).collect();
        let mut systems: Vec<_> = loads
            .iter()
            .map(|load| (load.0, load.1))
            .chain(
                unserved
                    .iter()
                    .filter(|one| one.1.has_load())
                    .map(|one| system_of(one.1)),
            )
            .collect();
        systems.sort_unstable();
        systems.dedup();
        let first = self.systems.len();
        let system = |key| first + systems.partition_point(|other| *other < key);
        self.systems
            .extend(systems.iter().map(|&(constellation, end)| CapacityRow {
                case,
                time,
                tick,
                constellation: names.constellations[constellation].clone(),
                hop: HOPS[end],
                satellites: 0,
                blocked: 0,
                totals: Totals::default(),
            }));
        for (number, service, is_blocked) in unserved {
            self.blocked.extend(is_blocked.then(|| BlockedRow {
                case,
                time,
                tick,
                link: names.links[number].clone(),
            }));
            if service.has_load() {
                let row = &mut self.systems[system(system_of(service))];
                row.blocked += i64::from(is_blocked);
                row.totals.add(false, 0.0, [service.demand_bit_s; 2]);
            }
        }
        let mut positions = BTreeMap::new();
        for load @ (constellation, end, satellite) in loads {
            self.systems[system((constellation, end))].satellites += 1;
            positions.insert(load, self.loads.len());
            self.loads.push(LoadRow {
                case,
                time,
                tick,
                constellation: names.constellations[constellation].clone(),
                satellite: names.satellites[satellite as usize].clone(),
                hop: HOPS[end],
                totals: Totals::default(),
            });
        }
        let (first_beam, beams) = (self.beams.len(), self.open_beams(case, views, lit));
        self.bookings.extend(self.entries.drain(..).map(|entry| {
            Booking {
                link: entry.link,
                beams: entry
                    .beams
                    .map(|id| Some(first_beam + beams.binary_search(&id?).ok()?)),
                load: positions[&entry.load],
                system: system((entry.load.0, entry.load.1)),
            }
        }));
    }

    /// Gives the beams of the new rows, which are in order.
    fn open_beams(&mut self, case: i32, views: &Views, lit: &LitBeams) -> Vec<BeamId> {
        let (names, now, mut ids) = (&views.names, &views.now, Vec::new());
        for (set, panel) in lit
            .serving()
            .into_iter()
            .filter_map(|(set, satellite)| Some((set, lit.panel(set, satellite)?)))
        {
            let link = SmolStr::from(&*set.name);
            for (position, spot) in panel.spots.iter().enumerate() {
                let footprint = Footprint::new(
                    now.earth,
                    panel.state.position,
                    panel.frame,
                    spot,
                    set.pattern(),
                )
                .ellipse();
                ids.push(BeamId {
                    set: set.number,
                    satellite: panel.satellite,
                    number: spot.number,
                });
                self.beams.push(BeamRow {
                    case,
                    time: now.time,
                    tick: now.tick as i64,
                    link: link.clone(),
                    satellite: names.satellites[panel.satellite as usize].clone(),
                    hop: HOPS[set.end],
                    beam: spot.number.into(),
                    name: names.case.layout(set).name(spot.number).cloned(),
                    colour: i32::from(spot.colour) + 1,
                    frequency_hz: set.colours[usize::from(spot.colour)].frequency,
                    lit_percent: panel
                        .windows
                        .get(position)
                        .map_or(100.0, |window| 100.0 * window.length),
                    load_percent: 0.0,
                    totals: Totals::default(),
                    footprint: footprint.map(|ellipse| FootprintColumns {
                        latitude_deg: ellipse.centre.latitude,
                        longitude_deg: ellipse.centre.longitude,
                        length_km: ellipse.length,
                        width_km: ellipse.width,
                        azimuth_deg: ellipse.azimuth,
                    }),
                });
            }
        }
        ids
    }

    /// Adds each booked row of `links` to its totals. No row may have left the buffer since it was booked.
    pub fn settle(&mut self, links: &[LinkRow]) {
        for Booking {
            link,
            beams,
            load,
            system,
        } in self.bookings.drain(..)
        {
            let row = &links[link];
            let Some(shared) = &row.shared else { continue };
            let add = |totals: &mut Totals| {
                totals.add(
                    row.available,
                    row.throughput_bit_s,
                    [shared.demand_bit_s, shared.unmet_bit_s],
                )
            };
            add(&mut self.loads[load].totals);
            add(&mut self.systems[system].totals);
            for beam in beams.into_iter().flatten() {
                let beam = &mut self.beams[beam];
                add(&mut beam.totals);
                // Rounded, so that a full beam is at 100.
                beam.load_percent += shared.time_share_percent;
                if (beam.load_percent - beam.lit_percent).abs() < 1e-9 {
                    beam.load_percent = beam.lit_percent;
                }
            }
        }
    }

    /// Hands its rows to a block.
    pub fn store(&mut self, block: &mut Block, last: bool) {
        block.take(&mut self.beams, last);
        block.take(&mut self.loads, last);
        block.take(&mut self.systems, last);
        block.take(&mut self.blocked, last);
    }
}

impl Totals {
    /// Adds a user, with its demand and the unmet part of that.
    fn add(&mut self, is_served: bool, throughput_bit_s: f64, demand: [Option<f64>; 2]) {
        self.users += 1;
        self.served += i64::from(is_served);
        self.throughput_bit_s += throughput_bit_s;
        for (sum, own) in [&mut self.demand_bit_s, &mut self.unmet_bit_s]
            .into_iter()
            .zip(demand)
        {
            *sum = own.map(|own| own + sum.unwrap_or(0.0)).or(*sum);
        }
    }
}
