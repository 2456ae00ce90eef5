//! Some ticks' rows, taken link by link on all threads. A link's tally then stays in the cache.

use super::digest::Digest;
use super::epfd::SystemFlux;
use super::spells::Ended;
use super::tally::Tally;
use rayon::prelude::*;
use std::ops::Range;

/// One link at one tick.
pub struct Visit {
    /// The link's position in its case.
    pub link: usize,
    /// Among the block's rows; empty where it has found no beam free.
    pub rows: Range<usize>,
    pub fluxes: Range<usize>,
}

#[derive(Default)]
pub struct Block {
    pub rows: Vec<Digest>,
    pub fluxes: Vec<SystemFlux>,
    /// In the order of time.
    pub visits: Vec<Visit>,
}

impl Block {
    /// Gives the spells that end, in the order of the visits that end them.
    pub fn add_to(&self, tallies: &mut [Tally]) -> Ended {
        let mut by_link: Vec<_> = self
            .visits
            .iter()
            .map(|visit| visit.link as u32)
            .zip(0u32..)
            .collect();
        by_link.sort_unstable();
        let size = tallies
            .len()
            .div_ceil(4 * rayon::current_num_threads())
            .max(1);
        let part = |(index, tallies): (usize, &mut [Tally])| {
            let [from, to] = [index, index + 1]
                .map(|part| by_link.partition_point(|one| (one.0 as usize) < part * size));
            let (mut ended, mut ends) = (Ended::default(), <[Vec<u32>; 4]>::default());
            for &(_, number) in &by_link[from..to] {
                let Visit { link, rows, fluxes } = &self.visits[number as usize];
                match &self.rows[rows.clone()] {
                    [] => tallies[link % size].block(),
                    rows => {
                        tallies[link % size].add(rows, &self.fluxes[fluxes.clone()], &mut ended)
                    }
                }
                let counts = [
                    ended.contacts.len(),
                    ended.handovers.len(),
                    ended.outages.len(),
                    ended.events.len(),
                ];
                ends.iter_mut()
                    .zip(counts)
                    .for_each(|(ends, count)| ends.resize(count, number));
            }
            (ended, ends)
        };
        let mut parts: Vec<_> = tallies.par_chunks_mut(size).enumerate().map(part).collect();
        Ended {
            contacts: in_order(&mut parts, 0, |ended| &mut ended.contacts),
            handovers: in_order(&mut parts, 1, |ended| &mut ended.handovers),
            outages: in_order(&mut parts, 2, |ended| &mut ended.outages),
            events: in_order(&mut parts, 3, |ended| &mut ended.events),
        }
    }
}

/// The spells of one kind from all parts, each of which lists the visit that has ended each.
fn in_order<T>(
    parts: &mut [(Ended, [Vec<u32>; 4])],
    kind: usize,
    spells: fn(&mut Ended) -> &mut Vec<T>,
) -> Vec<T> {
    let mut all: Vec<_> = parts
        .iter_mut()
        .flat_map(|(ended, ends)| ends[kind].iter().copied().zip(spells(ended).drain(..)))
        .collect();
    all.sort_by_cached_key(|(visit, _)| *visit);
    all.into_iter().map(|(_, spell)| spell).collect()
}
