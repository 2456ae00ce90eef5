//! The errors that the Viterbi decoder leaves in white noise: measured, then the union bound.
//!
//! Each point is from this crate's decoder on frames of 2048 bytes, with 1.5e8 bits where the BER
//! is under 1e-2 and at least 3e6 above. Its correlation is the one at which the Reed-Solomon
//! formula best fits the same errors, counted in codewords of both codes at five depths and three
//! lengths. That is 0.02 to 0.12 under the correlation of neighbouring bytes; where too few words
//! fail or pass for a fit, that correlation is taken less the margin of a point nearby.
//!
//! The last point's BER is the union bound, `Σ c(d) Q(√(2 d Es/N0)) / period`, cut at four terms.

use super::Rate;
use crate::math::gaussian_tail;

/// The errors that reach the Reed-Solomon decoder.
pub(super) struct Errors {
    /// The bit error rate.
    pub ber: f64,
    /// The share of bytes that are wrong.
    pub byte_error_rate: f64,
    /// The correlation between one byte's being wrong and the next one's.
    pub correlation: f64,
}

struct Curve {
    /// The code's first distances d, and the wrong bits c(d) of all error paths at each.
    spectrum: [(f64, f64); 4],
    /// Es/N0 in dB, the BER, the wrong bits in a wrong byte, and the correlation of wrong bytes.
    points: &'static [[f64; 4]],
}

const HALF: Curve = Curve {
    spectrum: [(10.0, 36.0), (12.0, 211.0), (14.0, 1404.0), (16.0, 11633.0)],
    points: &[
        [-7.5, 4.899e-1, 4.08, 0.342],
        [-5.5, 4.449e-1, 4.08, 0.560],
        [-4.5, 3.693e-1, 4.01, 0.654],
        [-3.5, 2.318e-1, 3.86, 0.703],
        [-3.0, 1.540e-1, 3.77, 0.696],
        [-2.5, 8.505e-2, 3.62, 0.668],
        [-2.0, 3.905e-2, 3.45, 0.632],
        [-1.5, 1.498e-2, 3.26, 0.588],
        [-1.0, 4.897e-3, 3.07, 0.508],
        [-0.5, 1.406e-3, 2.89, 0.432],
        [0.0, 3.503e-4, 2.70, 0.381],
        [0.5, 7.907e-5, 2.59, 0.333],
        [1.0, 1.680e-5, 2.50, 0.293],
    ],
};

const TWO_THIRDS: Curve = Curve {
    spectrum: [(6.0, 3.0), (7.0, 70.0), (8.0, 285.0), (9.0, 1276.0)],
    points: &[
        [-5.5, 4.910e-1, 4.06, 0.368],
        [-3.5, 4.553e-1, 4.03, 0.616],
        [-2.5, 3.924e-1, 3.97, 0.718],
        [-1.5, 2.587e-1, 3.88, 0.777],
        [-1.0, 1.673e-1, 3.80, 0.780],
        [-0.5, 8.774e-2, 3.70, 0.756],
        [0.0, 3.641e-2, 3.59, 0.724],
        [0.5, 1.213e-2, 3.45, 0.668],
        [1.0, 3.332e-3, 3.32, 0.600],
        [1.5, 7.761e-4, 3.16, 0.528],
        [2.0, 1.626e-4, 3.04, 0.463],
        [2.5, 3.065e-5, 2.92, 0.395],
        [3.0, 4.741e-6, 2.74, 0.324],
    ],
};

const THREE_QUARTERS: Curve = Curve {
    spectrum: [(5.0, 42.0), (6.0, 201.0), (7.0, 1492.0), (8.0, 10469.0)],
    points: &[
        [-4.5, 4.931e-1, 4.06, 0.377],
        [-2.5, 4.648e-1, 4.05, 0.635],
        [-1.5, 4.103e-1, 4.01, 0.739],
        [-0.5, 2.758e-1, 3.94, 0.800],
        [0.0, 1.799e-1, 3.87, 0.804],
        [0.5, 9.257e-2, 3.79, 0.792],
        [1.0, 3.822e-2, 3.69, 0.760],
        [1.5, 1.213e-2, 3.56, 0.708],
        [2.0, 3.265e-3, 3.42, 0.652],
        [2.5, 7.676e-4, 3.27, 0.568],
        [3.0, 1.651e-4, 3.15, 0.511],
        [3.5, 3.308e-5, 3.02, 0.471],
        [4.0, 6.273e-6, 2.94, 0.436],
    ],
};

