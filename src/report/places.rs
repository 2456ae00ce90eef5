//! Where a run's stations and jammers are, and from that where its satellites are.

use super::rows::scan;
use crate::error::Result;
use crate::orbit::{Earth, Geodetic, Site, Vector};
use crate::record::Results;
use crate::units::{Angle, Length};
use serde::Deserialize;
use std::collections::BTreeMap;

/// The columns of `sites` that place a site.
pub const SITE_COLUMNS: [&str; 7] = [
    "case",
    "name",
    "kind",
    "time",
    "latitude_deg",
    "longitude_deg",
    "altitude_km",
];

/// A station or a jammer.
pub struct Place {
    pub is_jammer: bool,
    /// Times in Unix milliseconds, each with the site then. A fixed site has one, whose time is NaN.
    pub route: Vec<(f64, Site)>,
}

/// The sites of some cases.
pub struct Places {
    pub earth: Earth,
    cases: BTreeMap<usize, BTreeMap<String, Place>>,
}

/// From degrees and kilometres.
pub fn geodetic(latitude_deg: f64, longitude_deg: f64, altitude_km: f64) -> Geodetic {
    Geodetic {
        latitude: Angle::from_degrees(latitude_deg),
        longitude: Angle::from_degrees(longitude_deg),
        altitude: Length::from_km(altitude_km),
    }
}

impl Places {
    pub fn read(results: &Results, cases: impl IntoIterator<Item = usize>) -> Result<Self> {
        let earth = Earth::deserialize(&results.manifest.scenario["earth"]).unwrap_or_default();
        let mut cases: BTreeMap<_, BTreeMap<_, _>> = cases
            .into_iter()
            .map(|case| (case, BTreeMap::new()))
            .collect();
        scan(results, "sites", &SITE_COLUMNS, |row| {
            let Some(places) = cases.get_mut(&row.case()) else {
                return;
            };
            let [latitude, longitude, altitude] =
                ["latitude_deg", "longitude_deg", "altitude_km"].map(|name| row.number(name));
            let place = places.entry(row.text("name").into()).or_insert(Place {
                is_jammer: row.text("kind") == "jammer",
                route: Vec::new(),
            });
            let site = Site::new(earth, geodetic(latitude, longitude, altitude));
            place.route.push((row.number("time"), site));
        })?;
        Ok(Self { earth, cases })
    }

    /// The sites of a case, by name.
    pub fn of(&self, case: usize) -> impl Iterator<Item = (&String, &Place)> {
        self.cases.get(&case).into_iter().flatten()
    }

    /// Where a station is at a time.
    pub fn station(&self, case: usize, name: &str, millis: f64) -> Option<Site> {
        Some(self.site(self.cases.get(&case)?.get(name)?, millis))
    }

    /// The Earth-fixed position of what a station sees at `[azimuth_deg, elevation_deg, range_km]`.
    pub fn seen(&self, case: usize, station: &str, millis: f64, look: [f64; 3]) -> Option<Vector> {
        let [azimuth, elevation, range_km] = look;
        let site = self.station(case, station, millis)?;
        let toward = site.direction(Angle::from_degrees(azimuth), Angle::from_degrees(elevation));
        range_km
            .is_finite()
            .then(|| site.state.position + toward * range_km)
    }

    /// Between two points of its route, a site follows the great circle.
    fn site(&self, place: &Place, millis: f64) -> Site {
        let next = place.route.partition_point(|(time, _)| *time <= millis);
        let (from_time, from) = &place.route[next.saturating_sub(1)];
        let Some((to_time, to)) = place.route.get(next).filter(|_| next > 0) else {
            return *from;
        };
        let share = (millis - from_time) / (to_time - from_time);
        let up = from.up.slerp(&to.up, share);
        let altitude = from.place.altitude + (to.place.altitude - from.place.altitude) * share;
        let latitude = up.z.atan2(up.x.hypot(up.y)).to_degrees();
        let longitude = up.y.atan2(up.x).to_degrees();
        Site::new(self.earth, geodetic(latitude, longitude, altitude.km()))
    }
}
