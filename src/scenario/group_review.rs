//! What the members of a group do to each other, as far as their places alone show it.

use super::reader::Reader;
use crate::input::Problem;
use crate::link::hop::{DOWN, UP};
use crate::link::radio::{Radio, Steering};
use crate::model::{Case, Group, GroupKind, Role, footprint_rad, least_altitude};
use crate::orbit::{EQUATORIAL_RADIUS_KM, Geodetic};
use crate::units::{Angle, Length, Loss, Ratio};

/// Each member is compared with so many that follow it in latitude.
const NEIGHBOURS: usize = 32;
/// A carrier is drowned by one that is less than this below it, whatever its threshold.
const DROWNING: Ratio = Ratio::from_db(3.0);

/// A low satellite spends most of a pass below this.
const USUAL_ELEVATION: Angle = Angle::from_degrees(30.0);

pub fn review_groups(case: &mut Case, reader: &mut Reader) {
    for index in 0..case.groups.len() {
        let group = &case.groups[index];
        let first = &case.services[group.services.start];
        if first.has_beams() || first.role == Role::Probe {
            continue;
        }
        let mut reader = reader.inside(format!("link.{}", first.table));
        let altitude = least_altitude(case.satellites_of(first.constellation));
        match (group.kind, altitude) {
            (GroupKind::Separate, Some(altitude)) if case.interference.between_links => {
                if let Some(why) = crowding(case, group, altitude) {
                    reader.warn(
                        ["from", "to"][group.end],
                        group.drowning(&why),
                        Group::DROWNING_ADVICE,
                    );
                    case.groups[index].is_crowded = true;
                }
            }
            (GroupKind::Broadcast, Some(altitude)) => reader
                .problems
                .extend(beyond_one_beam(case, group, altitude)),
            _ => {}
        }
    }
}

/// The members' names and their places at the start, from south to north.
fn members<'a>(case: &'a Case, group: &Group) -> Vec<(&'a str, Geodetic)> {
    let services = case.services[group.services.clone()].iter();
    let grounds = services.map(|member| &case.grounds[member.ends[group.end][0].leg.station]);
    let mut all: Vec<_> = grounds
        .map(|ground| (&*ground.name, ground.atmosphere.spots[0].place))
        .collect();
    all.sort_by(|a, b| a.1.latitude.degrees().total_cmp(&b.1.latitude.degrees()));
    all
}

/// How much weaker a beam that tracks one place is at another, which lies across its axis.
fn discrimination(radio: &Radio, distance: Length, range: Length) -> Loss {
    match radio.steering {
        Steering::Track => Loss::from_linear(
            radio.beam.peak_gain().linear()
                / radio.beam.linear_gain((distance / range).atan().cos()),
        ),
        _ => Loss::ZERO,
    }
}

fn slant_range(altitude: Length, elevation: Angle) -> Length {
    let (sin, cos) = elevation.sin_cos();
    let orbit = 1.0 + altitude.km() / EQUATORIAL_RADIUS_KM;
    Length::from_km(EQUATORIAL_RADIUS_KM * ((orbit * orbit - cos * cos).sqrt() - sin))
}

/// Why the two closest members cannot both work through one satellite, if that is so.
fn crowding(case: &Case, group: &Group, altitude: Length) -> Option<String> {
    let (service, all) = (&case.services[group.services.start], members(case, group));
    let pairs = all.iter().enumerate().flat_map(|(index, one)| {
        all[index + 1..]
            .iter()
            .take(NEIGHBOURS)
            .map(move |other| (one.0, other.0, one.1.distance_to(&other.1)))
    });
    let (one, other, distance) = pairs.min_by(|a, b| a.2.m().total_cmp(&b.2.m()))?;
    let mask = service.ends[group.end][0].mask.lowest();
    let footprint = footprint_rad(EQUATORIAL_RADIUS_KM + altitude.km(), mask);
    if distance.km() > EQUATORIAL_RADIUS_KM * footprint {
        return None;
    }
    let needed_db = service.threshold.max(DROWNING).db()
        - Ratio::from_linear(service.modem.spreading_factor().into()).db();
    let elevation = mask.max(USUAL_ELEVATION);
    let last = &case.services[group.services.end - 1];
    [UP, DOWN].into_iter().find_map(|end| {
        let leg = &service.ends[end].first()?.leg;
        if leg.station == last.ends[end][0].leg.station {
            return (needed_db > 0.0).then(|| format!("`{}` has all their carriers in one beam", case.grounds[leg.station].name));
        }
        let apart = discrimination(leg.space(), distance, slant_range(altitude, elevation));
        (apart.db() < needed_db).then(|| {
            format!("`{one}` and `{other}` are {:.0} km apart, and from {elevation:.0} up a satellite's beam tells them apart by {apart:.1} at best", distance.km())
        })
    })
}

/// A note if one beam that tracks could not give all the members that see it its peak gain.
fn beyond_one_beam(case: &Case, group: &Group, altitude: Length) -> Option<Problem> {
    let (radio, all) = (
        case.services[group.services.start].ends[DOWN][0]
            .leg
            .space(),
        members(case, group),
    );
    let widest = all
        .iter()
        .map(|one| one.1.distance_to(&all[0].1))
        .fold(Length::ZERO, Length::max);
    (discrimination(radio, widest / 2.0, altitude) > Loss::from_db(3.0)).then(|| {
        Problem::note(format!(
            "each member of `{}` gets the satellite's peak gain, though they lie {:.0} km apart and its beam is {:.1}° wide",
            group.name,
            widest.km(),
            radio.beam.beamwidth().degrees()
        ))
        .fix("for one beam that cannot follow them all, give its `transmit_antenna` pointing = \"nadir\"; for a shaped beam, state the EIRP at its edge")
    })
}
