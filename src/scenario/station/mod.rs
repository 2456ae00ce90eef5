//! `[[station]]`: one station, or a group from a file or over an area.

mod area;
mod horizon;
mod members;
mod shadowing;

pub use members::{Named, Outfit, Station};
pub use shadowing::ShadowingName;

use super::ClimateKeys;
use super::emission_mask::{EmissionMaskKeys, Emissions};
use super::equipment::{Aerial, FEEDER_ADVICE, LOSSES, NoiseKeys, PowerKeys, UNUSUAL_FEEDER};
use super::ground::{Routes, Surveyor, WaypointKeys, Whereabouts};
use super::reader::{Names, Reader};
use super::weather::{Outlook, OwnWeather};
use crate::antenna::{Antenna, Mount, Polarization};
use crate::baseband::fading::Surroundings;
use crate::formats::skyline::ELEVATIONS;
use crate::formats::stations::StationList;
use crate::model::{Horizon, Scatter};
use crate::orbit::Geodetic;
use crate::propagation::noise::ManMadeNoise;
use crate::random::StreamKey;
use crate::regulation::region::Region;
use crate::units::{
    Angle, DataFile, FigureOfMerit, Latitude, Length, Longitude, Loss, NameOrTable, Power,
    PowerDensity, Ratio, Speed, Temperature,
};
use area::AreaKeys;
use horizon::HorizonKeys;
use members::{MAX_STATIONS, Site, add_all, add_vehicles, too_many};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shadowing::ShadowingKeys;
use std::rc::Rc;
use std::sync::Arc;

/// A terminal or a gateway. Give `latitude` and `longitude`, or waypoints, or the `file` or the `area` of a group.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StationKeys {
    /// What links call it. Required.
    pub name: String,
    /// Geodetic, north positive. Default: none.
    pub latitude: Option<Latitude>,
    /// East positive. Default: none.
    pub longitude: Option<Longitude>,
    /// Above the ellipsoid, which stands for sea level too. Default: the terrain of the imported
    /// maps, or else "0 m".
    pub altitude: Option<Length>,
    /// The route of a ship, an aircraft or a car. Default: none.
    pub waypoints: Option<Vec<WaypointKeys>>,
    /// The same from a GPX, KML or GeoJSON track, or from a table with the columns `time`, `latitude`,
    /// `longitude` and optionally `altitude` and `vehicle`. Default: none.
    pub waypoints_file: Option<DataFile>,
    /// Makes this a group of like stations: the points of a map file, or a table with the columns
    /// `latitude`, `longitude` and optionally `name`, `altitude` and `min_elevation`. Default: none.
    pub file: Option<DataFile>,
    /// The same on a grid, or drawn at random. Default: none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area: Option<AreaKeys>,
    /// The lowest usable elevation. Default: that of the constellation's file, or else 10.
    pub min_elevation: Option<Angle>,
    /// The longest slant range at which it uses a satellite. Default: none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_range: Option<Length>,
    /// The skyline, as points joined by straight lines. Default: level.
    pub horizon: Option<Vec<HorizonKeys>>,
    /// The same from a table with the columns `azimuth` and `elevation`. Default: none.
    pub horizon_file: Option<DataFile>,
    /// For sending and receiving. Default: a 1 m dish.
    pub antenna: Option<Antenna>,
    /// In place of `antenna`, for sending. Default: none.
    pub transmit_antenna: Option<Antenna>,
    /// In place of `antenna`, for receiving. Default: none.
    pub receive_antenna: Option<Antenna>,
    /// The antenna's polarisation. Its "horizontal" and "vertical" are the satellite's if the link's are.
    /// Default: that of the link.
    pub polarization: Option<Polarization>,
    /// What it sends on each link, ahead of the feeder. Default: "1 W".
    pub power: Option<Power>,
    /// In place of `power`: the EIRP at the beam's peak, ahead of any power control. Default: none.
    pub eirp: Option<Power>,
    /// In place of `eirp`: that over the symbol rate, or over the chip rate of a spread carrier. Default: none.
    pub eirp_density: Option<PowerDensity>,
    /// Between the antenna and the transmitter or the receiver. Default: "0 dB".
    pub feeder_loss: Option<Loss>,
    /// Of the receiver alone. Default: "200 K".
    pub noise_temperature: Option<Temperature>,
    /// In place of `noise_temperature`. Default: none.
    pub noise_figure: Option<Ratio>,
    /// Of the whole station in a clear sky, in place of `noise_temperature`. Default: none.
    pub g_over_t: Option<FigureOfMerit>,
    /// The same as a temperature, at the receiver's input. Default: none.
    pub system_temperature: Option<Temperature>,
    /// Adds the median man-made noise of ITU-R P.372 to the antenna's temperature. Default: none.
    pub man_made_noise: Option<ManMadeNoise>,
    /// The antenna's temperature in a clear sky. Default: computed from sky and ground.
    pub antenna_temperature: Option<Temperature>,
    /// A climate class, or values of its own. Default: the imported maps, or else an estimate from
    /// latitude.
    pub climate: Option<ClimateKeys>,
    /// Its own weather: a kind, or a table like `[weather]`. Default: the scenario's.
    pub weather: Option<OwnWeather>,
    /// What each of its uplinks sends outside its carrier's band. Default: nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub emission_mask: Option<EmissionMaskKeys>,
    /// Its ITU Region, 1, 2 or 3, which chooses the limits on PFD and EPFD. Default: by its position.
    pub region: Option<u32>,
    /// What scatters and shadows the signal. Default: nothing, and so no fading.
    pub surroundings: Option<Surroundings>,
    /// Its speed through those surroundings. Default: that along its waypoints.
    pub speed: Option<Speed>,
    /// Log-normal shadowing that differs from place to place and from satellite to satellite, on all its paths. Default: none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shadowing: Option<NameOrTable<ShadowingName, ShadowingKeys>>,
}

