//! Finds all that is wrong with a bench point, each mistake at its key.
//!
//! The chain knows its own limits, but names only the first that a job breaks. So each part of the
//! point is put to it alone, in an otherwise empty job.

use super::keys::{BenchKeys, InterfererKeys, TransponderKeys};
use super::point::disturbs;
use crate::baseband::estimate::Estimator;
use crate::baseband::{Amplifier, HopChannel, Interferer, Job, Modem, Transponder};
use crate::input::{Document, Problem, folded};
use crate::scenario::reader::Reader;
use crate::units::{Loss, SymbolRate};

/// The most interferers at one point.
const MAX_INTERFERERS: usize = 64;

/// Copies one setting from the second interferer to the first.
type TakeOver = fn(&mut Interferer, &Interferer);

/// Refuses keys that do not go together, and names those that do nothing.
pub fn together(keys: &BenchKeys, reader: &mut Reader) {
    for rivals in [
        &["modem.symbol_rate", "modem.bit_rate"][..],
        &["ebn0", "esn0", "target_fer"],
        &["uplink.ebn0", "uplink.esn0"],
    ] {
        reader.at_most_one(
            &rivals
                .iter()
                .map(|key| (*key, reader.has(key)))
                .collect::<Vec<_>>(),
        );
    }
    let modem = &keys.modem;
    if modem.code_rate.is_some() && !modem.decodes() {
        reader.error(
            "modem.code_rate",
            "a bench cannot count the errors of a code that it does not know",
            "add code = \"convolutional\", or leave `code_rate` out",
        );
    }
    reader.within("target_fer", keys.target_fer, 1e-4..=0.9);
    if keys.target_fer.is_some() && !modem.decodes() {
        reader.error(
            "target_fer",
            "this modem has no decoder",
            "give it a `standard` or a `code`, or sweep `ebn0`",
        );
    }
    let has_frames = modem.framing().is_some() || keys.stream == Some(true);
    reader.idle(
        &["stop.frame_errors", "stop.max_frames"].map(|key| (key, reader.has(key) && !has_frames)),
        "without a `standard` or a `code`",
    );
    let has_no_width = |keys: &TransponderKeys| {
        keys.bandwidth.is_none()
            && keys
                .filters
                .is_some_and(|shape| shape.own_bandwidth().is_none())
    };
    reader.idle(
        &[(
            "transponder.filters",
            keys.transponder.as_ref().is_some_and(has_no_width),
        )],
        "without a `bandwidth`",
    );
}

/// The errors and the warnings of one point, but for those of its sample rate.
pub fn point(keys: &BenchKeys, job: &Job, document: &Document) -> Vec<Problem> {
    let mut checker = Checker {
        document,
        empty: Job::new(job.key, usable(&job.modem)),
        found: Vec::new(),
    };
    checker.table("modem", job.modem.check());
    checker.table("stop", job.stop.problems());
    if job.stop.problems().is_empty() {
        checker.empty.stop = job.stop;
    }
    checker.hop(
        "uplink",
        keys.uplink.esn0.map_or("uplink.ebn0", |_| "uplink.esn0"),
        &keys.uplink(),
    );
    checker.hop(
        "channel",
        keys.esn0.map_or("ebn0", |_| "esn0"),
        &keys.downlink(),
    );
    if let Some(transponder) = &job.transponder {
        checker.transponder(transponder);
    }
    checker.interferers(keys);
    checker.doubts(job, keys.target_fer.is_some());
    checker.found
}

/// A modem against which the rest can be checked, even if the user's own is faulty.
fn usable(modem: &Modem) -> Modem {
    if modem.check().is_empty() {
        return Modem {
            samples_per_symbol: None,
            ..modem.clone()
        };
    }
    let at_its_rate = |symbol_rate: SymbolRate| Modem {
        symbol_rate,
        ..Modem::default()
    };
    Some(at_its_rate(modem.symbol_rate))
        .filter(|modem| modem.check().is_empty())
        .unwrap_or_default()
}

struct Checker<'a> {
    document: &'a Document,
    empty: Job,
    found: Vec<Problem>,
}

