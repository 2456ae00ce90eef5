//! Equivalent power flux density at a geostationary earth station, and the single-entry limits
//! of Article 22 of the Radio Regulations (tables 22-1A to 22-1C).
//!
//! Levels are in dB(W/m²) in 40 kHz. The limits in 1 MHz are 14 dB higher, so a signal that meets
//! those in 40 kHz meets them too. The result is indicative: it is no examination by S.1503.

use crate::units::{Angle, Fraction, Frequency, Length, Ratio};
use std::collections::BTreeMap;

pub const REFERENCE_BANDWIDTH: Frequency = Frequency::from_hz(40e3);

const BINS_PER_DB: f64 = 100.0;

/// The edges of the band in which a downlink's EPFD is taken: that of the table that covers it, or
/// else its own carrier's.
pub fn band(frequency: Frequency, half_width: Frequency) -> (Frequency, Frequency) {
    let half = half_width.max(REFERENCE_BANDWIDTH / 2.0);
    table_of(frequency).map_or((frequency - half, frequency + half), |(_, low, high)| {
        (Frequency::from_ghz(low), Frequency::from_ghz(high))
    })
}

fn table_of(frequency: Frequency) -> Option<(&'static str, f64, f64)> {
    BANDS
        .into_iter()
        .find(|(_, low, high)| (*low..=*high).contains(&frequency.ghz()))
}

/// A table's name, and the lowest and the highest frequency of its band in GHz.
const BANDS: [(&str, f64, f64); 3] = [
    ("22-1A", 10.7, 12.75),
    ("22-1B", 17.8, 18.6),
    ("22-1C", 19.7, 20.2),
];

/// A level, and the percentage of the time for which it may not be exceeded.
type Corner = (f64, f64);

/// Each table's masks by dish diameter in metres.
#[rustfmt::skip]
const MASKS: [(&str, f64, &[Corner]); 11] = [
    ("22-1A", 0.6, &[(-175.4, 0.0), (-174.0, 90.0), (-170.8, 99.0), (-165.3, 99.73),
        (-160.4, 99.991), (-160.0, 99.997), (-160.0, 100.0)]),
    ("22-1A", 1.2, &[(-181.9, 0.0), (-178.4, 99.5), (-173.4, 99.74), (-173.0, 99.857),
        (-164.0, 99.954), (-161.6, 99.984), (-161.4, 99.991), (-160.8, 99.997),
        (-160.5, 99.997), (-160.0, 99.9993), (-160.0, 100.0)]),
    ("22-1A", 3.0, &[(-190.45, 0.0), (-189.45, 90.0), (-187.45, 99.5), (-182.4, 99.7),
        (-182.0, 99.855), (-168.0, 99.971), (-164.0, 99.988), (-162.0, 99.995),
        (-160.0, 99.999), (-160.0, 100.0)]),
    ("22-1A", 10.0, &[(-195.45, 0.0), (-195.45, 99.0), (-190.0, 99.65), (-190.0, 99.71),
        (-172.5, 99.99), (-160.0, 99.998), (-160.0, 100.0)]),
    ("22-1B", 1.0, &[(-175.4, 0.0), (-175.4, 90.0), (-172.5, 99.0), (-167.0, 99.714),
        (-164.0, 99.971), (-164.0, 100.0)]),
    ("22-1B", 2.0, &[(-178.4, 0.0), (-178.4, 99.4), (-171.4, 99.9), (-170.5, 99.913),
        (-166.0, 99.971), (-164.0, 99.977), (-164.0, 100.0)]),
    ("22-1B", 5.0, &[(-185.4, 0.0), (-185.4, 99.8), (-180.0, 99.8), (-180.0, 99.943),
        (-172.0, 99.943), (-164.0, 99.998), (-164.0, 100.0)]),
    ("22-1C", 0.7, &[(-187.4, 0.0), (-182.0, 71.429), (-172.0, 97.143), (-154.0, 99.983),
        (-154.0, 100.0)]),
    ("22-1C", 0.9, &[(-190.4, 0.0), (-181.4, 91.0), (-170.4, 99.8), (-168.6, 99.8),
        (-165.0, 99.943), (-160.0, 99.943), (-154.0, 99.997), (-154.0, 100.0)]),
    ("22-1C", 2.5, &[(-196.4, 0.0), (-162.0, 99.98), (-154.0, 99.99943), (-154.0, 100.0)]),
    ("22-1C", 5.0, &[(-200.4, 0.0), (-189.4, 90.0), (-187.8, 94.0), (-184.0, 97.143),
        (-175.0, 99.886), (-164.2, 99.99), (-154.6, 99.999), (-154.0, 99.9992),
        (-154.0, 100.0)]),
];

/// The limit for one band, dish and latitude.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mask {
    /// Such as `22-1A`.
    pub table: &'static str,
    /// The reference dish, whose pattern is that of S.1428.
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
    /// The mask of the band, for the reference dish nearest in size. The error names the bands.
    pub fn find(frequency: Frequency, diameter: Length, latitude: Angle) -> Result<Self, String> {
        let band = table_of(frequency);
        let misfit = |dish_m: f64| (dish_m / diameter.m()).ln().abs();
        let nearest = MASKS
            .iter()
            .filter(|mask| band.is_some_and(|band| band.0 == mask.0))
            .min_by(|a, b| misfit(a.1).total_cmp(&misfit(b.1)));
        let Some(&(table, dish_m, corners)) = nearest else {
            let bands = BANDS
                .map(|(_, low, high)| format!("{low} to {high}"))
                .join(", ");
            return Err(format!(
                "the Article 22 masks cover {bands} GHz, and not {frequency}"
            ));
        };
        // No. 22.5C.4 lowers the highest limit for the larger dishes at high latitudes.
        let ceiling_db = if table == "22-1A" && dish_m > 0.6 {
            (-160.0 - 0.85 * (latitude.degrees().abs() - 57.5).max(0.0)).max(-165.3)
        } else {
            f64::INFINITY
        };
        Ok(Self {
            table,
            dish: Length::from_m(dish_m),
            corners,
            ceiling_db,
        })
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
        Mask::find(
            Frequency::from_ghz(ghz),
            Length::from_m(dish_m),
            Angle::from_degrees(latitude),
        )
        .unwrap()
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
        let outside = Mask::find(Frequency::from_ghz(19.0), Length::from_m(1.0), Angle::ZERO);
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
        let rows = crate::reference::table("itu/epfd_down_limits.csv");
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
