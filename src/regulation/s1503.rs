//! How finely and how long ITU-R S.1503-4 samples an EPFD (D4.2 to D4.7).
//!
//! Its angle α is [`GeostationaryArc::separation`](crate::orbit::GeostationaryArc::separation).

use crate::antenna::Beam;
use crate::units::{Angle, Duration, Fraction, Length, Loss};

/// From Table 2.
const EARTH_RADIUS: Length = Length::from_km(6378.145);
const EARTH_RATE_DEG_S: f64 = 4.178_074_582_3e-3;
/// The angular rate of an orbit that grazes the Earth.
const GRAZING_RATE_DEG_S: f64 = 0.071;

/// This many keep the peak within 0.05 dB.
const SAMPLES_IN_BEAM: f64 = 16.0;
/// How far a satellite may move across the sky in a coarse step.
const COARSE_STEP: Angle = Angle::from_degrees(1.5);
/// How many samples must lie beyond a limit's last percentage.
const SAMPLES_IN_TAIL: f64 = 10.0;
/// A satellite is near the beam while the gain toward it is within this of the peak.
const NEAR_BEAM: Loss = Loss::from_db(30.0);

/// The steps for one victim under one shell of satellites.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sampling {
    /// The fine step, in whole milliseconds.
    pub step: Duration,
    /// How many fine steps may be taken as one while no satellite is near the beam.
    pub coarse_factor: u64,
    /// How many orbits spread tracks that do not repeat as finely as the steps.
    pub orbits: u64,
}

impl Sampling {
    /// From the victim's beamwidth `b`, and the shell's lowest height `h` and its inclination `i`.
    ///
    /// ```text
    /// p = b/2 - asin(Re / (Re + h) sin(b/2))         half the beam, seen from the Earth's centre
    /// w = √((ws cos i - we)² + (ws sin i)²)          ws = 0.071 ((Re + h) / Re)^-1.5
    /// step = 2 p / (16 w)
    /// ```
    pub fn new(beamwidth: Angle, height: Length, inclination: Angle) -> Self {
        let radii = (EARTH_RADIUS + height.max(Length::from_km(1.0))) / EARTH_RADIUS;
        let half_beam = (beamwidth / 2.0).min(Angle::from_degrees(90.0));
        let half_arc = half_beam - Angle::from_radians((half_beam.sin() / radii).asin());
        let spacing_deg = 2.0 * half_arc.degrees() / SAMPLES_IN_BEAM;
        let orbit_deg_s = GRAZING_RATE_DEG_S * radii.powf(-1.5);
        let (sin, cos) = inclination.sin_cos();
        let track_deg_s = (orbit_deg_s * cos - EARTH_RATE_DEG_S).hypot(orbit_deg_s * sin);
        let milliseconds = (1e3 * spacing_deg / track_deg_s.max(1e-9)).round();
        Self {
            step: Duration::from_seconds(milliseconds.max(1.0) / 1e3),
            coarse_factor: ((SAMPLES_IN_BEAM * (COARSE_STEP / beamwidth)) as u64).max(1),
            orbits: (180.0 / spacing_deg).ceil() as u64,
        }
    }
}

/// The least number of steps for a limit whose last corner is exceeded for this share of the time.
pub fn steps_to_resolve(rarest: Fraction) -> u64 {
    // A share such as `100 - 99.999` is not exact, and must not cost another step.
    (SAMPLES_IN_TAIL / rarest.unit() * (1.0 - 1e-9)).ceil() as u64
}

