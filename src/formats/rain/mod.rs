//! A record of measured rain: rates, amounts over intervals, or a running total.

mod doubts;
mod read;
mod unit;

pub use read::{RATES, Record};
