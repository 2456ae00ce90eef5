//! One declared link, followed through a run.

use super::agreement::Agreement;
use super::compliance::{Exposure, SystemFlux};
use super::contacts::Contacts;
use super::digest::Digest;
use super::histogram::{Bins, Histogram};
use super::spells::{Ended, Events, Outages, Subject, cause_of_shortfall, unimpaired_db};
use super::yearly::Exposures;
use crate::input::Problem;
use crate::link::handover::Policy;
use crate::model::{Case, Service};
use crate::record::tables::{
    ComplianceRow, ContactSummary, DistributionRow, InterferenceSummary, Percentiles, SummaryRow,
};
use crate::units::{Fraction, Loss};
use smol_str::SmolStr;
use std::collections::BTreeMap;

/// Sums over the ticks, with interference or as if there were none.
#[derive(Default)]
struct Delivery {
    available: u64,
    bit_s: f64,
}

#[derive(Default)]
struct Counts {
    ticks: u64,
    locked: u64,
    bits: i64,
    errors: i64,
    ber: f64,
    frames: i64,
    frame_errors: i64,
    fer: f64,
}

pub struct Tally<'a> {
    case: &'a Case,
    service: &'a Service,
    subject: Subject,
    next_tick: u64,
    visible: u64,
    blocked: u64,
    longest_gap: u64,
    /// The ticks in each adaptive mode.
    modes: BTreeMap<SmolStr, u64>,
    least_backoff: Loss,
    actual: Delivery,
    undisturbed: Delivery,
    counts: Counts,
    pub agreement: Agreement,
    worst: Option<Digest>,
    best_unimpaired_db: f64,
    sinr: Histogram,
    delay: Histogram,
    doppler: Histogram,
    interference: [Histogram; 2],
    above_criterion: u64,
    epfd: Exposure,
    contacts: Contacts,
    outages: Outages,
    events: Events,
    exposures: Option<Exposures>,
}

impl<'a> Tally<'a> {
    pub fn new(number: usize, case: &'a Case, service: &'a Service) -> Self {
        Self {
            case,
            service,
            subject: Subject {
                case: number as i32,
                link: service.name.as_str().into(),
                timeline: case.timeline,
            },
            next_tick: 0,
            visible: 0,
            blocked: 0,
            longest_gap: 0,
            modes: BTreeMap::new(),
            least_backoff: Loss::ZERO,
            actual: Delivery::default(),
            undisturbed: Delivery::default(),
            counts: Counts::default(),
            agreement: Agreement::default(),
            worst: None,
            best_unimpaired_db: f64::MIN,
            sinr: Histogram::new(Bins::Decibels),
            delay: Histogram::new(Bins::Relative),
            doppler: Histogram::new(Bins::Relative),
            interference: [Bins::Decibels; 2].map(Histogram::new),
            above_criterion: 0,
            epfd: Exposure::default(),
            contacts: Contacts::new(service),
            outages: Outages::default(),
            events: Events::default(),
            exposures: Exposures::new(case, service),
        }
    }

