//! The systems that Article 22 binds, and the steps that resolve their EPFD.

use super::case::Case;
use super::jammer::{AimedAt, Base, Jammer};
use super::victim::{EpfdKind, Resolution};
use crate::antenna::Beam;
use crate::link::epfd::{MeteredBand, Stepping};
use crate::link::hop::{DOWN, UP};
use crate::link::radio::Radio;
use crate::regulation::s1503::{Sampling, near_beam};
use crate::units::{Duration, Frequency};
use std::collections::BTreeSet;
use std::sync::PoisonError;

/// The longest tick across which fine steps follow a satellite.
const LONGEST_STEPPED_TICK: Duration = Duration::from_seconds(60.0);

/// The most fine steps in a tick.
const MOST_STEPS: f64 = 2000.0;

impl Case {
    /// The name of a non-geostationary system: a constellation, or after those an emitter that sends to none.
    pub fn system_name(&self, system: usize) -> &str {
        match system.checked_sub(self.constellations.len()) {
            None => &self.constellations[system].name,
            Some(emitter) => &self.emitters[emitter].name,
        }
    }

    /// The non-geostationary system of a member of an emitter, if it has one. A jammer has none.
    pub fn system_of(&self, member: &Jammer) -> Option<usize> {
        let emitter = member.emitter? as usize;
        match (member.base, member.target) {
            (Base::Orbit(satellite), _) | (_, AimedAt::Satellite(satellite)) => {
                let satellite = &self.satellites[satellite];
                (!satellite.is_geostationary).then_some(satellite.constellation)
            }
            (_, AimedAt::Highest(constellation, _)) => {
                self.moves(constellation).then_some(constellation)
            }
            (_, AimedAt::Point(position)) if position.norm() > 40_000.0 => None,
            _ => Some(self.constellations.len() + emitter),
        }
    }

    fn moves(&self, constellation: usize) -> bool {
        self.satellites_of(constellation)
            .iter()
            .any(|satellite| !satellite.is_geostationary)
    }

    /// Each transmitter of a non-geostationary system that counts toward a kind of EPFD, but for its likes: its
    /// system, its beam, the frequencies that it spans, and whether it is a link's.
    fn epfd_senders(
        &self,
        kind: EpfdKind,
    ) -> impl Iterator<Item = (usize, &Beam, (Frequency, Frequency), bool)> {
        let end = if kind == EpfdKind::Up { UP } else { DOWN };
        let span = |radio: &Radio, centre: Frequency, half: Frequency| {
            let half = radio
                .unwanted
                .as_ref()
                .map_or(half, |unwanted| unwanted.max_offset().max(half));
            (centre - half, centre + half)
        };
        let links = self
            .services
            .chunk_by(|a, b| a.table == b.table)
            .filter_map(move |members| {
                let (service, terminal) = (
                    &members[0],
                    members[0].ends[end]
                        .first()
                        .filter(|_| self.moves(members[0].constellation))?,
                );
                let (radio, own) = (
                    &terminal.leg.transmitter,
                    service.signal.spectrum.half_width(),
                );
                let half = terminal
                    .colours
                    .iter()
                    .map(|leg| own + (leg.frequency - terminal.leg.frequency).abs())
                    .fold(own, Frequency::max);
                Some((
                    service.constellation,
                    &radio.beam,
                    span(radio, terminal.leg.frequency, half),
                    true,
                ))
            });
        let emitters = self.emitters.iter().filter_map(move |group| {
            let members = self.jammers[group.members.clone()].iter();
            let (system, one) = members
                .filter(|one| matches!(one.base, Base::Ground(_)) == (end == UP))
                .find_map(|one| Some((self.system_of(one)?, one)))?;
            Some((
                system,
                &one.radio.beam,
                span(&one.radio, one.frequency, one.signal.spectrum.half_width()),
                false,
            ))
        });
        let crosslinks =
            self.network
                .radios()
                .filter(move |_| end == DOWN)
                .flat_map(move |(set, radio)| {
                    let moving = set
                        .constellations
                        .iter()
                        .filter(|constellation| self.moves(**constellation));
                    moving.filter_map(move |&constellation| {
                        let terminal = set
                            .terminal(self.constellations[constellation].satellites.start as u32)?;
                        Some((constellation, &terminal.radio.beam, radio.span(), true))
                    })
                });
        links.chain(emitters).chain(
            crosslinks
                .filter(|(.., span, _)| self.is_sharing_study() || self.links_listen_in(*span)),
        )
    }

