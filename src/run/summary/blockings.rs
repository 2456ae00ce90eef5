//! The rows of the `blocked` table, read back in order.

use super::queue::RowQueue;
use crate::record::{self, table};
use smol_str::SmolStr;

table! {
    pub struct Blocking {
        pub case: i32,
        pub tick: i64,
        pub link: SmolStr,
    }
}

pub type Blockings = RowQueue<Blocking>;

impl Blockings {
    /// The next row, if it is of a case and ahead of a tick.
    pub fn next_before(&mut self, case: usize, tick: i64) -> record::Result<Option<Blocking>> {
        self.next_if(|row| row.case as usize == case && row.tick < tick)
    }
}
