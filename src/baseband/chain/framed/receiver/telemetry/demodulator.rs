//! What a demodulator of telemetry offers.

use crate::baseband::chain::framed::recording::{Grid, Recording};
use crate::dsp::Signal;

/// The periods that are demodulated at a time.
pub const WINDOW: usize = 2048;

/// The periods that a signal is sought in.
pub const SOUGHT: usize = 4 * WINDOW;

/// From a recording to soft bits.
pub trait Demodulator: Send {
    /// Seeks the signal from a time on. If it finds none there, it gives the time to try next.
    fn acquire(&mut self, input: &mut Recording, start: f64) -> Result<(), f64>;

    /// Demodulates the window that starts near a time, and gives its instants. With ideal
    /// synchronisation the window starts at that time, and `truth` holds its bits as ±1.
    fn demodulate(
        &mut self,
        input: &mut Recording,
        start: f64,
        truth: Option<&[f32]>,
        soft: &mut Vec<f32>,
        symbols: &mut Signal,
    ) -> Grid;
}
