//! The tables of a scenario's results. A field's name is its column's, and its comment the
//! column's description.

mod bench;
mod capacity;
mod digests;
mod groups;
mod network;
mod places;
mod sharing;
mod ticks;

pub use bench::{BerRow, Coherence};
pub use capacity::{
    BeamRow, BlockedRow, CapacityRow, ContourRow, FootprintColumns, LoadRow, Totals,
};
pub use digests::{
    ContactRow, ContactSummary, DistributionRow, EpfdSummary, EventRow, HandoverRow,
    InterferenceSummary, OutageRow, Percentiles, SummaryRow, Yearly,
};
pub use groups::{GroupRow, MemberRow, OverMembers};
pub use network::{
    CrosslinkBudget, CrosslinkRadio, CrosslinkRow, CrosslinkSummaryRow, PairColumns, PathRow,
    RouteRow, RouteSummaryRow, SatelliteInUseRow,
};
pub use places::{CaseRow, ClimateColumns, CoverageRow, MapColumns, PassRow, Position, SiteRow};
pub use sharing::{
    ComplianceRow, EmissionRow, EpfdStepRow, LimitCurveRow, SkyRow, VictimRow, VictimSummaryRow,
    WorstPlaceRow,
};
pub use ticks::{
    Counted, EpfdRow, Frames, HopColumns, InterferenceRow, LinkRow, SatelliteRow, Shared,
    Undisturbed,
};
