//! `satellites = [...]`: keeps some of a constellation, by name, pattern or catalogue number.

use super::Unresolved;
use crate::formats::elements;
use crate::input::Problem;
use crate::input::spelling::closest;
use std::collections::HashMap;
use wildmatch::WildMatch;

impl Unresolved {
    /// Drops the satellites that nothing in `wanted` matches. Returns what matches none, by key.
    pub(super) fn pick(&mut self, wanted: &[String]) -> Vec<(String, Problem)> {
        let mut picker = Picker::new(wanted);
        let mut unpicked = Vec::new();
        let mut keep = |names: &[&str], number| {
            let picked = picker.picks(names, number);
            unpicked.extend(
                names
                    .first()
                    .filter(|_| !picked)
                    .map(|name| name.to_string()),
            );
            picked
        };
        self.constellation
            .satellites
            .retain(|satellite| keep(&[&satellite.name], None));
        if let Some(catalogue) = &mut self.catalogue {
            catalogue.retain(keep);
        }
        if wanted.is_empty() {
            return vec![(
                "satellites".into(),
                Problem::error("an empty list picks no satellite")
                    .fix("leave the key out to use all"),
            )];
        }
        let missed = wanted
            .iter()
            .enumerate()
            .filter(|(index, _)| !picker.used[*index]);
        let explain = |(index, pattern): (usize, &String)| {
            let error = Problem::error(format!(
                "no satellite of `{}` has the name or number {pattern}",
                self.constellation.name
            ));
            let fix = match closest(pattern, unpicked.iter().map(String::as_str)) {
                Some(meant) => format!(
                    "did you mean \"{meant}\"? A name must match as a whole, with * for any text"
                ),
                None => "give a catalogue number, or a whole name with * for any text, \
                     such as \"IRIDIUM*\""
                    .into(),
            };
            (format!("satellites.{index}"), error.fix(fix))
        };
        missed.take(20).map(explain).collect()
    }
}

/// Matches satellites against the entries of `satellites`, and notes which entries found one.
pub struct Picker {
    numbers: HashMap<u64, Vec<usize>>,
    names: HashMap<String, Vec<usize>>,
    patterns: Vec<(usize, WildMatch)>,
    pub used: Vec<bool>,
}

impl Picker {
    pub fn new(wanted: &[String]) -> Self {
        let mut picker = Self {
            numbers: HashMap::new(),
            names: HashMap::new(),
            patterns: Vec::new(),
            used: vec![false; wanted.len()],
        };
        for (index, written) in wanted.iter().enumerate() {
            let plain = written
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .to_uppercase();
            if let Some(number) = elements::catalogue_number(&plain) {
                picker.numbers.entry(number).or_default().push(index);
            }
            if plain.contains(['*', '?']) {
                picker.patterns.push((index, WildMatch::new(&plain)));
            } else {
                picker.names.entry(plain).or_default().push(index);
            }
        }
        picker
    }

    pub fn picks(&mut self, names: &[&str], number: Option<u64>) -> bool {
        let mut hits: Vec<usize> = number
            .and_then(|number| self.numbers.get(&number))
            .cloned()
            .unwrap_or_default();
        for name in names.iter().map(|name| name.to_uppercase()) {
            hits.extend(self.names.get(&name).into_iter().flatten());
            hits.extend(
                self.patterns
                    .iter()
                    .filter(|(_, pattern)| pattern.matches(&name))
                    .map(|(index, _)| index),
            );
        }
        hits.iter().for_each(|&index| self.used[index] = true);
        !hits.is_empty()
    }
}
