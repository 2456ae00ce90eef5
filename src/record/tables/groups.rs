//! The tables that sum up a link with a group of stations.

use crate::record::table;
use crate::units::Duration;
use smol_str::SmolStr;

table! {
    /// One row per link with a group of stations: its totals, and percentiles over its members.
    pub struct GroupRow in "groups" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The link, without a member's name.
        pub link: SmolStr,
        /// `separate`, `broadcast` or `best`; `shared` where the members share beams.
        pub kind: &'static str,
        /// The number of stations.
        pub members: i64,
        /// The share of the ticks at which any member has a satellite.
        pub visible_percent: f64,
        /// The share of the ticks at which the link is available to any member.
        pub availability_percent: f64,
        /// The share at which it is available to all. Null for `best`.
        pub all_available_percent: Option<f64>,
        /// The longest time in which no member has a satellite.
        pub longest_gap_s: Duration,
        /// The data delivered: the sum over the members, but for a broadcast what reaches any of them, once.
        pub volume_gbit: f64,
        /// That volume, scaled to a day.
        pub volume_per_day_gbit: f64,
        /// That volume over the run's duration.
        pub mean_throughput_bit_s: f64,
        /// The share of the members' `demand` that is not delivered.
        pub unmet_percent: Option<f64>,
        pub member: OverMembers,
    }
}

table! {
    /// Percentiles of the `members` table, on straight lines between its sorted values.
    pub struct OverMembers {
        /// The least of the members' availabilities.
        pub availability_min_percent: f64,
        /// The 5th percentile of the members' availabilities.
        pub availability_p5_percent: f64,
        /// The median of the members' availabilities.
        pub availability_p50_percent: f64,
        /// The 95th percentile of the members' availabilities.
        pub availability_p95_percent: f64,
        /// The greatest of the members' availabilities.
        pub availability_max_percent: f64,
        /// The least of the members' volumes.
        pub volume_min_gbit: f64,
        /// The 5th percentile of the members' volumes.
        pub volume_p5_gbit: f64,
        /// The median of the members' volumes.
        pub volume_p50_gbit: f64,
        /// The 95th percentile of the members' volumes.
        pub volume_p95_gbit: f64,
        /// The greatest of the members' volumes.
        pub volume_max_gbit: f64,
        /// The least of the members' mean rates.
        pub throughput_min_bit_s: f64,
        /// The 5th percentile of the members' mean rates.
        pub throughput_p5_bit_s: f64,
        /// The median of the members' mean rates.
        pub throughput_p50_bit_s: f64,
        /// The 95th percentile of the members' mean rates.
        pub throughput_p95_bit_s: f64,
        /// The greatest of the members' mean rates.
        pub throughput_max_bit_s: f64,
        /// The least of the members' median SINRs.
        pub sinr_min_db: Option<f64>,
        /// The 5th percentile of the members' median SINRs.
        pub sinr_p5_db: Option<f64>,
        /// The median of the members' median SINRs.
        pub sinr_p50_db: Option<f64>,
        /// The 95th percentile of the members' median SINRs.
        pub sinr_p95_db: Option<f64>,
        /// The greatest of the members' median SINRs.
        pub sinr_max_db: Option<f64>,
    }
}

table! {
    /// One row per member of a group, for each link with that group.
    pub struct MemberRow in "members" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The link, without a member's name.
        pub link: SmolStr,
        /// The member.
        pub station: SmolStr,
        /// The share of the ticks at which it is in use: it has a satellite, and for `best` it is chosen.
        pub used_percent: f64,
        /// The share of the ticks at which the link is available through it.
        pub availability_percent: f64,
        /// The data delivered through it.
        pub volume_gbit: f64,
        /// That volume over the run's duration.
        pub mean_throughput_bit_s: f64,
        /// The share of its `demand` that is not delivered.
        pub unmet_percent: Option<f64>,
        /// The median SINR while it is in use.
        pub sinr_p50_db: Option<f64>,
    }
}
