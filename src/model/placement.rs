//! A case with one satellite held at an elevation, as a budget sheet has it.

use super::case::Case;
use super::fleet::Spacecraft;
use super::service::{Avoidance, Service};
use crate::link::handover::{Handover, Policy};
use crate::math::bisect;
use crate::orbit::{Earth, Mask, Site, Trajectory, Vector};
use crate::units::{Angle, Length};

/// A second station may see the satellite this far off the elevation.
const CLOSE_ENOUGH: Angle = Angle::from_degrees(0.05);
/// Keeps a satellite on the horizon above it, whatever the rounding.
const CLEARANCE: Angle = Angle::from_degrees(1e-7);

/// Which satellite is held where, for which link.
#[derive(Clone, Copy)]
pub struct Placement {
    pub service: usize,
    /// Default: the first of the link's constellation.
    pub satellite: Option<usize>,
    pub elevation: Angle,
    /// The tick of its altitude. Default: the first, with the altitude of its apogee.
    pub tick: Option<u64>,
}

impl Case {
    /// The case in which the link's stations see that satellite, and no other, at the elevation. It
    /// rests there at its own altitude over the ground.
    pub fn placed(&self, placement: Placement) -> Result<Self, String> {
        let service = &self.services[placement.service];
        let (fleet, moment) = (
            &self.constellations[service.constellation],
            self.timeline.moment(placement.tick.unwrap_or(0)),
        );
        let is_wanted = |number: &usize| placement.satellite.is_none_or(|wanted| wanted == *number);
        let (number, state) = (fleet.satellites.clone().filter(is_wanted))
            .find_map(|number| Some((number, self.satellites[number].trajectory.state(moment)?)))
            .ok_or_else(|| {
                format!(
                    "`{}`, which the link uses, has no such satellite in orbit then",
                    fleet.name
                )
            })?;
        let satellite = &self.satellites[number];
        let altitude = match satellite.trajectory.apsides() {
            [_, apogee] if placement.tick.is_none() => apogee,
            _ => satellite.trajectory.altitude(state.position.norm()),
        };
        let sites: Vec<_> = (service.ends.iter().rev())
            .filter_map(|end| Some(self.grounds[end.first()?.leg.station].route.site(moment)))
            .collect();
        let spot = Spot {
            earth: self.timeline.clock.earth(),
            altitude,
            elevation: placement.elevation,
        };
        let trajectory = Trajectory::held_at(
            spot.seen_by_all(&sites, &state.position)?,
            &self.timeline.clock,
        );
        let mut case = self.clone();
        case.satellites[number] = Spacecraft {
            first_state: trajectory.state(moment),
            trajectory,
            failures: Vec::new(),
            ..Spacecraft::clone(satellite)
        }
        .into();
        case.services[placement.service] =
            only_through(service, number, placement.elevation).into();
        case.network = case.network.on_the_air();
        case.placed = Some(placement.service);
        Ok(case)
    }
}

/// A link with the first station of each end, no masks and no choice.
fn only_through(service: &Service, satellite: usize, elevation: Angle) -> Service {
    let mut service = service.clone();
    for end in &mut service.ends {
        end.truncate(1);
        end.iter_mut()
            .for_each(|terminal| terminal.mask = Mask::level(elevation - Angle::from_degrees(1.0)));
    }
    Service {
        avoid: Avoidance {
            all_but: Some(satellite as u32),
            ..Avoidance::default()
        },
        handover: Handover {
            policy: Policy::All,
            count: 1,
            hysteresis: 0.0,
        },
        ..service
    }
}

/// The points at one altitude and one elevation.
struct Spot {
    earth: Earth,
    altitude: Length,
    elevation: Angle,
}

impl Spot {
    fn seen_from(&self, site: &Site, azimuth: Angle) -> Vector {
        let direction = site.direction(azimuth, self.elevation + CLEARANCE);
        let at = |range_km: f64| site.state.position + direction * range_km;
        let is_beyond = |range_km| self.earth.geodetic(&at(range_km)).altitude >= self.altitude;
        at(bisect((0.0, self.altitude.km() + 20_000.0), 60, is_beyond).1)
    }

    /// For one station, that toward the satellite's true position. Two have two such points, or none.
    fn seen_by_all(&self, sites: &[Site], truly: &Vector) -> Result<Vector, String> {
        let (first, last) = (&sites[0], &sites[sites.len() - 1]);
        let azimuth_of = |position: &Vector| first.azimuth(&(position - first.state.position));
        let at_last = |position: &Vector| last.elevation(&(position - last.state.position));
        let mut position = self.seen_from(first, azimuth_of(truly));
        if (at_last(&position) - self.elevation).abs() > Angle::from_degrees(1e-5) {
            let toward = azimuth_of(&last.state.position);
            let turned =
                |degrees: f64| self.seen_from(first, toward + Angle::from_degrees(degrees));
            let [left, right] = [-180.0, 180.0].map(|away| {
                turned(
                    bisect((away, 0.0), 50, |degrees| {
                        at_last(&turned(degrees)) >= self.elevation + CLEARANCE
                    })
                    .1,
                )
            });
            position = if (left - truly).norm() < (right - truly).norm() {
                left
            } else {
                right
            };
        }
        if (at_last(&position) - self.elevation).abs() > CLOSE_ENOUGH {
            return Err(format!(
                "the link's stations are {:.0} km apart, and cannot both see a satellite {:.0} km up at {}",
                first.place.distance_to(&last.place).km(),
                self.altitude.km(),
                self.elevation
            ));
        }
        match sites.iter().all(|site| site.sees(&position)) {
            true => Ok(position),
            false => Err(format!("the Earth hides a satellite at {}", self.elevation)),
        }
    }
}
