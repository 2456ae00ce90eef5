//! A column that a reader looks for, and the headings that name it.

use crate::input::folded;
use crate::units;

/// A column that a reader looks for.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub(super) names: &'static [&'static str],
    others: &'static [&'static str],
    pub(super) required: bool,
    pub(super) unit: &'static str,
    pub(super) stand_ins: &'static [&'static str],
    pub(super) is_auxiliary: bool,
    pub(super) takes_rivals: bool,
    pub(super) bare_position: Option<usize>,
    pub(super) keys: &'static [&'static str],
}

impl Column {
    /// A column that every row must fill. The first name is the documented one, the rest are aliases.
    pub const fn required(names: &'static [&'static str]) -> Self {
        Self {
            required: true,
            ..Self::optional(names)
        }
    }

    /// A column that may be missing or have empty cells.
    pub const fn optional(names: &'static [&'static str]) -> Self {
        Self {
            names,
            others: &[],
            required: false,
            unit: "",
            stand_ins: &[],
            is_auxiliary: false,
            takes_rivals: false,
            bare_position: None,
            keys: &[],
        }
    }

    /// An optional column that only helps to read others. Messages do not list it.
    pub const fn auxiliary(names: &'static [&'static str]) -> Self {
        Self {
            is_auxiliary: true,
            ..Self::optional(names).with_rivals()
        }
    }

    /// The unit of a bare number under a header that has none. Leave it out where there are two
    /// likely ones: the user is then asked to say which.
    pub const fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    /// Headings for a table that has none of the names, the best first. Those of one rank are set
    /// apart by spaces, and `heading=unit` gives one the unit that its source always uses.
    pub const fn or_else(self, others: &'static [&'static str]) -> Self {
        Self { others, ..self }
    }

    /// Lets it be missing where a column of one of these names is there.
    pub const fn unless(self, stand_ins: &'static [&'static str]) -> Self {
        Self { stand_ins, ..self }
    }

    /// Leaves the choice among headings of one rank to the reader, where it would be an error.
    pub const fn with_rivals(self) -> Self {
        Self {
            takes_rivals: true,
            ..self
        }
    }

    /// Its position from 0 in a table of bare numbers.
    pub const fn bare_at(self, position: usize) -> Self {
        Self {
            bare_position: Some(position),
            ..self
        }
    }

    /// The keys of a file that have an effect only where this column is looked for.
    pub const fn heeding(self, keys: &'static [&'static str]) -> Self {
        Self { keys, ..self }
    }

    /// The documented name.
    pub const fn name(&self) -> &'static str {
        self.names[0]
    }

    /// Whether a key of `columns` or `units` means this column.
    pub(super) fn is_called(&self, key: &str) -> bool {
        let key = folded(key);
        self.names.iter().any(|name| spells(name, &key))
    }

    /// If the heading names this column: how well, from 0 for the best, and its unit, which may be empty.
    pub(super) fn named_by(&self, heading: &Heading) -> Option<(usize, String)> {
        let others = (1..).zip(self.others).flat_map(|(rank, names)| {
            let split = |name: &'static str| name.split_once('=').unwrap_or((name, ""));
            names.split(' ').map(move |name| (rank, split(name)))
        });
        let all = (self.names.iter().map(|name| (0, (*name, "")))).chain(others);
        heading.readings.iter().find_map(|(name, unit, is_sure)| {
            let (rank, (_, implied)) = all.clone().find(|(_, (known, _))| spells(known, name))?;
            let unit = match unit.as_str() {
                "" => implied.into(),
                unit if *is_sure || is_unit(unit) => plain_unit(unit),
                _ => return None,
            };
            Some((rank, unit))
        })
    }
}

fn spells(name: &str, folded: &str) -> bool {
    let letters = name.chars().filter(|c| !matches!(c, '-' | '_' | ' '));
    letters.flat_map(char::to_lowercase).eq(folded.chars())
}

/// A cell of a line that may be the header.
pub(super) struct Heading {
    /// The ways to split it: a folded name, a unit, and whether that must be one.
    readings: Vec<(String, String, bool)>,
}

