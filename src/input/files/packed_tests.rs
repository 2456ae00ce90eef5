//! Archives, workbooks and Parquet tables.

use super::limit::MAX_FILE_BYTES;
use super::*;
use ::parquet::arrow::ArrowWriter;
use ::parquet::basic::Compression;
use ::parquet::file::properties::WriterProperties;
use arrow::array::{ArrayRef, Float32Array, RecordBatch, StringArray, TimestampSecondArray};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use std::io::{Cursor, Write};
use std::sync::Arc;
use zip::write::SimpleFileOptions;

fn read(bytes: &[u8], sheet: Option<&str>) -> Result<Text, Problem> {
    as_text(bytes.into(), &("f".into(), None, sheet.map(String::from)))
}

#[track_caller]
fn assert_refused(bytes: &[u8], words: &str) {
    let said = read(bytes, None).unwrap_err().to_string();
    assert!(said.contains(words), "{said}");
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(entries: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        archive
            .start_file(
                *name,
                SimpleFileOptions::default().compression_level(Some(1)),
            )
            .unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn workbook(rows: &str) -> Vec<u8> {
    two_sheets(r#"<row r="1"><c r="A1"><v>1</v></c></row>"#, rows)
}

/// A workbook with these rows in its sheets `Notes` and `Data`. Style 1 shows a date and a time.
pub fn two_sheets(notes: &str, rows: &str) -> Vec<u8> {
    let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let related = |id, what, target| {
        format!(r#"<Relationship Id="{id}" Type="{kind}/{what}" Target="{target}"/>"#)
    };
    let sheet = |rows| format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
    let sheets = related("a", "worksheet", "worksheets/a.xml")
        + &related("b", "worksheet", "worksheets/b.xml");
    zip(&[
        (
            "_rels/.rels",
            &format!(
                "<Relationships>{}</Relationships>",
                related("w", "officeDocument", "xl/workbook.xml")
            ),
        ),
        (
            "xl/workbook.xml",
            &format!(
                r#"<workbook xmlns:r="{kind}"><sheets><sheet name="Notes" r:id="a"/><sheet name="Data" r:id="b"/></sheets></workbook>"#
            ),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            &format!("<Relationships>{sheets}</Relationships>"),
        ),
        (
            "xl/styles.xml",
            r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>"#,
        ),
        ("xl/worksheets/a.xml", &sheet(notes)),
        ("xl/worksheets/b.xml", &sheet(rows)),
    ])
}

const ROWS: &str = r#"<row r="2"><c r="B2" t="inlineStr"><is><t>a, "b"</t></is></c><c r="D2"><v>1.25</v></c></row>
<row r="3"><c r="A3" s="1"><v>45444.25</v></c><c r="B3" s="1"><v>0.5</v></c><c r="C3" t="e"><v>#N/A</v></c></row>"#;

fn parquet(compression: Compression) -> Vec<u8> {
    let times = TimestampSecondArray::from(vec![1_717_200_000, 0]).with_timezone("Asia/Tokyo");
    let batch = RecordBatch::try_from_iter([
        ("time", Arc::new(times) as ArrayRef),
        ("name", Arc::new(StringArray::from(vec!["#1", "b"]))),
        ("lat", Arc::new(Float32Array::from(vec![Some(48.1), None]))),
    ])
    .unwrap();
    let properties = WriterProperties::builder()
        .set_compression(compression)
        .build();
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), Some(properties)).unwrap();
    writer.write(&batch).unwrap();
    writer.into_inner().unwrap()
}

#[test]
fn an_archive_is_the_file_inside() {
    let kmz = zip(&[("files/icon.png", "x"), ("doc.kml", "a\nb")]);
    let members = [gzip(b"a\r\n"), gzip(b"b")].concat();
    for bytes in [
        members,
        gzip(&kmz),
        kmz,
        zip(&[("t.csv", "a\nb"), ("__MACOSX/t.csv", "")]),
    ] {
        assert_eq!(&*read(&bytes, None).unwrap(), "a\nb");
    }
}

#[test]
fn a_sheet_keeps_its_rows_its_columns_and_its_dates() {
    let expected = "\n,\"a, \"\"b\"\"\",,1.25\n2024-06-01 06:00:00,12:00:00,\"#N/A\"\n";
    for sheet in ["data", "2"] {
        let text = read(&workbook(ROWS), Some(sheet)).unwrap();
        assert_eq!((text.name(), &*text), ("f[Data]", expected));
    }
    let whole = read(&workbook(ROWS), None).unwrap();
    assert_eq!(
        Vec::from_iter(whole.sheets().map(|sheet| sheet.0)),
        ["Notes", "Data"]
    );
    let said = read(&workbook(ROWS), Some("Date")).unwrap_err().to_string();
    assert!(said.contains("did you mean `Data`"), "{said}");
}

#[test]
fn parquet_is_read_with_its_times_in_utc() {
    let expected = "time,name,lat\n2024-06-01T00:00:00Z,\"#1\",48.1\n1970-01-01T00:00:00Z,b,\n";
    for compression in [
        Compression::SNAPPY,
        Compression::GZIP(Default::default()),
        Compression::ZSTD(Default::default()),
    ] {
        assert_eq!(&*read(&parquet(compression), None).unwrap(), expected);
    }
}

#[test]
fn the_limits_hold_after_unpacking() {
    let mebibyte = gzip(&[b' '; 1 << 20]);
    assert_refused(
        &mebibyte.repeat((MAX_FILE_BYTES >> 20) as usize + 1),
        "limit of 256 MiB",
    );
    assert_refused(&gzip(&gzip(&gzip(&gzip(b"a")))), "inside one another");
    let far = |row| format!(r#"<row r="{row}"><c r="XFD{row}"><v>1</v></c></row>"#);
    assert_refused(
        &workbook(&String::from_iter((1..17_000).map(far))),
        "limit of 256 MiB",
    );
}

#[test]
fn what_is_not_read_is_named() {
    assert_refused(&zip(&[("a.shp", ""), ("a.dbf", "")]), "a zipped shapefile");
    assert_refused(
        &zip(&[("a.csv", ""), ("b.csv", "")]),
        "holds a.csv and b.csv",
    );
    assert_refused(
        &zip(&[("META-INF/manifest.xml", ""), ("content.xml", "")]),
        "OpenDocument",
    );
    assert_refused(&gzip(b"\x89HDF\r\n"), "NetCDF-4");
    assert_refused(b"\xd0\xcf\x11\xe0", ".xls");
    assert_refused(&gzip(b"name,lat,lon")[..20], "cut short");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damaged_bytes_give_a_text_or_an_error_without_a_panic(
        kind in 0..4usize,
        edits in prop::collection::vec((any::<Index>(), any::<u8>()), 1..3),
        end in prop::option::weighted(0.2, any::<Index>()),
    ) {
        let damaged = |mut bytes: Vec<u8>| {
            for (at, byte) in &edits {
                *at.get_mut(&mut bytes) = *byte;
            }
            bytes.truncate(end.map_or(usize::MAX, |end| end.index(bytes.len())));
            bytes
        };
        let bytes = match kind {
            0 => damaged(gzip(ROWS.as_bytes())),
            1 => damaged(workbook(ROWS)),
            2 => workbook(&String::from_utf8_lossy(&damaged(ROWS.into()))),
            _ => damaged(parquet(Compression::SNAPPY)),
        };
        if let Err(problem) = read(&bytes, None) {
            let said = problem.to_string();
            prop_assert!(said.contains("help:") && !said.contains("this file is damaged"), "{said}");
        }
    }
}
