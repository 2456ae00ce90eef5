//! A link's EPFD against Article 22: that of all systems together, and that of each.

use super::digest::Digest;
use super::queue::RowQueue;
use crate::model::{Case, Service};
use crate::record::tables::{ComplianceRow, EpfdSummary};
use crate::record::{self, table};
use crate::regulation::epfd::{Distribution, Mask};
use crate::units::Ratio;
use smol_str::SmolStr;
use std::collections::BTreeMap;

table! {
    pub struct SystemFlux {
        pub case: i32,
        pub tick: i64,
        pub link: SmolStr,
        pub satellite: SmolStr,
        pub system: SmolStr,
        pub epfd_dbw_m2: f64,
    }
}

/// The rows of the `epfd` table, which are in the order of those of `links`.
pub type SystemFluxes = RowQueue<SystemFlux>;

impl SystemFluxes {
    /// The next row, if it is of this row's link and tick.
    pub fn next_with(&mut self, row: &Digest) -> record::Result<Option<SystemFlux>> {
        self.next_if(|flux| (flux.case, flux.tick, &flux.link) == (row.case, row.tick, &row.link))
    }
}

/// How long one link's EPFD was at each level.
#[derive(Default)]
pub struct Exposure {
    pub sum: Distribution,
    /// Empty if there is one system only.
    systems: BTreeMap<SmolStr, Distribution>,
}

impl Exposure {
    /// Counts a tick, with the fluxes of its link through any satellite.
    pub fn add(&mut self, row: &Digest, fluxes: &[SystemFlux]) {
        let w_m2 = |level| Ratio::from_db(level).linear();
        self.sum.add(row.epfd_dbw_m2.map_or(0.0, w_m2));
        for flux in fluxes.iter().filter(|flux| flux.satellite == row.satellite) {
            self.systems
                .entry(flux.system.clone())
                .or_default()
                .add(w_m2(flux.epfd_dbw_m2));
        }
    }

    /// A row for each system and, if there are several, one for their sum.
    pub fn compliance(&self, number: i32, case: &Case, service: &Service) -> Vec<ComplianceRow> {
        let Some(mask) = service.epfd().and_then(|station| station.mask()) else {
            return Vec::new();
        };
        let row = |system: Option<SmolStr>, distribution: &Distribution| {
            let worst = mask.margin(distribution)?;
            Some(ComplianceRow {
                case: number,
                link: service.name.as_str().into(),
                quantity: "epfd",
                system,
                limit: name(mask),
                margin_db: worst.margin,
                level_db: worst.level_db,
                exceeded_percent: worst.exceeded.percent(),
            })
        };
        if self.sum.levels().next().is_none() {
            return Vec::new();
        }
        if self.systems.is_empty() {
            let only = case
                .non_geostationary_systems()
                .first()
                .map(|&system| case.constellations[system].name.as_str().into());
            return row(only, &self.sum).into_iter().collect();
        }
        let each = self
            .systems
            .iter()
            .map(|(system, own)| row(Some(system.clone()), &own.clone().over(self.sum.ticks())));
        each.chain((self.systems.len() > 1).then(|| row(None, &self.sum)))
            .flatten()
            .collect()
    }

    /// `None` if no flux ever arrived.
    pub fn summary(&self, case: &Case, service: &Service) -> Option<EpfdSummary> {
        let ((max_dbw_m2, _), station) = (self.sum.levels().next()?, service.epfd()?);
        let systems = self
            .compliance(0, case, service)
            .into_iter()
            .filter(|row| row.system.is_some());
        let worst = systems.min_by(|a, b| a.margin_db.db().total_cmp(&b.margin_db.db()));
        Some(EpfdSummary {
            max_dbw_m2,
            mask: station.mask().map(name),
            reason: station.reason(),
            margin_db: station
                .mask()
                .and_then(|mask| mask.margin(&self.sum))
                .map(|found| found.margin),
            system_margin_db: worst.as_ref().map(|row| row.margin_db),
            worst_system: worst.and_then(|row| row.system),
        })
    }
}

fn name(mask: &Mask) -> String {
    format!("{}, {}", mask.table, mask.dish)
}
