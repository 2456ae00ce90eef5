//! One declaration, [`table!`], gives a table its row type, its Arrow schema, its writer, its
//! reader and its page in the column reference.
//!
//! Times are `timestamp[us, UTC]` and integers are signed, as Spark needs. A column's unit is the
//! end of its name. What is not finite is written as null.

use crate::units::{self, Instant};
use arrow::array::{
    Array, ArrayAccessor, ArrayRef, AsArray, BooleanArray, PrimitiveArray, RecordBatch,
    StringArray, UInt64Array, new_null_array,
};
use arrow::buffer::BooleanBuffer;
use arrow::datatypes::{
    DataType, Field, Float64Type, Int32Type, Int64Type, Schema, SchemaRef, TimeUnit,
    TimestampMicrosecondType,
};
use arrow::error::ArrowError;
use smol_str::SmolStr;
use std::any::TypeId;
use std::cmp::Ordering;
use std::collections::HashMap;
use std::convert::identity;
use std::sync::Arc;

/// Rows become columns in batches that fit the processor's cache.
pub const BATCH_ROWS: usize = 1024;

/// Declares a table's row or, without `in "name"`, a group of columns.
///
/// ```text
/// table! {
///     /// One row per link and tick.
///     pub struct LinkRow in "links" {
///         /// The tick.
///         pub time: Instant,
///         /// Uplink:
///         pub up: Option<Hop>,               // up_range_km, ...; all null when None
///         pub counted as "": Option<Count>,  // a group without a prefix
///     }
/// }
/// ```
///
/// A table whose name starts with a dot is scratch: it is hidden, and deleted when the run is finished.
/// To read some of a table's columns, declare a row with just those.
macro_rules! table {
    (
        $(#[doc = $doc:literal])* $(#[derive($($derive:path),*)])?
        $vis:vis struct $row:ident $(in $table:literal)? {
            $($(#[doc = $about:literal])* $field_vis:vis $field:ident $(as $column:literal)?: $type:ty),+ $(,)?
        }
    ) => {
        $(#[doc = $doc])* #[derive(Clone, Debug, $($($derive),*)?)]
        $vis struct $row {
            $($(#[doc = $about])* $field_vis $field: $type),+
        }

        impl $crate::record::Columns for $row {
            fn describe(prefix: &str, about: &str, fields: &mut Vec<arrow::datatypes::Field>) {
                $(
                    let name = [$($column,)? stringify!($field)][0];
                    let name = if prefix.is_empty() || name.is_empty() { [prefix, name].concat() } else { [prefix, name].join("_") };
                    <$type as $crate::record::Columns>::describe(&name, &[about, $($about),*].concat(), fields);
                )+
            }

            fn write<'a>(rows: impl Iterator<Item = Option<&'a Self>> + Clone, arrays: &mut Vec<arrow::array::ArrayRef>) {
                let rows: Vec<_> = rows.collect();
                $(<$type as $crate::record::Columns>::write(rows.iter().map(|row| row.map(|row| &row.$field)), arrays);)+
            }
        }

        // The bound is stated for all lifetimes so that a row which cannot be read back still compiles.
        impl $crate::record::FromColumns for $row where $(for<'a> $type: $crate::record::FromColumns),+ {
            fn reader<'a>(arrays: &mut $crate::record::Arrays<'a>) -> Option<impl FnMut(usize) -> Option<Self> + use<'a>> {
                $(let mut $field = <$type as $crate::record::FromColumns>::reader(arrays)?;)+
                Some(#[inline(always)] move |row| {
                    $(let $field = $field(row);)+
                    let is_null = $($field.is_none())&&+;
                    if is_null {
                        return None;
                    }
                    Some(Self { $($field: $field.or_else($crate::record::FromColumns::from_null)?),+ })
                })
            }

            fn from_null() -> Option<Self> {
                Some(Self { $($field: $crate::record::FromColumns::from_null()?),+ })
            }
        }

        $crate::record::table!(@name $row, concat!($($doc),*) $(, $table)?);
    };
    (@name $row:ident, $doc:expr) => {};
    (@name $row:ident, $doc:expr, $table:literal) => {
        impl $crate::record::Table for $row {
            const NAME: &'static str = $table;
            const DESCRIPTION: &'static str = $doc;
        }
    };
}
pub(crate) use table;

/// A row of a named table.
pub trait Table: Columns + Send + Sync {
    const NAME: &'static str;
    const DESCRIPTION: &'static str;
}

/// A value that fills one column, or a group that fills several.
pub trait Columns: 'static {
    /// Adds the fields.
    fn describe(name: &str, about: &str, fields: &mut Vec<Field>);

    /// Adds an array for each field. `None` is null.
    fn write<'a>(
        values: impl Iterator<Item = Option<&'a Self>> + Clone,
        arrays: &mut Vec<ArrayRef>,
    );

    /// All the fields.
    fn fields() -> Vec<Field> {
        let mut fields = Vec::new();
        Self::describe("", "", &mut fields);
        fields
    }
}

