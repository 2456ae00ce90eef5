//! What a station hears of a constellation's lit beams.
//!
//! The satellites that matter are taken beam by beam. Where there are many, the others are estimated
//! from a table of each colour's whole gain, for as long as they make up under a tenth of the sum.

use super::glance::{Glance, KnownAir, Level, PanelLanes};
use super::set::{BeamSet, LitPanel};
use super::sums::COLOURS;
use crate::dsp::kernel;
use crate::link::arrival::{Arrival, BeamId, Signal, Source};
use crate::link::coupling::TunedReceiver;
use crate::link::overlap::Spectrum;
use crate::link::platform::Platform;
use crate::link::transponder::Envelope;
use crate::units::{Frequency, Loss, Power};

/// The share of the interference that may be estimated. An estimate that is off by a tenth then moves
/// the sum by 0.04 dB.
const MOST_ESTIMATED: f64 = 0.1;

/// A station that listens at one moment of the frame.
pub struct Listener<'a> {
    pub receiver: &'a TunedReceiver<'a>,
    /// Its position in the case.
    pub station: usize,
    /// The beam that it is served by.
    pub wanted: Option<BeamId>,
    pub moment: f64,
    /// The sine of the elevation above which it hears.
    pub horizon: f64,
    /// How many of the strongest beams it knows one by one.
    pub named: usize,
}

/// The memory that one station after another is heard in.
#[derive(Default)]
pub struct Hearing {
    air: KnownAir,
    /// The estimate of each satellite that has not been taken beam by beam.
    far: Vec<(Level, usize)>,
    /// What arrives of each colour of the others, with a gain of 1.
    units: Vec<(Arrival, Level)>,
    /// Their beams, each with its power in the matched filter, its gain and its position among those.
    beams: Vec<(f64, f64, usize, BeamId)>,
    /// What ranks those.
    keys: Vec<u64>,
}

impl Hearing {
    /// Adds the strongest beams to a station's interferers, and the sum of all others.
    pub fn hear(
        &mut self,
        set: &BeamSet,
        listener: &Listener,
        (panels, lanes): (&[LitPanel], &[PanelLanes]),
        interferers: &mut Vec<Arrival>,
    ) {
        self.far.clear();
        self.units.clear();
        self.beams.clear();
        let (receiver, sums) = (listener.receiver, set.sums());
        let Platform::Ground { site, .. } = receiver.end.platform else {
            return;
        };
        let own = listener
            .wanted
            .filter(|beam| beam.set == set.number)
            .and_then(|beam| {
                panels
                    .binary_search_by_key(&beam.satellite, |panel| panel.satellite)
                    .ok()
            });
        let in_view = panels.iter().enumerate().filter_map(|(position, panel)| {
            Some((position, panel, panel.seen_from(site, listener.horizon)?))
        });
        let Some(sums) = sums else {
            in_view.for_each(|(_, panel, _)| _ = self.take_beams(set, listener, panel));
            return self.sum_up(set, listener.named, interferers);
        };
        let mut far = 0.0;
        let mut estimated = |level: Level, position| {
            if Some(position) != own {
                far += level.now;
                self.far.push((level, position));
            }
        };
        match Glance::new(set, receiver, listener.station, &mut self.air) {
            Some(glance) => glance.estimate(sums, lanes, listener.horizon, estimated),
            None => {
                for (position, panel, toward) in in_view {
                    let (way, mut level) = (panel.frame.to_body(&-toward), Level::default());
                    for colour in 0..set.colours.len() {
                        if let Some(unit) = set.unit_arrival(panel, colour, receiver) {
                            level.add(Level::of(&unit), sums.gain(colour, &way));
                        }
                    }
                    estimated(level, position);
                }
            }
        }
        let mut near = own.map_or(0.0, |position| {
            self.take_beams(set, listener, &panels[position])
        });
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
                self.units.push((arrival, Level::of(&arrival)));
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
        let (least, mut rest) = (
            least_of_greatest(named, self.beams.iter().map(|beam| beam.0), &mut self.keys),
            Level::default(),
        );
        let first = interferers.len();
        for (&(_, gain, unit, id), key) in self.beams.iter().zip(&self.keys) {
            let (unit, level) = &self.units[unit];
            if *key >= least {
                interferers.push(Arrival {
                    source: Source::Beam(id),
                    power: unit.power * gain,
                    in_band: unit.in_band * gain,
                    ..*unit
                });
            } else {
                rest.add(*level, gain);
            }
        }
        interferers[first..].sort_unstable_by_key(|arrival| arrival.source);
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

/// Gives each power a key of its own that grows with it, and finds the least key of the greatest few.
fn least_of_greatest(count: usize, powers: impl Iterator<Item = f64>, keys: &mut Vec<u64>) -> u64 {
    /// Up to so many, counting each one's betters is quicker than a selection, whose branches cannot be foreseen.
    const FEW: usize = 32;
    keys.clear();
    keys.extend(
        powers
            .zip(0u32..)
            .map(|(power, position)| power.to_bits() >> 32 << 32 | u64::from(!position)),
    );
    match keys.len() {
        all if all <= count => 0,
        ..=FEW => kernel! {
            let betters = |key: u64| keys.iter().map(|other| usize::from(*other as i64 > key as i64)).sum::<usize>();
            keys.iter().fold(0, |found, key| if betters(*key) == count { key + 1 } else { found })
        },
        all => *keys.clone().select_nth_unstable(all - count - 1).1 + 1,
    }
}
