//! The tables of geometry, and of what a run was given.

use crate::record::table;
use crate::units::{Angle, Duration, Instant, Length, Temperature};
use smol_str::SmolStr;

table! {
    /// A place on or above the Earth.
    pub struct Position {
        /// Geodetic latitude.
        pub latitude_deg: Angle,
        /// Longitude, east of Greenwich.
        pub longitude_deg: Angle,
        /// Height above the ellipsoid.
        pub altitude_km: Length,
    }
}

table! {
    /// One row per pass of a satellite over a station that a link pairs it with.
    pub struct PassRow in "passes" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The station.
        pub station: SmolStr,
        /// The satellite.
        pub satellite: SmolStr,
        /// When it climbs above the station's mask.
        pub rise: Instant,
        /// When it stands highest.
        pub culmination: Instant,
        /// When it sinks below the mask.
        pub set: Instant,
        /// From rise to set.
        pub duration_s: Duration,
        /// The elevation at the culmination.
        pub max_elevation_deg: Angle,
        /// Whether the start or the end of the run, or the satellite's decay, cuts the pass short.
        pub clipped: bool,
    }
}

table! {
    /// One row per station and jammer on the ground, or per point along its route, with the climate
    /// used there.
    pub struct SiteRow in "sites" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The station or the jammer.
        pub name: SmolStr,
        /// `station` or `jammer`.
        pub kind: &'static str,
        /// When a moving site is here; null for a fixed one.
        pub time: Option<Instant>,
        pub position as "": Position,
        /// The kind of weather.
        pub weather: &'static str,
        pub climate as "": Option<ClimateColumns>,
    }
}

table! {
    /// A site's climate, and where its values come from.
    pub struct ClimateColumns {
        /// The rain rate exceeded for 0.01 % of the year.
        pub rain_rate_mm_h: f64,
        /// Where that comes from: the site's own keys, a class, the imported maps or the latitude.
        pub rain_rate_source: &'static str,
        /// The top of the rain, above sea level.
        pub rain_height_km: Length,
        /// Where that comes from.
        pub rain_height_source: &'static str,
        /// The share of the year with rain.
        pub rain_probability_percent: f64,
        /// The mean surface temperature.
        pub temperature_k: Temperature,
        /// The median wet term of the refractivity, in N units.
        pub wet_refractivity: f64,
        /// The median water vapour density.
        pub vapour_density_g_m3: f64,
        /// The water vapour density exceeded for 5 % of the year.
        pub humid_vapour_density_g_m3: f64,
        /// The cloud liquid water exceeded for 5 % of the year.
        pub cloud_water_kg_m2: f64,
        /// Where the values other than the rain's come from.
        pub other_source: &'static str,
    }
}

table! {
    /// One row per case of a sweep, with a column for each swept key.
    pub struct CaseRow in "cases" {
        /// The case, from 0.
        pub case: i32,
        /// Its values in words.
        pub label: String,
    }
}

table! {
    /// One row per point of the grid of `passband coverage`.
    pub struct CoverageRow in "coverage" {
        /// Geodetic latitude.
        pub latitude_deg: Angle,
        /// Longitude, east of Greenwich.
        pub longitude_deg: Angle,
        /// The share of the Earth's surface that the point stands for.
        pub area_percent: f64,
        /// The share of the ticks with a satellite in view.
        pub covered_percent: f64,
        /// The fewest satellites in view at any tick.
        pub least_in_view: i64,
        /// The mean number in view.
        pub mean_in_view: f64,
        /// The longest time with none.
        pub longest_gap_s: Duration,
        /// The highest that any satellite stood.
        pub best_elevation_deg: Option<Angle>,
        pub link as "": Option<MapColumns>,
    }
}

table! {
    /// What a link would deliver at a point of a map.
    pub struct MapColumns {
        /// With `--link`: the share of the ticks at which the link is available here.
        pub availability_percent: f64,
        /// Its median SINR over the ticks with a satellite.
        pub sinr_db: Option<f64>,
        /// The 5th percentile of that SINR.
        pub sinr_p5_db: Option<f64>,
        /// The 95th.
        pub sinr_p95_db: Option<f64>,
        /// Its median rate over all ticks, with all of its beam's time.
        pub throughput_bit_s: f64,
        /// The 5th percentile of that rate.
        pub throughput_p5_bit_s: f64,
        /// The 95th.
        pub throughput_p95_bit_s: f64,
        /// The mean.
        pub mean_throughput_bit_s: f64,
        /// The median flux of the downlink's own beam in free space, in its densest megahertz, over the ticks with a satellite.
        pub pfd_dbw_m2: Option<f64>,
        /// The 5th percentile of that flux.
        pub pfd_p5_dbw_m2: Option<f64>,
        /// The 95th.
        pub pfd_p95_dbw_m2: Option<f64>,
        /// The greatest.
        pub pfd_max_dbw_m2: Option<f64>,
    }
}
