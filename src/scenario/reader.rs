//! What every table's reading needs: the document, its files, and somewhere to put the mistakes.

use crate::input::{Document, Inputs, Problem, Problems, Text, suggestion};
use crate::units::DataFile;
use std::collections::HashMap;
use std::fmt::Display;
use std::ops::RangeInclusive;

/// A position in a scenario file.
pub struct Reader<'a> {
    pub document: &'a Document,
    pub inputs: &'a Inputs,
    pub problems: &'a mut Problems,
    /// The dotted key of the table in hand; empty at the top.
    table: String,
}

impl<'a> Reader<'a> {
    pub fn new(document: &'a Document, inputs: &'a Inputs, problems: &'a mut Problems) -> Self {
        Self {
            document,
            inputs,
            problems,
            table: String::new(),
        }
    }

    /// The whole dotted key of one of this table's keys; of the table itself, for an empty one.
    pub fn key(&self, key: &str) -> String {
        [self.table.as_str(), key]
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(".")
    }

    /// The reader of a table within this one.
    pub fn inside(&mut self, key: impl Display) -> Reader<'_> {
        Reader {
            table: self.key(&key.to_string()),
            document: self.document,
            inputs: self.inputs,
            problems: self.problems,
        }
    }

    pub fn error(&mut self, key: &str, message: impl Display, fix: impl Display) {
        self.problems
            .push(self.document.error(&self.key(key), message).fix(fix));
    }

    pub fn warn(&mut self, key: &str, message: impl Display, fix: impl Display) {
        self.problems
            .push(self.document.warning(&self.key(key), message).fix(fix));
    }

    /// Whether the file itself has a key, which a default would otherwise hide.
    pub fn has(&self, key: &str) -> bool {
        self.document.get(&self.key(key)).is_some()
    }

    /// A warning that is said once, however many tables give rise to it.
    pub fn caveats(&mut self, caveats: impl IntoIterator<Item = impl Display>) {
        self.problems
            .extend(caveats.into_iter().map(Problem::warning));
    }

    /// Reports what a type has found wrong with its own keys. `None` if it has found anything.
    pub fn sound(&mut self, mistakes: Vec<(&str, String)>) -> Option<()> {
        for (key, message) in &mistakes {
            self.problems
                .push(self.document.error(&self.key(key), message));
        }
        mistakes.is_empty().then_some(())
    }

    /// The value, if it is given and in range. Reading goes on with the default after a mistake.
    pub fn within<T: PartialOrd + Display>(
        &mut self,
        key: &str,
        value: Option<T>,
        range: RangeInclusive<T>,
    ) -> Option<T> {
        let value = value?;
        if !range.contains(&value) {
            self.error(
                key,
                format!("`{key}` is {value}, which is out of range"),
                format!("use {} to {}", range.start(), range.end()),
            );
            return None;
        }
        Some(value)
    }

    /// Warns of a value that can be computed with, and that no real equipment has.
    pub fn unusual<T: PartialOrd + Display>(
        &mut self,
        key: &str,
        value: Option<T>,
        usual: impl std::ops::RangeBounds<T>,
        fix: &str,
    ) {
        if let Some(value) = value.filter(|value| !usual.contains(value)) {
            self.warn(
                key,
                format!("`{key}` is {value}, which real equipment hardly has"),
                fix,
            );
        }
    }

    /// Refuses more than one of some keys, each with whether it is given.
    pub fn at_most_one(&mut self, keys: &[(&str, bool)]) {
        if let [(first, _), (second, _), ..] =
            keys.iter().filter(|(_, given)| *given).collect::<Vec<_>>()[..]
        {
            self.error(
                second,
                format!("`{first}` and `{second}` exclude each other"),
                "keep one of them",
            );
        }
    }

    /// Refuses each of the `others` that is given beside `key`.
    pub fn excludes(&mut self, key: &str, others: &[(&str, bool)]) {
        for &other in others {
            self.at_most_one(&[(key, true), other]);
        }
    }

    /// Warns of each of these keys that is given, though it does nothing here.
    pub fn idle(&mut self, keys: &[(&str, bool)], because: &str) {
        for (key, _) in keys.iter().filter(|(_, given)| *given) {
            self.warn(
                key,
                format!("`{key}` has no effect {because}"),
                "leave it out",
            );
        }
    }

    /// The file that a key names.
    pub fn file(&mut self, key: &str, file: impl Into<DataFile>) -> Option<Text> {
        self.document
            .read_file(&self.key(key), file, self.inputs, self.problems)
    }

    /// What the name at a key stands for.
    pub fn find<'n, T>(&mut self, key: &str, name: &str, names: &'n Names<T>) -> Option<&'n T> {
        let found = names.values.get(name);
        if found.is_none() {
            let fix = match names.order.is_empty() {
                true => format!("declare a [[{}]]", names.what),
                false => suggestion(name, names.all()),
            };
            self.error(key, format!("there is no {} `{name}`", names.what), fix);
        }
        found?.as_ref()
    }
}

/// The things of one kind, by name. One that has mistakes keeps its name, so that those who refer
/// to it add no more.
pub struct Names<T> {
    what: &'static str,
    order: Vec<String>,
    values: HashMap<String, Option<T>>,
}

impl<T> Names<T> {
    pub fn new(what: &'static str) -> Self {
        Self {
            what,
            order: Vec::new(),
            values: HashMap::new(),
        }
    }

    /// Takes a name, or says why it cannot be had.
    pub fn declare(&mut self, name: &str, value: Option<T>) -> Result<(), (String, &'static str)> {
        if name.trim().is_empty() {
            return Err((format!("a {} has an empty name", self.what), "give it one"));
        }
        if self.values.contains_key(name) {
            return Err((
                format!("there are two {}s named `{name}`", self.what),
                "rename one of them",
            ));
        }
        self.order.push(name.into());
        self.values.insert(name.into(), value);
        Ok(())
    }

    /// The same, with a mistake reported at the table's `name`.
    pub fn declare_at(&mut self, reader: &mut Reader, name: &str, value: Option<T>) {
        if let Err((message, fix)) = self.declare(name, value) {
            reader.error("name", message, fix);
        }
    }

    /// What a name stands for, if it is known and sound.
    pub fn get(&self, name: &str) -> Option<&T> {
        self.values.get(name)?.as_ref()
    }

    /// In the order of their declaration.
    pub fn all(&self) -> impl Iterator<Item = &str> + Clone {
        self.order.iter().map(String::as_str)
    }

    /// The name, if there is exactly one.
    pub fn only(&self) -> Option<&str> {
        self.order
            .first()
            .filter(|_| self.order.len() == 1)
            .map(String::as_str)
    }
}
