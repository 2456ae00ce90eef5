//! The budget of one hop between a station and a satellite (Kohl 1997, sections 2.2 and 3.4).
//!
//! A [`Leg`] is what never changes. A [`Hop`] is its state at one instant, filled in step by step.

use super::air::{SlantPaths, Weather};
use super::doppler::{Doppler, DopplerHandling};
use super::radio::{Aim, Noise, Radio};
use crate::orbit::{Look, Site, State, Vector};
use crate::propagation::{Condition, Exceedance, Losses, free_space_loss, noise};
use crate::units::{Angle, Frequency, Length, Loss, Power, Speed, Temperature};
use std::sync::Arc;

/// What a leg's direction decides.
#[derive(Clone, Copy, Debug)]
pub enum Way {
    Up {
        /// The station's power in a clear sky, ahead of its feeder.
        power: Power,
        /// How far the station can raise it against rain and cloud.
        control_range: Option<Loss>,
        /// The brightness of the Earth in the satellite's beam.
        earth: Temperature,
    },
    Down {
        /// The brightness of the Sun, unless it is left out.
        sun: Option<Temperature>,
    },
}

/// One station's way to or from the satellites of a constellation.
#[derive(Debug)]
pub struct Leg {
    /// The station's position among the scenario's.
    pub station: usize,
    pub way: Way,
    pub frequency: Frequency,
    pub ground: Radio,
    pub space: Radio,
    /// Of whichever end receives.
    pub noise: Noise,
    pub paths: SlantPaths,
    pub doppler: DopplerHandling,
}

impl Leg {
    pub fn is_up(&self) -> bool {
        matches!(self.way, Way::Up { .. })
    }

    /// The sending end and the receiving end.
    pub fn ends(&self) -> (&Radio, &Radio) {
        if self.is_up() {
            (&self.ground, &self.space)
        } else {
            (&self.space, &self.ground)
        }
    }

    /// What the wanted wave loses between the two antennas' polarisations.
    pub fn polarization_loss(&self) -> Loss {
        let (sender, receiver) = self.ends();
        if sender.polarization == receiver.polarization {
            return Loss::ZERO;
        }
        sender
            .polarization
            .mismatch_loss(receiver.polarization, receiver.isolation)
    }

    /// How much the weather of an exceedance lowers the clear-sky C/N of a fixed station.
    pub fn fade(&self, elevation: Angle, exceedance: Exceedance) -> Loss {
        let path = self.paths.at(0);
        let clear = path.losses(elevation, Condition::Clear);
        let now = path.losses(elevation, Condition::Exceeded(exceedance));
        let noise = |losses| {
            self.noise
                .on_ground(&self.ground, elevation, losses, &clear, Temperature::ZERO)
        };
        let noise_rise = if self.is_up() {
            1.0
        } else {
            noise(&now) / noise(&clear)
        };
        Loss::from_db(now.total.db() - clear.total.db()) + Loss::from_linear(noise_rise)
    }
}

/// One hop of a link at the present tick.
#[derive(Clone, Debug)]
pub struct Hop {
    pub(crate) leg: Arc<Leg>,
    pub(crate) site: Site,
    pub(crate) satellite: State,
    pub(crate) look: Look,
    pub(crate) ground_aim: Aim,
    pub(crate) space_aim: Aim,
    pub(crate) pointing_loss: Loss,
    pub(crate) doppler: Doppler,
    pub(crate) free_space: Loss,
    pub(crate) losses: Losses,
    pub(crate) clear_losses: Losses,
    pub(crate) other_loss: Option<Loss>,
    pub(crate) noise_temperature: Temperature,
    /// Without weather; and the part of both that is the Sun's.
    pub(crate) clear_noise_temperature: Temperature,
    pub(crate) sun_temperature: Temperature,
    pub(crate) power_control: Option<Loss>,
    /// The wanted carrier, ahead of the sender's feeder and at the receiver's input.
    pub(crate) sent: Power,
    pub(crate) carrier: Power,
}

impl Hop {
    /// The satellite's azimuth at the station, from north through east.
    pub fn azimuth(&self) -> Angle {
        self.look.azimuth
    }

    /// The satellite's geometric elevation at the station.
    pub fn elevation(&self) -> Angle {
        self.look.elevation
    }

    /// The distance between the two.
    pub fn range(&self) -> Length {
        self.look.range
    }

    /// How fast that grows.
    pub fn range_rate(&self) -> Speed {
        self.look.range_rate
    }

    /// The carrier's nominal frequency.
    pub fn frequency(&self) -> Frequency {
        self.leg.frequency
    }

    /// The Doppler shift, positive on approach.
    pub fn doppler(&self) -> Frequency {
        self.doppler.shift
    }

    /// The loss in gas, cloud, rain and scintillation together.
    pub fn atmospheric_loss(&self) -> Loss {
        self.losses.total
    }

    /// The system noise temperature at the receiver's input.
    pub fn noise_temperature(&self) -> Temperature {
        self.noise_temperature
    }

    /// The wanted carrier at the receiver's input.
    pub fn carrier(&self) -> Power {
        self.carrier
    }

    /// Weakens the wanted carrier at this tick. Call it before the budget is drawn up.
    pub fn add_loss(&mut self, loss: Loss) {
        self.other_loss = Some(self.other_loss.unwrap_or_default() + loss);
    }
}

