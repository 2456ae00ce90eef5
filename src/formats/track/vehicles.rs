//! The vehicles that a table of fixes holds, and the choice among them.

use super::doubts::SUPERSONIC;
use super::fixes::Fix;
use crate::formats::csv::{Column, Csv};
use crate::input::spelling::some_of;
use crate::input::{Problem, Problems};
use std::collections::HashMap;

pub(super) const VEHICLE: Column = Column::optional(&["vehicle"])
    .or_else(&[
        "mmsi icao24 icao hex hex_ident vehicle_id vessel_id ship_id aircraft_id",
        "imo registration tail_number device_id tracker_id imei asset_id unit_id flight_id track_id trip_id",
        "callsign flight vessel vessel_name ship ship_name aircraft vehicle_name device track_name",
        "id",
        "name",
    ])
    .with_rivals()
    .heeding(&["vehicle"]);
/// From this rank on, a heading may as well number the rows or name the waypoints.
const VAGUE_RANK: usize = 4;

/// What `vehicle` asks for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Choice {
    Unstated,
    One,
    All,
}

/// Keeps the rows of the vehicle that is asked for.
pub(super) fn choose(table: &mut Csv) -> Result<Choice, Problem> {
    let Some(wanted) = table.text().keys().vehicle.clone() else {
        return Ok(Choice::Unstated);
    };
    let Some(best) = table.found(&VEHICLE) else {
        let keys = table.text().with_keys("columns = { vehicle = \"...\" }");
        let error = Problem::error("no column tells the vehicles apart")
            .fix(format!("name its heading: {keys}"));
        return Err(error.at_keys_of(table.text()));
    };
    if wanted.0.eq_ignore_ascii_case("all") {
        return Ok(Choice::All);
    }
    // A flight may be asked for by its callsign, beside a column of addresses.
    let holds = |position| {
        table
            .rows()
            .any(|row| row.cell_at(position).eq_ignore_ascii_case(&wanted.0))
    };
    let found = table
        .candidates(&VEHICLE)
        .find(|found| holds(found.position))
        .unwrap_or(best)
        .clone();
    table.keep_only(found.position, &wanted.0)?;
    table.assign(&VEHICLE, Some(found));
    Ok(Choice::One)
}

/// The fixes by their identifiers, in the order in which those first come. Fixes without one are left out.
pub(super) fn split(table: &Csv, fixes: &[Fix]) -> Vec<(String, Vec<Fix>)> {
    let (mut vehicles, mut positions) = (Vec::<(String, Vec<Fix>)>::new(), HashMap::new());
    for fix in fixes
        .iter()
        .filter(|fix| !table.row(fix.row).lacks(&VEHICLE))
    {
        let name = table.row(fix.row).cell(&VEHICLE);
        let position = *positions.entry(name).or_insert(vehicles.len());
        if position == vehicles.len() {
            vehicles.push((name.into(), Vec::new()));
        }
        vehicles[position].1.push(*fix);
    }
    vehicles
}

/// Questions a table that is taken as one track though it names several vehicles. That is an error
/// if they report at the same time. `fixes` are in order of time.
pub(super) fn question(table: &mut Csv, fixes: &[Fix], problems: &mut Problems) -> Option<()> {
    let Some(found) = table.found(&VEHICLE) else {
        return Some(());
    };
    let mut vehicles = split(table, fixes);
    let is_vague = found.rank >= VAGUE_RANK;
    vehicles.retain(|(_, fixes)| !is_vague || fixes.len() > 1);
    let ends = |(_, fixes): &(String, Vec<Fix>)| (fixes[0].time, fixes[fixes.len() - 1].time);
    let overlap = vehicles
        .windows(2)
        .any(|pair| ends(&pair[1]).0 < ends(&pair[0]).1);
    let leaps = fixes.windows(2).any(|pair| {
        let name = |at: usize| table.row(pair[at].row).cell(&VEHICLE);
        name(0) != name(1) && !pair[0].reaches(&pair[1], SUPERSONIC)
    });
    if vehicles.len() < 2 || is_vague && !overlap && !leaps {
        if is_vague {
            table.assign(&VEHICLE, None);
        }
        return Some(());
    }
    let names: Vec<_> = vehicles.into_iter().map(|(name, _)| name).collect();
    let (file, heading) = (table.text().name(), &found.heading);
    let holds = format!(
        "{file}: the column `{heading}` names {} vehicles, {}",
        names.len(),
        some_of(&names)
    );
    let fix = format!(
        "for one of them, {}; vehicle = \"all\" takes them all, as a group; columns = {{ vehicle = \"\" }} joins them",
        table.text().with_keys(&format!("vehicle = {:?}", names[0]))
    );
    let is_error = leaps || overlap && !is_vague;
    let problem = match is_error {
        true => Problem::error(format!("{holds}, which cannot be one")),
        false => Problem::warning(format!("{holds}, whose rows are joined into one track")),
    };
    problems.push(table.at_heading(&VEHICLE, problem.fix(fix)));
    (!is_error).then_some(())
}
