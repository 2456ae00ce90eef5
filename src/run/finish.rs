//! The end of a run: the whole-run tables and the dumps.

use super::control::Cancel;
use super::diagnosis::Unseen;
use super::inspect::inspect;
use super::summary::{self, Blockings, Digests, Disagreement, Ended, SystemFluxes, Tally};
use super::tables::Tables;
use super::worker::Customize;
use super::{contours, dump, survey};
use crate::error::{Error, Result};
use crate::input::{Problem, Problems};
use crate::model::{Case, Dump, TableName};
use crate::record::tables::{
    CaseRow, ComplianceRow, ContactRow, ContourRow, DistributionRow, EventRow, GroupRow,
    HandoverRow, MemberRow, OutageRow, PassRow, SiteRow, SummaryRow,
};
use crate::record::{self, Finisher, Layout, Table, TableWriter, WholeRun};
use crate::scenario::Scenario;
use rayon::prelude::*;
use std::path::Path;
use std::sync::Arc;

/// What finishing has found. All are empty if the folder was finished already.
#[derive(Default)]
pub struct Finished {
    pub summaries: Vec<SummaryRow>,
    pub groups: Vec<GroupRow>,
    pub warnings: Problems,
}

/// A whole-run table, if it is written.
struct Sink<R>(Option<TableWriter<R>>);

impl<R: Table> Sink<R> {
    fn open(finisher: &impl WholeRun, tables: &Tables, name: TableName) -> Result<Self> {
        Ok(Self(
            tables
                .layout::<R>(name)
                .map(|layout| finisher.table(&layout))
                .transpose()?,
        ))
    }

    fn extend(&mut self, rows: impl IntoIterator<Item = R>) -> Result<()> {
        match &mut self.0 {
            Some(writer) => Ok(rows.into_iter().try_for_each(|row| writer.push(row))?),
            None => Ok(()),
        }
    }

    fn install(self, finisher: &mut impl WholeRun) -> Result<()> {
        Ok(self.0.map_or(Ok(()), |writer| finisher.install(writer))?)
    }
}

/// The tables that are made from the links' rows.
struct LinkTables {
    rows: Digests,
    fluxes: SystemFluxes,
    blockings: Blockings,
    compliance: Sink<ComplianceRow>,
    contacts: Sink<ContactRow>,
    handovers: Sink<HandoverRow>,
    outages: Sink<OutageRow>,
    events: Sink<EventRow>,
    distributions: Sink<DistributionRow>,
    members: Sink<MemberRow>,
    disagreement: Option<Disagreement>,
}

impl LinkTables {
    fn open(finisher: &impl WholeRun, tables: &Tables) -> Result<Self> {
        Ok(Self {
            rows: Digests::new(finisher.rows(tables.links())?),
            fluxes: SystemFluxes::new(
                tables
                    .epfd()
                    .map(|table| finisher.rows(table))
                    .transpose()?,
            ),
            blockings: Blockings::new(
                tables
                    .blocked()
                    .map(|table| finisher.rows(table))
                    .transpose()?,
            ),
            compliance: Sink::open(finisher, tables, TableName::Compliance)?,
            contacts: Sink::open(finisher, tables, TableName::Contacts)?,
            handovers: Sink::open(finisher, tables, TableName::Handovers)?,
            outages: Sink::open(finisher, tables, TableName::Outages)?,
            events: Sink::open(finisher, tables, TableName::Events)?,
            distributions: Sink::open(finisher, tables, TableName::Distributions)?,
            members: Sink::open(finisher, tables, TableName::Members)?,
            disagreement: None,
        })
    }

