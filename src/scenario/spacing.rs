//! The way between neighbours in a lattice or a grid.

use crate::units::{Angle, Length};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A bare number, an angle or a length.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Spacing {
    Number(f64),
    Angle(Angle),
    Length(Length),
}

impl<'de> Deserialize<'de> for Spacing {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let written = serde_json::Value::deserialize(deserializer)?;
        let text = written
            .as_str()
            .map_or_else(|| written.to_string(), str::to_owned);
        (text.trim().parse().map(Self::Number).ok())
            .or_else(|| text.parse().map(Self::Angle).ok())
            .or_else(|| text.parse().map(Self::Length).ok())
            .ok_or_else(|| serde::de::Error::custom(format!("`{text}` is no spacing: write an angle or a length, such as \"1.5 deg\" or \"50 km\"")))
    }
}

impl JsonSchema for Spacing {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Spacing".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({
            "type": ["string", "number"],
            "title": "a number, an angle or a length",
            "examples": ["50 km"],
        })
    }
}
