//! Bench files: one link without orbits, and a sweep of points over it.

mod check;
mod keys;
mod point;

pub use keys::{BenchKeys, HopName, PulseKeys, TransponderKind};

use super::Sweep;
use super::bench_or_scenario::{OF_BENCHES, OF_SCENARIOS, first_of};
use super::reader::Reader;
use super::source::{Parsed, Source};
use crate::baseband::{Amplifier, Job, MAX_SAMPLES_PER_SYMBOL, Modem};
use crate::input::{Document, Inputs, Problem, Problems};
use crate::units::Ratio;
use serde_json::json;
use std::collections::BTreeMap;
use std::path::Path;

/// A sweep repeats its mistakes, so the reading ends at this many faulty points.
const MAX_FAULTY_POINTS: usize = 50;

/// A bench that has been read and checked: one link without orbits, at every point of its sweep.
///
/// A [`BenchRun`](crate::sim::BenchRun) counts its errors.
#[derive(Clone, Debug)]
pub struct Bench {
    pub(crate) sweep: Sweep,
    /// One for each case of the sweep.
    pub(crate) points: Vec<Point>,
    /// That of the first point.
    pub(crate) seed: u64,
    /// All that decides the results: the first point's keys, and the sweep.
    pub(crate) resolved: serde_json::Value,
    /// Of the files that it has read.
    pub(crate) digests: BTreeMap<String, String>,
    pub(crate) file_name: Option<String>,
    pub(crate) title: Option<String>,
    warnings: Problems,
}

/// One point of a bench.
#[derive(Clone, Debug)]
pub struct Point {
    pub job: Job,
    /// As the file gives them.
    pub ebn0: Option<Ratio>,
    pub target_fer: Option<f64>,
}

impl Bench {
    /// Reads a bench file.
    pub fn load(path: impl AsRef<Path>) -> crate::error::Result<Self> {
        Self::load_with(path, &[] as &[&str])
    }

    /// Reads a bench file and changes some of its keys, each given as `KEY=VALUE` as for `--set`.
    pub fn load_with(
        path: impl AsRef<Path>,
        settings: &[impl AsRef<str>],
    ) -> crate::error::Result<Self> {
        Self::read(&Source::with_settings(path.as_ref(), settings))
    }

    /// Reads a bench from any source.
    pub fn read(source: &Source) -> crate::error::Result<Self> {
        let Parsed {
            document,
            title,
            inputs,
            mut problems,
        } = source.parse("bench");
        let bench = document.and_then(|document| Self::checked(document, &inputs, &mut problems));
        let (bench, warnings) = problems.finish(bench)?;
        let file_name = source
            .path()
            .and_then(Path::file_name)
            .map(|name| name.to_string_lossy().into());
        Ok(Self {
            warnings,
            title,
            file_name,
            ..bench
        })
    }

    /// Reads a bench from text. Paths in it are relative to the working folder.
    pub fn from_toml(text: &str) -> crate::error::Result<Self> {
        Self::read(&Source::toml(text))
    }

    /// How many points its sweep has: 1 without a sweep.
    pub fn points(&self) -> usize {
        self.points.len()
    }

    /// What is doubtful in it.
    pub fn warnings(&self) -> &Problems {
        &self.warnings
    }

