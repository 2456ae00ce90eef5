//! Work is a line of units, and a shard is one stretch of it.

use std::ops::Range;

/// Shard `index` of `count`, from 0. It is written `I/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub(super) index: u64,
    pub(super) count: u64,
}

impl Shard {
    /// All the work.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    pub(super) const MAX_COUNT: u64 = 100_000;

    /// This shard's stretch of so many units. Shards differ in length by one at most.
    pub(crate) fn range(self, units: u64) -> Range<u64> {
        let start = |index: u64| {
            (u128::from(units) * u128::from(index)).div_ceil(u128::from(self.count)) as u64
        };
        start(self.index)..start(self.index + 1)
    }
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text.split_once('/').and_then(|(index, count)| {
            Some((index.trim().parse().ok()?, count.trim().parse().ok()?))
        });
        match numbers {
            None => Err("write it as I/N, such as 0/8 for the first of eight shards".into()),
            Some((_, count)) if !(1..=Self::MAX_COUNT).contains(&count) => {
                Err(format!("there may be 1 to {} shards", Self::MAX_COUNT))
            }
            Some((index, count)) if index >= count => Err(format!(
                "shards count from 0, so the last of {count} is {}/{count}",
                count - 1
            )),
            Some((index, count)) => Ok(Self { index, count }),
        }
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

pub fn overlap(one: &Range<u64>, other: &Range<u64>) -> bool {
    one.start.max(other.start) < one.end.min(other.end)
}

/// The stretches of `wanted` that `done`, which is in order, leaves uncovered.
pub fn gaps(wanted: &Range<u64>, done: &[Range<u64>]) -> Vec<Range<u64>> {
    let (mut gaps, mut next) = (Vec::new(), wanted.start);
    for range in done.iter().filter(|range| overlap(range, wanted)) {
        gaps.push(next..range.start);
        next = next.max(range.end);
    }
    gaps.push(next..wanted.end);
    gaps.retain(|gap| !gap.is_empty());
    gaps
}
