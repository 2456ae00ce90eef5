//! Rain attenuation on a slant path: P.618-14 section 2.2.1, to 55 GHz and from 0.001 to 5 % of the year.

use crate::math::{Elementary, Single, gaussian_tail_inverse, simpson};
use crate::propagation::Exceedance;
use crate::propagation::p838::RainLaw;
use crate::units::{Angle, Fraction, Frequency, Length, Loss, RainRate};
use std::f64::consts::{LN_10, TAU};

/// Below this elevation the slant length allows for the curve of the Earth.
pub const LOW_ELEVATION: Angle = Angle::from_degrees(5.0);

/// The rain over one site, at one frequency and polarisation.
#[derive(Clone, Copy, Debug)]
pub struct Rain {
    pub law: RainLaw,
    pub frequency: Frequency,
    pub latitude: Angle,
    /// From the station up to the rain height. Zero for a station above the rain.
    pub depth: Length,
    /// Exceeded for 0.01 % of the year.
    pub rate: RainRate,
}

impl Rain {
    /// Whether it ever rains on the path.
    #[inline]
    pub fn falls(&self) -> bool {
        self.depth > Length::ZERO && self.rate > RainRate::ZERO
    }

    /// Step 2: the length of the path below the rain height.
    pub fn slant_length(&self, elevation: Angle) -> Length {
        self.slant_length_with(elevation, elevation.sin())
    }

    #[inline(always)]
    fn slant_length_with(&self, elevation: Angle, sin: f64) -> Length {
        if self.depth <= Length::ZERO {
            Length::ZERO
        } else if elevation >= LOW_ELEVATION {
            self.depth / sin
        } else {
            self.depth * 2.0 / ((sin * sin + 2.0 * self.depth.km() / 8500.0).sqrt() + sin)
        }
    }

    /// How far the site is inside the belt of 36 degrees about the equator.
    #[inline]
    fn chi(&self) -> f64 {
        (36.0 - self.latitude.degrees().abs()).max(0.0)
    }

    /// Steps 3 to 9: the loss exceeded for 0.01 % of the year, where rain [`falls`](Self::falls).
    ///
    /// It is the lesser of these two, for a path that leaves the shortened cell of step 7 through
    /// its side and through its top. Each is smooth in elevation, and so can be tabulated.
    pub fn reference_losses(&self, elevation: Angle) -> [Loss; 2] {
        self.reference_losses_by::<Single>(elevation)
    }

    #[inline(always)]
    fn reference_losses_by<F: Elementary>(&self, elevation: Angle) -> [Loss; 2] {
        let (f, sin) = (self.frequency.ghz(), F::sin(elevation.radians()));
        let slant_km = self.slant_length_with(elevation, sin).km();
        // The cosine has to be exactly zero at the zenith, since its root is taken.
        let ground_km = slant_km * F::sin((Angle::from_degrees(90.0) - elevation).radians());
        let gamma = self.law.db_per_km_by::<F>(self.rate, elevation);
        let horizontal = 1.0
            / (1.0 + 0.78 * (ground_km * gamma / f).sqrt()
                - 0.38 * (1.0 - F::exp(-2.0 * ground_km)));
        let rise = 1.0 - F::exp(-elevation.degrees() / (1.0 + self.chi()));
        // The way to the top has no end at the horizon, and is cut off far beyond the other.
        let to_top_km = (self.depth.km() / sin).min(100.0 * slant_km);
        let along = |in_rain_km: f64| {
            let vertical = 1.0
                / (1.0 + sin.sqrt() * (31.0 * rise * (in_rain_km * gamma).sqrt() / (f * f) - 0.45));
            Loss::from_db(gamma * in_rain_km * vertical)
        };
        [along(slant_km * horizontal), along(to_top_km)]
    }

    /// Steps 1 to 10: the loss exceeded for a share of the year.
    #[inline(always)]
    pub fn loss<F: Elementary>(&self, elevation: Angle, p: Exceedance) -> Loss {
        let [side, top] = self.reference_losses_by::<F>(elevation);
        let db = F::exp(self.scale(
            F::ln(side.db().min(top.db())),
            F::sin(elevation.radians()),
            p,
        ));
        Loss::from_db(if self.falls() { db } else { 0.0 })
    }

    /// Step 10: from the loss at 0.01 % to that at another share of the year, both as `ln(dB)`.
    ///
    /// The Recommendation drops `1.8 - 4.25 sin(elevation)` from `beta` at 25 degrees. Here it runs
    /// on to its zero at 25.06 degrees, which spares the loss a step of up to 0.4 %.
    #[inline(always)]
    pub fn scale(&self, ln_reference: f64, sin_elevation: f64, p: Exceedance) -> f64 {
        let beta = if p.percent >= 1.0 || self.chi() == 0.0 {
            0.0
        } else {
            0.005 * self.chi() + (1.8 - 4.25 * sin_elevation).max(0.0)
        };
        let exponent = 0.655 + 0.033 * p.ln_percent
            - 0.045 * ln_reference
            - beta * (1.0 - p.percent) * sin_elevation;
        ln_reference - exponent * (p.ln_percent + 2.0 * LN_10)
    }
}

/// The correlation of rain between two places.
pub fn correlation(distance: Length) -> f64 {
    0.59 * (-distance.km() / 31.0).exp() + 0.41 * (-distance.km() / 800.0).exp()
}

/// Section 2.2.1.2: the share of the year with rain anywhere on a path, from that at the station
/// and the length of ground under the path's wet part.
pub fn probability_on_path(at_station: Fraction, ground: Length) -> Fraction {
    const STEPS: u32 = 64;
    let p0 = at_station.unit();
    if p0 <= 0.0 || p0 >= 1.0 {
        return at_station;
    }
    // The covariance of rain at the two ends, as an integral over the correlation, by Simpson's rule.
    let threshold = gaussian_tail_inverse(p0);
    let density = |t: f64| (-threshold * threshold / (1.0 + t.sin())).exp() / TAU;
    let covariance = simpson(correlation(ground).min(1.0).asin(), STEPS, density);
    Fraction::from_unit(1.0 - (1.0 - p0) * (covariance / (p0 * (1.0 - p0))).powf(p0))
}