    /// The systems that send what counts toward a kind of EPFD, in any band.
    pub fn epfd_systems(&self, kind: EpfdKind) -> Vec<usize> {
        Vec::from_iter(
            self.epfd_senders(kind)
                .map(|sender| sender.0)
                .collect::<BTreeSet<_>>(),
        )
    }

    /// Whether the stations of geostationary downlinks meter anything.
    pub fn takes_epfd(&self) -> bool {
        self.links_interfere() || !self.emitters.is_empty() || self.network.has_radios()
    }

    /// Whether any downlink's EPFD is taken.
    pub fn has_epfd(&self) -> bool {
        self.takes_epfd()
            && self.services.iter().any(|service| service.epfd().is_some())
            && !self.epfd_systems(EpfdKind::Down).is_empty()
    }

    /// Whether the EPFD is followed between the ticks.
    pub fn has_fine_steps(&self) -> bool {
        self.interference
            .fine_steps
            .unwrap_or(self.is_sharing_study())
    }

    /// For a receiver with a beam. The step follows from that beam, or in orbit from those of the senders.
    pub fn resolution(&self, kind: EpfdKind, beam: &Beam, band: MeteredBand) -> Resolution {
        let key = (
            kind as u8,
            [
                band.edges.0.hz(),
                band.edges.1.hz(),
                beam.beamwidth().degrees(),
                beam.linear_gain(0.999),
                beam.linear_gain(0.9),
            ]
            .map(f64::to_bits),
        );
        let mut known = self
            .resolutions
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        *known
            .entry(key)
            .or_insert_with(|| self.resolve(kind, beam, band))
    }

    fn resolve(&self, kind: EpfdKind, beam: &Beam, band: MeteredBand) -> Resolution {
        let (mut asked, mut has_links, mut period) = (None::<Sampling>, false, Duration::ZERO);
        for (system, theirs, _, is_link) in self
            .epfd_senders(kind)
            .filter(|(.., (low, high), _)| *low < band.edges.1 && band.edges.0 < *high)
        {
            let beamwidth = if kind == EpfdKind::Down {
                beam.beamwidth()
            } else {
                theirs.beamwidth()
            };
            let satellites = self
                .constellations
                .get(system)
                .map_or(&[][..], |_| self.satellites_of(system));
            for satellite in satellites
                .iter()
                .filter(|one| !one.is_geostationary && one.first_state.is_some())
            {
                let own = Sampling::new(
                    beamwidth,
                    satellite.trajectory.apsides()[0],
                    satellite.inclination,
                );
                asked = Some(asked.filter(|other| other.step <= own.step).unwrap_or(own));
                period = period.max(satellite.period());
            }
            has_links |= is_link;
        }
        let tick = self.timeline.step;
        let steps = asked
            .filter(|_| self.has_fine_steps() && tick <= LONGEST_STEPPED_TICK)
            .map_or(1.0, |asked| {
                (tick / asked.step - 1e-9).ceil().clamp(1.0, MOST_STEPS)
            });
        let near = if steps > 1.0 {
            near_beam(beam, None)
        } else {
            Default::default()
        };
        Resolution {
            asked,
            stepping: Stepping {
                tick,
                steps: steps as u32,
                near,
            },
            has_links,
            period,
        }
    }
}
