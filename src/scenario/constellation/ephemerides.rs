//! The satellites of an ephemeris file, and the parts of a run for which they have no states.

use super::Satellite;
use super::names::{number_repeats, repeated};
use crate::formats::ephemeris::Object;
use crate::input::Problem;
use crate::orbit::Orbit;
use crate::units::{Duration, Instant};

/// What is missing of a run for a shorter time is the rounding of an epoch.
const SLACK: Duration = Duration::from_seconds(1e-5);

/// Objects that share a name gain their identifiers.
pub fn satellites(objects: Vec<Object>) -> Vec<Satellite> {
    let shared = repeated(objects.iter().map(|object| object.name.as_str()));
    let satellite = |Object {
                         name,
                         id,
                         ephemeris,
                     }| Satellite {
        name: if shared.contains(&name) && !id.is_empty() {
            format!("{name} ({id})")
        } else {
            name
        },
        number: None,
        orbit: Orbit::Ephemeris(ephemeris),
    };
    let mut satellites: Vec<_> = objects.into_iter().map(satellite).collect();
    number_repeats(satellites.iter_mut().map(|satellite| &mut satellite.name));
    satellites
}

/// The stretches of time that a satellite's ephemeris covers, if it has one.
fn spans(satellite: &Satellite) -> Option<Vec<[Instant; 2]>> {
    match &satellite.orbit {
        Orbit::Ephemeris(ephemeris) => Some(ephemeris.spans().collect()),
        _ => None,
    }
}

/// When each ephemeris starts.
pub fn starts(satellites: &[Satellite]) -> impl Iterator<Item = Instant> {
    satellites
        .iter()
        .filter_map(|satellite| Some(spans(satellite)?.first()?[0]))
}

/// A warning if some ephemerides of a constellation miss a part of the run, and an error if all miss all of it.
pub fn shortfall(
    name: &str,
    satellites: &[Satellite],
    start: Instant,
    duration: Duration,
) -> Option<Problem> {
    let end = start + duration;
    let all: Vec<_> = satellites
        .iter()
        .filter_map(|one| Some((&one.name, spans(one)?)))
        .collect();
    let times = || {
        all.iter()
            .flat_map(|(_, spans)| spans.iter().flatten().copied())
    };
    let (first, last) = (times().min()?, times().max()?);
    if all
        .iter()
        .flat_map(|(_, spans)| spans)
        .all(|[from, to]| *to < start || *from >= end)
    {
        let error = Problem::error(format!(
            "the ephemeris of `{name}` has no states from {start} to {end}, when the run is: it reaches from {first} to {last}"
        ));
        return Some(error.fix("move `time.start` to where it has states, or leave that key out: an ephemeris is never extrapolated"));
    }
    let first_hole = |spans: &[[Instant; 2]]| {
        let mut covered = start;
        for [from, to] in spans
            .iter()
            .filter(|[from, to]| *to >= start && *from < end)
        {
            if *from - covered > SLACK {
                return Some([covered, *from]);
            }
            covered = *to;
        }
        (end - covered > SLACK).then_some([covered, end])
    };
    let mut short = all
        .iter()
        .filter_map(|(name, spans)| Some((name, first_hole(spans)?)));
    let (satellite, [from, to]) = short.next()?;
    let others = match short.count() {
        0 => String::new(),
        more => format!(", and {more} more of `{name}` miss a part of the run too"),
    };
    let warning = Problem::warning(format!(
        "the ephemeris of {satellite} has no states from {from} to {to}{others}"
    ));
    Some(warning.fix(
        "it is never extrapolated, so wherever it has none the satellite is absent, which counts as out of view: \
         fit `time.start` and `time.duration` to it",
    ))
}
