//! Serde over the tree. It takes whatever has one reading: any letter case, `1e6` for a count, a
//! number in quotes, one value for a list.

use super::{Entry, Node, Value};
use crate::input::spelling::folded;
use crate::units::respelt;
use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeSeed, Expected, Unexpected, Visitor};

/// Why a value cannot be read, and the positions that lead from it up to the root.
#[derive(Debug, thiserror::Error)]
#[error("{kind:?}")]
pub struct Mistake {
    pub kind: Kind,
    pub upward: Vec<usize>,
}

#[derive(Debug)]
pub enum Kind {
    UnknownKey(&'static [&'static str]),
    UnknownValue(String, &'static [&'static str]),
    Missing(&'static str),
    Twice(&'static str),
    Other(String),
}

impl From<Kind> for Mistake {
    fn from(kind: Kind) -> Self {
        Self {
            kind,
            upward: Vec::new(),
        }
    }
}

impl Mistake {
    fn within(mut self, position: Option<usize>) -> Self {
        self.upward.extend(position);
        self
    }
}

impl de::Error for Mistake {
    fn custom<T: std::fmt::Display>(message: T) -> Self {
        Kind::Other(message.to_string()).into()
    }

    fn invalid_type(found: Unexpected, expected: &dyn Expected) -> Self {
        let found = match found {
            Unexpected::Map => "a table".into(),
            Unexpected::Seq => "a list".into(),
            Unexpected::Str(text) => format!("\"{text}\""),
            Unexpected::Bool(value) => value.to_string(),
            Unexpected::Signed(value) => value.to_string(),
            Unexpected::Unsigned(value) => value.to_string(),
            Unexpected::Float(value) => value.to_string(),
            other => other.to_string(),
        };
        Self::custom(format!("expected {expected}, not {found}"))
    }

    fn invalid_value(found: Unexpected, expected: &dyn Expected) -> Self {
        Self::invalid_type(found, expected)
    }

    fn unknown_variant(written: &str, known: &'static [&'static str]) -> Self {
        Kind::UnknownValue(written.into(), known).into()
    }

    fn unknown_field(_: &str, known: &'static [&'static str]) -> Self {
        Kind::UnknownKey(known).into()
    }

    fn missing_field(key: &'static str) -> Self {
        Kind::Missing(key).into()
    }

    fn duplicate_field(key: &'static str) -> Self {
        Kind::Twice(key).into()
    }
}

impl Node {
    fn is_not(&self, expected: &str) -> Mistake {
        let found = match &self.value {
            Value::Text(text) => Unexpected::Str(text),
            Value::List(_) => Unexpected::Seq,
            Value::Table(_) => Unexpected::Map,
            _ => Unexpected::Other(self.at.written()),
        };
        de::Error::invalid_type(found, &expected)
    }

    fn number(&self) -> Result<f64, Mistake> {
        match &self.value {
            Value::Integer(value) => Ok(*value as f64),
            Value::Float(value) if value.is_finite() => Ok(*value),
            Value::Float(_) => Err(self.is_not("a finite number")),
            Value::Text(text) => crate::units::number(text).map_err(de::Error::custom),
            _ => Err(self.is_not("a number")),
        }
    }

    fn integer<T: TryFrom<i128> + std::fmt::Display>(&self, min: T, max: T) -> Result<T, Mistake> {
        let exact = match &self.value {
            Value::Integer(value) => Some(*value),
            Value::Text(text) => text.trim().parse().ok(),
            _ => None,
        };
        let whole = exact.or_else(|| {
            self.number()
                .ok()
                .filter(|value| value.fract() == 0.0)
                .map(|value| value as i128)
        });
        let whole = whole.ok_or_else(|| self.is_not("a whole number"))?;
        T::try_from(whole).map_err(|_| match whole {
            ..0 => self.is_not(&format!("a whole number of {min} or more")),
            _ => self.is_not(&format!("a whole number up to {max}")),
        })
    }
}

macro_rules! integers {
    ($($method:ident $visit:ident $type:ty;)+) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
            visitor.$visit(self.integer(<$type>::MIN, <$type>::MAX)?)
        }
    )+};
}

