//! The library's orbits, atmosphere and antennas, over the rows of some columns.

use crate::arrays::{Columns, Last, Values};
use crate::errors::{Failure, Outcome, Warnings, warnings};
use crate::keys;
use crate::work::watched;
use passband::physics::antenna::Beam;
use passband::physics::orbit::{Orbit, Place};
use passband::physics::propagation::{Sky, SlantPath};
use passband::physics::rain::{self, Carrier, RainAtlas, RainClimate, RainPath};
use passband::spec::{Antenna, Climate, Polarization};
use passband::units::{Angle, Fraction, Frequency, Instant, Length, RainRate};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

#[inline]
fn place(latitude_deg: f64, longitude_deg: f64, altitude_m: f64) -> passband::Result<Place> {
    Place::new(
        Angle::from_degrees(latitude_deg),
        Angle::from_degrees(longitude_deg),
        Length::from_m(altitude_m),
    )
}

fn linear(tilt_deg: f64) -> Polarization {
    Polarization::Linear(Angle::from_degrees(tilt_deg))
}

fn choose(elements: &str, satellite: Option<&str>) -> Outcome<Orbit> {
    let mut all = Orbit::parse_all(elements)?;
    let is_named = |orbit: &Orbit, name: &str| {
        orbit
            .name()
            .is_some_and(|own| own.eq_ignore_ascii_case(name))
            || orbit.number().is_some_and(|own| name.parse() == Ok(own))
    };
    all.retain(|orbit| satellite.is_none_or(|name| is_named(orbit, name)));
    let [one] = <[Orbit; 1]>::try_from(all).map_err(|all| {
        let which = satellite.map(|name| format!(" of `{name}`")).unwrap_or_default();
        Failure::input(format!("the text holds {} element sets{which}\n  help: choose one by its name or number, with `satellite`", all.len()))
    })?;
    Ok(one)
}

/// From Unix microseconds and a place: azimuth, elevation, range and range rate.
#[pyfunction]
pub fn look_angles(
    py: Python<'_>,
    elements: &str,
    satellite: Option<&str>,
    columns: [PyBackedBytes; 4],
    rows: usize,
) -> Outcome<(Values, Warnings)> {
    let (columns, time) = (Columns::new(columns, rows)?, |micros: f64| {
        Instant::from_unix_micros(micros as i64)
    });
    watched(py, None, |watch| {
        let orbit = choose(elements, satellite)?;
        let Some([first, last]) = columns.extremes(0).map(|rows| rows.map(|row| time(row[0])))
        else {
            return Ok(Default::default());
        };
        let ephemeris = orbit.propagate(first, last - first)?;
        let values = columns.map(watch, |(), [micros, latitude, longitude, altitude]| {
            let look = ephemeris
                .state(time(micros))?
                .seen_from(place(latitude, longitude, altitude)?);
            Ok([
                look.azimuth.degrees(),
                look.elevation.degrees(),
                look.range.km(),
                look.range_rate.km_s(),
            ])
        })?;
        Ok((values, warnings(ephemeris.warnings())))
    })
}

/// From a place, frequency, tilt, elevation, share of the year, rain rate and rain height: the loss.
/// Without a `climate` the last two hold, and with one those that are not NaN.
#[pyfunction]
pub fn rain_loss(
    py: Python<'_>,
    climate: Option<&str>,
    columns: [PyBackedBytes; 9],
    rows: usize,
) -> Outcome<(Values, Warnings)> {
    let (columns, climate) = (
        Columns::new(columns, rows)?,
        climate.map(keys::table).transpose()?,
    );
    watched(py, None, |watch| {
        let atlas = climate
            .map(|keys| RainAtlas::open(&Climate::from_toml(&keys)?))
            .transpose()?;
        let mut doubts = atlas
            .as_ref()
            .map(|atlas| warnings(atlas.warnings()))
            .unwrap_or_default();
        let path = |&[
            latitude,
            longitude,
            altitude,
            _,
            _,
            elevation,
            percent,
            rate,
            height,
        ]: &[f64; 9]| {
            let place = place(latitude, longitude, altitude)?;
            let usual = atlas.as_ref().map(|atlas| atlas.at(place));
            let rain = RainClimate::new(
                usual
                    .filter(|_| rate.is_nan())
                    .map_or(RainRate::from_mm_h(rate), |usual| usual.rate()),
                usual
                    .filter(|_| height.is_nan())
                    .map_or(Length::from_km(height), |usual| usual.height()),
            )?;
            RainPath::new(
                place,
                rain,
                Angle::from_degrees(elevation),
                Fraction::from_percent(percent),
            )
        };
        let values = columns.map_stretches(watch, |rows| {
            let (mut losses, mut paths) = (
                Vec::with_capacity(rows.len()),
                Vec::with_capacity(rows.len()),
            );
            for alike in rows.chunk_by(|one, other| (one[3], one[4]) == (other[3], other[4])) {
                let carrier = Carrier::new(Frequency::from_ghz(alike[0][3]), linear(alike[0][4]))?;
                paths.clear();
                for row in alike {
                    paths.push(path(row)?);
                }
                losses.extend(carrier.losses(&paths).iter().map(|loss| [loss.db()]));
            }
            Ok(losses)
        })?;
        if let Some(([_, highest], [_, longest])) = columns.extremes(3).zip(columns.extremes(6)) {
            doubts.extend(warnings(&rain::warnings(
                Frequency::from_ghz(highest[3]),
                Fraction::from_percent(longest[6]),
            )));
        }
        Ok((values, doubts))
    })
}

