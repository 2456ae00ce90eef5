//! A link with a group of stations, followed through a run.

use super::digest::Digest;
use super::histogram::{Bins, Histogram};
use crate::input::Problem;
use crate::link::handover::Policy;
use crate::model::{Case, Group, GroupKind};
use crate::record::tables::{GroupRow, MemberRow, OverMembers};
use smol_str::SmolStr;
use std::collections::HashMap;

/// The members drown each other if they do so at this share of their ticks.
const NOTABLE_DROWNING: f64 = 0.1;

struct Member<'a> {
    name: &'a str,
    /// The last tick at which it was in use, and the last at which it was available.
    last: [Option<u64>; 2],
    used: u64,
    available: u64,
    bit_s: f64,
    sinr: Histogram,
}

/// The members at one tick.
#[derive(Clone, Copy, Default)]
struct Tick {
    number: u64,
    available: usize,
    bit_s: f64,
}

pub struct GroupTally<'a> {
    case: &'a Case,
    group: &'a Group,
    members: Vec<Member<'a>>,
    positions: HashMap<&'a str, usize>,
    now: Option<Tick>,
    next_tick: u64,
    longest_gap: u64,
    visible: u64,
    any_available: u64,
    all_available: u64,
    bit_s: f64,
    drowned: u64,
}

impl<'a> GroupTally<'a> {
    pub fn new(case: &'a Case, group: &'a Group) -> Self {
        let own = if group.kind == GroupKind::Best {
            usize::MAX
        } else {
            1
        };
        let terminals = case.services[group.services.clone()]
            .iter()
            .flat_map(|service| service.ends[group.end].iter().take(own));
        let members: Vec<_> = terminals
            .map(|terminal| Member {
                name: &case.grounds[terminal.leg.station].name,
                last: [None; 2],
                used: 0,
                available: 0,
                bit_s: 0.0,
                sinr: Histogram::new(Bins::Decibels),
            })
            .collect();
        Self {
            positions: members
                .iter()
                .enumerate()
                .map(|(position, member)| (member.name, position))
                .collect(),
            case,
            group,
            members,
            now: None,
            next_tick: 0,
            longest_gap: 0,
            visible: 0,
            any_available: 0,
            all_available: 0,
            bit_s: 0.0,
            drowned: 0,
        }
    }

    /// Takes the rows of the link at a position, at one tick.
    pub fn add(&mut self, service: usize, rows: &[Digest]) {
        let (group, tick) = (self.group, rows[0].tick as u64);
        if self.now.is_some_and(|now| now.number != tick) {
            self.close_tick();
        }
        // Of satellites that are alternatives, only the one that delivers most counts.
        let merit = |row: &Digest| (row.throughput_bit_s, row.available, row.margin_db.db());
        let best = rows
            .iter()
            .reduce(|best, row| if merit(row) > merit(best) { row } else { best });
        let rows = match best.filter(|_| self.case.services[service].handover.policy == Policy::All)
        {
            Some(best) => std::slice::from_ref(best),
            None => rows,
        };
        let (now, mut bit_s) = (
            self.now.get_or_insert(Tick {
                number: tick,
                ..Tick::default()
            }),
            0.0,
        );
        for row in rows {
            let position = match group.kind {
                GroupKind::Best => row.stations()[group.end]
                    .as_deref()
                    .and_then(|name| self.positions.get(name))
                    .copied(),
                _ => Some(service - group.services.start),
            };
            let Some(member) = position.map(|position| &mut self.members[position]) else {
                continue;
            };
            if member.last[0].replace(tick) != Some(tick) {
                member.used += 1;
                let own = rows.iter().filter(|other| {
                    group.kind != GroupKind::Best
                        || other.stations()[group.end] == row.stations()[group.end]
                });
                member
                    .sinr
                    .add(own.map(|row| row.sinr_db.db()).fold(f64::MIN, f64::max));
                self.drowned += u64::from(is_drowned(row, group));
            }
            if row.available && member.last[1].replace(tick) != Some(tick) {
                (member.available, now.available) = (member.available + 1, now.available + 1);
            }
            (member.bit_s, bit_s) = (
                member.bit_s + row.throughput_bit_s,
                bit_s + row.throughput_bit_s,
            );
        }
        now.bit_s = if group.kind == GroupKind::Broadcast {
            now.bit_s.max(bit_s)
        } else {
            now.bit_s + bit_s
        };
    }

    fn close_tick(&mut self) {
        let Some(now) = self.now.take() else { return };
        self.longest_gap = self.longest_gap.max(now.number - self.next_tick);
        (self.next_tick, self.visible) = (now.number + 1, self.visible + 1);
        self.any_available += u64::from(now.available > 0);
        self.all_available += u64::from(now.available == self.members.len());
        self.bit_s += now.bit_s;
    }

