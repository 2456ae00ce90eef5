//! Two-line element sets, each with or without a name above it.
//!
//! Fields are read by column. A line whose spaces have been squeezed, as pasting from a page does,
//! is read by words instead, provided that its checksum vouches for it.

use super::{ElementSet, Reader, catalogue_number, cut_short, of_ephemeris_type, span_of};
use crate::input::{Problem, Text};
use crate::orbit::MeanElements;
use crate::units::{Angle, Instant};

/// Without its checksum.
const LINE_LENGTH: usize = 68;

/// The longest name in the catalogue.
const NAME_LENGTH: usize = 24;

/// Whether this is line 1 or line 2 of a set. A name may start with a digit too, but holds few more,
/// and the key that a bulletin prints has letters for its catalogue number.
pub fn line_number(line: &str) -> Option<u8> {
    let mut characters = line.chars();
    let number = characters
        .next()
        .filter(|first| matches!(first, '1' | '2'))?;
    let is_data = characters.next()?.is_whitespace()
        && line
            .split_whitespace()
            .nth(1)?
            .contains(|c: char| c.is_ascii_digit())
        && characters.filter(char::is_ascii_digit).nth(14).is_some();
    is_data.then_some(number as u8 - b'0')
}

/// The lines of a text, without the marks of a quotation in a mail.
fn plain_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.lines()
        .map(|line| line.trim_start_matches(['>', ' ']).trim())
}

/// Whether a line 1 stands right above a line 2, anywhere in a text.
pub fn has_set(text: &str) -> bool {
    let lines = plain_lines(text).filter(|line| !line.is_empty());
    let is =
        |line: &str, number| line.len() <= 2 * LINE_LENGTH && line_number(line) == Some(number);
    lines
        .clone()
        .zip(lines.skip(1))
        .any(|(first, second)| is(first, 1) && is(second, 2))
}

/// Whether a line above a set is a sentence or a rule, and so not its name.
fn is_prose(line: &str) -> bool {
    let words = line.split_whitespace().count();
    !line.contains(char::is_alphanumeric)
        || line.starts_with("```")
        || words >= 3 && line.ends_with(':')
        || words >= 6 && line.len() > 40
}

/// Whether a line is written as the catalogue writes its names.
fn is_like_a_name(line: &str) -> bool {
    let is_closing = ["END", "EOF", "NNNN", "73"]
        .iter()
        .any(|word| line.split([' ', ',']).next() == Some(word));
    line.len() <= NAME_LENGTH
        && line.starts_with(char::is_alphanumeric)
        && !line.contains(char::is_lowercase)
        && !is_closing
}

/// Whether a line is what is left of a line 1 or a line 2.
fn is_stump(line: &str) -> bool {
    let mut words = line.split_whitespace();
    let is_object = |word: &str| {
        word.len() >= 5 && catalogue_number(word.trim_end_matches(['U', 'C', 'S'])).is_some()
    };
    matches!(words.next(), Some("1" | "2"))
        && words.next().is_none_or(|word| {
            is_object(word) || words.next().is_none() && catalogue_number(word).is_some()
        })
}

pub fn read(reader: &mut Reader) {
    let text = reader.text;
    let at = |problem: Problem, line| problem.at_span(text, span_of(line, text));
    let is_comment =
        |line: &str| line.is_empty() || line.starts_with('#') || line.starts_with("//");
    let mut lines = plain_lines(text)
        .filter(|line| !is_comment(line))
        .peekable();
    // The lines that are neither data nor names, and how many of them stand above the first set.
    let (mut strays, mut in_preamble) = (Vec::new(), None);
    let mut name: Option<&str> = None;
    while let Some(line) = lines.next() {
        match line_number(line) {
            Some(1) => {
                strays.extend(name.take_if(|name| is_prose(name)));
                let name = name
                    .take()
                    .map(|name| {
                        name.strip_prefix('0')
                            .and_then(|rest| rest.strip_prefix(char::is_whitespace))
                            .unwrap_or(name)
                    })
                    .filter(|name| *name != "0");
                let set = match lines.next_if(|next| {
                    line_number(next) == Some(2) || next.starts_with("2 ") || *next == "2"
                }) {
                    Some(second) => read_set(reader, name, line, second),
                    None => Err(at(cut_short("line 2 is missing"), line)),
                };
                reader.keep(set);
                in_preamble.get_or_insert(strays.len());
            }
            Some(_) => {
                reader.fail(at(
                    cut_short("no complete line 1 stands above this line 2"),
                    line,
                ));
                name = None;
            }
            None => strays.extend(name.replace(line)),
        }
    }
    strays.extend(name);
    // In a file of nothing but sets, a name without its lines is a set that was lost.
    let is_bare = strays.iter().all(|line| is_like_a_name(line));
    let mut lost = strays[in_preamble.unwrap_or_default()..].iter();
    if let Some(stray) = lost.find(|line| is_bare || is_stump(line)) {
        reader.fail(at(nothing_under(), stray));
    } else if let Some(first) = strays.first() {
        let what = match strays.len() {
            1 => "a line of text that belongs to no element set is".into(),
            count => format!("{count} lines of text that belong to no element set are"),
        };
        let warning = Problem::warning(format!("{}: {what} skipped", text.name()));
        let fix = "lines that start with # are comments, and give no warning";
        reader.problems.push(at(warning.fix(fix), first));
    }
}

