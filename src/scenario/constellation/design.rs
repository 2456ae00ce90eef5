//! Ideal constellations as files describe them: Walker shells, single orbits and geostationary slots.

use super::{MAX_SATELLITES, Satellite, repeated, too_many};
use crate::orbit::{EQUATORIAL_RADIUS_KM, Elements, Node, Orbit, Pattern, Walker, semi_major_axis};
use crate::units::{Angle, Duration, Frequency, Instant, Length, Longitude};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// An orbit below this is a slip of the unit.
const LOWEST_KM: f64 = 50.0;
/// Beyond the Hill sphere, nothing orbits the Earth.
const HIGHEST_KM: f64 = 1_500_000.0;

/// Dotted keys, and what is wrong at each.
type Mistakes = Vec<(String, String)>;
type Mistake = (&'static str, String);

/// A constellation file, as the built-in ones are.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Design {
    /// One line on the system. Default: none.
    pub description: String,
    /// Where the figures come from. Default: none.
    pub source: String,
    /// What the source leaves open, and what was chosen. Default: none.
    pub assumptions: String,
    /// The lowest elevation that the system is designed for. Default: none.
    pub min_elevation: Option<Angle>,
    /// The system's frequencies. Default: none.
    pub bands: Bands,
    /// Whether the orbits drift with the Earth's oblateness. Default: false.
    pub j2: Option<bool>,
    /// A Walker shell, or a list of them. Default: none.
    pub walker: Vec<WalkerKeys>,
    /// Satellites on orbits of their own. Default: none.
    pub orbits: Vec<OrbitKeys>,
    /// Satellites at rest over the equator. Default: none.
    pub geostationary: Vec<SlotKeys>,
}

/// A system's frequencies, each as the two edges of a band or as a single frequency.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Bands {
    /// From users to the satellite. Default: none.
    pub uplink: Vec<Frequency>,
    /// From the satellite to users. Default: none.
    pub downlink: Vec<Frequency>,
    /// From gateways to the satellite. Default: none.
    pub feeder_uplink: Vec<Frequency>,
    /// From the satellite to gateways. Default: none.
    pub feeder_downlink: Vec<Frequency>,
}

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
    /// How many satellites there are in all planes together.
    pub satellites: u32,
    /// How many planes share them.
    pub planes: u32,
    /// Each plane's satellites lead those of the plane to its west by `phasing` × 360° / `satellites`.
    /// From 0 to below `planes`. Default: 0.
    #[serde(default)]
    pub phasing: f64,
    /// The angle between the nodes of neighbouring planes. What is left over is the seam. Default: the
    /// pattern's even share.
    pub plane_spacing: Option<Angle>,
    /// Of circular orbits, above the equator's radius. Give this, or `perigee` and `apogee`, or `period`.
    pub altitude: Option<Length>,
    /// The lowest altitude of elliptical orbits. Default: none.
    pub perigee: Option<Length>,
    /// The highest altitude of elliptical orbits. Default: none.
    pub apogee: Option<Length>,
    /// The time of one revolution, without J2. Default: none.
    pub period: Option<Duration>,
    /// Goes with `period`. Default: 0.
    pub eccentricity: Option<f64>,
    /// Of every plane against the equator, from 0° to 180°.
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
    /// Against the equator, from 0° to 180°.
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
    /// East of Greenwich.
    pub longitude: Longitude,
}

/// Whether a file that a scenario names is a constellation TOML, rather than elements.
pub fn is_one(text: &str) -> bool {
    let is_key = |line: &str| {
        let key = line
            .trim_start_matches([' ', '\t', '['])
            .split(['=', ']', '.'])
            .next()
            .unwrap_or_default();
        line.contains(['=', ']'])
            && ["walker", "orbits", "geostationary", "description", "bands"].contains(&key.trim())
    };
    text.lines().take(1000).any(is_key)
}

fn require(
    holds: bool,
    key: &'static str,
    message: impl FnOnce() -> String,
) -> Result<(), Mistake> {
    if holds { Ok(()) } else { Err((key, message())) }
}

