//! Element sets, their propagation by SGP4, look angles and passes.
//!
//! ```
//! use passband::physics::orbit::{Orbit, Place};
//! use passband::units::{Angle, Duration, Length};
//!
//! // The first test case of Vallado et al. (2006), "Revisiting Spacetrack Report #3".
//! let orbit = Orbit::parse(
//!     "1 00005U 58002B   00179.78495062  .00000023  00000-0  28098-4 0  4753\n\
//!      2 00005  34.2682 348.7242 1859667 331.7664  19.3264 10.82419157413667",
//! )?;
//! let epoch = orbit.epoch().unwrap();
//! let ephemeris = orbit.propagate(epoch, Duration::from_hours(24.0))?;
//!
//! // Their z after six hours, which the Earth's rotation leaves alone.
//! let state = ephemeris.state(epoch + Duration::from_hours(6.0))?;
//! assert!((state.position()[2].km() + 3536.194_122_94).abs() < 1e-5);
//!
//! let quito = Place::new(Angle::from_degrees(-0.2), Angle::from_degrees(-78.5), Length::from_m(2850.0))?;
//! let passes = ephemeris.passes(quito, Angle::from_degrees(10.0))?;
//! let pass = passes.iter().find(|pass| !pass.clipped).unwrap();
//! let at_rise = ephemeris.state(pass.rise)?.seen_from(quito);
//! assert!((at_rise.elevation.degrees() - 10.0).abs() < 1e-3);
//! # Ok::<(), passband::Error>(())
//! ```

use super::check::within;
use crate::error::Result;
use crate::formats::elements::{self, STALE_DAYS};
use crate::formats::places::ALTITUDES;
use crate::formats::skyline::ELEVATIONS;
use crate::input::{Problem, Problems, Text};
use crate::link::path::doppler_shift;
use crate::orbit::{self, Clock, Earth, Geodetic, Mask, Route, Site, Trajectory};
use crate::scenario::{LONGEST_RUN, START_TIMES};
use crate::units::{Angle, Duration, Frequency, Instant, Length, Speed};
use std::sync::Arc;

/// A place on or above the WGS84 ellipsoid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place(pub(super) Geodetic);

impl Place {
    /// A station's place: north, east, and from -500 m to 50 km high.
    #[inline]
    pub fn new(latitude: Angle, longitude: Angle, altitude: Length) -> Result<Self> {
        Ok(Self(Geodetic {
            latitude: within(
                "latitude",
                latitude,
                Angle::from_degrees(-90.0)..=Angle::from_degrees(90.0),
            )?,
            longitude: east(longitude)?,
            altitude: within("altitude", altitude, ALTITUDES)?,
        }))
    }

    /// Its geodetic latitude.
    pub fn latitude(&self) -> Angle {
        self.0.latitude
    }

    /// Its longitude, east of Greenwich.
    pub fn longitude(&self) -> Angle {
        self.0.longitude
    }

    /// Its height above the ellipsoid.
    pub fn altitude(&self) -> Length {
        self.0.altitude
    }

    pub(super) fn site(&self) -> Site {
        Site::new(Earth::default(), self.0)
    }
}

#[inline]
fn east(longitude: Angle) -> Result<Angle> {
    within(
        "longitude",
        longitude,
        Angle::from_degrees(-180.0)..=Angle::from_degrees(360.0),
    )
}

/// How one satellite moves.
#[derive(Clone, Debug)]
pub struct Orbit {
    model: orbit::Orbit,
    name: Option<String>,
    number: Option<u64>,
    epoch: Option<Instant>,
    /// Of the text that it was read from.
    warnings: Arc<Problems>,
}

impl Orbit {
    /// Reads every element set of a text: two-line elements, or an OMM in KVN, XML, JSON or CSV.
    pub fn parse_all(text: &str) -> Result<Vec<Self>> {
        let mut problems = Problems::default();
        let sets = elements::read(&Text::built_in("elements", text), &mut problems);
        let (sets, warnings) = problems.finish(Some(sets))?;
        let warnings = Arc::new(warnings);
        let orbit = |set: elements::ElementSet| Self {
            model: orbit::Orbit::Sgp4(set.model),
            name: set.name,
            number: set.number,
            epoch: Some(set.epoch),
            warnings: warnings.clone(),
        };
        Ok(sets.into_iter().map(orbit).collect())
    }

    /// Reads a text that holds one element set.
    pub fn parse(text: &str) -> Result<Self> {
        let [one] = <[Self; 1]>::try_from(Self::parse_all(text)?).map_err(|all| {
            Problem::error(format!("the text holds {} element sets", all.len()))
                .fix("read them with `Orbit::parse_all`")
        })?;
        Ok(one)
    }

    /// At rest over a longitude of the equator.
    pub fn geostationary(longitude: Angle) -> Result<Self> {
        let model = orbit::Orbit::Geostationary(east(longitude)?);
        Ok(Self {
            model,
            name: None,
            number: None,
            epoch: None,
            warnings: Arc::default(),
        })
    }

