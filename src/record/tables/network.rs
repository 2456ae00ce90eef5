//! The tables of crosslinks and routes.

use super::places::Position;
use super::ticks::Counted;
use crate::record::table;
use crate::units::{
    Angle, Duration, Frequency, Instant, Length, Loss, Power, Ratio, Speed, Temperature,
};
use smol_str::SmolStr;

table! {
    /// One row per crosslink that is on, direction and tick.
    pub struct CrosslinkRow in "crosslinks" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The tick's time.
        pub time: Instant,
        /// Its number, from 0.
        pub tick: i64,
        /// The set that it belongs to.
        pub crosslinks: SmolStr,
        /// The satellite that sends.
        pub from_satellite: SmolStr,
        /// The one that receives.
        pub to_satellite: SmolStr,
        /// Between them.
        pub range_km: Length,
        /// Positive on recession.
        pub range_rate_km_s: Speed,
        /// Positive on approach. Null without a `frequency` or optical terminals.
        pub doppler_hz: Option<Frequency>,
        /// Where the sender points: from straight ahead through the right.
        pub azimuth_deg: Angle,
        /// Above the sender's horizontal. The Earth's centre is at -90.
        pub elevation_deg: Angle,
        /// How fast the sender's terminal must turn, against the satellite's body.
        pub azimuth_rate_deg_s: f64,
        /// The same in elevation.
        pub elevation_rate_deg_s: f64,
        /// From the receiver's line of sight to the Sun. Null in the Earth's shadow.
        pub sun_angle_deg: Option<Angle>,
        /// Whether this direction closes, by its budget. A route needs both.
        pub available: bool,
        /// Of the information bits; 0 while it does not close. Null without terminals or a `rate`.
        pub throughput_bit_s: Option<f64>,
        pub budget as "": Option<CrosslinkBudget>,
        pub radio as "": Option<CrosslinkRadio>,
        pub counted as "": Option<Counted>,
    }
}

table! {
    /// Null without terminals.
    pub struct CrosslinkBudget {
        /// At the carrier's wavelength.
        pub free_space_db: Loss,
        /// The carrier at the receiver's input, or the light on its detector.
        pub received_dbw: Power,
        /// The SINR over the threshold, or the light over the receiver's sensitivity.
        pub margin_db: Ratio,
    }
}

table! {
    /// Null without radio terminals.
    pub struct CrosslinkRadio {
        /// Of the whole receiver, with the Earth and the Sun.
        pub noise_temperature_k: Temperature,
        /// The interference over the noise. Null if there is none.
        pub in_db: Option<Ratio>,
        /// Es/(N0 + I0).
        pub sinr_db: Ratio,
        /// The set of crosslinks, the link, the jammer or the emitter that interferes most.
        pub strongest_source: Option<SmolStr>,
        /// That one's satellite.
        pub strongest_satellite: Option<SmolStr>,
        /// With `acm`: the mode in use.
        pub modcod: Option<SmolStr>,
        /// The modem's closed-form bit error rate at `sinr_db`.
        pub ber_theory: Option<f64>,
    }
}

table! {
    /// One row per set of crosslinks. Its extremes are over all its crosslinks and ticks.
    pub struct CrosslinkSummaryRow in "crosslink_summary" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The set.
        pub crosslinks: SmolStr,
        /// How many are on, in the mean.
        pub mean_count: f64,
        /// The share of their directions and ticks that close.
        pub availability_percent: Option<f64>,
        /// The shortest.
        pub range_min_km: Option<Length>,
        /// The longest.
        pub range_max_km: Option<Length>,
        /// With optical terminals: the longest range that keeps their margin.
        pub closing_range_km: Option<Length>,
        /// The fastest approach or recession.
        pub range_rate_max_km_s: Option<Speed>,
        /// The largest shift, up or down.
        pub doppler_max_hz: Option<Frequency>,
        /// The fastest turn.
        pub azimuth_rate_max_deg_s: Option<f64>,
        /// The same in elevation.
        pub elevation_rate_max_deg_s: Option<f64>,
        /// The least margin.
        pub margin_min_db: Option<Ratio>,
        /// The highest I/N.
        pub in_max_db: Option<Ratio>,
        /// Of one direction, while it is on.
        pub mean_throughput_bit_s: Option<f64>,
        /// The mean of the counted rates.
        pub mean_ber: Option<f64>,
    }
}

