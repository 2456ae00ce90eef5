//! Moments in time. Arithmetic is in SI seconds on `hifitime`, so leap seconds count.

use super::parse::plain_characters;
use super::quantity::read_from_text;
use super::{Duration, ParseError};
use hifitime::Unit;
use hifitime::leap_seconds::LatestLeapSeconds;
use std::ops::{Add, Sub};
use std::sync::LazyLock;

/// A moment, read and written in UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant(
    /// Since 1970, on the TAI scale.
    hifitime::Duration,
);

/// From 1972 on: the Unix time of each change of TAI - UTC, and its value before and after, in
/// microseconds. An `Epoch`'s own way back to UTC changes that many seconds too early.
static LEAPS: LazyLock<Vec<[i64; 3]>> = LazyLock::new(|| {
    let (since_1900_s, mut offset) = (hifitime::UNIX_REF_EPOCH.to_tai_seconds(), 0);
    let announced = LatestLeapSeconds::default().filter(|leap| leap.announced_by_iers);
    let row = |leap: hifitime::leap_seconds::LeapSecond| {
        let start = (leap.timestamp_tai_s - since_1900_s) as i64 * 1_000_000;
        let after = leap.delta_at as i64 * 1_000_000;
        [start, std::mem::replace(&mut offset, after), after]
    };
    announced.map(row).collect()
});

impl Instant {
    /// From microseconds of Unix time, as result tables hold it.
    pub fn from_unix_micros(micros: i64) -> Self {
        let leap = LEAPS.iter().rfind(|[start, ..]| *start <= micros);
        let tai = i128::from(micros) + i128::from(leap.map_or(0, |[.., after]| *after));
        Self(hifitime::Duration::from_total_nanoseconds(tai * 1000))
    }

    /// In microseconds of Unix time, which has no name for a leap second and repeats the second
    /// before it instead.
    pub fn unix_micros(self) -> i64 {
        let tai = (nanoseconds(self.0) + 500).div_euclid(1000) as i64;
        let leap = LEAPS
            .iter()
            .rfind(|[start, before, _]| start + before <= tai);
        tai - leap.map_or(0, |[.., after]| *after)
    }
}

fn nanoseconds(span: hifitime::Duration) -> i128 {
    let (centuries, rest) = span.to_parts();
    i128::from(centuries) * i128::from(hifitime::NANOSECONDS_PER_CENTURY) + i128::from(rest)
}

impl Add<Duration> for Instant {
    type Output = Self;
    fn add(self, span: Duration) -> Self {
        let whole = span.seconds().trunc();
        let nanoseconds = ((span.seconds() - whole) * 1e9).round();
        Self(self.0 + Unit::Second * (whole as i64) + Unit::Nanosecond * (nanoseconds as i64))
    }
}

impl Sub for Instant {
    type Output = Duration;
    fn sub(self, earlier: Self) -> Duration {
        Duration::from_seconds((nanoseconds(self.0) - nanoseconds(earlier.0)) as f64 / 1e9)
    }
}

impl std::fmt::Display for Instant {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match jiff::Timestamp::from_microsecond(self.unix_micros()) {
            Ok(utc) => utc.fmt(f),
            Err(_) => write!(f, "{} after 1970", self.0),
        }
    }
}

impl std::str::FromStr for Instant {
    type Err = ParseError;

    /// A time without an offset or a zone is UTC, and a bare date is its midnight.
    fn from_str(text: &str) -> Result<Self, ParseError> {
        let written = plain_characters(text);
        let (clock, notes) = written.split_once('[').unwrap_or((&written, ""));
        let (text, clock) = (
            written.to_ascii_uppercase(),
            clock.trim_end().to_ascii_uppercase(),
        );
        let iso = iso_order(&with_month_in_digits(&clock).unwrap_or_else(|| clock.clone()))?;
        let utc = match iso.parse::<jiff::Timestamp>() {
            Ok(utc) => utc,
            Err(_) => {
                let local = iso.parse().map_err(|_| not_a_time(&text))?;
                in_zone(local, notes).map_err(|why| ParseError(format!("\"{written}\" {why}")))?
            }
        };
        if !(1957..=2200).contains(&jiff::tz::Offset::UTC.to_datetime(utc).year()) {
            return Err(ParseError(format!(
                "\"{text}\" is not in the years 1957 to 2200"
            )));
        }
        // The parser reads a leap second, 23:59:60, as the second before it.
        let moment = Self::from_unix_micros(utc.as_microsecond());
        if iso.get(16..19) != Some(":60") {
            return Ok(moment);
        }
        if !LEAPS
            .iter()
            .any(|[start, ..]| *start == (utc.as_second() + 1) * 1_000_000)
        {
            return Err(ParseError(format!(
                "\"{text}\" has a 60th second, and there is no leap second then: write the next minute"
            )));
        }
        Ok(moment + Duration::from_seconds(1.0))
    }
}

