//! One row for each pair and for each set of crosslinks, made by reading their rows back in order.

use super::route_rows::pair_columns;
use crate::error::Result;
use crate::input::spelling::some_of;
use crate::input::{Problem, Problems};
use crate::model::TableName;
use crate::model::{Case, CrosslinkEquipment, CrosslinkSet, Pair, RouteEnd};
use crate::orbit::MEAN_RADIUS_KM;
use crate::record::tables::{CrosslinkSummaryRow, PairColumns, RouteSummaryRow};
use crate::record::{RowQueue, WholeRun, table};
use crate::run::summary::{Bins, Histogram};
use crate::run::tables::Tables;
use crate::units::{Frequency, Length, Ratio, SPEED_OF_LIGHT, Speed};
use smol_str::SmolStr;

/// Of standard single-mode fibre at 1550 nm.
const FIBRE_GROUP_INDEX: f64 = 1.468;

/// At so many times of the run, the distance between stations that move is taken.
const DISTANCES: u64 = 256;

table! {
    struct RouteDigest {
        case: i32,
        tick: i64,
        pair: i32,
        delay_ms: f64,
        satellites: i32,
        throughput_bit_s: Option<f64>,
        new_path: bool,
    }
}

table! {
    struct CrosslinkDigest {
        case: i32,
        crosslinks: SmolStr,
        available: bool,
        range_km: f64,
        range_rate_km_s: f64,
        doppler_hz: f64,
        azimuth_rate_deg_s: f64,
        elevation_rate_deg_s: f64,
        margin_db: f64,
        in_db: f64,
        throughput_bit_s: f64,
        ber: f64,
    }
}

/// The rows of the tables whose summaries are wanted.
pub struct NetworkDigests {
    routes: Option<RowQueue<RouteDigest>>,
    crosslinks: Option<RowQueue<CrosslinkDigest>>,
}

impl NetworkDigests {
    pub fn open(finisher: &impl WholeRun, tables: &Tables) -> Result<Self> {
        let wanted = |table: Option<&'static str>, summary| table.filter(|_| tables.has(summary));
        let routes =
            wanted(tables.routes(), TableName::RouteSummary).map(|table| finisher.rows(table));
        let crosslinks = wanted(tables.crosslinks(), TableName::CrosslinkSummary)
            .map(|table| finisher.rows(table));
        Ok(Self {
            routes: routes.transpose()?.map(|rows| RowQueue::new(Some(rows))),
            crosslinks: crosslinks
                .transpose()?
                .map(|rows| RowQueue::new(Some(rows))),
        })
    }

    /// Those of the next case.
    pub fn pairs(
        &mut self,
        number: i32,
        case: &Case,
        warnings: &mut Problems,
    ) -> Result<Vec<RouteSummaryRow>> {
        let Some(rows) = &mut self.routes else {
            return Ok(Vec::new());
        };
        let mut tallies: Vec<_> = case
            .network
            .pairs
            .iter()
            .map(|_| PairTally::new())
            .collect();
        while let Some(row) = rows.next_if(|row| row.case <= number)? {
            if let Some(tally) = tallies.get_mut(row.pair as usize) {
                tally.add(&row);
            }
        }
        let all = tallies
            .into_iter()
            .zip(case.network.pairs.iter())
            .zip(pair_columns(case));
        let rows: Vec<_> = all
            .map(|((tally, pair), columns)| tally.row(number, case, pair, columns))
            .collect();
        let never = rows.iter().filter(|row| row.availability_percent == 0.0);
        let never: Vec<_> = never
            .map(|row| format!("{} to {}", row.pair.from_station, row.pair.to_station))
            .collect();
        warnings.extend((!never.is_empty()).then(|| {
            Problem::warning(format!("there is never a route from {}", some_of(&never)))
                .fix("check that both ends see a satellite, with `passband passes`, and that their links and the crosslinks close")
        }));
        Ok(rows)
    }

