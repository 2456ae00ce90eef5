//! The beams of one constellation on one hop, in one band. All the links in that band share them.

use super::panel::Spot;
use super::sharing::{Sharing, Window};
use super::sums::Sums;
use crate::antenna::Beam;
use crate::link::arrival::{Arrival, BeamId, Signal, Source};
use crate::link::coupling::{Emitter, TunedReceiver};
use crate::link::path::End;
use crate::link::platform::Platform;
use crate::link::radio::{Aim, Radio};
use crate::orbit::{BodyFrame, Site, State, Vector};
use crate::units::{Frequency, Power};
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

/// Which beams are on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lighting {
    All,
    /// Those with users, for as long as these need, and at most so many of a satellite's at once.
    Demand(Option<u32>),
}

/// The frequency and the polarisation that some of the beams have.
#[derive(Debug)]
pub struct Colour {
    pub frequency: Frequency,
    /// The satellite's. Its pattern is that at the middle of the whole band.
    pub radio: Arc<Radio>,
}

#[derive(Debug)]
pub struct BeamSet {
    /// Its position among the case's sets.
    pub number: u16,
    /// That of the first link that uses it, whose position follows.
    pub name: String,
    pub service: usize,
    pub constellation: usize,
    pub end: usize,
    /// The middle of the whole band.
    pub frequency: Frequency,
    pub colours: Vec<Colour>,
    /// That of their pattern.
    pub cos_dominant: f64,
    pub signal: Signal,
    /// What each beam of a downlink sends, behind the feeder.
    pub power: Power,
    pub lighting: Lighting,
    pub sharing: Sharing,
    /// The beams that every satellite has lit, if the satellites are many and alike.
    pub common: Option<Arc<[Spot]>>,
    pub sums: OnceLock<Option<Sums>>,
}

/// The beams that one satellite lights in the course of a frame.
pub struct LitPanel<'a> {
    pub satellite: u32,
    pub state: State,
    pub frame: BodyFrame,
    pub spots: Cow<'a, [Spot]>,
    /// When each is lit; empty if all are all the time.
    pub windows: Vec<Window>,
}

impl LitPanel<'_> {
    /// The direction in which a site sees it, if the sine of its elevation is above the `horizon`'s, which is at most 0.
    #[inline(always)]
    pub fn seen_from(&self, site: &Site, horizon: f64) -> Option<Vector> {
        let line = self.state.position - site.state.position;
        let height = line.dot(&site.up);
        (height >= 0.0 || height * height < horizon * horizon * line.norm_squared())
            .then(|| line.normalize())
    }

    /// Those that are lit at a moment of the frame.
    #[inline]
    pub(super) fn lit_at(&self, moment: f64) -> impl Iterator<Item = &Spot> {
        let is_lit = move |index: usize| {
            self.windows
                .get(index)
                .is_none_or(|window| window.holds(moment))
        };
        self.spots
            .iter()
            .enumerate()
            .filter(move |(index, _)| is_lit(*index))
            .map(|(_, spot)| spot)
    }
}

impl BeamSet {
    pub fn pattern(&self) -> &Beam {
        &self.colours[0].radio.beam
    }

    pub(super) fn sums(&self) -> Option<&Sums> {
        let make = || Sums::new(self.pattern(), self.common.as_ref()?, self.colours.len());
        self.sums.get_or_init(make).as_ref()
    }

    /// Whether any colour lies between two frequencies.
    pub fn reaches(&self, (low, high): (Frequency, Frequency)) -> bool {
        self.colours
            .iter()
            .any(|colour| (low..=high).contains(&colour.frequency))
    }

    /// A satellite's beams of one colour as one transmitter. Its aim means nothing, so its gain is to be given.
    fn emitter<'a>(&'a self, panel: &'a LitPanel, colour: usize, aim: &'a Aim) -> Emitter<'a> {
        Emitter {
            source: Source::Beam(BeamId {
                set: self.number,
                satellite: panel.satellite,
                number: 0,
            }),
            member: 0,
            shared: None,
            end: End {
                platform: Platform::Orbit(&panel.state),
                radio: &self.colours[colour].radio,
            },
            aim,
            power: self.power,
            frequency: self.colours[colour].frequency,
            signal: &self.signal,
            is_polarized: true,
        }
    }

    /// What would get into a receiver from a beam of one colour with a gain of 1.
    pub(super) fn unit_arrival(
        &self,
        panel: &LitPanel,
        colour: usize,
        receiver: &TunedReceiver,
    ) -> Option<Arrival> {
        // Carriers that lie edge to edge overlap by a rounding error.
        receiver.hears_with(&self.emitter(panel, colour, &Aim::default()), 1e-9, |_| 1.0)
    }

    /// The term of the EPFD from a satellite's beams of one colour, at a moment of the frame.
    pub fn equivalent_flux_w_m2(
        &self,
        panel: &LitPanel,
        colour: usize,
        meter: &TunedReceiver,
        moment: f64,
    ) -> Option<f64> {
        let gain = |way: &Vector| {
            let (way, own) = (
                panel.frame.to_body(way),
                panel
                    .lit_at(moment)
                    .filter(|spot| usize::from(spot.colour) == colour),
            );
            own.map(|spot| spot.gain(self.pattern(), &way)).sum()
        };
        meter.equivalent_flux_w_m2(&self.emitter(panel, colour, &Aim::default()), gain)
    }
}
