//! What the page shows of a scenario: every link's summary, and the worst links in detail.

mod capacity;
mod digests;
mod groups;
mod history;
mod network;
mod orbits;
mod series;
mod sharing;
mod sources;
mod stand_in;
mod subjects;
mod tracks;

use super::Filter;
use super::places::{Places, SITE_COLUMNS};
use super::rows::{Row, all_columns, exact};
use super::sheet::{Room, Sheet, evenly};
use crate::error::Result;
use crate::input::Problem;
use crate::record::Results;
use history::History;
use serde_json::{Value, json};
use std::collections::HashSet;
use subjects::{Ranking, Subjects};

/// `links[i]` holds the detail of `summary.rows[i]`.
pub fn content(results: &Results, filter: &Filter, room: Room) -> Result<Value> {
    let Ranking {
        summary,
        faultless,
        unseen,
    } = Ranking::read(results, filter, room)?;
    let sharing = sharing::read(results, filter, room)?;
    let network = network::read(results, filter, room)?;
    let has_pairs = network["pairs"]["total"]
        .as_u64()
        .is_some_and(|rows| rows > 0)
        || filter.links.is_empty() && !network.is_null();
    let has_verdicts = sharing["compliance"]["total"]
        .as_u64()
        .is_some_and(|rows| rows > 0);
    if let Some(options) = filter
        .options()
        .filter(|_| summary.total == 0 && !has_verdicts && !has_pairs)
    {
        let problem = Problem::error(format!("no link's results match {options}"));
        return Err(problem
            .fix("take the names and cases from the `summary` table")
            .into());
    }
    let subjects = Subjects::choose(results, &summary, room)?;
    let each = room.shared(subjects.all.len());
    let (histories, (sources, capacity)) = rayon::join(
        || history::read(results, &subjects, each),
        || {
            (
                sources::read(results, &subjects),
                capacity::read(results, &summary, room),
            )
        },
    );
    let (histories, sources, capacity) = (histories?, sources?, capacity?);
    let places = Places::read(results, subjects.all.iter().map(|subject| subject.case))?;
    let sites = sites(results, &subjects, &histories, room)?;
    let digests = digests::read(results, &subjects, &histories, each)?;
    let orbits = orbits::read(results, &subjects, &histories, each)?;

    let parts = histories.into_iter().zip(sources).zip(digests).zip(orbits);
    let mut links = Vec::new();
    for (subject, (((history, sources), digests), orbits)) in subjects.all.iter().zip(parts) {
        let ticks = subject.ticks;
        let mut link = history.to_json(subject, &places);
        link["start"] = exact(ticks.millis(0));
        link["end"] = exact(ticks.millis(ticks.count));
        link["step_s"] = ticks.step_s.into();
        link["sources"] = json!(sources);
        link["digests"] = digests;
        link["orbits"] = orbits;
        links.push(link);
    }
    let cases = cases(results, &summary)?;
    let [groups, members] = groups::read(results, &summary, room)?;
    let mut content = json!({
        "groups": groups,
        "members": members,
        "summary": summary,
        "cases": cases,
        "sites": sites,
        "faultless": faultless,
        "unseen": unseen,
    });
    content["links"] = links.into();
    content["capacity"] = capacity;
    content["sharing"] = sharing;
    content["network"] = network;
    Ok(content)
}

/// The cases that the kept summary rows belong to.
fn cases(results: &Results, summary: &Sheet) -> Result<Value> {
    let wanted: HashSet<_> = (0..summary.rows.len())
        .filter_map(|row| summary.cell(row, "case").as_u64())
        .collect();
    let columns = all_columns(results, "cases")?;
    let rank = |row: Row| wanted.contains(&(row.case() as u64)).then_some([0.0; 2]);
    Ok(json!(Sheet::read(
        results,
        "cases",
        &columns,
        wanted.len(),
        rank
    )?))
}

/// The sites of the subjects' cases: their own stations and the jammers first, and routes thinned.
fn sites(
    results: &Results,
    subjects: &Subjects,
    histories: &[History],
    room: Room,
) -> Result<Sheet> {
    let cases: HashSet<_> = subjects.all.iter().map(|subject| subject.case).collect();
    let own: HashSet<_> = histories.iter().flat_map(History::stations).collect();
    let (mut name, mut position) = (String::new(), 0);
    Sheet::read(results, "sites", &SITE_COLUMNS, room.of(6000), |row| {
        let goes_on = name == row.text("name") && row.number("time").is_finite();
        position = if goes_on { position + 1 } else { 0 };
        row.text("name").clone_into(&mut name);
        let matters = own.contains(name.as_str()) || row.text("kind") == "jammer";
        let rank = [evenly(position), if matters { 0.0 } else { 1.0 }];
        cases.contains(&row.case()).then_some(rank)
    })
}
