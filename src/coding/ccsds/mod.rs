//! CCSDS telemetry synchronisation and channel coding, after CCSDS 131.0-B-5.
//!
//! ```text
//! frame -> Reed-Solomon, interleaved -> randomiser -> sync marker in front -> convolutional code
//! ```
//!
//! Every stage but the marker may be left out. The turbo and LDPC codes are not covered.

mod ambiguity;
mod code;
mod convolutional;
mod decoder;
mod encoder;
mod error_rate;
mod galois;
mod marker;
mod randomizer;
mod reed_solomon;
mod synchronizer;
#[cfg(test)]
mod tests;
mod viterbi;
mod viterbi_errors;

pub use ambiguity::Ambiguity;
pub use code::Code;
pub use convolutional::Rate;
pub use decoder::{Decoder, Frame};
pub use encoder::Encoder;
pub use randomizer::Randomizer;
pub use reed_solomon::ReedSolomon;
pub use viterbi::Viterbi;
