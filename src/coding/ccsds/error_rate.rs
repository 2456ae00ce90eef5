//! Bit error rates after decoding, for antipodal signals in white noise.
//!
//! The Reed-Solomon decoder sees wrong bytes as a two-state Markov chain (Gilbert's model), of
//! which each codeword takes every `depth`-th step. Behind the Viterbi decoder the chain's figures
//! are measured. Without it bytes fail independently, and the formula is the exact binomial one.

use super::viterbi_errors::{Errors, viterbi_errors};
use super::{Code, ReedSolomon};
use crate::math::gaussian_tail;

impl Errors {
    /// The same in a block of this length, whose known ends cut bursts short. The factor 2.5 is
    /// fitted to blocks of 16 and 48 bytes.
    fn between_markers(self, block_bytes: usize) -> Self {
        let burst_bytes = self.correlation / (1.0 - self.correlation);
        let share = block_bytes as f64 / (block_bytes as f64 + 2.5 * burst_bytes);
        Self {
            ber: share * self.ber,
            byte_error_rate: share * self.byte_error_rate,
            ..self
        }
    }
}

impl Code {
    /// The bit error rate after decoding, at this linear energy per channel bit over N0, with soft
    /// decisions and ideal synchronisation.
    pub fn ber(&self, esn0: f64) -> f64 {
        let esn0 = esn0.max(0.0);
        let errors = match self.convolutional {
            Some(rate) => viterbi_errors(rate, esn0).between_markers(self.block_bytes()),
            None => independent_errors(gaussian_tail((2.0 * esn0).sqrt())),
        };
        match self.reed_solomon {
            Some(outer) => {
                errors.ber * uncorrected_share(outer, self.block_bytes() / outer.depth, &errors)
            }
            None => errors.ber,
        }
    }
}

fn independent_errors(ber: f64) -> Errors {
    Errors {
        ber,
        byte_error_rate: -libm::expm1(8.0 * libm::log1p(-ber)),
        correlation: 0.0,
    }
}

/// The share of the wrong bytes that lie in codewords with more than E of them.
///
/// A word fails if its wrong byte number E + 1 comes in time. Before it lie G gaps of right bytes:
/// one at the start unless the first byte is wrong, and one after each of E wrong bytes unless the
/// burst goes on. The word has room for `length - E - 1` right bytes, and each ends its gap with
/// the probability `onset`. So it fails if a binomial count X of such ends reaches G, and then has
/// `(X - G) / onset` bytes left on average, in which the chain runs on.
fn uncorrected_share(outer: ReedSolomon, length: usize, errors: &Errors) -> f64 {
    /// With so many onsets expected, fewer than one word in 10^10 can be corrected.
    const HOPELESS: f64 = 60.0;

    let wrong = errors.byte_error_rate;
    let correlation = (0..outer.depth).fold(1.0, |power, _| power * errors.correlation);
    let onset = wrong * (1.0 - correlation);
    let recovery = (1.0 - wrong) * (1.0 - correlation);
    let room = length - outer.corrects - 1;
    if onset * room as f64 > HOPELESS {
        return 1.0;
    }
    if onset < f64::MIN_POSITIVE {
        return 0.0;
    }

    // The distribution of G.
    let mut gaps = [0.0; 18];
    (gaps[0], gaps[1]) = (wrong, 1.0 - wrong);
    for n in 2..outer.corrects + 2 {
        for count in (1..=n).rev() {
            gaps[count] += recovery * (gaps[count - 1] - gaps[count]);
        }
        gaps[0] *= 1.0 - recovery;
    }

    // Sums over x of P(X = x) times P(G <= x), and times the mean of max(x - G, 0).
    let odds = onset / (1.0 - onset);
    let mut chance = libm::exp(room as f64 * libm::log1p(-onset));
    let (mut reached, mut beyond) = (0.0, 0.0);
    let (mut failure, mut spare) = (0.0, 0.0);
    for x in 0..=room {
        beyond += reached;
        reached += gaps.get(x).unwrap_or(&0.0);
        failure += chance * reached;
        spare += chance * beyond;
        chance *= odds * (room - x) as f64 / (x + 1) as f64;
        if chance <= 1e-12 * failure && x > outer.corrects {
            break;
        }
    }
    if failure < f64::MIN_POSITIVE {
        return 0.0;
    }

    let bytes_left = spare / failure / onset;
    let rest_of_burst = (1.0 - wrong) * correlation * (1.0 - libm::pow(correlation, bytes_left))
        / (1.0 - correlation);
    let wrong_bytes = (outer.corrects + 1) as f64 + wrong * bytes_left + rest_of_burst;
    (failure * wrong_bytes / (wrong * length as f64)).min(1.0)
}
