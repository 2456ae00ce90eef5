//! What a station hears of a constellation's lit beams.
//!
//! The satellites that matter are taken beam by beam. Where there are many, the others are estimated
//! from a table of each colour's whole gain, for as long as they make up under a tenth of the sum.

use super::set::{BeamSet, LitPanel};
use super::sums::{COLOURS, Sums};
use crate::link::arrival::{Arrival, BeamId, Signal, Source};
use crate::link::coupling::TunedReceiver;
use crate::link::overlap::Spectrum;
use crate::link::platform::Platform;
use crate::link::transponder::Envelope;
use crate::orbit::Vector;
use crate::units::{Angle, Frequency, Loss, Power};
use std::f64::consts::PI;

/// The share of the interference that may be estimated. An estimate that is off by a tenth then moves
/// the sum by 0.04 dB.
const MOST_ESTIMATED: f64 = 0.1;

/// The elevations at which a glance takes the atmosphere, as their sines and in degrees.
const NODES: [(f64, f64); 5] = [
    (0.0, 0.0),
    (0.04, 2.2924),
    (0.12, 6.8921),
    (0.35, 20.4873),
    (1.0, 90.0),
];

/// A glance takes no atmosphere that lets less than this through at the fourth of those.
const LEAST_TRANSMITTANCE: f64 = 0.5;

/// A glance leaves out the Doppler shifts, unless a carrier is narrower than this share of its frequency.
const NARROW: f64 = 3e-4;

/// A station that listens at one moment of the frame.
pub struct Listener<'a> {
    pub receiver: &'a TunedReceiver<'a>,
    /// The beam that it is served by.
    pub wanted: Option<BeamId>,
    pub moment: f64,
    /// The sine of the elevation above which it hears.
    pub horizon: f64,
    /// How many of the strongest beams it knows one by one.
    pub named: usize,
}

/// Power in the matched filter, in watts: as it is, and under a clear sky.
#[derive(Clone, Copy, Default)]
struct Level {
    now: f64,
    clear: f64,
}

impl Level {
    fn of(arrival: &Arrival) -> Self {
        let now = arrival.in_band.watts();
        Self {
            now,
            clear: if arrival.fade == Loss::ZERO {
                now
            } else {
                now * arrival.fade.linear()
            },
        }
    }

    fn add(&mut self, other: Self, times: f64) {
        (self.now, self.clear) = (
            self.now + other.now * times,
            self.clear + other.clear * times,
        );
    }
}

/// All that a station's view of far satellites has in common, where only their elevation sets them apart.
struct Glance {
    /// Each colour that gets in, with its level from 1 km, without the atmosphere and the antennas.
    colours: [(usize, f64); COLOURS],
    count: usize,
    /// What the atmosphere lets through at each of the [`NODES`].
    air: [Level; NODES.len()],
    /// One over the way from each node to the next.
    per_sine: [f64; NODES.len() - 1],
}

impl Glance {
    fn new(set: &BeamSet, receiver: &TunedReceiver) -> Option<Self> {
        let Platform::Ground { site, weather } = receiver.end.platform else {
            return None;
        };
        let (radio, victim, spectrum) = (
            receiver.end.radio,
            &receiver.selectivity.victim,
            &set.signal.spectrum,
        );
        let (paths, wave) = (
            radio.slant_paths.as_ref()?,
            set.colours[0].radio.polarization,
        );
        let narrowest = spectrum.half_width().min(victim.spectrum().half_width()) * 2.0;
        if !paths.is_even(weather)
            || wave.is_skewed()
            || radio.polarization.is_skewed()
            || narrowest < set.frequency * NARROW
            || site.place.altitude.km() > 6.0
        {
            return None;
        }
        let mut glance = Self {
            colours: Default::default(),
            count: 0,
            air: Default::default(),
            per_sine: std::array::from_fn(|node| (NODES[node + 1].0 - NODES[node].0).recip()),
        };
        let mut admitted = 0.0;
        for (number, colour) in set.colours.iter().enumerate() {
            let share = victim.admits(spectrum, colour.frequency - receiver.frequency)
                * colour
                    .radio
                    .polarization
                    .coupling(radio.polarization, radio.isolation, None);
            if share > 1e-4 {
                let free_space = (colour.frequency.wavelength().km() / (4.0 * PI)).powi(2);
                glance.colours[glance.count] = (
                    number,
                    set.power.watts() * free_space * share * receiver.feeder,
                );
                (glance.count, admitted) = (glance.count + 1, admitted + share);
            }
        }
        glance.air = NODES.map(|(_, degrees)| {
            let losses = paths.losses(weather, wave, Angle::from_degrees(degrees), || Angle::ZERO);
            let now = losses.total.transmittance();
            Level {
                now,
                clear: if losses.total == losses.gas {
                    now
                } else {
                    losses.gas.transmittance()
                },
            }
        });
        // What only leaks in depends on the Doppler shift and on the rain.
        (admitted >= 0.1 && glance.air[3].now >= LEAST_TRANSMITTANCE).then_some(glance)
    }

    /// `gain` is the station's, over the square of the range in km.
    #[inline(always)]
    fn level(&self, sums: &Sums, way: &Vector, sine: f64, gain: f64) -> Level {
        let mut sent = 0.0;
        for &(colour, level) in &self.colours[..self.count] {
            sent += level * sums.gain(colour, way);
        }
        let below = usize::from(sine > NODES[1].0)
            + usize::from(sine > NODES[2].0)
            + usize::from(sine > NODES[3].0);
        let up = (sine.max(0.0) - NODES[below].0) * self.per_sine[below];
        let (free, mut level) = (sent * gain, Level::default());
        level.add(self.air[below], free * (1.0 - up));
        level.add(self.air[below + 1], free * up);
        level
    }
}

