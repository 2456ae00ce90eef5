//! Victims: their rows at the ticks, and what is made of those once the run is over.

mod rows;
mod sky;
mod tally;
mod worst_place;

pub use rows::{record_steps, record_victims};

use super::control::Cancel;
use super::epfd::EpfdRecord;
use super::verdict::Findings;
use crate::error::{Error, Result};
use crate::model::Case;
use crate::record::RowQueue;
use crate::record::tables::VictimRow;
use smol_str::SmolStr;
use std::collections::HashMap;
use tally::VictimTally;

/// Takes one case's rows off the front of the `victims` table, and holds each victim to its criteria.
pub fn judge(
    number: usize,
    case: &Case,
    rows: &mut RowQueue<VictimRow>,
    mut epfd: HashMap<SmolStr, EpfdRecord>,
    cancel: &Cancel,
    findings: &mut Findings,
) -> Result<()> {
    let mut tallies: Vec<_> = case
        .victims
        .iter()
        .map(|victim| VictimTally::new(number as i32, case, victim))
        .collect();
    let positions: HashMap<_, _> = case
        .victims
        .iter()
        .enumerate()
        .map(|(position, victim)| (&*victim.name, position))
        .collect();
    while let Some(row) = rows.next_if(|row| row.case as usize <= number)? {
        let position = positions.get(&*row.victim).ok_or_else(|| {
            Error::Other("the `victims` table has rows that are not this scenario's".into())
        })?;
        tallies[*position].add(&row);
    }
    for (position, (tally, victim)) in tallies.into_iter().zip(&case.victims).enumerate() {
        let lost = sky::survey(number as i32, case, position, cancel, findings)?;
        tally.close(
            &epfd.remove(&*victim.name).unwrap_or_default(),
            lost,
            findings,
        );
        worst_place::search(number as i32, case, position, cancel, findings)?;
    }
    Ok(())
}
