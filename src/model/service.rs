//! A declared link, checked and prepared.

use super::adaptation::{Adaptation, modem_in};
use super::epfd_station::EpfdStation;
use super::limits::{LinkLimits, PfdLimits};
use super::stated::Stated;
use crate::baseband::fading::{Fading, Surroundings};
use crate::baseband::theory::{ber_theory, regenerative};
use crate::baseband::{
    Amplifier, Detector, Modem, Modulation, PhaseNoise, SpreadingKind, Synchronization,
};
use crate::dsp::Filters;
use crate::link::acm::{CONSTELLATIONS, constellation_of};
use crate::link::arrival::Signal;
use crate::link::channel::Channel;
use crate::link::filters::{Filtering, Timing};
use crate::link::handover::Handover;
use crate::link::hop::{DOWN, Geometry, Leg, UP};
use crate::link::overlap::{Spread, Victim};
use crate::link::selectivity::Selectivity;
use crate::link::transponder::{Constellation, Envelope};
use crate::orbit::Mask;
use crate::random::StreamKey;
use crate::units::{Angle, Frequency, Loss, Ratio, Speed};
use std::sync::{Arc, OnceLock};

/// The bit error rate that the default threshold stands for.
pub const THRESHOLD_BER: f64 = 1e-3;

/// The same behind the decoder of a `code`.
const DECODED_BER: f64 = 1e-6;

/// What makes a station's signal fade.
#[derive(Clone, Copy, Debug)]
pub struct Scatter {
    pub surroundings: Surroundings,
    /// `None` for the speed along the route.
    pub speed: Option<Speed>,
}

/// A station as one end of a link.
#[derive(Clone, Debug)]
pub struct Terminal {
    /// In beams, that at the middle of the whole band.
    pub leg: Arc<Leg>,
    /// That in a beam of each colour; empty without beams.
    pub colours: Arc<[Leg]>,
    pub mask: Mask,
    /// On a downlink from a constellation that has a geostationary satellite.
    pub epfd: Option<Arc<EpfdStation>>,
    /// On a downlink.
    pub pfd: Option<Arc<PfdLimits>>,
    pub scatter: Option<Scatter>,
    /// False where the weather is "vacuum".
    pub has_atmosphere: bool,
    /// False where the hop's EIRP is stated without an antenna, so that its power means nothing.
    pub has_power: bool,
}

/// The angles that a link's lines of sight keep.
#[derive(Clone, Copy, Debug, Default)]
pub struct Avoidance {
    pub arc: Option<Angle>,
    /// With the position of the constellation.
    pub constellation: Option<(usize, Angle)>,
    /// The one satellite that it may use.
    pub all_but: Option<u32>,
}

/// What a link takes from others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    User,
    /// A member of a broadcast, which hears all of a beam's time and takes none.
    Audience,
    /// A point of a map, which nobody else notices.
    Probe,
}

/// One declared link, or one member of a declared group of links.
#[derive(Clone, Debug)]
pub struct Service {
    pub name: String,
    /// The position of its `[[link]]` in the file.
    pub table: usize,
    /// The position of the link whose carrier it has: its own, or the first member's in a broadcast and on
    /// the feeder link of a group in beams.
    pub carrier: u32,
    pub role: Role,
    /// Of its random streams.
    pub key: StreamKey,
    /// The position of each hop's set of beams, unless the hop has a beam of its own.
    pub beams: [Option<u16>; 2],
    /// How many links one of its satellites can serve, if it takes a steered beam and these are limited.
    pub max_links: Option<u32>,
    pub demand_bit_s: Option<f64>,
    pub constellation: usize,
    /// The sending stations and the receiving ones, each with the preferred one first. Either may be empty.
    pub ends: [Vec<Terminal>; 2],
    /// How much less loss another station of each end needs than the first. `None` where the best of a
    /// group is taken.
    pub diversity_margins: [Option<Loss>; 2],
    pub handover: Handover,
    pub avoid: Avoidance,
    pub modem: Modem,
    /// The mask that the modem names.
    pub phase_noise: Option<PhaseNoise>,
    pub victim: Victim,
    pub signal: Signal,
    /// There is one if there is a downlink.
    pub channel: Option<Channel>,
    /// The same number for all links that share a channel.
    pub shared_channel: Option<usize>,
    pub amplifier: Amplifier,
    /// Whether there are two hops, and the bits are decided between them.
    pub regenerative: bool,
    pub threshold: Ratio,
    pub acm: Option<Adaptation>,
    pub stated: Arc<Stated>,
    pub limits: Arc<LinkLimits>,
    /// The stated C/I terms together, as interference over the carrier.
    pub fixed_interference: f64,
    /// What the channel's filters do to the carrier at its nominal frequency.
    pub nominal_filtering: OnceLock<Filtering>,
}

impl Terminal {
    /// The fading of a hop at this station.
    pub fn fading(&self, geometry: &Geometry) -> Option<Fading> {
        let Scatter {
            surroundings,
            speed,
        } = self.scatter.as_ref()?;
        let speed = speed.unwrap_or(geometry.ground_speed);
        Some(surroundings.fading(
            speed,
            geometry.elevation,
            self.leg.frequency,
            self.leg.ground().beam.beamwidth(),
        ))
    }
}

