//! What carries an emitter or a victim, and what its antenna points at.

use crate::input::suggestion;
use crate::model::{AimedAt, Base, Fleet, Ground, Spacecraft, Timeline};
use crate::orbit::{GEOSTATIONARY_RADIUS_KM, Geodetic, Site, Vector};
use crate::scenario::payload::Payload;
use crate::scenario::reader::{Names, Reader};
use crate::scenario::station::{Named, Station};
use crate::units::{Latitude, Length, Longitude, NameOrTable};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

pub type TowardKeys = NameOrTable<String, PointKeys>;

/// A point on the ground, or with a longitude alone a point of the geostationary arc.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PointKeys {
    /// Geodetic, north positive. Default: none.
    pub latitude: Option<Latitude>,
    /// East positive. Required.
    pub longitude: Longitude,
}

/// All that emitters and victims refer to.
pub struct Platforms<'a> {
    pub timeline: &'a Timeline,
    pub grounds: &'a [Ground],
    pub stations: &'a Names<Named>,
    pub fleets: &'a [Fleet],
    pub fleet_names: &'a Names<usize>,
    pub payloads: &'a [Option<Payload>],
    pub satellites: &'a [Arc<Spacecraft>],
}

/// The keys that say what carries something. One of them is to be given.
pub struct Carriers<'a> {
    pub station: Option<&'a str>,
    pub satellite: Option<&'a str>,
    pub constellation: Option<&'a str>,
}

/// One satellite or station that carries it.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub base: Base,
    pub station: Option<&'a Station>,
    /// What sets it apart, if it is one of a group.
    pub name: Option<&'a str>,
}

impl<'a> Platforms<'a> {
    /// All of them are on the ground, or all in orbit.
    pub fn members(&self, carriers: Carriers, reader: &mut Reader) -> Option<Vec<Member<'a>>> {
        let Carriers {
            station,
            satellite,
            constellation,
        } = carriers;
        reader.at_most_one(&[
            ("station", station.is_some()),
            ("satellite", satellite.is_some()),
            ("constellation", constellation.is_some()),
        ]);
        let in_orbit = |number: usize, name| Member {
            base: Base::Orbit(number),
            station: None,
            name,
        };
        let on_ground = |station: &'a Station, name| Member {
            base: Base::Ground(station.ground),
            station: Some(station),
            name,
        };
        let members: Vec<_> = match (station, satellite, constellation) {
            (Some(name), ..) => match reader.find("station", name, self.stations)? {
                Named::One(station) => vec![on_ground(station, None)],
                Named::Group(all) => all
                    .iter()
                    .map(|station| on_ground(station, Some(&*self.grounds[station.ground].name)))
                    .collect(),
            },
            (_, Some(name), _) => {
                let found = Spacecraft::find(self.satellites, name);
                if found.is_none() {
                    let fix = match self.fleet_names.get(name) {
                        Some(_) => {
                            format!("for all of its satellites, write constellation = \"{name}\"")
                        }
                        None => {
                            suggestion(name, self.satellites.iter().map(|one| one.name.as_str()))
                        }
                    };
                    reader.error(
                        "satellite",
                        format!("no constellation has a satellite `{name}`"),
                        fix,
                    );
                }
                vec![in_orbit(found?, None)]
            }
            (.., Some(name)) => {
                let numbers = self.fleets[*reader.find("constellation", name, self.fleet_names)?]
                    .satellites
                    .clone();
                numbers
                    .map(|number| in_orbit(number, Some(&*self.satellites[number].name)))
                    .collect()
            }
            _ => {
                reader.error(
                    "",
                    "nothing carries it",
                    "give its `station`, its `satellite` or its `constellation`",
                );
                return None;
            }
        };
        Some(members).filter(|members| !members.is_empty())
    }

    /// What `toward` names: a constellation, a station, a satellite or a point.
    pub fn toward(
        &self,
        keys: Option<&TowardKeys>,
        from: &Member,
        reader: &mut Reader,
    ) -> Option<AimedAt> {
        let name = match keys {
            None => return Some(AimedAt::Nothing),
            Some(NameOrTable::Name(name)) => name,
            Some(NameOrTable::Table(PointKeys {
                latitude,
                longitude,
            })) => {
                let (longitude, earth) = (longitude.angle(), self.timeline.clock.earth());
                return Some(AimedAt::Point(match latitude {
                    Some(latitude) => {
                        Site::new(
                            earth,
                            Geodetic {
                                latitude: latitude.angle(),
                                longitude,
                                altitude: Length::ZERO,
                            },
                        )
                        .state
                        .position
                    }
                    None => {
                        Vector::new(longitude.cos(), longitude.sin(), 0.0) * GEOSTATIONARY_RADIUS_KM
                    }
                }));
            }
        };
        let (message, fix) = match (
            self.fleet_names.get(name),
            self.stations.get(name),
            from.station,
        ) {
            (Some(fleet), ..) if self.fleets[*fleet].satellites.len() == 1 => {
                return Some(AimedAt::Satellite(self.fleets[*fleet].satellites.start));
            }
            (Some(fleet), _, Some(own)) => {
                return Some(AimedAt::Highest(
                    *fleet,
                    own.horizon.min_elevation(self.fleets[*fleet].min_elevation),
                ));
            }
            (Some(_), ..) => (
                format!(
                    "`{name}` is a constellation, whose highest satellite only a station can follow"
                ),
                "name one satellite".to_owned(),
            ),
            (_, Some(Named::One(station)), _) => return Some(AimedAt::Station(station.ground)),
            (_, Some(Named::Group(_)), _) => (
                format!("`{name}` is a group"),
                "name one of its members".to_owned(),
            ),
            _ => match Spacecraft::find(self.satellites, name) {
                Some(satellite) => return Some(AimedAt::Satellite(satellite)),
                None => {
                    let known = self
                        .fleets
                        .iter()
                        .map(|one| &one.name)
                        .chain(self.grounds.iter().map(|one| &one.name))
                        .chain(self.satellites.iter().map(|one| &one.name));
                    (
                        format!("there is no constellation, station or satellite `{name}`"),
                        suggestion(name, known.map(String::as_str)),
                    )
                }
            },
        };
        reader.error("toward", message, fix);
        None
    }
}
