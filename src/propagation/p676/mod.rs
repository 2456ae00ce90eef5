//! Attenuation by oxygen and water vapour: ITU-R P.676-13 Annex 1, from 1 to 1000 GHz.
//!
//! The lines are summed in each layer of the reference atmosphere, and a ray is traced through the
//! layers, so the result holds down to the horizon and for a station at any height.

mod lines;
#[cfg(test)]
mod tests;

use super::p835::Air;
use crate::units::{Angle, Frequency, Length, Loss};

const EARTH_RADIUS_KM: f64 = 6371.0;
const TOP_KM: f64 = 100.0;

/// Each layer is `exp(GROWTH)` times as thick as the one below. The Recommendation's 0.01 makes
/// 922 layers and costs ten times as much, for a difference that the tests bound.
const GROWTH: f64 = 0.1;

/// The line shape factor.
fn shape(f: f64, centre: f64, width: f64, interference: f64) -> f64 {
    let wing = |offset: f64| (width - interference * offset) / (offset * offset + width * width);
    f / centre * (wing(centre - f) + wing(centre + f))
}

/// The specific attenuation of dry air.
pub(super) fn oxygen_db_per_km(f: f64, air: &Air) -> f64 {
    let p = air.dry_pressure_hpa;
    let e = air.vapour_pressure_hpa;
    let theta = 300.0 / air.temperature_k;
    let theta_08 = theta.powf(0.8);
    // `a4`, which would change the exponent 0.8 of the width, is zero for every line.
    let lines = lines::OXYGEN
        .iter()
        .map(|&[centre, a1, a2, a3, _, a5, a6]| {
            let strength = 1e-7 * a1 * p * theta.powi(3) * (a2 * (1.0 - theta)).exp();
            let width = 1e-4 * a3 * (p * theta_08 + 1.1 * e * theta);
            let interference = 1e-4 * (a5 + a6 * theta) * (p + e) * theta_08;
            strength * shape(f, centre, (width * width + 2.25e-6).sqrt(), interference)
        });
    let debye_width = 5.6e-4 * (p + e) * theta_08;
    let debye = 6.14e-5 / (debye_width * (1.0 + (f / debye_width).powi(2)));
    let nitrogen = 1.4e-12 * p * theta * theta.sqrt() / (1.0 + 1.9e-5 * f * f.sqrt());
    0.1820 * f * (f * p * theta * theta * (debye + nitrogen) + lines.sum::<f64>())
}

/// The specific attenuation of water vapour.
pub(super) fn vapour_db_per_km(f: f64, air: &Air) -> f64 {
    let p = air.dry_pressure_hpa;
    let e = air.vapour_pressure_hpa;
    let theta = 300.0 / air.temperature_k;
    let ln_theta = theta.ln();
    let lines = lines::WATER_VAPOUR
        .iter()
        .map(|&[centre, b1, b2, b3, b4, b5, b6]| {
            let strength = 0.1 * b1 * e * (3.5 * ln_theta + b2 * (1.0 - theta)).exp();
            let width = 1e-4 * b3 * (p * (b4 * ln_theta).exp() + b5 * e * (b6 * ln_theta).exp());
            let with_doppler = 0.535 * width
                + (0.217 * width * width + 2.1316e-12 * centre * centre / theta).sqrt();
            strength * shape(f, centre, with_doppler, 0.0)
        });
    0.1820 * f * lines.sum::<f64>()
}

struct Layer {
    /// From the Earth's centre to the layer's bottom.
    radius_km: f64,
    thickness_km: f64,
    refractive_index: f64,
    db_per_km: f64,
}

/// The air above a station, at one frequency and humidity.
pub struct Column(Vec<Layer>);

