//! The patterns of telescopes, fixed links and low satellites.

use super::*;

#[test]
fn each_has_its_known_gains() {
    let leo = "pattern = 's1528-leo'; gain = '35 dBi'; beamwidth = 3.2; side_lobe_floor = '5 dBi'";
    for (keys, gains) in [
        (
            "pattern = 'ra1631'; diameter = '471.492849 cm'",
            [(0.0, 63.4125), (0.348, 39.1021), (100.0, -7.0)],
        ),
        (
            "pattern = 'ra1631-bessel'; diameter = '471.492849 cm'",
            [(0.1, 54.7148), (0.3, 39.4217), (1.5, 24.5977)],
        ),
        (
            "pattern = 'f699'; diameter = '40 cm'",
            [(0.0, 39.7412), (2.25, 26.0309), (60.0, -6.0206)],
        ),
        (
            "pattern = 'f1245'; diameter = '150 cm'",
            [(0.58, 34.6414), (3.0, 17.0720), (60.0, -13.0)],
        ),
        (leo, [(2.4, 28.25), (10.0, 12.7553), (20.45, 5.0)]),
        (
            "pattern = 's1528-taylor'; gain = '34.1 dBi'; diameter = '11.5 cm'",
            [(3.0, 29.9143), (8.0, 13.3757), (91.0, -45.9)],
        ),
    ] {
        for (degrees, expected) in gains {
            assert_near(dbi(&beam(keys, Mount::Ground), degrees), expected, 1e-3);
        }
    }
    // The example of Annex 1 reaches its floor at 20.4 degrees.
    assert!(dbi(&beam(leo, Mount::Orbit), 20.35) > 5.0);
}

#[test]
fn a_stated_beamwidth_is_that_at_half_power() {
    for pattern in [
        "ra1631",
        "ra1631-bessel",
        "f699",
        "f1245",
        "s1528-leo",
        "s1528-taylor",
    ] {
        let beam = beam(
            &format!("pattern = '{pattern}'; beamwidth = 0.5"),
            Mount::Ground,
        );
        assert_near(dbi(&beam, 0.25) - beam.peak_gain().dbi(), -3.005, 0.006);
    }
}

const ELLIPSE: &str = "pattern = 's1528-taylor'; diameter = '20 cm'; transverse_diameter = '45 cm'";

#[test]
fn an_ellipse_has_the_gain_of_its_area_and_the_lobes_of_each_width() {
    let circle = |cm| {
        beam(
            &format!("pattern = 's1528-taylor'; diameter = '{cm} cm'"),
            Mount::Orbit,
        )
    };
    let ellipse = beam(ELLIPSE, Mount::Orbit);
    assert_near(
        ellipse.peak_gain().dbi(),
        circle(30).peak_gain().dbi(),
        1e-9,
    );
    assert_near(
        ellipse.beamwidth().degrees(),
        circle(45).beamwidth().degrees(),
        1e-9,
    );
    let around = |degrees: f64, side: f64| {
        Gain::from_linear(ellipse.gain_around(DEG(degrees).cos(), DEG(side))).dbi()
    };
    for degrees in (1..60).map(|step| f64::from(step) * 0.7) {
        let highest = (0..=900)
            .map(|tenths| around(degrees, f64::from(tenths) / 10.0))
            .fold(f64::MIN, f64::max);
        assert_near(dbi(&ellipse, degrees), highest, 0.05);
    }
    for (side, cm) in [(0.0, 20), (180.0, 20), (-90.0, 45)] {
        assert_near(
            around(2.0, side) - around(0.0, side),
            dbi(&circle(cm), 2.0) - dbi(&circle(cm), 0.0),
            1e-6,
        );
    }
}

/// With its face along z and its beam scanned in the plane of x, the pattern only shifts in `u`.
#[test]
fn an_elliptical_array_keeps_its_shape_in_the_direction_cosines() {
    let array = beam(
        &format!("{ELLIPSE}; kind = 'phased-array'; scan_exponent = 0"),
        Mount::Orbit,
    );
    let (sin, cos) = DEG(50.0).sin_cos();
    for (du, v) in [(0.03, 0.01), (-0.1, 0.08), (0.1, -0.3f64)] {
        let (u, w) = (sin + du, (1.0 - (sin + du).powi(2) - v * v).sqrt());
        let direction = Direction {
            cos_off_axis: u * sin + w * cos,
            cos_scan: cos,
            cos_off_normal: w,
            across: [w * sin - u * cos, v],
        };
        let at_rest = array.gain_around(
            (1.0 - du * du - v * v).sqrt(),
            Angle::from_radians(v.atan2(-du)),
        );
        assert_near(array.steered_gain(direction) / at_rest, 1.0, 1e-6);
    }
}

