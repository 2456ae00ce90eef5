//! From text to a number in a base unit: `28GHz`, `−6 dBW`, `1,5 MHz`, `1h30m`.
//!
//! Whatever has one reading is accepted. Whatever has two is refused with both.

use super::*;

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

/// Reads a quantity of whatever kind for a table column: its value, and the unit that ends the name.
pub(crate) fn as_column(text: &str) -> Option<(f64, &'static str)> {
    if let Ok(bare) = number(text) {
        return Some((bare, ""));
    }
    // Rounded, so that "100 ns" is 1e-7 and can be selected by equality.
    let read = |spellings: &Spellings, suffix| {
        Some((
            format!("{:.14e}", spellings.parse(text).ok()?)
                .parse()
                .ok()?,
            suffix,
        ))
    };
    read(&Ratio::SPELLINGS, "db")
        .or_else(|| read(&Gain::SPELLINGS, "dbi"))
        .or_else(|| read(&FigureOfMerit::SPELLINGS, "db_k"))
        .or_else(|| read(&Frequency::SPELLINGS, "hz"))
        .or_else(|| read(&FrequencyRate::SPELLINGS, "hz_s"))
        .or_else(|| read(&SymbolRate::SPELLINGS, "bd"))
        .or_else(|| read(&Length::SPELLINGS, "m"))
        .or_else(|| read(&Duration::SPELLINGS, "s"))
        .or_else(|| read(&Angle::SPELLINGS, "deg"))
        .or_else(|| read(&Temperature::SPELLINGS, "k"))
        .or_else(|| read(&Speed::SPELLINGS, "m_s"))
        .or_else(|| read(&RainRate::SPELLINGS, "mm_h"))
        .or_else(|| read(&Pressure::SPELLINGS, "hpa"))
        .or_else(|| read(&Density::SPELLINGS, "g_m3"))
        .or_else(|| read(&ColumnMass::SPELLINGS, "kg_m2"))
        .or_else(|| Some((text.parse::<Fraction>().ok()?.percent(), "percent")))
        .or_else(|| {
            // Rounded too, so that "10 dBW" comes back from watts as 10.
            let dbw = text.parse::<Power>().ok()?.dbw();
            dbw.is_finite()
                .then(|| ((dbw * 1e10).round() / 1e10, "dbw"))
        })
}

/// The unit that a column's name ends in: `km/s` for `range_rate_km_s`, and nothing for `bits`.
pub(crate) fn unit_of_column(name: &str) -> &'static str {
    const UNITS: &str = "dB(W/m2) dBW/m2 dBW/Hz bit/s/Hz Mbit/s kbit/s bit/s km/s m/s Hz/s \
        deg/s dB/K dB/km mm/h g/m3 kg/m2 dBHz dBW dBi dB GHz MHz kHz Hz Bd km m deg ms us s \
        min h K W hPa ppm Gbit Mbit";
    let ends_in = |unit: &&str| {
        let suffix = unit
            .replace(['/', '('], "_")
            .replace(')', "")
            .to_lowercase();
        name.strip_suffix(&suffix)
            .is_some_and(|rest| rest.ends_with('_'))
    };
    let other = [("_percent", "%"), ("_db_hz", "dBHz")]
        .into_iter()
        .find(|(end, _)| name.ends_with(end));
    other
        .map(|(_, unit)| unit)
        .or_else(|| UNITS.split(' ').find(ends_in))
        .unwrap_or_default()
}

/// Gives a type with `FromStr` its place in files: read from a string or a number, and described in
/// the JSON Schema.
macro_rules! read_from_text {
    ($name:ident, $what:expr, $example:expr, $bare:expr) => {
        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let text = deserializer.deserialize_any($crate::units::parse::AsText($what, $example))?;
                text.parse().map_err(serde::de::Error::custom)
            }
        }

        impl schemars::JsonSchema for $name {
            fn schema_name() -> std::borrow::Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
                let types: &[&str] = if $bare { &["string", "number"] } else { &["string"] };
                schemars::json_schema!({ "type": types, "title": $what, "examples": [$example] })
            }
        }
    };
}
pub(super) use read_from_text;

/// Declares a quantity that wraps one `f64` in the first of its units.
macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident, $what:literal, $example:literal, $bare:literal, [$($unit:literal => $scale:expr),+ $(,)?]) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
        pub struct $name(f64);

        impl $name {
            /// Zero of the base unit.
            pub const ZERO: Self = Self(0.0);

            pub(super) const SPELLINGS: $crate::units::parse::Spellings =
                $crate::units::parse::Spellings { what: $what, example: $example, units: &[$(($unit, $scale)),+] };

            /// The smaller of the two.
            pub fn min(self, other: Self) -> Self {
                Self(self.0.min(other.0))
            }

            /// The larger of the two.
            pub fn max(self, other: Self) -> Self {
                Self(self.0.max(other.0))
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::units::ParseError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                Self::SPELLINGS.parse(text).map(Self)
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                $crate::units::parse::display(self.0, &Self::SPELLINGS, f)
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(&format_args!("{} {}", self.0, Self::SPELLINGS.units[0].0))
            }
        }

        $crate::units::parse::read_from_text!($name, $what, $example, $bare);
    };
}
pub(super) use quantity;

