//! Files as providers serve them and as people keep them.

use super::*;
use crate::input::Inputs;

fn names(content: &str) -> Vec<String> {
    let name = |set: ElementSet| set.name.unwrap_or("-".into());
    clean(content).into_iter().map(name).collect()
}

#[test]
fn catalogue_numbers_may_be_alpha_5_padded_or_long() {
    for (written, number) in [
        ("A0000", 100_000),
        ("J2931", 182_931),
        ("T0000", 270_000),
        ("Z9999", 339_999),
        ("    5", 5),
        ("00005", 5),
    ] {
        assert_eq!(
            assert_demo(&tle(&[("90001", written)])).number,
            Some(number)
        );
    }
    for content in [json(), xml(), kvn(), csv()] {
        for number in [270_449, 799_500_001] {
            assert_eq!(
                assert_demo(&content.replace("90001", &number.to_string())).number,
                Some(number)
            );
        }
    }
    assert_refused(
        &tle(&[("90001", "I0000")]),
        &["\"I0000\" is not a catalogue number", "demo.txt:1:3"],
    );
}

#[test]
fn names_may_start_with_a_digit_or_be_missing() {
    let set = tle(&[]);
    let content = format!(
        "0 DEMO 1\n{set}{set}2 PATHFINDER   \n{set}1 KUNS-PF\n{set}0 2026-001A\n\
         {set}90001\n{set}0 0 G\n{set}"
    );
    assert_eq!(
        names(&content),
        [
            "DEMO 1",
            "-",
            "2 PATHFINDER",
            "1 KUNS-PF",
            "2026-001A",
            "90001",
            "0 G"
        ]
    );
}

#[test]
fn a_name_does_not_decide_the_format() {
    for name in [
        "[DEMO]",
        "A=B",
        "<DEMO>",
        "{DEMO}",
        "ERROR 404",
        "MEAN MOTION DEMO",
    ] {
        assert_eq!(names(&format!("{name}\n{}", tle(&[]))), [name]);
    }
}

#[test]
fn fields_may_be_padded_signed_or_blank() {
    for edits in [
        &[(
            " .00001000  00000+0  12345-3",
            "+.00001000 +00000-0 +12345-3",
        )][..],
        &[("26001A", "      ")],
        &[(" 51.6000", "051.6000"), ("  3.8000", "003.8000")],
        &[("0007000", "   7000")],
        &[("00000+0", "       "), ("-3 0  999", "-3      1")],
    ] {
        assert_demo(&tle(edits));
    }
    assert!(!is_demo(&clean(&tle(&[(" 12345-3", "-12345-3")]))[0]));
}

#[test]
fn lines_pasted_from_a_page_are_read_by_words() {
    let squeezed = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n";
    let pasted: String = tle(&[]).lines().map(squeezed).collect();
    assert_demo(&pasted);
    assert_demo(&tle(&[]).replace(' ', "\u{a0}"));
    assert_refused(
        &pasted.replace("51.6", "52.6"),
        &["not in their columns", "demo.txt:2"],
    );
}

#[test]
fn years_run_from_1957_to_2056() {
    let epoch = |written| clean(&tle(&[("26117.5", written)]))[0].epoch.to_string();
    assert_eq!(epoch("57277.5"), "1957-10-04T12:00:00Z");
    assert_eq!(epoch("56366.5"), "2056-12-31T12:00:00Z");
    assert_eq!(epoch("00  1.5"), "2000-01-01T12:00:00Z");
}

#[test]
fn any_encoding_and_line_end_gives_the_clean_result() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("misnamed.json");
    for content in every_format() {
        let windows = format!("\u{feff}\r\n{}\r\n", content.replace('\n', "\r\n\r\n"));
        let utf_16 =
            |order: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(order).collect::<Vec<u8>>();
        let saved = [
            utf_16(u16::to_le_bytes),
            utf_16(u16::to_be_bytes),
            windows.clone().into(),
            content.replace('\n', "\r").into(),
            content.trim_end().into(),
        ];
        for bytes in saved {
            std::fs::write(&path, bytes).unwrap();
            assert_demo(&Inputs::default().read(&path).unwrap());
        }
    }
}

