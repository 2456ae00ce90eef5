//! Filters with a finite response and real taps, which raise or lower the sample rate.

use super::dispatch::has_avx512;
use super::{Iq, Lanes, SampleBuffer, kernel};

/// A tap that all lanes share, or one for each lane.
pub trait Tap: Copy + Into<Lanes> {}
impl Tap for f32 {}
impl Tap for Lanes {}

/// `output[n * spacing] = Σ taps[t] input[n * step + t]`
///
/// Enough outputs are summed side by side to hide the latency of the multiply-add, and no more than
/// the registers hold.
#[inline(never)]
pub(super) fn convolve<T: Tap>(
    taps: &[T],
    input: &[Iq],
    step: usize,
    output: &mut [Iq],
    spacing: usize,
) {
    let wide = has_avx512();
    kernel! {
        let mut done = 0;
        if wide {
            done = in_tiles::<T, 4>(taps, input, step, output, spacing, done);
        }
        done = in_tiles::<T, 2>(taps, input, step, output, spacing, done);
        in_tiles::<T, 1>(taps, input, step, output, spacing, done);
    }
}

#[inline(always)]
fn in_tiles<T: Tap, const N: usize>(
    taps: &[T],
    input: &[Iq],
    step: usize,
    output: &mut [Iq],
    spacing: usize,
    mut done: usize,
) -> usize {
    while (done + N - 1) * spacing < output.len() {
        let mut rows = [&input[..taps.len()]; N];
        for (index, row) in rows.iter_mut().enumerate() {
            *row = &input[(done + index) * step..][..taps.len()];
        }
        let mut sums = [Iq::ZERO; N];
        for (index, &tap) in taps.iter().enumerate() {
            for (sum, row) in sums.iter_mut().zip(rows) {
                *sum = row[index].mul_add(tap.into(), *sum);
            }
        }
        for (index, sum) in sums.into_iter().enumerate() {
            output[(done + index) * spacing] = sum;
        }
        done += N;
    }
    done
}

/// A polyphase filter that makes several samples of each input.
#[derive(Clone)]
pub struct Interpolator<T> {
    /// One row for each phase, the oldest input's tap first.
    taps: Vec<T>,
    span: usize,
    input: Vec<Iq>,
}

impl<T: Tap> Interpolator<T> {
    /// From the tap of each phase and input. The first window opens with `silence` zeros.
    pub fn new(
        phases: usize,
        span: usize,
        silence: usize,
        tap: impl Fn(usize, usize) -> T,
    ) -> Self {
        Self {
            taps: (0..phases * span)
                .map(|i| tap(i / span, i % span))
                .collect(),
            span,
            input: vec![Iq::ZERO; silence],
        }
    }

    /// Writes the next samples, a whole number of inputs' worth, and draws the inputs they need.
    pub fn fill(&mut self, block: &mut [Iq], mut source: impl FnMut() -> Iq) {
        let phases = self.taps.len() / self.span;
        let (inputs, held) = (block.len() / phases, self.input.len());
        self.input.resize(inputs + self.span - 1, Iq::ZERO);
        kernel! {
            for input in &mut self.input[held..] {
                *input = source();
            }
        }
        for (phase, taps) in self.taps.chunks_exact(self.span).enumerate() {
            convolve(taps, &self.input, 1, &mut block[phase..], phases);
        }
        self.input.drain(..inputs);
    }
}

/// A filter that keeps one sample in `step`. It has no delay: output `n` is centred on input `n step`.
pub struct Decimator {
    taps: Vec<f32>,
    step: usize,
    input: SampleBuffer,
}

impl Decimator {
    /// From an odd number of symmetric taps.
    pub fn new(taps: Vec<f32>, step: usize) -> Self {
        Self {
            input: SampleBuffer::after_silence(taps.len() / 2),
            taps,
            step,
        }
    }

    /// The same filter, before its first sample.
    pub fn fresh(&self) -> Self {
        Self::new(self.taps.clone(), self.step)
    }

    /// Takes in samples, and appends the outputs that they complete.
    pub fn filter(&mut self, block: &[Iq], output: &mut SampleBuffer) {
        self.input.record(block);
        let oldest = self.oldest_input(output);
        let due = output.grow(self.due(output));
        convolve(&self.taps, self.input.since(oldest), self.step, due, 1);
        self.input.forget_before(self.oldest_input(output));
    }

    /// Lets samples pass at no cost. The outputs within half the filter's length of them are meaningless.
    pub fn skip(&mut self, count: usize, output: &mut SampleBuffer) {
        if self.input.end() < self.taps.len() as isize {
            return self.filter(&vec![Iq::ZERO; count], output);
        }
        self.input.skip(count);
        output.grow(self.due(output));
    }

    fn oldest_input(&self, output: &SampleBuffer) -> isize {
        output.end() * self.step as isize - (self.taps.len() / 2) as isize
    }

    fn due(&self, output: &SampleBuffer) -> usize {
        let spare = self.input.end() - self.oldest_input(output) - self.taps.len() as isize;
        usize::try_from(spare).map_or(0, |spare| spare / self.step + 1)
    }
}
