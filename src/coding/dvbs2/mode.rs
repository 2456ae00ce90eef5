//! A mode (MODCOD and frame size), and the sizes that follow from it (5.3 and 5.5).

use std::fmt;

use num_complex::Complex32;

use super::bch::Bch;
use super::constellation::Constellation;
use super::ldpc::Code;

/// Symbols in the header.
pub const HEADER: usize = 90;
/// Symbols in a slot.
pub const SLOT: usize = 90;
/// Symbols in a pilot block.
pub const PILOT_BLOCK: usize = 36;
pub(super) const SLOTS_BETWEEN_PILOTS: usize = 16;

/// Coded bits in a short frame. A normal one has 64,800.
const SHORT_FRAME: usize = 16_200;
/// Bits in the header of a BBFRAME.
const BASEBAND_HEADER: usize = 80;

/// A modulation, a code and a frame size.
pub struct Mode {
    /// The standard's name, such as `16APSK 2/3-L`. A normal and a short mode can share one.
    pub name: &'static str,
    /// Whether a frame has 16,200 coded bits, and not 64,800.
    pub is_short: bool,
    /// Whether DVB-S2X added the mode.
    pub is_s2x: bool,
    /// The header's signalling byte, without the pilot bit.
    pub pls: u8,
    pub(super) ldpc: &'static Code,
    bch_errors: usize,
    constellation: &'static Constellation,
    /// The interleaver's column for each bit of a label, as digits. QPSK has none.
    pub(super) columns: &'static str,
    threshold_db: f64,
}

impl Mode {
    pub(super) const fn new(
        name: &'static str,
        pls: u8,
        ldpc: &'static Code,
        bch_errors: usize,
        constellation: &'static Constellation,
        columns: &'static str,
        threshold_db: f64,
    ) -> Self {
        Self {
            name,
            is_short: ldpc.length == SHORT_FRAME,
            is_s2x: pls >= 128,
            pls,
            ldpc,
            bch_errors,
            constellation,
            columns,
            threshold_db,
        }
    }

    /// Bits in a label.
    pub fn bits_per_symbol(&self) -> usize {
        self.columns.len().max(2)
    }

    /// Bits in a BBFRAME: the standard's Kbch, a multiple of 8.
    pub fn frame_bits(&self) -> usize {
        self.ldpc.information_bits - self.bch().parity_bits()
    }

    /// Bits in a BBFRAME after its header.
    pub fn payload_bits(&self) -> usize {
        self.frame_bits() - BASEBAND_HEADER
    }

    /// The true rate of the LDPC code, which for a short frame can be under the one in its name.
    pub fn code_rate(&self) -> f64 {
        self.ldpc.information_bits as f64 / self.ldpc.length as f64
    }

    /// Symbols in a frame's slots, with the padding of 128APSK.
    pub fn data_symbols(&self) -> usize {
        SLOT * self.slots()
    }

    /// Pilot blocks in a frame that has pilots.
    pub fn pilot_blocks(&self) -> usize {
        (self.slots() - 1) / SLOTS_BETWEEN_PILOTS
    }

    /// Symbols in a whole PLFRAME.
    pub fn symbols(&self, pilots: bool) -> usize {
        HEADER + self.data_symbols() + usize::from(pilots) * PILOT_BLOCK * self.pilot_blocks()
    }

    /// Payload bits for each symbol sent.
    pub fn efficiency(&self, pilots: bool) -> f64 {
        self.payload_bits() as f64 / self.symbols(pilots) as f64
    }

    /// The Es/N0 of quasi-error-free reception on white noise, with perfect synchronisation.
    pub fn threshold_db(&self) -> f64 {
        self.threshold_db
    }

    /// Whether the threshold is the standard's. It gives none for the short frames of S2.
    pub fn is_threshold_published(&self) -> bool {
        self.is_s2x || !self.is_short
    }

    /// The point of each label, at a mean energy of 1.
    pub fn points(&self) -> &'static [Complex32] {
        self.constellation.points()
    }

    pub(super) fn bch(&self) -> &'static Bch {
        Bch::of(self.is_short, self.bch_errors)
    }

    fn slots(&self) -> usize {
        self.ldpc.length.div_ceil(SLOT * self.bits_per_symbol())
    }
}

impl PartialEq for Mode {
    fn eq(&self, other: &Self) -> bool {
        self.pls == other.pls
    }
}

impl fmt::Debug for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let frame = if self.is_short { "short" } else { "normal" };
        write!(f, "{} ({frame})", self.name)
    }
}
