use super::*;
use crate::random::StreamKey;

const MHZ: fn(f64) -> Frequency = Frequency::from_mhz;

fn flat(mhz: f64, watts: f64) -> NecessaryBand {
    NecessaryBand {
        centre: Frequency::from_ghz(12.0),
        bandwidth: MHZ(mhz),
        noise_bandwidth: MHZ(mhz),
        power: Power::from_watts(watts),
    }
}

fn table(rows: &[(f64, f64)], offset: MaskOffset, reference: MaskReference) -> EmissionMask {
    let rows: Vec<_> = rows
        .iter()
        .map(|&(at, db)| (at, Ratio::from_db(db)))
        .collect();
    EmissionMask::Table(MaskTable::new(&rows, offset, reference).unwrap())
}

#[track_caller]
fn assert_share(
    emission: &UnwantedEmission,
    (low_mhz, high_mhz): (f64, f64),
    expected_db: f64,
    tolerance: f64,
) {
    let db = Ratio::from_linear(emission.share_between(MHZ(low_mhz), MHZ(high_mhz))).db();
    assert!(
        (db - expected_db).abs() < tolerance,
        "{db} is not {expected_db}"
    );
}

fn four_khz(from_mhz: f64) -> (f64, f64) {
    (from_mhz, from_mhz + 0.004)
}

#[test]
fn the_fcc_mask_has_its_three_steps() {
    let emission = EmissionMask::Fcc25202.around(&flat(1.0, 100.0));
    for (mhz, db) in [
        (0.6, -25.0),
        (-0.9, -25.0),
        (1.1, -35.0),
        (2.4, -35.0),
        (2.6, -63.0),
        (-10_000.0, -63.0),
    ] {
        assert_share(&emission, four_khz(mhz), db, 1e-6);
    }
    assert_eq!(emission.share_between(MHZ(-0.5), MHZ(0.5)), 0.0);
    assert_eq!(emission.share_between(MHZ(12_000.0), MHZ(13_000.0)), 0.0);
    assert_eq!(emission.max_offset(), MHZ(12_000.0));
    assert_eq!(emission.caveats(MHZ(-2.5), MHZ(2.5)), [""; 0]);
    assert!(emission.caveats(MHZ(-4.0), MHZ(-3.0))[0].contains("single lines"));
}

/// The first step asks nothing of a carrier wider than 1.26 MHz, and the second nothing from 12.6 MHz.
#[test]
fn leakage_is_never_denser_than_the_carrier() {
    for (mhz, capped) in [
        (1.26, [false, false]),
        (1.27, [true, false]),
        (12.6, [true, false]),
        (12.7, [true, true]),
    ] {
        let emission = EmissionMask::Fcc25202.around(&flat(mhz, 100.0));
        for (from, is_capped) in [0.5, 1.0].into_iter().zip(capped) {
            let (low, high) = (MHZ(from * mhz), MHZ((from + 0.5) * mhz));
            assert_eq!(
                (emission.share_between(low, high) - 0.5).abs() < 1e-9,
                is_capped
            );
            assert_eq!(emission.caveats(low, high).len(), usize::from(is_capped));
        }
    }
}

#[test]
fn sm1541_has_its_adjacent_channels_and_its_spurious_domain() {
    let emission = EmissionMask::Sm1541.around(&flat(10.0, 10.0));
    assert_share(&emission, (5.0, 15.0), -7.95, 0.005);
    assert_share(&emission, (-25.0, -15.0), -23.15, 0.005);
    assert_share(&emission, (24.999, 25.0), -27.96 - 40.0, 0.005);
    assert_share(&emission, four_khz(30.0), -53.0, 1e-6);
    assert_share(
        &EmissionMask::Sm1541.around(&flat(10.0, 1e3)),
        four_khz(30.0),
        -60.0,
        1e-6,
    );
    // A raised cosine's peak is denser than its whole band suggests.
    let shaped = NecessaryBand {
        noise_bandwidth: MHZ(8.0),
        ..flat(10.0, 10.0)
    };
    assert_share(
        &EmissionMask::Sm1541.around(&shaped),
        (5.0, 15.0),
        -7.946 + 0.969,
        0.005,
    );
    let tone = EmissionMask::Sm1541.around(&flat(0.0, 10.0));
    assert_share(&tone, four_khz(1.0), -53.0, 1e-6);
}

