//! Mistakes and doubts about a user's files, each with its place and its fix.
//!
//! Readers push into one [`Problems`] and carry on, so that a file's mistakes are reported together.

use super::text::Text;
use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic};
use miette::{MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};
use std::fmt;
use std::ops::Range;

/// How many errors, and how many warnings, are shown in full.
const MAX_SHOWN: usize = 30;
/// How many problems that differ only in their place and their numbers are shown in full.
const MAX_ALIKE: usize = 5;
/// How many characters of a source line are shown on either side of a mistake.
const CONTEXT_CHARS: usize = 60;
const MAX_MESSAGE_CHARS: usize = 600;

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

    fn excerpt(&self) -> Excerpt {
        let (before, rest) = self
            .text
            .split_at(self.text.floor_char_boundary(self.span.start));
        let line = before.matches('\n').count();
        let before = before.rsplit('\n').next().unwrap_or_default();
        let rest = rest.split('\n').next().unwrap_or_default();
        let (marked, after) = rest.split_at(rest.floor_char_boundary(self.span.len()));
        let column = before.chars().count();
        let name = if self.text.is_argument() {
            self.text.name().to_owned()
        } else {
            format!("{}:{}:{}", self.text.name(), line + 1, column + 1)
        };
        let mut shown = printable(&shorten(before, 0, CONTEXT_CHARS));
        let start = shown.len();
        shown += &printable(&shorten(marked, CONTEXT_CHARS, 0));
        let span = start..shown.len();
        shown += &printable(&shorten(after, CONTEXT_CHARS, 0));
        Excerpt {
            name: printable(&name),
            line,
            shown: shown + " ",
            span,
        }
    }
}

/// A place's line, cut to a readable length.
struct Excerpt {
    /// `file:line:column`
    name: String,
    line: usize,
    shown: String,
    /// The place within `shown`.
    span: Range<usize>,
}

impl SourceCode for Excerpt {
    fn read_span(
        &self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'_> + '_>, MietteError> {
        let (shown, all) = (self.shown.as_bytes(), (0..self.shown.len()).into());
        Ok(Box::new(MietteSpanContents::new_named(
            self.name.clone(),
            shown,
            all,
            self.line,
            0,
            1,
        )))
    }
}

/// One error or warning.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    is_error: bool,
    message: String,
    fix: Option<String>,
    place: Option<Place>,
}

impl Problem {
    /// Something that stops the run.
    pub(crate) fn error(message: impl fmt::Display) -> Self {
        Self {
            is_error: true,
            message: message.to_string(),
            fix: None,
            place: None,
        }
    }

    /// Something that the user should know, though the run goes on.
    pub(crate) fn warning(message: impl fmt::Display) -> Self {
        Self {
            is_error: false,
            ..Self::error(message)
        }
    }

    /// The same as something that stops the run.
    pub(crate) fn into_error(self) -> Self {
        Self {
            is_error: true,
            ..self
        }
    }

    /// Adds what to do about it.
    pub(crate) fn fix(mut self, fix: impl fmt::Display) -> Self {
        self.fix = Some(fix.to_string());
        self
    }

