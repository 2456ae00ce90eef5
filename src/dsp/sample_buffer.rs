//! The recent part of an endless signal, addressed by the index since its start.

use super::Iq;

/// A window that slides along a signal.
pub struct SampleBuffer {
    samples: Vec<Iq>,
    start: isize,
}

impl SampleBuffer {
    /// A signal that was silent for this many samples before index 0.
    pub fn after_silence(length: usize) -> Self {
        Self {
            samples: vec![Iq::ZERO; length],
            start: -(length as isize),
        }
    }

    /// The index of the next sample to come.
    #[inline(always)]
    pub fn end(&self) -> isize {
        self.start + self.samples.len() as isize
    }

    /// The samples from this index on.
    #[inline(always)]
    pub fn since(&self, index: isize) -> &[Iq] {
        &self.samples[(index - self.start) as usize..]
    }

    /// Appends samples.
    pub fn record(&mut self, block: &[Iq]) {
        self.samples.extend_from_slice(block);
    }

    /// Appends silence, to be written over.
    pub fn grow(&mut self, count: usize) -> &mut [Iq] {
        let old = self.samples.len();
        self.samples.resize(old + count, Iq::ZERO);
        &mut self.samples[old..]
    }

    /// Lets samples pass unrecorded. What the buffer holds no longer belongs to its indices.
    pub fn skip(&mut self, count: usize) {
        self.start += count as isize;
    }

    /// Lets go of what lies before this index, once that is more than what must be moved.
    pub fn forget_before(&mut self, index: isize) {
        let dead = index - self.start;
        if dead >= self.end() - index {
            self.samples.drain(..dead as usize);
            self.start = index;
        }
    }
}
