//! Files that are made from a result folder.

use crate::error::{Error, Result};
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

/// Writes a file whole or not at all.
pub fn write_whole<T>(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let partial = path.with_file_name(format!(".{name}.{}.partial", std::process::id()));
    let failed = |error| Error::file(path, error);
    let mut file = BufWriter::new(File::create(&partial).map_err(failed)?);
    let outcome = fill(&mut file).and_then(|outcome| {
        file.flush().map_err(failed)?;
        drop(file);
        fs::rename(&partial, path).map_err(failed)?;
        Ok(outcome)
    });
    if outcome.is_err() {
        fs::remove_file(&partial).ok();
    }
    outcome
}
