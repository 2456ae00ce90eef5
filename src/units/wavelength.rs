//! A wavelength of light. It is apart from other lengths, among which "nm" would as often mean nautical miles.

use super::quantity::read_from_text;
use super::{Length, ParseError, folded, number, split_quantity};

/// A length that may also be written in nanometres or micrometres.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(transparent)]
pub struct Wavelength(pub Length);

impl std::str::FromStr for Wavelength {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let (digits, unit) = split_quantity(text);
        let per_metre = match folded(&unit).as_str() {
            "nm" => 1e9,
            "um" => 1e6,
            _ => return text.parse().map(Self),
        };
        Ok(Self(Length::from_m(number(&digits)? / per_metre)))
    }
}

read_from_text!(Wavelength, "a wavelength", "1550 nm", false);
