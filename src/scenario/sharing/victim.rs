//! From a `[[victim]]` to a receiver on each of its satellites or stations.

use super::criteria::Criteria;
use super::places::{Carriers, Member, Platforms};
use super::victim_keys::VictimKeys;
use crate::antenna::{Mount, Pattern};
use crate::input::suggestion;
use crate::link::atmosphere::SlantPaths;
use crate::link::noise::Noise;
use crate::link::overlap::Victim;
use crate::link::radio::{Radio, Steering};
use crate::link::selectivity::Selectivity;
use crate::link::victim::Rejection;
use crate::model::{Base, Mitigation, VictimReceiver};
use crate::propagation::noise;
use crate::regulation::region::Region;
use crate::scenario::equipment::{
    Aerial, BANDWIDTHS, FREQUENCIES, Sensitivity, TEMPERATURES, carrier, man_made_noise,
};
use crate::scenario::reader::Reader;
use crate::units::{Angle, Frequency, Length, Loss, Temperature};
use std::ops::Range;
use std::sync::Arc;

/// The most victims in one run, with groups counted by their members.
const MAX_VICTIMS: usize = 10_000;

/// The most members of a group that has a `sky` or a `worst_place`.
const MAX_SURVEYED: usize = 100;

/// A `selectivity` holds for so many bandwidths beyond each edge.
const ADJACENT: f64 = 2.5;

/// A source by its name: 0 for a link, 1 for a jammer or an emitter and 2 for a set of crosslinks, and its positions among its kind.
pub type Ignorable<'a> = (&'a str, usize, Range<usize>);

impl VictimKeys {
    /// Adds its members. It is the `[[victim]]` at a position.
    pub fn read(
        &self,
        table: usize,
        (platforms, senders): (&Platforms, &[Ignorable]),
        victims: &mut Vec<VictimReceiver>,
        reader: &mut Reader,
    ) -> Option<()> {
        let carriers = Carriers {
            station: self.station.as_deref(),
            satellite: self.satellite.as_deref(),
            constellation: self.constellation.as_deref(),
        };
        let members = platforms.members(carriers, reader)?;
        reader.within("frequency", Some(self.frequency), FREQUENCIES)?;
        if self.bandwidth.is_some() {
            reader.within(
                "bandwidth",
                self.bandwidth,
                *BANDWIDTHS.start()..=BANDWIDTHS.end().min(self.frequency * 2.0),
            )?;
        }
        if self.system_temperature.is_some() {
            reader.within(
                "system_temperature",
                self.system_temperature,
                Temperature::from_kelvin(1.0)..=*TEMPERATURES.end(),
            )?;
        }
        let most = if self.sky.is_some() || self.worst_place == Some(true) {
            MAX_SURVEYED
        } else {
            MAX_VICTIMS - victims.len()
        };
        if members.len() > most {
            reader.error("", format!("a run may have at most {MAX_VICTIMS} victims, and a group with a `sky` or a `worst_place` {MAX_SURVEYED}"), "split them over several runs");
            return None;
        }
        let ignored = Arc::new(self.ignored(senders, reader));
        let mut by_region: Vec<(Option<Region>, Criteria, VictimReceiver)> = Vec::new();
        for member in &members {
            let place = member.station.map(|station| {
                (
                    station,
                    platforms.grounds[station.ground].atmosphere.spots[0].place,
                )
            });
            let region = place.map(|(station, place)| {
                station
                    .outfit
                    .region
                    .unwrap_or_else(|| Region::at(place.latitude, place.longitude))
            });
            if by_region.iter().all(|(known, ..)| *known != region) {
                let criteria = Criteria::read(self, region, reader);
                let first = self.receiver(table, member, &criteria, platforms, reader)?;
                by_region.push((
                    region,
                    criteria,
                    VictimReceiver {
                        ignored: ignored.clone(),
                        ..first
                    },
                ));
            }
            let (_, criteria, like) = by_region.iter().find(|(known, ..)| *known == region)?;
            let paths = member.station.map(|station| {
                Arc::new(SlantPaths::new(
                    platforms.grounds[station.ground].atmosphere.clone(),
                    carrier(&like.radio, self.frequency),
                    like.radio.polarization,
                ))
            });
            victims.push(VictimReceiver {
                name: member
                    .name
                    .map_or(self.name.clone(), |own| format!("{}/{own}", self.name)),
                base: member.base,
                sees_dip: member.station.is_some_and(|station| {
                    platforms.grounds[station.ground]
                        .sees_dip(station.horizon.min_elevation.unwrap_or_default())
                }),
                target: platforms.toward(self.toward.as_ref(), member, reader)?,
                radio: Arc::new(Radio {
                    slant_paths: paths,
                    ..Radio::clone(&like.radio)
                }),
                epfd: criteria.epfd(
                    self,
                    &like.radio.beam,
                    place.map_or(Angle::ZERO, |(_, place)| place.latitude),
                ),
                ..like.clone()
            });
        }
        reader.idle(&[("worst_place", self.worst_place == Some(true) && victims.last()?.epfd.is_none())], "without a criterion on the EPFD; to compare places, make the station a group over an `area`");
        Some(())
    }

