//! Equivalent power flux density at a geostationary earth station, and the single-entry limits
//! of Article 22 of the Radio Regulations (tables 22-1A to 22-1D).
//!
//! Levels are in dB(W/m²) in 40 kHz. The limits in 1 MHz are 14 dB higher, so a signal that meets
//! those in 40 kHz meets them too. The result is indicative: it is no examination by S.1503.

use super::masks::{Corner, MASKS};
use super::region::Region;
use crate::units::{Angle, Fraction, Frequency, Length, Ratio};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;

pub const REFERENCE_BANDWIDTH: Frequency = Frequency::from_hz(40e3);

const BINS_PER_DB: f64 = 100.0;

/// The service of a geostationary downlink, which decides how it is protected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RadioService {
    /// The fixed-satellite service.
    Fixed,
    /// The broadcasting-satellite service.
    Broadcasting,
}

impl fmt::Display for RadioService {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Fixed => "fixed-satellite",
            Self::Broadcasting => "broadcasting",
        })
    }
}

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
const BANDS: [Band; 12] = {
    use RadioService::{Broadcasting, Fixed};
    use Region::{One, Three, Two};
    [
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
    /// The reference dish, whose pattern is that of S.1428, or of BO.1443 for broadcasting.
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

/// How long the EPFD was at each level, to 0.01 dB. Its size does not grow with the run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Distribution {
    ticks: u64,
    ticks_by_level: BTreeMap<i32, u64>,
}

impl Distribution {
    /// Counts one tick, with the sum of its flux terms. A tick with no flux counts as time too.
    pub fn add(&mut self, flux_w_m2: f64) {
        self.ticks += 1;
        if flux_w_m2 > 0.0 {
            let bin = (Ratio::from_linear(flux_w_m2).db() * BINS_PER_DB).round() as i32;
            *self.ticks_by_level.entry(bin).or_default() += 1;
        }
    }

    /// The same over a number of ticks, of which those not yet counted had no flux.
    pub fn over(self, ticks: u64) -> Self {
        Self { ticks, ..self }
    }

    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    /// Each level that occurred, in dB(W/m²) from the highest down, with the share of the time at
    /// it or above.
    pub fn levels(&self) -> impl Iterator<Item = (f64, Fraction)> {
        self.ticks_by_level
            .iter()
            .rev()
            .scan(0, |reached, (&bin, &ticks)| {
                *reached += ticks;
                Some((
                    f64::from(bin) / BINS_PER_DB,
                    Fraction::from_unit(*reached as f64 / self.ticks as f64),
                ))
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mask(ghz: f64, dish_m: f64, latitude: f64) -> Mask {
        let band = Band::find(Frequency::from_ghz(ghz), Region::One, None).unwrap();
        Mask::of(&band, Length::from_m(dish_m), Angle::from_degrees(latitude))
    }

    /// Each line is an edge, with the table of each Region just above it.
    #[test]
    fn every_edge_of_every_band_parts_the_right_tables() {
        let table = |ghz: f64, region| {
            Band::find(Frequency::from_ghz(ghz), region, None).map_or("", |band| &band.table[4..])
        };
        let mut below = [""; 3];
        for (ghz, above) in [
            (10.7, ["A", "A", "A"]),
            (11.7, ["D", "A", "D"]),
            (12.2, ["D", "D", "A"]),
            (12.5, ["A", "D", "A"]),
            (12.7, ["A", "", "A"]),
            (12.75, [""; 3]),
            (17.3, ["B"; 3]),
            (17.7, [""; 3]),
            (17.8, ["B"; 3]),
            (18.6, [""; 3]),
            (19.7, ["C"; 3]),
            (20.2, [""; 3]),
        ] {
            assert_eq!(
                Region::ALL.map(|region| table(ghz - 1e-4, region)),
                below,
                "{ghz}"
            );
            assert_eq!(
                Region::ALL.map(|region| table(ghz + 1e-4, region)),
                above,
                "{ghz}"
            );
            let on_edge = [0, 1, 2].map(|n| {
                if above[n].is_empty() || below[n] == "A" {
                    below[n]
                } else {
                    above[n]
                }
            });
            assert_eq!(
                Region::ALL.map(|region| table(ghz, region)),
                on_edge,
                "{ghz}"
            );
            below = above;
        }
        let broadcast = |region| {
            Band::find(
                Frequency::from_ghz(12.6),
                region,
                Some(RadioService::Broadcasting),
            )
        };
        assert_eq!(broadcast(Region::Three).unwrap().table, "22-1D");
        assert!(broadcast(Region::One).unwrap_err().contains("11.7 to 12.5"));
        let ceiling = |dish_m| mask(12.0, dish_m, 70.0).limit_db(Fraction::ZERO);
        assert_eq!([1.2, 1.8].map(ceiling), [-160.0, -165.3]);
    }

    #[test]
    fn masks_follow_band_dish_latitude_and_time() {
        let limit = |mask: Mask, percent| {
            (mask.limit_db(Fraction::from_percent(percent)) * 1e6).round() / 1e6
        };
        let small = mask(11.0, 0.65, 70.0);
        assert_eq!((small.table, small.dish.m()), ("22-1A", 0.6));
        assert_eq!(
            [100.0, 10.0, 10f64.sqrt(), 1e-4, 0.0].map(|p| limit(small, p)),
            [-175.4, -174.0, -172.4, -160.0, -160.0]
        );
        assert!((small.rarest().percent() - 0.003).abs() < 1e-9);
        assert_eq!(
            [50.0, -60.0, 70.0].map(|latitude| limit(mask(11.0, 1.2, latitude), 0.0)),
            [-160.0, -162.125, -165.3]
        );
        assert_eq!(
            [0.21, 0.2, 0.1].map(|p| limit(mask(18.0, 5.0, 0.0), p)),
            [-185.4, -180.0, -180.0]
        );
        let outside = Band::find(Frequency::from_ghz(19.0), Region::One, None);
        assert!(outside.unwrap_err().contains("19.7 to 20.2"));
    }

    #[test]
    fn the_margin_is_taken_where_the_distribution_is_closest() {
        let (mask, mut distribution) = (mask(11.0, 0.6, 0.0), Distribution::default());
        (0..900).for_each(|_| distribution.add(0.0));
        assert_eq!(mask.margin(&distribution), None);
        // The peak at 1 % keeps 1.2 dB under its limit of -170.8, but -173 for 10 % breaks -174.
        (0..90).for_each(|_| distribution.add(Ratio::from_db(-173.0).linear()));
        (0..10).for_each(|_| distribution.add(Ratio::from_db(-172.0).linear()));
        let worst = mask.margin(&distribution).unwrap();
        assert!((worst.margin.db() + 1.0).abs() < 1e-9);
        assert_eq!((worst.level_db, worst.exceeded.percent()), (-173.0, 10.0));
    }

    #[test]
    #[ignore = "reads ../shared"]
    fn every_corner_is_the_regulations() {
        let rows: Vec<_> = [
            "itu/epfd_down_limits.csv",
            "sharing/epfd_down_bss_limits.csv",
        ]
        .into_iter()
        .flat_map(crate::reference::table)
        .collect();
        let narrow = rows
            .iter()
            .filter(|row| row.number("ref_bandwidth_kHz") == 40.0);
        let expected: Vec<_> = narrow
            .map(|row| {
                (
                    row.text("table"),
                    row.number("dish_m"),
                    (row.number("epfd_dBW_m2"), row.number("not_exceeded_pct")),
                )
            })
            .collect();
        let ours: Vec<_> = MASKS
            .iter()
            .flat_map(|&(table, dish, corners)| {
                corners.iter().map(move |&corner| (table, dish, corner))
            })
            .collect();
        assert_eq!(ours, expected);
    }
}
