//! The whole-run tables that are made from the rows of the links and of the victims.

use super::control::Cancel;
use super::sink::Sink;
use super::summary::{self, Blockings, Digests, Disagreement, Ended, SystemFluxes, Tally};
use super::tables::Tables;
use super::verdict::Findings;
use super::{emissions, epfd, pfd, victims};
use crate::error::Result;
use crate::input::Problems;
use crate::model::{Case, TableName};
use crate::record::tables::{
    ComplianceRow, ContactRow, CrosslinkSummaryRow, DistributionRow, EmissionRow, EpfdStepRow,
    EventRow, GroupRow, HandoverRow, LimitCurveRow, MemberRow, OutageRow, RouteSummaryRow, SkyRow,
    SummaryRow, VictimRow, VictimSummaryRow, WorstPlaceRow,
};
use crate::record::{FromColumns, RowQueue, WholeRun};
use rayon::prelude::*;

/// What finishing has found.
#[derive(Default)]
pub struct Finished {
    /// False if the folder was finished already.
    pub is_fresh: bool,
    pub summaries: Vec<SummaryRow>,
    pub groups: Vec<GroupRow>,
    pub compliance: Vec<ComplianceRow>,
    pub victims: Vec<VictimSummaryRow>,
    pub routes: Vec<RouteSummaryRow>,
    pub crosslinks: Vec<CrosslinkSummaryRow>,
    pub warnings: Problems,
}

pub struct DigestTables {
    rows: Digests,
    fluxes: SystemFluxes,
    blockings: Blockings,
    victims: RowQueue<VictimRow>,
    steps: RowQueue<EpfdStepRow>,
    sky: Sink<SkyRow>,
    places: Sink<WorstPlaceRow>,
    curves: Sink<LimitCurveRow>,
    emissions: Sink<EmissionRow>,
    contacts: Sink<ContactRow>,
    handovers: Sink<HandoverRow>,
    outages: Sink<OutageRow>,
    events: Sink<EventRow>,
    distributions: Sink<DistributionRow>,
    members: Sink<MemberRow>,
    pub disagreement: Option<Disagreement>,
}

/// The rows of a table, if the run has it.
fn queue<R: FromColumns + Send>(
    finisher: &impl WholeRun,
    table: Option<&str>,
) -> Result<RowQueue<R>> {
    Ok(RowQueue::new(
        table.map(|table| finisher.rows(table)).transpose()?,
    ))
}

impl DigestTables {
    pub fn open(finisher: &impl WholeRun, tables: &Tables) -> Result<Self> {
        Ok(Self {
            rows: Digests::new(finisher.rows(tables.links())?),
            fluxes: queue(finisher, tables.epfd())?,
            blockings: queue(finisher, tables.blocked())?,
            victims: queue(finisher, tables.victims())?,
            steps: queue(finisher, tables.epfd_steps())?,
            sky: Sink::if_filled(finisher, tables, TableName::Sky)?,
            places: Sink::if_filled(finisher, tables, TableName::WorstPlaces)?,
            curves: Sink::if_filled(finisher, tables, TableName::LimitCurves)?,
            emissions: Sink::if_filled(finisher, tables, TableName::Emissions)?,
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
    pub fn add(
        &mut self,
        number: usize,
        case: &Case,
        cancel: &Cancel,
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
        let ([mut of_links, of_victims], mut findings) = (
            epfd::read_steps(number, &mut self.steps)?,
            Findings::default(),
        );
        for (tally, service) in tallies.iter_mut().zip(&case.services) {
            if let Some(in_steps) = of_links.remove(&*service.name) {
                tally.epfd = in_steps;
            }
        }
        self.distributions
            .extend(tallies.iter_mut().flat_map(Tally::distributions))?;
        summary::judge_links(number as i32, case, &mut tallies, &mut findings);
        pfd::of_emitters(number as i32, case, &mut findings);
        victims::judge(
            number,
            case,
            &mut self.victims,
            of_victims,
            cancel,
            &mut findings,
        )?;
        self.emissions
            .extend(emissions::rows(number as i32, case))?;
        self.keep(findings, finished)?;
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

    fn keep(&mut self, findings: Findings, finished: &mut Finished) -> Result<()> {
        finished.compliance.extend(findings.compliance);
        finished.victims.extend(findings.victims);
        finished
            .warnings
            .extend(findings.warnings.warnings().cloned());
        self.distributions.extend(findings.distributions)?;
        self.sky.extend(findings.sky)?;
        self.places.extend(findings.places)?;
        self.curves.extend(findings.curves)
    }

    pub fn install(self, finisher: &mut impl WholeRun) -> Result<()> {
        self.contacts.install(finisher)?;
        self.handovers.install(finisher)?;
        self.outages.install(finisher)?;
        self.events.install(finisher)?;
        self.members.install(finisher)?;
        self.sky.install(finisher)?;
        self.places.install(finisher)?;
        self.curves.install(finisher)?;
        self.emissions.install(finisher)?;
        self.distributions.install(finisher)
    }
}
