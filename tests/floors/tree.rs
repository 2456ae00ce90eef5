//! The modules of a crate, the paths that each one names, and where those paths lead.

use crate::tokens::{tokens, word};
use std::collections::{BTreeMap, BTreeSet};

/// A path as written, or the name of a module below the crate's root.
pub type Path = Vec<String>;

/// The words that the name of a new item follows.
const DEFINERS: [&str; 7] = ["struct", "enum", "trait", "type", "fn", "const", "static"];

/// A path in a `use` or in the code. That of a glob ends in `*`.
pub struct Mention {
    pub path: Path,
    pub in_test: bool,
}

#[derive(Default)]
pub struct Module {
    /// The file that holds it, below `src`.
    pub file: String,
    pub mentions: Vec<Mention>,
    defined: BTreeSet<String>,
    imported: BTreeMap<String, Path>,
    globs: Vec<Path>,
}

/// Where a path leads.
#[derive(Default)]
pub struct Target {
    /// The module that it names, or that defines the item it names. None in another crate.
    pub module: Option<Path>,
    pub is_item: bool,
    /// The modules whose re-exports it took on the way.
    pub through: Vec<Path>,
}

pub struct Tree<'a> {
    pub modules: BTreeMap<Path, Module>,
    read: &'a dyn Fn(&str) -> Option<String>,
}

impl<'a> Tree<'a> {
    /// Follows the `mod` lines down from `lib.rs`.
    pub fn new(read: &'a dyn Fn(&str) -> Option<String>) -> Self {
        let modules = BTreeMap::new();
        let mut tree = Self { modules, read };
        tree.load(&[], false);
        tree
    }

    fn load(&mut self, name: &[String], in_test: bool) {
        let stem = match name {
            [] => "lib".to_owned(),
            _ => name.join("/"),
        };
        let (source, file) = [format!("{stem}.rs"), format!("{stem}/mod.rs")]
            .into_iter()
            .find_map(|file| Some(((self.read)(&file)?, file)))
            .unwrap_or_else(|| panic!("no file holds the module {stem}"));
        self.scan(name, &file, &tokens(&source), in_test);
    }

    fn scan(&mut self, name: &[String], file: &str, code: &[&str], all_test: bool) {
        let mut module = Module {
            file: file.to_owned(),
            ..Module::default()
        };
        let (mut at, mut test_until) = (0, 0);
        while at < code.len() {
            let in_test = all_test || at < test_until;
            let rest = &code[at..];
            at += match rest {
                ["#", "[", "cfg", "(", "test", ")", "]", ..] => {
                    test_until = test_until.max(at + item_length(rest));
                    7
                }
                ["pub", "(", "in", ..] => rest.iter().position(|t| *t == ")").unwrap(),
                ["mod", child, ";", ..] => {
                    self.load(&joined(name, child), in_test);
                    3
                }
                ["mod", child, "{", ..] => {
                    let length = item_length(rest);
                    self.scan(&joined(name, child), file, &rest[3..length - 1], in_test);
                    length
                }
                ["use", next, ..] if *next != "<" => {
                    1 + module.scan_use(Path::new(), &rest[1..], in_test)
                }
                ["macro_rules", "!", item, ..] => {
                    module.defined.insert((*item).to_owned());
                    3
                }
                [definer, item, next, ..] if DEFINERS.contains(definer) && *next != "::" => {
                    module.defined.insert((*item).to_owned());
                    1
                }
                [first, "::", ..] if word(first) > 0 => {
                    let path = leading_path(rest);
                    let length = 2 * path.len() - 1;
                    module.mentions.push(Mention { path, in_test });
                    length
                }
                _ => 1,
            };
        }
        self.modules.insert(name.to_vec(), module);
    }

