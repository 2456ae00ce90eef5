//! The figures of a link's data sheets, kept as they were given for its budget to show.

use crate::units::{FluxDensity, Loss, Ratio};

/// What the members of a `[[link]]` have in common. A term that stands alone has an empty name.
#[derive(Debug, Default)]
pub struct Stated {
    /// On each hop.
    pub losses: [Vec<(String, Loss)>; 2],
    pub fixed_ci: Vec<(String, Ratio)>,
    /// It is part of the link's threshold.
    pub implementation_loss: Option<Loss>,
    /// On a bent pipe.
    pub saturation_flux: Option<FluxDensity>,
}

impl Stated {
    /// The sum of one hop's losses, if it has any.
    pub fn loss(&self, end: usize) -> Option<Loss> {
        self.losses[end]
            .iter()
            .map(|(_, loss)| *loss)
            .reduce(|sum, loss| sum + loss)
    }

    /// The sum of the C/I terms, as interference over the carrier.
    pub fn interference(&self) -> f64 {
        self.fixed_ci
            .iter()
            .fold(0.0, |sum, (_, ci)| sum + 1.0 / ci.linear())
    }
}