#[test]
fn a_table_is_the_integral_of_its_lines() {
    // Two-sided, with a step, and above the carrier's own density of -70 dBc/Hz out to 6.5 MHz.
    let rows = [
        (-30e6, -130.0),
        (-8e6, -90.0),
        (0.0, -57.0),
        (10e6, -77.0),
        (10e6, -95.0),
        (20e6, -90.0),
        (40e6, -140.0),
    ];
    let emission = table(
        &rows,
        MaskOffset::Hertz,
        MaskReference::TotalPower(Frequency::from_hz(1.0)),
    )
    .around(&flat(10.0, 1.0));
    let density = |hz: f64| match hz.abs() < 5e6 {
        true => 0.0,
        false => Ratio::from_db(crate::math::polyline(&rows, hz).min(-70.0)).linear(),
    };
    for draw in 0..200 {
        let [low_khz, width_khz] =
            [0, 1].map(|part| (StreamKey::from_seed(draw).numbered(part).unit() * 1e4) as i32);
        let low_khz = 10 * low_khz - 55_000;
        let summed: f64 = (low_khz..low_khz + width_khz)
            .map(|khz| density(1e3 * (f64::from(khz) + 0.5)) * 1e3)
            .sum();
        let [low, high] =
            [low_khz, low_khz + width_khz].map(|khz| Frequency::from_hz(1e3 * f64::from(khz)));
        let share = emission.share_between(low, high);
        assert!(
            (share - summed).abs() <= 1e-6 * summed,
            "{share} is not {summed} from {low} to {high}"
        );
    }
    assert_eq!(
        emission.caveats(MHZ(31.0), MHZ(39.0)).len(),
        emission.caveats(MHZ(-39.0), MHZ(-31.0)).len() - 1
    );
}

#[test]
fn a_one_sided_table_is_mirrored_and_joined_to_the_band() {
    let around = |rows: &[(f64, f64)]| {
        table(rows, MaskOffset::Bandwidths, MaskReference::PeakDensity).around(&flat(4.0, 1.0))
    };
    let emission = around(&[(1.0, 20.0), (2.0, 40.0)]);
    assert_eq!(emission, around(&[(-2.0, -40.0), (-1.0, -20.0)]));
    for (mhz, db) in [(3.0, -10.0), (-6.0, -30.0), (100.0, -40.0)] {
        assert_share(&emission, four_khz(mhz - 0.002), db - 30.0, 1e-4);
    }
    let from_the_edge = around(&[(0.0, 0.0), (0.5, -12.0), (2.0, -28.0)]);
    assert!(from_the_edge.caveats(MHZ(3.0), MHZ(4.0))[0].contains("not from the band's edge"));
}

#[test]
fn a_measured_spectrum_gives_its_bins_outside_the_band() {
    let spectrum = |densities: &[f64]| MeasuredSpectrum::new(MHZ(-4.0), MHZ(1.0), densities);
    let measured = spectrum(&[1.0, 0.0, 9.0, 490.0, 480.0, 16.0, 4.0, 0.0]).unwrap();
    let emission = EmissionMask::Measured(measured).around(&flat(2.0, 1.0));
    for (low, high, thousandths) in [
        (-9.0, 9.0, 30.0),
        (-3.5, -1.5, 5.0),
        (0.0, 2.25, 17.0),
        (3.0, 9.0, 0.0),
        (2.0, 1.0, 0.0),
    ] {
        assert!((emission.share_between(MHZ(low), MHZ(high)) * 1e3 - thousandths).abs() < 1e-9);
    }
    assert_eq!(emission.max_offset(), MHZ(4.0));
    for wrong in [&[][..], &[0.0], &[2.0, -1.0], &[f64::NAN]] {
        assert_eq!(spectrum(wrong), None);
    }
}
