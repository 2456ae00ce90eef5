//! A scenario file as a whole: its sweep, and every case of it checked.

use super::bench_or_scenario::is_bench;
use super::source::{Parsed, Source};
use super::{Climates, Probes, ScenarioKeys, Sweep};
use crate::input::{Document, Inputs, Problem, Problems};
use crate::model::{Case, EpfdKind, Mode, Timeline};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// A scenario that has been read and checked, with every case of its sweep.
///
/// ```
/// let scenario = passband::Scenario::from_toml(
///     r#"
///     constellation = [{ name = "leo", preset = "iridium" }]
///     station = [{ name = "quito", latitude = -0.2, longitude = -78.5 }]
///     link = [{ to = "quito", select = "highest" }]
///     "#,
/// )?;
/// assert_eq!(scenario.cases(), 1);
/// # Ok::<(), passband::Error>(())
/// ```
pub struct Scenario {
    pub(crate) origin: Origin,
    pub(crate) document: Document,
    pub(crate) sweep: Sweep,
    pub(crate) inputs: Inputs,
    climates: Mutex<Climates>,
    /// Only the first case is kept. The others are prepared again when their turn comes.
    pub(crate) first: Arc<Case>,
    pub(crate) outlines: Vec<Outline>,
    /// All that decides the results, but for the content of other files.
    pub(crate) resolved: Value,
    warnings: Problems,
}

/// How to read a scenario again.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Origin {
    pub name: String,
    /// The file's opening comment.
    pub title: Option<String>,
    pub file: Option<PathBuf>,
    pub settings: Vec<String>,
}

/// The size of a case.
#[derive(Clone, Copy, Debug)]
pub struct Outline {
    pub timeline: Timeline,
    /// A rough guess, to cut the work by.
    pub links_per_tick: f64,
    pub satellites: usize,
    /// The most bits for one link and tick; 0 if no samples are simulated.
    pub bits: u64,
    pub has_interference: bool,
    pub has_groups: bool,
    /// The links in beams that they share.
    pub beam_users: usize,
    /// Whether any link counts toward a load, and whether any may find no beam free.
    pub has_loads: bool,
    pub has_limits: bool,
    /// The non-geostationary systems whose EPFD is taken.
    pub epfd_systems: usize,
    pub has_links: bool,
    pub victims: usize,
    /// Whether any EPFD is recorded in its steps, and whether anything is held to a limit or a criterion.
    pub has_epfd_steps: bool,
    pub has_rules: bool,
    /// About how many crosslinks it has at a time, and those of them that have radio terminals.
    pub crosslinks: usize,
    pub radio_crosslinks: usize,
    /// The pairs of all routes.
    pub pairs: usize,
}

impl Scenario {
    /// Reads a scenario file.
    pub fn load(path: impl AsRef<Path>) -> crate::error::Result<Self> {
        Self::load_with(path, &[] as &[&str])
    }

    /// Reads a scenario file and changes some of its keys, each given as `KEY=VALUE` as for `--set`.
    pub fn load_with(
        path: impl AsRef<Path>,
        settings: &[impl AsRef<str>],
    ) -> crate::error::Result<Self> {
        Self::read(&Source::with_settings(path.as_ref(), settings))
    }

    /// Reads a scenario from text. Paths in it are relative to the working folder.
    pub fn from_toml(text: &str) -> crate::error::Result<Self> {
        Self::read(&Source::toml(text))
    }

    /// Reads a scenario from any source.
    pub fn read(source: &Source) -> crate::error::Result<Self> {
        let (
            Parsed {
                document,
                title,
                inputs,
                problems,
            },
            path,
        ) = (source.parse("scenario"), source.path());
        let origin = Origin {
            name: path.map_or("scenario".into(), |path| {
                path.file_stem()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into()
            }),
            title,
            file: path
                .and_then(|path| std::path::absolute(path).ok())
                .filter(|path| path.to_str().is_some()),
            settings: source.settings.clone(),
        };
        Self::checked(origin, document, inputs, problems)
    }

    /// How many cases its sweep has: 1 without a sweep.
    pub fn cases(&self) -> usize {
        self.outlines.len()
    }