table! {
    /// The source and the destination of a route.
    pub struct PairColumns {
        /// The pair's number among those of all routes, from 0.
        pub pair: i32,
        /// The route.
        pub route: SmolStr,
        /// The source: a station, or a satellite.
        pub from_station: SmolStr,
        /// The destination.
        pub to_station: SmolStr,
    }
}

table! {
    /// One row per pair and tick at which it has a route.
    pub struct RouteRow in "routes" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The tick's time.
        pub time: Instant,
        /// Its number, from 0.
        pub tick: i64,
        pub pair as "": PairColumns,
        /// One way, with the time spent in satellites and relays.
        pub delay_ms: f64,
        /// How many the path leads through.
        pub satellites: i32,
        /// That of the narrowest hop, of those whose rate is known.
        pub throughput_bit_s: Option<f64>,
        /// Whether the pair had another path at the tick before, or none.
        pub new_path: bool,
    }
}

table! {
    /// Each new path of a pair: one row per satellite and relay, in order. It holds until the next, or until the pair has no row in `routes`.
    pub struct PathRow in "paths" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// From when it holds.
        pub time: Instant,
        /// That tick's number, from 0.
        pub tick: i64,
        pub pair as "": PairColumns,
        /// The place in the path, from 0 at the source's end.
        pub position: i32,
        /// Null for a relay.
        pub satellite: Option<SmolStr>,
        /// The station that relays. Null for a satellite.
        pub relay: Option<SmolStr>,
    }
}

table! {
    /// One row per tick and satellite that a route or a link uses.
    pub struct SatelliteInUseRow in "satellites_in_use" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The tick's time.
        pub time: Instant,
        /// The satellite.
        pub satellite: SmolStr,
        pub position as "": Position,
    }
}

table! {
    /// One row per pair. Delays are one way and over the ticks with a route, and their percentiles good to 0.05 %.
    pub struct RouteSummaryRow in "route_summary" {
        /// The case of the sweep, from 0.
        pub case: i32,
        pub pair as "": PairColumns,
        /// The share of the ticks with a route.
        pub availability_percent: f64,
        /// The time without one.
        pub no_route_s: Duration,
        /// Its longest stretch.
        pub longest_gap_s: Duration,
        /// The least delay.
        pub delay_min_ms: Option<f64>,
        /// The 5th percentile.
        pub delay_p5_ms: Option<f64>,
        /// The median.
        pub delay_p50_ms: Option<f64>,
        /// The 95th percentile.
        pub delay_p95_ms: Option<f64>,
        /// The 99th.
        pub delay_p99_ms: Option<f64>,
        /// The greatest.
        pub delay_max_ms: Option<f64>,
        /// The mean.
        pub delay_mean_ms: Option<f64>,
        /// The mean change of the delay from one tick to the next, up or down.
        pub jitter_ms: Option<f64>,
        /// The largest such change.
        pub largest_step_ms: Option<f64>,
        /// How often the path differs from that of the tick before.
        pub path_changes: i64,
        /// On the path.
        pub mean_satellites: Option<f64>,
        /// Over the ticks with a known rate.
        pub mean_throughput_bit_s: Option<f64>,
        /// The least of those.
        pub min_throughput_bit_s: Option<f64>,
        /// Between two stations, along the great circle. For one that moves, the mean.
        pub distance_km: Option<Length>,
        /// The time that light takes for that in fibre, whose group index is 1.468.
        pub fibre_ms: Option<f64>,
        /// `delay_mean_ms` over that. Under 1, the route is faster than any fibre.
        pub fibre_ratio: Option<f64>,
    }
}