    /// Takes the link's rows at one tick. At the ticks since the last call, it had no satellite.
    pub fn add(&mut self, rows: &[Digest], fluxes: &[SystemFlux], ended: &mut Ended) {
        let Some(best) = rows
            .iter()
            .reduce(|best, row| if row.beats(best) { row } else { best })
        else {
            return;
        };
        let (tick, service) = (best.tick as u64, self.service);
        self.idle_until(tick, ended);
        (self.next_tick, self.visible) = (tick + 1, self.visible + 1);

        let are_alternatives = service.handover.policy == Policy::All;
        self.contacts.add(&self.subject, tick, rows, ended);
        let actual = |row: &Digest| (row.available, row.throughput_bit_s);
        let undisturbed = |row: &Digest| {
            row.undisturbed.as_ref().map_or(actual(row), |quiet| {
                (quiet.available, quiet.throughput_bit_s)
            })
        };
        self.actual.add(rows.iter().map(actual), are_alternatives);
        self.undisturbed
            .add(rows.iter().map(undisturbed), are_alternatives);
        if best.available {
            self.outages.end(&self.subject, tick, ended);
        } else {
            self.outages.add_failure(tick, best);
        }
        if self.worst.as_ref().is_none_or(|worst| worst.beats(best)) {
            self.worst = Some(best.clone());
        }
        self.best_unimpaired_db = self.best_unimpaired_db.max(unimpaired_db(best));
        self.sinr.add(best.sinr_db.db());
        self.delay.add(best.delay_ms);
        self.doppler.add(
            best.hops()
                .iter()
                .filter_map(|hop| hop.doppler_hz)
                .fold(0.0, |most, shift| shift.hz().abs().max(most)),
        );
        self.exposures
            .iter_mut()
            .for_each(|exposures| exposures.add(best));
        self.counts.add(best);
        if let Some(mode) = &best.modcod {
            *self.modes.entry(mode.clone()).or_default() += 1;
        }
        self.least_backoff = self
            .least_backoff
            .min(best.input_backoff_db.unwrap_or_default());
        rows.iter().for_each(|row| self.agreement.add(service, row));
        self.add_interference(tick, best, ended);
        self.epfd.add(best, fluxes);
    }

    /// Notes a tick since its last rows, at which it found no beam free.
    pub fn block(&mut self) {
        self.blocked += 1;
        self.outages.add_blocking(self.next_tick);
    }

    fn add_interference(&mut self, tick: u64, row: &Digest, ended: &mut Ended) {
        let mut is_above = false;
        for (end, hop) in row.hops().into_iter().enumerate() {
            hop.in_db
                .into_iter()
                .for_each(|level| self.interference[end].add(level.db()));
            match hop
                .in_db
                .filter(|level| *level > self.case.interference.criterion)
            {
                Some(level) => {
                    self.events
                        .add(end, tick, level.db(), &hop.strongest_source);
                    is_above = true;
                }
                None => self.events.end(&self.subject, end, tick, ended),
            }
        }
        self.above_criterion += u64::from(is_above);
    }

    fn idle_until(&mut self, tick: u64, ended: &mut Ended) {
        if self.next_tick < tick {
            self.lose_satellites(ended);
            self.outages.add_gap(self.next_tick, tick);
            self.longest_gap = self.longest_gap.max(tick - self.next_tick);
        }
    }

    fn lose_satellites(&mut self, ended: &mut Ended) {
        self.contacts.add(&self.subject, self.next_tick, &[], ended);
        (0..2).for_each(|end| self.events.end(&self.subject, end, self.next_tick, ended));
    }

    /// Ends all spells with the run.
    pub fn close(&mut self, ended: &mut Ended) {
        let ticks = self.case.timeline.ticks;
        self.lose_satellites(ended);
        self.idle_until(ticks, ended);
        self.outages.end(&self.subject, ticks, ended);
    }

    /// The tick at which the link works worst.
    pub fn worst_tick(&self) -> Option<u64> {
        self.worst.as_ref().map(|worst| worst.tick as u64)
    }

    /// A warning if a linear amplifier has been driven past the saturation that is stated for it.
    pub fn overdrive(&self) -> Option<Problem> {
        let is_linear = self
            .service
            .bent_pipe()
            .is_some_and(|pipe| pipe.tube.is_none());
        (is_linear && self.least_backoff < Loss::from_db(-0.1)).then(|| {
            let message = format!(
                "`{}` drives its transponder {:.1} dB past the `saturation_flux_density`, and a linear amplifier then sends that much more than it can",
                self.service.name,
                -self.least_backoff.db()
            );
            Problem::warning(message).fix("lower the uplink's EIRP, or give the payload a tube as its `amplifier`")
        })
    }

