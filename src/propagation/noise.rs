//! Noise temperatures: of the sky, the ground, the Earth from orbit, the Sun, the galaxy, towns and a feeder.
//!
//! Whatever absorbs also glows. The sky follows ITU-R P.618 section 3, the rest Kohl (1997) 2.2.4.

use crate::math::gaussian_tail;
use crate::units::{Angle, Frequency, Loss, REFERENCE_TEMPERATURE, Temperature};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::f64::consts::PI;

/// The sky with no atmosphere.
pub const COSMIC_BACKGROUND: Temperature = Temperature::from_kelvin(2.7);

const RAIN_TEMPERATURE: Temperature = Temperature::from_kelvin(270.0);

/// The share of a pattern that side lobes of -10 dBi put on the ground: a tenth of half the sphere.
const SPILL_OVER: f64 = 0.05;

/// The mean angular radius of the Sun.
const SUN_RADIUS: Angle = Angle::from_degrees(0.2666);

/// A source seen through an absorber: `T = T_source / L + T_absorber (1 - 1 / L)`.
#[inline]
fn through(source: Temperature, loss: Loss, absorber: Temperature) -> Temperature {
    absorber + (source - absorber) * loss.transmittance()
}

/// The mean radiating temperature of the air above a surface.
pub(super) fn radiating_temperature(surface: Temperature) -> Temperature {
    Temperature::from_kelvin(37.34) + surface * 0.81
}

/// The sky behind a path's absorption.
#[inline]
pub(super) fn sky_temperature(absorption: Loss, air: Temperature) -> Temperature {
    through(COSMIC_BACKGROUND, absorption, air)
}

/// Antenna temperature under rain, (2.28): the cell dims the sky behind it and glows itself.
pub fn temperature_in_rain(clear_sky: Temperature, rain: Loss) -> Temperature {
    through(clear_sky, rain, RAIN_TEMPERATURE)
}

/// An antenna's temperature behind its feeder, which is at 290 K.
pub fn behind_feeder(antenna: Temperature, feeder: Loss) -> Temperature {
    through(antenna, feeder, REFERENCE_TEMPERATURE)
}

/// A station's antenna temperature: the sky, and ground at 290 K in the side lobes and in the
/// part of a Gaussian main lobe that is below the horizon. `elevation` counts from that horizon.
#[inline]
pub fn with_ground(sky: Temperature, elevation: Angle, beamwidth: Angle) -> Temperature {
    sky + (REFERENCE_TEMPERATURE - sky) * ground_share(elevation, beamwidth)
}

/// The share of a pattern that lies on the ground.
#[inline]
fn ground_share(elevation: Angle, beamwidth: Angle) -> f64 {
    let deviations = 2.355 * (elevation / beamwidth);
    let main_lobe_below = if deviations > 6.0 {
        0.0
    } else {
        gaussian_tail(deviations)
    };
    SPILL_OVER + (1.0 - 2.0 * SPILL_OVER) * main_lobe_below
}

/// The environments of ITU-R P.372 for man-made noise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ManMadeNoise {
    /// None is counted.
    None,
    /// The centre of a city, or an industrial area.
    City,
    /// Where people live.
    Residential,
    /// Farmland.
    Rural,
    /// Far from any machine.
    QuietRural,
}

impl ManMadeNoise {
    /// The median at a short vertical antenna, `290 K × 10^((c - d lg f/MHz) / 10)`, and the highest
    /// frequency at which that holds.
    pub(crate) fn median(self, frequency: Frequency) -> Option<(Temperature, Frequency)> {
        let (c, d, highest_mhz) = match self {
            Self::None => return None,
            Self::City => (76.8, 27.7, 250.0),
            Self::Residential => (72.5, 27.7, 250.0),
            Self::Rural => (67.2, 27.7, 250.0),
            Self::QuietRural => (53.6, 28.6, 30.0),
        };
        let figure_db = c - d * frequency.mhz().log10();
        Some((
            REFERENCE_TEMPERATURE * 10f64.powf(figure_db / 10.0),
            Frequency::from_mhz(highest_mhz),
        ))
    }
}

/// What an antenna gets of the man-made noise, which comes from the ground: all of it if half of its
/// pattern lies there, as without a beam.
#[inline]
pub fn man_made_in_beam(median: Temperature, elevation: Angle, beamwidth: Angle) -> Temperature {
    if median == Temperature::ZERO || beamwidth >= Angle::from_degrees(180.0) {
        return median;
    }
    median * (2.0 * ground_share(elevation, beamwidth)).min(1.0)
}

