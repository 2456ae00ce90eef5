//! A key that names a file: its path alone, or a table that also says how to read it.

use super::quantity::read_from_text;
use super::{NameOrTable, ParseError};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// `key = "path"` or `key = { path = "...", ... }`. It derefs to the path.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(
    from = "NameOrTable<PathBuf, FileKeys>",
    into = "NameOrTable<PathBuf, FileKeys>"
)]
#[schemars(inline, description = "")]
pub struct DataFile(pub Box<FileKeys>);

/// A file and how to read it. Every key that names a file takes this table in place of the path.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FileKeys {
    /// Where the file is. Required.
    pub path: PathBuf,
    /// Of a workbook: its name, or its number from 1. Default: the one that has the columns.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<Label>,
    /// Of a text file, such as "shift_jis", "gbk" or "windows-1251". Default: detected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
    /// Each column's heading in the file, or its number from 1, as in `{ altitude = "Höhe" }`. An
    /// empty heading leaves the column out. Default: by the usual headings.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub columns: BTreeMap<String, Label>,
    /// The unit of each column's bare numbers, as in `{ altitude = "ft" }`. Default: the heading's.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub units: BTreeMap<String, String>,
    /// Keeps the rows that have these values under these headings, as in `{ gauge = "north" }`.
    /// Default: all rows.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub select: BTreeMap<String, Label>,
    /// Further marks for a missing value. Default: none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub missing: Vec<Label>,
    /// What `1,234` and `1.234` mean. Default: what the table's other numbers show.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decimal_mark: Option<DecimalMark>,
    /// Of the times that have no offset, such as "Europe/Berlin" or "+09:00". Default: what the file
    /// says, or else UTC.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_zone: Option<String>,
    /// Of dates that end in the year. Default: what the table's other dates show.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub date_order: Option<DateOrder>,
    /// For a track: the identifier of one vehicle, or "all" to make the station a group of them.
    /// Default: the only one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vehicle: Option<Label>,
    /// For rain: which end of its interval a row's time marks. Default: what the file shows, or else
    /// "start", with a warning for amounts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_marks: Option<IntervalEnd>,
    /// For rain: what falls where nothing was measured. Default: "hold", with a warning.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gaps: Option<Gaps>,
    /// For a skyline: where the azimuth is 0. Default: what the file says, or else "north".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub azimuth_from: Option<AzimuthOrigin>,
}

/// What sets a number's decimals apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1.234` is a little over 1, and `1,234` is over a thousand.
    Point,
    /// The other way round.
    Comma,
}

/// The order of a date's day and month.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DateOrder {
    /// `04/05/2026` is in May.
    DayFirst,
    /// `04/05/2026` is in April.
    MonthFirst,
}

/// An end of the interval that a row's value stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum IntervalEnd {
    /// The value holds from its time on.
    Start,
    /// The value was measured up to its time, as most gauges log it.
    End,
}

/// What is taken for the rain that a record lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Gaps {
    /// The last rate that was measured.
    Hold,
    /// No rain.
    Dry,
}

/// The direction that azimuths count from, clockwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum AzimuthOrigin {
    /// 90 is east.
    North,
    /// 90 is west, as solar tools have it.
    South,
}

/// A heading, an identifier or a mark, which may be written as a number.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Label(pub String);

impl std::str::FromStr for Label {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Ok(Self(text.trim().into()))
    }
}

read_from_text!(Label, "text or a number", "north", true);

impl FileKeys {
    /// Each key that is about a table's content, with whether it is given.
    pub fn of_tables(&self) -> [(&'static str, bool); 11] {
        [
            ("columns", !self.columns.is_empty()),
            ("units", !self.units.is_empty()),
            ("select", !self.select.is_empty()),
            ("missing", !self.missing.is_empty()),
            ("decimal_mark", self.decimal_mark.is_some()),
            ("time_zone", self.time_zone.is_some()),
            ("date_order", self.date_order.is_some()),
            ("vehicle", self.vehicle.is_some()),
            ("time_marks", self.time_marks.is_some()),
            ("gaps", self.gaps.is_some()),
            ("azimuth_from", self.azimuth_from.is_some()),
        ]
    }

    /// Whether they say no more than the path.
    pub fn is_plain(&self) -> bool {
        *self == *DataFile::from(&self.path).0
    }
}

impl std::ops::Deref for DataFile {
    type Target = Path;
    fn deref(&self) -> &Path {
        &self.0.path
    }
}

impl<P: AsRef<Path> + ?Sized> From<&P> for DataFile {
    fn from(path: &P) -> Self {
        Self(Box::new(FileKeys {
            path: path.as_ref().into(),
            ..FileKeys::default()
        }))
    }
}

impl From<&Self> for DataFile {
    fn from(file: &Self) -> Self {
        file.clone()
    }
}

impl From<NameOrTable<PathBuf, FileKeys>> for DataFile {
    fn from(written: NameOrTable<PathBuf, FileKeys>) -> Self {
        match written {
            NameOrTable::Name(path) => Self::from(&path),
            NameOrTable::Table(keys) => Self(Box::new(keys)),
        }
    }
}

impl From<DataFile> for NameOrTable<PathBuf, FileKeys> {
    fn from(DataFile(keys): DataFile) -> Self {
        if keys.is_plain() {
            Self::Name(keys.path)
        } else {
            Self::Table(*keys)
        }
    }
}
