//! A round pattern as a table that the bits of a squared chord index.
//!
//! The leading bits of a floating-point number step evenly in its logarithm, as side lobes fall. So
//! a lookup takes no root, no angle and no logarithm. A cell over which the gain changes too much,
//! as at a step or in a null, holds a mark instead, and there the pattern itself is asked.

use crate::antenna::Beam;
use crate::dsp::{LANES, Lanes};
use crate::units::{Angle, Ratio};
use std::sync::Arc;

/// The bits of a single-precision fraction that are dropped, which leaves 2,048 cells an octave.
const DROPPED_BITS: u32 = 12;
/// 32 octaves, of which the last holds the chord to the back.
const CELLS: usize = 1 << 16;
/// The squared chord at which the first octave starts, 0.0025° off the axis. Its first cell takes in all less.
const LEAST: f32 = 1.0 / (1 << 29) as f32;

/// How far the gains in a cell may lie apart. It holds their middle.
const SPREAD: Ratio = Ratio::from_db(0.014);
/// A cell is sampled so often in a beamwidth, which shows the top of any lobe to 0.003 dB.
const SAMPLES_IN_BEAM: f64 = 64.0;
/// How far a chord `c` between unit vectors in single precision may be off: `a + b c`.
const CHORD_ERROR: (f64, f64) = (1.1e-7, 3e-7);

/// A beam's gains, for any number of maps. Clones share them.
#[derive(Clone, Debug)]
pub struct GainTable {
    beam: Beam,
    /// As ratios. The mark is -0, which adds nothing to a sum and shows in the sign bit.
    cells: Arc<[f32; CELLS]>,
    /// Nothing is received from nearer to the axis than this cosine.
    cos_blanked: f64,
}

impl GainTable {
    /// A phased array's is that of its beam at rest, and a beam that is not round has its highest side all round.
    pub fn new(beam: &Beam) -> Self {
        let mut corners: Vec<_> = beam
            .corners()
            .map(|angle| 2.0 * (angle / 2.0).sin())
            .collect();
        corners.sort_by(f64::total_cmp);
        let edge = |cell: usize| {
            f64::from(f32::from_bits(
                LEAST.to_bits() + ((cell as u32) << DROPPED_BITS),
            ))
            .sqrt()
        };
        let slack = |chord: f64| CHORD_ERROR.0 + CHORD_ERROR.1 * chord;
        let gain = |cell: usize| {
            let low = if cell == 0 {
                0.0
            } else {
                edge(cell) - slack(edge(cell))
            };
            let high = edge(cell + 1) + slack(edge(cell + 1));
            let inside = corners.partition_point(|&chord| chord < low)
                ..corners.partition_point(|&chord| chord <= high);
            steady_gain(beam, (low.min(2.0), high.min(2.0)), &corners[inside])
                .map_or(-0.0, |gain| gain as f32)
        };
        let cells: Arc<[f32]> = (0..CELLS).map(gain).collect();
        Self {
            beam: beam.clone(),
            cos_blanked: 2.0,
            cells: cells.try_into().expect("there is a gain for every cell"),
        }
    }

    /// The gain at each squared chord from the axis, or -0 where the table does not hold it.
    #[inline(always)]
    pub(super) fn gains(&self, squared_chords: Lanes) -> Lanes {
        let cells =
            (squared_chords.max(Lanes::splat(LEAST)).to_bits() - LEAST.to_bits()) >> DROPPED_BITS;
        let mut gains = Lanes::ZERO;
        for lane in 0..LANES {
            gains.0[lane] = self.cells[cells.0[lane] as usize % CELLS];
        }
        gains
    }

    pub(super) fn exact_gain(&self, cos_off_axis: f64) -> f64 {
        if cos_off_axis > self.cos_blanked {
            0.0
        } else {
            self.beam.linear_gain(cos_off_axis)
        }
    }

    /// The same for sources that fall silent within an angle of the axis.
    pub fn blanked(&self, angle: Angle) -> Self {
        let edge = ((2.0 - 2.0 * angle.cos()) as f32).max(LEAST).to_bits() - LEAST.to_bits();
        let mut cells = self.cells.to_vec();
        cells[..((edge >> DROPPED_BITS) as usize + 3).min(CELLS)].fill(-0.0);
        Self {
            beam: self.beam.clone(),
            cells: Arc::<[f32]>::from(cells)
                .try_into()
                .expect("there is a gain for every cell"),
            cos_blanked: angle.cos(),
        }
    }
}

/// The one gain that stands for all between two chords, if there is one.
fn steady_gain(beam: &Beam, (low, high): (f64, f64), corners: &[f64]) -> Option<f64> {
    let steps = (SAMPLES_IN_BEAM * (high - low) / beam.beamwidth().radians())
        .ceil()
        .clamp(2.0, SAMPLES_IN_BEAM);
    let even = (0..=steps as u32).map(|step| low + (high - low) * f64::from(step) / steps);
    let beside_corners = corners
        .iter()
        .flat_map(|chord| [chord - 1e-10, *chord, chord + 1e-10]);
    let gains = even
        .chain(beside_corners)
        .map(|chord| beam.linear_gain(1.0 - chord * chord / 2.0));
    let (least, most) = gains.fold((f64::INFINITY, 0.0), |(least, most), gain| {
        (gain.min(least), gain.max(most))
    });
    (most <= least * SPREAD.linear()).then(|| (least * most).sqrt())
}