impl Service {
    pub fn terminals(&self) -> impl Iterator<Item = &Terminal> {
        self.ends.iter().flatten()
    }

    /// The frequency of the uplink, for 0, or of the downlink.
    pub fn frequency(&self, end: usize) -> Option<Frequency> {
        self.ends[end]
            .first()
            .map(|terminal| terminal.leg.frequency)
    }

    pub fn has_beams(&self) -> bool {
        self.beams != [None; 2]
    }

    /// Whether it counts toward the load of its satellites.
    pub fn has_load(&self) -> bool {
        self.role == Role::User
            && (self.has_beams() || self.max_links.is_some() || self.demand_bit_s.is_some())
    }

    /// The hop at whose station its user is: the downlink, unless that is a feeder link or missing.
    pub fn user_end(&self) -> usize {
        if self.ends[DOWN].is_empty() || matches!(self.beams, [Some(_), None]) {
            UP
        } else {
            DOWN
        }
    }

    /// The share of its demand that a mean rate leaves unmet.
    pub fn unmet_percent(&self, mean_bit_s: f64) -> Option<f64> {
        let share = |demand: f64| (1.0 - mean_bit_s / demand).max(0.0);
        // Rounded, so that a demand that is met reads 0.
        self.demand_bit_s
            .map(|demand| (share(demand) * 1e11).round() / 1e9)
    }

    /// The rate of its most robust mode, or of its only one.
    pub fn least_rate_bit_s(&self) -> f64 {
        let efficiency = self.acm.as_ref().map_or_else(
            || self.modem.efficiency(),
            |acm| acm.modes.most_robust().efficiency,
        );
        self.modem.symbol_rate.baud() * efficiency
    }

    /// How the EPFD is taken at its preferred receiving station.
    pub fn epfd(&self) -> Option<&EpfdStation> {
        self.ends[DOWN].first()?.epfd.as_deref()
    }

    /// The channel that takes in the uplink as it comes.
    pub fn bent_pipe(&self) -> Option<&Channel> {
        self.channel
            .as_ref()
            .filter(|_| !self.regenerative && !self.ends[0].is_empty())
    }

    /// The filters of one hop's receiver.
    pub fn selectivity(&self, end: usize) -> Selectivity {
        let input_filter = self
            .bent_pipe()
            .filter(|_| end == UP)
            .map(|channel| channel.filter);
        Selectivity {
            victim: self.victim,
            input_filter,
        }
    }

    /// Whether the channel stays where it is while the uplink's carrier drifts. One that is the link's
    /// own, and of no stated width, follows.
    pub fn channel_stays_put(&self) -> bool {
        self.shared_channel.is_some()
            || self
                .channel
                .as_ref()
                .is_some_and(|channel| channel.filter.is_stated)
    }

    /// How far the sampled channel has moved after a carrier that drifts. It moves once the carrier
    /// leaves its flat part, and in steps, so that the jobs of many ticks stay alike.
    pub fn followed(&self, drift: Frequency) -> Frequency {
        let is_flat = |channel: &Channel| {
            channel
                .filter
                .is_flat_within(self.signal.spectrum.half_width() + drift.abs())
        };
        if self.channel_stays_put() || self.channel.as_ref().is_none_or(is_flat) {
            return Frequency::ZERO;
        }
        let step = self.modem.occupied_span() / 4.0;
        step * (drift / step).round()
    }

    /// What the channel's filters do to the carrier, when it has drifted from its place in them.
    pub fn filtering(&self, drift: Frequency) -> Filtering {
        let Some(Channel { filter, tube, .. }) = &self.channel else {
            return Filtering::NONE;
        };
        let at = |drift: Frequency| {
            // The chain samples a shared tube about this fast, to hold the products of its load.
            let edge =
                filter.bandwidth * 1.5 + filter.centre.abs() + self.signal.spectrum.half_width();
            let loaded = 2.0 * (edge * 1.25 / self.modem.pulse_rate() / 2.0).ceil();
            let loaded = (tube.is_some() && self.shared_channel.is_some()).then_some(loaded);
            let rate = self.modem.samples_per_symbol.map(f64::from).or(loaded);
            filtering(
                &self.modem,
                (filter.shape, filter.bandwidth),
                drift - filter.centre,
                rate,
            )
        };
        if drift.abs() * 1000.0 < filter.bandwidth {
            *self.nominal_filtering.get_or_init(|| at(Frequency::ZERO))
        } else {
            at(drift)
        }
    }

    /// The hop on which it meets the other carriers of a shared channel.
    pub fn meeting_end(&self) -> usize {
        if self.bent_pipe().is_some() { UP } else { DOWN }
    }

    /// Whether its bits pass a decoder, simulated or not.
    pub fn is_coded(&self) -> bool {
        self.acm.is_some()
            || self.modem.decodes()
            || self.modem.code_rate.is_some_and(|rate| rate.share() < 1.0)
    }

    /// The modem that is on the air in a mode.
    pub fn modem_in(&self, mode: Option<usize>) -> Modem {
        modem_in(&self.modem, self.acm.as_ref(), mode)
    }

