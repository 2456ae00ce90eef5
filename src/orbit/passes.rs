//! Rise, culmination and set by root finding, whatever the tick.
//!
//! The search leaps over the time in which the satellite provably stays hidden. The rest is cut at
//! every turning point of the elevation, so no pass is too short to be found. A stretch between two
//! turning points crosses a level mask at most once. Against a skyline it is halved until each part is
//! wholly above or below.

use super::mask::Mask;
use super::route::Route;
use super::state::{State, Vector, spun};
use super::trajectory::Trajectory;
use super::visibility_bound::{Outlook, Prospect, Sweep, Zone};
use crate::units::{Angle, Duration};
use std::collections::VecDeque;

/// Turning points are far more than this angle of travel apart.
const STEP_RAD: f64 = 0.15;
const LONGEST_STEP_S: f64 = 600.0;
const RESOLUTION_S: f64 = 1e-4;

/// One stay of a satellite above a station's mask. Times count from the start of the run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pass {
    /// When it comes into view.
    pub rise: Duration,
    /// When it stands highest.
    pub culmination: Duration,
    /// When it goes out of view.
    pub set: Duration,
    /// The elevation at the culmination.
    pub max_elevation: Angle,
    /// Whether the start or the end of the run, the satellite's decay or an end of its ephemeris cuts the pass short.
    pub clipped: bool,
}

/// Every pass of a satellite over a station during the run, in order.
pub fn passes<'a>(trajectory: &'a Trajectory, route: &'a Route, mask: &'a Mask) -> Passes<'a> {
    Passes::new(Search::new(trajectory, route, mask), 0.0, f64::INFINITY)
}

/// When a satellite that is in view at `from` goes out of view: `from` itself if it is not in view,
/// and no later than `until` or the end of the run.
pub fn sets_at(
    trajectory: &Trajectory,
    route: &Route,
    mask: &Mask,
    from: Duration,
    until: Duration,
) -> Duration {
    let search = Search::new(trajectory, route, mask);
    let mut passes = Passes::new(search, from.seconds(), until.seconds());
    let is_in_view = (passes.open.as_ref()).is_some_and(|pass| pass.rise_s == from.seconds());
    let pass = is_in_view.then(|| passes.next()).flatten();
    pass.map_or(from, |pass| pass.set)
}

/// Passes that are found as they are asked for.
pub struct Passes<'a> {
    search: Search<'a>,
    until_s: f64,
    /// Of the stretch in hand, in which the satellite has a state without a break.
    end_s: f64,
    /// How far the search has come. `None` once it is over.
    here: Option<Sample>,
    open: Option<Open>,
    found: VecDeque<Pass>,
}

impl Iterator for Passes<'_> {
    type Item = Pass;

    fn next(&mut self) -> Option<Pass> {
        while self.found.is_empty() {
            let here = self.here?;
            self.here = self.step(here);
            if self.here.is_none() {
                self.found.extend(self.open.take().map(|pass| Pass {
                    clipped: true,
                    ..self.search.close(&pass, here.seconds)
                }));
                if self.end_s < self.until_s {
                    self.enter(self.end_s + RESOLUTION_S);
                }
            }
        }
        self.found.pop_front()
    }
}

impl<'a> Passes<'a> {
    fn new(search: Search<'a>, from_s: f64, until_s: f64) -> Self {
        let trajectory = search.trajectory;
        let until_s = until_s
            .min(trajectory.clock.duration().seconds())
            .min(trajectory.end_s - RESOLUTION_S);
        let mut passes = Self {
            until_s,
            end_s: until_s,
            here: None,
            open: None,
            found: VecDeque::new(),
            search,
        };
        passes.enter(from_s);
        passes
    }

    /// Starts on the first stretch from this second on in which the satellite has a state.
    fn enter(&mut self, from_s: f64) {
        let stretch = self.search.trajectory.presence(from_s);
        let Some(stretch) =
            stretch.filter(|next| next.start == from_s || next.start < self.until_s)
        else {
            return;
        };
        self.end_s = stretch.end.min(self.until_s);
        self.here = self.search.sample(stretch.start);
        self.open = self.here.filter(|first| first.visible).map(|first| Open {
            rise_s: first.seconds,
            highest: first,
            clipped: true,
        });
    }

    /// Takes one step or one leap, and gives the sample at its end. `None` if there is no more to find.
    fn step(&mut self, mut here: Sample) -> Option<Sample> {
        let search = &self.search;
        let step_s = search.step_s(&here);
        let hidden_s = search.hidden_s(&here, step_s / 4.0, self.end_s);
        if here.seconds + hidden_s >= self.end_s {
            return None;
        }
        let leap = hidden_s > 0.0;
        let next_s = here.seconds + if leap { hidden_s } else { step_s };
        let next = search.sample(next_s.min(self.end_s))?;
        let turns = !leap && here.sine[1] * next.sine[1] < 0.0;
        let turning_point = turns.then(|| search.solve(&here, &next, 1, 0.0).1);
        for to in turning_point.iter().chain([&next]) {
            search.cross(&here, to, &mut |seconds, sample| match self.open.take() {
                None => {
                    self.open = Some(Open {
                        rise_s: seconds,
                        highest: *sample,
                        clipped: false,
                    })
                }
                Some(mut pass) => {
                    pass.include(sample);
                    self.found.push_back(search.close(&pass, seconds));
                }
            });
            if let Some(pass) = &mut self.open {
                pass.include(to);
            }
            here = *to;
        }
        Some(next)
    }
}

