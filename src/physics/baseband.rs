//! The waveform chain on one job: one modem, over one channel, until enough errors are counted.
//!
//! ```
//! use passband::physics::baseband::simulate;
//! use passband::spec::{Bench, Modem, Modulation, Stop, Synchronization};
//! use passband::units::Ratio;
//!
//! let job = Bench::new()
//!     .modem(Modem::new().modulation(Modulation::Dbpsk).sync(Synchronization::Ideal))
//!     .ebn0(Ratio::from_linear(4.0))
//!     .stop(Stop::new().errors(2000));
//! let outcome = simulate(&job)?;
//! // exp(-Eb/N0) / 2. The count scatters by 2 %.
//! let expected = (-4.0f64).exp() / 2.0;
//! assert!((outcome.ber / expected - 1.0).abs() < 0.08);
//! assert!((outcome.ber_theory.unwrap() / expected - 1.0).abs() < 1e-6);
//! # Ok::<(), passband::Error>(())
//! ```

use crate::error::Result;
use crate::input::{Problem, Problems};
use crate::run::BenchRun;
use crate::spec::Bench;
use crate::units::{Loss, Ratio};

/// What the chain has counted. The fields are the columns of the same names in the table `ber`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The payload bits counted.
    pub bits: u64,
    /// The wrong ones among them.
    pub bit_errors: u64,
    /// Their share.
    pub ber: f64,
    /// The lower end of its 95 % confidence interval.
    pub ber_low: f64,
    /// The upper end.
    pub ber_high: f64,
    /// The BER by the job's estimator, where that applies.
    pub ber_estimate: Option<f64>,
    /// The closed form, where there is one.
    pub ber_theory: Option<f64>,
    /// The RMS error vector at the decision point, over the RMS of the ideal symbols.
    pub evm: f64,
    /// Whether the receiver held lock throughout, by its own detector.
    pub locked: bool,
    /// The frames counted, if the modem has frames.
    pub frames: Option<u64>,
    /// The lost ones among them.
    pub frame_errors: Option<u64>,
    /// The bit error rate ahead of the decoder.
    pub channel_ber: Option<f64>,
    /// The downlink's Es/N0. With a `target_fer`, that which the search has found.
    pub esn0: Option<Ratio>,
    /// With a `target_fer`, the total degradation.
    pub degradation: Option<Loss>,
    /// What a reader of these numbers should know.
    pub warnings: Problems,
}

/// Runs a bench of one point. For a sweep, with progress and cancelling, use a
/// [`BenchRun`](crate::sim::BenchRun).
pub fn simulate(job: &Bench) -> Result<Outcome> {
    let bench = job.build()?;
    if bench.points() > 1 {
        let error = Problem::error(format!(
            "this bench has {} points, and one job has one",
            bench.points()
        ));
        return Err(error.fix("run it with `sim::BenchRun`").into());
    }
    let (_, rows, mut warnings) = BenchRun::new(&bench).in_memory()?;
    warnings.extend(bench.warnings().warnings().cloned());
    let (counted, ber_theory) = (&rows[0].counted, rows[0].ber_theory);
    let frames = counted.frames.as_ref();
    Ok(Outcome {
        bits: counted.bits as u64,
        bit_errors: counted.bit_errors as u64,
        ber: counted.ber,
        ber_low: counted.ber_low,
        ber_high: counted.ber_high,
        ber_estimate: counted.ber_estimate,
        ber_theory,
        evm: counted.evm,
        locked: counted.locked,
        frames: frames.map(|frames| frames.frames as u64),
        frame_errors: frames.map(|frames| frames.frame_errors as u64),
        channel_ber: frames.and_then(|frames| frames.channel_ber),
        esn0: rows[0].esn0_db,
        degradation: rows[0].degradation_db,
        warnings,
    })
}