fn nothing_under() -> Problem {
    cut_short("no elements follow this name")
        .fix("download the file again, or delete this line; a comment starts with #")
}

/// The sum of the digits, with 1 for each minus, modulo 10.
fn checksum(body: &str) -> u32 {
    body.bytes()
        .map(|byte| {
            char::from(byte)
                .to_digit(10)
                .unwrap_or(u32::from(byte == b'-'))
        })
        .sum::<u32>()
        % 10
}

/// Catalogue number, epoch, B* and ephemeris type of line 1; or catalogue number, inclination, node,
/// eccentricity, argument of perigee, mean anomaly and mean motion of line 2.
fn fields<'a>(reader: &mut Reader, line: &'a str, number: u8) -> Result<Vec<&'a str>, Problem> {
    let text = reader.text;
    let at = |problem: Problem| problem.at_span(text, span_of(line, text));
    let (points, columns): (&[usize], &[(usize, usize)]) = match number {
        1 => (&[23, 34], &[(2, 7), (18, 32), (53, 61), (62, 63)]),
        _ => (
            &[11, 20, 37, 46, 54],
            &[
                (2, 7),
                (8, 16),
                (17, 25),
                (26, 33),
                (34, 42),
                (43, 51),
                (52, 63),
            ],
        ),
    };
    let aligned = line.is_ascii()
        && points
            .iter()
            .all(|&column| line.as_bytes().get(column).is_none_or(|&byte| byte == b'.'));
    if aligned && line.len() >= LINE_LENGTH {
        let (expected, place) = (checksum(&line[..LINE_LENGTH]), span_of(line, text).start);
        let doubt = match line[LINE_LENGTH..]
            .chars()
            .next()
            .and_then(|digit| digit.to_digit(10))
        {
            Some(written) if written == expected => None,
            Some(written) => Some(format!(
                "has the checksum {written}, but its digits give {expected}"
            )),
            None => Some("has no checksum".to_owned()),
        };
        if let Some(doubt) = doubt {
            let line_in_file = reader.line_of(place);
            let warning =
                Problem::warning(format!("line {line_in_file} of {} {doubt}", text.name()));
            reader.problems.push(at(warning.fix(
                "it is used as it stands: if it was not edited on purpose, download it again",
            )));
        }
        return Ok(columns
            .iter()
            .map(|&(from, to)| line[from..to].trim())
            .collect());
    }
    by_words(line, number).ok_or_else(|| {
        at(if aligned {
            cut_short(&format!(
                "line {number} has {} characters of 69",
                line.len()
            ))
        } else {
            Problem::error(format!(
                "the fields of this line {number} are not in their columns"
            ))
            .fix("a TLE line has 69 characters at fixed places: copy it again as plain text")
        })
    })
}

