//! Reading a scenario or a bench, and running it.

use crate::errors::{Failure, Outcome, Warnings, warnings};
use crate::keys;
use crate::results::Results;
use crate::work::{refuse_in_a_fork, watched};
use passband::sim::{BenchRun, Run};
use passband::{Bench, Scenario};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::path::PathBuf;

#[pyclass(frozen, module = "passband._native")]
pub struct Source(pub passband::Source);

#[pymethods]
impl Source {
    /// A file, or else keys. The keys and the settings' values are JSON.
    #[new]
    fn new(
        path: Option<PathBuf>,
        keys: &str,
        settings: Vec<(String, String)>,
        files: Vec<(String, PyBackedBytes)>,
    ) -> Outcome<Self> {
        let mut source = match path {
            Some(path) => passband::Source::file(path),
            None => passband::Source::toml(keys::table(keys)?),
        };
        for (key, value) in settings {
            source = source.set(format!("{key}={}", keys::value(&value)?));
        }
        Ok(Self(
            files.into_iter().fold(source, |source, (name, content)| {
                source.provide(name, content)
            }),
        ))
    }

    fn read(&self, py: Python<'_>, as_bench: bool) -> Outcome<Study> {
        refuse_in_a_fork()?;
        py.detach(|| {
            Ok(Study(if as_bench {
                Kind::Bench(Box::new(Bench::read(&self.0)?))
            } else {
                Kind::Scenario(Box::new(Scenario::read(&self.0)?))
            }))
        })
    }
}

enum Kind {
    Scenario(Box<Scenario>),
    Bench(Box<Bench>),
}

/// A scenario or a bench that has been read.
#[pyclass(frozen, module = "passband._native")]
pub struct Study(Kind);

/// A run of either kind that follows a watch, and treats a folder's results as a mode says.
macro_rules! prepared {
    ($run:expr, $watch:expr, $mode:expr) => {{
        let run = $run
            .cancel_on(&$watch.cancel)
            .on_progress(|progress| $watch.report(progress));
        match $mode {
            "overwrite" => run.overwrite(),
            "resume" => run.resume(),
            _ => run,
        }
    }};
}

impl Study {
    pub fn scenario(&self) -> Outcome<&Scenario> {
        match &self.0 {
            Kind::Scenario(scenario) => Ok(scenario),
            Kind::Bench(_) => Err(Failure::input("this is a bench, and not a scenario")),
        }
    }
}

#[pymethods]
impl Study {
    fn warnings(&self) -> Warnings {
        warnings(match &self.0 {
            Kind::Scenario(scenario) => scenario.warnings(),
            Kind::Bench(bench) => bench.warnings(),
        })
    }

    fn bytes_in_memory(&self) -> f64 {
        self.scenario()
            .map_or(0.0, |scenario| Run::new(scenario).bytes_in_memory())
    }

    fn run(
        &self,
        py: Python<'_>,
        folder: Option<PathBuf>,
        mode: &str,
        progress: Option<Py<PyAny>>,
    ) -> Outcome<Results> {
        watched(py, progress, |watch| {
            Ok(Results(match (&self.0, folder) {
                (Kind::Scenario(scenario), None) => {
                    prepared!(Run::new(scenario), watch, mode).collect()?
                }
                (Kind::Scenario(scenario), Some(folder)) => {
                    prepared!(Run::new(scenario), watch, mode).write(&folder)?;
                    passband::Results::open(folder)?
                }
                (Kind::Bench(bench), None) => {
                    prepared!(BenchRun::new(bench), watch, mode).collect()?
                }
                (Kind::Bench(bench), Some(folder)) => {
                    prepared!(BenchRun::new(bench), watch, mode).write(folder)?
                }
            }))
        })
    }

    fn run_shard(
        &self,
        py: Python<'_>,
        folder: PathBuf,
        mode: &str,
        index: u64,
        count: u64,
    ) -> Outcome<()> {
        watched(py, None, |watch| {
            Ok(match &self.0 {
                Kind::Scenario(scenario) => {
                    prepared!(Run::new(scenario), watch, mode).write_shard(folder, index, count)
                }
                Kind::Bench(bench) => {
                    prepared!(BenchRun::new(bench), watch, mode).write_shard(folder, index, count)
                }
            }?)
        })
    }
}
