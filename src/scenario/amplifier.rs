//! The `amplifier` key of a bench's transponder and of a constellation's payload.

use crate::baseband::Amplifier;
use crate::formats::tube;
use crate::input::{Document, Inputs, Problems};
use crate::units::{DataFile, NameOrTable};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The name of a built-in amplifier; a table of Saleh coefficients; or `{ file = "tube.csv" }`.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(transparent)]
pub struct AmplifierSpec(NameOrTable<AmplifierName, AmplifierTable>);

/// A built-in amplifier.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
enum AmplifierName {
    /// No distortion at any level.
    #[serde(rename = "linear")]
    Linear,
    /// The Hughes 261-H travelling-wave tube, in Saleh's model.
    #[serde(rename = "hughes-261h")]
    Hughes261H,
    /// The Ka-band reference tube of DVB-S2.
    #[serde(rename = "dvb-s2-ka")]
    DvbS2Ka,
    /// Its linearised reference tube.
    #[serde(rename = "dvb-s2-linearized")]
    DvbS2Linearized,
    /// Linear up to saturation and constant beyond, with no phase shift.
    #[serde(rename = "hard-limiter")]
    HardLimiter,
}

/// A tube of one's own: Saleh's coefficients, or a measured curve.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct AmplifierTable {
    /// A CSV file with the columns `input` and `output` (or `input_backoff` and `output_backoff`), and
    /// optionally `phase`. Default: Saleh's model.
    file: Option<DataFile>,
    /// Of the output amplitude `alpha_a A / (1 + beta_a A²)`. It only scales the output. Default: 1.
    alpha_a: Option<f64>,
    /// Of the output amplitude: the tube saturates at `A² = 1 / beta_a`. Default: none, which
    /// needs a `file`.
    beta_a: Option<f64>,
    /// Of the phase shift `alpha_phi A² / (1 + beta_phi A²)`, in radians. Default: 0.
    alpha_phi: Option<f64>,
    /// Of the phase shift. Default: 0.
    beta_phi: Option<f64>,
}

impl Default for AmplifierSpec {
    fn default() -> Self {
        Self(NameOrTable::Name(AmplifierName::Linear))
    }
}

impl AmplifierSpec {
    /// The chain's amplifier. `key` is where this value stands in the document.
    pub fn resolve(
        &self,
        key: &str,
        document: &Document,
        inputs: &Inputs,
        problems: &mut Problems,
    ) -> Option<Amplifier> {
        let table = match &self.0 {
            NameOrTable::Name(AmplifierName::Linear) => return Some(Amplifier::Linear),
            NameOrTable::Name(AmplifierName::Hughes261H) => return Some(Amplifier::HUGHES_261H),
            NameOrTable::Name(AmplifierName::DvbS2Ka) => return Some(Amplifier::dvb_s2_ka()),
            NameOrTable::Name(AmplifierName::DvbS2Linearized) => {
                return Some(Amplifier::dvb_s2_linearized());
            }
            NameOrTable::Name(AmplifierName::HardLimiter) => return Some(Amplifier::hard_limiter()),
            NameOrTable::Table(table) => table,
        };
        let amplifier = match (
            &table.file,
            table.beta_a,
            [table.alpha_a, table.alpha_phi, table.beta_phi],
        ) {
            (Some(file), None, [None, None, None]) => {
                return tube::read(
                    &document.read_file(&format!("{key}.file"), file, inputs, problems)?,
                    problems,
                );
            }
            (Some(_), ..) => Err("give a measured `file` or Saleh's coefficients, not both".into()),
            (None, Some(beta_a), [alpha_a, alpha_phi, beta_phi]) => Amplifier::saleh(
                alpha_a.unwrap_or(1.0),
                beta_a,
                alpha_phi.unwrap_or(0.0),
                beta_phi.unwrap_or(0.0),
            ),
            (None, None, _) => Err(
                "give Saleh's alpha_a, beta_a, alpha_phi and beta_phi, or a measured `file`".into(),
            ),
        };
        problems.take(amplifier.map_err(|message| document.error(key, message)))
    }
}
