//! What stations and jammers on the ground have in common: a place or a route, a climate and weather.

use super::reader::Reader;
use super::weather::Outlook;
use super::{ClimateKeys, Climates};
use crate::formats::places::{ALTITUDES, Place};
use crate::formats::track::{FASTEST, Tracks};
use crate::link::atmosphere::{Atmosphere, Spot};
use crate::model::Ground;
use crate::model::Timeline;
use crate::orbit::{Route, Waypoint};
use crate::units::When;
use crate::units::{DataFile, Duration, Latitude, Length, Longitude};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A moving site takes a new climate after this far, or after climbing this much.
const SPOT_DISTANCE: Length = Length::from_km(100.0);
const SPOT_CLIMB: Length = Length::from_m(200.0);

/// A place that a moving site passes. Between two, it follows a great circle at a steady speed.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct WaypointKeys {
    /// When it is here: a time, or a duration from the start. Required.
    pub time: When,
    /// Required.
    pub latitude: Latitude,
    /// Required.
    pub longitude: Longitude,
    /// Default: interpolated in time between the waypoints that have one, or else the site's `altitude`.
    pub altitude: Option<Length>,
}

/// The keys that say where a site is.
pub struct Whereabouts<'a> {
    pub latitude: Option<Latitude>,
    pub longitude: Option<Longitude>,
    pub altitude: Option<Length>,
    pub waypoints: Option<&'a [WaypointKeys]>,
    pub waypoints_file: Option<&'a DataFile>,
}

/// The way of one site, or those of a group's members with their names.
pub enum Routes {
    One(Vec<Waypoint>),
    Group(Vec<(String, Vec<Waypoint>)>),
}

