//! One lane's transmitter as far as its pulses: random frames, encoded, mapped and predistorted.

use super::design::Design;
use super::predistortion::Predistorter;
use crate::baseband::{Framing, Modulation};
use crate::coding::ccsds::Encoder;
use crate::random::StreamKey;
use num_complex::Complex32;
use rand::Rng;
use rand_xoshiro::Xoshiro256PlusPlus;
use std::collections::VecDeque;
use std::f32::consts::FRAC_1_SQRT_2;

/// A frame as it was sent. Only the count and an ideal receiver may look at it.
pub struct SentFrame {
    /// Its first symbol's time from the burst's start.
    pub start: f64,
    pub bytes: Vec<u8>,
    /// Those of its data symbols, or the channel bits of telemetry.
    pub labels: Vec<u8>,
}

/// An endless run of frames.
pub struct Sender<'a> {
    pub framing: Framing,
    /// Those that have begun, until the count lets go of them.
    pub frames: VecDeque<SentFrame>,
    modulation: Modulation,
    bits_per_period: usize,
    predistorter: Option<&'a Predistorter>,
    encoder: Option<Encoder>,
    random: Xoshiro256PlusPlus,
    /// Where the next frame starts.
    time: f64,
    /// The channel bits of telemetry so far, and the last of them as ±1.
    bits: u64,
    last: f32,
    pulses: Vec<Complex32>,
    next: usize,
}

impl<'a> Sender<'a> {
    /// The burst starts so many periods into the first frame.
    pub fn new(
        design: &Design,
        framing: Framing,
        predistorter: Option<&'a Predistorter>,
        key: StreamKey,
        skip: usize,
    ) -> Self {
        Self {
            framing,
            frames: VecDeque::new(),
            modulation: design.modem.modulation,
            bits_per_period: design.bits_per_period(),
            predistorter,
            encoder: None,
            random: key.rng(),
            time: -(skip as f64),
            bits: 0,
            last: 1.0,
            pulses: Vec::new(),
            next: skip * (1 + usize::from(design.modem.modulation.is_offset())),
        }
    }

    /// The next pulse's size: a symbol, or a bit of OQPSK, GMSK or FSK.
    #[inline]
    pub fn pulse(&mut self) -> Complex32 {
        while self.next >= self.pulses.len() {
            self.next -= self.pulses.len();
            self.start_frame();
        }
        self.next += 1;
        self.pulses[self.next - 1]
    }

    #[inline(never)]
    fn start_frame(&mut self) {
        let (start, mut labels) = (self.time, Vec::new());
        let mut bytes = vec![
            0;
            match self.framing {
                Framing::Dvb { mode, .. } => mode.frame_bits() / 8,
                Framing::Telemetry(code) => code.frame_bytes,
            }
        ];
        self.random.fill_bytes(&mut bytes);
        match self.framing {
            Framing::Dvb { mode, pilots } => {
                mode.encode(&bytes, &mut labels);
                mode.frame(&labels, pilots, &mut self.pulses);
                if let Some(predistorter) = self.predistorter {
                    self.pulses = predistorter.apply(&self.pulses);
                }
                self.time += self.pulses.len() as f64;
            }
            Framing::Telemetry(code) => {
                self.encoder
                    .get_or_insert_with(|| Encoder::new(code))
                    .encode(&bytes, &mut labels);
                self.map(&labels);
                self.time += labels.len() as f64 / self.bits_per_period as f64;
            }
        }
        self.frames.push_back(SentFrame {
            start,
            bytes,
            labels,
        });
    }

    /// Even bits go to I and odd ones to Q. GMSK is precoded, so that they arrive that way too.
    fn map(&mut self, bits: &[u8]) {
        self.pulses.clear();
        for &bit in bits {
            let (sign, is_odd) = (1.0 - 2.0 * f32::from(bit), self.bits % 2 == 1);
            self.pulses.extend(match (self.modulation, is_odd) {
                (Modulation::Qpsk, false) => None,
                (Modulation::Qpsk, true) => Some(Complex32::new(self.last, sign) * FRAC_1_SQRT_2),
                (Modulation::Oqpsk, true) => Some(Complex32::new(0.0, sign)),
                (Modulation::Gmsk, false) => Some((-sign * self.last).into()),
                (Modulation::Gmsk, true) => Some((sign * self.last).into()),
                _ => Some(sign.into()),
            });
            (self.bits, self.last) = (self.bits + 1, sign);
        }
    }
}
