//! `passband solve`

use super::args::{Input, Threads};
use super::snapshot::Snapshot;
use super::summary::percent;
use super::{Console, interrupt};
use crate::error::{Error, Result};
use crate::input::{Problem, printable};
use crate::math::{Crossing, nearest_crossing};
use crate::record::tables::SummaryRow;
use crate::run::{Cancel, Run};
use crate::scenario::{Scenario, Unknown};
use crate::units::{Fraction, Ratio};
use serde_json::json;
use std::collections::HashMap;

/// Each trial is a run of budgets alone, which keeps nothing but its summary.
const TRIAL: [&str; 3] = [
    "baseband.mode=analytic",
    "output.tables=[\"summary\"]",
    "output.dump=[]",
];

/// Find the value of one key at which a link just has a margin or an availability
#[derive(clap::Args)]
#[command(after_help = "Examples:
  passband solve scenarios/cubesat.toml --for link.downlink.modem.bit_rate --margin 3dB --elevation 10
  passband solve scenarios/vsat.toml --for station.remote.antenna.diameter --availability 99.9%")]
#[command(group = clap::ArgGroup::new("target").required(true))]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// The key, as for --set: a power, a dish, a rate, or any other that holds a number
    #[arg(long = "for", value_name = "KEY")]
    key: String,

    /// The margin to reach: at --elevation or --time, or else at the run's worst tick with a satellite
    #[arg(long, value_name = "DB", group = "target", allow_hyphen_values = true, value_parser = with_unit::<Ratio>("dB"))]
    margin: Option<Ratio>,

    /// The availability to reach: in a year's weather, or in this run where there is no yearly figure
    #[arg(long, value_name = "PERCENT", group = "target", conflicts_with_all = ["time", "elevation", "satellite"])]
    availability: Option<Fraction>,

    /// Take the availability over the time with a satellite
    #[arg(long, conflicts_with = "margin")]
    in_view: bool,

    /// Take the availability in this run's own weather
    #[arg(long, conflicts_with = "margin")]
    this_run: bool,

    #[command(flatten)]
    snapshot: Snapshot,

    #[command(flatten)]
    threads: Threads,

    /// Write JSON in place of the sentence
    #[arg(long)]
    json: bool,
}

/// Reads a quantity, which may leave out its one unit.
fn with_unit<T: std::str::FromStr>(
    unit: &'static str,
) -> impl Fn(&str) -> std::result::Result<T, T::Err> + Clone {
    move |text| {
        text.parse()
            .or_else(|error| format!("{text} {unit}").parse().or(Err(error)))
    }
}

