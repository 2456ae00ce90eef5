//! Ephemerides in keyword-value notation.

use super::written::{Line, Written, cut_short};
use crate::input::{Problem, Text};

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Header,
    Metadata,
    States,
    Covariance,
}

/// The segments of one message, or of several one after another.
pub(super) fn segments(text: &Text) -> Result<Vec<Written<'_>>, Problem> {
    let (mut segments, mut part, mut end) = (Vec::<Written>::new(), Part::Header, 0);
    for whole in text.split_inclusive('\n') {
        let (line, span) = (whole.trim(), end..end + whole.trim_end().len());
        end += whole.len();
        let is = |word: &str| {
            line.get(..word.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(word))
        };
        let at = |problem: Problem| problem.at_span(text, span.clone());
        match (part, segments.last_mut()) {
            _ if line.is_empty() || is("COMMENT") || is("#") => {}
            (Part::Header | Part::States, _) if is("META_START") => {
                part = Part::Metadata;
                segments.push(Written {
                    text,
                    span,
                    metadata: Vec::new(),
                    lines: Vec::new(),
                });
            }
            (Part::Metadata, _) if is("META_STOP") => part = Part::States,
            (Part::States, _) if is("COVARIANCE_START") => part = Part::Covariance,
            (Part::Covariance, _) if is("COVARIANCE_STOP") => part = Part::States,
            (Part::States, _) if is("CCSDS_OEM_VERS") => part = Part::Header,
            (Part::Covariance, _) if is("META_START") => {
                return Err(at(cut_short("no COVARIANCE_STOP stands above this line")));
            }
            (Part::Metadata, Some(segment)) => {
                let no_keyword = || {
                    at(Problem::error("this line is not KEYWORD = value")
                        .fix("the metadata end with META_STOP"))
                };
                let (key, value) = line.split_once('=').ok_or_else(no_keyword)?;
                segment.metadata.push((key.trim(), value.trim(), span));
            }
            (Part::States, Some(segment)) => {
                let fields: Vec<_> = line.split_whitespace().take(11).collect();
                if !whole.ends_with('\n') && is_cut(&fields, segment.lines.last()) {
                    return Err(at(cut_short("the file ends inside this line")));
                }
                // Accelerations may follow, and are not needed.
                let (&[epoch, x, y, z, vx, vy, vz] | &[epoch, x, y, z, vx, vy, vz, _, _, _]) =
                    &fields[..]
                else {
                    let error =
                        Problem::error("this line is not an epoch with six or nine numbers");
                    return Err(at(error.fix("a comment starts with COMMENT")));
                };
                let numbers = [x, y, z, vx, vy, vz];
                segment.lines.push(Line {
                    epoch,
                    numbers,
                    span,
                });
            }
            (Part::Header, _)
                if line.starts_with(|c: char| c.is_ascii_digit())
                    && line.split_whitespace().count() >= 7 =>
            {
                return Err(at(cut_short("no META_START stands above this state")));
            }
            _ => {}
        }
    }
    let last = text.trim_end().rfind('\n').map_or(0, |at| at + 1)..text.len();
    match part {
        Part::Header => Err(cut_short("no segment follows the header").at_span(text, last)),
        Part::Metadata => Err(cut_short("it ends inside the metadata").at_span(text, last)),
        Part::Covariance => Err(cut_short("it ends inside a covariance").at_span(text, last)),
        Part::States => Ok(segments),
    }
}

/// Whether a last line lacks fields, or its last number lacks digits that its neighbours all have.
fn is_cut(fields: &[&str], above: Option<&Line>) -> bool {
    let tail = |number: &str| {
        number
            .split_once('.')
            .map_or(0, |(_, decimals)| decimals.len())
    };
    match (fields, above) {
        ([_, _, _, _, vx, vy, vz], Some(above)) => {
            let usual = tail(above.numbers[5]);
            [vx, vy].iter().all(|number| tail(number) == usual) && tail(vz) < usual
        }
        _ => !matches!(fields.len(), 7 | 10),
    }
}
