//! What blocks of known symbols show: the carrier's phase, frequency and amplitude, and the noise.

use super::super::tracker::{Belief, Reading, Track, Wander};
use crate::dsp::{Iq, Lanes, Signal, kernel, vectors};
use num_complex::Complex32;
use std::f64::consts::TAU;
use std::ops::Range;

/// The least noise that the soft bits assume, against the signal.
const QUIETEST: f64 = 1e-4;

/// One block of known symbols.
#[derive(Clone)]
pub struct Block {
    pub places: Range<usize>,
    /// The received symbols over the known ones.
    pub gain: Complex32,
    /// The same with each weighted by its distance from the middle.
    tilt: Complex32,
    /// That of the known symbols.
    energy: f64,
    /// The power of the rest, in one symbol.
    noise: f64,
    /// Whether that is far above the frame's.
    pub is_jammed: bool,
}

impl Block {
    pub fn measure(symbols: &Signal, known: &Signal, places: Range<usize>) -> Self {
        let middle = (places.len() - 1) as f32 / 2.0;
        let (mut common, mut tilt, mut energy, mut rest) =
            (Iq::ZERO, Iq::ZERO, Lanes::ZERO, Lanes::ZERO);
        let gain = kernel! {
            for index in vectors(places.clone()) {
                let known = known.load(index) * Lanes::first(places.end - index);
                let product = symbols.load(index) * known.conj();
                tilt = product.mul_add(Lanes::RAMP + ((index - places.start) as f32 - middle), tilt);
                common += product;
                energy += known.power();
            }
            let gain = common.sum() / energy.sum();
            for index in vectors(places.clone()) {
                rest += (symbols.load(index) - known.load(index) * Iq::splat(gain)).power() * Lanes::first(places.end - index);
            }
            gain
        };
        let noise = (f64::from(rest.sum()) / (places.len() - 1) as f64).max(1e-30);
        Self {
            gain,
            tilt: tilt.sum(),
            energy: energy.sum().into(),
            noise,
            is_jammed: false,
            places,
        }
    }

    fn time(&self) -> f64 {
        (self.places.start + self.places.end - 1) as f64 / 2.0
    }

    /// The signal's power, less what the noise adds to its estimate.
    fn power(&self) -> f64 {
        f64::from(self.gain.norm_sqr()) - self.noise / self.energy
    }

    /// The carrier's phase.
    pub fn phase(&self, amplitude: f64) -> Reading {
        let variance =
            self.noise / (2.0 * self.energy * amplitude * f64::from(self.gain.norm())).max(1e-30);
        Reading {
            time: self.time(),
            value: f64::from(self.gain.arg()) / TAU,
            variance: variance.min(1e6) / (TAU * TAU),
        }
    }
}

/// The levels of one frame, and what earlier ones have shown.
#[derive(Default)]
pub struct Levels {
    pub blocks: Vec<Block>,
    /// The signal's mean amplitude, and the noise's power where nothing jams it.
    pub amplitude: f64,
    noise: f64,
    /// The amplitude against its mean, less 1, over 2π. So it wanders as a phase in turns does.
    fading: Option<Track>,
    wander: Wander,
}

impl Levels {
    /// Takes the blocks of the next frame.
    pub fn measure(&mut self, mut blocks: Vec<Block>) {
        let mut noises: Vec<_> = blocks.iter().map(|block| block.noise).collect();
        noises.sort_by(f64::total_cmp);
        let quiet = noises[(noises.len() - 1) / 4];
        blocks
            .iter_mut()
            .for_each(|block| block.is_jammed = block.noise > 2.0 * quiet);
        let mean = |value: fn(&Block) -> f64| {
            let clear = || blocks.iter().filter(|block| !block.is_jammed);
            clear()
                .map(|block| value(block) * block.energy)
                .sum::<f64>()
                / clear().map(|block| block.energy).sum::<f64>()
        };
        let (noise, power) = (mean(|block| block.noise), mean(Block::power));
        let is_steady = (0.75..1.33).contains(&(noise / self.noise));
        self.noise = if is_steady {
            0.7 * self.noise + 0.3 * noise
        } else {
            noise
        };
        self.amplitude = power.max(1e-3 * self.noise).sqrt();
        for block in blocks.iter_mut().filter(|block| !block.is_jammed) {
            block.noise = self.noise;
        }

        let reading = |block: &Block| Reading {
            time: block.time(),
            value: (block.power().max(0.0).sqrt() / self.amplitude - 1.0).min(2.0) / TAU,
            variance: block.noise / (2.0 * block.energy * (self.amplitude * TAU).powi(2)),
        };
        let (readings, start) = (
            blocks.iter().map(reading).collect::<Vec<_>>(),
            Belief::new(0.0, 0.0, 0.0),
        );
        self.wander = self.wander.after(start, &readings, 0.9);
        self.fading = Some(start.smooth(&readings, self.wander.best(), 0.0).0);
        self.blocks = blocks;
    }

    /// The signal's amplitude at a time.
    pub fn amplitude_at(&self, time: f64) -> f64 {
        self.amplitude
            * self
                .fading
                .as_ref()
                .map_or(1.0, |fading| (1.0 + TAU * fading.at(time).0).max(0.02))
    }

    /// The noise over a signal of this amplitude.
    pub fn noise_over(&self, amplitude: f64) -> f64 {
        (self.noise / (amplitude * amplitude)).max(QUIETEST)
    }

    /// The frame's Es/N0, as a ratio.
    pub fn esn0(&self) -> f64 {
        1.0 / self.noise_over(self.amplitude)
    }

    /// The carrier's offset from the turn within each block, and the inverse of its variance. It is
    /// rough, but has none of the aliases that the turn from block to block has.
    pub fn coarse_frequency(&self) -> (f64, f64) {
        let (mut pull, mut weight) = (0.0, 0.0);
        for block in &self.blocks {
            let spread = block.energy * ((block.places.len() as f64).powi(2) - 1.0) / 12.0;
            pull += 2.0 * TAU * f64::from((block.tilt * block.gain.conj()).im) / block.noise;
            weight += 2.0 * (TAU * self.amplitude).powi(2) * spread / block.noise;
        }
        (pull / weight, weight)
    }
}