/// The columns of a batch that are still to be read.
pub type Arrays<'a> = std::slice::Iter<'a, ArrayRef>;

/// The way back from [`Columns`].
pub trait FromColumns: Columns + Sized {
    /// Takes an array for each field, and gives a way to the value in any row; or nothing, if the
    /// types differ.
    fn reader<'a>(
        arrays: &mut Arrays<'a>,
    ) -> Option<impl FnMut(usize) -> Option<Self> + use<'a, Self>>;

    /// What a null is read as, if this type has a value for it.
    fn from_null() -> Option<Self> {
        None
    }
}

impl<T: Columns> Columns for Option<T> {
    fn describe(name: &str, about: &str, fields: &mut Vec<Field>) {
        T::describe(name, about, fields);
    }

    fn write<'a>(
        values: impl Iterator<Item = Option<&'a Self>> + Clone,
        arrays: &mut Vec<ArrayRef>,
    ) {
        T::write(values.map(|value| value?.as_ref()), arrays);
    }
}

impl<T: FromColumns> FromColumns for Option<T> {
    fn reader<'a>(
        arrays: &mut Arrays<'a>,
    ) -> Option<impl FnMut(usize) -> Option<Self> + use<'a, T>> {
        let mut read = T::reader(arrays)?;
        Some(move |row| read(row).map(Some))
    }

    fn from_null() -> Option<Self> {
        Some(None)
    }
}

fn field(name: &str, about: &str, data_type: DataType) -> Field {
    let metadata = [
        ("unit", units::unit_of_column(name)),
        ("description", about.trim()),
    ];
    Field::new(name, data_type, true).with_metadata(HashMap::from(
        metadata.map(|(key, value)| (key.to_owned(), value.to_owned())),
    ))
}

/// An array of nulls like a known one, which is shared if it is long enough.
fn nulls(known: &ArrayRef, count: usize) -> ArrayRef {
    match count.cmp(&known.len()) {
        Ordering::Less => known.slice(0, count),
        Ordering::Equal => known.clone(),
        Ordering::Greater => new_null_array(known.data_type(), count),
    }
}

/// A type that fills one column: its Arrow type, the way there, and the way back.
macro_rules! column {
    ($type:ty, $data_type:expr, $suffix:literal, |$values:ident| $write:expr $(, |$array:ident| $read:expr $(, null = $null:expr)?)?) => {
        impl Columns for $type {
            fn describe(name: &str, about: &str, fields: &mut Vec<Field>) {
                assert!(name.ends_with($suffix), "the column {name} is written in {}", $suffix);
                fields.push(field(name, about, $data_type));
            }

            fn write<'a>(values: impl Iterator<Item = Option<&'a Self>> + Clone, arrays: &mut Vec<ArrayRef>) {
                thread_local!(static NULLS: ArrayRef = new_null_array(&$data_type, BATCH_ROWS));
                let $values = values;
                arrays.push(match $values.clone().all(|value| value.is_none()) {
                    true => NULLS.with(|known| nulls(known, $values.count())),
                    false => Arc::new($write),
                });
            }
        }

        $(impl FromColumns for $type {
            fn reader<'a>(arrays: &mut Arrays<'a>) -> Option<impl FnMut(usize) -> Option<Self> + use<'a>> {
                let $array = arrays.next()?;
                Some($read)
            }

            $(fn from_null() -> Option<Self> {
                Some($null)
            })?
        })?
    };
}