    /// The same for its sets of crosslinks.
    pub fn sets(
        &mut self,
        number: i32,
        case: &Case,
        warnings: &mut Problems,
    ) -> Result<Vec<CrosslinkSummaryRow>> {
        let Some(rows) = &mut self.crosslinks else {
            return Ok(Vec::new());
        };
        let (sets, mut position) = (&case.network.sets, 0);
        let mut tallies = vec![SetTally::default(); sets.len()];
        while let Some(row) = rows.next_if(|row| row.case <= number)? {
            let from_last = (position..sets.len()).chain(0..position);
            if let Some(found) = { from_last }.find(|set| sets[*set].name == row.crosslinks) {
                position = found;
                tallies[position].add(&row);
            }
        }
        let rows: Vec<_> = tallies
            .iter()
            .zip(sets)
            .map(|(tally, set)| tally.row(number, case, set))
            .collect();
        warnings.extend(rows.iter().filter_map(|row| {
            let (how, fix) = match row.availability_percent {
                None => (
                    "is ever on",
                    "check their `clearance`, `max_range` and `max_latitude`",
                ),
                Some(0.0) => (
                    "ever closes",
                    "see their `margin_db` in the table `crosslinks`",
                ),
                Some(_) => return None,
            };
            Some(
                Problem::warning(format!("none of the crosslinks `{}` {how}", row.crosslinks))
                    .fix(fix),
            )
        }));
        Ok(rows)
    }
}

/// Of the numbers that are not NaN.
#[derive(Clone, Copy, Default)]
struct Spread {
    count: u64,
    sum: f64,
    extremes: Option<(f64, f64)>,
}

impl Spread {
    fn add(&mut self, value: f64) {
        if !value.is_nan() {
            let (low, high) = self.extremes.unwrap_or((value, value));
            *self = Self {
                count: self.count + 1,
                sum: self.sum + value,
                extremes: Some((low.min(value), high.max(value))),
            };
        }
    }

    fn mean(&self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }

    fn min(&self) -> Option<f64> {
        Some(self.extremes?.0)
    }

    fn max(&self) -> Option<f64> {
        Some(self.extremes?.1)
    }
}

struct PairTally {
    histogram: Histogram,
    delay_ms: Spread,
    step_ms: Spread,
    rate_bit_s: Spread,
    satellites: Spread,
    /// The tick after its last with a route, and the delay at that last.
    next: (u64, f64),
    longest_gap: u64,
    changes: i64,
}

impl PairTally {
    fn new() -> Self {
        let [delay_ms, step_ms, rate_bit_s, satellites] = [Spread::default(); 4];
        Self {
            histogram: Histogram::new(Bins::Relative),
            delay_ms,
            step_ms,
            rate_bit_s,
            satellites,
            next: (0, f64::NAN),
            longest_gap: 0,
            changes: 0,
        }
    }

    fn add(&mut self, row: &RouteDigest) {
        let (tick, (due, last_ms)) = (row.tick as u64, self.next);
        if tick == due && tick > 0 {
            self.step_ms.add((row.delay_ms - last_ms).abs());
            self.changes += i64::from(row.new_path);
        }
        (self.longest_gap, self.next) = (
            self.longest_gap.max(tick.saturating_sub(due)),
            (tick + 1, row.delay_ms),
        );
        self.histogram.add(row.delay_ms);
        self.delay_ms.add(row.delay_ms);
        self.satellites.add(row.satellites.into());
        self.rate_bit_s
            .add(row.throughput_bit_s.unwrap_or(f64::NAN));
    }

