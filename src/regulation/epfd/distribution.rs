//! How long a flux, or any other power, was at each level.

use crate::units::{Fraction, Ratio};
use std::collections::BTreeMap;

const BINS_PER_DB: f64 = 100.0;

/// How long the EPFD was at each level, to 0.01 dB. Its size does not grow with the run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Distribution {
    ticks: u64,
    ticks_by_level: BTreeMap<i32, u64>,
}

impl Distribution {
    /// Counts one tick, with the sum of its flux terms. A tick with no flux counts as time too.
    pub fn add(&mut self, flux_w_m2: f64) {
        self.add_for(flux_w_m2, 1);
    }

    /// The same for a coarse step, which stands for several ticks.
    pub fn add_for(&mut self, flux_w_m2: f64, ticks: u64) {
        self.ticks += ticks;
        if flux_w_m2 > 0.0 && ticks > 0 {
            let bin = (Ratio::from_linear(flux_w_m2).db() * BINS_PER_DB).round() as i32;
            *self.ticks_by_level.entry(bin).or_default() += ticks;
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

    /// Each value that occurred, as it was added and zero included, with its ticks.
    pub fn histogram(&self) -> impl Iterator<Item = (f64, u64)> {
        let without = self
            .ticks
            .saturating_sub(self.ticks_by_level.values().sum());
        let with = self
            .ticks_by_level
            .iter()
            .map(|(&bin, &ticks)| (Ratio::from_db(f64::from(bin) / BINS_PER_DB).linear(), ticks));
        (without > 0)
            .then_some((0.0, without))
            .into_iter()
            .chain(with)
    }
}

#[test]
fn coarse_steps_count_as_their_ticks() {
    let steps = [(1e-17, 16), (0.0, 3), (1e-16, 1), (1e-10, 0), (1e-17, 5)];
    let (mut fine, mut coarse) = (Distribution::default(), Distribution::default());
    for (flux, ticks) in steps {
        (0..ticks).for_each(|_| fine.add(flux));
        coarse.add_for(flux, ticks);
    }
    assert_eq!(coarse, fine);
    let levels: Vec<_> = coarse
        .levels()
        .map(|(db, share)| (db, share.percent()))
        .collect();
    assert_eq!(levels, [(-160.0, 4.0), (-170.0, 88.0)]);
    let histogram: Vec<_> = coarse
        .histogram()
        .map(|(flux, ticks)| ((flux * 1e17).round(), ticks))
        .collect();
    assert_eq!(histogram, [(0.0, 3), (1.0, 21), (10.0, 1)]);
}
