//! The rate of a code, as a fraction or a number.

use super::ParseError;
use super::parse::{number, plain_characters};
use super::quantity::read_from_text;
use std::fmt;

/// The share of a code's bits that carry information: `"3/4"` or `0.75`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CodeRate {
    information: f64,
    coded: f64,
}

impl CodeRate {
    /// So many information bits in so many coded ones.
    pub fn new(information: u32, coded: u32) -> Self {
        Self {
            information: information.into(),
            coded: coded.into(),
        }
    }

    /// As a share of 1.
    pub fn share(self) -> f64 {
        self.information / self.coded
    }
}

impl std::str::FromStr for CodeRate {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let text = plain_characters(text);
        let (information, coded) = text.split_once(['/', '⁄']).unwrap_or((&text, "1"));
        match (number(information), number(coded)) {
            (Ok(information), Ok(coded))
                if coded > 0.0 && (0.001..=1.0).contains(&(information / coded)) =>
            {
                Ok(Self { information, coded })
            }
            _ => Err(ParseError(format!(
                "\"{text}\" is not a code rate: write a fraction from 0.001 to 1, such as \"3/4\" or 0.75"
            ))),
        }
    }
}

impl fmt::Display for CodeRate {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.coded == 1.0 {
            write!(f, "{}", self.information)
        } else {
            write!(f, "{}/{}", self.information, self.coded)
        }
    }
}

impl serde::Serialize for CodeRate {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

read_from_text!(CodeRate, "a code rate", "3/4", true);
