//! The flags that choose one link at one instant, for `budget` and `solve`.

use crate::run::BudgetQuery;
use crate::units::Angle;

#[derive(clap::Args)]
pub struct Snapshot {
    /// The link [default: the first]
    #[arg(long, value_name = "NAME")]
    pub link: Option<String>,

    /// A time, or a duration from the start; the nearest tick is taken
    #[arg(long, alias = "at", value_name = "TIME")]
    time: Option<String>,

    /// Hold the satellite at this elevation from the link's stations, at its own altitude
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    elevation: Option<Angle>,

    /// The satellite, by name or number [default: the one in use with the best SINR]
    #[arg(long, value_name = "NAME")]
    satellite: Option<String>,

    /// The case of the sweep, from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub case: usize,
}

impl Snapshot {
    pub fn query(&self) -> BudgetQuery<'_> {
        BudgetQuery::new()
            .link(self.link.as_deref())
            .time(self.time.as_deref())
            .elevation(self.elevation)
            .satellite(self.satellite.as_deref())
            .case(self.case)
    }
}
