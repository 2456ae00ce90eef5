//! The part of a table that fits in the page.

use super::rows::{Row, scan};
use crate::error::Result;
use crate::record::Results;
use serde::Serialize;
use serde_json::Value;

/// How much of each table the page may take.
#[derive(Clone, Copy)]
pub struct Room {
    parts: usize,
}

impl Room {
    /// The whole room, then a half of it, a quarter and so on.
    pub fn shrinking() -> impl Iterator<Item = Self> {
        (0..10).map(|halvings| Self {
            parts: 1 << halvings,
        })
    }

    /// One of so many equal shares.
    pub fn shared(self, among: usize) -> Self {
        Self {
            parts: self.parts * among.max(1),
        }
    }

    /// How many items fit, if the whole room takes so many.
    pub fn of(self, items: usize) -> usize {
        (items / self.parts).max(1)
    }
}

/// A rank that thins a sequence evenly, and keeps its first item.
pub fn evenly(position: u64) -> f64 {
    // With the bits reversed, each item falls into the widest gap that the lower ranks leave.
    position.reverse_bits() as f64
}

/// Keeps the items of the lowest ranks out of a stream of any length, earlier ones first in a tie.
pub struct Shortlist<T> {
    room: usize,
    items: Vec<(Rank, T)>,
    /// No item of this rank or above can still get in.
    bar: Option<Rank>,
    offered: u64,
}

/// Compared by its first number, then by its second.
pub type Rank = [f64; 2];

fn compare(one: &Rank, other: &Rank) -> std::cmp::Ordering {
    one[0]
        .total_cmp(&other[0])
        .then(one[1].total_cmp(&other[1]))
}

impl<T> Shortlist<T> {
    pub fn new(room: usize) -> Self {
        Self {
            room,
            items: Vec::new(),
            bar: None,
            offered: 0,
        }
    }

    /// Makes the item only if it may be kept.
    pub fn offer(&mut self, rank: Rank, item: impl FnOnce() -> T) {
        self.offered += 1;
        if self.bar.is_none_or(|bar| compare(&rank, &bar).is_lt()) {
            self.items.push((rank, item()));
            if self.items.len() > 2 * self.room {
                self.prune();
            }
        }
    }

    fn prune(&mut self) {
        self.items.sort_by(|one, other| compare(&one.0, &other.0));
        if let Some((rank, _)) = self.items.get(self.room) {
            self.bar = Some(*rank);
            self.items.truncate(self.room);
        }
    }

    /// How many items it has seen.
    pub fn offered(&self) -> u64 {
        self.offered
    }

    /// The kept items, the lowest rank first.
    pub fn into_items(mut self) -> Vec<T> {
        self.prune();
        self.items.into_iter().map(|(_, item)| item).collect()
    }
}

/// Rows under their columns' names, and how many there are in all.
#[derive(Serialize)]
pub struct Sheet {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Value>>,
    pub total: u64,
}

impl Sheet {
    pub fn new(columns: &[impl AsRef<str>], kept: Shortlist<Vec<Value>>) -> Self {
        Self {
            columns: columns.iter().map(|name| name.as_ref().into()).collect(),
            total: kept.offered(),
            rows: kept.into_items(),
        }
    }

    /// The rows of the lowest ranks. A row without a rank is left out, and not counted.
    pub fn read(
        results: &Results,
        table: &str,
        columns: &[impl AsRef<str>],
        room: usize,
        mut rank: impl FnMut(Row) -> Option<Rank>,
    ) -> Result<Self> {
        let mut kept = Shortlist::new(room);
        scan(results, table, columns, |row| {
            if let Some(rank) = rank(row) {
                kept.offer(rank, || row.cells(0));
            }
        })?;
        Ok(Self::new(columns, kept))
    }

    /// A cell by its row and its column's name; null if there is none.
    pub fn cell(&self, row: usize, column: &str) -> &Value {
        let position = self.columns.iter().position(|name| name == column);
        position.map_or(&Value::Null, |position| &self.rows[row][position])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shortlist_equals_the_head_of_a_stable_sort() {
        let ranks: Vec<_> = (0..1000).map(|index| (index * 7919 % 97) as f64).collect();
        let mut kept = Shortlist::new(25);
        for (index, rank) in ranks.iter().enumerate() {
            kept.offer([*rank, 0.0], || index);
            assert!(kept.items.len() <= 50);
        }
        let mut sorted: Vec<_> = (0..1000).collect();
        sorted.sort_by(|one, other| ranks[*one].total_cmp(&ranks[*other]));
        assert_eq!(kept.into_items(), sorted[..25]);
    }
}
