//! How well a constellation covers each point of a latitude-longitude grid, sampled at the ticks.

use super::clock::Clock;
use super::earth::Geodetic;
use super::mask::Mask;
use super::route::Route;
use super::site::Site;
use super::sky::SkyIndex;
use super::tracker::Tracker;
use super::trajectory::Trajectory;
use super::visibility_bound::VisibilityBound;
use crate::units::{Angle, Duration, Fraction, Length};
use rayon::prelude::*;

/// Ticks are indexed in batches of about this many positions, so that a small grid keeps threads busy.
const BATCH_POSITIONS: usize = 1 << 16;

/// Points at sea level, on every multiple of a spacing in latitude and in longitude.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    spacing_deg: f64,
}

impl Grid {
    /// About a million points.
    pub const FINEST: Angle = Angle::from_degrees(0.25);

    /// `None` unless the spacing is from [`Self::FINEST`] to 90°.
    pub fn new(spacing: Angle) -> Option<Self> {
        let spacing_deg = spacing.degrees();
        (Self::FINEST.degrees()..=90.0)
            .contains(&spacing_deg)
            .then_some(Self { spacing_deg })
    }

    /// From south to north, and in each row from 180° W up to, but not including, 180° E.
    fn places(self) -> impl Iterator<Item = Geodetic> {
        let steps = move |degrees: f64| (degrees / self.spacing_deg + 1e-9) as i32;
        // Rounded, so that 0.3° steps give 0.9 and not 0.8999999999999999.
        let angle = move |k: i32| {
            Angle::from_degrees((f64::from(k) * self.spacing_deg * 1e9).round() / 1e9)
        };
        (-steps(90.0)..=steps(90.0)).flat_map(move |row| {
            let longitudes = (-steps(180.0)..=steps(180.0))
                .map(angle)
                .filter(|longitude| longitude.degrees() < 180.0);
            longitudes.map(move |longitude| Geodetic {
                latitude: angle(row),
                longitude,
                altitude: Length::ZERO,
            })
        })
    }

    /// The area of the cell round a latitude, in proportion to those of others.
    fn weight(self, latitude: Angle) -> f64 {
        let edge = |side: f64| {
            (latitude.degrees() + side * self.spacing_deg)
                .clamp(-90.0, 90.0)
                .to_radians()
                .sin()
        };
        edge(0.5) - edge(-0.5)
    }
}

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

struct Tally {
    site: Site,
    covered: u64,
    in_view: u64,
    least: u32,
    gap: u64,
    longest_gap: u64,
    best_sine: f64,
}

impl Tally {
    fn count(&mut self, sky: &SkyIndex, mask: &Mask) {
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
/// at least one. `progress` is told how many ticks are done.
pub fn coverage(
    satellites: Vec<Trajectory>,
    clock: &Clock,
    step: Duration,
    ticks: u64,
    grid: Grid,
    mask: &Mask,
    mut progress: impl FnMut(u64),
) -> Vec<Cell> {
    let tally = |place| Tally {
        site: Site::new(clock.earth(), place),
        covered: 0,
        in_view: 0,
        least: u32::MAX,
        gap: 0,
        longest_gap: 0,
        best_sine: -1.0,
    };
    let mut tallies: Vec<Tally> = grid.places().map(tally).collect();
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
        progress(first + skies.len() as u64);
    }
    let whole: f64 = tallies
        .iter()
        .map(|tally| grid.weight(tally.site.place.latitude))
        .sum();
    let cell = |tally: Tally| Cell {
        place: tally.site.place,
        area: Fraction::from_unit(grid.weight(tally.site.place.latitude) / whole),
        covered: Fraction::from_unit(tally.covered as f64 / ticks as f64),
        least_in_view: tally.least,
        mean_in_view: tally.in_view as f64 / ticks as f64,
        longest_gap: step * tally.longest_gap as f64,
        best_elevation: (tally.covered > 0)
            .then(|| Angle::from_radians(tally.best_sine.min(1.0).asin())),
    };
    tallies.into_iter().map(cell).collect()
}
