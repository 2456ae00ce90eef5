//! One burst's channel, drawn at knots that are close against its fastest change.
//!
//! Each scattered path is a sum of rays with random Doppler shifts (Hoeher's Monte Carlo method). The
//! rays have Gaussian amplitudes, so the path is exactly Gaussian however few they are, and over the
//! bursts its autocorrelation is exactly that of the spectrum.

use super::{Fading, FadingKind};
use crate::math::gamma_quantile;
use crate::random::StreamKey;
use crate::units::{Frequency, Loss};
use num_complex::Complex64;
use rand::RngExt;
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use std::f64::consts::TAU;

const RAYS: usize = 16;

/// Straight lines between this many knots a cycle miss the fastest ray by 0.12 %.
const KNOTS_PER_CYCLE: f64 = 64.0;

/// Bounds the rounding error that a single-precision ramp gathers.
const LONGEST_RAMP: f64 = 4096.0;

#[derive(Clone, Copy)]
struct Ray {
    gain: Complex64,
    turn: Complex64,
}

struct Tap {
    rays: [Ray; RAYS],
    /// Whole delays in samples, with the weights that interpolate to the path's own.
    taps: Vec<(usize, f64)>,
}

/// A first-order Gauss-Markov loss in decibels.
struct Shadow {
    mean: Loss,
    deviation: Loss,
    memory: f64,
    state: f64,
    of_everything: bool,
}

/// The channel of one lane.
pub(super) struct Process {
    /// Samples from one knot to the next.
    pub spacing: usize,
    direct: Ray,
    paths: Vec<Tap>,
    shadow: Option<Shadow>,
    nakagami: Option<f64>,
    rng: Xoshiro256PlusPlus,
}

impl Ray {
    fn advance(&mut self) -> Complex64 {
        let now = self.gain;
        self.gain *= self.turn;
        now
    }
}

impl Process {
    pub fn new(fading: &Fading, sample_rate: Frequency, key: StreamKey) -> Self {
        let mut rng = key.named("fading").rng();
        let fastest_hz = fading.max_doppler_hz().max(fading.shadow_rate_hz());
        let spacing = (sample_rate.hz() / (KNOTS_PER_CYCLE * fastest_hz))
            .clamp(1.0, LONGEST_RAMP)
            .floor();
        let knot_s = spacing / sample_rate.hz();
        let turn = |doppler_hz: f64| Complex64::cis(TAU * doppler_hz * knot_s);
        let direct = fading.direct_share();
        let path = |(delay_s, share): (f64, f64)| Tap {
            rays: std::array::from_fn(|ray| Ray {
                gain: Complex64::new(rng.sample(StandardNormal), rng.sample(StandardNormal))
                    * ((1.0 - direct) * share / (2.0 * RAYS as f64)).sqrt(),
                turn: turn(fading.ray_doppler_hz(
                    (ray as f64 + rng.random::<f64>()) / RAYS as f64,
                    rng.random(),
                )),
            }),
            taps: lagrange(delay_s * sample_rate.hz()),
        };
        Self {
            spacing: spacing as usize,
            direct: Ray {
                gain: direct.sqrt().into(),
                turn: turn(fading.direct_doppler_hz()),
            },
            paths: fading.paths().into_iter().map(path).collect(),
            shadow: fading.shadowing().map(|(mean, deviation)| Shadow {
                mean,
                deviation,
                memory: (-knot_s * fading.shadow_rate_hz()).exp(),
                state: rng.sample(StandardNormal),
                of_everything: fading.kind == FadingKind::Shadowed,
            }),
            nakagami: fading.m,
            rng,
        }
    }

    /// The delays, in samples, that [`next_knot`](Self::next_knot) names besides zero.
    pub fn delays(&self) -> impl Iterator<Item = usize> {
        self.paths
            .iter()
            .flat_map(|path| &path.taps)
            .map(|&(delay, _)| delay)
    }

    /// Whether the gain must jump from knot to knot. An envelope without a phase has a cusp in each
    /// deep fade, which a straight line would cut off.
    pub fn is_stepped(&self) -> bool {
        self.nakagami.is_some()
    }

    /// Hands over the impulse response at the next knot, as terms to be summed by delay.
    pub fn next_knot(&mut self, mut add: impl FnMut(usize, Complex64)) {
        let (mut direct, mut scattered) = (1.0, 1.0);
        if let Some(shadow) = &mut self.shadow {
            direct = (shadow.mean + shadow.deviation * shadow.state)
                .transmittance()
                .sqrt();
            scattered = if shadow.of_everything { direct } else { 1.0 };
            let fresh: f64 = self.rng.sample(StandardNormal);
            shadow.state =
                shadow.memory * shadow.state + (1.0 - shadow.memory.powi(2)).sqrt() * fresh;
        }
        add(0, self.direct.advance() * direct);
        for path in &mut self.paths {
            let mut gain = path.rays.iter_mut().map(Ray::advance).sum::<Complex64>() * scattered;
            if let Some(m) = self.nakagami {
                // The Nakagami envelope of the same rank as this Rayleigh one.
                gain = (gamma_quantile(m, (-gain.norm_sqr()).exp()) / m)
                    .sqrt()
                    .into();
            }
            for &(delay, weight) in &path.taps {
                add(delay, gain * weight);
            }
        }
    }
}

/// Cubic interpolation to a fractional delay, from past samples alone.
fn lagrange(delay: f64) -> Vec<(usize, f64)> {
    let first = (delay as usize).saturating_sub(1);
    let nodes = first..first + 4;
    let weight = |node: usize| {
        let others = nodes.clone().filter(|&other| other != node);
        others
            .map(|other| (delay - other as f64) / (node as f64 - other as f64))
            .product::<f64>()
    };
    nodes
        .clone()
        .map(|node| (node, weight(node)))
        .filter(|&(_, weight)| weight != 0.0)
        .collect()
}