#[test]
fn each_says_where_it_does_not_hold() {
    for (keys, ghz, caveat) in [
        ("pattern = 'ra1631'; diameter = '100 m'", 1.4, None),
        (
            "pattern = 'ra1631'; diameter = '10 m'",
            1.4,
            Some("100 wavelengths or more"),
        ),
        (
            "pattern = 'f699'; diameter = '3 m'",
            0.9,
            Some("1 to 70 GHz"),
        ),
        (
            "pattern = 'f1245'; diameter = '0.3 m'",
            80.0,
            Some("1 to 70 GHz"),
        ),
        ("pattern = 's1528-leo'; gain = '35 dBi'", 12.0, None),
        (
            "pattern = 's1528-leo'; gain = '45 dBi'",
            12.0,
            Some("under 35 wavelengths"),
        ),
    ] {
        let beam = antenna(keys).beam(Frequency::from_ghz(ghz), Mount::Ground, None);
        assert_eq!(beam.caveats().len(), caveat.iter().len(), "{keys}");
        assert!(caveat.is_none_or(|caveat| beam.caveats()[0].contains(caveat)));
    }
}

#[test]
fn mistakes_name_their_key() {
    for (keys, key) in [
        (
            "pattern = 's1528-leo'; side_lobe_level = '-20 dB'",
            "side_lobe_level",
        ),
        (
            "pattern = 's1528-taylor'; side_lobe_level = '20 dB'",
            "side_lobe_level",
        ),
        ("pattern = 's1528-taylor'; shaped_lobes = 5", "shaped_lobes"),
        (
            "pattern = 's1528-taylor'; transverse_diameter = '1 m'",
            "transverse_diameter",
        ),
        ("shaped_lobes = 4", "shaped_lobes"),
        ("side_lobe_floor = '0 dBi'", "side_lobe_floor"),
        (
            "pattern = 's1528-leo'; side_lobe_floor = '25 dBi'",
            "side_lobe_floor",
        ),
    ] {
        let problems = antenna(&format!("gain = '20 dBi'; {keys}")).problems();
        assert_eq!(
            Vec::from_iter(problems.iter().map(|problem| problem.0)),
            [key],
            "{keys}"
        );
    }
}

#[test]
#[ignore = "reads ../shared"]
fn every_pattern_has_its_computed_gains() {
    let mut largest: f64 = 0.0;
    for row in crate::reference::table("sharing/validation/computed_antenna_patterns.csv") {
        let parameter = |name: &str| -> f64 {
            let mut parameters = row.text("parameters").split(' ');
            parameters
                .find_map(|one| one.strip_prefix(name)?.strip_prefix('='))
                .expect(name)
                .parse()
                .unwrap()
        };
        let dish = |pattern| format!("pattern = '{pattern}'; diameter = '{} cm'", parameter("x"));
        let fixed_link = |pattern| format!("{}; gain = '{} dBi'", dish(pattern), parameter("Gmax"));
        let mut around = Angle::ZERO;
        let keys = match row.text("pattern") {
            "RA.1631" => dish("ra1631"),
            "RA.1631-bessel" => dish("ra1631-bessel"),
            "F.699" => fixed_link("f699"),
            "F.1245" => fixed_link("f1245"),
            "S.1528-1.3" => format!(
                "pattern = 's1528-leo'; gain = '{} dBi'; beamwidth = {}; side_lobe_level = '{} dB'; side_lobe_floor = '{} dBi'",
                parameter("Gm"),
                2.0 * parameter("psi_b"),
                parameter("Ls"),
                parameter("LF")
            ),
            "S.1528-taylor" => {
                around = DEG(parameter("az"));
                format!(
                    "pattern = 's1528-taylor'; gain = '{} dBi'; diameter = '{} cm'; transverse_diameter = '{} cm'; \
                     side_lobe_level = '-{} dB'; shaped_lobes = {}",
                    parameter("Gm"),
                    parameter("xr"),
                    parameter("xt"),
                    parameter("SLR"),
                    parameter("l")
                )
            }
            other => panic!("{other}"),
        };
        let gain =
            beam(&keys, Mount::Ground).gain_around(DEG(row.number("off_axis_deg")).cos(), around);
        let error = (Gain::from_linear(gain).dbi() - row.number("gain_dBi")).abs();
        assert!(error < 1e-3, "off by {error} in {row:?}");
        largest = largest.max(error);
    }
    println!("computed_antenna_patterns of sharing: largest error {largest:.1e} dB");
}