impl Hop {
    /// A hop of which only the geometry is known.
    pub(crate) fn new(leg: Arc<Leg>, site: &Site, satellite: &State) -> Self {
        Self {
            leg,
            site: *site,
            satellite: *satellite,
            look: site.look(satellite),
            ground_aim: Aim::default(),
            space_aim: Aim::default(),
            pointing_loss: Loss::ZERO,
            doppler: Doppler::default(),
            free_space: Loss::ZERO,
            losses: Losses::VACUUM,
            clear_losses: Losses::VACUUM,
            other_loss: None,
            noise_temperature: Temperature::ZERO,
            clear_noise_temperature: Temperature::ZERO,
            sun_temperature: Temperature::ZERO,
            power_control: None,
            sent: Power::ZERO,
            carrier: Power::ZERO,
        }
    }

    /// Moves both ends to a new tick.
    pub(crate) fn locate(&mut self, site: &Site, satellite: &State) {
        (self.site, self.satellite, self.look) = (*site, *satellite, site.look(satellite));
        self.other_loss = None;
    }

    pub(crate) fn point_antennas(&mut self) {
        let Leg { ground, space, .. } = &*self.leg;
        let (skyward, earthward) = (self.look.direction, -self.look.direction);
        self.ground_aim = ground.aim_from(&self.site, &skyward);
        self.space_aim = space.aim_from_orbit(&self.satellite.position, &earthward);
        self.pointing_loss = ground.pointing_loss(&self.ground_aim, &skyward)
            + space.pointing_loss(&self.space_aim, &earthward);
    }

    pub(crate) fn shift(&mut self) {
        let velocity = self.satellite.velocity - self.site.state.velocity;
        self.doppler = self
            .leg
            .doppler
            .apply(self.leg.frequency, &self.look, &velocity);
    }

    pub(crate) fn attenuate(&mut self, weather: &Weather) {
        let paths = &self.leg.paths;
        let Look {
            azimuth,
            elevation,
            range,
            ..
        } = self.look;
        self.free_space = free_space_loss(range, self.leg.frequency);
        self.losses = paths.losses(weather, elevation, || azimuth);
        self.clear_losses = paths.in_clear_sky(weather, elevation, &self.losses);
    }

    /// Finds the noise temperature. `sun` is the unit vector toward the Sun.
    pub(crate) fn listen(&mut self, sun: &Vector) {
        let leg = &*self.leg;
        match leg.way {
            Way::Up { earth, .. } => {
                self.noise_temperature =
                    leg.noise
                        .in_orbit(&leg.space, earth, &self.satellite.position);
                self.clear_noise_temperature = self.noise_temperature;
            }
            Way::Down { sun: brightness } => {
                let in_beam = brightness.filter(|_| sun.dot(&self.site.up) > 0.0).map_or(
                    Temperature::ZERO,
                    |brightness| {
                        noise::sun_in_beam(brightness, sun.dot(&self.ground_aim.axis), |cos| {
                            leg.ground.beam.linear_gain(cos)
                        })
                    },
                );
                let under = |losses: &Losses| {
                    let sun = in_beam * (losses.gas + losses.cloud + losses.rain).transmittance();
                    (
                        leg.noise.on_ground(
                            &leg.ground,
                            self.look.elevation,
                            losses,
                            &self.clear_losses,
                            sun,
                        ),
                        sun,
                    )
                };
                let (whole, sun) = under(&self.losses);
                let clear = if self.losses.total == self.clear_losses.total {
                    whole
                } else {
                    under(&self.clear_losses).0
                };
                (self.noise_temperature, self.clear_noise_temperature) = (whole, clear);
                self.sun_temperature = sun * leg.ground.feeder_loss.transmittance();
            }
        }
    }

    /// Sends the station's power, raised by as much of the rain and cloud loss as its range allows.
    pub(crate) fn send_up(&mut self) {
        let Way::Up {
            power,
            control_range,
            ..
        } = self.leg.way
        else {
            return;
        };
        let fade = self.losses.rain + self.losses.cloud;
        self.power_control = control_range.map(|range| if fade < range { fade } else { range });
        self.send(
            self.power_control
                .map_or(power, |raise| power * raise.linear()),
        );
    }

    /// Draws up the budget for a wanted carrier of this power.
    pub(crate) fn send(&mut self, power: Power) {
        /// Keeps the ratios finite behind any loss.
        const FAINTEST: Power = Power::from_watts(1e-100);
        let (sender, receiver) = self.leg.ends();
        let on_the_way = self.pointing_loss
            + self.free_space
            + self.losses.total
            + self.leg.polarization_loss()
            + self.other_loss.unwrap_or_default();
        let arrives = power
            / (on_the_way + Loss::from_db(-sender.net_gain().dbi() - receiver.net_gain().dbi()));
        (self.sent, self.carrier) = (
            power,
            if arrives > FAINTEST {
                arrives
            } else {
                FAINTEST
            },
        );
    }

    /// The wanted carrier's EIRP on the beam's axis.
    pub(crate) fn eirp(&self) -> Power {
        self.sent * self.leg.ends().0.net_gain()
    }

    /// How much more the weather takes than a clear sky would, less what power control makes up.
    pub(crate) fn fade(&self) -> Loss {
        Loss::from_db(
            self.losses.total.db()
                - self.clear_losses.total.db()
                - self.power_control.map_or(0.0, Loss::db),
        )
    }
}
