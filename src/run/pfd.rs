//! A satellite's power flux density all along the ground, against its limit.
//!
//! The ground is taken in the plane through the nadir and the beam's axis, on a sphere.

use super::verdict::Findings;
use crate::link::platform::Platform;
use crate::link::radio::{Radio, Steering};
use crate::model::{AimedAt, Base, Case, least_altitude};
use crate::orbit::{EQUATORIAL_RADIUS_KM, State, Vector};
use crate::record::tables::{ComplianceRow, LimitCurveRow};
use crate::regulation::pfd::Limit;
use crate::units::{Angle, Frequency, Length, Ratio};
use smol_str::SmolStr;
use std::f64::consts::PI;

/// The curve has a point at every so many degrees of arrival.
const POINTS_PER_DEGREE: usize = 2;

/// The highest flux density at each angle of arrival from 0 to 90 degrees, in dB(W/m²).
pub struct Curve(Vec<f64>);

/// A satellite at some distance from the Earth's centre.
#[derive(Clone, Copy)]
pub struct Overhead {
    radius_km: f64,
}

impl Overhead {
    /// That which a station sees at an elevation and a range.
    pub fn seen_at(elevation: Angle, range: Length) -> Self {
        Self {
            radius_km: (EQUATORIAL_RADIUS_KM + range.km() * elevation.sin())
                .hypot(range.km() * elevation.cos()),
        }
    }

    /// The direction of the ground at an angle of arrival on one side of the nadir, and `1 / (4 π d²)` there.
    fn toward(self, elevation: Angle, side: f64) -> (Vector, f64) {
        let sin = (EQUATORIAL_RADIUS_KM * elevation.cos() / self.radius_km).min(1.0);
        let cos = (1.0 - sin * sin).sqrt();
        let range_m =
            1e3 * (self.radius_km * cos - EQUATORIAL_RADIUS_KM * elevation.sin()).max(0.1);
        (
            Vector::new(-cos, side * sin, 0.0),
            1.0 / (4.0 * PI * range_m * range_m),
        )
    }

    /// The flux for each watt into a radio, by the angle of arrival and the side. Its target is at an angle of arrival.
    pub fn flux(self, radio: &Radio, target: Angle) -> impl Fn(Angle, f64) -> f64 {
        let state = State::at_rest(Vector::x() * self.radius_km);
        let aim = radio.aim(&Platform::Orbit(&state), &self.toward(target, 1.0).0);
        move |elevation, side| {
            let (way, spreading) = self.toward(elevation, side);
            radio.gain_toward(&aim, &way) * spreading
        }
    }
}

impl Curve {
    fn angles() -> impl Iterator<Item = Angle> {
        (0..=90 * POINTS_PER_DEGREE)
            .map(|point| Angle::from_degrees(point as f64 / POINTS_PER_DEGREE as f64))
    }

    /// Of a flux in W/m², by the angle of arrival and the side of the nadir.
    pub fn of(flux: impl Fn(Angle, f64) -> f64) -> Self {
        Self(
            Self::angles()
                .map(|angle| Ratio::from_linear(flux(angle, 1.0).max(flux(angle, -1.0))).db())
                .collect(),
        )
    }

    pub fn or(self, other: Self) -> Self {
        Self(
            self.0
                .iter()
                .zip(other.0)
                .map(|(one, other)| one.max(other))
                .collect(),
        )
    }

    /// The angle and the level of the least margin.
    pub fn worst(&self, limit: &Limit) -> (Angle, f64) {
        let margin = |(angle, level): &(Angle, f64)| limit.at(*angle).dbw_m2() - level;
        Self::angles()
            .zip(self.0.iter().copied())
            .min_by(|a, b| margin(a).total_cmp(&margin(b)))
            .unwrap_or_default()
    }

    pub fn rows(
        &self,
        case: i32,
        transmitter: &SmolStr,
        limit: &Limit,
    ) -> impl Iterator<Item = LimitCurveRow> {
        Self::angles()
            .zip(&self.0)
            .map(move |(angle_deg, level_db)| LimitCurveRow {
                case,
                transmitter: transmitter.clone(),
                quantity: "pfd",
                angle_deg,
                level_db: *level_db,
                limit_db: Some(limit.at(angle_deg).dbw_m2()),
            })
    }
}

/// The row of a level at an angle of arrival.
pub fn judge(case: i32, limit: &Limit, (angle, level_db): (Angle, f64)) -> ComplianceRow {
    let row = ComplianceRow::under(case, "pfd", limit.citation).with_level(
        Some(level_db),
        limit.at(angle).dbw_m2(),
        format!("dBW/m2 in {}", limit.reference_bandwidth),
    );
    limit.notes.iter().fold(
        ComplianceRow {
            angle_deg: Some(angle),
            ..row
        },
        ComplianceRow::noting,
    )
}

/// Holds each emitter in orbit to its worst limit in any Region, from the lowest that its satellites come.
pub fn of_emitters(number: i32, case: &Case, findings: &mut Findings) {
    for group in case.emitters.iter().filter(|group| !group.pfd.is_empty()) {
        let members = &case.jammers[group.members.clone()];
        let carriers = members.iter().filter_map(|one| {
            if let Base::Orbit(satellite) = one.base {
                Some(case.satellites[satellite].clone())
            } else {
                None
            }
        });
        let (mut satellites, first, mut all): (Vec<_>, _, _) =
            (carriers.collect(), &members[0], Vec::new());
        let is_steered =
            first.radio.steering == Steering::Track && !matches!(first.target, AimedAt::Nothing);
        satellites.sort_by_key(|satellite| satellite.class as u8);
        for alike in satellites.chunk_by(|a, b| a.class == b.class) {
            let Some(altitude) = least_altitude(alike) else {
                continue;
            };
            let overhead = Overhead {
                radius_km: EQUATORIAL_RADIUS_KM + altitude.km(),
            };
            let flux = |angle, side| {
                overhead.flux(
                    &first.radio,
                    if is_steered {
                        angle
                    } else {
                        Angle::from_degrees(90.0)
                    },
                )(angle, side)
            };
            for limit in group
                .pfd
                .iter()
                .flat_map(|limits| limits.of(alike[0].class))
                .flatten()
            {
                let watts = first.power.watts()
                    * first
                        .signal
                        .spectrum
                        .share_within(limit.reference_bandwidth, Frequency::ZERO);
                let curve = Curve::of(|angle, side| watts * flux(angle, side));
                let row = judge(number, limit, curve.worst(limit)).noting(format!(
                    "from {:.0} km, the lowest that its satellites come",
                    altitude.km()
                ));
                all.push((
                    if is_steered {
                        row.noting("with the beam on each point")
                    } else {
                        row
                    },
                    curve,
                    limit,
                ));
            }
        }
        if let Some((row, curve, limit)) = all.into_iter().min_by(|a, b| a.0.by_standing(&b.0)) {
            let name = SmolStr::from(&group.name);
            findings.curves.extend(curve.rows(number, &name, limit));
            findings.compliance.push(ComplianceRow {
                system: Some(name),
                ..row
            });
        }
    }
}