    /// Reads all points, or reports every mistake in them.
    pub(crate) fn checked(
        document: Document,
        inputs: &Inputs,
        problems: &mut Problems,
    ) -> Option<Self> {
        if let Some(key) = first_of(&OF_SCENARIOS, &document) {
            let error = document.error(key, "this is a scenario, and not a bench file");
            problems.push(error.fix("simulate it with `passband run`"));
            return None;
        }
        let sweep = Sweep::new::<BenchKeys>(document, problems)?;
        let (mut points, mut first, mut faulty) = (Vec::new(), None, 0);
        let mut aliasing = Aliasing::default();
        for case in 0..sweep.cases() {
            match read_point(&sweep, case, inputs, &mut aliasing, problems) {
                Some((keys, job)) => {
                    points.push(Point {
                        job,
                        ebn0: keys.ebn0,
                        target_fer: keys.target_fer,
                    });
                    first.get_or_insert(keys);
                }
                None if faulty == MAX_FAULTY_POINTS => break,
                None => faulty += 1,
            }
        }
        problems.extend(aliasing.problem);
        let first = first.filter(|_| !problems.has_errors())?;
        let mut resolved = json!(first);
        let swept = sweep.to_json();
        let order: Vec<_> = swept
            .as_object()
            .iter()
            .flat_map(|axes| axes.keys())
            .collect();
        resolved["sweep_order"] = json!(order);
        resolved["sweep"] = swept;
        Some(Self {
            sweep,
            points,
            seed: first.seed(),
            resolved,
            digests: inputs.digests(),
            file_name: None,
            title: None,
            warnings: Problems::default(),
        })
    }
}

fn read_point(
    sweep: &Sweep,
    case: usize,
    inputs: &Inputs,
    aliasing: &mut Aliasing,
    problems: &mut Problems,
) -> Option<(BenchKeys, Job)> {
    let document = sweep.case(case, problems)?;
    let mut keys: BenchKeys = document.read(problems)?;
    keys.modem.settle(document.get("modem.rolloff").is_some());
    check::together(&keys, &mut Reader::new(&document, inputs, problems));
    if first_of(&OF_BENCHES, &document).is_none() {
        let error = document.error("ebn0", "the file describes nothing to simulate");
        problems.push(error.fix("start with a line such as ebn0 = \"8 dB\""));
        return None;
    }
    let amplifier = match &keys.transponder {
        Some(one) => one
            .amplifier
            .resolve("transponder.amplifier", &document, inputs, problems),
        None => Some(Amplifier::Linear),
    };
    let phase_noise = super::modem::read(
        &keys.modem,
        amplifier.as_ref(),
        &mut Reader::new(&document, inputs, problems),
    );
    let job = Job {
        phase_noise: phase_noise.clone().flatten(),
        ..keys.job(amplifier.clone().unwrap_or(Amplifier::Linear))
    };
    let mut found = Problems::default();
    for problem in check::point(&keys, &job, &document) {
        found.push(problem.clone());
        problems.push(problem);
    }
    if found.has_errors() || amplifier.is_none() || phase_noise.is_none() {
        return None;
    }
    if let Err(why) = job.check()
        && !aliasing.explains(&job, || document.error("modem.samples_per_symbol", &why))
    {
        let key = match (job.modem.samples_per_symbol, &keys.interferer[..]) {
            _ if why.starts_with("a stream") => "stream",
            (Some(_), _) => "modem.samples_per_symbol",
            (None, [_, ..]) => "interferer",
            (None, []) => "channel",
        };
        problems.push(document.error(key, why));
        return None;
    }
    Some((keys, job))
}

/// Among the points that would alias, the one that needs the most samples: its fix serves them all.
#[derive(Default)]
struct Aliasing {
    needed: u32,
    problem: Option<Problem>,
}

impl Aliasing {
    /// Whether more samples a symbol would mend a job that the chain has refused.
    fn explains(&mut self, job: &Job, problem: impl FnOnce() -> Problem) -> bool {
        let works = |samples: &u32| {
            let modem = Modem {
                samples_per_symbol: Some(*samples),
                ..job.modem.clone()
            };
            Job {
                modem,
                ..job.clone()
            }
            .check()
            .is_ok()
        };
        let Some(given) = job.modem.samples_per_symbol else {
            return false;
        };
        let Some(needed) = (given..=MAX_SAMPLES_PER_SYMBOL).step_by(2).find(works) else {
            return false;
        };
        if needed > self.needed {
            (self.needed, self.problem) = (needed, Some(problem()));
        }
        true
    }
}
