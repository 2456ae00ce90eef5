//! The power flux density that one satellite may put on the ground, in free space, by its angle of
//! arrival: Table 21-4 of the Radio Regulations, and 47 CFR 25.208.

mod table;
#[cfg(test)]
mod tests;
mod visible;

pub use table::OrbitClass;
pub use visible::{most_in_view, worldwide_sites};

use super::region::Region;
use super::service::RadioService;
use super::stated;
use super::status::Citation;
use crate::math::polyline;
use crate::orbit::Orbit;
use crate::units::{Angle, FluxDensity, Frequency, Length};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use table::{CFR_ROWS, Footnote, RR_LEFT_OUT, RR_ROWS, Row};

/// Whose limits apply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RuleBook {
    /// The Radio Regulations of the ITU.
    #[default]
    Rr,
    /// Title 47 of the US Code of Federal Regulations.
    Cfr,
}

impl OrbitClass {
    pub fn of(orbit: &Orbit) -> Self {
        if orbit.is_geostationary() {
            Self::Geostationary
        } else if orbit.apogee() > Length::from_km(18_000.0)
            && (35.0..=145.0).contains(&orbit.inclination().degrees())
        {
            Self::High
        } else {
            Self::Low
        }
    }
}

/// The counts by which the limits of a non-geostationary system fall.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SystemSize {
    /// `N`, all of its satellites.
    pub satellites: u32,
    /// `Nv`, the most that are ever above the horizon of one place. It matters from 1,000 satellites on.
    pub most_in_view: u32,
    /// `n`, the most that send at once on one frequency in one hemisphere.
    pub co_frequency: u32,
}

impl SystemSize {
    /// X of No. 21.16.6, as revised in 2023.
    fn x_db(self) -> f64 {
        let all = f64::from(self.satellites);
        let in_view_db = 10.0 * f64::from(self.most_in_view.max(1)).log10();
        match self.satellites {
            0..=50 => 0.0,
            51..=288 => 5.0 / 119.0 * (all - 50.0),
            289..=999 => (all + 402.0) / 69.0,
            1000..=6000 => in_view_db.max(20.3),
            _ => in_view_db + 1.0,
        }
    }

    /// Y of No. 21.16.15.
    fn y_db(self) -> f64 {
        match self.co_frequency {
            0..=2 => 0.0,
            count => 5.0 * f64::from(count).log10(),
        }
    }
}

/// A limit on the flux in a reference bandwidth.
#[derive(Clone, Debug, PartialEq)]
pub struct Limit {
    pub citation: Citation,
    /// The frequencies in which it holds. The user's own holds in all.
    pub band: Option<(Frequency, Frequency)>,
    pub reference_bandwidth: Frequency,
    /// What the reader of a verdict should know: a term, a footnote, or a service that was assumed.
    pub notes: Vec<String>,
    /// Rising angles of arrival in degrees, and limits in dB(W/m²).
    points: Vec<(f64, f64)>,
}

impl Limit {
    /// The user's own, from limits at rising angles of arrival, or what is wrong with it.
    pub fn stated(
        points: &[(Angle, FluxDensity)],
        reference_bandwidth: Frequency,
    ) -> Result<Self, String> {
        let fluxes = FluxDensity::from_dbw_m2(-350.0)..=FluxDensity::ZERO;
        stated::check(points, reference_bandwidth, 0.0..=90.0, fluxes)?;
        Ok(Self {
            citation: Citation::USER,
            band: None,
            reference_bandwidth,
            notes: Vec::new(),
            points: points
                .iter()
                .map(|(angle, flux)| (angle.degrees(), flux.dbw_m2()))
                .collect(),
        })
    }

    /// The limit at an angle of arrival: straight lines between the points, and flat outside them.
    pub fn at(&self, elevation: Angle) -> FluxDensity {
        FluxDensity::from_dbw_m2(polyline(&self.points, elevation.degrees()))
    }
}

/// What decides the limits of a carrier.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Downlink {
    /// Its lowest and its highest frequency.
    pub edges: (Frequency, Frequency),
    pub orbit: OrbitClass,
    /// That of the place on the ground.
    pub region: Region,
    /// If it is not known, the fixed-satellite service's rows are taken where there are any, and
    /// elsewhere those of every service.
    pub service: Option<RadioService>,
    pub size: SystemSize,
}

impl Downlink {
    /// Every limit that some of the carrier must meet, or why there is none.
    pub fn limits(&self, book: RuleBook) -> Result<Vec<Limit>, String> {
        let rows = match book {
            RuleBook::Rr => RR_ROWS,
            RuleBook::Cfr => CFR_ROWS,
        };
        let in_band: Vec<_> = rows
            .iter()
            .filter(|row| self.part_in(row.band_mhz).is_some())
            .collect();
        let matching: Vec<_> = in_band
            .iter()
            .copied()
            .filter(|row| self.is_under(row))
            .collect();
        let limits: Vec<_> = matching
            .iter()
            .filter(|row| !self.yields_to_fixed(row, &matching))
            .map(|row| self.limit(row))
            .collect();
        if limits.is_empty() {
            return Err(self.why_none(book, !in_band.is_empty()));
        }
        Ok(limits)
    }

