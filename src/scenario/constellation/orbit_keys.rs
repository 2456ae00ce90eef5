//! The keys of a Walker shell, a single orbit and a geostationary slot, and the elements that they give.

use crate::orbit::{EQUATORIAL_RADIUS_KM, Elements, Node, Pattern, Walker, semi_major_axis};
use crate::units::{Angle, Duration, Instant, Length, Longitude};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// An orbit below this is a slip of the unit.
const LOWEST_KM: f64 = 50.0;
/// Beyond the Hill sphere, nothing orbits the Earth.
const HIGHEST_KM: f64 = 1_500_000.0;

/// A key, and what is wrong at it.
type Mistake = (&'static str, String);

/// A shell of satellites on like orbits, in evenly spaced planes.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct WalkerKeys {
    /// Its satellites are called `NAME-PLANE-SLOT`. Default: the constellation's name, and the shell's
    /// position from 1 if there are several.
    pub name: Option<String>,
    /// `"delta"` spreads the ascending nodes over 360°, and `"star"` over 180°. Default: `"delta"`.
    #[serde(default)]
    pub pattern: Pattern,
    /// How many satellites there are in all planes together. Required.
    pub satellites: u32,
    /// How many planes share them. Required.
    pub planes: u32,
    /// Each plane's satellites lead those of the plane to its west by `phasing` × 360° / `satellites`.
    /// From 0 to below `planes`. Default: 0.
    #[serde(default)]
    pub phasing: f64,
    /// The angle between the nodes of neighbouring planes. What is left over is the seam. Default: the
    /// pattern's even share.
    pub plane_spacing: Option<Angle>,
    /// Of circular orbits, above the equator's radius. Give this, or `perigee` and `apogee`, or `period`.
    /// Default: none.
    pub altitude: Option<Length>,
    /// The lowest altitude of elliptical orbits. Default: none.
    pub perigee: Option<Length>,
    /// The highest altitude of elliptical orbits. Default: none.
    pub apogee: Option<Length>,
    /// The time of one revolution, without J2. Default: none.
    pub period: Option<Duration>,
    /// Goes with `period`. Default: 0.
    pub eccentricity: Option<f64>,
    /// Of every plane against the equator, from 0° to 180°. Required.
    pub inclination: Angle,
    /// Right ascension of the first plane's ascending node. Default: 0.
    pub raan: Option<Angle>,
    /// The longitude under that node at the epoch, in place of `raan`. Default: none.
    pub node_longitude: Option<Longitude>,
    /// From the node to the perigee: 270° puts the apogee in the north. Default: 0.
    #[serde(default)]
    pub argument_of_perigee: Angle,
    /// Of the first satellite of the first plane. Default: 0.
    #[serde(default)]
    pub mean_anomaly: Angle,
    /// When the angles hold. Default: the start of the run.
    pub epoch: Option<Instant>,
}

/// A satellite on a Keplerian orbit.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct OrbitKeys {
    /// Default: the constellation's name and a count from 1.
    pub name: Option<String>,
    /// Of a circular orbit, above the equator's radius. Give this, or `perigee` and `apogee`, or
    /// `semi_major_axis`, or `period`.
    /// Default: none.
    pub altitude: Option<Length>,
    /// The lowest altitude. Default: none.
    pub perigee: Option<Length>,
    /// The highest altitude. Default: none.
    pub apogee: Option<Length>,
    /// Half the long axis of the ellipse. Default: none.
    pub semi_major_axis: Option<Length>,
    /// The time of one revolution, without J2. Default: none.
    pub period: Option<Duration>,
    /// Goes with `semi_major_axis` or `period`. Default: 0.
    pub eccentricity: Option<f64>,
    /// Against the equator, from 0° to 180°. Required.
    pub inclination: Angle,
    /// Right ascension of the ascending node. Default: 0.
    pub raan: Option<Angle>,
    /// The longitude under the ascending node at the epoch, in place of `raan`. Default: none.
    pub node_longitude: Option<Longitude>,
    /// From the node to the perigee: 270° puts the apogee in the north. Default: 0.
    #[serde(default)]
    pub argument_of_perigee: Angle,
    /// From the perigee, at the epoch. Default: 0.
    #[serde(default)]
    pub mean_anomaly: Angle,
    /// When the angles hold. Default: the start of the run.
    pub epoch: Option<Instant>,
}

/// A satellite at rest over the equator.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SlotKeys {
    /// Default: the constellation's name and a count from 1.
    pub name: Option<String>,
    /// East of Greenwich. Required.
    pub longitude: Longitude,
}

fn require(
    holds: bool,
    key: &'static str,
    message: impl FnOnce() -> String,
) -> Result<(), Mistake> {
    if holds { Ok(()) } else { Err((key, message())) }
}

