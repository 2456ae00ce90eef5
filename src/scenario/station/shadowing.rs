//! `shadowing`: a station's log-normal shadowing.

use crate::link::shadowing::Shadowing;
use crate::scenario::reader::Reader;
use crate::units::{Loss, NameOrTable};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The standard deviations of shadowing in line of sight, by elevation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ShadowingName {
    /// Those of 3GPP TR 38.811 for rural and suburban ground: of S band below 6 GHz, and of Ka band above.
    Rural,
}

/// Shadowing of one's own.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ShadowingKeys {
    /// The standard deviation: one for all elevations, or nine for 10 to 90 degrees. Required.
    pub deviations: Vec<Loss>,
}

pub fn read(
    keys: &NameOrTable<ShadowingName, ShadowingKeys>,
    seed: u64,
    reader: &mut Reader,
) -> Option<Shadowing> {
    let NameOrTable::Table(ShadowingKeys { deviations }) = keys else {
        return Some(Shadowing::new(seed, None));
    };
    if !matches!(deviations.len(), 1 | 9) {
        reader.error(
            "deviations",
            format!("there are {} deviations", deviations.len()),
            "give one, or nine for 10 to 90 degrees",
        );
        return None;
    }
    for deviation in deviations {
        reader.within(
            "deviations",
            Some(*deviation),
            Loss::ZERO..=Loss::from_db(20.0),
        )?;
    }
    Some(Shadowing::new(
        seed,
        Some(std::array::from_fn(|index| {
            deviations[index % deviations.len()].db()
        })),
    ))
}
