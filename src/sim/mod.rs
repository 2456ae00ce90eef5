//! The sim module.

pub(crate) mod bench;
pub(crate) mod dump;
