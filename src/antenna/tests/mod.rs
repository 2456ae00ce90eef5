mod sharing;

use super::*;
use crate::units::{Angle, Frequency, Gain, Loss, Ratio};

const DEG: fn(f64) -> Angle = Angle::from_degrees;

/// A wavelength of one centimetre.
const FREQUENCY: Frequency = Frequency::from_hz(29_979_245_800.0);

fn antenna(keys: &str) -> Antenna {
    toml::from_str(&keys.replace("; ", "\n")).unwrap()
}

fn beam(keys: &str, mount: Mount) -> Beam {
    let antenna = antenna(keys);
    assert_eq!(antenna.problems(), [], "{keys}");
    antenna.beam(FREQUENCY, mount, None)
}

fn dbi(beam: &Beam, degrees: f64) -> f64 {
    Gain::from_linear(beam.linear_gain(DEG(degrees).cos())).dbi()
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance,
        "{value} is not {expected} within {tolerance}"
    );
}

/// Section 3.4 of Kohl (1997).
#[test]
fn gain_size_and_beamwidth_follow_from_one_another() {
    for (ghz, gain_dbi) in [(28.0, 34.71), (18.0, 30.87)] {
        let dish =
            antenna("diameter = '0.25 m'").beam(Frequency::from_ghz(ghz), Mount::Orbit, None);
        assert_near(dish.peak_gain().dbi(), gain_dbi, 0.005);
    }
    let by_gain = beam("gain = '20 dBi'", Mount::Ground);
    assert_near(by_gain.beamwidth().degrees(), 16.3, 0.02);
    for keys in [
        format!("diameter = '{} m'", by_gain.diameter().m()),
        format!("beamwidth = {}", by_gain.beamwidth().degrees()),
    ] {
        assert_near(beam(&keys, Mount::Ground).peak_gain().dbi(), 20.0, 1e-9);
    }
}

#[test]
fn the_default_is_a_parabola_on_a_floor() {
    let [ground, orbit] =
        [Mount::Ground, Mount::Orbit].map(|mount| beam("diameter = '70 cm'", mount));
    let peak = ground.peak_gain().dbi();
    for (degrees, on_ground, in_orbit) in [
        (0.5, peak - 3.0, peak - 3.0),
        (1.0, peak - 12.0, peak - 12.0),
        (2.0, 24.474, peak - 20.0),
        (10.0, 7.0, peak - 32.526),
        (100.0, -10.0, 0.0),
    ] {
        assert_near(dbi(&ground, degrees), on_ground, 1e-3);
        assert_near(dbi(&orbit, degrees), in_orbit, 1e-3);
    }
}

#[test]
#[ignore = "reads ../shared"]
fn every_reference_pattern_has_its_computed_gains() {
    let mut largest: f64 = 0.0;
    for row in crate::reference::table("itu/validation/computed_antenna_patterns.csv") {
        let dish = |pattern| {
            format!(
                "pattern = '{pattern}'; diameter = '{} cm'",
                row.text("D_over_lambda")
            )
        };
        let satellite = |pattern| {
            let gain = row.text("Gmax_dBi");
            let width = 2.0 * row.number("half_beamwidth_deg");
            let level = row.text("sidelobe_dB");
            format!(
                "pattern = '{pattern}'; gain = '{gain} dBi'; beamwidth = {width}; \
                 side_lobe_level = '{level} dB'"
            )
        };
        let keys = match row.text("pattern") {
            "S.465-6" => dish("s465"),
            "S.580-6" => dish("s580"),
            "S.1428-1" => dish("s1428"),
            "S.1528-1.2" => satellite("s1528"),
            "S.672-4-annex1" => satellite("s672"),
            "bessel" => dish("circular-aperture") + "; gain = '0 dBi'",
            other => panic!("{other}"),
        };
        let error = (dbi(&beam(&keys, Mount::Ground), row.number("off_axis_deg"))
            - row.number("gain_dBi"))
        .abs();
        assert!(error < 1e-6, "off by {error} in {row:?}");
        largest = largest.max(error);
    }
    println!("computed_antenna_patterns: largest error {largest:.1e} dB");
}

#[test]
fn the_circular_aperture_has_its_textbook_lobes() {
    let aperture = beam(
        "pattern = 'circular-aperture'; diameter = '1 m'",
        Mount::Ground,
    );
    let relative = |v: f64| {
        dbi(
            &aperture,
            (v / (100.0 * std::f64::consts::PI)).asin().to_degrees(),
        ) - aperture.peak_gain().dbi()
    };
    assert_near(relative(1.61634), -3.0103, 1e-3);
    assert_near(relative(3.83171), -70.0, 1e-9);
    assert_near(relative(5.13562), -17.57, 5e-3);
    assert_near(
        dbi(&aperture, 180.0),
        aperture.peak_gain().dbi() - 70.0,
        1e-9,
    );
}

