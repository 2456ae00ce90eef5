//! A station as links see it, and how the members of a group are added.

use crate::antenna::Polarization;
use crate::model::{Horizon, Scatter};
use crate::orbit::{Geodetic, Waypoint};
use crate::propagation::noise::ManMadeNoise;
use crate::regulation::region::Region;
use crate::scenario::emission_mask::Emissions;
use crate::scenario::equipment::{Aerial, Output, Sensitivity};
use crate::scenario::reader::{Names, Reader};
use crate::units::{Angle, Duration, Length, Temperature};
use std::rc::Rc;

/// The most stations in one run.
pub(super) const MAX_STATIONS: usize = 100_000;

/// What the members of a group have in common.
pub struct Outfit {
    /// Of the station, or of its group.
    pub name: String,
    /// For sending and for receiving, each with whether the user has given it.
    pub aerials: [(Aerial, bool); 2],
    pub polarization: Option<Polarization>,
    pub output: Output,
    pub man_made_noise: Option<ManMadeNoise>,
    pub sensitivity: Sensitivity,
    pub scatter: Option<Scatter>,
    pub hears_sun: bool,
    pub galaxy: Option<Temperature>,
    pub region: Option<Region>,
    pub emissions: Option<Emissions>,
}

/// One station, for links to build on.
#[derive(Clone)]
pub struct Station {
    /// Its position among the grounds.
    pub ground: usize,
    pub outfit: Rc<Outfit>,
    pub horizon: Horizon,
}

/// What a station's name stands for.
pub enum Named {
    One(Station),
    Group(Vec<Station>),
}

/// What sets one station apart from the others of its group.
pub(super) struct Site<'a> {
    pub name: &'a str,
    pub points: Vec<Waypoint>,
    /// Whether its row gives an altitude.
    pub has_altitude: bool,
    /// That of its row.
    pub min_elevation: Option<Angle>,
}

impl<'a> Site<'a> {
    pub fn along(name: &'a str, points: Vec<Waypoint>) -> Self {
        Self {
            name,
            points,
            has_altitude: false,
            min_elevation: None,
        }
    }

    pub fn at(name: &'a str, place: Geodetic) -> Self {
        let time = Duration::ZERO;
        Self::along(name, vec![Waypoint { time, place }])
    }
}

/// Adds a member at each place.
pub(super) fn add_all(
    places: &[Geodetic],
    name_of: impl Fn(usize, &Geodetic) -> String,
    altitude: Length,
    names: &mut Names<Named>,
    reader: &mut Reader,
    mut add: impl FnMut(Site, &mut Reader) -> Option<Station>,
) -> Option<Vec<Station>> {
    let member = |(index, place): (usize, &Geodetic)| {
        let name = name_of(index, place);
        let station = add(Site::at(&name, Geodetic { altitude, ..*place }), reader)?;
        names.declare_at(reader, &name, Some(Named::One(station.clone())));
        Some(station)
    };
    places.iter().enumerate().map(member).collect()
}

/// Adds a member for each vehicle, if there is `room` for so many.
pub(super) fn add_vehicles(
    vehicles: Vec<(String, Vec<Waypoint>)>,
    room: usize,
    names: &mut Names<Named>,
    reader: &mut Reader,
    mut add: impl FnMut(Site, &mut Reader) -> Option<Station>,
) -> Option<Vec<Station>> {
    if vehicles.len() > room {
        too_many(reader, "waypoints_file");
        return None;
    }
    let member = |(name, points): (String, _)| {
        let station = add(Site::along(&name, points), reader)?;
        names.declare_at(reader, &name, Some(Named::One(station.clone())));
        Some(station)
    };
    vehicles.into_iter().map(member).collect()
}

pub(super) fn too_many(reader: &mut Reader, key: &str) {
    let message = format!("a run may have at most {MAX_STATIONS} stations");
    reader.error(key, message, "split them over several runs");
}