impl Column {
    /// The air from a height to space.
    pub fn above(height: Length, frequency: Frequency, sea_level_vapour_g_m3: f64) -> Self {
        let depth_km = TOP_KM - height.km();
        // As in the Recommendation, the first layer is about 10 cm thick for a growth of 0.01.
        let count = ((100.0 * depth_km.max(0.0)).ln_1p() / GROWTH).ceil();
        let boundary = |i| {
            height.km() + depth_km * (GROWTH * f64::from(i)).exp_m1() / (GROWTH * count).exp_m1()
        };
        let boundaries: Vec<_> = (0..=count as u32).map(boundary).collect();
        Self::between(&boundaries, frequency, sea_level_vapour_g_m3)
    }

    fn between(boundaries_km: &[f64], frequency: Frequency, sea_level_vapour_g_m3: f64) -> Self {
        let layer = |pair: &[f64]| {
            let air = Air::at((pair[0] + pair[1]) / 2.0, sea_level_vapour_g_m3);
            Layer {
                radius_km: EARTH_RADIUS_KM + pair[0],
                thickness_km: pair[1] - pair[0],
                refractive_index: air.refractive_index(),
                db_per_km: oxygen_db_per_km(frequency.ghz(), &air)
                    + vapour_db_per_km(frequency.ghz(), &air),
            }
        };
        Self(boundaries_km.windows(2).map(layer).collect())
    }

    /// Where the ray that leaves the station at an elevation points, once refraction has bent it.
    fn geometric_elevation(&self, elevation: Angle) -> Angle {
        let Some(first) = self.0.first() else {
            return elevation;
        };
        let invariant = first.refractive_index * first.radius_km * elevation.cos();
        let local = |radius_km: f64, index: f64| (invariant / (radius_km * index)).min(1.0).acos();
        let bends = self.0.windows(2).map(|pair| {
            local(pair[1].radius_km, pair[0].refractive_index)
                - local(pair[1].radius_km, pair[1].refractive_index)
        });
        elevation - Angle::from_radians(bends.sum())
    }

    /// The loss along the ray that leaves the station at an elevation.
    pub fn loss(&self, elevation: Angle) -> Loss {
        let Some(first) = self.0.first() else {
            return Loss::ZERO;
        };
        // Snell's law between spherical shells keeps `n r sin(zenith angle)`.
        let invariant = first.refractive_index * first.radius_km * elevation.cos();
        let losses = self.0.iter().map(|layer| {
            let (r, d) = (layer.radius_km, layer.thickness_km);
            let r_cos_squared = (r * r - (invariant / layer.refractive_index).powi(2)).max(0.0);
            ((r_cos_squared + d * (2.0 * r + d)).sqrt() - r_cos_squared.sqrt()) * layer.db_per_km
        });
        Loss::from_db(losses.sum())
    }
}

/// Rays that leave a raised station below its horizontal, from the level one to that which grazes the
/// sea. Each is given as the geometric elevation of a far satellite that it reaches, and its loss.
///
/// Such a ray descends until it is level, and from there on is the mirror image of its way down.
pub fn dipping_rays(
    height: Length,
    frequency: Frequency,
    sea_level_vapour_g_m3: f64,
    intervals: u32,
) -> impl Iterator<Item = (Angle, Loss)> {
    let optical_radius = move |km: f64| {
        Air::at(km, sea_level_vapour_g_m3).refractive_index() * (EARTH_RADIUS_KM + km)
    };
    let above = Column::above(height, frequency, sea_level_vapour_g_m3);
    (0..=intervals).map(move |step| {
        // The depth goes with the square of the elevation.
        let lowest = height * (1.0 - (f64::from(step) / f64::from(intervals)).powi(2));
        let rising = Angle::from_radians(
            (optical_radius(lowest.km()) / optical_radius(height.km()))
                .min(1.0)
                .acos(),
        );
        let level = Column::above(lowest, frequency, sea_level_vapour_g_m3);
        (
            level.geometric_elevation(Angle::ZERO) * 2.0 - above.geometric_elevation(rising),
            Loss::from_db(2.0 * level.loss(Angle::ZERO).db() - above.loss(rising).db()),
        )
    })
}
