//! Turns a burst's symbols into samples of unit mean power.

use super::Design;
use super::spreading::Code;
use crate::dsp::{Interpolator, Iq, Lanes};
use std::f32::consts::SQRT_2;

/// Spreads and shapes. After the burst's last symbol it sends the first again, so that the signal
/// never stops.
pub struct Transmitter<'a> {
    on_air: &'a [Lanes],
    next: usize,
    code: Option<Code>,
    spreads_apart: bool,
    tilt: f32,
    symbol: Iq,
    chips_per_symbol: usize,
    chips_left: usize,
    shaper: Interpolator<f32>,
}

impl<'a> Transmitter<'a> {
    /// At the burst's first symbol.
    pub fn new(design: &Design, on_air: &'a [Lanes], code: Option<Code>) -> Self {
        Self {
            on_air,
            next: 0,
            code,
            spreads_apart: design.spreads_apart(),
            tilt: design.tilt(),
            symbol: Iq::ZERO,
            chips_per_symbol: design.pulses_per_symbol,
            chips_left: 0,
            shaper: design.shaper.clone(),
        }
    }

    /// Writes the next block.
    pub fn send(&mut self, block: &mut [Iq]) {
        self.shaper.fill(
            block,
            #[inline(always)]
            || {
                if self.chips_left == 0 {
                    self.symbol = Iq::cis(self.on_air[self.next] + self.tilt);
                    self.next = if self.next + 1 < self.on_air.len() {
                        self.next + 1
                    } else {
                        0
                    };
                    self.chips_left = self.chips_per_symbol;
                }
                self.chips_left -= 1;
                let Some(code) = &mut self.code else {
                    return self.symbol;
                };
                let chip = code.chip();
                if self.spreads_apart {
                    Iq::new(self.symbol.re * chip.re, self.symbol.im * chip.im)
                        * Lanes::splat(SQRT_2)
                } else {
                    self.symbol * chip
                }
            },
        );
    }
}
