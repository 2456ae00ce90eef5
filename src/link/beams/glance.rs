//! A quick estimate of what a station hears of each far satellite, from the table of its beams' sum.

use super::set::{BeamSet, LitPanel};
use super::sums::{COLOURS, Sums};
use crate::dsp::{Chosen, LANES, Lanes, kernel};
use crate::link::arrival::Arrival;
use crate::link::atmosphere::SlantPaths;
use crate::link::coupling::TunedReceiver;
use crate::link::platform::Platform;
use crate::orbit::{Site, Vector};
use crate::propagation::Condition;
use crate::units::{Angle, Loss};
use std::array::from_fn;
use std::f64::consts::PI;

/// The elevations at which a glance takes the atmosphere, as their sines and in degrees.
const NODES: [(f32, f64); 5] = [
    (0.0, 0.0),
    (0.04, 2.2924),
    (0.12, 6.8921),
    (0.35, 20.4873),
    (1.0, 90.0),
];

/// A glance takes no atmosphere that lets less than this through at the fourth of those.
const LEAST_TRANSMITTANCE: f32 = 0.5;

/// A glance leaves out a colour of which less gets in.
const LEAST_SHARE: f64 = 1e-4;

/// A glance leaves out the Doppler shifts, unless a carrier is narrower than this share of its frequency.
const NARROW: f64 = 3e-4;

/// Power in the matched filter, in watts: as it is, and under a clear sky.
#[derive(Clone, Copy, Default)]
pub(super) struct Level {
    pub now: f64,
    pub clear: f64,
}

impl Level {
    pub fn of(arrival: &Arrival) -> Self {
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

    pub fn add(&mut self, other: Self, times: f64) {
        (self.now, self.clear) = (
            self.now + other.now * times,
            self.clear + other.clear * times,
        );
    }
}

/// The places and the first two axes of so many satellites as there are lanes.
pub struct PanelLanes {
    position: [Lanes; 3],
    axes: [[Lanes; 3]; 2],
}

impl PanelLanes {
    /// In the order of the panels. A lane without one lies at the Earth's centre, which no station sees.
    pub fn of(panels: &[LitPanel]) -> Vec<Self> {
        let block = |panels: &[LitPanel]| {
            let lanes = |of: &dyn Fn(&LitPanel) -> Vector| {
                let vectors: [_; LANES] =
                    from_fn(|lane| panels.get(lane).map_or(Vector::zeros(), of));
                from_fn(|axis| Lanes::from_fn(|lane| vectors[lane][axis]))
            };
            Self {
                position: lanes(&|panel| panel.state.position),
                axes: [Vector::x(), Vector::y()]
                    .map(|axis| lanes(&|panel| panel.frame.to_earth(&axis))),
            }
        };
        panels.chunks(LANES).map(block).collect()
    }
}

/// What the atmosphere lets through at each of the [`NODES`]: as it is, and under a clear sky.
type Transmittances = [[f32; NODES.len()]; 2];

/// The transmittances at each station, for as long as its carrier, its climate and its weather stay.
#[derive(Default)]
pub(super) struct KnownAir(Vec<Option<(AirKey, Transmittances)>>);

/// The address of the paths, the set of beams, the spot and the weather.
type AirKey = (usize, u16, usize, Condition);

/// All that a station's view of far satellites has in common, where only their elevation sets them apart.
pub(super) struct Glance<'a> {
    receiver: &'a TunedReceiver<'a>,
    site: &'a Site,
    /// Each colour that gets in, with its level from 1 km, without the atmosphere and the antennas.
    colours: [(usize, f64); COLOURS],
    count: usize,
    air: Transmittances,
}

