//! The one place that reads a user's text file from the disk.

mod durable;
mod encoding;
#[cfg(test)]
mod tests;

pub use durable::{create_folder_durably, rename_durably};

use super::Text;
use crate::input::problem::Problem;
use crate::input::spelling::closest;
use encoding::decode;
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The largest input file. The whole public satellite catalogue as XML is a quarter of it.
pub(super) const MAX_FILE_BYTES: u64 = 256 << 20;

/// Reads files and remembers them, so that every case of a sweep sees the same content, and a
/// resumed run can tell that one has changed.
#[derive(Debug, Default)]
pub struct Inputs(Mutex<BTreeMap<PathBuf, (Text, String)>>);

impl Inputs {
    /// Reads a text file.
    pub fn read(&self, path: &Path) -> Result<Text, Problem> {
        if let Some((text, _)) = self.files().get(path) {
            return Ok(text.clone());
        }
        let name = path.display().to_string();
        let bytes = read_bytes(path)?;
        let (content, guessed_letter) = decode(&bytes).map_err(|problem| problem.in_file(&name))?;
        let text = Text::of_file(path, content, guessed_letter);
        let digest = Sha256::digest(&bytes)
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect();
        self.files().insert(path.into(), (text.clone(), digest));
        Ok(text)
    }

    /// The SHA-256 of every file read so far, by its path.
    pub fn digests(&self) -> BTreeMap<String, String> {
        let files = self.files();
        files
            .values()
            .map(|(text, digest)| (text.name().to_owned(), digest.clone()))
            .collect()
    }

    fn files(&self) -> MutexGuard<'_, BTreeMap<PathBuf, (Text, String)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Problem> {
    let name = path.display();
    let unreadable = |error: std::io::Error| match error.kind() {
        std::io::ErrorKind::NotFound => not_found(path),
        _ => Problem::error(format!("cannot read {name}: {error}")),
    };
    let metadata = std::fs::metadata(path).map_err(unreadable)?;
    if !metadata.is_file() {
        let what = if metadata.is_dir() {
            "a folder"
        } else {
            "a device or a pipe"
        };
        return Err(Problem::error(format!("{name} is {what}, not a file")));
    }
    if metadata.len() > MAX_FILE_BYTES {
        return Err(Problem::error(format!(
            "{name} has {} MiB, and the limit for an input file is {} MiB",
            metadata.len().div_ceil(1 << 20),
            MAX_FILE_BYTES >> 20
        )));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    let file = std::fs::File::open(path).map_err(unreadable)?;
    file.take(MAX_FILE_BYTES)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    Ok(bytes)
}

fn not_found(path: &Path) -> Problem {
    let problem = Problem::error(format!("there is no file {}", path.display()));
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    let neighbours: Vec<String> = std::fs::read_dir(folder.unwrap_or(Path::new(".")))
        .into_iter()
        .flatten()
        .take(1000)
        .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
        .collect();
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    match closest(&name, neighbours.iter().map(String::as_str)) {
        Some(meant) if meant != name => problem.fix(format!(
            "did you mean {}?",
            path.with_file_name(meant).display()
        )),
        _ => problem,
    }
}

impl Text {
    /// A warning at the first letter that depends on a guess at the file's code page.
    pub fn encoding_warning(&self) -> Option<Problem> {
        let letter = self.guessed_letter()?;
        let at = self.find(letter)?;
        let warning = Problem::warning(format!(
            "{} is not UTF-8, so it was read as Windows-1252",
            self.name()
        ));
        Some(
            warning
                .fix("if this letter is wrong, save the file as UTF-8")
                .at_span(self, at..at + letter.len_utf8()),
        )
    }
}
