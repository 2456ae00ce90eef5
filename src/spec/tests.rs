use super::{bench, files, network, orbits, radio, scenario, sharing, sites};
use crate::scenario::{BenchKeys, ScenarioKeys};
use serde_json::Value;
use std::collections::BTreeSet;

type Tables = BTreeSet<BTreeSet<String>>;

/// The keys of every table in a schema.
fn collect_tables(schema: &Value, tables: &mut Tables) {
    if let Some(keys) = schema.get("properties").and_then(Value::as_object) {
        tables.insert(keys.keys().cloned().collect());
    }
    match schema {
        Value::Object(parts) => parts.values().for_each(|part| collect_tables(part, tables)),
        Value::Array(parts) => parts.iter().for_each(|part| collect_tables(part, tables)),
        _ => {}
    }
}

#[test]
fn every_key_has_its_method_and_every_method_its_key() {
    let mut in_files = Tables::new();
    collect_tables(
        schemars::schema_for!(ScenarioKeys).as_value(),
        &mut in_files,
    );
    collect_tables(schemars::schema_for!(BenchKeys).as_value(), &mut in_files);
    let in_values: &[&[&str]] = &[
        &["file", "alpha_a", "beta_a", "alpha_phi", "beta_phi"],
        &["file"],
        &["deviations"],
    ];
    let typed: Tables = [
        bench::KEYS,
        files::KEYS,
        network::KEYS,
        orbits::KEYS,
        radio::KEYS,
        scenario::KEYS,
        sharing::KEYS,
        sites::KEYS,
        in_values,
    ]
    .concat()
    .iter()
    .map(|keys| keys.iter().map(|key| key.to_string()).collect())
    .collect();
    let unmatched: Vec<_> = typed.symmetric_difference(&in_files).collect();
    assert!(unmatched.is_empty(), "{unmatched:#?}");
}