const FIVE_SIXTHS: Curve = Curve {
    spectrum: [(4.0, 92.0), (5.0, 528.0), (6.0, 8694.0), (7.0, 79453.0)],
    points: &[
        [-3.5, 4.933e-1, 4.04, 0.381],
        [-1.5, 4.695e-1, 4.00, 0.649],
        [-0.5, 4.280e-1, 3.96, 0.765],
        [0.5, 3.131e-1, 3.89, 0.833],
        [1.0, 2.160e-1, 3.84, 0.856],
        [1.5, 1.111e-1, 3.77, 0.852],
        [2.0, 4.654e-2, 3.68, 0.832],
        [2.5, 1.400e-2, 3.57, 0.796],
        [3.0, 3.446e-3, 3.44, 0.732],
        [3.5, 7.713e-4, 3.31, 0.672],
        [4.0, 1.572e-4, 3.21, 0.608],
        [4.5, 3.126e-5, 3.08, 0.564],
        [5.0, 6.366e-6, 2.93, 0.529],
    ],
};

const SEVEN_EIGHTHS: Curve = Curve {
    spectrum: [(3.0, 9.0), (4.0, 500.0), (5.0, 7437.0), (6.0, 105707.0)],
    points: &[
        [-3.0, 4.941e-1, 4.04, 0.387],
        [-1.0, 4.796e-1, 4.04, 0.642],
        [0.0, 4.495e-1, 4.02, 0.764],
        [1.0, 3.532e-1, 3.98, 0.844],
        [1.5, 2.598e-1, 3.94, 0.863],
        [2.0, 1.512e-1, 3.89, 0.872],
        [2.5, 6.574e-2, 3.82, 0.864],
        [3.0, 2.077e-2, 3.73, 0.836],
        [3.5, 5.174e-3, 3.63, 0.780],
        [4.0, 1.124e-3, 3.51, 0.720],
        [4.5, 2.161e-4, 3.37, 0.664],
        [5.0, 4.252e-5, 3.21, 0.616],
        [5.5, 7.971e-6, 3.07, 0.544],
    ],
};

/// The wrong bits in a wrong byte, when the bytes are random.
const RANDOM_BITS_PER_BYTE: f64 = 4.0 * 256.0 / 255.0;

/// The errors at this linear energy per channel bit over N0.
pub fn viterbi_errors(rate: Rate, esn0: f64) -> Errors {
    let Curve { spectrum, points } = match rate {
        Rate::Half => HALF,
        Rate::TwoThirds => TWO_THIRDS,
        Rate::ThreeQuarters => THREE_QUARTERS,
        Rate::FiveSixths => FIVE_SIXTHS,
        Rate::SevenEighths => SEVEN_EIGHTHS,
    };
    let linear = |db: f64| libm::exp10(db / 10.0);
    let esn0_db = 10.0 * libm::log10(esn0);
    let next = points.partition_point(|point| point[0] <= esn0_db);

    let (low, high, share) = if next == 0 {
        let no_signal = [f64::NEG_INFINITY, 0.5, RANDOM_BITS_PER_BYTE, 0.0];
        (no_signal, points[0], esn0 / linear(points[0][0]))
    } else if let Some(&high) = points.get(next) {
        let low = points[next - 1];
        (low, high, (esn0_db - low[0]) / (high[0] - low[0]))
    } else {
        let bound = |esn0: f64| -> f64 {
            let term =
                |(distance, bits): (f64, f64)| bits * gaussian_tail((2.0 * distance * esn0).sqrt());
            spectrum.into_iter().map(term).sum()
        };
        let mut point = points[next - 1];
        point[1] *= bound(esn0) / bound(linear(point[0]));
        return errors(point[1], point[2], point[3]);
    };
    let between = |n: usize| low[n] + share * (high[n] - low[n]);
    errors(
        low[1] * libm::pow(high[1] / low[1], share),
        between(2),
        between(3),
    )
}

fn errors(ber: f64, bits_per_byte: f64, correlation: f64) -> Errors {
    Errors {
        ber,
        byte_error_rate: 8.0 * ber / bits_per_byte,
        correlation,
    }
}
