//! `[interference]`, `[baseband]` and `[output]`: how a run is computed, and what it keeps.

use super::reader::{Names, Reader};
use crate::model::{BasebandKeys, Dump, InterferenceKeys, TableName};
use crate::model::{Spacecraft, Timeline};
use crate::units::Ratio;
use crate::units::When;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The most bits for one link at one tick, so that a tick ends within minutes.
const MAX_BITS: u64 = 10_000_000_000;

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

impl BasebandKeys {
    pub fn check(&self, reader: &mut Reader) {
        if reader.sound(self.stop(false).problems()).is_some() {
            reader.within("max_bits", self.max_bits, 1..=MAX_BITS);
        }
    }
}

/// What a run keeps.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct OutputKeys {
    /// The tables to write. Default: all that apply, except "satellites", and with over 1,000 users of
    /// beams "interference" and "passes", and past 50 million rows "crosslinks" and "crosslink_summary".
    pub tables: Option<Vec<TableName>>,
    /// The columns of `links` to write, in which `*` and `?` are wildcards. `case`, `time`, `tick`, `link`,
    /// `satellite` and `available` are always there. Default: all.
    pub columns: Option<Vec<String>>,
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

impl DumpKeys {
    pub fn read(
        &self,
        reader: &mut Reader,
        links: &Names<(usize, bool)>,
        satellites: &[std::sync::Arc<Spacecraft>],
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