    /// A warning if the members cost each other much, and the user has not been told.
    pub fn drowning(&self) -> Option<Problem> {
        let share =
            self.drowned as f64 / self.members.iter().map(|member| member.used).sum::<u64>() as f64;
        (share >= NOTABLE_DROWNING && !self.group.is_crowded && !self.group.shares_beams).then(
            || {
                let evidence = format!(
                    "they lose half of their data or more to each other at {:.0} % of their ticks",
                    100.0 * share
                );
                Problem::warning(self.group.drowning(&evidence)).fix(Group::DROWNING_ADVICE)
            },
        )
    }

    /// Ends with the run.
    pub fn rows(mut self, case: i32) -> (GroupRow, Vec<MemberRow>) {
        self.close_tick();
        let (timeline, link) = (self.case.timeline, SmolStr::from(&*self.group.name));
        let (first, is_best) = (
            &self.case.services[self.group.services.start],
            self.group.kind == GroupKind::Best,
        );
        let mean = |bit_s: f64| bit_s / timeline.ticks as f64;
        let members: Vec<_> = (self.members.iter_mut())
            .map(|member| MemberRow {
                case,
                link: link.clone(),
                station: member.name.into(),
                used_percent: timeline.percent(member.used),
                availability_percent: timeline.percent(member.available),
                volume_gbit: timeline.volume_gbit(member.bit_s),
                mean_throughput_bit_s: mean(member.bit_s),
                unmet_percent: first.unmet_percent(mean(member.bit_s)).filter(|_| !is_best),
                sinr_p50_db: member.sinr.percentile(50.0),
            })
            .collect();
        let volume_gbit = timeline.volume_gbit(self.bit_s);
        let row = GroupRow {
            case,
            link,
            kind: if self.group.shares_beams {
                "shared"
            } else {
                self.group.kind.name()
            },
            members: members.len() as i64,
            visible_percent: timeline.percent(self.visible),
            availability_percent: timeline.percent(self.any_available),
            all_available_percent: (self.group.kind != GroupKind::Best)
                .then(|| timeline.percent(self.all_available)),
            longest_gap_s: timeline.elapsed(self.longest_gap.max(timeline.ticks - self.next_tick)),
            volume_gbit,
            volume_per_day_gbit: timeline.per_day(volume_gbit),
            mean_throughput_bit_s: mean(self.bit_s),
            unmet_percent: first.unmet_percent(mean(self.bit_s) / self.group.services.len() as f64),
            member: over_members(&members),
        };
        (row, members)
    }
}

/// Whether another member's carrier takes half of a row's data or more.
fn is_drowned(row: &Digest, group: &Group) -> bool {
    let is_member = |source: &str| {
        source
            .strip_prefix(&group.name)
            .is_some_and(|rest| rest.starts_with('/'))
    };
    row.undisturbed.as_ref().is_some_and(|quiet| {
        quiet.available && row.throughput_bit_s <= quiet.throughput_bit_s / 2.0
    }) && row
        .hops()
        .iter()
        .any(|hop| hop.strongest_source.as_deref().is_some_and(is_member))
}

/// The least value, the 5th, 50th and 95th percentiles, and the greatest.
fn spread(values: impl Iterator<Item = f64>) -> Option<[f64; 5]> {
    let mut sorted: Vec<_> = values.collect();
    sorted.sort_by(f64::total_cmp);
    let last = sorted.len().checked_sub(1)?;
    Some([0.0, 0.05, 0.5, 0.95, 1.0].map(|share| {
        let position = share * last as f64;
        let (below, above) = (
            sorted[position.floor() as usize],
            sorted[position.ceil() as usize],
        );
        below + (above - below) * position.fract()
    }))
}

fn over_members(members: &[MemberRow]) -> OverMembers {
    let available =
        spread(members.iter().map(|member| member.availability_percent)).unwrap_or_default();
    let volume = spread(members.iter().map(|member| member.volume_gbit)).unwrap_or_default();
    let rate =
        spread(members.iter().map(|member| member.mean_throughput_bit_s)).unwrap_or_default();
    let sinr = spread(members.iter().filter_map(|member| member.sinr_p50_db))
        .map_or([None; 5], |all| all.map(Some));
    OverMembers {
        availability_min_percent: available[0],
        availability_p5_percent: available[1],
        availability_p50_percent: available[2],
        availability_p95_percent: available[3],
        availability_max_percent: available[4],
        volume_min_gbit: volume[0],
        volume_p5_gbit: volume[1],
        volume_p50_gbit: volume[2],
        volume_p95_gbit: volume[3],
        volume_max_gbit: volume[4],
        throughput_min_bit_s: rate[0],
        throughput_p5_bit_s: rate[1],
        throughput_p50_bit_s: rate[2],
        throughput_p95_bit_s: rate[3],
        throughput_max_bit_s: rate[4],
        sinr_min_db: sinr[0],
        sinr_p5_db: sinr[1],
        sinr_p50_db: sinr[2],
        sinr_p95_db: sinr[3],
        sinr_max_db: sinr[4],
    }
}
