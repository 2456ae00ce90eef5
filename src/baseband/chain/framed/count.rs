//! Holds the frames that a receiver delivers against those that were sent.

use super::receiver::Received;
use super::sender::{Sender, SentFrame};
use super::setup::Setup;
use crate::baseband::{Framing, Modulation};
use crate::coding::dvbs2::Mode;
use num_complex::Complex32;
use std::collections::VecDeque;

/// A receiver has this many frames to lock in, and at least so many periods. What follows is counted,
/// locked or not.
const DEADLINE: (f64, f64) = (12.0, 60_000.0);

/// The symbols over which the carrier's phase error is read.
const PHASE_WINDOW: usize = 360;

/// One counted frame.
#[derive(Clone, Default)]
pub struct FrameRecord {
    /// A 1 for each wrong bit. Empty if there is none.
    wrong: Vec<u8>,
    /// The wrong payload bits.
    pub errors: u64,
    /// Whether the receiver found it. If not, what follows is zero.
    pub is_found: bool,
    pub channel_bits: u64,
    pub channel_errors: u64,
    pub iterations: u32,
    /// The energy at the decision point that follows the ideal symbols, and the rest of it.
    pub signal: f64,
    pub error: f64,
    /// Of the burst up to here.
    pub so_far: SoFar,
}

/// What a burst has come to.
#[derive(Clone, Copy, Default)]
pub struct SoFar {
    /// The symbols up to the first counted frame. `None` if the receiver did not lock in time.
    pub acquisition: Option<f64>,
    pub cycle_slips: u64,
    pub losses_of_lock: u64,
    pub samples: u64,
    /// The mean powers into and out of the tube, against saturation.
    pub tube: (f64, f64),
}

impl FrameRecord {
    /// Whether any of its bits is wrong.
    pub fn is_lost(&self) -> bool {
        !self.is_found || !self.wrong.is_empty()
    }

    /// Compares a frame's bytes with what became of them. The payload is their last `bits`.
    fn compare<'a>(&mut self, sent: &[u8], received: impl Iterator<Item = &'a u8>, bits: u64) {
        self.wrong = sent
            .iter()
            .zip(received.chain(std::iter::repeat(&0)))
            .map(|(a, b)| a ^ b)
            .collect();
        self.errors = self
            .wrong
            .iter()
            .rev()
            .take(bits as usize / 8)
            .map(|byte| u64::from(byte.count_ones()))
            .sum();
        if self.wrong.iter().all(|byte| *byte == 0) {
            self.wrong = Vec::new();
        }
    }

    /// The same frame after a transponder that decoded it with these errors. The codes are linear and
    /// the data random, so the errors of the two hops add.
    pub(super) fn behind(mut self, uplink: &Self, bits: u64) -> Self {
        if !uplink.wrong.is_empty() {
            let own = std::mem::take(&mut self.wrong);
            self.compare(&uplink.wrong, own.iter(), bits);
        }
        let (up, down) = (uplink.so_far, &mut self.so_far);
        down.acquisition = up
            .acquisition
            .zip(down.acquisition)
            .map(|(up, down)| up.max(down));
        down.cycle_slips += up.cycle_slips;
        down.losses_of_lock += up.losses_of_lock;
        down.samples += up.samples;
        self
    }
}

/// The count of one burst. Its times are true ones.
pub struct Counter {
    framing: Framing,
    frame_length: f64,
    /// Whether a soft bit has the noise of one axis alone, and no second bit on the other.
    is_one_axis: bool,
    /// Where the count begins, once that is settled.
    begins: Option<f64>,
    has_locked: bool,
    /// The symmetry of the constellation that the recovered carrier was last on.
    symmetry: i32,
    /// The first counted frame's start.
    pub first: Option<f64>,
    pub cycle_slips: u64,
    pub records: VecDeque<FrameRecord>,
}

impl Counter {
    pub fn new(setup: &Setup) -> Self {
        Self {
            framing: setup.framing,
            frame_length: setup.frame_length,
            is_one_axis: matches!(
                setup.job.modem.modulation,
                Modulation::Bpsk | Modulation::Gmsk
            ),
            begins: None,
            has_locked: false,
            symmetry: 0,
            first: None,
            cycle_slips: 0,
            records: VecDeque::new(),
        }
    }

    /// The periods up to the first counted frame, if the receiver locked in time.
    pub fn acquisition(&self) -> Option<f64> {
        self.first.filter(|_| self.has_locked)
    }

