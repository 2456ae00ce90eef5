//! The zone of a table's local times: as its keys, its heading or its preamble give it.

use crate::formats::csv::{Csv, Found};
use crate::input::{Problem, folded};
use crate::units::Instant;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use jiff::{Timestamp, civil::DateTime};

/// The abbreviations that mean one offset everywhere and all year, in hours. `CET` and `EST` are
/// also written for times that follow summer time, and `CST`, `IST` and `BST` for several zones.
#[rustfmt::skip]
const ABBREVIATIONS: [(&str, i8); 17] = [
    ("Z", 0), ("UT", 0), ("ZULU", 0), ("WEST", 1), ("CEST", 2), ("MESZ", 2), ("EEST", 3), ("MSK", 3), ("HKT", 8),
    ("SGT", 8), ("JST", 9), ("KST", 9), ("AEDT", 11), ("NZDT", 13), ("EDT", -4), ("MDT", -6), ("PDT", -7),
];

/// In the preamble of Open-Meteo, folded.
const OFFSET_HEADING: &str = "utcoffsetseconds";

/// A zone with the name that it was given by.
#[derive(Clone)]
pub(super) struct Zone(pub String, TimeZone);

impl Zone {
    fn fixed(seconds: i32) -> Option<Self> {
        let offset = Offset::from_seconds(seconds).ok()?;
        Some(Self(format!("UTC{offset}"), TimeZone::fixed(offset)))
    }

    /// `Europe/Berlin`, `+09:00`, `UTC-5` or `JST`.
    pub fn named(name: &str) -> Option<Self> {
        let upper = name.replace(' ', "").replace('−', "-").to_ascii_uppercase();
        if let Some((_, hours)) = ABBREVIATIONS.iter().find(|(known, _)| *known == upper) {
            return Self::fixed(i32::from(*hours) * 3600);
        }
        let offset = upper.trim_start_matches("UTC").trim_start_matches("GMT");
        let Some(digits) = offset.strip_prefix(['+', '-']) else {
            return match offset {
                "" if !upper.is_empty() => Self::fixed(0),
                _ if name.contains('/') => {
                    Some(Self(name.into(), TimeZone::get(name.trim()).ok()?))
                }
                _ => None,
            };
        };
        let (hours, minutes) = match digits.split_once(':') {
            None if digits.len() > 2 => digits.split_at_checked(digits.len() - 2)?,
            parts => parts.unwrap_or((digits, "0")),
        };
        let hours = i32::from(hours.parse::<u8>().ok().filter(|hours| *hours <= 14)?);
        let minutes = i32::from(minutes.parse::<u8>().ok().filter(|minutes| *minutes < 60)?);
        Self::fixed((hours * 3600 + minutes * 60) * if offset.starts_with('-') { -1 } else { 1 })
    }

    /// The instants at which its clocks show what those of UTC show at `shown`: the first and the
    /// last, which differ in the hour that is repeated. `None` in the hour that is skipped.
    pub fn instants(&self, shown: Instant) -> Option<[Instant; 2]> {
        let micros = shown.unix_micros();
        let local: DateTime = Offset::UTC.to_datetime(Timestamp::from_microsecond(micros).ok()?);
        let offsets = match self.1.to_ambiguous_timestamp(local).offset() {
            AmbiguousOffset::Unambiguous { offset } if offset == Offset::UTC => {
                return Some([shown; 2]);
            }
            AmbiguousOffset::Unambiguous { offset } => [offset; 2],
            AmbiguousOffset::Fold { before, after } => [before, after],
            AmbiguousOffset::Gap { .. } => return None,
        };
        Some(offsets.map(|offset| {
            Instant::from_unix_micros(micros - i64::from(offset.seconds()) * 1_000_000)
        }))
    }
}

/// Whether a heading says that its times are in UTC.
pub(super) fn is_utc(found: &Found) -> bool {
    let heading = found.heading.to_ascii_uppercase();
    (heading.contains("UTC") || heading.contains("GMT")) && !heading.contains(['+', '-', '−'])
}

/// Whether the table has the preamble of that service.
pub fn is_from_open_meteo(table: &Csv) -> bool {
    folded(table.notes()[0]).contains(OFFSET_HEADING)
}

/// The advice to state a zone.
pub(super) fn state_zone(table: &Csv) -> String {
    table.text().with_keys("time_zone = \"Europe/Berlin\"") + ", with the file's own zone or offset"
}

/// The zone that `time_zone` names.
pub(super) fn stated(table: &Csv) -> Result<Option<Zone>, Problem> {
    let named = |name: &String| {
        Zone::named(name).ok_or_else(|| {
            Problem::error(format!("`{name}` is not one time zone"))
                .fix("write one such as \"Europe/Berlin\", which follows summer time, or an offset such as \"+01:00\"")
                .at_keys_of(table.text())
        })
    };
    table
        .text()
        .keys()
        .time_zone
        .as_ref()
        .map(named)
        .transpose()
}

/// The zone that Open-Meteo's preamble gives. It keeps one offset through a change of the clocks.
pub(super) fn in_preamble(table: &Csv) -> Result<Option<Zone>, Problem> {
    fn cells(line: &str) -> impl Iterator<Item = &str> {
        let separator = [';', '\t', '|']
            .into_iter()
            .find(|mark| line.contains(*mark));
        line.split(separator.unwrap_or(','))
            .map(|cell| cell.trim().trim_matches('"'))
    }
    let mut lines = table.notes()[0].lines();
    let Some(position) =
        lines.find_map(|line| cells(line).position(|cell| folded(cell) == OFFSET_HEADING))
    else {
        return Ok(None);
    };
    let offsets = lines.filter_map(|line| cells(line).nth(position)?.parse::<i32>().ok());
    let mut offsets: Vec<_> = offsets.collect();
    offsets.dedup();
    match offsets[..] {
        [only] if only % 900 == 0 && Zone::fixed(only).is_some() => Ok(Zone::fixed(only)),
        _ => Err(
            Problem::error("the preamble does not give one offset from UTC")
                .in_file(table.text().name())
                .fix(state_zone(table)),
        ),
    }
}

/// A warning at a note above the header that speaks of a zone other than UTC.
pub(super) fn doubt(table: &Csv) -> Option<Problem> {
    let speaks = |line: &str| {
        let line = line.to_lowercase();
        let has = |words: &[&str]| words.iter().any(|word| line.contains(word));
        has(&["utc+", "utc-", "utc +", "utc -", "gmt+", "gmt-"]) && !has(&["+0:00", "+00"])
            || has(&[
                "timezone",
                "time zone",
                "time_zone",
                "local time",
                "local standard",
                "in lst",
                "zeitzone",
            ]) && !has(&["utc", "gmt"])
    };
    let line = table.notes()[0].lines().position(speaks)?;
    let name = table.text().name();
    let warning = Problem::warning(format!(
        "{name}: its times are read as UTC, though this line speaks of a zone"
    ));
    Some(
        warning
            .fix(state_zone(table))
            .at_line(table.text(), line + 1),
    )
}