/// Writes six significant digits, with the SI prefix that suits the size.
pub(super) fn display(
    value: f64,
    spellings: &Spellings,
    f: &mut std::fmt::Formatter,
) -> std::fmt::Result {
    let base = spellings.units[0].0;
    let prefixed = spellings
        .units
        .iter()
        .filter_map(|&(name, scale)| match scale {
            Scale::Times(factor)
                if name.get(1..) == Some(base) && factor > 1.0 && value.abs() >= factor =>
            {
                Some((name, factor))
            }
            _ => None,
        });
    let (name, factor) = prefixed
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or((base, 1.0));
    let rounded: f64 = format!("{:.5e}", value / factor)
        .parse()
        .unwrap_or(value / factor);
    write!(f, "{rounded} {name}")
}

/// Takes a string or a number as text. Holds what is expected, and an example of it.
pub(super) struct AsText(pub &'static str, pub &'static str);

impl serde::de::Visitor<'_> for AsText {
    type Value = String;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}, such as \"{}\"", self.0, self.1)
    }

    fn visit_str<E>(self, text: &str) -> Result<String, E> {
        Ok(text.to_owned())
    }

    fn visit_i64<E>(self, value: i64) -> Result<String, E> {
        Ok(value.to_string())
    }

    fn visit_u64<E>(self, value: u64) -> Result<String, E> {
        Ok(value.to_string())
    }

    fn visit_f64<E>(self, value: f64) -> Result<String, E> {
        Ok(value.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn message<T: std::str::FromStr<Err = ParseError> + std::fmt::Debug>(text: &str) -> String {
        text.parse::<T>().unwrap_err().to_string()
    }

    #[test]
    fn spellings_of_one_value_agree() {
        for text in [
            "28 GHz",
            "28GHz",
            "28 ghz",
            "2.8e10 Hz",
            "28 000 MHz",
            "28,0 GHz",
            "28\u{a0}GHz",
            "28,000,000 kHz",
            "２８．０ ＧＨｚ",
        ] {
            assert_eq!(text.parse(), Ok(Frequency::from_ghz(28.0)), "{text}");
        }
        assert_eq!("500 ksym/s".parse(), Ok(SymbolRate::from_baud(5e5)));
        assert_eq!("1h30m".parse(), Ok(Duration::from_seconds(5400.0)));
        assert_eq!("1 h 30 min".parse(), Ok(Duration::from_seconds(5400.0)));
        assert_eq!("-49°30'".parse(), Ok(Angle::from_degrees(-49.5)));
        assert_eq!("−6 dB".parse(), Ok(Ratio::from_db(-6.0)));
        assert_eq!("15 °C".parse(), Ok(Temperature::from_kelvin(288.15)));
        assert!(("30 dBm".parse::<Power>().unwrap().watts() - 1.0).abs() < 1e-12);
    }

    #[test]
    fn milli_and_mega_are_never_confused() {
        assert_eq!("2 mW".parse(), Ok(Power::from_watts(2e-3)));
        assert_eq!("2 MW".parse(), Ok(Power::from_watts(2e6)));
        assert!(message::<Power>("2 mw").contains("\"2 mW\" or \"2 MW\""));
        assert!(message::<Frequency>("2 mHz").contains("milli"));
    }

    #[test]
    fn mistakes_name_their_fix() {
        assert!(message::<Frequency>("1,500 MHz").contains("1500 or 1.500"));
        assert!(message::<Frequency>("28").contains("\"28 GHz\""));
        assert!(message::<Frequency>("28 km").contains("MHz"));
        assert!(message::<Frequency>("1e999 Hz").contains("not a number"));
        assert!(message::<Duration>("30m1h").contains("not a duration"));
        assert!(message::<Angle>("49°75'").contains("not an angle"));
    }

    #[test]
    fn the_longest_ending_of_a_column_is_its_unit() {
        for (name, unit) in [
            ("delay_ms", "ms"),
            ("locked_percent", "%"),
            ("rate_bit_s", "bit/s"),
            ("cn0_db_hz", "dBHz"),
            ("g_over_t_db_k", "dB/K"),
            ("epfd_dbw_m2", "dBW/m2"),
            ("rain_mm_h", "mm/h"),
            ("height_m", "m"),
            ("bits", ""),
        ] {
            assert_eq!(unit_of_column(name), unit);
        }
    }

    #[test]
    fn columns_take_the_base_unit() {
        assert_eq!(as_column("7.5 MHz"), Some((7.5e6, "hz")));
        assert_eq!(as_column("40 dBm"), Some((10.0, "dbw")));
        assert_eq!(as_column("100 ns"), Some((1e-7, "s")));
        assert_eq!(as_column("qpsk"), None);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_text_gives_a_finite_value_or_an_error(text in "[-+0-9.,eE_ hms°'−²]{0,12}") {
            prop_assert!(text.parse::<Duration>().map_or(true, |d| d.seconds().is_finite()));
            prop_assert!(text.parse::<Angle>().map_or(true, |a| a.degrees().is_finite()));
        }
    }
}
