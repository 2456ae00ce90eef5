//! An orbit as a table of states, interpolated within each of its segments and nowhere else.

use super::clock::Moment;
use super::earth::ROTATION_RAD_S;
use super::reference_frame::{Axes, ReferenceFrame};
use super::state::{State, Vector, angle_between, spun};
use crate::units::{Angle, Duration, Instant, Length};
use std::ops::Range;

/// The highest degree of a polynomial. Above it, rounding spoils the ends of a segment.
pub const MAX_DEGREE: usize = 19;
/// Two states that lie further apart along the orbit say too little of the way between them.
const LONGEST_STEP_RAD: f64 = 1.6;
/// Segments that are no further apart touch: many tools leave a millisecond at a manoeuvre.
const JOINT_S: f64 = 2e-3;
/// For the rounding of times at the ends of a segment.
const SLACK_S: f64 = 1e-6;

/// How the way between states is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interpolation {
    /// A polynomial of this degree through the positions, and another through the velocities.
    Lagrange(usize),
    /// One of at least this degree through the positions, with the velocities as its slopes.
    Hermite(usize),
}

impl Interpolation {
    /// How many states it takes.
    pub fn states(self) -> usize {
        match self {
            Self::Lagrange(degree) => degree.clamp(1, MAX_DEGREE) + 1,
            Self::Hermite(degree) => degree.clamp(3, MAX_DEGREE) / 2 + 1,
        }
    }
}

/// A position in km and a velocity in km/s, at a time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StateVector {
    pub time: Instant,
    pub position: Vector,
    pub velocity: Vector,
}

/// A stretch of smooth motion.
#[derive(Clone, Debug)]
pub struct Segment {
    /// At rising times.
    pub states: Vec<StateVector>,
    pub frame: ReferenceFrame,
    pub interpolation: Interpolation,
    /// The part of it that may be used.
    pub usable: [Instant; 2],
}

#[derive(Clone, Copy, Debug)]
struct Knot {
    seconds: f64,
    position: Vector,
    velocity: Vector,
}

/// A segment, or a part of one between holes, in TEME or else Earth-fixed.
#[derive(Debug)]
struct Piece {
    knots: Vec<Knot>,
    is_earth_fixed: bool,
    interpolation: Interpolation,
    usable: Range<f64>,
}

/// One object's states. Its own times are seconds from its `epoch`.
#[derive(Debug)]
pub struct Ephemeris {
    epoch: Instant,
    pieces: Vec<Piece>,
    /// In order and without overlap, each with the piece that holds in it.
    schedule: Vec<(Range<f64>, usize)>,
    /// The stretches without a break.
    spans: Vec<Range<f64>>,
    /// The least and the greatest distance from the Earth's centre.
    pub(super) radii_km: [f64; 2],
}

impl Ephemeris {
    /// Where segments overlap, the one that starts later holds. `None` if no time lies between two states.
    pub fn new(segments: &[Segment]) -> Option<Self> {
        let epoch = segments.first()?.usable[0];
        let mut pieces: Vec<_> = segments
            .iter()
            .flat_map(|segment| pieces(segment, epoch))
            .collect();
        pieces.sort_by(|a, b| a.usable.start.total_cmp(&b.usable.start));
        let schedule = schedule(&pieces);
        let mut spans: Vec<_> = schedule.iter().map(|(span, _)| span.clone()).collect();
        spans.dedup_by(|later, earlier| {
            let touch = later.start <= earlier.end;
            earlier.end = if touch { later.end } else { earlier.end };
            touch
        });
        let radii = || {
            pieces
                .iter()
                .flat_map(|piece| &piece.knots)
                .map(|knot| knot.position.norm())
        };
        Some(Self {
            epoch,
            radii_km: [radii().reduce(f64::min)?, radii().reduce(f64::max)?],
            pieces,
            schedule,
            spans,
        })
    }

