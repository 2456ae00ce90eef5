//! Tests of the whole physical layer.

mod decoding;
mod framing;
mod vectors;
