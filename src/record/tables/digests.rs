//! The tables that sum up a whole run. At each tick, a link counts by its best satellite.

use crate::record::table;
use crate::units::{Angle, Duration, Instant, Ratio};
use smol_str::SmolStr;

table! {
    /// One row per declared link.
    pub struct SummaryRow in "summary" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The declared link.
        pub link: SmolStr,
        /// The ticks of the run.
        pub ticks: i64,
        /// The effective SINR below which the link is out.
        pub threshold_db: Ratio,
        /// The share of the ticks with a satellite.
        pub visible_percent: f64,
        /// The share of the ticks with a satellite through which it is `available`.
        pub availability_percent: f64,
        /// The time out, that without a satellite included.
        pub outage_s: Duration,
        /// The number of outages.
        pub outages: i64,
        /// The longest of them.
        pub longest_outage_s: Duration,
        /// Changes of satellite from one tick to the next, and with `group = "best"` of station too. Otherwise
        /// null with `select = "all"`.
        pub handovers: Option<i64>,
        /// Changes of station from one tick to the next, in a group or with `diversity`.
        pub station_handovers: Option<i64>,
        /// Changes of beam from one tick to the next, within one satellite.
        pub beam_handovers: Option<i64>,
        /// The share of the ticks at which `max_links` leaves it no beam, and so no satellite.
        pub blocked_percent: Option<f64>,
        /// The share of its `demand` that is not delivered.
        pub unmet_percent: Option<f64>,
        pub contacts as "": ContactSummary,
        /// The tick of the lowest margin; of those at which it is not available, if there are any.
        pub worst_time: Option<Instant>,
        /// The satellite then.
        pub worst_satellite: Option<SmolStr>,
        /// The margin then.
        pub worst_margin_db: Option<Ratio>,
        /// The link's `impairment` then, or `path loss` if it had none or the path cost more than
        /// `impairment_db` beyond what it costs at its best. Where only the samples show it broken, it is
        /// `interference`, `loss of lock`, `bit errors` or `frame errors`. A late choice of mode is `ACM delay`.
        pub worst_cause: Option<SmolStr>,
        /// The strongest source then, if the cause is interference.
        pub worst_source: Option<SmolStr>,
        pub percentiles as "": Percentiles,
        /// The data delivered: the throughput times the step, over all ticks.
        pub volume_gbit: f64,
        /// That volume over the run's duration.
        pub mean_throughput_bit_s: f64,
        /// Whether it has a `standard`, a `code`, a `code_rate` or `acm`. Without one of the first two, its
        /// counted errors are those of the `modem` alone, ahead of any decoder.
        pub coded: bool,
        /// The mode that is used at the most ticks.
        pub usual_modcod: Option<SmolStr>,
        /// The mode at the worst tick, if one closes.
        pub worst_modcod: Option<SmolStr>,
        /// Payload bits simulated.
        pub bits: Option<i64>,
        /// The wrong ones among them.
        pub bit_errors: Option<i64>,
        /// The mean of the ticks' counted bit error rates.
        pub mean_ber: Option<f64>,
        /// Frames counted.
        pub frames: Option<i64>,
        /// The lost ones among them.
        pub frame_errors: Option<i64>,
        /// The mean of the ticks' frame error rates.
        pub mean_fer: Option<f64>,
        /// The share of the simulated ticks at which the receiver was locked.
        pub locked_percent: Option<f64>,
        pub yearly: Option<Yearly>,
        pub interference as "": InterferenceSummary,
        pub epfd: Option<EpfdSummary>,
    }
}

table! {
    /// What the operator of a satellite that is seen only now and then asks.
    pub struct ContactSummary {
        /// The number of its rows in `contacts`.
        pub contacts: i64,
        /// That number, scaled to a day.
        pub contacts_per_day: f64,
        /// The mean duration of a contact.
        pub mean_contact_s: Option<Duration>,
        /// The longest time without a satellite. One at the run's start or end is cut short there.
        pub longest_gap_s: Duration,
        /// The share of the ticks with a satellite at which it is `available`.
        pub in_view_availability_percent: Option<f64>,
        /// `volume_gbit`, scaled to a day.
        pub volume_per_day_gbit: f64,
    }
}

