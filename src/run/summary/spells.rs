//! Unbroken runs of ticks in one link's life: outages and interference events.

use super::digest::Digest;
use crate::model::Timeline;
use crate::record::tables::{ContactRow, EventRow, HandoverRow, OutageRow};
use crate::units::{Duration, Instant};
use smol_str::SmolStr;

/// The rows of the spells that have ended, until they are written.
#[derive(Default)]
pub struct Ended {
    pub contacts: Vec<ContactRow>,
    pub handovers: Vec<HandoverRow>,
    pub outages: Vec<OutageRow>,
    pub events: Vec<EventRow>,
}

/// Whose life it is.
pub struct Subject {
    pub case: i32,
    pub link: SmolStr,
    pub timeline: Timeline,
}

impl Subject {
    pub fn span(&self, first: u64, end: u64) -> (Instant, Duration) {
        (
            self.timeline.time(first),
            self.timeline.elapsed(end - first),
        )
    }
}

/// The margin that the path alone would leave, in dB.
pub fn unimpaired_db(row: &Digest) -> f64 {
    row.margin_db.db() + row.impairment_db.db()
}

/// Why a tick falls short of a margin: its impairment, unless the path alone takes more of the way.
/// Where only the samples show it broken, and no interferer is to blame, it is how they fail.
pub fn cause_of_shortfall(row: &Digest, wanted_db: f64) -> (SmolStr, Option<SmolStr>) {
    if let Some(failure) = row.failure() {
        let blamed = Some(row.cause()).filter(|(cause, _)| &**cause == "interference");
        blamed.unwrap_or((failure.into(), None))
    } else if row.impairment_db.db() >= wanted_db - unimpaired_db(row) {
        row.cause()
    } else {
        ("path loss".into(), None)
    }
}

struct Outage {
    first: u64,
    /// The ticks without a satellite.
    gap: u64,
    /// Those of them at which it saw one, and found no beam free.
    blocked: u64,
    worst: Option<Box<Digest>>,
    sinr_min_db: Option<f64>,
}

#[derive(Default)]
pub struct Outages {
    open: Option<Outage>,
    pub count: i64,
    /// In ticks.
    pub longest: u64,
}

impl Outages {
    fn since(&mut self, tick: u64) -> &mut Outage {
        self.open.get_or_insert(Outage {
            first: tick,
            gap: 0,
            blocked: 0,
            worst: None,
            sinr_min_db: None,
        })
    }

    /// Some ticks without a satellite.
    pub fn add_gap(&mut self, first: u64, end: u64) {
        self.since(first).gap += end - first;
    }

    /// A tick without a free beam, which also lies in a gap.
    pub fn add_blocking(&mut self, first: u64) {
        self.since(first).blocked += 1;
    }

    /// A tick at which the link is not available.
    pub fn add_failure(&mut self, tick: u64, row: &Digest) {
        let Outage {
            worst, sinr_min_db, ..
        } = self.since(tick);
        *sinr_min_db = Some(sinr_min_db.unwrap_or(f64::MAX).min(row.sinr_db.db()));
        if worst.as_ref().is_none_or(|worst| worst.beats(row)) {
            *worst = Some(Box::new(row.clone()));
        }
    }

    /// The link works again at this tick, or the run is over.
    pub fn end(&mut self, subject: &Subject, tick: u64, ended: &mut Ended) {
        let Some(Outage {
            first,
            gap,
            blocked,
            worst,
            sinr_min_db,
        }) = self.open.take()
        else {
            return;
        };
        (self.count, self.longest) = (self.count + 1, self.longest.max(tick - first));
        let (start, duration_s) = subject.span(first, tick);
        let (cause, source) = worst.as_ref().filter(|_| 2 * gap <= tick - first).map_or(
            (
                if 2 * blocked >= gap {
                    "no free beam"
                } else {
                    "no satellite"
                }
                .into(),
                None,
            ),
            |worst| cause_of_shortfall(worst, 0.0),
        );
        ended.outages.push(OutageRow {
            case: subject.case,
            link: subject.link.clone(),
            start,
            duration_s,
            gap_s: subject.timeline.elapsed(gap),
            cause,
            source,
            sinr_min_db,
        });
    }
}

struct Event {
    first: u64,
    peak: u64,
    peak_in_db: f64,
    culprit: Option<SmolStr>,
}

/// The times of I/N above the criterion on each hop.
#[derive(Default)]
pub struct Events {
    open: [Option<Event>; 2],
    pub count: i64,
}

impl Events {
    /// A tick above the criterion on one hop.
    pub fn add(&mut self, end: usize, tick: u64, in_db: f64, culprit: &Option<SmolStr>) {
        let event = self.open[end].get_or_insert(Event {
            first: tick,
            peak: tick,
            peak_in_db: f64::MIN,
            culprit: None,
        });
        if in_db > event.peak_in_db {
            (event.peak, event.peak_in_db, event.culprit) = (tick, in_db, culprit.clone());
        }
    }

    /// A tick that is not.
    pub fn end(&mut self, subject: &Subject, end: usize, tick: u64, ended: &mut Ended) {
        let Some(Event {
            first,
            peak,
            peak_in_db,
            culprit,
        }) = self.open[end].take()
        else {
            return;
        };
        let (start, duration_s) = subject.span(first, tick);
        let peak_time = subject.timeline.time(peak);
        ended.events.push(EventRow {
            case: subject.case,
            link: subject.link.clone(),
            hop: ["up", "down"][end],
            start,
            duration_s,
            peak_time,
            peak_in_db,
            culprit,
        });
        self.count += 1;
    }
}