    /// The name in its element set.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its catalogue number.
    pub fn number(&self) -> Option<u64> {
        self.number
    }

    /// When its elements hold.
    pub fn epoch(&self) -> Option<Instant> {
        self.epoch
    }

    /// Prepares it for a span of time.
    pub fn propagate(&self, start: Instant, duration: Duration) -> Result<Ephemeris> {
        within("start", start, START_TIMES.clone())?;
        within("duration", duration, Duration::ZERO..=LONGEST_RUN)?;
        let clock = Clock::new(start, duration, Earth::default());
        let (trajectory, mut warnings) = (
            Trajectory::new(&self.model, &clock),
            (*self.warnings).clone(),
        );
        if let Some(epoch) = self.epoch {
            let days = (start - epoch).abs().max(start + duration - epoch).hours() / 24.0;
            warnings.extend((days > STALE_DAYS).then(|| {
                let message = format!("the span is up to {days:.0} days from the elements' epoch, so the positions may be far off");
                Problem::warning(message).fix("use an element set from nearer that time")
            }));
        }
        warnings.extend(
            trajectory.decay().map(|after| {
                Problem::warning(format!("the satellite decays at {}", start + after))
            }),
        );
        Ok(Ephemeris {
            trajectory,
            clock,
            warnings,
        })
    }
}

/// A satellite's motion over a span of time.
#[derive(Clone, Debug)]
pub struct Ephemeris {
    trajectory: Trajectory,
    clock: Clock,
    warnings: Problems,
}

impl Ephemeris {
    /// Where the satellite is at a time within the span, unless it has decayed by then.
    pub fn state(&self, time: Instant) -> Result<State> {
        let start = self.clock.start();
        within("time", time, start..=start + self.clock.duration())?;
        let state = self.trajectory.state(self.clock.at(time - start));
        Ok(State(state.ok_or_else(|| {
            Problem::error(format!("the satellite has decayed by {time}"))
        })?))
    }

    /// Every stay above an elevation at a place, in order.
    pub fn passes(&self, place: Place, min_elevation: Angle) -> Result<Vec<Pass>> {
        let mask = Mask::level(within("minimum elevation", min_elevation, ELEVATIONS)?);
        let (route, start) = (Route::fixed(Earth::default(), place.0), self.clock.start());
        let pass = |pass: orbit::Pass| Pass {
            rise: start + pass.rise,
            culmination: start + pass.culmination,
            set: start + pass.set,
            max_elevation: pass.max_elevation,
            clipped: pass.clipped,
        };
        Ok(orbit::passes(&self.trajectory, &route, &mask)
            .map(pass)
            .collect())
    }

    /// What is doubtful, such as elements that are old for this span.
    pub fn warnings(&self) -> &Problems {
        &self.warnings
    }
}

/// A satellite's position and velocity in the Earth-fixed frame: x points to 0° N 0° E, and z to the
/// north pole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct State(pub(crate) orbit::State);

impl State {
    /// From the Earth's centre.
    pub fn position(&self) -> [Length; 3] {
        <[f64; 3]>::from(self.0.position).map(Length::from_km)
    }

    /// Against the turning Earth.
    pub fn velocity(&self) -> [Speed; 3] {
        <[f64; 3]>::from(self.0.velocity).map(Speed::from_km_s)
    }

    /// The point of the ellipsoid under the satellite.
    pub fn subpoint(&self) -> Place {
        Place(Geodetic {
            altitude: Length::ZERO,
            ..Earth::default().geodetic(&self.0.position)
        })
    }

    /// Its height above that point.
    pub fn altitude(&self) -> Length {
        Earth::default().geodetic(&self.0.position).altitude
    }

    /// Where it stands in the sky of a place, above the horizon or not.
    pub fn seen_from(&self, place: Place) -> Look {
        let orbit::Look {
            azimuth,
            elevation,
            range,
            range_rate,
            ..
        } = place.site().look(&self.0);
        Look {
            azimuth,
            elevation,
            range,
            range_rate,
        }
    }
}

/// A satellite as a station sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Look {
    /// From north through east.
    pub azimuth: Angle,
    /// Above the local horizontal, without refraction.
    pub elevation: Angle,
    /// The length of the line of sight.
    pub range: Length,
    /// Positive on recession.
    pub range_rate: Speed,
}

impl Look {
    /// The Doppler shift of a carrier, positive on approach.
    pub fn doppler(&self, carrier: Frequency) -> Frequency {
        doppler_shift(carrier, self.range_rate)
    }
}

/// One stay of a satellite above an elevation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pass {
    /// When it comes into view.
    pub rise: Instant,
    /// When it stands highest.
    pub culmination: Instant,
    /// When it goes out of view.
    pub set: Instant,
    /// The elevation at the culmination.
    pub max_elevation: Angle,
    /// Whether an end of the span, or the satellite's decay, cuts it short.
    pub clipped: bool,
}
