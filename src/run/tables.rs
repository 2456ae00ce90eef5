//! Which tables a scenario's run writes.

use crate::model::TableName;
use crate::record::tables::{InterferenceRow, LinkRow, SatelliteRow};
use crate::record::{Layout, Table};
use crate::scenario::Scenario;

/// Where the links' rows wait for the summary if the user does not want them.
pub const SCRATCH_LINKS: &str = ".links";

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
            (TableName::Interference | TableName::Events | TableName::Distributions, None) => {
                scenario
                    .outlines
                    .iter()
                    .any(|outline| outline.has_interference)
            }
            (_, None) => true,
        }
    }

    pub fn keeps_satellites(&self) -> bool {
        self.has(TableName::Satellites)
    }

    /// A table's layout, if it is written.
    pub fn layout<R: Table>(&self, table: TableName) -> Option<Layout> {
        self.has(table).then(Layout::of::<R>)
    }

    /// The table that holds the links' rows.
    pub fn links(&self) -> &'static str {
        if self.has(TableName::Links) {
            LinkRow::NAME
        } else {
            SCRATCH_LINKS
        }
    }

    /// The tables that are written tick by tick.
    pub fn per_tick(&self) -> Vec<Layout> {
        let mut links = Layout::of::<LinkRow>();
        links.name = self.links();
        [
            Some(links),
            self.layout::<InterferenceRow>(TableName::Interference),
            self.layout::<SatelliteRow>(TableName::Satellites),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}
