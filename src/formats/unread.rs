//! Text formats that are not read, or not where they were given, by their names.

use crate::input::{Problem, Text};

const AS_OEM: &str = "convert it to a CCSDS OEM";
const AS_ELEMENTS: &str = "download the same satellites as TLE or OMM";
const AS_TRACK: &str = "convert the track to GPX or CSV";

/// How a line near the top starts, in lower case; the format; and what to do.
#[rustfmt::skip]
const BY_LINE: &[(&[&str], &str, &str)] = &[
    (&["$gpgga", "$gngga", "$gprmc", "$gnrmc", "$gpgsv", "$gpgll"], "an NMEA 0183 log", AS_TRACK),
    (&["!aivdm", "!aivdo"], "a raw AIS log", "decode it to CSV, with the columns mmsi, time, latitude and longitude"),
    (&["hfdte"], "an IGC flight log", AS_TRACK),
    (&["<trainingcenterdatabase"], "a Garmin TCX file", AS_TRACK),
    (&["stk.v."], "an STK data file", "export an orbit as a CCSDS OEM, and anything else as CSV"),
    (&["#ap", "#av", "#bp", "#cp", "#cv", "#dp", "#dv"], "an SP3 orbit file", AS_OEM),
    (&["h1 cpf"], "a CPF prediction", AS_OEM),
    (&["$$soe", "jpl/horizons"], "a JPL Horizons table", AS_OEM),
    (&["ephemeris_start:"], "a Modified ITC ephemeris", AS_OEM),
    (&["ccsds_opm_vers", "<opm"], "a CCSDS orbit parameter message (OPM)", "export an OEM, or give its elements in `orbits`"),
    (&["ccsds_ocm_vers", "<ocm"], "a CCSDS orbit comprehensive message (OCM)", AS_OEM),
    (&["ccsds_aem_vers", "ccsds_apm_vers", "<aem", "<apm"], "a CCSDS attitude message", "give the orbit, as an OEM or an OMM"),
    (&["ccsds_cdm_vers", "<cdm"], "a CCSDS conjunction message (CDM)", "give the orbit, as an OEM or an OMM"),
    (&["ccsds_tdm_vers", "<tdm"], "a CCSDS tracking data message (TDM)", "give the orbit, as an OEM or an OMM"),
    (&["******** week"], "a YUMA almanac", AS_ELEMENTS),
    (&["<!doctype html", "<html"], "a saved web page", "download the data that it links to"),
    (&["version https://git-lfs"], "a Git LFS pointer", "run git lfs pull"),
    (&["<?mso-application"], "an Excel 2003 XML workbook", "save it as .xlsx"),
];

/// The refusal of a text, if it is in a known format that no reader takes.
pub fn named(text: &Text) -> Option<Problem> {
    let head = text[..text.floor_char_boundary(1 << 13)].to_lowercase();
    let lines = || {
        head.lines()
            .flat_map(|line| line.split_inclusive('>'))
            .map(str::trim)
    };
    let starts = |mark: &&str| {
        // An SP3 file's mark is short, and is followed by the year.
        let goes_on = |rest: &str| !mark.starts_with('#') || rest.starts_with(['1', '2']);
        lines().any(|line| line.strip_prefix(mark).is_some_and(goes_on))
    };
    let (what, fix) = match BY_LINE.iter().find(|(marks, ..)| marks.iter().any(starts)) {
        Some((_, what, fix)) => (*what, *fix),
        None if head.contains("rinex version") => ("a RINEX file", AS_ELEMENTS),
        None => return None,
    };
    Some(Problem::unread(what, fix).in_file(text.name()))
}
