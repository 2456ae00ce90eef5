//! `passband check`

use super::args::{Input, Threads};
use super::{Console, ber};
use crate::error::Result;
use crate::input::{Document, Inputs, Problems};
use crate::run::diagnosis::Unseen;
use crate::run::estimate::estimate;
use crate::scenario::{Scenario, is_bench};
use indicatif::{DecimalBytes, HumanCount, HumanDuration};
use std::time::{Duration, Instant};

/// How long it looks for each link's first satellite.
const SEARCH_TIME: Duration = Duration::from_secs(5);

/// Check a scenario or a bench file, show what was understood of its files, and estimate the rows, the disk space and the time of its run
#[derive(clap::Args)]
#[command(after_help = "Example:
  passband check scenarios/ka-leo.toml --set time.duration=30d")]
pub struct Args {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    threads: Threads,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        self.threads.apply()?;
        let (inputs, mut problems) = (Inputs::default(), Problems::default());
        if let Some(bench) = Document::load(
            &self.input.file,
            &self.input.settings.all(),
            &inputs,
            &mut problems,
        )
        .filter(is_bench)
        {
            return ber::check(bench, &inputs, problems, console);
        }
        let scenario = self.input.load(console)?;
        let (mut unseen, deadline) = (Unseen::default(), Instant::now() + SEARCH_TIME);
        for case in (0..scenario.cases()).take_while(|case| *case == 0 || Instant::now() < deadline)
        {
            unseen.search(&scenario.case(case)?, deadline);
        }
        let (never, mut warnings) = (unseen.count, Problems::default());
        warnings.extend(unseen.warnings());
        console.warn(&warnings);
        let verdict = match (never, warnings.warnings().next()) {
            (_, None) if scenario.first.groups.iter().any(|group| group.is_crowded) => {
                "can be run, but the members of a group drown each other".into()
            }
            (_, None) => "is sound".into(),
            (0 | 1, Some(first)) => format!("can be run, but {}", first.message()),
            (_, Some(_)) => format!("can be run, but {never} of its links never have a satellite"),
        };
        console.print(format!(
            "{} {verdict}.\n{}",
            self.input.file.display(),
            contents(&scenario)
        ))?;
        console.print_readings(scenario.warnings())?;
        if !scenario.first.has_subjects() {
            return console.print(
                "It has no links, so it serves `passband passes` and `passband coverage` alone.",
            );
        }
        let estimate = estimate(&scenario)?;
        if estimate.rows.is_empty() {
            return console.print("No link had a satellite at the few ticks that were tried, so there is no estimate.");
        }
        let rows: Vec<_> = estimate
            .rows
            .iter()
            .map(|(table, rows)| format!("{} rows of {table}", HumanCount(roughly(*rows))))
            .collect();
        let bytes = DecimalBytes(roughly(estimate.bytes));
        let time = HumanDuration(Duration::from_secs(estimate.seconds.ceil() as u64));
        console.print(format!(
            "A trial suggests about {}; {bytes} on disk, plus 1 to 10 MB for the report; and {time} on {}.",
            rows.join(" and "),
            counted(rayon::current_num_threads() as u64, "thread")
        ))
    }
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