/// The memory that one station after another is heard in.
#[derive(Default)]
pub struct Hearing {
    /// The estimate of each satellite that has not been taken beam by beam.
    far: Vec<(Level, usize)>,
    /// What arrives of each colour of the others, with a gain of 1.
    units: Vec<Arrival>,
    /// Their beams, each with its power in the matched filter, its gain and its position among those.
    beams: Vec<(f64, f64, usize, BeamId)>,
}

impl Hearing {
    /// Adds the strongest beams to a station's interferers, and the sum of all others.
    pub fn hear(
        &mut self,
        set: &BeamSet,
        listener: &Listener,
        panels: &[LitPanel],
        interferers: &mut Vec<Arrival>,
    ) {
        self.far.clear();
        self.units.clear();
        self.beams.clear();
        let (receiver, sums) = (listener.receiver, set.sums());
        let Platform::Ground { site, .. } = receiver.end.platform else {
            return;
        };
        let glance = sums.and_then(|_| Glance::new(set, receiver));
        let own = listener
            .wanted
            .filter(|beam| beam.set == set.number)
            .map(|beam| beam.satellite);
        let (mut near, mut far) = (0.0, 0.0);
        for (position, panel) in panels.iter().enumerate() {
            let Some((toward, sine, nearness)) = panel.seen_from(site, listener.horizon) else {
                continue;
            };
            let Some(sums) = sums.filter(|_| own != Some(panel.satellite)) else {
                near += self.take_beams(set, listener, panel);
                continue;
            };

            let way = panel.frame.to_body(&-toward);
            let level = match &glance {
                Some(glance) => glance.level(
                    sums,
                    &way,
                    sine,
                    receiver.end.radio.gain_toward(receiver.aim, &toward) * nearness * nearness,
                ),
                None => (0..set.colours.len()).fold(Level::default(), |mut level, colour| {
                    if let Some(unit) = set.unit_arrival(panel, colour, receiver) {
                        level.add(Level::of(&unit), sums.gain(colour, &way));
                    }
                    level
                }),
            };
            far += level.now;
            self.far.push((level, position));
        }
        while far > MOST_ESTIMATED * (near + far) {
            let positions = 0..self.far.len();
            let Some(strongest) =
                positions.max_by(|a, b| self.far[*a].0.now.total_cmp(&self.far[*b].0.now))
            else {
                break;
            };
            let (level, position) = self.far.swap_remove(strongest);
            far -= level.now;
            near += self.take_beams(set, listener, &panels[position]);
        }
        self.sum_up(set, listener.named, interferers);
    }

    /// Takes a satellite beam by beam, and gives what passes the matched filter.
    fn take_beams(&mut self, set: &BeamSet, listener: &Listener, panel: &LitPanel) -> f64 {
        let mut units = [None; COLOURS];
        for (colour, unit) in units[..set.colours.len()].iter_mut().enumerate() {
            if let Some(arrival) = set.unit_arrival(panel, colour, listener.receiver) {
                *unit = Some((self.units.len(), arrival.in_band.watts()));
                self.units.push(arrival);
            }
        }
        let line = listener.receiver.end.platform.state().position - panel.state.position;
        let (way, pattern, mut sum) = (panel.frame.to_body(&line.normalize()), set.pattern(), 0.0);
        for spot in panel.lit_at(listener.moment) {
            let id = BeamId {
                set: set.number,
                satellite: panel.satellite,
                number: spot.number,
            };
            if let Some((unit, watts)) =
                units[usize::from(spot.colour)].filter(|_| listener.wanted != Some(id))
            {
                let gain = spot.gain(pattern, &way);
                self.beams.push((watts * gain, gain, unit, id));
                sum += watts * gain;
            }
        }
        sum
    }

    fn sum_up(&mut self, set: &BeamSet, named: usize, interferers: &mut Vec<Arrival>) {
        let named = named.min(self.beams.len());
        if named < self.beams.len() {
            self.beams
                .select_nth_unstable_by(named, |a, b| b.0.total_cmp(&a.0));
        }
        let (strongest, others) = self.beams.split_at_mut(named);
        strongest.sort_unstable_by_key(|beam| beam.3);
        interferers.extend(strongest.iter().map(|&(_, gain, unit, id)| {
            let unit = &self.units[unit];
            Arrival {
                source: Source::Beam(id),
                power: unit.power * gain,
                in_band: unit.in_band * gain,
                ..*unit
            }
        }));
        let mut rest = Level::default();
        for run in others.chunk_by(|a, b| a.2 == b.2) {
            rest.add(
                Level::of(&self.units[run[0].2]),
                run.iter().map(|beam| beam.1).sum(),
            );
        }
        self.far.iter().for_each(|(level, _)| rest.add(*level, 1.0));
        interferers.extend((rest.now > 0.0).then(|| Arrival {
            source: Source::Beam(BeamId {
                set: set.number,
                satellite: 0,
                number: 0,
            }),
            is_remainder: true,
            is_co_carrier: false,
            signal: Signal {
                spectrum: Spectrum::TONE,
                envelope: Envelope::NoiseLike,
            },
            power: Power::from_watts(rest.now),
            in_band: Power::from_watts(rest.now),
            offset: Frequency::ZERO,
            cos_off_axis: 1.0,
            fade: if rest.clear == rest.now {
                Loss::ZERO
            } else {
                Loss::from_linear(rest.clear / rest.now)
            },
        }));
    }
}
