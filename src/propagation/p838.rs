//! The specific attenuation of rain, `gamma = k R^alpha`: ITU-R P.838-3, from 1 to 1000 GHz.

use crate::math::{Elementary, Single};
use crate::units::{Angle, Frequency, RainRate};

/// `y = sum a exp(-((x - b) / c)^2) + slope x + offset`, with `x = lg f`.
struct Fit {
    terms: &'static [[f64; 3]],
    slope: f64,
    offset: f64,
}

impl Fit {
    fn at(&self, x: f64) -> f64 {
        let bumps = self
            .terms
            .iter()
            .map(|[a, b, c]| a * (-((x - b) / c).powi(2)).exp());
        bumps.sum::<f64>() + self.slope * x + self.offset
    }
}

const LG_K_HORIZONTAL: Fit = Fit {
    terms: &[
        [-5.33980, -0.10008, 1.13098],
        [-0.35351, 1.26970, 0.45400],
        [-0.23789, 0.86036, 0.15354],
        [-0.94158, 0.64552, 0.16817],
    ],
    slope: -0.18961,
    offset: 0.71147,
};
const LG_K_VERTICAL: Fit = Fit {
    terms: &[
        [-3.80595, 0.56934, 0.81061],
        [-3.44965, -0.22911, 0.51059],
        [-0.39902, 0.73042, 0.11899],
        [0.50167, 1.07319, 0.27195],
    ],
    slope: -0.16398,
    offset: 0.63297,
};
const ALPHA_HORIZONTAL: Fit = Fit {
    terms: &[
        [-0.14318, 1.82442, -0.55187],
        [0.29591, 0.77564, 0.19822],
        [0.32177, 0.63773, 0.13164],
        [-5.37610, -0.96230, 1.47828],
        [16.1721, -3.29980, 3.43990],
    ],
    slope: 0.67849,
    offset: -1.95537,
};
const ALPHA_VERTICAL: Fit = Fit {
    terms: &[
        [-0.07771, 2.33840, -0.76284],
        [0.56727, 0.95545, 0.54039],
        [-0.20238, 1.14520, 0.26809],
        [-48.2991, 0.791669, 0.116226],
        [48.5833, 0.791459, 0.116479],
    ],
    slope: -0.053739,
    offset: 0.83433,
};

/// The power law at one frequency and polarisation.
#[derive(Clone, Copy, Debug)]
pub struct RainLaw {
    /// Horizontal, then vertical.
    k: [f64; 2],
    alpha: [f64; 2],
    cos_twice_tilt: f64,
}

impl RainLaw {
    /// The law of P.838-3. Below 1 GHz, where rain hardly matters, it keeps the values of 1 GHz.
    pub fn new(frequency: Frequency, tilt: Angle) -> Self {
        let x = frequency.ghz().clamp(1.0, 1000.0).log10();
        let k = [LG_K_HORIZONTAL, LG_K_VERTICAL].map(|fit| 10f64.powf(fit.at(x)));
        Self::from_coefficients(
            k,
            [ALPHA_HORIZONTAL, ALPHA_VERTICAL].map(|fit| fit.at(x)),
            tilt,
        )
    }

    /// The law with other coefficients, horizontal before vertical.
    pub fn from_coefficients(k: [f64; 2], alpha: [f64; 2], tilt: Angle) -> Self {
        Self {
            k,
            alpha,
            cos_twice_tilt: (tilt * 2.0).cos(),
        }
    }

    /// The attenuation per length of a path at an elevation.
    pub fn db_per_km(&self, rate: RainRate, elevation: Angle) -> f64 {
        self.db_per_km_by::<Single>(rate, elevation)
    }

    #[inline(always)]
    pub(super) fn db_per_km_by<F: Elementary>(&self, rate: RainRate, elevation: Angle) -> f64 {
        let ([k_h, k_v], [alpha_h, alpha_v]) = (self.k, self.alpha);
        let w = F::cos(elevation.radians()).powi(2) * self.cos_twice_tilt;
        let k = (k_h + k_v + (k_h - k_v) * w) / 2.0;
        let alpha =
            (k_h * alpha_h + k_v * alpha_v + (k_h * alpha_h - k_v * alpha_v) * w) / (2.0 * k);
        k * F::pow(rate.mm_h(), alpha)
    }
}
