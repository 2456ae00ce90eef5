//! A geostationary downlink's station as the victim that Article 22 protects.

use crate::antenna::Pattern;
use crate::link::epfd::MeteredBand;
use crate::link::radio::Radio;
use crate::regulation::epfd::{Band, Mask};
use crate::regulation::region::Region;

/// How a station's EPFD is measured, and what it is held against.
#[derive(Debug)]
pub struct EpfdStation {
    /// The station's antenna, with the pattern of a broadcasting dish unless the user has stated one.
    pub radio: Radio,
    pub pattern: Pattern,
    /// The table's, or else the carrier's own.
    pub band: MeteredBand,
    /// Or why there is none.
    pub limit: Result<(Band, Mask), String>,
    pub region: Region,
    pub is_region_stated: bool,
    /// A Region with another limit, which is so near that the station may be in it.
    pub neighbour: Option<Region>,
}

impl EpfdStation {
    pub fn mask(&self) -> Option<&Mask> {
        self.limit.as_ref().ok().map(|(_, mask)| mask)
    }

    /// Why it has its table, or none.
    pub fn reason(&self) -> String {
        let by = if self.is_region_stated {
            "`region`"
        } else {
            "position"
        };
        match &self.limit {
            Ok((band, _)) => format!(
                "table {} protects {band} in {}, which is the station's by its {by}",
                band.table, self.region
            ),
            Err(why) => why.clone(),
        }
    }
}
