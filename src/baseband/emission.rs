//! The spectrum that a modem's carrier has behind an amplifier, measured on the chain's samples.

use super::statistics::Stop;
use super::{
    Amplifier, BurstPlan, HopChannel, Job, Modem, Reference, Synchronization, Transponder, probe,
};
use crate::dsp::{Filters, welch};
use crate::random::StreamKey;
use crate::units::{Frequency, Loss};

/// So many samples a symbol hold the products up to the fifth order, and the seventh nearly.
const SAMPLES_PER_SYMBOL: u32 = 8;
const SYMBOLS: f64 = 65_536.0;
const BINS: usize = 512;

/// An amplifier as a carrier drives it, with the filters around it if their width is known.
#[derive(Clone, Debug)]
pub struct PowerStage {
    pub amplifier: Amplifier,
    pub input_backoff: Loss,
    pub filters: Option<(Filters, Frequency)>,
}

/// The width of a bin, and each bin's share of the power from the lowest frequency up; or why the chain cannot tell.
/// The middle of the first bin of the upper half is the carrier's.
pub fn spectrum_behind(modem: &Modem, stage: &PowerStage) -> Result<(Frequency, Vec<f64>), String> {
    let wide = modem
        .samples_per_symbol
        .or(modem.spreading.is_none().then_some(SAMPLES_PER_SYMBOL));
    let job = Job {
        transponder: Some(Transponder {
            bandwidth: stage.filters.map(|(_, width)| width),
            filters: stage.filters.map(|(shape, _)| shape).unwrap_or_default(),
            ..Transponder::new(
                stage.amplifier.clone(),
                stage.input_backoff,
                Reference::CleanOutput,
            )
        }),
        downlink: Some(HopChannel::default()),
        stop: Stop {
            max_bits: Some((SYMBOLS * modem.efficiency()) as u64),
            ..Stop::default()
        },
        bursts: BurstPlan::Stream,
        ..Job::new(
            StreamKey::from_seed(0).named("emission"),
            Modem {
                samples_per_symbol: wide,
                sync: Synchronization::Ideal,
                phase_noise: None,
                ..modem.clone()
            },
        )
    };
    job.check()?;
    let seen = probe(&job);
    let shares =
        welch::power_shares(&seen.receiver_input, BINS).ok_or("the chain gives too few samples")?;
    Ok((seen.sample_rate / BINS as f64, shares))
}
