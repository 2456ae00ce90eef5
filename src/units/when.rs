//! A time that is given either by the calendar or from the start of a run.

use super::{Duration, Instant};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A time such as "2026-04-27T12:20:00Z", or one counted from the start of the run, such as "20 min".
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(inline, title = "a time, or a duration from the start")]
pub enum When {
    After(Duration),
    At(Instant),
}

impl When {
    pub fn since(self, start: Instant) -> Duration {
        match self {
            Self::After(elapsed) => elapsed,
            Self::At(time) => time - start,
        }
    }
}

impl std::str::FromStr for When {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let is_dated = text.contains(['-', '/', ':']) || text.matches('.').count() > 1;
        match (text.parse(), text.parse()) {
            (Ok(span), _) => Ok(Self::After(span)),
            (_, Ok(time)) => Ok(Self::At(time)),
            (_, Err(as_time)) if is_dated => Err(as_time.to_string()),
            (Err(as_duration), _) => Err(format!(
                "{as_duration}, counted from the start; or a time such as \"2026-04-27T12:00:00Z\""
            )),
        }
    }
}

impl std::fmt::Display for When {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::After(elapsed) => elapsed.fmt(f),
            Self::At(time) => time.fmt(f),
        }
    }
}

impl TryFrom<String> for When {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<When> for String {
    fn from(when: When) -> Self {
        match when {
            When::After(elapsed) => format!("{} s", elapsed.seconds()),
            When::At(time) => time.to_string(),
        }
    }
}
