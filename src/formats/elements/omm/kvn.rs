//! Messages in keyword-value notation.

use super::message::Message;
use crate::formats::elements::{Reader, cut_short, span_of};
use crate::input::Problem;

/// `KEYWORD = value [unit]` lines. A message ends where the next one's header or a keyword it has comes.
pub fn read_kvn(reader: &mut Reader) {
    let text = reader.text;
    let (mut message, mut start, mut last_key) = (Message::default(), None, "");
    for line in text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#') && !line.starts_with("COMMENT"))
        .filter(|line| !matches!(*line, "META_START" | "META_STOP"))
    {
        let place = span_of(line, text);
        let Some((key, value)) = line
            .split_once('=')
            .map(|(key, value)| (key.trim(), value.trim()))
        else {
            let error = Problem::error("this line is not KEYWORD = value")
                .fix("if the file is cut short, download it again; a comment starts with COMMENT");
            reader.fail(error.at_span(text, place));
            continue;
        };
        let starts_anew = key == "CCSDS_OMM_VERS"
            || message
                .0
                .iter()
                .any(|(known, _)| known.eq_ignore_ascii_case(key));
        if let Some(from) = start.take_if(|_| starts_anew) {
            reader.keep(std::mem::take(&mut message).read(text, from..place.start));
        }
        start.get_or_insert(place.start);
        let with_unit = value
            .strip_suffix(']')
            .and_then(|rest| rest.rsplit_once('['));
        match with_unit.filter(|_| key != "OBJECT_NAME") {
            Some((number, unit)) => message.insert_in(key, number, Some(unit)),
            None => message.insert(key, value),
        }
        last_key = key;
    }
    let span = start.unwrap_or_default()..text.len();
    // The standard puts two more lines under BSTAR, whose digits still read as a number when some are lost.
    reader.keep(if last_key == "BSTAR" && !text.ends_with('\n') {
        Err(cut_short("the file ends in the line of BSTAR").at_line(text, text.lines().count()))
    } else {
        message.read(text, span)
    });
}
