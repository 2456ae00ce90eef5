//! An exact erasure decoder, one check at a time, for the tests to hold the real one against.

use super::code::{Code, GROUP};

/// Solves each check that has one erased bit, in a number of sweeps through the checks, and returns
/// how many information bits stay erased. Given time, no message-passing decoder does better.
pub fn peel(code: &Code, mut is_erased: Vec<bool>, sweeps: usize) -> usize {
    let (k, q) = (code.information_bits, code.layers().len());
    for _ in 0..sweeps {
        for (index, layer) in code.layers().iter().enumerate() {
            for lane in 0..GROUP {
                let check = index + q * lane;
                let edges = layer.edges[2..].iter();
                let information = edges.map(|e| GROUP * e.group + (lane + e.shift) % GROUP);
                let parity = k + check.saturating_sub(1)..=k + check;
                let mut erased = information.chain(parity).filter(|&bit| is_erased[bit]);
                if let (Some(bit), None) = (erased.next(), erased.next()) {
                    is_erased[bit] = false;
                }
            }
        }
    }
    is_erased[..k].iter().filter(|&&erased| erased).count()
}