impl Design {
    /// Every satellite, those without a name of their own called after the constellation.
    pub(super) fn satellites(
        &self,
        constellation: &str,
        j2: bool,
    ) -> Result<Vec<Satellite>, Mistakes> {
        let singles = self.orbits.len() + self.geostationary.len();
        let total = self
            .walker
            .iter()
            .map(|shell| u64::from(shell.satellites))
            .sum::<u64>()
            + singles as u64;
        if total > MAX_SATELLITES as u64 {
            return Err(vec![("walker".into(), too_many(total))]);
        } else if total == 0 && self.walker.is_empty() {
            return Err(vec![(
                "walker".into(),
                "there are no satellites: give walker, orbits or geostationary".into(),
            )]);
        }
        let (mut satellites, mut mistakes) = (Vec::new(), self.check_radio());
        let mut add = |name: String, orbit| {
            satellites.push(Satellite {
                name,
                number: None,
                orbit,
            })
        };
        let counted = |index: usize| format!("{constellation}-{}", index + 1);
        for (index, keys) in self.walker.iter().enumerate() {
            let default = if self.walker.len() == 1 {
                constellation.to_owned()
            } else {
                counted(index)
            };
            match keys.shell(j2) {
                Ok(shell) => {
                    let name = keys.name.as_ref().unwrap_or(&default);
                    let [p, s] =
                        [shell.planes, shell.per_plane].map(|count| count.ilog10() as usize + 1);
                    for (plane, slot) in
                        (0..keys.satellites).map(|k| (k / shell.per_plane, k % shell.per_plane))
                    {
                        add(
                            format!("{name}-{:0p$}-{:0s$}", plane + 1, slot + 1),
                            Orbit::Kepler(shell.elements(plane, slot)),
                        );
                    }
                }
                Err((key, message)) => mistakes.push((format!("walker.{index}.{key}"), message)),
            }
        }
        for (index, keys) in self.orbits.iter().enumerate() {
            match keys.elements(j2) {
                Ok(elements) => add(
                    keys.name.clone().unwrap_or_else(|| counted(index)),
                    Orbit::Kepler(elements),
                ),
                Err((key, message)) => mistakes.push((format!("orbits.{index}.{key}"), message)),
            }
        }
        for (index, keys) in self.geostationary.iter().enumerate() {
            let name = keys
                .name
                .clone()
                .unwrap_or_else(|| counted(self.orbits.len() + index));
            add(name, Orbit::Geostationary(keys.longitude.angle()));
        }
        mistakes.extend(self.check_names(&satellites));
        if mistakes.is_empty() {
            Ok(satellites)
        } else {
            Err(mistakes)
        }
    }

    fn check_names(&self, satellites: &[Satellite]) -> Option<(String, String)> {
        let names = || satellites.iter().map(|satellite| satellite.name.as_str());
        let (name, message) = match repeated(names()).into_iter().min() {
            Some(name) => (
                name.clone(),
                format!("two satellites are called `{name}`: give each a name of its own"),
            ),
            None => (
                names().find(|name| name.trim().is_empty())?.to_owned(),
                "a name cannot be empty".into(),
            ),
        };
        let is_it = |given: &Option<String>| given.as_ref() == Some(&name);
        let key = (self
            .geostationary
            .iter()
            .rposition(|keys| is_it(&keys.name))
            .map(|index| format!("geostationary.{index}.name")))
        .or(self
            .orbits
            .iter()
            .rposition(|keys| is_it(&keys.name))
            .map(|index| format!("orbits.{index}.name")));
        Some((key.unwrap_or_else(|| "walker".into()), message))
    }

    fn check_radio(&self) -> Mistakes {
        let mut mistakes = Vec::new();
        if self
            .min_elevation
            .is_some_and(|angle| !(0.0..90.0).contains(&angle.degrees()))
        {
            mistakes.push((
                "min_elevation".into(),
                "the minimum elevation must be from 0° to below 90°".into(),
            ));
        }
        for (key, edges) in self.bands.each() {
            if edges.len() > 2
                || !edges.is_sorted()
                || edges.iter().any(|edge| *edge <= Frequency::ZERO)
            {
                mistakes.push((
                    format!("bands.{key}"),
                    "a band is one frequency above zero, or its lower and its upper edge".into(),
                ));
            }
        }
        mistakes
    }
}

impl Bands {
    /// Each band under its key, empty if the system has none.
    pub fn each(&self) -> [(&'static str, &[Frequency]); 4] {
        [
            ("uplink", &self.uplink),
            ("downlink", &self.downlink),
            ("feeder_uplink", &self.feeder_uplink),
            ("feeder_downlink", &self.feeder_downlink),
        ]
    }
}

impl WalkerKeys {
    fn shell(&self, j2: bool) -> Result<Walker, Mistake> {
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
                "{satellites} satellites do not share out evenly among {planes} planes: give the total of all planes, such as {more}"
            )
        })?;
        require(
            (0.0..f64::from(planes)).contains(&phasing),
            "phasing",
            || {
                format!(
                    "the phasing is {phasing}, and must be from 0 to below the number of planes, {planes}"
                )
            },
        )?;
        if let Some(degrees) = self.plane_spacing.map(Angle::degrees) {
            require(
                degrees > 0.0 && degrees * f64::from(planes - 1) < 360.0,
                "plane_spacing",
                || {
                    format!(
                        "{planes} planes cannot be {degrees}° apart: the spacing must be above 0°, and all must fit in one turn"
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
    fn elements(&self, j2: bool) -> Result<Elements, Mistake> {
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
                let ways = "altitude; perigee and apogee; or period (for a single orbit also semi_major_axis) with an optional eccentricity";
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
                "this orbit comes down to an altitude of {lowest:.1} km, and must stay above {LOWEST_KM} km"
            )
        })?;
        require(
            highest <= HIGHEST_KM,
            if key == "perigee" { "apogee" } else { key },
            || {
                format!(
                    "this orbit climbs to {highest:.0} km, and nothing orbits the Earth beyond {HIGHEST_KM} km"
                )
            },
        )?;
        Ok((axis, eccentricity))
    }
}
