//! The files of a look inside the chain: `DIR/dumps/NAME/`, with samples as SigMF and all else as
//! one Parquet file for each table.

use super::error::{About, Result};
use super::results::read_rows;
use super::table::{FromColumns, Layout, Table, table};
use crate::units::Frequency;
use arrow::array::RecordBatch;
use num_complex::Complex32;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::basic::{Compression, ZstdLevel};
use parquet::file::properties::WriterProperties;
use serde_json::json;
use sha2::{Digest, Sha512};
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

table! {
    /// What was dumped: one row.
    pub struct AboutRow in "about" {
        /// The bench point, or the link and the tick.
        pub description: String,
        /// The rate of the samples at the tube and at the receiver's input.
        pub sample_rate_hz: Frequency,
        /// The rate of the data symbols.
        pub symbol_rate_bd: f64,
    }
}

table! {
    /// One row per frequency: power spectral densities by Welch's method, over the whole power of
    /// the same signal.
    pub struct SpectrumRow in "spectrum" {
        /// From the centre of the simulated band.
        pub frequency_hz: Frequency,
        /// Behind the input filter: the share of the power in one symbol rate of bandwidth.
        pub tube_input_db: Option<f64>,
        /// The same ahead of the output filter.
        pub tube_output_db: Option<f64>,
        /// The same ahead of the matched filter, with the last hop's noise and interferers.
        pub receiver_input_db: Option<f64>,
    }
}

table! {
    /// One row per symbol from the burst's start, acquisition included.
    pub struct TraceRow in "trace" {
        /// The symbol's number, from 0.
        pub symbol: i64,
        /// Its time from the burst's start.
        pub time_s: f64,
        /// The gain control's gain.
        pub gain_db: Option<f64>,
        /// How far the timing loop has moved the sampling instant, in symbols (chips with DSSS).
        pub timing_symbols: Option<f64>,
        /// The carrier loop's phase.
        pub phase_deg: Option<f64>,
        /// The receiver's estimate of the carrier's offset.
        pub frequency_hz: Option<f64>,
        /// The tube's input below saturation, over the last 30 symbols.
        pub input_backoff_db: Option<f64>,
        /// The phase shift through the tube, over the last 30 symbols.
        pub tube_phase_deg: Option<f64>,
    }
}

table! {
    /// One row per payload symbol at the decision point, at a mean power of 1. With FSK, `i` and `q` are
    /// the envelopes of the two tones.
    pub struct ConstellationRow in "constellation" {
        /// The payload symbol's number, from 0.
        pub symbol: i64,
        /// The in-phase part.
        pub i: f64,
        /// The quadrature part.
        pub q: f64,
    }
}

table! {
    /// One row per symbol of a standard's frame as it leaves the transmitter, at a mean power of 1.
    pub struct SentRow in "sent" {
        /// The symbol's number in the frame, from 0.
        pub symbol: i64,
        /// The in-phase part, predistorted if the modem does that.
        pub i: f64,
        /// The quadrature part.
        pub q: f64,
    }
}

table! {
    /// One row per point of an eye diagram: the matched filter's output as a signal analyser would show it.
    pub struct EyeRow in "eye" {
        /// The line that the point belongs to, from 0.
        pub line: i32,
        /// From the sampling instant, -1 to 1.
        pub time_symbols: f64,
        /// The in-phase part.
        pub i: f64,
        /// The quadrature part.
        pub q: f64,
    }
}

/// A place in the chain whose samples are recorded.
#[derive(Clone, Copy, Debug)]
pub enum Tap {
    TubeInput,
    TubeOutput,
    ReceiverInput,
    Decisions,
}

impl Tap {
    const ALL: [Self; 4] = [
        Self::TubeInput,
        Self::TubeOutput,
        Self::ReceiverInput,
        Self::Decisions,
    ];

    /// Its files' name, and what they hold.
    fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::TubeInput => (
                "tube-input",
                "behind the input filter; amplitude 1 saturates the tube",
            ),
            Self::TubeOutput => (
                "tube-output",
                "ahead of the output filter; saturation is amplitude 1",
            ),
            Self::ReceiverInput => ("receiver-input", "ahead of the matched filter"),
            Self::Decisions => ("decisions", "the payload symbols at the decision point"),
        }
    }

    /// The data file and the metadata file.
    fn files(self, folder: &Path) -> [PathBuf; 2] {
        ["data", "meta"].map(|kind| folder.join(format!("{}.sigmf-{kind}", self.describe().0)))
    }
}

/// The folder of one dump in a result folder.
pub fn folder(results: &Path, name: &str) -> PathBuf {
    results.join("dumps").join(name)
}