    /// What is doubtful in it, such as a model used outside its range.
    pub fn warnings(&self) -> &Problems {
        &self.warnings
    }

    /// Its warnings without the notes, and without those about jammers, emitters and victims.
    pub(crate) fn geometry_warnings(&self) -> Problems {
        let mut warnings = self.warnings.clone();
        warnings.drop_notes();
        ["jammer", "emitter", "victim"]
            .into_iter()
            .for_each(|table| warnings.drop_warnings_in(table));
        warnings
    }

    fn checked(
        origin: Origin,
        document: Option<Document>,
        inputs: Inputs,
        mut problems: Problems,
    ) -> crate::error::Result<Self> {
        let mut climates = Climates::open();
        let read = document.and_then(|document| {
            if is_bench(&document) {
                problems.push(
                    document
                        .error("", "this is a bench file, with no orbits")
                        .fix("run it with `passband ber`"),
                );
                return None;
            }
            let sweep = Sweep::new::<ScenarioKeys>(document.clone(), &mut problems)?;
            let (keys, first) = read_case(&sweep, 0, &inputs, &mut climates, None, &mut problems)?;
            let mut outlines = vec![Outline::of(&first)];
            for case in 1..sweep.cases() {
                let (_, case) =
                    read_case(&sweep, case, &inputs, &mut climates, None, &mut problems)?;
                if (&case.tables, &case.columns) != (&first.tables, &first.columns) {
                    let error = document.error(
                        "sweep",
                        "`output.tables` cannot be swept, nor `output.columns`: all cases share their tables",
                    );
                    problems.push(error.fix("set it once, in [output]"));
                    return None;
                }
                outlines.push(Outline::of(&case));
            }
            let resolved = resolved(&keys, &first, &sweep);
            Some((resolved, document, sweep, first, outlines))
        });
        let ((resolved, document, sweep, first, outlines), warnings) = problems.finish(read)?;
        Ok(Self {
            origin,
            document,
            sweep,
            inputs,
            climates: Mutex::new(climates),
            first: Arc::new(first),
            outlines,
            resolved,
            warnings,
        })
    }

    /// One case as a scenario of its own, with some keys changed as by `--set`.
    pub(crate) fn variant(&self, case: usize, settings: &[String]) -> crate::error::Result<Self> {
        let mut problems = Problems::default();
        let mut document = self.sweep.case(case, &mut problems);
        document
            .iter_mut()
            .for_each(|document| document.apply(settings, &mut problems));
        Self::checked(self.origin.clone(), document, self.inputs.anew(), problems)
    }

    /// One case, ready to run.
    pub(crate) fn case(&self, case: usize) -> crate::error::Result<Arc<Case>> {
        if case == 0 {
            return Ok(self.first.clone());
        }
        if case >= self.cases() {
            return Err(Problem::error(format!("there is no case {case}"))
                .fix(format!("use 0 to {}", self.cases() - 1))
                .into());
        }
        self.prepare(case, None)
    }

    /// One of its cases, read anew and perhaps with the points of a map.
    pub(crate) fn prepare(
        &self,
        case: usize,
        probes: Option<Probes>,
    ) -> crate::error::Result<Arc<Case>> {
        let mut problems = Problems::default();
        let mut climates = self.climates.lock().unwrap_or_else(PoisonError::into_inner);
        let read = read_case(
            &self.sweep,
            case,
            &self.inputs,
            &mut climates,
            probes,
            &mut problems,
        );
        let ((_keys, case), _warnings) = problems.finish(read)?;
        Ok(Arc::new(case))
    }
}

impl std::fmt::Debug for Scenario {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Scenario")
            .field("name", &self.origin.name)
            .field("cases", &self.cases())
            .finish_non_exhaustive()
    }
}

fn read_case(
    sweep: &Sweep,
    case: usize,
    inputs: &Inputs,
    climates: &mut Climates,
    probes: Option<Probes>,
    problems: &mut Problems,
) -> Option<(ScenarioKeys, Case)> {
    let document = sweep.case(case, problems)?;
    let mut keys: ScenarioKeys = document.read(problems)?;
    keys.settle(&document);
    let case = keys.read(&document, inputs, climates, probes, problems)?;
    Some((keys, case))
}

