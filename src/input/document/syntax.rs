//! From TOML text to the tree, with plain words for the slips that people make in TOML.

use super::{Entry, Node, Value};
use crate::input::problem::{Place, Problem, Problems};
use crate::input::text::Text;
use std::ops::Range;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// The largest TOML file: room for 50,000 stations written out.
const MAX_TOML_BYTES: usize = 16 << 20;
/// A text with this many faulty lines is not TOML at all.
const MAX_FAULTY_LINES: usize = 20;

pub fn parse_document(text: &Text, problems: &mut Problems) -> Option<Node> {
    if text.len() > MAX_TOML_BYTES {
        let message = format!("the limit for a TOML file is {} MiB", MAX_TOML_BYTES >> 20);
        problems.push(Problem::error(message).in_file(text.name()));
        return None;
    }
    // One slip throws the parser off for the lines after it. So each faulty line is blanked, and the
    // rest is parsed again.
    let mut rest = with_plain_spaces(text);
    for faulty_lines in 0..MAX_FAULTY_LINES {
        let error = match DeTable::parse(&rest) {
            Ok(_) if faulty_lines > 0 => break,
            Ok(table) => {
                return Some(tree(
                    Spanned::new(0..0, DeValue::Table(table.into_inner())),
                    text,
                    0,
                ));
            }
            Err(error) => error,
        };
        let span = error.span().unwrap_or(0..0);
        let start = text.floor_char_boundary(span.start);
        let line = text[..start].rfind('\n').map_or(0, |at| at + 1)
            ..text[start..].find('\n').map_or(text.len(), |at| start + at);
        problems.push(explain(text, error.message(), span, line.clone()));
        let written = &text[line.clone()];
        let stands_alone = written.contains('=')
            && written.matches(['[', '{']).count() == written.matches([']', '}']).count();
        if !stands_alone || rest[line.clone()].trim().is_empty() {
            break;
        }
        rest.replace_range(line.clone(), &" ".repeat(line.len()));
    }
    None
}

/// Text pasted from a page has no-break spaces, which TOML refuses outside strings. Every byte keeps
/// its offset.
fn with_plain_spaces(text: &str) -> String {
    let mut quote = None;
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        match (c, quote) {
            ('"' | '\'', None) => quote = Some(c),
            _ if c == '\n' || quote == Some(c) => quote = None,
            _ => {}
        }
        if quote.is_none() && c.is_whitespace() && !c.is_ascii() {
            plain.extend(std::iter::repeat_n(' ', c.len_utf8()));
        } else {
            plain.push(c);
        }
    }
    plain
}

fn explain(text: &Text, message: &str, span: Range<usize>, line: Range<usize>) -> Problem {
    let written = &text[line.clone()];
    let (key, value) = written.split_once('=').unwrap_or((written, ""));
    let value = value.split(" #").next().unwrap_or_default().trim();
    let (message, fix) = if message.contains("duplicate key") {
        let name = text.get(span.clone()).unwrap_or_default();
        let fix = if value.is_empty() {
            format!("merge the two tables, or head each item of a list [[{name}]]")
        } else {
            "keep one".into()
        };
        (format!("`{name}` is given twice"), fix)
    } else if written.contains(['“', '”', '„', '‘', '’']) && !value.starts_with('"') {
        (
            "TOML does not know curly quotes".into(),
            "use straight ones: \"...\"".into(),
        )
    } else if value.contains('\\') && value.contains('"') {
        (
            "a backslash in double quotes starts an escape".into(),
            "write a path with / or in single quotes: 'C:\\data\\file'".into(),
        )
    } else if !written.contains('=') && written.contains(':') {
        (
            "this is not TOML".into(),
            "write each line as key = value".into(),
        )
    } else if let Some(bare) = bare_value(written, span.start.saturating_sub(line.start))
        .filter(|_| !key.trim().contains(' '))
    {
        match crate::units::number(bare) {
            Ok(number) => (
                format!("TOML cannot read the number {bare}"),
                format!("write {number}"),
            ),
            Err(_) => (format!("{bare} needs quotes"), format!("write \"{bare}\"")),
        }
    } else {
        return Problem::error(format!("this is not valid TOML: {message}")).at_span(text, span);
    };
    Problem::error(message).fix(fix).at_span(text, span)
}

/// The unquoted value round a byte of a line.
fn bare_value(line: &str, at: usize) -> Option<&str> {
    let (before, after) = line
        .split_at_checked(at)
        .filter(|(before, _)| before.contains('='))?;
    let ends: &[char] = if before.contains(['[', '{']) {
        &['=', '[', '{', ',', ']', '}', '#']
    } else {
        &['=', '#']
    };
    let value = line[before.rfind(ends)? + 1..at + after.find(ends).unwrap_or(after.len())].trim();
    (!value.is_empty()
        && !value.contains(['"', '[', '{'])
        && !value.starts_with('\'')
        && DeValue::parse(value).is_err())
    .then_some(value)
}

/// Splits `KEY=VALUE`. A value that is not TOML is a string, and `null` is no value at all.
pub fn parse_setting(setting: &str) -> Result<(String, Place, Option<Node>), Problem> {
    let text = Text::argument(setting);
    let Some((key, written)) = setting
        .split_once('=')
        .filter(|(key, value)| !key.trim().is_empty() && !value.trim().is_empty())
    else {
        let fix = "write it like --set time.step=\"10 s\", or KEY=null to take a key out";
        return Err(Problem::error("--set takes KEY=VALUE")
            .fix(fix)
            .at_span(&text, 0..setting.len()));
    };
    let start = setting.len() - written.trim_start().len();
    let written = written.trim();
    let at = text.place(start..start + written.len());
    let node = match DeValue::parse(written) {
        _ if written == "null" => None,
        Ok(value) => Some(tree(value, &text, start)),
        Err(error) if written.starts_with(['[', '{']) => {
            let fix = "quote the text inside a list or a table, and the whole for the shell: \
                'KEY=[\"4 dB\", \"6 dB\"]'";
            return Err(
                Problem::error(format!("this is not valid TOML: {}", error.message()))
                    .fix(fix)
                    .at(at),
            );
        }
        Err(_) => Some(Node::new(Value::Text(written.into()), at)),
    };
    Ok((key.trim().into(), text.place(0..key.len()), node))
}

fn tree(parsed: Spanned<DeValue>, text: &Text, offset: usize) -> Node {
    let place = |span: Range<usize>| text.place(span.start + offset..span.end + offset);
    let at = place(parsed.span());
    let value = match parsed.into_inner() {
        DeValue::String(string) => Value::Text(string.into_owned()),
        DeValue::Datetime(time) => Value::Text(time.to_string()),
        DeValue::Boolean(value) => Value::Bool(value),
        DeValue::Integer(digits) => i128::from_str_radix(digits.as_str(), digits.radix())
            .map_or(Value::Float(f64::INFINITY), Value::Integer),
        DeValue::Float(digits) => Value::Float(digits.as_str().parse().unwrap_or(f64::NAN)),
        DeValue::Array(items) => Value::List(
            items
                .into_iter()
                .map(|item| tree(item, text, offset))
                .collect(),
        ),
        DeValue::Table(table) => {
            let entry = |(key, value): (Spanned<std::borrow::Cow<str>>, _)| Entry {
                at: place(key.span()),
                key: key.into_inner().into_owned(),
                node: tree(value, text, offset),
            };
            Value::Table(table.into_iter().map(entry).collect())
        }
    };
    Node::new(value, at)
}
