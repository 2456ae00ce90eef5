//! Frame synchronisation by the attached sync marker: search, verify, lock and flywheel.
//!
//! The marker is found before the Viterbi decoder, so one search settles the frame's place, the
//! node synchronisation, the puncturing phase and the carrier's ambiguity. The thresholds are
//! scores of [`marker`](super::marker), in bits of evidence. At a BER of 0.1 a marker scores about
//! 20 ± 4 uncoded, and more with the convolutional code; random bits score far below zero.

use super::Code;
use super::ambiguity::{Ambiguity, Resolution, SoftBuffer};
use super::convolutional::MEMORY;
use super::marker::{MARKER_SPAN, Template};
use fearless_simd::{Level, dispatch};

/// A marker that starts or ends a run of verified ones scores at least this.
const CANDIDATE_SCORE: f32 = 8.0;

/// The sum over a run of markers that gives lock. Noise reaches it under once in 10^11 bits.
const LOCK_SCORE: f32 = 44.0;

/// The most that one marker counts towards lock, since the data may hold a copy of it.
const MAX_SCORE: f32 = 30.0;

/// The earlier markers that verify a candidate.
const LOOK_BACK: u64 = 3;

/// In lock, a marker that scores less than this is a miss.
const HOLD_SCORE: f32 = 4.0;

/// The misses in a row that lose the lock. The flywheel delivers the frames before the last one.
const MAX_MISSES: u32 = 4;

/// A slip is believed if its marker scores this, and this much more than the expected one.
const SLIP_SCORE: f32 = 14.0;

/// The furthest that a marker is followed in lock, in channel bits: two QPSK symbols.
const MAX_SLIP: u64 = 4;

/// Where a frame lies among the soft bits, and how they are to be read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Alignment {
    /// The index of the marker's first channel bit.
    pub start: u64,
    /// The phase of the puncturing pattern there.
    pub phase: usize,
    pub resolution: Resolution,
}

impl Alignment {
    /// The frame that lies so many frames later.
    pub fn after(self, code: &Code, frames: u64) -> Self {
        let bits = frames * code.cadu_bits();
        Self {
            start: self.start + code.channel_bits(self.phase, bits),
            phase: ((self.phase as u64 + bits) % code.period() as u64) as usize,
            ..self
        }
    }

    /// The frame before, unless it began before the stream.
    fn previous(self, code: &Code) -> Option<Self> {
        let (period, bits) = (code.period(), code.cadu_bits());
        let phase = (self.phase + period - bits as usize % period) % period;
        let start = self.start.checked_sub(code.channel_bits(phase, bits))?;
        Some(Self {
            start,
            phase,
            ..self
        })
    }

    /// The index after the last soft bit that decoding reads. The convolutional code's tail is the
    /// start of the next marker.
    pub fn tail_end(self, code: &Code) -> u64 {
        let tail = code.convolutional.map_or(0, |_| MEMORY as u64);
        self.start + code.channel_bits(self.phase, code.cadu_bits() + tail)
    }
}

#[derive(Clone, Copy)]
enum State {
    /// Looking for a marker, from this index on.
    Search(u64),
    /// In lock, waiting for the marker of this frame.
    AwaitMarker(Alignment),
    /// In lock, waiting for the end of this frame.
    AwaitFrame(Alignment),
}

/// Finds the frames in a stream of soft bits. Each step waits until all that it reads has come, so
/// nothing depends on how the stream is cut up.
pub struct Synchronizer {
    code: Code,
    ambiguity: Ambiguity,
    /// Ideal synchronisation, which looks at no marker.
    ideal: bool,
    /// One for each phase of the puncturing pattern.
    templates: Vec<Template>,
    buffer: SoftBuffer,
    state: State,
    misses: u32,
    /// Where the search began. It looks no further back, so that the true marker, which needs the
    /// fewest frames, wins against a near copy of it in data that repeat from frame to frame.
    search_start: u64,
    /// The frame that was expected when the lock was last lost.
    lost_at: Option<Alignment>,
    pub losses_of_lock: u64,
    pub slips: u64,
}

impl Synchronizer {
    pub fn new(code: Code, ambiguity: Ambiguity) -> Self {
        Self {
            code,
            ambiguity,
            ideal: false,
            templates: (0..code.period())
                .map(|phase| Template::new(&code, phase))
                .collect(),
            buffer: SoftBuffer::default(),
            state: State::Search(0),
            misses: 0,
            search_start: 0,
            lost_at: None,
            losses_of_lock: 0,
            slips: 0,
        }
    }

    /// In lock for good on a stream that starts at this channel bit of the encoder's.
    pub fn aligned(code: Code, first_bit: u64) -> Self {
        let origin = Alignment {
            start: 0,
            phase: 0,
            resolution: Resolution::DIRECT,
        };
        let mut first = first_from(origin, &code, first_bit);
        first.start -= first_bit;
        Self {
            ideal: true,
            state: State::AwaitFrame(first),
            ..Self::new(code, Ambiguity::None)
        }
    }

    pub fn buffer(&self) -> &SoftBuffer {
        &self.buffer
    }

    /// Takes more soft bits, and lets go of those that no search can look back to.
    pub fn extend(&mut self, soft: &[f32]) {
        let position = match self.state {
            State::Search(from) => from,
            State::AwaitMarker(frame) | State::AwaitFrame(frame) => frame.start,
        };
        let history = self.code.frame_start(LOOK_BACK) + MARKER_SPAN;
        self.buffer.release_before(position.saturating_sub(history));
        self.buffer.extend(soft);
    }

