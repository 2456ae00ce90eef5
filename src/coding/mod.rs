//! Channel codes and their frames, from bits to labels and from soft bits back.
//!
//! A soft bit is the log-likelihood ratio `ln(P(0) / P(1))`. The first bit of a byte is its highest.

pub mod ccsds;
pub mod dvbs2;
