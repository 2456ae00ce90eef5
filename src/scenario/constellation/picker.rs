//! Matches satellites against names, patterns and catalogue numbers.

use crate::formats::elements;
use std::collections::HashMap;
use wildmatch::WildMatch;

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