impl WalkerKeys {
    pub(super) fn shell(&self, j2: bool) -> Result<Walker, Mistake> {
        let Self {
            satellites,
            planes,
            phasing,
            ..
        } = *self;
        require(satellites > 0, "satellites", || {
            "a shell needs at least one satellite".into()
        })?;
        require(planes > 0, "planes", || {
            "a shell needs at least one plane".into()
        })?;
        require(satellites % planes == 0, "satellites", || {
            let more = u64::from(satellites / planes + 1) * u64::from(planes);
            format!(
                "{satellites} satellites do not share out evenly among {planes} planes: give the \
                 total of all planes, such as {more}"
            )
        })?;
        require(
            (0.0..f64::from(planes)).contains(&phasing),
            "phasing",
            || {
                format!(
                    "the phasing is {phasing}, and must be from 0 to below the \
                     number of planes, {planes}"
                )
            },
        )?;
        if let Some(degrees) = self.plane_spacing.map(Angle::degrees) {
            require(
                degrees > 0.0 && degrees * f64::from(planes - 1) < 360.0,
                "plane_spacing",
                || {
                    format!(
                        "{planes} planes cannot be {degrees}° apart: the spacing must be above \
                         0°, and all must fit in one turn"
                    )
                },
            )?;
        }
        let first = OrbitKeys {
            altitude: self.altitude,
            perigee: self.perigee,
            apogee: self.apogee,
            period: self.period,
            eccentricity: self.eccentricity,
            inclination: self.inclination,
            raan: self.raan,
            node_longitude: self.node_longitude,
            argument_of_perigee: self.argument_of_perigee,
            mean_anomaly: self.mean_anomaly,
            epoch: self.epoch,
            ..OrbitKeys::default()
        };
        let Self {
            pattern,
            plane_spacing,
            ..
        } = *self;
        Ok(Walker {
            pattern,
            planes,
            per_plane: satellites / planes,
            phasing,
            plane_spacing,
            first: first.elements(j2)?,
        })
    }
}

impl OrbitKeys {
    pub(super) fn elements(&self, j2: bool) -> Result<Elements, Mistake> {
        let (semi_major_axis, eccentricity) = self.ellipse()?;
        let Self {
            inclination,
            argument_of_perigee,
            mean_anomaly,
            epoch,
            ..
        } = *self;
        require(
            (0.0..=180.0).contains(&inclination.degrees()),
            "inclination",
            || {
                format!(
                    "the inclination is {}°, and must be from 0° to 180°",
                    inclination.degrees()
                )
            },
        )?;
        let raan = self.raan.unwrap_or_default();
        for (key, angle) in [
            ("raan", raan),
            ("argument_of_perigee", argument_of_perigee),
            ("mean_anomaly", mean_anomaly),
        ] {
            require(angle.degrees().abs() <= 720.0, key, || {
                format!(
                    "{key} is {}°, which is more than two turns",
                    angle.degrees()
                )
            })?;
        }
        require(
            self.raan.is_none() || self.node_longitude.is_none(),
            "node_longitude",
            || "raan and node_longitude both place the node: keep one".into(),
        )?;
        let node = self
            .node_longitude
            .map_or(Node::RightAscension(raan), |longitude| {
                Node::Longitude(longitude.angle())
            });
        Ok(Elements {
            semi_major_axis,
            eccentricity,
            inclination,
            node,
            argument_of_perigee,
            mean_anomaly,
            epoch,
            j2,
        })
    }

    /// The semi-major axis and the eccentricity, from whichever keys give them.
    fn ellipse(&self) -> Result<(Length, f64), Mistake> {
        let radius = Length::from_km(EQUATORIAL_RADIUS_KM);
        let given = self.eccentricity.unwrap_or(0.0);
        require((0.0..1.0).contains(&given), "eccentricity", || {
            format!("the eccentricity is {given}, and must be from 0 to below 1")
        })?;
        let (key, axis, eccentricity) = match (
            self.altitude,
            self.perigee,
            self.apogee,
            self.semi_major_axis,
            self.period,
        ) {
            (Some(altitude), None, None, None, None) if given == 0.0 => {
                ("altitude", radius + altitude, 0.0)
            }
            (None, Some(perigee), Some(apogee), None, None) if self.eccentricity.is_none() => {
                require(perigee <= apogee, "apogee", || {
                    "the apogee is below the perigee: swap them".into()
                })?;
                let axis = radius + (perigee + apogee) / 2.0;
                ("perigee", axis, (apogee - perigee) / axis / 2.0)
            }
            (None, None, None, Some(axis), None) => ("semi_major_axis", axis, given),
            (None, None, None, None, Some(period)) => {
                require(period > Duration::ZERO, "period", || {
                    "the period must be above zero".into()
                })?;
                ("period", semi_major_axis(period), given)
            }
            _ => {
                let ways = "altitude; perigee and apogee; or period (for a single orbit also \
                    semi_major_axis) with an optional eccentricity";
                return Err((
                    "altitude",
                    format!("give the size of the orbit in exactly one way: {ways}"),
                ));
            }
        };
        let [lowest, highest] =
            [-1.0, 1.0].map(|side| (axis * (1.0 + side * eccentricity) - radius).km());
        require(lowest >= LOWEST_KM, key, || {
            format!(
                "this orbit comes down to an altitude of {lowest:.1} km, and must stay \
                 above {LOWEST_KM} km"
            )
        })?;
        require(
            highest <= HIGHEST_KM,
            if key == "perigee" { "apogee" } else { key },
            || {
                format!(
                    "this orbit climbs to {highest:.0} km, and nothing orbits the Earth \
                     beyond {HIGHEST_KM} km"
                )
            },
        )?;
        Ok((axis, eccentricity))
    }
}
