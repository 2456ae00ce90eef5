//! From a link's budget to a job for the waveform chain.

use super::case::Case;
use super::crosslinks::RadioCrosslink;
use super::load::stand_ins;
use super::service::Service;
use crate::baseband::fading::Fading;
use crate::baseband::{
    Amplifier, BurstPlan, Direction, HopChannel, Interferer, Job, Reference, Transponder,
};
use crate::link::arrival::{Arrival, Source};
use crate::link::channel::Relay;
use crate::link::doppler::Doppler;
use crate::link::hop::{DOWN, UP};
use crate::link::selectivity::{InputFilter, Selectivity};
use crate::random::StreamKey;
use crate::units::{Frequency, Loss, Power, Ratio};

/// The chain takes levels this far from its reference. Beyond, nothing changes any more.
const SPAN_DB: f64 = 119.0;

/// This many of a tube's other carriers are sampled at least, unless the user wants no real signals.
/// The sum of any more is close to Gaussian.
const REAL_CO_CARRIERS: u32 = 12;

fn level(power: Power, reference: Power) -> Ratio {
    Ratio::from_db(
        Ratio::from_linear(power / reference)
            .db()
            .clamp(-SPAN_DB, SPAN_DB),
    )
}

/// What the budget has found at one hop's receiver.
pub struct HopLevels<'a> {
    pub carrier: Power,
    /// In the matched filter.
    pub noise: Power,
    pub doppler: Doppler,
    pub fading: Option<&'a Fading>,
    /// With the other carriers of a shared channel.
    pub interferers: Vec<Arrival>,
}

impl HopLevels<'_> {
    /// The hop without its noise and its interferers.
    fn channel(&self, case: &Case) -> HopChannel {
        HopChannel {
            doppler: self.doppler.residual,
            doppler_rate: self.doppler.residual_rate,
            ramp_duration: Some(case.timeline.step),
            clock_error: self.doppler.clock_error,
            fading: self.fading.cloned(),
            ..HopChannel::default()
        }
    }
}

/// What becomes of a strong interferer that the chain's sample rate cannot hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OutOfRate {
    /// What passes the matched filter is added to the noise.
    AsNoise,
    /// It stays a signal, so that the job's check names it.
    Kept,
}

/// All that a job is derived from.
pub struct JobSource<'a> {
    pub case: &'a Case,
    pub service: &'a Service,
    pub hops: [Option<HopLevels<'a>>; 2],
    pub relay: &'a Relay,
    pub out_of_rate: OutOfRate,
    /// The position of its adaptive mode, if one has been chosen.
    pub mode: Option<usize>,
    /// The same of another link.
    pub mode_of: &'a dyn Fn(Source) -> Option<usize>,
}

