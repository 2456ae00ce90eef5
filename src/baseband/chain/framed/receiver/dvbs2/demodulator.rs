//! One frame from its samples to its bits, given its place, its mode and its carrier; and what the
//! equaliser and the constellation learn from it.

use super::super::Received;
use super::super::equalizer::{Equalizer, HALF_LENGTH};
use super::super::tracker::Track;
use super::buffers::{Buffers, GroupNoise};
use super::layout::{self, GROUP, Layout, SCRAMBLING};
use super::levels::{Block, Levels};
use super::warping::Warping;
use crate::baseband::Modem;
use crate::baseband::chain::framed::recording::{Grid, Recording, Tone};
use crate::coding::dvbs2::{self, HEADER, MODES};
use crate::dsp::{Iq, LANES, Lanes, Signal, kernel, vectors};
use std::ops::Range;

/// The groups of a frame that are trained on.
pub const TRAINED: usize = 8192 / GROUP;

/// A group is jammed if its power is this many deviations above what is expected.
const JAMMED: f32 = 4.5;

/// What one receiver keeps from frame to frame.
pub struct Demodulator {
    pub levels: Levels,
    pub warping: Warping,
    equalizer: Equalizer,
    adapts: bool,
    /// The data's noise over that of the known symbols. A tube distorts the outer ring more.
    excess: f32,
    frames: u64,
}

impl Demodulator {
    pub fn new(modem: &Modem) -> Self {
        Self {
            levels: Levels::default(),
            warping: Warping::none(&MODES[0]),
            equalizer: Equalizer::default(),
            adapts: modem.equalizes(),
            excess: 1.0,
            frames: 0,
        }
    }

    /// The symbols that it reads from a frame's start on.
    pub fn span(layout: Layout) -> f64 {
        (layout.symbols() + HEADER + HALF_LENGTH) as f64
    }

    /// Reads and equalises a frame and the header behind it.
    pub fn read(
        &mut self,
        input: &Recording,
        layout: Layout,
        grid: Grid,
        carrier: Tone,
        buffers: &mut Buffers,
    ) {
        if self.warping.mode != layout.mode {
            (self.warping, self.excess, self.frames) = (Warping::none(layout.mode), 1.0, 0);
        }
        let (margin, count) = (
            -(HALF_LENGTH as f64),
            Self::span(layout) as usize + HALF_LENGTH,
        );
        input.read(
            grid.after(margin),
            count,
            Some(carrier.after(margin)),
            &mut buffers.line,
        );
        self.equalizer.apply(&buffers.line, &mut buffers.symbols);
        buffers.known.resize(buffers.symbols.len());
    }

    /// Measures the levels on the header, the pilots, and the next header if that has been seen.
    pub fn measure_pilots(&mut self, layout: Layout, next: Option<Layout>, buffers: &mut Buffers) {
        let headers = [Some((0, layout)), next.map(|next| (layout.symbols(), next))];
        for (start, layout) in headers.into_iter().flatten() {
            (start..)
                .zip(dvbs2::header(layout.signalling()))
                .for_each(|(place, known)| buffers.known.set(place, known));
        }
        layout
            .pilot_blocks()
            .flatten()
            .for_each(|place| buffers.known.set(place, layout::pilot(place)));
        let [own, next] = headers.map(|header| header.map(|(start, _)| start..start + HEADER));
        self.measure(
            layout,
            own.into_iter().chain(layout.pilot_blocks()).chain(next),
            buffers,
        );
    }

    /// Measures the levels on the data, whose labels are in the buffers.
    pub fn measure_data(&mut self, layout: Layout, buffers: &mut Buffers) {
        const GROUPS: usize = 10;
        let count = layout.mode.data_symbols();
        self.write_data(layout, 0..count, buffers);
        let blocks = (0..count).step_by(GROUPS * GROUP).map(|first| {
            layout.place(first)..layout.place((first + GROUPS * GROUP).min(count) - 1) + 1
        });
        self.measure(layout, blocks, buffers);
        self.excess = 1.0;
    }

    fn write_data(&self, layout: Layout, symbols: Range<usize>, buffers: &mut Buffers) {
        let (points, scrambling) = (self.warping.demapper.points(), &*SCRAMBLING);
        for symbol in symbols {
            let place = layout.place(symbol);
            buffers.known.set(
                place,
                points[usize::from(buffers.labels[symbol])] * scrambling.at(place),
            );
        }
    }

    /// Then descrambles the data, brings it to its nominal size, and finds the groups that are jammed.
    fn measure(
        &mut self,
        layout: Layout,
        blocks: impl Iterator<Item = Range<usize>>,
        buffers: &mut Buffers,
    ) {
        self.levels.measure(
            blocks
                .map(|places| Block::measure(&buffers.symbols, &buffers.known, places))
                .collect(),
        );
        let points = self.warping.demapper.points();
        let moment = |order: i32| {
            points
                .iter()
                .map(|point| point.norm_sqr().powi(order))
                .sum::<f32>()
                / points.len() as f32
        };
        let (signal, ripple, scrambling) = (moment(1), moment(2) - moment(1).powi(2), &*SCRAMBLING);
        buffers.data.resize(layout.mode.data_symbols());
        buffers.noise.clear();
        kernel! {
            for group in layout.groups() {
                let amplitude = self.levels.amplitude_at(layout.middle(&group));
                let (shift, mut power) = (layout.place(group.start) - group.start, Lanes::ZERO);
                for index in vectors(group.clone()) {
                    let scale = Lanes::first(group.end - index) * amplitude.recip() as f32;
                    let symbols = buffers.symbols.load(index + shift) * scrambling.load(index + shift).conj() * scale;
                    buffers.data.store(index, symbols);
                    power += symbols.power();
                }
                let (noise, seen) = (self.excess * self.levels.noise_over(amplitude) as f32, power.sum() / group.len() as f32 - signal);
                let deviation = ((noise * (noise + 2.0 * signal) + ripple.max(0.0)) / group.len() as f32).sqrt();
                // The last term allows for an error in the amplitude.
                let is_jammed = seen > noise + JAMMED * deviation + 0.1 * signal;
                buffers.noise.push(GroupNoise { power: if is_jammed { seen } else { noise }, is_jammed });
            }
        }
    }

