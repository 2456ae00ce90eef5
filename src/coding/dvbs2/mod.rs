//! The physical layer of DVB-S2 (ETSI EN 302 307-1, clause 5) and DVB-S2X (EN 302 307-2).
//!
//! ```text
//! BBFRAME -> scrambling -> BCH -> LDPC -> interleaver -> labels     Mode::encode
//! labels -> points -> pilots -> scrambling -> header -> PLFRAME     Mode::frame
//! soft bits -> de-interleaver -> LDPC -> BCH -> BBFRAME             Decoder::decode
//! ```
//!
//! A bare clause number is that of EN 302 307-1. The very-low-SNR frames and the superframes of
//! S2X are not covered.

mod bch;
mod constellation;
mod dispatch;
mod fec;
mod framing;
mod interleaver;
mod ldpc;
mod mode;
mod tables;
#[cfg(test)]
mod tests;

pub use fec::Decoder;
pub use framing::{header, pilot_start, scrambling};
pub use mode::{HEADER, Mode, PILOT_BLOCK, SLOT};
pub use tables::MODES;
