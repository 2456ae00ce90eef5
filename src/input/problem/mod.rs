//! Mistakes and doubts about a user's files, each with its place and its fix.
//!
//! Readers push into one [`Problems`] and carry on, so that a file's mistakes are reported together.

mod render;
#[cfg(test)]
mod tests;

pub use super::text::Place;
use super::text::Text;
use std::fmt;
use std::ops::Range;

/// How many errors, and how many warnings, are shown in full.
const MAX_SHOWN: usize = 30;
/// How many problems that differ only in their place and their numbers are shown in full.
const MAX_ALIKE: usize = 5;
/// Of how many files it is kept what was understood.
const MAX_READINGS: usize = 200;

/// One error or warning.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    is_error: bool,
    /// A warning that only says what is left out, or taken for granted.
    is_note: bool,
    message: String,
    fix: Option<String>,
    place: Option<Place>,
    /// The dotted key that a warning is about, if it is known.
    key: Option<String>,
}

impl Problem {
    /// Something that stops the run.
    pub(crate) fn error(message: impl fmt::Display) -> Self {
        Self {
            is_error: true,
            is_note: false,
            message: message.to_string(),
            fix: None,
            place: None,
            key: None,
        }
    }

    /// Something that the user should know, though the run goes on.
    pub(crate) fn warning(message: impl fmt::Display) -> Self {
        Self {
            is_error: false,
            ..Self::error(message)
        }
    }

    /// Something that the run leaves out or takes for granted, though nothing is wrong with the input.
    pub(crate) fn note(message: impl fmt::Display) -> Self {
        Self {
            is_note: true,
            ..Self::warning(message)
        }
    }

    /// The refusal of a format, by its name.
    pub(crate) fn unread(what: &str, fix: &str) -> Self {
        Self::error(format!("this is {what}, which is not read")).fix(fix)
    }

    /// The same as something that stops the run.
    pub(crate) fn into_error(self) -> Self {
        Self {
            is_error: true,
            ..self
        }
    }

    /// Adds what to do about it.
    pub(crate) fn fix(mut self, fix: impl fmt::Display) -> Self {
        self.fix = Some(fix.to_string());
        self
    }

    /// Names the dotted key that it is about.
    pub(crate) fn about(mut self, key: &str) -> Self {
        self.key = Some(key.into());
        self
    }

    /// Points at a place.
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.place = Some(place);
        self
    }

    /// Points at a range of bytes in a text.
    pub(crate) fn at_span(self, text: &Text, span: Range<usize>) -> Self {
        self.at(text.place(span))
    }

    /// Points at a whole line, counted from 1.
    pub(crate) fn at_line(self, text: &Text, line: usize) -> Self {
        let earlier = text.split_inclusive('\n').take(line.saturating_sub(1));
        self.at_span(text, earlier.map(str::len).sum()..text.len())
    }

    /// Names a file, and points at the keys that say how to read it.
    pub(crate) fn at_keys_of(mut self, text: &Text) -> Self {
        self.place = text.keys_place();
        self.in_file(text.name())
    }

    /// Names a file as a whole.
    pub(crate) fn in_file(mut self, name: impl fmt::Display) -> Self {
        self.message = format!("{name}: {}", self.message);
        self
    }

    /// What is wrong, without the place and the fix.
    pub fn message(&self) -> &str {
        &self.message
    }

    fn is_like(&self, other: &Self) -> bool {
        let words = |c: &char| c.is_alphabetic();
        self.is_error == other.is_error
            && self
                .message
                .chars()
                .filter(words)
                .eq(other.message.chars().filter(words))
    }
}

impl std::error::Error for Problem {}

/// Everything that is wrong or doubtful in the input.
#[derive(Clone, Debug, Default)]
pub struct Problems {
    shown: Vec<Problem>,
    more_errors: usize,
    more_warnings: usize,
    readings: Vec<Reading>,
}

/// What was understood of a file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reading {
    pub file: String,
    /// Each a label, such as "rows", and what goes with it.
    pub facts: Vec<(&'static str, String)>,
}

