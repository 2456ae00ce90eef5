//! What a telescope would receive in each of many pointings at once: the sum of every source's flux
//! times the absolute gain toward it, averaged over time (ITU-R S.1586, M.1583).
//!
//! The pointings run in the vector lanes. The result is within 0.01 dB of the plain sum, for any round pattern.

mod gain_table;
#[cfg(test)]
mod tests;

pub use gain_table::GainTable;

use crate::dsp::{LANES, Lanes, Words, kernel, stepwise};
use crate::orbit::Vector;

/// As many sources are summed at a time as a lane has bits to mark them with.
const GROUP: usize = u32::BITS as usize;

/// A source this far under the strongest of its group is left out, which keeps the sums clear of the
/// slow subnormal numbers.
const FAINTEST: f64 = 1e-25;

/// The sums of a set of pointings over the steps so far.
#[derive(Clone, Debug)]
pub struct SkyMap {
    table: GainTable,
    pointings: Vec<Vector>,
    /// The same by their components, a lane each.
    blocks: Vec<[Lanes; 3]>,
    sums_w_m2: Vec<f64>,
    steps: u64,
}

impl SkyMap {
    /// For pointings that are unit vectors in any one frame, such as the site's.
    pub fn new(table: &GainTable, pointings: &[Vector]) -> Self {
        let block = |block: &[Vector]| {
            [0, 1, 2].map(|axis| Lanes::from_fn(|lane| block[lane % block.len()][axis]))
        };
        Self {
            table: table.clone(),
            pointings: pointings.to_vec(),
            blocks: pointings.chunks(LANES).map(block).collect(),
            sums_w_m2: vec![0.0; pointings.len()],
            steps: 0,
        }
    }

    /// Counts one step, with the unit vector toward each source and its flux in W/m². A step with no
    /// source counts as time too.
    pub fn add(&mut self, sources: &[(Vector, f64)]) {
        self.steps += 1;
        sources
            .chunks(GROUP)
            .for_each(|group| self.add_group(group));
    }

    fn add_group(&mut self, group: &[(Vector, f64)]) {
        let strongest = group.iter().fold(0.0, |most, source| source.1.max(most));
        let mut scaled = [[0.0; 4]; GROUP];
        for (scaled, (direction, flux)) in scaled.iter_mut().zip(group) {
            let share = if *flux > strongest * FAINTEST {
                flux / strongest
            } else {
                0.0
            };
            *scaled = [direction.x, direction.y, direction.z, share].map(|value| value as f32);
        }
        let (table, scaled) = (&self.table, &scaled[..group.len()]);
        let places = self
            .pointings
            .chunks(LANES)
            .zip(self.sums_w_m2.chunks_mut(LANES));
        kernel! {
            for (block, (pointings, sums)) in self.blocks.iter().zip(places) {
                let (tabulated, left_out) = sum_block(table, block, scaled);
                for (sum, part) in sums.iter_mut().zip(tabulated.0) {
                    *sum += f64::from(part) * strongest;
                }
                if left_out != Words::ZERO {
                    add_exactly(table, pointings, group, left_out, sums);
                }
            }
        }
    }

    /// Takes in other steps of the same pointings.
    pub fn merge(&mut self, other: &Self) {
        debug_assert_eq!(self.pointings, other.pointings);
        self.steps += other.steps;
        for (sum, part) in self.sums_w_m2.iter_mut().zip(&other.sums_w_m2) {
            *sum += part;
        }
    }

    /// Each pointing's mean over the steps, in W/m² at 0 dBi.
    pub fn means(&self) -> Vec<f64> {
        self.sums_w_m2
            .iter()
            .map(|sum| sum / self.steps.max(1) as f64)
            .collect()
    }
}

/// Each lane's sum over the sources, and a bit for each source whose gain the table does not hold,
/// with the last source's the lowest.
#[inline(always)]
fn sum_block(table: &GainTable, [x, y, z]: &[Lanes; 3], sources: &[[f32; 4]]) -> (Lanes, Words) {
    let (mut sum, mut left_out) = (Lanes::ZERO, Words::ZERO);
    for &[source_x, source_y, source_z, share] in stepwise(sources) {
        // In single precision a cosine cannot tell 0.02° from the axis. A chord keeps its digits.
        let (dx, dy, dz) = (*x - source_x, *y - source_y, *z - source_z);
        let gains = table.gains(dz.mul_add(dz, dy.mul_add(dy, dx * dx)));
        sum = gains.mul_add(Lanes::splat(share), sum);
        left_out = (left_out << 1) | (gains.to_bits() >> 31);
    }
    (sum, left_out)
}

/// Adds the terms that [`sum_block`] has marked.
#[inline(never)]
fn add_exactly(
    table: &GainTable,
    pointings: &[Vector],
    group: &[(Vector, f64)],
    left_out: Words,
    sums: &mut [f64],
) {
    for ((pointing, sum), mut marks) in pointings.iter().zip(sums).zip(left_out.0) {
        while marks != 0 {
            let (direction, flux) = &group[group.len() - 1 - marks.trailing_zeros() as usize];
            *sum += flux * table.exact_gain(pointing.dot(direction));
            marks &= marks - 1;
        }
    }
}