/// The folders of a result folder's whole dumps, with `point-2` before `point-10`.
pub fn list(results: &Path) -> Vec<PathBuf> {
    let mut folders = all_folders(results);
    folders.retain(|folder| file(folder, AboutRow::NAME).is_file());
    folders.sort_by_key(|folder| (folder.as_os_str().len(), folder.clone()));
    folders
}

fn all_folders(results: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(results.join("dumps")).into_iter().flatten();
    let paths = entries.flatten().map(|entry| entry.path());
    paths.filter(|path| path.is_dir()).collect()
}

/// Deletes all of a result folder's dumps. Files that passband did not write stay, with their folders.
pub fn discard(results: &Path) -> Result<()> {
    for folder in all_folders(results) {
        empty(&folder)?;
        fs::remove_dir(folder).ok();
    }
    fs::remove_dir(results.join("dumps")).ok();
    Ok(())
}

/// Makes a dump's folder, with no files of an earlier dump in it.
pub fn prepare(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).about(folder)?;
    empty(folder)
}

fn empty(folder: &Path) -> Result<()> {
    let tables = [
        AboutRow::NAME,
        SpectrumRow::NAME,
        TraceRow::NAME,
        ConstellationRow::NAME,
        SentRow::NAME,
        EyeRow::NAME,
    ];
    let recordings = Tap::ALL.into_iter().flat_map(|tap| tap.files(folder));
    let mut paths = tables
        .into_iter()
        .map(|table| file(folder, table))
        .chain(recordings);
    paths.try_for_each(|path| match fs::remove_file(&path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error).about(&path),
        _ => Ok(()),
    })
}

fn file(folder: &Path, table: &str) -> PathBuf {
    folder.join(format!("{table}.parquet"))
}

/// Writes one table of a dump. [`AboutRow`] goes last, and marks the dump as whole.
pub fn write_table<R: Table>(folder: &Path, rows: &[R]) -> Result<()> {
    let (path, schema) = (file(folder, R::NAME), Layout::of::<R>().schema);
    let mut arrays = Vec::new();
    R::write(rows.iter().map(Some), &mut arrays);
    let batch = RecordBatch::try_new(schema.clone(), arrays).about(&path)?;
    let properties = WriterProperties::builder()
        .set_compression(Compression::ZSTD(ZstdLevel::default()))
        .set_dictionary_enabled(false)
        .build();
    let mut writer = ArrowWriter::try_new(Vec::new(), schema, Some(properties)).about(&path)?;
    writer.write(&batch).about(&path)?;
    fs::write(&path, writer.into_inner().about(&path)?).about(&path)
}

/// Reads one table of a dump.
pub fn read_table<R: Table + FromColumns>(folder: &Path) -> Result<Vec<R>> {
    let path = file(folder, R::NAME);
    let reader = ParquetRecordBatchReaderBuilder::try_new(File::open(&path).about(&path)?);
    let mut rows = Vec::new();
    for batch in reader.about(&path)?.build().about(&path)? {
        let read = read_rows(&batch.about(&path)?);
        rows.extend(read.ok_or("these are not a dump's columns").about(&path)?);
    }
    Ok(rows)
}

/// Whether a dump has a table. Older ones lack some.
pub fn has_table<R: Table>(folder: &Path) -> bool {
    file(folder, R::NAME).exists()
}

/// Writes samples as a SigMF recording, if there are any.
pub fn write_recording(
    folder: &Path,
    tap: Tap,
    samples: &[Complex32],
    sample_rate: Frequency,
    description: &str,
) -> Result<()> {
    if samples.is_empty() {
        return Ok(());
    }
    let parts = samples.iter().flat_map(|sample| [sample.re, sample.im]);
    let bytes: Vec<u8> = parts.flat_map(f32::to_le_bytes).collect();
    let digest = Sha512::digest(&bytes);
    let metadata = json!({
        "global": {
            "core:version": "1.2.0",
            "core:datatype": "cf32_le",
            "core:sample_rate": sample_rate.hz(),
            "core:description": format!("{description}: {}", tap.describe().1),
            "core:recorder": concat!("passband ", env!("CARGO_PKG_VERSION")),
            "core:sha512": digest.iter().map(|byte| format!("{byte:02x}")).collect::<String>(),
        },
        "captures": [{ "core:sample_start": 0 }],
        "annotations": [],
    });
    let [data, meta] = tap.files(folder);
    fs::write(&data, bytes).about(&data)?;
    fs::write(&meta, format!("{metadata:#}\n")).about(&meta)
}
