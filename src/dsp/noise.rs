//! Random bits and Gaussian noise, from a generator of its own in every lane.

use super::{Iq, LANES, Lanes, Words, kernel};
use crate::random::StreamKey;

/// xoshiro128+ (Blackman and Vigna 2021). Its lowest bits are weak, so only the high ones are used.
#[derive(Clone, Copy)]
pub struct Noise([Words; 4]);

impl Noise {
    /// From each lane's key.
    pub fn new(keys: [StreamKey; LANES]) -> Self {
        let word = |index: usize| Words(keys.map(|key| key.numbered(index as u64).bits() as u32));
        Self([word(0) | 1, word(1), word(2), word(3)])
    }

    /// A whole number of this many random bits, from 1 to 31.
    #[inline(always)]
    pub fn bits(&mut self, count: u32) -> Words {
        let [a, b, c, d] = self.0;
        let (mixed_c, mixed_d) = (c ^ a, d ^ b);
        self.0 = [
            a ^ mixed_d,
            b ^ mixed_c,
            mixed_c ^ (b << 9),
            mixed_d.rotate_left(11),
        ];
        (a + d) >> (32 - count)
    }

    /// Circular Gaussian noise of unit power, by Box and Muller. It reaches 6.66 standard deviations.
    #[inline(always)]
    pub fn gaussian(&mut self) -> Iq {
        let (radius, turns) = self.polar();
        Iq::cis(turns) * radius
    }

    /// Adds fresh Gaussian noise of this RMS to every sample.
    pub fn add_to(&mut self, block: &mut [Iq], rms: Lanes) {
        kernel! {
            let mut noise = *self;
            for sample in block {
                let (radius, turns) = noise.polar();
                *sample = Iq::cis(turns).mul_add(radius * rms, *sample);
            }
            *self = noise;
        }
    }

    #[inline(always)]
    fn polar(&mut self) -> (Lanes, Lanes) {
        const STEP: f32 = 1.0 / 2_147_483_648.0;
        let uniform = self
            .bits(31)
            .signed()
            .mul_add(STEP.into(), (STEP / 2.0).into());
        let turns = self.bits(24).signed() * (1.0 / 16_777_216.0);
        ((-uniform.ln()).sqrt(), turns)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::SQRT_2;

    fn source() -> Noise {
        Noise::new(std::array::from_fn(|lane| {
            StreamKey::from_seed(lane as u64)
        }))
    }

    /// 2²⁸ numbers, of which 154 are expected beyond five standard deviations.
    #[test]
    fn the_tail_is_gaussian_to_five_sigma() {
        let (mut noise, mut beyond) = (source(), [0.0; 5]);
        for _ in 0..1 << 15 {
            let mut block = [Iq::ZERO; 256];
            noise.add_to(&mut block, Lanes::splat(SQRT_2 as f32));
            for (sigmas, beyond) in (1u8..).zip(&mut beyond) {
                let count = kernel! {
                    let mut count = Lanes::ZERO;
                    for sample in &block {
                        for part in [sample.re, sample.im] {
                            let far = Lanes::splat(sigmas.into()).below(part.abs());
                            count += far.select(Lanes::splat(1.0), Lanes::ZERO);
                        }
                    }
                    count
                };
                *beyond += f64::from(count.0.iter().sum::<f32>());
            }
        }
        for (sigmas, seen) in (1..).zip(beyond) {
            let expected = 2.0 * crate::math::gaussian_tail(sigmas.into()) * f64::from(1 << 28);
            assert!(
                (seen - expected).abs() < 3.5 * expected.sqrt(),
                "{sigmas}: {seen} for {expected}"
            );
        }
    }

    #[test]
    fn samples_and_lanes_are_uncorrelated() {
        let mut block = vec![Iq::ZERO; 1 << 16];
        source().add_to(&mut block, Lanes::splat(1.0));
        for (lag, lane) in [(1, 0), (2, 0), (3, 0), (4, 0), (0, 1), (1, 15)] {
            let pairs = block.iter().zip(&block[lag..]);
            let sum: num_complex::Complex32 =
                pairs.map(|(a, b)| a.lane(0) * b.lane(lane).conj()).sum();
            assert!(sum.norm() < 3.0 * 256.0, "{lag} {lane}");
        }
    }
}
