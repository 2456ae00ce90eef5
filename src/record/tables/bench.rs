//! The table of a bench's results.

use super::Counted;
use crate::record::table;
use crate::units::{Duration, Frequency, Loss, Ratio};

table! {
    /// One row per bench point. A column for each swept key follows `point`.
    pub struct BerRow in "ber" {
        /// The point of the sweep, from 0.
        pub point: i32,
        /// The bench's `ebn0`: the downlink's noise alone.
        pub ebn0_db: Option<Ratio>,
        /// The same for a symbol. With a `target_fer`, where the search has ended.
        pub esn0_db: Option<Ratio>,
        /// The mode of a `standard`.
        pub modcod: Option<&'static str>,
        /// The Es/N0 that a decoder needs in white noise: by the standard, or for a BER of 1e-6 behind a `code`.
        pub threshold_db: Option<Ratio>,
        /// With a `target_fer`, the total degradation: `esn0_db` and `output_backoff_db`, less the Es/N0
        /// that the same search finds in white noise with ideal synchronisation. Null if it finds none.
        pub degradation_db: Option<Loss>,
        pub counted as "": Counted,
        /// The closed-form bit error rate at `sinr_db`, in the bench's fading, behind a `code`. Null for a modem or
        /// a channel that has none.
        pub ber_theory: Option<f64>,
        /// The closed form in the noise and the fading alone: without interferers and with a linear
        /// amplifier.
        pub ber_noise_only: Option<f64>,
        /// Es/(N0 + I0) end to end by the analytic model, intermodulation included. Through a
        /// regenerative transponder, that of the worse hop.
        pub sinr_db: Option<Ratio>,
        /// The lower end of the 95 % interval of `ber_estimate`. A fit has none.
        pub ber_estimate_low: Option<f64>,
        /// The upper end of that interval.
        pub ber_estimate_high: Option<f64>,
        /// Payload symbols simulated.
        pub symbols: i64,
        /// The independent bursts that they came in.
        pub bursts: i64,
        /// The rate that the chain ran at; with DSSS, samples a chip.
        pub samples_per_symbol: i32,
        /// The tube's whole measured input below saturation.
        pub input_backoff_db: Option<Loss>,
        /// The tube's whole measured output below saturation.
        pub output_backoff_db: Option<Loss>,
        /// The longest serial search for the spreading code.
        pub worst_acquisition_s: Option<Duration>,
        /// The fading of `[channel]`:
        pub coherence: Coherence,
        /// The fading of `[uplink]`:
        pub up_coherence: Coherence,
    }
}

table! {
    /// How far a fading channel stays alike.
    pub struct Coherence {
        /// the frequency step at which the scattered rays' correlation falls to one half.
        pub bandwidth_hz: Option<Frequency>,
        /// the time in which the scattered rays' correlation falls to one half.
        pub time_s: Option<Duration>,
    }
}