/// A satellite's antenna temperature: its efficiency times the Earth's brightness, and less once
/// the beam takes in more solid angle than the disc. `earth_over_orbit` is the ratio of the radii.
#[inline]
pub fn earth_in_beam(
    [earth, space]: [Temperature; 2],
    efficiency: f64,
    beamwidth: Angle,
    earth_over_orbit: f64,
) -> Temperature {
    let half_width = beamwidth / 2.0;
    // An angle is larger than its sine, so most beams need no trigonometry.
    if half_width.radians() <= earth_over_orbit {
        return earth * efficiency;
    }
    let cos_disc = (1.0 - earth_over_orbit.powi(2)).max(0.0).sqrt();
    let filled = ((1.0 - cos_disc) / (1.0 - half_width.cos())).min(1.0);
    (earth * filled + space * (1.0 - filled)) * efficiency
}

/// The quiet Sun's disc in ITU-R P.372-14, figure 12, as GHz and kelvin, from a published reading of
/// that figure. ITU-R S.1525, with
/// `60,000 K (f / GHz)^-0.75`, is within 12 % of it from 7 to 20 GHz.
#[rustfmt::skip]
const QUIET_SUN: [(f64, f64); 15] = [
    (0.2, 1e6), (1.0, 2e5), (2.0, 9e4), (3.0, 4.5e4), (4.0, 2.9e4), (5.0, 2e4), (6.0, 1.6e4),
    (7.0, 1.4e4), (8.0, 1.3e4), (9.0, 1.2e4), (10.0, 1e4), (20.0, 7e3), (30.0, 6.3e3), (40.0, 6.2e3),
    (50.0, 6e3),
];

/// The brightness of the quiet Sun's disc: straight lines between logarithms, and level beyond the ends.
pub fn sun_brightness(frequency: Frequency) -> Temperature {
    let next = QUIET_SUN
        .partition_point(|point| point.0 < frequency.ghz())
        .clamp(1, QUIET_SUN.len() - 1);
    let ((low_ghz, low_k), (high_ghz, high_k)) = (QUIET_SUN[next - 1], QUIET_SUN[next]);
    let along = ((frequency.ghz() / low_ghz).ln() / (high_ghz / low_ghz).ln()).clamp(0.0, 1.0);
    Temperature::from_kelvin(low_k * (high_k / low_k).powf(along))
}

/// The galaxy's brightness by ITU-R P.372, without the cosmic background: `T = T408 (f / 408 MHz)^-2.75`.
///
/// Without `T408` it is the median, `290 K × 10^((52 - 23 lg f/MHz) / 10)`. That holds to 100 MHz, and
/// the power law goes on from there. From 3 GHz up the median is 0.1 K or less, and is left out.
pub fn galaxy_brightness(frequency: Frequency, at_408_mhz: Option<Temperature>) -> Temperature {
    const SPECTRAL_INDEX: f64 = -2.75;
    let (mhz, knee_mhz) = (frequency.mhz(), frequency.mhz().min(100.0));
    match at_408_mhz {
        Some(known) => known * (mhz / 408.0).powf(SPECTRAL_INDEX),
        None if mhz >= 3000.0 => Temperature::ZERO,
        None => {
            REFERENCE_TEMPERATURE
                * (10f64.powf(5.2 - 2.3 * knee_mhz.log10()) * (mhz / knee_mhz).powf(SPECTRAL_INDEX))
        }
    }
}

/// What the Sun adds to an antenna's temperature, before the atmosphere dims it: (2.27) over its disc.
///
/// `linear_gain` is the pattern against the cosine of the off-axis angle.
#[inline]
pub fn sun_in_beam(
    brightness: Temperature,
    cos_off_axis: f64,
    linear_gain: impl Fn(f64) -> f64,
) -> Temperature {
    const RINGS: u32 = 64;
    /// Beyond 5 degrees no pattern changes much across the disc.
    const COS_FAR: f64 = 0.9962;
    let radius = SUN_RADIUS.radians();
    if cos_off_axis < COS_FAR {
        return brightness * (linear_gain(cos_off_axis) * radius * radius / 4.0);
    }
    // Rings about the beam's axis, each weighted by its arc inside the disc.
    let centre = cos_off_axis.min(1.0).acos().max(1e-9);
    let nearest = (centre - radius).max(0.0);
    let width = (centre + radius - nearest) / f64::from(RINGS);
    let rings = (0..RINGS).map(|i| {
        let ring = nearest + width * (f64::from(i) + 0.5);
        let cos_half_arc =
            (ring * ring + centre * centre - radius * radius) / (2.0 * ring * centre);
        linear_gain(ring.cos()) * 2.0 * cos_half_arc.clamp(-1.0, 1.0).acos() * ring * width
    });
    brightness * (rings.sum::<f64>() / (4.0 * PI)).min(1.0)
}
