//! `passband climate`, on a small wheel whose maps are simple functions of the place.

use crate::support::Sandbox;
use npyz::WriterBuilder;
use std::io::{Cursor, Write};
use zip::write::SimpleFileOptions;

type Files = Vec<(String, Vec<u8>)>;

/// The first latitude and longitude, the steps between them, and their numbers.
type Grid = ([f64; 2], [f64; 2], [u64; 2]);
const FROM_DATE_LINE: Grid = ([-90.0, -180.0], [10.0, 10.0], [19, 37]);
const FROM_GREENWICH: Grid = ([90.0, 0.0], [-15.0, 15.0], [13, 25]);
const WITH_RIM: Grid = ([97.5, -187.5], [-5.0, 5.0], [40, 76]);

fn zipped(files: &Files) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive
            .start_file(name, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn array(
    name: &str,
    (first, step, shape): Grid,
    value: impl Fn(f64, f64) -> f64,
) -> (String, Vec<u8>) {
    let mut bytes = Vec::new();
    let mut writer = npyz::WriteOptions::<f64>::new()
        .default_dtype()
        .shape(&shape)
        .writer(&mut bytes)
        .begin_nd()
        .unwrap();
    for cell in 0..shape[0] * shape[1] {
        let (row, column) = ((cell / shape[1]) as f64, (cell % shape[1]) as f64);
        writer
            .push(&value(
                first[0] + step[0] * row,
                first[1] + step[1] * column,
            ))
            .unwrap();
    }
    writer.finish().unwrap();
    (
        format!("itur/data/{name}.npz"),
        zipped(&vec![("arr_0.npy".into(), bytes)]),
    )
}

fn package() -> Files {
    let mut files = Vec::new();
    for (latitudes, longitudes, grid) in [
        ("837/v7_lat_r001", "837/v7_lon_r001", FROM_DATE_LINE),
        ("837/v7_lat_mt", "837/v7_lon_mt", WITH_RIM),
        ("839/v4_esalat", "839/v4_esalon", FROM_GREENWICH),
        ("453/v13_lat_n", "453/v13_lon_n", FROM_DATE_LINE),
        ("840/v7_lat", "840/v7_lon", FROM_GREENWICH),
        ("1510/v1_lat", "1510/v1_lon", FROM_DATE_LINE),
        ("1511/v2_lat", "1511/v2_lon", WITH_RIM),
        ("836/v6_topolat", "836/v6_topolon", WITH_RIM),
        ("836/v6_lat", "836/v6_lon", FROM_GREENWICH),
    ] {
        files.extend([
            array(latitudes, grid, |lat, _| lat),
            array(longitudes, grid, |_, lon| lon),
        ]);
    }
    files.extend([
        array("837/v7_r001", FROM_DATE_LINE, |lat, lon| {
            50.0 + lat / 5.0 + lon / 10.0
        }),
        array("839/v4_esa0height", FROM_GREENWICH, |lat, lon| {
            3.0 + lat / 100.0 + lon / 1000.0
        }),
        array("453/v13_nwet_annual_50", FROM_DATE_LINE, |_, _| 60.0),
        array("840/v7_lred_5", FROM_GREENWICH, |lat, _| {
            if lat == 75.0 { f64::NAN } else { 0.5 }
        }),
        array("1510/v1_t_annual", FROM_DATE_LINE, |_, _| 280.0),
        // Bicubic interpolation is exact for a parabola.
        array("1511/v2_topo", WITH_RIM, |lat, _| lat * lat / 2.0 - 100.0),
        array("836/v6_topo_0dot5", WITH_RIM, |_, _| 0.2),
        array("836/v6_rho_50", FROM_GREENWICH, |_, _| 8.0),
        array("836/v6_vsch_50", FROM_GREENWICH, |_, _| 2.0),
        array("836/v6_rho_5", FROM_GREENWICH, |_, _| 14.0),
        array("836/v6_vsch_5", FROM_GREENWICH, |_, _| 2.5),
    ]);
    for month in 1..=12 {
        files.push(array(
            &format!("837/v7_mt_month{month:02}"),
            WITH_RIM,
            |_, _| f64::from(month),
        ));
        files.push(array(
            &format!("1510/v1_t_month{month:02}"),
            FROM_DATE_LINE,
            |_, _| 270.0,
        ));
    }
    files
}

/// A sandbox whose data folder holds the maps.
fn with_maps() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("itur.whl", zipped(&package()))
        .ok(&["climate", "import", "itur.whl"]);
    sandbox
}