    fn row(
        mut self,
        number: i32,
        case: &Case,
        pair: &Pair,
        columns: PairColumns,
    ) -> RouteSummaryRow {
        let (timeline, distance) = (&case.timeline, great_circle(case, pair.ends));
        let fibre_ms =
            distance.map(|distance| 1e3 * FIBRE_GROUP_INDEX * distance.m() / SPEED_OF_LIGHT.m_s());
        let [delay_p5_ms, delay_p50_ms, delay_p95_ms, delay_p99_ms] =
            [5.0, 50.0, 95.0, 99.0].map(|percent| self.histogram.percentile(percent));
        RouteSummaryRow {
            case: number,
            pair: columns,
            availability_percent: timeline.percent(self.delay_ms.count),
            no_route_s: timeline.elapsed(timeline.ticks.saturating_sub(self.delay_ms.count)),
            longest_gap_s: timeline.elapsed(
                self.longest_gap
                    .max(timeline.ticks.saturating_sub(self.next.0)),
            ),
            delay_min_ms: self.delay_ms.min(),
            delay_p5_ms,
            delay_p50_ms,
            delay_p95_ms,
            delay_p99_ms,
            delay_max_ms: self.delay_ms.max(),
            delay_mean_ms: self.delay_ms.mean(),
            jitter_ms: self.step_ms.mean(),
            largest_step_ms: self.step_ms.max(),
            path_changes: self.changes,
            mean_satellites: self.satellites.mean(),
            mean_throughput_bit_s: self.rate_bit_s.mean(),
            min_throughput_bit_s: self.rate_bit_s.min(),
            distance_km: distance,
            fibre_ms,
            fibre_ratio: self
                .delay_ms
                .mean()
                .zip(fibre_ms.filter(|fibre| *fibre > 0.0))
                .map(|(own, fibre)| own / fibre),
        }
    }
}

/// Between two stations, on a sphere of the Earth's mean radius.
fn great_circle(case: &Case, ends: [RouteEnd; 2]) -> Option<Length> {
    let [RouteEnd::Station(one), RouteEnd::Station(other)] = ends else {
        return None;
    };
    let (routes, ticks) = (
        [one, other].map(|station| &case.grounds[station].route),
        case.timeline.ticks,
    );
    let times = if routes.iter().any(|route| route.moves()) {
        DISTANCES.min(ticks)
    } else {
        1
    };
    let angle = |time: u64| {
        let [one, other] = routes.map(|route| {
            route
                .site(case.timeline.moment(ticks * (2 * time + 1) / (2 * times)))
                .up
        });
        one.cross(&other).norm().atan2(one.dot(&other))
    };
    Some(Length::from_km(
        MEAN_RADIUS_KM * (0..times).map(angle).sum::<f64>() / times as f64,
    ))
}

#[derive(Clone, Default)]
struct SetTally {
    closes: Spread,
    range_km: Spread,
    /// The sizes of the range rate, of the Doppler shift and of the two pointing rates.
    motion: [Spread; 4],
    margin_db: Spread,
    in_db: Spread,
    rate_bit_s: Spread,
    ber: Spread,
}

impl SetTally {
    fn add(&mut self, row: &CrosslinkDigest) {
        self.closes.add(u8::from(row.available).into());
        self.range_km.add(row.range_km);
        let motion = [
            row.range_rate_km_s,
            row.doppler_hz,
            row.azimuth_rate_deg_s,
            row.elevation_rate_deg_s,
        ];
        self.motion
            .iter_mut()
            .zip(motion)
            .for_each(|(spread, value)| spread.add(value.abs()));
        self.margin_db.add(row.margin_db);
        self.in_db.add(row.in_db);
        self.rate_bit_s.add(row.throughput_bit_s);
        self.ber.add(row.ber);
    }

    fn row(&self, number: i32, case: &Case, set: &CrosslinkSet) -> CrosslinkSummaryRow {
        let [
            range_rate,
            doppler,
            azimuth_rate_max_deg_s,
            elevation_rate_max_deg_s,
        ] = self.motion.map(|spread| spread.max());
        CrosslinkSummaryRow {
            case: number,
            crosslinks: set.name.as_str().into(),
            mean_count: self.closes.count as f64 / 2.0 / case.timeline.ticks as f64,
            availability_percent: self.closes.mean().map(|share| 100.0 * share),
            range_min_km: self.range_km.min().map(Length::from_km),
            range_max_km: self.range_km.max().map(Length::from_km),
            closing_range_km: match &set.equipment {
                CrosslinkEquipment::Optical(optical) => optical.closing_range,
                _ => None,
            },
            range_rate_max_km_s: range_rate.map(Speed::from_km_s),
            doppler_max_hz: doppler.map(Frequency::from_hz),
            azimuth_rate_max_deg_s,
            elevation_rate_max_deg_s,
            margin_min_db: self.margin_db.min().map(Ratio::from_db),
            in_max_db: self.in_db.max().map(Ratio::from_db),
            mean_throughput_bit_s: self.rate_bit_s.mean(),
            mean_ber: self.ber.mean(),
        }
    }
}
