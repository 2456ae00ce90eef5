//! Tests of the whole physical layer.

mod vectors;
