//! From a segment as it is written to one that has been checked.

use super::metadata::{TimeSystem, frame, interpolation};
use super::written::{Line, Written, cut_short};
use crate::input::{Problem, Problems};
use crate::orbit::{Segment, StateVector, Vector};
use crate::units::Duration;
use std::ops::RangeInclusive;

/// From the ground at the poles to the edge of the Earth's sphere of influence, and a little beyond.
const RADII_KM: RangeInclusive<f64> = 6350.0..=2e6;
/// Above the speed of anything there, even in a frame that turns with the Earth.
const FASTEST_KM_S: f64 = 200.0;
/// By how much the states may fall short of the times that the metadata give, for rounding.
const SLACK: Duration = Duration::from_seconds(1.0);

pub(super) fn checked(written: &Written, problems: &mut Problems) -> Result<Segment, Problem> {
    let system = TimeSystem::of(written, problems)?;
    let (frame, interpolation) = (frame(written, system)?, interpolation(written, problems)?);
    let mut states = Vec::<StateVector>::with_capacity(written.lines.len());
    let (name, mut mismatch) = (written.text.name(), None);
    for line in &written.lines {
        let at = |problem: Problem| problem.at_span(written.text, line.span.clone());
        let state = state(line, system).map_err(at)?;
        match states.last() {
            Some(last) if *last == state => continue,
            Some(last) if state.time <= last.time => {
                let error = Problem::error(format!(
                    "the epochs must rise, but {} follows {}",
                    state.time, last.time
                ));
                return Err(at(error.fix("at a manoeuvre, a new segment starts")));
            }
            Some(last) if mismatch.is_none() => {
                mismatch = disagreement(last, &state).map(|by| (by, line))
            }
            _ => {}
        }
        states.push(state);
    }
    if let Some((by_km, line)) = mismatch {
        let warning = Problem::warning(format!(
            "{name}: this position is {by_km:.1} km from where the velocities lead"
        ));
        let fix = "a number may be wrong, the velocities may be in another frame or unit, or a manoeuvre may lack its own segment";
        problems.push(warning.fix(fix).at_span(written.text, line.span.clone()));
    }
    let (Some(first), Some(last)) = (states.first(), states.last()) else {
        return Err(written.at("", cut_short("this segment has no states")));
    };
    let time = |keyword| system.at_keyword(written, keyword);
    let from = time("USEABLE_START_TIME")?.or(time("START_TIME")?);
    let to = time("USEABLE_STOP_TIME")?.or(time("STOP_TIME")?);
    if let Some(stop) = time("STOP_TIME")?.filter(|stop| *stop - last.time > SLACK) {
        let warning = Problem::warning(format!(
            "{name}: the states end at {}, before the STOP_TIME of {stop}",
            last.time
        ));
        problems.push(written.at(
            "STOP_TIME",
            warning.fix("if the file is cut short, download it again"),
        ));
    }
    let usable = [
        from.map_or(first.time, |from| from.max(first.time)),
        to.map_or(last.time, |to| to.min(last.time)),
    ];
    if usable[0] > usable[1] {
        let error = Problem::error(format!(
            "the states are from {} to {}, outside this segment's times",
            first.time, last.time
        ));
        return Err(written.at("START_TIME", error.fix("export the ephemeris again")));
    }
    Ok(Segment {
        states,
        frame,
        interpolation,
        usable,
    })
}

fn state(line: &Line, system: TimeSystem) -> Result<StateVector, Problem> {
    let mut numbers = [0.0; 6];
    for (number, written) in numbers.iter_mut().zip(line.numbers) {
        // Fortran writes D before an exponent.
        let read = written
            .parse()
            .or_else(|_| written.replace(['D', 'd'], "E").parse());
        *number = (read.ok().filter(|number: &f64| number.is_finite()))
            .ok_or_else(|| Problem::error(format!("\"{written}\" is not a number")))?;
    }
    let [position, velocity] = [&numbers[..3], &numbers[3..]].map(Vector::from_column_slice);
    let (radius_km, speed_km_s) = (position.norm(), velocity.norm());
    if !RADII_KM.contains(&radius_km) || speed_km_s > FASTEST_KM_S {
        let fix = match RADII_KM.contains(&(radius_km / 1e3)) || speed_km_s > FASTEST_KM_S {
            true => {
                "the numbers may be in metres: export them in km and km/s, as the standard has them"
            }
            false => {
                "give states above the ground and within 2 million km of the Earth, in km and km/s"
            }
        };
        let message = format!(
            "this state is {radius_km:.0} km from the Earth's centre, at {speed_km_s:.1} km/s"
        );
        return Err(Problem::error(message).fix(fix));
    }
    Ok(StateVector {
        time: system.instant(line.epoch).map_err(Problem::error)?,
        position,
        velocity,
    })
}

/// How far a position is from where the mean of two velocities leads, if the bend of the orbit does
/// not explain that.
fn disagreement(from: &StateVector, to: &StateVector) -> Option<f64> {
    let seconds = (to.time - from.time).seconds();
    let chord = to.position - from.position;
    let off_km = (chord - (from.velocity + to.velocity) * (seconds / 2.0)).norm();
    let way_km = (from.velocity.norm().max(to.velocity.norm()) * seconds).max(chord.norm());
    // Nothing turns more slowly than a day, in a frame that turns with the Earth.
    let turn_rad = (way_km / from.position.norm().min(to.position.norm())).max(seconds * 1.5e-4);
    // The trapezium rule is off by a twelfth of the turn squared on a circle, and by more at a perigee.
    (turn_rad < 1.0 && off_km > 1.0 + way_km * (0.005 + turn_rad.powi(2) / 3.0)).then_some(off_km)
}
