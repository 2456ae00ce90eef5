//! The simulation: satellites, stations, jammers, links and crosslinks as entities of a `bevy_ecs` world.
//!
//! A [`Run`] takes a [`Scenario`](crate::scenario::Scenario) through all its ticks and writes the tables. A
//! [`Simulation`] is the world of one case, to step through and query. Both take components and
//! systems of your own, after any [`Step`] of a tick.

#[cfg(feature = "cli")]
pub use crate::run::Check;
pub use crate::run::{
    BenchRun, Budget, BudgetLine, BudgetQuery, Cancel, Coverage, PassSearch, Progress, Run, Summary,
};
pub use crate::world::components::{
    Crosslink, Jammer, Link, Location, Now, ReceivedAt, Satellite, SentFrom, Station, Via,
};
pub use crate::world::snapshots::{Hop, Hops, Quality};
pub use crate::world::{Simulation, Step};

impl Satellite {
    /// Its position and velocity at the present tick, whether or not a station sees it. `None` once
    /// it has decayed. [`Simulation::for_case`] has an example.
    pub fn state(&self, now: &Now) -> Option<crate::physics::orbit::State> {
        self.spacecraft
            .trajectory
            .state(now.moment)
            .map(crate::physics::orbit::State)
    }
}

#[cfg(feature = "cli")]
impl crate::Results {
    /// The report of a run, a bench or a coverage grid, as one HTML page. It needs the default feature `cli`.
    pub fn report(&self) -> crate::Result<String> {
        if let Some(folder) = self.on_disk() {
            return crate::report::html(folder, &Default::default());
        }
        let scratch = tempfile::tempdir()
            .map_err(|error| crate::Error::file(&std::env::temp_dir(), error))?;
        self.save(scratch.path(), false)?.report()
    }

    /// Writes `report.html` into its folder, and `contours.geojson` if there are beams, as the command does.
    pub fn write_report(&self) -> crate::Result<std::path::PathBuf> {
        let in_memory =
            || crate::Problem::error("these results have no folder").fix("save them first");
        let folder = self.on_disk().ok_or_else(in_memory)?;
        crate::report::contours::write(folder)?;
        crate::report::write(folder)
    }
}
