//! The folder's life, from the first row to the finished run.

use super::error::Error;
use super::*;
use crate::units::{Instant, Length};
use arrow::array::{Array, AsArray, Float64Array};
use arrow::datatypes::{DataType, Field, Float64Type};
use proptest::prelude::*;
use serde_json::json;
use smol_str::SmolStr;
use std::path::Path;
use std::sync::Arc;

table! {
    #[derive(PartialEq)]
    struct Hop {
        /// the slant range.
        range_km: Length,
        /// the loss in rain.
        rain_db: Option<f64>,
    }
}

table! {
    /// One row per unit.
    #[derive(PartialEq)]
    struct Sample in "samples" {
        case: i32,
        unit: i64,
        time: Instant,
        name: SmolStr,
        even: bool,
        /// Uplink:
        up: Option<Hop>,
        own as "": Option<Hop>,
    }
}

table! {
    struct Note in ".notes" { text: &'static str }
}

table! {
    struct Unit in "samples" { up_rain_db: f64, unit: i64 }
}

table! {
    struct Total in "total" { rows: i64 }
}

const UNITS: u64 = 10;

fn sample(unit: u64) -> Sample {
    let even = unit.is_multiple_of(2);
    Sample {
        case: i32::from(even),
        unit: unit as i64,
        time: Instant::from_unix_micros(1_777_291_200_000_000 + unit as i64 / 2),
        name: format!("sat-{}", unit / 3).into(),
        even,
        up: even.then_some(Hop {
            range_km: Length::from_km(700.0),
            rain_db: Some(unit as f64),
        }),
        own: Some(Hop {
            range_km: Length::from_km(1.0),
            rain_db: None,
        }),
    }
}

fn manifest(step: &str) -> Manifest {
    Manifest::new(
        "run",
        1,
        UNITS,
        json!({ "time": { "step": step } }),
        [("a.toml".into(), "00".into())].into(),
    )
}

fn open_as(folder: &Path, manifest: Manifest, mode: Mode, shard: &str) -> Result<Recorder, Error> {
    Recorder::open(
        folder,
        manifest,
        vec![Layout::of::<Sample>(), Layout::of::<Note>()],
        mode,
        shard.parse().unwrap(),
    )
}

fn open(folder: &Path, mode: Mode, shard: &str) -> Result<Recorder, Error> {
    open_as(folder, manifest("1 s"), mode, shard)
}

fn push(recorder: &mut Recorder, row: impl Table) {
    let mut block = recorder.encoder().block();
    block.push(row);
    recorder.write(block.seal().unwrap()).unwrap();
}

/// Does at most so many units, in parts of two, and drops what is left uncommitted.
fn work(mut recorder: Recorder, most: usize) {
    for unit in recorder.to_do().into_iter().flatten().take(most) {
        push(&mut recorder, sample(unit));
        if unit % 2 == 1 {
            recorder.commit(unit + 1)
        } else {
            recorder.reached(unit + 1)
        }
        .unwrap();
    }
    recorder.close(Vec::new()).unwrap();
}

fn finish(folder: &Path) -> Result<Results, Error> {
    let mut finisher = Finisher::open(folder)?.expect("not yet finished");
    let rows = finisher.results().count("samples")? as i64;
    finisher.write(&Layout::of::<Total>(), [Total { rows }])?;
    finisher.complete(&[])
}

fn finished() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    work(open(folder.path(), Mode::Fresh, "0/1").unwrap(), usize::MAX);
    finish(folder.path()).unwrap();
    folder
}

#[track_caller]
fn assert_whole(folder: &Path) {
    let results = Results::open(folder).unwrap();
    let rows: Vec<Sample> = results.rows().unwrap().map(Result::unwrap).collect();
    assert_eq!(rows, (0..UNITS).map(sample).collect::<Vec<_>>());
    assert!(results.manifest.complete);
}

