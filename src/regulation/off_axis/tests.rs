use super::*;
use crate::antenna::{Antenna, Mount, Pattern, PatternTable};
use crate::units::Length;

const DEG: fn(f64) -> Angle = Angle::from_degrees;
const GHZ: fn(f64) -> Frequency = Frequency::from_ghz;

fn dish(pattern: Pattern, ghz: f64) -> Beam {
    let antenna = Antenna {
        diameter: Some(GHZ(ghz).wavelength() * 120.0),
        pattern: Some(pattern),
        ..Antenna::default()
    };
    antenna.beam(GHZ(ghz), Mount::Ground, None)
}

#[test]
fn each_band_has_its_envelope() {
    let density = |ghz| OffAxisMask::eirp_density(GHZ(ghz)).unwrap();
    // At 2, 8, 10, 30 and 100 degrees.
    for (mask, khz, levels) in [
        (density(6.0), Some(4.0), [18.774, 5.3, 4.3, -7.628, -12.7]),
        (density(14.0), Some(4.0), [7.474, -6.0, -7.0, -14.0, -14.0]),
        (
            density(13.9),
            Some(4.0),
            [7.474, -6.0, -7.0, -18.928, -24.0],
        ),
        (density(29.5), Some(1e3), [24.974, 11.5, 10.5, 3.5, 3.5]),
        (
            OffAxisMask::gain(GHZ(14.25)),
            None,
            [21.474, 8.0, 7.0, 0.0, 0.0],
        ),
        (
            OffAxisMask::gain(GHZ(29.5)),
            None,
            [21.474, 8.0, 7.0, 0.0, 0.0],
        ),
        (
            OffAxisMask::gain(GHZ(6.0)),
            None,
            [21.474, 8.0, 7.0, -4.928, -10.0],
        ),
    ] {
        assert_eq!(
            mask.reference_bandwidth
                .map(|bandwidth| bandwidth.hz() / 1e3),
            khz
        );
        for (degrees, level) in [2f64, 8.0, 10.0, 30.0, 100.0].into_iter().zip(levels) {
            assert!(
                (polyline(&mask.points, degrees.log10()) - level).abs() < 1e-3,
                "{mask:?} at {degrees}"
            );
        }
    }
    assert!(
        OffAxisMask::eirp_density(GHZ(1.6))
            .unwrap_err()
            .contains("1.6 GHz")
    );
}

/// The Ku-band envelope is that of the gain, fed with -14 dBW in 4 kHz.
#[test]
fn a_dish_to_s580_just_meets_the_routine_density() {
    let mask = OffAxisMask::eirp_density(GHZ(14.25)).unwrap();
    let margin = |pattern, input| mask.margin(&dish(pattern, 14.25), input);
    let routine = "-14 dBW/4kHz".parse().unwrap();
    assert_eq!(margin(Pattern::S580, routine).margin.db().to_bits(), 0);
    let worse = margin(Pattern::S465, routine);
    assert_eq!(worse.margin.db(), -3.0);
    assert!((worse.angle.degrees() - 1.5).abs() < 1e-6);
    for (dbw, hz) in [(-14.0, 100.0), (16.0, 4e6)] {
        let input = mask.input_density(Power::from_dbw(dbw), Frequency::from_hz(hz));
        assert_eq!(margin(Pattern::S580, input).margin.db(), 0.0);
    }
}

/// A tenth of the angles from 7 to 180 degrees is 17.3 degrees.
#[test]
fn a_tenth_of_the_far_angles_may_be_3_db_higher() {
    let margin = |width: f64, dbi: f64| {
        let rows = [
            (0.0, 45.0),
            (1.0, -20.0),
            (99.99, -20.0),
            (100.0, dbi),
            (100.0 + width, dbi),
            (100.01 + width, -20.0),
        ];
        let table = PatternTable::of_cut(&rows).unwrap();
        let antenna = Antenna {
            pattern: Some(Pattern::Measured),
            ..Antenna::default()
        };
        let beam = antenna.beam(GHZ(14.25), Mount::Ground, Some(&table));
        OffAxisMask::gain(GHZ(14.25))
            .margin(&beam, PowerDensity::ZERO)
            .margin
            .db()
    };
    assert_eq!(
        [margin(17.2, 2.0), margin(17.4, 2.0), margin(0.001, 4.0)],
        [1.0, -2.0, -1.0]
    );
}

#[test]
fn a_stated_mask_is_checked_and_has_no_allowance() {
    let stated = |points: &[(f64, f64)]| {
        let points: Vec<_> = points
            .iter()
            .map(|&(degrees, db)| (DEG(degrees), PowerDensity::from_dbw_mhz(db)))
            .collect();
        OffAxisMask::stated(&points, Frequency::from_hz(40e3))
    };
    // 33 - 25 lg φ lies 1 dB over S.465, whose back is at -10 dBi.
    let mask = stated(&[
        (1.0, 33.0),
        (10.0, 8.0),
        (10.0, 20.0),
        (90.0, 20.0),
        (90.0, -9.5),
    ])
    .unwrap();
    let worst = mask.margin(&dish(Pattern::S465, 14.0), PowerDensity::ZERO);
    assert_eq!(
        (worst.margin.db(), worst.angle.degrees().round()),
        (0.5, 90.0)
    );
    for (points, fault) in [
        (&[][..], "at least one"),
        (&[(0.0, 1.0)], "0.01 to 180"),
        (&[(2.0, f64::NAN)], "from -200"),
        (&[(3.0, 1.0), (2.0, 1.0)], "must rise"),
    ] {
        assert!(stated(points).unwrap_err().contains(fault), "{fault}");
    }
}

#[test]
fn an_ellipse_is_judged_by_its_width_along_the_arc() {
    let margin = |height_m, width_m| {
        let antenna = Antenna {
            pattern: Some(Pattern::S1528Taylor),
            gain: Some(Gain::from_dbi(38.0)),
            diameter: Some(Length::from_m(height_m)),
            transverse_diameter: Some(Length::from_m(width_m)),
            ..Antenna::default()
        };
        let beam = antenna.beam(GHZ(14.25), Mount::Ground, None);
        OffAxisMask::gain(GHZ(14.25))
            .margin(&beam, PowerDensity::ZERO)
            .margin
            .db()
    };
    assert!((margin(0.5, 1.0) - margin(1.0, 1.0)).abs() < 1e-3);
    assert!(margin(1.0, 0.5) < margin(1.0, 1.0) - 3.0);
}
