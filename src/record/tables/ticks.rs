//! The tables that grow with every tick.

use super::Position;
use crate::record::table;
use crate::units::{
    Angle, Duration, Frequency, FrequencyRate, Gain, Instant, Length, Loss, Power, Ratio, Speed,
    Temperature,
};
use smol_str::SmolStr;

table! {
    /// One row per link, satellite in use and tick.
    pub struct LinkRow in "links" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The time of the tick.
        pub time: Instant,
        /// The number of the tick, from 0.
        pub tick: i64,
        /// The declared link; `link/member` for a member of a group, unless the link takes the best of them.
        pub link: SmolStr,
        /// The satellite that carries it.
        pub satellite: SmolStr,
        /// The sending station.
        pub from_station: Option<SmolStr>,
        /// The receiving station.
        pub to_station: Option<SmolStr>,
        /// The time of flight over the link's hops, with the ionosphere's delay if that is counted.
        pub delay_ms: f64,
        /// Es/(N0 + I0) end to end, with intermodulation and the filters' distortion. Through a
        /// regenerative payload, that of the worse hop. With `acm`, that of the mode in use.
        pub sinr_db: Ratio,
        /// The same per information bit of the `modem`. With `acm`, `mode_ebn0_db` is that of the mode.
        pub ebn0_db: Ratio,
        /// What `sinr_db` would be without any interferer, and without `fixed_ci`.
        pub snr_db: Ratio,
        /// The SINR at which white noise alone would make the link's errors. It differs from `sinr_db`
        /// behind a tube and in a station's `surroundings`. With a code, it is the modem's SINR less the
        /// mean shadowing.
        pub effective_sinr_db: Ratio,
        /// `effective_sinr_db` over the link's threshold.
        pub margin_db: Ratio,
        /// Whether the margin is 0 dB or more, and the samples do not show the link broken: by a receiver
        /// out of lock, or by a `ber_low` above both 1e-3 and the BER at the threshold.
        pub available: bool,
        /// What costs the most, if it costs 1 dB or more: `weather`, `interference`, `sun`, `pointing`,
        /// `intermodulation`, `filters`, `shadowing`, `Faraday rotation` or `fixed C/I`.
        pub impairment: Option<&'static str>,
        /// What all those cost together. It reads low where weather meets an interferer that takes
        /// the transponder's power.
        pub impairment_db: Loss,
        /// The closed-form bit error rate at `effective_sinr_db`. It and the counted errors are behind the
        /// decoder of a `code` or a `standard`, which has no closed form. With a `code_rate` or `acm` alone,
        /// they are those of the uncoded `modem`.
        pub ber_theory: Option<f64>,
        /// The `evm` that the budget expects of the samples. Null in analytic mode, in fading and for frames.
        pub evm_theory: Option<f64>,
        pub counted as "": Option<Counted>,
        /// The tube's whole input below saturation. A linear amplifier has it with a `saturation_flux_density`.
        pub input_backoff_db: Option<Loss>,
        /// The tube's whole output below saturation.
        pub output_backoff_db: Option<Loss>,
        /// The carrier over the tube's intermodulation in the matched filter.
        pub cim_db: Option<Ratio>,
        /// The carrier over the intersymbol interference from the transponder's filters. Null where the
        /// budget takes them for ideal: without a stated `bandwidth`, and in the middle of a wide one.
        pub cd_db: Option<Ratio>,
        /// The link's `fixed_ci` terms together.
        pub fixed_ci_db: Option<Ratio>,
        /// How far uplink power control has raised the power.
        pub power_control_db: Option<Ratio>,
        /// The mode that `acm` has chosen, or that of a `standard`.
        pub modcod: Option<SmolStr>,
        /// The SINR per information bit of that mode.
        pub mode_ebn0_db: Option<Ratio>,
        /// The SINR over that mode's threshold, its `acm_margin` and its `implementation_loss`.
        pub mode_margin_db: Option<Ratio>,
        /// The rate of the information bits: of that mode, or of the modem with its `code_rate`. It is 0 while
        /// the link is not `available`. Where frames are decoded, it is that of those which arrived. With beams
        /// or a `demand`, it is the user's share of that.
        pub throughput_bit_s: f64,
        pub shared as "": Option<Shared>,
        /// If there were no interferers, and null if there are none:
        pub undisturbed: Option<Undisturbed>,
        /// The equivalent power flux density from non-geostationary satellites, on a geostationary
        /// downlink: in the worst 40 kHz (at 4 GHz, 4 kHz) of its Article 22 band, or else of its own carrier.
        pub epfd_dbw_m2: Option<f64>,
        /// Uplink:
        pub up: Option<HopColumns>,
        /// Downlink:
        pub down: Option<HopColumns>,
        /// The satellite's power flux density at the receiving station, in free space: in the reference bandwidth of the
        /// limit that it comes nearest to, or else in 1 MHz.
        pub down_pfd_dbw_m2: Option<f64>,
        /// How far that lies below the limit for its angle of arrival. Null in a band without one.
        pub down_pfd_margin_db: Option<Ratio>,
    }
}

