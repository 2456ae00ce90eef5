//! `passband export`

use super::Console;
use super::console::written;
use crate::error::{Error, Result};
use crate::input::{Problem, suggestion};
use crate::record::{CsvWriter, Results};
use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

/// The most rows that Excel and LibreOffice load, under a header.
const SPREADSHEET_ROWS: u64 = (1 << 20) - 1;

/// Write a result table as CSV
#[derive(clap::Args)]
#[command(after_help = "Example:
  passband export out links --columns time,satellite,sinr_db --out links.csv")]
pub struct Args {
    /// The folder of a run or a bench
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    /// The table, such as links, passes or summary [default: the folder's first]
    table: Option<String>,

    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Replace the file if it exists
    #[arg(long, requires = "out")]
    overwrite: bool,

    /// Only these columns, in this order
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    columns: Vec<String>,

    /// Write decimal commas, and semicolons between the cells
    #[arg(long)]
    decimal_comma: bool,

    /// Start with a byte-order mark, which Excel needs to read names that are not ASCII
    #[arg(long)]
    bom: bool,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        let results = Results::open(&self.folder)?;
        let table = self
            .table
            .as_deref()
            .or(results.tables().next())
            .unwrap_or("links");
        let columns = self.columns(&results, table)?;
        if !results.manifest.complete {
            console.warn(&Problem::warning("the run is incomplete, so rows are missing").into());
        }
        let rows = results.count(table)?;
        if rows > SPREADSHEET_ROWS {
            let warning = format!(
                "`{table}` has {rows} rows, and a spreadsheet loads only the \
                 first {SPREADSHEET_ROWS}"
            );
            console.warn(&Problem::warning(warning).into());
        }
        let Some(path) = &self.out else {
            return written(self.write(io::stdout().lock(), &results, table, &columns));
        };
        if path.exists() && !self.overwrite {
            return Err(Problem::error(format!("{} exists", path.display()))
                .fix("pass --overwrite to replace it")
                .into());
        }
        let file =
            File::create(path).map_err(|error| Problem::error(error).in_file(path.display()))?;
        self.write(file, &results, table, &columns)
            .map_err(|error| Error::file(path, error))
    }

    fn columns(&self, results: &Results, table: &str) -> Result<Vec<String>> {
        let all: Vec<_> = results
            .schema(table)?
            .fields()
            .iter()
            .map(|field| field.name().clone())
            .collect();
        if let Some(unknown) = self.columns.iter().find(|name| !all.contains(name)) {
            let fix = suggestion(unknown, all.iter().map(String::as_str));
            return Err(
                Problem::error(format!("`{table}` has no column `{unknown}`"))
                    .fix(fix)
                    .into(),
            );
        }
        Ok(if self.columns.is_empty() {
            all
        } else {
            self.columns.clone()
        })
    }

    fn write(
        &self,
        mut sink: impl Write,
        results: &Results,
        table: &str,
        columns: &[String],
    ) -> io::Result<()> {
        if self.bom {
            sink.write_all("\u{feff}".as_bytes())?;
        }
        let mut csv = CsvWriter::new(sink, columns, self.decimal_comma)?;
        for batch in results.batches(table, columns).map_err(io::Error::other)? {
            csv.write(&batch.map_err(io::Error::other)?)?;
        }
        csv.close()
    }
}
