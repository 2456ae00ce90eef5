//! The points of a map, as copies of one link's station that nobody else notices.

use super::link_keys::{BeamHops, LinkKeys};
use crate::link::beams::Lighting;
use crate::link::hop::{DOWN, UP};
use crate::model::{Case, GroupKind};
use crate::orbit::Geodetic;

/// What a case gains, so that it maps a link.
#[derive(Clone, Copy)]
pub struct Probes<'a> {
    /// The position of the `[[link]]` in the file.
    pub table: usize,
    /// The end whose station is copied.
    pub end: usize,
    pub places: &'a [Geodetic],
    beams: [bool; 2],
    /// Whether the link's own stations decide what the copies meet: by the beams that they light, or by sending in them.
    pub(super) is_load: bool,
}

impl Probes<'_> {
    /// That of their group and of their link, which no file can hold by chance.
    pub const NAME: &'static str = "\u{1}map";

    /// For the link at a position in a case, with no places yet.
    pub fn of(case: &Case, service: usize) -> Self {
        let link = &case.services[service];
        let group = case
            .groups
            .iter()
            .find(|group| group.services.contains(&service));
        let mut sets = link
            .beams
            .iter()
            .flatten()
            .map(|set| &case.beam_sets[usize::from(*set)]);
        Self {
            table: link.table,
            end: group
                .filter(|_| !link.has_beams())
                .map_or(link.user_end(), |group| group.end),
            places: &[],
            beams: link.beams.map(|set| set.is_some()),
            is_load: sets.any(|set| set.end == UP || set.lighting != Lighting::All),
        }
    }

    pub fn at<'a>(&self, places: &'a [Geodetic]) -> Probes<'a> {
        Probes {
            places,
            table: self.table,
            end: self.end,
            beams: self.beams,
            is_load: self.is_load,
        }
    }

    /// The name of the station that is copied.
    pub(super) fn station<'k>(&self, link: &'k LinkKeys) -> Option<&'k str> {
        [&link.from, &link.to][self.end].as_deref()
    }

    /// The link with the copies in place of its station.
    pub(super) fn link(&self, link: &LinkKeys) -> LinkKeys {
        let [from, to] = [UP, DOWN].map(|end| {
            let own = [&link.from, &link.to][end].as_deref();
            if own == self.station(link) {
                Some(Self::NAME.into())
            } else {
                own.map(String::from)
            }
        });
        LinkKeys {
            name: Some(Self::NAME.into()),
            from,
            to,
            group: Some(GroupKind::Separate),
            beams: BeamHops::ALL
                .into_iter()
                .find(|hops| hops.hops() == self.beams),
            diversity: None,
            ..link.clone()
        }
    }
}