    /// Whether it goes through the best of a group's stations.
    pub fn takes_best_station(&self) -> bool {
        self.diversity_margins.contains(&None)
    }

    /// Per bit on the channel.
    fn ebn0(&self, esn0: Ratio) -> Ratio {
        Ratio::from_db(esn0.db() - Ratio::from_linear(self.modem.bits_per_symbol().into()).db())
    }

    /// The closed-form BER, from the noise over the carrier at each decision and the fading on each
    /// hop. Two fading hops of a bent pipe have none.
    pub fn ber_theory(
        &self,
        decisions: (Option<f64>, f64),
        [up, down]: [Option<&Fading>; 2],
    ) -> Option<f64> {
        let ber = |noise: f64, fading| {
            ber_theory(
                &self.modem,
                self.ebn0(Ratio::from_linear(1.0 / noise)),
                fading,
            )
        };
        match decisions {
            (Some(on_board), at_end) => Some(regenerative(ber(on_board, up)?, ber(at_end, down)?)),
            (None, _) if up.is_some() && down.is_some() => None,
            (None, at_end) => ber(at_end, up.or(down)),
        }
    }
}

/// What filters of some width do to a modem's carrier at a position in them.
pub fn filtering(
    modem: &Modem,
    (shape, bandwidth): (Filters, Frequency),
    position: Frequency,
    samples_per_pulse: Option<f64>,
) -> Filtering {
    let timing = match modem.sync {
        // Gardner's detector settles next to the instant of the most open eye.
        Synchronization::Ideal if modem.has_best_timing() => Timing::Gardner,
        Synchronization::Ideal => Timing::MeanDelay,
        _ if modem.times_by_envelope(Some(bandwidth / modem.pulse_rate())) => Timing::Weighted {
            is_binary: modem.bits_per_symbol() == 1,
        },
        _ => Timing::Gardner,
    };
    Filtering::new(
        &victim(modem),
        (shape, bandwidth),
        position,
        samples_per_pulse,
        timing,
        modem.equalizes(),
    )
}

/// The points that a modem sends.
pub fn constellation(modem: &Modem) -> Constellation {
    match (modem.mode(), modem.modulation) {
        (Some(mode), _) => CONSTELLATIONS[constellation_of(mode)],
        (_, Modulation::Oqpsk) => Constellation::Offset,
        (_, Modulation::Gmsk | Modulation::Fsk) => Constellation::Constant,
        _ => Constellation::Psk(1 << modem.bits_per_symbol()),
    }
}

/// How steady a modem's carrier is, for the tubes of other links.
pub fn envelope(modem: &Modem) -> Envelope {
    match constellation(modem) {
        Constellation::Constant => Envelope::Constant,
        Constellation::Psk(2) | Constellation::Rings(_) => Envelope::Varying,
        _ => Envelope::Psk,
    }
}

/// A modem's carrier, as a budget sees it.
pub fn victim(modem: &Modem) -> Victim {
    let spread = modem
        .spreading
        .map_or(Spread::None, |spreading| match spreading.kind {
            SpreadingKind::Dsss => Spread::DirectSequence(spreading.factor),
            SpreadingKind::Fh => Spread::Hopping(spreading.factor),
        });
    Victim {
        symbol_rate: modem.symbol_rate,
        rolloff: modem.spectrum().1,
        width: modem.spectrum().0,
        spread,
    }
}

/// The BER in white noise of a modem without a `standard`.
///
/// Doubly differential detection has no closed form. What it needs beyond differential detection is
/// measured in the chain at a BER of 1e-3, with ideal synchronisation and no carrier offset.
pub fn ber_in_noise(modem: &Modem, esn0: Ratio) -> f64 {
    let (modulation, extra_db) = match modem.modulation {
        Modulation::Ddbpsk if modem.detector == Detector::Multiphase => (Modulation::Dbpsk, 0.3),
        Modulation::Ddbpsk => (Modulation::Dbpsk, 3.6),
        Modulation::Ddqpsk => (Modulation::Dqpsk, 4.6),
        other => (other, 0.0),
    };
    let bits_db = Ratio::from_linear(modulation.bits_per_symbol().into()).db();
    ber_theory(
        &Modem {
            modulation,
            ..modem.clone()
        },
        Ratio::from_db(esn0.db() - extra_db - bits_db),
        None,
    )
    .expect("coherent and differential detection have closed forms")
}

/// The SINR at which a modem has the [`THRESHOLD_BER`], or the [`DECODED_BER`] behind a `code`. That of
/// a standard's mode is the standard's.
pub fn default_threshold(modem: &Modem) -> Ratio {
    if let Some(mode) = modem.mode() {
        return Ratio::from_db(mode.threshold_db());
    }
    let ber = if modem.decodes() {
        DECODED_BER
    } else {
        THRESHOLD_BER
    };
    let works = |esn0_db: f64| ber_in_noise(modem, Ratio::from_db(esn0_db)) <= ber;
    Ratio::from_db((crate::math::bisect((-10.0, 30.0), 40, works).1 * 1e6).round() / 1e6)
}
