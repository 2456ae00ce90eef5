//! Why a link never has a satellite.

use crate::input::Problem;
use crate::model::{Case, Service, Terminal};
use crate::orbit::{self, Moment};
use crate::units::Angle;
use rayon::prelude::*;

/// About how many positions are tried for the highest elevation.
const TRIES: usize = 500_000;

/// Says why a link has had no satellite at any tick, and what would help.
pub fn never_visible(case: &Case, service: &Service) -> Problem {
    let fleet = &case.constellations[service.constellation];
    let satellites = case.satellites_of(service.constellation);
    let say = |why: String, fix: &str| {
        Problem::warning(format!(
            "the link `{}` never has a satellite: {why}",
            service.name
        ))
        .fix(fix)
    };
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
        let ground = &case.grounds[end[0].leg.station];
        let samples = (TRIES / satellites.len()).clamp(1, 2000);
        let highest_at = |moment: Moment| {
            let site = ground.route.site(moment);
            let states = satellites
                .iter()
                .filter_map(move |satellite| satellite.trajectory.state(moment));
            states.map(move |state| site.elevation(&(state.position - site.state.position)))
        };
        let moments = (0..samples).map(|sample| {
            case.timeline
                .clock
                .at(case.timeline.clock.duration() * (sample as f64 / samples as f64))
        });
        let highest = moments
            .flat_map(highest_at)
            .fold(Angle::from_degrees(-90.0), Angle::max);
        let why = format!(
            "at `{}`, `{}` reaches about {:.0}° of elevation, and the mask is {:.0}° or more",
            ground.name,
            fleet.name,
            highest.degrees(),
            end[0].mask.lowest().degrees()
        );
        return say(
            why,
            "lower `min_elevation`, lengthen `time.duration`, or check the station's \
             latitude and longitude",
        );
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
