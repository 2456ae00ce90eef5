//! Tropospheric scintillation: P.618-14 section 2.4.1, from 4 to 55 GHz and from 5 degrees of elevation.

use crate::propagation::{Carrier, Exceedance};
use crate::units::{Angle, Loss};

/// Steps 3 to 7: the standard deviation of the level. A large dish averages it away.
pub fn deviation(carrier: &Carrier, wet_refractivity: f64, elevation: Angle) -> Loss {
    let (f, sin) = (carrier.frequency.ghz(), elevation.sin());
    let turbulent_path_m = 2000.0 / ((sin * sin + 2.35e-4).sqrt() + sin);
    let x = 1.22 * carrier.efficiency * carrier.diameter.m().powi(2) * f / turbulent_path_m;
    if x >= 7.0 {
        return Loss::ZERO;
    }
    let averaging = 3.86 * (x * x + 1.0).powf(11.0 / 12.0) * (11.0 / 6.0 * 1f64.atan2(x)).sin()
        - 7.08 * x.powf(5.0 / 6.0);
    let reference_db = 3.6e-3 + 1e-4 * wet_refractivity;
    Loss::from_db(reference_db * f.powf(7.0 / 12.0) * averaging.max(0.0).sqrt() / sin.powf(1.2))
}

/// Step 8: the fade exceeded for a share of the year, in standard deviations. Zero beyond the median.
#[inline]
pub fn fade_factor(p: Exceedance) -> f64 {
    let y = p.lg_percent();
    (3.0 + y * (-1.71 + y * (0.072 - 0.061 * y))).max(0.0)
}
