//! Result tables, handed over without a copy by Arrow's PyCapsule interface.

use crate::errors::{Failure, Outcome};
use crate::work::watched;
use passband::arrow::array::{Array, RecordBatch, StructArray};
use passband::arrow::ffi::{FFI_ArrowArray, FFI_ArrowSchema};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

#[pyclass(frozen, module = "passband._native")]
pub struct Results(pub passband::Results);

#[pymethods]
impl Results {
    #[new]
    fn open(py: Python<'_>, folder: PathBuf) -> Outcome<Self> {
        Ok(Self(py.detach(|| passband::Results::open(folder))?))
    }

    fn folder(&self) -> Option<&Path> {
        self.0.folder()
    }

    fn tables(&self) -> Vec<&str> {
        self.0.tables()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    /// A table's columns, with no rows.
    fn empty(&self, table: &str) -> Outcome<Batch> {
        Ok(Batch(RecordBatch::new_empty(self.0.schema(table)?)))
    }

    fn batches(&self, table: &str) -> Outcome<Batches> {
        Ok(Batches(Mutex::new(Box::new(self.0.batches(table)?))))
    }

    fn save(&self, py: Python<'_>, folder: PathBuf, overwrite: bool) -> Outcome<Self> {
        watched(py, None, |_| Ok(Self(self.0.save(folder, overwrite)?)))
    }

    fn report(&self, py: Python<'_>) -> Outcome<String> {
        watched(py, None, |_| Ok(self.0.report()?))
    }

    fn write_report(&self, py: Python<'_>) -> Outcome<PathBuf> {
        watched(py, None, |_| Ok(self.0.write_report()?))
    }
}

#[pyclass(frozen, module = "passband._native")]
pub struct Batches(Mutex<Box<dyn Iterator<Item = passband::Result<RecordBatch>> + Send>>);

#[pymethods]
impl Batches {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> Outcome<Option<Batch>> {
        py.detach(|| {
            Ok(self
                .0
                .lock()
                .map_err(Failure::other)?
                .next()
                .transpose()?
                .map(Batch))
        })
    }
}

#[pyclass(frozen, module = "passband._native")]
pub struct Batch(RecordBatch);

#[pymethods]
impl Batch {
    /// The interface lets a producer ignore the schema that is asked for.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> Outcome<(Bound<'py, PyCapsule>, Bound<'py, PyCapsule>)> {
        drop(requested_schema);
        let schema =
            FFI_ArrowSchema::try_from(self.0.schema_ref().as_ref()).map_err(Failure::other)?;
        let array = FFI_ArrowArray::new(&StructArray::from(self.0.clone()).into_data());
        Ok((
            PyCapsule::new_with_value(py, schema, c"arrow_schema")?,
            PyCapsule::new_with_value(py, array, c"arrow_array")?,
        ))
    }
}
