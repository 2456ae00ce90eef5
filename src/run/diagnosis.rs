//! Which links never have a satellite, and why.

use crate::input::Problem;
use crate::model::{Case, Service, Terminal};
use crate::orbit::{self, Moment};
use crate::units::Angle;
use crate::world::Simulation;
use rayon::prelude::*;
use std::sync::Arc;
use std::time::Instant;

/// About how many positions are tried for the highest elevation.
const TRIES: usize = 500_000;
/// The true one may be this much higher.
const SAMPLING_ERROR: Angle = Angle::from_degrees(3.0);

/// Of the links without a satellite, so many get an explanation.
const MOST_EXPLAINED: usize = 3;

/// The links that never have a satellite.
#[derive(Default)]
pub struct Unseen {
    explained: Vec<Problem>,
    pub count: usize,
    /// Of those that have had none by the time that the search was given up, the first one's warning.
    undecided: Option<Problem>,
}

impl Unseen {
    pub fn add(&mut self, case: &Case, service: &Service) {
        self.explained
            .extend((self.count < MOST_EXPLAINED).then(|| never_visible(case, service)));
        self.count += 1;
    }

    /// Steps through a case until each link has had a satellite, or until a deadline.
    pub fn search(&mut self, case: &Arc<Case>, deadline: Instant) {
        let mut simulation = Simulation::of(case.clone(), false).without_replay();
        let (mut unseen, mut tick): (Vec<_>, _) = ((0..case.services.len()).collect(), 0);
        while !unseen.is_empty()
            && tick < case.timeline.ticks
            && (tick == 0 || Instant::now() < deadline)
        {
            simulation.select(tick);
            unseen.retain(|service| !simulation.has_satellite(*service));
            tick += 1;
        }
        for service in unseen.into_iter().map(|service| &case.services[service]) {
            let is_hidden = |end: &Vec<Terminal>| {
                !end.is_empty()
                    && end.iter().all(|terminal| {
                        highest(case, service, terminal) < terminal.mask.lowest() - SAMPLING_ERROR
                    })
            };
            if tick == case.timeline.ticks {
                self.add(case, service);
            } else if self.undecided.is_some() || self.count >= MOST_EXPLAINED {
                break;
            } else if let Some(end) = service
                .ends
                .iter()
                .find(|end| end.len() <= 8 && is_hidden(end))
            {
                self.explained.push(below_mask(case, service, &end[0]));
                self.count += 1;
            } else {
                let message = format!(
                    "the link `{}` has no satellite up to {}, which is as far as the check went",
                    service.name,
                    case.timeline.time(tick)
                );
                self.undecided =
                    Some(Problem::warning(message).fix("`passband passes` lists all passes"));
            }
        }
    }

    pub fn warnings(self) -> impl Iterator<Item = Problem> {
        let more = self.count.saturating_sub(MOST_EXPLAINED);
        let more = (more > 0)
            .then(|| Problem::warning(format!("{more} more links never have a satellite")));
        self.explained.into_iter().chain(more).chain(self.undecided)
    }
}

fn explained(service: &Service, why: String, fix: &str) -> Problem {
    Problem::warning(format!(
        "the link `{}` never has a satellite: {why}",
        service.name
    ))
    .fix(fix)
}

/// About the highest elevation of the link's constellation at a station.
fn highest(case: &Case, service: &Service, terminal: &Terminal) -> Angle {
    let (satellites, clock) = (
        case.satellites_of(service.constellation),
        &case.timeline.clock,
    );
    let samples = (TRIES / satellites.len().max(1)).clamp(1, 100_000);
    let highest_at = |moment: Moment| {
        let site = case.grounds[terminal.leg.station].route.site(moment);
        let states = satellites
            .iter()
            .filter_map(move |satellite| satellite.trajectory.state(moment));
        states.map(move |state| site.elevation(&(state.position - site.state.position)))
    };
    let moments =
        (0..samples).map(|sample| clock.at(clock.duration() * (sample as f64 / samples as f64)));
    moments
        .flat_map(highest_at)
        .fold(Angle::from_degrees(-90.0), Angle::max)
}

fn below_mask(case: &Case, service: &Service, terminal: &Terminal) -> Problem {
    let why = format!(
        "at `{}`, `{}` reaches about {:.0}° of elevation, and the mask is {:.0}° or more",
        case.grounds[terminal.leg.station].name,
        case.constellations[service.constellation].name,
        highest(case, service, terminal).degrees(),
        terminal.mask.lowest().degrees()
    );
    explained(
        service,
        why,
        "lower `min_elevation`, lengthen `time.duration`, or check the station's latitude and longitude",
    )
}

/// Says why a link has had no satellite at any tick, and what would help.
pub fn never_visible(case: &Case, service: &Service) -> Problem {
    let fleet = &case.constellations[service.constellation];
    let satellites = case.satellites_of(service.constellation);
    let say = |why: String, fix: &str| explained(service, why, fix);
    if satellites
        .iter()
        .all(|satellite| satellite.first_state.is_none())
    {
        return say(
            format!(
                "all of `{}` have decayed before the run, which starts at {}",
                fleet.name,
                case.timeline.clock.start()
            ),
            "leave out `time.start`, or use newer elements",
        );
    }
    let has_pass = |terminal: &Terminal| {
        let route = &case.grounds[terminal.leg.station].route;
        satellites.par_iter().any(|satellite| {
            orbit::passes(&satellite.trajectory, route, &terminal.mask)
                .next()
                .is_some()
        })
    };
    if let Some(end) = service
        .ends
        .iter()
        .find(|end| !end.is_empty() && !end.iter().any(has_pass))
    {
        return below_mask(case, service, &end[0]);
    }
    if service.avoid.arc.is_some() || service.avoid.constellation.is_some() {
        return say(
            "its stations see satellites, but none that they share and need not avoid".into(),
            "narrow the angles of `avoid`",
        );
    }
    match &service.ends {
        [up, down]
            if !up.is_empty() && !down.is_empty() && up[0].leg.station != down[0].leg.station =>
        {
            let [from, to] = [up, down].map(|end| &case.grounds[end[0].leg.station]);
            let distance = from.atmosphere.spots[0]
                .place
                .distance_to(&to.atmosphere.spots[0].place);
            let why = format!(
                "`{}` and `{}` are {:.0} km apart, and at no tick do they see the same one",
                from.name,
                to.name,
                distance.km()
            );
            say(
                why,
                "lower their `min_elevation`, or use higher orbits: satellites do not \
                 relay to each other",
            )
        }
        _ => say(
            format!(
                "its passes all fall between the ticks, which are {} apart",
                case.timeline.step
            ),
            "shorten `time.step`",
        ),
    }
}
