//! Percentiles of a stream, in memory that depends on the spread of the values and not on their number.

/// Where the bins lie.
#[derive(Clone, Copy, Debug)]
pub enum Bins {
    /// Every 0.01 dB.
    Decibels,
    /// Every 0.1 % of a magnitude.
    Relative,
}

impl Bins {
    fn index(self, value: f64) -> i32 {
        match self {
            Self::Decibels => (value * 100.0).round() as i32,
            Self::Relative => (value.max(1e-3).ln() * 1000.0).round() as i32,
        }
    }

    fn centre(self, index: i32) -> f64 {
        match self {
            Self::Decibels => f64::from(index) / 100.0,
            Self::Relative => (f64::from(index) / 1000.0).exp(),
        }
    }
}

/// Counts of values by bin, with the exact extremes.
#[derive(Debug)]
pub struct Histogram {
    bins: Bins,
    /// Bins with their counts. The first `merged` are in order and all differ.
    counts: Vec<(i32, u32)>,
    merged: usize,
    total: u64,
    extremes: Option<(f64, f64)>,
}

impl Histogram {
    pub fn new(bins: Bins) -> Self {
        Self {
            bins,
            counts: Vec::new(),
            merged: 0,
            total: 0,
            extremes: None,
        }
    }

    /// Counts a value. It is only appended, since a run fills thousands of histograms in turn.
    pub fn add(&mut self, value: f64) {
        self.counts.push((self.bins.index(value), 1));
        self.total += 1;
        let (low, high) = self.extremes.unwrap_or((value, value));
        self.extremes = Some((low.min(value), high.max(value)));
        if self.counts.len() >= 2 * self.merged + 256 {
            self.merge();
        }
    }

    fn merge(&mut self) {
        self.counts.sort_by_key(|(bin, _)| *bin);
        self.counts.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            kept.1 += if same { later.1 } else { 0 };
            same
        });
        self.merged = self.counts.len();
    }

    pub fn min(&self) -> Option<f64> {
        self.extremes.map(|(low, _)| low)
    }

    pub fn max(&self) -> Option<f64> {
        self.extremes.map(|(_, high)| high)
    }

    /// The smallest value that this percentage of all values does not exceed.
    pub fn percentile(&mut self, percent: f64) -> Option<f64> {
        let above =
            self.total - ((self.total as f64 * percent / 100.0).ceil() as u64).min(self.total);
        self.exceedance()
            .find(|&(_, at_or_above)| at_or_above > above)
            .map(|(level, _)| level)
    }

    /// From the top down, each level that occurred and how many values reached it.
    pub fn exceedance(&mut self) -> impl Iterator<Item = (f64, u64)> {
        self.merge();
        let ((low, high), bins) = (self.extremes.unwrap_or_default(), self.bins);
        self.counts
            .iter()
            .rev()
            .scan(0, move |reached, &(bin, count)| {
                *reached += u64::from(count);
                Some((bins.centre(bin).clamp(low, high), *reached))
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_match_the_sorted_values_to_half_a_bin() {
        let values: Vec<f64> = (0..1000)
            .map(|k| 1.0 + f64::from(k * 377 % 1000) * 0.0313)
            .collect();
        let mut sorted = values.clone();
        sorted.sort_by(f64::total_cmp);
        for (bins, half_bin) in [(Bins::Decibels, 0.005), (Bins::Relative, 0.0005 * 32.3)] {
            let mut histogram = Histogram::new(bins);
            values
                .iter()
                .chain(&values)
                .for_each(|&value| histogram.add(value));
            for percent in [1, 5, 50, 95, 100] {
                let found = histogram.percentile(percent as f64).unwrap();
                assert!(
                    (found - sorted[percent * 10 - 1]).abs() <= half_bin + 1e-9,
                    "{percent} %: {found}"
                );
            }
            assert_eq!(
                (histogram.min(), histogram.max()),
                (Some(sorted[0]), Some(sorted[999]))
            );
        }
        assert_eq!(Histogram::new(Bins::Decibels).percentile(50.0), None);
    }
}