/// The geometry at one time.
#[derive(Clone, Copy)]
struct Sample {
    seconds: f64,
    state: State,
    station: Vector,
    /// The sine of the elevation, and its first two derivatives. Unlike the angle, it is smooth at
    /// the zenith.
    sine: [f64; 3],
    visible: bool,
}

/// Where a sample stands against a skyline.
#[derive(Clone, Copy)]
struct Bearing {
    azimuth_deg: f64,
    rate_deg_s: f64,
}

struct Search<'a> {
    trajectory: &'a Trajectory,
    route: &'a Route,
    mask: &'a Mask,
    outlook: Outlook,
}

/// A pass that has not set yet.
struct Open {
    rise_s: f64,
    highest: Sample,
    clipped: bool,
}

impl Open {
    fn include(&mut self, sample: &Sample) {
        if sample.sine[0] > self.highest.sine[0] {
            self.highest = *sample;
        }
    }
}

impl<'a> Search<'a> {
    fn new(trajectory: &'a Trajectory, route: &'a Route, mask: &'a Mask) -> Self {
        Self {
            trajectory,
            route,
            mask,
            outlook: Outlook::new(route.least_radius_km, mask),
        }
    }

    fn sample(&self, seconds: f64) -> Option<Sample> {
        let moment = self.trajectory.clock.at_second(seconds);
        let (state, site) = (self.trajectory.state(moment)?, self.route.site(moment));
        let sight = site.sight(&self.trajectory.with_true_slope(state, moment));
        let State {
            position,
            velocity,
            acceleration,
        } = sight.relative;
        // The height above the horizontal is h = ρ s.
        let height_rate = velocity.dot(&site.up) + position.dot(&site.up_rate);
        let height_acceleration = acceleration.dot(&site.up) + 2.0 * velocity.dot(&site.up_rate);
        let sine = position.dot(&site.up) / sight.range_km;
        let slope = (height_rate - sine * sight.rate_km_s) / sight.range_km;
        let bend =
            (height_acceleration - 2.0 * slope * sight.rate_km_s - sine * sight.acceleration_km_s2)
                / sight.range_km;
        let visible = self.mask.clears(&site, &position, sine);
        Some(Sample {
            seconds,
            state,
            station: site.state.position,
            sine: [sine, slope, bend],
            visible,
        })
    }

    fn close(&self, pass: &Open, set_s: f64) -> Pass {
        let site = self
            .route
            .site(self.trajectory.clock.at_second(pass.highest.seconds));
        Pass {
            rise: Duration::from_seconds(pass.rise_s),
            culmination: Duration::from_seconds(pass.highest.seconds.max(pass.rise_s).min(set_s)),
            set: Duration::from_seconds(set_s),
            max_elevation: site.elevation(&(pass.highest.state.position - site.state.position)),
            clipped: pass.clipped,
        }
    }

    /// A step that holds one turning point at most. A waypoint can be one, and gets a step of its own.
    fn step_s(&self, here: &Sample) -> f64 {
        let State {
            position, velocity, ..
        } = here.state;
        let speed_km_s = (velocity + spun(self.trajectory.spin_rad_s(), &position)).norm();
        let rate_rad_s = speed_km_s / position.norm() + self.route.top_rate_rad_s;
        let to_corner_s = self.route.next_corner_s(here.seconds) - here.seconds;
        let at_corner_s = if to_corner_s > 2.0 * RESOLUTION_S {
            to_corner_s - RESOLUTION_S
        } else {
            3.0 * RESOLUTION_S
        };
        (STEP_RAD / rate_rad_s)
            .clamp(1.0, LONGEST_STEP_S)
            .min(at_corner_s)
    }

    /// For how long the satellite is sure to stay out of view, in leaps of more than `least_s`.
    fn hidden_s(&self, here: &Sample, least_s: f64, end_s: f64) -> f64 {
        if here.sine[0] >= self.mask.sin_lowest {
            return 0.0;
        }
        let mut zone = Zone {
            centre: here.station.normalize(),
            radius_rad: 0.0,
            rate_rad_s: self.route.top_rate_rad_s,
            outlook: self.outlook,
        };
        let mut sweep = Sweep::of_mean_orbit(self.trajectory, here.seconds)
            .or_else(|| Sweep::new(self.trajectory, &here.state));
        let mut hidden_s = 0.0;
        while let Some(Prospect::Hidden(leap_s)) = sweep.map(|sweep| sweep.forecast(&zone))
            && leap_s > least_s
            && here.seconds + hidden_s < end_s
        {
            hidden_s += leap_s;
            let seconds = here.seconds + hidden_s;
            sweep = Sweep::of_mean_orbit(self.trajectory, seconds);
            if self.route.moves() && sweep.is_some() {
                let site = self.route.site(self.trajectory.clock.at_second(seconds));
                zone.centre = site.state.position.normalize();
            }
        }
        hidden_s
    }