impl<'de> de::Deserializer<'de> for &Node {
    type Error = Mistake;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        match &self.value {
            Value::Text(text) => visitor.visit_str(text),
            Value::Bool(value) => visitor.visit_bool(*value),
            Value::Integer(value) if i64::try_from(*value).is_ok() => self.deserialize_i64(visitor),
            Value::Integer(_) | Value::Float(_) => self.deserialize_f64(visitor),
            Value::List(_) => self.deserialize_seq(visitor),
            Value::Table(_) => self.deserialize_struct("", &[], visitor),
        }
    }

    integers! {
        deserialize_i8 visit_i8 i8; deserialize_i16 visit_i16 i16;
        deserialize_i32 visit_i32 i32; deserialize_i64 visit_i64 i64;
        deserialize_u8 visit_u8 u8; deserialize_u16 visit_u16 u16;
        deserialize_u32 visit_u32 u32; deserialize_u64 visit_u64 u64;
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        self.deserialize_f64(visitor)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        visitor.visit_f64(self.number()?)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        match (&self.value, self.text().map(folded).as_deref()) {
            (Value::Bool(value), _) => visitor.visit_bool(*value),
            (_, Some("true" | "yes" | "on")) => visitor.visit_bool(true),
            (_, Some("false" | "no" | "off")) => visitor.visit_bool(false),
            _ => Err(self.is_not("true or false")),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        visitor.visit_str(self.text().ok_or_else(|| self.is_not("text in quotes"))?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Mistake> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        let (items, in_list) = match &self.value {
            Value::List(items) => (&items[..], true),
            _ => (std::slice::from_ref(self), false),
        };
        visitor.visit_seq(Items {
            items: items.iter().enumerate(),
            in_list,
        })
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        len: usize,
        visitor: V,
    ) -> Result<V::Value, Mistake> {
        match &self.value {
            Value::List(items) if items.len() == len => self.deserialize_seq(visitor),
            _ => Err(de::Error::custom(format!(
                "expected a list of {len} values"
            ))),
        }
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value, Mistake> {
        self.deserialize_tuple(len, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        self.deserialize_struct("", &[], visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        keys: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Mistake> {
        match &self.value {
            Value::Table(entries) => visitor.visit_map(Entries {
                entries,
                next: 0,
                keys,
            }),
            Value::List(items) if items.len() == 1 => items[0]
                .deserialize_struct(name, keys, visitor)
                .map_err(|mistake| mistake.within(Some(0))),
            _ if keys.is_empty() => Err(self.is_not("a table")),
            _ => Err(self.is_not(&format!(
                "a table {{ key = value }} with keys such as {}",
                keys[..keys.len().min(4)].join(", ")
            ))),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        known: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Mistake> {
        let written = self
            .text()
            .ok_or_else(|| self.is_not(&format!("one of {}", known.join(", "))))?;
        visitor.visit_enum(StrDeserializer::new(
            respelt(written, known).unwrap_or(written),
        ))
    }

    serde::forward_to_deserialize_any! {
        char bytes byte_buf unit unit_struct identifier ignored_any
    }
}

struct Items<'a> {
    items: std::iter::Enumerate<std::slice::Iter<'a, Node>>,
    in_list: bool,
}

impl<'de> de::SeqAccess<'de> for Items<'_> {
    type Error = Mistake;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Mistake> {
        let read = |(position, item)| {
            seed.deserialize(item)
                .map_err(|mistake: Mistake| mistake.within(self.in_list.then_some(position)))
        };
        self.items.next().map(read).transpose()
    }
}

struct Entries<'a> {
    entries: &'a [Entry],
    next: usize,
    keys: &'static [&'static str],
}

impl<'de> de::MapAccess<'de> for Entries<'_> {
    type Error = Mistake;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Mistake> {
        let read = |entry: &Entry| {
            seed.deserialize(Key(&entry.key, self.keys))
                .map_err(|mistake| mistake.within(Some(self.next)))
        };
        self.entries.get(self.next).map(read).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Mistake> {
        let position = self.next;
        self.next += 1;
        seed.deserialize(&self.entries[position].node)
            .map_err(|mistake| mistake.within(Some(position)))
    }
}

/// A key as written, and the keys of its struct if they are known. A map's keys stay as they are.
struct Key<'a>(&'a str, &'static [&'static str]);

impl<'de> de::Deserializer<'de> for Key<'_> {
    type Error = Mistake;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        visitor.visit_str(self.0)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        match respelt(self.0, self.1) {
            Some(key) => visitor.visit_str(key),
            None => visitor.visit_str(&self.0.to_lowercase().replace(['-', ' '], "_")),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum ignored_any
    }
}
