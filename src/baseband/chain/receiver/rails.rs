//! A burst's symbols between the despreader and the detector.
//!
//! Most modems have one rail of them. Where DSSS spreads I and Q apart, the two cannot be told apart
//! until the carrier's phase is known. Until then each symbol is kept on two rails: the sum of the chips
//! on which the two codes agree carries the symbol, and that of the others its mirror image. Both turn
//! with the carrier, and each has half of the power.

use crate::baseband::chain::Design;
use crate::dsp::{Iq, Lanes, kernel, stepwise};
use num_complex::Complex32;
use std::f32::consts::FRAC_1_SQRT_2;

/// What an estimator needs of one rail of one symbol, as it was sampled.
#[derive(Clone, Copy, Default)]
pub struct NoiselessSample {
    /// The symbol without the last hop's noise.
    pub clean: Iq,
    /// Summed over the rails, this times a later state of the symbol gives the gain and rotation since.
    pub inverse: Iq,
}

/// The symbols of a burst.
#[derive(Default)]
pub struct Rails {
    /// The symbols themselves.
    pub direct: Vec<Iq>,
    /// Their mirror images, or nothing.
    pub mirror: Vec<Iq>,
}

/// The symbols that an estimator watches, on each rail. All other entries are meaningless.
#[derive(Default)]
pub struct Watched {
    /// As they were sampled.
    pub noiseless: [Vec<NoiselessSample>; 2],
    /// Behind the carrier loop.
    settled: [Vec<Iq>; 2],
    rails: usize,
}

impl Rails {
    /// Makes room for a burst.
    pub fn resize(&mut self, design: &Design) {
        self.direct.resize(design.frame.symbols(), Iq::ZERO);
        self.mirror
            .resize(design.frame.symbols() * (design.rails() - 1), Iq::ZERO);
    }

    /// The carrier alone, from a symbol whose phase is known.
    #[inline(always)]
    pub fn carrier(&self, symbol: usize, phase: Lanes) -> Iq {
        let point = Iq::cis(phase);
        let direct = self.direct[symbol] * point.conj();
        match self.mirror.get(symbol) {
            Some(&mirror) => (direct + mirror * point) * Lanes::splat(FRAC_1_SQRT_2),
            None => direct,
        }
    }

    /// Multiplies a symbol on every rail.
    #[inline(always)]
    pub fn turn(&mut self, symbol: usize, factor: Iq) {
        self.direct[symbol] = self.direct[symbol] * factor;
        if let Some(mirror) = self.mirror.get_mut(symbol) {
            *mirror = *mirror * factor;
        }
    }

    /// Joins the rails into the direct one, once the carrier's phase is out.
    pub fn join(&mut self) {
        kernel! {
            for (direct, mirror) in stepwise(self.direct.iter_mut().zip(&self.mirror)) {
                *direct = (*direct + mirror.conj()) * Lanes::splat(FRAC_1_SQRT_2);
            }
        }
    }
}

impl Watched {
    /// Makes room for a burst.
    pub fn resize(&mut self, design: &Design) {
        self.rails = if design.is_watched() {
            design.rails()
        } else {
            0
        };
        for rail in 0..self.rails {
            self.noiseless[rail].resize(design.frame.symbols(), NoiselessSample::default());
            self.settled[rail].resize(design.frame.symbols(), Iq::ZERO);
        }
    }

    /// Keeps the watched symbols as they are now, with those that their differences refer to.
    pub fn keep(&mut self, design: &Design, rails: &Rails) {
        for (settled, rail) in self
            .settled
            .iter_mut()
            .zip([&rails.direct, &rails.mirror])
            .take(self.rails)
        {
            for (_, run) in design.watched_runs() {
                settled[run.clone()].copy_from_slice(&rail[run]);
            }
        }
    }

    /// One lane's symbol, the same without noise, and the gain since it was `sampled` under that index.
    #[inline]
    pub fn read(&self, lane: usize, symbol: usize, sampled: usize) -> (Complex32, Complex32, f32) {
        let of_rail = |rail: usize| {
            let sample = &self.noiseless[rail][sampled];
            let settled = self.settled[rail][symbol].lane(lane);
            (
                settled,
                sample.clean.lane(lane),
                settled * sample.inverse.lane(lane),
            )
        };
        let (noisy, clean, gain) = of_rail(0);
        if self.rails == 1 {
            return (noisy, clean * gain, gain.norm_sqr().sqrt());
        }
        let (mirror, clean_mirror, more) = of_rail(1);
        let gain = gain + more;
        let join = |direct: Complex32, mirror: Complex32| (direct + mirror.conj()) * FRAC_1_SQRT_2;
        (
            join(noisy, mirror),
            join(clean * gain, clean_mirror * gain),
            gain.norm_sqr().sqrt(),
        )
    }
}
