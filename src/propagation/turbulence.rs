//! Scintillation in time: a Gaussian process whose spectrum is flat to 0.1 Hz and then falls as `f^(-8/3)`.
//!
//! The filter `(1 + s)^(-4/3)` is approximated by three poles and two zeros. Its modes are advanced
//! exactly over a step, so the process has the same statistics whatever the step.

use crate::units::Duration;
use nalgebra::{Matrix3, Vector3};
use rand::Rng;
use rand_distr::{Distribution, StandardNormal};

const CORNER_RAD_S: f64 = std::f64::consts::TAU * 0.1;

/// In units of the corner. Each octave from a pole to a zero, one in three, adds a third of a pole.
const POLES: [f64; 3] = [1.0, 1.8, 14.4];
const ZEROS: [f64; 2] = [3.6, 28.8];

/// The state of the filter at one site.
pub type Modes = Vector3<f64>;

/// The filter, for one length of step.
#[derive(Clone, Debug)]
pub struct Turbulence {
    decay: Vector3<f64>,
    kick: Matrix3<f64>,
    stationary: Matrix3<f64>,
    /// The partial fractions, scaled to unit variance.
    output: Vector3<f64>,
}

/// A square root of the covariance that one white noise gives the modes over a time.
fn spread_over(time: f64) -> Matrix3<f64> {
    let covariance =
        Matrix3::from_fn(|i, j| -(-(POLES[i] + POLES[j]) * time).exp_m1() / (POLES[i] + POLES[j]));
    // Over a short step the covariance is nearly singular, which Cholesky's method would not survive.
    let eigen = covariance.symmetric_eigen();
    eigen.eigenvectors
        * Matrix3::from_diagonal(&eigen.eigenvalues.map(|value| value.max(0.0).sqrt()))
}

fn white(rng: &mut impl Rng) -> Vector3<f64> {
    Vector3::from_fn(|_, _| StandardNormal.sample(rng))
}

impl Turbulence {
    pub fn new(step: Duration) -> Self {
        let time = step.seconds() * CORNER_RAD_S;
        let residues = Vector3::from(POLES).map(|pole| {
            let others = POLES.iter().filter(|&&other| other != pole);
            ZEROS.iter().map(|zero| zero - pole).product::<f64>()
                / others.map(|other| other - pole).product::<f64>()
        });
        let stationary = spread_over(f64::INFINITY);
        Self {
            decay: Vector3::from(POLES).map(|pole| (-pole * time).exp()),
            kick: spread_over(time),
            stationary,
            output: residues / (stationary.transpose() * residues).norm(),
        }
    }

    /// A state drawn from the long-term law.
    pub fn start(&self, rng: &mut impl Rng) -> Modes {
        self.stationary * white(rng)
    }

    pub fn advance(&self, modes: &mut Modes, rng: &mut impl Rng) {
        *modes = modes.component_mul(&self.decay) + self.kick * white(rng);
    }

    /// The value of the process: a standard normal.
    pub fn level(&self, modes: &Modes) -> f64 {
        self.output.dot(modes)
    }
}
