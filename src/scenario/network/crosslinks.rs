//! From `crosslinks` to the satellites that are joined.

use super::routes::RouteKeys;
use super::terminals::equipment;
use crate::formats::crosslinks;
use crate::model::{CrosslinkEquipment, CrosslinkSet};
use crate::network::{Disorder, Limits, PlaneGrid, Terminals, Topology};
use crate::orbit::Walker;
use crate::scenario::constellation::{ConstellationKeys, DesignedGrid};
use crate::scenario::crosslink_keys::{CrosslinkKeys, CrosslinkTopology};
use crate::scenario::equipment::FREQUENCIES;
use crate::scenario::reader::{Names, Reader};
use crate::scenario::sharing::Platforms;
use crate::scenario::weather::Outlook;
use crate::units::{Angle, Length};
use std::collections::BTreeSet;
use std::ops::Range;

/// The most sets in a run, the most crosslinks, and the most of those with radio terminals.
const MAX_SETS: usize = 1000;
const MAX_CROSSLINKS: usize = 1_000_000;
const MAX_WITH_RADIO: usize = 50_000;

/// What a constellation's source says of its planes and its crosslinks.
pub struct GridPlan {
    pub shells: Vec<(usize, Walker)>,
    pub designed: Option<DesignedGrid>,
}

/// Those that the constellations declare, and those of their presets where they count.
pub fn read_sets(
    (constellations, plans): (&[ConstellationKeys], &[GridPlan]),
    routes: &[RouteKeys],
    (platforms, outlook): (&Platforms, &Outlook),
    reader: &mut Reader,
) -> Vec<CrosslinkSet> {
    let (mut sets, mut names) = (Vec::<CrosslinkSet>::new(), Names::new("crosslink set"));
    for (constellation, (own, plan)) in constellations.iter().zip(plans).enumerate() {
        let is_wanted =
            !own.crosslinks.is_empty() || routes.iter().any(|route| route.may_use(&own.name));
        let is_implied = is_wanted
            && plan.designed.is_some()
            && own.crosslinks.iter().all(|keys| keys.to.is_some());
        if is_implied && plan.shells.is_empty() {
            let fix = "give it `crosslinks` of its own, such as topology = \"nearest\" or \"none\"";
            let message = format!(
                "`{}` lacks its crosslinks, since their grid needs whole Walker shells",
                own.name
            );
            reader.warn(&format!("constellation.{constellation}"), message, fix);
        }
        let implied = (is_implied && !plan.shells.is_empty()).then(CrosslinkKeys::default);
        for (index, keys) in own.crosslinks.iter().chain(&implied).enumerate() {
            let mut reader =
                reader.inside(format!("constellation.{constellation}.crosslinks.{index}"));
            let site = Site {
                constellation,
                plan,
                platforms,
            };
            let Some(set) = site.read(keys, outlook, &mut reader) else {
                continue;
            };
            names.declare_at(&mut reader, &set.name, Some(()));
            sets.push(set);
            let count = |with_radio: bool| {
                sets.iter()
                    .filter(|set| !with_radio || set.radio().is_some())
                    .map(|set| set.count)
                    .sum()
            };
            for (count, most, what) in [
                (sets.len(), MAX_SETS, "sets of crosslinks"),
                (count(false), MAX_CROSSLINKS, "crosslinks"),
                (
                    count(true),
                    MAX_WITH_RADIO,
                    "crosslinks with radio terminals",
                ),
            ] {
                if count > most {
                    reader.error(
                        "",
                        format!("this makes {count} {what}, and the limit for a run is {most}"),
                        "use fewer satellites or terminals",
                    );
                    return Vec::new();
                }
            }
        }
    }
    sets
}

/// The constellation that declares a set.
struct Site<'a> {
    constellation: usize,
    plan: &'a GridPlan,
    platforms: &'a Platforms<'a>,
}

/// Topologies, with about how many crosslinks they have, and the constellations that they join.
type Joined = (Vec<Topology>, usize, Vec<usize>);