fn show(sandbox: &Sandbox, args: &[&str]) -> serde_json::Value {
    serde_json::from_str(
        &sandbox
            .ok(&[&["climate", "show", "--json"], args].concat())
            .stdout,
    )
    .unwrap()
}

/// The maps are kept in single precision.
#[track_caller]
fn assert_value(shown: &serde_json::Value, key: &str, expected: f64) {
    assert!(
        (shown[key].as_f64().unwrap() / expected - 1.0).abs() < 1e-6,
        "{key} is not {expected}: {shown}"
    );
}

#[test]
fn imported_maps_give_every_value() {
    let sandbox = with_maps();
    let shown = show(&sandbox, &["-42", "-71"]);
    for (key, expected) in [
        ("altitude_m", 782.0),
        ("rain_rate_mm_h", 50.0 - 8.4 - 7.1),
        ("rain_height_km", 3.0 - 0.42 + 0.289 + 0.36),
        // 78 mm a year, at 0.5874 mm/h.
        (
            "rain_probability_percent",
            100.0 * 78.0 / 0.5874 / (24.0 * 365.25),
        ),
        ("temperature_k", 280.0),
        ("wet_refractivity", 60.0),
        ("vapour_density_g_m3", 8.0 * (-0.582f64 / 2.0).exp()),
        ("humid_vapour_density_g_m3", 14.0 * (-0.582f64 / 2.5).exp()),
        ("cloud_water_kg_m2", 0.5),
    ] {
        assert_value(&shown, key, expected);
    }
    assert!(
        shown["sources"]
            .as_object()
            .unwrap()
            .values()
            .all(|source| source == "maps")
    );
    assert_eq!(shown, show(&sandbox, &["42S", "289"]));
    assert_eq!(show(&sandbox, &["0", "0"])["altitude_m"], 0.0);
    assert_eq!(
        show(&sandbox, &["0", "0", "--class", "desert"])["sources"]["rain_rate"],
        "class"
    );
}

#[test]
fn poles_the_date_line_and_gaps_have_a_climate() {
    let sandbox = with_maps();
    for (place, rain_rate) in [
        (["90", "0"], 68.0),
        (["-90", "360"], 32.0),
        (["80", "-180"], 48.0),
        (["0", "179.5"], 67.95),
    ] {
        let shown = show(&sandbox, &place);
        assert_value(&shown, "rain_rate_mm_h", rain_rate);
        assert_value(&shown, "cloud_water_kg_m2", 0.5);
    }
}

#[test]
fn an_unpacked_wheel_gives_the_same_maps() {
    let sandbox = Sandbox::new();
    let expected = std::fs::read(with_maps().path("data/climate-maps.bin")).unwrap();
    for (name, bytes) in package() {
        sandbox.write(&format!("unpacked/{name}"), bytes);
    }
    for folder in ["unpacked", "unpacked/itur", "unpacked/itur/data"] {
        assert!(
            sandbox
                .ok(&["climate", "import", folder])
                .stdout
                .contains("climate-maps.bin")
        );
        assert!(std::fs::read(sandbox.path("data/climate-maps.bin")).unwrap() == expected);
    }
}

