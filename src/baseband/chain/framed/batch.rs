//! A batch of bursts at work, one in each lane. It advances a stretch at a time, in constant memory.

use super::count::{Counter, FrameRecord, SoFar};
use super::design::Design;
use super::receiver::{self, Receiver, Workspace};
use super::recording::{CHUNK, Grid, Recording};
use super::sender::Sender;
use super::setup::FramedBurst;
use super::shaper::Shaper;
use crate::baseband::Framing;
use crate::baseband::chain::burst_hops::BurstHops;
use crate::baseband::chain::medium::Medium;
use crate::baseband::chain::{Bursts, Scope};
use crate::dsp::{Decimator, Iq, Lanes, Oscillator, SampleBuffer};
use rand::RngExt;

/// Up to [`LANES`](crate::dsp::LANES) bursts of one design.
pub struct Batch<'a> {
    /// To the receiver on board, if the transponder regenerates.
    uplink: Option<Pass<'a>>,
    pub(super) last: Pass<'a>,
    pub(super) workspace: Workspace,
}

/// From the transmitters to one receiver in each lane.
pub(super) struct Pass<'a> {
    design: &'a Design,
    pub lanes: Vec<Lane<'a>>,
    /// Watches the first lane.
    pub scope: Option<Scope>,
    shaper: Shaper,
    medium: Medium<'a>,
    tuner: Oscillator,
    filter: Decimator,
    block: Vec<Iq>,
    filtered: SampleBuffer,
    /// The filtered samples that the lanes have been given.
    delivered: isize,
}

/// The two ends of one burst.
pub(super) struct Lane<'a> {
    pub sender: Sender<'a>,
    pub recording: Recording<'a>,
    receiver: Box<dyn Receiver + 'a>,
    pub counter: Counter,
    /// The frames that are still to be counted.
    remaining: u64,
}

impl<'a> Batch<'a> {
    /// At the start of the bursts.
    pub fn new(design: &'a Design, batch: &[FramedBurst<'a>]) -> Self {
        let bursts: Bursts = std::array::from_fn(|lane| batch[lane.min(batch.len() - 1)].burst);
        let (none, first, last) = (
            BurstHops::none(&bursts),
            BurstHops::ahead_of_transponder(&bursts),
            BurstHops::last(&bursts),
        );
        Self {
            uplink: design
                .regenerative
                .then(|| Pass::new(design, batch, &none, None, &first)),
            last: Pass::new(
                design,
                batch,
                if design.regenerative { &none } else { &first },
                Some(&bursts),
                &last,
            ),
            workspace: Workspace::default(),
        }
    }

    /// Goes on for about so many samples in each lane. `true` if all bursts have ended.
    pub fn advance(&mut self, samples: usize) -> bool {
        let mut is_done = true;
        for pass in self.uplink.iter_mut().chain([&mut self.last]) {
            let end = pass.medium.clock + samples;
            while pass.medium.clock < end && !pass.is_done() {
                pass.run_chunk(&mut self.workspace);
            }
            is_done &= pass.is_done();
        }
        is_done
    }

    /// The next frame that has been counted in a lane.
    pub fn take(&mut self, lane: usize) -> Option<FrameRecord> {
        let last = &mut self.last.lanes[lane];
        let Some(uplink) = &mut self.uplink else {
            return last.counter.records.pop_front();
        };
        last.counter.records.front()?;
        let on_board = uplink.lanes[lane].counter.records.pop_front()?;
        Some(
            last.counter
                .records
                .pop_front()?
                .behind(&on_board, last.sender.framing.bits()),
        )
    }

    /// Ends a lane's burst.
    pub fn stop(&mut self, lane: usize) {
        for pass in self.uplink.iter_mut().chain([&mut self.last]) {
            pass.lanes[lane].remaining = 0;
        }
    }
}

