//! How well each point of a constellation fits a symbol in Gaussian noise, and what follows from that:
//! exact soft bits, the phase error, and the likelihood. Each works on a vector of symbols.

use crate::dsp::{Iq, LANES, Lanes, Noise, Signal, kernel, stepwise};
use crate::random::StreamKey;
use num_complex::Complex32;

/// The soft bits of a frame's symbols in white noise of a power, plane by plane. There are at least [`LANES`] symbols.
pub fn demap(points: &[Complex32], symbols: &Signal, noise: f32) -> Vec<f32> {
    let (count, mut demapper) = (symbols.len(), Demapper::new(points.to_vec()));
    let mut soft = vec![0.0; count * points.len().ilog2() as usize];
    kernel! {
        for index in (0..count).step_by(LANES).map(|index| index.min(count - LANES)) {
            demapper.soft_bits(symbols.load(index), noise, #[inline(always)] |plane, bits| bits.store(&mut soft, plane * count + index));
        }
    }
    soft
}

/// A constellation as the receiver expects it.
pub struct Demapper {
    points: Vec<Complex32>,
    /// Each point's likelihood over that of the best.
    weights: Vec<Lanes>,
}

impl Demapper {
    pub fn new(points: Vec<Complex32>) -> Self {
        Self {
            weights: vec![Lanes::ZERO; points.len()],
            points,
        }
    }

    pub fn points(&self) -> &[Complex32] {
        &self.points
    }

    /// Fills the weights, and gives the best point's exponent, `(2 Re(y p*) - |p|²) / N`.
    #[inline(always)]
    fn weigh(&mut self, symbols: Iq, noise: f32) -> Lanes {
        let (scaled, mut best) = (symbols * Lanes::splat(2.0 / noise), Lanes::splat(f32::MIN));
        let inverse = noise.recip();
        for (weight, point) in stepwise(self.weights.iter_mut().zip(&self.points)) {
            *weight = scaled.re.mul_add(
                point.re.into(),
                scaled
                    .im
                    .mul_add(point.im.into(), (-point.norm_sqr() * inverse).into()),
            );
            best = best.max(*weight);
        }
        for weight in stepwise(&mut self.weights) {
            *weight = (*weight - best).exp();
        }
        best
    }

    /// Gives the soft bits of the labels to `store`, each with its place from the highest.
    #[inline(always)]
    pub fn soft_bits(&mut self, symbols: Iq, noise: f32, mut store: impl FnMut(usize, Lanes)) {
        self.weigh(symbols, noise);
        for bit in (0..self.points.len().ilog2() as usize).rev() {
            let (mut zero, mut one) = (Lanes::ZERO, Lanes::ZERO);
            for pair in stepwise(0..1 << bit) {
                let (even, odd) = (self.weights[2 * pair], self.weights[2 * pair + 1]);
                (zero, one, self.weights[pair]) = (zero + even, one + odd, even + odd);
            }
            store(bit, (zero / one).ln());
        }
    }

    /// The logarithm of the symbols' likelihood, but for what does not depend on the points or the
    /// phase; and its slope with the carrier's phase, in radians.
    #[inline(always)]
    pub fn fit(&mut self, symbols: Iq, noise: f32) -> (Lanes, Lanes) {
        let (best, mut total, mut mean) = (self.weigh(symbols, noise), Lanes::ZERO, Iq::ZERO);
        for (&weight, &point) in stepwise(self.weights.iter().zip(&self.points)) {
            (total, mean) = (total + weight, Iq::splat(point).mul_add(weight, mean));
        }
        (
            best + total.ln(),
            (symbols * mean.conj()).im * (2.0 / noise) / total,
        )
    }

    /// Adds the symbols to each point's sums of symbols and of their number, by the chance that they are its.
    #[inline(always)]
    pub fn share_out(&mut self, symbols: Iq, noise: f32, sums: &mut [(Iq, Lanes)]) {
        self.weigh(symbols, noise);
        let mut total = Lanes::ZERO;
        for &weight in stepwise(&self.weights) {
            total += weight;
        }
        let scale = total.recip();
        for (&weight, sum) in stepwise(self.weights.iter().zip(sums)) {
            // Products of the least weights would be subnormal, and slow.
            let chance = (weight * scale).max(1e-12.into());
            *sum = (symbols.mul_add(chance, sum.0), sum.1 + chance);
        }
    }

    /// Fisher's information on the phase in one symbol: the variance of [`fit`](Self::fit)'s slope,
    /// over the points in made-up noise.
    pub fn phase_information(&mut self, noise: f32) -> f64 {
        const VECTORS: usize = 64;
        let (mut random, mut sum) = (
            Noise::new(std::array::from_fn(|lane| {
                StreamKey::from_seed(lane as u64)
            })),
            Lanes::ZERO,
        );
        kernel! {
            for vector in 0..VECTORS {
                let point = self.points[vector * 37 % self.points.len()];
                let slope = self.fit(random.gaussian().mul_add(noise.sqrt().into(), Iq::splat(point)), noise).1;
                sum += slope * slope;
            }
        }
        f64::from(sum.sum()) / (VECTORS * sum.0.len()) as f64
    }
}
