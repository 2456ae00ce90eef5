//! Tracks, and the times of tables.

use super::{Outcome, clock, read_with, rounded};
use crate::formats::track::Tracks;

/// Seconds from the start, latitude, longitude, and altitude in metres or else 0.
type Point = [f64; 4];

pub(super) fn tracks(content: impl AsRef<[u8]>, keys: &str) -> Outcome<Vec<(String, Vec<Point>)>> {
    read_with(content, keys, |text, problems| {
        let tracks = Tracks::read(text, &clock(), problems)?.tracks.into_iter();
        let plain = tracks.map(|track| {
            let points = track.fixes.iter().map(|fix| {
                let place = fix.place.or_at(Default::default());
                [
                    fix.time.seconds(),
                    place.latitude.degrees(),
                    place.longitude.degrees(),
                    place.altitude.m(),
                ]
                .map(rounded)
            });
            (track.name.clone().unwrap_or_default(), points.collect())
        });
        Some(plain.collect())
    })
}

const FLIGHT: [Point; 2] = [[0.0, 48.0, 11.0, 304.8], [21_600.0, 49.5, 12.0, 3048.0]];

pub(super) const GPX: &str = r#"<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1"><metadata><time>2020-01-01T00:00:00Z</time></metadata>
<trk><trkseg><trkpt lat="48" lon="11"><ele>304.8</ele><time>2024-06-01T00:00:00Z</time></trkpt></trkseg>
<trkseg><trkpt lat="49.5" lon="12"><ele>3048</ele><time>2024-06-01T08:00:00+02:00</time></trkpt></trkseg></trk></gpx>"#;

pub(super) const KML: &str = r#"<kml xmlns:gx="http://www.google.com/kml/ext/2.2"><Placemark><gx:Track><altitudeMode>absolute</altitudeMode>
<when>2024-06-01T00:00:00Z</when><when>2024-06-01T06:00:00Z</when><gx:coord>11 48 304.8</gx:coord><gx:coord>12 49.5 3048</gx:coord>
</gx:Track></Placemark></kml>"#;

pub(super) const GEOJSON: &str = r#"{"type": "Feature", "properties": {"coordTimes": ["2024-06-01T00:00:00Z", 1717221600]},
"geometry": {"type": "LineString", "coordinates": [[11, 48, 304.8], [12, 49.5, 3048]]}}"#;

#[test]
fn layouts_of_one_track_agree() {
    for content in [
        "Timestamp,UTC,Callsign,Position,Altitude,Speed,Direction\n1717200000,2024-06-01T00:00:00Z,T,\"48,11.0\",1000,9,30\n1717221600,2024-06-01T06:00:00Z,T,\"49.5,12\",10000,9,30",
        "time,icao24,lat,lon,baroaltitude,geoaltitude\n1717200000,a1,48,11,1,304.8\n1717221600,a1,49.5,12,2,3048",
        "time,hex,lat,lon,alt_baro\n1717221600,a1,49.5,12,10000\n1717200000,a1,48,11,1000",
        "name,time,lat,lon,elevation\nhome,0 h,48,11,304.8\naway,6 h,49.5,12,3048",
        GPX,
        KML,
        &GEOJSON.replace("1717221600", "\"2024-06-01 06:00\""),
    ] {
        assert_eq!(tracks(content, "").clean()[0].1, FLIGHT, "{content}");
    }
}

/// The times of a vehicle at rest, whose other columns and cells are given.
fn times(headings: &str, cells: &[&str], keys: &str) -> Outcome<Vec<f64>> {
    let rows: String = cells.iter().map(|cell| format!("{cell},1,2\n")).collect();
    let Outcome { value, problems } = tracks(format!("{headings},lat,lon\n{rows}"), keys);
    let value = value.map(|tracks| tracks[0].1.iter().map(|point| point[0]).collect());
    Outcome { value, problems }
}