/// A local time in the zone that the notes of RFC 9557 name, such as `Europe/Berlin]`; or in UTC if
/// there are none. The error is what is wrong with the time.
fn in_zone(local: jiff::civil::DateTime, notes: &str) -> Result<jiff::Timestamp, String> {
    let zone = match notes.split([']', '[']).map(|note| note.trim_start_matches('!').trim()).find(|note| !note.is_empty() && !note.contains('=')) {
        None => jiff::tz::TimeZone::UTC,
        Some(name) => jiff::fmt::temporal::DateTimeParser::new()
            .parse_time_zone(name)
            .map_err(|_| "names no known time zone: write one such as [Europe/Berlin], or an offset such as +02:00")?,
    };
    zone.to_ambiguous_timestamp(local).unambiguous().map_err(|_| {
        "is skipped or repeated in that zone, where the clocks change then: write it with its offset, such as +02:00".into()
    })
}

fn not_a_time(text: &str) -> ParseError {
    ParseError(format!(
        "\"{text}\" is not a time: write it like \"2026-04-27T12:00:00Z\""
    ))
}

/// Rewrites `27 APR 2026 12:00`, `27-APR-2026` and `APRIL 27, 2026`, as orbit tools and MATLAB write them.
fn with_month_in_digits(text: &str) -> Option<String> {
    const MONTHS: &str =
        "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER";
    let month = |word: &str| {
        MONTHS
            .split(' ')
            .position(|name| word.len() >= 3 && name.starts_with(word))
    };
    let text = text.replace(", ", " ");
    let mut words = text.splitn(4, [' ', '-']);
    let first = words.next()?;
    let second = words.next()?;
    let year = words.next().filter(|year| year.len() == 4)?;
    let (month, day) = month(second)
        .map(|month| (month, first))
        .or(month(first).map(|month| (month, second)))?;
    Some(format!(
        "{year}-{}-{day} {}",
        month + 1,
        words.next().unwrap_or("00:00")
    ))
}

/// Rewrites `27.4.2026 9:30 PM`, `2026/04/27` and their kin in ISO 8601, where the order is certain.
fn iso_order(text: &str) -> Result<String, ParseError> {
    let bare = text
        .trim_end_matches("UTC")
        .trim_end_matches("GMT")
        .trim_end();
    let (date, time) = bare.split_once(['T', ' ']).unwrap_or((bare, "00:00"));
    let fields: Vec<u32> = date
        .split(['-', '/', '.'])
        .map_while(|field| field.parse().ok())
        .collect();
    let (year, month, day) = match fields[..] {
        [year, month, day] if year > 999 => (year, month, day),
        [day, month, year] if year > 999 && (date.contains('.') || day > 12 || day == month) => {
            (year, month, day)
        }
        [month, day, year] if year > 999 && day > 12 => (year, month, day),
        [a, b, year] if year > 999 => {
            return Err(ParseError(format!(
                "\"{date}\" is ambiguous: write {year}-{a:02}-{b:02} or {year}-{b:02}-{a:02}"
            )));
        }
        _ => return Ok(bare.to_owned()),
    };
    let time = time.replace(' ', "").replace("UTC", "");
    let time = match time.split_once(':') {
        Some((hour, rest)) => {
            let hour: u8 = hour.parse().map_err(|_| not_a_time(text))?;
            match (rest.strip_suffix("AM"), rest.strip_suffix("PM")) {
                (Some(rest), _) if hour <= 12 => format!("{:02}:{rest}", hour % 12),
                (_, Some(rest)) if hour <= 12 => format!("{:02}:{rest}", hour % 12 + 12),
                _ => format!("{hour:02}:{rest}"),
            }
        }
        None => time,
    };
    Ok(format!("{year}-{month:02}-{day:02}T{time}"))
}