    /// Hears when the receiver declared lock, and the time before which it will deliver no more frames.
    pub fn advance(&mut self, sender: &mut Sender, locked_at: Option<f64>, settled: f64) {
        let deadline = (DEADLINE.0 * self.frame_length).max(DEADLINE.1);
        if self.begins.is_none() {
            let in_time = locked_at.filter(|time| *time <= deadline);
            self.has_locked = in_time.is_some();
            self.begins = in_time.or((settled > deadline).then_some(deadline));
        }
        let half = self.frame_length / 2.0;
        while let Some(frame) = sender
            .frames
            .pop_front_if(|frame| frame.start + half < settled)
        {
            self.count(&frame, None);
        }
    }

    /// Counts a frame that started at this time, once the count has advanced to there.
    pub fn take(&mut self, sender: &mut Sender, start: f64, received: &Received) {
        let half = self.frame_length / 2.0;
        if let Some(frame) = sender
            .frames
            .pop_front_if(|frame| (frame.start - start).abs() <= half)
        {
            self.count(&frame, Some(received));
        }
    }

    fn count(&mut self, frame: &SentFrame, received: Option<&Received>) {
        // The receiver's idea of a frame's start is good to a few symbols.
        if self.begins.is_none_or(|begins| frame.start < begins - 16.0) {
            return;
        }
        self.first.get_or_insert(frame.start);
        let mut record = FrameRecord::default();
        let received = received.filter(|received| received.bytes.len() == frame.bytes.len());
        match (received, self.framing) {
            (Some(received), Framing::Dvb { mode, .. }) if received.mode == Some(mode) => {
                self.measure_symbols(mode, &frame.labels, received, &mut record)
            }
            (Some(received), Framing::Telemetry(_)) => {
                self.measure_bits(&frame.labels, &received.soft, &mut record)
            }
            _ => {}
        }
        record.compare(
            &frame.bytes,
            received.iter().flat_map(|received| &received.bytes),
            self.framing.bits(),
        );
        self.records.push_back(record);
    }

    fn measure_symbols(
        &mut self,
        mode: &Mode,
        labels: &[u8],
        received: &Received,
        record: &mut FrameRecord,
    ) {
        let (bits, points) = (mode.bits_per_symbol(), mode.points());
        for (plane, soft) in received
            .soft
            .chunks_exact(labels.len())
            .take(bits)
            .enumerate()
        {
            let mask = 1 << (bits - 1 - plane);
            let wrong: u32 = soft
                .iter()
                .zip(labels)
                .map(|(soft, label)| u32::from((*soft < 0.0) != (label & mask != 0)))
                .sum();
            record.channel_errors += u64::from(wrong);
        }
        let symmetries = if mode.name.starts_with("8PSK") {
            8.0
        } else {
            4.0
        };
        let (mut along, mut ideal, mut whole) = (0.0, 0.0, 0.0);
        for (first, labels) in (0..).step_by(PHASE_WINDOW).zip(labels.chunks(PHASE_WINDOW)) {
            let (mut common, mut sent, mut power) = (Complex32::ZERO, 0.0, 0.0);
            for (index, &label) in (first..).zip(labels) {
                let (point, symbol) = (points[usize::from(label)], received.symbols.at(index));
                (common, sent, power) = (
                    common + symbol * point.conj(),
                    sent + point.norm_sqr(),
                    power + symbol.norm_sqr(),
                );
            }
            (along, ideal, whole) = (
                along + f64::from(common.re),
                ideal + f64::from(sent),
                whole + f64::from(power),
            );
            // A phase counts where it is clear of the noise, and near one of the symmetries.
            let place = common.arg() / std::f32::consts::TAU * symmetries;
            if common.norm_sqr() > 0.2 * sent * power && (place - place.round()).abs() < 0.25 {
                let symmetry = place.round().rem_euclid(symmetries) as i32;
                self.cycle_slips += u64::from(symmetry != 0 && self.symmetry == 0);
                self.symmetry = symmetry;
            }
        }
        record.signal = along * along / ideal;
        record.error = (whole - record.signal).max(0.0);
        (record.is_found, record.channel_bits, record.iterations) =
            (true, (bits * labels.len()) as u64, received.iterations);
    }

    /// The error vector is the scatter of the soft bits.
    fn measure_bits(&self, bits: &[u8], soft: &[f32], record: &mut FrameRecord) {
        let (mut along, mut whole, count) = (0.0, 0.0, bits.len().min(soft.len()).max(1));
        for (&soft, &bit) in soft.iter().zip(bits) {
            record.channel_errors += u64::from((soft < 0.0) != (bit == 1));
            along += f64::from(if bit == 1 { -soft } else { soft });
            whole += f64::from(soft).powi(2);
        }
        // Soft bits grow with the receiver's confidence, so each frame is brought to unit power.
        let share = (along * along / count as f64 / whole.max(f64::MIN_POSITIVE)).min(1.0);
        (record.signal, record.error) = (
            share,
            (1.0 - share) * if self.is_one_axis { 2.0 } else { 1.0 },
        );
        (record.is_found, record.channel_bits) = (true, count as u64);
    }
}
