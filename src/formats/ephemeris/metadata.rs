//! What a segment's metadata say: its time system, its frame and its interpolation.

use super::written::Written;
use crate::input::{Problem, Problems};
use crate::orbit::{Axes, Interpolation, MAX_DEGREE, ReferenceFrame};
use crate::units::{Duration, Instant};

/// For a segment that names none.
const DEFAULT_DEGREE: usize = 7;
const TT_AHEAD_OF_TAI_S: f64 = 32.184;
const GPS_BEHIND_TAI_S: f64 = 19.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum TimeSystem {
    Utc,
    /// Without leap seconds, and so many seconds ahead of TAI.
    Uniform(f64),
    /// Barycentric dynamical time, which is TT but for a yearly swing.
    Tdb,
}

impl TimeSystem {
    pub fn of(segment: &Written, problems: &mut Problems) -> Result<Self, Problem> {
        let name = segment.need("TIME_SYSTEM")?;
        Ok(match name.to_ascii_uppercase().as_str() {
            "UTC" => Self::Utc,
            "TAI" => Self::Uniform(0.0),
            "TT" | "TDT" => Self::Uniform(TT_AHEAD_OF_TAI_S),
            "GPS" => Self::Uniform(-GPS_BEHIND_TAI_S),
            "TDB" => Self::Tdb,
            "UT1" => {
                let warning = Problem::warning(format!(
                    "{}: UT1 is taken as UTC, which is up to 0.9 s from it",
                    segment.text.name()
                ));
                problems
                    .push(segment.at("TIME_SYSTEM", warning.fix("for better, export it in UTC")));
                Self::Utc
            }
            _ => {
                let error = Problem::error(format!("the time system {name} is not read"));
                return Err(segment.at(
                    "TIME_SYSTEM",
                    error.fix("export it in UTC, TAI, TT, TDB or GPS"),
                ));
            }
        })
    }

    /// `2026-04-27T12:00:00`, or the same with the day of the year, `2026-117T12:00:00`.
    pub fn instant(self, written: &str) -> Result<Instant, String> {
        let by_day = || {
            let (year, rest) = written.split_once('-')?;
            let (day, time) = rest.split_once('T').filter(|(day, _)| day.len() == 3)?;
            let new_year = jiff::civil::Date::new(year.parse().ok()?, 1, 1).ok()?;
            Some(format!(
                "{}T{time}",
                new_year
                    .with()
                    .day_of_year(day.parse().ok()?)
                    .build()
                    .ok()?
            ))
        };
        let dated = by_day().unwrap_or_else(|| written.into());
        // Some tools write more decimals than a nanosecond has.
        let dated = dated.trim_end_matches('Z');
        let end = dated
            .find('.')
            .map_or(dated.len(), |point| dated.floor_char_boundary(point + 10));
        let (kept, surplus) =
            dated.split_at(if dated[end..].bytes().all(|byte| byte.is_ascii_digit()) {
                end
            } else {
                dated.len()
            });
        let is_whole = kept.matches(':').count() >= 2 || !surplus.is_empty();
        let shown = kept.parse::<Instant>().ok().filter(|_| is_whole);
        let shown = shown
            .ok_or_else(|| format!("\"{written}\" is not an epoch such as 2026-04-27T12:00:00"))?;
        let micros = shown.unix_micros();
        let ahead_s = match self {
            Self::Utc => return Ok(shown),
            Self::Uniform(ahead_s) => ahead_s,
            Self::Tdb => {
                // The Astronomical Almanac's first term, by the Earth's mean anomaly.
                let days_since_j2000 = micros as f64 / 86_400e6 - 10_957.5;
                TT_AHEAD_OF_TAI_S
                    + 0.001_657
                        * (357.53 + 0.985_600_28 * days_since_j2000)
                            .to_radians()
                            .sin()
            }
        };
        // An instant counts TAI from 1970, and has no leap second before 1972.
        let [whole, part] = [
            micros.div_euclid(1_000_000) as f64,
            micros.rem_euclid(1_000_000) as f64 / 1e6,
        ];
        Ok(Instant::from_unix_micros(0)
            + Duration::from_seconds(whole)
            + Duration::from_seconds(part - ahead_s))
    }

