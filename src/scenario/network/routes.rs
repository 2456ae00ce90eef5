//! `[[route]]`: the pairs between which paths are sought, and what a path may use.

use crate::input::suggestion;
use crate::link::hop::{DOWN, UP};
use crate::model::{
    CrosslinkSet, Network, Pair, RouteEnd, RouteRules, RouteSearch, Service, Spacecraft,
};
use crate::network::Metric;
use crate::scenario::reader::{Names, Reader};
use crate::scenario::sharing::Platforms;
use crate::scenario::station::Named;
use crate::units::{Duration, OneOrList};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

/// The most routes in a run, and the most pairs of all of them.
const MAX_ROUTES: usize = 1000;
const MAX_PAIRS: usize = 200_000;

/// The best path from one station to another, found afresh at each tick.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RouteKeys {
    /// What the results call it. Default: the names of its ends.
    pub name: Option<String>,
    /// A station or a group; or a satellite, or every satellite of a constellation. Required.
    pub from: String,
    /// The same. One group at both ends means all its pairs, each once. Required.
    pub to: String,
    /// The constellations that it may use: one, or a list. Default: all.
    pub via: Option<OneOrList<String>>,
    /// What makes a path the best. Default: "delay".
    pub metric: Option<Metric>,
    /// Spent in each satellite. Default: "0 s".
    pub satellite_delay: Option<Duration>,
    /// Stations or groups that a path may lead through, down and up again. Default: none.
    pub relays: Option<OneOrList<String>>,
    /// Spent in each of those. Default: "0 s".
    pub relay_delay: Option<Duration>,
    /// Links with `from` alone. A station then sends only to the satellites to which such a link of its own closes,
    /// and at that link's rate. Default: to all that it sees.
    pub uplink: Option<OneOrList<String>>,
    /// The same with `to` alone, for the stations that receive. Default: from all that they see.
    pub downlink: Option<OneOrList<String>>,
}

/// The names of a key, each with its own key.
fn listed<'a>(
    key: &'a str,
    names: &'a Option<OneOrList<String>>,
) -> impl Iterator<Item = (String, &'a String)> {
    names.iter().flat_map(move |names| names.keyed(key))
}

impl RouteKeys {
    /// Whether a constellation is among those that it may use, or is one of its ends.
    pub fn may_use(&self, constellation: &str) -> bool {
        self.via.is_none()
            || listed("via", &self.via)
                .map(|(_, name)| name)
                .chain([&self.from, &self.to])
                .any(|name| name == constellation)
    }
}

/// All that routes refer to.
pub struct RouteReader<'a> {
    pub platforms: &'a Platforms<'a>,
    pub services: &'a [Service],
    pub links: &'a Names<(usize, bool)>,
    /// The constellations whose keys say that they have no crosslinks.
    pub unjoined: Vec<usize>,
}

