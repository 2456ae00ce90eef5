//! A station as one end of a link: the two radios of its hop, and what its receiver hears of the sky.

use super::Wiring;
use super::plan::Plan;
use crate::antenna::Beam;
use crate::input::Problem;
use crate::link::atmosphere::SlantPaths;
use crate::link::emission::UnwantedEmission;
use crate::link::hop::{Leg, UP, Way};
use crate::link::radio::Radio;
use crate::model::{self, PfdLimits, Terminal};
use crate::propagation::noise;
use crate::regulation::region::Region;
use crate::scenario::equipment::{carrier, man_made_noise};
use crate::scenario::ionosphere;
use crate::scenario::limit_keys::FromOrbit;
use crate::scenario::link_keys::LinkKeys;
use crate::scenario::reader::Reader;
use crate::scenario::station::{Outfit, Station};
use crate::units::{Angle, Frequency, Temperature};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

/// From here on the galaxy is a notable part of a receiver's noise.
const NOTABLE_GALAXY: Temperature = Temperature::from_kelvin(10.0);

/// What has been worked out for one station of a link, and holds for the like members of its group.
#[derive(Default)]
pub struct Known {
    /// By the group and the end: its antenna in each colour of the beams.
    patterns: HashMap<(*const Outfit, usize), Vec<Beam>>,
    /// The same with a mask above the horizontal, for which the atmosphere's caveats have been given.
    caveats: HashSet<(*const Outfit, usize, u64)>,
    /// The unwanted emissions of each group's uplink, and with no group those of the downlink.
    unwanted: HashMap<Option<*const Outfit>, Option<Arc<UnwantedEmission>>>,
    pfd: Vec<(Region, Arc<PfdLimits>)>,
}