    /// What the members in one Region have in common.
    fn receiver(
        &self,
        table: usize,
        member: &Member,
        criteria: &Criteria,
        platforms: &Platforms,
        reader: &mut Reader,
    ) -> Option<VictimReceiver> {
        let Some(bandwidth) = self.bandwidth.or(criteria.bandwidth) else {
            // A criterion that has been refused may have been meant to give it.
            if !reader.problems.has_errors() {
                reader.error(
                    "",
                    format!("the victim `{}` has no `bandwidth`", self.name),
                    "give the width of its band",
                );
            }
            return None;
        };
        let (own, sensitivity, brightness, mount) = match (member.base, member.station) {
            (Base::Orbit(satellite), _) => {
                let payload =
                    platforms.payloads[platforms.satellites[satellite].constellation].as_ref()?;
                (
                    &payload.receiver,
                    payload.sensitivity,
                    [
                        payload.earth_temperature,
                        noise::galaxy_brightness(self.frequency, None),
                    ],
                    Mount::Orbit,
                )
            }
            (_, station) => {
                let outfit = &station?.outfit;
                let brightness = [
                    man_made_noise(outfit.man_made_noise, self.frequency, reader),
                    noise::galaxy_brightness(self.frequency, outfit.galaxy),
                ];
                (
                    &outfit.aerials[1].0,
                    outfit.sensitivity,
                    brightness,
                    Mount::Ground,
                )
            }
        };
        let mut aerial = match self.antenna.clone().or(criteria.antenna()) {
            Some(antenna) => Aerial::read(
                &antenna,
                mount,
                own.feeder_loss,
                &mut reader.inside("antenna"),
            )?,
            None => own.clone(),
        };
        if let Some(pattern) = criteria.pattern() {
            aerial = aerial.with_default_pattern(pattern);
        }
        let polarization = member
            .station
            .and_then(|station| station.outfit.polarization);
        let radio = aerial.radio(self.frequency, polarization.unwrap_or_default(), reader);
        reader.idle(
            &[(
                "toward",
                self.toward.is_some() && radio.steering != Steering::Track,
            )],
            "on an antenna with a `pointing` of its own",
        );
        let is_aimless = self.toward.is_none()
            && radio.steering == Steering::Track
            && aerial.pattern() != Pattern::Isotropic;
        if is_aimless && mount == Mount::Ground && self.sky.is_none() {
            reader.error(
                "",
                format!(
                    "the antenna of the victim `{}` has nothing to point at",
                    self.name
                ),
                "give the victim a `toward`, or the antenna an `azimuth` and an `elevation`",
            );
        }
        if mount == Mount::Orbit && (self.sky.is_some() || self.mitigation.is_some()) {
            reader.error(
                if self.sky.is_some() {
                    "sky"
                } else {
                    "mitigation"
                },
                "this is for a victim on the ground",
                "leave it out",
            );
            return None;
        }
        let sensitivity = self.system_temperature.map_or(sensitivity, |whole| {
            Sensitivity::Known(Noise::System(whole))
        });
        Some(VictimReceiver {
            name: self.name.clone(),
            table,
            base: member.base,
            target: platforms.toward(self.toward.as_ref(), member, reader)?,
            noise: sensitivity.checked_behind(
                &radio,
                self.frequency,
                &format!("`{}`", self.name),
                reader,
            ),
            radio: Arc::new(radio),
            is_polarized: polarization.is_some(),
            sees_dip: false,
            frequency: self.frequency,
            selectivity: Selectivity {
                victim: Victim::flat(bandwidth),
                input_filter: None,
            },
            rejection: self.rejection(bandwidth, reader),
            brightness,
            ignored: Arc::default(),
            criteria: criteria.levels.clone(),
            epfd: None,
            sky: criteria.sky(
                self,
                member
                    .station
                    .and_then(|station| station.horizon.min_elevation),
                platforms.timeline,
                reader,
            ),
            mitigation: self.mitigation(platforms, reader),
        })
    }