/// A quantity is a number in one fixed unit, which the column's name must end in.
macro_rules! numbers {
    ($($type:ty, $suffix:literal, $to:expr, $from:expr;)+) => {$(
        column!($type, DataType::Float64, $suffix,
            |values| finite(values.map(|value| value.copied().map_or(f64::NAN, $to)).collect()),
            |array| cells(array.as_primitive_opt::<Float64Type>()?, |cell| cell.map($from)),
            null = $from(f64::NAN));
    )+};
}

/// The numbers, with null for each that is not finite.
fn finite(numbers: Vec<f64>) -> PrimitiveArray<Float64Type> {
    let all_finite = numbers
        .iter()
        .fold(true, |all, number| all & number.is_finite());
    let valid = || BooleanBuffer::collect_bool(numbers.len(), |row| numbers[row].is_finite());
    let nulls = (!all_finite).then(|| valid().into());
    PrimitiveArray::new(numbers.into(), nulls)
}

numbers! {
    f64, "", f64::from, f64::from;
    units::Angle, "_deg", units::Angle::degrees, units::Angle::from_degrees;
    units::Duration, "_s", units::Duration::seconds, units::Duration::from_seconds;
    units::Frequency, "_hz", units::Frequency::hz, units::Frequency::from_hz;
    units::FrequencyRate, "_hz_s", units::FrequencyRate::hz_s, units::FrequencyRate::from_hz_s;
    units::Gain, "_dbi", units::Gain::dbi, units::Gain::from_dbi;
    units::Length, "_km", units::Length::km, units::Length::from_km;
    units::Loss, "_db", units::Loss::db, units::Loss::from_db;
    units::Power, "_dbw", units::Power::dbw, units::Power::from_dbw;
    units::Ratio, "_db", units::Ratio::db, units::Ratio::from_db;
    units::Speed, "_km_s", units::Speed::km_s, units::Speed::from_km_s;
    units::Temperature, "_k", units::Temperature::kelvin, units::Temperature::from_kelvin;
}

column!(
    i64,
    DataType::Int64,
    "",
    |values| values
        .map(Option::<&_>::copied)
        .collect::<PrimitiveArray<Int64Type>>(),
    |array| cells(array.as_primitive_opt::<Int64Type>()?, identity)
);
column!(
    i32,
    DataType::Int32,
    "",
    |values| values
        .map(Option::<&_>::copied)
        .collect::<PrimitiveArray<Int32Type>>(),
    |array| cells(array.as_primitive_opt::<Int32Type>()?, identity)
);
column!(
    bool,
    DataType::Boolean,
    "",
    |values| values.map(Option::<&_>::copied).collect::<BooleanArray>(),
    |array| cells(array.as_boolean_opt()?, identity)
);
column!(&'static str, DataType::Utf8, "", |values| values
    .collect::<StringArray>());
column!(
    String,
    DataType::Utf8,
    "",
    |values| values.collect::<StringArray>(),
    |array| cells(array.as_string_opt::<i32>()?, |text| text.map(Into::into))
);
column!(
    SmolStr,
    DataType::Utf8,
    "",
    |values| values.collect::<StringArray>(),
    |array| cells(array.as_string_opt::<i32>()?, |text| text.map(SmolStr::new))
);
column!(
    Instant,
    DataType::Timestamp(TimeUnit::Microsecond, Some("UTC".into())),
    "",
    |values| values
        .map(repeating(|time: &Instant| time.unix_micros()))
        .collect::<PrimitiveArray<TimestampMicrosecondType>>()
        .with_timezone("UTC"),
    |array| cells(
        array.as_primitive_opt::<TimestampMicrosecondType>()?,
        repeating(Instant::from_unix_micros)
    )
);