#[test]
fn comments_and_titles_are_passed_over() {
    let set = tle(&[]).replace('\n', "\n# checked\n\n");
    assert_eq!(names(&format!("# mine\nDEMO 1\n// new\n{set}")), ["DEMO 1"]);
    assert_demo(&kvn().replace("EPOCH", "COMMENT mean motion = 3\nMETA_STOP\nEPOCH"));
    assert_demo(&format!("COMMENT the mean motion is Kozai's\n{}", kvn()));
    assert_demo(&format!("My satellites\n\n{}\n\n", csv()));
    let (sets, problems) = parse(&format!("My satellites\nDEMO 1\n{set}"));
    assert!(
        sets.len() == 1 && !problems.has_errors() && problems.to_string().contains("is skipped")
    );
}

#[test]
fn prose_round_the_sets_is_counted_and_skipped() {
    let set = tle(&[]);
    let key = "1 AAAAAU 00  0  0 BBBBB.BBBBBBBB  .CCCCCCCC  00000-0  00000-0 0  DDDZ\n\
        2 AAAAA EEE.EEEE FFF.FFFF GGGGGGG HHH.HHHH III.IIII JJ.JJJJJJJJKKKKKZ";
    let quoted = String::from_iter(
        format!("DEMO 1\n{set}")
            .lines()
            .map(|line| format!("> {line}\n")),
    );
    for (content, name, words) in [
        (
            format!("SB KEPS\n{key}\nDEMO 1\n{set}/EX"),
            Some("DEMO 1"),
            "4 lines",
        ),
        (
            format!("[news] epoch, inclination, eccentricity\nand more\nDEMO 1\n{set}"),
            Some("DEMO 1"),
            "2 lines",
        ),
        (
            format!("Here are the elements:\n{set}2 more follow next week.\n73, Ray"),
            None,
            "3 lines",
        ),
        (
            format!("You wrote:\n{quoted}Thanks"),
            Some("DEMO 1"),
            "2 lines",
        ),
    ] {
        let (sets, problems) = parse(&content);
        assert!(
            sets.len() == 1 && is_demo(&sets[0]) && sets[0].name.as_deref() == name,
            "{content}\n{problems}"
        );
        let said = problems.messages();
        assert!(
            !problems.has_errors() && said.len() == 1 && said[0].contains(words),
            "{problems}"
        );
    }
    assert_refused(
        &format!("Weekly elements\nDEMO 1\n{set}DEMO 2\n1 90002U 2"),
        &["cut short"],
    );
}

#[test]
fn whole_lines_are_found_in_json() {
    let set = tle(&[]);
    let [one, two] = [&set[..69], &set[70..139]];
    for value in [
        serde_json::json!([{ "tle0": "0 DEMO 1", "tle1": one, "tle2": two, "norad_cat_id": 90001 }]),
        serde_json::json!({ "totalItems": 1, "member": [{ "line2": two, "line1": one, "name": "DEMO 1" }] }),
        serde_json::json!({ "info": { "satname": "DEMO 1" }, "tle": format!("{one}\r\n{two}") }),
        serde_json::json!({ "tle": format!("DEMO 1\n{set}") }),
        serde_json::json!({ "name": "DEMO 1", "tle": [one, two] }),
    ] {
        assert_demo(&value.to_string());
        assert_eq!(names(&value.to_string()), ["DEMO 1"]);
    }
    assert_refused(
        &serde_json::json!({ "tle1": one }).to_string(),
        &["line 2 is missing"],
    );
}

#[test]
fn other_orbit_formats_are_named() {
    for (content, words) in [
        ("CCSDS_OPM_VERS = 2.0\nOBJECT_NAME = A\n", "(OPM)"),
        ("#dP2026  4 27  0  0  0.00000000      96 ORBIT\n", "SP3"),
        ("stk.v.12.0\nBEGIN Ephemeris\n", "STK"),
    ] {
        assert_refused(content, &[words]);
    }
}

#[test]
fn files_may_be_joined_end_to_end() {
    for content in every_format() {
        assert_eq!(
            clean(&format!("\u{feff}{content}\u{feff}{content}")).len(),
            2
        );
    }
}