    /// The stretches of time that it covers, in order. There is at least one.
    pub fn spans(&self) -> impl DoubleEndedIterator<Item = [Instant; 2]> {
        let instant = |seconds| self.epoch + Duration::from_seconds(seconds);
        (self.spans.iter()).map(move |span| [span.start, span.end].map(instant))
    }

    /// An estimate of the interpolation's error, in the middle of the step where it is worst.
    pub fn error(&self) -> Length {
        Length::from_km(self.pieces.iter().map(Piece::error_km).fold(0.0, f64::max))
    }

    /// The time from its epoch to an instant.
    pub(super) fn age_s(&self, time: Instant) -> f64 {
        (time - self.epoch).seconds()
    }

    /// The first stretch without a break that does not end before a time.
    pub(super) fn span_from(&self, seconds: f64) -> Option<Range<f64>> {
        let over = self.spans.partition_point(|span| span.end < seconds);
        self.spans.get(over).cloned()
    }

    /// The semi-major axis in km and the eccentricity of the ellipse between its least and
    /// greatest radius, and its inclination at the first state.
    pub(super) fn shape(&self) -> (f64, f64, Angle) {
        let (piece, knot) = (&self.pieces[0], &self.pieces[0].knots[0]);
        let spin_rad_s = if piece.is_earth_fixed {
            ROTATION_RAD_S
        } else {
            0.0
        };
        let normal = knot
            .position
            .cross(&(knot.velocity + spun(spin_rad_s, &knot.position)));
        let [least, greatest] = self.radii_km;
        (
            (least + greatest) / 2.0,
            (greatest - least) / (greatest + least),
            angle_between(&normal, &Vector::z()),
        )
    }

    /// Earth-fixed position and velocity, in a run that starts `start_age_s` after the epoch.
    pub(super) fn earth_fixed(&self, start_age_s: f64, moment: Moment) -> Option<(Vector, Vector)> {
        let seconds = start_age_s + moment.seconds;
        let begun = self
            .schedule
            .partition_point(|(span, _)| span.start <= seconds + SLACK_S);
        let (_, piece) = self.schedule[..begun]
            .last()
            .filter(|(span, _)| seconds <= span.end + SLACK_S)?;
        let piece = &self.pieces[*piece];
        let (position, velocity) = piece.at(seconds);
        let state = State {
            position,
            velocity,
            acceleration: Vector::zeros(),
        };
        let fixed = if piece.is_earth_fixed {
            state
        } else {
            moment.to_earth.carry(&state)
        };
        Some((fixed.position, fixed.velocity))
    }
}

/// A segment, cut at its holes.
fn pieces(segment: &Segment, epoch: Instant) -> Vec<Piece> {
    let knot = |state: &StateVector| {
        let rotation = segment.frame.to_teme(state.time);
        Knot {
            seconds: (state.time - epoch).seconds(),
            position: rotation * state.position,
            velocity: rotation * state.velocity,
        }
    };
    let knots: Vec<_> = segment.states.iter().map(knot).collect();
    let [from, to] = segment.usable.map(|time| (time - epoch).seconds());
    let is_near = |a: &Knot, b: &Knot| {
        a.rate_rad_s().max(b.rate_rad_s()) * (b.seconds - a.seconds) <= LONGEST_STEP_RAD
    };
    let piece = |knots: &[Knot]| Piece {
        knots: knots.into(),
        is_earth_fixed: segment.frame.axes == Axes::EarthFixed,
        interpolation: segment.interpolation,
        usable: from.max(knots[0].seconds)..to.min(knots[knots.len() - 1].seconds),
    };
    let all = knots.chunk_by(is_near).map(piece);
    all.filter(|piece| !piece.usable.is_empty()).collect()
}