    fn rejection(&self, bandwidth: Frequency, reader: &mut Reader) -> Rejection {
        reader.at_most_one(&[
            ("selectivity", self.selectivity.is_some()),
            ("selectivity_steps", self.selectivity_steps.is_some()),
        ]);
        let losses = || Loss::ZERO..=Loss::from_db(300.0);
        let mut steps = Vec::from_iter(
            reader
                .within("selectivity", self.selectivity, losses())
                .map(|loss| (bandwidth * (0.5 + ADJACENT), loss.transmittance())),
        );
        for (index, step) in self.selectivity_steps.iter().flatten().enumerate() {
            let (mut reader, before) = (
                reader.inside(format!("selectivity_steps.{index}")),
                steps.last().map_or(bandwidth / 2.0, |(offset, _)| *offset),
            );
            if step.offset <= before || step.offset > self.frequency {
                reader.error(
                    "offset",
                    format!("this step ends {} from the middle of the band", step.offset),
                    format!("use more than {before}, and at most {}", self.frequency),
                );
            }
            steps.extend(
                reader
                    .within("rejection", Some(step.rejection), losses())
                    .map(|loss| (step.offset, loss.transmittance())),
            );
        }
        Rejection(steps)
    }

    fn ignored(&self, senders: &[Ignorable], reader: &mut Reader) -> [Vec<Range<usize>>; 3] {
        let mut ignored = <[Vec<_>; 3]>::default();
        for (index, name) in self.ignores.iter().flatten().enumerate() {
            let mut found = senders.iter().filter(|sender| sender.0 == name).peekable();
            if found.peek().is_none() {
                reader.error(
                    &format!("ignores.{index}"),
                    format!("there is no link, jammer or emitter `{name}`"),
                    suggestion(name, senders.iter().map(|sender| sender.0)),
                );
            }
            found.for_each(|(_, kind, positions)| ignored[*kind].push(positions.clone()));
        }
        ignored
    }

    fn mitigation(&self, platforms: &Platforms, reader: &mut Reader) -> Option<Mitigation> {
        let (keys, mut reader) = (self.mitigation.as_ref()?, reader.inside("mitigation"));
        if keys.radius.is_none() && keys.boresight.is_none() {
            reader.error(
                "",
                "this mitigation does nothing",
                "give its `radius`, its `boresight` or both",
            );
        }
        let moves = |fleet: &usize| {
            platforms.satellites[platforms.fleets[*fleet].satellites.clone()]
                .iter()
                .any(|one| !one.is_geostationary)
        };
        Some(Mitigation {
            radius: reader.within(
                "radius",
                keys.radius,
                Length::ZERO..=Length::from_km(5000.0),
            ),
            boresight: reader.within(
                "boresight",
                keys.boresight,
                Angle::ZERO..=Angle::from_degrees(90.0),
            ),
            constellations: match &keys.by {
                Some(names) => names
                    .iter()
                    .enumerate()
                    .filter_map(|(index, name)| {
                        reader
                            .find(&format!("by.{index}"), name, platforms.fleet_names)
                            .copied()
                    })
                    .collect(),
                None => (0..platforms.fleets.len()).filter(moves).collect(),
            },
        })
    }
}
