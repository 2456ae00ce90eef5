//! The totals and the members of the groups that the page's links belong to.

use crate::error::Result;
use crate::record::Results;
use crate::report::rows::{Row, all_columns};
use crate::report::sheet::{Room, Sheet, evenly};
use std::collections::{HashMap, HashSet};

/// The sheets of `groups` and of `members`. Of too many members, each group keeps an even sample.
pub fn read(results: &Results, summary: &Sheet, room: Room) -> Result<[Sheet; 2]> {
    let mut shown = HashSet::new();
    for row in 0..summary.rows.len() {
        let (case, link) = (
            summary.cell(row, "case").as_u64().unwrap_or_default() as usize,
            summary.cell(row, "link").as_str().unwrap_or_default(),
        );
        // A member's link is `group/member`, and either name may hold a slash.
        shown.extend(
            link.match_indices('/')
                .map(|(end, _)| &link[..end])
                .chain([link])
                .map(|name| (case, name.to_owned())),
        );
    }
    let key = |row: Row| (row.case(), row.text("link").to_owned());
    let groups = Sheet::read(
        results,
        "groups",
        &all_columns(results, "groups")?,
        room.of(200),
        |row| shown.contains(&key(row)).then_some([0.0; 2]),
    )?;
    let mut counts = HashMap::<_, u64>::new();
    let members = Sheet::read(
        results,
        "members",
        &all_columns(results, "members")?,
        room.of(6000),
        |row| {
            let count = counts.entry(shown.get(&key(row))?).or_default();
            *count += 1;
            Some([evenly(*count - 1), 0.0])
        },
    )?;
    Ok([groups, members])
}
