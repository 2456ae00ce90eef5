//! The whole-run tables of the links, made by reading their rows back in order.
//!
//! So a run that was sharded or resumed is summed up exactly as an unbroken one is.

mod agreement;
mod block;
mod blockings;
mod contacts;
mod digest;
mod epfd;
mod group;
mod histogram;
mod limits;
mod protection;
mod spells;
mod tally;
mod yearly;

pub use agreement::Disagreement;
pub use blockings::Blockings;
pub use digest::{Digest, Digests};
pub use epfd::SystemFluxes;
pub use group::GroupTally;
pub use histogram::{Bins, Histogram};
pub use spells::Ended;
pub use tally::{Tally, judge_links};

use crate::error::{Error, Result};
use crate::model::Case;
use block::{Block, Visit};
use std::collections::HashMap;

/// A block has so many ticks of all links, if that makes a number of rows between these two.
const BLOCK_TICKS: usize = 8;
const BLOCK_ROWS: (usize, usize) = (16_384, 400_000);

/// Takes one case's rows off the front of a run's. `write` is to empty the spells that have ended.
pub fn tally<'a>(
    number: usize,
    case: &'a Case,
    (rows, fluxes, blockings): (&mut Digests, &mut SystemFluxes, &mut Blockings),
    mut write: impl FnMut(&mut Ended) -> Result<()> + Send,
) -> Result<(Vec<Tally<'a>>, Vec<GroupTally<'a>>)> {
    let mut tallies: Vec<_> = case
        .services
        .iter()
        .map(|service| Tally::new(number, case, service))
        .collect();
    let positions: HashMap<&str, usize> = case
        .services
        .iter()
        .enumerate()
        .map(|(position, service)| (service.name.as_str(), position))
        .collect();
    let mut groups: Vec<_> = case
        .groups
        .iter()
        .map(|group| GroupTally::new(case, group))
        .collect();
    let (mut tick, mut position) = (0, 0);
    let mut read = |spent: Vec<Digest>| {
        let mut block = Block {
            rows: rows.next_block(
                number,
                (BLOCK_TICKS * case.services.len()).clamp(BLOCK_ROWS.0, BLOCK_ROWS.1),
                spent,
            )?,
            ..Block::default()
        };
        let mut block_before = |tick: i64, visits: &mut Vec<Visit>| {
            while let Some(row) = blockings.next_before(number, tick)? {
                visits.extend(positions.get(&*row.link).map(|&link| Visit {
                    link,
                    rows: 0..0,
                    fluxes: 0..0,
                }));
            }
            Ok::<_, Error>(())
        };
        let mut next = 0;
        for of_tick in block.rows.chunk_by(Digest::goes_with) {
            let first = &of_tick[0];
            // It is most often the link after the last.
            let guess = Some(position + 1).filter(|next| {
                case.services
                    .get(*next)
                    .is_some_and(|service| *service.name == *first.link)
            });
            let found = guess
                .or_else(|| positions.get(&*first.link).copied())
                .filter(|_| {
                    first.case as usize == number
                        && (tick..case.timeline.ticks as i64).contains(&first.tick)
                });
            position = found.ok_or_else(|| {
                Error::Other("the `links` table has rows that are not this scenario's".into())
            })?;
            tick = first.tick;
            block_before(tick, &mut block.visits)?;
            let own = block.fluxes.len();
            while let Some(flux) = fluxes.next_with(first)? {
                block.fluxes.push(flux);
            }
            block.visits.push(Visit {
                link: position,
                rows: next..next + of_tick.len(),
                fluxes: own..block.fluxes.len(),
            });
            next += of_tick.len();
        }
        if block.rows.is_empty() {
            block_before(i64::MAX, &mut block.visits)?;
        }
        Ok::<_, Error>(block)
    };
    let (mut block, mut spent) = (read(Vec::new())?, Vec::new());
    while !block.visits.is_empty() {
        let (next, written) = rayon::join(
            || read(spent),
            || {
                for visit in block.visits.iter().filter(|visit| !visit.rows.is_empty()) {
                    let group = case
                        .groups
                        .partition_point(|group| group.services.end <= visit.link);
                    if case
                        .groups
                        .get(group)
                        .is_some_and(|group| group.services.contains(&visit.link))
                    {
                        groups[group].add(visit.link, &block.rows[visit.rows.clone()]);
                    }
                }
                write(&mut block.add_to(&mut tallies))
            },
        );
        (spent, block, ()) = (block.rows, next?, written?);
    }
    let mut ended = Ended::default();
    tallies.iter_mut().for_each(|tally| tally.close(&mut ended));
    write(&mut ended)?;
    Ok((tallies, groups))
}
