//! A link to or from a group of stations.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// How a link serves a group of stations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum GroupKind {
    /// A carrier for each member, all on the same frequency.
    #[default]
    Separate,
    /// One carrier that all members hear.
    Broadcast,
    /// One link, through the member with the least loss to the satellite.
    Best,
}

impl GroupKind {
    /// As `group` spells it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Separate => "separate",
            Self::Broadcast => "broadcast",
            Self::Best => "best",
        }
    }
}

/// A `[[link]]` with a group at one end, or the same group at both.
#[derive(Clone, Debug)]
pub struct Group {
    pub name: String,
    pub kind: GroupKind,
    /// The end with the members.
    pub end: usize,
    /// Its positions among the case's links: one for each member, or one for all with "best".
    pub services: Range<usize>,
    /// Whether its members share the time of beams, and so have no carriers of their own.
    pub shares_beams: bool,
    /// Whether the user has been told that its members drown each other.
    pub is_crowded: bool,
}

impl Group {
    pub const DROWNING_ADVICE: &str = "group = \"broadcast\" sends one carrier that all members hear, and \
        group = \"best\" uses one member at a time";

    /// The message for members that drown each other, with what shows it.
    pub fn drowning(&self, evidence: &str) -> String {
        format!(
            "the members of `{}` each have a carrier on the same frequency, and drown each other: {evidence}",
            self.name
        )
    }
}