/// From a place, frequency, tilt, diameter, efficiency, elevation and share of the year: the losses in gas, cloud, rain and
/// scintillation, their total, and the sky's temperature.
#[pyfunction]
pub fn losses(
    py: Python<'_>,
    climate: &str,
    is_clear: bool,
    columns: [PyBackedBytes; 9],
    rows: usize,
) -> Outcome<(Values, Warnings)> {
    let (columns, climate) = (
        Columns::new(columns, rows)?,
        Climate::from_toml(&keys::table(climate)?)?,
    );
    let sky = |percent| {
        if is_clear {
            Sky::Clear
        } else {
            Sky::Exceeded(Fraction::from_percent(percent))
        }
    };
    let path = |[
        latitude,
        longitude,
        altitude,
        ghz,
        tilt,
        diameter,
        efficiency,
    ]: [f64; 7]| {
        SlantPath::builder(
            place(latitude, longitude, altitude)?,
            Frequency::from_ghz(ghz),
        )
        .climate(climate.clone())
        .polarization(linear(tilt))
        .aperture(Length::from_m(diameter), efficiency)
        .build()
    };
    watched(py, None, |watch| {
        let values = columns.map(
            watch,
            |last: &mut Last<7, SlantPath>, [site @ .., elevation, percent]| {
                let all = last
                    .of(site, || path(site))?
                    .losses(Angle::from_degrees(elevation), sky(percent))?;
                Ok([
                    all.gas.db(),
                    all.cloud.db(),
                    all.rain.db(),
                    all.scintillation.db(),
                    all.total.db(),
                    all.sky_temperature.kelvin(),
                ])
            },
        )?;
        // The models are stretched most where the frequency, the elevation or the share of the year is least or greatest.
        let mut doubts = Vec::new();
        for [site @ .., elevation, percent] in [3, 7, 8]
            .into_iter()
            .filter_map(|column| columns.extremes(column))
            .flatten()
        {
            doubts.extend(warnings(
                &path(site)?.warnings(Angle::from_degrees(elevation), sky(percent))?,
            ));
        }
        Ok((values, doubts))
    })
}

/// From the angles off the axis and around it: the gain.
#[pyfunction]
pub fn antenna_gain(
    py: Python<'_>,
    antenna: &str,
    frequency_ghz: f64,
    in_orbit: bool,
    has_around: bool,
    columns: [PyBackedBytes; 2],
    rows: usize,
) -> Outcome<(Values, Warnings)> {
    let (columns, antenna) = (
        Columns::new(columns, rows)?,
        Antenna::from_toml(&keys::table(antenna)?)?,
    );
    watched(py, None, |watch| {
        let mounted = if in_orbit {
            Beam::in_orbit
        } else {
            Beam::on_ground
        };
        let beam = mounted(&antenna, Frequency::from_ghz(frequency_ghz))?;
        let values = columns.map(watch, |(), angles| {
            let [off_axis, around] = angles.map(Angle::from_degrees);
            Ok([if has_around {
                beam.gain_around(off_axis, around)
            } else {
                beam.gain(off_axis)
            }?
            .dbi()])
        })?;
        Ok((values, warnings(beam.warnings())))
    })
}