#[test]
fn a_wrong_file_is_refused_and_the_old_maps_stay() {
    let sandbox = with_maps();
    let before = show(&sandbox, &["49", "8"]);
    let with = |changed: (String, Vec<u8>)| {
        let mut files = package();
        files.retain(|file| file.0 != changed.0);
        files.extend(Some(changed).filter(|file| !file.1.is_empty()));
        zipped(&files)
    };
    let (whole, last) = (zipped(&package()), "1510/v1_t_month12");
    for (wheel, message) in [
        (b"<html>".to_vec(), "not a wheel"),
        (whole[..whole.len() / 2].to_vec(), "not a wheel"),
        (
            zipped(&vec![("numpy/core.py".into(), vec![1])]),
            "itur/data",
        ),
        (with((format!("itur/data/{last}.npz"), Vec::new())), last),
        (
            with((format!("itur/data/{last}.npz"), b"text".to_vec())),
            last,
        ),
        (with(array(last, FROM_GREENWICH, |_, _| 270.0)), "shape"),
        (with(array(last, FROM_DATE_LINE, |_, _| 15.0)), "impossible"),
        (
            with(array(last, FROM_DATE_LINE, |_, _| f64::NAN)),
            "impossible",
        ),
        (
            with(array("1510/v1_lat", FROM_DATE_LINE, |lat, _| lat / 2.0)),
            "Earth",
        ),
    ] {
        let error = sandbox
            .write("wrong.whl", wheel)
            .refused(&["climate", "import", "wrong.whl"]);
        assert!(
            error.contains(message) && error.contains("pip download"),
            "{error}"
        );
    }
    assert!(
        sandbox
            .refused(&["climate", "import", "missing.whl"])
            .contains("missing.whl")
    );
    assert!(
        sandbox
            .refused(&["climate", "import", "data"])
            .contains("folder")
    );
    assert_eq!(show(&sandbox, &["49", "8"]), before);
    assert_eq!(sandbox.path("data").read_dir().unwrap().count(), 1);
}

#[test]
fn an_import_clears_away_what_a_killed_one_left() {
    let sandbox = with_maps();
    let names = [
        "data/climate-maps.7.partial",
        "data/notes.partial",
        "data/climate-maps.8.partial",
    ];
    for name in names {
        sandbox.write(name, "half");
    }
    for old in &names[..2] {
        let file = std::fs::File::options()
            .write(true)
            .open(sandbox.path(old))
            .unwrap();
        file.set_modified(std::time::UNIX_EPOCH).unwrap();
    }
    sandbox.ok(&["climate", "import", "itur.whl"]);
    assert_eq!(
        names.map(|name| sandbox.path(name).exists()),
        [false, true, true]
    );
}

#[test]
fn damaged_maps_say_how_to_mend_them() {
    let sandbox = with_maps();
    let maps = std::fs::read(sandbox.path("data/climate-maps.bin")).unwrap();
    for length in [0, 30, maps.len() - 1] {
        let error = sandbox
            .write("data/climate-maps.bin", &maps[..length])
            .refused(&["climate", "show", "49", "8"]);
        assert!(
            error.contains("damaged") && error.contains("climate import"),
            "{error}"
        );
    }
    sandbox.ok(&["climate", "import", "itur.whl"]);
    sandbox.ok(&["climate", "show", "49", "8"]);
}

#[test]
fn without_maps_the_estimate_comes_with_advice() {
    let sandbox = Sandbox::new();
    let estimate = sandbox.ok(&["climate", "show", "49", "8.4", "--frequency", "20GHz"]);
    assert!(estimate.stdout.contains("latitude") && estimate.stdout.contains("rain (dB)"));
    assert!(estimate.stderr.contains("climate import"));
    assert_eq!(
        sandbox
            .ok(&["climate", "show", "49", "8.4", "--class", "Cfb"])
            .stderr,
        ""
    );
    assert!(!sandbox.path("data").exists());
}

#[test]
fn wrong_arguments_are_named() {
    let sandbox = Sandbox::new();
    for (args, message) in [
        (&["91", "0"][..], "latitude"),
        (&["0", "0", "--class", "dessert"], "`desert`"),
        (&["0", "0", "--frequency", "20"], "unit"),
        (
            &["0", "0", "--frequency", "20GHz", "--elevation", "-1"],
            "--elevation",
        ),
        (&["0", "0", "--altitude", "-3km"], "--altitude"),
    ] {
        let error = sandbox.refused(&[&["climate", "show"], args].concat());
        assert!(error.contains(message), "{error}");
    }
}