impl StationKeys {
    /// Adds the station, or the group and its members. With `copies`, it adds a group of that name in
    /// its place, with a like station under an open sky at each of those places.
    pub fn read(
        &self,
        copies: Option<(&str, &[Geodetic])>,
        reader: &mut Reader,
        surveyor: &mut Surveyor,
        names: &mut Names<Named>,
        horizons: &mut Vec<Horizon>,
    ) {
        let mut outlook = surveyor.outlook.at_site(
            self.weather.as_ref(),
            &mut reader.inside("weather"),
            surveyor.timeline,
        );
        outlook.shadowing = self
            .shadowing
            .as_ref()
            .and_then(|keys| shadowing::read(keys, surveyor.seed, &mut reader.inside("shadowing")));
        let outfit = self.outfit(&outlook, reader).map(Rc::new);
        let min_elevation = reader.within("min_elevation", self.min_elevation, ELEVATIONS);
        let max_range = reader.within(
            "max_range",
            self.max_range,
            Length::from_km(50.0)..=Length::from_km(1e7),
        );
        let skyline: Arc<[_]> =
            horizon::skyline(self.horizon.as_deref(), self.horizon_file.as_ref(), reader).into();
        let skyline = if copies.is_some() {
            Arc::default()
        } else {
            skyline
        };
        let key = StreamKey::from_seed(surveyor.seed)
            .named("area")
            .named(&self.name);
        let whereabouts = Whereabouts {
            latitude: self.latitude,
            longitude: self.longitude,
            altitude: self.altitude,
            waypoints: self.waypoints.as_deref(),
            waypoints_file: self.waypoints_file.as_ref(),
        };
        let timeline = surveyor.timeline;
        let room = MAX_STATIONS.saturating_sub(surveyor.grounds.len());
        let mut add = |mut site: Site, reader: &mut Reader| {
            if whereabouts.is_on_terrain() && !site.has_altitude {
                surveyor.settle(&mut site.points, reader);
            }
            let climate = self.climate.as_ref();
            let ground = surveyor.add(site.name, &site.points, climate, &outlook, reader)?;
            let horizon = Horizon {
                min_elevation: site.min_elevation.or(min_elevation),
                max_range,
                skyline: skyline.clone(),
            };
            horizons.push(horizon.clone());
            Some(Station {
                ground,
                outfit: outfit.clone()?,
                horizon,
            })
        };
        if let Some((name, places)) = copies {
            let name_of = |_, place: &Geodetic| {
                format!(
                    "{name} at {} {}",
                    place.latitude.degrees(),
                    place.longitude.degrees()
                )
            };
            let members = add_all(
                places,
                name_of,
                whereabouts.usual_altitude(reader),
                names,
                reader,
                add,
            );
            return names.declare_at(reader, name, members.map(Named::Group));
        }
        let named = match (&self.file, &self.area) {
            (Some(file), _) => self
                .read_group(file, &whereabouts, room, names, reader, add)
                .map(Named::Group),
            (None, Some(area)) => {
                reader.excludes("area", &self.placed());
                let name_of = |index: usize, _: &Geodetic| format!("{}-{}", self.name, index + 1);
                let places = area.places(key, room, &mut reader.inside("area"));
                places
                    .and_then(|places| {
                        add_all(
                            &places,
                            name_of,
                            whereabouts.usual_altitude(reader),
                            names,
                            reader,
                            add,
                        )
                    })
                    .map(Named::Group)
            }
            _ if room == 0 => return too_many(reader, ""),
            _ => whereabouts
                .read_any(reader, timeline)
                .and_then(|routes| match routes {
                    Routes::One(points) => {
                        add(Site::along(&self.name, points), reader).map(Named::One)
                    }
                    Routes::Group(vehicles) => {
                        add_vehicles(vehicles, room, names, reader, add).map(Named::Group)
                    }
                }),
        };
        names.declare_at(reader, &self.name, named);
    }

