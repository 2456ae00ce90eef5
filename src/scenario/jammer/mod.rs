//! `[[jammer]]`: an unwanted transmitter on the ground, under way or in orbit.

mod emission;
mod keys;

pub use keys::{Against, JammerKeys};

use super::ClimateKeys;
use super::equipment::{Aerial, FREQUENCIES, POWERS, carrier};
use super::ground::{Surveyor, Whereabouts};
use super::reader::{Names, Reader};
use super::station::Named;
use crate::antenna::{Antenna, Mount, Pattern};
use crate::baseband::{Interferer, Modem};
use crate::input::suggestion;
use crate::link::atmosphere::SlantPaths;
use crate::link::radio::Steering;
use crate::model::{AimedAt, Base, Jammer, signal};
use crate::model::{Service, Spacecraft};
use crate::units::{Length, Loss};
use std::sync::Arc;

/// A jammer this near to a station has that station's climate, unless it has its own.
const NEIGHBOURHOOD: Length = Length::from_km(500.0);

/// All that jammers refer to.
pub struct Targets<'a> {
    pub services: &'a [Service],
    pub links: &'a Names<(usize, bool)>,
    pub stations: &'a Names<Named>,
    pub satellites: &'a [Arc<Spacecraft>],
    /// The climate keys of each station among the grounds.
    pub climates: &'a [Option<&'a ClimateKeys>],
}

impl JammerKeys {
    pub fn read(
        &self,
        reader: &mut Reader,
        surveyor: &mut Surveyor,
        targets: &Targets,
    ) -> Option<Jammer> {
        let timeline = surveyor.timeline;
        let (mount, ground, satellite) = match &self.satellite {
            Some(name) => (
                Mount::Orbit,
                None,
                self.carrier_satellite(name, targets.satellites, reader),
            ),
            None => (Mount::Ground, self.ground(reader, surveyor, targets), None),
        };
        let aerial = Aerial::read(
            self.antenna.as_ref().unwrap_or(&Antenna::isotropic()),
            mount,
            Loss::ZERO,
            &mut reader.inside("antenna"),
        );
        reader.at_most_one(&[
            ("eirp", self.eirp.is_some()),
            ("power", self.power.is_some()),
        ]);
        if self.eirp.is_none() && self.power.is_none() {
            reader.error(
                "",
                format!("the jammer `{}` has no strength", self.name),
                "give `eirp`, or `power` and `antenna`",
            );
        }
        let eirp = reader.within("eirp", self.eirp, POWERS);
        let power = reader.within("power", self.power, POWERS);
        let (windows, pulse) = (self.windows(reader, timeline), self.pulse(reader, timeline));
        let target = self.target(reader, targets)?;
        let (victim, aimed) = match target {
            AimedAt::Link { service, end } => (
                targets.services.get(service),
                targets.services[service].frequency(end),
            ),
            _ => (targets.services.first(), None),
        };
        if self.frequency.is_none() && aimed.is_none() {
            reader.error(
                "",
                format!("the jammer `{}` has no frequency", self.name),
                "give `frequency`, or a `target` to take it from",
            );
        }
        let frequency = reader
            .within("frequency", self.frequency, FREQUENCIES)
            .or(aimed);
        let fast_pulse = pulse.filter(|pulse| pulse.period <= timeline.step);
        let waveform = Interferer {
            pulse: fast_pulse,
            ..self.waveform(
                &victim.map_or_else(Modem::default, |service| service.modem.clone()),
                reader,
            )
        };
        let (aerial, frequency) = (aerial?, frequency?);
        let polarization = self
            .polarization
            .or(victim
                .and_then(|service| service.terminals().next())
                .map(|terminal| terminal.leg.space().polarization))
            .unwrap_or_default();
        // Along the ground, "horizontal" and "vertical" are the ground's.
        let is_terrestrial = mount == Mount::Ground
            && matches!(target, AimedAt::Station(_) | AimedAt::Link { end: 1, .. });
        let polarization = if is_terrestrial {
            polarization.on_ground()
        } else {
            polarization
        };
        let mut radio = aerial.radio(frequency, polarization, reader);
        if let (AimedAt::Nothing, Steering::Track) = (target, radio.steering) {
            radio.steering = Steering::Nadir;
            if mount == Mount::Ground && aerial.pattern() != Pattern::Isotropic {
                let fix = "give the jammer a `target` or a `station`, \
                    or the antenna an `azimuth` and an `elevation`";
                reader.error("antenna", "this antenna has nothing to point at", fix);
            }
        }
        let base = match ground {
            Some(ground) => {
                let atmosphere = surveyor.grounds[ground].atmosphere.clone();
                radio.slant_paths = Some(
                    SlantPaths::new(atmosphere, carrier(&radio, frequency), polarization).into(),
                );
                Base::Ground(ground)
            }
            None => Base::Orbit(satellite?),
        };
        Some(Jammer {
            name: self.name.clone(),
            emitter: None,
            base,
            target,
            power: power.or(eirp.map(|eirp| eirp / radio.beam.peak_gain().linear()))?
                * fast_pulse.map_or(1.0, |pulse| pulse.duty_cycle.unit()),
            radio: Arc::new(radio),
            frequency,
            is_polarized: self.polarization.is_some(),
            signal: signal(&waveform),
            waveform,
            windows,
            slow_pulse: pulse.filter(|_| fast_pulse.is_none()),
        })
    }