/// Which of some pieces, in order of their starts, holds when. A long one resumes after a short one within it.
fn schedule(pieces: &[Piece]) -> Vec<(Range<f64>, usize)> {
    let (mut schedule, mut begun) = (Vec::<(Range<f64>, usize)>::new(), Vec::new());
    for (index, piece) in pieces.iter().enumerate() {
        let next = pieces
            .get(index + 1)
            .map_or(f64::INFINITY, |next| next.usable.start);
        let mut now = piece.usable.start;
        if let Some((last, _)) = schedule
            .last_mut()
            .filter(|(last, _)| now - last.end <= JOINT_S)
        {
            last.end = now;
        }
        begun.push(index);
        while let Some(&latest) = begun.last().filter(|_| now < next) {
            let until = pieces[latest].usable.end.min(next);
            if until > now {
                schedule.push((now..until, latest));
                now = until;
            } else {
                begun.pop();
            }
        }
    }
    schedule
}

impl Knot {
    /// How fast the motion turns, in its own frame.
    fn rate_rad_s(&self) -> f64 {
        self.velocity.norm() / self.position.norm()
    }
}

impl Piece {
    /// The states that lie round a time.
    fn window(&self, seconds: f64) -> &[Knot] {
        let count = self.interpolation.states().min(self.knots.len());
        let next = self.knots.partition_point(|knot| knot.seconds <= seconds);
        &self.knots[next
            .saturating_sub(count.div_ceil(2))
            .min(self.knots.len() - count)..][..count]
    }

    fn at(&self, seconds: f64) -> (Vector, Vector) {
        let (window, mut sum) = (self.window(seconds), (Vector::zeros(), Vector::zeros()));
        for (index, knot) in window.iter().enumerate() {
            // Lagrange's basis polynomial l, its slope, and its slope at its own knot.
            let (mut basis, mut slope, mut own_slope) = (1.0, 0.0, 0.0);
            for other in window[..index].iter().chain(&window[index + 1..]) {
                let per_second = (knot.seconds - other.seconds).recip();
                let factor = (seconds - other.seconds) * per_second;
                (basis, slope) = (basis * factor, slope * factor + basis * per_second);
                own_slope += per_second;
            }
            if let Interpolation::Lagrange(_) = self.interpolation {
                sum = (sum.0 + knot.position * basis, sum.1 + knot.velocity * basis);
                continue;
            }
            // p = Σ l² (r + (t - t_i) (v - 2 l'(t_i) r))
            let tilt = knot.velocity - knot.position * (2.0 * own_slope);
            let line = knot.position + tilt * (seconds - knot.seconds);
            sum.0 += line * basis.powi(2);
            sum.1 += line * (2.0 * basis * slope) + tilt * basis.powi(2);
        }
        sum
    }

    /// The remainder `r ωⁿ Π (t - t_i) / n!` of a polynomial through a circle.
    fn error_km(&self) -> f64 {
        let repeats = if let Interpolation::Hermite(_) = self.interpolation {
            2
        } else {
            1
        };
        // What hardly moves over the ground still swings once a day.
        let least_rad_s = if self.is_earth_fixed {
            ROTATION_RAD_S
        } else {
            f64::MIN_POSITIVE
        };
        let of_step = |step: &[Knot]| {
            let middle = (step[0].seconds + step[1].seconds) / 2.0;
            let rate_rad_s = step[0].rate_rad_s().max(least_rad_s);
            let knots = self
                .window(middle)
                .iter()
                .flat_map(|knot| std::iter::repeat_n(knot, repeats));
            let factor = |(order, knot): (u8, &Knot)| {
                rate_rad_s * (middle - knot.seconds).abs() / f64::from(order)
            };
            step[0].velocity.norm() / rate_rad_s * (1..).zip(knots).map(factor).product::<f64>()
        };
        let is_used = |step: &&[Knot]| {
            step[1].seconds > self.usable.start && step[0].seconds < self.usable.end
        };
        self.knots
            .windows(2)
            .filter(is_used)
            .map(of_step)
            .fold(0.0, f64::max)
    }
}