    /// What of the carrier lies in a band, in MHz. One that only touches its edge is outside, unless it is a tone.
    fn part_in(&self, (low, high): (f64, f64)) -> Option<(f64, f64)> {
        let [from, to] = [self.edges.0, self.edges.1].map(|edge| edge.hz().round() / 1e6);
        let part = (from.max(low), to.min(high));
        (part.0 < part.1 || (from == to && part.0 == part.1)).then_some(part)
    }

    fn is_under(&self, row: &Row) -> bool {
        row.orbits.contains(&self.orbit)
            && row.regions.contains(&self.region)
            && self.service.is_none_or(|service| serves(row, service))
    }

    /// Whether a row is of other services, where the carrier is taken to be of the fixed one.
    fn yields_to_fixed(&self, row: &Row, matching: &[&Row]) -> bool {
        let covers = |fixed: &&Row| {
            serves(fixed, RadioService::Fixed)
                && self
                    .part_in(row.band_mhz)
                    .is_some_and(|(low, high)| fixed.band_mhz.0 <= low && high <= fixed.band_mhz.1)
        };
        self.service.is_none() && !serves(row, RadioService::Fixed) && matching.iter().any(covers)
    }

    fn limit(&self, row: &Row) -> Limit {
        let mut points = row.points.to_vec();
        let mut lower = |term: &str, db: f64, count: String| {
            points[0].1 -= db;
            (db > 0.0).then(|| format!("{term} = {db:.2} dB, for {count}"))
        };
        let SystemSize {
            satellites,
            most_in_view,
            co_frequency,
        } = self.size;
        let footnote = row.footnote.and_then(|footnote| match footnote {
            Footnote::TermX if satellites >= 1000 => lower(
                "X",
                self.size.x_db(),
                format!("{satellites} satellites with up to {most_in_view} in view"),
            ),
            Footnote::TermX => lower("X", self.size.x_db(), format!("{satellites} satellites")),
            Footnote::TermY => lower(
                "Y",
                self.size.y_db(),
                format!("{co_frequency} satellites on one frequency"),
            ),
            Footnote::ListedCountries => {
                Some("holds only in the countries of RR Nos. 5.494 and 5.496".into())
            }
            Footnote::FewSatellites => (satellites > 99).then(|| {
                format!("made for systems of up to 99 satellites, and this one has {satellites}")
            }),
            Footnote::MoreAtTimes => {
                Some("RR No. 21.16.2 allows 3 dB more for 5 % of the time".into())
            }
            Footnote::MoreInRain => {
                Some("for a clear sky: 12 dB more is allowed against rain".into())
            }
        });
        let assumed = (self.service.is_none() && !serves(row, RadioService::Fixed)).then(|| {
            let names: Vec<_> = row.services.iter().map(RadioService::to_string).collect();
            format!("the service is taken to be {}", names.join(" or "))
        });
        Limit {
            citation: row.citation,
            band: Some((
                Frequency::from_mhz(row.band_mhz.0),
                Frequency::from_mhz(row.band_mhz.1),
            )),
            reference_bandwidth: Frequency::from_hz(row.reference_khz * 1e3),
            notes: footnote.into_iter().chain(assumed).collect(),
            points,
        }
    }

    /// `has_rows` is whether the band has limits for others.
    fn why_none(&self, book: RuleBook, has_rows: bool) -> String {
        let centre = (self.edges.0 + self.edges.1) / 2.0;
        let orbit = match self.orbit {
            OrbitClass::Geostationary => "geostationary",
            OrbitClass::High | OrbitClass::Low => "non-geostationary",
        };
        let service = self
            .service
            .map(|service| format!(" of the {service} service"))
            .unwrap_or_default();
        match book {
            RuleBook::Cfr => format!(
                "only some paragraphs of CFR 25.208 are built in, and none for a {orbit} satellite{service} at {centre}"
            ),
            RuleBook::Rr if RR_LEFT_OUT.iter().any(|&band| self.part_in(band).is_some()) => {
                format!("the limits that RR Table 21-4 has at {centre} are not built in")
            }
            RuleBook::Rr if has_rows => format!(
                "RR Table 21-4 has no limit for a {orbit} satellite{service} at {centre} in {}",
                self.region
            ),
            RuleBook::Rr => format!("RR Table 21-4 has no limit at {centre}"),
        }
    }
}

fn serves(row: &Row, service: RadioService) -> bool {
    row.services.is_empty() || row.services.contains(&service)
}
