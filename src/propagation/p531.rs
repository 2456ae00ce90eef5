//! The ionosphere: delay, Faraday rotation and scintillation, by ITU-R P.531 and 3GPP TR 38.811
//! section 6.6.6.1. It is a thin shell, in the field of a tilted dipole.

use crate::math::gamma_quantile;
use crate::units::{Angle, Duration, ElectronContent, Fraction, Frequency, Loss, SPEED_OF_LIGHT};
use nalgebra::Vector3;

const SHELL_HEIGHT_KM: f64 = 400.0;
/// The radius that the field's coefficients refer to.
const EARTH_RADIUS_KM: f64 = 6371.2;
/// The dipole of IGRF-13 for 2020, in tesla: `g11`, `h11` and `g10`, along the Earth-fixed axes.
const DIPOLE_T: Vector3<f64> = Vector3::new(-1450.9e-9, 4652.5e-9, -29_404.8e-9);
const ELECTRONS_PER_TECU: f64 = 1e16;
/// Scintillation weakens as the frequency to this power.
const SCINTILLATION_EXPONENT: f64 = -1.5;
/// Above this S4 it grows more slowly than that law says.
pub const STRONG_S4: f64 = 0.6;

/// The ionosphere over a site.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ionosphere {
    /// In a vertical column.
    pub content: Option<ElectronContent>,
    pub scintillation: Option<Scintillation>,
}

/// How the scintillation's fade is found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scintillation {
    /// The margin of TR 38.811: near the magnetic equator only, or everywhere.
    Margin { everywhere: bool },
    /// The fade that is exceeded for a share of an event with this index at this frequency.
    Event {
        s4: f64,
        at: Frequency,
        exceeded: Fraction,
    },
}

/// What the ionosphere does to a wave.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct IonosphericEffects {
    pub fade: Option<Loss>,
    pub delay: Option<Duration>,
    /// Anticlockwise, looking toward the satellite, whichever way the wave goes.
    pub rotation: Option<Angle>,
}

impl Scintillation {
    /// The index at a frequency, before it saturates. The margin stands for a fluctuation of
    /// `27.5 S4^1.26` dB from peak to peak.
    pub fn s4(self, frequency: Frequency) -> f64 {
        match self {
            Self::Margin { .. } => (fluctuation_db(frequency) / 27.5).powf(1.0 / 1.26),
            Self::Event { s4, at, .. } => s4 * (frequency / at).powf(SCINTILLATION_EXPONENT),
        }
    }

    /// Whether it occurs at a site with the Earth-fixed vertical `up`.
    pub fn occurs_at(self, up: &Vector3<f64>) -> bool {
        const EQUATORIAL_BELT: Angle = Angle::from_degrees(20.0);
        self != Self::Margin { everywhere: false }
            || up.dot(&DIPOLE_T.normalize()).abs() <= EQUATORIAL_BELT.sin()
    }

    /// The fade where it occurs, at every elevation. An event's power has Nakagami's distribution, with `m = 1 / S4²`.
    pub fn fade(self, frequency: Frequency) -> Loss {
        match self {
            Self::Margin { .. } => {
                Loss::from_db(fluctuation_db(frequency).min(27.5) / std::f64::consts::SQRT_2)
            }
            Self::Event { exceeded, .. } => {
                let shape = self.s4(frequency).clamp(0.003, 1.0).powi(-2);
                Loss::from_linear(shape / gamma_quantile(shape, 1.0 - exceeded.unit()))
            }
        }
    }
}

/// From peak to peak: 1.1 dB at 4 GHz.
fn fluctuation_db(frequency: Frequency) -> f64 {
    1.1 * (frequency.ghz() / 4.0).powf(SCINTILLATION_EXPONENT)
}

/// `t = 40.3 TEC / (c f²)`
pub fn group_delay(content: ElectronContent, frequency: Frequency) -> Duration {
    Duration::from_seconds(
        40.3 * content.tecu() * ELECTRONS_PER_TECU
            / (SPEED_OF_LIGHT.m_s() * frequency.hz().powi(2)),
    )
}