fn by_words(line: &str, number: u8) -> Option<Vec<&str>> {
    let (body, last) = line.split_at_checked(line.len() - 1)?;
    if last.parse() != Ok(checksum(body))
        || body.chars().any(|c| !c.is_ascii() && !c.is_whitespace())
    {
        return None;
    }
    match (
        number,
        &body.split_whitespace().take(12).collect::<Vec<_>>()[..],
    ) {
        (
            1,
            &[_, object, _, epoch, _, _, bstar, kind, _]
            | &[_, object, epoch, _, _, bstar, kind, _],
        ) if kind.len() == 1 => Some(vec![
            object.trim_end_matches(['U', 'C', 'S']),
            epoch,
            bstar,
            kind,
        ]),
        (
            2,
            &[
                _,
                object,
                inclination,
                raan,
                eccentricity,
                perigee,
                anomaly,
                motion,
                ref rest @ ..,
            ],
        ) if eccentricity.len() == 7 => {
            // The revolution number follows the mean motion's eight decimals, with no space if it
            // has five digits.
            let (motion, count) = motion.split_at_checked(motion.find('.')? + 9)?;
            (count.len() == 5 || count.is_empty() && rest.len() == 1).then(|| {
                vec![
                    object,
                    inclination,
                    raan,
                    eccentricity,
                    perigee,
                    anomaly,
                    motion,
                ]
            })
        }
        _ => None,
    }
}

fn read_set(
    reader: &mut Reader,
    name: Option<&str>,
    first: &str,
    second: &str,
) -> Result<ElementSet, Problem> {
    let text = reader.text;
    let (one, two) = (fields(reader, first, 1)?, fields(reader, second, 2)?);
    let error = |message: String, part| Problem::error(message).at_span(text, span_of(part, text));
    let number = field(text, one[0], "a catalogue number", catalogue_number)?;
    if catalogue_number(two[0]) != Some(number) {
        let message = format!("line 1 is for object {}, but line 2 for {}", one[0], two[0]);
        return Err(error(message, two[0])
            .fix("a line is missing or out of order: download the file again"));
    }
    let angle =
        |written| field(text, written, "an angle in degrees", decimal).map(Angle::from_degrees);
    let elements = MeanElements {
        epoch: field(text, one[1], "an epoch such as 26117.50000000", epoch)?,
        bstar: field(text, one[2], "a drag term such as 12345-4", exponential)?,
        inclination: angle(two[1])?,
        raan: angle(two[2])?,
        eccentricity: field(
            text,
            two[3],
            "the seven digits of an eccentricity",
            |digits| Some(f64::from(digits.parse::<u32>().ok()?) / 1e7),
        )?,
        argument_of_perigee: angle(two[4])?,
        mean_anomaly: angle(two[5])?,
        revolutions_per_day: field(text, two[6], "a mean motion", decimal)?,
    };
    let elements = of_ephemeris_type(one[3], elements).map_err(|message| error(message, one[3]))?;
    ElementSet::new(name, Some(number), &elements).map_err(|message| error(message, second))
}

fn field<T>(
    text: &Text,
    written: &str,
    what: &str,
    parse: impl Fn(&str) -> Option<T>,
) -> Result<T, Problem> {
    parse(written).ok_or_else(|| {
        Problem::error(format!("\"{written}\" is not {what}")).at_span(text, span_of(written, text))
    })
}

fn decimal(written: &str) -> Option<f64> {
    written.parse().ok().filter(|value: &f64| value.is_finite())
}

/// `-12345-4` is -0.12345e-4, and a blank is zero.
fn exponential(written: &str) -> Option<f64> {
    if written.bytes().all(|byte| matches!(byte, b'0' | b' ')) {
        return Some(0.0);
    }
    let unsigned = written.trim_start_matches(['+', '-']);
    let (digits, exponent) = unsigned.split_at(unsigned.rfind(['+', '-', ' '])?);
    let digits: u32 = digits.trim().parse().ok()?;
    let size = f64::from(digits) / 1e5 * 10f64.powi(exponent.trim().parse::<i8>().ok()?.into());
    Some(if written.starts_with('-') {
        -size
    } else {
        size
    })
}

/// Two digits of the year, from 1957 to 2056, then the day of the year with its fraction.
fn epoch(written: &str) -> Option<Instant> {
    let (year, day) = written.split_at_checked(written.find('.')?.checked_sub(3)?)?;
    let year = i16::from(year.parse::<u8>().ok().filter(|year| *year < 100)?);
    let new_year = jiff::civil::date(if year < 57 { 2000 } else { 1900 } + year, 1, 1);
    let day = decimal(day.trim()).filter(|day| (0.0..367.0).contains(day))?;
    let micros = new_year
        .duration_since(jiff::civil::date(1970, 1, 1))
        .as_micros() as i64;
    Some(Instant::from_unix_micros(
        micros + ((day - 1.0) * 86_400e6).round() as i64,
    ))
}
