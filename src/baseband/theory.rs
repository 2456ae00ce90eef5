//! Closed-form bit error rates of Gray-coded PSK and DPSK, GMSK and FSK, in noise and in slow flat fading.
//!
//! In noise they are Gaussian tails and Marcum's Q function. In fading they are the finite integrals of
//! Craig and Pawula, whose integrand `exp(-s |h|²)` has a closed mean for every distribution here.

use super::fading::Fading;
use super::{Modem, Modulation};
use crate::dsp::{Laurent, PhasePulse};
use crate::math::{bisect, gaussian_tail, gaussian_tail_inverse, integrate, sinc};
use crate::units::Ratio;
use num_complex::Complex64;
use std::collections::BTreeMap;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4, PI, SQRT_2};
use std::sync::{Mutex, PoisonError};

/// The BER at a mean Eb/N0 of a channel bit, before shadowing, with perfect synchronisation, and behind
/// the decoder of a `code`. There is none for doubly differential detection, for frequency-selective
/// fading, for a code in any fading, nor for the modes of a standard.
pub fn ber_theory(modem: &Modem, ebn0: Ratio, fading: Option<&Fading>) -> Option<f64> {
    let esn0 = (ebn0.linear() * f64::from(modem.modulation.bits_per_symbol())).clamp(1e-30, 1e30);
    match (modem.modulation.differences(), fading) {
        _ if modem.standard.is_some() => None,
        (_, None) if modem.code.is_some() => {
            Some(modem.telemetry().ber(antipodal_ebn0(modem, esn0)))
        }
        _ if modem.code.is_some() => None,
        (0 | 1, None) => Some(of_modem(modem, esn0)),
        (0 | 1, Some(fading)) if !fading.is_selective() => {
            let (modulation, share) = like_psk(modem);
            Some(in_fading(modulation, share * esn0, fading))
        }
        _ => None,
    }
}

/// The Es/N0 at which white noise alone gives the BER that a mean Es/N0 gives in fading.
///
/// Echoes count as flat fading, and doubly differential detection as differential.
pub fn equivalent_esn0(modem: &Modem, esn0: Ratio, fading: &Fading) -> Ratio {
    let (modulation, share) = like_psk(modem);
    let faded = in_fading(
        modulation,
        (share * esn0.linear()).clamp(1e-30, 1e30),
        fading,
    )
    .max(1e-300);
    let is_better = |db: f64| in_noise(modulation, share * Ratio::from_db(db).linear()) <= faded;
    Ratio::from_db(
        bisect(
            (esn0.db().min(40.0) - 80.0, esn0.db() + 20.0),
            24,
            is_better,
        )
        .1,
    )
}

/// The PSK or DPSK whose errors fall as a modem's do, at this share of its Es/N0.
fn like_psk(modem: &Modem) -> (Modulation, f64) {
    match (modem.modulation, modem.phase_pulse()) {
        (_, Some(PhasePulse::Gaussian(product))) => (Modulation::Bpsk, eye(product).0.powi(2)),
        (_, Some(PhasePulse::Rectangular(index))) => {
            (Modulation::Dbpsk, (1.0 - sinc(index).abs()) / 2.0)
        }
        (Modulation::Oqpsk, _) => (Modulation::Qpsk, 1.0),
        (Modulation::Ddbpsk, _) => (Modulation::Dbpsk, 1.0),
        (Modulation::Ddqpsk, _) => (Modulation::Dqpsk, 1.0),
        (other, _) => (other, 1.0),
    }
}

