//! What the tests of this module share: shells of satellites, and the network that they make.

mod geometry;
mod hypatia;
mod routes;
mod topologies;

use super::*;
use crate::orbit::{self, Clock, EQUATORIAL_RADIUS_KM, Earth, Elements, Orbit, Pattern, Shape};
use crate::orbit::{State, Trajectory, Vector, Walker};
use crate::random::StreamKey;
use crate::units::{Angle, Duration, Length};

const SPHERE: Earth = Earth {
    shape: Shape::Sphere,
    rotating: true,
};

fn km(km: f64) -> Length {
    Length::from_km(km)
}

fn deg(degrees: f64) -> Angle {
    Angle::from_degrees(degrees)
}

fn clock() -> Clock {
    let start = "2000-01-01T00:00:00Z".parse().unwrap();
    Clock::new(start, Duration::from_hours(2.0), Earth::default())
}

fn clearing(clearance_km: f64) -> Limits {
    Limits::new(Earth::default(), km(clearance_km), None, None)
}

fn walker(
    pattern: Pattern,
    [planes, per_plane]: [u32; 2],
    phasing: f64,
    altitude_km: f64,
    inclination: f64,
) -> Walker {
    let first = Elements {
        semi_major_axis: km(EQUATORIAL_RADIUS_KM + altitude_km),
        eccentricity: 0.0,
        inclination: deg(inclination),
        node: orbit::Node::Longitude(deg(10.0)),
        argument_of_perigee: deg(0.0),
        mean_anomaly: deg(3.0),
        epoch: None,
        j2: false,
    };
    Walker {
        pattern,
        planes,
        per_plane,
        phasing,
        plane_spacing: None,
        first,
    }
}

fn iridium() -> Walker {
    Walker {
        plane_spacing: Some(deg(31.6)),
        ..walker(Pattern::Star, [6, 11], 3.0, 780.0, 86.4)
    }
}

fn state_of(elements: Elements, seconds: f64) -> State {
    let clock = clock();
    let trajectory = Trajectory::new(&Orbit::Kepler(elements), &clock);
    trajectory
        .state(clock.at(Duration::from_seconds(seconds)))
        .unwrap()
}

fn states(walker: &Walker, seconds: f64) -> Vec<State> {
    let elements = |n| walker.elements(n / walker.per_plane, n % walker.per_plane);
    (0..walker.planes * walker.per_plane)
        .map(|n| state_of(elements(n), seconds))
        .collect()
}

fn positions(walker: &Walker, seconds: f64) -> Vec<Option<Vector>> {
    states(walker, seconds)
        .iter()
        .map(|state| Some(state.position))
        .collect()
}

fn live(topology: &mut Topology, positions: &[Option<Vector>]) -> Vec<[u32; 2]> {
    let mut links = Vec::new();
    topology.live(positions, |ends| links.push(ends));
    links
}

fn range_km(positions: &[Option<Vector>], ends: [u32; 2]) -> f64 {
    let [one, other] = ends.map(|end| positions[end as usize].unwrap());
    (other - one).norm()
}

/// Satellites anywhere from 500 to 1,500 km up, of which one in ten has failed.
fn scattered(count: u32, random: &mut impl rand::RngExt) -> Vec<Option<Vector>> {
    let position = |_| {
        let direction = Vector::from_fn(|_, _| random.random_range(-1.0..1.0)).normalize();
        let radius_km = EQUATORIAL_RADIUS_KM + random.random_range(500.0..1500.0);
        random.random_bool(0.9).then_some(direction * radius_km)
    };
    (0..count).map(position).collect()
}
