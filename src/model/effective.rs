//! The effective SINR: that at which white noise alone would make a link's errors.
//!
//! It differs from the SINR behind a tube, and in fading.

use crate::baseband::Modem;
use crate::baseband::fading::Fading;
use crate::baseband::theory::{equivalent_esn0, mean_gain};
use crate::link::cascade::Cascade;
use crate::link::transponder::{Decision, InBand, OperatingPoint, Tube};
use crate::units::Ratio;

/// The noise over the carrier at each place where the bits are decided: on board if they are, and at the end.
pub type Decisions = (Option<f64>, f64);

/// A modem's decisions behind a tube.
#[derive(Clone, Copy, Debug)]
pub struct BehindTube {
    decision: Decision,
    /// The share of the downlink's interference that has a constant envelope.
    steady_share: f64,
}

impl BehindTube {
    /// `up` is what passes the tube with the carrier, and `steady_share` that share of the downlink's
    /// interference which has a constant envelope.
    pub fn new(
        modem: &Modem,
        (tube, point): (&Tube, &OperatingPoint),
        up: InBand,
        steady_share: f64,
    ) -> Self {
        // Each of the two symbols in a difference may err by half the angle.
        let phases = 1 << (modem.bits_per_symbol() + u32::from(modem.modulation.differences() > 0));
        // Only a coherent receiver of four phases or more has a code for each rail.
        let has_rails = modem.modulation.differences() == 0 && modem.bits_per_symbol() > 1;
        let up = InBand {
            on_centre: if has_rails { up.on_centre } else { 0.0 },
            ..up
        };
        Self {
            decision: Decision::new(tube, point, up, phases),
            steady_share,
        }
    }

    /// The white noise that makes as many errors. The cascade's uplink is weaker by the ratio `fade`
    /// than when this was prepared.
    pub fn decisions(&self, cascade: &Cascade, fade: f64) -> Decisions {
        let (on_board, at_end) = cascade.decisions();
        let downlink = [
            cascade.down.total(),
            cascade.down.interference * self.steady_share,
        ];
        (
            on_board,
            self.decision.equivalent_noise(at_end, downlink, fade),
        )
    }
}

/// That of the worse decision.
pub fn worst((on_board, at_end): Decisions) -> f64 {
    on_board.map_or(at_end, |on_board| on_board.max(at_end))
}

/// The white noise that makes as many errors as the modem does in the fading of each hop.
pub fn in_fading(modem: &Modem, decisions: Decisions, fading: [Option<&Fading>; 2]) -> f64 {
    faded(decisions, fading, |noise, fading| {
        1.0 / equivalent_esn0(modem, Ratio::from_linear(1.0 / noise), fading).linear()
    })
}

/// The noise over the shadowed carrier's mean power. A coded mode rides out the fades about that.
pub fn in_shadow(decisions: Decisions, fading: [Option<&Fading>; 2]) -> f64 {
    faded(decisions, fading, |noise, fading| noise / mean_gain(fading))
}

fn faded(
    (on_board, at_end): Decisions,
    [up, down]: [Option<&Fading>; 2],
    fade: impl Fn(f64, &Fading) -> f64,
) -> f64 {
    let on_hop =
        |noise: f64, fading: Option<&Fading>| fading.map_or(noise, |fading| fade(noise, fading));
    match on_board {
        Some(on_board) => on_hop(on_board, up).max(on_hop(at_end, down)),
        None => on_hop(on_hop(at_end, up), down),
    }
}