#[track_caller]
fn refusal<T>(outcome: Result<T, Error>) -> String {
    match outcome {
        Err(refusal @ Error::Refused { .. }) => refusal.to_string(),
        Err(other) => panic!("{other}"),
        Ok(_) => panic!("not refused"),
    }
}

#[test]
fn a_declaration_gives_names_units_and_descriptions() {
    let schema = Results::open(finished().path())
        .unwrap()
        .schema("samples")
        .unwrap();
    let names: Vec<_> = schema
        .fields()
        .iter()
        .map(|field| field.name().as_str())
        .collect();
    assert_eq!(
        names,
        [
            "case",
            "unit",
            "time",
            "name",
            "even",
            "up_range_km",
            "up_rain_db",
            "range_km",
            "rain_db"
        ]
    );
    let metadata = schema.field(5).metadata();
    assert_eq!(metadata.get("unit").unwrap(), "km");
    assert_eq!(
        metadata.get("description").unwrap(),
        "Uplink: the slant range."
    );
}

#[test]
fn rows_come_back_whole_or_projected() {
    let folder = finished();
    assert_whole(folder.path());
    let rows: Vec<Unit> = Results::open(folder.path())
        .unwrap()
        .rows()
        .unwrap()
        .map(Result::unwrap)
        .collect();
    assert_eq!((rows[4].unit, rows[4].up_rain_db), (4, 4.0));
    assert!(rows[5].up_rain_db.is_nan());
    assert!(!folder.path().join(".notes").exists());
}

#[test]
fn what_is_not_finite_is_null_and_cases_bring_their_columns() {
    let swept = (
        Field::new("ebn0_db", DataType::Float64, true),
        Arc::new(Float64Array::from(vec![4.0, 6.0])) as _,
    );
    let layout = Layout::of::<Sample>().with_columns_by("case", vec![swept]);
    let up = Some(Hop {
        range_km: Length::from_km(f64::INFINITY),
        rain_db: Some(f64::NAN),
    });
    let batch = layout
        .batch(&[Sample { up, ..sample(0) }, sample(1)])
        .unwrap();
    assert_eq!(
        batch["ebn0_db"].as_primitive::<Float64Type>().values(),
        &[6.0, 4.0]
    );
    assert_eq!(
        (
            batch["up_range_km"].null_count(),
            batch["up_rain_db"].null_count()
        ),
        (2, 2)
    );
}

#[test]
fn blocks_of_any_size_keep_their_order_and_small_ones_share_a_row_group() {
    let folder = tempfile::tempdir().unwrap();
    let mut recorder = open(folder.path(), Mode::Fresh, "0/1").unwrap();
    let encoder = recorder.encoder();
    let ends = [3, 3, 10, 1034, 1040, 1041, 70_000, 70_001, 70_002, 70_003];
    for (unit, &end) in ends.iter().enumerate() {
        let (mut block, start) = (
            encoder.block(),
            unit.checked_sub(1).map_or(0, |last| ends[last]),
        );
        let worker = std::thread::spawn(move || {
            (start..end).for_each(|row| block.push(sample(row)));
            block.push(Total { rows: 0 });
            block.seal().unwrap()
        });
        recorder
            .append(worker.join().unwrap(), unit as u64 + 1)
            .unwrap();
    }
    recorder.close(Vec::new()).unwrap();
    let rows = finish(folder.path()).unwrap().rows::<Sample>().unwrap();
    assert!(rows.map(Result::unwrap).eq((0..70_003).map(sample)));
    let file =
        std::fs::File::open(folder.path().join("samples/part-000000000000.parquet")).unwrap();
    let footer = parquet::file::metadata::ParquetMetaDataReader::new()
        .parse_and_finish(&file)
        .unwrap();
    let groups: Vec<_> = footer
        .row_groups()
        .iter()
        .map(|group| group.num_rows())
        .collect();
    assert_eq!(groups, [10, 1024, 7, 32_768, 32_768, 3423, 3]);
}

