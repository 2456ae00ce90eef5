//! The far field of a circular aperture: uniformly lit, or tapered after Taylor as in ITU-R S.1528
//! recommends 1.4. Both are functions of `v = pi x sin phi`, and 1 on the axis.

use crate::math::{bessel_j1, bisect};
use std::f64::consts::PI;

/// The first zeros of `J1`.
const ZEROS: [f64; 4] = [
    3.831_705_970_207_512_5,
    7.015_586_669_815_619,
    10.173_468_135_062_722,
    13.323_691_936_314_223,
];

/// The field of the uniformly lit aperture, `2 J1(v) / v`.
pub(super) fn disc(v: f64) -> f64 {
    if v < 1e-6 {
        1.0
    } else {
        2.0 * bessel_j1(v) / v
    }
}

/// Taylor's pattern is the disc's with its first nulls moved. The Recommendation moves three, for any
/// number of shaped lobes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Taylor {
    nulls: [f64; 3],
}

impl Taylor {
    /// For side lobes at a level against the peak, of which `l` are shaped, from 1 to 4.
    ///
    /// `A = acosh(10^(SLR / 20)) / pi`, and null `i` is at `j_l sqrt((A^2 + (i - 1/2)^2) / (A^2 + (l - 1/2)^2))`.
    pub fn new(level_db: f64, shaped_lobes: u32) -> Self {
        let a = 10f64.powf(-level_db / 20.0).acosh() / PI;
        let ideal = |null: u32| a.hypot(f64::from(null) - 0.5);
        let stretch = ZEROS[shaped_lobes as usize - 1] / ideal(shaped_lobes);
        Self {
            nulls: [1, 2, 3].map(|null| stretch * ideal(null)),
        }
    }

    pub fn field(&self, v: f64) -> f64 {
        // At a null of the disc the quotient is 0 / 0, and smooth.
        let beside = ZEROS.iter().find(|&zero| (v - zero).abs() < 1e-7);
        let v = beside.map_or(v, |zero| zero + 1e-7);
        let moved = |(to, from): (&f64, f64)| (1.0 - (v / to).powi(2)) / (1.0 - (v / from).powi(2));
        disc(v) * self.nulls.iter().zip(ZEROS).map(moved).product::<f64>()
    }

    /// The size of the field where it is highest between two values of `v`, to 0.05 dB. The lobes fall,
    /// so only the first four are searched.
    pub fn highest_field(&self, from: f64, to: f64) -> f64 {
        let span = (to - from).min(4.0 * PI);
        let steps = (span * 16.0 / PI).ceil();
        let size = |step: u32| {
            self.field(from + span * f64::from(step) / steps.max(1.0))
                .abs()
        };
        (0..=steps as u32).map(size).fold(0.0, f64::max)
    }

    /// The beamwidth times the diameter in wavelengths, for a narrow beam.
    pub fn spread_deg(&self) -> f64 {
        let (half_power, _) = bisect((0.0, self.nulls[0]), 50, |v| self.field(v).powi(2) < 0.5);
        (2.0 * half_power / PI).to_degrees()
    }
}

/// Annex 2's example has `A = 0.95277` and `s = 1.1692`.
#[test]
fn the_recommendations_example_has_its_nulls_and_its_first_side_lobe() {
    let taylor = Taylor::new(-20.0, 4);
    assert!((taylor.nulls[0] / PI - 1.1692 * 0.95277f64.hypot(0.5)).abs() < 1e-4);
    let lobe = (4000..6600).map(|step| taylor.field(f64::from(step) / 1e3).abs());
    assert!((20.0 * lobe.fold(0.0, f64::max).log10() + 20.72).abs() < 0.005);
    for zero in ZEROS {
        let between = (taylor.field(zero - 1e-3) + taylor.field(zero + 1e-3)) / 2.0;
        assert!((taylor.field(zero) - between).abs() < 1e-6);
    }
}
