//! What makes no sense in a track, and where it says nothing.

use super::fixes::{FASTEST, Fix};
use crate::formats::csv::Csv;
use crate::formats::places::{self, ALTITUDE, Place};
use crate::formats::times::{Cadence, gap_warning};
use crate::input::Problem;
use crate::orbit::Clock;
use crate::units::{Duration, Length, Speed};

/// Faster than an airliner in the jet stream.
pub(super) const SUPERSONIC: Speed = Speed::from_m_s(420.0);
/// Faster than a fast ferry, at 78 knots.
const FASTEST_SHIP: Speed = Speed::from_m_s(40.0);
const SOUND: Speed = Speed::from_m_s(340.0);
/// Over a shorter way, the scatter of fixes and of their times makes any speed.
const LEAST_WAY: Length = Length::from_km(2.0);
/// Above the ceiling of airliners, and above that of all aircraft with wings.
const CEILINGS: [Length; 2] = [Length::from_km(14.0), Length::from_km(22.0)];
/// Faster than the wind takes a balloon.
const FASTEST_BALLOON: Speed = Speed::from_m_s(100.0);
/// The fixes of a vehicle at rest lie within this of each other.
const AT_REST: Length = Length::from_m(100.0);
/// A step is a gap if it is so many times the usual one, and longer than this.
const GAP: (f64, Duration) = (10.0, Duration::from_minutes(2.0));

const SHIP_HEADINGS: &str = "mmsi imo sog vessel vesselname vesselid ship shipname shipid";
const AIRCRAFT_HEADINGS: &str = "icao icao24 hex hexident callsign flight squawk groundspeed gs verticalrate vertrate tailnumber";

/// Whether the table has the layout of Flightradar24's download, whose altitudes are in feet.
pub(super) fn is_from_flightradar(table: &Csv) -> bool {
    ["callsign", "position", "direction"]
        .iter()
        .all(|heading| table.has_any(heading))
}

fn speed([from, to]: &[Fix; 2]) -> Speed {
    Speed::from_m_s(from.way_to(to).m() / (to.time - from.time).seconds())
}

/// The two fixes of the fastest leg.
fn fastest(tracks: &[&[Fix]]) -> Option<[Fix; 2]> {
    let legs = tracks.iter().flat_map(|fixes| {
        let mut from = fixes[0];
        fixes.iter().filter_map(move |to| {
            let is_leg = from.way_to(to) >= LEAST_WAY && to.time > from.time;
            // A vehicle that has waited is timed from when it leaves.
            let has_waited = (to.time - from.time).minutes() > 1.0;
            let leg = is_leg.then_some([from, *to]);
            from = if is_leg || has_waited { *to } else { from };
            leg
        })
    });
    legs.max_by(|a, b| speed(a).m_s().total_cmp(&speed(b).m_s()))
}

/// The top speed, for the table's account.
pub(super) fn speed_fact(tracks: &[&[Fix]]) -> Option<(&'static str, String)> {
    Some((
        "speed",
        format!("up to {:.0} km/h", speed(&fastest(tracks)?).m_s() * 3.6),
    ))
}

/// The likely causes of a leg that is too fast.
pub(super) fn causes_of_haste(table: &Csv) -> String {
    let keys = table.text().with_keys("columns = { vehicle = \"...\" }");
    format!(
        "a fix or a time may be wrong, or the unit of the times; if the file holds several vehicles, {keys}"
    )
}

pub(super) fn haste(table: &Csv, tracks: &[&[Fix]]) -> Option<Problem> {
    let leg = fastest(tracks)?;
    let (what, limit) = match table.has_any(SHIP_HEADINGS) {
        true => ("a ship", FASTEST_SHIP),
        false => ("the vehicle", SUPERSONIC),
    };
    let speed = Some(speed(&leg)).filter(|speed| *speed > limit && *speed <= FASTEST)?;
    let mach = if speed > SOUND {
        format!(", or Mach {:.1},", speed / SOUND)
    } else {
        String::new()
    };
    let name = table.text().name();
    let warning = Problem::warning(format!(
        "{name}: {what} moves at {:.0} km/h{mach} to get here",
        speed.m_s() * 3.6
    ));
    Some(
        table
            .row(leg[1].row)
            .point_at(places::foremost(table), warning.fix(causes_of_haste(table))),
    )
}

