//! Memoryless amplifiers: the model of Saleh (1981), or a measured curve.
//!
//! Amplitudes are normalised: an input of 1 saturates the tube, and gives an output of 1.

use num_complex::Complex64;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// A transponder's power amplifier. Cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub enum Amplifier {
    /// A gain of 1 at every level.
    Linear,
    /// `2 a / (1 + a^2)`, turned by `alpha a^2 / (1 + beta a^2)` radians.
    Saleh {
        /// The AM/PM coefficient in the numerator, for the normalised amplitude.
        alpha: f64,
        /// The one in the denominator.
        beta: f64,
    },
    /// Measured points in order of rising input, normalised to the one of highest output.
    Measured(Arc<[MeasuredPoint]>),
}

/// One row of a measured AM/AM and AM/PM table. The levels may have any reference.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeasuredPoint {
    /// The input power.
    pub input_db: f64,
    /// The output power.
    pub output_db: f64,
    /// The phase shift.
    pub phase_deg: f64,
}

impl Amplifier {
    /// The Hughes 261-H travelling-wave tube, (3.36) of Kohl (1997).
    pub const HUGHES_261H: Self = Self::Saleh {
        alpha: 0.1533 / 0.0552,
        beta: 0.3456 / 0.0552,
    };

    /// The Ka-band tube of DVB-S2 (EN 302 307-1, figure H.3), in a fit that holds to 0.05 dB and 0.15°.
    pub fn dvb_s2_ka() -> Self {
        Self::fitted(
            -20.0..=5.5,
            &[
                0.0, 0.0, -3.7504, 0.761164, 1.05558, 0.926166, 0.580577, 0.12889,
            ],
            &[42.1387, 37.0406, 1.81334, -2.19897, 2.40492, 0.986354],
        )
    }

    /// Its linearised Ku-band tube (figure H.2), in a fit that holds to 0.2 dB and 1°.
    pub fn dvb_s2_linearized() -> Self {
        Self::fitted(
            -28.0..=5.0,
            &[
                0.0, 0.0, -1.92893, -2.01314, -12.4671, -10.7461, -3.26666, -0.263135, 0.0219887,
            ],
            &[
                12.4341, 11.9391, 20.3044, 6.64986, -14.6718, -12.9019, -3.78203, -0.379134,
            ],
        )
    }

    /// Linear up to saturation and constant beyond, with no phase shift.
    pub fn hard_limiter() -> Self {
        Self::fitted(-1.0..=0.0, &[0.0, 10.0], &[])
    }

    /// From polynomials in the input level in bels, for the output in decibels and the phase in degrees.
    fn fitted(inputs_db: RangeInclusive<f64>, output_db: &[f64], phase_deg: &[f64]) -> Self {
        let point = |input_db: f64| {
            let value = |terms: &[f64]| {
                terms
                    .iter()
                    .rev()
                    .fold(0.0, |sum, term| sum * input_db / 10.0 + term)
            };
            MeasuredPoint {
                input_db,
                output_db: value(output_db),
                phase_deg: value(phase_deg),
            }
        };
        let inputs = (0..).map(|step| inputs_db.start() + 0.25 * f64::from(step));
        Self::Measured(
            inputs
                .take_while(|input| inputs_db.contains(input))
                .map(point)
                .collect(),
        )
    }

    /// From the coefficients of `alpha_a A / (1 + beta_a A^2)` and `alpha_phi A^2 / (1 + beta_phi A^2)`
    /// radians. `alpha_a` only scales the output, which is normalised.
    pub fn saleh(alpha_a: f64, beta_a: f64, alpha_phi: f64, beta_phi: f64) -> Result<Self, String> {
        if !(alpha_a > 0.0 && beta_a > 0.0 && alpha_a.is_finite() && beta_a.is_finite()) {
            return Err(
                "the AM/AM coefficients must be above 0, or the tube never saturates".into(),
            );
        }
        let (alpha, beta) = (alpha_phi / beta_a, beta_phi / beta_a);
        if !(0.0..=1e6).contains(&beta) {
            return Err(
                "the AM/PM coefficient beta must lie between 0 and a million times that of AM/AM"
                    .into(),
            );
        }
        let at_saturation_deg = (alpha / (1.0 + beta)).to_degrees();
        if !(-180.0..=180.0).contains(&at_saturation_deg) {
            return Err(format!(
                "these coefficients turn the phase by {at_saturation_deg:.0}° at saturation: \
                 give the AM/PM alpha for radians"
            ));
        }
        Ok(Self::Saleh { alpha, beta })
    }

