//! A geostationary downlink's EPFD, from its rows at the ticks.

use super::digest::Digest;
use crate::link::hop::DOWN;
use crate::model::{Case, EpfdKind, EpfdLimit, Service, Timeline};
use crate::record::RowQueue;
use crate::record::tables::{ComplianceRow, EpfdSummary};
use crate::record::{self, table};
use crate::run::epfd::{EpfdRecord, Metering, mask_name};
use crate::run::verdict::Peak;
use smol_str::SmolStr;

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

impl EpfdRecord {
    /// Counts a tick, with the fluxes of its link through any satellite.
    pub(super) fn add(&mut self, row: &Digest, fluxes: &[SystemFlux], timeline: &Timeline) {
        let peak = || Peak {
            time: timeline.time(row.tick as u64),
            source: None,
            satellite: None,
        };
        self.sum.add(row.epfd_dbw_m2, 1, peak);
        for flux in fluxes.iter().filter(|flux| flux.satellite == row.satellite) {
            self.systems.entry(flux.system.clone()).or_default().add(
                Some(flux.epfd_dbw_m2),
                1,
                peak,
            );
        }
    }

    /// Those of a link that has a limit, unless no flux ever arrived.
    pub(super) fn compliance(
        &self,
        number: i32,
        case: &Case,
        service: &Service,
    ) -> Vec<ComplianceRow> {
        let limited = service
            .epfd()
            .filter(|_| self.sum.peak.is_some())
            .and_then(|station| Some((station, station.limit.as_ref().ok()?)));
        let Some((station, (band, mask))) = limited else {
            return Vec::new();
        };
        let resolution = case.resolution(EpfdKind::Down, &station.radio.beam, station.band);
        let metering = Metering {
            number,
            case,
            kind: EpfdKind::Down,
            band: station.band,
            resolution,
        };
        let place = &case.grounds[service.ends[DOWN][0].leg.station].name;
        let own = |row| ComplianceRow {
            link: Some(service.name.as_str().into()),
            station: Some(place.into()),
            ..row
        };
        metering
            .compliance(self, (band.citation(), EpfdLimit::Mask(*mask)))
            .into_iter()
            .map(own)
            .collect()
    }

    /// `None` if no flux ever arrived.
    pub(super) fn summary(&self, case: &Case, service: &Service) -> Option<EpfdSummary> {
        let ((max_dbw_m2, _), station) = (self.sum.distribution.levels().next()?, service.epfd()?);
        let systems = self
            .compliance(0, case, service)
            .into_iter()
            .filter_map(|row| row.system.zip(row.margin_db));
        let (worst_system, system_margin_db) =
            systems.min_by(|a, b| a.1.db().total_cmp(&b.1.db())).unzip();
        Some(EpfdSummary {
            max_dbw_m2,
            mask: station.mask().map(mask_name),
            reason: station.reason(),
            margin_db: station
                .mask()
                .and_then(|mask| mask.margin(&self.sum.distribution))
                .map(|found| found.margin),
            system_margin_db,
            worst_system,
        })
    }
}