table! {
    /// Over the ticks with a satellite. Percentiles hold to 0.01 dB, or to 0.1 %.
    pub struct Percentiles {
        /// The least SINR.
        pub sinr_min_db: Option<f64>,
        /// The 1st percentile of the SINR.
        pub sinr_p1_db: Option<f64>,
        /// The 5th percentile of the SINR.
        pub sinr_p5_db: Option<f64>,
        /// The median SINR.
        pub sinr_p50_db: Option<f64>,
        /// The 95th percentile of the SINR.
        pub sinr_p95_db: Option<f64>,
        /// The greatest SINR.
        pub sinr_max_db: Option<f64>,
        /// The least delay.
        pub delay_min_ms: Option<f64>,
        /// The 5th percentile of the delay.
        pub delay_p5_ms: Option<f64>,
        /// The median delay.
        pub delay_p50_ms: Option<f64>,
        /// The 95th percentile of the delay.
        pub delay_p95_ms: Option<f64>,
        /// The greatest delay.
        pub delay_max_ms: Option<f64>,
        /// The median Doppler shift's size on the hop with the larger one.
        pub doppler_p50_hz: Option<f64>,
        /// The 95th percentile of the Doppler shift's size on the hop with the larger one.
        pub doppler_p95_hz: Option<f64>,
        /// The greatest Doppler shift's size on the hop with the larger one.
        pub doppler_max_hz: Option<f64>,
    }
}

table! {
    /// The availability in an average year.
    pub struct Yearly {
        /// The availability in an average year of weather, by ITU-R P.618 section 8, over the
        /// geometry of this run. Null in vacuum, with a choice of stations, and for a station that moves
        /// or has surroundings.
        pub availability_percent: f64,
        /// `estimate`; or `at least` or `at most` where the margin lies beyond the models' range.
        pub bound: &'static str,
        /// The same over the time with a satellite.
        pub in_view_percent: Option<f64>,
        /// The same as `yearly_bound`, for that.
        pub in_view_bound: Option<&'static str>,
    }
}

table! {
    /// What interference costs.
    pub struct InterferenceSummary {
        /// The I/N above which a tick belongs to an event.
        pub criterion_db: Ratio,
        /// The highest I/N on either hop.
        pub in_max_db: Option<f64>,
        /// The share of the run's ticks above the criterion on either hop.
        pub above_criterion_percent: f64,
        /// The number of events.
        pub events: i64,
        /// The availability without interference on the same satellites, less that with it.
        pub availability_lost_percent: f64,
        /// The volume without interference on the same satellites, less that with it.
        pub volume_lost_gbit: f64,
    }
}

table! {
    /// The downlink EPFD against Article 22 of the Radio Regulations.
    pub struct EpfdSummary {
        /// The highest EPFD in 40 kHz.
        pub max_dbw_m2: f64,
        /// The Article 22 table and dish that it is held against.
        pub mask: Option<String>,
        /// Why that table holds, or none does.
        pub reason: String,
        /// The least distance of all systems together below that mask; negative where they exceed it.
        pub margin_db: Option<Ratio>,
        /// The system that comes closest to the mask by itself. The limits hold for each one.
        pub worst_system: Option<SmolStr>,
        /// Its margin; negative where it breaks the limit.
        pub system_margin_db: Option<Ratio>,
    }
}

