//! Crosslinks to the nearest satellites that have a terminal free.
//!
//! Pairs are taken from the shortest up, in two passes. The first takes only those that join two
//! parts of the network, as Kruskal's method does: without it, close satellites would spend all
//! their terminals on each other. The second takes any. Equal ranges, to the metre, go by number.

use super::limits::Limits;
use crate::orbit::{EQUATORIAL_RADIUS_KM, Vector};
use std::ops::Range;

/// Satellites that can each hold so many crosslinks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Terminals {
    pub satellites: Range<u32>,
    pub each: u32,
}

#[derive(Clone, Copy, Debug)]
struct Member {
    number: u32,
    position: Vector,
    /// Which of the two groups it is in.
    side: usize,
    free: u32,
    /// Another member of its part of the network, or itself if it stands for that part.
    parent: usize,
    /// The members of the part that it stands for.
    size: usize,
}

/// A member with a terminal free.
#[derive(Clone, Copy, Debug)]
struct Seeker {
    /// Its slice of space along z, and its place along x in km, by which seekers are sorted.
    key: [i32; 2],
    position: Vector,
    member: usize,
    /// Only members of different classes can be joined.
    class: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Nearest {
    /// One group whose satellites join each other, or two that join only the other's.
    groups: Vec<Terminals>,
    members: Vec<Member>,
    seekers: Vec<Seeker>,
    /// The range in metres, the satellites' numbers, and their places among the members.
    candidates: Vec<(u64, [u32; 2], [u32; 2])>,
    /// The links of the first pass.
    spanning: Vec<[u32; 2]>,
}

impl Nearest {
    pub fn new(one: Terminals, other: Option<Terminals>) -> Self {
        Self {
            groups: std::iter::once(one).chain(other).collect(),
            ..Self::default()
        }
    }

    pub fn join(
        &mut self,
        positions: &[Option<Vector>],
        limits: &Limits,
        mut link: impl FnMut([u32; 2]),
    ) {
        self.enrol(positions, limits);
        let radii_km = self.members.iter().map(|member| member.position.norm());
        let longest_km = (2.0 * radii_km.fold(0.0, f64::max)).min(limits.max_range_km);
        let spacing_km = 3.0 * EQUATORIAL_RADIUS_KM / (self.members.len() as f64 + 1.0).sqrt();
        self.spanning.clear();
        for spans in [true, false] {
            // Widening bands of range: few satellites still seek when the long pairs come up.
            let mut band_m = 0..(spacing_km * 1e3) as u64 + 1;
            while band_m.start as f64 <= longest_km * 1e3 + 1.0 {
                self.gather(spans, &band_m);
                for place in 0..self.candidates.len() {
                    let (_, ends, members) = self.candidates[place];
                    if self.take(spans, ends, members.map(|member| member as usize), limits) {
                        link(ends);
                    }
                }
                band_m = band_m.end..band_m.end.saturating_add(band_m.end / 2 + 1);
            }
            self.spanning.sort_unstable();
        }
    }

    fn enrol(&mut self, positions: &[Option<Vector>], limits: &Limits) {
        self.members.clear();
        for (side, group) in self.groups.iter().enumerate() {
            self.members
                .extend(group.satellites.clone().filter_map(|number| {
                    let position =
                        positions[number as usize].filter(|at| limits.within_latitude(at))?;
                    Some(Member {
                        number,
                        position,
                        side,
                        free: group.each,
                        parent: 0,
                        size: 1,
                    })
                }));
        }
        for (place, member) in self.members.iter_mut().enumerate() {
            member.parent = place;
        }
    }

    /// The member that stands for another's part of the network.
    fn part(&self, mut member: usize) -> usize {
        while self.members[member].parent != member {
            member = self.members[member].parent;
        }
        member
    }

    /// Lists the pairs in a band of range that may yet be joined, from the shortest up.
    fn gather(&mut self, spans: bool, band_m: &Range<u64>) {
        let two_sided = self.groups.len() == 2;
        let far_km = band_m.end as f64 / 1e3;
        self.seekers.clear();
        for (member, &Member { position, free, .. }) in self.members.iter().enumerate() {
            if free > 0 {
                let class = if spans { self.part(member) } else { member };
                self.seekers.push(Seeker {
                    key: [(position.z / far_km).floor() as i32, position.x as i32],
                    position,
                    member,
                    class,
                });
            }
        }
        self.seekers.sort_unstable_by_key(|seeker| seeker.key);
        // Every pair has an end outside the largest part, or in the smaller group. It looks for the other.
        let largest = (self.seekers.iter().map(|seeker| seeker.class))
            .max_by_key(|&class| self.members[class].size);
        let smaller = (0..self.groups.len()).min_by_key(|&side| self.groups[side].satellites.len());
        let looks = |seeker: &Seeker| match two_sided {
            true => Some(self.members[seeker.member].side) == smaller,
            false => Some(seeker.class) != largest,
        };
        self.candidates.clear();
        for one in self.seekers.iter().filter(|seeker| looks(seeker)) {
            let near_in = |slice: i32| {
                let [west, east] =
                    [-far_km, far_km].map(|km| [slice, (one.position.x + km) as i32]);
                let onward = &self.seekers[self.seekers.partition_point(|at| at.key < west)..];
                onward.iter().take_while(move |at| at.key <= east)
            };
            for other in (one.key[0] - 1..=one.key[0] + 1).flat_map(near_in) {
                let square = (other.position - one.position).norm_squared();
                if square > far_km * far_km || other.class == one.class {
                    continue;
                }
                let range_m = (square.sqrt() * 1e3 + 0.5) as u64;
                let found_by_other = looks(other) && (two_sided || other.member < one.member);
                if band_m.contains(&range_m) && !found_by_other {
                    let [a, b] = [one, other].map(|end| self.members[end.member].number);
                    let members = [one, other].map(|end| end.member as u32);
                    self.candidates
                        .push((range_m, [a.min(b), a.max(b)], members));
                }
            }
        }
        self.candidates.sort_unstable();
    }

    /// Joins two members if they can be.
    fn take(&mut self, spans: bool, ends: [u32; 2], members: [usize; 2], limits: &Limits) -> bool {
        let [one, other] = members.map(|member| &self.members[member]);
        if one.free == 0 || other.free == 0 || !limits.in_sight(&one.position, &other.position) {
            return false;
        }
        if spans {
            let mut parts = members.map(|member| self.part(member));
            parts.sort_unstable_by_key(|&part| self.members[part].size);
            let [small, large] = parts;
            if small == large {
                return false;
            }
            self.members[small].parent = large;
            self.members[large].size += self.members[small].size;
            self.spanning.push(ends);
        } else if self.spanning.binary_search(&ends).is_ok() {
            return false;
        }
        for member in members {
            self.members[member].free -= 1;
        }
        true
    }
}
