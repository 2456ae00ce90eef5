//! Equivalent power flux density at a geostationary earth station, and the single-entry limits
//! of Article 22 of the Radio Regulations (tables 22-1A to 22-1E). [`OrbitLimit`] has those at a
//! geostationary satellite.
//!
//! Levels are in dB(W/m²) in 40 kHz, and in 4 kHz for table 22-1E. The limits in 1 MHz are 14 dB
//! higher, so a signal that meets those in 40 kHz meets them too. The result is indicative: it is no
//! examination by S.1503.

mod distribution;
mod in_orbit;
mod masks;
#[cfg(test)]
mod tests;

pub use super::service::RadioService;
pub use distribution::Distribution;
pub use in_orbit::{OrbitLimit, Senders};

use super::region::Region;
use super::status::{Citation, Status};
use crate::units::{Angle, Fraction, Frequency, Length, Ratio};
use masks::{Corner, MASKS};
use std::fmt;

/// That of every table but 22-1E, and of a band without a limit.
pub const REFERENCE_BANDWIDTH: Frequency = Frequency::from_hz(40e3);

/// A stretch of frequencies in which one table protects one service.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    /// Such as `22-1A`.
    pub table: &'static str,
    pub service: RadioService,
    regions: &'static [Region],
    low_mhz: f64,
    high_mhz: f64,
}

const fn band(
    table: &'static str,
    service: RadioService,
    regions: &'static [Region],
    low_mhz: f64,
    high_mhz: f64,
) -> Band {
    Band {
        table,
        service,
        regions,
        low_mhz,
        high_mhz,
    }
}

/// Where a band has both services, the fixed one comes first.
const BANDS: [Band; 13] = {
    use RadioService::{Broadcasting, Fixed};
    use Region::{One, Three, Two};
    [
        band("22-1E", Fixed, &Region::ALL, 3700.0, 4200.0),
        band("22-1A", Fixed, &[One, Three], 10_700.0, 11_700.0),
        band("22-1A", Fixed, &[Two], 10_700.0, 12_200.0),
        band("22-1A", Fixed, &[Three], 12_200.0, 12_750.0),
        band("22-1A", Fixed, &[One], 12_500.0, 12_750.0),
        band("22-1D", Broadcasting, &[One], 11_700.0, 12_500.0),
        band("22-1D", Broadcasting, &[Three], 11_700.0, 12_200.0),
        band("22-1D", Broadcasting, &[Two], 12_200.0, 12_700.0),
        band("22-1D", Broadcasting, &[Three], 12_500.0, 12_750.0),
        band("22-1B", Fixed, &[One, Three], 17_300.0, 17_700.0),
        band("22-1B", Broadcasting, &[Two], 17_300.0, 17_700.0),
        band("22-1B", Fixed, &Region::ALL, 17_800.0, 18_600.0),
        band("22-1C", Fixed, &Region::ALL, 19_700.0, 20_200.0),
    ]
};

impl Band {
    /// The band that holds a frequency in a Region, or why there is none. An edge that two bands
    /// share belongs to the fixed service.
    pub fn find(
        frequency: Frequency,
        region: Region,
        service: Option<RadioService>,
    ) -> Result<Self, String> {
        let mhz = (frequency.mhz() * 1e6).round() / 1e6;
        let open = || {
            BANDS.iter().filter(|band| {
                band.regions.contains(&region)
                    && service.is_none_or(|service| service == band.service)
            })
        };
        let inside = open().find(|band| (band.low_mhz..=band.high_mhz).contains(&mhz));
        inside.copied().ok_or_else(|| {
            let mut bands: Vec<_> = open().collect();
            if let Some(service) = service.filter(|_| bands.is_empty()) {
                return format!("the Article 22 tables protect the fixed-satellite and broadcasting services, and not the {service} service");
            }
            bands.sort_by(|a, b| a.low_mhz.total_cmp(&b.low_mhz));
            let spans: Vec<_> = bands.iter().map(|band| band.span()).collect();
            let whose = service
                .map(|service| format!(" for the {service} service"))
                .unwrap_or_default();
            format!(
                "the Article 22 tables{whose} cover {} GHz in {region}, and not {frequency}",
                spans.join(", ")
            )
        })
    }

    pub fn edges(&self) -> (Frequency, Frequency) {
        (
            Frequency::from_mhz(self.low_mhz),
            Frequency::from_mhz(self.high_mhz),
        )
    }