table! {
    /// A user's share of its link.
    pub struct Shared {
        /// What it would get with all of the time. Null without beams, `max_links` and a `demand`.
        pub link_rate_bit_s: f64,
        /// Its share of the time.
        pub time_share_percent: f64,
        /// Its `demand`, split equally among the satellites that it holds.
        pub demand_bit_s: Option<f64>,
        /// The part of that which is not delivered.
        pub unmet_bit_s: Option<f64>,
    }
}

table! {
    /// A link without its interferers.
    pub struct Undisturbed {
        /// whether the link would be available.
        pub available: bool,
        /// its throughput. In a beam, that is in its present share of the time, or in an equal one if it has none.
        pub throughput_bit_s: f64,
    }
}

table! {
    /// What the waveform chain found.
    pub struct Counted {
        /// Payload bits simulated.
        pub bits: i64,
        /// The wrong ones among them, behind a simulated decoder.
        pub bit_errors: i64,
        /// `bit_errors` over `bits`.
        pub ber: f64,
        /// The lower end of its 95 % interval.
        pub ber_low: f64,
        /// The upper end of its 95 % interval.
        pub ber_high: f64,
        /// The bit error rate estimated from the samples, which reaches below what can be counted.
        pub ber_estimate: Option<f64>,
        /// Where `ber_estimate` came from.
        pub estimate_method: Option<&'static str>,
        /// Why the chosen estimator gave no estimate.
        pub estimate_note: Option<&'static str>,
        /// The RMS error vector at the decision, over the RMS symbol.
        pub evm: f64,
        /// Whether every burst locked, by the receiver's own detector.
        pub locked: bool,
        /// Samples simulated, acquisition included.
        pub samples: i64,
        pub frames as "": Option<Frames>,
    }
}

table! {
    /// What became of the frames. Null for uncoded PSK, which has none.
    pub struct Frames {
        /// Frames counted, behind those that acquisition took.
        pub frames: i64,
        /// Those with a wrong bit behind the decoder, and those that the receiver missed.
        pub frame_errors: i64,
        /// `frame_errors` over `frames`.
        pub fer: f64,
        /// The lower end of its 95 % interval.
        pub fer_low: f64,
        /// The upper end of its 95 % interval.
        pub fer_high: f64,
        /// The bit error rate ahead of the last decoder, in the frames that the receiver found.
        pub channel_ber: Option<f64>,
        /// The LDPC decoder's mean iterations on those, of at most 50.
        pub iterations: Option<f64>,
        /// The mean time from switching the receiver on to the first counted frame: 0 with ideal
        /// synchronisation, and null if it never locked.
        pub acquisition_s: Option<Duration>,
        /// How often the recovered carrier jumped to another of the constellation's symmetries.
        pub cycle_slips: i64,
        /// How often the receiver gave up its frame timing, and searched anew.
        pub losses_of_lock: i64,
    }
}

