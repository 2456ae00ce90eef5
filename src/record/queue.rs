//! A table that is read back row by row, in step with another.

use super::destination::RowBatches;
use super::error::Result;
use std::collections::VecDeque;

/// Its rows in order; none if the run has no such table.
pub struct RowQueue<R> {
    batches: Option<RowBatches<R>>,
    waiting: VecDeque<R>,
}

impl<R> RowQueue<R> {
    pub fn new(batches: Option<RowBatches<R>>) -> Self {
        Self {
            batches,
            waiting: VecDeque::new(),
        }
    }

    /// The next row, if it is due.
    pub fn next_if(&mut self, is_due: impl FnOnce(&R) -> bool) -> Result<Option<R>> {
        while self.waiting.is_empty() {
            match self.batches.as_mut().and_then(Iterator::next) {
                Some(batch) => self.waiting = batch?.into(),
                None => return Ok(None),
            }
        }
        Ok(self.waiting.pop_front_if(|row| is_due(row)))
    }
}
