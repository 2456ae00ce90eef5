//! The frame's layout, as a receiver relies on it.

use num_complex::Complex32;

use crate::coding::dvbs2::{HEADER, MODES, Mode, PILOT_BLOCK, header, pilot_start, scrambling};

#[test]
fn a_signalling_byte_names_its_mode_with_or_without_pilots() {
    for mode in &MODES {
        assert_eq!(Mode::signalled(mode.pls), Some(mode));
        assert_eq!(Mode::signalled(mode.pls + 1), Some(mode));
    }
    let named = (0..=255).filter_map(Mode::signalled);
    assert_eq!(named.count(), 2 * MODES.len());
}

#[test]
fn any_two_headers_are_far_apart() {
    let headers: Vec<_> = (0..=255).map(header).collect();
    for (index, a) in headers.iter().enumerate() {
        for b in &headers[..index] {
            // The code's 32 bits of distance, each worth 4, or 64 quarter turns, each worth 2.
            let distance: f32 = a.iter().zip(b).map(|(a, b)| (a - b).norm_sqr()).sum();
            assert!(distance.round() >= 128.0, "{index}: {distance}");
        }
    }
}

#[test]
fn pilots_lie_at_their_starts_under_the_scrambling() {
    let pilot = Complex32::new(1.0, 1.0) / 2f32.sqrt();
    let mut symbols = Vec::new();
    for mode in &MODES {
        mode.frame(&vec![1; mode.data_symbols()], true, &mut symbols);
        for (index, symbol) in symbols.iter().enumerate().skip(HEADER) {
            let mut starts = (0..mode.pilot_blocks()).map(pilot_start);
            let is_pilot = starts.any(|start| (start..start + PILOT_BLOCK).contains(&index));
            let plain = if is_pilot { pilot } else { mode.points()[1] };
            let turn = Complex32::I.powu(scrambling()[index - HEADER].into());
            assert!(
                (symbol - plain * turn).norm_sqr() < 1e-12,
                "{index} of {mode:?}"
            );
        }
    }
}