impl Problems {
    /// Adds a problem, unless it has been said. Past a few of a kind, it is only counted.
    pub(crate) fn push(&mut self, problem: Problem) {
        let said = |old: &Problem| {
            *old == problem || !old.is_error && !problem.is_error && old.message == problem.message
        };
        if self.shown.iter().any(said) {
            return;
        }
        let peers = || {
            self.shown
                .iter()
                .filter(|old| old.is_error == problem.is_error)
        };
        if peers().count() < MAX_SHOWN
            && peers().filter(|old| old.is_like(&problem)).count() < MAX_ALIKE
        {
            self.shown.push(problem);
        } else if problem.is_error {
            self.more_errors += 1;
        } else {
            self.more_warnings += 1;
        }
    }

    /// Adds each of them.
    pub(crate) fn extend(&mut self, problems: impl IntoIterator<Item = Problem>) {
        problems.into_iter().for_each(|problem| self.push(problem));
    }

    /// The value of a step that went well; otherwise its problem is kept.
    pub(crate) fn take<T>(&mut self, outcome: Result<T, Problem>) -> Option<T> {
        outcome.map_err(|problem| self.push(problem)).ok()
    }

    /// Notes what was understood of a file, unless that has been noted.
    pub(crate) fn understood(&mut self, text: &Text, facts: Vec<(&'static str, String)>) {
        let file = text.name().into();
        let reading = Reading { file, facts };
        if self.readings.len() < MAX_READINGS && !self.readings.contains(&reading) {
            self.readings.push(reading);
        }
    }

    /// What was understood of each file, in the order they were read.
    pub(crate) fn readings(&self) -> &[Reading] {
        &self.readings
    }

    /// Warns of each of a file's keys for tables that is given, and is not `heeded`.
    pub(crate) fn idle_keys(&mut self, text: &Text, heeded: impl Fn(&str) -> bool) {
        for (key, given) in text.keys().of_tables() {
            if given && !heeded(key) {
                let warning =
                    Problem::warning(format!("`{key}` has no effect on this kind of file"));
                self.push(warning.fix("leave it out").at_keys_of(text));
            }
        }
    }

    pub(crate) fn drop_notes(&mut self) {
        self.shown.retain(|problem| !problem.is_note);
    }

    /// Takes out the warnings about the keys of a table at the top of the file.
    pub(crate) fn drop_warnings_in(&mut self, table: &str) {
        let is_in = |key: &String| key.split('.').next() == Some(table);
        self.shown
            .retain(|problem| problem.is_error || !problem.key.as_ref().is_some_and(is_in));
    }

    /// Whether anything here stops the run.
    pub fn has_errors(&self) -> bool {
        self.errors().next().is_some()
    }

    /// The errors, in the order they were found.
    pub fn errors(&self) -> impl Iterator<Item = &Problem> {
        self.shown.iter().filter(|problem| problem.is_error)
    }

    /// The warnings, in the order they were found.
    pub fn warnings(&self) -> impl Iterator<Item = &Problem> {
        self.shown
            .iter()
            .filter(|problem| !problem.is_error && !problem.is_note)
    }

    /// What the run leaves out or takes for granted, though nothing is wrong with the input.
    pub fn notes(&self) -> impl Iterator<Item = &Problem> {
        self.shown.iter().filter(|problem| problem.is_note)
    }

    /// Ends the reading: the value with the warnings, or all the problems if one is an error.
    pub(crate) fn finish<T>(self, value: Option<T>) -> Result<(T, Self), Self> {
        match value {
            Some(value) if !self.has_errors() => Ok((value, self)),
            _ => Err(self),
        }
    }
}

impl From<Problem> for Problems {
    fn from(problem: Problem) -> Self {
        Self {
            shown: vec![problem],
            ..Self::default()
        }
    }
}

impl std::error::Error for Problems {}

impl Problems {
    /// The warnings that are not among some others.
    pub(crate) fn beyond(&self, said: &Self) -> Self {
        let is_new =
            |problem: &&Problem| said.shown.iter().all(|old| old.message != problem.message);
        Self {
            shown: self.shown.iter().filter(is_new).cloned().collect(),
            ..Self::default()
        }
    }

    /// The warnings' messages.
    pub(crate) fn messages(&self) -> Vec<String> {
        self.warnings()
            .map(|warning| warning.message().to_owned())
            .collect()
    }

    /// Warnings with these messages.
    pub(crate) fn warning_of(messages: impl IntoIterator<Item = impl std::fmt::Display>) -> Self {
        let mut all = Self::default();
        all.extend(messages.into_iter().map(Problem::warning));
        all
    }
}
