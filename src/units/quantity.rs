//! What every quantity has: its type, its printing, and its place in files.

use super::parse::{Scale, Spellings};
use std::f64::consts::LN_10;

/// Gives a type with `FromStr` its place in files: read from a string or a number, and described in
/// the JSON Schema.
macro_rules! read_from_text {
    ($name:ident, $what:expr, $example:expr, $bare:expr) => {
        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let visitor = $crate::units::quantity::AsText($what, $example);
                let text = deserializer.deserialize_any(visitor)?;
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
    (
        $(#[$doc:meta])* $name:ident, $what:literal, $example:literal, $bare:literal,
        [$($unit:literal => $scale:expr),+ $(,)?]
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
        pub struct $name(f64);

        impl $name {
            /// Zero of the base unit.
            pub const ZERO: Self = Self(0.0);

            pub(super) const SPELLINGS: $crate::units::parse::Spellings =
                $crate::units::parse::Spellings {
                    what: $what,
                    example: $example,
                    units: &[$(($unit, $scale)),+],
                };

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
                $crate::units::quantity::display(self.0, &Self::SPELLINGS, f)
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(&format_args!("{} {}", self.0, Self::SPELLINGS.units[0].0))
            }
        }

        $crate::units::quantity::read_from_text!($name, $what, $example, $bare);
    };
}
pub(super) use quantity;

/// Writes six significant digits or the decimals asked for, with the SI prefix that suits the size.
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
    match f.precision() {
        Some(decimals) => write!(f, "{:.decimals$} {name}", value / factor),
        None => write!(f, "{rounded} {name}"),
    }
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

pub(super) fn to_linear(db: f64) -> f64 {
    (db * (LN_10 / 10.0)).exp()
}

pub(super) fn to_db(linear: f64) -> f64 {
    linear.ln() * (10.0 / LN_10)
}
