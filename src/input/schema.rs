//! A file type's JSON Schema: as it is published, and what it says about the keys.

use super::spelling::folded;
use schemars::Schema;
use schemars::generate::SchemaSettings;
use schemars::transform::transform_subschemas;
use serde_json::{Value, json};

/// No file type nests its tables deeper.
const MAX_DEPTH: usize = 6;

/// The schema of a file type for editors, in draft 7, which all of them know.
pub fn published<T: schemars::JsonSchema>(title: &str, with_sweep: bool) -> Value {
    let mut schema = SchemaSettings::draft07()
        .into_generator()
        .into_root_schema_for::<T>();
    fit_to_toml(&mut schema);
    let mut schema = schema.to_value();
    schema["title"] = title.into();
    if with_sweep {
        schema["properties"]["sweep"] = json!({
            "description": "Any keys, each with a list of values or with { from, to, step }. Every \
                 combination is run, the last key changing fastest. Default: none.",
            "type": "object",
        });
    }
    schema
}

/// TOML has no null, and the reader takes a single item for a list of one. Defaults are left to
/// the descriptions, which give them as people write them.
fn fit_to_toml(schema: &mut Schema) {
    transform_subschemas(&mut fit_to_toml, schema);
    let Some(keywords) = schema.as_object_mut() else {
        return;
    };
    keywords.retain(|keyword, _| !matches!(keyword.as_str(), "default" | "format"));
    if let Some(Value::String(text)) = keywords.get_mut("description") {
        *text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    }
    for keyword in ["type", "enum", "anyOf"] {
        if let Some(Value::Array(choices)) = keywords.get_mut(keyword) {
            let null = if keyword == "type" {
                json!("null")
            } else {
                Value::Null
            };
            choices.retain(|choice| *choice != null && choice["type"] != "null");
        }
    }
    if let Some(Value::Array(types)) = keywords.get("type")
        && let [only] = &types[..]
    {
        keywords["type"] = only.clone();
    }
    if let Some(item) = keywords
        .get("items")
        .filter(|item| item.is_object())
        .cloned()
    {
        keywords.shift_remove("type");
        keywords.shift_remove("items");
        keywords.insert(
            "anyOf".into(),
            json!([{ "type": "array", "items": item }, item]),
        );
    }
}

fn has_type(schema: &Value, name: &str) -> bool {
    schema["type"] == name
        || schema["type"]
            .as_array()
            .is_some_and(|types| types.iter().any(|one| one == name))
}

/// The keys of one type of file.
pub struct Keys(Value);

impl Keys {
    pub fn of<T: schemars::JsonSchema>() -> Self {
        Self(schemars::schema_for!(T).to_value())
    }

    /// A schema and all that it may stand for: what it refers to, its alternatives and its items.
    fn forms<'a>(&'a self, schema: &'a Value) -> Vec<&'a Value> {
        let referred = schema["$ref"]
            .as_str()
            .and_then(|target| self.0.pointer(target.strip_prefix("#")?));
        let alternatives = ["anyOf", "oneOf", "allOf"]
            .into_iter()
            .filter_map(|kind| schema[kind].as_array());
        let inner = referred
            .into_iter()
            .chain(alternatives.flatten())
            .chain(schema.get("items"));
        std::iter::once(schema)
            .chain(inner.flat_map(|schema| self.forms(schema)))
            .collect()
    }

    /// The keys of a table, with their schemas.
    fn children<'a>(&'a self, schema: &'a Value) -> impl Iterator<Item = (&'a String, &'a Value)> {
        self.forms(schema)
            .into_iter()
            .filter_map(|form| form["properties"].as_object())
            .flatten()
    }

    /// The forms of the value at a path. Segments that are no keys name list items, and are passed over.
    fn at(&self, path: &[&str]) -> Vec<&Value> {
        let step = |schema, (position, segment): (usize, &&str)| {
            let child = self
                .children(schema)
                .find(|(key, _)| folded(key) == folded(segment));
            // An item may be named like a key, as a link `downlink` is. Nothing follows on a plain value.
            let holds_more = |child| {
                self.forms(child)
                    .iter()
                    .any(|form| has_type(form, "object") || has_type(form, "array"))
            };
            let child = child.filter(|(_, child)| position + 1 == path.len() || holds_more(child));
            child.map_or(schema, |(_, child)| child)
        };
        self.forms(path.iter().enumerate().fold(&self.0, step))
    }

    /// The keys that the table at a path must have.
    pub(crate) fn required(&self, path: &[&str]) -> Vec<&str> {
        let keys = self
            .at(path)
            .into_iter()
            .find_map(|form| form["required"].as_array());
        keys.into_iter()
            .flatten()
            .filter_map(Value::as_str)
            .collect()
    }

    /// Whether a bare number at this path is in degrees.
    pub(crate) fn is_angle(&self, path: &[&str]) -> bool {
        self.at(path).iter().any(|form| {
            matches!(
                form["title"].as_str(),
                Some("an angle" | "a latitude" | "a longitude")
            )
        })
    }

    /// Whether `m` at this path is minutes.
    pub(crate) fn is_duration(&self, path: &[&str]) -> bool {
        self.at(path)
            .iter()
            .any(|form| form["title"] == "a duration")
    }

    /// Whether the last of a path's segments is a key, and not the name of an item or of a term.
    pub(crate) fn ends_in_key(&self, path: &[&str]) -> bool {
        let [table @ .., key] = path else {
            return false;
        };
        self.at(table)
            .into_iter()
            .flat_map(|form| self.children(form))
            .any(|(known, _)| folded(known) == folded(key))
    }

    /// Whether the value at a path is a whole number.
    pub(crate) fn is_whole(&self, path: &[&str]) -> bool {
        self.at(path).iter().any(|form| has_type(form, "integer"))
    }

    /// A value that the key at a path could take, if it takes a number or a quantity.
    pub(crate) fn example(&self, path: &[&str]) -> Option<&str> {
        let forms = self.at(path);
        let shown = forms.iter().find_map(|form| form["examples"][0].as_str());
        shown.or_else(|| {
            forms
                .iter()
                .any(|form| has_type(form, "integer") || has_type(form, "number"))
                .then_some("1")
        })
    }

    /// Every key by its table and its name, each table's own keys before those further down.
    fn all(&self) -> Vec<(String, &str, &Value)> {
        let (mut keys, mut tables) = (Vec::new(), vec![(String::new(), &self.0)]);
        for _ in 0..MAX_DEPTH {
            for (table, schema) in std::mem::take(&mut tables) {
                for (key, child) in self.children(schema) {
                    let path = if table.is_empty() {
                        key.clone()
                    } else {
                        format!("{table}.{key}")
                    };
                    tables.push((path, child));
                    keys.push((table.clone(), key.as_str(), child));
                }
            }
        }
        keys
    }

    /// The first few tables that have a key. The top of the file is the empty name.
    pub(crate) fn tables_with(&self, key: &str) -> Vec<String> {
        let homes = self
            .all()
            .into_iter()
            .filter(|(_, name, _)| folded(name) == folded(key));
        homes.map(|(table, ..)| table).collect()
    }
}
