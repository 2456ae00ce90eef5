//! The work of a run, cut into chunks: stretches of one case's ticks that a thread does in one go.
//!
//! The cut depends on the scenario alone, so that the files do not depend on the number of threads.

use crate::scenario::Outline;
use std::ops::Range;

/// Rows enough for a Parquet row group, and bits enough to fill the lanes of all threads.
const ROWS: f64 = 16_384.0;
/// Those of a network are small, and each chunk finds the routes of the tick before it again.
const NETWORK_ROWS: f64 = 500_000.0;
const BITS: f64 = 2e7;
const MOST_JOBS: f64 = 4096.0;
/// About a second of propagation.
const SATELLITE_TICKS: f64 = 1e7;
/// A run has a multiple of this many chunks, so that 2, 4 or 8 threads get equal shares.
const SHARES: u64 = 8;
/// With no more rows and positions than this, a second thread's world would cost more than it saves.
const FEW_ROWS: f64 = 256.0;
const FEW_SATELLITE_TICKS: f64 = 1e5;

/// Some ticks of one case.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TickChunk {
    pub case: usize,
    pub ticks: Range<u64>,
    /// The unit of work after its last. Units are the ticks of all cases in a row.
    pub end: u64,
}

/// The ticks of a case's chunks.
fn length(outline: &Outline, cases: usize, keeps_satellites: bool) -> u64 {
    let satellites = outline.satellites as f64;
    let links = if outline.bits == 0 {
        ROWS
    } else {
        (BITS / outline.bits as f64).min(MOST_JOBS)
    };
    let per_tick = outline.links_per_tick + (outline.victims + 2 * outline.radio_crosslinks) as f64;
    let of_network = NETWORK_ROWS / (2 * outline.crosslinks + outline.pairs) as f64;
    let longest = (links / per_tick.max(1.0)).min(of_network).min(
        if keeps_satellites {
            ROWS
        } else {
            SATELLITE_TICKS
        } / satellites,
    );
    let (ticks, shares) = (outline.timeline.ticks, SHARES.div_ceil(cases as u64));
    let is_plain = outline.bits == 0
        && outline.victims + outline.crosslinks + outline.pairs + outline.beam_users == 0;
    if is_plain
        && !keeps_satellites
        && ticks as f64 * per_tick.max(1.0) <= FEW_ROWS
        && ticks as f64 * satellites <= FEW_SATELLITE_TICKS
    {
        return ticks.max(1);
    }
    ticks.div_ceil(
        ticks
            .div_ceil((longest as u64).max(1))
            .next_multiple_of(shares),
    )
}

/// The chunks that cover some stretches of units, in order.
pub fn chunks<'a>(
    outlines: &'a [Outline],
    to_do: &'a [Range<u64>],
    keeps_satellites: bool,
) -> impl Iterator<Item = TickChunk> + Clone + 'a {
    let starts = outlines.iter().scan(0, |next, outline| {
        Some(std::mem::replace(next, *next + outline.timeline.ticks))
    });
    outlines
        .iter()
        .zip(starts)
        .enumerate()
        .flat_map(move |(case, (outline, start))| {
            let length = length(outline, outlines.len(), keeps_satellites);
            to_do.iter().flat_map(move |units| {
                let [first, end] = [units.start, units.end]
                    .map(|unit| unit.saturating_sub(start).min(outline.timeline.ticks));
                // The last chunks are shorter, so that the threads end together.
                let tapers = outline.bits == 0
                    && outlines.len() == 1
                    && (64..outline.timeline.ticks).contains(&length);
                let next = move |ticks: &Range<u64>| {
                    let (first, left) = (ticks.end, end - ticks.end);
                    let taken = if tapers {
                        (left / 4).clamp(length / 8, length)
                    } else {
                        length
                    };
                    (left > 0).then(|| first..first + taken.min(left))
                };
                std::iter::successors(next(&(first..first)), next).map(move |ticks| TickChunk {
                    case,
                    end: start + ticks.end,
                    ticks,
                })
            })
        })
}