    /// From measured points, in any order. The first point of highest output is saturation.
    pub fn measured(mut points: Vec<MeasuredPoint>) -> Result<Self, String> {
        if points.len() < 3 {
            return Err(format!(
                "the table has {} rows: give at least 3, up to saturation",
                points.len()
            ));
        }
        let in_range = |point: &MeasuredPoint| {
            [point.input_db, point.output_db, point.phase_deg]
                .iter()
                .all(|value| value.abs() <= 1000.0)
        };
        if !points.iter().all(in_range) {
            return Err(
                "the table holds a value beyond ±1000: give levels in dB and phases in degrees"
                    .into(),
            );
        }
        points.sort_by(|a, b| a.input_db.total_cmp(&b.input_db));
        if let Some(pair) = points
            .windows(2)
            .find(|pair| pair[0].input_db == pair[1].input_db)
        {
            return Err(format!(
                "the input level {} dB appears twice: keep one row",
                pair[0].input_db
            ));
        }
        let peak = points.iter().fold(points[0], |peak, &point| {
            if point.output_db > peak.output_db {
                point
            } else {
                peak
            }
        });
        if peak == points[0] {
            return Err(
                "the output never rises with the input: write back-offs as negative levels".into(),
            );
        }
        let mut previous_deg = points[0].phase_deg;
        for point in &mut points {
            point.input_db -= peak.input_db;
            point.output_db -= peak.output_db;
            // Network analysers wrap the phase at ±180°.
            point.phase_deg -= 360.0 * ((point.phase_deg - previous_deg) / 360.0).round();
            previous_deg = point.phase_deg;
        }
        Ok(Self::Measured(points.into()))
    }

    /// The output for a tone of this amplitude and of phase zero.
    pub fn response(&self, amplitude: f64) -> Complex64 {
        let power = amplitude * amplitude;
        match self {
            Self::Linear => amplitude.into(),
            Self::Saleh { alpha, beta } => Complex64::from_polar(
                2.0 * amplitude / (1.0 + power),
                alpha * power / (1.0 + beta * power),
            ),
            Self::Measured(points) => {
                let (output_db, phase_deg) = interpolate(points, 10.0 * power.log10());
                Complex64::from_polar(10f64.powf(output_db / 20.0), phase_deg.to_radians())
            }
        }
    }
}

/// Straight lines in decibels. Below the table the gain holds, and above it the output.
fn interpolate(points: &[MeasuredPoint], input_db: f64) -> (f64, f64) {
    let next = points.partition_point(|point| point.input_db < input_db);
    let low = points[next.saturating_sub(1)];
    let high = points[next.min(points.len() - 1)];
    if next == 0 {
        return (low.output_db + input_db - low.input_db, low.phase_deg);
    }
    if next == points.len() {
        return (low.output_db, low.phase_deg);
    }
    let share = (input_db - low.input_db) / (high.input_db - low.input_db);
    (
        low.output_db + share * (high.output_db - low.output_db),
        low.phase_deg + share * (high.phase_deg - low.phase_deg),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    /// (3.36) of Kohl (1997), evaluated independently for a tone.
    #[test]
    fn the_hughes_tube_has_its_published_back_offs_and_phases() {
        let tube = Amplifier::saleh(1.6623e3, 0.0552e6, 0.1533e6, 0.3456e6).unwrap();
        for (input_db, output_db, phase_deg) in [
            (0.0, 0.0, 21.91),
            (3.0, 0.508, 19.27),
            (8.0, 3.257, 12.66),
            (20.0, 14.07, 1.50),
        ] {
            for tube in [&tube, &Amplifier::HUGHES_261H] {
                let output = tube.response(10f64.powf(-input_db / 20.0));
                assert!((-20.0 * output.norm().log10() - output_db).abs() < 0.005);
                assert!((output.arg().to_degrees() - phase_deg).abs() < 0.01);
            }
        }
    }

    #[test]
    #[ignore = "reads ../shared"]
    fn the_dvb_s2_tubes_follow_the_standards_plots() {
        for (tube, name, most_db, most_deg) in [
            (Amplifier::dvb_s2_ka(), "nonlinearised", 0.05, 0.15),
            (Amplifier::dvb_s2_linearized(), "linearised", 0.2, 1.0),
        ] {
            for row in crate::reference::table(&format!("coding/dvbs2/channel/twt_{name}.csv")) {
                let output = tube.response(10f64.powf(row.number("input_db") / 20.0));
                assert!((20.0 * output.norm().log10() - row.number("output_db")).abs() < most_db);
                assert!((output.arg().to_degrees() - row.number("phase_deg")).abs() < most_deg);
            }
        }
    }

    #[test]
    fn a_measured_table_is_normalised_unwrapped_and_extended() {
        let rows = [
            (-10.0, 47.0, -170.0),
            (-30.0, 33.0, 170.0),
            (-20.0, 43.0, 178.0),
            (-5.0, 46.0, -160.0),
        ];
        let points = rows.map(|(input_db, output_db, phase_deg)| MeasuredPoint {
            input_db,
            output_db,
            phase_deg,
        });
        let tube = Amplifier::measured(points.to_vec()).unwrap();
        for (input_db, output_db, phase_deg) in [
            (0.0, 0.0, 190.0),
            (-5.0, -2.0, 184.0),
            (-40.0, -34.0, 170.0),
            (20.0, -1.0, 200.0),
        ] {
            let expected =
                Complex64::from_polar(10f64.powf(output_db / 20.0), f64::to_radians(phase_deg));
            assert!((tube.response(10f64.powf(input_db / 20.0)) - expected).norm() < 1e-12);
        }
        assert_eq!(tube.response(0.0).norm(), 0.0);
        assert!(
            Amplifier::measured(vec![points[0]; 3])
                .unwrap_err()
                .contains("twice")
        );
    }
}
