//! A run's verdicts, victims, routes, links and groups in a few lines, for the terminal.

mod limits;
mod network;
mod tables;

use crate::input::printable;
use crate::link::handover::Policy;
use crate::model::{Case, Forecast};
use crate::record::tables::{GroupRow, SummaryRow};
use crate::run::finish::Finished;
use crate::run::verdict::MET;
use crate::scenario::Scenario;
use crate::units::Duration;
use std::collections::BTreeSet;
use std::sync::Arc;
use tables::is_intermittent;
pub use tables::{percent, rate};

/// Of more rows than this, the least available are shown.
const MOST_ROWS: usize = 24;
/// With up to this many rows, each also gets a sentence on its worst moment.
const MOST_TOLD: usize = 4;
const YEAR: Duration = Duration::from_hours(365.0 * 24.0);

/// A case's label with the last part of each key alone, or the table's name for a `kind`.
fn short(label: &str) -> String {
    let shorten = |setting: &str| match setting.split_once(" = ") {
        Some((key, value)) => {
            let key = key.trim_end_matches(".kind");
            format!("{} = {value}", key.rsplit('.').next().unwrap_or(key))
        }
        None => setting.to_owned(),
    };
    label
        .split(", ")
        .map(shorten)
        .collect::<Vec<_>>()
        .join(", ")
}

/// A name with its case's label, if it has one.
fn name_in(scenario: &Scenario, name: &str, case: i32) -> String {
    match scenario.sweep.label(case as usize) {
        label if label.is_empty() => printable(name),
        label => printable(&format!("{name} ({})", short(&label))),
    }
}

/// The limits lead, unless the study is one of links that meet theirs.
pub fn of(scenario: &Scenario, finished: &Finished) -> String {
    let (name, all) = (
        |name: &str, case| name_in(scenario, name, case),
        &finished.compliance,
    );
    let leads = scenario.first.is_sharing_study()
        || all
            .iter()
            .any(|row| row.verdict != MET || !matches!(row.quantity, "pfd" | "off-axis"));
    let parts = [
        limits::of_limits(all, name).filter(|_| leads),
        limits::of_victims(&finished.victims, name),
        network::of_pairs(&finished.routes, name),
        network::of_sets(&finished.crosslinks, name),
        (!finished.summaries.is_empty())
            .then(|| of_links(scenario, &finished.summaries, &finished.groups)),
    ];
    let text = parts.into_iter().flatten().collect::<Vec<_>>().join("\n\n");
    match all
        .iter()
        .min_by(|a, b| a.by_standing(b))
        .filter(|_| !leads)
        .and_then(|row| Some((row, row.margin_db?)))
    {
        Some((row, margin)) => format!(
            "{text}\n{} The least margin is {:.1} dB, to {}.",
            limits::headline(all),
            margin.db(),
            row.source
        ),
        None if text.is_empty() && !scenario.first.network.is_empty() => {
            "There is no summary, since `output.tables` names none.".into()
        }
        None if text.is_empty() => {
            "No limit applies, and there is no link or victim to tell of.".into()
        }
        None => text,
    }
}

fn of_links(scenario: &Scenario, all: &[SummaryRow], groups: &[GroupRow]) -> String {
    let mut rows: Vec<_> = all.iter().collect();
    if rows.len() > MOST_ROWS {
        let unmet = |row: &SummaryRow| row.unmet_percent.unwrap_or(0.0);
        rows.sort_by(|a, b| {
            a.availability_percent
                .total_cmp(&b.availability_percent)
                .then(unmet(b).total_cmp(&unmet(a)))
        });
        rows.truncate(if groups.iter().any(tables::is_shared) {
            MOST_TOLD
        } else {
            MOST_ROWS / 2
        });
    }
    let name_in = |link: &str, case: i32| name_in(scenario, link, case);
    let name = |row: &SummaryRow| name_in(&row.link, row.case);
    let mut lines = vec![tables::of_links(&rows, name).join("\n\n")];
    if rows.len() < all.len() {
        let mean = all.iter().map(|row| row.availability_percent).sum::<f64>() / all.len() as f64;
        lines.push(format!(
            "These are the least available of {} links, whose mean is {}.",
            all.len(),
            percent(mean)
        ));
    }
    let shown = &groups[..groups.len().min(MOST_ROWS)];
    lines.extend(
        tables::of_groups(shown, |row| name_in(&row.link, row.case))
            .map(|table| format!("\n{table}")),
    );
    let blocked = all
        .iter()
        .filter(|row| row.blocked_percent.is_some_and(|share| share > 0.0))
        .count();
    if blocked > 0 {
        lines.push(format!(
            "At times {blocked} of the {} links find no beam free.",
            all.len()
        ));
    }
    if shown.len() < groups.len() {
        lines.push(format!(
            "These are the first of {} groups and cases.",
            groups.len()
        ));
    }
    let duration = scenario.first.timeline.clock.duration();
    if duration < YEAR / 365.0 && rows.iter().any(|row| is_intermittent(row)) {
        lines.push(format!(
            "The figures per day are scaled up from {}: a run of some days gives typical ones.",
            tables::duration(duration)
        ));
    }
    if all.len() <= MOST_TOLD {
        lines.extend(rows.iter().filter_map(|row| worst_moment(&name(row), row)));
    }
    let limits: BTreeSet<_> = rows.iter().filter_map(|row| epfd_limit(row)).collect();
    lines.extend(limits.into_iter().take(MOST_TOLD));
    lines.extend(followed(scenario, &rows));
    lines.extend(repeated(scenario, &rows));
    if scenario
        .first
        .grounds
        .iter()
        .any(|ground| matches!(ground.forecast, Forecast::Stochastic(_)))
    {
        lines.push(
            "This run's rain is one sample of the weather, so `available` is no availability \
             figure: `in a year's weather` is."
                .into(),
        );
    }
    lines.join("\n")
}