#[test]
fn epochs_may_have_a_t_a_space_a_z_or_a_day_of_the_year() {
    for epoch in [
        "2026-04-27 12:00:00",
        "2026-04-27T12:00:00Z",
        "2026-117T12:00:00.000",
        "2026-04-27T14:00:00+02:00",
    ] {
        for content in [json(), xml(), kvn(), csv()] {
            assert_demo(&content.replace(VALUES[1].1, epoch));
        }
    }
    assert_refused(
        &csv().replace(VALUES[1].1, "27.04.2026 12:00"),
        &["spreadsheet", "demo.txt:2"],
    );
}

#[test]
fn numbers_may_be_strings_or_lack_a_leading_zero() {
    assert_demo(&format!(
        "{{{}}}",
        joined(",\n", |key, value| format!("\"{key}\": \"{value}\""))
    ));
    assert_demo(
        &csv()
            .replace("0.00012345", ".12345E-3")
            .replace("51.6", "+51.6"),
    );
    assert_demo(&kvn().replace("15.48", "15.48 [rev/day]"));
    let semicolons = csv()
        .to_lowercase()
        .replace(',', ";")
        .replace(".000000", "");
    assert_demo(&semicolons.replace('.', ","));
}

#[test]
fn a_bad_checksum_is_a_warning_that_names_the_line() {
    let (sets, problems) = parse(&format!(
        "{}\nDEMO 1\n{}",
        tle(&[]),
        tle(&[]).replace("51.6", "51.7")
    ));
    let said: Vec<_> = problems.warnings().map(Problem::message).collect();
    assert!(sets.len() == 2 && !problems.has_errors());
    assert!(
        said.len() == 1 && said[0].starts_with("line 6 of demo.txt has the checksum"),
        "{said:?}"
    );
}

#[test]
fn a_broken_set_is_an_error_at_its_place() {
    let set = tle(&[]);
    let (first, second) = set.split_at(70);
    assert_refused(
        &format!("{set}DEMO\n{first}"),
        &["line 2 is missing", "demo.txt:4"],
    );
    assert_refused(
        &format!("{second}{set}"),
        &["no complete line 1", "demo.txt:1"],
    );
    assert_refused(
        &format!("{set}{}", &set[..110]),
        &["cut short", "demo.txt:4"],
    );
    assert_refused(
        &tle(&[("2 90001", "2 90002")]),
        &["line 1 is for object 90001"],
    );
    assert_refused(&tle(&[("26117", "26400")]), &["is not an epoch"]);
    assert_refused(
        &json().replace("0.0007", "1.2"),
        &["eccentricity is 1.2", "DEMO 1"],
    );
    assert_refused(
        &xml().replace("15.48", "NaN"),
        &["MEAN_MOTION of DEMO 1", "demo.txt:5"],
    );
    assert_refused(
        &kvn().replace("BSTAR", "B"),
        &["BSTAR of DEMO 1", "missing"],
    );
    assert_refused(&csv().replace("51.6", "steep"), &["steep", "demo.txt:2"]);
}

#[test]
fn all_mistakes_of_a_file_are_reported_together() {
    let content = tle(&[("51.6000", "5x.6000")]) + &tle(&[]) + &tle(&[("15.48", "25.48")]);
    assert_refused(&content, &["demo.txt:2", "demo.txt:6"]);
}

#[test]
fn elements_of_another_theory_are_refused() {
    assert_refused(&tle(&[("-3 0", "-3 4")]), &["SGP4-XP"]);
    for line in [
        "MEAN_ELEMENT_THEORY = DSST",
        "REF_FRAME = EME2000",
        "TIME_SYSTEM = TAI",
        "CENTER_NAME = MARS",
    ] {
        assert_refused(&format!("{}{line}\n", kvn()), &["can be propagated"]);
    }
}

#[test]
fn what_a_failed_download_leaves_is_named_for_what_it_is() {
    for (content, words) in [
        (" \n", "is empty"),
        ("[]", "holds no element sets"),
        ("No GP data found", "error message"),
        ("{\"error\":\"You must be logged in\"}", "error message"),
        (
            "<!DOCTYPE html><html><body>403</body></html>",
            "saved web page",
        ),
        ("version https://git-lfs.github.com/spec/v1", "Git LFS"),
    ] {
        assert_refused(content, &[words, "download"]);
    }
}