    /// The keys that place one station, each with whether it is given.
    fn placed(&self) -> [(&'static str, bool); 4] {
        [
            ("latitude", self.latitude.is_some()),
            ("longitude", self.longitude.is_some()),
            ("waypoints", self.waypoints.is_some()),
            ("waypoints_file", self.waypoints_file.is_some()),
        ]
    }

    /// Adds a member for each row of the file, if there is `room` for so many.
    fn read_group(
        &self,
        file: &DataFile,
        whereabouts: &Whereabouts,
        room: usize,
        names: &mut Names<Named>,
        reader: &mut Reader,
        mut add: impl FnMut(Site, &mut Reader) -> Option<Station>,
    ) -> Option<Vec<Station>> {
        reader.excludes("file", &self.placed());
        reader.excludes("file", &[("area", self.area.is_some())]);
        let altitude = whereabouts.usual_altitude(reader);
        let list = StationList::parse(&reader.file("file", file)?, reader.problems)?;
        if list.count() > room {
            too_many(reader, "file");
            return None;
        }
        let mut members = Vec::new();
        for (index, row) in list.stations(reader.problems)?.into_iter().enumerate() {
            let name = row
                .name
                .unwrap_or_else(|| format!("{}-{}", self.name, index + 1));
            let site = Site {
                has_altitude: row.place.altitude.is_some(),
                min_elevation: row.min_elevation,
                ..Site::at(&name, row.place.or_at(altitude))
            };
            let station = add(site, reader);
            if let Err((message, fix)) = names.declare(&name, station.clone().map(Named::One)) {
                reader.problems.push(list.name_error(index, message, fix));
            }
            members.push(station);
        }
        members.into_iter().collect()
    }

    fn outfit(&self, outlook: &Outlook, reader: &mut Reader) -> Option<Outfit> {
        let dish = Antenna {
            diameter: Some(Length::from_m(1.0)),
            ..Antenna::default()
        };
        let feeder_loss = reader
            .within("feeder_loss", self.feeder_loss, LOSSES)
            .unwrap_or_default();
        let has_both = self.transmit_antenna.is_some() && self.receive_antenna.is_some();
        reader.idle(
            &[("antenna", has_both && self.antenna.is_some())],
            "beside `transmit_antenna` and `receive_antenna`",
        );
        let [sending, receiving] = [
            ("transmit_antenna", &self.transmit_antenna),
            ("receive_antenna", &self.receive_antenna),
        ]
        .map(|(key, own)| {
            let (key, given) = if own.is_some() {
                (key, own)
            } else {
                ("antenna", &self.antenna)
            };
            let aerial = Aerial::read(
                given.as_ref().unwrap_or(&dish),
                Mount::Ground,
                feeder_loss,
                &mut reader.inside(key),
            );
            Some((aerial?, given.is_some()))
        });
        let output = PowerKeys {
            power: self.power,
            eirp: self.eirp,
            eirp_density: self.eirp_density,
        };
        let noise = NoiseKeys {
            noise_temperature: self.noise_temperature,
            noise_figure: self.noise_figure,
            g_over_t: self.g_over_t,
            system_temperature: self.system_temperature,
            antenna_temperature: self.antenna_temperature,
        };
        reader.unusual(
            "feeder_loss",
            self.feeder_loss,
            ..=UNUSUAL_FEEDER,
            FEEDER_ADVICE,
        );
        let speed = reader.within("speed", self.speed, Speed::ZERO..=Speed::from_km_s(3.0));
        reader.idle(
            &[("speed", speed.is_some() && self.surroundings.is_none())],
            "without `surroundings`; to move the station, give it `waypoints`",
        );
        let surroundings = self.surroundings.filter(|around| {
            reader
                .inside("surroundings")
                .sound(around.problems())
                .is_some()
        });
        Some(Outfit {
            name: self.name.clone(),
            polarization: self.polarization,
            output: output.read(Power::from_watts(1e5), reader),
            man_made_noise: self.man_made_noise,
            sensitivity: noise.read(
                self.antenna.is_some() || self.receive_antenna.is_some(),
                reader,
            ),
            scatter: surroundings.map(|surroundings| Scatter {
                surroundings,
                speed,
            }),
            emissions: Emissions::read(self.emission_mask.as_ref(), None, reader),
            hears_sun: outlook.sun,
            galaxy: outlook.galaxy,
            region: reader
                .within("region", self.region, 1..=3)
                .map(|number| Region::ALL[number as usize - 1]),
            aerials: [sending?, receiving?],
        })
    }
}
