//! Satellites' paths over the sky or the ground, in as few points as keep their shape.

use crate::report::sheet::Shortlist;
use std::collections::BTreeMap;

/// A path is cut into pieces of so many points, each of which is kept or dropped whole.
const PIECE_POINTS: usize = 32;

/// How far a satellite moves before it gets another point.
const STRIDE_DEG: f64 = 2.5;

/// A place on a path.
pub trait Point: Clone {
    fn tick(&self) -> u64;

    /// Azimuth and elevation, or longitude and latitude, in degrees.
    fn angles(&self) -> [f64; 2];

    /// Whether a line may join it to the point before.
    fn continues(&self, _before: &Self) -> bool {
        true
    }
}

/// A stretch of one satellite's path without a gap.
pub struct Piece<P> {
    pub satellite: String,
    pub points: Vec<P>,
}

/// Gathers points in the order of their ticks, and keeps the pieces nearest to one tick.
pub struct Tracks<P> {
    focus: u64,
    /// Even a satellite that stands still gets a point after so many ticks.
    stride_ticks: u64,
    tick: u64,
    /// The last point of each is the newest, and is replaced until it is a stride from the one before.
    open: BTreeMap<String, Vec<P>>,
    kept: Shortlist<Piece<P>>,
}

impl<P: Point> Tracks<P> {
    pub fn new(ticks: u64, focus: u64, most_points: usize) -> Self {
        Self {
            focus,
            stride_ticks: ticks.div_ceil(100),
            tick: 0,
            open: BTreeMap::new(),
            kept: Shortlist::new(most_points.div_ceil(PIECE_POINTS)),
        }
    }

    pub fn add(&mut self, satellite: &str, point: P) {
        if point.tick() != self.tick {
            self.tick = point.tick();
            self.close(point.tick().saturating_sub(1));
        }
        let Some(points) = self.open.get_mut(satellite) else {
            self.open.insert(satellite.into(), vec![point]);
            return;
        };
        match points.as_slice() {
            [.., newest] if !point.continues(newest) => {
                keep(
                    &mut self.kept,
                    self.focus,
                    satellite.into(),
                    std::mem::take(points),
                );
            }
            [.., fixed, newest] if is_near(fixed, newest, self.stride_ticks) => {
                points.pop();
            }
            [.., newest] if points.len() == PIECE_POINTS => {
                let full = std::mem::replace(points, vec![newest.clone()]);
                keep(&mut self.kept, self.focus, satellite.into(), full);
            }
            _ => {}
        }
        points.push(point);
    }

    /// Ends the paths that have had no point since a tick.
    fn close(&mut self, tick: u64) {
        let has_ended = |_: &_, points: &mut Vec<P>| points[points.len() - 1].tick() < tick;
        for (satellite, points) in self.open.extract_if(.., has_ended) {
            keep(&mut self.kept, self.focus, satellite, points);
        }
    }

    /// The kept pieces, the nearest first, and whether they are all that there were.
    pub fn finish(mut self) -> (Vec<Piece<P>>, bool) {
        self.close(u64::MAX);
        let offered = self.kept.offered();
        let pieces = self.kept.into_items();
        let whole = pieces.len() as u64 == offered;
        (pieces, whole)
    }
}

fn is_near<P: Point>(one: &P, other: &P, stride_ticks: u64) -> bool {
    let ([around, up], [other_around, other_up]) = (one.angles(), other.angles());
    let turn = (other_around - around + 180.0).rem_euclid(360.0) - 180.0;
    let moved_deg = (turn * up.to_radians().cos()).hypot(other_up - up);
    moved_deg < STRIDE_DEG && other.tick().abs_diff(one.tick()) < stride_ticks
}

fn keep<P: Point>(kept: &mut Shortlist<Piece<P>>, focus: u64, satellite: String, points: Vec<P>) {
    let (first, last) = (points[0].tick(), points[points.len() - 1].tick());
    let distance = first.saturating_sub(focus).max(focus.saturating_sub(last));
    kept.offer([distance as f64, 0.0], || Piece { satellite, points });
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Along the equator at a tenth of a degree a tick.
    impl Point for u64 {
        fn tick(&self) -> u64 {
            *self
        }

        fn angles(&self) -> [f64; 2] {
            [*self as f64 * 0.1 % 360.0, 0.0]
        }
    }

    #[test]
    fn a_path_keeps_its_ends_and_breaks_at_a_gap() {
        let mut tracks = Tracks::new(100_000, 0, 1000);
        for tick in (0..=60).chain(70..=75) {
            tracks.add("one", tick);
        }
        let (pieces, whole) = tracks.finish();
        assert!(whole);
        assert_eq!(pieces[0].points, [0, 25, 50, 60]);
        assert_eq!(pieces[1].points, [70, 75]);
    }

    #[test]
    fn of_a_long_path_the_pieces_around_the_focus_stay() {
        let mut tracks = Tracks::new(100_000, 50_000, 3 * PIECE_POINTS);
        (0..100_000).for_each(|tick| tracks.add("one", tick));
        let (pieces, whole) = tracks.finish();
        let ticks = || pieces.iter().flat_map(|piece| piece.points.iter().copied());
        assert!(!whole && ticks().count() == 3 * PIECE_POINTS);
        assert!(ticks().min() < Some(49_500) && ticks().max() > Some(50_500));
    }
}
