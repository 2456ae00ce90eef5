//! From a link's budget to a job for the waveform chain.

use super::case::Case;
use super::service::Service;
use crate::baseband::fading::Fading;
use crate::baseband::{
    Amplifier, Direction, HopChannel, Interferer, Job, Reference, SpreadingKind, Transponder,
    Waveform,
};
use crate::link::arrival::{Arrival, Source};
use crate::link::channel::{Channel, Relay};
use crate::link::doppler::Doppler;
use crate::link::hop::{DOWN, UP};
use crate::random::StreamKey;
use crate::units::{Loss, Power, Ratio};

/// The chain takes levels this far from its reference. Beyond, nothing changes any more.
const SPAN_DB: f64 = 119.0;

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
}

impl JobSource<'_> {
    /// The link as samples are to see it.
    pub fn job(&self, key: StreamKey) -> Job {
        let (case, service) = (self.case, self.service);
        let mut job = Job {
            uplink: self.hop_channel(UP),
            transponder: self.transponder(),
            downlink: self.hop_channel(DOWN),
            stop: case.baseband.stop(),
            estimator: case.baseband.estimator,
            ..Job::new(key, service.modem)
        };
        self.disturb(&mut job, UP, Direction::Up);
        self.disturb(&mut job, DOWN, Direction::Down);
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
        let is_flat = |(channel, up): (&Channel, &HopLevels)| {
            channel.filter.is_flat_within(
                self.service.signal.spectrum.half_width() + up.doppler.residual.abs(),
            )
        };
        self.service.amplifier == Amplifier::Linear
            && self.hops.iter().flatten().all(|hop| hop.fading.is_none())
            && self
                .service
                .bent_pipe()
                .zip(self.hops[UP].as_ref())
                .is_some_and(is_flat)
    }

    /// Whether the amplifier runs on samples. One that also carries other signals made on board does
    /// not: its compression and its intermodulation come from the budget.
    fn samples_tube(&self) -> bool {
        self.service.amplifier != Amplifier::Linear
            && (self.service.bent_pipe().is_some() || self.relay.load == 0.0)
    }

    fn transponder(&self) -> Option<Transponder> {
        let (channel, sampled) = (self.service.channel.as_ref()?, self.samples_tube());
        Some(Transponder {
            regenerative: self.service.regenerative,
            amplifier: if sampled {
                self.service.amplifier.clone()
            } else {
                Amplifier::Linear
            },
            input_backoff: Loss::from_db(self.relay.carrier_backoff.db().clamp(-59.0, SPAN_DB)),
            bandwidth: Some(channel.filter.span()),
            reference: if sampled {
                Reference::Saturation
            } else {
                Reference::CleanOutput
            },
        })
    }

    /// A hop without its noise and its interferers.
    fn hop_channel(&self, end: usize) -> Option<HopChannel> {
        let HopLevels {
            doppler, fading, ..
        } = self.hops[end].as_ref()?;
        Some(HopChannel {
            doppler: doppler.residual,
            doppler_rate: doppler.residual_rate,
            ramp_duration: Some(self.case.timeline.step),
            clock_error: doppler.clock_error,
            fading: fading.cloned(),
            ..HopChannel::default()
        })
    }

    /// Adds a hop's strongest interferers as signals, and the rest to its noise.
    fn disturb(&self, job: &mut Job, end: usize, direction: Direction) {
        let Some(hop) = &self.hops[end] else { return };
        let (relay, split) = (self.relay, &self.case.interference);
        let selectivity = self.service.selectivity(end);
        let (reference, mut noise) = match &self.service.channel {
            Some(channel) if end == DOWN && self.samples_tube() => {
                (hop.carrier * (channel.power / relay.output), hop.noise)
            }
            Some(_) if end == DOWN => {
                (hop.carrier, hop.noise + hop.carrier * relay.intermodulation)
            }
            _ => (hop.carrier, hop.noise),
        };
        let mut ranked: Vec<_> = hop
            .interferers
            .iter()
            .map(|arrival| (selectivity.admitted(arrival), arrival))
            .collect();
        ranked.sort_by(|a, b| b.0.watts().total_cmp(&a.0.watts()));
        let (floor, mut signals) = (hop.carrier * split.signal_floor.linear(), Vec::new());
        for (admitted, arrival) in ranked {
            let has_place = signals.len() < split.signals as usize && !arrival.is_remainder;
            let signal = (has_place && admitted > floor).then(|| Interferer {
                power: level(arrival.power, reference),
                offset: arrival.offset + hop.doppler.residual,
                ..self.waveform(arrival)
            });
            match signal.filter(|signal| {
                self.out_of_rate == OutOfRate::Kept || job.can_sample(direction, signal)
            }) {
                Some(signal) => signals.push(signal),
                None => noise += arrival.in_band,
            }
        }
        if let Some(path) = [&mut job.uplink, &mut job.downlink][end] {
            (path.esn0, path.interferers) = (Some(level(reference, noise)), signals);
        }
    }

    /// What an interferer sends. Another link's frequency hops count as noise across their span.
    fn waveform(&self, arrival: &Arrival) -> Interferer {
        let (service, satellite) = match arrival.source {
            Source::Jammer(jammer) => return self.case.jammers[jammer as usize].waveform,
            Source::Link { service, satellite } => (
                &self.case.services[service as usize],
                &self.case.satellites[satellite as usize],
            ),
        };
        let modem = &service.modem;
        let key = StreamKey::from_seed(0)
            .named(&service.name)
            .named(&satellite.name);
        let (waveform, rolloff) = match (modem.spreading, modem.bits_per_symbol()) {
            (Some(spreading), _) if spreading.kind == SpreadingKind::Fh => {
                (Waveform::Noise, modem.rolloff / f64::from(spreading.factor))
            }
            (_, 1) => (Waveform::Bpsk, modem.rolloff),
            (_, 2) => (Waveform::Qpsk, modem.rolloff),
            _ => (Waveform::Psk8, modem.rolloff),
        };
        Interferer {
            bandwidth: modem.occupied_span(),
            rolloff,
            ..Interferer::like(modem, key, waveform, Ratio::ZERO, arrival.offset)
        }
    }
}
