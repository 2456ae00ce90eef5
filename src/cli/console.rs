//! The terminal: results to standard output, all else to standard error, and no colour or
//! progress bar in a pipe.

use crate::error::{Error, Result};
use crate::input::{Problem, Problems, printable};
use comfy_table::{CellAlignment, LineStyle, TableStyle};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

pub struct Console {
    quiet: bool,
    colour: bool,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        let plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        Self {
            quiet,
            colour: io::stderr().is_terminal() && !plain,
        }
    }

    /// Prints what the command was asked for, and a line end.
    pub fn print(&self, result: impl Display) -> Result<()> {
        written(writeln!(io::stdout().lock(), "{}", tame(result)))
    }

    /// Prints a digest of results that are also in files, unless `--quiet` is given.
    pub fn summary(&self, summary: impl Display) -> Result<()> {
        if self.quiet {
            Ok(())
        } else {
            self.print(summary)
        }
    }

    /// Tells the user something on standard error, unless `--quiet` is given.
    pub fn note(&self, note: impl Display) {
        if !self.quiet {
            to_stderr(&tame(note));
        }
    }

    /// Shows the warnings that reading the input has left.
    pub fn warn(&self, warnings: &Problems) {
        if !self.quiet && warnings.warnings().chain(warnings.notes()).next().is_some() {
            to_stderr(&(warnings.render(self.colour) + "\n"));
        }
    }

    pub(super) fn fail(&self, error: &Error) {
        to_stderr(&match error {
            Error::Input(problems) => problems.render(self.colour),
            other => Problem::error(other).render(self.colour),
        });
    }

    /// A bar over so many steps, which clears itself when dropped.
    pub fn progress(&self, what: &'static str, steps: u64) -> ProgressBar {
        if self.quiet {
            return ProgressBar::hidden();
        }
        let style =
            ProgressStyle::with_template("{prefix} {wide_bar} {percent:>3} %  {eta} left  {msg}")
                .expect("the template is valid");
        ProgressBar::new(steps)
            .with_style(style)
            .with_prefix(what)
            .with_finish(ProgressFinish::AndClear)
    }
}

/// The outcome of a write to standard output. A reader that has seen enough, like `head`, is no failure.
pub fn written(outcome: io::Result<()>) -> Result<()> {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::file("standard output".as_ref(), error))
        }
        _ => Ok(()),
    }
}

fn to_stderr(text: &str) {
    // If standard error is closed, there is nowhere left to say so.
    writeln!(io::stderr().lock(), "{text}").ok();
}

fn tame(text: impl Display) -> String {
    text.to_string()
        .split('\n')
        .map(printable)
        .collect::<Vec<_>>()
        .join("\n")
}

/// Lays out rows under a header. Columns of numbers are aligned to the right.
pub fn table(header: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut table = comfy_table::Table::new();
    table.load_style(TableStyle::new().header_separator(LineStyle::none().fill('-')));
    table.set_header(header.iter().map(|heading| printable(heading.as_ref())));
    let mut numeric = vec![true; header.len()];
    for row in rows {
        for (numeric, cell) in numeric.iter_mut().zip(&row) {
            *numeric &= cell
                .trim_start_matches(['-', '+', '<', '>', '≤', '≥', ' '])
                .chars()
                .next()
                .is_none_or(|c| c.is_ascii_digit());
        }
        table.add_row(row.iter().map(|cell| printable(cell)));
    }
    for (position, (column, numeric)) in table.column_iter_mut().zip(numeric).enumerate() {
        column.set_padding((if position == 0 { 0 } else { 2 }, 0));
        column.set_cell_alignment(if numeric {
            CellAlignment::Right
        } else {
            CellAlignment::Left
        });
    }
    table.trim_fmt()
}