/// What one value of the key gives.
#[derive(Clone)]
struct Trial {
    /// In decibels or in percent; that of a group's worst member.
    reached: f64,
    link: String,
    /// Where or over what it is measured.
    basis: String,
    visible_percent: f64,
    /// Whether it lies beyond the range of the rain model.
    is_bound: bool,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        self.threads.apply()?;
        let scenario = self.input.load(console)?;
        let case = scenario.case(self.snapshot.case)?;
        let link = self.snapshot.query().links(&case)?.start;
        console.warn(
            &self
                .snapshot
                .query()
                .caveats(&case, link, scenario.warnings()),
        );
        if let Some(share) = self
            .availability
            .filter(|share| !(share.percent() > 0.0 && share.percent() <= 100.0))
        {
            return Err(
                Problem::error(format!("--availability: {share} is out of range"))
                    .fix("use more than 0 %, and up to 100 %")
                    .into(),
            );
        }
        let unknown = Unknown::new(&scenario, self.snapshot.case, &self.key)?;
        let (bar, cancel) = (console.progress("Solving", 1), interrupt::watch());
        let trial = |value: &str| {
            bar.set_message(format!("trying {value}"));
            self.trial(&scenario, unknown.setting(value), &cancel)
        };
        let start = trial(&unknown.exact(0.0))?;
        let mut known = HashMap::new();
        let crossing = nearest_crossing(self.excess(&start), |offset| {
            let value = unknown.exact(offset);
            *known.entry(value).or_insert_with_key(|value| {
                // Another measure would make the search jump.
                let found = trial(value).ok().filter(|found| found.basis == start.basis);
                found.map(|found| self.excess(&found))
            })
        });
        if cancel.is_requested() {
            return Err(Error::Other("interrupted".into()));
        }
        let span = |low, high| {
            format!(
                "from {} to {}",
                unknown.rounded(low, f64::ceil),
                unknown.rounded(high, f64::floor)
            )
        };
        let (key, target) = (&self.key, self.in_words(self.target()));
        let (value, is_least) = match crossing {
            Crossing::Between(met, missed) => {
                let value = unknown.rounded(met, if met > missed { f64::ceil } else { f64::floor });
                let holds = trial(&value).is_ok_and(|found| self.excess(&found) >= 0.0);
                (if holds { value } else { unknown.exact(met) }, met > missed)
            }
            Crossing::Everywhere(low, high) => {
                let said = format!(
                    "`{key}` is no limit: at every value that was tried, {}, {} has at least {target} {}",
                    span(low, high),
                    start.link,
                    start.basis
                );
                return Err(Error::Other(printable(&said).into()));
            }
            Crossing::Nowhere(low, high, (offset, _)) => {
                let best = trial(&unknown.exact(offset))?;
                let mut said = format!(
                    "no value of `{key}` {} gives {} {target} {}: the most is {}, at {}",
                    span(low, high),
                    best.link,
                    best.basis,
                    self.in_words(best.reached),
                    unknown.rounded(offset, f64::round)
                );
                if self
                    .availability
                    .is_some_and(|share| !self.in_view && best.visible_percent < share.percent())
                {
                    said += &format!(
                        ". It has a satellite only {} of the time: --in-view leaves out the rest",
                        percent(best.visible_percent)
                    );
                }
                return Err(Error::Other(printable(&said).into()));
            }
        };
        let found = trial(&value)?;
        drop(bar);
        if found.is_bound {
            let warning = Problem::warning(
                "this availability lies at the end of the rain model's range, so the value is rough",
            );
            console.warn(&warning.fix("the model holds from 95 % to 99.999 %").into());
        }
        let solved = scenario.variant(self.snapshot.case, &[unknown.setting(&value)])?;
        console.warn(&solved.warnings().beyond(scenario.warnings()));
        console.print(self.answer(&value, is_least, &found))
    }

    fn target(&self) -> f64 {
        self.margin
            .map(Ratio::db)
            .or(self.availability.map(Fraction::percent))
            .unwrap_or_default()
    }

    fn excess(&self, trial: &Trial) -> f64 {
        trial.reached - self.target()
    }

    fn in_words(&self, reached: f64) -> String {
        match self.margin {
            Some(_) => format!(
                "a margin of {:.2} dB",
                (reached * 100.0).round() / 100.0 + 0.0
            ),
            None => format!("an availability of {}", percent(reached)),
        }
    }

    fn answer(&self, value: &str, is_least: bool, found: &Trial) -> String {
        let (
            key,
            Trial {
                link,
                basis,
                reached,
                ..
            },
        ) = (&self.key, found);
        let (bound, side) = if is_least {
            ("least", "less")
        } else {
            ("most", "more")
        };
        if self.json {
            let measure = if self.margin.is_some() {
                "margin_db"
            } else {
                "availability_percent"
            };
            return format!(
                "{:#}",
                json!({ "key": key, "value": value, "bound": format!("at {bound}"), "link": link, "basis": basis, measure: reached })
            );
        }
        let reached = self.in_words(*reached);
        printable(&format!("{key} = \"{value}\""))
            + "\n"
            + &printable(&format!(
                "With that, {link} has {reached} {basis}. With {side} it misses the target."
            ))
    }

    fn trial(&self, scenario: &Scenario, setting: String, cancel: &Cancel) -> Result<Trial> {
        if cancel.is_requested() {
            return Err(Error::Interrupted);
        }
        let settings: Vec<_> = TRIAL
            .map(String::from)
            .into_iter()
            .chain([setting])
            .collect();
        let variant = scenario.variant(self.snapshot.case, &settings)?;
        let (case, mut trials) = (&variant.first, Vec::new());
        let links = self.snapshot.query().links(case)?;
        if self.snapshot.query().is_given() {
            for link in links {
                let margin = self
                    .snapshot
                    .query()
                    .inspect(case, link, |view| view.assessment.now.margin(view.service))?;
                let (link, basis) = (
                    case.services[link].name.clone(),
                    self.snapshot.query().in_words(case),
                );
                trials.push(Trial {
                    reached: margin.db(),
                    link,
                    basis,
                    visible_percent: 100.0,
                    is_bound: false,
                });
            }
        } else {
            let finished = Run::new(&variant).cancel_on(cancel).summarize()?;
            trials.extend(
                finished.summaries[links.clone()]
                    .iter()
                    .filter_map(|row| self.measure(row)),
            );
            if trials.is_empty() {
                return Err(crate::run::diagnosis::never_visible(
                    case,
                    &case.services[links.start],
                )
                .into_error()
                .into());
            }
        }
        Ok(trials
            .into_iter()
            .min_by(|a, b| a.reached.total_cmp(&b.reached))
            .expect("a link has been tried"))
    }

    /// `None` for a link that never has a satellite.
    fn measure(&self, row: &SummaryRow) -> Option<Trial> {
        let worst = row.worst_margin_db?;
        let yearly = row.yearly.as_ref().filter(|_| !self.this_run);
        let (reached, bound, basis) = match (self.margin, yearly, self.in_view) {
            (Some(_), ..) => (worst.db(), None, "at its worst tick with a satellite"),
            (_, Some(year), false) => (
                year.availability_percent,
                Some(year.bound),
                "in a year's weather",
            ),
            (_, Some(year), true) => (
                year.in_view_percent?,
                year.in_view_bound,
                "while in view, in a year's weather",
            ),
            (_, None, false) => (row.availability_percent, None, "in this run"),
            (_, None, true) => (
                row.contacts.in_view_availability_percent?,
                None,
                "while in view, in this run",
            ),
        };
        Some(Trial {
            reached: (reached * 1e9).round() / 1e9,
            is_bound: bound.is_some_and(|bound| bound != "estimate"),
            link: row.link.to_string(),
            basis: basis.into(),
            visible_percent: row.visible_percent,
        })
    }
}