    fn contact_summary(&self) -> ContactSummary {
        let (timeline, count) = (self.case.timeline, self.contacts.count as f64);
        ContactSummary {
            contacts: self.contacts.count,
            contacts_per_day: timeline.per_day(count),
            mean_contact_s: (count > 0.0).then(|| timeline.elapsed(self.contacts.ticks) / count),
            longest_gap_s: timeline.elapsed(self.longest_gap),
            in_view_availability_percent: (self.visible > 0)
                .then(|| 100.0 * self.actual.available as f64 / self.visible as f64),
            volume_per_day_gbit: timeline.per_day(timeline.volume_gbit(self.actual.bit_s)),
        }
    }

    pub fn summary(&mut self) -> SummaryRow {
        let (timeline, percentiles) = (self.case.timeline, self.percentiles());
        let cause = |worst| cause_of_shortfall(worst, self.best_unimpaired_db);
        let (worst_cause, worst_source) = self.worst.as_ref().map(cause).unzip();
        let counts = Some(&self.counts).filter(|counts| counts.ticks > 0);
        let framed = counts.filter(|counts| counts.frames > 0);
        SummaryRow {
            case: self.subject.case,
            link: self.subject.link.clone(),
            ticks: timeline.ticks as i64,
            threshold_db: self.service.threshold,
            visible_percent: timeline.percent(self.visible),
            availability_percent: timeline.percent(self.actual.available),
            outage_s: timeline.elapsed(timeline.ticks - self.actual.available),
            outages: self.outages.count,
            longest_outage_s: timeline.elapsed(self.outages.longest),
            handovers: self.contacts.handovers(),
            station_handovers: self.contacts.station_handovers(),
            beam_handovers: self
                .service
                .has_beams()
                .then_some(self.contacts.beam_handovers),
            blocked_percent: self
                .service
                .max_links
                .map(|_| timeline.percent(self.blocked)),
            unmet_percent: self
                .service
                .unmet_percent(self.actual.bit_s / timeline.ticks as f64),
            contacts: self.contact_summary(),
            coded: self.service.is_coded(),
            usual_modcod: self
                .modes
                .iter()
                .max_by_key(|(_, ticks)| **ticks)
                .map(|(mode, _)| mode.clone()),
            worst_modcod: self.worst.as_ref().and_then(|worst| worst.modcod.clone()),
            worst_time: self.worst_tick().map(|tick| timeline.time(tick)),
            worst_satellite: self.worst.as_ref().map(|worst| worst.satellite.clone()),
            worst_margin_db: self.worst.as_ref().map(|worst| worst.margin_db),
            worst_cause,
            worst_source: worst_source.flatten(),
            percentiles,
            volume_gbit: timeline.volume_gbit(self.actual.bit_s),
            mean_throughput_bit_s: self.actual.bit_s / timeline.ticks as f64,
            bits: counts.map(|counts| counts.bits),
            bit_errors: counts.map(|counts| counts.errors),
            mean_ber: counts.map(|counts| counts.ber / counts.ticks as f64),
            frames: framed.map(|counts| counts.frames),
            frame_errors: framed.map(|counts| counts.frame_errors),
            mean_fer: framed.map(|counts| counts.fer / counts.ticks as f64),
            locked_percent: counts.map(|counts| 100.0 * counts.locked as f64 / counts.ticks as f64),
            yearly: self.exposures.as_ref().map(|exposures| {
                exposures.availability(self.service, timeline.ticks, self.visible)
            }),
            interference: InterferenceSummary {
                criterion_db: self.case.interference.criterion,
                in_max_db: self
                    .interference
                    .iter()
                    .filter_map(Histogram::max)
                    .reduce(f64::max),
                above_criterion_percent: timeline.percent(self.above_criterion),
                events: self.events.count,
                availability_lost_percent: timeline.percent(self.undisturbed.available)
                    - timeline.percent(self.actual.available),
                volume_lost_gbit: timeline.volume_gbit(self.undisturbed.bit_s - self.actual.bit_s),
            },
            epfd: self.epfd.summary(self.case, self.service),
        }
    }

