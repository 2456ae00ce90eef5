//! Runs the binary in a folder of its own, and reads what it wrote with no help from the library.

use arrow::array::{Array, ArrayRef, AsArray, RecordBatch};
use arrow::compute::{cast, concat_batches};
use arrow::datatypes::{DataType, Float64Type, Int64Type};
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The path of a file in the repository, such as `scenarios/ka-leo.toml`.
pub fn project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// The path of a file under `../shared`. A test that uses it is `#[ignore = "reads ../shared"]`.
pub fn shared(path: &str) -> String {
    project(&format!("../shared/{path}"))
}

/// A temporary working folder, which also holds passband's data folder.
pub struct Sandbox(tempfile::TempDir);

/// What a command printed, and how it ended.
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The command, not yet started.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_passband"));
        command
            .args(args)
            .current_dir(self.0.path())
            .env("PASSBAND_DATA_DIR", self.path("data"));
        command
    }

    pub fn run(&self, args: &[&str]) -> Outcome {
        let output = self.command(args).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// Runs a command that must succeed.
    #[track_caller]
    pub fn ok(&self, args: &[&str]) -> Outcome {
        let outcome = self.run(args);
        assert_eq!(outcome.code, Some(0), "{args:?}\n{}", outcome.stderr);
        outcome
    }

    /// Runs a command that must be refused as bad input, and gives its standard error.
    #[track_caller]
    pub fn refused(&self, args: &[&str]) -> String {
        let outcome = self.run(args);
        assert_eq!(outcome.code, Some(2), "{args:?}\n{}", outcome.stderr);
        outcome.stderr
    }

    /// All the parts of a table, such as `out/links`.
    #[track_caller]
    pub fn table(&self, folder: &str) -> Table {
        let mut parts: Vec<_> = fs::read_dir(self.path(folder))
            .expect(folder)
            .map(|entry| entry.unwrap().path())
            .collect();
        parts.sort();
        let open = |path: &Path| {
            ParquetRecordBatchReaderBuilder::try_new(fs::File::open(path).unwrap()).unwrap()
        };
        let batches: Vec<_> = parts
            .iter()
            .flat_map(|path| open(path).build().unwrap())
            .map(Result::unwrap)
            .collect();
        Table(concat_batches(open(&parts[0]).schema(), &batches).unwrap())
    }
}

/// A whole table. Two are equal if all their rows are, to the bit.
#[derive(PartialEq)]
pub struct Table(pub RecordBatch);

impl Table {
    pub fn rows(&self) -> usize {
        self.0.num_rows()
    }

    #[track_caller]
    fn column(&self, name: &str, as_type: DataType) -> ArrayRef {
        cast(self.0.column_by_name(name).expect(name), &as_type).unwrap()
    }

    /// A numeric column, in which null is NaN.
    #[track_caller]
    pub fn numbers(&self, name: &str) -> Vec<f64> {
        let column = self.column(name, DataType::Float64);
        column
            .as_primitive::<Float64Type>()
            .iter()
            .map(|value| value.unwrap_or(f64::NAN))
            .collect()
    }

    /// A column without nulls: of counts, of flags as 0 and 1, or of times in Unix microseconds.
    #[track_caller]
    pub fn integers(&self, name: &str) -> Vec<i64> {
        let column = self.column(name, DataType::Int64);
        assert_eq!(column.null_count(), 0, "{name}");
        column.as_primitive::<Int64Type>().values().to_vec()
    }

    /// A column of text, in which null is empty.
    #[track_caller]
    pub fn texts(&self, name: &str) -> Vec<String> {
        let column = self.column(name, DataType::Utf8);
        column
            .as_string::<i32>()
            .iter()
            .map(|text| text.unwrap_or_default().to_owned())
            .collect()
    }
}

impl std::fmt::Debug for Table {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            f,
            "{} rows of {} columns",
            self.rows(),
            self.0.num_columns()
        )
    }
}
