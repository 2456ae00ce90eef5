//! The decoder on white noise, erasures and senseless input.

use fearless_simd::Level;
use num_complex::Complex32;
use rand::prelude::*;
use rand_distr::StandardNormal;

use crate::coding::dvbs2::fec::Decoded;
use crate::coding::dvbs2::{Decoder, MODES, Mode, dispatch, interleaver, ldpc};
use crate::random::StreamKey;

/// A random frame, and its soft bits at the receiver.
struct Trial {
    mode: &'static Mode,
    sent: Vec<u8>,
    soft: Vec<f32>,
}

impl Trial {
    /// Every soft bit is infinite and right.
    fn noiseless(mode: &'static Mode, seed: u64) -> Self {
        let (mut sent, mut labels) = (vec![0; mode.frame_bits() / 8], Vec::new());
        StreamKey::from_seed(seed).rng().fill_bytes(&mut sent);
        mode.encode(&sent, &mut labels);
        let certain = |bit: u8| [f32::INFINITY, f32::NEG_INFINITY][usize::from(bit & 1)];
        let places = (0..mode.bits_per_symbol()).rev();
        let soft = places.flat_map(|place| labels.iter().map(move |l| certain(l >> place)));
        let soft = soft.collect();
        Self { mode, sent, soft }
    }

    /// The soft bits are exact for white noise.
    fn noisy(mode: &'static Mode, esn0_db: f64, seed: u64) -> Self {
        let (mut trial, mut labels) = (Self::noiseless(mode, seed), Vec::new());
        mode.encode(&trial.sent, &mut labels);
        let mut rng = StreamKey::from_seed(seed).named("noise").rng();
        let (points, n0) = (mode.points(), 10f32.powf(-esn0_db as f32 / 10.0));
        let mut likelihoods = Vec::new();
        for (symbol, &label) in labels.iter().enumerate() {
            let noise = Complex32::new(rng.sample(StandardNormal), rng.sample(StandardNormal));
            let received = points[usize::from(label)] + noise * (n0 / 2.0).sqrt();
            likelihoods.extend(
                points
                    .iter()
                    .map(|p| (-(received - p).norm_sqr() / n0).exp()),
            );
            // Each bit parts the labels in two halves, which are then added to drop that bit.
            for bit in 0..mode.bits_per_symbol() {
                let half = likelihoods.len() / 2;
                let (zeros, ones) = likelihoods.split_at_mut(half);
                let ratio = zeros.iter().sum::<f32>() / ones.iter().sum::<f32>();
                trial.soft[bit * labels.len() + symbol] = ratio.ln();
                zeros
                    .iter_mut()
                    .zip(ones)
                    .for_each(|(zero, one)| *zero += *one);
                likelihoods.truncate(half);
            }
            likelihoods.clear();
        }
        trial
    }

    fn decode(&self, decoder: &mut Decoder) -> (Decoded, Vec<u8>) {
        let mut frame = vec![7; 3];
        let decoded = decoder.decode(self.mode, &self.soft, &mut frame);
        assert_eq!(frame.len(), self.sent.len());
        (decoded, frame)
    }

    /// Whether the frame came through, which the decoder must know.
    fn succeeds(&self) -> bool {
        let (decoded, frame) = self.decode(&mut Decoder::default());
        assert_eq!(decoded.is_valid, frame == self.sent, "{:?}", self.mode);
        decoded.is_valid
    }
}

fn normal(name: &str) -> &'static Mode {
    MODES.iter().find(|mode| mode.name == name).unwrap()
}

#[test]
fn a_clean_frame_takes_no_iteration() {
    let mut decoder = Decoder::default();
    for mode in &MODES {
        let trial = Trial::noiseless(mode, mode.pls.into());
        let (decoded, frame) = trial.decode(&mut decoder);
        assert!(decoded.is_valid && frame == trial.sent, "{mode:?}");
        assert_eq!(decoded.iterations, 0, "{mode:?}");
    }
}

#[test]
fn every_mode_works_at_its_threshold_and_fails_a_decibel_below() {
    for mode in &MODES {
        let at = |margin_db| Trial::noisy(mode, mode.threshold_db() + margin_db, 1).succeeds();
        assert!(at(0.1), "{mode:?}");
        assert!(!at(-1.0), "{mode:?}");
    }
}

