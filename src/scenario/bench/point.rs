//! From the keys of one bench point to the chain's job.

use super::keys::{BenchKeys, HopName, InterfererKeys, TransponderKeys, TransponderKind};
use crate::baseband::estimate::Estimator;
use crate::baseband::{
    Amplifier, BurstPlan, HopChannel, Interferer, Job, Pulse, Reference, Transponder,
};
use crate::dsp::Filters;
use crate::random::StreamKey;
use crate::units::{Frequency, Loss, Ratio, SymbolRate};

const DEFAULT_BACKOFF: Loss = Loss::from_db(3.0);
const BITS_TO_COUNT: u64 = 100_000_000;
const BITS_TO_ESTIMATE: u64 = 1_000_000;
const FRAMES_TO_COUNT: u64 = 2000;

/// The frames of each step in the search for a frame error rate: those in which it loses eight.
fn frames_to_seek(fer: f64) -> u64 {
    (8.0 / fer.clamp(1e-4, 0.5)).ceil() as u64
}

impl BenchKeys {
    pub(super) fn seed(&self) -> u64 {
        self.seed.unwrap_or(1)
    }

    /// The job, not yet checked. `amplifier` is the transponder's, if there is one.
    pub(super) fn job(&self, amplifier: Amplifier) -> Job {
        let estimator = self.estimator.unwrap_or(Estimator::None);
        let default_bits = match estimator {
            Estimator::None => BITS_TO_COUNT,
            _ => BITS_TO_ESTIMATE,
        };
        let transponder = self.transponder.as_ref().map(|keys| keys.with(amplifier));
        let regenerates = transponder.as_ref().is_some_and(|one| one.regenerative);
        Job {
            uplink: Some(self.uplink()).filter(|hop| regenerates || disturbs(hop)),
            transponder,
            downlink: Some(self.downlink()),
            stop: self.stop.or_at_most(
                self.modem.decodes(),
                self.target_fer.map_or(FRAMES_TO_COUNT, frames_to_seek),
                default_bits,
            ),
            bursts: if self.stream == Some(true) {
                BurstPlan::Stream
            } else {
                BurstPlan::Many
            },
            estimator,
            ..Job::new(
                StreamKey::from_seed(self.seed()).named("bench"),
                self.modem.clone(),
            )
        }
    }

    pub(super) fn uplink(&self) -> HopChannel {
        let keys = &self.uplink;
        HopChannel {
            esn0: keys.esn0.or(keys.ebn0.map(|ebn0| self.per_symbol(ebn0))),
            interferers: self.interferers(HopName::Uplink),
            doppler: keys.doppler,
            doppler_rate: keys.doppler_rate,
            ramp_duration: keys.ramp_duration,
            clock_error: keys.clock_error,
            fading: keys.fading.clone(),
        }
    }

    pub(super) fn downlink(&self) -> HopChannel {
        let keys = &self.channel;
        HopChannel {
            esn0: self.esn0.or(self.ebn0.map(|ebn0| self.per_symbol(ebn0))),
            interferers: self.interferers(HopName::Downlink),
            doppler: keys.doppler,
            doppler_rate: keys.doppler_rate,
            ramp_duration: keys.ramp_duration,
            clock_error: keys.clock_error,
            fading: keys.fading.clone(),
        }
    }

    fn per_symbol(&self, ebn0: Ratio) -> Ratio {
        Ratio::from_db(ebn0.db() + 10.0 * self.modem.efficiency().log10())
    }

    fn interferers(&self, hop: HopName) -> Vec<Interferer> {
        self.interferer
            .iter()
            .enumerate()
            .filter(|(_, keys)| keys.hop == hop)
            .map(|(position, keys)| self.interferer(position, keys))
            .collect()
    }

    pub(super) fn interferer(&self, position: usize, keys: &InterfererKeys) -> Interferer {
        let key = StreamKey::from_seed(self.seed())
            .named("interferer")
            .numbered(position as u64);
        let power = Ratio::from_db(-keys.sjr.db());
        let plain = Interferer::like(&self.modem, key, keys.waveform, power, keys.offset);
        let width = keys
            .symbol_rate
            .map(SymbolRate::bandwidth)
            .or(keys.bandwidth);
        Interferer {
            bandwidth: width.unwrap_or(plain.bandwidth),
            rolloff: keys.rolloff.unwrap_or(plain.rolloff),
            sweep_period: keys.sweep_period,
            pulse: keys.pulse.map(|pulse| Pulse {
                period: pulse.period,
                duty_cycle: pulse.duty_cycle,
            }),
            ..plain
        }
    }
}

impl TransponderKeys {
    fn with(&self, amplifier: Amplifier) -> Transponder {
        Transponder {
            regenerative: self.kind == TransponderKind::Regenerative,
            bandwidth: self
                .bandwidth
                .or(self.filters.and_then(Filters::own_bandwidth)),
            filters: self.filters.unwrap_or_default(),
            ..Transponder::new(
                amplifier,
                self.input_backoff.unwrap_or(DEFAULT_BACKOFF),
                Reference::CleanOutput,
            )
        }
    }
}

/// Whether a hop does anything to the signal.
pub(super) fn disturbs(hop: &HopChannel) -> bool {
    hop.esn0.is_some()
        || !hop.interferers.is_empty()
        || hop.fading.is_some()
        || hop.doppler != Frequency::ZERO
        || hop.doppler_rate.hz_s() != 0.0
        || hop.clock_error.ppm() != 0.0
}
