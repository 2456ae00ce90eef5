//! The rows of the `blocked` table, read back in order.

use crate::record::{self, RowBatches, table};
use std::collections::VecDeque;
use std::sync::Arc;

table! {
    pub struct Blocking {
        pub case: i32,
        pub tick: i64,
        pub link: Arc<str>,
    }
}

pub struct Blockings {
    batches: Option<RowBatches<Blocking>>,
    waiting: VecDeque<Blocking>,
}

impl Blockings {
    pub fn new(batches: Option<RowBatches<Blocking>>) -> Self {
        Self {
            batches,
            waiting: VecDeque::new(),
        }
    }

    /// The next row, if it is of a case and ahead of a tick.
    pub fn next_before(&mut self, case: usize, tick: i64) -> record::Result<Option<Blocking>> {
        while self.waiting.is_empty() {
            match self.batches.as_mut().and_then(Iterator::next) {
                Some(batch) => self.waiting = batch?.into(),
                None => return Ok(None),
            }
        }
        Ok(self
            .waiting
            .pop_front_if(|row| row.case as usize == case && row.tick < tick))
    }
}