table! {
    /// One hop.
    /// `carrier = eirp - pointing - free_space - atmosphere - polarization - other + receive_gain`.
    pub struct HopColumns {
        /// the number of the satellite's beam, as in `beams`. Null for a steered beam.
        pub beam: Option<i32>,
        /// the satellite's azimuth at the station, from north through east.
        pub azimuth_deg: Angle,
        /// its geometric elevation.
        pub elevation_deg: Angle,
        /// its distance.
        pub range_km: Length,
        /// the rate of that, positive on recession.
        pub range_rate_km_s: Speed,
        /// the Doppler shift, positive on approach.
        pub doppler_hz: Frequency,
        /// the rate of that.
        pub doppler_rate_hz_s: FrequencyRate,
        /// the carrier's offset after the station's Doppler correction.
        pub residual_doppler_hz: Frequency,
        /// the rate of that.
        pub residual_doppler_rate_hz_s: FrequencyRate,
        /// the wanted carrier's EIRP on the beam's axis.
        pub eirp_dbw: Power,
        /// the loss from pointing and scanning, at both ends; in a shared beam, from the station's angle to its axis.
        pub pointing_db: Loss,
        /// the free-space loss.
        pub free_space_db: Loss,
        /// the loss in oxygen and water vapour.
        pub gas_db: Loss,
        /// the loss in clouds.
        pub cloud_db: Loss,
        /// the loss in rain.
        pub rain_db: Loss,
        /// the scintillation fade, negative for an enhancement.
        pub scintillation_db: Loss,
        /// the fade from the ionosphere's scintillation.
        pub ionosphere_db: Option<Loss>,
        /// those five together. In statistical weather it is less than their sum.
        pub atmosphere_db: Loss,
        /// the ionosphere's group delay.
        pub ionosphere_delay_ns: Option<f64>,
        /// the ionosphere's Faraday rotation, in the sense of `tilt_deg`.
        pub faraday_deg: Option<Angle>,
        /// the rain's cross-polar discrimination.
        pub xpd_db: Option<Loss>,
        /// the tilt of a linear polarisation from the station's horizontal: anticlockwise, looking toward
        /// the satellite.
        pub tilt_deg: Option<Angle>,
        /// the loss from mismatched polarisations, Faraday rotation included.
        pub polarization_db: Loss,
        /// the link's fixed losses, the station's `shadowing`, and losses added by a library user's systems.
        pub other_db: Option<Loss>,
        /// the part of that which is `shadowing`, negative for an enhancement.
        pub shadowing_db: Option<Loss>,
        /// the receiving antenna's gain on its axis, less its feeder's loss.
        pub receive_gain_dbi: Gain,
        /// the wanted carrier at the receiver's input.
        pub carrier_dbw: Power,
        /// the system noise temperature at the receiver's input.
        pub noise_temperature_k: Temperature,
        /// the carrier over the noise in one symbol rate.
        pub cn_db: Ratio,
        /// the carrier over the interference in the matched filter.
        pub ci_db: Option<Ratio>,
        /// that interference over the noise.
        pub in_db: Option<Ratio>,
        /// the carrier over noise and interference.
        pub cni_db: Ratio,
        /// the jammer, link or beam that interferes most: in the matched filter, or else in the transponder.
        pub strongest_source: Option<SmolStr>,
        /// by how much weather on this hop alone may lower its clear-sky C/N before the link meets
        /// its threshold. Null in vacuum, and if the link fails in a clear sky.
        pub fade_margin_db: Option<Loss>,
        /// the coherence time of the station's fading.
        pub coherence_time_s: Option<Duration>,
        /// the coherence bandwidth of the station's fading.
        pub coherence_bandwidth_hz: Option<Frequency>,
    }
}

table! {
    /// One row per victim, hop, source and tick. The powers of one victim's hop add up to its whole
    /// interference.
    pub struct InterferenceRow in "interference" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The time of the tick.
        pub time: Instant,
        /// The victim.
        pub link: SmolStr,
        /// The victim's satellite.
        pub satellite: SmolStr,
        /// `up` or `down`.
        pub hop: &'static str,
        /// The jammer, the link or the beam that interferes, or `remainder`.
        pub source: SmolStr,
        /// `jammer`, `emitter`, `link`, `beam`, `crosslink`; `unwanted` for what a source sends beside its carrier; or `remainder` for the sum of all sources below the floor or beyond the
        /// strongest 128 links and 8 beams.
        pub kind: &'static str,
        /// The satellite of the interfering link or beam, or the one that carries the jammer.
        pub source_satellite: Option<SmolStr>,
        /// The power that passes the victim's matched filter, at its receiver's input.
        pub power_dbw: Option<Power>,
        /// That power over the noise.
        pub in_db: Option<Ratio>,
        /// The source's whole power at the receiver's input, ahead of all filters.
        pub received_dbw: Option<Power>,
        /// From the victim's carrier to the source's centre, Doppler included.
        pub offset_hz: Option<Frequency>,
        /// The source's angle from the axis of the victim's beam.
        pub off_axis_deg: Option<Angle>,
    }
}

table! {
    /// One row per satellite and tick: the ground tracks. Written only if `output.tables` names it.
    pub struct SatelliteRow in "satellites" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The time of the tick.
        pub time: Instant,
        /// The satellite's constellation.
        pub constellation: SmolStr,
        /// The satellite.
        pub satellite: SmolStr,
        pub position as "": Position,
    }
}

table! {
    /// One row per geostationary downlink, non-geostationary system and tick with any flux. It is
    /// written if there are several such systems, and `links` has their sum.
    pub struct EpfdRow in "epfd" {
        /// The case of the sweep, from 0.
        pub case: i32,
        /// The time of the tick.
        pub time: Instant,
        /// The number of the tick, from 0.
        pub tick: i64,
        /// The victim.
        pub link: SmolStr,
        /// The victim's satellite.
        pub satellite: SmolStr,
        /// The constellation whose flux it is.
        pub system: SmolStr,
        /// Its equivalent power flux density, in its own worst 40 kHz of the band.
        pub epfd_dbw_m2: f64,
    }
}
