//! One tube, prepared for the constellation of each adaptive mode when that is first needed.

use crate::baseband::Amplifier;
use crate::link::acm::CONSTELLATIONS;
use crate::link::overlap::Victim;
use crate::link::transponder::Tube;
use std::sync::OnceLock;

#[derive(Debug)]
pub struct ModeTubes {
    amplifier: Amplifier,
    victim: Victim,
    tubes: [OnceLock<Tube>; CONSTELLATIONS.len()],
}

impl ModeTubes {
    pub fn new(amplifier: Amplifier, victim: Victim) -> Self {
        Self {
            amplifier,
            victim,
            tubes: std::array::from_fn(|_| OnceLock::new()),
        }
    }

    /// For the constellation at a position.
    pub fn get(&self, constellation: usize) -> &Tube {
        let response = |amplitude| self.amplifier.response(amplitude);
        self.tubes[constellation]
            .get_or_init(|| Tube::new(response, self.victim, CONSTELLATIONS[constellation]))
    }
}