impl Checker<'_> {
    fn error(&mut self, key: &str, message: impl std::fmt::Display) {
        self.found.push(self.document.error(key, message));
    }

    fn warning(&mut self, key: &str, message: impl std::fmt::Display) {
        self.found.push(self.document.warning(key, message));
    }

    fn table(&mut self, table: &str, problems: Vec<(&'static str, String)>) {
        for (key, message) in problems {
            self.error(&format!("{table}.{key}"), message);
        }
    }

    /// Whether the chain takes the empty job with one change. If not, `key` is to blame.
    fn alone(
        &mut self,
        key: &str,
        change: impl FnOnce(&mut HopChannel, &mut Option<Transponder>),
    ) -> bool {
        let mut job = self.empty.clone();
        change(
            job.downlink.insert(HopChannel::default()),
            &mut job.transponder,
        );
        job.check().map_err(|why| self.error(key, why)).is_ok()
    }

    fn hop(&mut self, table: &str, noise_key: &str, hop: &HopChannel) {
        let key = |name: &str| format!("{table}.{name}");
        self.alone(noise_key, |only, _| only.esn0 = hop.esn0);
        self.alone(&key("clock_error"), |only, _| {
            only.clock_error = hop.clock_error
        });
        let shift = self.alone(&key("doppler"), |only, _| only.doppler = hop.doppler);
        let duration = self.alone(&key("ramp_duration"), |only, _| {
            only.ramp_duration = hop.ramp_duration;
        });
        if shift && duration {
            self.alone(&key("doppler_rate"), |only, _| {
                only.doppler = hop.doppler;
                only.doppler_rate = hop.doppler_rate;
                only.ramp_duration = hop.ramp_duration;
            });
        }
        if let Some(fading) = &hop.fading {
            self.table(
                &key("fading"),
                fading.problems(self.empty.modem.symbol_rate),
            );
        }
    }

    fn transponder(&mut self, transponder: &Transponder) {
        self.alone("transponder.input_backoff", |_, only| {
            *only = Some(Transponder {
                bandwidth: None,
                ..transponder.clone()
            });
        });
        self.alone("transponder.bandwidth", |_, only| {
            *only = Some(Transponder {
                input_backoff: Loss::ZERO,
                ..transponder.clone()
            });
        });
    }

    fn interferers(&mut self, keys: &BenchKeys) {
        let all = &keys.interferer;
        if all.len() > MAX_INTERFERERS {
            let message = format!(
                "there are {} interferers, and the limit is {MAX_INTERFERERS}: merge the weak \
                 ones into one of waveform \"noise\"",
                all.len()
            );
            return self.error(&format!("interferer.{MAX_INTERFERERS}"), message);
        }
        let name = |one: &InterfererKeys| one.name.as_deref().map(folded);
        for (position, one) in all.iter().enumerate() {
            let table = format!("interferer.{position}");
            if one.name.is_some() && all[..position].iter().any(|other| name(other) == name(one)) {
                let message = "an earlier interferer has this name: give each its own";
                self.error(&format!("{table}.name"), message);
            }
            if one.symbol_rate.is_some() && one.bandwidth.is_some() {
                let message = "`bandwidth` and `symbol_rate` say the same: keep one";
                self.error(&format!("{table}.bandwidth"), message);
            }
            let width_key = one.bandwidth.map_or("symbol_rate", |_| "bandwidth");
            self.interferer(&table, width_key, keys.interferer(position, one));
        }
    }

    fn interferer(&mut self, table: &str, width_key: &str, whole: Interferer) {
        let modem = &self.empty.modem;
        let (power, offset) = Default::default();
        let plain = Interferer::like(modem, whole.key, whole.waveform, power, offset);
        let parts: [(&str, TakeOver); 6] = [
            ("sjr", |only, whole| only.power = whole.power),
            ("offset", |only, whole| only.offset = whole.offset),
            (width_key, |only, whole| only.bandwidth = whole.bandwidth),
            ("rolloff", |only, whole| only.rolloff = whole.rolloff),
            ("sweep_period", |only, whole| {
                only.sweep_period = whole.sweep_period
            }),
            ("pulse", |only, whole| only.pulse = whole.pulse),
        ];
        for (key, take) in parts {
            let key = format!("{table}.{key}");
            // What the file leaves out comes from the modem, which has its own check.
            if self.document.get(&key).is_some() {
                let mut only = plain;
                take(&mut only, &whole);
                self.alone(&key, |hop, _| hop.interferers.push(only));
            }
        }
    }

    /// What can be simulated, but is hardly what was meant.
    fn doubts(&mut self, job: &Job, seeks_noise: bool) {
        let tube = job
            .transponder
            .as_ref()
            .filter(|one| one.amplifier != Amplifier::Linear);
        if tube.is_some_and(|tube| tube.input_backoff < Loss::ZERO) {
            let message = "a negative back-off drives the tube beyond saturation: for 3 dB \
                below it, write \"3 dB\"";
            self.warning("transponder.input_backoff", message);
        }
        let noise_drives = job.uplink.as_ref().is_some_and(|hop| hop.esn0.is_some());
        if job.modem.follows_hops() && noise_drives && tube.is_some_and(|tube| !tube.regenerative) {
            self.warning(
                "modem.spreading.reduced_bandwidth",
                Modem::REDUCED_BANDWIDTH_CAVEAT,
            );
        }
        if !seeks_noise && !job.uplink.iter().chain(&job.downlink).any(disturbs) {
            self.warning(
                "ebn0",
                "this bench has no noise: add a line such as ebn0 = \"8 dB\" at its top",
            );
        }
        if let Err(reason) = job.estimator.suits(&job.modem)
            && job.estimator != Estimator::None
        {
            self.warning("estimator", reason);
        }
    }
}