    /// Follows a path that is written in the module `from`.
    pub fn resolve(&self, from: &[String], path: &[String]) -> Target {
        let mut target = Target::default();
        let mut here = from.to_vec();
        for (index, name) in path.iter().enumerate() {
            let module = &self.modules[&here];
            let child = joined(&here, name);
            // A module and a function may share a name. Only the module has anything after it.
            let is_item = module.defined.contains(name) || module.imported.contains_key(name);
            let goes_on = index + 1 < path.len();
            match name.as_str() {
                "crate" => here.clear(),
                "super" => drop(here.pop()),
                "self" => {}
                _ if self.modules.contains_key(&child) && (goes_on || !is_item) => here = child,
                _ => {
                    let Some(onward) = self.import_of(&here, name, index == 0 && goes_on) else {
                        // An unknown first word is another crate; a later one was made by a macro.
                        target.is_item = index > 0 || module.defined.contains(name);
                        target.module = target.is_item.then_some(here);
                        return target;
                    };
                    let mut found = self.resolve(&here, &[&onward, &path[index + 1..]].concat());
                    found.through.push(here);
                    return found;
                }
            }
        }
        target.module = Some(here);
        target
    }

    /// The path by which a module imports a name, by itself or in a glob.
    fn import_of(&self, module: &Path, name: &str, may_be_a_crate: bool) -> Option<Path> {
        let here = &self.modules[module];
        if here.defined.contains(name) {
            return None;
        }
        if let Some(path) = here.imported.get(name) {
            // In `use toml::toml`, the first word is not the name that is being imported.
            let names_itself = path[0] == name && (may_be_a_crate || path.len() == 1);
            return (!names_itself).then(|| path.clone());
        }
        here.globs.iter().find_map(|glob| {
            let first = &glob[0];
            let ours = ["crate", "super", "self"].contains(&first.as_str())
                || self.modules.contains_key(&joined(module, first));
            if !ours || glob.iter().any(|word| word == name) {
                return None;
            }
            let target = self.resolve(module, glob);
            let source = target.module.filter(|_| !target.is_item)?;
            let there = &self.modules[&source];
            let offered = there.defined.contains(name)
                || there.imported.contains_key(name)
                || self.modules.contains_key(&joined(&source, name));
            offered.then(|| joined(glob, name))
        })
    }
}

impl Module {
    /// Takes in one branch of a `use` tree, and returns its length.
    fn scan_use(&mut self, mut path: Path, code: &[&str], in_test: bool) -> usize {
        let mut at = 0;
        let mut alias = None;
        loop {
            match code[at] {
                "{" => {
                    while code[at] != "}" && code[at + 1] != "}" {
                        at += 1 + self.scan_use(path.clone(), &code[at + 1..], in_test);
                    }
                    return at + if code[at] == "}" { 1 } else { 2 };
                }
                "," | "}" | ";" => break,
                "as" => {
                    at += 1;
                    alias = Some(code[at].to_owned());
                }
                "::" | "$" => {}
                "self" if !path.is_empty() => {}
                name => path.push(name.to_owned()),
            }
            at += 1;
        }
        match path.split_last() {
            Some((last, module)) if last == "*" => self.globs.push(module.to_vec()),
            Some((last, _)) => {
                let name = alias.unwrap_or(last.clone());
                self.imported.entry(name).or_insert(path.clone());
            }
            None => {}
        }
        self.mentions.push(Mention { path, in_test });
        at
    }
}

fn joined(path: &[String], name: &str) -> Path {
    [path, &[name.to_owned()]].concat()
}

/// The `a::b::c` that the code starts with.
fn leading_path(code: &[&str]) -> Path {
    let later = code[1..]
        .chunks_exact(2)
        .take_while(|pair| pair[0] == "::" && word(pair[1]) > 0)
        .map(|pair| pair[1]);
    [code[0]].into_iter().chain(later).map(Into::into).collect()
}

/// The length of the item that the code starts with: up to its `;`, or the end of its block.
fn item_length(code: &[&str]) -> usize {
    let mut depth = 0;
    let last = code.iter().position(|token| {
        match *token {
            "{" | "(" | "[" => depth += 1,
            "}" | ")" | "]" => depth -= 1,
            _ => {}
        }
        depth <= 0 && matches!(*token, ";" | "}")
    });
    last.map_or(code.len(), |last| last + 1)
}
