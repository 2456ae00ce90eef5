//! Rain records.

use super::{Outcome, clock, read_with, rounded};
use crate::formats::rain::Record;
use crate::units::Duration;

/// The rate in mm/h at 5, 15, 25, 35 and 45 minutes.
pub(super) fn rain(content: impl AsRef<[u8]>, keys: &str) -> Outcome<[f64; 5]> {
    read_with(content, keys, |text, problems| {
        let series = Record::read(text, &clock(), problems)?.series;
        let at = |minutes| {
            rounded(
                series
                    .at(clock().start() + Duration::from_minutes(minutes))
                    .mm_h(),
            )
        };
        Some([5.0, 15.0, 25.0, 35.0, 45.0].map(at))
    })
}

/// A row every ten minutes from the start.
fn log(heading: &str, cells: &str) -> String {
    let row = |(index, cell)| format!("2024-06-01 00:{index}0,{cell}\n");
    format!(
        "time,{heading}\n{}",
        String::from_iter(cells.split(' ').enumerate().map(row))
    )
}

const SHOWER: [f64; 5] = [0.0, 30.48, 15.24, 0.0, 0.0];

pub(super) const OPEN_METEO: &str = r#"{"latitude": 48, "utc_offset_seconds": 7200, "minutely_units": {"time": "iso8601", "rain": "mm"},
"minutely": {"time": ["2024-06-01T02:10", "2024-06-01T02:20", "2024-06-01T02:30", "2024-06-01T02:40"], "rain": [0, 5.08, 2.54, 0]}}"#;

#[test]
fn layouts_of_one_shower_agree() {
    for (content, keys) in [
        (log("rain_rate", "0 30.48 15.24 0 0"), ""),
        (log("Rain (in/hr)", "0 1.2 0.6 T 0"), ""),
        (log("rain_mm_10min", "0 5.08 2.54 0 0"), ""),
        (log("precipitation", "0 5.08 2.54 0 0"), "units.rain_rate = 'mm/10min'"),
        (log("precip (inches)", "0 0.2 0.1 0 0"), "time_marks = 'start'"),
        (log("rain (mm)", "0 0 5.08 2.54 0"), "time_marks = 'end'"),
        (log("RR (0.1 mm)", "0 0 50.8 25.4 0"), "time_marks = 'end'"),
        (log("rain (mm),rain_intensity", "1,0 1,30.48 1,15.24 1,0 1,0"), ""),
        (log("rain", "7 7 12.08 2.54 2.54"), "units.rain_rate = 'mm accumulated'"),
        (log("gauge,rain_rate", "a,0 a,30.48 a,15.24 a,0") + "2024-06-01 00:10,b,99", "select.gauge = 'a'"),
        ("STATIONS_ID;MESS_DATUM;RWS_10;eor\n3;202406010010;   0.00;eor\n3;202406010020;5.08;eor\n3;202406010030;2.54;eor\n3;202406010040;0;eor".into(), ""),
        ("latitude,utc_offset_seconds\n48,-3600\n\ntime,precipitation (mm)\n2024-05-31T23:10,0\n2024-05-31T23:20,5.08\n2024-05-31T23:30,2.54\n2024-05-31T23:40,0".into(), ""),
        (OPEN_METEO.into(), ""),
    ] {
        assert_eq!(rain(&content, keys).clean(), SHOWER, "{content}");
    }
    assert_eq!(
        rain("date,rain (mm)\n2024-06-01,48\n2024-06-02,0", "").clean(),
        [2.0; 5]
    );
    assert_eq!(
        rain(log("rain (kg m-2 s-1)", "0.001"), "").clean(),
        [3.6; 5]
    );
}

#[test]
fn an_amount_is_spread_over_its_own_interval() {
    let tips = "time (min),rain (mm)\n0,0\n20,1\n30,1\n36,1\n66,1";
    assert_eq!(
        rain(tips, "time_marks = 'end'").clean(),
        [3.0, 3.0, 6.0, 10.0, 2.0]
    );
}

#[test]
fn a_record_with_two_readings_names_both() {
    let bare = rain(log("precipitation", "0 5 5 0"), "").warned(&["5 is 30 mm/h"]);
    assert_eq!(bare, [0.0, 5.0, 5.0, 0.0, 0.0]);
    rain(log("prcp", "0 5 5 0"), "")
        .refused(&["ambiguous", "units = { rain_rate = \"mm/10min\" }"]);
    let amounts = rain(log("rain (mm)", "0 5 0"), "").warned(&["since 2024-06-01T00:00:00Z"]);
    assert_eq!(amounts, [0.0, 30.0, 0.0, 0.0, 0.0]);
    rain(log("rain (mm)", "0 1 2 2 3 3"), "time_marks = 'end'").warned(&["running total"]);
    rain(log("rain_rate", "-999 NaN"), "").refused(&["2 of 2 rows"]);
    rain(log("rain_rate", "0 600"), "").warned(&["hardly ever"]);
    rain(log("rain_rate", "0 -1"), "").refused(&["missing = [\"-1\"]"]);
    rain(log("rain (K)", "0 1"), "").refused(&["\"K\" is not a unit for rain"]);
    rain(log("rain_rate", "0 1") + "2024-06-01 00:10,2", "").refused(&["select =", "time_zone"]);
}

#[test]
fn missing_rain_is_counted_and_bridged_as_the_keys_say() {
    for mark in [
        "", "NaN", "-999", "-99.9", "9999", "999.90", "M", "///", "#N/A", "-1",
    ] {
        let content = log("rain_rate", &format!("8 {mark} {mark} 4 0"));
        let read =
            |keys| rain(&content, keys).warned(&["2 of 5 rows are skipped: 2 without a value"]);
        assert_eq!(read("missing = -1"), [8.0, 8.0, 8.0, 4.0, 0.0], "{mark}");
        assert_eq!(
            read("missing = -1, gaps = 'dry'"),
            [8.0, 0.0, 0.0, 4.0, 0.0],
            "{mark}"
        );
    }
    assert_eq!(
        rain(log("rain_rate", "9 99 99.9 9.99 0"), "").clean(),
        [9.0, 99.0, 99.9, 9.99, 0.0]
    );
}

#[test]
fn a_gap_is_named_unless_the_keys_fill_it() {
    let content = "time (min),rain_rate\n3,0\n4,0\n5,40\n30,0\n31,0";
    let gap = "a gap from 2024-06-01T00:05:00Z to 2024-06-01T00:30:00Z";
    assert_eq!(
        rain(content, "").warned(&[gap]),
        [40.0, 40.0, 40.0, 0.0, 0.0]
    );
    assert_eq!(
        rain(content, "gaps = 'hold'").clean(),
        [40.0, 40.0, 40.0, 0.0, 0.0]
    );
    assert_eq!(
        rain(content, "gaps = 'dry'").clean(),
        [40.0, 0.0, 0.0, 0.0, 0.0]
    );
}