impl serde::Serialize for Instant {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

read_from_text!(Instant, "a time", "2026-04-27T12:00:00Z", false);

#[cfg(test)]
mod tests {
    use super::*;

    fn at(text: &str) -> Instant {
        text.parse().unwrap()
    }

    #[test]
    fn spellings_of_one_moment_agree() {
        for text in [
            "2026-04-27T12:00:00Z",
            "2026-04-27 12:00",
            "2026-04-27T14:00:00+02:00",
            "2026-04-27 14:00 +0200",
            "2026-04-27 12:00:00 UTC",
            "27.4.2026 12:00",
            "27 Apr 2026 12:00:00.000",
            "27-Apr-2026 07:00:00 -05:00",
            "April 27, 2026 12:00 PM",
            "4/27/2026 12:00 PM",
            "2026/04/27 12:00:00.000",
            "2026-04-27T14:00:00[Europe/Berlin]",
            "2026-04-27 08:00 [america/new_york]",
            "2026-04-27T14:00:00+02:00[Europe/Berlin]",
            "2026-04-27T12:00:00[UTC]",
            "2026-04-27T17:30[+05:30]",
        ] {
            assert_eq!(at(text).unix_micros(), 1_777_291_200_000_000, "{text}");
        }
        assert_eq!(at("2026-04-27").to_string(), "2026-04-27T00:00:00Z");
    }

    #[test]
    fn an_uncertain_order_is_refused() {
        let message = "04/05/2026".parse::<Instant>().unwrap_err().to_string();
        assert!(message.contains("2026-04-05 or 2026-05-04"), "{message}");
        assert!("2026-02-30".parse::<Instant>().is_err());
    }

    #[test]
    fn a_time_that_no_clock_shows_once_is_refused() {
        for (text, why) in [
            ("2026-03-29T02:30:00[Europe/Berlin]", "skipped or repeated"),
            ("2026-10-25T02:30:00[Europe/Berlin]", "skipped or repeated"),
            ("2026-07-01T12:00:00[Europe/Bonn]", "no known time zone"),
            ("2026-06-30T23:59:60Z", "no leap second"),
            ("2016-12-31T12:00:60Z", "no leap second"),
            ("2016-12-31T23:59:60+01:00", "no leap second"),
        ] {
            let message = text.parse::<Instant>().unwrap_err().to_string();
            assert!(message.contains(why), "{message}");
        }
        assert_eq!(at("2017-01-01T00:59:60+01:00"), at("2016-12-31T23:59:60Z"));
    }

    #[test]
    fn only_the_leap_second_repeats() {
        let start = at("2016-12-31T23:59:00Z");
        for k in 0..120 {
            let micros = (start + Duration::from_seconds(k as f64)).unix_micros();
            assert_eq!(micros, (1_483_228_740 + k - i64::from(k >= 60)) * 1_000_000);
        }
        let (sputnik, later) = (at("1957-10-04T19:28:34Z"), at("1972-01-01"));
        assert_eq!(sputnik.to_string(), "1957-10-04T19:28:34Z");
        assert_eq!(
            (sputnik + (later - sputnik)).to_string(),
            "1972-01-01T00:00:00Z"
        );
    }

    #[test]
    fn a_leap_second_counts() {
        let (before, after) = (at("2016-12-31T23:59:00Z"), at("2017-01-01T00:01:00Z"));
        assert_eq!((after - before).seconds(), 121.0);
        assert_eq!(
            (before + Duration::from_seconds(121.0)).to_string(),
            "2017-01-01T00:01:00Z"
        );
        assert_eq!((at("2016-12-31T23:59:60Z") - before).seconds(), 60.0);
    }
}
