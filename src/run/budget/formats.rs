//! A budget as text, JSON, CSV and Markdown.

use super::section::{Item, Section};
use super::sheet::Budget;
use crate::input::printable;
use crate::record::inert;
use serde_json::{Value, json};

fn heading(budget: &Budget) -> String {
    let Budget {
        link,
        satellite,
        time,
        ..
    } = budget;
    let held = if budget.is_placed {
        ", held at one elevation,"
    } else {
        ""
    };
    format!("Link {link} via {satellite}{held} at {time}")
}

fn shown(section: &Section) -> impl Iterator<Item = &Item> {
    section.items.iter().filter(|item| !item.label.is_empty())
}

fn plain(value: &Value) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned)
}

/// A line's value and its unit, rounded for the eye.
fn rounded(item: &Item) -> (String, String) {
    let (number, unit) = (
        item.value.as_f64().filter(|_| item.value.is_f64()),
        item.unit,
    );
    match (number, unit) {
        (Some(ber), "") => (format!("{ber:.2e}"), String::new()),
        (Some(number), "Bd" | "bit/s" | "Hz") if item.key != "doppler_hz" => {
            let (factor, prefix) = [(1e9, "G"), (1e6, "M"), (1e3, "k")]
                .into_iter()
                .find(|(factor, _)| number >= *factor)
                .unwrap_or((1.0, ""));
            (format!("{:.3}", number / factor), format!("{prefix}{unit}"))
        }
        (Some(number), "Mbit/s") if number > 0.0 && number < 1.0 => {
            (format!("{:.3}", number * 1e3), "kbit/s".into())
        }
        (Some(number), "GHz" | "W" | "MHz" | "Mbit/s" | "bit") => {
            (format!("{number:.3}"), unit.into())
        }
        (Some(number), _) => (
            format!("{:.2}", (number * 100.0).round() / 100.0 + 0.0),
            unit.into(),
        ),
        (None, _) => (plain(&item.value), unit.into()),
    }
}

impl std::fmt::Display for Budget {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&text(self))
    }
}

impl Budget {
    /// As `passband budget --json` writes it.
    pub fn to_json(&self) -> String {
        json(self)
    }
}

fn text(budget: &Budget) -> String {
    let items = || budget.sections.iter().flat_map(shown);
    let width = items()
        .map(|item| item.label.chars().count())
        .max()
        .unwrap_or(0)
        .min(60);
    let values = items()
        .map(|item| rounded(item).0.chars().count())
        .max()
        .unwrap_or(0)
        .clamp(12, 24);
    let mut lines = vec![heading(budget)];
    for section in &budget.sections {
        lines.extend([String::new(), section.title.clone()]);
        for item in shown(section) {
            let (value, unit) = rounded(item);
            lines.push(
                format!("  {:width$} {value:>values$} {unit}", item.label)
                    .trim_end()
                    .to_owned(),
            );
        }
    }
    lines
        .iter()
        .map(|line| printable(line))
        .collect::<Vec<_>>()
        .join("\n")
}

fn json(budget: &Budget) -> String {
    let mut all =
        json!({ "link": budget.link, "satellite": budget.satellite, "time": budget.time });
    for section in &budget.sections {
        for item in &section.items {
            let slot = &mut all[section.key][item.key];
            *match &item.term {
                Some(term) => &mut slot[term],
                None => slot,
            } = item.value.clone();
        }
    }
    format!("{all:#}")
}

/// A row for each line, with its numbers in full.
pub fn csv(budget: &Budget) -> String {
    let mut rows = vec![["section", "key", "item", "value", "unit"].map(String::from)];
    for (key, label, value) in [
        ("link", "Link", &budget.link),
        ("satellite", "Satellite", &budget.satellite),
        ("time", "Time", &budget.time),
    ] {
        rows.push([
            "link".into(),
            key.into(),
            label.into(),
            inert(&printable(value)),
            String::new(),
        ]);
    }
    for section in &budget.sections {
        for item in &section.items {
            let label = if item.label.is_empty() {
                "Station"
            } else {
                item.label.trim_start()
            };
            let value = item
                .value
                .as_str()
                .map_or_else(|| item.value.to_string(), |text| inert(&printable(text)));
            rows.push([
                section.key.into(),
                item.key.into(),
                inert(&printable(label)),
                value,
                item.unit.replace('²', "2"),
            ]);
        }
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.iter()
        .try_for_each(|row| writer.write_record(row))
        .expect("memory takes any row");
    let bytes = writer.into_inner().expect("memory takes any row");
    String::from_utf8_lossy(&bytes).trim_end().to_owned()
}

/// A table for each section.
pub fn markdown(budget: &Budget) -> String {
    let mut lines = vec![format!("# {}", escaped(&heading(budget)))];
    for section in &budget.sections {
        lines.push(format!(
            "\n## {}\n\n| Item | Value | Unit |\n|---|--:|---|",
            escaped(&section.title)
        ));
        for item in shown(section) {
            let ((value, unit), label) = (rounded(item), item.label.trim_start());
            let indent = if label.len() < item.label.len() {
                "&emsp;"
            } else {
                ""
            };
            lines.push(format!(
                "| {indent}{} | {} | {unit} |",
                escaped(label),
                escaped(&value)
            ));
        }
    }
    lines.join("\n")
}

/// Text that stays text in Markdown. An underscore within a word is no mark.
fn escaped(text: &str) -> String {
    let letters: Vec<_> = printable(text).chars().collect();
    let is_word = |position: Option<usize>| {
        position
            .and_then(|at| letters.get(at))
            .is_some_and(|c| c.is_alphanumeric())
    };
    let escape = |(at, letter): (usize, &char)| match letter {
        '_' if is_word(at.checked_sub(1)) && is_word(Some(at + 1)) => "_".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' | '!' | '@' => {
            format!("\\{letter}")
        }
        _ => letter.to_string(),
    };
    letters.iter().enumerate().map(escape).collect()
}
