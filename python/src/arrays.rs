//! NumPy's arrays as their bytes, since the stable ABI of Python 3.10 has no buffer protocol.

use crate::errors::{Failure, Outcome};
use crate::work::Watch;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyByteArray;
use rayon::prelude::*;

const ROWS_AT_ONCE: usize = 512;

/// Columns of `f64`. Each has a value for every row, or one for all.
pub struct Columns<const N: usize> {
    columns: [PyBackedBytes; N],
    rows: usize,
}

impl<const N: usize> Columns<N> {
    pub fn new(columns: [PyBackedBytes; N], rows: usize) -> Outcome<Self> {
        if columns
            .iter()
            .any(|column| column.len() != 8 && column.len() / 8 != rows)
        {
            return Err(Failure::input("the arrays differ in length"));
        }
        Ok(Self { columns, rows })
    }

    fn row(&self, index: usize) -> [f64; N] {
        self.columns.each_ref().map(|column| {
            let (values, _) = column.as_chunks();
            f64::from_ne_bytes(values[index.min(values.len() - 1)])
        })
    }

    /// The rows at which a column is least and greatest.
    pub fn extremes(&self, column: usize) -> Option<[[f64; N]; 2]> {
        let values = self.columns[column]
            .as_chunks()
            .0
            .iter()
            .take(self.rows)
            .map(|bytes| f64::from_ne_bytes(*bytes))
            .enumerate();
        let order = |one: &(usize, f64), other: &(usize, f64)| one.1.total_cmp(&other.1);
        Some(
            [values.clone().min_by(order)?, values.max_by(order)?]
                .map(|(index, _)| self.row(index)),
        )
    }

    /// `M` values from each row, on all cores. A stretch of rows shares a `Kept`, for what they have in common.
    pub fn map<Kept: Default, const M: usize>(
        &self,
        watch: &Watch,
        compute: impl Fn(&mut Kept, [f64; N]) -> passband::Result<[f64; M]> + Sync,
    ) -> Outcome<Values> {
        self.map_stretches(watch, |rows| {
            let mut kept = Kept::default();
            rows.iter().map(|row| compute(&mut kept, *row)).collect()
        })
    }

    /// The same from some rows at a time.
    pub fn map_stretches<const M: usize>(
        &self,
        watch: &Watch,
        compute: impl Fn(&[[f64; N]]) -> passband::Result<Vec<[f64; M]>> + Sync,
    ) -> Outcome<Values> {
        let mut bytes = vec![0; self.rows * M * 8];
        let fill = |(stretch, bytes): (usize, &mut [u8])| {
            if watch.cancel.is_requested() {
                return Err(passband::Error::Interrupted);
            }
            let (first, (cells, _)) = (stretch * ROWS_AT_ONCE, bytes.as_chunks_mut());
            let mut rows = vec![self.row(first); cells.len() / M];
            for (position, column) in self
                .columns
                .iter()
                .enumerate()
                .filter(|(_, column)| column.len() > 8)
            {
                let values = &column.as_chunks().0[first..];
                rows.iter_mut()
                    .zip(values)
                    .for_each(|(row, value)| row[position] = f64::from_ne_bytes(*value));
            }
            cells
                .iter_mut()
                .zip(compute(&rows)?.as_flattened())
                .for_each(|(cell, value)| *cell = value.to_ne_bytes());
            Ok(())
        };
        let outcomes = bytes
            .par_chunks_mut(ROWS_AT_ONCE * M * 8)
            .enumerate()
            .map(fill);
        outcomes.find_first(Result::is_err).transpose()?;
        Ok(Values(bytes))
    }
}

/// What is costly to prepare, for as long as the rows agree on what it is made from.
pub struct Last<const N: usize, T>(Option<([f64; N], T)>);

impl<const N: usize, T> Default for Last<N, T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<const N: usize, T> Last<N, T> {
    pub fn of(
        &mut self,
        key: [f64; N],
        prepare: impl FnOnce() -> passband::Result<T>,
    ) -> passband::Result<&T> {
        if self.0.as_ref().is_none_or(|(known, _)| *known != key) {
            self.0 = Some((key, prepare()?));
        }
        Ok(&self.0.as_ref().expect("it has just been filled").1)
    }
}

/// Becomes a `bytearray`, so that NumPy's view of it can be written to.
#[derive(Default)]
pub struct Values(pub Vec<u8>);

impl<'py> IntoPyObject<'py> for Values {
    type Target = PyByteArray;
    type Output = Bound<'py, PyByteArray>;
    type Error = std::convert::Infallible;

    fn into_pyobject(self, py: Python<'py>) -> Result<Self::Output, Self::Error> {
        Ok(PyByteArray::new(py, &self.0))
    }
}
