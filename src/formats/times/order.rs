//! The order of a table's rows in time, the step from one to the next, and their gaps.

use super::columns::foremost;
use crate::formats::csv::Csv;
use crate::input::{Problem, Problems};
use crate::orbit::Clock;
use crate::units::Duration;

/// Sorts some rows by their times. Rows that run neither forward nor backward are worth a warning.
pub fn in_order(rows: &mut [usize], times: &[Duration], table: &Csv, problems: &mut Problems) {
    let falls = |pair: &[usize]| times[pair[1]] < times[pair[0]];
    let rises = |pair: &[usize]| times[pair[1]] > times[pair[0]];
    if let Some(pair) = rows
        .windows(2)
        .find(|pair| falls(pair))
        .filter(|_| rows.windows(2).any(rises))
    {
        let name = table.text().name();
        let warning = Problem::warning(format!(
            "{name}: the rows are not in order of time, and are sorted"
        ));
        let warning = warning.fix("if this time is a slip, correct it");
        problems.push(table.row(pair[1]).point_at(foremost(table), warning));
    }
    rows.sort_by(|&a, &b| times[a].seconds().total_cmp(&times[b].seconds()));
}

/// How often a record has a row.
#[derive(Clone, Copy)]
pub struct Cadence {
    /// The median step, or 0 for a single row.
    pub usual: Duration,
    /// Whether most of its steps, and at least two, are that one.
    pub is_regular: bool,
}

impl Cadence {
    /// Of times that rise.
    pub fn of(times: &[Duration]) -> Self {
        let mut steps: Vec<_> = times
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).seconds())
            .collect();
        steps.sort_by(f64::total_cmp);
        let usual = steps
            .get(steps.len().saturating_sub(1) / 2)
            .copied()
            .unwrap_or_default();
        let alike = steps
            .iter()
            .filter(|step| (*step - usual).abs() <= 0.1 * usual)
            .count();
        Self {
            usual: Duration::from_seconds(usual),
            is_regular: alike >= 2 && 2 * alike > steps.len(),
        }
    }
}

/// A warning of the gaps that fall into the run, at the longest. Each comes with the row before it,
/// and `unknown` is what the table would have told of it.
pub fn gap_warning(
    table: &Csv,
    gaps: impl Iterator<Item = (usize, [Duration; 2])>,
    unknown: &str,
    clock: &Clock,
) -> Option<Problem> {
    let gaps: Vec<_> = gaps
        .filter(|(_, [from, to])| *to > Duration::ZERO && *from < clock.duration())
        .collect();
    let length_s = |[from, to]: [Duration; 2]| (to - from).seconds();
    let (row, ends) = gaps
        .iter()
        .max_by(|a, b| length_s(a.1).total_cmp(&length_s(b.1)))?;
    let which = match gaps.len() {
        1 => "a gap".into(),
        count => format!("{count} gaps in the run, the longest"),
    };
    let ([from, to], name) = (ends.map(|end| clock.start() + end), table.text().name());
    let warning = Problem::warning(format!(
        "{name} has {which} from {from} to {to}, in which {unknown} is unknown"
    ));
    Some(table.row(*row).point_at(foremost(table), warning))
}