#[test]
fn spellings_of_two_times_agree() {
    for (headings, cells, keys) in [
        ("time", ["1717200000", "1717221600.0"], ""),
        ("timestamp (s)", ["1717200000", "1.7172216e9"], ""),
        ("timestamp_ms", ["1717200000000", "1717221600000"], ""),
        ("epoch", ["1717200000000000000", "1717221600000000000"], ""),
        ("time", ["202406010000", "202406010600"], ""),
        ("MESS_DATUM", ["2024060100", "2024060106"], ""),
        ("time", ["20240601T000000Z", "20240601:0600"], ""),
        ("time", ["45444", "45444.25"], ""),
        ("time", ["60462", "60462.25"], "units.time = 'mjd'"),
        ("jd", ["2460462.5", "2460462.75"], ""),
        ("time", ["0", "360"], "units.time = 'min'"),
        ("date", ["2024-05-31 24:00", "2024-06-01 06:00"], ""),
        ("date,time", ["20240601,0000", "20240601,0600"], ""),
        ("YEAR,MO,DY,HR", ["2024,5,31,24", "2024,6,1,6"], ""),
        (
            "time",
            ["31/05/2024 23:00", "01/06/2024 05:00"],
            "time_zone = 'UTC-1'",
        ),
        (
            "time",
            ["6/1/24 2:00", "6/1/24 8:00"],
            "date_order = 'month-first', time_zone = 'Europe/Berlin'",
        ),
        (
            "time (dd/mm/yyyy hh:mm)",
            ["01/06/2024 00:00", "01/06/2024 06:00"],
            "",
        ),
        ("time (JST)", ["2024-06-01 09:00", "2024-06-01 15:00"], ""),
        (
            "time (UTC+05:30)",
            ["2024-06-01 05:30", "2024-06-01 11:30"],
            "",
        ),
        (
            "time",
            ["2024-06-01 02:00 CEST", "2024-06-01 06:00 UTC"],
            "time_zone = 'Asia/Tokyo'",
        ),
        (
            "time,utc",
            [
                "2024-06-01 09:00,2024-06-01 00:00",
                "2024-06-01 15:00,2024-06-01 06:00",
            ],
            "time_zone = 'Asia/Tokyo'",
        ),
        (
            "timestamp,datetime",
            ["1717200000,2024-06-01 00:00", "1717221600,2024-06-01 06:00"],
            "",
        ),
    ] {
        assert_eq!(
            times(headings, &cells, keys).clean(),
            [0.0, 21_600.0],
            "{headings} {cells:?}"
        );
    }
    assert_eq!(
        times("time", &["1717200000.25", "1717200001.5"], "").clean(),
        [0.25, 1.5]
    );
}

#[test]
fn times_with_two_readings_name_the_key_that_chooses() {
    for (headings, cells, keys, words) in [
        (
            "time",
            "01/06/2024 00:00",
            "",
            &["2024-06-01T00:00:00Z or 2024-01-06T00:00:00Z", "date_order"][..],
        ),
        (
            "time",
            "43200",
            "",
            &["2018-04-10", "units = { time = \"spreadsheet\" }"],
        ),
        (
            "time",
            "12",
            "",
            &["has no unit", "units = { time = \"s\" }"],
        ),
        (
            "time (CET)",
            "2024-06-01 00:00",
            "",
            &["\"CET\"", "time_zone"],
        ),
        (
            "local time",
            "2024-06-01 00:00",
            "",
            &["\"local\"", "time_zone"],
        ),
        (
            "time",
            "2024-06-01 00:00",
            "time_zone = 'IST'",
            &["not one time zone"],
        ),
        (
            "time",
            "2024-03-31 02:30",
            "time_zone = 'Europe/Berlin'",
            &["skip this time"],
        ),
        (
            "timestamp,datetime",
            "1717200000,2024-06-01 02:00",
            "",
            &["both give the time", "columns = { time"],
        ),
    ] {
        times(headings, &[cells], keys).refused(words);
    }
    let noted = times(
        "# Time zone: Europe/Berlin\ntime",
        &["2024-06-01 00:00"],
        "",
    );
    assert_eq!(noted.warned(&["read as UTC"]), [0.0]);
}

#[test]
fn the_order_of_rows_tells_the_repeated_hour_apart() {
    let mut cells = ["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"]
        .map(|time| format!("2024-10-27 {time}"));
    for _ in ["forward", "backward"] {
        let read = times(
            "time",
            &cells.each_ref().map(String::as_str),
            "time_zone = 'Europe/Berlin'",
        )
        .clean();
        assert_eq!(
            Vec::from_iter(read.windows(2).map(|pair| pair[1] - pair[0])),
            [1800.0; 5]
        );
        cells.reverse();
    }
    times("time", &["2024-10-27 02:30"], "time_zone = 'Europe/Berlin'").warned(&["twice"]);
}