/// How far from the victim's axis a satellite counts as near the beam (D5.1.4.1): as far as any gain
/// is above `min(Gmax - 30 dB, G(α0))`, with `α0` the system's exclusion angle. It errs wide, by a
/// sixteenth of the beamwidth or 0.001° at most.
pub fn near_beam(beam: &Beam, exclusion: Option<Angle>) -> Angle {
    let at_exclusion = exclusion.map_or(f64::INFINITY, |angle| beam.linear_gain(angle.cos()));
    let level = (beam.peak_gain() - NEAR_BEAM).linear().min(at_exclusion);
    let steps = (180.0 * SAMPLES_IN_BEAM / beam.beamwidth().degrees())
        .clamp(1800.0, 180_000.0)
        .ceil() as u32;
    let angle = |step: u32| Angle::from_degrees(180.0 * f64::from(step) / f64::from(steps));
    let last = (0..=steps).rfind(|&step| beam.linear_gain(angle(step).cos()) > level);
    angle(last.map_or(0, |last| steps.min(last + 1)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::antenna::{Antenna, Mount, Pattern};
    use crate::orbit::{Earth, Geodetic, GeostationaryArc, Shape, Site, Vector};
    use crate::units::Frequency;

    const DEG: fn(f64) -> Angle = Angle::from_degrees;

    #[test]
    fn a_low_shell_has_its_published_step_and_length() {
        let sampling = |beamwidth| Sampling::new(DEG(beamwidth), Length::from_km(550.0), DEG(53.0));
        assert_eq!(
            sampling(1.5),
            Sampling {
                step: Duration::from_seconds(0.123),
                coarse_factor: 16,
                orbits: 24_185
            }
        );
        assert_eq!(sampling(0.001).step.seconds(), 0.001);
        assert_eq!(sampling(360.0).coarse_factor, 1);
        let steps =
            |not_exceeded: f64| steps_to_resolve(Fraction::from_percent(100.0 - not_exceeded));
        assert_eq!([99.999, 99.997, 90.0].map(steps), [1_000_000, 333_334, 100]);
    }

    /// The side lobes are `29 - 25 lg φ`, under a peak of `20 lg x + 7.7`.
    #[test]
    fn near_the_beam_ends_30_db_down_or_at_the_exclusion_angle() {
        let frequency = Frequency::from_ghz(12.0);
        let dish = Antenna {
            diameter: Some(frequency.wavelength() * 50.0),
            pattern: Some(Pattern::S1428),
            ..Antenna::default()
        };
        let beam = dish.beam(frequency, Mount::Ground, None);
        let down_30_deg = 10f64.powf((29.0 + 30.0 - 7.7 - 20.0 * 50f64.log10()) / 25.0);
        for (exclusion, expected) in [
            (None, down_30_deg),
            (Some(2.0), down_30_deg),
            (Some(10.0), 10.0),
        ] {
            let beyond = near_beam(&beam, exclusion.map(DEG)).degrees() - expected;
            assert!((0.0..0.09).contains(&beyond), "{beyond}");
        }
    }

    #[test]
    #[ignore = "reads ../shared"]
    fn alpha_is_that_of_a_search_along_the_arc() {
        let sphere = Earth {
            shape: Shape::Sphere,
            rotating: true,
        };
        let mut largest: f64 = 0.0;
        for row in crate::reference::table("sharing/validation/computed_alpha.csv") {
            let angle = |column| DEG(row.number(column));
            let site = Site::new(
                sphere,
                Geodetic {
                    latitude: angle("station_latitude_deg"),
                    ..Geodetic::default()
                },
            );
            let direction = site.direction(angle("azimuth_deg"), angle("elevation_deg"));
            let alpha = GeostationaryArc::seen_from(&site)
                .unwrap()
                .separation(&direction);
            let error = (alpha - angle("alpha_magnitude_deg")).abs().degrees();
            assert!(error < 0.002, "{alpha} in {row:?}");
            largest = largest.max(error);
            // The table's nearest point of the arc, whose longitude has two decimals, is that far away.
            let (sin, cos) = angle("arc_longitude_from_station_deg").sin_cos();
            let nearest = Vector::new(cos, sin, 0.0) * 42_164.2 - site.state.position;
            assert!((nearest.angle(&direction).to_degrees() - alpha.degrees()).abs() < 0.007);
        }
        println!("computed_alpha: largest error {largest:.1e} degrees");
    }
}