#[test]
fn the_cliff_is_close_to_that_of_sum_product() {
    // Floating-point sum-product loses one frame in 100 at these Es/N0, and one in 10 some 0.05 dB
    // lower. Of 60 frames, more than 3 are lost with a chance of 0.3 % and of 86 %.
    for (name, esn0_db) in [
        ("QPSK 1/4", -2.98),
        ("QPSK 1/2", 0.79),
        ("QPSK 3/4", 3.91),
        ("16APSK 1/2-L", 5.65),
    ] {
        let is_lost = |&seed: &u64| !Trial::noisy(normal(name), esn0_db, seed).succeeds();
        let lost = (0..60).filter(is_lost).count();
        assert!(lost <= 3, "{name} lost {lost}");
    }
}

#[test]
fn soft_bits_may_be_scaled_wrongly_by_a_decibel() {
    for mode in ["QPSK 1/4", "QPSK 1/2", "8PSK 3/4", "32APSK 9/10"].map(normal) {
        for (seed, gain) in (0..10).zip([0.794, 1.259].into_iter().cycle()) {
            let mut trial = Trial::noisy(mode, mode.threshold_db() + 0.1, seed);
            trial.soft.iter_mut().for_each(|soft| *soft *= gain);
            assert!(trial.succeeds(), "{mode:?} at a gain of {gain}");
        }
    }
}

#[test]
fn certain_but_wrong_bits_are_corrected() {
    for mode in &MODES {
        let mut trial = Trial::noiseless(mode, 2);
        trial.soft.iter_mut().step_by(499).for_each(|s| *s = -*s);
        assert!(trial.succeeds(), "{mode:?}");
    }
}

#[test]
fn an_erased_stretch_is_filled_in_wherever_peeling_can() {
    let mut rng = StreamKey::from_seed(3).rng();
    let mut fillable = 0;
    for mode in &MODES {
        let mut trial = Trial::noiseless(mode, 3);
        let symbols = mode.data_symbols();
        let length = rng.random_range(symbols / 10..=3 * symbols / 10);
        let start = rng.random_range(0..=symbols - length);
        for bits in trial.soft.chunks_mut(symbols) {
            bits[start..start + length].fill(0.0);
        }
        let mut channel = Vec::new();
        interleaver::deinterleave(mode, &trial.soft, &mut channel);
        let is_erased = channel.iter().map(|&soft| soft == 0).collect();
        let is_fillable = ldpc::peeling::peel(mode.ldpc, is_erased, 12) == 0;
        assert!(
            trial.succeeds() || !is_fillable,
            "{mode:?}: {length} from {start}"
        );
        fillable += usize::from(is_fillable);
    }
    assert!(fillable >= 20, "only {fillable} modes were put to the test");
}

#[test]
fn senseless_input_is_never_valid() {
    let mut rng = StreamKey::from_seed(4).rng();
    let extremes = [
        f32::NAN,
        f32::INFINITY,
        f32::NEG_INFINITY,
        f32::MAX,
        f32::MIN,
        -0.0,
        1e-40,
    ];
    for mode in MODES.iter().step_by(5) {
        let mut trial = Trial::noiseless(mode, 4);
        for silence in [0.0, f32::NAN, -f32::NAN, 1e-3] {
            trial.soft.fill(silence);
            assert!(!trial.succeeds());
        }
        trial.soft.fill_with(|| *extremes.choose(&mut rng).unwrap());
        assert!(!trial.succeeds());
    }
}

#[test]
fn a_lost_frame_still_has_its_best_bits() {
    let trial = Trial::noisy(normal("QPSK 9/10"), 5.5, 5);
    let (decoded, frame) = trial.decode(&mut Decoder::default());
    assert_eq!((decoded.iterations, decoded.is_valid), (50, false));
    let differences = frame.iter().zip(&trial.sent).map(|(a, b)| a ^ b);
    let wrong: u32 = differences.map(u8::count_ones).sum();
    // Hard decisions alone get 3.0 % wrong here.
    assert!(
        f64::from(wrong) < 0.03 * trial.mode.frame_bits() as f64,
        "{wrong}"
    );
}

#[test]
fn a_result_depends_on_neither_earlier_frames_nor_the_instruction_set() {
    let mut used = Decoder::default();
    for pls in [4, 42, 52, 6, 44, 236] {
        // A lost frame shows any difference in the arithmetic, which a decoded one would hide.
        let mode = Mode::signalled(pls).unwrap();
        let trial = Trial::noisy(mode, mode.threshold_db() - 1.0, 6);
        assert!(trial.decode(&mut used) == trial.decode(&mut Decoder::default()));
        let bits_with = |level| {
            let (mut decoder, mut bytes) = (ldpc::Decoder::default(), Vec::new());
            dispatch::decode(level, mode, &trial.soft, &mut Vec::new(), &mut decoder);
            (decoder.decide(mode.ldpc, &mut bytes), bytes)
        };
        assert!(
            bits_with(Level::new()) == bits_with(Level::baseline()),
            "{mode:?}"
        );
    }
}
