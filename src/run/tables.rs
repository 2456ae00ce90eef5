//! Which tables a scenario's run writes.

use super::summary::Digest;
use crate::error::Result;
use crate::input::suggestion;
use crate::model::TableName;
use crate::record::tables::{
    BeamRow, BlockedRow, CapacityRow, CrosslinkRow, EpfdRow, EpfdStepRow, InterferenceRow, LinkRow,
    LoadRow, PathRow, RouteRow, SatelliteInUseRow, SatelliteRow, VictimRow,
};
use crate::record::{Columns, Layout, Table};
use crate::scenario::{Outline, Scenario};
use wildmatch::WildMatch;

/// Where the links' rows wait for the summary if the user does not want them.
pub const SCRATCH_LINKS: &str = ".links";
const SCRATCH_EPFD: &str = ".epfd";
const SCRATCH_VICTIMS: &str = ".victims";
const SCRATCH_STEPS: &str = ".epfd_steps";
const SCRATCH_CROSSLINKS: &str = ".crosslinks";
const SCRATCH_ROUTES: &str = ".routes";
const SCRATCH_BLOCKED: &str = ".blocked";

/// The columns of `links` that `output.columns` cannot leave out.
const KEY_COLUMNS: [&str; 6] = ["case", "time", "tick", "link", "satellite", "available"];

/// With more users of beams than this, the tables that have many rows for each are written only on request.
const MANY_USERS: usize = 1000;

/// With more rows than this, the crosslinks' tables are written only on request.
const MANY_CROSSLINK_ROWS: f64 = 5e7;

pub struct Tables<'a>(&'a Scenario);

impl<'a> Tables<'a> {
    pub fn of(scenario: &'a Scenario) -> Self {
        Self(scenario)
    }

    pub fn has(&self, table: TableName) -> bool {
        let scenario = self.0;
        match (table, &scenario.first.tables) {
            (TableName::Cases, _) if scenario.sweep.is_swept() => true,
            (_, Some(wanted)) => wanted.contains(&table),
            (TableName::Satellites | TableName::Cases, None) => false,
            (TableName::Interference | TableName::Passes, None)
                if self.any(|outline| outline.beam_users > MANY_USERS) =>
            {
                false
            }
            (TableName::Beams | TableName::Contours, None) => {
                self.any(|outline| outline.beam_users > 0)
            }
            (TableName::Loads | TableName::Capacity, None) => self.any(|outline| outline.has_loads),
            (TableName::Blocked, None) => self.any(|outline| outline.has_limits),
            (TableName::Distributions, None) if self.any(|outline| outline.victims > 0) => true,
            (
                TableName::Interference
                | TableName::Events
                | TableName::Summary
                | TableName::Passes
                | TableName::Contacts
                | TableName::Handovers
                | TableName::Outages
                | TableName::Links,
                None,
            ) if !self.any(|outline| outline.has_links) => false,
            (TableName::Interference | TableName::Events | TableName::Distributions, None) => {
                self.any(|outline| outline.has_interference)
            }
            (TableName::Groups | TableName::Members, None) => {
                self.any(|outline| outline.has_groups)
            }
            (TableName::Epfd, None) => self.most_epfd_systems() > 1,
            (TableName::Compliance, None) => self.any(|outline| outline.has_rules),
            (TableName::Victims | TableName::VictimSummary, None) => {
                self.any(|outline| outline.victims > 0)
            }
            (TableName::EpfdSteps, None) => self.any(|outline| outline.has_epfd_steps),
            (TableName::Crosslinks | TableName::CrosslinkSummary, None) => {
                self.any(|outline| outline.crosslinks > 0) && !self.has_many_crosslinks()
            }
            (
                TableName::Routes
                | TableName::RouteSummary
                | TableName::Paths
                | TableName::SatellitesInUse,
                None,
            ) => self.any(|outline| outline.pairs > 0),
            (_, None) => true,
        }
    }

    fn any(&self, holds: fn(&Outline) -> bool) -> bool {
        self.0.outlines.iter().any(holds)
    }

    /// Whether their rows would be too many to write unasked. A study that has nothing else gets them all the same.
    pub fn has_many_crosslinks(&self) -> bool {
        let rows = self
            .0
            .outlines
            .iter()
            .map(|outline| 2.0 * outline.crosslinks as f64 * outline.timeline.ticks as f64);
        rows.sum::<f64>() > MANY_CROSSLINK_ROWS
            && self.any(|outline| outline.pairs > 0 || outline.has_links || outline.victims > 0)
    }