#[test]
fn a_table_without_rows_has_a_part() {
    let folder = tempfile::tempdir().unwrap();
    let mut recorder = open(folder.path(), Mode::Fresh, "0/1").unwrap();
    push(&mut recorder, Note { text: "scratch" });
    recorder.reached(UNITS).unwrap();
    recorder.close(vec!["nothing was seen".into()]).unwrap();
    let results = finish(folder.path()).unwrap();
    assert_eq!(results.count("samples").unwrap(), 0);
    assert_eq!(results.manifest.warnings, ["nothing was seen"]);
}

#[test]
fn results_are_never_replaced_unasked() {
    let folder = finished();
    let message = refusal(open(folder.path(), Mode::Fresh, "0/1"));
    assert!(
        message.contains("--overwrite") && message.contains("--resume"),
        "{message}"
    );
    assert_eq!(
        open(folder.path(), Mode::Resume, "0/1").unwrap().to_do(),
        []
    );
    assert!(Finisher::open(folder.path()).unwrap().is_none());
    assert_whole(folder.path());
}

#[test]
fn foreign_files_are_left_alone() {
    for (name, mode) in [
        ("run.json", Mode::Overwrite),
        ("report.html", Mode::Fresh),
        ("samples/mine.parquet", Mode::Overwrite),
    ] {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("samples")).unwrap();
        std::fs::write(folder.path().join(name), "mine").unwrap();
        assert!(refusal(open(folder.path(), mode, "0/1")).contains(name));
        assert_eq!(std::fs::read(folder.path().join(name)).unwrap(), b"mine");
    }
}

#[test]
fn overwriting_waits_for_the_first_part_and_spares_the_users_files() {
    let folder = finished();
    let path = |name: &str| folder.path().join(name);
    for name in ["notes.txt", "samples/notes.txt", "report.html"] {
        std::fs::write(path(name), "").unwrap();
    }
    work(
        open_as(folder.path(), manifest("2 s"), Mode::Overwrite, "0/1").unwrap(),
        1,
    );
    assert_whole(folder.path());

    work(
        open_as(folder.path(), manifest("2 s"), Mode::Overwrite, "0/1").unwrap(),
        2,
    );
    let results = Results::open(folder.path()).unwrap();
    assert_eq!(
        (results.manifest.complete, results.count("samples").unwrap()),
        (false, 2)
    );
    assert!(path("notes.txt").exists() && path("samples/notes.txt").exists());
    assert!(!path("total").exists() && !path("report.html").exists());
}

#[test]
fn resuming_names_what_has_changed() {
    let folder = tempfile::tempdir().unwrap();
    work(open(folder.path(), Mode::Fresh, "0/1").unwrap(), 4);
    let resume = |manifest| open_as(folder.path(), manifest, Mode::Resume, "0/1");
    let with_input = |path: &str, digest: &str| Manifest {
        inputs: [(path.into(), digest.into())].into(),
        ..manifest("1 s")
    };
    assert!(refusal(resume(manifest("2 s"))).contains("`time.step` has changed"));
    let swept = |scenario| Manifest {
        scenario,
        ..manifest("1 s")
    };
    let reordered =
        swept(json!({ "a": [1], "b": [2] })).change_from(&swept(json!({ "b": [2], "a": [1] })));
    assert!(reordered.unwrap().contains("order"));
    assert!(refusal(resume(with_input("a.toml", "01"))).contains("a.toml has changed"));
    assert!(
        refusal(resume(Manifest {
            version: "0.0.1".into(),
            ..manifest("1 s")
        }))
        .contains("0.0.1")
    );
    let revised = Manifest {
        models: 99,
        ..manifest("1 s")
    };
    assert!(refusal(resume(revised)).contains("revision 99"));
    assert_eq!(
        resume(with_input("moved/a.toml", "00"))
            .unwrap()
            .to_do()
            .pop(),
        Some(4..UNITS)
    );
}

