//! Orbit ephemeris messages (OEM, CCSDS 502.0-B) in KVN or XML.
//!
//! Each syntax yields the segments as they are written, and one function checks those.

mod kvn;
mod metadata;
mod objects;
mod segment;
#[cfg(test)]
mod tests;
mod written;
mod xml;

pub use objects::{Object, is_one, read};
