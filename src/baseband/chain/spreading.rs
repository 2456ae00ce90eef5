//! The spreading code of DSSS and the channels of frequency hopping (Kohl 1997, section 3.2.2).

use super::Design;
use crate::baseband::modem::CODE_PERIOD;
use crate::dsp::{Iq, LANES, Lanes, Words, kernel, stepwise};
use crate::random::StreamKey;
use std::f32::consts::FRAC_1_SQRT_2;

/// Two primitive polynomials of degree 15. Dense ones, since the partial sums of a trinomial's
/// sequence are skewed.
const FEEDBACK: [u32; 2] = [0x5aa3, 0x6d49];

/// Two m-sequences, one for I and one for Q, from shift registers in Galois form.
#[derive(Clone, Copy)]
pub struct Code([Words; 2]);

impl Code {
    /// At a random place in each sequence.
    pub fn new(keys: [StreamKey; LANES]) -> Self {
        let start = |key: StreamKey| 1 + (key.bits() % u64::from(CODE_PERIOD)) as u32;
        Self([0, 1].map(|part| Words(keys.map(|key| start(key.numbered(part))))))
    }

    /// The next chip, `(±1 ± j) / √2`.
    #[inline(always)]
    pub fn chip(&mut self) -> Iq {
        Iq::new(self.shift(0), self.shift(1))
    }

    #[inline(always)]
    fn shift(&mut self, part: usize) -> Lanes {
        let register = self.0[part];
        self.0[part] = (register >> 1) ^ ((Words::ZERO - (register & 1)) & FEEDBACK[part]);
        Lanes::from_bits((register << 31) | FRAC_1_SQRT_2.to_bits())
    }
}

/// Each lane's pseudo-random sequence of channels. They lie one symbol rate apart, and are equally likely.
#[derive(Clone, Copy)]
pub struct HopPattern {
    keys: [StreamKey; LANES],
    channels: u64,
    samples_per_symbol: f64,
    symbols_per_hop: f64,
}

impl HopPattern {
    /// For a modem that hops.
    pub fn new(design: &Design, keys: [StreamKey; LANES]) -> Option<Self> {
        design.modem.hopping().map(|spreading| Self {
            keys,
            channels: spreading.factor.into(),
            samples_per_symbol: design.samples_per_symbol() as f64,
            symbols_per_hop: design.frame.length as f64,
        })
    }

    /// The channel's frequency at each sample of a block, for a synthesiser that is `lag` symbols
    /// late. A hop begins midway between two symbols.
    pub fn frequencies(&self, first_sample: usize, lag: Lanes, block: &mut [Lanes]) {
        let now = first_sample as f64 / self.samples_per_symbol + 0.5;
        let (mut old, mut new, mut change) = (Lanes::ZERO, Lanes::ZERO, Lanes::ZERO);
        kernel! {
            for lane in 0..LANES {
                let hops = (now - f64::from(lag.0[lane])) / self.symbols_per_hop;
                let hop = hops.floor();
                old.0[lane] = self.frequency(lane, hop as i64);
                new.0[lane] = self.frequency(lane, hop as i64 + 1);
                let symbols_left = (hop + 1.0 - hops) * self.symbols_per_hop;
                change.0[lane] = (symbols_left * self.samples_per_symbol - 1e-3) as f32;
            }
            for (index, frequency) in stepwise(block.iter_mut().enumerate()) {
                *frequency = Lanes::splat(index as f32).below(change).select(old, new);
            }
        }
    }

    #[inline(always)]
    fn frequency(&self, lane: usize, hop: i64) -> f32 {
        let channel = ((self.keys[lane].numbered(hop as u64).bits() >> 32) * self.channels) >> 32;
        (channel as f32 - (self.channels - 1) as f32 / 2.0) / self.samples_per_symbol as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An m-sequence correlates to -1 with every shift of itself.
    #[test]
    fn both_codes_are_m_sequences_and_independent() {
        let mut code = Code::new([StreamKey::from_seed(1); LANES]);
        let chips: Vec<_> = (0..2 * CODE_PERIOD).map(|_| code.chip().lane(0)).collect();
        let period = &chips[..CODE_PERIOD as usize];
        for shift in [1, 7, 31, 151, 217, 1057, 4681] {
            let correlation = |product: fn(_, _) -> f32| -> f32 {
                period
                    .iter()
                    .zip(&chips[shift..])
                    .map(|(&a, &b)| product(a, b).signum())
                    .sum()
            };
            assert_eq!(
                correlation(|a: num_complex::Complex32, b: num_complex::Complex32| a.re * b.re),
                -1.0
            );
            assert_eq!(correlation(|a, b| a.im * b.im), -1.0);
            assert!(correlation(|a, b| a.re * b.im).abs() < 4.0 * (CODE_PERIOD as f32).sqrt());
        }
        assert_eq!(period, &chips[CODE_PERIOD as usize..]);
    }
}
