//! The tables of beams, and of what satellites and systems deliver to their users.

use crate::record::table;
use crate::units::{Angle, Frequency, Instant, Length};
use smol_str::SmolStr;

table! {
    /// One row per tick and lit beam, of the satellites that have users.
    pub struct BeamRow in "beams" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The time of the tick.
        pub time: Instant,
        /// The number of the tick, from 0.
        pub tick: i64,
        /// The first link in its band. Others in that band share the beam.
        pub link: SmolStr,
        /// The satellite.
        pub satellite: SmolStr,
        /// `up` or `down`.
        pub hop: &'static str,
        /// Its number, from 0: by its row in a list, or from the middle of a lattice ring by ring.
        pub beam: i32,
        /// Its name in a list.
        pub name: Option<SmolStr>,
        /// Its colour, from 1. Of four, the last two have the opposite polarisation.
        pub colour: i32,
        /// Its carrier.
        pub frequency_hz: Frequency,
        /// The share of the time in which it is lit.
        pub lit_percent: f64,
        /// The share of the time that it gives to its users.
        pub load_percent: f64,
        pub totals as "": Totals,
        /// The ellipse in which it is within 3 dB of its axis, or null if that reaches past the Earth:
        pub footprint: Option<FootprintColumns>,
    }
}

table! {
    /// A beam on the ground.
    pub struct FootprintColumns {
        /// the latitude of its middle.
        pub latitude_deg: Angle,
        /// the longitude of that.
        pub longitude_deg: Angle,
        /// from end to end, away from the satellite.
        pub length_km: Length,
        /// from side to side.
        pub width_km: Length,
        /// the direction of its length, from north through east.
        pub azimuth_deg: Angle,
    }
}

table! {
    /// Some users together.
    #[derive(Default)]
    pub struct Totals {
        /// Its users.
        pub users: i64,
        /// Those to whom the link is available.
        pub served: i64,
        /// The sum of their rates.
        pub throughput_bit_s: f64,
        /// The sum of their demands, if any has one.
        pub demand_bit_s: Option<f64>,
        /// The part of that which is not delivered.
        pub unmet_bit_s: Option<f64>,
    }
}

table! {
    /// One row per tick, satellite and direction with users: links with beams, `max_links` or a `demand`.
    pub struct LoadRow in "loads" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The time of the tick.
        pub time: Instant,
        /// The number of the tick, from 0.
        pub tick: i64,
        /// The satellite's constellation.
        pub constellation: SmolStr,
        /// The satellite.
        pub satellite: SmolStr,
        /// `down` toward the users, or `up` from them.
        pub hop: &'static str,
        pub totals as "": Totals,
    }
}

table! {
    /// One row per tick, constellation and direction: the sum of `loads`, and of the users without a satellite.
    pub struct CapacityRow in "capacity" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The time of the tick.
        pub time: Instant,
        /// The number of the tick, from 0.
        pub tick: i64,
        /// The constellation.
        pub constellation: SmolStr,
        /// `down` toward the users, or `up` from them.
        pub hop: &'static str,
        /// The satellites that have users.
        pub satellites: i64,
        /// The users that find no beam free.
        pub blocked: i64,
        pub totals as "": Totals,
    }
}

table! {
    /// One row per link and tick at which it sees a satellite, and `max_links` leaves it no beam.
    pub struct BlockedRow in "blocked" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The time of the tick.
        pub time: Instant,
        /// The number of the tick, from 0.
        pub tick: i64,
        /// The declared link.
        pub link: SmolStr,
    }
}

table! {
    /// One row per corner of a beam's contour, 3 dB below its axis: at a run's start, or at a map's first
    /// tick. It has the satellites in use, as far as they fit into 3,000 beams. `contours.geojson` has the same.
    pub struct ContourRow in "contours" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The time.
        pub time: Instant,
        /// The first link in the beam's band.
        pub link: SmolStr,
        /// The satellite.
        pub satellite: SmolStr,
        /// `up` or `down`.
        pub hop: &'static str,
        /// The beam's number.
        pub beam: i32,
        /// Its name in a list.
        pub name: Option<SmolStr>,
        /// Its colour, from 1.
        pub colour: i32,
        /// The corner, from 0 and anticlockwise.
        pub corner: i32,
        /// Its latitude.
        pub latitude_deg: Angle,
        /// Its longitude.
        pub longitude_deg: Angle,
    }
}