/// A row's case, and the position of its link there.
fn origin(scenario: &Scenario, row: &SummaryRow) -> Option<(Arc<Case>, usize)> {
    let case = scenario.case(row.case as usize).ok()?;
    let link = case
        .services
        .iter()
        .position(|service| *service.name == *row.link)?;
    Some((case, link))
}

/// Which Article 22 table a link's EPFD is held against, and why.
fn epfd_limit(row: &SummaryRow) -> Option<String> {
    let epfd = row.epfd.as_ref().filter(|epfd| epfd.mask.is_some())?;
    let alone = epfd
        .worst_system
        .as_ref()
        .zip(epfd.system_margin_db)
        .filter(|(_, margin)| Some(*margin) != epfd.margin_db);
    let alone = alone.map(|(system, margin)| {
        format!(" It binds each system by itself, and at {} the worst is {system}, with a margin of {:.1} dB.", row.link, margin.db())
    });
    Some(printable(&format!(
        "EPFD: {}.{}",
        epfd.reason,
        alone.unwrap_or_default()
    )))
}

/// What a link's choice of satellite does against a jammer that follows it.
fn followed(scenario: &Scenario, rows: &[&SummaryRow]) -> Vec<String> {
    let note = |row: &&SummaryRow| {
        row.interference.in_max_db?;
        let (case, link) = origin(scenario, row)?;
        let service = &case.services[link];
        let has_choice = case.constellations[service.constellation].satellites.len() > 1;
        let jammer = case
            .true_jammers()
            .iter()
            .find(|jammer| has_choice && jammer.follows_satellite_of(link))?;
        let (jammer, link) = (&jammer.name, &row.link);
        match service.handover.policy {
            Policy::All => Some(format!(
                "With select = \"all\", {link} counts by its best satellite, and {jammer} aims \
                 only at the highest: select = \"highest\" shows the jammed one."
            )),
            Policy::BestSinr => Some(format!(
                "{jammer} aims again after {link} has chosen its satellite, so \
                 select = \"best-sinr\" cannot escape it."
            )),
            _ => None,
        }
    };
    if scenario.first.jammers.is_empty() {
        return Vec::new();
    }
    let notes: BTreeSet<_> = rows.iter().filter_map(note).collect();
    notes.iter().map(|note| printable(note)).collect()
}

/// Says so if a yearly figure takes something rare in a shorter run for typical.
fn repeated(scenario: &Scenario, rows: &[&SummaryRow]) -> Option<String> {
    let (case, duration) = (&scenario.first, scenario.first.timeline.clock.duration());
    let is_scheduled = case
        .true_jammers()
        .iter()
        .any(|jammer| jammer.is_scheduled(duration));
    let rarity = |row: &&SummaryRow| {
        row.yearly.as_ref().filter(|_| duration < YEAR)?;
        if row.worst_cause.as_deref() == Some("sun") {
            Some("the Sun's passage through the beam")
        } else {
            (is_scheduled && row.interference.events > 0).then_some("the jammer's schedule")
        }
    };
    let rarity = rows.iter().find_map(rarity)?;
    Some(format!(
        "`in a year's weather` repeats this run all year, and with it {rarity}."
    ))
}

fn worst_moment(name: &str, row: &SummaryRow) -> Option<String> {
    let source = row
        .worst_source
        .as_ref()
        .map(|source| format!(" from {source}"))
        .unwrap_or_default();
    let mode = row
        .worst_modcod
        .as_ref()
        .map(|mode| format!("in {mode} and "))
        .unwrap_or_default();
    let gaps = if row.visible_percent < 100.0 {
        format!(
            " It has a satellite {} of the time.",
            percent(row.visible_percent)
        )
    } else {
        String::new()
    };
    Some(printable(&format!(
        "{name} is worst at {}, {mode}{:.1} dB {} its threshold, held back by {}{source}.{gaps}",
        row.worst_time?,
        row.worst_margin_db?.db().abs(),
        if row.worst_margin_db?.db() < 0.0 {
            "below"
        } else {
            "above"
        },
        match row.worst_cause.as_deref()? {
            "pointing" => "pointing and scan loss",
            "sun" => "the Sun",
            "filters" => "the transponder's filters",
            other => other,
        },
    )))
}