    fn percentiles(&mut self) -> Percentiles {
        let Self {
            sinr,
            delay,
            doppler,
            ..
        } = self;
        Percentiles {
            sinr_min_db: sinr.min(),
            sinr_p1_db: sinr.percentile(1.0),
            sinr_p5_db: sinr.percentile(5.0),
            sinr_p50_db: sinr.percentile(50.0),
            sinr_p95_db: sinr.percentile(95.0),
            sinr_max_db: sinr.max(),
            delay_min_ms: delay.min(),
            delay_p5_ms: delay.percentile(5.0),
            delay_p50_ms: delay.percentile(50.0),
            delay_p95_ms: delay.percentile(95.0),
            delay_max_ms: delay.max(),
            doppler_p50_hz: doppler.percentile(50.0),
            doppler_p95_hz: doppler.percentile(95.0),
            doppler_max_hz: doppler.max(),
        }
    }

    pub fn compliance(&self) -> Vec<ComplianceRow> {
        self.epfd
            .compliance(self.subject.case, self.case, self.service)
    }

    pub fn distributions(&mut self) -> Vec<DistributionRow> {
        let ticks = self.case.timeline.ticks as f64;
        let criterion = self.case.interference.criterion.db();
        let mask = self.service.epfd().and_then(|station| station.mask());
        let Subject { case, link, .. } = &self.subject;
        let row = |quantity, (level_db, share): (f64, Fraction), limit_db| DistributionRow {
            case: *case,
            link: link.clone(),
            quantity,
            level_db,
            exceeded_percent: share.percent(),
            limit_db,
        };
        let mut rows = Vec::new();
        for (quantity, histogram) in ["up_in", "down_in"].into_iter().zip(&mut self.interference) {
            let levels = histogram
                .exceedance()
                .map(|(level, reached)| (level, Fraction::from_unit(reached as f64 / ticks)));
            rows.extend(thinned(levels).map(|point| row(quantity, point, Some(criterion))));
        }
        rows.extend(thinned(self.epfd.sum.levels()).map(|point| {
            row(
                "epfd",
                point,
                mask.as_ref().map(|mask| mask.limit_db(point.1)),
            )
        }));
        rows
    }
}

/// The points of a distribution that differ by 1 dB or by a twentieth of the share, and its last.
fn thinned(levels: impl Iterator<Item = (f64, Fraction)>) -> impl Iterator<Item = (f64, Fraction)> {
    let (mut levels, mut kept) = (levels.peekable(), (f64::MAX, Fraction::ZERO));
    std::iter::from_fn(move || {
        loop {
            let (level, share) = levels.next()?;
            if level <= kept.0 - 1.0 || share >= kept.1 * 1.05 || levels.peek().is_none() {
                kept = (level, share);
                return Some(kept);
            }
        }
    })
}

impl Delivery {
    /// Takes whether the link is available through each satellite, and its throughput there.
    fn add(&mut self, satellites: impl Iterator<Item = (bool, f64)>, are_alternatives: bool) {
        let together = |(works, sum): (bool, f64), (available, bit_s): (bool, f64)| {
            (
                works || available,
                if are_alternatives {
                    sum.max(bit_s)
                } else {
                    sum + bit_s
                },
            )
        };
        let (works, bit_s) = satellites.fold((false, 0.0), together);
        self.available += u64::from(works);
        self.bit_s += bit_s;
    }
}

impl Counts {
    fn add(&mut self, row: &Digest) {
        let Some(counted) = &row.counted else { return };
        self.ticks += 1;
        self.locked += u64::from(counted.locked);
        self.bits += counted.bits;
        self.errors += counted.bit_errors;
        self.ber += counted.bit_errors as f64 / counted.bits as f64;
        if let Some((frames, errors)) = counted.frames.zip(counted.frame_errors) {
            self.frames += frames;
            self.frame_errors += errors;
            self.fer += errors as f64 / frames as f64;
        }
    }
}
