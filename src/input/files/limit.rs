//! The limit on the size of an input, and a table that grows within it.

use crate::input::problem::Problem;

/// The largest input file, packed or not. The whole public satellite catalogue as XML is a quarter of it.
pub(super) const MAX_FILE_BYTES: u64 = 256 << 20;

pub(super) fn too_large() -> Problem {
    Problem::error(format!(
        "unpacked, this file is over the limit of {} MiB for an input file",
        MAX_FILE_BYTES >> 20
    ))
    .fix("cut it down to the rows and columns that the run needs")
}

/// A table of another format, written out as CSV with one line for each row.
pub struct TableText {
    content: String,
    starts_row: bool,
    room: usize,
}

impl Default for TableText {
    fn default() -> Self {
        Self::beside(0)
    }
}

impl TableText {
    /// One that shares the limit with so many bytes of others.
    pub(super) fn beside(bytes: usize) -> Self {
        Self {
            content: String::new(),
            starts_row: true,
            room: (MAX_FILE_BYTES as usize).saturating_sub(bytes),
        }
    }

    /// Adds a cell to the row in hand.
    pub fn cell(&mut self, cell: &str) -> Result<(), Problem> {
        if !std::mem::take(&mut self.starts_row) {
            self.content.push(',');
        }
        if cell.contains([',', '"', '#', '\n', '\r']) {
            let plain = cell.replace('"', "\"\"").replace(['\n', '\r'], " ");
            self.content.extend(["\"", &plain, "\""]);
        } else {
            self.content.push_str(cell);
        }
        self.within_limit()
    }

    /// Adds so many empty cells.
    pub(super) fn blanks(&mut self, count: usize) -> Result<(), Problem> {
        if count > 0 {
            self.cell("")?;
            self.content += &",".repeat((count - 1).min(self.room));
        }
        self.within_limit()
    }

    /// Adds some cells, and ends the row.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Result<(), Problem> {
        (cells.into_iter()).try_for_each(|cell| self.cell(cell.as_ref()))?;
        self.end_row()
    }

    /// Ends the row in hand.
    pub fn end_row(&mut self) -> Result<(), Problem> {
        self.content.push('\n');
        self.starts_row = true;
        self.within_limit()
    }

    fn within_limit(&self) -> Result<(), Problem> {
        (self.content.len() <= self.room)
            .then_some(())
            .ok_or_else(too_large)
    }

    /// The CSV.
    pub fn finish(self) -> String {
        self.content
    }
}
