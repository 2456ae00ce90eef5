//! The Doppler shift of a hop, and what is left of it after the station has corrected it
//! (Kohl 1997, sections 2.4 and 4.1).

use super::path::{Path, doppler_shift};
use crate::orbit::{State, Vector};
use crate::units::{Fraction, Frequency, FrequencyRate, Length, SPEED_OF_LIGHT, Speed};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Whether the stations take out the Doppler shift.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Correction {
    /// The sender corrects the uplink and the receiver the downlink, from the satellite's orbit.
    #[default]
    Ephemeris,
    /// The modem meets the whole shift.
    None,
}

/// How a link's stations handle the Doppler shift.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct DopplerHandling {
    /// Whether the shift is taken out. Default: "ephemeris".
    pub correction: Correction,
    /// How far the ephemeris is off, along the satellite's track. Default: "0 m".
    pub position_error: Length,
    /// How far each station's oscillator is off, in carrier and symbol clock. Default: "0 ppm".
    pub oscillator_error: Fraction,
}

/// A hop's Doppler shift, positive on approach.
#[derive(Clone, Copy, Debug, Default)]
pub struct Doppler {
    pub shift: Frequency,
    pub rate: FrequencyRate,
    /// What the modem meets.
    pub residual: Frequency,
    pub residual_rate: FrequencyRate,
    /// How much faster the symbols arrive. No correction of the carrier takes that out.
    pub clock_error: Fraction,
}

impl DopplerHandling {
    /// The Doppler of a carrier on the path between two platforms.
    pub fn apply(&self, carrier: Frequency, path: &Path, from: &State, to: &State) -> Doppler {
        let (whole, velocity) = (path.doppler(carrier), to.velocity - from.velocity);
        // r̈ = v_across² / r + a_along
        let across = velocity.norm_squared() - path.range_rate.km_s().powi(2);
        let along = (to.acceleration - from.acceleration).dot(&path.direction);
        let range_acceleration = across / path.range.km() + along;
        let rate = rate_of_shift(carrier, range_acceleration);
        let (left, residual_rate) = match self.correction {
            Correction::None => (whole, rate),
            Correction::Ephemeris => {
                let speeding_up = velocity.dot(&(to.acceleration - from.acceleration));
                let (error, its_rate) =
                    self.range_rate_error(path, &velocity, range_acceleration, speeding_up);
                (
                    doppler_shift(carrier, error),
                    rate_of_shift(carrier, its_rate),
                )
            }
        };
        Doppler {
            shift: whole,
            rate,
            residual: left + carrier * self.oscillator_error.unit(),
            residual_rate,
            clock_error: self.oscillator_error
                - Fraction::from_unit(path.range_rate / SPEED_OF_LIGHT),
        }
    }

    /// A shift `x` along the track changes the range rate by `e = x w / (v r)`, with `w = v² - ṙ²`.
    /// Gives that, and `de/dt` in km/s². `speeding_up` is `v · a`.
    fn range_rate_error(
        &self,
        path: &Path,
        velocity: &Vector,
        range_acceleration: f64,
        speeding_up: f64,
    ) -> (Speed, f64) {
        let square = velocity.norm_squared();
        if self.position_error == Length::ZERO || square == 0.0 {
            return (Speed::ZERO, 0.0);
        }
        let (range_rate, scale) = (
            path.range_rate.km_s(),
            self.position_error / path.range / square.sqrt(),
        );
        let across = square - range_rate.powi(2);
        let across_rate = 2.0 * (speeding_up - range_rate * range_acceleration);
        let shrinking = range_rate / path.range.km() + speeding_up / square;
        (
            Speed::from_km_s(across * scale),
            (across_rate - across * shrinking) * scale,
        )
    }
}

fn rate_of_shift(carrier: Frequency, range_acceleration_km_s2: f64) -> FrequencyRate {
    FrequencyRate::from_hz_s(
        doppler_shift(carrier, Speed::from_km_s(range_acceleration_km_s2)).hz(),
    )
}
