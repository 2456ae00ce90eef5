//! How well a constellation covers each point of a latitude-longitude grid, sampled at the ticks.

use super::clock::Clock;
use super::earth::Geodetic;
use super::grid::Grid;
use super::mask::Mask;
use super::route::Route;
use super::site::Site;
use super::sky::SkyIndex;
use super::tracker::Tracker;
use super::trajectory::Trajectory;
use super::visibility_bound::VisibilityBound;
use crate::units::{Angle, Duration, Fraction};
use rayon::prelude::*;

/// Ticks are indexed in batches of about this many positions, so that a small grid keeps threads busy.
const BATCH_POSITIONS: usize = 1 << 16;

/// What one point of the grid saw.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    /// The point.
    pub place: Geodetic,
    /// The share of the Earth's surface that it stands for.
    pub area: Fraction,
    /// The share of ticks with a satellite in view.
    pub covered: Fraction,
    /// The fewest satellites in view at any tick.
    pub least_in_view: u32,
    /// The mean number in view.
    pub mean_in_view: f64,
    /// The longest run of ticks with none, times the step.
    pub longest_gap: Duration,
    /// The highest that any satellite stood, if one ever came into view.
    pub best_elevation: Option<Angle>,
}

/// What one point has seen so far.
pub struct Views {
    site: Site,
    area: Fraction,
    ticks: u64,
    covered: u64,
    in_view: u64,
    least: u32,
    gap: u64,
    longest_gap: u64,
    best_sine: f64,
}

impl Views {
    pub fn new(site: Site, area: Fraction) -> Self {
        Self {
            site,
            area,
            ticks: 0,
            covered: 0,
            in_view: 0,
            least: u32::MAX,
            gap: 0,
            longest_gap: 0,
            best_sine: -1.0,
        }
    }

    /// After at least one tick.
    pub fn cell(&self, step: Duration) -> Cell {
        Cell {
            place: self.site.place,
            area: self.area,
            covered: Fraction::from_unit(self.covered as f64 / self.ticks as f64),
            least_in_view: self.least,
            mean_in_view: self.in_view as f64 / self.ticks as f64,
            longest_gap: step * self.longest_gap as f64,
            best_elevation: (self.covered > 0)
                .then(|| Angle::from_radians(self.best_sine.min(1.0).asin())),
        }
    }

    /// Adds a tick.
    pub fn count(&mut self, sky: &SkyIndex, mask: &Mask) {
        self.ticks += 1;
        let mut in_view = 0;
        sky.visible(&self.site, mask, |sighting| {
            in_view += 1;
            self.best_sine = self.best_sine.max(sighting.sin_elevation);
        });
        self.covered += u64::from(in_view > 0);
        self.in_view += u64::from(in_view);
        self.least = self.least.min(in_view);
        self.gap = if in_view > 0 { 0 } else { self.gap + 1 };
        self.longest_gap = self.longest_gap.max(self.gap);
    }
}

/// Counts the satellites above `mask` from every point of the grid, at each of `ticks` ticks, which is
/// at least one. `progress` is told how many ticks are done, and says whether to go on.
pub fn coverage(
    satellites: Vec<Trajectory>,
    clock: &Clock,
    step: Duration,
    ticks: u64,
    grid: Grid,
    mask: &Mask,
    mut progress: impl FnMut(u64) -> bool,
) -> Vec<Cell> {
    let mut tallies: Vec<_> = grid
        .places()
        .map(|(place, area)| Views::new(Site::new(clock.earth(), place), area))
        .collect();
    // A station that sees down to its feet keeps every tracker awake.
    let everywhere = VisibilityBound::new([(
        &Route::fixed(clock.earth(), Geodetic::default()),
        &Mask::level(Angle::from_degrees(-90.0)),
    )]);
    let mut trackers: Vec<_> = satellites
        .into_iter()
        .map(|trajectory| Tracker::new(trajectory, step))
        .collect();
    let batch = (BATCH_POSITIONS / trackers.len().max(1)).clamp(1, 64);
    let mut skies = vec![SkyIndex::new(trackers.len()); batch];
    for first in (0..ticks).step_by(batch) {
        let skies = &mut skies[..batch.min((ticks - first) as usize)];
        for (tick, sky) in (first..).zip(&mut *skies) {
            let moment = clock.at(step * tick as f64);
            trackers
                .par_iter_mut()
                .with_min_len(1024)
                .for_each(|tracker| tracker.advance(tick, moment, &everywhere));
            sky.fill(
                (0..)
                    .zip(&trackers)
                    .filter_map(|(index, tracker)| Some((index, tracker.state()?.position))),
            );
        }
        tallies
            .par_iter_mut()
            .for_each(|tally| skies.iter().for_each(|sky| tally.count(sky, mask)));
        if !progress(first + skies.len() as u64) {
            break;
        }
    }
    tallies.iter().map(|tally| tally.cell(step)).collect()
}
