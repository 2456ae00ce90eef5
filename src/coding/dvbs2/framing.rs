//! The PLFRAME: header, slots, pilots and scrambling (5.5, and 5.5.2 of EN 302 307-2).

use std::array;
use std::f32::consts::FRAC_1_SQRT_2;
use std::sync::LazyLock;

use num_complex::Complex32;

use super::MODES;
use super::mode::{HEADER, Mode, PILOT_BLOCK, SLOT, SLOTS_BETWEEN_PILOTS};

const PILOT: Complex32 = Complex32::new(FRAC_1_SQRT_2, FRAC_1_SQRT_2);
const START_OF_FRAME: u128 = 0x18D_2E82;
const START_OF_FRAME_SYMBOLS: usize = 26;
/// The Reed-Muller word of each signalling bit but the pilot bit, from the highest.
const SIGNALLING_CODE: [u32; 7] = [
    0x90AC_2DDD,
    0x5555_5555,
    0x3333_3333,
    0x0F0F_0F0F,
    0x00FF_00FF,
    0x0000_FFFF,
    0xFFFF_FFFF,
];
const SIGNALLING_MASK: u64 = 0x719D_83C9_5342_2DFA;

/// The first symbol of a pilot block, counted from the header's start.
pub fn pilot_start(block: usize) -> usize {
    HEADER + (block + 1) * SLOTS_BETWEEN_PILOTS * SLOT + block * PILOT_BLOCK
}

/// The header of a signalling byte, whose lowest bit says that there are pilots.
pub fn header(pls: u8) -> [Complex32; HEADER] {
    let word = (0..7)
        .filter(|bit| pls << bit & 0x80 != 0)
        .fold(0, |word, bit| word ^ SIGNALLING_CODE[bit]);
    // Each bit is sent twice, and the pilot bit inverts the second.
    let pairs = (0..32).rev().fold(0, |pairs, place| {
        let bit = u64::from(word >> place & 1);
        pairs << 2 | bit << 1 | (bit ^ u64::from(pls & 1))
    });
    let bits = START_OF_FRAME << 64 | u128::from(pairs ^ SIGNALLING_MASK);
    array::from_fn(|n| {
        // Pi/2-BPSK. S2X turns the signalling by a further quarter.
        let bit = (bits >> (HEADER - 1 - n) & 1) as usize;
        let is_s2x_signalling = pls >= 128 && n >= START_OF_FRAME_SYMBOLS;
        turned(PILOT, 2 * bit + n % 2 + usize::from(is_s2x_signalling))
    })
}

/// The quarter turns, 0 to 3, of each symbol after the header, for Gold code 0.
pub fn scrambling() -> &'static [u8] {
    static TURNS: LazyLock<Vec<u8>> = LazyLock::new(|| gold_sequence(0));
    &TURNS
}

/// The standard's `R(i)` for a code number, over the longest frame (5.5.4).
pub(super) fn gold_sequence(code: usize) -> Vec<u8> {
    const PERIOD: usize = (1 << 18) - 1;
    let m_sequence = |start: u32, taps: u32| -> Vec<u8> {
        let step = |cells: &u32| Some(cells >> 1 | ((cells & taps).count_ones() & 1) << 17);
        let states = std::iter::successors(Some(start), step);
        states.take(PERIOD).map(|cells| cells as u8 & 1).collect()
    };
    let x = m_sequence(1, 1 << 7 | 1);
    let y = m_sequence(PERIOD as u32, 1 << 10 | 1 << 7 | 1 << 5 | 1);
    let z = |i: usize| x[(i + code) % PERIOD] ^ y[i % PERIOD];
    let longest = MODES.iter().map(|m| m.symbols(true)).fold(0, usize::max);
    (0..longest - HEADER)
        .map(|i| 2 * z(i + (1 << 17)) + z(i))
        .collect()
}

/// `point j^quarters`
fn turned(point: Complex32, quarters: usize) -> Complex32 {
    let left = Complex32::new(-point.im, point.re);
    [point, left, -point, -left][quarters % 4]
}

impl Mode {
    /// The mode that a signalling byte names, with or without pilots.
    pub fn signalled(pls: u8) -> Option<&'static Mode> {
        MODES.iter().find(|mode| mode.pls == pls & !1)
    }

    /// Replaces `symbols` by the scrambled PLFRAME of [`data_symbols`](Self::data_symbols) labels.
    pub fn frame(&self, labels: &[u8], pilots: bool, symbols: &mut Vec<Complex32>) {
        self.frame_with(scrambling(), labels, pilots, symbols);
    }

    /// The same with the quarter turns of any Gold code.
    pub(super) fn frame_with(
        &self,
        turns: &[u8],
        labels: &[u8],
        pilots: bool,
        symbols: &mut Vec<Complex32>,
    ) {
        assert_eq!(labels.len(), self.data_symbols(), "labels of {self:?}");
        let mut points = [[Complex32::ZERO; 4]; 256];
        for (turned_points, &point) in points.iter_mut().zip(self.points()) {
            *turned_points = array::from_fn(|quarters| turned(point, quarters));
        }
        symbols.clear();
        symbols.reserve(self.symbols(pilots));
        symbols.extend(header(self.pls | u8::from(pilots)));
        for (index, slots) in labels.chunks(SLOTS_BETWEEN_PILOTS * SLOT).enumerate() {
            if pilots && index > 0 {
                let block = &turns[symbols.len() - HEADER..][..PILOT_BLOCK];
                symbols.extend(block.iter().map(|&turn| turned(PILOT, turn.into())));
            }
            let data = slots.iter().zip(&turns[symbols.len() - HEADER..]);
            symbols.extend(
                data.map(|(&label, &turn)| points[usize::from(label)][usize::from(turn % 4)]),
            );
        }
    }
}