    /// The bandwidth in which its limits hold.
    pub fn reference_bandwidth(&self) -> Frequency {
        match self.table {
            "22-1E" => Frequency::from_hz(4e3),
            _ => REFERENCE_BANDWIDTH,
        }
    }

    pub fn citation(&self) -> Citation {
        let name = match self.table {
            "22-1A" => "RR Table 22-1A",
            "22-1B" => "RR Table 22-1B",
            "22-1C" => "RR Table 22-1C",
            "22-1D" => "RR Table 22-1D",
            _ => "RR Table 22-1E",
        };
        let status = if self.is_doubtful() {
            Status::SecondHand
        } else {
            Status::Transcribed
        };
        Citation::new(name, status)
    }

    /// Whether only one of the sources that were at hand has this band in its table.
    pub fn is_doubtful(&self) -> bool {
        self.low_mhz == 17_300.0
    }

    fn span(&self) -> String {
        format!("{} to {}", self.low_mhz / 1e3, self.high_mhz / 1e3)
    }
}

impl fmt::Display for Band {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "the {} service from {} GHz", self.service, self.span())
    }
}

/// The limit for one band, dish and latitude.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mask {
    /// Such as `22-1A`.
    pub table: &'static str,
    /// The reference dish, whose pattern is that of S.1428, or of BO.1443 for broadcasting. That of
    /// table 22-1E (No. 22.5C.12) is not built in.
    pub dish: Length,
    corners: &'static [Corner],
    ceiling_db: f64,
}

/// Where a distribution comes closest to a mask, or exceeds it most.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Margin {
    /// Negative where the mask is broken.
    pub margin: Ratio,
    /// The level there, in dB(W/m²).
    pub level_db: f64,
    /// The share of the time at that level or above it.
    pub exceeded: Fraction,
}

impl Mask {
    /// The mask of a band, for the reference dish nearest in size.
    pub fn of(band: &Band, diameter: Length, latitude: Angle) -> Self {
        let misfit = |dish_m: f64| (dish_m / diameter.m()).ln().abs();
        let nearest = MASKS
            .iter()
            .filter(|mask| mask.0 == band.table)
            .min_by(|a, b| misfit(a.1).total_cmp(&misfit(b.1)));
        let &(table, dish_m, corners) = nearest.expect("every table has masks");
        // No. 22.5C.4 lowers the highest limit for the larger dishes at high latitudes, and 22-1D does alike.
        let ceiling_db =
            if (table == "22-1A" && dish_m > 0.6) || (table == "22-1D" && dish_m >= 1.8) {
                (-160.0 - 0.85 * (latitude.degrees().abs() - 57.5).max(0.0)).max(-165.3)
            } else {
                f64::INFINITY
            };
        Self {
            table,
            dish: Length::from_m(dish_m),
            corners,
            ceiling_db,
        }
    }

    /// The level that may be reached for a share of the time: straight lines in dB against the
    /// logarithm of that share, and the higher level at a step.
    pub fn limit_db(&self, exceeded: Fraction) -> f64 {
        let percent = exceeded.percent().min(100.0);
        // The allowance absorbs the rounding of `100 - x`, so that a corner belongs to itself.
        let passed = self
            .corners
            .iter()
            .rposition(|corner| 100.0 - corner.1 >= percent - 1e-12)
            .unwrap_or(0);
        let limit_db = match self.corners[passed..] {
            [(from_db, from), (to_db, to), ..] if to < 100.0 => {
                from_db
                    + (to_db - from_db) * (percent / (100.0 - from)).ln()
                        / ((100.0 - to) / (100.0 - from)).ln()
            }
            _ => self.corners[passed].0,
        };
        limit_db.min(self.ceiling_db)
    }

    /// The share of the time at the mask's last corner, which a run needs enough ticks to resolve.
    pub fn rarest(&self) -> Fraction {
        Fraction::from_percent(100.0 - self.corners[self.corners.len() - 2].1)
    }

    /// The least margin of a distribution, unless no flux ever arrived.
    pub fn margin(&self, distribution: &Distribution) -> Option<Margin> {
        let margins = distribution.levels().map(|(level_db, exceeded)| Margin {
            margin: Ratio::from_db(self.limit_db(exceeded) - level_db),
            level_db,
            exceeded,
        });
        margins.min_by(|a, b| a.margin.db().total_cmp(&b.margin.db()))
    }
}
