//! PSK decisions behind a tube, where the disturbance is no longer Gaussian.
//!
//! A tube squeezes noise along the carrier and leaves it across. That raises the SINR, and gives back
//! none of the phase errors by which PSK fails. A steady jammer is not Gaussian to begin with.
//!
//! So the decision is taken as `z = F(1 + j + n) + w`. `j` and `n` are the steady signal and the noise
//! that reach the matched filter from the uplink. `F` is what the tube does to a carrier of that
//! amplitude among the rest of its input. `w` is Gaussian, and has what the budget's SINR leaves over.
//! The chance to cross each boundary comes from the most likely way there (the first-order reliability
//! method), on average over the jammer's phase. The result is the SINR at
//! which white noise makes as many errors.

use super::drive::Mixture;
use super::mixture::Shares;
use super::tube::{OperatingPoint, Tube};
use crate::link::overlap::Spread;
use crate::math::{gaussian_tail, gaussian_tail_inverse};
use num_complex::Complex64;
use std::f64::consts::{PI, SQRT_2, TAU};

/// The amplitudes at which `F` is looked up.
const NODES: usize = 7;
const JAMMER_PHASES: usize = 16;
/// The straight pieces of the way to a boundary.
const PIECES: usize = 6;

/// What is weaker than this share of all disturbance counts as Gaussian.
const NEGLIGIBLE: f64 = 0.02;

/// Where errors are many, more of them no longer tell of much more noise.
const MOST_WORSE: f64 = 2.5;

/// Between the symbols, noise meets a carrier of another phase. So only this share of the squeezing
/// keeps step with the symbol: about `∫ p⁴` for a root-raised-cosine pulse `p`.
const IN_STEP: f64 = 0.75;

/// The share of the tube's remaining distortion that lies along its output, beside noise and beside a
/// steady signal. Both are fitted to counts of the waveform chain through the Hughes 261-H.
const RADIAL: [f64; 2] = [0.1, 0.4];

/// What reaches a carrier's matched filter from the uplink, ahead of the tube and over that carrier.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct InBand {
    /// The part that has a constant envelope there.
    pub steady: f64,
    pub noise: f64,
    /// With direct-sequence spreading: the share of the steady signal's square that lies within one
    /// symbol rate of the carrier.
    pub on_centre: f64,
}

impl InBand {
    pub fn steady_share(&self) -> f64 {
        self.steady / (self.steady + self.noise).max(f64::MIN_POSITIVE)
    }
}

/// The decisions of one carrier at one operating point.
#[derive(Clone, Copy, Debug)]
pub struct Decision {
    in_band: InBand,
    is_spread: bool,
    /// The sine and the cosine of the angle from a symbol to its boundaries.
    boundary: (f64, f64),
    /// `F(u) / u` at `|u| = 0, step, 2 step` and so on, against that at 1.
    gains: [Complex64; NODES],
    step: f64,
}

impl Decision {
    /// For PSK of this many phases.
    pub fn new(tube: &Tube, point: &OperatingPoint, in_band: InBand, phases: u32) -> Self {
        let Mixture {
            level,
            shares,
            coherence,
        } = point.mixture;
        let is_spread = tube.victim.spread != Spread::None;
        let carrier = shares.wanted.max(1e-30);
        // Despreading makes all else Gaussian. The steady signal is then taken as the chips meet it.
        let in_band = match is_spread {
            true => InBand {
                steady: if in_band.on_centre > 0.0 {
                    shares.steady / carrier
                } else {
                    0.0
                },
                noise: 0.0,
                ..in_band
            },
            false => in_band,
        };
        let steady = (shares.steady - in_band.steady * carrier).max(0.0);
        let noise =
            (shares.steady + shares.noise - steady - (in_band.steady + in_band.noise) * carrier)
                .max(0.0);
        let step = (1.0 + in_band.steady.sqrt() + (2.5 * in_band.noise.sqrt()).max(0.5))
            / (NODES - 1) as f64;
        let gain = |node: usize| {
            let wanted = carrier * (step * node as f64).powi(2);
            let whole = (wanted + steady + noise).max(1e-30);
            let shares = Shares {
                wanted: wanted / whole,
                steady: steady / whole,
                noise: noise / whole,
            };
            let point = tube.gains(Mixture {
                level: level * whole,
                shares,
                coherence,
            });
            Complex64::from_polar(point.wanted_gain.sqrt(), point.wanted_turn)
        };
        let is_flat = in_band.steady + in_band.noise == 0.0;
        Self {
            in_band,
            is_spread,
            boundary: (PI / f64::from(phases)).sin_cos(),
            gains: std::array::from_fn(|node| if is_flat { Complex64::ONE } else { gain(node) }),
            step,
        }
    }

