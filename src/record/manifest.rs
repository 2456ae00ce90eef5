//! `run.json`: what was run, on which inputs, and whether it has finished.

use super::error::{Result, refuse};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::path::Path;

/// The version of the folder's layout and of `run.json`.
pub const FORMAT: u32 = 1;

/// The revision of the models. Raise it with every change that moves a number in a table, so that no
/// folder gets rows from before and after the change.
const MODELS: u32 = 4;

/// The content of `run.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    /// The command that wrote the folder: `run`, `ber`, `coverage`.
    pub kind: String,
    /// passband's version.
    pub version: String,
    /// The revision of its models. Version 0.1.0 recorded none, and counts as 0.
    #[serde(default)]
    pub models: u32,
    /// Whether all the work is done and the whole-run tables are written.
    pub complete: bool,
    pub seed: u64,
    /// The length of the line of work: cases times ticks, or bench points.
    pub units: u64,
    /// Into how many shards the work was last cut.
    pub shards: u64,
    pub tables: Vec<String>,
    /// The SHA-256 of every input file, by its path.
    pub inputs: BTreeMap<String, String>,
    pub warnings: Vec<String>,
    /// The scenario or the bench, with `--set` applied. It must hold all that decides the rows.
    pub scenario: Value,
    /// Whatever else the finishing step and the report need to know.
    pub details: Value,
}

impl Manifest {
    /// For a run that is about to start. `warnings` and `details` may be filled in afterwards.
    pub fn new(
        kind: &str,
        seed: u64,
        units: u64,
        scenario: Value,
        inputs: BTreeMap<String, String>,
    ) -> Self {
        Self {
            format: FORMAT,
            kind: kind.into(),
            version: env!("CARGO_PKG_VERSION").into(),
            models: MODELS,
            complete: false,
            seed,
            units,
            shards: 1,
            tables: Vec::new(),
            inputs,
            warnings: Vec::new(),
            scenario,
            details: Value::Null,
        }
    }

    /// Equal for runs that give the same rows. Files count by content, so they may have moved.
    /// The order of keys counts, since that of a sweep numbers its cases.
    pub(super) fn fingerprint(&self) -> String {
        let mut digests: Vec<_> = self.inputs.values().collect();
        digests.sort();
        let identity = serde_json::json!([
            self.kind,
            self.version,
            self.models,
            self.seed,
            self.units,
            self.scenario,
            digests
        ]);
        Sha256::digest(identity.to_string())[..8]
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect()
    }

    /// In what this run differs from an earlier one, if it does.
    pub fn change_from(&self, earlier: &Self) -> Option<String> {
        let is_new =
            |(_, digest): &(_, &String)| !earlier.inputs.values().any(|old| old == *digest);
        Some(if self.fingerprint() == earlier.fingerprint() {
            return None;
        } else if let Some(change) = earlier.other_program(&self.version, self.models) {
            change
        } else if self.kind != earlier.kind {
            format!("it was written by `passband {}`", earlier.kind)
        } else if self.seed != earlier.seed {
            format!(
                "the seed has changed from {} to {}",
                earlier.seed, self.seed
            )
        } else if let Some(key) = changed_key(&earlier.scenario, &self.scenario) {
            format!("`{}` has changed", key.trim_end_matches('.'))
        } else if let Some((path, _)) = self.inputs.iter().find(is_new) {
            format!("{path} has changed")
        } else {
            "the order of the swept keys, or the set of input files, has changed".into()
        })
    }

    /// Refuses to go on with a run that another version began, since the rows would not match.
    pub(super) fn refuse_other_program(&self, folder: &Path, verb: &str) -> Result<()> {
        match self.other_program(env!("CARGO_PKG_VERSION"), MODELS) {
            Some(change) => refuse(
                format!("the run in {} cannot be {verb}: {change}", folder.display()),
                "complete it with the passband that began it, or start again with --overwrite",
            ),
            None => Ok(()),
        }
    }

    fn other_program(&self, version: &str, models: u32) -> Option<String> {
        let written = format!("it was written by passband {}", self.version);
        if self.models != models {
            Some(format!(
                "{written} with revision {} of the models, and this is {version} with revision \
                 {models}",
                self.models
            ))
        } else {
            (self.version != version).then(|| format!("{written}, and this is {version}"))
        }
    }

    pub(super) fn add_warnings(&mut self, warnings: &[String]) {
        for warning in warnings {
            if !self.warnings.contains(warning) {
                self.warnings.push(warning.clone());
            }
        }
    }
}

/// The first dotted key under which two values differ, with a dot at its end.
fn changed_key(old: &Value, new: &Value) -> Option<String> {
    match (old, new) {
        (Value::Object(before), Value::Object(after)) => before
            .keys()
            .chain(after.keys())
            .find_map(|key| Some(format!("{key}.{}", changed_key(&old[key], &new[key])?))),
        (Value::Array(before), Value::Array(after)) if before.len() == after.len() => {
            (0..before.len()).find_map(|index| {
                Some(format!(
                    "{index}.{}",
                    changed_key(&old[index], &new[index])?
                ))
            })
        }
        _ => (old != new).then(String::new),
    }
}
