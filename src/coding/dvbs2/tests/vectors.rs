//! The transmitter against known answers from gr-dtv of GNU Radio 3.10.5.1.

use num_complex::Complex32;
use sha2::{Digest, Sha256};

use crate::coding::dvbs2::{MODES, Mode, fec, framing, ldpc};
use crate::reference::{Row, table};

/// The frame that every known answer starts from: the top bits of a linear congruential generator.
fn known_frame(mode: &Mode) -> Vec<u8> {
    let mut state = 1u32;
    let mut shift_in = |byte: u8, _| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        byte << 1 | (state >> 31) as u8
    };
    (0..mode.frame_bits() / 8)
        .map(|_| (0..8).fold(0, &mut shift_in))
        .collect()
}

fn known_labels(mode: &Mode) -> Vec<u8> {
    let mut labels = vec![9; 5];
    mode.encode(&known_frame(mode), &mut labels);
    labels
}

fn known_symbols(pls: u8, gold_code: usize) -> Vec<Complex32> {
    let (mode, pilots) = (Mode::signalled(pls).unwrap(), pls & 1 == 1);
    let (labels, mut symbols) = (known_labels(mode), vec![Complex32::ONE]);
    match gold_code {
        0 => mode.frame(&labels, pilots, &mut symbols),
        _ => mode.frame_with(
            &framing::gold_sequence(gold_code),
            &labels,
            pilots,
            &mut symbols,
        ),
    }
    assert_eq!(symbols.len(), mode.symbols(pilots));
    symbols
}

fn hash(bytes: &[u8]) -> String {
    let digest = Sha256::digest(bytes);
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn hash_of_bits(bytes: &[u8]) -> String {
    let bits = |&byte: &u8| (0..8).rev().map(move |place| byte >> place & 1);
    hash(&bytes.iter().flat_map(bits).collect::<Vec<_>>())
}

/// At a scale of 66, no coordinate of any constellation lies near a rounding edge.
fn hash_of_symbols(symbols: &[Complex32]) -> String {
    let bytes = |s: &Complex32| [s.re, s.im].map(|x| (66.0 * x).round() as i8 as u8);
    hash(&symbols.iter().flat_map(bytes).collect::<Vec<_>>())
}

fn rows(name: &str) -> Vec<Row> {
    table(&format!("coding/dvbs2/{name}"))
}

fn point(row: &Row) -> Complex32 {
    Complex32::new(row.number("i") as f32, row.number("q") as f32)
}

#[test]
fn frames_have_their_known_hashes() {
    for (pls, start) in [
        (5, "6f44ff3d553335bc"),   // QPSK 1/4, normal
        (18, "ce9b1b2b1defdcdf"),  // QPSK 1/2, short
        (49, "4f8d0261c635659a"),  // 8PSK 3/5, normal
        (72, "bcd318ae6cc9bab6"),  // 16APSK 2/3, normal
        (113, "be5b9d9d6c28e7a8"), // 32APSK 9/10, normal
        (139, "6bd0097ed0063ec6"), // 8APSK 5/9-L, normal
        (159, "c6a031685d89a0c7"), // 16APSK 3/5-L, normal
        (201, "5bb4ac3fc69159c1"), // 128APSK 3/4, normal
        (206, "9ff75eaa192b28fc"), // 256APSK 2/3-L, normal
        (249, "6873cd146e85e431"), // 32APSK 32/45, short
    ] {
        assert_eq!(
            &hash_of_symbols(&known_symbols(pls, 0))[..16],
            start,
            "{pls}"
        );
    }
}

#[test]
#[ignore = "reads ../shared"]
fn modes_match_the_reference_table() {
    let rows = rows("modcods.csv");
    assert_eq!(rows.len(), MODES.len());
    for (mode, row) in MODES.iter().zip(&rows) {
        let frame = row.text("frame");
        assert_eq!(
            format!("{mode:?}"),
            format!("{} ({frame})", row.text("name"))
        );
        assert_eq!(mode.is_s2x, row.text("standard") == "S2X");
        for (column, value) in [
            ("pls", mode.pls.into()),
            ("bits_per_symbol", mode.bits_per_symbol()),
            ("k_bch", mode.frame_bits()),
            ("slots", mode.data_symbols() / 90),
            ("pilot_blocks", mode.pilot_blocks()),
            ("plframe_symbols", mode.symbols(false)),
            ("plframe_symbols_pilots", mode.symbols(true)),
        ] {
            assert_eq!(value as f64, row.number(column), "{column} of {mode:?}");
        }
        assert_eq!(
            mode.code_rate(),
            row.number("k_ldpc") / row.number("n_ldpc")
        );
        // The table has six decimals.
        assert!((mode.efficiency(false) - row.number("efficiency")).abs() < 1e-6);
        let published = mode.is_threshold_published().then(|| mode.threshold_db());
        assert_eq!(published, row.text("qef_esn0_db").parse().ok(), "{mode:?}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn constellations_match_the_reference_points() {
    let modes = rows("modcods.csv");
    for (mode, row) in MODES.iter().zip(&modes) {
        let file = row.text("constellation_file");
        let expected = rows(&format!("constellations/{file}"));
        assert_eq!(mode.points().len(), expected.len());
        for (ours, row) in mode.points().iter().zip(&expected) {
            // The reference has ten decimals, so it shows cos(90 degrees) as 0.
            assert!((ours - point(row)).norm() < 1e-10, "{mode:?}: {row:?}");
        }
        for (other, row) in MODES.iter().zip(&modes) {
            let is_shared = std::ptr::eq(mode.points(), other.points());
            assert_eq!(is_shared, row.text("constellation_file") == file);
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn every_stage_of_every_encoder_matches() {
    let rows = rows("vectors/fec.csv");
    assert_eq!(rows.len(), MODES.len());
    for row in rows {
        let mode = Mode::signalled(row.number("pls") as u8).unwrap();
        let check = |stage: &str, hash: String| {
            assert_eq!(
                hash,
                row.text(&format!("sha256_{stage}")),
                "{stage} of {mode:?}"
            );
        };
        let mut word = known_frame(mode);
        fec::scramble(&mut word);
        check("scrambled", hash_of_bits(&word));
        mode.bch().append_parity(&mut word);
        check("bch", hash_of_bits(&word));
        check("ldpc", hash(&ldpc::encode(mode.ldpc, &word)));
        check("labels", hash(&known_labels(mode)));
    }
}

#[test]
#[ignore = "reads ../shared"]
fn every_frame_matches() {
    let rows = rows("vectors/plframe.csv");
    assert_eq!(rows.len(), 220);
    for row in rows {
        let symbols = known_symbols(row.number("pls") as u8, row.number("gold_n") as usize);
        assert_eq!(
            hash_of_symbols(&symbols),
            row.text("sha256_plframe"),
            "{row:?}"
        );
    }
}

#[test]
#[ignore = "reads ../shared"]
fn listed_symbols_match() {
    for name in ["plframe_first200", "plframe_first_pilots"] {
        let rows = rows(&format!("vectors/{name}.csv"));
        for frame in rows.chunk_by(|a, b| a.text("pls") == b.text("pls")) {
            let symbols = known_symbols(frame[0].number("pls") as u8, 0);
            for row in frame {
                // The listing has six decimals.
                let error = symbols[row.number("index") as usize] - point(row);
                assert!(error.norm() < 2e-6, "{row:?}");
            }
        }
    }
}
