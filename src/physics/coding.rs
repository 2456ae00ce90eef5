//! One mode of DVB-S2 or DVB-S2X on symbols: its encoder, white noise, and its decoder.
//!
//! There are no pulses, headers, pilots or synchronisation here. [`baseband`](super::baseband) has the whole chain.
//!
//! ```
//! use passband::physics::coding::{CodedMode, add_noise};
//! use passband::spec::FrameSize;
//! use passband::units::Ratio;
//!
//! let mode = CodedMode::new("8PSK 2/3", FrameSize::Normal)?;
//! let bits: Vec<_> = (0..mode.frame_bits()).map(|place| place % 3 == 0).collect();
//! let (mut symbols, esn0) = (mode.encode(&bits)?, Ratio::from_db(7.0));
//! add_noise(&mut symbols, esn0, 1)?;
//! let frame = mode.decode(&symbols, esn0)?;
//! assert!(frame.is_valid && frame.iterations > 5 && frame.bits == bits);
//! # Ok::<(), passband::Error>(())
//! ```

use super::check::within;
use crate::baseband::{FrameSize, Standard, demap};
use crate::coding::dvbs2::{Decoder, Mode};
use crate::error::Result;
use crate::input::{Problem, suggestion};
use crate::random::StreamKey;
use crate::units::Ratio;
use num_complex::Complex32;
use rand::RngExt;
use rand_distr::StandardNormal;

/// The in-phase and the quadrature part of a symbol. The mean energy of a mode's symbols is 1.
pub type Symbol = [f32; 2];

/// A constellation, with its BCH and LDPC codes and its interleaver.
#[derive(Clone, Copy, Debug)]
pub struct CodedMode(&'static Mode);

/// What the decoder has made of a frame.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decoded {
    /// The frame, or the best guess at it.
    pub bits: Vec<bool>,
    /// Of the LDPC decoder: at most 50.
    pub iterations: u32,
    /// Whether the BCH decoder has accepted it.
    pub is_valid: bool,
}

fn noise_power(esn0: Ratio) -> Result<f32> {
    Ok(
        within("Es/N0", esn0, Ratio::from_db(-60.0)..=Ratio::from_db(60.0))?
            .linear()
            .recip() as f32,
    )
}

/// Adds complex white Gaussian noise, which follows from the seed alone.
pub fn add_noise(symbols: &mut [Symbol], esn0: Ratio, seed: u64) -> Result<()> {
    let (deviation, mut random) = (
        (noise_power(esn0)? / 2.0).sqrt(),
        StreamKey::from_seed(seed).named("noise").rng(),
    );
    symbols
        .as_flattened_mut()
        .iter_mut()
        .for_each(|part| *part += deviation * random.sample::<f32, _>(StandardNormal));
    Ok(())
}

impl CodedMode {
    /// By a name of `passband list modes`, such as `16APSK 3/4`.
    pub fn new(name: &str, frame: FrameSize) -> Result<Self> {
        let names = || Standard::DvbS2x.modes(frame).map(|mode| mode.name);
        let unknown = || {
            Problem::error(format!("there is no mode `{name}` with such frames"))
                .fix(suggestion(name, names()))
        };
        Ok(Self(
            Standard::DvbS2x.mode(frame, name).ok_or_else(unknown)?,
        ))
    }

    /// As the standard spells it.
    pub fn name(&self) -> &'static str {
        self.0.name
    }

    /// The bits of a baseband frame, with its header of 80.
    pub fn frame_bits(&self) -> usize {
        self.0.frame_bits()
    }

    /// The symbols that carry one.
    pub fn frame_symbols(&self) -> usize {
        self.0.data_symbols()
    }

    /// The Es/N0 of quasi-error-free reception.
    pub fn threshold(&self) -> Ratio {
        Ratio::from_db(self.0.threshold_db())
    }

    /// The symbol of each label.
    pub fn points(&self) -> Vec<Symbol> {
        self.0
            .points()
            .iter()
            .map(|point| [point.re, point.im])
            .collect()
    }

    /// Scrambles, encodes, interleaves and maps one baseband frame.
    pub fn encode(&self, bits: &[bool]) -> Result<Vec<Symbol>> {
        self.require(bits.len(), self.frame_bits(), "bits")?;
        let bytes: Vec<_> = bits
            .chunks(8)
            .map(|eight| eight.iter().fold(0, |byte, bit| byte << 1 | u8::from(*bit)))
            .collect();
        let (mut labels, points) = (Vec::new(), self.points());
        self.0.encode(&bytes, &mut labels);
        Ok(labels
            .into_iter()
            .map(|label| points[usize::from(label)])
            .collect())
    }

    /// Decodes one frame's symbols, from exact soft bits at this Es/N0.
    pub fn decode(&self, symbols: &[Symbol], esn0: Ratio) -> Result<Decoded> {
        self.require(symbols.len(), self.frame_symbols(), "symbols")?;
        symbols
            .as_flattened()
            .iter()
            .try_for_each(|part| within("part of a symbol", *part, -1e6..=1e6).map(drop))?;
        let signal = symbols
            .iter()
            .map(|&[re, im]| Complex32::new(re, im))
            .collect();
        let mut bytes = Vec::new();
        let outcome = Decoder::default().decode(
            self.0,
            &demap(self.0.points(), &signal, noise_power(esn0)?),
            &mut bytes,
        );
        Ok(Decoded {
            bits: bytes
                .into_iter()
                .flat_map(|byte| (0..8).rev().map(move |place| byte >> place & 1 == 1))
                .collect(),
            iterations: outcome.iterations,
            is_valid: outcome.is_valid,
        })
    }

    fn require(&self, given: usize, needed: usize, what: &str) -> Result<()> {
        if given == needed {
            Ok(())
        } else {
            Err(Problem::error(format!(
                "a frame of {} has {needed} {what}, and these are {given}",
                self.name()
            ))
            .into())
        }
    }
}