impl RouteReader<'_> {
    pub fn read(&self, all: &[RouteKeys], sets: Vec<CrosslinkSet>, reader: &mut Reader) -> Network {
        if all.len() > MAX_ROUTES {
            reader.error(
                "route",
                format!(
                    "there are {} routes, and the limit is {MAX_ROUTES}",
                    all.len()
                ),
                "name a group of stations in `from` or `to`",
            );
            return Network::default();
        }
        let (mut names, mut routes, mut pairs) = (Names::new("route"), Vec::new(), Vec::new());
        let mut searches: Vec<(RouteSearch, HashMap<RouteEnd, u32>)> = Vec::new();
        for (route, keys) in all.iter().enumerate() {
            let reader = &mut reader.inside(format!("route.{route}"));
            routes.push(
                keys.name
                    .clone()
                    .unwrap_or_else(|| format!("{}-{}", keys.from, keys.to)),
            );
            names.declare_at(reader, &routes[route], Some(()));
            let ends = [("from", &keys.from), ("to", &keys.to)]
                .map(|(key, name)| self.ends(key, name, reader));
            let [Some(from), Some(to)] = ends else {
                continue;
            };
            let rules = self.rules(keys, [&from, &to], reader);
            let (Some(rules), Some(own)) = (
                rules,
                pairs_of([&from, &to], MAX_PAIRS - pairs.len(), reader),
            ) else {
                continue;
            };
            self.review(&rules, &own, &sets, reader);
            let search = searches
                .iter()
                .position(|(search, _)| search.rules == rules)
                .unwrap_or_else(|| {
                    let ends: Vec<_> = rules
                        .relays
                        .iter()
                        .copied()
                        .map(RouteEnd::Station)
                        .collect();
                    let places = ends.iter().copied().zip(0..).collect();
                    searches.push((
                        RouteSearch {
                            rules,
                            ends,
                            pairs: Vec::new(),
                        },
                        places,
                    ));
                    searches.len() - 1
                });
            let (
                RouteSearch {
                    ends: known,
                    pairs: sought,
                    ..
                },
                places,
            ) = &mut searches[search];
            for ends in own {
                pairs.push(Pair {
                    route,
                    ends,
                    search,
                    place: sought.len(),
                });
                sought.push(ends.map(|end| {
                    *places.entry(end).or_insert_with(|| {
                        known.push(end);
                        known.len() as u32 - 1
                    })
                }));
            }
        }
        Network {
            sets: sets.into_iter().map(Arc::new).collect(),
            routes,
            searches: searches
                .into_iter()
                .map(|(search, _)| Arc::new(search))
                .collect(),
            pairs: pairs.into(),
        }
    }

    fn stations(&self, key: &str, name: &str, reader: &mut Reader) -> Option<Vec<usize>> {
        Some(match reader.find(key, name, self.platforms.stations)? {
            Named::One(station) => vec![station.ground],
            Named::Group(members) => members.iter().map(|station| station.ground).collect(),
        })
    }

    fn ends(&self, key: &str, name: &str, reader: &mut Reader) -> Option<Vec<RouteEnd>> {
        let Platforms {
            stations,
            fleets,
            fleet_names,
            satellites,
            grounds,
            ..
        } = self.platforms;
        if stations.get(name).is_some() {
            return Some(
                self.stations(key, name, reader)?
                    .into_iter()
                    .map(RouteEnd::Station)
                    .collect(),
            );
        }
        let numbers = fleet_names
            .get(name)
            .map(|fleet| fleets[*fleet].satellites.clone());
        let numbers =
            numbers.or_else(|| Spacecraft::find(satellites, name).map(|number| number..number + 1));
        if numbers.is_none() {
            let known = stations
                .all()
                .chain(fleet_names.all())
                .chain(satellites.iter().map(|one| &*one.name));
            let fix = if grounds.is_empty() {
                "declare a [[station]]".into()
            } else {
                suggestion(name, known)
            };
            reader.error(
                key,
                format!("there is no station or satellite `{name}`"),
                fix,
            );
        }
        Some(numbers?.map(RouteEnd::Satellite).collect())
    }

    fn rules(
        &self,
        keys: &RouteKeys,
        ends: [&[RouteEnd]; 2],
        reader: &mut Reader,
    ) -> Option<RouteRules> {
        let delays = Duration::ZERO..=Duration::from_seconds(10.0);
        let satellite_delay = reader
            .within("satellite_delay", keys.satellite_delay, delays.clone())
            .unwrap_or_default();
        let relay_delay = reader
            .within("relay_delay", keys.relay_delay, delays)
            .unwrap_or_default();
        reader.idle(
            &[(
                "relay_delay",
                keys.relay_delay.is_some() && keys.relays.is_none(),
            )],
            "without `relays`",
        );
        let via: BTreeSet<_> = match &keys.via {
            None => (0..self.platforms.fleets.len()).collect(),
            named => listed("via", named)
                .map(|(key, name)| reader.find(&key, name, self.platforms.fleet_names).copied())
                .collect::<Option<_>>()?,
        };
        if via.is_empty() {
            reader.error(
                "via",
                "this route has no constellation to use",
                "name one, or leave `via` out",
            );
        }
        let of_ends = ends.into_iter().flatten().filter_map(|end| match end {
            RouteEnd::Satellite(number) => Some(self.platforms.satellites[*number].constellation),
            RouteEnd::Station(_) => None,
        });
        let carriers: BTreeSet<_> = via.iter().copied().chain(of_ends).collect();
        let relays: Vec<_> = listed("relays", &keys.relays)
            .map(|(key, name)| self.stations(&key, name, reader))
            .collect::<Option<_>>()?;
        let relays: BTreeSet<_> = relays.into_iter().flatten().collect();
        let links = [(UP, &keys.uplink), (DOWN, &keys.downlink)]
            .map(|(end, names)| self.deciding_links(end, names, &via, reader));
        let [Some(up), Some(down)] = links else {
            return None;
        };
        Some(RouteRules {
            via: via.into_iter().collect(),
            carriers: carriers.into_iter().collect(),
            metric: keys.metric.unwrap_or_default(),
            satellite_delay,
            relay_delay,
            relays: relays.into_iter().collect(),
            links: [up, down],
        })
    }

    /// The positions of the links that one hop's key names, with groups by their members.
    fn deciding_links(
        &self,
        end: usize,
        names: &Option<OneOrList<String>>,
        via: &BTreeSet<usize>,
        reader: &mut Reader,
    ) -> Option<Vec<usize>> {
        let ((hop, station), mut all) = (HOPS[end], BTreeSet::new());
        for (key, name) in listed(hop, names) {
            let &(first, is_group) = reader.find(&key, name, self.links)?;
            let service = &self.services[first];
            if service.ends[end].is_empty() || !service.ends[1 - end].is_empty() {
                let fix = format!(
                    "name a [[link]] that has `{station}` and `{hop}`, and no `{}`",
                    HOPS[1 - end].1
                );
                reader.error(&key, format!("`{name}` is no {hop} alone, and a route chooses its first and its last satellite apart"), fix);
                return None;
            }
            if !via.contains(&service.constellation) {
                reader.error(
                    &key,
                    format!("`{name}` goes through a constellation that this route may not use"),
                    "add that to `via`",
                );
                return None;
            }
            let members = self.services[first..]
                .iter()
                .take_while(|member| member.table == service.table)
                .count();
            all.extend(first..first + if is_group { members } else { 1 });
        }
        Some(all.into_iter().collect())
    }

    /// Refuses a station that none of the deciding links serves, and warns of a route that has nothing to cross on.
    fn review(
        &self,
        rules: &RouteRules,
        pairs: &[[RouteEnd; 2]],
        sets: &[CrosslinkSet],
        reader: &mut Reader,
    ) {
        for (end, (hop, station)) in HOPS
            .into_iter()
            .enumerate()
            .filter(|(end, _)| !rules.links[*end].is_empty())
        {
            let terminals = rules.links[end]
                .iter()
                .flat_map(|link| &self.services[*link].ends[end]);
            let served: HashSet<_> = terminals.map(|terminal| terminal.leg.station).collect();
            let mut needed = pairs
                .iter()
                .map(|pair| pair[end])
                .chain(rules.relays.iter().copied().map(RouteEnd::Station));
            if let Some(RouteEnd::Station(lacking)) =
                needed.find(|end| matches!(end, RouteEnd::Station(own) if !served.contains(own)))
            {
                let name = &self.platforms.grounds[lacking].name;
                reader.error(hop, format!("no link in `{hop}` serves `{name}`"), format!("declare one with {station} = \"{name}\" or with its group, and list it here too"));
            }
        }
        let is_joined = |fleet: &usize| {
            self.unjoined.contains(fleet)
                || sets.iter().any(|set| set.constellations.contains(fleet))
        };
        let is_low = |fleet: &usize| {
            self.platforms.satellites[self.platforms.fleets[*fleet].satellites.clone()]
                .iter()
                .any(|one| !one.is_geostationary)
        };
        if rules.relays.is_empty()
            && !rules.carriers.iter().any(is_joined)
            && rules.carriers.iter().any(is_low)
        {
            let fix = "give the constellation its [constellation.crosslinks], with topology = \"none\" if it has none";
            reader.warn("", "there are no crosslinks and no `relays`, so a route needs one satellite that both ends see", fix);
        }
    }
}

/// Each hop's key in a route, and that of its station in a link.
const HOPS: [(&str, &str); 2] = [("uplink", "from"), ("downlink", "to")];

/// Every source with every other destination, but each pair of one group once. There is `room` for so many.
fn pairs_of(
    [from, to]: [&[RouteEnd]; 2],
    room: usize,
    reader: &mut Reader,
) -> Option<Vec<[RouteEnd; 2]>> {
    let is_mutual = from == to;
    let with_others = from.iter().enumerate().flat_map(|(position, one)| {
        to[if is_mutual { position } else { 0 }..]
            .iter()
            .map(|other| [*one, *other])
    });
    let pairs: Vec<_> = with_others
        .filter(|[one, other]| one != other)
        .take(room + 1)
        .collect();
    match pairs.len() {
        0 => reader.error(
            "to",
            "this route ends where it starts",
            "name another station, or a group",
        ),
        count if count > room => reader.error(
            "",
            format!("the routes of a run may have at most {MAX_PAIRS} pairs"),
            "use smaller groups, or split them over several runs",
        ),
        _ => return Some(pairs),
    }
    None
}
