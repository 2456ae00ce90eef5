//! From text to a number in a base unit: `28GHz`, `−6 dBW`, `1,5 MHz`, `1h30m`.
//!
//! Whatever has one reading is accepted. Whatever has two is refused with both.

/// Why a text is not the quantity that was asked for, and how to write it instead.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParseError(pub(super) String);

/// How a written unit maps to its quantity's base unit.
#[derive(Clone, Copy)]
pub(super) enum Scale {
    Times(f64),
    /// The value is in decibels above this many base units.
    DecibelsOver(f64),
    Plus(f64),
}

/// The units that one kind of quantity can be written in. The first is its base unit.
pub(super) struct Spellings {
    pub what: &'static str,
    pub example: &'static str,
    pub units: &'static [(&'static str, Scale)],
}

impl Spellings {
    pub fn parse(&self, text: &str) -> Result<f64, ParseError> {
        let text = plain_characters(text);
        let (digits, unit) = split_number(&text);
        if digits.is_empty() {
            return Err(self.not_one(&text));
        }
        if unit.contains(|c: char| c.is_ascii_digit()) && self.sums_parts() {
            return self.parse_parts(&text);
        }
        let value = match self.scale(digits, unit)? {
            Scale::Times(factor) => number(digits)? * factor,
            Scale::DecibelsOver(base) => base * 10f64.powf(number(digits)? / 10.0),
            Scale::Plus(offset) => number(digits)? + offset,
        };
        if value.is_finite() {
            Ok(value)
        } else {
            Err(ParseError(format!("\"{text}\" is too large")))
        }
    }

    /// Durations (`1h30m`) and angles (`49°30'`) may be written as a sum of ever smaller units.
    fn sums_parts(&self) -> bool {
        matches!(self.units[0].0, "s" | "deg")
    }

    fn parse_parts(&self, text: &str) -> Result<f64, ParseError> {
        let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
        let mut rest = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (mut total, mut larger) = (0.0, f64::INFINITY);
        while !rest.is_empty() {
            let (digits, tail) = split_number(rest);
            let (unit, tail) = tail.split_at(
                tail.find(|c: char| c.is_ascii_digit())
                    .unwrap_or(tail.len()),
            );
            match self.scale(digits, unit.trim())? {
                Scale::Times(factor) if factor < larger && number(digits)? * factor < larger => {
                    total += number(digits)? * factor;
                    larger = factor;
                }
                _ => return Err(self.not_one(text)),
            }
            rest = tail;
        }
        Ok(sign * total)
    }

    fn scale(&self, digits: &str, unit: &str) -> Result<Scale, ParseError> {
        let unit = unit.replace(' ', "");
        if let Some((_, scale)) = self.units.iter().find(|(name, _)| *name == unit) {
            return Ok(*scale);
        }
        let Self { what, example, .. } = self;
        if unit.is_empty() {
            return Err(ParseError(format!(
                "{digits} has no unit: write {what} in quotes with its unit, such as \"{example}\""
            )));
        }
        let mut alike = self
            .units
            .iter()
            .filter(|(name, _)| name.eq_ignore_ascii_case(&unit));
        match (alike.next(), alike.next()) {
            // `mhz` is a careless MHz, but a careful `mHz` says milli.
            (Some((name, _)), None)
                if unit.strip_prefix('m').is_some_and(|rest| {
                    name.strip_prefix('M') == Some(rest) && rest != rest.to_lowercase()
                }) =>
            {
                Err(ParseError(format!(
                    "\"{unit}\" would be milli, a billionth of {name}: write \
                     \"{digits} {name}\" for mega"
                )))
            }
            (Some((_, scale)), None) => Ok(*scale),
            (Some((one, _)), Some((other, _))) => Err(ParseError(format!(
                "\"{unit}\" is ambiguous: write \"{digits} {one}\" or \"{digits} {other}\""
            ))),
            (None, _) => {
                let names: Vec<_> = self
                    .units
                    .iter()
                    .map(|(name, _)| *name)
                    .filter(|name| !name.is_empty())
                    .take(7)
                    .collect();
                Err(ParseError(format!(
                    "\"{unit}\" is not a unit for {what}: use one of {}",
                    names.join(", ")
                )))
            }
        }
    }