    /// When a derivative of the sine meets a level that it crosses between two samples, with a sample
    /// next to that time. Newton's method, falling back on bisection.
    fn solve(&self, from: &Sample, to: &Sample, derivative: usize, level: f64) -> (f64, Sample) {
        let excess = |sample: &Sample| sample.sine[derivative] - level;
        let (mut early_s, mut late_s) = (from.seconds, to.seconds);
        let mut guess_s = early_s + (late_s - early_s) * excess(from) / (excess(from) - excess(to));
        let (mut last, mut stride_s) = (*from, late_s - early_s);
        for _ in 0..64 {
            let Some(sample) = self.sample(guess_s) else {
                break;
            };
            last = sample;
            *(if (excess(&sample) >= 0.0) == (excess(from) >= 0.0) {
                &mut early_s
            } else {
                &mut late_s
            }) = guess_s;
            let newton_s = guess_s - excess(&sample) / sample.sine[derivative + 1];
            let converges = (early_s..=late_s).contains(&newton_s)
                && (newton_s - guess_s).abs() < 0.7 * stride_s;
            let next_s = if converges {
                newton_s
            } else {
                (early_s + late_s) / 2.0
            };
            (stride_s, guess_s) = ((next_s - guess_s).abs(), next_s);
            // A crossing needs only its time, and Newton's step squares the error of that.
            if stride_s < RESOLUTION_S / 4.0
                || (converges && derivative == 0 && stride_s < 10.0 * RESOLUTION_S)
            {
                break;
            }
        }
        (guess_s, last)
    }

    /// Reports the crossings of the mask over a stretch in which the elevation only rises or only falls.
    fn cross(&self, from: &Sample, to: &Sample, report: &mut impl FnMut(f64, &Sample)) {
        let (low, high) = (from.sine[0].min(to.sine[0]), from.sine[0].max(to.sine[0]));
        // Below the horizontal, the Earth may hide what the mask does not.
        let is_level = self.mask.is_level();
        let goes_by_elevation =
            is_level && self.mask.sin_lowest >= 0.0 && self.mask.max_range_km.is_infinite();
        if goes_by_elevation || high < self.mask.sin_lowest {
            if from.visible != to.visible {
                let (seconds, sample) = self.solve(from, to, 0, self.mask.sin_lowest);
                report(seconds, &sample);
            }
            return;
        }
        if from.visible == to.visible {
            if is_level {
                return;
            }
            let (valley, peak) = self.skyline_between(from, to);
            if low >= peak.sin() || high < valley.sin() {
                return;
            }
        }
        let span_s = to.seconds - from.seconds;
        match (span_s > RESOLUTION_S)
            .then(|| self.sample(from.seconds + span_s / 2.0))
            .flatten()
        {
            Some(middle) => {
                self.cross(from, &middle, report);
                self.cross(&middle, to, report);
            }
            None if from.visible == to.visible => {}
            None => {
                let inside = if from.visible { from } else { to };
                report(inside.seconds, inside);
            }
        }
    }

    /// The lowest and the highest of the mask under the satellite's way between two samples.
    fn skyline_between(&self, from: &Sample, to: &Sample) -> (Angle, Angle) {
        let (a, b) = (self.bearing(from), self.bearing(to));
        let swept_deg = (b.azimuth_deg - a.azimuth_deg + 540.0) % 360.0 - 180.0;
        // Where the azimuth turns back, it strays beyond its values at the ends.
        let one_way = a.rate_deg_s * swept_deg > 0.0 && b.rate_deg_s * swept_deg > 0.0;
        let stray_deg = if one_way {
            0.0
        } else {
            a.rate_deg_s.abs().max(b.rate_deg_s.abs()) * (to.seconds - from.seconds)
        };
        self.mask.extremes(
            Angle::from_degrees(a.azimuth_deg + swept_deg.min(0.0) - stray_deg),
            Angle::from_degrees(swept_deg.abs() + 2.0 * stray_deg),
        )
    }

    fn bearing(&self, sample: &Sample) -> Bearing {
        const INSTANT_S: f64 = RESOLUTION_S / 2.0;
        let [now, next] = [0.0, INSTANT_S].map(|later_s| {
            let site = self
                .route
                .site(self.trajectory.clock.at_second(sample.seconds + later_s));
            site.azimuth(
                &(sample.state.position + sample.state.velocity * later_s - site.state.position),
            )
            .degrees()
        });
        Bearing {
            azimuth_deg: now,
            rate_deg_s: ((next - now + 540.0) % 360.0 - 180.0) / INSTANT_S,
        }
    }
}