    /// Takes the carrier's phase out of the data, and leaves it in `symbols`.
    pub fn turn(layout: Layout, phase: &Track, data: &Signal, symbols: &mut Signal) {
        symbols.resize(data.len());
        kernel! {
            for group in layout.groups() {
                let (middle, slope) = phase.at(layout.middle(&group));
                for index in vectors(group.clone()) {
                    let from_middle = (index - group.start) as f64 - (group.len() - 1) as f64 / 2.0;
                    symbols.store(index, data.load(index) * Iq::turning(-middle - slope * from_middle, -slope));
                }
            }
        }
    }

    /// From the data and the carrier's phase to the frame's bytes. `true` if the decoder trusts them.
    pub fn decode(
        &mut self,
        layout: Layout,
        phase: &Track,
        buffers: &mut Buffers,
        received: &mut Received,
    ) -> bool {
        Self::turn(layout, phase, &buffers.data, &mut received.symbols);
        let (count, demapper) = (buffers.data.len(), &mut self.warping.demapper);
        received
            .soft
            .resize(count * layout.mode.bits_per_symbol(), 0.0);
        kernel! {
            for (group, noise) in layout.groups().zip(&buffers.noise) {
                for index in vectors(group) {
                    // The last vector overlaps the one before, so as to stay within its plane.
                    let index = index.min(count - LANES);
                    demapper.soft_bits(received.symbols.load(index), noise.power, #[inline(always)] |plane, bits| bits.store(&mut received.soft, plane * count + index));
                }
            }
        }
        let decoded = buffers
            .decoder
            .decode(layout.mode, &received.soft, &mut received.bytes);
        (received.mode, received.iterations) = (Some(layout.mode), decoded.iterations);
        decoded.is_valid
    }

    /// Whether the next frame that decodes is worth learning from: each at first, and then one in four.
    pub fn is_learning(&mut self) -> bool {
        self.frames += 1;
        self.frames <= 8 || self.frames.is_multiple_of(4)
    }

    /// Learns from the data, whose labels are in the buffers. `symbols` are those at the decision point.
    pub fn learn_from_data(
        &mut self,
        layout: Layout,
        phase: &Track,
        symbols: &Signal,
        buffers: &mut Buffers,
    ) {
        let groups = layout
            .groups()
            .zip(&buffers.noise)
            .filter(|(_, noise)| !noise.is_jammed)
            .take(TRAINED);
        let (groups, noises): (Vec<_>, Vec<_>) =
            groups.map(|(group, noise)| (group, noise.power)).unzip();
        let labelled = || {
            groups
                .iter()
                .cloned()
                .flatten()
                .map(|index| (index, buffers.labels[index]))
        };
        self.warping.learn(symbols, labelled());
        let points = self.warping.demapper.points();
        let scatter: f32 = labelled()
            .map(|(index, label)| (symbols.at(index) - points[usize::from(label)]).norm_sqr())
            .sum();
        let expected: f32 = groups
            .iter()
            .zip(noises)
            .map(|(group, noise)| group.len() as f32 * noise)
            .sum();
        if expected > 0.0 {
            self.excess = (self.excess * (0.5 + 0.5 * scatter / expected)).clamp(1.0, 4.0);
        }
        if self.adapts {
            groups
                .iter()
                .for_each(|group| self.write_data(layout, group.clone(), buffers));
            let places = groups
                .iter()
                .map(|group| layout.place(group.start)..layout.place(group.end - 1) + 1);
            self.train(places.collect(), phase, buffers);
        }
    }

    /// Learns from the header and the pilots.
    pub fn learn_from_pilots(&mut self, phase: &Track, buffers: &mut Buffers) {
        if self.adapts {
            let clear = self.levels.blocks.iter().filter(|block| !block.is_jammed);
            self.train(
                clear.map(|block| block.places.clone()).collect(),
                phase,
                buffers,
            );
        }
    }

    fn train(&mut self, ranges: Vec<Range<usize>>, phase: &Track, buffers: &mut Buffers) {
        kernel! {
            for range in &ranges {
                let start = range.start as f64;
                let (amplitude, (first, slope)) = (self.levels.amplitude_at(start) as f32, phase.at(start));
                for index in vectors(range.clone()) {
                    let (known, carrier) = (buffers.known.load(index), Iq::turning(first + slope * (index - range.start) as f64, slope));
                    buffers.known.store(index, known + (known * carrier * Lanes::splat(amplitude) - known) * Lanes::first(range.end - index));
                }
            }
        }
        self.equalizer
            .train(&buffers.line, &buffers.known, &ranges, &mut buffers.symbols);
    }
}
