//! One satellite from tick to tick, with as few propagations as the tolerances allow.
//!
//! The satellite sleeps while it is provably below every mask. Awake, SGP4 runs only on a grid of
//! ticks counted from the start of the run, and quintics through six nodes fill the rest. Position and
//! velocity each have their own, since SGP4's velocity is not quite the slope of its position.

use super::clock::Moment;
use super::mean_elements::in_free_fall;
use super::state::{State, Vector};
use super::trajectory::{Motion, Trajectory};
use super::visibility_bound::{Prospect, Sweep, VisibilityBound};
use crate::units::Duration;
use std::ops::Range;

/// Nodes lie this far apart along the orbit at most, which keeps the error to millimetres.
const NODE_SPACING_RAD: f64 = 0.06;
const LONGEST_NODE_SPACING_S: f64 = 120.0;
/// The fifth difference of smooth nodes stays under this. More betrays one of SGP4's jumps.
const ROUGH_KM: f64 = 0.008;
/// Asleep, but at no tick that a run has.
const NOT_STARTED: Range<u64> = u64::MAX - 1..u64::MAX;

/// Follows a satellite through the ticks of a run.
///
/// A state depends on the trajectory, the step and the tick alone. Whether a satellite that no
/// station can see has a state depends on the ticks asked for before, so act only on visible ones.
#[derive(Clone, Debug)]
pub struct Tracker {
    /// Kept apart from the rest, so that a row of sleeping trackers is quick to pass over.
    asleep: Range<u64>,
    body: Box<Body>,
}

#[derive(Clone, Debug)]
struct Body {
    trajectory: Trajectory,
    step_s: f64,
    /// No use in trying to sleep at these ticks.
    near: Range<u64>,
    state: State,
    /// Ticks from node to node, or 1 to propagate at every tick.
    stride: u64,
    stencil: Option<Box<Stencil>>,
}

impl Tracker {
    /// A tracker for ticks that are `step` apart.
    pub fn new(trajectory: Trajectory, step: Duration) -> Self {
        let stride = match &trajectory.motion {
            Motion::Sgp4 {
                model,
                steady: true,
                ..
            } => {
                let spacing_s = NODE_SPACING_RAD / model.mean.rate_rad_s(model.mean.perigee_km());
                (spacing_s.min(LONGEST_NODE_SPACING_S) / step.seconds()) as u64
            }
            // An ellipse costs no more than a quintic, and heavy drag puts kinks into SGP4.
            _ => 1,
        };
        let stride = if stride < 3 { 1 } else { stride };
        let body = Body {
            trajectory,
            step_s: step.seconds(),
            near: 0..0,
            state: State::default(),
            stride,
            stencil: None,
        };
        Self {
            asleep: NOT_STARTED,
            body: Box::new(body),
        }
    }

    /// The state at the tick last advanced to, unless the satellite is out of all sight or decayed.
    #[inline]
    pub fn state(&self) -> Option<&State> {
        self.asleep.is_empty().then_some(&self.body.state)
    }

    /// Whether it is known to be out of all sight at each of some ticks.
    #[inline]
    pub fn sleeps_through(&self, ticks: &Range<u64>) -> bool {
        self.asleep.start <= ticks.start && ticks.end <= self.asleep.end
    }

    /// Moves on to a tick, whose moment is `tick` steps from the start. Ticks may come in any order,
    /// though in sequence they are quickest. The bound must stay the same.
    #[inline]
    pub fn advance(&mut self, tick: u64, moment: Moment, bound: &VisibilityBound) {
        if !self.asleep.contains(&tick) {
            self.asleep = tick..self.body.advance(tick, moment, bound);
        }
    }
}

