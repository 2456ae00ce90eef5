//! Keys that Python has written as JSON, as TOML.

use crate::errors::{Failure, Outcome};

fn unfit(error: impl std::fmt::Display) -> Failure {
    Failure::input(format!("the keys cannot be those of a TOML file: {error}"))
}

pub fn table(json: &str) -> Outcome<String> {
    toml::to_string(&serde_json::from_str::<toml::Table>(json).map_err(unfit)?).map_err(unfit)
}

pub fn value(json: &str) -> Outcome<String> {
    Ok(serde_json::from_str::<toml::Value>(json)
        .map_err(unfit)?
        .to_string())
}
