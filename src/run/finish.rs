//! The end of a run: the whole-run tables and the dumps.

use super::control::Cancel;
use super::diagnosis::Unseen;
use super::digests::DigestTables;
use super::inspect::inspect;
use super::network::NetworkDigests;
use super::sink::Sink;
use super::summary::Disagreement;
use super::tables::Tables;
use super::worker::Customize;
use super::{contours, dump, survey};
use crate::error::{Error, Result};
use crate::input::Problem;
use crate::model::{Case, Dump, TableName};
use crate::record::tables::{CaseRow, ContourRow, PassRow, SiteRow};
use crate::record::{self, Finisher, Table, WholeRun};
use crate::scenario::Scenario;
use std::path::Path;
use std::sync::Arc;

pub use super::digests::Finished;

/// Checks that a folder has all the scenario's ticks, and completes it.
pub fn finish(
    scenario: &Scenario,
    folder: &Path,
    customize: Option<&Customize>,
    cancel: &Cancel,
) -> Result<Finished> {
    let Some(mut finisher) = Finisher::open(folder)? else {
        return Ok(Finished::default());
    };
    let finished = sum_up(scenario, &mut finisher, Some(folder), customize, cancel)?;
    finisher.complete(&finished.warnings.messages())?;
    Ok(finished)
}

/// Adds the whole-run tables, and the dumps if there is a folder for them.
pub fn sum_up(
    scenario: &Scenario,
    finisher: &mut impl WholeRun,
    folder: Option<&Path>,
    customize: Option<&Customize>,
    cancel: &Cancel,
) -> Result<Finished> {
    let (mut finished, tables) = (
        Finished {
            is_fresh: true,
            ..Finished::default()
        },
        Tables::of(scenario),
    );
    let mut digests = DigestTables::open(finisher, &tables)?;
    let mut passes = Sink::<PassRow>::open(finisher, &tables, TableName::Passes)?;
    let mut sites = Sink::<SiteRow>::open(finisher, &tables, TableName::Sites)?;
    let mut outlines = Sink::<ContourRow>::open(finisher, &tables, TableName::Contours)?;
    let (mut unseen, mut network) = (Unseen::default(), NetworkDigests::open(finisher, &tables)?);
    for number in 0..scenario.cases() {
        if cancel.is_requested() {
            return Err(Error::Interrupted);
        }
        let case = scenario.case(number)?;
        let pairings = survey::pairings(&case);
        let all_passes = pairings
            .iter()
            .filter(|_| tables.has(TableName::Passes))
            .flat_map(|(station, masks)| survey::passes(number, &case, *station, masks));
        let (links, passed) = rayon::join(
            || digests.add(number, &case, cancel, &mut finished),
            || passes.extend(all_passes),
        );
        let (links, ()) = (links?, passed?);
        finished
            .routes
            .extend(network.pairs(number as i32, &case, &mut finished.warnings)?);
        finished
            .crosslinks
            .extend(network.sets(number as i32, &case, &mut finished.warnings)?);
        sites.extend(survey::sites(number, &case))?;
        if outlines.is_written() {
            outlines.extend(contours::at_start(number, &case))?;
        }
        for (service, _) in case
            .services
            .iter()
            .zip(&links)
            .filter(|(_, (summary, worst_tick))| {
                worst_tick.is_none() && summary.blocked_percent.is_none_or(|share| share == 0.0)
            })
        {
            unseen.add(&case, service);
        }
        for wanted in &case.dumps {
            let Some(folder) = folder else {
                finished.warnings.push(
                    Problem::warning("a run in memory writes no dumps").fix("write it to a folder"),
                );
                break;
            };
            let Some(tick) = wanted.tick.or(links[wanted.service].1) else {
                continue;
            };
            let prefix = if scenario.sweep.is_swept() {
                format!("case-{number}-")
            } else {
                String::new()
            };
            finished.warnings.extend(write_dump(
                &case,
                Dump {
                    tick: Some(tick),
                    ..*wanted
                },
                &prefix,
                folder,
                customize,
            )?);
        }
        finished
            .summaries
            .extend(links.into_iter().map(|(summary, _)| summary));
    }
    finished
        .warnings
        .extend(digests.disagreement.take().map(Disagreement::warning));
    finished.warnings.extend(unseen.warnings());
    if tables.has_many_crosslinks() && scenario.first.tables.is_none() {
        finished.warnings.push(
            Problem::note(
                "the crosslinks would take over 50 million rows, so their tables are left out",
            )
            .fix("name \"crosslinks\" or \"crosslink_summary\" in `output.tables`"),
        );
    }
    write_swept(finisher, scenario, TableName::Groups, &finished.groups)?;
    write_swept(finisher, scenario, TableName::Summary, &finished.summaries)?;
    write_swept(
        finisher,
        scenario,
        TableName::Compliance,
        &finished.compliance,
    )?;
    write_swept(
        finisher,
        scenario,
        TableName::VictimSummary,
        &finished.victims,
    )?;
    write_swept(
        finisher,
        scenario,
        TableName::RouteSummary,
        &finished.routes,
    )?;
    write_swept(
        finisher,
        scenario,
        TableName::CrosslinkSummary,
        &finished.crosslinks,
    )?;
    let row = |case| CaseRow {
        case: case as i32,
        label: scenario.sweep.label(case),
    };
    write_swept(
        finisher,
        scenario,
        TableName::Cases,
        &Vec::from_iter((0..scenario.cases()).map(row)),
    )?;
    passes.install(finisher)?;
    digests.install(finisher)?;
    sites.install(finisher)?;
    outlines.install(finisher)?;
    Ok(finished)
}

/// Writes a table with a column for each swept key, if it is wanted.
fn write_swept<R: Table + Clone>(
    finisher: &mut impl WholeRun,
    scenario: &Scenario,
    table: TableName,
    rows: &[R],
) -> Result<()> {
    let Some(layout) = Tables::of(scenario).layout::<R>(table) else {
        return Ok(());
    };
    Ok(finisher.write(
        &layout.with_columns_by("case", scenario.sweep.columns()),
        rows.iter().cloned(),
    )?)
}

/// Writes one link's samples at one tick, or says why there are none.
fn write_dump(
    case: &Arc<Case>,
    wanted: Dump,
    prefix: &str,
    folder: &Path,
    customize: Option<&Customize>,
) -> Result<Option<Problem>> {
    let describe = |view: crate::world::view::View| {
        let (link, satellite) = (&view.service.name, view.satellite_name());
        let name = format!("{prefix}{link}-{satellite}-tick-{}", view.now.tick);
        (
            view.job(),
            name,
            format!("{link} via {satellite} at {}", view.now.time),
        )
    };
    let (job, name, description) = match inspect(case, wanted, customize, describe) {
        Ok(found) => found,
        Err(why) => return Ok(Some(why)),
    };
    if let Err(why) = job.check() {
        return Ok(Some(Problem::warning(format!(
            "there is no dump of {description}: {why}"
        ))));
    }
    let safe: String = name
        .chars()
        .map(|letter| {
            if letter.is_ascii_alphanumeric() || letter == '-' {
                letter
            } else {
                '_'
            }
        })
        .collect();
    dump::write(
        &record::dump::folder(folder, &safe[safe.len().saturating_sub(200)..]),
        &job,
        &description,
    )?;
    Ok(None)
}