impl Site<'_> {
    fn numbers(&self, constellation: usize) -> Range<u32> {
        let satellites = &self.platforms.fleets[constellation].satellites;
        satellites.start as u32..satellites.end as u32
    }

    /// `None` for a mistake, and for the topology "none".
    fn read(
        &self,
        keys: &CrosslinkKeys,
        outlook: &Outlook,
        reader: &mut Reader,
    ) -> Option<CrosslinkSet> {
        reader.at_most_one(&[
            ("topology", keys.topology.is_some()),
            ("file", keys.file.is_some()),
        ]);
        let has_planes = keys.planes.is_some() || !self.plan.shells.is_empty();
        let usual = if has_planes && keys.to.is_none() && keys.terminals.is_none() {
            CrosslinkTopology::Grid
        } else {
            CrosslinkTopology::Nearest
        };
        let topology = keys.file.is_none().then(|| keys.topology.unwrap_or(usual));
        let [is_grid, is_nearest] = [CrosslinkTopology::Grid, CrosslinkTopology::Nearest]
            .map(|kind| topology == Some(kind));
        let of_grid = [
            ("planes", keys.planes.is_some()),
            ("neighbours", keys.neighbours.is_some()),
            ("across_seam", keys.across_seam.is_some()),
        ];
        reader.idle(
            if is_grid { &[] } else { &of_grid },
            "without topology = \"grid\"",
        );
        reader.idle(
            &[("terminals", keys.terminals.is_some() && !is_nearest)],
            "without topology = \"nearest\"",
        );
        reader.idle(
            &[(
                "to_terminals",
                keys.to_terminals.is_some() && keys.to.is_none(),
            )],
            "without `to`",
        );
        if keys.to.is_some() && !is_nearest {
            reader.error(
                "to",
                "only the topology \"nearest\" leads to another constellation",
                "declare this set and that one as a list, each in its [[constellation.crosslinks]]",
            );
        }
        let designed = self.plan.designed.filter(|_| is_grid).unwrap_or_default();
        let limits = Limits::new(
            self.platforms.timeline.clock.earth(),
            reader
                .within(
                    "clearance",
                    keys.clearance,
                    Length::ZERO..=Length::from_km(1e5),
                )
                .unwrap_or(Length::from_km(80.0)),
            reader.within(
                "max_range",
                keys.max_range,
                Length::from_km(0.1)..=Length::from_km(1e7),
            ),
            reader.within(
                "max_latitude",
                keys.max_latitude.or(designed.max_latitude),
                Angle::ZERO..=Angle::from_degrees(90.0),
            ),
        );
        let (topologies, count, constellations) = match topology {
            Some(CrosslinkTopology::None) => return None,
            Some(CrosslinkTopology::Grid) => self.grid(keys, designed, limits, reader)?,
            Some(CrosslinkTopology::Nearest) => self.nearest(keys, limits, reader)?,
            None => self.list(keys, limits, reader)?,
        };
        let frequency = reader.within(
            "frequency",
            keys.frequency.or(designed.frequency),
            FREQUENCIES,
        );
        let other = constellations
            .iter()
            .copied()
            .find(|other| *other != self.constellation);
        let payloads = [self.constellation, other.unwrap_or(self.constellation)]
            .map(|one| self.platforms.payloads[one].as_ref());
        reader.idle(
            &[("to_radio", keys.to_radio.is_some() && other.is_none())],
            "within one constellation",
        );
        let equipment = equipment(
            keys,
            frequency,
            ([payloads[0]?, payloads[1]?], outlook),
            reader,
        )?;
        let joined = std::iter::once(self.constellation)
            .chain(other)
            .map(|one| &*self.platforms.fleets[one].name);
        Some(CrosslinkSet {
            name: keys
                .name
                .clone()
                .unwrap_or_else(|| joined.collect::<Vec<_>>().join("-")),
            constellations,
            own: self.numbers(self.constellation),
            topologies,
            count,
            carrier: match &equipment {
                CrosslinkEquipment::Optical(optical) => Some(optical.terminal.carrier()),
                _ => frequency,
            },
            equipment,
        })
    }

    fn grid(
        &self,
        keys: &CrosslinkKeys,
        designed: DesignedGrid,
        limits: Limits,
        reader: &mut Reader,
    ) -> Option<Joined> {
        let first = self.numbers(self.constellation).start;
        let grids = match keys.planes {
            Some(planes) => vec![self.planes_in_order(
                reader.within("planes", Some(planes), 1..=1_000_000)?,
                reader,
            )?],
            None => self
                .plan
                .shells
                .iter()
                .map(|(offset, shell)| PlaneGrid::of_walker(first + *offset as u32, shell))
                .collect(),
        };
        if grids.is_empty() {
            let fix = "give `planes`, if the satellites are in order plane by plane; or use topology = \"nearest\"";
            reader.error(
                "topology",
                "a grid needs to know the planes, and these satellites are no whole Walker shell",
                fix,
            );
            return None;
        }
        let neighbours = reader
            .within("neighbours", keys.neighbours.or(designed.neighbours), 1..=4)
            .unwrap_or(1);
        let across_seam = keys.across_seam.or(designed.across_seam).unwrap_or(false);
        let has_seam = grids.iter().any(PlaneGrid::has_seam);
        reader.idle(
            &[("across_seam", keys.across_seam == Some(true) && !has_seam)],
            "where the planes go all round",
        );
        if keys.across_seam == Some(false) && !has_seam {
            reader.warn(
                "across_seam",
                "these planes go all round and have no seam, so the last is joined to the first",
                "leave the key out",
            );
        }
        let topologies: Vec<_> = grids
            .iter()
            .map(|grid| Topology::grid(grid, neighbours, across_seam, limits))
            .collect();
        let count = topologies
            .iter()
            .map(|topology| topology.permanent().len())
            .sum();
        Some((topologies, count, vec![self.constellation]))
    }

    /// The grid that the satellites form at the start.
    fn planes_in_order(&self, planes: u32, reader: &mut Reader) -> Option<PlaneGrid> {
        const FIX: &str = "check `planes`; for a file without an order, use topology = \"nearest\"";
        let satellites = &self.platforms.satellites
            [self.platforms.fleets[self.constellation].satellites.clone()];
        if let Some(gone) = satellites.iter().find(|one| one.first_state.is_none()) {
            reader.error(
                "planes",
                format!(
                    "{} is not there at the start, so its place in the grid is not known",
                    gone.name
                ),
                FIX,
            );
            return None;
        }
        let states: Vec<_> = satellites
            .iter()
            .filter_map(|one| one.first_state)
            .collect();
        let grid = PlaneGrid::of_states(
            self.numbers(self.constellation).start,
            planes,
            &states,
            self.platforms.timeline.clock.earth(),
        );
        let explain = |disorder| match disorder {
            Disorder::Uneven => format!(
                "{} satellites do not make {planes} equal planes",
                states.len()
            ),
            Disorder::OutOfPlane(place) => format!(
                "{} is not in the plane of {}, which comes before it",
                satellites[place].name,
                satellites[place - 1].name
            ),
            Disorder::OutOfOrder(plane) => format!(
                "the satellites of plane {} are not in order round their orbit",
                plane + 1
            ),
        };
        grid.map_err(|disorder| reader.error("planes", explain(disorder), FIX))
            .ok()
    }

    fn nearest(&self, keys: &CrosslinkKeys, limits: Limits, reader: &mut Reader) -> Option<Joined> {
        let satellites = self.numbers(self.constellation);
        let each = reader
            .within("terminals", keys.terminals, 1..=32)
            .unwrap_or(if keys.to.is_some() { 1 } else { 4 });
        let ends = satellites.len() * each as usize;
        let own = Terminals { satellites, each };
        let Some(name) = &keys.to else {
            return Some((
                vec![Topology::nearest(own, None, limits)],
                ends / 2,
                vec![self.constellation],
            ));
        };
        let other = *reader.find("to", name, self.platforms.fleet_names)?;
        if other == self.constellation {
            reader.error(
                "to",
                "this is the constellation itself",
                "name another one, or leave `to` out",
            );
            return None;
        }
        let each = reader
            .within("to_terminals", keys.to_terminals, 1..=1_000_000)
            .unwrap_or(own.satellites.len() as u32);
        let theirs = Terminals {
            satellites: self.numbers(other),
            each,
        };
        let count = ends.min(theirs.satellites.len() * each as usize);
        Some((
            vec![Topology::nearest(own, Some(theirs), limits)],
            count,
            vec![self.constellation.min(other), self.constellation.max(other)],
        ))
    }

    fn list(&self, keys: &CrosslinkKeys, limits: Limits, reader: &mut Reader) -> Option<Joined> {
        let all = || self.platforms.satellites.iter().zip(0..);
        let numbers: Vec<_> = all()
            .filter_map(|(one, position)| Some((one.number?.to_string(), position)))
            .collect();
        let names: Vec<_> = all()
            .map(|(one, position)| (&*one.name, position))
            .chain(
                numbers
                    .iter()
                    .map(|(number, position)| (&**number, *position)),
            )
            .collect();
        let pairs = crosslinks::read(
            &reader.file("file", keys.file.as_ref()?)?,
            &names,
            reader.problems,
        )?;
        let joined: BTreeSet<_> = pairs
            .as_flattened()
            .iter()
            .map(|end| self.platforms.satellites[*end as usize].constellation)
            .collect();
        Some((
            vec![Topology::list(&pairs, limits)],
            pairs.len(),
            joined.into_iter().collect(),
        ))
    }
}
