//! Beams that links share: they are pointed and joined, their time is shared out, and they are heard.

pub mod hearing;
pub mod pointing;
pub mod sharing;
#[cfg(test)]
mod tests;
