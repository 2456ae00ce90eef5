//! The whole-run tables of the links, made by reading their rows back in order.
//!
//! So a run that was sharded or resumed is summed up exactly as an unbroken one is.

mod agreement;
mod blockings;
mod compliance;
mod contacts;
mod digest;
mod group;
mod histogram;
mod spells;
mod tally;
mod yearly;

pub use agreement::Disagreement;
pub use blockings::Blockings;
pub use compliance::SystemFluxes;
pub use digest::Digests;
pub use group::GroupTally;
pub use histogram::{Bins, Histogram};
pub use spells::Ended;
pub use tally::Tally;

use crate::error::{Error, Result};
use crate::model::Case;
use std::collections::HashMap;

/// Takes one case's rows off the front of a run's. `write` is to empty the spells that have ended.
pub fn tally<'a>(
    number: usize,
    case: &'a Case,
    (rows, fluxes, blockings): (&mut Digests, &mut SystemFluxes, &mut Blockings),
    mut write: impl FnMut(&mut Ended) -> Result<()>,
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
    let (mut ended, mut tick) = (Ended::default(), 0);
    let mut block_before = |tick: i64, tallies: &mut [Tally]| {
        while let Some(row) = blockings.next_before(number, tick)? {
            positions
                .get(&*row.link)
                .into_iter()
                .for_each(|position| tallies[*position].block());
        }
        Ok::<_, Error>(())
    };
    while let Some(of_tick) = rows.next_of(number)? {
        let first = &of_tick[0];
        let position = positions
            .get(&*first.link)
            .filter(|_| (tick..case.timeline.ticks as i64).contains(&first.tick));
        let position = *position.ok_or_else(|| {
            Error::Other("the `links` table has rows that are not this scenario's".into())
        })?;
        tick = first.tick;
        block_before(tick, &mut tallies)?;
        let mut own = Vec::new();
        while let Some(flux) = fluxes.next_with(first)? {
            own.push(flux);
        }
        tallies[position].add(of_tick, &own, &mut ended);
        let group = case
            .groups
            .partition_point(|group| group.services.end <= position);
        if case
            .groups
            .get(group)
            .is_some_and(|group| group.services.contains(&position))
        {
            groups[group].add(position, of_tick);
        }
        write(&mut ended)?;
    }
    block_before(i64::MAX, &mut tallies)?;
    tallies.iter_mut().for_each(|tally| tally.close(&mut ended));
    write(&mut ended)?;
    Ok((tallies, groups))
}