impl Heading {
    pub fn new(heading: &str) -> Self {
        let name = |name: &str| {
            folded(&name.replace('.', ""))
                .trim_end_matches([':', ','])
                .to_owned()
        };
        let mut readings = vec![(name(heading), String::new(), true)];
        if let Some((before, unit)) = heading.split_once(['(', '[', '（']) {
            let unit = unit.trim_end_matches([')', ']', '）']).trim();
            readings.push((name(before), unit.into(), true));
        } else {
            let splits = heading.match_indices(['_', ' ', '-', '/']).take(8);
            readings.extend(splits.map(|(at, _)| {
                let unit = heading[at + 1..].trim_start_matches("in ").trim();
                (name(&heading[..at]), unit.replace('_', "/"), false)
            }));
        }
        Self { readings }
    }

    /// Whether it is what the user has typed for it: as a whole, or else without its unit.
    pub fn is(&self, typed: &Self, whole: bool) -> bool {
        let mut readings = self
            .readings
            .iter()
            .take(if whole { 1 } else { usize::MAX });
        readings.any(|(name, unit, is_sure)| {
            *name == typed.readings[0].0 && (*is_sure || is_unit(unit))
        })
    }

    /// The unit that it ends in, whatever its name.
    pub fn unit(&self) -> String {
        let mut readings = self.readings[1..].iter();
        let found = readings.find(|(_, unit, is_sure)| *is_sure || is_unit(unit));
        found.map_or_else(String::new, |(_, unit, _)| plain_unit(unit))
    }
}

/// Units in words, and the remarks that stand in their place.
#[rustfmt::skip]
const UNIT_WORDS: &[(&str, &str)] = &[
    ("m", "meter meters metre metres masl mamsl"),
    ("km", "kilometer kilometers kilometre kilometres"),
    ("ft", "feet foot"),
    ("mm", "millimeter millimeters millimetre millimetres"),
    ("in", "inch inches"),
    ("mm/h", "mmh mmph mmhr mmh-1 mmhr-1 mmperhour"),
    ("deg", "degs degree degrees decimaldegree decimaldegrees decimal dec dd wgs84 wgs-84 \
        degreesnorth degreeseast degreenorth degreeeast degn dege °n °e n e"),
    ("unix", "epoch unixtime posix"),
    ("", "asl amsl msl hae iso iso8601 ts"),
];

/// A unit as quantities spell it.
pub(super) fn plain_unit(written: &str) -> String {
    let mut key = written.to_lowercase();
    key.retain(|c| !matches!(c, ' ' | '_' | '/' | '.' | ','));
    let datums = ["amsl", "asl", "msl", "hae", "abovesealevel"];
    let length = datums.iter().find_map(|datum| key.strip_suffix(datum));
    let key = length.filter(|unit| !unit.is_empty()).unwrap_or(&key);
    let mut known = UNIT_WORDS.iter();
    match known.find(|(_, words)| words.split(' ').any(|word| word == key)) {
        Some((unit, _)) => (*unit).into(),
        None if length.is_some() => key.into(),
        None => written.into(),
    }
}

pub(super) fn is_unit(written: &str) -> bool {
    let text = plain_unit(written);
    let reads = |unit: &str| {
        units::as_column(&format!("1 {unit}")).is_some_and(|(_, suffix)| !suffix.is_empty())
    };
    let lower = text.to_lowercase();
    let is_depth = matches!(lower.split('/').next(), Some("mm" | "in"));
    let is_time = ["utc", "gmt", "unix", "local", "lst"].contains(&lower.as_str());
    text.is_empty() || is_depth || is_time || reads(&text) || reads(&text.to_uppercase())
}

/// The documented names of some columns, as a list.
pub(super) fn names<'a>(columns: impl Iterator<Item = &'a Column>) -> String {
    let listed = columns.filter(|column| !column.is_auxiliary);
    listed.map(Column::name).collect::<Vec<_>>().join(", ")
}
