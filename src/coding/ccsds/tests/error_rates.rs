//! Simulated error rates against other decoders' curves, and [`Code::ber`] against both.

use super::*;

/// Es/N0 in dB at an Eb/N0 that leaves the marker out, as published curves do.
fn esn0_db(code: Code, ebn0_db: f64) -> f64 {
    let rate = code.rate() * code.cadu_bits() as f64 / (8 * code.block_bytes()) as f64;
    ebn0_db + 10.0 * rate.log10()
}

/// Asserts that a BER lies on the analytic curve, give or take so many dB.
fn assert_on_curve(code: Code, esn0_db: f64, ber: f64, tolerance_db: f64) {
    let [low, high] = [tolerance_db, -tolerance_db].map(|db| code.ber(linear(esn0_db + db)));
    assert!(
        (low..high).contains(&ber),
        "{code:?} at {esn0_db} dB: {ber}, not {low} to {high}"
    );
}

/// The BER over so many bits, and its standard error from the scatter between frames.
fn simulate(code: Code, esn0_db: f64, bits: usize) -> (f64, f64) {
    let mut rng = rng(&format!("{code:?}"));
    let (sent, channel) = transmit(code, bits / 8 / code.frame_bytes, &mut rng);
    let frames = receive(
        &mut Decoder::aligned(code, 0),
        &awgn(&channel, esn0_db, &mut rng),
    );
    assert_eq!(frames.len(), sent.len());
    let rate_in = |(frame, sent): (&Frame, &Vec<u8>)| {
        let wrong: u32 = frame
            .bytes
            .iter()
            .zip(sent)
            .map(|(a, b)| (a ^ b).count_ones())
            .sum();
        f64::from(wrong) / (8 * sent.len()) as f64
    };
    let (rates, count) = (frames.iter().zip(&sent).map(rate_in), sent.len() as f64);
    let mean = rates.clone().sum::<f64>() / count;
    let squares: f64 = rates.map(|rate| (rate - mean).powi(2)).sum();
    (mean, squares.sqrt() / count)
}

#[test]
fn the_decoders_match_libfec_and_aff3ct() {
    let inner = |rate| code(Some(rate), None, 1115);
    for (code, ebn0_db, expected) in [
        // libfec 1.0-26.
        (inner(Rate::Half), 2.0, 5.067e-3),
        (inner(Rate::TwoThirds), 2.5, 6.966e-3),
        (inner(Rate::ThreeQuarters), 3.0, 6.334e-3),
        (inner(Rate::FiveSixths), 3.5, 8.359e-3),
        (inner(Rate::SevenEighths), 4.0, 6.582e-3),
        (code(Some(Rate::Half), Some((16, 5)), 1115), 1.8, 1.484e-2),
        (code(Some(Rate::Half), Some((16, 1)), 223), 2.0, 6.345e-3),
        // AFF3CT's published references.
        (code(None, Some((16, 1)), 223), 5.4, 2.05e-3),
        (code(None, Some((8, 1)), 239), 6.0, 9.67e-4),
    ] {
        let (ber, error) = simulate(code, esn0_db(code, ebn0_db), 2_000_000);
        // Three standard errors of a difference, the reference's scatter being about ours.
        assert!(
            (ber - expected).abs() < 4.3 * error,
            "{code:?}: {ber} ± {error}"
        );
    }
}

#[test]
fn the_analytic_curve_matches_the_decoders() {
    for code in [
        code(None, None, 100),
        code(None, Some((8, 4)), 40),
        code(Some(Rate::Half), None, 16),
        code(Some(Rate::Half), Some((8, 2)), 200),
        code(Some(Rate::TwoThirds), Some((16, 8)), 1784),
        code(Some(Rate::ThreeQuarters), Some((16, 4)), 64),
        code(Some(Rate::FiveSixths), Some((8, 1)), 239),
        code(Some(Rate::SevenEighths), None, 16),
        code(Some(Rate::SevenEighths), Some((16, 3)), 669),
    ] {
        let mut grid = (-400..800).map(|hundredths| f64::from(hundredths) / 100.0);
        let db = grid.find(|&db| code.ber(linear(db)) < 5e-3).unwrap();
        // The sample is good to about 0.03 dB.
        assert_on_curve(code, db, simulate(code, db, 1_500_000).0, 0.12);
    }
}

#[test]
fn the_analytic_curve_falls_without_a_jump_from_a_half_to_zero() {
    let outers = [
        None,
        Some((16, 1)),
        Some((16, 8)),
        Some((8, 1)),
        Some((8, 4)),
    ];
    for (inner, outer) in inner_codes().flat_map(|inner| outers.map(|outer| (inner, outer))) {
        let longest = code(inner, outer, 16)
            .reed_solomon
            .map_or(2048, ReedSolomon::longest_frame);
        for code in [16, longest].map(|frame_bytes| code(inner, outer, frame_bytes)) {
            let mut before = code.ber(0.0);
            assert!((0.499..=0.5).contains(&before), "{code:?}: {before}");
            for db in (-2000..2000).map(|step| f64::from(step) / 50.0) {
                let ber = code.ber(linear(db));
                assert!((0.0..=before).contains(&ber), "{code:?} rises at {db} dB");
                // No curve is steeper than a factor of 2.5 in 0.02 dB.
                assert!(
                    ber > 0.4 * before || ber < 1e-12,
                    "{code:?} jumps at {db} dB"
                );
                before = ber;
            }
            assert_eq!([code.ber(f64::MAX), code.ber(f64::INFINITY)], [0.0; 2]);
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_analytic_curve_matches_the_reference_curves() {
    let table = |name| crate::reference::table(&format!("coding/curves/{name}.csv"));
    let rate = |text: &str| {
        let named = |rate: &Rate| format!("{}/{}", rate.fraction().0, rate.fraction().1) == text;
        Some(Rate::ALL.into_iter().find(named).unwrap())
    };
    let check = |code, row: &crate::reference::Row, column, tolerance_db| {
        let db = esn0_db(code, row.number("ebn0_db"));
        assert_on_curve(code, db, row.number(column), tolerance_db);
    };
    // With 100 wrong frames a point is good to about 0.04 dB.
    for row in table("measured_ccsds")
        .iter()
        .filter(|row| row.number("frame_errors") >= 100.0)
    {
        let outer = Some((16, row.number("rs_depth") as usize)).filter(|&(_, depth)| depth > 0);
        let frame_bytes = row.number("frame_bits") as usize / 8;
        check(
            code(rate(row.text("rate")), outer, frame_bytes),
            row,
            "ber",
            0.1,
        );
    }
    // Three digits are worth 0.02 dB on the flat part.
    for row in &table("aff3ct_rs_bpsk") {
        let outer = Some((row.number("t") as usize, 1));
        check(
            code(None, outer, row.number("k") as usize),
            row,
            "ber",
            0.04,
        );
    }
    // The bound is tight only at low error rates.
    for row in table("convolutional_union_bound")
        .iter()
        .filter(|row| row.number("ber_bound") < 5e-6)
    {
        check(
            code(rate(row.text("rate")), None, 2048),
            row,
            "ber_bound",
            0.05,
        );
    }
}
