//! The grid of a shell: each satellite is joined to the next in its plane, and to the same slot of
//! the next plane.

use crate::orbit::{BodyFrame, Earth, Pattern, State, Vector, Walker};
use std::f64::consts::{PI, TAU};
use std::ops::Range;

/// The planes go all round if the gap from the last to the first is at most this many spacings.
const WIDEST_GAP: f64 = 1.5;
/// The cosine of the 5° by which the orbits of one plane may differ.
const SAME_PLANE: f64 = 0.996_195;

/// Satellites that are numbered plane by plane, and in order round each plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlaneGrid {
    /// The number of the first plane's first satellite.
    first: u32,
    planes: u32,
    slots: u32,
    /// How many slots along the last plane meets the first. `None` if a seam lies between them.
    closing_shift: Option<u32>,
}

/// Why a list of satellites is no grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disorder {
    /// The planes cannot all have the same number of satellites.
    Uneven,
    /// The satellite at this place in the list is not in the plane of those before it.
    OutOfPlane(usize),
    /// The satellites of this plane, counted from 0, are not in order round their orbit.
    OutOfOrder(usize),
}

impl PlaneGrid {
    /// A plane after the last would be the first, `F` slots on.
    pub fn of_walker(first: u32, walker: &Walker) -> Self {
        let planes = f64::from(walker.planes);
        let closes = match walker.plane_spacing {
            Some(spacing) => goes_round(spacing.radians() * (planes - 1.0), walker.planes),
            None => walker.pattern == Pattern::Delta,
        };
        let shift = walker.phasing.round().rem_euclid(walker.per_plane.into());
        Self {
            first,
            planes: walker.planes,
            slots: walker.per_plane,
            closing_shift: closes.then_some(shift as u32),
        }
    }

    /// The grid that satellites form at one moment, which must be the same for all shards of a run.
    pub fn of_states(
        first: u32,
        planes: u32,
        states: &[State],
        earth: Earth,
    ) -> Result<Self, Disorder> {
        if states.is_empty() || !states.len().is_multiple_of(planes as usize) {
            return Err(Disorder::Uneven);
        }
        let slots = states.len() / planes as usize;
        let plane = |(plane, states)| Plane::of(plane, states, earth);
        let all = states.chunks(slots).enumerate().map(plane);
        let all = all.collect::<Result<Vec<_>, _>>()?;
        let step = |pair: &[Plane]| wrapped(pair[1].node_rad - pair[0].node_rad);
        let closes = goes_round(all.windows(2).map(step).sum(), planes);
        Ok(Self {
            first,
            planes,
            slots: slots as u32,
            closing_shift: closes.then(|| closing_shift(&all)),
        })
    }

    /// Whether the planes leave a gap between the last and the first, as those of a star do.
    pub fn has_seam(&self) -> bool {
        self.planes > 1 && self.closing_shift.is_none()
    }

    /// The satellites of the first plane and of the last.
    pub(super) fn edge_planes(&self) -> [Range<u32>; 2] {
        let starts = [0, self.planes - 1].map(|plane| self.number(plane, 0));
        starts.map(|start| start..start + self.slots)
    }

    /// Each satellite with the one so many slots ahead.
    pub(super) fn in_planes(&self, ahead: u32) -> impl Iterator<Item = [u32; 2]> {
        let pair = move |(plane, slot)| [slot, slot + ahead].map(|slot| self.number(plane, slot));
        self.places().map(pair)
    }

    /// Each satellite with its like so many planes on, except across a seam.
    pub(super) fn between_planes(&self, on: u32) -> impl Iterator<Item = [u32; 2]> {
        let places = self.places().filter(move |_| on < self.planes);
        places.filter_map(move |(plane, slot)| {
            let other = match (plane + on).checked_sub(self.planes) {
                None => self.number(plane + on, slot),
                Some(plane) => self.number(plane, slot + self.closing_shift?),
            };
            Some([self.number(plane, slot), other])
        })
    }

    fn places(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..self.planes).flat_map(|plane| (0..self.slots).map(move |slot| (plane, slot)))
    }

    fn number(&self, plane: u32, slot: u32) -> u32 {
        self.first + plane * self.slots + slot % self.slots
    }
}

/// Whether planes go all round, whose nodes span this angle from the first to the last.
fn goes_round(span_rad: f64, planes: u32) -> bool {
    planes > 1 && TAU - span_rad.abs() <= WIDEST_GAP * span_rad.abs() / f64::from(planes - 1)
}

/// From -π up to π.
fn wrapped(angle_rad: f64) -> f64 {
    (angle_rad + PI).rem_euclid(TAU) - PI
}

struct Plane {
    node_rad: f64,
    /// Each satellite's argument of latitude.
    phases_rad: Vec<f64>,
}

impl Plane {
    fn of(plane: usize, states: &[State], earth: Earth) -> Result<Self, Disorder> {
        let normal_of = |state| BodyFrame::of(state, earth).to_earth(&Vector::y());
        let normal = normal_of(&states[0]);
        let strays = |state| normal_of(state).dot(&normal) < SAME_PLANE;
        if let Some(slot) = states.iter().position(strays) {
            return Err(Disorder::OutOfPlane(plane * states.len() + slot));
        }
        let node = Vector::z().cross(&normal).try_normalize(1e-9);
        let node = node.unwrap_or(Vector::x());
        let apex = normal.cross(&node);
        let phase = |state: &State| state.position.dot(&apex).atan2(state.position.dot(&node));
        let phases_rad: Vec<_> = states.iter().map(phase).collect();
        // In order, the phase falls back once in a round. In reverse order it rises once.
        let next = phases_rad.iter().cycle().skip(1);
        let falls = phases_rad.iter().zip(next).filter(|(a, b)| b < a).count();
        if falls > 1 && falls + 1 < states.len() {
            return Err(Disorder::OutOfOrder(plane));
        }
        Ok(Self {
            node_rad: node.y.atan2(node.x),
            phases_rad,
        })
    }
}

/// The slot of the first plane that carries the pattern on from the last plane's first satellite.
/// The step in phase is that of two planes before, which also suits planes that are staggered in turn.
fn closing_shift(planes: &[Plane]) -> u32 {
    let phase = |back: usize| planes[planes.len() - back].phases_rad[0];
    let step = if planes.len() > 2 {
        phase(2) - phase(3)
    } else {
        phase(1) - phase(2)
    };
    let phases = &planes[0].phases_rad;
    // Between two slots that are as good, the same slot wins.
    let miss = |slot: usize| {
        wrapped(phases[slot] - phase(1) - step).abs() * if slot == 0 { 0.9 } else { 1.0 }
    };
    let best = (0..phases.len()).min_by(|&one, &other| miss(one).total_cmp(&miss(other)));
    best.unwrap_or(0) as u32
}
