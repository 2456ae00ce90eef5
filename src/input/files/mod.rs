//! The one place that reads a user's file from the disk. Whatever it is packed in, it comes out as text.

mod durable;
mod encoding;
mod limit;
mod packed;
#[cfg(test)]
mod packed_tests;
mod parquet;
#[cfg(test)]
mod tests;
mod workbook;

pub use durable::{create_folder_durably, rename_durably};
pub use limit::TableText;
#[cfg(test)]
pub use packed_tests::two_sheets;

use super::Text;
use crate::input::problem::Problem;
use crate::input::spelling::closest;
use crate::units::FileKeys;
use limit::MAX_FILE_BYTES;
use packed::Content;
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A file, with the encoding and the sheet that were asked for.
type Request = (PathBuf, Option<String>, Option<String>);

/// Reads files and remembers them, so that every case of a sweep sees the same content, and a
/// resumed run can tell that one has changed.
#[derive(Debug, Default)]
pub struct Inputs {
    read: Mutex<BTreeMap<Request, (Text, String)>>,
    provided: Provided,
}

/// The content of files that are on no disk, by their names.
pub type Provided = BTreeMap<String, Arc<[u8]>>;

impl Inputs {
    pub fn with(provided: Provided) -> Self {
        Self {
            provided,
            ..Self::default()
        }
    }

    /// The same with nothing read yet.
    pub fn anew(&self) -> Self {
        Self::with(self.provided.clone())
    }

    /// Reads a file as text: a workbook or a Parquet table as CSV, and an archive as the file inside.
    pub fn read(&self, path: &Path) -> Result<Text, Problem> {
        self.read_as(path, &FileKeys::default())
    }

    /// The same in the encoding, or from the sheet, that some keys state.
    pub(super) fn read_as(&self, path: &Path, keys: &FileKeys) -> Result<Text, Problem> {
        let sheet = keys.sheet.as_ref().map(|sheet| sheet.0.clone());
        let request = (path.into(), keys.encoding.clone(), sheet);
        if let Some((text, _)) = self.files().get(&request) {
            return Ok(text.clone());
        }
        let provided = path
            .file_name()
            .and_then(|name| self.provided.get(name.to_str()?));
        let bytes = provided.map_or_else(
            || read_bytes(path),
            |bytes| within_limit(path, bytes.len() as u64).map(|()| bytes.to_vec()),
        )?;
        let digest = Sha256::digest(&bytes)
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect();
        let text = as_text(bytes, &request).map_err(|problem| problem.in_file(path.display()))?;
        self.files().insert(request, (text.clone(), digest));
        Ok(text)
    }

    /// The SHA-256 of every file read so far, by its path.
    pub fn digests(&self) -> BTreeMap<String, String> {
        let files = self.files();
        files
            .iter()
            .map(|((path, ..), (_, digest))| (path.display().to_string(), digest.clone()))
            .collect()
    }

    fn files(&self) -> MutexGuard<'_, BTreeMap<Request, (Text, String)>> {
        self.read.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn as_text(bytes: Vec<u8>, (path, encoding, sheet): &Request) -> Result<Text, Problem> {
    let encoding = encoding.as_deref().map(encoding::named).transpose()?;
    match packed::unpack(bytes)? {
        Content::Workbook(bytes) => {
            let sheets = guarded(|| workbook::sheets(&bytes, sheet.as_deref()))?;
            Ok(Text::of_workbook(path, sheets))
        }
        _ if sheet.is_some() => {
            Err(Problem::error("this is no workbook, and has no sheets").fix("leave `sheet` out"))
        }
        Content::Parquet(bytes) => {
            let content = guarded(|| parquet::as_csv(bytes))?;
            Ok(Text::of_file(path, content, None))
        }
        Content::Text(bytes) => {
            let (content, guess) = encoding::decode(&bytes, encoding)?;
            Ok(Text::of_file(path, content, guess))
        }
    }
}

/// The crates for binary formats panic at some kinds of damage. That is a fault of the file, and
/// is reported as one.
fn guarded<T>(
    read: impl FnOnce() -> Result<T, Problem> + std::panic::UnwindSafe,
) -> Result<T, Problem> {
    std::panic::catch_unwind(read).unwrap_or_else(|_| {
        Err(Problem::error("this file is damaged").fix("copy or export it again"))
    })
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
    within_limit(path, metadata.len())?;
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    let file = std::fs::File::open(path).map_err(unreadable)?;
    file.take(MAX_FILE_BYTES)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    Ok(bytes)
}

fn within_limit(path: &Path, bytes: u64) -> Result<(), Problem> {
    if bytes <= MAX_FILE_BYTES {
        return Ok(());
    }
    Err(Problem::error(format!(
        "{} has {} MiB, and the limit for an input file is {} MiB",
        path.display(),
        bytes.div_ceil(1 << 20),
        MAX_FILE_BYTES >> 20
    )))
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
        let guess = self.guess()?;
        let at = self.find(guess.letter)?;
        let warning = Problem::warning(format!(
            "{} is not UTF-8, so it was read as {}",
            self.name(),
            guess.encoding
        ));
        let state =
            |encoding: &str| self.with_keys(&format!("encoding = \"{}\"", encoding.to_lowercase()));
        let fix = match guess.rival {
            _ if !self.is_named() => "if this letter is wrong, save the file as UTF-8".into(),
            Some(rival) => format!("if this letter is wrong, {}", state(rival)),
            None => format!(
                "if this letter is right, {}; if not, name another encoding there",
                state(guess.encoding)
            ),
        };
        Some(
            warning
                .fix(fix)
                .at_span(self, at..at + guess.letter.len_utf8()),
        )
    }
}