table! {
    /// One row per limit, link that it protects, and system that it binds.
    pub struct ComplianceRow in "compliance" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The link that is protected.
        pub link: SmolStr,
        /// What is limited: `epfd`.
        pub quantity: &'static str,
        /// The constellation that is bound. Null for the sum of several, which the limit does not bind.
        pub system: Option<SmolStr>,
        /// The table, and its reference dish.
        pub limit: String,
        /// The least distance below the limit; negative where it is broken.
        pub margin_db: Ratio,
        /// The level there; for EPFD, in dB(W/m²) in 40 kHz.
        pub level_db: f64,
        /// The share of the link's ticks at that level or above.
        pub exceeded_percent: f64,
    }
}

table! {
    /// One row per unbroken use of a satellite by a link.
    pub struct ContactRow in "contacts" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The declared link.
        pub link: SmolStr,
        /// The satellite.
        pub satellite: SmolStr,
        /// The first tick.
        pub start: Instant,
        /// The number of ticks times the step.
        pub duration_s: Duration,
        /// The highest elevation; with two hops, of the lower one.
        pub max_elevation_deg: Angle,
        /// The lowest SINR.
        pub sinr_min_db: f64,
        /// The highest SINR.
        pub sinr_max_db: f64,
        /// The data that this satellite can deliver in that time.
        pub volume_gbit: f64,
    }
}

table! {
    /// One row per change of satellite from one tick to the next, and with `group = "best"` of station too.
    pub struct HandoverRow in "handovers" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The first tick after the change.
        pub time: Instant,
        /// The declared link.
        pub link: SmolStr,
        /// The satellite that it leaves.
        pub from_satellite: SmolStr,
        /// The satellite that it takes up.
        pub to_satellite: SmolStr,
        /// The station that it leaves, if it has a choice of them.
        pub from_station: Option<SmolStr>,
        /// The station that it takes up.
        pub to_station: Option<SmolStr>,
        /// The beam that it leaves: on the downlink, unless only the uplink's changes.
        pub from_beam: Option<i32>,
        /// The beam that it takes up.
        pub to_beam: Option<i32>,
    }
}

table! {
    /// One row per unbroken run of ticks at which a link is not available.
    pub struct OutageRow in "outages" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The declared link.
        pub link: SmolStr,
        /// The first tick.
        pub start: Instant,
        /// The number of ticks times the step.
        pub duration_s: Duration,
        /// The part of that time without a satellite.
        pub gap_s: Duration,
        /// `no satellite` or `no free beam`, if it has none for most of it. Otherwise the `impairment` at its lowest
        /// margin, or `path loss` if `impairment_db` is less than half of what it then lacks. Where only
        /// the samples show it broken, it is `interference`, `loss of lock`, `bit errors` or `frame errors`.
        /// A late choice of mode is `ACM delay`.
        pub cause: SmolStr,
        /// The strongest source then, if the cause is interference.
        pub source: Option<SmolStr>,
        /// The lowest SINR.
        pub sinr_min_db: Option<f64>,
    }
}

table! {
    /// One row per unbroken run of ticks with I/N above the criterion.
    pub struct EventRow in "events" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The victim.
        pub link: SmolStr,
        /// `up` or `down`.
        pub hop: &'static str,
        /// The first tick.
        pub start: Instant,
        /// The number of ticks times the step.
        pub duration_s: Duration,
        /// The tick of the highest I/N.
        pub peak_time: Instant,
        /// That I/N.
        pub peak_in_db: f64,
        /// The strongest source then.
        pub culprit: Option<SmolStr>,
    }
}

table! {
    /// One row per link, quantity and level, from the highest level down, in steps of 1 dB or of a
    /// twentieth of the share.
    pub struct DistributionRow in "distributions" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The declared link.
        pub link: SmolStr,
        /// `up_in` or `down_in` for I/N, or `epfd`.
        pub quantity: &'static str,
        /// The level; for EPFD, in dB(W/m²) in 40 kHz.
        pub level_db: f64,
        /// The share of the run's ticks at that level or above.
        pub exceeded_percent: f64,
        /// The criterion, or the level that the Article 22 mask allows for that share.
        pub limit_db: Option<f64>,
    }
}
