//! A bench: one link without orbits.

use super::radio::{Modem, Pulse};
use super::table::{self, tables};
use super::values::*;
use crate::units::*;

tables! {
    /// A whole bench.
    Bench {
        set seed: u64;
        set ebn0: Ratio;
        set esn0: Ratio;
        set target_fer: f64;
        set stream: bool;
        set estimator: Estimator;
        set modem: Modem;
        set uplink: Uplink;
        set transponder: Transponder;
        add interferer(interferer): Interferer;
        set channel: Channel;
        set stop: Stop;
    }

    /// The path from the transmitter to the transponder.
    Uplink {
        set ebn0: Ratio;
        set esn0: Ratio;
        set doppler: Frequency;
        set doppler_rate: FrequencyRate;
        set ramp_duration: Duration;
        set clock_error: Fraction;
        set fading: Fading;
    }

    /// The path from the transponder to the receiver.
    Channel {
        set doppler: Frequency;
        set doppler_rate: FrequencyRate;
        set ramp_duration: Duration;
        set clock_error: Fraction;
        set fading: Fading;
    }

    /// The input filter (IMUX), the amplifier (TWTA) and the output filter (OMUX).
    Transponder {
        set kind: TransponderKind;
        set amplifier: Amplifier;
        set input_backoff: Loss;
        set filters: Filters;
        set bandwidth: Frequency;
    }

    /// An unwanted signal.
    Interferer {
        text name;
        set sjr: Ratio;
        set offset: Frequency;
        set hop: HopName;
        set waveform: Waveform;
        set symbol_rate: SymbolRate;
        set bandwidth: Frequency;
        set rolloff: f64;
        set sweep_period: Duration;
        set pulse: Pulse;
    }

    /// Multipath and shadowing.
    Fading {
        set kind: FadingKind;
        set k_factor: Ratio;
        set m: f64;
        set max_doppler: Frequency;
        set spectrum: DopplerSpectrum;
        set heading: Angle;
        set elevation: Angle;
        set elevation_spread: Angle;
        set beamwidth: Angle;
        set shadow_loss: Loss;
        set shadow_deviation: Loss;
        set shadow_time: Duration;
        set delay_spread: Duration;
        add tap(taps): Tap;
    }

    /// One echo of a fading channel.
    Tap {
        set delay: Duration;
        set power: Ratio;
    }

    /// When a point ends.
    Stop {
        set errors: u64;
        set max_bits: u64;
        set uncertainty: Fraction;
        set confidence: Fraction;
        set frame_errors: u64;
        set max_frames: u64;
    }
}

impl Bench {
    /// Adds an axis to the sweep: a dotted key, as for `--set`, and its values.
    pub fn sweep(
        mut self,
        key: &str,
        values: impl IntoIterator<Item = impl serde::Serialize + std::fmt::Debug>,
    ) -> Self {
        table::sweep(&mut self.0, key, values);
        self
    }

    /// The file that says the same.
    pub fn to_toml(&self) -> String {
        self.0.to_string()
    }

    /// Checks it. A message shows the line of [that file](Self::to_toml) which it is about. Paths are
    /// relative to the working folder.
    pub fn build(&self) -> crate::error::Result<crate::scenario::Bench> {
        crate::scenario::Bench::from_toml(&self.to_toml())
    }
}
