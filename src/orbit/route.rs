//! Where a station is over a run: in one place, or under way between timed waypoints.
//!
//! On each leg the local vertical turns evenly along a great circle and the altitude changes
//! evenly. Before the first waypoint and after the last, the station stands still.

use super::clock::Moment;
use super::earth::{Earth, Geodetic};
use super::site::Site;
use super::state::{Vector, angle_between};
use crate::units::{Angle, Duration, Length};

/// A place that a station passes, and when.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waypoint {
    /// From the start of the run, and negative before it.
    pub time: Duration,
    /// Where the station is then.
    pub place: Geodetic,
}

/// Why waypoints make no route. Each case holds the index of the waypoint at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RouteError {
    /// The list is empty.
    #[error("a route needs at least one waypoint")]
    Empty,
    /// The times do not increase.
    #[error("waypoint {} is not later than the one before it: list waypoints in order of time", .0 + 1)]
    OutOfOrder(usize),
    /// No one great circle joins two opposite points.
    #[error("waypoint {} is on the opposite side of the Earth from the one before it: \
         add one between them", .0 + 1)]
    Antipodal(usize),
}

#[derive(Clone, Debug)]
struct Segment {
    start_s: f64,
    end_s: f64,
    up: Vector,
    /// Unit vector along the way, at the start.
    ahead: Vector,
    turn_rad_s: f64,
    altitude_km: f64,
    climb_km_s: f64,
}

/// The path of a station.
#[derive(Clone, Debug)]
pub struct Route {
    earth: Earth,
    first: Site,
    last: Site,
    legs: Vec<Segment>,
    /// The fastest that the station moves about the Earth's centre.
    pub(super) top_rate_rad_s: f64,
    /// The least distance from the Earth's centre.
    pub(super) least_radius_km: f64,
}

impl Route {
    /// A station that stays in one place.
    pub fn fixed(earth: Earth, place: Geodetic) -> Self {
        let site = Site::new(earth, place);
        Self {
            earth,
            first: site,
            last: site,
            legs: Vec::new(),
            top_rate_rad_s: 0.0,
            least_radius_km: site.state.position.norm(),
        }
    }

    /// A station that travels.
    pub fn through(earth: Earth, waypoints: &[Waypoint]) -> Result<Self, RouteError> {
        let mut route = Self::fixed(earth, waypoints.first().ok_or(RouteError::Empty)?.place);
        let polar_radius_km = earth.position(&Vector::z(), 0.0).z;
        for (index, (from, to)) in waypoints.iter().zip(&waypoints[1..]).enumerate() {
            let seconds = (to.time - from.time).seconds();
            let (up, goal) = (from.place.up(), to.place.up());
            let arc = angle_between(&up, &goal);
            if seconds <= 0.0 {
                return Err(RouteError::OutOfOrder(index + 1));
            } else if arc.degrees() > 179.99 {
                return Err(RouteError::Antipodal(index + 1));
            }
            let (altitude_km, goal_km) = (from.place.altitude.km(), to.place.altitude.km());
            let leg = Segment {
                start_s: from.time.seconds(),
                end_s: to.time.seconds(),
                up,
                ahead: up
                    .cross(&goal)
                    .cross(&up)
                    .try_normalize(1e-15)
                    .unwrap_or_default(),
                turn_rad_s: arc.radians() / seconds,
                altitude_km,
                climb_km_s: (goal_km - altitude_km) / seconds,
            };
            // Near the poles, the direction from the centre turns 0.7 % faster than the vertical.
            route.top_rate_rad_s = route.top_rate_rad_s.max(1.01 * leg.turn_rad_s);
            route.least_radius_km = route
                .least_radius_km
                .min(polar_radius_km + altitude_km.min(goal_km));
            route.last = Site::new(earth, to.place);
            route.legs.push(leg);
        }
        Ok(route)
    }

    /// Whether the site ever changes.
    pub fn moves(&self) -> bool {
        !self.legs.is_empty()
    }

    /// Where the station is at a moment.
    pub fn site(&self, moment: Moment) -> Site {
        match self.leg_ahead(moment.seconds) {
            None => self.last,
            Some(leg) if moment.seconds < leg.start_s => self.first,
            Some(leg) => leg.site(self.earth, moment.seconds),
        }
    }

    fn leg_ahead(&self, seconds: f64) -> Option<&Segment> {
        self.legs
            .get(self.legs.partition_point(|leg| leg.end_s <= seconds))
    }

    /// The time of the next waypoint, where the velocity jumps.
    pub(super) fn next_corner_s(&self, seconds: f64) -> f64 {
        self.leg_ahead(seconds).map_or(f64::INFINITY, |leg| {
            if seconds < leg.start_s {
                leg.start_s
            } else {
                leg.end_s
            }
        })
    }

    /// Positions that leave no point of the route further than `within_rad` from one of them.
    pub(super) fn outline(&self, within_rad: f64) -> impl Iterator<Item = Vector> {
        let under_way = self.legs.iter().flat_map(move |leg| {
            let seconds = leg.end_s - leg.start_s;
            let parts = (leg.turn_rad_s * seconds / within_rad).ceil();
            (0..parts as u32)
                .map(move |k| leg.site(self.earth, leg.start_s + seconds * f64::from(k) / parts))
        });
        under_way.chain([self.last]).map(|site| site.state.position)
    }
}

impl Segment {
    fn site(&self, earth: Earth, seconds: f64) -> Site {
        let under_way_s = seconds - self.start_s;
        let (sin, cos) = (self.turn_rad_s * under_way_s).sin_cos();
        let up = self.up * cos + self.ahead * sin;
        let up_rate = (self.ahead * cos - self.up * sin) * self.turn_rad_s;
        let altitude_km = self.altitude_km + self.climb_km_s * under_way_s;
        let place = Geodetic {
            latitude: Angle::from_radians(up.z.atan2(up.xy().norm())),
            longitude: Angle::from_radians(up.y.atan2(up.x)),
            altitude: Length::from_km(altitude_km),
        };
        let mut site = Site {
            up_rate,
            ..Site::new(earth, place)
        };
        // Eastward the ground curves with radius N, northward with M = N (1 - e²) / (1 - e² sin² φ).
        let (normal_km, e2) = (earth.normal_radius_km(up.z), earth.eccentricity_squared());
        let meridian_km = normal_km * (1.0 - e2) / (1.0 - e2 * up.z * up.z);
        let level = site.east * (up_rate.dot(&site.east) * (normal_km + altitude_km))
            + site.north * (up_rate.dot(&site.north) * (meridian_km + altitude_km));
        site.state.velocity = level + up * self.climb_km_s;
        // Exact on a sphere, and within 1 % of this small term on the ellipsoid.
        site.state.acceleration = up_rate * (2.0 * self.climb_km_s) - up * level.dot(&up_rate);
        site
    }
}