#[test]
fn rows_that_are_no_fix_are_counted_in_one_warning() {
    let content = "time (h),lat,lon,fix\n0,48,11,1\n0.001,0,0,1\n1,,,1\n1.5,NaN,11,1\n2,91,181,1\n2.5,47,11,0\n\
        3,48.1,11,1\n3,48.1,11,1\n3.001,-48.1,11,1\n3.002,48.1,11,1\n5,48.2,11,1\n6,48.3,11,1\n,48.4,11,1";
    let words = "8 of 13 rows are skipped: 5 without a fix, 1 without a time, 1 repeating a time, 1 with a wild fix";
    let read = tracks(content, "").warned(&[words]);
    assert_eq!(
        Vec::from_iter(read[0].1.iter().map(|point| point[1])),
        [48.0, 48.1, 48.1, 48.2, 48.3]
    );
    assert_eq!(
        tracks("time (h),lat,lon\n0,0,0\n6,0,10", "").clean()[0]
            .1
            .len(),
        2
    );
}

#[test]
fn one_vehicle_is_chosen_or_all_are_taken() {
    let ships =
        "MMSI,time (h),lat,lon,name\n11,0,54,7,Ada\n22,1,55,7,Bo\n11,6,54,7,Ada\n22,6,55,7,Bo";
    tracks(ships, "").refused(&[
        "`MMSI` names 2 vehicles, 11 and 22",
        "vehicle = \"11\"",
        "vehicle = \"all\"",
    ]);
    let second = vec![[3600.0, 55.0, 7.0, 0.0], [21_600.0, 55.0, 7.0, 0.0]];
    for keys in ["vehicle = 22", "vehicle = 'bo'", "select.MMSI = 22"] {
        assert_eq!(
            tracks(ships, keys).clean(),
            [(String::new(), second.clone())]
        );
    }
    let all = tracks(ships, "vehicle = 'all'").clean();
    assert_eq!((all.len(), &all[1]), (2, &("22".into(), second)));
    tracks(ships, "vehicle = 33").refused(&["holds 11 and 22"]);
    tracks("time (h),lat,lon\n0,1,1", "vehicle = 'all'").refused(&["no column tells"]);
    tracks(
        "id,time (s),lat,lon\n1,0,54,7\n2,60,55,7\n1,120,54,7\n2,180,55,7",
        "",
    )
    .refused(&["`id` names 2"]);
    tracks("callsign,time (h),lat,lon\nA,0,54,7\nB,6,55,7", "").warned(&["joined into one track"]);
}

#[test]
fn what_makes_no_sense_is_questioned() {
    let climb = "time (h),lat,lon,altitude\n0,48,11,0\n6,60,11,36000";
    assert_eq!(
        tracks(climb, "").warned(&["in feet, that would be 10.97 km"])[0].1[1][3],
        36_000.0
    );
    assert_eq!(
        tracks(climb, "units.altitude = 'ft'").clean()[0].1[1][3],
        10_972.8
    );
    assert_eq!(
        tracks(climb, "units.altitude = 'm'").clean()[0].1[1][3],
        36_000.0
    );
    tracks(climb.replace("36000", "NaN"), "").warned(&["missing in 1 of 2 rows"]);
    tracks(climb.replace("36000", "51000"), "").refused(&["units = { altitude = \"ft\" }"]);
    for (content, words) in [
        (
            "mmsi,time (min),lat,lon\n1,0,54,7\n1,2,55.1,7\n1,360,55.1,7",
            "a ship moves at 3669 km/h, or Mach 3.0",
        ),
        (
            "time (min),lat,lon\n0,1,1\n1,1,1\n2,1,1\n359,2,1\n360,2,1",
            "a gap from 2024-06-01T00:02:00Z to 2024-06-01T05:59:00Z",
        ),
        ("time (min),lat,lon\n0,1,1\n60,2,1", "only part of the run"),
        (
            "time (h),lat,lon\n0,1,1\n6,3,1\n3,2,1",
            "not in order of time",
        ),
    ] {
        let said = tracks(content, "").problems;
        assert!(
            !said.has_errors() && said.to_string().contains(words),
            "{said}"
        );
    }
}
