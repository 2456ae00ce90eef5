//! A user's text and where it came from. Whatever a file's encoding, it is UTF-8 with `\n` here.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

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
    /// The content of a file.
    pub(super) fn of_file(path: &Path, content: String, guessed_letter: Option<char>) -> Self {
        let origin = Origin::File {
            path: path.into(),
            guessed_letter,
        };
        Self(Arc::new(Decoded {
            name: path.display().to_string(),
            origin,
            content,
        }))
    }

    /// A text that is not read from a file. Paths in it are relative to the working folder.
    pub fn built_in(name: &str, content: &str) -> Self {
        Self(Arc::new(Decoded {
            name: name.into(),
            origin: Origin::BuiltIn,
            content: plain_lines(content),
        }))
    }

    /// The value of a `--set` flag.
    pub(crate) fn argument(content: &str) -> Self {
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

    /// The first letter that depends on a guess at the file's code page.
    pub(super) fn guessed_letter(&self) -> Option<char> {
        match self.0.origin {
            Origin::File { guessed_letter, .. } => guessed_letter,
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