/// Altitudes that are likelier in feet. `places` are those of all rows.
pub(super) fn height(table: &Csv, places: &[Place], tracks: &[&[Fix]]) -> Option<Problem> {
    let top = places::highest(places)
        .filter(|top| top.1 > Length::ZERO && !table.is_unit_stated(&ALTITUDE))?;
    let is_aircraft = table.has_any(AIRCRAFT_HEADINGS)
        || fastest(tracks).is_some_and(|leg| speed(&leg) > FASTEST_BALLOON);
    let is_doubtful = match places::has_bare_altitudes(table) {
        true => {
            top.1 > CEILINGS[0] || table.has_any(AIRCRAFT_HEADINGS) && !table.has_any(SHIP_HEADINGS)
        }
        false => top.1 > CEILINGS[1] && is_aircraft && table.found(&ALTITUDE)?.unit == "m",
    };
    is_doubtful.then(|| {
        places::doubt_metres(
            table,
            top,
            if is_aircraft {
                "an aircraft"
            } else {
                "the vehicle"
            },
        )
    })
}

/// Fixes that lack the altitude which others have.
pub(super) fn missing_altitudes(table: &Csv, places: &[Place]) -> Option<Problem> {
    let first = places.iter().position(|place| place.altitude.is_none())?;
    let count = places
        .iter()
        .filter(|place| place.altitude.is_none())
        .count();
    let warning = Problem::warning(format!(
        "{}: the altitude is missing in {count} of {} rows",
        table.text().name(),
        places.len()
    ));
    let warning = warning.fix("it is interpolated in time between those that have one");
    (count < places.len()).then(|| table.row(first).point_at(&ALTITUDE, warning))
}

/// The gaps within the run over which a vehicle has moved, at the longest.
pub(super) fn gaps(table: &Csv, tracks: &[&[Fix]], clock: &Clock) -> Option<Problem> {
    let gaps = tracks
        .iter()
        .filter(|fixes| fixes.len() > 3)
        .flat_map(|fixes| {
            let least = (cadence(fixes).usual * GAP.0).max(GAP.1);
            let is_gap = move |leg: &&[Fix]| {
                leg[1].time - leg[0].time > least && leg[0].way_to(&leg[1]) > AT_REST
            };
            fixes
                .windows(2)
                .filter(is_gap)
                .map(|leg| (leg[0].row, [leg[0].time, leg[1].time]))
        });
    let warning = gap_warning(table, gaps, "the way", clock)?;
    Some(warning.fix("it is taken along a great circle, at a steady speed"))
}

fn cadence(fixes: &[Fix]) -> Cadence {
    Cadence::of(&Vec::from_iter(fixes.iter().map(|fix| fix.time)))
}

/// Tracks that start or end within the run, by more than their usual step. A lone one that lies
/// outside the run altogether is left to the caller.
pub(super) fn shortfall(table: &Csv, tracks: &[&[Fix]], clock: &Clock) -> Option<Problem> {
    let ends = |fixes: &[Fix]| [fixes[0].time, fixes[fixes.len() - 1].time];
    let is_short = |fixes: &&&[Fix]| {
        let ([first, last], step) = (ends(fixes), cadence(fixes).usual);
        let moves = fixes.iter().any(|fix| fix.way_to(&fixes[0]) > AT_REST);
        let meets_run = last >= Duration::ZERO && first <= clock.duration();
        (moves && meets_run || tracks.len() > 1) && (first > step || last + step < clock.duration())
    };
    let short: Vec<_> = tracks.iter().filter(is_short).collect();
    let [from, to] = ends(short.first()?).map(|time| clock.start() + time);
    let what = match tracks.len() {
        1 => format!("the track runs from {from} to {to}, which is"),
        all => format!("the tracks of {} of {all} vehicles cover", short.len()),
    };
    let warning = Problem::warning(format!(
        "{}: {what} only part of the run",
        table.text().name()
    ));
    Some(warning.fix("before its first fix and after its last, a vehicle stands still there"))
}
