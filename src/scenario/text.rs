//! The one place that reads a user's file: whatever its encoding, it comes out as UTF-8 with `\n`.

use super::problem::{Place, Problem};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The largest input file. The whole public satellite catalogue as XML is a quarter of it.
pub const MAX_FILE_BYTES: u64 = 256 << 20;

/// A decoded text and where it came from. It derefs to `str`, and is cheap to clone.
#[derive(Clone)]
pub struct Text(Arc<Decoded>);

struct Decoded {
    name: String,
    origin: Origin,
    content: String,
}

enum Origin {
    File {
        path: PathBuf,
        guessed_letter: Option<char>,
    },
    BuiltIn,
    Argument,
}

impl Text {
    /// A text that is not read from a file. Paths in it are relative to the working folder.
    pub fn built_in(name: &str, content: &str) -> Self {
        Self(Arc::new(Decoded {
            name: name.into(),
            origin: Origin::BuiltIn,
            content: plain_lines(content),
        }))
    }

    /// The value of a `--set` flag.
    pub(super) fn argument(content: &str) -> Self {
        Self(Arc::new(Decoded {
            name: "--set".into(),
            origin: Origin::Argument,
            content: content.into(),
        }))
    }

    /// What messages call this text: for a file, its path.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub(super) fn is_argument(&self) -> bool {
        matches!(self.0.origin, Origin::Argument)
    }

    pub(super) fn place(&self, span: Range<usize>) -> Place {
        Place {
            text: self.clone(),
            span,
        }
    }

    /// Where a file that this text names is: relative to the text's own folder.
    pub fn resolve_path(&self, named: &Path) -> PathBuf {
        let folder = match &self.0.origin {
            Origin::File { path, .. } => path.parent().unwrap_or(Path::new("")),
            Origin::BuiltIn | Origin::Argument => Path::new(""),
        };
        let path = match (named.strip_prefix("~"), dirs::home_dir()) {
            (Ok(rest), Some(home)) => home.join(rest),
            _ => folder.join(named),
        };
        let from_windows = folder.join(named.to_string_lossy().replace('\\', "/"));
        if !path.exists() && from_windows.exists() {
            from_windows
        } else {
            path
        }
    }

    /// A warning at the first letter that depends on a guess at the file's code page.
    pub fn encoding_warning(&self) -> Option<Problem> {
        let Origin::File {
            guessed_letter: Some(letter),
            ..
        } = self.0.origin
        else {
            return None;
        };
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

impl std::ops::Deref for Text {
    type Target = str;
    fn deref(&self) -> &str {
        &self.0.content
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.name() == other.name() && **self == **other
    }
}

impl std::fmt::Debug for Text {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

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
        let origin = Origin::File {
            path: path.into(),
            guessed_letter,
        };
        let text = Text(Arc::new(Decoded {
            name,
            origin,
            content,
        }));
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
    let neighbours: Vec<String> = (std::fs::read_dir(folder.unwrap_or(Path::new("."))).into_iter())
        .flatten()
        .take(1000)
        .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
        .collect();
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    match super::closest(&name, neighbours.iter().map(String::as_str)) {
        Some(meant) if meant != name => problem.fix(format!(
            "did you mean {}?",
            path.with_file_name(meant).display()
        )),
        _ => problem,
    }
}

/// The text, and its first letter that depends on a guess at the code page.
fn decode(bytes: &[u8]) -> Result<(String, Option<char>), Problem> {
    let not_text = |what: &str, fix: &str| {
        Err(Problem::error(format!("this is {what}, not a text file")).fix(fix))
    };
    match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return not_text(
                "a workbook or an archive",
                "save the sheet as CSV, or unpack the archive",
            );
        }
        [0x1f, 0x8b, ..] => return not_text("a gzip archive", "unpack it first"),
        [b'{', b'\\', b'r', b't', b'f', ..] => {
            return not_text("a rich-text document", "save it as plain text");
        }
        _ => {}
    }
    let (encoding, body) = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => (Some(encoding), &bytes[mark..]),
        None => (unmarked_utf16(bytes), bytes),
    };
    let strict = encoding
        .unwrap_or(UTF_8)
        .decode_without_bom_handling_and_without_replacement(body);
    let (content, guessed) = match (strict, encoding) {
        (Some(content), _) => (content, None),
        (None, None) => {
            let (content, letter) = decode_legacy(body);
            (content.into(), letter)
        }
        (None, Some(encoding)) => {
            let message = format!(
                "this file starts as {} but does not go on so",
                encoding.name()
            );
            return Err(Problem::error(message).fix("save it as UTF-8"));
        }
    };
    // DOS ends a file with Ctrl-Z, and some tools pad it with zeros.
    let content = content.trim_end_matches(['\u{1a}', '\0']);
    if content.contains('\0') {
        return not_text("binary data or UTF-32", "save it as UTF-8");
    }
    Ok((plain_lines(content), guessed))
}