    /// The table that holds the crosslinks' rows, if they or their summary are wanted.
    pub fn crosslinks(&self) -> Option<&'static str> {
        let for_summary = self
            .has(TableName::CrosslinkSummary)
            .then_some(SCRATCH_CROSSLINKS);
        self.has(TableName::Crosslinks)
            .then_some(CrosslinkRow::NAME)
            .or(for_summary)
    }

    /// The same for the routes.
    pub fn routes(&self) -> Option<&'static str> {
        let for_summary = self.has(TableName::RouteSummary).then_some(SCRATCH_ROUTES);
        self.has(TableName::Routes)
            .then_some(RouteRow::NAME)
            .or(for_summary)
    }

    /// The table that holds the ticks without a free beam, if there is one.
    pub fn blocked(&self) -> Option<&'static str> {
        self.home::<BlockedRow>(TableName::Blocked, SCRATCH_BLOCKED, |outline| {
            outline.has_limits
        })
    }

    /// The same for the victims' rows.
    pub fn victims(&self) -> Option<&'static str> {
        self.home::<VictimRow>(TableName::Victims, SCRATCH_VICTIMS, |outline| {
            outline.victims > 0
        })
    }

    /// The same for the EPFD in steps.
    pub fn epfd_steps(&self) -> Option<&'static str> {
        self.home::<EpfdStepRow>(TableName::EpfdSteps, SCRATCH_STEPS, |outline| {
            outline.has_epfd_steps
        })
    }

    /// A table's own name if it is written, or else that of its scratch if the summary needs it.
    fn home<R: Table>(
        &self,
        table: TableName,
        scratch: &'static str,
        is_needed: fn(&Outline) -> bool,
    ) -> Option<&'static str> {
        if self.has(table) {
            Some(R::NAME)
        } else {
            self.any(is_needed).then_some(scratch)
        }
    }

    /// Whether the user has named a table, so that it is written even if it has no rows.
    pub fn is_named(&self, table: TableName) -> bool {
        self.0
            .first
            .tables
            .as_ref()
            .is_some_and(|wanted| wanted.contains(&table))
    }

    pub fn keeps_satellites(&self) -> bool {
        self.has(TableName::Satellites)
    }

    /// A table's layout, if it is written.
    pub fn layout<R: Table>(&self, table: TableName) -> Option<Layout> {
        self.has(table).then(Layout::of::<R>)
    }

    /// Refuses a name in `output.columns` that fits no column.
    pub fn check_columns(&self) -> Result<()> {
        for (position, pattern) in self.0.first.columns.iter().flatten().enumerate() {
            let (fields, wanted) = (LinkRow::fields(), WildMatch::new_case_insensitive(pattern));
            let names = fields.iter().map(|field| field.name().as_str());
            if !names.clone().any(|name| wanted.matches(name)) {
                let error = self.0.document.error(
                    &format!("output.columns.{position}"),
                    format!("`links` has no column `{pattern}`"),
                );
                return Err(error.fix(suggestion(pattern, names)).into());
            }
        }
        Ok(())
    }

    /// The `links` table, if it is written.
    pub fn links_layout(&self) -> Option<Layout> {
        let Some(patterns) = &self.0.first.columns else {
            return self.layout::<LinkRow>(TableName::Links);
        };
        let patterns: Vec<_> = patterns
            .iter()
            .map(|pattern| WildMatch::new_case_insensitive(pattern))
            .collect();
        let is_kept = |name: &str| {
            KEY_COLUMNS.contains(&name) || patterns.iter().any(|pattern| pattern.matches(name))
        };
        self.has(TableName::Links)
            .then(|| Layout::part_of::<LinkRow>(is_kept))
    }

    /// The table from which the summary reads the links' rows.
    pub fn links(&self) -> &'static str {
        if self.has(TableName::Links) && self.0.first.columns.is_none() {
            LinkRow::NAME
        } else {
            SCRATCH_LINKS
        }
    }

    /// The table that holds each system's EPFD, if there is one.
    pub fn epfd(&self) -> Option<&'static str> {
        if self.has(TableName::Epfd) {
            Some(EpfdRow::NAME)
        } else {
            (self.most_epfd_systems() > 1).then_some(SCRATCH_EPFD)
        }
    }

    fn most_epfd_systems(&self) -> usize {
        self.0
            .outlines
            .iter()
            .map(|outline| outline.epfd_systems)
            .max()
            .unwrap_or(0)
    }

    /// The tables that are written tick by tick.
    pub fn per_tick(&self) -> Vec<Layout> {
        let named = |mut layout: Layout, name| {
            layout.name = name;
            layout
        };
        let for_summary = || {
            let needed = Digest::fields();
            Layout::part_of::<LinkRow>(|name| needed.iter().any(|field| field.name() == name))
        };
        [
            self.links_layout(),
            (self.links() == SCRATCH_LINKS).then(|| named(for_summary(), SCRATCH_LINKS)),
            self.epfd().map(|name| named(Layout::of::<EpfdRow>(), name)),
            self.layout::<InterferenceRow>(TableName::Interference),
            self.layout::<SatelliteRow>(TableName::Satellites),
            self.layout::<BeamRow>(TableName::Beams),
            self.layout::<LoadRow>(TableName::Loads),
            self.layout::<CapacityRow>(TableName::Capacity),
            self.victims()
                .map(|name| named(Layout::of::<VictimRow>(), name)),
            self.epfd_steps()
                .map(|name| named(Layout::of::<EpfdStepRow>(), name)),
            self.crosslinks()
                .map(|name| named(Layout::of::<CrosslinkRow>(), name)),
            self.routes()
                .map(|name| named(Layout::of::<RouteRow>(), name)),
            self.layout::<PathRow>(TableName::Paths),
            self.layout::<SatelliteInUseRow>(TableName::SatellitesInUse),
            self.blocked()
                .map(|name| named(Layout::of::<BlockedRow>(), name)),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}