impl JobSource<'_> {
    /// The link as samples are to see it.
    pub fn job(&self, key: StreamKey) -> Job {
        let (case, service) = (self.case, self.service);
        let mut job = Job {
            uplink: self.hops[UP].as_ref().map(|hop| hop.channel(case)),
            transponder: self.transponder(),
            downlink: self.hops[DOWN].as_ref().map(|hop| hop.channel(case)),
            stop: case.baseband.stop(service.modem.decodes()),
            phase_noise: service.phase_noise.clone(),
            bursts: BurstPlan::Few,
            estimator: case.baseband.estimator,
            ..Job::new(key, service.modem_in(self.mode))
        };
        let co_carriers = self.load_with_co_carriers(&mut job);
        let mut unsampled = [(UP, Direction::Up), (DOWN, Direction::Down)]
            .map(|(end, direction)| self.disturb(&mut job, end, direction));
        let meeting = &mut unsampled[service.meeting_end()];
        meeting.extend(co_carriers);
        self.load_with_noise(&mut job, meeting);
        for (end, path) in [&mut job.uplink, &mut job.downlink].into_iter().enumerate() {
            if let Some((path, hop)) = path.as_mut().zip(self.hops[end].as_ref()) {
                let is_last = end == DOWN || self.hops[DOWN].is_none();
                let given = if is_last {
                    hop.carrier * service.fixed_interference
                } else {
                    Power::ZERO
                };
                let noise = unsampled[end]
                    .iter()
                    .fold(hop.noise + given, |noise, arrival| noise + arrival.in_band);
                path.esn0 = Some(level(self.reference(end, hop), noise));
            }
        }
        if self.relays_noise_unchanged()
            && let (Some(up), Some(down)) = (&mut job.uplink, &mut job.downlink)
        {
            // Two white noises are one, and estimators can integrate over that of the last hop.
            let both = up.esn0.take().into_iter().chain(down.esn0);
            let noise: f64 = both.map(|esn0| 1.0 / esn0.linear()).sum();
            down.esn0 = Some(Ratio::from_db(
                Ratio::from_linear(1.0 / noise).db().max(-SPAN_DB),
            ));
        }
        job
    }

    /// Whether the uplink's noise reaches the matched filter as white noise of a known power: through
    /// a linear amplifier, without fading, and where the filters are flat.
    fn relays_noise_unchanged(&self) -> bool {
        let half_width = self.service.signal.spectrum.half_width();
        let is_flat = |filter: InputFilter| {
            let drift = (self.drift() - self.followed()).abs();
            filter.is_flat_within(half_width + drift)
        };
        !self.has_tube()
            && self.hops.iter().flatten().all(|hop| hop.fading.is_none())
            && self
                .service
                .bent_pipe()
                .is_some_and(|channel| is_flat(channel.filter))
    }

    fn has_tube(&self) -> bool {
        self.service.channel.is_some() && self.service.amplifier != Amplifier::Linear
    }

    /// The uplink's residual Doppler shift, where it reaches the transponder's filters.
    fn drift(&self) -> Frequency {
        let uplink = self.hops[UP]
            .as_ref()
            .filter(|_| self.service.bent_pipe().is_some());
        uplink.map_or(Frequency::ZERO, |hop| hop.doppler.residual)
    }

    fn followed(&self) -> Frequency {
        self.service.followed(self.drift())
    }

    fn transponder(&self) -> Option<Transponder> {
        let filter = self.service.channel.as_ref()?.filter;
        let backoff = Loss::from_db(self.relay.carrier_backoff.db().clamp(-59.0, SPAN_DB));
        let reference = if self.has_tube() {
            Reference::Saturation
        } else {
            Reference::CleanOutput
        };
        Some(Transponder {
            regenerative: self.service.regenerative,
            bandwidth: Some(filter.bandwidth),
            filters: filter.shape,
            centre: filter.centre + self.followed(),
            ..Transponder::new(self.service.amplifier.clone(), backoff, reference)
        })
    }

    /// The power at a hop's receiver that the job's levels are stated against.
    fn reference(&self, end: usize, hop: &HopLevels) -> Power {
        match &self.service.channel {
            Some(channel) if end == DOWN && self.has_tube() => {
                hop.carrier * (channel.power / self.relay.output)
            }
            Some(_) if end == DOWN => hop.carrier / self.relay.admitted,
            _ => hop.carrier,
        }
    }

    /// Adds a hop's strongest interferers as signals, and gives the others.
    ///
    /// A linear amplifier's co-carriers are among them, and matter only where they overlap the carrier.
    fn disturb(&self, job: &mut Job, end: usize, direction: Direction) -> Vec<&Arrival> {
        let Some(hop) = &self.hops[end] else {
            return Vec::new();
        };
        let counts = |arrival: &&Arrival| {
            !arrival.is_co_carrier || (!self.has_tube() && arrival.in_band > Power::ZERO)
        };
        let sampler = Sampler {
            case: self.case,
            carrier: hop.carrier,
            reference: self.reference(end, hop),
            drift: hop.doppler.residual,
            out_of_rate: self.out_of_rate,
            mode_of: self.mode_of,
        };
        let (signals, rest) = sampler.split(
            (job, direction),
            hop.interferers.iter().filter(counts),
            &self.service.selectivity(end),
        );
        if let Some(path) = [&mut job.uplink, &mut job.downlink][end] {
            path.interferers = signals;
        }
        rest
    }

    /// Puts a tube's other carriers into it as signals, and gives those that are too many or too weak.
    /// First come those that overlap the wanted one, then the strongest, and of these the nearest.
    fn load_with_co_carriers(&self, job: &mut Job) -> Vec<&Arrival> {
        let hop = self.hops[self.service.meeting_end()]
            .as_ref()
            .filter(|_| self.has_tube());
        let Some((hop, transponder)) = hop.zip(job.transponder.as_mut()) else {
            return Vec::new();
        };
        let split = &self.case.interference;
        let mut ranked: Vec<_> = hop
            .interferers
            .iter()
            .filter(|arrival| arrival.is_co_carrier)
            .collect();
        ranked.sort_by_cached_key(|arrival| {
            let weight = level(arrival.power + arrival.in_band * 100.0, hop.carrier)
                .db()
                .round();
            (-weight as i64, arrival.offset.abs().hz().round() as u64)
        });
        let most = if split.signals == 0 {
            0
        } else {
            split.signals.max(REAL_CO_CARRIERS)
        };
        ranked.retain(|arrival| {
            let is_real = transponder.load.len() < most as usize
                && arrival.power > hop.carrier * split.signal_floor.linear();
            transponder.load.extend(is_real.then(|| {
                Interferer {
                    power: level(arrival.power, hop.carrier),
                    offset: arrival.offset + self.drift(),
                    ..self
                        .case
                        .waveform_of(arrival, (self.mode_of)(arrival.source))
                }
            }));
            !is_real
        });
        ranked
    }

    /// Takes those of a hop's unsampled signals that drive a tube, and puts noise into it in their place.
    /// Under the floor they are left to the hop's white noise.
    fn load_with_noise(&self, job: &mut Job, unsampled: &mut Vec<&Arrival>) {
        let (service, end) = (self.service, self.service.meeting_end());
        let (Some(hop), Some(channel), Some(transponder)) =
            (&self.hops[end], &service.channel, &mut job.transponder)
        else {
            return;
        };
        if !self.has_tube() || service.modem.follows_hops() {
            return;
        }
        let filter = InputFilter {
            centre: transponder.centre - self.drift(),
            ..channel.filter
        };
        let (load, rest): (Vec<&Arrival>, _) = unsampled
            .iter()
            .partition(|arrival| end == UP || arrival.is_co_carrier);
        let power: Power = load.iter().map(|arrival| filter.admits(arrival)).sum();
        if power > hop.carrier * self.case.interference.signal_floor.linear() {
            let bands = stand_ins(&service.modem, &service.victim, &filter, hop.carrier, &load);
            transponder.load.extend(
                bands
                    .into_iter()
                    .filter(|band| band.power.db() > -60.0)
                    .map(|band| Interferer {
                        power: Ratio::from_db(band.power.db().min(SPAN_DB)),
                        offset: band.offset + self.drift(),
                        ..band
                    }),
            );
            *unsampled = rest;
        }
    }
}

