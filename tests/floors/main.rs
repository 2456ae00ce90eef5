//! The source keeps its floors: a module imports only from lower ones, and the files inside a
//! module import each other in no circle.
//!
//! It uses nothing of the crate, so it also runs without building it:
//!
//! ```sh
//! rustc --edition 2024 --test tests/floors/main.rs -o target/floors && target/floors
//! ```

mod made_up;
mod tokens;
mod tree;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use tree::Tree;

/// From the ground up. `error` gathers the problems of `input`, so it stands just above it.
const FLOORS: [&[&str]; 9] = [
    &["units", "math", "random", "reference"],
    &["orbit", "propagation", "antenna", "dsp", "coding", "input"],
    &["error"],
    &["link", "baseband", "network", "regulation"],
    &["model", "formats"],
    &["scenario", "record"],
    &["world"],
    &["run", "report"],
    &["cli"],
];

/// With `lib.rs`, these are what a library user sees. They stand outside the floors.
const FACADE: [&str; 3] = ["physics", "sim", "spec"];

fn floor_of(module: &str) -> Option<usize> {
    FLOORS.iter().position(|floor| floor.contains(&module))
}

/// Every module without a floor, and every import that does not lead downward.
fn floor_faults(tree: &Tree) -> BTreeSet<String> {
    let mut faults = BTreeSet::new();
    for (name, module) in &tree.modules {
        let Some(top) = name.first().filter(|top| !FACADE.contains(&top.as_str())) else {
            continue;
        };
        let Some(floor) = floor_of(top) else {
            faults.insert(format!("{top} has no floor"));
            continue;
        };
        for mention in &module.mentions {
            let target = tree.resolve(name, &mention.path);
            let named = target.module.filter(|to| target.is_item || !to.is_empty());
            for reached in target.through.iter().chain(&named) {
                let fault = match reached.first().map(String::as_str) {
                    Some(other) if other == top => continue,
                    Some(other) if FACADE.contains(&other) => "through the facade",
                    Some(other) if floor_of(other).is_none_or(|its| its < floor) => continue,
                    Some(_) => "from no lower floor",
                    None => "through the facade",
                };
                let path = mention.path.join("::");
                faults.insert(format!("{} imports {path} {fault}", module.file));
            }
        }
    }
    faults
}

/// For each file, the other files of its module whose items it names, with one such item.
type Imports<'a> = BTreeMap<&'a str, BTreeMap<&'a str, String>>;

fn imports_inside_modules<'a>(tree: &'a Tree) -> Imports<'a> {
    let mut imports = Imports::new();
    for (name, module) in &tree.modules {
        for mention in module.mentions.iter().filter(|mention| !mention.in_test) {
            let target = tree.resolve(name, &mention.path);
            let Some(home) = target.module.filter(|home| home.first() == name.first()) else {
                continue;
            };
            let file = &tree.modules[&home].file;
            if target.is_item && *file != module.file {
                let of_file = imports.entry(&module.file).or_default();
                of_file.entry(file).or_insert(mention.path.join("::"));
            }
        }
    }
    imports
}

/// The files of the shortest circle through `start`, in the order of their imports.
fn shortest_circle<'a>(imports: &Imports<'a>, start: &'a str) -> Option<Vec<&'a str>> {
    let mut seen = BTreeSet::new();
    let mut ways = VecDeque::from([vec![start]]);
    while let Some(way) = ways.pop_front() {
        for &next in imports
            .get(way.last()?)
            .into_iter()
            .flat_map(|to| to.keys())
        {
            if next == start {
                return Some(way);
            }
            if seen.insert(next) {
                ways.push_back([&way[..], &[next]].concat());
            }
        }
    }
    None
}

/// A circle for every file that is in one, with the imports that close it.
fn circles(tree: &Tree) -> BTreeSet<String> {
    let imports = imports_inside_modules(tree);
    let describe = |mut files: Vec<&str>| {
        let first = (0..files.len()).min_by_key(|&at| files[at]).unwrap();
        files.rotate_left(first);
        files.push(files[0]);
        let steps = files
            .windows(2)
            .map(|pair| format!(" -({})-> {}", imports[pair[0]][pair[1]], pair[1]));
        files[0].to_owned() + &steps.collect::<String>()
    };
    imports
        .keys()
        .filter_map(|file| shortest_circle(&imports, file))
        .map(describe)
        .collect()
}

fn assert_source_is_free_of(find: fn(&Tree) -> BTreeSet<String>) {
    let read = |file: &str| std::fs::read_to_string(format!("src/{file}")).ok();
    let faults = Vec::from_iter(find(&Tree::new(&read)));
    assert!(faults.is_empty(), "\n{}\n", faults.join("\n"));
}

#[test]
fn modules_import_downward() {
    assert_source_is_free_of(floor_faults);
}

#[test]
fn the_files_of_a_module_form_no_circle() {
    assert_source_is_free_of(circles);
}