impl Body {
    /// The first tick, from this one on, at which the satellite may be visible.
    fn advance(&mut self, tick: u64, moment: Moment, bound: &VisibilityBound) -> u64 {
        if moment.seconds >= self.trajectory.end_s {
            return u64::MAX;
        }
        if !self.near.contains(&tick) {
            let forecast = self.forecast(moment, bound);
            let after = |seconds: f64| {
                tick.saturating_add((seconds / self.step_s) as u64)
                    .saturating_add(1)
            };
            match forecast {
                Some(Prospect::Hidden(seconds)) => return after(seconds),
                Some(Prospect::Near(seconds)) => self.near = tick..after(seconds),
                None => self.near = tick..after(600.0),
            }
        }
        match self
            .interpolate(tick)
            .or_else(|| self.trajectory.state(moment))
        {
            Some(state) => {
                self.state = state;
                tick
            }
            None => tick + 1,
        }
    }

    fn forecast(&self, moment: Moment, bound: &VisibilityBound) -> Option<Prospect> {
        let trajectory = &self.trajectory;
        let sweep = Sweep::of_mean_orbit(trajectory, moment.seconds)
            .or_else(|| Sweep::new(trajectory, &trajectory.state(moment)?))?;
        Some(bound.forecast(&sweep, |seconds| {
            Sweep::of_mean_orbit(trajectory, moment.seconds + seconds)
        }))
    }

    fn interpolate(&mut self, tick: u64) -> Option<State> {
        let (
            Motion::Sgp4 {
                model, start_age_s, ..
            },
            2..,
        ) = (&self.trajectory.motion, self.stride)
        else {
            return None;
        };
        let (clock, spacing_s) = (&self.trajectory.clock, self.stride as f64 * self.step_s);
        let stencil = self.stencil.get_or_insert_default();
        stencil.move_to((tick / self.stride) as i64, |node| {
            model.earth_fixed(*start_age_s, clock.at_second(node as f64 * spacing_s))
        });
        let fraction = (tick % self.stride) as f64 / self.stride as f64;
        stencil
            .smooth
            .then(|| in_free_fall(stencil.at(fraction), clock.spin_rad_s()))
    }
}

/// Positions and velocities at the three nodes on either side of an interval.
#[derive(Clone, Debug, Default)]
struct Stencil {
    interval: Option<i64>,
    nodes: [(Vector, Vector); 6],
    smooth: bool,
}

impl Stencil {
    fn move_to(&mut self, interval: i64, propagate: impl Fn(i64) -> Option<(Vector, Vector)>) {
        let fresh = self
            .interval
            .filter(|old| *old <= interval)
            .map_or(6, |old| (interval - old).min(6) as usize);
        if fresh == 0 {
            return;
        }
        self.interval = Some(interval);
        self.nodes.copy_within(fresh.., 0);
        for k in 6 - fresh..6 {
            // A failed node is put at the Earth's centre, where it makes the stencil rough.
            self.nodes[k] = propagate(interval + k as i64 - 2).unwrap_or_default();
        }
        let fifth_difference = self.combine([-1.0, 5.0, -10.0, 10.0, -5.0, 1.0]).0;
        self.smooth = fifth_difference.norm() < ROUGH_KM && self.nodes[2].0 != Vector::zeros();
    }

    /// Lagrange's polynomial through the nodes at -2 to 3, for `x` from 0 to 1.
    fn at(&self, x: f64) -> (Vector, Vector) {
        let (outer, middle, inner) = ((x + 2.0) * (x - 3.0), (x + 1.0) * (x - 2.0), x * (x - 1.0));
        let far = middle * inner / 120.0;
        let mid = outer * inner / 24.0;
        let near = outer * middle / 12.0;
        self.combine([
            -far * (x - 3.0),
            mid * (x - 2.0),
            -near * (x - 1.0),
            near * x,
            -mid * (x + 1.0),
            far * (x + 2.0),
        ])
    }

    fn combine(&self, weights: [f64; 6]) -> (Vector, Vector) {
        let mut sum = (Vector::zeros(), Vector::zeros());
        for ((position, velocity), weight) in self.nodes.iter().zip(weights) {
            sum = (sum.0 + position * weight, sum.1 + velocity * weight);
        }
        sum
    }
}
