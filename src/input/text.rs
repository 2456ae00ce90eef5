//! A user's text and where it came from. Whatever a file's encoding, it is UTF-8 with `\n` here.

use crate::units::FileKeys;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

/// A decoded text and where it came from. It derefs to `str`, and is cheap to clone.
#[derive(Clone)]
pub struct Text(Arc<Decoded>, Option<Arc<Naming>>);

struct Decoded {
    name: String,
    origin: Origin,
    content: String,
    /// Of a workbook with several sheets: each with its name. The first is the content too.
    sheets: Vec<(String, Text)>,
}

enum Origin {
    File { path: PathBuf, guess: Option<Guess> },
    BuiltIn,
    Argument,
}

/// A guess at a file's code page.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    /// The first letter that depends on it.
    pub letter: char,
    pub encoding: &'static str,
    pub rival: Option<&'static str>,
}

/// How a document names a file.
pub(super) struct Naming {
    /// The last word of the dotted key.
    pub key: String,
    pub keys: FileKeys,
    pub at: Option<Place>,
}

impl Text {
    fn new(name: String, origin: Origin, content: String, sheets: Vec<(String, Text)>) -> Self {
        let decoded = Decoded {
            name,
            origin,
            content,
            sheets,
        };
        Self(Arc::new(decoded), None)
    }

    /// The content of a file.
    pub(super) fn of_file(path: &Path, content: String, guess: Option<Guess>) -> Self {
        let name = path.display().to_string();
        let path = path.into();
        Self::new(name, Origin::File { path, guess }, content, Vec::new())
    }

    /// The sheets of a workbook, each by its name and as CSV.
    pub(super) fn of_workbook(path: &Path, sheets: Vec<(String, String)>) -> Self {
        let of_sheet = |(sheet, content): (String, String)| {
            let text = Self::built_in(&format!("{}[{sheet}]", path.display()), &content);
            (sheet, text)
        };
        let sheets: Vec<_> = sheets.into_iter().map(of_sheet).collect();
        let content = match &sheets[..] {
            [] => String::new(),
            [(_, only)] => return only.clone(),
            [(_, first), ..] => first.to_string(),
        };
        Self::new(path.display().to_string(), Origin::BuiltIn, content, sheets)
    }

    /// A text that is not read from a file. Paths in it are relative to the working folder.
    pub fn built_in(name: &str, content: &str) -> Self {
        Self::new(
            name.into(),
            Origin::BuiltIn,
            plain_lines(content),
            Vec::new(),
        )
    }

    /// The value of a `--set` flag.
    pub(crate) fn argument(content: &str) -> Self {
        Self::new("--set".into(), Origin::Argument, content.into(), Vec::new())
    }

    /// The same text, as a document names it.
    pub(super) fn named(self, naming: Naming) -> Self {
        Self(self.0, Some(Arc::new(naming)))
    }

    /// What this file holds in another form, such as "a table". Its lines are not the file's.
    pub(crate) fn recast(&self, form: &str, content: &str) -> Self {
        let name = format!("{} (as {form})", self.name());
        Self(Self::built_in(&name, content).0, self.1.clone())
    }

    /// The sheets with their names, if this is a workbook of several.
    pub(crate) fn sheets(&self) -> impl Iterator<Item = (&str, Self)> {
        let sheets = self.0.sheets.iter();
        sheets.map(|(name, sheet)| (name.as_str(), Self(sheet.0.clone(), self.1.clone())))
    }

    /// What the document that names this file says of how to read it.
    pub(crate) fn keys(&self) -> &FileKeys {
        static NONE: LazyLock<FileKeys> = LazyLock::new(FileKeys::default);
        self.1.as_ref().map_or(&NONE, |naming| &naming.keys)
    }

    /// Where those keys are written.
    pub(super) fn keys_place(&self) -> Option<Place> {
        self.1.as_ref()?.at.clone()
    }

    pub(super) fn is_named(&self) -> bool {
        self.1.is_some()
    }

    /// The advice to state some more of those keys, in a form that can be pasted.
    pub(crate) fn with_keys(&self, more: &str) -> String {
        match self.1.as_deref() {
            Some(Naming { key, keys, .. }) if keys.is_plain() => {
                format!("write {key} = {{ path = {:?}, {more} }}", keys.path)
            }
            Some(Naming { key, .. }) => format!("put {more} into the table of `{key}`"),
            None => format!("state {more} beside the file's path"),
        }
    }

    /// What messages call this text: for a file, its path.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The first of a TOML file's opening comments that is neither a file's name nor a schema's.
    pub fn title(&self) -> Option<String> {
        let comments = self.lines().map_while(|line| line.strip_prefix('#'));
        let is_file = |line: &str| {
            line.starts_with(":schema") || line.ends_with(".toml") && !line.contains(' ')
        };
        comments
            .map(str::trim)
            .find(|line| !line.is_empty() && !is_file(line))
            .map(String::from)
    }

    pub(crate) fn is_argument(&self) -> bool {
        matches!(self.0.origin, Origin::Argument)
    }

    pub(crate) fn place(&self, span: Range<usize>) -> Place {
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

    pub(super) fn guess(&self) -> Option<Guess> {
        match self.0.origin {
            Origin::File { guess, .. } => guess,
            Origin::BuiltIn | Origin::Argument => None,
        }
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

/// A stretch of a text, in bytes.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub text: Text,
    pub span: Range<usize>,
}

impl Place {
    /// What is written here.
    pub fn written(&self) -> &str {
        self.text.get(self.span.clone()).unwrap_or_default()
    }
}

/// Unifies the line ends, and drops the invisible marks that joining and pasting leave behind.
pub(super) fn plain_lines(content: &str) -> String {
    let mut plain = String::with_capacity(content.len());
    let mut lines = content.split('\n').peekable();
    while let Some(line) = lines.next() {
        match lines.peek() {
            Some(_) => plain.extend([line.trim_end_matches('\r'), "\n"]),
            None => plain.push_str(line),
        }
    }
    if plain.contains('\r') {
        plain = plain.replace('\r', "\n");
    }
    if !plain.is_ascii() {
        plain.retain(|c| !matches!(c, '\u{feff}' | '\u{200b}'));
    }
    plain
}
