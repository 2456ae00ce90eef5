//! Declares the tables, and reads them as a file is read.

use crate::error::Result;
use crate::input::{Document, Inputs, Problems, Text};
use crate::scenario::Reader;
use serde::Serialize;
use std::fmt::Debug;
use std::path::PathBuf;
use toml::{Table, Value};

/// A value as a file has it. One that no file could hold becomes text, which the checks then refuse.
pub(super) fn value(value: impl Serialize + Debug) -> Value {
    Value::try_from(&value).unwrap_or_else(|_| Value::String(format!("{value:?}")))
}

/// A path, or a [`FileLayout`](crate::spec::FileLayout).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(transparent)]
pub struct DataFile(pub(super) Value);

impl<P: Into<PathBuf>> From<P> for DataFile {
    fn from(path: P) -> Self {
        Self(value(path.into()))
    }
}

/// Adds an item to the list at a key.
pub(super) fn push(table: &mut Table, key: &str, item: Value) {
    if let Value::Array(list) = table.entry(key).or_insert(Value::Array(Vec::new())) {
        list.push(item);
    }
}

/// Adds an axis to a file's sweep.
pub(super) fn sweep(
    file: &mut Table,
    key: &str,
    values: impl IntoIterator<Item = impl Serialize + Debug>,
) {
    if let Value::Table(axes) = file.entry("sweep").or_insert(Value::Table(Table::new())) {
        axes.insert(
            key.into(),
            Value::Array(values.into_iter().map(value).collect()),
        );
    }
}

/// Reads one table by itself, and gives what `check` makes of its keys, with the warnings.
pub(crate) fn read<Keys: serde::de::DeserializeOwned + schemars::JsonSchema, T>(
    name: &str,
    table: &Table,
    check: impl FnOnce(Keys, &mut Reader) -> Option<T>,
) -> Result<(T, Problems)> {
    let (inputs, mut problems) = (Inputs::default(), Problems::default());
    let document = Document::parse(
        &Text::built_in(name, &table.to_string()),
        &[],
        &mut problems,
    );
    let made = document.and_then(|document| {
        let keys = document.read(&mut problems)?;
        check(keys, &mut Reader::new(&document, &inputs, &mut problems))
    });
    Ok(problems.finish(made)?)
}

/// A table from its keys in TOML.
pub(super) fn parse(name: &str, text: &str) -> Result<Table> {
    Ok(text.parse().map_err(|why| {
        crate::input::Problem::error(format!("the {name} is no TOML table: {why}"))
    })?)
}

/// The method for one key.
macro_rules! setter {
    (set $key:ident: $type:ty) => {
        #[doc = concat!("Sets `", stringify!($key), "`.")]
        pub fn $key(mut self, value: $type) -> Self {
            self.0.insert(stringify!($key).into(), $crate::spec::table::value(value));
            self
        }
    };
    (named $method:ident($key:ident): $type:ty) => {
        #[doc = concat!("Sets `", stringify!($key), "`.")]
        pub fn $method(mut self, value: $type) -> Self {
            self.0.insert(stringify!($key).into(), $crate::spec::table::value(value));
            self
        }
    };
    (any $key:ident: $type:ty) => {
        #[doc = concat!("Sets `", stringify!($key), "`.")]
        pub fn $key(mut self, value: impl Into<$type>) -> Self {
            self.0.insert(stringify!($key).into(), $crate::spec::table::value(value.into()));
            self
        }
    };
    (text $key:ident) => {
        $crate::spec::table::setter!(any $key: String);
    };
    (path $key:ident) => {
        $crate::spec::table::setter!(any $key: $crate::spec::table::DataFile);
    };
    (map $method:ident($key:ident)) => {
        #[doc = concat!("Sets an entry of `", stringify!($key), "`.")]
        pub fn $method(mut self, name: impl Into<String>, value: impl ToString) -> Self {
            if let toml::Value::Table(map) = self.0.entry(stringify!($key)).or_insert(toml::Table::new().into()) {
                map.insert(name.into(), value.to_string().into());
            }
            self
        }
    };
    (add $method:ident($key:ident): $type:ty) => {
        #[doc = concat!("Adds to `", stringify!($key), "`.")]
        pub fn $method(mut self, item: $type) -> Self {
            $crate::spec::table::push(&mut self.0, stringify!($key), $crate::spec::table::value(item));
            self
        }
    };
    (list $key:ident: $type:ty) => {
        #[doc = concat!("Sets the list `", stringify!($key), "`.")]
        pub fn $key(mut self, items: impl IntoIterator<Item = impl Into<$type>>) -> Self {
            let items: Vec<$type> = items.into_iter().map(Into::into).collect();
            self.0.insert(stringify!($key).into(), $crate::spec::table::value(items));
            self
        }
    };
}
pub(super) use setter;

/// Declares tables, each with a method for each of its keys.
macro_rules! tables {
    ($($(#[$doc:meta])* $name:ident { $($how:ident $method:ident $(($key:ident))? $(: $type:ty)?;)* })*) => {
        $(
            $(#[$doc])*
            #[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
            #[serde(transparent)]
            #[must_use]
            pub struct $name(pub(crate) toml::Table);

            impl $name {
                /// With no keys set.
                pub fn new() -> Self {
                    Self::default()
                }

                $($crate::spec::table::setter!($how $method $(($key))? $(: $type)?);)*
            }
        )*

        /// The keys of each table.
        #[cfg(test)]
        pub(super) const KEYS: &[&[&str]] = &[$(&[$([$(stringify!($key),)? stringify!($method)][0]),*]),*];
    };
}
pub(super) use tables;