    /// The noise-to-carrier ratio at which white noise makes as many errors.
    ///
    /// `total` is all disturbance at the decision over the carrier, `downlink` the part of it that is
    /// added behind the tube, and `downlink_steady` the part of that with a constant envelope. The
    /// uplink's carrier is weaker by the ratio `fade`.
    pub fn equivalent_noise(
        &self,
        total: f64,
        [downlink, downlink_steady]: [f64; 2],
        fade: f64,
    ) -> f64 {
        if self.is_spread {
            return self.despread(total);
        }
        let (mut steady, mut noise) = (self.in_band.steady * fade, self.in_band.noise * fade);
        // Only the stronger of two steady signals keeps its shape.
        let behind = if downlink_steady > steady.max(NEGLIGIBLE * total) {
            downlink_steady
        } else {
            0.0
        };
        if behind > 0.0 || steady < NEGLIGIBLE * total {
            (steady, noise) = (0.0, noise + steady);
        }
        if steady + noise + behind < NEGLIGIBLE * total {
            return total;
        }
        let count = if steady + behind > 0.0 {
            JAMMER_PHASES
        } else {
            1
        };
        let turns = || (0..count).map(|k| Complex64::cis(TAU * (k as f64 + 0.5) / count as f64));
        let deviation = (noise / 2.0).sqrt();
        let link = self.linearized(turns().map(|turn| 1.0 + turn * steady.sqrt()), deviation);
        let left = (total - link.variance - downlink).max(0.0);
        let radial = RADIAL[0] + (RADIAL[1] - RADIAL[0]) * steady / (steady + noise).max(1e-30);
        let noise = Noise {
            ahead: deviation,
            behind: ((downlink - behind + left * (1.0 - radial)) / 2.0).max(1e-6 * total),
            along: left * radial,
        };
        let (sin, cos) = self.boundary;
        let distances = turns().flat_map(|turn| {
            let (sent, added) = (1.0 + turn * steady.sqrt(), turn * behind.sqrt());
            [1.0, -1.0]
                .map(|side| link.distance(sent, added, Complex64::new(sin, side * cos), noise))
        });
        self.noise_at(distances).min(total * MOST_WORSE)
    }

    /// The tube mirrors the carrier about a steady signal at its centre: the product `s s c*`. Where the
    /// two rails have a code each, despreading leaves that as it is, and it moves each symbol sideways.
    fn despread(&self, total: f64) -> f64 {
        if self.in_band.steady == 0.0 {
            return total;
        }
        let turns = || {
            (0..JAMMER_PHASES)
                .map(|k| Complex64::cis(TAU * (k as f64 + 0.5) / JAMMER_PHASES as f64))
        };
        let output = |turn: Complex64| {
            let input = 1.0 + turn * self.in_band.steady.sqrt();
            input * self.gain(input.norm()).0
        };
        let mirrored: Complex64 = turns().map(|turn| output(turn) * turn.conj().powi(2)).sum();
        let depth = (mirrored / turns().map(output).sum::<Complex64>()).norm()
            * self.in_band.on_centre.sqrt();
        let (sin, cos) = self.boundary;
        self.noise_at(turns().map(|turn| (sin + depth * turn.re * cos) / (total / 2.0).sqrt()))
    }

    /// The white noise that crosses a boundary as often as it is crossed from these distances, which
    /// are in standard deviations.
    fn noise_at(&self, distances: impl Iterator<Item = f64>) -> f64 {
        let add = |(count, sum, least): (f64, f64, f64), distance: f64| {
            (
                count + 1.0,
                sum + gaussian_tail(distance),
                least.min(distance),
            )
        };
        let (count, sum, least) = distances.fold((0.0, 0.0, f64::MAX), add);
        let distance = if sum > 1e-200 {
            gaussian_tail_inverse((sum / count).min(0.499))
        } else {
            least
        };
        (SQRT_2 * self.boundary.0 / distance).powi(2)
    }

    /// `F(u) / u` at an amplitude, and its slope. Beyond the last node the output holds.
    fn gain(&self, amplitude: f64) -> (Complex64, Complex64) {
        let position = amplitude / self.step;
        if position >= (NODES - 1) as f64 {
            let gain = self.gains[NODES - 1] * ((NODES - 1) as f64 / position);
            return (gain, -gain / amplitude);
        }
        // A parabola through the three nearest nodes. The gain is even in the amplitude.
        let middle = ((position + 0.5) as usize).min(NODES - 2);
        let [below, at, above] =
            [middle.abs_diff(1), middle, middle + 1].map(|node| self.gains[node]);
        let (t, slope, bend) = (
            position - middle as f64,
            (above - below) / 2.0,
            above + below - 2.0 * at,
        );
        (
            at + t * (slope + t * bend / 2.0),
            (slope + t * bend) / self.step,
        )
    }

