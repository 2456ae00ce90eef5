//! Says where a geostationary downlink's EPFD cannot be held against Article 22.

use super::reader::Reader;
use crate::antenna::Pattern;
use crate::input::spelling::some_of;
use crate::link::hop::DOWN;
use crate::model::{Case, EpfdStation, Service};
use crate::orbit::EQUATORIAL_RADIUS_KM;
use crate::regulation::epfd::RadioService;
use crate::units::Duration;
use std::collections::BTreeSet;
use std::sync::Arc;

/// A percentage needs about this many ticks beyond it to mean anything.
const TICKS_PER_SHARE: f64 = 10.0;

/// `members` are the links of one `[[link]]`.
pub fn review_epfd(case: &Case, members: &[Arc<Service>], reader: &mut Reader) {
    let stations = || {
        members
            .iter()
            .filter_map(|member| Some((member, member.epfd()?)))
            .filter(|_| case.interference.between_links || !case.emitters.is_empty())
    };
    // Members in other Regions have other bands.
    let mut regions = Vec::new();
    let mut has_rivals = false;
    for (service, station) in stations() {
        if !regions.contains(&station.region) {
            regions.push(station.region);
            if let Some(fastest_rad_s) = fastest_rival_rad_s(case, station) {
                has_rivals = true;
                review_step(case, station, fastest_rad_s, reader);
                review_limit(case, service, station, reader);
            }
        }
    }
    let near_border: Vec<_> = stations()
        .filter(|(_, station)| has_rivals && station.neighbour.is_some())
        .collect();
    if let Some((_, first)) = near_border.first() {
        let names: Vec<_> = near_border
            .iter()
            .map(|(service, _)| case.grounds[service.ends[DOWN][0].leg.station].name.clone())
            .collect();
        let message = format!(
            "{} is taken to be in {}, and comes near or into {}, which has another EPFD limit at this frequency",
            some_of(&names),
            first.region,
            first.neighbour.unwrap_or(first.region),
        );
        reader.warn("to", message, "state the station's `region`");
    }
}

/// How fast the non-geostationary satellites that send in a station's band can cross its sky.
fn fastest_rival_rad_s(case: &Case, station: &EpfdStation) -> Option<f64> {
    let (low, high) = station.band.edges;
    let overlaps = |other: &&Arc<Service>| {
        let half_width = other.signal.spectrum.half_width();
        other
            .frequency(DOWN)
            .is_some_and(|theirs| low < theirs + half_width && theirs - half_width < high)
    };
    let emitters = case.emitters.iter().filter_map(|group| {
        let first = &case.jammers[group.members.start];
        let half_width = first.signal.spectrum.half_width();
        group.constellation.filter(|_| {
            !group.pfd.is_empty()
                && low < first.frequency + half_width
                && first.frequency - half_width < high
        })
    });
    let rivals: BTreeSet<_> = case
        .services
        .iter()
        .filter(overlaps)
        .map(|rival| rival.constellation)
        .chain(emitters)
        .collect();
    let moving = rivals
        .into_iter()
        .flat_map(|rival| case.satellites_of(rival))
        .filter(|satellite| !satellite.is_geostationary);
    moving
        .filter_map(|satellite| satellite.first_state)
        .map(|state| {
            state.velocity.norm() / (state.position.norm() - EQUATORIAL_RADIUS_KM).max(100.0)
        })
        .reduce(f64::max)
}

fn review_step(case: &Case, station: &EpfdStation, fastest_rad_s: f64, reader: &mut Reader) {
    let crossing = Duration::from_seconds(station.radio.beam.beamwidth().radians() / fastest_rad_s);
    if case.timeline.step > crossing / 2.0 && !case.has_fine_steps() {
        let message = format!(
            "a satellite can cross this station's main beam in {:.2} s, so ticks {} apart may miss the peaks of its EPFD",
            crossing.seconds(),
            case.timeline.step
        );
        reader.warn(
            "to",
            message,
            format!(
                "set interference.fine_steps = true, or time.step = \"{:.2} s\" or less",
                (crossing.seconds() / 2.0 - 0.005).max(0.01)
            ),
        );
    }
}

fn review_limit(case: &Case, service: &Service, station: &EpfdStation, reader: &mut Reader) {
    let (band, mask) = match &station.limit {
        Ok(limit) => limit,
        Err(why) => return reader.warn("downlink", why, "the EPFD is reported without a margin"),
    };
    if band.is_doubtful() {
        let message = format!(
            "table {} is taken for {band}, where older editions of the Radio Regulations have no limit",
            mask.table
        );
        reader.warn("downlink", message, "check the edition that applies to you");
    }
    let (frequency, half_width) = (
        service.ends[DOWN][0].leg.frequency,
        service.signal.spectrum.shoulder(),
    );
    if frequency - half_width < station.band.edges.0
        || frequency + half_width > station.band.edges.1
    {
        let message = format!(
            "this carrier crosses an edge of its band, and the EPFD is only that within it: {}",
            station.reason()
        );
        reader.warn("downlink", message, "for the other side, add a link there");
    }
    let (pattern, name) = match band.service {
        RadioService::Broadcasting => (Pattern::Bo1443, "bo1443"),
        _ => (Pattern::S1428, "s1428"),
    };
    if station.pattern != pattern || (station.radio.beam.diameter() / mask.dish - 1.0).abs() > 0.02
    {
        let message = format!(
            "the EPFD is that of this station's own antenna, and table {} holds for a reference dish",
            mask.table
        );
        reader.warn(
            "to",
            message,
            format!(
                "give the station antenna = {{ diameter = \"{}\", pattern = \"{name}\" }}",
                mask.dish
            ),
        );
    }
    let needed = (TICKS_PER_SHARE / mask.rarest().unit()).round();
    // With fine steps, the verdict says how long a run it takes.
    if (case.timeline.ticks as f64) < needed && !case.has_fine_steps() {
        let message = format!(
            "table {} limits the EPFD down to {} of the time, which {} ticks cannot resolve",
            mask.table,
            mask.rarest(),
            case.timeline.ticks
        );
        reader.warn(
            "to",
            message,
            format!("its margin needs about {needed} ticks to be more than a first look"),
        );
    }
}