/// Reads an array's cells by their row, and converts them.
fn cells<A: ArrayAccessor, T>(
    array: A,
    mut convert: impl FnMut(Option<A::Item>) -> Option<T>,
) -> impl FnMut(usize) -> Option<T> {
    move |row| convert(array.is_valid(row).then(|| array.value(row)))
}

/// Converts a run of equal values once.
fn repeating<A: Copy + PartialEq, B: Clone>(
    convert: impl Fn(A) -> B,
) -> impl FnMut(Option<A>) -> Option<B> {
    let mut last: Option<(A, B)> = None;
    move |value| {
        let value = value?;
        last.take_if(|(from, _)| *from != value);
        Some(
            last.get_or_insert_with(|| (value, convert(value)))
                .1
                .clone(),
        )
    }
}

/// A table as one run writes it: a row type's columns, and perhaps some known only at run time.
#[derive(Clone, Debug)]
pub struct Layout {
    pub name: &'static str,
    /// With the table's `description` in its metadata.
    pub schema: SchemaRef,
    pub(super) row_type: TypeId,
    /// The position of the column that numbers the case, and the arrays that it indexes.
    lookup: Option<(usize, Vec<ArrayRef>)>,
    /// The positions of the columns that are written, if not all are.
    kept: Option<Vec<usize>>,
}

impl Layout {
    pub fn of<R: Table>() -> Self {
        let about = HashMap::from([("description".to_owned(), R::DESCRIPTION.trim().to_owned())]);
        Self {
            name: R::NAME,
            schema: Arc::new(Schema::new_with_metadata(R::fields(), about)),
            row_type: TypeId::of::<R>(),
            lookup: None,
            kept: None,
        }
    }

    /// A row type's columns with some names alone.
    pub fn part_of<R: Table>(is_kept: impl Fn(&str) -> bool) -> Self {
        let whole = Self::of::<R>();
        let fields = whole.schema.fields().iter().cloned().enumerate();
        let (kept, fields): (Vec<_>, Vec<_>) =
            fields.filter(|(_, field)| is_kept(field.name())).unzip();
        let schema = Arc::new(Schema::new_with_metadata(
            fields,
            whole.schema.metadata().clone(),
        ));
        Self {
            schema,
            kept: Some(kept),
            ..whole
        }
    }

    /// Adds columns that hold one value per case, such as a sweep's. Each row gets those of the case
    /// that its integer column `key` names. A name that the row has already is left to the row.
    pub fn with_columns_by(mut self, key: &str, columns: Vec<(Field, ArrayRef)>) -> Self {
        let key = self
            .schema
            .index_of(key)
            .expect("the key is one of the row's columns");
        let is_new = |(field, _): &(Field, _)| self.schema.index_of(field.name()).is_err();
        let (added, arrays): (Vec<_>, Vec<_>) = columns.into_iter().filter(is_new).unzip();
        let mut fields = self.schema.fields().to_vec();
        fields.splice(key + 1..key + 1, added.into_iter().map(Arc::new));
        self.schema = Arc::new(Schema::new_with_metadata(
            fields,
            self.schema.metadata().clone(),
        ));
        self.lookup = Some((key, arrays));
        self
    }

    pub(super) fn batch<R: Table>(&self, rows: &[R]) -> Result<RecordBatch, ArrowError> {
        let mut arrays = Vec::with_capacity(self.schema.fields().len());
        R::write(rows.iter().map(Some), &mut arrays);
        if let Some(kept) = &self.kept {
            arrays = kept
                .iter()
                .map(|position| arrays[*position].clone())
                .collect();
        }
        if let Some((key, columns)) = &self.lookup {
            let cases = UInt64Array::from(
                arrow::compute::cast(&arrays[*key], &DataType::UInt64)?.to_data(),
            );
            for (offset, column) in columns.iter().enumerate() {
                arrays.insert(
                    key + 1 + offset,
                    arrow::compute::take(column, &cases, None)?,
                );
            }
        }
        RecordBatch::try_new(self.schema.clone(), arrays)
    }
}