/// [`Laurent::eye`], which takes milliseconds, of each bandwidth-time product once.
fn eye(product: f64) -> (f64, f64) {
    static KNOWN: Mutex<BTreeMap<u64, (f64, f64)>> = Mutex::new(BTreeMap::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    *known
        .entry(product.to_bits())
        .or_insert_with(|| Laurent::new(product).eye())
}

/// A modem's BER in white noise, ahead of any decoder.
fn of_modem(modem: &Modem, esn0: f64) -> f64 {
    match modem.phase_pulse() {
        Some(PhasePulse::Gaussian(product)) => {
            let ((mean, deviation), size) = (eye(product), (2.0 * esn0).sqrt());
            (gaussian_tail(size * (mean - deviation)) + gaussian_tail(size * (mean + deviation)))
                / 2.0
        }
        // Two correlated envelopes: (4.5-41) of Proakis and Salehi, Digital Communications, 5th edition.
        Some(PhasePulse::Rectangular(index)) => {
            let apart = (1.0 - sinc(index).powi(2)).sqrt();
            marcum(
                (esn0 / 2.0 * (1.0 - apart)).sqrt(),
                (esn0 / 2.0 * (1.0 + apart)).sqrt(),
                2000.0,
            )
        }
        None => in_noise(modem.modulation, esn0),
    }
}

/// The Eb/N0 at which BPSK makes as many errors on the channel.
fn antipodal_ebn0(modem: &Modem, esn0: f64) -> f64 {
    match modem.phase_pulse() {
        Some(_) => gaussian_tail_inverse(of_modem(modem, esn0).clamp(1e-300, 0.5)).powi(2) / 2.0,
        None => esn0 / f64::from(modem.bits_per_symbol()),
    }
}

/// The mean power gain of a fading channel, which shadowing lowers.
pub fn mean_gain(fading: &Fading) -> f64 {
    const SMALL: f64 = 1e-6;
    let mean_of_exp = fading.laplace_transform();
    (mean_of_exp(0.0) - mean_of_exp(SMALL)) / SMALL
}

/// For coherent or differential detection.
fn in_noise(modulation: Modulation, esn0: f64) -> f64 {
    let symbol = Complex64::from(esn0.sqrt());
    match modulation.differences() {
        0 => bit_errors(modulation, symbol, |margin| gaussian_tail(SQRT_2 * margin)),
        _ => differential_bit_errors(modulation, symbol, symbol, 2000.0),
    }
}

/// The BER through a regenerative transponder, (3.19) of Kohl (1997): a bit that is flipped twice is right.
pub fn regenerative(uplink: f64, downlink: f64) -> f64 {
    uplink + downlink - 2.0 * uplink * downlink
}

/// The direction of the nearest decision boundary, for a symbol sent at phase zero.
pub(super) fn boundary(modulation: Modulation) -> Complex64 {
    match modulation.bits_per_symbol() {
        1 => Complex64::I,
        2 => Complex64::new(FRAC_1_SQRT_2, FRAC_1_SQRT_2),
        _ => Complex64::new(0.923_879_532_511_286_7, 0.382_683_432_365_089_8),
    }
}

/// How far a sample lies on the right side of a boundary.
pub(super) fn margin(sample: Complex64, boundary: Complex64) -> f64 {
    (boundary * sample.conj()).im
}

/// The mean share of wrong bits in a symbol sent at phase zero, given the chance that noise carries a
/// sample across a margin.
pub(super) fn bit_errors(
    modulation: Modulation,
    sample: Complex64,
    mut crosses: impl FnMut(f64) -> f64,
) -> f64 {
    let (bits, nearest) = (modulation.bits_per_symbol(), boundary(modulation));
    if bits == 1 {
        return crosses(sample.re);
    }
    let mut errors = 0.0;
    for side in [sample, sample.conj()] {
        errors += crosses(margin(side, nearest));
        if bits == 3 {
            // The quadrant of the second and third neighbours costs one bit more.
            let second = Complex64::new(nearest.im, nearest.re);
            errors += crosses(margin(side, second)) * crosses(-margin(side, second * Complex64::I));
        }
    }
    errors / f64::from(bits)
}

/// The same for the phase difference of two samples in noise of unit power. Marcum's series is summed
/// up to the argument `exact_below`; beyond, the relative error is under `1 / (8 exact_below)`.
pub(super) fn differential_bit_errors(
    modulation: Modulation,
    earlier: Complex64,
    later: Complex64,
    exact_below: f64,
) -> f64 {
    // The chance that `Re(later earlier*) < 0`.
    let opposed = |later: Complex64| {
        let [a, b] = [later - earlier, later + earlier].map(|z| (z.norm_sqr() / 2.0).sqrt());
        let chance = marcum(a.min(b), a.max(b), exact_below);
        if a <= b { chance } else { 1.0 - chance }
    };
    match modulation.bits_per_symbol() {
        1 => opposed(later),
        _ => {
            (opposed(later * boundary(modulation)) + opposed(later * boundary(modulation).conj()))
                / 2.0
        }
    }
}

/// `Q₁(a, b) - I₀(ab) exp(-(a² + b²) / 2) / 2` for `a <= b`.
///
/// The ratios `Iₖ / Iₖ₋₁` come by backward recurrence, and `eˣ = I₀ + 2 Σ Iₖ` scales them.
fn marcum(a: f64, b: f64, exact_below: f64) -> f64 {
    let x = a * b;
    if x >= exact_below {
        return (a + b) / (2.0 * x.sqrt()) * gaussian_tail(b - a);
    }
    let shrink = a / b.max(f64::MIN_POSITIVE);
    let (mut ratio, mut plain, mut weighted) = (0.0, 0.0, 0.0);
    for k in (1..=6 + (7.0 * x.sqrt()) as u32).rev() {
        ratio = x / (2.0 * f64::from(k) + x * ratio);
        plain = ratio * (1.0 + plain);
        weighted = shrink * ratio * (1.0 + weighted);
    }
    (-0.5 * (b - a).powi(2)).exp() * (0.5 + weighted) / (1.0 + 2.0 * plain)
}

fn in_fading(modulation: Modulation, esn0: f64, fading: &Fading) -> f64 {
    let mean_of_exp = fading.laplace_transform();
    // The chance that the phase, or its difference, errs by more than `angle` to one side.
    let beyond = |angle: f64| {
        let (sin, cos) = angle.sin_cos();
        let divisor = |t: f64| match modulation.differences() {
            0 => t.sin().powi(2),
            _ => 1.0 + cos * t.cos(),
        };
        integrate(PI - angle, |t| {
            mean_of_exp(esn0 * sin * sin / divisor(t).max(1e-30))
        }) / (2.0 * PI)
    };
    let bits = modulation.bits_per_symbol();
    let nearest = boundary(modulation).arg();
    let second = if bits > 1 { beyond(3.0 * nearest) } else { 0.0 };
    2.0 * (beyond(nearest) + second) / f64::from(bits)
}

/// `Var(p) / E(p)` of the BER `p` over the fades, from the nearest boundary alone: times the bits in a
/// fade, it is the size of the cluster that a typical error belongs to.
pub(super) fn errors_per_faded_bit(modulation: Modulation, esn0: Ratio, fading: &Fading) -> f64 {
    let mean_of_exp = fading.laplace_transform();
    let exponent = esn0.linear().clamp(1e-30, 1e30) * error_exponent(modulation);
    // Craig's integral gives Q up to a right angle, and Q² up to half of that.
    let up_to = |end| integrate(end, |t| mean_of_exp(exponent / t.sin().powi(2).max(1e-30))) / PI;
    let mean = up_to(2.0 * FRAC_PI_4).max(f64::MIN_POSITIVE);
    (up_to(FRAC_PI_4) / mean - mean).max(0.0)
}

/// The `g` in `BER ~ exp(-g Es/N0)`: the least noise energy that turns a decision, over a symbol's.
pub(super) fn error_exponent(modulation: Modulation) -> f64 {
    let nearest = boundary(modulation);
    match modulation.differences() {
        0 => nearest.im.powi(2),
        1 => 1.0 - nearest.re,
        // The second difference weighs three phases by 1, -2 and 1.
        _ => {
            let turn = nearest.arg() / 6.0;
            2.0 * turn.sin().powi(2) + (2.0 * turn).sin().powi(2)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Modulation::*;

    fn ber(modulation: Modulation, db: f64, fading: &str) -> Option<f64> {
        let fading: Option<Fading> = (!fading.is_empty()).then(|| toml::from_str(fading).unwrap());
        ber_theory(
            &Modem {
                modulation,
                ..Modem::default()
            },
            Ratio::from_db(db),
            fading.as_ref(),
        )
    }

    /// Expected values by SciPy: the density of the phase (8PSK) and the non-central chi-square
    /// distribution (DQPSK), integrated over the density of the gain.
    #[test]
    fn closed_forms_match_numerical_integration() {
        let rice = "kind = 'rice'\nk_factor = '7 dB'";
        let nakagami = "kind = 'nakagami'\nm = 2.5";
        let loo =
            "kind = 'loo'\nk_factor = '7 dB'\nshadow_loss = '3 dB'\nshadow_deviation = '2 dB'";
        let suzuki = "kind = 'shadowed'\nshadow_loss = '3 dB'\nshadow_deviation = '6 dB'";
        for (modulation, db, fading, expected) in [
            (Bpsk, 8.0, "", 1.90907774e-04),
            (Psk8, -2.0, "", 1.70757806e-01),
            (Psk8, 12.0, "", 6.33787882e-05),
            (Dbpsk, 8.0, "", 9.09404448e-04),
            (Dqpsk, 0.0, "", 1.63907530e-01),
            (Dqpsk, 14.0, "", 3.19776718e-08),
            (Qpsk, 4.0, "", 1.25008180e-02),
            (Bpsk, 10.0, rice, 3.28395e-03),
            (Psk8, 10.0, rice, 9.62261e-03),
            (Dqpsk, 10.0, rice, 9.71400e-03),
            (Dbpsk, 10.0, nakagami, 8.94427e-03),
            (Qpsk, 10.0, nakagami, 3.28314e-03),
            (Qpsk, 10.0, loo, 2.03690e-02),
            (Bpsk, 10.0, suzuki, 6.65383e-02),
        ] {
            let tolerance = if fading.is_empty() { 1e-7 } else { 1e-4 };
            let ber = ber(modulation, db, fading).unwrap();
            assert!(
                (ber / expected - 1.0).abs() < tolerance,
                "{modulation:?} {fading}: {ber}"
            );
        }
    }

    #[test]
    fn rayleigh_fading_gives_the_textbook_forms() {
        for db in [0.0, 10.0, 40.0] {
            let snr = Ratio::from_db(db).linear();
            let coherent = 0.5 * (1.0 - (snr / (1.0 + snr)).sqrt());
            for (modulation, expected) in [
                (Bpsk, coherent),
                (Qpsk, coherent),
                (Dbpsk, 0.5 / (1.0 + snr)),
            ] {
                assert!(
                    (ber(modulation, db, "kind = 'rayleigh'").unwrap() / expected - 1.0).abs()
                        < 1e-4
                );
            }
        }
    }

    #[test]
    fn extremes_stay_probabilities_and_some_modems_have_no_form() {
        for modulation in [Bpsk, Qpsk, Psk8, Dbpsk, Dqpsk] {
            for fading in ["", "kind = 'rayleigh'"] {
                assert!((ber(modulation, -400.0, fading).unwrap() - 0.5).abs() < 0.01);
                assert!((0.0..1e-20).contains(&ber(modulation, 4000.0, fading).unwrap()));
            }
        }
        assert_eq!(ber(Ddbpsk, 8.0, ""), None);
        assert_eq!(
            ber(Bpsk, 8.0, "kind = 'rayleigh'\ndelay_spread = '1 us'"),
            None
        );
    }
}
