//! `passband._native`: the public Rust library, in plain types. The package beside it gives them their
//! Python manners, and `_native.pyi` says what each takes.

mod arrays;
mod coding;
mod errors;
mod keys;
mod physics;
mod queries;
mod results;
mod study;
mod work;

use pyo3::prelude::*;
use std::ffi::OsString;

/// As for the command, whose speed a run from Python is to have.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs the `passband` command, and gives its exit code. It may end the process.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| passband::cli::main_with(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        coding::{CodedMode, add_noise},
        command,
        physics::{antenna_gain, look_angles, losses, rain_loss},
        queries::{budget, check, coverage, passes},
        results::{Batch, Batches, Results},
        study::{Source, Study},
        work::limit_threads,
    };

    #[pymodule_init]
    fn prepare(_module: &pyo3::Bound<'_, pyo3::types::PyModule>) -> pyo3::PyResult<()> {
        passband::cli::keep_freed_pages();
        Ok(())
    }

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