impl<'a> Glance<'a> {
    /// `station` is the receiver's, by its position in the case.
    pub fn new(
        set: &BeamSet,
        receiver: &'a TunedReceiver<'a>,
        station: usize,
        known: &mut KnownAir,
    ) -> Option<Self> {
        let Platform::Ground { site, weather } = receiver.end.platform else {
            return None;
        };
        let (radio, victim, spectrum) = (
            receiver.end.radio,
            &receiver.selectivity.victim,
            &set.signal.spectrum,
        );
        let (paths, wave) = (
            radio.slant_paths.as_deref()?,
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
        let (mut colours, mut count, mut admitted) = (<[_; COLOURS]>::default(), 0, 0.0);
        for (number, colour) in set.colours.iter().enumerate() {
            let share = victim
                .admits_above(LEAST_SHARE, spectrum, colour.frequency - receiver.frequency)
                .map_or(0.0, |share| {
                    share
                        * colour.radio.polarization.coupling(
                            radio.polarization,
                            radio.isolation,
                            None,
                        )
                });
            if share > LEAST_SHARE {
                let free_space = (colour.frequency.wavelength().km() / (4.0 * PI)).powi(2);
                colours[count] = (
                    number,
                    set.power.watts() * free_space * share * receiver.feeder,
                );
                (count, admitted) = (count + 1, admitted + share);
            }
        }
        let key = (
            (paths as *const SlantPaths).addr(),
            set.number,
            weather.spot,
            weather.condition,
        );
        if known.0.len() <= station {
            known.0.resize(station + 1, None);
        }
        known.0[station].take_if(|(other, _)| *other != key);
        let (_, air) = *known.0[station].get_or_insert_with(|| {
            let losses = NODES.map(|(_, degrees)| {
                paths.losses(weather, wave, Angle::from_degrees(degrees), || Angle::ZERO)
            });
            let both = [losses.map(|one| one.total), losses.map(|one| one.gas)];
            (
                key,
                both.map(|nodes| nodes.map(|loss| loss.transmittance() as f32)),
            )
        });
        // What only leaks in depends on the Doppler shift and on the rain.
        (admitted >= 0.1 && air[0][3] >= LEAST_TRANSMITTANCE).then_some(Self {
            receiver,
            site,
            colours,
            count,
            air,
        })
    }

    /// Gives the level and the position of each panel above a horizon, whose sine is given.
    pub fn estimate(
        &self,
        sums: &Sums,
        panels: &[PanelLanes],
        horizon: f64,
        mut take: impl FnMut(Level, usize),
    ) {
        // Single precision then holds any power.
        let unit = self.colours[0].1.max(f64::MIN_POSITIVE);
        let lanes = |vector: &Vector| from_fn::<_, 3, _>(|axis| Lanes::splat(vector[axis] as f32));
        let (here, up) = (lanes(&self.site.state.position), lanes(&self.site.up));
        kernel! {
            for (block, panels) in panels.iter().enumerate() {
                let [x, y, z] = &panels.position;
                let line = [*x - here[0], *y - here[1], *z - here[2]];
                let spreading = dot(&line, &line).recip();
                let nearness = spreading.sqrt();
                let toward = [line[0] * nearness, line[1] * nearness, line[2] * nearness];
                let sine = dot(&toward, &up);
                let seen = Chosen::above(sine, horizon as f32);
                if seen.is_empty() {
                    continue;
                }
                let places = sums.places(-dot(&toward, &panels.axes[0]), -dot(&toward, &panels.axes[1]));
                let mut sent = Lanes::ZERO;
                for &(colour, level) in &self.colours[..self.count] {
                    sent += sums.gains(colour, &places, seen) * (level / unit) as f32;
                }
                let free = sent * self.station_gains(&toward, seen) * spreading;
                let (now, clear) = (free * between_nodes(&self.air[0], sine), free * between_nodes(&self.air[1], sine));
                for lane in seen {
                    take(Level { now: unit * f64::from(now.0[lane]), clear: unit * f64::from(clear.0[lane]) }, block * LANES + lane);
                }
            }
        }
    }

    /// The station's gain toward some of the satellites.
    #[inline(always)]
    fn station_gains(&self, toward: &[Lanes; 3], seen: Chosen) -> Lanes {
        let (radio, aim) = (self.receiver.end.radio, self.receiver.aim);
        let Some((gains, per_unit)) = radio.beam.gains_by_chord() else {
            let mut gains = Lanes::ZERO;
            for lane in seen {
                let way = Vector::from_fn(|axis, _| toward[axis].0[lane].into());
                gains.0[lane] = radio.gain_toward(aim, &way) as f32;
            }
            return gains;
        };
        let chord = [
            toward[0] - aim.axis.x as f32,
            toward[1] - aim.axis.y as f32,
            toward[2] - aim.axis.z as f32,
        ];
        let (step, onward) = (dot(&chord, &chord).sqrt().clamp(0.0, 2.0) * per_unit as f32).split();
        seen.interpolate(gains, step.whole(), onward)
    }
}

#[inline(always)]
fn dot(a: &[Lanes; 3], b: &[Lanes; 3]) -> Lanes {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// Straight lines between the values at the [`NODES`].
#[inline(always)]
fn between_nodes(values: &[f32; NODES.len()], sine: Lanes) -> Lanes {
    let mut sum = Lanes::splat(values[0]);
    for node in 1..NODES.len() {
        let (from, to) = (NODES[node - 1].0, NODES[node].0);
        sum += (sine - from).clamp(0.0, to - from)
            * ((values[node] - values[node - 1]) * (to - from).recip());
    }
    sum
}
