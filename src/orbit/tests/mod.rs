//! What the tests of this module share: a few places, orbits and a plain scan to compare against.

mod motion;
mod passes;
mod published;
mod shortcuts;
mod stations;

use super::*;
use crate::units::{Angle, Duration, Instant, Length};

const HOUR_S: f64 = 3600.0;
const SPHERE: Earth = Earth {
    shape: earth::Shape::Sphere,
    rotating: true,
};
const STILL_SPHERE: Earth = Earth {
    rotating: false,
    ..SPHERE
};

fn deg(degrees: f64) -> Angle {
    Angle::from_degrees(degrees)
}

fn secs(seconds: f64) -> Duration {
    Duration::from_seconds(seconds)
}

fn instant(text: &str) -> Instant {
    text.parse().unwrap()
}

fn clock_on(earth: Earth, seconds: f64) -> Clock {
    Clock::new(instant("2026-04-27T12:00:00Z"), secs(seconds), earth)
}

fn clock(seconds: f64) -> Clock {
    clock_on(Earth::default(), seconds)
}

fn place(latitude: f64, longitude: f64, altitude_m: f64) -> Geodetic {
    Geodetic {
        latitude: deg(latitude),
        longitude: deg(longitude),
        altitude: Length::from_m(altitude_m),
    }
}

fn all_passes(trajectory: &Trajectory, route: &Route, mask: &Mask) -> Vec<Pass> {
    super::passes(trajectory, route, mask).collect()
}

fn station(latitude: f64, longitude: f64) -> Route {
    Route::fixed(Earth::default(), place(latitude, longitude, 0.0))
}

/// From Frankfurt over the Atlantic to New York in eight hours, after half an hour on the ground.
fn flight() -> Route {
    let waypoints = [
        (0.5, place(50.0, 8.6, 100.0)),
        (1.0, place(52.0, 3.0, 11_000.0)),
        (4.5, place(55.0, -40.0, 11_000.0)),
        (8.5, place(40.6, -73.8, 0.0)),
    ]
    .map(|(hours, place)| Waypoint {
        time: Duration::from_hours(hours),
        place,
    });
    Route::through(Earth::default(), &waypoints).unwrap()
}

/// An ellipse whose perigee is its ascending node, over 0° N 0° E at the start.
fn ellipse(perigee_km: f64, apogee_km: f64, inclination: f64) -> Elements {
    let axis_km = EQUATORIAL_RADIUS_KM + (perigee_km + apogee_km) / 2.0;
    Elements {
        semi_major_axis: Length::from_km(axis_km),
        eccentricity: (apogee_km - perigee_km) / (2.0 * axis_km),
        inclination: deg(inclination),
        node: Node::Longitude(deg(0.0)),
        argument_of_perigee: deg(0.0),
        mean_anomaly: deg(0.0),
        epoch: None,
        j2: false,
    }
}

fn kepler(elements: Elements, clock: &Clock) -> Trajectory {
    Trajectory::new(&Orbit::Kepler(elements), clock)
}

fn period_s(elements: &Elements) -> f64 {
    std::f64::consts::TAU * (elements.semi_major_axis.km().powi(3) / 398_600.441_8).sqrt()
}

/// Seeded orbits of every kind: low to beyond geostationary, round to e = 0.9, prograde and retrograde,
/// ideal with and without drift, and SGP4 with drag from none to a decay within the day.
fn menagerie(count: usize) -> Vec<Orbit> {
    use rand::{RngExt, SeedableRng};
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(4);
    let mut orbit = |k: usize| {
        let mut between = |low: f64, high: f64| random.random_range(low..high);
        let perigee_km = match k % 7 {
            0 => between(200.0, 350.0),
            1 => between(2000.0, 40_000.0),
            _ => between(350.0, 1500.0),
        };
        let apogee_km = perigee_km
            + match k % 5 {
                0 => between(5000.0, 120_000.0),
                1 => between(30.0, 2000.0),
                _ => between(0.0, 30.0),
            };
        let elements = Elements {
            node: Node::RightAscension(deg(between(0.0, 360.0))),
            argument_of_perigee: deg(between(0.0, 360.0)),
            mean_anomaly: deg(between(0.0, 360.0)),
            j2: k.is_multiple_of(2),
            ..ellipse(
                perigee_km,
                apogee_km,
                between(-5.0, 185.0).clamp(0.0, 180.0),
            )
        };
        if k.is_multiple_of(3) {
            return Orbit::Kepler(elements);
        }
        let mean = MeanElements {
            epoch: clock(0.0).start() + Duration::from_hours(between(-72.0, 12.0)),
            revolutions_per_day: 86_400.0 / period_s(&elements),
            eccentricity: elements.eccentricity,
            inclination: elements.inclination,
            raan: deg(between(0.0, 360.0)),
            argument_of_perigee: elements.argument_of_perigee,
            mean_anomaly: elements.mean_anomaly,
            bstar: 10f64.powf(between(-5.0, -1.5)).copysign(between(-1.0, 4.0)),
        };
        Orbit::Sgp4(Sgp4::new(&mean).unwrap())
    };
    (0..count).map(&mut orbit).collect()
}

fn look_at(trajectory: &Trajectory, route: &Route, seconds: f64) -> Option<Look> {
    let moment = trajectory.clock.at(secs(seconds));
    Some(route.site(moment).look(&trajectory.state(moment)?))
}

/// Degrees above the mask.
fn clearance(look: &Look, mask: &Mask) -> f64 {
    (look.elevation - mask.at(look.azimuth)).degrees()
}

/// A valley: walls of 35° and 50° with vertical edges, and slopes between them.
fn valley() -> Mask {
    let skyline = [
        (20.0, 5.0),
        (60.0, 35.0),
        (120.0, 35.0),
        (120.0, 8.0),
        (230.0, 12.0),
        (230.0, 50.0),
        (250.0, 50.0),
        (250.0, 15.0),
    ];
    Mask::new(deg(10.0), &skyline.map(|(az, el)| (deg(az), deg(el))))
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance,
        "{value} is not within {tolerance} of {expected}"
    );
}

/// The tolerance of look angles: 1e-4° on the sky, 1 m and 5 mm/s.
#[derive(Debug, Default)]
struct Worst {
    azimuth_deg: f64,
    elevation_deg: f64,
    range_m: f64,
    range_rate_m_s: f64,
}

impl Worst {
    /// Takes azimuth and elevation in degrees, range in km and range rate in km/s.
    fn include(&mut self, look: &Look, expected: [f64; 4]) {
        let turn = (look.azimuth.degrees() - expected[0] + 540.0) % 360.0 - 180.0;
        for (worst, error) in [
            (&mut self.azimuth_deg, turn * look.elevation.cos()),
            (
                &mut self.elevation_deg,
                look.elevation.degrees() - expected[1],
            ),
            (&mut self.range_m, look.range.m() - expected[2] * 1e3),
            (
                &mut self.range_rate_m_s,
                look.range_rate.m_s() - expected[3] * 1e3,
            ),
        ] {
            assert!(error.is_finite());
            *worst = worst.max(error.abs());
        }
    }

    #[track_caller]
    fn assert_within_tolerance(&self) {
        println!("{self:?}");
        let angles = self.azimuth_deg.max(self.elevation_deg);
        assert!(
            angles < 1e-4 && self.range_m < 1.0 && self.range_rate_m_s < 5e-3,
            "{self:?}"
        );
    }
}
