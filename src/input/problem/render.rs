//! Problems as a terminal shows them: the message, the source line and the fix.

use super::{Place, Problem, Problems};
use crate::input::printable::{printable, shorten};
use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic};
use miette::{MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};
use std::fmt;
use std::ops::Range;

/// How many characters of a source line are shown on either side of a mistake.
const CONTEXT_CHARS: usize = 60;
const MAX_MESSAGE_CHARS: usize = 600;

impl Problem {
    /// The message, the source line and the fix, as a terminal shows them.
    pub(crate) fn render(&self, colour: bool) -> String {
        let tidy = |text: &str| printable(&shorten(text, MAX_MESSAGE_CHARS, MAX_MESSAGE_CHARS / 3));
        let mut diagnostic = MietteDiagnostic::new(tidy(&self.message));
        diagnostic.help = self.fix.as_deref().map(tidy);
        if !self.is_error {
            diagnostic.severity = Some(if self.is_note {
                miette::Severity::Advice
            } else {
                miette::Severity::Warning
            });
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
        theme.characters.advice = "note:".into();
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

impl Problems {
    /// Warnings first, so that the errors stay on the screen.
    pub(crate) fn render(&self, colour: bool) -> String {
        let more = |count: usize, what: &str| {
            let plural = if count == 1 { "" } else { "s" };
            (count > 0).then(|| format!("... and {count} more {what}{plural}"))
        };
        let blocks: Vec<_> = self
            .notes()
            .chain(self.warnings())
            .map(|problem| problem.render(colour))
            .chain(more(self.more_warnings, "warning"))
            .chain(self.errors().map(|problem| problem.render(colour)))
            .chain(more(self.more_errors, "error"))
            .collect();
        blocks.join("\n\n")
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

impl Place {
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

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}
