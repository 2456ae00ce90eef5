//! The budget of a radio path between two satellites: no air, but the Earth's limb and the Sun in the beam.

use super::doppler::{Doppler, DopplerHandling};
use super::noise::Noise;
use super::path::Path;
use super::platform::Platform;
use super::radio::{Aim, Radio};
use crate::orbit::{EQUATORIAL_RADIUS_KM, State, Vector};
use crate::propagation::noise;
use crate::units::{Angle, Frequency, Loss, Power, Temperature};
use std::sync::Arc;

/// The radio at one end of a crosslink.
#[derive(Clone, Debug)]
pub struct SpaceTerminal {
    pub radio: Arc<Radio>,
    /// Ahead of its feeder.
    pub power: Power,
    pub noise: Noise,
    /// The brightness of the Earth.
    pub earth: Temperature,
}

/// What all the crosslinks of a set have in common.
#[derive(Clone, Copy, Debug)]
pub struct SpaceChannel {
    pub frequency: Frequency,
    /// The sum of the losses that the user has stated.
    pub fixed_loss: Loss,
    /// The brightness of the Sun, unless it is left out, and that of the galaxy.
    pub sun: Option<Temperature>,
    pub galaxy: Temperature,
}

/// One direction of a crosslink at one instant, without its interferers.
#[derive(Clone, Copy, Debug)]
pub struct SpaceBudget {
    /// Of the transmitter and of the receiver.
    pub aims: [Aim; 2],
    pub doppler: Doppler,
    /// At the receiver's input.
    pub received: Power,
    pub temperature: Temperature,
}

impl SpaceChannel {
    /// From the first of two terminals to the second. `sun` is the unit vector toward the Sun.
    pub fn budget(&self, [from, to]: [(&SpaceTerminal, &State); 2], sun: &Vector) -> SpaceBudget {
        let path = Path::between(from.1, to.1);
        let ends = [(from, path.direction), (to, -path.direction)];
        let aims =
            ends.map(|((terminal, state), way)| terminal.radio.aim(&Platform::Orbit(state), &way));
        let net_loss = |end: usize| {
            let ((SpaceTerminal { radio, .. }, _), way) = &ends[end];
            radio.pointing_loss(&aims[end], way) + Loss::from_db(-radio.net_gain().dbi())
        };
        SpaceBudget {
            aims,
            doppler: DopplerHandling::default().apply(self.frequency, &path, from.1, to.1),
            received: path
                .delivers(
                    from.0.power,
                    self.frequency,
                    self.fixed_loss + net_loss(0) + net_loss(1),
                )
                .max(Power::from_watts(1e-100)),
            temperature: self.temperature(to.0, &to.1.position, &aims[1].axis, sun),
        }
    }

    fn temperature(
        &self,
        terminal: &SpaceTerminal,
        position: &Vector,
        axis: &Vector,
        sun: &Vector,
    ) -> Temperature {
        let (radio, beam) = (&terminal.radio, &terminal.radio.beam);
        let sun = self
            .sun
            .filter(|_| is_sunlit(position, sun))
            .map_or(Temperature::ZERO, |brightness| {
                noise::sun_in_beam(brightness, sun.dot(axis), |cos| beam.linear_gain(cos))
            });
        match terminal.noise {
            Noise::System(whole) => whole + sun * radio.feeder_loss.transmittance(),
            Noise::Receiver { own, .. } => {
                let from_nadir = Angle::from_radians(axis.angle(&-position));
                let share = earth_share(
                    beam.efficiency(),
                    beam.beamwidth(),
                    from_nadir,
                    disc_radius(position),
                );
                let sky = terminal.earth * share
                    + (noise::COSMIC_BACKGROUND + self.galaxy) * (1.0 - share);
                own + noise::behind_feeder(sky + sun, radio.feeder_loss)
            }
        }
    }
}

fn disc_radius(position: &Vector) -> Angle {
    Angle::from_radians((EQUATORIAL_RADIUS_KM / position.norm()).min(1.0).asin())
}

/// Whether the Earth leaves the middle of the Sun free.
fn is_sunlit(position: &Vector, sun: &Vector) -> bool {
    let along = position.dot(sun);
    along >= 0.0 || position.norm_squared() - along * along > EQUATORIAL_RADIUS_KM.powi(2)
}

/// How far the Sun stands from a terminal's line of sight to another, unless the Earth hides it.
pub fn sun_angle(position: &Vector, other: &Vector, sun: &Vector) -> Option<Angle> {
    is_sunlit(position, sun).then(|| Angle::from_radians(sun.angle(&(other - position))))
}

/// The share of a pattern that lies on the Earth's disc. The main lobe is Gaussian, holds the antenna's
/// efficiency, and meets the limb as a straight edge. The rest is spread evenly.
fn earth_share(efficiency: f64, beamwidth: Angle, from_nadir: Angle, disc: Angle) -> f64 {
    let evenly = (1.0 - disc.cos()) / 2.0;
    if beamwidth.degrees() >= 180.0 {
        return evenly;
    }
    let deviation = beamwidth / (8.0 * 2f64.ln()).sqrt();
    let below_limb = libm::erfc((from_nadir - disc) / deviation / 2f64.sqrt()) / 2.0;
    let filled = ((1.0 - disc.cos()) / (1.0 - (beamwidth / 2.0).cos())).min(1.0);
    efficiency * below_limb * filled + (1.0 - efficiency) * evenly
}

#[cfg(test)]
mod tests {
    use super::*;

    const DEG: fn(f64) -> Angle = Angle::from_degrees;

    #[test]
    fn the_limb_takes_half_of_a_beam_and_an_eighth_at_its_edge() {
        let share = |from_nadir| earth_share(1.0, DEG(2.0), DEG(from_nadir), DEG(60.0));
        assert!((share(0.0) - 1.0).abs() < 1e-12 && (share(60.0) - 0.5).abs() < 1e-12);
        // Q(√(2 ln 2))
        assert!((share(61.0) - 0.1195).abs() < 1e-4 && share(70.0) < 1e-12);
        // A cap of 60° is a quarter of the sphere.
        assert!((earth_share(0.6, DEG(2.0), DEG(120.0), DEG(60.0)) - 0.1).abs() < 1e-12);
        assert!((earth_share(0.6, DEG(360.0), DEG(120.0), DEG(60.0)) - 0.25).abs() < 1e-12);
    }

    #[test]
    fn the_sun_has_no_angle_in_the_earths_shadow() {
        let angle = |position| sun_angle(&position, &(position + Vector::y()), &Vector::x());
        assert_eq!(angle(Vector::new(-7000.0, 6000.0, 0.0)), None);
        assert!((angle(Vector::new(-7000.0, 6500.0, 0.0)).unwrap().degrees() - 90.0).abs() < 1e-9);
    }
}
