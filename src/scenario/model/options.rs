//! `[interference]`, `[baseband]` and `[output]`: how a run is computed, and what it keeps.

use super::fleet::Spacecraft;
use super::reader::{Names, Reader};
use super::time::{Timeline, When};
use crate::baseband::estimate::Estimator;
use crate::baseband::statistics::Stop;
use crate::units::{Fraction, Ratio};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The most bits for one link at one tick, so that a tick ends within minutes.
const MAX_BITS: u64 = 10_000_000_000;

/// Which interference is counted, and how.
#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct InterferenceKeys {
    /// Whether links interfere with each other. Jammers always do. Default: true.
    pub between_links: bool,
    /// The I/N above which a tick belongs to an event. Default: "-12.2 dB", which is 6 % of the noise.
    pub criterion: Ratio,
    /// A source that gets less than this into the receiver, against its noise, has no row of its own in the
    /// `interference` table. Default: "-20 dB".
    pub floor: Ratio,
    /// How many of the strongest interferers on each hop enter the waveform as real signals. The rest
    /// are noise. Default: 4.
    pub signals: u32,
    /// One that is weaker than this against the wanted carrier is noise in any case. Default: "-35 dB".
    pub signal_floor: Ratio,
}

impl Default for InterferenceKeys {
    fn default() -> Self {
        Self {
            between_links: true,
            criterion: Ratio::from_db(-12.2),
            floor: Ratio::from_db(-20.0),
            signals: 4,
            signal_floor: Ratio::from_db(-35.0),
        }
    }
}

impl InterferenceKeys {
    pub fn check(&self, reader: &mut Reader) {
        for (key, ratio) in [
            ("criterion", self.criterion),
            ("floor", self.floor),
            ("signal_floor", self.signal_floor),
        ] {
            reader.within(
                key,
                Some(ratio),
                Ratio::from_db(-1000.0)..=Ratio::from_db(1000.0),
            );
        }
        reader.within("signals", Some(self.signals), 0..=64);
    }
}

/// Whether samples are simulated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Mode {
    /// Every link runs through the waveform chain at every tick.
    #[default]
    Waveform,
    /// Budgets and closed forms alone.
    Analytic,
}

/// The waveform chain. It stops, per link and tick, at enough errors or at `max_bits`.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct BasebandKeys {
    /// Whether samples are simulated. Default: "waveform".
    pub mode: Mode,
    /// Independent bit errors to collect. Default: 100.
    pub errors: Option<u64>,
    /// The most bits to simulate. Default: 100,000.
    pub max_bits: Option<u64>,
    /// In place of `errors`: how far the interval's upper end may lie above the BER, such as
    /// "10 %". Default: none.
    pub uncertainty: Option<Fraction>,
    /// The confidence with which `uncertainty` holds. Default: "95 %".
    pub confidence: Option<Fraction>,
    /// How `ber_estimate` is found. Default: "auto".
    pub estimator: Estimator,
}

impl BasebandKeys {
    pub fn stop(&self) -> Stop {
        Stop {
            errors: self.errors,
            max_bits: self.max_bits.or(Some(100_000)),
            uncertainty: self.uncertainty,
            confidence: self.confidence,
        }
    }

    pub fn check(&self, reader: &mut Reader) {
        if reader.sound(self.stop().problems()).is_some() {
            reader.within("max_bits", self.max_bits, 1..=MAX_BITS);
        }
    }
}

/// A table that a run can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum TableName {
    /// Every link at every tick.
    Links,
    /// Every source of interference at every tick.
    Interference,
    /// Every satellite's place at every tick.
    Satellites,
    /// Rise, culmination and set.
    Passes,
    /// One row per declared link.
    Summary,
    /// Each use of a satellite.
    Contacts,
    /// Each change of satellite.
    Handovers,
    /// Each outage.
    Outages,
    /// Each time of I/N above the criterion.
    Events,
    /// The distributions of I/N and EPFD.
    Distributions,
    /// Stations and jammers, with their climates.
    Sites,
    /// The cases of a sweep.
    Cases,
}

/// What a run keeps.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct OutputKeys {
    /// The tables to write. Default: all that apply, except "satellites".
    pub tables: Option<Vec<TableName>>,
    /// Ticks at which to keep a link's samples, spectra and loop traces. Default: none.
    pub dump: Vec<DumpKeys>,
}

/// One link at one tick.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DumpKeys {
    /// The link. Default: the first.
    pub link: Option<String>,
    /// A time, or a duration from the start. Default: the link's worst tick.
    pub time: Option<When>,
    /// The satellite, if the link uses several. Default: the best.
    pub satellite: Option<String>,
}

/// One link at one tick, by position.
#[derive(Clone, Copy, Debug)]
pub struct Dump {
    pub service: usize,
    pub tick: Option<u64>,
    pub satellite: Option<usize>,
}

impl DumpKeys {
    pub fn read(
        &self,
        reader: &mut Reader,
        links: &Names<(usize, bool)>,
        satellites: &[Spacecraft],
        timeline: &Timeline,
    ) -> Option<Dump> {
        let service = self
            .link
            .as_ref()
            .map_or(Some(0), |name| Some(reader.find("link", name, links)?.0));
        let tick = self
            .time
            .map(|when| timeline.tick_at(when))
            .transpose()
            .map_err(|message| reader.sound(vec![("time", message)]));
        let satellite = self
            .satellite
            .as_ref()
            .map(|name| Spacecraft::find(satellites, name).ok_or(name))
            .transpose();
        let satellite = satellite.map_err(|name| {
            reader.error(
                "satellite",
                format!("there is no satellite `{name}`"),
                "name one from the `links` table",
            )
        });
        Some(Dump {
            service: service?,
            tick: tick.ok()?,
            satellite: satellite.ok()?,
        })
    }
}