/// Chooses the interferers of one hop that become real signals.
struct Sampler<'a> {
    case: &'a Case,
    carrier: Power,
    /// The power that the job's levels are stated against.
    reference: Power,
    /// The residual Doppler shift of the carrier.
    drift: Frequency,
    out_of_rate: OutOfRate,
    mode_of: &'a dyn Fn(Source) -> Option<usize>,
}

impl Sampler<'_> {
    /// The strongest as signals, and the others.
    fn split<'a>(
        &self,
        (job, direction): (&Job, Direction),
        interferers: impl Iterator<Item = &'a Arrival>,
        selectivity: &Selectivity,
    ) -> (Vec<Interferer>, Vec<&'a Arrival>) {
        let split = &self.case.interference;
        let mut ranked: Vec<_> = interferers
            .map(|arrival| (selectivity.admitted(arrival), arrival))
            .collect();
        ranked.sort_by(|a, b| b.0.watts().total_cmp(&a.0.watts()));
        let (floor, mut signals, mut rest) = (
            self.carrier * split.signal_floor.linear(),
            Vec::new(),
            Vec::new(),
        );
        for (admitted, arrival) in ranked {
            let has_place =
                signals.len() < split.signals as usize && !arrival.is_remainder && !arrival.is_leak;
            let signal = (has_place && admitted > floor).then(|| Interferer {
                power: level(arrival.power, self.reference),
                offset: arrival.offset + self.drift,
                ..self
                    .case
                    .waveform_of(arrival, (self.mode_of)(arrival.source))
            });
            match signal.filter(|signal| {
                self.out_of_rate == OutOfRate::Kept || job.can_sample(direction, signal)
            }) {
                Some(signal) => signals.push(signal),
                None => rest.push(arrival),
            }
        }
        (signals, rest)
    }
}

impl Case {
    /// One direction of a radio crosslink, in a mode, as samples are to see it.
    pub fn crosslink_job(
        &self,
        (radio, mode): (&RadioCrosslink, Option<usize>),
        hop: &HopLevels,
        key: StreamKey,
    ) -> Job {
        let mut job = Job {
            uplink: Some(hop.channel(self)),
            stop: self.baseband.stop(radio.modem.decodes()),
            phase_noise: radio.phase_noise.clone(),
            bursts: BurstPlan::Few,
            estimator: self.baseband.estimator,
            ..Job::new(key, radio.modem_in(mode))
        };
        let sampler = Sampler {
            case: self,
            carrier: hop.carrier,
            reference: hop.carrier,
            drift: hop.doppler.residual,
            out_of_rate: OutOfRate::AsNoise,
            mode_of: &|_| None,
        };
        let (interferers, rest) = sampler.split(
            (&job, Direction::Up),
            hop.interferers.iter(),
            &radio.selectivity,
        );
        let noise = rest
            .iter()
            .fold(hop.noise, |noise, arrival| noise + arrival.in_band);
        job.uplink = Some(HopChannel {
            interferers,
            esn0: Some(level(hop.carrier, noise)),
            ..hop.channel(self)
        });
        job
    }

    /// What an interferer sends, in its adaptive mode if it has one.
    fn waveform_of(&self, arrival: &Arrival, mode: Option<usize>) -> Interferer {
        let key = |name: &str, satellite: u32| {
            StreamKey::from_seed(0)
                .named(name)
                .named(&self.satellites[satellite as usize].name)
        };
        let (modem, key) = match arrival.source {
            Source::Jammer(jammer) => return self.jammers[jammer as usize].waveform,
            Source::Link { service, satellite } => {
                let service = &self.services[service as usize];
                (service.modem_in(mode), key(&service.name, satellite))
            }
            Source::Beam(beam) => {
                let service = &self.services[self.beam_sets[usize::from(beam.set)].service];
                (
                    service.modem_in(mode),
                    key(&service.name, beam.satellite).numbered(beam.number.into()),
                )
            }
            Source::Crosslink { set, from, to } => {
                let set = &self.network.sets[usize::from(set)];
                let radio = set.radio().expect("only radio terminals radiate");
                (
                    radio.modem_in(mode),
                    key(&set.name, from).named(&self.satellites[to as usize].name),
                )
            }
        };
        Interferer::of(&modem, key, arrival.offset)
    }
}