impl<'a> Pass<'a> {
    fn new(
        design: &'a Design,
        batch: &[FramedBurst<'a>],
        first: &BurstHops,
        relayed: Option<&Bursts>,
        last: &BurstHops,
    ) -> Self {
        let medium = Medium::new(&design.channel, first, relayed, last);
        let lane = |(lane, burst): (usize, &FramedBurst<'a>)| {
            let (setup, hop) = (burst.setup, last.0[lane]);
            let (mut random, delay) = (hop.key("start").rng(), medium.delay / design.period as f64);
            // A real receiver is switched on at any point of a frame, and its clock runs free.
            let (skip, clock) = match (design.is_ideal(), setup.framing) {
                (true, Framing::Dvb { .. }) => (
                    setup.frame_length as usize - receiver::IDEAL_LEAD,
                    Grid::from(delay),
                ),
                (true, Framing::Telemetry(_)) => (0, Grid::from(delay)),
                (false, _) => (
                    random.random_range(0..setup.frame_length as usize),
                    Grid {
                        start: random.random(),
                        step: 1.0 + f64::from(medium.clock_error.0[lane]),
                    },
                ),
            };
            let predistorter = setup.predistorter.as_ref().filter(|_| relayed.is_some());
            Lane {
                sender: Sender::new(design, setup.framing, predistorter, hop.key("data"), skip),
                recording: Recording::new(design.phases, &design.interpolator, clock),
                receiver: receiver::of(design, setup.job),
                counter: Counter::new(setup),
                remaining: burst.frames,
            }
        };
        let phase = |lane: usize| {
            if design.is_ideal() {
                0.0
            } else {
                last.0[lane].key("phase").rng().random()
            }
        };
        Self {
            design,
            lanes: batch.iter().enumerate().map(lane).collect(),
            scope: None,
            shaper: Shaper::new(&design.modem, design.channel.samples_per_pulse),
            medium,
            tuner: Oscillator {
                phase: Lanes::from_fn(phase),
            },
            filter: design.filter.fresh(),
            block: vec![Iq::ZERO; design.channel.block],
            filtered: SampleBuffer::after_silence(0),
            delivered: 0,
        }
    }

    fn is_done(&self) -> bool {
        self.lanes.iter().all(|lane| lane.remaining == 0)
    }

    fn run_chunk(&mut self, workspace: &mut Workspace) {
        let (design, mut tuning) = (self.design, Lanes::ZERO);
        let samples = CHUNK * design.samples_per_period();
        for (tuning, lane) in tuning
            .0
            .iter_mut()
            .zip(&mut self.lanes)
            .filter(|(_, lane)| lane.remaining > 0)
        {
            *tuning = lane.recording.next_tuning(design.samples_per_period());
        }
        self.shaper.supply(
            samples,
            self.lanes
                .iter_mut()
                .map(|lane| (lane.remaining > 0).then_some(&mut lane.sender)),
        );
        for _ in 0..samples / self.block.len() {
            self.shaper.fill(&mut self.block);
            self.medium
                .carry(&mut self.block, None, None, &mut self.scope);
            if let Some(shift) = if design.is_ideal() {
                self.medium.doppler()
            } else {
                Some(tuning)
            } {
                self.tuner.mix(&mut self.block, -shift);
            }
            self.filter.filter(&self.block, &mut self.filtered);
        }

        let fresh = self.filtered.since(self.delivered);
        let fresh = &fresh[..fresh.len() / design.phases * design.phases];
        for (index, lane) in self
            .lanes
            .iter_mut()
            .enumerate()
            .filter(|(_, lane)| lane.remaining > 0)
        {
            lane.recording.append(fresh, index);
            let so_far = || SoFar {
                samples: self.medium.clock as u64,
                tube: self.medium.tube_powers(index),
                ..SoFar::default()
            };
            lane.receive(
                design,
                self.medium.delay / design.period as f64,
                workspace,
                so_far,
            );
        }
        self.delivered += fresh.len() as isize;
        self.filtered.forget_before(self.delivered);
    }
}

impl Lane<'_> {
    /// Lets the receiver work as far as it can, and counts what it delivers. The signal reaches it
    /// `delay` periods after it was sent.
    fn receive(
        &mut self,
        design: &Design,
        delay: f64,
        workspace: &mut Workspace,
        so_far: impl Fn() -> SoFar,
    ) {
        while self.remaining > 0 {
            let truth = design.is_ideal().then_some(&self.sender);
            let start = self
                .receiver
                .next_frame(&mut self.recording, truth, workspace);
            let (status, known) = (self.receiver.status(), self.counter.records.len());
            let sent_at = |time: f64| self.recording.true_time(time) - delay;
            self.counter.advance(
                &mut self.sender,
                status.locked_at.map(sent_at),
                sent_at(start.unwrap_or(status.settled)),
            );
            if let Some(start) = start {
                self.counter
                    .take(&mut self.sender, sent_at(start), &workspace.received);
            }
            let counted = (self.counter.records.len() - known).min(self.remaining as usize);
            self.counter.records.truncate(known + counted);
            self.remaining -= counted as u64;
            let (acquisition, cycle_slips) = (
                self.counter.acquisition(),
                self.counter.cycle_slips + status.cycle_slips,
            );
            for record in self.counter.records.range_mut(known..) {
                record.so_far = SoFar {
                    acquisition: acquisition.map(|periods| {
                        if design.is_ideal() {
                            0.0
                        } else {
                            periods * design.period as f64
                        }
                    }),
                    cycle_slips,
                    losses_of_lock: status.losses_of_lock,
                    ..so_far()
                };
            }
            if start.is_none() {
                return;
            }
        }
    }
}
