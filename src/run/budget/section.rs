//! The lines of a budget.

use serde_json::{Value, json};

/// One line of a budget.
#[derive(Clone, Debug)]
pub struct Item {
    /// As JSON names it.
    pub key: &'static str,
    /// The user's name for it, if it is one of several under that key.
    pub term: Option<String>,
    /// It is indented if it is a part of the line above, and empty if the section's title says it.
    pub label: String,
    pub value: Value,
    pub unit: &'static str,
}

/// The lines of one hop, of the transponder or of the whole.
#[derive(Clone, Debug)]
pub struct Section {
    pub key: &'static str,
    pub title: String,
    pub items: Vec<Item>,
}

impl Section {
    pub(super) fn new(key: &'static str, title: String) -> Self {
        Self {
            key,
            title,
            items: Vec::new(),
        }
    }

    /// Adds a line, unless it has no value.
    pub(super) fn add(
        &mut self,
        key: &'static str,
        label: &str,
        value: impl serde::Serialize,
        unit: &'static str,
    ) -> &mut Self {
        let value = json!(value);
        self.items.extend((!value.is_null()).then(|| Item {
            key,
            term: None,
            label: label.into(),
            value,
            unit,
        }));
        self
    }

    /// Adds the parts of the line above, in decibels, by the user's names.
    pub(super) fn add_terms(
        &mut self,
        key: &'static str,
        terms: impl IntoIterator<Item = (String, f64)>,
    ) -> &mut Self {
        let named = terms.into_iter().filter(|(name, _)| !name.is_empty());
        self.items.extend(named.map(|(name, db)| Item {
            key,
            label: format!("  {name}"),
            term: Some(name),
            value: json!(db),
            unit: "dB",
        }));
        self
    }
}
