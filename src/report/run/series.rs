//! Quantities over time, thinned so that no extreme is lost.

use crate::report::rows::{exact, rounded};
use crate::report::ticks::Ticks;
use serde_json::{Map, Value, json};
use std::ops::Range;

/// The lowest and the highest value; NaN while there is none.
type Extremes = [f32; 2];

const NONE: Extremes = [f32::NAN; 2];

fn widen(one: Extremes, other: Extremes) -> Extremes {
    [one[0].min(other[0]), one[1].max(other[1])]
}

/// The extremes of some quantities in equal bins of ticks.
pub struct Series {
    span: Range<u64>,
    ticks_per_bin: u64,
    quantities: usize,
    /// Bin by bin, each with all the quantities.
    extremes: Vec<Extremes>,
    /// The bins at which the satellite changes, while a bin is one tick.
    satellites: Vec<(usize, String)>,
}

impl Series {
    pub fn new(span: Range<u64>, most_bins: usize, quantities: usize) -> Self {
        let ticks = span.end - span.start;
        let ticks_per_bin = ticks.div_ceil(most_bins as u64).max(1);
        Self {
            span,
            ticks_per_bin,
            quantities,
            extremes: vec![NONE; ticks.div_ceil(ticks_per_bin) as usize * quantities],
            satellites: Vec::new(),
        }
    }

    pub fn add(&mut self, tick: u64, satellite: &str, values: &[f64]) {
        if !self.span.contains(&tick) {
            return;
        }
        let bin = ((tick - self.span.start) / self.ticks_per_bin) as usize;
        let extremes = &mut self.extremes[bin * self.quantities..][..self.quantities];
        for (extremes, value) in extremes.iter_mut().zip(values) {
            *extremes = widen(*extremes, [*value as f32; 2]);
        }
        if !self.is_thinned()
            && self
                .satellites
                .last()
                .is_none_or(|last| last.1 != satellite)
        {
            self.satellites.push((bin, satellite.into()));
        }
    }

    pub fn is_thinned(&self) -> bool {
        self.ticks_per_bin > 1
    }

    fn of(&self, quantity: usize) -> impl Iterator<Item = Extremes> {
        self.extremes
            .iter()
            .copied()
            .skip(quantity)
            .step_by(self.quantities)
    }

    fn is_empty(&self, quantity: usize) -> bool {
        self.of(quantity).all(|extremes| extremes[0].is_nan())
    }

    /// Merges bins until the page needs no more than so many numbers for them.
    pub fn fit(&mut self, most_numbers: usize) {
        let filled = (0..self.quantities).filter(|quantity| !self.is_empty(*quantity));
        let values = filled.count() * (self.extremes.len() / self.quantities);
        if values * (1 + usize::from(self.is_thinned())) <= most_numbers {
            return;
        }
        let merged = (2 * values).div_ceil(most_numbers);
        let merge = |bins: &[Extremes]| {
            let over = |quantity| bins.iter().copied().skip(quantity).step_by(self.quantities);
            let quantities = 0..self.quantities;
            quantities
                .map(|quantity| over(quantity).fold(NONE, widen))
                .collect::<Vec<_>>()
        };
        self.extremes = self
            .extremes
            .chunks(merged * self.quantities)
            .flat_map(merge)
            .collect();
        self.ticks_per_bin *= merged as u64;
        self.satellites.clear();
    }

    /// Each quantity that has a value is `[values]`, or `[lowest, highest]` when thinned.
    pub fn to_json(&self, names: &[String], ticks: &Ticks) -> Value {
        self.with_ends(names, ticks, self.is_thinned())
    }

    /// The same with `[lowest, highest]` in any case, for ticks that have many values each.
    pub fn as_bands(&self, names: &[String], ticks: &Ticks) -> Value {
        self.with_ends(names, ticks, true)
    }

    fn with_ends(&self, names: &[String], ticks: &Ticks, has_both: bool) -> Value {
        let mut columns = Map::new();
        for quantity in (0..self.quantities).filter(|quantity| !self.is_empty(*quantity)) {
            let end = |end: usize| {
                let values = self.of(quantity).map(|extremes| extremes[end]);
                values
                    .map(|value| rounded(value.into(), 5))
                    .collect::<Value>()
            };
            let ends = (0..=usize::from(has_both)).map(end);
            columns.insert(names[quantity].clone(), ends.collect());
        }
        let starts = self.span.clone().step_by(self.ticks_per_bin as usize);
        let mut series = json!({
            "ticks_per_bin": self.ticks_per_bin,
            "times": starts.map(|tick| exact(ticks.millis(tick))).collect::<Value>(),
            "satellites": self.satellites,
        });
        series["columns"] = columns.into();
        series
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_spike_of_one_tick_in_its_place() {
        let mut series = Series::new(0..1_000_003, 5000, 2);
        for tick in 0..1_000_003 {
            let value = match tick {
                123_457 => -40.0,
                1_000_002 => 25.0,
                _ => 10.0,
            };
            series.add(tick, "one", &[value, f64::NAN]);
        }
        series.fit(700);
        let bins: Vec<_> = series.of(0).collect();
        assert!((300..=350).contains(&bins.len()), "{}", bins.len());
        let dip = (123_457 / series.ticks_per_bin) as usize;
        for (bin, extremes) in bins.iter().enumerate() {
            let lowest = if bin == dip { -40.0 } else { 10.0 };
            let highest = if bin == bins.len() - 1 { 25.0 } else { 10.0 };
            assert_eq!(*extremes, [lowest, highest]);
        }
        assert!(series.is_empty(1));
    }
}