#[test]
fn every_pattern_of_any_size_peaks_on_its_axis() {
    for pattern in [
        "parabolic",
        "s465",
        "s580",
        "s1428",
        "s1528",
        "s672",
        "circular-aperture",
        "ra1631",
        "ra1631-bessel",
        "f699",
        "f1245",
        "s1528-leo",
        "s1528-taylor",
    ] {
        for size in [
            "gain = '-20 dBi'",
            "gain = '0 dBi'",
            "gain = '6 dBi'",
            "gain = '20 dBi'",
            "gain = '45 dBi'",
            "diameter = '500 m'",
            "beamwidth = 360",
            "gain = '10 dBi'; diameter = '3 m'",
        ] {
            for mount in [Mount::Ground, Mount::Orbit] {
                let beam = beam(&format!("pattern = '{pattern}'; {size}"), mount);
                let peak = beam.peak_gain().dbi();
                assert_near(dbi(&beam, 0.0), peak, 1e-9);
                for degrees in (0..1800).map(|tenths| f64::from(tenths) / 10.0 + 0.0123) {
                    let gain = dbi(&beam, degrees);
                    assert!(
                        (-100.0..=peak + 1e-9).contains(&gain),
                        "{pattern}, {size}: {gain} dBi at {degrees}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_phased_array_weakens_and_widens_in_the_plane_of_its_scan() {
    let array = beam("kind = 'phased-array'; beamwidth = 1", Mount::Ground);
    let relative_db = |off_axis: f64, cos_off_normal| {
        let direction = Direction {
            cos_off_axis: DEG(off_axis).cos(),
            cos_scan: 0.5,
            cos_off_normal,
            across: [0.0; 2],
        };
        Ratio::from_linear(array.steered_gain(direction)).db() - array.peak_gain().dbi()
    };
    let scan_db = 12.0 * 2f64.log10();
    assert_near(relative_db(0.0, 0.5), -scan_db, 1e-9);
    assert_near(relative_db(0.5, 0.5 * DEG(0.5).cos()), -scan_db - 3.0, 0.01);
    assert_near(
        (relative_db(1.0, DEG(59.0).cos()) + relative_db(1.0, DEG(61.0).cos())) / 2.0,
        -scan_db - 3.0,
        0.01,
    );
    assert_near(
        relative_db(60.0, -0.5) + array.peak_gain().dbi(),
        -10.0 - scan_db,
        1e-9,
    );
    assert_eq!(
        beam("beamwidth = 1", Mount::Ground).scan_loss(0.5),
        Loss::ZERO
    );
}

#[test]
fn a_measured_cut_is_folded_interpolated_and_shifted() {
    let table = PatternTable::of_cut;
    let cut = table(&[
        (-10.0, 5.0),
        (-2.0, 24.0),
        (0.0, 30.0),
        (2.0, 22.0),
        (10.0, 8.0),
        (40.0, -7.0),
    ])
    .unwrap();
    let measured = |keys| antenna(keys).beam(FREQUENCY, Mount::Ground, Some(&cut));
    let plain = measured("pattern_file = 'cut.csv'");
    for (degrees, expected) in [
        (0.0, 30.0),
        (1.0, 27.0),
        (2.0, 24.0),
        (10.0, 8.0),
        (25.0, 0.5),
        (180.0, -7.0),
    ] {
        assert_near(dbi(&plain, degrees), expected, 1e-9);
    }
    assert_eq!(plain.beamwidth(), DEG(2.0));
    assert_near(
        dbi(&measured("pattern_file = 'cut.csv'; gain = '35 dBi'"), 10.0),
        13.0,
        1e-9,
    );
    for (rows, wrong) in [
        (&[(0.0, 1.0)][..], 0),
        (&[(1.0, 0.0), (2.0, 0.0)], 0),
        (&[(0.0, 0.0), (0.0, 1.0)], 1),
        (&[(0.0, 0.0), (200.0, 0.0)], 1),
        (&[(0.0, 0.0), (1.0, f64::NAN)], 1),
    ] {
        assert_eq!(table(rows).unwrap_err().0, wrong);
    }
}

#[test]
fn polarisations_couple_by_their_alignment_and_by_what_leaks() {
    use Polarization::{LeftHand, Linear, RightHand};
    let loss_db =
        |wave: Polarization, antenna| wave.mismatch_loss(antenna, Loss::from_db(200.0)).db();
    assert_near(loss_db(RightHand, Linear(DEG(10.0))), 3.0103, 1e-4);
    assert_near(loss_db(Linear(DEG(70.0)), Linear(DEG(10.0))), 6.0206, 1e-4);
    assert_near(loss_db(Linear(DEG(-90.0)), Linear(DEG(90.0))), 0.0, 1e-9);
    let isolation = Loss::from_db(30.0);
    assert_near(RightHand.coupling(LeftHand, isolation, None), 0.001, 1e-12);
    assert_near(
        RightHand.coupling(LeftHand, isolation, Some(Loss::from_db(20.0))),
        0.011,
        1e-12,
    );
    assert_eq!(
        RightHand.coupling(LeftHand, isolation, Some(Loss::ZERO)),
        1.0
    );

    let read = |json| serde_json::from_str::<Polarization>(json).ok();
    assert_eq!(
        ["\"Circular\"", "\"vertical\"", "30", "\"slant\"", "200"].map(read),
        [
            Some(RightHand),
            Some(Polarization::Vertical),
            Some(Linear(DEG(30.0))),
            None,
            None
        ]
    );
    for polarization in [LeftHand, Linear(DEG(-12.5))] {
        assert_eq!(
            serde_json::from_value::<Polarization>(serde_json::json!(polarization)).unwrap(),
            polarization
        );
    }
}

#[test]
fn mistakes_name_their_key() {
    for (keys, key) in [
        ("", "gain"),
        ("diameter = '0 m'", "diameter"),
        ("diameter = '1 m'; efficiency = 55", "efficiency"),
        (
            "diameter = '1 m'; gain = '40 dBi'; efficiency = 0.6",
            "efficiency",
        ),
        ("pattern = 'isotropic'; beamwidth = 3", "pattern"),
        ("pattern = 'measured'", "pattern"),
        (
            "gain = '30 dBi'; pattern = 's465'; pattern_file = 'a.csv'",
            "pattern_file",
        ),
        (
            "gain = '30 dBi'; pattern = 's672'; side_lobe_level = '-15 dB'",
            "side_lobe_level",
        ),
        ("gain = '30 dBi'; scan_exponent = 1", "scan_exponent"),
        ("gain = '30 dBi'; elevation = 30", "pointing"),
        ("gain = '30 dBi'; azimuth = 30", "azimuth"),
    ] {
        let problems = antenna(keys).problems();
        assert_eq!(
            problems.iter().map(|problem| problem.0).collect::<Vec<_>>(),
            [key],
            "{keys}"
        );
    }
}

#[test]
fn a_pattern_outside_its_range_says_so() {
    assert!(
        beam("pattern = 's1428'; diameter = '60 cm'", Mount::Ground)
            .caveats()
            .is_empty()
    );
    assert!(
        beam("pattern = 's580'; diameter = '30 cm'", Mount::Ground).caveats()[0]
            .contains("50 wavelengths")
    );
    assert!(
        beam("gain = '60 dBi'; diameter = '30 cm'", Mount::Ground).caveats()[0]
            .contains("efficiency")
    );
    let low = antenna("pattern = 's1428'; diameter = '9 m'").beam(
        Frequency::from_ghz(4.0),
        Mount::Ground,
        None,
    );
    assert!(low.caveats()[0].contains("10.7 to 30 GHz"));
}

/// BO.1443-3 for a dish of 18 wavelengths, whose axis is level.
#[test]
fn a_broadcasting_dish_has_more_spill_over_above_than_beside() {
    let frequency = Frequency::from_ghz(12.0);
    let dish = Antenna {
        diameter: Some(frequency.wavelength() * 18.0),
        pattern: Some(Pattern::Bo1443),
        ..Antenna::default()
    };
    let beam = dish.beam(frequency, Mount::Ground, None);
    assert_near(beam.peak_gain().dbi(), 20.0 * 18f64.log10() + 8.1, 1e-9);
    // The angle from the axis, the angle around it from the horizontal, and the gain.
    for (phi, theta, dbi) in [
        (10.0, 0.0, 4.0),
        (45.0, 90.0, -10.0),
        (90.0, 90.0, 0.0),
        (120.0, 30.0, -4.0),
        (120.0, -90.0, -8.0),
        (180.0, 0.0, -17.0),
    ] {
        let direction = Direction {
            cos_off_axis: DEG(phi).cos(),
            cos_scan: 0.0,
            cos_off_normal: DEG(phi).sin() * DEG(theta).sin(),
            across: [0.0; 2],
        };
        assert_near(10.0 * beam.steered_gain(direction).log10(), dbi, 1e-6);
        let around = beam.gain_around(direction.cos_off_axis, DEG(90.0 - theta));
        assert_near(10.0 * around.log10(), dbi, 1e-6);
    }
}
