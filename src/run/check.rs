//! What can be said of an input without running it.

use super::bench::most_samples;
use super::diagnosis::Unseen;
use super::estimate::{Estimate, estimate};
use crate::error::Result;
use crate::input::problem::Reading;
use crate::input::{Problems, printable};
use crate::scenario::{Bench, Scenario, Source};
use indicatif::{DecimalBytes, HumanCount, HumanDuration};
use std::time::{Duration, Instant};

/// How long it looks for each link's first satellite.
const SEARCH_TIME: Duration = Duration::from_secs(5);

/// What was understood of a sound scenario or bench, and what its run will take. It prints as `passband check` shows it,
/// and needs the default feature `cli`.
///
/// ```
/// let check = passband::sim::Check::of(&passband::Source::file("scenarios/ka-leo.toml"))?;
/// assert!(check.to_string().contains("840 satellites"));
/// assert!(check.rows().any(|(table, rows)| table == "links" && rows > 300.0));
/// # Ok::<(), passband::Error>(())
/// ```
pub struct Check {
    lines: Vec<String>,
    warnings: Problems,
    estimate: Option<Estimate>,
}

impl Check {
    /// Reads a scenario or a bench, looks for links that never have a satellite, and tries a few ticks. That takes some seconds at most.
    pub fn of(source: &Source) -> Result<Self> {
        if source.is_bench() {
            let bench = Bench::read(source)?;
            let lines = [plan(&bench)]
                .into_iter()
                .chain(readings(bench.warnings()))
                .collect();
            return Ok(Self {
                lines,
                warnings: bench.warnings().clone(),
                estimate: None,
            });
        }
        let scenario = Scenario::read(source)?;
        let (mut unseen, deadline) = (Unseen::default(), Instant::now() + SEARCH_TIME);
        for case in (0..scenario.cases()).take_while(|case| *case == 0 || Instant::now() < deadline)
        {
            unseen.search(&scenario.case(case)?, deadline);
        }
        let (never, doubts) = (unseen.count, Vec::from_iter(unseen.warnings()));
        let verdict = match (never, doubts.first()) {
            (_, None) if scenario.first.groups.iter().any(|group| group.is_crowded) => {
                "can be run, but the members of a group drown each other".into()
            }
            (_, None) => "is sound".into(),
            (0 | 1, Some(first)) => format!("can be run, but {}", first.message()),
            (_, Some(_)) => format!("can be run, but {never} of its links never have a satellite"),
        };
        let name = source
            .path()
            .map_or("The scenario".into(), |path| path.display().to_string());
        let mut lines = vec![format!("{name} {verdict}."), contents(&scenario)];
        lines.extend(readings(scenario.warnings()));
        let estimate = scenario
            .first
            .has_subjects()
            .then(|| estimate(&scenario))
            .transpose()?;
        lines.push(match &estimate {
            None => {
                "It has no links, so it serves `passband passes` and `passband coverage` alone."
                    .into()
            }
            Some(none) if none.rows.is_empty() => {
                "No link had a satellite at the few ticks that were tried, so there is no estimate."
                    .into()
            }
            Some(estimate) => in_words(estimate),
        });
        let mut warnings = scenario.warnings().clone();
        warnings.extend(doubts);
        Ok(Self {
            lines,
            warnings,
            estimate: estimate.filter(|estimate| !estimate.rows.is_empty()),
        })
    }

    /// All that is doubtful.
    pub fn warnings(&self) -> &Problems {
        &self.warnings
    }

    /// About how many rows each table that grows with the ticks will have.
    pub fn rows(&self) -> impl Iterator<Item = (&str, f64)> {
        self.estimate
            .iter()
            .flat_map(|estimate| estimate.rows.iter().copied())
    }

    /// About how many bytes those take on disk, if a trial could tell.
    pub fn bytes(&self) -> Option<f64> {
        Some(self.estimate.as_ref()?.bytes)
    }

    /// About how long the run takes on this machine.
    pub fn duration(&self) -> Option<crate::units::Duration> {
        Some(crate::units::Duration::from_seconds(
            self.estimate.as_ref()?.seconds,
        ))
    }
}

impl std::fmt::Display for Check {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(
            &self
                .lines
                .join("\n")
                .split('\n')
                .map(printable)
                .collect::<Vec<_>>()
                .join("\n"),
        )
    }
}

/// What was understood of each file, if there is any.
fn readings(read: &Problems) -> Option<String> {
    let describe = |reading: &Reading| {
        let facts = reading
            .facts
            .iter()
            .map(|(label, fact)| format!("\n  {label:<9}{fact}"));
        format!("\n{}{}\n", reading.file, facts.collect::<String>())
    };
    (!read.readings().is_empty()).then(|| read.readings().iter().map(describe).collect())
}

fn in_words(estimate: &Estimate) -> String {
    let rows: Vec<_> = estimate
        .rows
        .iter()
        .map(|(table, rows)| format!("{} rows of {table}", HumanCount(roughly(*rows))))
        .collect();
    format!(
        "A trial suggests about {};\n{} on disk, plus 1 to 10 MB for the report; and {} on {}.",
        rows.join(" and "),
        DecimalBytes(roughly(estimate.bytes)),
        HumanDuration(Duration::from_secs(estimate.seconds.ceil() as u64)),
        counted(rayon::current_num_threads() as u64, "thread")
    )
}

/// The most work that a bench can be.
fn plan(bench: &Bench) -> String {
    let jobs = || bench.points.iter().map(|point| &point.job);
    let bits: f64 = jobs().map(|job| job.most_bits() as f64).sum();
    let samples: f64 = bench.points.iter().map(most_samples).sum();
    let densest = jobs()
        .map(|job| job.samples_per_symbol())
        .max()
        .unwrap_or_default();
    let points = match bench.points.len() {
        1 => "1 point".into(),
        count => format!("{count} points"),
    };
    format!(
        "The bench is valid: {points}, at up to {densest} samples a symbol or chip.\n\
         It simulates at most {bits:.1e} bits in {samples:.1e} samples, and fewer where a point \
         reaches its errors first."
    )
}

fn counted(count: u64, what: &str) -> String {
    format!(
        "{} {what}{}",
        HumanCount(count),
        if count == 1 { "" } else { "s" }
    )
}

/// To two digits.
fn roughly(value: f64) -> u64 {
    let unit = 10f64.powf(value.log10().floor() - 1.0).max(1.0);
    ((value / unit).round() * unit) as u64
}

fn contents(scenario: &Scenario) -> String {
    let (case, timeline) = (&scenario.first, scenario.first.timeline);
    let things = [
        (case.satellites.len(), "satellite"),
        (case.stations.len(), "station"),
        (case.services.len(), "link"),
        (case.true_jammers().len(), "jammer"),
        (case.emitters.len(), "emitter"),
        (case.victims.len(), "victim"),
        (
            case.network.sets.iter().map(|set| set.count).sum(),
            "crosslink",
        ),
        (case.network.pairs.len(), "routed pair"),
    ];
    let things: Vec<_> = things
        .iter()
        .enumerate()
        .filter(|(position, (count, _))| *position < 4 || *count > 0)
        .map(|(_, (count, what))| counted(*count as u64, what))
        .collect();
    let cases = if scenario.sweep.is_swept() {
        format!(", in each of {}", counted(scenario.cases() as u64, "case"))
    } else {
        String::new()
    };
    format!(
        "{}; {} of {} from {}{cases}.",
        things.join(", "),
        counted(timeline.ticks, "tick"),
        timeline.step,
        timeline.clock.start()
    )
}