    /// Points at a place.
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.place = Some(place);
        self
    }

    /// Points at a range of bytes in a text.
    pub(crate) fn at_span(self, text: &Text, span: Range<usize>) -> Self {
        self.at(text.place(span))
    }

    /// Points at a whole line, counted from 1.
    pub(crate) fn at_line(self, text: &Text, line: usize) -> Self {
        let earlier = text.split_inclusive('\n').take(line.saturating_sub(1));
        self.at_span(text, earlier.map(str::len).sum()..text.len())
    }

    /// Names a file as a whole.
    pub(crate) fn in_file(mut self, name: impl fmt::Display) -> Self {
        self.message = format!("{name}: {}", self.message);
        self
    }

    /// What is wrong, without the place and the fix.
    pub fn message(&self) -> &str {
        &self.message
    }

    fn is_like(&self, other: &Self) -> bool {
        let words = |c: &char| c.is_alphabetic();
        self.is_error == other.is_error
            && self
                .message
                .chars()
                .filter(words)
                .eq(other.message.chars().filter(words))
    }

    /// The message, the source line and the fix, as a terminal shows them.
    pub(crate) fn render(&self, colour: bool) -> String {
        let tidy = |text: &str| printable(&shorten(text, MAX_MESSAGE_CHARS, MAX_MESSAGE_CHARS / 3));
        let mut diagnostic = MietteDiagnostic::new(tidy(&self.message));
        diagnostic.help = self.fix.as_deref().map(tidy);
        if !self.is_error {
            diagnostic.severity = Some(miette::Severity::Warning);
        }
        let report = match self.place.as_ref().map(Place::excerpt) {
            Some(excerpt) => {
                let label = LabeledSpan::underline(excerpt.span.clone());
                miette::Report::new(diagnostic.with_label(label)).with_source_code(excerpt)
            }
            None => miette::Report::new(diagnostic),
        };
        let mut theme = if colour {
            GraphicalTheme::unicode()
        } else {
            GraphicalTheme::none()
        };
        theme.characters.error = "error:".into();
        theme.characters.warning = "warning:".into();
        let mut rendered = String::new();
        let outcome = GraphicalReportHandler::new_themed(theme)
            .with_wrap_lines(false)
            .without_primary_span_start()
            .render_report(&mut rendered, report.as_ref());
        match outcome {
            Ok(()) => rendered
                .trim_start_matches(['\n', ' '])
                .trim_end()
                .to_owned(),
            Err(_) => tidy(&self.message),
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Problem {}

/// Everything that is wrong or doubtful in the input.
#[derive(Clone, Debug, Default)]
pub struct Problems {
    shown: Vec<Problem>,
    more_errors: usize,
    more_warnings: usize,
}

impl Problems {
    /// Adds a problem, unless it has been said. Past a few of a kind, it is only counted.
    pub(crate) fn push(&mut self, problem: Problem) {
        let said = |old: &Problem| {
            *old == problem || !old.is_error && !problem.is_error && old.message == problem.message
        };
        if self.shown.iter().any(said) {
            return;
        }
        let peers = || {
            self.shown
                .iter()
                .filter(|old| old.is_error == problem.is_error)
        };
        if peers().count() < MAX_SHOWN
            && peers().filter(|old| old.is_like(&problem)).count() < MAX_ALIKE
        {
            self.shown.push(problem);
        } else if problem.is_error {
            self.more_errors += 1;
        } else {
            self.more_warnings += 1;
        }
    }

    /// The value of a step that went well; otherwise its problem is kept.
    pub(crate) fn take<T>(&mut self, outcome: Result<T, Problem>) -> Option<T> {
        outcome.map_err(|problem| self.push(problem)).ok()
    }

    /// Whether anything here stops the run.
    pub fn has_errors(&self) -> bool {
        self.errors().next().is_some()
    }

    /// The errors, in the order they were found.
    pub fn errors(&self) -> impl Iterator<Item = &Problem> {
        self.shown.iter().filter(|problem| problem.is_error)
    }

    /// The warnings, in the order they were found.
    pub fn warnings(&self) -> impl Iterator<Item = &Problem> {
        self.shown.iter().filter(|problem| !problem.is_error)
    }

    /// Ends the reading: the value with the warnings, or all the problems if one is an error.
    pub(crate) fn finish<T>(self, value: Option<T>) -> Result<(T, Self), Self> {
        match value {
            Some(value) if !self.has_errors() => Ok((value, self)),
            _ => Err(self),
        }
    }

    /// Warnings first, so that the errors stay on the screen.
    pub(crate) fn render(&self, colour: bool) -> String {
        let more = |count: usize, what: &str| {
            let plural = if count == 1 { "" } else { "s" };
            (count > 0).then(|| format!("... and {count} more {what}{plural}"))
        };
        let blocks: Vec<_> = (self.warnings().map(|problem| problem.render(colour)))
            .chain(more(self.more_warnings, "warning"))
            .chain(self.errors().map(|problem| problem.render(colour)))
            .chain(more(self.more_errors, "error"))
            .collect();
        blocks.join("\n\n")
    }
}

impl Extend<Problem> for Problems {
    fn extend<I: IntoIterator<Item = Problem>>(&mut self, problems: I) {
        problems.into_iter().for_each(|problem| self.push(problem));
    }
}

impl From<Problem> for Problems {
    fn from(problem: Problem) -> Self {
        Self {
            shown: vec![problem],
            ..Self::default()
        }
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Problems {}

/// Replaces the characters with which a name could move the cursor or reorder a terminal's line.
pub fn printable(text: &str) -> String {
    let harmless = |c: char| match c {
        '\t' | '\n' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    text.chars().map(harmless).collect()
}

/// Keeps about so many bytes from the head and the tail of a long text.
fn shorten(text: &str, head: usize, tail: usize) -> String {
    if text.len() <= head + tail + 3 {
        return text.to_owned();
    }
    let head = text.floor_char_boundary(head);
    let tail = text.ceil_char_boundary(text.len() - tail);
    format!("{}...{}", &text[..head], &text[tail..])
}

/// A name without its letter case and its word separators, for comparing spellings.
pub fn folded(name: &str) -> String {
    let letters = name
        .chars()
        .filter(|&c| !matches!(c, '-' | '_') && !c.is_whitespace());
    letters.flat_map(char::to_lowercase).collect()
}

/// The candidate that `written` is most likely a slip for.
pub fn closest<'a>(
    written: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let written = folded(&shorten(written, 100, 0));
    let likeness = |candidate: &str| {
        let candidate = folded(candidate);
        let edits = strsim::normalized_damerau_levenshtein(&written, &candidate);
        let contained = written.len().min(candidate.len()) >= 3
            && (candidate.contains(&written) || written.contains(&candidate));
        if contained { 0.6 + 0.4 * edits } else { edits }
    };
    (candidates
        .into_iter()
        .map(|candidate| (likeness(candidate), candidate)))
    .filter(|(likeness, _)| *likeness >= 0.6)
    .min_by(|a, b| b.0.total_cmp(&a.0))
    .map(|(_, candidate)| candidate)
}

/// The fix for a name that is not among the candidates: the one that was meant, or else the choice.
pub fn suggestion<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let candidates: Vec<_> = candidates.into_iter().collect();
    match closest(written, candidates.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if candidates.is_empty() => "there are none to choose from".into(),
        None if candidates.len() > 40 => format!("use one of {}, ...", candidates[..40].join(", ")),
        None => format!("use one of {}", candidates.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_problem_shows_its_file_line_and_fix() {
        let text = Text::built_in("a.toml", "one\ntwö = three\n");
        let shown = Problem::error("wrong")
            .fix("mend it")
            .at_span(&text, 11..16)
            .to_string();
        for part in [
            "error: wrong",
            "a.toml:2:7",
            " 2 | twö = three",
            "^^^^^",
            "help: mend it",
        ] {
            assert!(shown.contains(part), "{part} in\n{shown}");
        }
    }

    #[test]
    fn hostile_text_neither_floods_nor_steers_the_terminal() {
        let text = Text::built_in("a.csv", &"ü\x1b[2J".repeat(100_000));
        let shown = Problem::error(&*text)
            .at_span(&text, 300_001..400_000)
            .to_string();
        assert!(shown.len() < 2500 && !shown.contains('\x1b'), "{shown}");
    }

    #[test]
    fn repeats_are_counted_and_warnings_said_once() {
        let mut problems = Problems::default();
        problems.extend((0..100).flat_map(|row| {
            [
                Problem::error(format!("{row} is wrong")),
                Problem::warning("doubtful"),
            ]
        }));
        problems.push(Problem::error("something else"));
        assert_eq!(
            (problems.errors().count(), problems.warnings().count()),
            (6, 1)
        );
        assert!(problems.to_string().ends_with("95 more errors"));
    }

    #[test]
    fn suggestions_are_near_or_else_the_whole_choice() {
        let keys = ["latitude", "longitude", "altitude", "min_elevation"];
        for (written, meant) in [
            ("lattitude", "latitude"),
            ("lon", "longitude"),
            ("elevation", "min_elevation"),
        ] {
            assert_eq!(closest(written, keys), Some(meant));
        }
        assert!(suggestion("colour", keys).starts_with("use one of latitude, "));
    }
}
