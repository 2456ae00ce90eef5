//! Where the intermodulation of one carrier and its interferers falls.
//!
//! It is shared among the third-order products `a b d*` in proportion to their powers in a cubic
//! amplifier. A product lies at `f_a + f_b - f_d`, and its spectrum is taken as a Gaussian whose
//! variance is the sum of the three. Higher orders, which grow near saturation, are lumped with them.

use super::drive::Drive;
use super::mixture::Shares;
use super::statistics::{CarrierStatistics, Fluctuation};
use crate::link::overlap::{Spread, Victim};
use crate::math::gaussian_tail;

/// The powers of the products: first the carrier's own distortion, and then those that
/// [`share_in_band`] lists.
fn powers(carrier: &Fluctuation, shares: Shares) -> (f64, [f64; 13]) {
    let Shares {
        wanted: c,
        steady: s,
        noise: n,
    } = shares;
    let (ripple, square) = (4.0 * (carrier.fourth - 1.0) * c * c, carrier.fourth * c * c);
    let others = [
        ripple * s,      // s |c|^2
        square * s,      // c c s*
        s * s * c,       // s s c*
        ripple * n,      // n |c|^2
        square * n,      // c c n*
        4.0 * c * n * n, // c |n|^2
        2.0 * c * n * n, // n n c*
        8.0 * c * s * n, // c s n* and c n s*
        4.0 * c * s * n, // s n c*
        s * s * n,       // s s n*
        4.0 * s * n * n, // s |n|^2
        2.0 * s * n * n, // n n s*
        2.0 * n * n * n, // n |n|^2
    ];
    (carrier.own * c * c * c, others)
}

/// The share of all intermodulation that the carrier makes by itself.
pub(super) fn own_share(carrier: &Fluctuation, shares: Shares) -> f64 {
    let (own, others) = powers(carrier, shares);
    own / (own + others.iter().sum::<f64>()).max(f64::MIN_POSITIVE)
}

/// The share of all intermodulation that reaches the victim's decision. `level` is the whole input
/// over that of saturation.
pub(super) fn share_in_band(
    victim: &Victim,
    carrier: &CarrierStatistics,
    drive: &Drive,
    level: f64,
) -> f64 {
    // Frequencies are in pulse rates from here on.
    let (chips, hop_variance) = match victim.spread {
        Spread::None => (1.0, 0.0),
        Spread::DirectSequence(chips) => (f64::from(chips), 0.0),
        Spread::Hopping(channels) => (1.0, (f64::from(channels).powi(2) - 1.0) / 12.0),
    };
    let rate_hz = victim.symbol_rate.baud() * chips;
    let [(fs, vs), (fn_, vn)] = drive.bands().map(|band| {
        (
            band.mean_hz / rate_hz,
            band.variance_hz2 / (rate_hz * rate_hz),
        )
    });
    let skirts = victim.skirt_variance();
    let vc = 1.0 / 12.0 + skirts;

    let Fluctuation {
        ripple_mean,
        ripple_variance,
        ..
    } = carrier.fluctuation;
    let vr = ripple_variance + ripple_mean * ripple_mean;
    // Each product's centre and variance, and how many times the hop lies between it and the receiver.
    let spectra = [
        (fs, vs + vr, 1.0),                   // s |c|^2
        (-fs, 2.0 * vc + vs, 1.0),            // c c s*
        (2.0 * fs, vc + 2.0 * vs, 2.0),       // s s c*
        (fn_, vn + vr, 1.0),                  // n |c|^2
        (-fn_, 2.0 * vc + vn, 1.0),           // c c n*
        (0.0, vc + 2.0 * vn, 0.0),            // c |n|^2
        (2.0 * fn_, vc + 2.0 * vn, 2.0),      // n n c*
        (fs - fn_, vc + vs + vn, 0.0),        // c s n* and c n s*
        (fs + fn_, vc + vs + vn, 2.0),        // s n c*
        (2.0 * fs - fn_, 2.0 * vs + vn, 1.0), // s s n*
        (fs, vs + 2.0 * vn, 1.0),             // s |n|^2
        (2.0 * fn_ - fs, vs + 2.0 * vn, 1.0), // n n s*
        (fn_, 3.0 * vn, 1.0),                 // n |n|^2
    ];
    let (own, others) = powers(&carrier.fluctuation, drive.shares());
    let whole = own + others.iter().sum::<f64>();
    let in_band = (others.into_iter().zip(spectra))
        .filter(|(power, _)| *power > 1e-4 * whole)
        .map(|(power, (centre, variance, hops))| {
            power * within_pulse_rate(centre, variance + skirts + hops * hops * hop_variance)
        });
    (own * carrier.self_share(level) + in_band.sum::<f64>())
        / (whole * chips).max(f64::MIN_POSITIVE)
}

/// The share of a Gaussian between -1/2 and 1/2.
fn within_pulse_rate(centre: f64, variance: f64) -> f64 {
    let scale = 1.0 / variance.max(1e-12).sqrt();
    let near = gaussian_tail((centre.abs() - 0.5) * scale);
    let far = if centre == 0.0 {
        1.0 - near
    } else {
        gaussian_tail((centre.abs() + 0.5) * scale)
    };
    near - far
}