    /// The way to the decision, for inputs about these points with noise of a deviation on each axis.
    fn linearized(
        &self,
        inputs: impl Iterator<Item = Complex64> + Clone,
        deviation: f64,
    ) -> Squeezed<'_> {
        // Gauss-Hermite with three points on each axis.
        const AXIS: [(f64, f64); 3] = [
            (-1.732_050_807_568_877, 1.0 / 6.0),
            (0.0, 2.0 / 3.0),
            (1.732_050_807_568_877, 1.0 / 6.0),
        ];
        let mean = |of: &dyn Fn(Complex64) -> Complex64| {
            let noise = AXIS.iter().flat_map(|re| {
                AXIS.map(|im| (Complex64::new(re.0, im.0) * deviation, re.1 * im.1))
            });
            let sum: Complex64 = noise
                .map(|(n, weight)| inputs.clone().map(|u| of(u + n)).sum::<Complex64>() * weight)
                .sum();
            sum / inputs.clone().count() as f64
        };
        let output = |u: Complex64| u * self.gain(u.norm()).0;
        let carrier = mean(&output);
        let spread = mean(&|u| (u - 1.0).norm_sqr().into()).re;
        let follows = mean(&|u| output(u) * (u - 1.0).conj()) / carrier / spread.max(1e-30);
        let mut link = Squeezed {
            decision: self,
            scale: IN_STEP / carrier,
            follows: follows * (1.0 - IN_STEP),
            variance: 0.0,
        };
        link.variance = mean(&|u| (link.output(u).0 - 1.0).norm_sqr().into()).re;
        link
    }
}

/// What is Gaussian at the decision.
#[derive(Clone, Copy)]
struct Noise {
    /// The standard deviation on each axis, ahead of the tube.
    ahead: f64,
    /// The variance on each axis behind it.
    behind: f64,
    /// The further variance along the tube's output.
    along: f64,
}

/// From the input `u` to the decision, whose mean is 1.
struct Squeezed<'a> {
    decision: &'a Decision,
    /// Of `F(u)`.
    scale: Complex64,
    /// Of `u - 1`, for the share that does not keep step.
    follows: Complex64,
    /// Of the decision.
    variance: f64,
}

impl Squeezed<'_> {
    /// The decision, and how it changes along and across the input's own phase.
    fn output(&self, input: Complex64) -> (Complex64, [Complex64; 2]) {
        let amplitude = input.norm_sqr().sqrt().max(1e-9);
        let (gain, slope) = self.decision.gain(amplitude);
        let across = self.scale * gain + self.follows;
        (
            across * input - self.follows + (1.0 - IN_STEP),
            [across + self.scale * slope * amplitude, across],
        )
    }

    /// How many standard deviations lie between a symbol and the boundary whose inward normal is
    /// given. It is negative if the symbol is beyond it.
    fn distance(
        &self,
        sent: Complex64,
        added: Complex64,
        normal: Complex64,
        Noise {
            ahead,
            behind,
            along: radial,
        }: Noise,
    ) -> f64 {
        // The margin after the noise has gone some way along the normal, and its variance there.
        let at = |way: f64| {
            let input = sent - normal * way;
            let (output, [along, across]) = self.output(input);
            let unit = input / input.norm_sqr().sqrt().max(1e-9);
            let sideways = normal * Complex64::I * unit.conj();
            let change = unit * (along * sideways.re + across * Complex64::new(0.0, sideways.im));
            let variance = behind
                + radial * (output * normal.conj()).re.powi(2) / output.norm_sqr().max(1e-30)
                + (ahead * (change * normal.conj()).re).powi(2);
            (((output + added) * normal.conj()).re, variance)
        };
        let mut from = at(0.0);
        let side = from.0.signum();
        if ahead == 0.0 {
            return from.0 / from.1.sqrt();
        }
        let length =
            side * 1.3 * ((sent + added) * normal.conj()).re.abs().max(2.0 * ahead) / PIECES as f64;
        let mut least = f64::MAX;
        for piece in 0..PIECES {
            let (start, to) = (length * piece as f64, at(length * (piece + 1) as f64));
            let (slope, variance) = ((to.0 - from.0) / length, (from.1 + to.1) / 2.0);
            // The least of `way² / ahead² + margin² / variance` on this piece.
            let best =
                -slope * (from.0 - slope * start) / (variance / (ahead * ahead) + slope * slope);
            let way = start + length * ((best - start) / length).clamp(0.0, 1.0);
            least = least
                .min((way / ahead).powi(2) + (from.0 + slope * (way - start)).powi(2) / variance);
            from = to;
        }
        side * least.sqrt()
    }
}
