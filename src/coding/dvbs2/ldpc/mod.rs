//! The inner LDPC codes (5.3.2), in their quasi-cyclic form.
//!
//! With `q` layers, check `l + q c` is lane `c` of layer `l`, and parity bit `l + q c` is lane `c`
//! of parity group `l`. Each address of the standard's tables then joins a group of 360 bits to
//! the 360 checks of a layer by a cyclic shift.

mod check;
mod code;
mod decoder;
mod encoder;
#[cfg(test)]
pub mod peeling;
mod totals;

pub use check::quantise;
pub use code::Code;
pub use decoder::Decoder;
pub use encoder::encode;
