//! `[[jammer]]`: an unwanted transmitter on the ground, under way or in orbit.

mod emission;
mod keys;

pub use emission::signal;
pub use keys::JammerKeys;

use super::equipment::{Aerial, FREQUENCIES, POWERS, carrier};
use super::fleet::Spacecraft;
use super::ground::{Surveyor, Whereabouts};
use super::reader::{Names, Reader};
use super::service::Service;
use super::station::Named;
use crate::antenna::{Antenna, Mount, Pattern, Polarization};
use crate::baseband::{Interferer, Modem, Pulse};
use crate::link::air::Paths;
use crate::link::coupling::Signal;
use crate::link::radio::{Radio, Steering};
use crate::scenario::{ClimateKeys, suggestion};
use crate::units::{Duration, Frequency, Length, Loss, Power};
use std::ops::Range;

/// A jammer this near to a station has that station's climate, unless it has its own.
const NEIGHBOURHOOD: Length = Length::from_km(500.0);

/// What carries a jammer.
#[derive(Debug)]
pub enum Base {
    /// By position among the grounds.
    Ground(usize, Paths),
    /// By position among the satellites.
    Orbit(usize),
}

/// What a jammer aims at.
#[derive(Clone, Copy, Debug)]
pub enum Quarry {
    /// The satellite of a service, for end 0, or its receiving station.
    Link {
        service: usize,
        end: usize,
    },
    /// By position among the grounds.
    Station(usize),
    Nothing,
}

/// A jammer, checked and prepared.
#[derive(Debug)]
pub struct Jammer {
    pub name: String,
    pub base: Base,
    pub quarry: Quarry,
    pub radio: Radio,
    /// Into the antenna while it is on, and on average over pulses between the ticks.
    pub power: Power,
    pub frequency: Frequency,
    pub polarization: Option<Polarization>,
    pub signal: Signal,
    /// For the waveform chain, with its level and its offset yet to be set.
    pub waveform: Interferer,
    windows: Vec<Range<Duration>>,
    /// Pulses that are slower than the ticks.
    slow_pulse: Option<Pulse>,
}

impl Jammer {
    pub fn is_on(&self, elapsed: Duration) -> bool {
        // The nudge keeps a tick at the very start of a pulse inside it, whatever the rounding.
        let in_pulse =
            |pulse: Pulse| (elapsed / pulse.period + 1e-9).fract() < pulse.duty_cycle.unit();
        self.windows.iter().any(|window| window.contains(&elapsed))
            && self.slow_pulse.is_none_or(in_pulse)
    }

    /// Whether its schedule keeps it off for a part of a run of this length.
    pub fn is_scheduled(&self, duration: Duration) -> bool {
        !self
            .windows
            .iter()
            .any(|window| window.start <= Duration::ZERO && window.end >= duration)
    }

    /// Whether it turns a beam to whichever satellite a service has.
    pub fn follows_satellite_of(&self, target: usize) -> bool {
        matches!(self.quarry, Quarry::Link { service, end: 0 } if service == target)
            && matches!(self.radio.steering, Steering::Track)
            && self.radio.beam.peak_gain().dbi() > 0.0
    }
}

/// All that jammers refer to.
pub struct Targets<'a> {
    pub services: &'a [Service],
    pub links: &'a Names<(usize, bool)>,
    pub stations: &'a Names<Named>,
    pub satellites: &'a [Spacecraft],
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
        let isotropic = Antenna {
            pattern: Some(Pattern::Isotropic),
            ..Antenna::default()
        };
        let aerial = Aerial::read(
            self.antenna.as_ref().unwrap_or(&isotropic),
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
        let quarry = self.quarry(reader, targets)?;
        let (victim, aimed) = match quarry {
            Quarry::Link { service, end } => (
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
                &victim.map_or_else(Modem::default, |service| service.modem),
                reader,
            )
        };
        let (aerial, frequency) = (aerial?, frequency?);
        let polarization = self
            .polarization
            .or(victim
                .and_then(|service| service.terminals().next())
                .map(|terminal| terminal.leg.space.polarization))
            .unwrap_or_default();
        let mut radio = aerial.radio(frequency, polarization, reader);
        if let (Quarry::Nothing, Steering::Track) = (quarry, radio.steering) {
            radio.steering = Steering::Nadir;
            if mount == Mount::Ground && aerial.pattern() != Pattern::Isotropic {
                let fix = "give the jammer a `target` or a `station`, \
                    or the antenna an `azimuth` and an `elevation`";
                reader.error("antenna", "this antenna has nothing to point at", fix);
            }
        }
        let base = match ground {
            Some(ground) => Base::Ground(
                ground,
                Paths::new(
                    surveyor.grounds[ground].air.clone(),
                    carrier(&radio, frequency, polarization),
                ),
            ),
            None => Base::Orbit(satellite?),
        };
        Some(Jammer {
            name: self.name.clone(),
            base,
            quarry,
            power: power.or(eirp.map(|eirp| eirp / radio.beam.peak_gain().linear()))?
                * fast_pulse.map_or(1.0, |pulse| pulse.duty_cycle.unit()),
            radio,
            frequency,
            polarization: self.polarization,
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
            waypoints_file: self.waypoints_file.as_deref(),
        };
        let mut points = whereabouts.read(reader, surveyor.timeline)?;
        if whereabouts.is_on_terrain() {
            surveyor.settle(&mut points, reader);
        }
        let start = points.first()?.place;
        let distances = surveyor
            .grounds
            .iter()
            .map(|ground| ground.air.spots[0].place.distance_to(&start));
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
        satellites: &[Spacecraft],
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

    fn quarry(&self, reader: &mut Reader, targets: &Targets) -> Option<Quarry> {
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
            return Some(Quarry::Station(station.ground));
        }
        let Some(name) = &self.target else {
            return Some(Quarry::Nothing);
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
        Some(Quarry::Link { service, end })
    }
}
