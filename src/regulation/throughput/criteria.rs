//! How much throughput and availability the rules let a non-geostationary system take.

use super::impact::Impact;
use crate::regulation::status::{Citation, Status};
use crate::units::{Fraction, Ratio};

/// The FCC's limit on the I/N of a geostationary link that does not adapt, and the share of the time
/// for which it may be exceeded.
pub const FIXED_RATE_LINKS: (Citation, Ratio, Fraction) = (
    Citation::new(Criterion::FCC_2026.citation.name, Status::SecondHand),
    Ratio::from_db(-10.5),
    Fraction::from_percent(20.0),
);

/// The ΔT/T above which two non-geostationary systems without an agreement split their band.
pub const BAND_SPLITTING: (Citation, Fraction) = (
    Citation::new("CFR 25.261(c)", Status::Text),
    Fraction::from_percent(6.0),
);

/// How far the unavailability may rise, from `U0` to `U1`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rise {
    /// `(U1 - U0) / U0`
    Relative(Fraction),
    /// `U1 - U0`, as a share of the year.
    Absolute(Fraction),
}

impl Rise {
    pub fn allowed(self) -> Fraction {
        match self {
            Self::Relative(allowed) | Self::Absolute(allowed) => allowed,
        }
    }

    /// The rise in this measure. A link that rain alone never breaks has no relative one.
    pub fn of(self, impact: &Impact) -> Option<Fraction> {
        let [without, with] = impact.unavailability();
        match self {
            Self::Absolute(_) => Some(with - without),
            Self::Relative(_) => {
                (without > Fraction::ZERO).then(|| Fraction::from_unit((with - without) / without))
            }
        }
    }
}

/// One rule's allowances.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Criterion {
    pub citation: Citation,
    /// What it protects, from what, and in which bands.
    pub scope: &'static str,
    pub throughput_loss: Option<Fraction>,
    pub unavailability: Rise,
}

impl Criterion {
    pub const RR_22_5L: Self = Self {
        citation: Citation::new("RR No. 22.5L", Status::Memory),
        scope: "a geostationary link from one non-geostationary system, at 37.5 to 42.5, 47.2 to 50.2 and 50.4 to 51.4 GHz",
        throughput_loss: Some(Fraction::from_percent(3.0)),
        unavailability: Rise::Relative(Fraction::from_percent(3.0)),
    };

    pub const RR_22_5M: Self = Self {
        citation: Citation::new("RR No. 22.5M", Status::Memory),
        scope: "a geostationary link from all non-geostationary systems, at 37.5 to 42.5, 47.2 to 50.2 and 50.4 to 51.4 GHz",
        throughput_loss: Some(Fraction::from_percent(8.0)),
        unavailability: Rise::Relative(Fraction::from_percent(10.0)),
    };

    /// Interference may take a tenth of a link's allowance. Rain is taken to use all of the other
    /// nine, so the rise may be a ninth.
    pub const S1323: Self = Self {
        citation: Citation::new("S.1323", Status::Memory),
        scope: "a geostationary link from all interference that varies in time",
        throughput_loss: None,
        unavailability: Rise::Relative(Fraction::from_unit(1.0 / 9.0)),
    };

    pub const FCC_24_117: Self = Self {
        citation: Citation::new("FCC 24-117", Status::SecondHand),
        scope: "an earlier non-geostationary system from a later one",
        throughput_loss: Some(Fraction::from_percent(3.0)),
        unavailability: Rise::Absolute(Fraction::from_percent(0.4)),
    };

    pub const FCC_2026: Self = Self {
        citation: Citation::new("FCC order of 30 April 2026", Status::Transcribed),
        scope: "a geostationary link from a non-geostationary system, in the Ku and Ka bands in the US",
        throughput_loss: Some(Fraction::from_percent(3.0)),
        unavailability: Rise::Absolute(Fraction::from_percent(0.1)),
    };
}
