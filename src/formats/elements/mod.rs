//! Element files as CelesTrak and Space-Track serve them and as people keep them: TLE, and OMM
//! (CCSDS 502.0-B) in JSON, CSV, XML or KVN. The content tells which, never the file's name.

mod omm;
#[cfg(test)]
mod tests;
mod tle;

use crate::input::{Problem, Problems, Text, folded};
use crate::orbit::{MeanElements, Sgp4};
use crate::units::Instant;
use std::ops::Range;

/// How far down a file its format must show, under titles and comments.
const HEAD_LINES: usize = 1000;

/// One object at one epoch.
#[derive(Clone, Debug)]
pub struct ElementSet {
    pub name: Option<String>,
    /// The catalogue number.
    pub number: Option<u64>,
    pub epoch: Instant,
    pub model: Sgp4,
}

impl ElementSet {
    /// Checks the ranges that every format shares. An error says what is wrong, but not where.
    fn new(
        name: Option<&str>,
        number: Option<u64>,
        elements: &MeanElements,
    ) -> Result<Self, String> {
        let angles = [
            elements.raan,
            elements.argument_of_perigee,
            elements.mean_anomaly,
        ];
        let MeanElements {
            revolutions_per_day,
            eccentricity,
            bstar,
            ..
        } = *elements;
        let inclination = elements.inclination.degrees();
        if !(revolutions_per_day > 0.0 && revolutions_per_day < 20.0) {
            return Err(format!(
                "the mean motion is {revolutions_per_day}, and must be above 0 and below \
                 20 revolutions a day"
            ));
        } else if !(0.0..1.0).contains(&eccentricity) {
            return Err(format!(
                "the eccentricity is {eccentricity}, and must be from 0 to below 1"
            ));
        } else if !(0.0..=180.0).contains(&inclination) {
            return Err(format!(
                "the inclination is {inclination}, and must be from 0 to 180 degrees"
            ));
        } else if let Some(angle) = angles.iter().find(|angle| angle.degrees().abs() > 360.0) {
            return Err(format!(
                "an angle of the orbit is {} degrees, which is more than a turn",
                angle.degrees()
            ));
        } else if bstar.abs() > 1000.0 {
            return Err(format!(
                "the drag term B* is {bstar}, where real ones are below 1"
            ));
        }
        let name = name.map(|name| name.split_whitespace().collect::<Vec<_>>().join(" "));
        Ok(Self {
            name: name.filter(|name| !name.is_empty()),
            number,
            epoch: elements.epoch,
            model: Sgp4::new(elements).ok_or("SGP4 finds no closed orbit in these elements")?,
        })
    }
}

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
        if head().take(2).any(|line| tle::line_number(line).is_some()) {
            Some(Self::Tle)
        } else if start.starts_with('{') || in_list.is_some_and(|rest| rest.starts_with(['{', ']']))
        {
            Some(Self::Json)
        } else if start.starts_with('<') {
            (!is_web_page(start)).then_some(Self::Xml)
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
    match Format::of(text) {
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

/// What the readers of all formats fill.
struct Reader<'a> {
    text: &'a Text,
    problems: &'a mut Problems,
    sets: Vec<ElementSet>,
    failed: bool,
    /// A byte of the text, and the line that it is in.
    counted: (usize, usize),
}

impl Reader<'_> {
    fn keep(&mut self, outcome: Result<ElementSet, Problem>) {
        match outcome {
            Ok(set) => self.sets.push(set),
            Err(problem) => self.fail(problem),
        }
    }

    /// The line of a byte that is no earlier than the last one asked for.
    fn line_of(&mut self, byte: usize) -> usize {
        let (from, line) = self.counted;
        self.counted = (byte, line + self.text[from..byte].matches('\n').count());
        self.counted.1
    }

    fn fail(&mut self, problem: Problem) {
        self.failed = true;
        self.problems.push(problem);
    }
}

/// Where a slice of a text lies in it.
fn span_of(part: &str, text: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    start..start + part.len()
}

fn cut_short(what: &str) -> Problem {
    Problem::error(format!("this element set is cut short: {what}"))
        .fix("download the file again, or delete the incomplete set")
}

/// A catalogue number, plain or in Alpha-5, where A to Z without I and O stand for 10 to 33.
pub fn catalogue_number(written: &str) -> Option<u64> {
    let written = written.trim();
    let digits = |text: &str| {
        text.bytes()
            .all(|byte| byte.is_ascii_digit())
            .then(|| text.parse::<u64>().ok())
            .flatten()
    };
    match "ABCDEFGHJKLMNPQRSTUVWXYZ".find(written.chars().next()?) {
        Some(letter) if written.len() == 5 => {
            Some((10 + letter as u64) * 10_000 + digits(&written[1..])?)
        }
        _ => digits(written),
    }
}

/// Refuses the ephemeris types that mark elements for another theory.
fn check_ephemeris_type(written: &str) -> Result<(), String> {
    match written.trim() {
        "4" => Err(
            "ephemeris type 4 marks elements for SGP4-XP, which SGP4 would misread: fetch \
             ordinary GP elements"
                .into(),
        ),
        "6" => Err(
            "ephemeris type 6 marks osculating elements, which SGP4 would misread: fetch \
             ordinary GP elements"
                .into(),
        ),
        _ => Ok(()),
    }
}
