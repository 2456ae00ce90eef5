//! `passband budget`

use super::Console;
use super::args::{Input, choose};
use crate::baseband;
use crate::error::Result;
use crate::input::{Problem, printable, suggestion};
use crate::model::{Dump, Mode, Spacecraft};
use crate::run::budget::{Item, Section};
use crate::run::inspect::inspect;
use crate::units::When;
use serde_json::{Value, json};

/// The key of the lines that list interferers.
const SOURCES: &str = "sources_in_db";

/// Show the itemised budget of one link at one tick
#[derive(clap::Args)]
#[command(after_help = "Example:
  passband budget scenarios/ka-leo.toml --link ka --time 20min")]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// The link [default: the first]
    #[arg(long, value_name = "NAME")]
    link: Option<String>,

    /// A time, or a duration from the start; the nearest tick is taken [default: the link's first
    /// with a satellite]
    #[arg(long, alias = "at", value_name = "TIME")]
    time: Option<When>,

    /// The satellite, by name or number [default: the one in use with the best SINR]
    #[arg(long, value_name = "NAME")]
    satellite: Option<String>,

    /// The case of the sweep, from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    case: usize,

    /// Write JSON in place of the table
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        let case = self.input.load(console)?.case(self.case)?;
        if case.services.is_empty() {
            return Err(Problem::error("the scenario has no links")
                .fix("add a [[link]]")
                .into());
        }
        let names = case
            .satellites
            .iter()
            .map(|satellite| satellite.name.as_str());
        let unknown = |name: &String| {
            Problem::error(format!("--satellite: there is no satellite `{name}`"))
                .fix(suggestion(name, names))
        };
        let wanted = Dump {
            service: choose(
                "link",
                self.link.as_deref(),
                case.services.iter().map(|service| service.name.as_str()),
            )?
            .unwrap_or(0),
            tick: self
                .time
                .map(|when| case.timeline.tick_at(when))
                .transpose()
                .map_err(|why| Problem::error(format!("--time: {why}")))?,
            satellite: self
                .satellite
                .as_ref()
                .map(|name| Spacecraft::find(&case.satellites, name).ok_or(name))
                .transpose()
                .map_err(unknown)?,
        };
        let (heading, sections) = inspect(&case, wanted, None, |view| {
            let job = Some(view.job())
                .filter(|job| case.baseband.mode == Mode::Waveform && job.check().is_ok());
            let outcomes = baseband::simulate(job.as_slice());
            (
                [
                    view.service.name.clone(),
                    view.satellite_name().to_string(),
                    view.now.time().to_string(),
                ],
                view.budget(outcomes.first()),
            )
        })
        .map_err(Problem::into_error)?;
        console.print(if self.json {
            format!("{:#}", as_json(&heading, &sections))
        } else {
            as_text(&heading, &sections)
        })
    }
}

fn as_json([link, satellite, time]: &[String; 3], sections: &[Section]) -> Value {
    let mut all = json!({ "link": link, "satellite": satellite, "time": time });
    for section in sections {
        for Item {
            key, label, value, ..
        } in &section.items
        {
            let slot = &mut all[section.key][key];
            *if *key == SOURCES {
                &mut slot[label.trim()]
            } else {
                slot
            } = value.clone();
        }
    }
    all
}

fn as_text([link, satellite, time]: &[String; 3], sections: &[Section]) -> String {
    let width = sections
        .iter()
        .flat_map(|section| &section.items)
        .map(|item| item.label.chars().count())
        .max()
        .unwrap_or(0);
    let mut lines = vec![format!("Link {link} via {satellite} at {time}")];
    for section in sections {
        lines.extend([String::new(), section.title.clone()]);
        for Item {
            label, value, unit, ..
        } in section.items.iter().filter(|item| !item.label.is_empty())
        {
            let value = match (value.as_f64().filter(|_| value.is_f64()), *unit) {
                (Some(ber), "") => format!("{ber:.2e}"),
                (Some(number), "GHz" | "W" | "MHz" | "Mbit/s") => format!("{number:.3}"),
                (Some(number), _) => format!("{:.2}", number + 0.0),
                (None, _) => value
                    .as_str()
                    .map_or_else(|| value.to_string(), str::to_owned),
            };
            lines.push(
                format!("  {label:width$} {value:>12} {unit}")
                    .trim_end()
                    .to_owned(),
            );
        }
    }
    lines
        .iter()
        .map(|line| printable(line))
        .collect::<Vec<_>>()
        .join("\n")
}