    fn not_one(&self, text: &str) -> ParseError {
        ParseError(format!(
            "\"{text}\" is not {}: write it like \"{}\"",
            self.what, self.example
        ))
    }
}

/// Replaces what word processors put in place of a minus, a space, a degree sign or a quote.
pub(super) fn plain_characters(text: &str) -> String {
    let plain = |c: char| match c {
        '\u{2212}' | '\u{2010}'..='\u{2014}' => '-',
        '\u{2032}' | '\u{2018}' | '\u{2019}' => '\'',
        '\u{2033}' | '\u{201c}' | '\u{201d}' => '"',
        'º' | '˚' => '°',
        'µ' | 'μ' => 'u',
        '²' => '2',
        '³' => '3',
        // The full-width forms that East Asian keyboards type.
        '！'..='～' => char::from((u32::from(c) - 0xfee0) as u8),
        c if c.is_whitespace() => ' ',
        c => c,
    };
    text.trim().chars().map(plain).collect()
}

/// A name without its letter case and its word separators, for comparing spellings.
pub(crate) fn folded(name: &str) -> String {
    let letters = name
        .chars()
        .filter(|&c| !matches!(c, '-' | '_') && !c.is_whitespace());
    letters.flat_map(char::to_lowercase).collect()
}

/// The known name that `written` is a spelling of.
pub(crate) fn respelt(written: &str, known: &[&'static str]) -> Option<&'static str> {
    let exact = known.iter().find(|name| **name == written);
    exact
        .or_else(|| known.iter().find(|name| folded(name) == folded(written)))
        .copied()
}

/// A quantity's number and its unit, as they are written.
pub(crate) fn split_quantity(text: &str) -> (String, String) {
    let text = plain_characters(text);
    let (digits, unit) = split_number(&text);
    (digits.into(), unit.into())
}

/// Splits off the longest leading run that could be a number.
fn split_number(text: &str) -> (&str, &str) {
    let bytes = text.as_bytes();
    let digit_at = |i: usize| bytes.get(i).is_some_and(u8::is_ascii_digit);
    let mut end = 0;
    while let Some(&byte) = bytes.get(end) {
        end += match byte {
            b'0'..=b'9' | b'.' | b',' | b'_' => 1,
            b'+' | b'-' if end == 0 => 1,
            b' ' if end > 0 && digit_at(end + 1) => 1,
            b'e' | b'E' if end > 0 && digit_at(end + 1) => 1,
            b'e' | b'E'
                if end > 0
                    && matches!(bytes.get(end + 1), Some(b'+' | b'-'))
                    && digit_at(end + 2) =>
            {
                2
            }
            _ => break,
        };
    }
    (&text[..end], text[end..].trim())
}

/// A finite number with a decimal point or comma, and perhaps its thousands set apart.
pub(crate) fn number(text: &str) -> Result<f64, ParseError> {
    let text = plain_characters(text);
    let refused = || ParseError(format!("\"{text}\" is not a number: write it like 1234.5"));
    let unsigned = text.trim_start_matches(['-', '+']);
    let commas = text.matches(',').count();
    if let (1, Some((whole, part))) = (commas, unsigned.split_once(','))
        && (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
        && part.len() == 3
        && whole
            .bytes()
            .chain(part.bytes())
            .all(|b| b.is_ascii_digit())
    {
        return Err(ParseError(format!(
            "\"{text}\" is ambiguous: write {whole}{part} or {whole}.{part}"
        )));
    }
    let decimal_comma = commas == 1 && text.rfind(',') > text.rfind('.');
    let (point, thousands) = if decimal_comma {
        (',', '.')
    } else {
        ('.', ',')
    };
    let (whole, part) = text.split_once(point).unwrap_or((&text, ""));
    let mut groups = whole.split([thousands, ' ', '_']);
    let mut plain = groups.next().unwrap_or_default().to_owned();
    for group in groups {
        if group.len() != 3 {
            return Err(refused());
        }
        plain.push_str(group);
    }
    if !part.is_empty() {
        plain = format!("{plain}.{part}");
    }
    plain
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or_else(refused)
}
