//! The paths of some pairs, each with the ticks for which it holds.

use super::rows::{Row, scan};
use crate::error::Result;
use crate::record::{Results, RowQueue};
use std::collections::BTreeMap;
use std::ops::Range;

/// A pair's case, and its number there.
pub type PairKey = (usize, usize);

/// A satellite or a station, by name.
#[derive(Clone, PartialEq, Eq)]
pub enum Stop {
    Satellite(String),
    Station(String),
}

/// From the source to the destination.
pub struct Path {
    pub route: String,
    pub stops: Vec<Stop>,
    pub ticks: Range<u64>,
}

pub fn key_of(row: Row) -> PairKey {
    (row.case(), row.number("pair") as usize)
}

/// The columns that every table of routes has.
pub const PAIR_COLUMNS: [&str; 5] = ["case", "pair", "route", "from_station", "to_station"];

/// Visits each path of the wanted pairs once it has ended, a pair's in the order of time. Memory grows with the pairs alone.
pub fn each_path(
    results: &Results,
    is_wanted: impl Fn(Row) -> bool,
    mut visit: impl FnMut(PairKey, Path),
) -> Result<()> {
    if !results.has("routes") {
        return Ok(());
    }
    let columns = [&PAIR_COLUMNS[..], &["tick", "satellite", "relay"]].concat();
    let mut open = BTreeMap::<PairKey, Path>::new();
    let (mut lengths, mut failure) = (
        RowQueue::new(Some(Box::new(results.row_batches::<Held>("routes")?))),
        Ok(()),
    );
    // Takes the rows of `routes` up to a tick, and with them lengthens the paths that are open.
    let mut catch_up = |open: &mut BTreeMap<PairKey, Path>, until: (usize, u64)| {
        let is_due = |held: &Held| (held.case as usize, held.tick as u64) < until;
        while let Some(held) = lengths
            .next_if(is_due)
            .map_err(|error| failure = Err(error))
            .ok()
            .flatten()
        {
            if let Some(path) = open
                .get_mut(&(held.case as usize, held.pair as usize))
                .filter(|path| path.ticks.end == held.tick as u64)
            {
                path.ticks.end += 1;
            }
        }
    };
    scan(results, "paths", &columns, |row| {
        if !is_wanted(row) {
            return;
        }
        let (key, tick) = (key_of(row), row.number("tick") as u64);
        catch_up(&mut open, (key.0, tick));
        if open.get(&key).is_none_or(|path| path.ticks.start != tick) {
            let ends =
                ["from_station", "to_station"].map(|end| Stop::Station(row.text(end).into()));
            let fresh = Path {
                route: row.text("route").into(),
                stops: ends.into(),
                ticks: tick..tick,
            };
            open.insert(key, fresh)
                .into_iter()
                .for_each(|ended| visit(key, ended.closed()));
        }
        let stop = match row.text("satellite") {
            "" => Stop::Station(row.text("relay").into()),
            name => Stop::Satellite(name.into()),
        };
        if let Some(Path { stops, .. }) = open.get_mut(&key) {
            stops.insert(stops.len() - 1, stop);
        }
    })?;
    catch_up(&mut open, (usize::MAX, 0));
    open.into_iter()
        .for_each(|(key, path)| visit(key, path.closed()));
    Ok(failure?)
}

crate::record::table! {
    struct Held {
        case: i32,
        tick: i64,
        pair: i32,
    }
}

impl Path {
    /// An end that is a satellite stands in the path already.
    fn closed(mut self) -> Self {
        self.stops.dedup_by(|later, kept| {
            let is_same = later.name() == kept.name();
            if is_same && matches!(later, Stop::Satellite(_)) {
                *kept = later.clone();
            }
            is_same
        });
        self
    }
}

impl Stop {
    pub fn name(&self) -> &str {
        let (Self::Satellite(name) | Self::Station(name)) = self;
        name
    }
}
