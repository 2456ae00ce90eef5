//! Element files as CelesTrak and Space-Track serve them and as people keep them: TLE, and OMM
//! (CCSDS 502.0-B) in JSON, CSV, XML or KVN. The content tells which, never the file's name.

mod omm;
mod set;
#[cfg(test)]
mod tests;
mod tle;

use super::unread;
use crate::input::{Problem, Problems, Text, folded};
pub use set::{ElementSet, catalogue_number};
use set::{Reader, cut_short, of_ephemeris_type, span_of};

/// How far down a file its format must show, under titles and comments.
const HEAD_LINES: usize = 1000;

/// By this age, the elements of a low orbit are commonly wrong by tens of kilometres.
pub const STALE_DAYS: f64 = 14.0;

/// The ways that element sets are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Tle,
    Json,
    Xml,
    Kvn,
    Csv,
}

impl Format {
    fn name(self) -> &'static str {
        match self {
            Self::Tle => "TLE",
            Self::Json => "JSON",
            Self::Xml => "XML",
            Self::Kvn => "KVN",
            Self::Csv => "a table",
        }
    }

    /// What a text looks like, if it looks like elements at all.
    pub fn of(text: &str) -> Option<Self> {
        let start = text.trim_start();
        let in_list = start.strip_prefix('[').map(str::trim_start);
        let head = || {
            start
                .lines()
                .take(HEAD_LINES)
                .map(str::trim)
                .filter(|line| !line.starts_with('#'))
        };
        // A name may be anything, so what stands under it decides.
        let is_web_page = is_web_page(start);
        let is_markup =
            start.starts_with("<?xml") || start.starts_with("<ndm") || start.starts_with("<omm");
        if head().take(2).any(|line| tle::line_number(line).is_some())
            || !is_web_page && !is_markup && tle::has_set(start)
        {
            Some(Self::Tle)
        } else if start.starts_with('{') || in_list.is_some_and(|rest| rest.starts_with(['{', ']']))
        {
            Some(Self::Json)
        } else if start.starts_with('<') {
            (!is_web_page).then_some(Self::Xml)
        } else {
            head().find_map(|line| match line.split_once('=') {
                _ if tle::line_number(line).is_some() => Some(Self::Tle),
                Some((key, _)) => {
                    matches!(key.trim(), "CCSDS_OMM_VERS" | "OBJECT_NAME" | "MEAN_MOTION")
                        .then_some(Self::Kvn)
                }
                None => (line.len() < 1 << 16 && is_csv_header(&folded(line))).then_some(Self::Csv),
            })
        }
    }
}

fn is_csv_header(folded_line: &str) -> bool {
    let keywords = ["epoch", "meanmotion", "eccentricity", "inclination"];
    keywords
        .iter()
        .filter(|keyword| folded_line.contains(*keyword))
        .count()
        >= 3
}

fn is_web_page(text: &str) -> bool {
    let head = text[..text.floor_char_boundary(500)].to_ascii_lowercase();
    head.contains("<html") || head.contains("<!doctype html")
}

/// Every set of a file, in its order. Whatever is left out is reported as an error.
pub fn read(text: &Text, problems: &mut Problems) -> Vec<ElementSet> {
    problems.extend(text.encoding_warning());
    let mut reader = Reader {
        text,
        problems,
        sets: Vec::new(),
        failed: false,
        counted: (0, 1),
    };
    // Other messages of the CCSDS have keywords in common with these.
    let is_other = |format: &Format| {
        matches!(format, Format::Kvn | Format::Xml) && unread::named(text).is_some()
    };
    let format = Format::of(text).filter(|format| !is_other(format));
    if format != Some(Format::Csv) {
        reader.problems.idle_keys(text, |_| false);
    }
    match format {
        Some(Format::Tle) => tle::read(&mut reader),
        Some(Format::Json) => omm::read_json(&mut reader),
        Some(Format::Xml) => omm::read_xml(&mut reader),
        Some(Format::Kvn) => omm::read_kvn(&mut reader),
        Some(Format::Csv) => omm::read_csv(&mut reader),
        None => {}
    }
    if reader.sets.is_empty() && !reader.failed {
        reader.problems.push(holds_no_elements(text));
    }
    let epochs = || reader.sets.iter().map(|set| set.epoch);
    if let (Some(format), Some(first), Some(last)) = (format, epochs().min(), epochs().max()) {
        let facts = vec![
            (
                "sets",
                format!("{}, as {}", reader.sets.len(), format.name()),
            ),
            ("epochs", format!("{first} to {last}")),
        ];
        reader.problems.understood(text, facts);
    }
    reader.sets
}

fn holds_no_elements(text: &Text) -> Problem {
    let (start, name) = (text.trim_start(), text.name());
    let head = start[..start.floor_char_boundary(500)].to_lowercase();
    let complaints = [
        "invalid query",
        "no gp data",
        "not found",
        "error",
        "not updated",
        "logged in",
        "forbidden",
        "no results",
    ];
    let what = if start.is_empty() {
        return Problem::error(format!("{name} is empty")).fix("download it again");
    } else if is_web_page(start) {
        "is a saved web page, not an element file"
    } else if let Some(refusal) = unread::named(text).filter(|_| !head.contains("git-lfs")) {
        return refusal;
    } else if complaints.iter().any(|words| head.contains(words)) {
        "is a server's error message that was saved, not an element file"
    } else if head.starts_with("version https://git-lfs") {
        "is a Git LFS pointer, not an element file"
    } else {
        "holds no element sets"
    };
    Problem::error(format!("{name} {what}"))
        .fix("download the elements again, as TLE or as OMM in JSON, CSV, XML or KVN")
        .at_span(text, text.len() - start.len()..text.len())
}