impl Whereabouts<'_> {
    /// The points of the route; for a fixed site, one.
    pub fn read(&self, reader: &mut Reader, timeline: &Timeline) -> Option<Vec<Waypoint>> {
        match self.read_any(reader, timeline)? {
            Routes::One(points) => Some(points),
            Routes::Group(_) => {
                let message = "only a station can be a group of vehicles";
                reader.error("waypoints_file.vehicle", message, "name one of them");
                None
            }
        }
    }

    /// The same, or those of each vehicle of a file.
    pub fn read_any(&self, reader: &mut Reader, timeline: &Timeline) -> Option<Routes> {
        let fixed = self.latitude.is_some() || self.longitude.is_some();
        reader.at_most_one(&[
            ("latitude", fixed),
            ("waypoints", self.waypoints.is_some()),
            ("waypoints_file", self.waypoints_file.is_some()),
        ]);
        let altitude = self.usual_altitude(reader);
        match self.waypoints_file {
            Some(file) => self.in_file(file, altitude, reader, timeline),
            None => self.in_keys(altitude, reader, timeline).map(Routes::One),
        }
    }

    fn in_file(
        &self,
        file: &DataFile,
        altitude: Length,
        reader: &mut Reader,
        timeline: &Timeline,
    ) -> Option<Routes> {
        let text = reader.file("waypoints_file", file)?;
        let read = Tracks::read(&text, &timeline.clock, reader.problems)?;
        let mut group = Vec::new();
        for track in &read.tracks {
            let given = track.fixes.iter().map(|fix| {
                let (time, place) = (fix.time, fix.place.or_at(altitude));
                (Waypoint { time, place }, fix.place.altitude.is_some())
            });
            let points = self.fill_altitudes(given.collect(), reader);
            if let Some((index, message)) = flaw(&points) {
                reader
                    .problems
                    .push(read.unreachable(&track.fixes[index], message));
                return None;
            }
            match &track.name {
                Some(name) => group.push((name.clone(), points)),
                None => return Some(Routes::One(points)),
            }
        }
        Some(Routes::Group(group))
    }

    fn in_keys(
        &self,
        altitude: Length,
        reader: &mut Reader,
        timeline: &Timeline,
    ) -> Option<Vec<Waypoint>> {
        if let Some(waypoints) = self.waypoints {
            let read = |(index, point): (usize, &WaypointKeys)| {
                let own = reader.inside(format!("waypoints.{index}")).within(
                    "altitude",
                    point.altitude,
                    ALTITUDES,
                );
                let waypoint = Waypoint {
                    time: point.time.since(timeline.clock.start()),
                    place: Place {
                        latitude: point.latitude,
                        longitude: point.longitude,
                        altitude: own,
                    }
                    .or_at(altitude),
                };
                (waypoint, own.is_some())
            };
            let given = waypoints.iter().enumerate().map(read).collect();
            let points = self.fill_altitudes(given, reader);
            return match flaw(&points) {
                None => Some(points),
                Some((index, message)) => reader
                    .sound(vec![(&format!("waypoints.{index}"), message)])
                    .map(|()| points),
            };
        }
        let (Some(latitude), Some(longitude)) = (self.latitude, self.longitude) else {
            let missing = if self.latitude.is_some() {
                "longitude"
            } else {
                "latitude"
            };
            reader.error(
                "",
                format!("`{missing}` is missing"),
                "give `latitude` and `longitude`, or `waypoints`",
            );
            return None;
        };
        Some(vec![Waypoint {
            time: Duration::ZERO,
            place: Place {
                latitude,
                longitude,
                altitude: None,
            }
            .or_at(altitude),
        }])
    }

    /// Takes waypoints, each with whether it has an altitude of its own. If any has, the others get
    /// theirs by interpolation in time, or beyond the first and the last from the nearest.
    fn fill_altitudes(&self, given: Vec<(Waypoint, bool)>, reader: &mut Reader) -> Vec<Waypoint> {
        let (mut points, own): (Vec<_>, Vec<_>) = given.into_iter().unzip();
        let known: Vec<_> = (0..points.len()).filter(|&index| own[index]).collect();
        let Some(last) = known.len().checked_sub(1) else {
            return points;
        };
        reader.idle(
            &[("altitude", self.altitude.is_some())],
            "where waypoints have their own",
        );
        for index in (0..points.len()).filter(|&index| !own[index]) {
            let next = known.partition_point(|&other| other < index);
            let [from, to] = [next.saturating_sub(1), next.min(last)].map(|at| points[known[at]]);
            let share = if to.time > from.time {
                ((points[index].time - from.time) / (to.time - from.time)).clamp(0.0, 1.0)
            } else {
                0.0
            };
            points[index].place.altitude =
                from.place.altitude + (to.place.altitude - from.place.altitude) * share;
        }
        points
    }

    /// Whether this is a fixed site without an altitude.
    pub fn is_on_terrain(&self) -> bool {
        self.altitude.is_none() && self.waypoints.is_none() && self.waypoints_file.is_none()
    }

    /// The altitude of whatever has none of its own.
    pub fn usual_altitude(&self, reader: &mut Reader) -> Length {
        reader
            .within("altitude", self.altitude, ALTITUDES)
            .unwrap_or_default()
    }
}

/// The first waypoint that cannot be reached from the one before it, and why.
fn flaw(points: &[Waypoint]) -> Option<(usize, String)> {
    let of_leg = |(index, leg): (usize, &[Waypoint])| {
        let span = leg[1].time - leg[0].time;
        let way = leg[0].place.distance_to(&leg[1].place)
            + (leg[1].place.altitude - leg[0].place.altitude).abs();
        let message = if span == Duration::ZERO {
            format!("this waypoint is not later than the one before it, and is {way} from it")
        } else if span < Duration::ZERO {
            "this waypoint is not later than the one before it: list them in order of time".into()
        } else if way.m() > FASTEST.m_s() * span.seconds() {
            format!(
                "this waypoint is {way} and only {span} from the one before it: nothing may move \
                 faster than {FASTEST}"
            )
        } else {
            return None;
        };
        Some((index + 1, message))
    };
    points.windows(2).enumerate().find_map(of_leg)
}

