//! Cross-polar discrimination in rain and ice: P.618-14 section 4.1, from 4 to 55 GHz.

use crate::propagation::Exceedance;
use crate::units::{Angle, Frequency, Loss};

/// A lower frequency takes the rain loss at this one, and scales the result (section 4.3).
pub const LOWEST_DIRECT: Frequency = Frequency::from_ghz(6.0);

/// The terms that depend on frequency and polarisation alone.
#[derive(Clone, Copy, Debug)]
pub struct Depolarization {
    /// `C_f + C_tau`
    fixed_db: f64,
    /// `V(f)`
    db_per_decade: f64,
    scaling_db: f64,
}

impl Depolarization {
    pub fn new(frequency: Frequency, tilt: Angle) -> Self {
        let f = frequency.max(LOWEST_DIRECT).ghz();
        let frequency_db = match f {
            ..9.0 => 60.0 * f.log10() - 28.3,
            ..36.0 => 26.0 * f.log10() + 4.1,
            _ => 35.9 * f.log10() - 11.3,
        };
        let db_per_decade = match f {
            ..9.0 => 30.8 * f.powf(-0.21),
            ..20.0 => 12.8 * f.powf(0.19),
            ..40.0 => 22.6,
            _ => 13.0 * f.powf(0.15),
        };
        Self {
            fixed_db: frequency_db + Self::tilt_db(tilt),
            db_per_decade,
            scaling_db: 20.0 * (f / frequency.ghz()).log10(),
        }
    }

    /// `C_tau`.
    pub fn tilt_db(tilt: Angle) -> f64 {
        -10.0 * (1.0 - 0.484 * (1.0 + (tilt * 4.0).cos())).log10()
    }

    /// `C_theta`. It has no bound at the zenith, so it is held just above the ITU's highest example.
    pub fn elevation_db(elevation: Angle) -> f64 {
        -40.0 * elevation.min(Angle::from_degrees(87.0)).cos().log10()
    }

    /// The discrimination that goes with a rain loss, given as `ln(dB)`, exceeded for `p`.
    #[inline]
    pub fn discrimination(&self, ln_rain: f64, elevation_db: f64, p: Exceedance) -> Loss {
        let canting_deg = (-5.0 * p.lg_percent()).clamp(0.0, 15.0);
        let rain_db = self.fixed_db - self.db_per_decade * std::f64::consts::LOG10_E * ln_rain
            + elevation_db
            + 0.0053 * canting_deg * canting_deg;
        let ice_share = (0.3 + 0.1 * p.lg_percent()) / 2.0;
        Loss::from_db((rain_db * (1.0 - ice_share) + self.scaling_db).max(0.0))
    }
}
