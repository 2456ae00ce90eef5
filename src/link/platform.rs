//! What carries an antenna: a site on the ground, at sea or in the air, or a satellite.

use super::atmosphere::Weather;
use crate::orbit::{Earth, Site, State, Vector};
use crate::units::Length;

/// A platform at one instant.
#[derive(Clone, Copy)]
pub enum Platform<'a> {
    Ground {
        site: &'a Site,
        weather: &'a Weather,
    },
    Orbit(&'a State),
}

impl<'a> Platform<'a> {
    #[inline]
    pub fn state(&self) -> &'a State {
        match *self {
            Self::Ground { site, .. } => &site.state,
            Self::Orbit(state) => state,
        }
    }

    /// Whether the Earth leaves the line to another platform free.
    #[inline(always)]
    pub fn sees(&self, other: &Platform, earth: Earth) -> bool {
        match (*self, *other) {
            (Platform::Ground { site, .. }, Platform::Orbit(satellite))
            | (Platform::Orbit(satellite), Platform::Ground { site, .. }) => {
                is_over_the_horizon(site, &satellite.position, earth)
            }
            _ => !earth.blocks(&self.state().position, &other.state().position),
        }
    }
}

/// Whatever is above a site's horizontal is in sight. Only a raised site sees below it.
#[inline(always)]
fn is_over_the_horizon(site: &Site, position: &Vector, earth: Earth) -> bool {
    let here = &site.state.position;
    site.up.dot(&(position - here)) >= 0.0
        || (site.place.altitude > Length::ZERO && !earth.blocks(here, position))
}