/// Lays out sites, and finds their climates.
pub struct Surveyor<'a> {
    pub seed: u64,
    pub timeline: &'a Timeline,
    pub climates: &'a mut Climates,
    /// The scenario's weather.
    pub outlook: Outlook,
    pub grounds: Vec<Ground>,
}

impl Surveyor<'_> {
    /// Puts a fixed site that was given no altitude on the terrain of the imported maps, if there are any.
    pub fn settle(&mut self, points: &mut [Waypoint], reader: &mut Reader) {
        if let [Waypoint { place, .. }] = points {
            let terrain = reader
                .problems
                .take(self.climates.ground_height(place.latitude, place.longitude));
            place.altitude = terrain.flatten().unwrap_or(place.altitude);
        }
    }

    /// Adds a site, and gives its position among the grounds.
    pub fn add(
        &mut self,
        name: &str,
        points: &[Waypoint],
        climate: Option<&ClimateKeys>,
        outlook: &Outlook,
        reader: &mut Reader,
    ) -> Option<usize> {
        let clock = &self.timeline.clock;
        let route = Route::through(clock.earth(), points)
            .map_err(|error| reader.sound(vec![("waypoints", error.to_string())]))
            .ok()?;
        if route.moves()
            && (points[points.len() - 1].time < Duration::ZERO || points[0].time > clock.duration())
        {
            reader.warn(
                "",
                format!(
                    "`{name}` does not move during the run, which starts at {}",
                    clock.start()
                ),
                "check the times of its waypoints, and `time.start`",
            );
        }
        reader
            .inside("climate")
            .sound(climate.map(ClimateKeys::problems).unwrap_or_default())?;
        let (mut spots, mut climates) = (Vec::new(), Vec::new());
        let mut before = Duration::ZERO;
        for Waypoint { time, place } in self.spots(&route, points) {
            let found = reader.problems.take(self.climates.at(climate, place))?;
            spots.push(Spot {
                from: (before + time) / 2.0,
                time,
                place,
                climate: found.climate,
            });
            climates.push(found);
            before = time;
        }
        let atmosphere = Arc::new(Atmosphere {
            spots,
            model: outlook.model,
            effects: outlook.effects.clone(),
            ionosphere: outlook.ionosphere,
            shadowing: outlook.shadowing,
        });
        self.grounds.push(Ground {
            name: name.into(),
            route,
            atmosphere,
            climates,
            forecast: outlook.forecast.clone(),
        });
        Some(self.grounds.len() - 1)
    }

    /// Points along the part of a route that lies in the run, near enough for each one's climate to
    /// hold until the next.
    fn spots(&self, route: &Route, points: &[Waypoint]) -> Vec<Waypoint> {
        let clock = &self.timeline.clock;
        let at = |time: Duration| Waypoint {
            time,
            place: route.site(clock.at(time)).place,
        };
        let apart = |a: &Waypoint, b: &Waypoint| {
            (a.place.distance_to(&b.place) / SPOT_DISTANCE)
                .max((a.place.altitude - b.place.altitude).abs() / SPOT_CLIMB)
        };
        let mut spots = vec![at(Duration::ZERO)];
        let corners = points
            .iter()
            .map(|point| point.time)
            .filter(|time| *time > Duration::ZERO && *time < clock.duration());
        let mut from = spots[0];
        for to in corners.chain([clock.duration()]).map(at) {
            let pieces = (2.0 * apart(&from, &to)).ceil().max(1.0);
            for point in (1..=pieces as u32)
                .map(|piece| at(from.time + (to.time - from.time) * (f64::from(piece) / pieces)))
            {
                if apart(&spots[spots.len() - 1], &point) > 0.5 {
                    spots.push(point);
                }
            }
            from = to;
        }
        if route.moves() && spots[spots.len() - 1].time < from.time {
            spots.push(from);
        }
        spots
    }
}