impl Wiring<'_> {
    pub(super) fn terminal(
        &self,
        (end, beams): (usize, Option<u16>),
        station: &Station,
        (keys, plan): (&LinkKeys, &Plan),
        constellation: usize,
        known: &mut Known,
        reader: &mut Reader,
    ) -> Option<Terminal> {
        let payload = self.payloads[constellation].as_ref()?;
        let frequency = plan.frequencies[end]?;
        let (outfit, site) = (&station.outfit, &self.grounds[station.ground]);
        let mask = station
            .horizon
            .mask(self.fleets[constellation].min_elevation);
        let polarization = keys.polarization.unwrap_or_default();
        let own = outfit.polarization.unwrap_or(polarization);
        let (aerial, has_antenna) = &outfit.aerials[end];
        if !has_antenna && outfit.aerials[1 - end].1 && (end != UP || outfit.output.is_power()) {
            let key = ["transmit_antenna", "receive_antenna"][end];
            let message = format!(
                "`{}` has no `{key}`, so it takes the default dish of 1 m for that",
                outfit.name
            );
            reader.problems.push(Problem::warning(message).fix(format!(
                "give its `{key}`, or one `antenna` for both directions"
            )));
        }
        let ground = aerial.radio(
            frequency,
            if polarization.is_skewed() {
                own
            } else {
                own.on_ground()
            },
            reader,
        );
        let space =
            [&payload.receiver, &payload.transmitter][end].radio(frequency, polarization, reader);
        let galaxy = noise::galaxy_brightness(frequency, outfit.galaxy.filter(|_| end != UP));
        let (way, noise, wave) = if end == UP {
            let way = Way::Up {
                power: outfit.output.behind(&ground, keys.modem.pulse_rate()),
                control: plan.power_control,
                earth: payload.earth_temperature,
            };
            let whose = format!("`{}`", self.fleets[constellation].name);
            (
                way,
                payload
                    .sensitivity
                    .checked_behind(&space, frequency, &whose, reader),
                ground.polarization,
            )
        } else {
            let way = Way::Down {
                man_made: man_made_noise(outfit.man_made_noise, frequency, reader),
                sun: outfit.hears_sun.then(|| noise::sun_brightness(frequency)),
                sees_dip: site.sees_dip(mask.lowest()),
            };
            (
                way,
                outfit.sensitivity.checked_behind(
                    &ground,
                    frequency,
                    &format!("`{}`", outfit.name),
                    reader,
                ),
                polarization,
            )
        };
        if end != UP
            && galaxy > NOTABLE_GALAXY
            && outfit.galaxy.is_none()
            && noise.follows_the_sky()
        {
            let message = format!(
                "galactic noise is taken at its median, {:.0} K at {frequency}; it is several times that \
                 toward the galaxy's centre",
                galaxy.kelvin()
            );
            reader.problems.push(
                Problem::warning(message)
                    .fix("set `galaxy` in [weather], or the station's `antenna_temperature`"),
            );
        }
        let paths = SlantPaths::new(site.atmosphere.clone(), carrier(&ground, frequency), wave);
        let is_new =
            known
                .caveats
                .insert((Rc::as_ptr(outfit), end, mask.lowest().degrees().to_bits()));
        if !site.forecast.is_vacuum() && (is_new || mask.lowest() < Angle::ZERO) {
            reader.caveats(paths.at(0).caveats(site.forecast.typical(), mask.lowest()));
        }
        let mut radios = [
            Radio {
                slant_paths: Some(Arc::new(paths)),
                ..ground
            },
            space,
        ]
        .map(Arc::new);
        radios.rotate_left(end);
        let [mut transmitter, receiver] = radios;
        let (emissions, output, owner) = match end {
            UP => (&outfit.emissions, outfit.output, Some(Rc::as_ptr(outfit))),
            _ => (&payload.emissions, payload.output, None),
        };
        let spectrum = model::victim(&keys.modem).spectrum();
        if let Some(emissions) = emissions {
            let power = output.behind(&transmitter, keys.modem.pulse_rate());
            let unwanted = known.unwanted.entry(owner).or_insert_with(|| {
                emissions.of((frequency, spectrum), Some(&keys.modem), power, reader)
            });
            Arc::make_mut(&mut transmitter).unwanted = unwanted.clone();
        }
        let leg = Leg {
            station: station.ground,
            way,
            frequency,
            transmitter,
            receiver,
            noise,
            galaxy,
            doppler: keys.doppler,
            fixed_loss: plan.stated.loss(end),
        };
        let lacks_noise = end != UP && outfit.man_made_noise.is_none() && noise.follows_the_sky();
        ionosphere::review(site, &leg, lacks_noise, reader);
        let has_epfd = end != UP && self.has_geostationary[constellation];
        let pfd = (end != UP).then(|| {
            let place = site.atmosphere.spots[0].place;
            let region = outfit
                .region
                .unwrap_or_else(|| Region::at(place.latitude, place.longitude));
            if let Some((_, limits)) = known.pfd.iter().find(|(known, _)| *known == region) {
                return limits.clone();
            }
            let colours = beams
                .into_iter()
                .flat_map(|set| &self.beam_sets[usize::from(set)].colours);
            let sent = FromOrbit {
                frequency,
                spread: colours
                    .map(|colour| (colour.frequency - frequency).abs())
                    .fold(Frequency::ZERO, Frequency::max),
                spectrum,
                service: keys.service,
                satellites: &self.satellites[self.fleets[constellation].satellites.clone()],
                timeline: self.timeline,
            };
            let limits = Arc::new(sent.pfd_limits(keys.pfd_limit.as_ref(), region, reader));
            known.pfd.push((region, limits.clone()));
            limits
        });
        Some(Terminal {
            pfd,
            epfd: has_epfd.then(|| Arc::new(self.epfd_station(station, keys, &leg))),
            colours: beams.map_or_else(Arc::default, |set| {
                self.colours(
                    set,
                    &leg,
                    (station, keys),
                    known.patterns.entry((Rc::as_ptr(outfit), end)).or_default(),
                )
            }),
            leg: Arc::new(leg),
            mask,
            scatter: outfit.scatter,
            has_atmosphere: !site.forecast.is_vacuum(),
            has_power: match end {
                UP => *has_antenna || outfit.output.is_power(),
                _ => payload.has_transmit_antenna || payload.output.is_power(),
            },
        })
    }
}
