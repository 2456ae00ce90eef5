//! The tables of spectrum sharing: what victims receive, and how everything stands against its limits.

use crate::record::table;
use crate::units::{Angle, Frequency, Instant, Power, Ratio, Temperature};
use smol_str::SmolStr;

table! {
    /// One row per victim and tick. It has none while what it follows is out of sight.
    pub struct VictimRow in "victims" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The tick's time.
        pub time: Instant,
        /// Its number, from 0.
        pub tick: i64,
        /// The victim.
        pub victim: SmolStr,
        /// All that gets into its receiver, behind the atmosphere, the polarisations and the feeder. Null if nothing does.
        pub interference_dbw: Option<Power>,
        /// That over the noise in its band.
        pub in_db: Option<Ratio>,
        /// The sum of each flux in free space, times the antenna's absolute gain toward it, over the victim's band.
        pub pfd_dbw_m2: Option<f64>,
        /// With a criterion on it: the equivalent power flux density, in the worst reference bandwidth.
        pub epfd_dbw_m2: Option<f64>,
        /// The link, beam, jammer or emitter that puts most into it.
        pub strongest_source: Option<SmolStr>,
        /// That one's satellite.
        pub strongest_satellite: Option<SmolStr>,
        /// From the antenna's axis to the nearest of the sources that it hears.
        pub nearest_deg: Option<Angle>,
        /// Of the whole receiver, without the Sun.
        pub noise_temperature_k: Temperature,
        /// On the ground: of the antenna's axis, from north through east.
        pub azimuth_deg: Option<Angle>,
        /// On the ground: of the antenna's axis.
        pub elevation_deg: Option<Angle>,
    }
}

table! {
    /// The EPFD between the ticks: one row per fine step while a sender is near the beam, and else one per tick.
    pub struct EpfdStepRow in "epfd_steps" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// When the level starts to hold.
        pub time: Instant,
        /// The geostationary link whose station it is taken at. Null for a victim.
        pub link: Option<SmolStr>,
        /// The victim.
        pub victim: Option<SmolStr>,
        /// Null for the sum. Where there are several systems, each has rows of its own while it has any flux.
        pub system: Option<SmolStr>,
        /// For how many fine steps the level holds: its weight in any statistic.
        pub steps: i64,
        /// In the worst reference bandwidth. Null if there is no flux.
        pub epfd_dbw_m2: Option<f64>,
        /// The link, beam or emitter with the largest term.
        pub strongest_source: Option<SmolStr>,
        /// That one's satellite.
        pub strongest_satellite: Option<SmolStr>,
    }
}

table! {
    /// One row per victim.
    pub struct VictimSummaryRow in "victim_summary" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The victim.
        pub victim: SmolStr,
        /// The share of the ticks at which it listens, since what it follows is in sight.
        pub listening_percent: f64,
        /// The share of those at which it hears anything.
        pub disturbed_percent: Option<f64>,
        /// The mean of its I/N, taken in watts.
        pub in_mean_db: Option<Ratio>,
        /// Its highest I/N.
        pub in_max_db: Option<Ratio>,
        /// The mean of its `pfd_dbw_m2`, taken in watts.
        pub pfd_mean_dbw_m2: Option<f64>,
        /// The highest.
        pub pfd_max_dbw_m2: Option<f64>,
        /// Its highest EPFD, between the ticks too.
        pub epfd_max_dbw_m2: Option<f64>,
        /// With a `sky`: the share of the observations that are lost.
        pub data_loss_percent: Option<f64>,
        /// When its I/N is highest.
        pub worst_time: Option<Instant>,
        /// The strongest source then.
        pub worst_source: Option<SmolStr>,
        /// That one's satellite.
        pub worst_satellite: Option<SmolStr>,
    }
}

