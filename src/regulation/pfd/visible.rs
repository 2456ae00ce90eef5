//! `Nv` of No. 21.16.6: the most satellites that are above the horizon of one place.

use crate::orbit::{Earth, Geodetic, Site, Vector};
use crate::units::{Angle, Length};

/// Places about 3° apart, where a low satellite is seen from 20° around.
const WORLDWIDE_SITES: u32 = 4000;

/// The most of these Earth-fixed positions that any one of the sites has above its horizontal.
pub fn most_in_view(sites: &[Site], positions: &[Vector]) -> u32 {
    let in_view = |site: &Site| {
        let horizon_km = site.up.dot(&site.state.position);
        positions
            .iter()
            .filter(|position| site.up.dot(position) > horizon_km)
            .count() as u32
    };
    sites.iter().map(in_view).max().unwrap_or(0)
}

/// The service area of a system that serves the whole Earth: a Fibonacci lattice at sea level.
pub fn worldwide_sites(earth: Earth) -> Vec<Site> {
    let golden_deg = 180.0 * (3.0 - 5f64.sqrt());
    let site = |number: u32| {
        let sin_latitude = f64::from(2 * number + 1) / f64::from(WORLDWIDE_SITES) - 1.0;
        let place = Geodetic {
            latitude: Angle::from_radians(sin_latitude.asin()),
            longitude: Angle::from_degrees(f64::from(number) * golden_deg % 360.0 - 180.0),
            altitude: Length::ZERO,
        };
        Site::new(earth, place)
    };
    (0..WORLDWIDE_SITES).map(site).collect()
}