    /// The time at a keyword, if the segment has that.
    pub fn at_keyword(self, segment: &Written, keyword: &str) -> Result<Option<Instant>, Problem> {
        let time = segment
            .get(keyword)
            .map(|written| self.instant(written))
            .transpose();
        time.map_err(|message| segment.at(keyword, Problem::error(message)))
    }
}

pub(super) fn frame(segment: &Written, system: TimeSystem) -> Result<ReferenceFrame, Problem> {
    let centre = segment.need("CENTER_NAME")?;
    if !["EARTH", "399"]
        .iter()
        .any(|earth| centre.eq_ignore_ascii_case(earth))
    {
        let error = Problem::error(format!(
            "these states are about {centre}, and only those about the Earth are read"
        ));
        return Err(segment.at(
            "CENTER_NAME",
            error.fix("export them with the Earth as their centre"),
        ));
    }
    let name = segment.need("REF_FRAME")?;
    let axes = match name
        .to_ascii_uppercase()
        .replace(['-', '_', ' '], "")
        .as_str()
    {
        "EME2000" | "J2000" | "MEME2000" | "GCRF" | "GCRS" | "ICRF" | "ICRF1" | "ICRF2"
        | "ICRF3" => Axes::J2000,
        "MOD" | "MODEARTH" | "MOE" | "MOEEARTH" => Axes::Mean,
        "TOD" | "TODEARTH" | "TOE" | "TOEEARTH" => Axes::True,
        "TEME" | "TEMEOFDATE" | "TEMEOFEPOCH" => Axes::Teme,
        "TDR" | "GRC" | "GTOD" | "EFG" | "PEF" | "ECEF" | "ECF" | "WGS84" | "ITRS" => {
            Axes::EarthFixed
        }
        realisation if realisation.starts_with("ITRF") => Axes::EarthFixed,
        _ => {
            let error = Problem::error(format!("the frame {name} is not read"));
            return Err(segment.at(
                "REF_FRAME",
                error.fix("export it in EME2000, GCRF, ICRF, TEME, TOD, MOD or an ITRF"),
            ));
        }
    };
    if ["OE", "EPOCH"]
        .iter()
        .any(|mark| name.to_ascii_uppercase().contains(mark))
    {
        segment.need("REF_FRAME_EPOCH")?;
    }
    let is_dated = !matches!(axes, Axes::J2000 | Axes::EarthFixed);
    let epoch = if is_dated {
        system.at_keyword(segment, "REF_FRAME_EPOCH")?
    } else {
        None
    };
    Ok(ReferenceFrame { axes, epoch })
}

pub(super) fn interpolation(
    segment: &Written,
    problems: &mut Problems,
) -> Result<Interpolation, Problem> {
    let method = segment.get("INTERPOLATION").unwrap_or("HERMITE");
    let with_degree = match method.to_ascii_uppercase().as_str() {
        "LINEAR" => return Ok(Interpolation::Lagrange(1)),
        "LAGRANGE" | "LAGRANGIAN" => Interpolation::Lagrange,
        "HERMITE" | "HERMITIAN" => Interpolation::Hermite,
        _ => {
            let name = segment.text.name();
            let warning = Problem::warning(format!(
                "{name}: the interpolation {method} is not known, so Hermite's of degree {DEFAULT_DEGREE} is used"
            ));
            problems.push(segment.at("INTERPOLATION", warning));
            return Ok(Interpolation::Hermite(DEFAULT_DEGREE));
        }
    };
    let Some(written) = segment.get("INTERPOLATION_DEGREE") else {
        return Ok(with_degree(DEFAULT_DEGREE));
    };
    let degree = written
        .parse()
        .ok()
        .filter(|degree| (1..=MAX_DEGREE).contains(degree));
    degree.map(with_degree).ok_or_else(|| {
        let error = Problem::error(format!(
            "the degree is {written}, and must be from 1 to {MAX_DEGREE}"
        ));
        segment.at(
            "INTERPOLATION_DEGREE",
            error.fix("7 suits most ephemerides"),
        )
    })
}
