//! What carries an antenna: a site on the ground, at sea or in the air, or a satellite.

use super::atmosphere::Weather;
use crate::orbit::{Earth, Site, State};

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
                site.sees(&satellite.position)
            }
            _ => !earth.blocks(&self.state().position, &other.state().position),
        }
    }
}