    /// The next frame that lies whole in the buffer.
    pub fn next_frame(&mut self) -> Option<Alignment> {
        let end = self.buffer.end(self.ambiguity);
        loop {
            self.state = match self.state {
                State::Search(from) if from + MARKER_SPAN <= end => {
                    let last = end - MARKER_SPAN;
                    match dispatch!(Level::new(), _ => self.search(from, last)) {
                        Some(first) => self.lock(first),
                        None => State::Search(last + 1),
                    }
                }
                State::AwaitMarker(frame) if frame.start + MAX_SLIP + MARKER_SPAN <= end => {
                    self.track(frame)
                }
                State::AwaitFrame(frame) if frame.tail_end(&self.code) <= end => {
                    let next = frame.after(&self.code, 1);
                    self.state = if self.ideal {
                        State::AwaitFrame(next)
                    } else {
                        State::AwaitMarker(next)
                    };
                    return Some(frame);
                }
                _ => return None,
            };
        }
    }

    fn score(&self, frame: Alignment) -> f32 {
        self.templates[frame.phase].score(&self.buffer, frame.start, frame.resolution)
    }

    /// Tries every place, phase and resolution on hard decisions, and verifies those that pass.
    /// Gives the first frame of the first verified run.
    #[inline(always)]
    fn search(&self, from: u64, last: u64) -> Option<Alignment> {
        let upright = self.ambiguity.upright();
        let mut windows = [0u64; 2];
        for newest in from..last + MARKER_SPAN {
            for (window, &resolution) in windows.iter_mut().zip(upright) {
                let decision = self.buffer.get(newest, resolution) < 0.0;
                *window = *window >> 1 | u64::from(decision) << (MARKER_SPAN - 1);
                if newest + 1 < from + MARKER_SPAN {
                    continue;
                }
                for (phase, template) in self.templates.iter().enumerate() {
                    if !template.resembles(*window) {
                        continue;
                    }
                    let resolution = match (template.is_inverted(*window), self.ambiguity) {
                        (false, _) => resolution,
                        (true, Ambiguity::None) => continue,
                        (true, _) => resolution.inverse(),
                    };
                    let candidate = Alignment {
                        start: newest + 1 - MARKER_SPAN,
                        phase,
                        resolution,
                    };
                    if let Some(first) = self.verify(candidate) {
                        return Some(first);
                    }
                }
            }
        }
        None
    }

    /// Adds up a candidate's score and those of the markers that would have come before it. Gives
    /// the start of the run that is the most likely, if that is enough for lock.
    fn verify(&self, candidate: Alignment) -> Option<Alignment> {
        let mut sum = self.score(candidate).min(MAX_SCORE);
        if sum < CANDIDATE_SCORE {
            return None;
        }
        let (mut frame, mut first) = (candidate, None);
        // What the markers beyond `first` bring, over what each has to.
        let mut surplus = 0.0;
        for _ in 0..LOOK_BACK {
            let earlier = frame.previous(&self.code);
            let Some(earlier) = earlier.filter(|frame| frame.start >= self.search_start) else {
                break;
            };
            let score = self.score(earlier).min(MAX_SCORE);
            (frame, sum, surplus) = (earlier, sum + score, surplus + score - CANDIDATE_SCORE);
            if surplus >= 0.0 && sum >= LOCK_SCORE {
                (first, surplus) = (Some(frame), 0.0);
            }
        }
        first
    }

    /// Goes into lock at the first frame of this run that the flywheel has not delivered over.
    fn lock(&mut self, first: Alignment) -> State {
        self.misses = 0;
        let Some(lost_at) = self.lost_at else {
            return State::AwaitFrame(first);
        };
        let next = first_from(first, &self.code, lost_at.start - MAX_SLIP);
        self.slips += u64::from(first_from(lost_at, &self.code, next.start) != next);
        State::AwaitMarker(next)
    }

    /// Checks the marker that is due. If it is weak, looks for it under the other resolutions and
    /// a few bits to either side, where a slip of the carrier or the clock would have put it.
    fn track(&mut self, expected: Alignment) -> State {
        let score = self.score(expected);
        if score < SLIP_SCORE {
            let starts = expected.start - MAX_SLIP..=expected.start + MAX_SLIP;
            let neighbours = starts.flat_map(|start| {
                self.ambiguity
                    .resolutions()
                    .map(move |resolution| Alignment {
                        start,
                        resolution,
                        ..expected
                    })
            });
            let slipped = neighbours
                .map(|frame| (self.score(frame), frame))
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .filter(|&(best, _)| best >= SLIP_SCORE + score.max(0.0));
            if let Some((_, frame)) = slipped {
                self.slips += 1;
                self.misses = 0;
                return State::AwaitFrame(frame);
            }
        }
        self.misses = if score < HOLD_SCORE {
            self.misses + 1
        } else {
            0
        };
        if self.misses < MAX_MISSES {
            return State::AwaitFrame(expected);
        }
        self.losses_of_lock += 1;
        self.lost_at = Some(expected);
        // The markers may have been elsewhere ever since the first miss.
        self.search_start = expected.start - self.code.frame_start(LOOK_BACK);
        State::Search(self.search_start)
    }
}

/// The first frame, from this one on, that starts at or after an index.
fn first_from(frame: Alignment, code: &Code, index: u64) -> Alignment {
    // Frames differ in length by a bit, but `period` of them in a row always add up alike.
    let cycle = code.period() as u64;
    let cycles = index.saturating_sub(frame.start) / code.frame_start(cycle);
    let mut frame = frame.after(code, cycles * cycle);
    while frame.start < index {
        frame = frame.after(code, 1);
    }
    frame
}