    /// Adds the next case, and gives each link's summary and its worst tick.
    fn add(
        &mut self,
        number: usize,
        case: &Case,
        finished: &mut Finished,
    ) -> Result<Vec<(SummaryRow, Option<u64>)>> {
        let write = |ended: &mut Ended| {
            self.contacts.extend(ended.contacts.drain(..))?;
            self.handovers.extend(ended.handovers.drain(..))?;
            self.outages.extend(ended.outages.drain(..))?;
            self.events.extend(ended.events.drain(..))
        };
        let (mut tallies, groups) = summary::tally(
            number,
            case,
            (&mut self.rows, &mut self.fluxes, &mut self.blockings),
            write,
        )?;
        finished
            .warnings
            .extend(tallies.iter().find_map(Tally::overdrive));
        for group in groups {
            finished.warnings.extend(group.drowning());
            let (row, members) = group.rows(number as i32);
            finished.groups.push(row);
            self.members.extend(members)?;
        }
        self.distributions
            .extend(tallies.iter_mut().flat_map(Tally::distributions))?;
        self.compliance
            .extend(tallies.iter().flat_map(Tally::compliance))?;
        let found = tallies
            .iter()
            .zip(&case.services)
            .filter_map(|(tally, service)| tally.agreement.finding(case, service));
        self.disagreement = self
            .disagreement
            .take()
            .into_iter()
            .chain(found)
            .reduce(Disagreement::worse);
        Ok(tallies
            .par_iter_mut()
            .map(|tally| (tally.summary(), tally.worst_tick()))
            .collect())
    }

    fn install(self, finisher: &mut impl WholeRun) -> Result<()> {
        self.contacts.install(finisher)?;
        self.handovers.install(finisher)?;
        self.outages.install(finisher)?;
        self.events.install(finisher)?;
        self.members.install(finisher)?;
        self.compliance.install(finisher)?;
        self.distributions.install(finisher)
    }
}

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
    let (mut finished, tables) = (Finished::default(), Tables::of(scenario));
    let mut link_tables = LinkTables::open(finisher, &tables)?;
    let mut passes = Sink::<PassRow>::open(finisher, &tables, TableName::Passes)?;
    let mut sites = Sink::<SiteRow>::open(finisher, &tables, TableName::Sites)?;
    let mut outlines = Sink::<ContourRow>::open(finisher, &tables, TableName::Contours)?;
    let mut unseen = Unseen::default();
    for number in 0..scenario.cases() {
        if cancel.is_requested() {
            return Err(Error::Interrupted);
        }
        let case = scenario.case(number)?;
        let pairings = survey::pairings(&case);
        let all_passes = pairings
            .iter()
            .flat_map(|(station, masks)| survey::passes(number, &case, *station, masks));
        let (links, passed) = rayon::join(
            || link_tables.add(number, &case, &mut finished),
            || passes.extend(all_passes),
        );
        let (links, ()) = (links?, passed?);
        sites.extend(survey::sites(number, &case))?;
        if outlines.0.is_some() {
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
        .extend(link_tables.disagreement.take().map(Disagreement::warning));
    finished.warnings.extend(unseen.warnings());
    if let Some(layout) = tables.layout::<GroupRow>(TableName::Groups) {
        finisher.write(
            &with_swept(layout, scenario),
            finished.groups.iter().cloned(),
        )?;
    }
    if let Some(layout) = tables.layout::<SummaryRow>(TableName::Summary) {
        finisher.write(
            &with_swept(layout, scenario),
            finished.summaries.iter().cloned(),
        )?;
    }
    if let Some(layout) = tables.layout::<CaseRow>(TableName::Cases) {
        let row = |case| CaseRow {
            case: case as i32,
            label: scenario.sweep.label(case),
        };
        finisher.write(
            &with_swept(layout, scenario),
            (0..scenario.cases()).map(row),
        )?;
    }
    passes.install(finisher)?;
    link_tables.install(finisher)?;
    sites.install(finisher)?;
    outlines.install(finisher)?;
    Ok(finished)
}

fn with_swept(layout: Layout, scenario: &Scenario) -> Layout {
    layout.with_columns_by("case", scenario.sweep.columns())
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
