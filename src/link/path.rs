//! The way from any transmitter to any receiver: its geometry, its Doppler shift, its atmosphere
//! and the power that it delivers. Wanted hops and interferers all take it.

use super::atmosphere::{SlantPaths, Weather};
use super::platform::Platform;
use super::radio::Radio;
use super::skew;
use crate::antenna::Polarization;
use crate::orbit::{Earth, Site, State, Vector};
use crate::propagation::Losses;
use crate::propagation::p531::IonosphericEffects;
use crate::units::{Angle, Frequency, Length, Loss, Power, SPEED_OF_LIGHT, Speed};
use std::f64::consts::PI;

/// Nearer than this, the far-field gains would give more than is sent.
const NEAREST: Length = Length::from_m(100.0);

/// One end of a path: an antenna on its platform.
#[derive(Clone, Copy)]
pub struct End<'a> {
    pub platform: Platform<'a>,
    pub radio: &'a Radio,
}

/// The straight line between two platforms at one instant.
#[derive(Clone, Copy, Debug)]
pub struct Path {
    /// The Earth-fixed unit vector from the transmitter to the receiver; zero if they coincide.
    pub direction: Vector,
    pub range: Length,
    /// Positive on recession.
    pub range_rate: Speed,
}

impl Path {
    /// The path between two platforms that are known to see each other.
    #[inline(always)]
    pub fn between(from: &State, to: &State) -> Self {
        let line = to.position - from.position;
        let distance_km = line.norm();
        let direction = line / distance_km.max(f64::MIN_POSITIVE);
        Self {
            direction,
            range: Length::from_km(distance_km.max(NEAREST.km())),
            range_rate: Speed::from_km_s((to.velocity - from.velocity).dot(&direction)),
        }
    }

    /// The path between two platforms, unless the Earth blocks it.
    #[inline(always)]
    pub fn in_sight(from: &Platform, to: &Platform, earth: Earth) -> Option<Self> {
        to.sees(from, earth)
            .then(|| Self::between(from.state(), to.state()))
    }

    /// The Doppler shift of a carrier, positive on approach.
    #[inline]
    pub fn doppler(&self, carrier: Frequency) -> Frequency {
        doppler_shift(carrier, self.range_rate)
    }

    /// The part of the path that crosses the air over a site, whatever the weather. A path with both
    /// ends on the ground, or neither, has none.
    #[inline]
    fn over_site<'a>(&self, from: End<'a>, to: End<'a>) -> Option<Slant<'a>> {
        let (site, weather, radio, skyward) = match (from.platform, to.platform) {
            (Platform::Ground { site, weather }, Platform::Orbit(_)) => {
                (site, weather, from.radio, self.direction)
            }
            (Platform::Orbit(_), Platform::Ground { site, weather }) => {
                (site, weather, to.radio, -self.direction)
            }
            _ => return None,
        };
        Some(Slant {
            site,
            weather,
            models: radio.slant_paths.as_deref()?,
            skyward,
        })
    }

    /// The same, unless the weather is "vacuum".
    #[inline]
    pub fn slant<'a>(&self, from: End<'a>, to: End<'a>) -> Option<Slant<'a>> {
        self.over_site(from, to)
            .filter(|slant| !slant.weather.is_vacuum())
    }

    /// What the ionosphere does on the way, if it is counted.
    #[inline]
    pub fn ionosphere(&self, from: End, to: End) -> Option<IonosphericEffects> {
        let slant = self.over_site(from, to)?;
        slant.models.ionosphere(&slant.site.up, &slant.skyward)
    }

    /// The shadowing at its end on the ground, if that has any.
    #[inline]
    pub fn shadowing(&self, from: End, to: End) -> Option<Loss> {
        let slant = self.over_site(from, to)?;
        slant.models.shadowing(slant.site, &slant.skyward)
    }

    /// The polarisations of the transmitter and of the receiver, each given with its boresight, as
    /// tilts at the path's end on the ground. With two such ends it is the receiver's.
    #[inline]
    pub fn polarizations(
        &self,
        [from, to]: [&Platform; 2],
        ends: [(Polarization, &Vector); 2],
    ) -> [Polarization; 2] {
        let (site, skyward) = match (from, to) {
            _ if !ends[0].0.is_skewed() && !ends[1].0.is_skewed() => return ends.map(|end| end.0),
            (_, Platform::Ground { site, .. }) => (site, -self.direction),
            (Platform::Ground { site, .. }, _) => (site, self.direction),
            _ => return ends.map(|end| end.0),
        };
        [(from, ends[0]), (to, ends[1])].map(|(platform, (polarization, axis))| {
            let matched = if matches!(platform, Platform::Ground { .. }) {
                axis
            } else {
                &skyward
            };
            skew::at_site(polarization, matched, &skyward, &site.up)
        })
    }

    /// The losses of a wave in the atmosphere on the way.
    #[inline]
    pub fn atmosphere(&self, from: End, to: End, wave: Polarization) -> Losses {
        self.slant(from, to).map_or(Losses::VACUUM, |slant| {
            slant.losses(wave, slant.site.elevation(&slant.skyward))
        })
    }

    /// What an isotropic antenna receives of an EIRP, behind free space and some further loss.
    ///
    /// `P = EIRP (λ / 4 π r)² / L`
    #[inline]
    pub fn delivers(&self, eirp: Power, frequency: Frequency, loss: Loss) -> Power {
        let free_space = (frequency.wavelength() / self.range / (4.0 * PI)).powi(2);
        eirp * if loss == Loss::ZERO {
            free_space
        } else {
            free_space * loss.transmittance()
        }
    }

    /// The flux that an EIRP makes at the far end, in free space.
    #[inline]
    pub fn flux_w_m2(&self, eirp: Power) -> f64 {
        eirp.watts() / (4.0 * PI * self.range.m().powi(2))
    }
}

/// `f_D = -f (dr/dt) / c`
#[inline]
pub fn doppler_shift(carrier: Frequency, range_rate: Speed) -> Frequency {
    carrier * -(range_rate / SPEED_OF_LIGHT)
}

/// A path's way through the atmosphere over a site.
pub struct Slant<'a> {
    site: &'a Site,
    weather: &'a Weather,
    models: &'a SlantPaths,
    skyward: Vector,
}

impl Slant<'_> {
    /// The losses in the present weather. `elevation` is the path's own.
    #[inline]
    pub fn losses(&self, wave: Polarization, elevation: Angle) -> Losses {
        self.models.losses(self.weather, wave, elevation, || {
            self.site.azimuth(&self.skyward)
        })
    }

    /// The losses under a clear sky, given those that there are.
    pub fn in_clear_sky(&self, elevation: Angle, now: &Losses) -> Losses {
        self.models.in_clear_sky(self.weather, elevation, now)
    }
}
