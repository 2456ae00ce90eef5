//! Where a tube has left each ring of an APSK constellation, against the pilots.
//!
//! Once frames decode, the rings' centroids come from the decoded symbols. Before that they are found
//! blindly: the likeliest tube-like warping, refined by expectation and maximisation.

use super::demapper::Demapper;
use crate::baseband::chain::framed::rings::Rings;
use crate::coding::dvbs2::Mode;
use crate::dsp::{Iq, LANES, Lanes, Signal, kernel, vectors};
use num_complex::Complex32;

/// The symbols that the blind search tries each warping on, and that it refines the best on.
const TRIED: usize = 512;
const REFINED: usize = 3072;

/// The share of the sums that outlasts a frame.
const MEMORY: f32 = 0.8;

/// A mode's constellation as it arrives.
pub struct Warping {
    pub mode: &'static Mode,
    pub demapper: Demapper,
    /// That of each label.
    rings: Vec<usize>,
    /// For each ring, `Σ y x*` and `Σ |x|²`.
    sums: Vec<(Complex32, f32)>,
}

impl Warping {
    /// With the standard's points.
    pub fn none(mode: &'static Mode) -> Self {
        let rings = Rings::of(mode.points().iter().copied());
        Self {
            mode,
            demapper: Demapper::new(mode.points().to_vec()),
            rings: mode
                .points()
                .iter()
                .map(|point| rings.ring(*point))
                .collect(),
            sums: vec![Default::default(); rings.count()],
        }
    }

    /// PSK has one ring, which the pilots share.
    fn has_rings(&self) -> bool {
        self.sums.len() > 1
    }

    /// Learns from symbols whose labels are known, each with its index.
    pub fn learn(&mut self, symbols: &Signal, labels: impl Iterator<Item = (usize, u8)>) {
        if !self.has_rings() {
            return;
        }
        self.sums
            .iter_mut()
            .for_each(|sum| *sum = (sum.0 * MEMORY, sum.1 * MEMORY));
        for (index, label) in labels {
            let (point, sum) = (
                self.mode.points()[usize::from(label)],
                &mut self.sums[self.rings[usize::from(label)]],
            );
            *sum = (
                sum.0 + symbols.at(index) * point.conj(),
                sum.1 + point.norm_sqr(),
            );
        }
        self.demapper = self.with_centroids(&self.sums);
    }

    fn with_centroids(&self, sums: &[(Complex32, f32)]) -> Demapper {
        let moved = |(point, &ring): (&Complex32, &usize)| {
            point * (sums[ring].0 + 1e-3) / (sums[ring].1 + 1e-3)
        };
        Demapper::new(
            self.mode
                .points()
                .iter()
                .zip(&self.rings)
                .map(moved)
                .collect(),
        )
    }

    /// Seeks the rings in symbols that would not decode. `true` if it has found clearly likelier ones.
    pub fn search(&mut self, symbols: &Signal, noise: f32) -> bool {
        if !self.has_rings() {
            return false;
        }
        let likelihood = |demapper: &mut Demapper, count: usize| {
            let mut sum = Lanes::ZERO;
            kernel! {
                for index in vectors(0..count.min(symbols.len() / LANES * LANES)) {
                    sum += demapper.fit(symbols.load(index), noise).0;
                }
            }
            sum.sum()
        };
        // The gain falls and the phase turns with the logarithm of a point's power.
        let warped = |fall: f32, turn: f32| {
            let moved = |point: &Complex32| {
                point * (Complex32::new(-fall, turn) * ((point.norm_sqr() + 0.5) / 1.5).ln()).exp()
            };
            Demapper::new(self.mode.points().iter().map(moved).collect())
        };
        let trials = (0..6u8).flat_map(|fall| {
            (-3..=6i8).map(move |turn| (0.07 * f32::from(fall), 0.06 * f32::from(turn)))
        });
        let scored =
            trials.map(|(fall, turn)| (likelihood(&mut warped(fall, turn), TRIED), fall, turn));
        let Some((_, fall, turn)) = scored.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return false;
        };
        let mut found = warped(fall, turn);
        for _ in 0..6 {
            let mut shares = vec![(Iq::ZERO, Lanes::ZERO); self.rings.len()];
            kernel! {
                for index in vectors(0..REFINED.min(symbols.len() / LANES * LANES)) {
                    found.share_out(symbols.load(index), noise, &mut shares);
                }
            }
            let mut sums = vec![(Complex32::ZERO, 0.0); self.sums.len()];
            for ((share, point), &ring) in shares.iter().zip(self.mode.points()).zip(&self.rings) {
                sums[ring] = (
                    sums[ring].0 + share.0.sum() * point.conj(),
                    sums[ring].1 + share.1.sum() * point.norm_sqr(),
                );
            }
            found = self.with_centroids(&sums);
        }
        // Fitting noise gains 1 for each ring on average.
        let gain = likelihood(&mut found, REFINED) - likelihood(&mut self.demapper, REFINED);
        let is_better = gain > 2.0 * self.sums.len() as f32 + 10.0;
        if is_better {
            self.demapper = found;
        }
        is_better
    }
}
