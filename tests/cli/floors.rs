//! The source keeps its floors: a module imports only from lower ones.

use crate::support::project;
use std::path::Path;

const FLOORS: [&[&str]; 9] = [
    &["units", "math", "random", "reference"],
    &["orbit", "propagation", "antenna", "dsp", "input"],
    &["error"],
    &["link", "baseband"],
    &["model", "formats"],
    &["scenario", "record"],
    &["world"],
    &["run", "report"],
    &["cli"],
];

fn sources(path: &Path) -> Vec<String> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries
            .flat_map(|entry| sources(&entry.unwrap().path()))
            .collect(),
        Err(_) => std::fs::read_to_string(path.with_extension("rs"))
            .into_iter()
            .collect(),
    }
}

#[test]
fn modules_import_downward() {
    for (floor, modules) in FLOORS.iter().enumerate() {
        for module in *modules {
            let texts = sources(Path::new(&project(&format!("src/{module}"))));
            assert!(!texts.is_empty(), "{module}");
            for other in FLOORS[floor..]
                .iter()
                .copied()
                .flatten()
                .filter(|other| *other != module)
            {
                assert!(
                    !texts
                        .iter()
                        .any(|text| text.contains(&format!("crate::{other}::"))),
                    "{module} imports {other}"
                );
            }
        }
    }
}