table! {
    /// One row per limit or criterion that applies, and for an EPFD per system that it binds.
    #[derive(Default)]
    pub struct ComplianceRow in "compliance" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The link that is protected or bound. Of a group's, it is the worst, but for the EPFD.
        pub link: Option<SmolStr>,
        /// The victim that is protected.
        pub victim: Option<SmolStr>,
        /// What is limited: `pfd`, `off-axis`, `epfd`, `epfd up`, `epfd inter-satellite`, `in`, a victim's `flux`,
        /// `data loss`, `throughput loss` or `outage`.
        pub quantity: &'static str,
        /// The constellation or emitter that is bound. Null for all sources together; an EPFD limit binds only each by itself.
        pub system: Option<SmolStr>,
        /// The limit in a few words; for the EPFD down, its table and its reference dish.
        pub limit: String,
        /// The least distance below the limit; negative where it is broken. Null for a limit on a share, and if nothing arrives.
        pub margin_db: Option<Ratio>,
        /// The level there: in dB(W/m²) for a flux, in dB for I/N, and in dBW or dBi off the axis.
        pub level_db: Option<f64>,
        /// The share of the time at that level or above.
        pub exceeded_percent: Option<f64>,
        /// `met` or `broken`; `unresolved` where the run's step or duration cannot tell; and `indicative` for
        /// the sum of several systems, which no limit binds.
        pub verdict: &'static str,
        /// The worst value, in `unit`.
        pub worst: Option<f64>,
        /// What is allowed of it there, in `unit`.
        pub allowed: Option<f64>,
        /// Of those two.
        pub unit: String,
        /// The rule that the limit is from.
        pub source: &'static str,
        /// How well its figures are sourced: `text of the rule`, `two transcriptions`, `one second-hand source`, `from memory`
        /// or `the user's own`.
        pub status: &'static str,
        /// When the level is highest, or the margin least.
        pub time: Option<Instant>,
        /// The station where that is.
        pub station: Option<SmolStr>,
        /// The satellite that does most then.
        pub satellite: Option<SmolStr>,
        /// The angle of arrival, or that from the antenna's axis.
        pub angle_deg: Option<Angle>,
        /// Of the worst place, if that is sought.
        pub latitude_deg: Option<Angle>,
        /// East positive.
        pub longitude_deg: Option<Angle>,
        /// Why it is unresolved, and what else the verdict rests on.
        pub note: Option<String>,
    }
}

table! {
    /// One row per telescope, cell of its sky and trial.
    pub struct SkyRow in "sky" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The victim.
        pub victim: SmolStr,
        /// From 0.
        pub trial: i32,
        /// When the observation starts.
        pub start: Instant,
        /// Of the grid of ITU-R S.1586, from 0: ring by ring from the horizon, and from north through east.
        pub cell: i32,
        /// Where the telescope points.
        pub azimuth_deg: Angle,
        /// Where the telescope points.
        pub elevation_deg: Angle,
        /// The mean over the observation, in watts, of each flux times the absolute gain toward it. Null if there is none.
        pub pfd_dbw_m2: Option<f64>,
        /// Whether that is above the threshold.
        pub lost: bool,
    }
}

table! {
    /// The places at which a victim's EPFD comes nearest to its limit or exceeds it most, the worst first.
    pub struct WorstPlaceRow in "worst_places" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The victim.
        pub victim: SmolStr,
        /// When.
        pub time: Instant,
        /// Where its station would stand; for a victim in orbit, below the point that its beam would be on.
        pub latitude_deg: Angle,
        /// East positive.
        pub longitude_deg: Angle,
        /// The system whose flux it is.
        pub system: SmolStr,
        /// That system's EPFD there.
        pub epfd_dbw_m2: f64,
        /// To the level that may never be exceeded there.
        pub margin_db: Ratio,
        /// The link, beam or emitter that is in line.
        pub source: SmolStr,
        /// That one's satellite.
        pub satellite: Option<SmolStr>,
    }
}

table! {
    /// The curves behind the rows `pfd` and `off-axis` of `compliance`.
    pub struct LimitCurveRow in "limit_curves" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The link or the emitter.
        pub transmitter: SmolStr,
        /// `pfd` or `off-axis`.
        pub quantity: &'static str,
        /// The angle of arrival, or that from the antenna's axis.
        pub angle_deg: Angle,
        /// The highest level at that angle, in the unit of that row.
        pub level_db: f64,
        /// The limit there.
        pub limit_db: Option<f64>,
    }
}

table! {
    /// The spectrum of each transmitter that has an emission mask, as it is taken, to five bandwidths on each side.
    pub struct EmissionRow in "emissions" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The link with its hop, or the emitter.
        pub transmitter: SmolStr,
        /// The middle of a bin.
        pub frequency_hz: Frequency,
        /// The density there, against the carrier's highest. Null where nothing is sent.
        pub density_db: Option<Ratio>,
    }
}