/// Reads Windows-1252. A file that is mostly UTF-8, as after an edit in an old program, keeps that part.
fn decode_legacy(bytes: &[u8]) -> (String, Option<char>) {
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let letter = |text: &str| text.chars().find(|c| !c.is_ascii() && c.is_alphabetic());
    let chunks = || bytes.utf8_chunks();
    let wide = chunks()
        .flat_map(|chunk| chunk.valid().chars())
        .filter(|c| !c.is_ascii());
    if wide.count() < chunks().map(|chunk| chunk.invalid().len()).sum() {
        let content = legacy(bytes);
        return (content.to_string(), letter(&content));
    }
    let pieces = chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]);
    (
        pieces.collect(),
        chunks().find_map(|chunk| letter(&legacy(chunk.invalid()))),
    )
}

/// UTF-16 shows itself by the zero half of each Latin letter and digit.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(500);
    let mostly_zero = |half: usize| {
        2 * pairs()
            .filter(|pair| pair[half] == 0 && pair[1 - half] != 0)
            .count()
            > pairs().count()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|(half, _)| mostly_zero(*half))
        .map(|(_, encoding)| encoding)
}

/// Unifies the line ends, and drops the invisible marks that joining and pasting leave behind.
fn plain_lines(content: &str) -> String {
    if !content.contains(['\r', '\u{feff}', '\u{200b}']) {
        return content.to_owned();
    }
    let unified = content
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    unified.replace(['\u{feff}', '\u{200b}'], "")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> Result<Text, Problem> {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("file"), bytes).unwrap();
        Inputs::default().read(&folder.path().join("file"))
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(order).collect::<Vec<_>>()
        };
        for bytes in [
            "München\n49°\n".into(),
            "\u{feff}München\r\n49°\r\n".into(),
            "München\r49°\r\u{1a}".into(),
            b"M\xfcnchen\r\n49\xb0\r\n".to_vec(),
            b"M\xfcnchen\n49\xc2\xb0\n".to_vec(),
            utf16("\u{feff}München\r\n49°\r\n", u16::to_le_bytes),
            utf16("\u{feff}München\n49°\n", u16::to_be_bytes),
            utf16("München\n49°\n", u16::to_le_bytes),
            utf16("München\n49°\n", u16::to_be_bytes),
        ] {
            let text = read(&bytes).unwrap();
            assert_eq!(&*text, "München\n49°\n", "{bytes:?}");
            assert_eq!(
                text.encoding_warning().is_some(),
                bytes.starts_with(b"M\xfc")
            );
        }
    }

    #[test]
    fn what_is_not_text_is_named() {
        assert!(
            read(b"PK\x03\x04")
                .unwrap_err()
                .to_string()
                .contains("save the sheet as CSV")
        );
        assert!(
            read(b"abc\0\0\0def")
                .unwrap_err()
                .message()
                .contains("binary")
        );
        assert!(
            read(b"\xff\xfea\0b")
                .unwrap_err()
                .message()
                .contains("UTF-16LE")
        );
    }

    #[test]
    fn folders_huge_files_and_slips_of_the_name_are_refused() {
        let folder = tempfile::tempdir().unwrap();
        let refusal = |name: &str| {
            Inputs::default()
                .read(&folder.path().join(name))
                .unwrap_err()
                .to_string()
        };
        std::fs::File::create(folder.path().join("stations.csv"))
            .unwrap()
            .set_len(MAX_FILE_BYTES + 1)
            .unwrap();
        assert!(refusal("").contains("a folder"));
        assert!(refusal("stations.csv").contains("256 MiB"));
        assert!(refusal("Station.csv").contains("stations.csv?"));
    }

    #[test]
    fn a_file_is_read_once_and_leaves_its_digest() {
        let (folder, inputs) = (tempfile::tempdir().unwrap(), Inputs::default());
        let path = folder.path().join("file");
        for content in ["abc", "changed"] {
            std::fs::write(&path, content).unwrap();
            assert_eq!(&*inputs.read(&path).unwrap(), "abc");
        }
        // The first example of FIPS 180-2.
        assert!(inputs.digests()[&path.display().to_string()].starts_with("ba7816bf8f01cfea"));
        assert_eq!(
            inputs.read(&path).unwrap().resolve_path("x.tle".as_ref()),
            folder.path().join("x.tle")
        );
    }
}