    fn ground(
        &self,
        reader: &mut Reader,
        surveyor: &mut Surveyor,
        targets: &Targets,
    ) -> Option<usize> {
        let outlook = surveyor.outlook.at_site(
            self.weather.as_ref(),
            &mut reader.inside("weather"),
            surveyor.timeline,
        );
        let whereabouts = Whereabouts {
            latitude: self.latitude,
            longitude: self.longitude,
            altitude: self.altitude,
            waypoints: self.waypoints.as_deref(),
            waypoints_file: self.waypoints_file.as_ref(),
        };
        let mut points = whereabouts.read(reader, surveyor.timeline)?;
        if whereabouts.is_on_terrain() {
            surveyor.settle(&mut points, reader);
        }
        let start = points.first()?.place;
        let distances = surveyor
            .grounds
            .iter()
            .map(|ground| ground.atmosphere.spots[0].place.distance_to(&start));
        let near = distances
            .zip(targets.climates)
            .filter_map(|(distance, climate)| Some((distance, (*climate)?)))
            .filter(|(distance, _)| *distance <= NEIGHBOURHOOD);
        let nearest = near
            .min_by(|a, b| a.0.m().total_cmp(&b.0.m()))
            .map(|(_, climate)| climate);
        surveyor.add(
            &self.name,
            &points,
            self.climate.as_ref().or(nearest),
            &outlook,
            reader,
        )
    }

    fn carrier_satellite(
        &self,
        name: &str,
        satellites: &[Arc<Spacecraft>],
        reader: &mut Reader,
    ) -> Option<usize> {
        let placed = [
            ("latitude", self.latitude.is_some()),
            ("longitude", self.longitude.is_some()),
            ("altitude", self.altitude.is_some()),
            ("waypoints", self.waypoints.is_some()),
            ("waypoints_file", self.waypoints_file.is_some()),
        ];
        reader.excludes("satellite", &placed);
        reader.idle(
            &[
                ("climate", self.climate.is_some()),
                ("weather", self.weather.is_some()),
            ],
            "in orbit",
        );
        let found = Spacecraft::find(satellites, name);
        if found.is_none() {
            reader.error(
                "satellite",
                format!("no constellation has a satellite `{name}`"),
                suggestion(
                    name,
                    satellites.iter().map(|satellite| satellite.name.as_str()),
                ),
            );
        }
        found
    }

    fn target(&self, reader: &mut Reader, targets: &Targets) -> Option<AimedAt> {
        reader.at_most_one(&[
            ("target", self.target.is_some()),
            ("station", self.station.is_some()),
        ]);
        reader.idle(
            &[("against", self.against.is_some() && self.target.is_none())],
            "without a `target`",
        );
        if let Some(name) = &self.station {
            let Named::One(station) = reader.find("station", name, targets.stations)? else {
                reader.error(
                    "station",
                    format!("`{name}` is a group"),
                    "name one of its members",
                );
                return None;
            };
            return Some(AimedAt::Station(station.ground));
        }
        let Some(name) = &self.target else {
            return Some(AimedAt::Nothing);
        };
        let &(service, is_group) = reader.find("target", name, targets.links)?;
        let link = &targets.services[service];
        if is_group {
            reader.error(
                "target",
                format!("`{name}` is a group of links"),
                format!("name one of them, such as \"{}\"", link.name),
            );
            return None;
        }
        let distance = |end: usize| {
            link.frequency(end).map_or(f64::INFINITY, |own| {
                self.frequency
                    .map_or(0.0, |frequency| (frequency - own).abs().hz())
            })
        };
        let end = self
            .against
            .map_or(usize::from(distance(1) < distance(0)), |against| {
                against as usize
            });
        if link.frequency(end).is_none() {
            reader.error(
                "against",
                format!("the link `{name}` has no such hop"),
                "leave `against` out",
            );
            return None;
        }
        Some(AimedAt::Link { service, end })
    }
}
