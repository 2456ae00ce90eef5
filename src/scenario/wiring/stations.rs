//! The stations of the links that one `[[link]]` makes: groups, and the gateways that can stand in.

use super::{ENDS, Wiring};
use crate::link::hop::{DOWN, UP};
use crate::model::GroupKind;
use crate::scenario::link_keys::LinkKeys;
use crate::scenario::reader::Reader;
use crate::scenario::station::{Named, Station};

/// The most stations at one end of a link with `diversity`.
const MAX_SITES: usize = 8;

/// The stations at the two ends, each with the preferred one first. Either may be empty.
pub type Ends<'a> = [Vec<&'a Station>; 2];

/// What one `[[link]]` joins.
pub struct Joined<'a> {
    /// One for each link that it makes.
    pub links: Vec<Ends<'a>>,
    /// Whether each end is a group.
    pub has_group: [bool; 2],
}

impl<'a> Wiring<'a> {
    pub(super) fn joined(&self, keys: &LinkKeys, reader: &mut Reader) -> Option<Joined<'a>> {
        let mut find = |key, name: &Option<String>| match name {
            None => Some((&[][..], false)),
            Some(name) => Some(match reader.find(key, name, self.stations)? {
                Named::One(station) => (std::slice::from_ref(station), false),
                Named::Group(members) => (&members[..], true),
            }),
        };
        let (from, to) = (find("from", &keys.from), find("to", &keys.to));
        let spares = self.spares(keys, reader);
        let (named, spares) = ([from?, to?], spares?);
        let (has_group, kind) = (
            named.map(|(_, is_group)| is_group),
            keys.group.unwrap_or_default(),
        );
        reader.idle(
            &[("group", keys.group.is_some() && has_group == [false; 2])],
            "unless `from` or `to` is a group of stations",
        );
        if has_group == [true; 2] && keys.from != keys.to && kind != GroupKind::Best {
            reader.error(
                "to",
                "both ends of this link are groups",
                "name one station at one end, or the same group at both",
            );
            return None;
        }
        if kind == GroupKind::Broadcast && has_group[UP] {
            reader.error(
                "group",
                "a broadcast has one sender, and `from` is a group",
                "name one station in `from`, or use group = \"best\" or \"separate\"",
            );
            return None;
        }
        for end in [UP, DOWN]
            .into_iter()
            .filter(|end| kind == GroupKind::Best && has_group[*end])
        {
            reader.excludes(
                "group",
                &[(
                    &format!("diversity.{}", ENDS[end].0),
                    !spares[end].is_empty(),
                )],
            );
        }
        let ends = |member: Option<usize>| {
            [UP, DOWN].map(|end| {
                let own = match (named[end], member) {
                    ((members, true), Some(member)) => &members[member..=member],
                    ((all, _), _) => all,
                };
                own.iter().chain(spares[end].iter().copied()).collect()
            })
        };
        let links = match named.iter().find(|(_, is_group)| *is_group) {
            Some((members, _)) if kind != GroupKind::Best => {
                (0..members.len()).map(Some).map(ends).collect()
            }
            _ => vec![ends(None)],
        };
        Some(Joined { links, has_group })
    }

    /// The stations that can stand in at each end.
    fn spares(&self, keys: &LinkKeys, reader: &mut Reader) -> Option<Ends<'a>> {
        let Some(diversity) = &keys.diversity else {
            return Some(Default::default());
        };
        let mut at_end = |end: usize, names: &[String], main: &Option<String>| {
            let key = format!("diversity.{}", ENDS[end].0);
            let mut stations = Vec::new();
            for name in names {
                match reader.find(&key, name, self.stations)? {
                    Named::One(station) => stations.push(station),
                    Named::Group(members) => stations.extend(members),
                }
            }
            let mistake = match main {
                None if !stations.is_empty() => format!(
                    "the link has no `{}` for these to stand in for: add it",
                    ENDS[end].0
                ),
                _ if stations.len() >= MAX_SITES => format!(
                    "there are {} stations here: name at most {}",
                    stations.len(),
                    MAX_SITES - 1
                ),
                _ => return Some(stations),
            };
            reader.sound(vec![(&key, mistake)]).and(None)
        };
        let from = at_end(0, &diversity.from, &keys.from);
        let to = at_end(1, &diversity.to, &keys.to);
        Some([from?, to?])
    }
}