#[test]
fn resuming_redoes_lost_parts_and_drops_orphans() {
    let folder = tempfile::tempdir().unwrap();
    let part = |first: u64| {
        folder
            .path()
            .join(format!("samples/part-{first:012}.parquet"))
    };
    work(open(folder.path(), Mode::Fresh, "0/1").unwrap(), 7);
    std::fs::rename(part(2), part(7)).unwrap();
    assert!(refusal(finish(folder.path())).contains("--resume"));
    let recorder = open(folder.path(), Mode::Resume, "0/1").unwrap();
    assert_eq!(recorder.to_do(), [2..4, 6..UNITS]);
    work(recorder, usize::MAX);
    finish(folder.path()).unwrap();
    assert_whole(folder.path());
}

#[test]
fn shards_share_a_folder_but_not_their_units() {
    let folder = tempfile::tempdir().unwrap();
    let [first, last] =
        ["0/3", "2/3"].map(|shard| open(folder.path(), Mode::Fresh, shard).unwrap());
    for (step, shard) in [("1 s", "0/3"), ("1 s", "0/1"), ("2 s", "1/3")] {
        assert!(
            refusal(open_as(
                folder.path(),
                manifest(step),
                Mode::Overwrite,
                shard
            ))
            .contains("another passband process")
        );
    }
    work(last, usize::MAX);
    assert!(refusal(finish(folder.path())).contains("still writing"));
    work(first, usize::MAX);
    assert!(refusal(finish(folder.path())).contains("lacks shard 1/3"));
    assert!(
        refusal(open_as(folder.path(), manifest("2 s"), Mode::Fresh, "1/3"))
            .contains("another run")
    );
    work(open(folder.path(), Mode::Fresh, "1/3").unwrap(), usize::MAX);
    finish(folder.path()).unwrap();
    assert_whole(folder.path());
}

#[test]
fn shards_that_overwrite_keep_each_others_parts() {
    let folder = finished();
    for recorder in ["1/2", "0/2"].map(|shard| open(folder.path(), Mode::Overwrite, shard).unwrap())
    {
        work(recorder, usize::MAX);
    }
    finish(folder.path()).unwrap();
    assert_whole(folder.path());
}

#[test]
fn no_text_is_exported_as_a_formula() {
    let named = |name: &str| Sample {
        name: name.into(),
        ..sample(0)
    };
    let batch = Layout::of::<Sample>()
        .batch(&["=1+1", " @x", "a;-2", "a-b"].map(named))
        .unwrap();
    let mut text = Vec::new();
    let mut csv = CsvWriter::new(
        &mut text,
        &["time", "name", "km", "db"].map(String::from),
        false,
    )
    .unwrap();
    csv.write(&batch.project(&[2, 3, 5, 8]).unwrap()).unwrap();
    csv.close().unwrap();
    let rows = ["'=1+1", "' @x", "a;'-2", "a-b"]
        .map(|name| format!("2026-04-27T12:00:00Z,{name},700.0,\n"));
    assert_eq!(
        String::from_utf8(text).unwrap(),
        format!("time,name,km,db\n{}", rows.concat())
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 16,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..Default::default()
    })]

    #[test]
    fn any_history_of_broken_shards_resumes_to_the_same_rows(
        history in prop::collection::vec((0..12u64, 1..13u64, 0..6usize, any::<bool>()), 0..6),
        count in 1..13u64,
    ) {
        let folder = tempfile::tempdir().unwrap();
        for (index, count, most, overwrite) in history {
            let mode = if overwrite { Mode::Overwrite } else { Mode::Resume };
            work(open(folder.path(), mode, &format!("{}/{count}", index % count)).unwrap(), most);
        }
        for index in 0..count {
            let shard = format!("{index}/{count}");
            work(open(folder.path(), Mode::Resume, &shard).unwrap(), usize::MAX);
        }
        finish(folder.path()).unwrap();
        assert_whole(folder.path());
    }
}