impl Outline {
    fn of(case: &Case) -> Self {
        let links_per_tick = case
            .services
            .iter()
            .map(|service| case.usual_satellites(service))
            .sum();
        let modems = || {
            case.services
                .iter()
                .map(|service| &service.modem)
                .chain(case.network.radios().map(|(_, radio)| &radio.modem))
        };
        let bits = if case.baseband.mode == Mode::Waveform && modems().next().is_some() {
            // A frame takes about as long as so many bits of uncoded PSK.
            let bits = |decodes: bool| {
                let stop = case.baseband.stop(decodes);
                stop.max_frames
                    .filter(|_| decodes)
                    .map_or(stop.max_bits(), |frames| frames.saturating_mul(30_000))
            };
            bits(modems().any(|modem| modem.decodes()))
        } else {
            0
        };
        let shares_channels = case
            .services
            .iter()
            .any(|service| service.shared_channel.is_some());
        Self {
            timeline: case.timeline,
            links_per_tick,
            satellites: case.satellites.len(),
            bits,
            epfd_systems: if case.has_epfd() {
                case.epfd_systems(EpfdKind::Down).len()
            } else {
                0
            },
            crosslinks: case.network.sets.iter().map(|set| set.count).sum(),
            radio_crosslinks: case.network.radios().map(|(set, _)| set.count).sum(),
            pairs: case.network.pairs.len(),
            has_links: !case.services.is_empty(),
            victims: case.victims.len(),
            has_epfd_steps: case.has_epfd() && case.has_fine_steps()
                || case.victims.iter().any(|victim| victim.epfd.is_some()),
            has_rules: case.is_sharing_study()
                || case.has_epfd()
                || case.services.iter().any(|service| {
                    let mut pfd = service
                        .terminals()
                        .filter_map(|terminal| terminal.pfd.as_ref());
                    pfd.any(|limits| limits.has_any())
                        || service.limits.off_axis.is_some()
                        || case.protection_of(service).is_some()
                }),
            has_groups: !case.groups.is_empty(),
            beam_users: case
                .services
                .iter()
                .filter(|service| service.has_beams())
                .count(),
            has_loads: case.services.iter().any(|service| service.has_load()),
            has_limits: case
                .services
                .iter()
                .any(|service| service.max_links.is_some()),
            has_interference: case.links_interfere()
                || shares_channels
                || !case.jammers.is_empty()
                || case
                    .network
                    .radios()
                    .any(|(_, radio)| case.links_listen_in(radio.span())),
        }
    }
}

/// The keys as they were understood, with the values that were filled in from elsewhere.
fn resolved(keys: &ScenarioKeys, case: &Case, sweep: &Sweep) -> Value {
    let mut all = json!(keys);
    all["seed"] = json!(case.seed);
    all["time"] = json!({
        "start": case.timeline.clock.start(),
        "duration": case.timeline.clock.duration(),
        "step": case.timeline.step,
    });
    let climates = case
        .grounds
        .iter()
        .filter(|ground| !ground.forecast.is_vacuum())
        .map(|ground| {
            let found = &ground.climates[0];
            let used = json!({
                "altitude": ground.atmosphere.spots[0].place.altitude,
                "rain_rate": found.climate.rain_rate,
                "rain_rate_source": found.rain_rate_source.name(),
                "rain_height": found.climate.rain_height,
                "rain_height_source": found.rain_height_source.name(),
                "other_source": found.other_source.name(),
            });
            (ground.name.clone(), used)
        });
    all["climates"] = Value::Object(climates.collect());
    if sweep.is_swept() {
        all["sweep"] = sweep.to_json();
    }
    drop_nulls(&mut all);
    all
}

fn drop_nulls(value: &mut Value) {
    match value {
        Value::Object(table) => {
            table.retain(|_, value| !value.is_null());
            table.values_mut().for_each(drop_nulls);
        }
        Value::Array(list) => list.iter_mut().for_each(drop_nulls),
        _ => {}
    }
}
