//! Makes the names of satellites unique in a run.

use std::collections::{HashMap, HashSet};

/// The names that occur more than once.
pub fn repeated<'a>(names: impl Iterator<Item = &'a str>) -> HashSet<String> {
    let mut seen = HashSet::new();
    names
        .filter(|name| !seen.insert(*name))
        .map(str::to_owned)
        .collect()
}

/// The last resort for names that nothing else tells apart: the second gains ` #2`, and so on.
pub fn number_repeats<'a>(names: impl Iterator<Item = &'a mut String>) {
    let mut counts: HashMap<String, usize> = HashMap::new();
    for name in names {
        while let Some(count) = counts.get_mut(name) {
            *count += 1;
            *name = format!("{name} #{count}");
        }
        counts.insert(name.clone(), 1);
    }
}