/// `θ = 2.36e4 B TEC / f²`, right-handed about the field `B` along the path.
pub fn faraday_rotation(content: ElectronContent, field_t: f64, frequency: Frequency) -> Angle {
    Angle::from_radians(
        2.36e4 * field_t * content.tecu() * ELECTRONS_PER_TECU / frequency.hz().powi(2),
    )
}

/// Where a ray from a site crosses the shell: the content along it, and the field along it in tesla.
pub fn crossing(
    vertical: ElectronContent,
    up: &Vector3<f64>,
    skyward: &Vector3<f64>,
) -> (ElectronContent, f64) {
    let (sin, shell) = (up.dot(skyward), 1.0 + SHELL_HEIGHT_KM / EARTH_RADIUS_KM);
    let cos_incidence = (1.0 - (1.0 - sin * sin) / (shell * shell)).sqrt();
    let outward = (up + skyward * (shell * cos_incidence - sin)) / shell;
    let field = (outward * (3.0 * DIPOLE_T.dot(&outward)) - DIPOLE_T) / shell.powi(3);
    (vertical / cos_incidence, field.dot(skyward))
}

#[cfg(test)]
mod tests {
    use super::*;

    const GHZ: Frequency = Frequency::from_ghz(1.0);
    const CONTENT: ElectronContent = ElectronContent::from_tecu(100.0);

    /// From the electron's charge and mass, with no constant of the Recommendation.
    #[test]
    fn delay_and_rotation_are_those_of_a_cold_plasma() {
        let (charge, mass, permittivity) =
            (1.602_176_634e-19_f64, 9.109_383_7e-31, 8.854_187_8e-12);
        let omega = std::f64::consts::TAU * GHZ.hz();
        let delay_s = charge * charge * 1e18
            / (2.0 * permittivity * mass * SPEED_OF_LIGHT.m_s() * omega * omega);
        assert!((group_delay(CONTENT, GHZ).seconds() / delay_s - 1.0).abs() < 1e-3);
        // The plane turns by the delay times the gyrofrequency.
        assert!(
            (faraday_rotation(CONTENT, 50e-6, GHZ).radians() / (delay_s * charge * 50e-6 / mass)
                - 1.0)
                .abs()
                < 3e-3
        );
    }

    #[test]
    fn the_field_points_down_in_the_north_and_lies_level_at_the_magnetic_equator() {
        let north = -DIPOLE_T.normalize();
        let (content, field_t) = crossing(CONTENT, &north, &north);
        // Twice 29.8 µT, 400 km up.
        assert!((content / CONTENT - 1.0).abs() < 1e-12 && (field_t + 49.66e-6).abs() < 0.05e-6);
        let equator = north.cross(&Vector3::x()).normalize();
        assert!(crossing(CONTENT, &equator, &equator).1.abs() < 1e-12);
        // At the horizon: 1 / sqrt(1 - (6371 / 6771)²).
        assert!((crossing(CONTENT, &equator, &north).0 / CONTENT - 2.953).abs() < 1e-3);
        let rule = Scintillation::Margin { everywhere: false };
        assert!(rule.occurs_at(&equator) && !rule.occurs_at(&north));
    }

    #[test]
    fn fades_are_those_of_the_tables() {
        let margin = Scintillation::Margin { everywhere: true };
        assert!((margin.fade(GHZ * 2.0).db() - 2.2).abs() < 0.005);
        // SciPy's gamma quantiles; at S4 = 1 it is Rayleigh's -10 lg(-ln 0.99).
        for (s4, fade_db) in [(0.1, 1.07), (0.5, 6.87), (1.0, 19.98)] {
            let event = Scintillation::Event {
                s4: s4 / 8.0,
                at: GHZ * 4.0,
                exceeded: Fraction::from_percent(1.0),
            };
            assert!((event.fade(GHZ).db() - fade_db).abs() < 0.006, "{s4}");
        }
    }
}
