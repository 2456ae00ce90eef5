//! What a file's first bytes say that it is, and the file inside an archive.

use super::limit::{MAX_FILE_BYTES, too_large};
use crate::input::problem::Problem;
use crate::input::spelling::some_of;
use std::io::{Cursor, Read};
use zip::ZipArchive;

/// How many archives may lie inside one another.
const MAX_LAYERS: usize = 3;
const MAX_ENTRIES: usize = 10_000;

const AS_TABLE: &str = "export the table as CSV";
const AS_PLACES: &str = "export the places as GeoJSON, KML, GPX or CSV";
const UNPACK: &str = "unpack it first; of archives, gzip and zip are read";
const SAVE_SHEET: &str = "save it as .xlsx, or the sheet as CSV";

/// Formats that are not read: where their signature is, what it is, their name and what to do.
#[rustfmt::skip]
const UNREAD: &[(usize, &[u8], &str, &str)] = &[
    (0, b"\xd0\xcf\x11\xe0", "an old Office file (.xls or .doc), or a workbook with a password", SAVE_SHEET),
    (0, b"{\\rtf", "a rich-text document", "save it as plain text"),
    (0, b"%PDF-", "a PDF document", "get the data as CSV or as plain text"),
    (0, b"\x89PNG", "a PNG image", "get the data as CSV or as plain text"),
    (0, b"\xff\xd8\xff", "a JPEG image", "get the data as CSV or as plain text"),
    (0, b"II*\0", "a TIFF image or a GeoTIFF raster", AS_TABLE),
    (0, b"MM\0*", "a TIFF image or a GeoTIFF raster", AS_TABLE),
    (0, b"\x89HDF", "an HDF5 or NetCDF-4 file", AS_TABLE),
    (0, b"CDF\x01", "a NetCDF file", AS_TABLE),
    (0, b"CDF\x02", "a NetCDF file", AS_TABLE),
    (0, b"GRIB\0", "a GRIB file", AS_TABLE),
    (0, b"GRIB\xff", "a GRIB file", AS_TABLE),
    (0, b"MATLAB 5.0", "a MATLAB file", AS_TABLE),
    (0, b"MATLAB 7.3", "a MATLAB file", AS_TABLE),
    (0, b"\x93NUMPY", "a NumPy array", AS_TABLE),
    (0, b"ARROW1", "an Arrow or Feather file", "write it as Parquet or CSV"),
    (0, b"SQLite format 3", "an SQLite database or a GeoPackage", AS_PLACES),
    (0, b"\0\0\x27\x0a", "a shapefile", AS_PLACES),
    (8, b".FIT", "a Garmin FIT file", "export the track as GPX"),
    (0, b"DAF/", "a SPICE kernel", "convert it to a CCSDS OEM"),
    (4, b"1AY&SY", "a bzip2 archive", UNPACK),
    (0, b"\xfd7zXZ", "an xz archive", UNPACK),
    (0, b"\x28\xb5\x2f\xfd", "a Zstandard archive", UNPACK),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (257, b"ustar\0", "a tar archive", UNPACK),
    (257, b"ustar  \0", "a tar archive", UNPACK),
];

/// The same for zip archives, by how the name of one of their entries ends.
#[rustfmt::skip]
const UNREAD_ARCHIVES: &[(&str, &str, &str)] = &[
    ("xl/workbook.bin", "a binary workbook (.xlsb)", SAVE_SHEET),
    ("meta-inf/manifest.xml", "an OpenDocument file (.ods or .odt)", SAVE_SHEET),
    (".iwa", "a Numbers or Pages document", SAVE_SHEET),
    ("word/document.xml", "a Word document", "save it as plain text"),
    (".shp", "a zipped shapefile", AS_PLACES),
];

/// The bytes of a file that is no archive.
pub(super) enum Content {
    Text(Vec<u8>),
    Workbook(Vec<u8>),
    Parquet(Vec<u8>),
}

pub(super) fn unpack(mut bytes: Vec<u8>) -> Result<Content, Problem> {
    for _ in 0..=MAX_LAYERS {
        bytes = match &bytes[..] {
            [0x1f, 0x8b, ..] => inflated(flate2::read::MultiGzDecoder::new(&bytes[..]))?,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => match only_entry(&bytes)? {
                Some(inner) => inner,
                None => return Ok(Content::Workbook(bytes)),
            },
            [b'P', b'A', b'R', b'1', ..] => return Ok(Content::Parquet(bytes)),
            _ => {
                let has = |at, mark| bytes.get(at..).is_some_and(|rest| rest.starts_with(mark));
                return match UNREAD.iter().find(|(at, mark, ..)| has(*at, mark)) {
                    Some((.., what, fix)) => Err(Problem::unread(what, fix)),
                    None => Ok(Content::Text(bytes)),
                };
            }
        };
    }
    let message = format!("more than {MAX_LAYERS} archives lie inside one another");
    Err(Problem::error(message).fix("unpack it first"))
}

fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::error(format!("this archive cannot be unpacked: {error}"))
        .fix("if it is cut short, download it again")
}

fn inflated(reader: impl Read) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    let mut reader = reader.take(MAX_FILE_BYTES + 1);
    if reader.read_to_end(&mut bytes).map_err(damaged)? as u64 > MAX_FILE_BYTES {
        return Err(too_large());
    }
    Ok(bytes)
}

/// The one file of a zip archive, or the document of a KMZ. `None` for a workbook.
fn only_entry(bytes: &[u8]) -> Result<Option<Vec<u8>>, Problem> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.len() > MAX_ENTRIES {
        let message = format!("this archive holds more than {MAX_ENTRIES} files");
        return Err(Problem::error(message).fix("unpack the one that is meant"));
    }
    let mut entries = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        if !name.ends_with('/') && !name.starts_with("__MACOSX") && !name.ends_with(".DS_Store") {
            entries.push((index, name));
        }
    }
    let ending = |end: &str| {
        let has_end = |(_, name): &&(usize, String)| name.to_lowercase().ends_with(end);
        Vec::from_iter(entries.iter().filter(has_end).map(|(index, _)| *index))
    };
    if !ending("xl/workbook.xml").is_empty() {
        // The sizes that an archive states need not be true.
        let mut room = MAX_FILE_BYTES;
        for (index, _) in &entries {
            let mut entry = archive.by_index(*index).map_err(damaged)?.take(room + 1);
            let size = std::io::copy(&mut entry, &mut std::io::sink()).map_err(damaged)?;
            room = room.checked_sub(size).ok_or_else(too_large)?;
        }
        return Ok(None);
    }
    if let Some((_, what, fix)) = (UNREAD_ARCHIVES.iter()).find(|(end, ..)| !ending(end).is_empty())
    {
        return Err(Problem::unread(what, fix));
    }
    let only = |end| Some(ending(end)).filter(|found| found.len() == 1);
    let Some(found) = ["", ".kml", "doc.kml"].into_iter().find_map(only) else {
        let names: Vec<_> = entries.into_iter().map(|(_, name)| name).collect();
        let what = match &names[..] {
            [] => "no file".into(),
            _ => some_of(&names),
        };
        return Err(Problem::error(format!("this zip archive holds {what}"))
            .fix("unpack it, and name the file that is meant"));
    };
    inflated(archive.by_index(found[0]).map_err(damaged)?).map(Some)
}
