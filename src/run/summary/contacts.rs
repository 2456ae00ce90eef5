//! A link's contacts, and the handovers between its satellites, its stations and its beams.

use super::digest::Digest;
use super::spells::{Ended, Subject};
use crate::link::handover::Policy;
use crate::model::Service;
use crate::record::tables::{ContactRow, HandoverRow};
use smol_str::SmolStr;

/// A contact that has not ended.
struct Open {
    first: u64,
    /// At the last tick, at each end that has a choice of them.
    stations: [Option<SmolStr>; 2],
    /// At the last tick, on each hop.
    beams: [Option<i32>; 2],
    row: ContactRow,
}

/// The satellites in use.
pub struct Contacts {
    /// The contacts move from one list to the other at every tick, so each is behind a pointer.
    #[allow(clippy::vec_box)]
    lists: [Vec<Box<Open>>; 2],
    /// Whether one satellite follows on another, and whether a change of station alone is a handover.
    hands_over: [bool; 2],
    has_choice: [bool; 2],
    pub count: i64,
    /// Of all contacts together.
    pub ticks: u64,
    handovers: i64,
    station_handovers: i64,
    pub beam_handovers: i64,
}

impl Contacts {
    pub fn new(service: &Service) -> Self {
        Self {
            lists: Default::default(),
            hands_over: [
                service.handover.policy != Policy::All,
                service.takes_best_station(),
            ],
            has_choice: service.ends.each_ref().map(|end| end.len() > 1),
            count: 0,
            ticks: 0,
            handovers: 0,
            station_handovers: 0,
            beam_handovers: 0,
        }
    }

    pub fn handovers(&self) -> Option<i64> {
        self.hands_over.contains(&true).then_some(self.handovers)
    }

    pub fn station_handovers(&self) -> Option<i64> {
        self.has_choice
            .contains(&true)
            .then_some(self.station_handovers)
    }

    /// Takes the rows of the next tick, which are in the order of the satellites, as those of the
    /// last were.
    pub fn add(&mut self, subject: &Subject, tick: u64, rows: &[Digest], ended: &mut Ended) {
        let [mut last, mut next] = std::mem::take(&mut self.lists);
        let (mut before, mut left, mut taken_up) = (last.drain(..), Vec::new(), Vec::new());
        for row in rows {
            let position = before
                .as_slice()
                .iter()
                .position(|open| open.row.satellite == row.satellite);
            let kept = position.and_then(|position| {
                left.extend(before.by_ref().take(position));
                before.next()
            });
            if let Some(kept) = &kept {
                self.hand_over(subject, tick, kept, row, ended);
            }
            let mut contact = kept.unwrap_or_else(|| {
                taken_up.extend(self.hands_over[0].then_some(row));
                self.count += 1;
                Box::new(Open::new(subject, tick, row))
            });
            contact.add(subject, row, self.has_choice);
            next.push(contact);
        }
        left.extend(before);
        (self.lists, self.ticks) = ([next, last], self.ticks + rows.len() as u64);
        for (contact, row) in left.iter().zip(taken_up) {
            self.hand_over(subject, tick, contact, row, ended);
        }
        ended
            .contacts
            .extend(left.into_iter().map(|open| ContactRow {
                duration_s: subject.timeline.elapsed(tick - open.first),
                ..open.row
            }));
    }

    /// Counts the way from a contact to a row, if the satellite, a station or a beam changes on it.
    #[inline]
    fn hand_over(
        &mut self,
        subject: &Subject,
        tick: u64,
        from: &Open,
        to: &Digest,
        ended: &mut Ended,
    ) {
        let with_choice = || [1, 0].into_iter().filter(|end| self.has_choice[*end]);
        let changed = with_choice().find(|end| from.stations[*end] != *to.stations()[*end]);
        let end = changed.or(with_choice().next());
        self.station_handovers += i64::from(changed.is_some());
        let (beams, is_same) = (
            to.hops().map(|hop| hop.beam),
            from.row.satellite == to.satellite,
        );
        let (moves, changes_beam) = (
            !is_same || (changed.is_some() && self.hands_over[1]),
            is_same && from.beams != beams,
        );
        if moves || changes_beam {
            self.handovers += i64::from(moves);
            self.beam_handovers += i64::from(changes_beam);
            let hop =
                usize::from(beams[1].is_some() && (from.beams[1] != beams[1] || !changes_beam));
            ended.handovers.push(HandoverRow {
                case: subject.case,
                time: subject.timeline.time(tick),
                link: subject.link.clone(),
                from_satellite: from.row.satellite.clone(),
                to_satellite: to.satellite.clone(),
                from_station: end.and_then(|end| from.stations[end].clone()),
                to_station: end.and_then(|end| to.stations()[end].clone()),
                from_beam: from.beams[hop],
                to_beam: beams[hop],
            });
        }
    }
}

impl Open {
    fn new(subject: &Subject, tick: u64, row: &Digest) -> Self {
        let (start, duration_s) = subject.span(tick, tick);
        Self {
            first: tick,
            stations: [None, None],
            beams: [None; 2],
            row: ContactRow {
                case: subject.case,
                link: subject.link.clone(),
                satellite: row.satellite.clone(),
                start,
                duration_s,
                max_elevation_deg: row.elevation(),
                sinr_min_db: f64::MAX,
                sinr_max_db: f64::MIN,
                volume_gbit: 0.0,
            },
        }
    }

    fn add(&mut self, subject: &Subject, row: &Digest, has_choice: [bool; 2]) {
        let (contact, sinr_db) = (&mut self.row, row.sinr_db.db());
        contact.max_elevation_deg = contact.max_elevation_deg.max(row.elevation());
        (contact.sinr_min_db, contact.sinr_max_db) = (
            contact.sinr_min_db.min(sinr_db),
            contact.sinr_max_db.max(sinr_db),
        );
        contact.volume_gbit += subject.timeline.volume_gbit(row.throughput_bit_s);
        self.beams = row.hops().map(|hop| hop.beam);
        for end in [0, 1].into_iter().filter(|end| has_choice[*end]) {
            self.stations[end].clone_from(row.stations()[end]);
        }
    }
}
