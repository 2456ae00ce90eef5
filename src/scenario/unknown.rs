//! A numeric key whose value is sought: where the search starts, and how it steps.

use super::{Scenario, ScenarioKeys};
use crate::error::Result;
use crate::input::document::{Value, segments};
use crate::input::schema::Keys;
use crate::input::{Problem, Problems};
use crate::units::{CodeRate, number, split_quantity};

/// A key with a scale, on which a step of 1 changes a link by about a decibel.
pub struct Unknown {
    pub key: String,
    start: f64,
    /// As the user has written it.
    unit: String,
    scale: Scale,
}

#[derive(Clone, Copy, PartialEq)]
enum Scale {
    /// Decibels, degrees, and whatever starts at zero.
    Even,
    Logarithmic,
    /// Whole numbers, on the logarithmic scale.
    Whole,
}

impl Unknown {
    /// It starts from the value that a case of the scenario has, or else from a usual one.
    pub fn new(scenario: &Scenario, case: usize, key: &str) -> Result<Self> {
        let (schema, path) = (Keys::of::<ScenarioKeys>(), segments(key));
        let document = scenario.sweep.case(case, &mut Problems::default());
        let given = document.as_ref().and_then(|document| document.get(key));
        if given.is_none() && !schema.ends_in_key(&path) {
            // The reader knows best what is wrong with it.
            scenario.variant(case, &[format!("{key}=\"0 dB\"")])?;
        }
        let written = match given.map(|node| &node.value) {
            Some(Value::Text(text)) => Some(text.clone()),
            Some(Value::Integer(whole)) => Some(whole.to_string()),
            Some(Value::Float(value)) => Some(value.to_string()),
            Some(_) => None,
            None => schema.example(&path).map(String::from),
        };
        let read = written
            .filter(|_| schema.example(&path).is_some())
            .and_then(|text| match text.parse::<CodeRate>() {
                Ok(rate) => Some((rate.share(), String::new())),
                Err(_) => {
                    let (digits, unit) = split_quantity(&text);
                    (!unit.contains(['-', ':', '\''])).then_some((number(&digits).ok()?, unit))
                }
            });
        let (start, unit) = read.ok_or_else(|| {
            Problem::error(format!("--for: `{key}` does not hold one number"))
                .fix("name a key such as station.NAME.power, station.NAME.antenna.diameter or link.NAME.modem.bit_rate")
        })?;
        let is_level = unit.to_lowercase().starts_with("db") || schema.is_angle(&path);
        let scale = match start > 0.0 && !is_level {
            true if schema.is_whole(&path) => Scale::Whole,
            true => Scale::Logarithmic,
            false => Scale::Even,
        };
        Ok(Self {
            key: key.into(),
            start,
            unit,
            scale,
        })
    }

    fn at(&self, offset: f64) -> f64 {
        match self.scale {
            Scale::Even => self.start + offset,
            Scale::Logarithmic => self.start * 10f64.powf(offset / 10.0),
            Scale::Whole => (self.start * 10f64.powf(offset / 10.0)).round(),
        }
    }

    fn with_unit(&self, value: f64) -> String {
        let is_plain = value == 0.0 || (1e-6..1e12).contains(&value.abs());
        let digits = if is_plain {
            value.to_string()
        } else {
            format!("{value:e}")
        };
        format!("{digits} {}", self.unit).trim_end().to_owned()
    }

    /// The value at an offset from the start, in full.
    pub fn exact(&self, offset: f64) -> String {
        self.with_unit(self.at(offset))
    }

    /// The same to four digits, or to a hundredth of a decibel. `round` takes a number to a whole one.
    pub fn rounded(&self, offset: f64, round: fn(f64) -> f64) -> String {
        let value = self.at(offset);
        let decimals = match self.scale {
            Scale::Even => 2,
            Scale::Logarithmic => 3 - value.log10().floor() as i32,
            Scale::Whole => 0,
        };
        let digits = round(value * 10f64.powi(decimals));
        self.with_unit(
            format!("{digits}e{}", -decimals)
                .parse::<f64>()
                .unwrap_or(value)
                + 0.0,
        )
    }

    /// The change that gives the key a value.
    pub fn setting(&self, value: &str) -> String {
        format!("{}=\"{value}\"", self.key)
    }
}
