//! The rows of Table 21-4 of the Radio Regulations (2024), and of 47 CFR 25.208.

use crate::regulation::region::Region;
use crate::regulation::service::RadioService;
use crate::regulation::status::{Citation, Status};

/// The kinds of orbit that the limits tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OrbitClass {
    Geostationary,
    /// With an apogee above 18,000 km, and inclined by 35 to 145 degrees.
    High,
    /// Any other.
    Low,
}

/// What a row's footnote adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Footnote {
    /// X of No. 21.16.6 lowers the first point.
    TermX,
    /// Y of No. 21.16.15 lowers the first point.
    TermY,
    /// Only in the countries of Nos. 5.494 and 5.496.
    ListedCountries,
    /// For systems of up to 99 satellites.
    FewSatellites,
    /// 3 dB more for 5 % of the time, by No. 21.16.2.
    MoreAtTimes,
    /// 12 dB more against rain.
    MoreInRain,
}

pub(super) struct Row {
    pub citation: Citation,
    pub band_mhz: (f64, f64),
    /// Empty for every service.
    pub services: &'static [RadioService],
    pub orbits: &'static [OrbitClass],
    pub reference_khz: f64,
    /// Angles of arrival in degrees, and limits in dB(W/m²).
    pub points: &'static [(f64, f64)],
    pub regions: &'static [Region],
    pub footnote: Option<Footnote>,
}

const fn row(
    citation: Citation,
    band_mhz: (f64, f64),
    services: &'static [RadioService],
    orbits: &'static [OrbitClass],
    reference_khz: f64,
    points: &'static [(f64, f64)],
) -> Row {
    Row {
        citation,
        band_mhz,
        services,
        orbits,
        reference_khz,
        points,
        regions: &Region::ALL,
        footnote: None,
    }
}

impl Row {
    const fn only_in(self, regions: &'static [Region]) -> Self {
        Self { regions, ..self }
    }

    const fn with(self, footnote: Footnote) -> Self {
        Self {
            footnote: Some(footnote),
            ..self
        }
    }
}

const RR: Citation = Citation::new("RR Table 21-4", Status::Transcribed);
const RR_SECOND_HAND: Citation = Citation::new(RR.name, Status::SecondHand);

const fn cfr(paragraph: &'static str) -> Citation {
    Citation::new(paragraph, Status::Text)
}

const GSO: &[OrbitClass] = &[OrbitClass::Geostationary];
const NGSO_HIGH: &[OrbitClass] = &[OrbitClass::High];
const NGSO_LOW: &[OrbitClass] = &[OrbitClass::Low];
const NGSO: &[OrbitClass] = &[OrbitClass::High, OrbitClass::Low];
const ANY: &[OrbitClass] = &[OrbitClass::Geostationary, OrbitClass::High, OrbitClass::Low];

use Footnote::{FewSatellites, ListedCountries, MoreAtTimes, MoreInRain, TermX, TermY};
use RadioService::{
    Broadcasting as BSS, EarthExploration as EESS, Fixed as FSS, InterSatellite as ISS,
    Meteorological as METSAT, Mobile as MSS, Radiodetermination as RDSS, SpaceOperation as SO,
    SpaceResearch as SR,
};
use Region::{One, Three, Two};

/// The bands in which Table 21-4 has limits that are not among [`RR_ROWS`], in MHz.
pub(super) const RR_LEFT_OUT: [(f64, f64); 2] = [(1518.0, 1525.0), (9900.0, 10_400.0)];

#[rustfmt::skip]
pub(super) const RR_ROWS: &[Row] = &[
    row(RR, (1525.0, 1530.0), &[METSAT, SR, SO, EESS], ANY, 4.0, &[(5.0, -154.0), (25.0, -144.0)]).only_in(&[One, Three]),
    row(RR, (1670.0, 1710.0), &[METSAT, SR, SO, EESS], ANY, 4.0, &[(5.0, -154.0), (25.0, -144.0)]),
    row(RR, (2025.0, 2110.0), &[METSAT, SR, SO, EESS], ANY, 4.0, &[(5.0, -154.0), (25.0, -144.0)]),
    row(RR, (2200.0, 2300.0), &[METSAT, SR, SO, EESS], ANY, 4.0, &[(5.0, -154.0), (25.0, -144.0)]),
    row(RR, (1670.0, 1700.0), &[EESS, METSAT], ANY, 1500.0, &[(0.0, -133.0)]),
    row(RR, (2500.0, 2690.0), &[FSS, BSS, RDSS, MSS], ANY, 1000.0, &[(5.0, -136.0), (25.0, -125.0)]),
    row(RR, (3400.0, 4200.0), &[FSS], GSO, 4.0, &[(5.0, -152.0), (25.0, -142.0)]),
    row(RR, (3400.0, 4200.0), &[FSS], NGSO, 1000.0, &[(5.0, -138.0), (25.0, -126.0)]).with(TermY),
    row(RR, (4500.0, 4800.0), &[FSS, METSAT, MSS, SR], ANY, 4.0, &[(5.0, -152.0), (25.0, -142.0)]),
    row(RR, (7250.0, 7900.0), &[FSS, METSAT, MSS, SR], ANY, 4.0, &[(5.0, -152.0), (25.0, -142.0)]),
    row(RR, (5150.0, 5216.0), &[FSS], ANY, 4.0, &[(0.0, -164.0)]),
    row(RR, (6700.0, 6825.0), &[FSS], ANY, 1000.0, &[(5.0, -137.0), (25.0, -127.0)]),
    row(RR, (6825.0, 7075.0), &[FSS], ANY, 4.0, &[(5.0, -154.0), (25.0, -144.0)]),
    row(RR, (6825.0, 7075.0), &[FSS], ANY, 1000.0, &[(5.0, -134.0), (25.0, -124.0)]),
    row(RR, (8025.0, 8500.0), &[EESS, SR], ANY, 4.0, &[(5.0, -150.0), (25.0, -140.0)]),
    row(RR, (10_700.0, 11_700.0), &[FSS], GSO, 4.0, &[(5.0, -150.0), (25.0, -140.0)]),
    row(RR, (10_700.0, 11_700.0), &[FSS], NGSO_LOW, 1000.0, &[(5.0, -126.0), (25.0, -116.0)]),
    row(RR_SECOND_HAND, (10_700.0, 11_700.0), &[FSS], NGSO_HIGH, 1000.0, &[(5.0, -129.0), (25.0, -114.0)]),
    row(RR_SECOND_HAND, (11_700.0, 12_500.0), &[FSS], NGSO_HIGH, 1000.0, &[(5.0, -129.0), (25.0, -114.0)]).only_in(&[One]),
    row(RR_SECOND_HAND, (12_500.0, 12_750.0), &[FSS], NGSO_HIGH, 1000.0, &[(5.0, -129.0), (25.0, -114.0)]).only_in(&[One]).with(ListedCountries),
    row(RR_SECOND_HAND, (11_700.0, 12_700.0), &[FSS], NGSO_HIGH, 1000.0, &[(5.0, -129.0), (25.0, -114.0)]).only_in(&[Two]),
    row(RR_SECOND_HAND, (11_700.0, 12_750.0), &[FSS], NGSO_HIGH, 1000.0, &[(5.0, -129.0), (25.0, -114.0)]).only_in(&[Three]),
    row(RR_SECOND_HAND, (11_700.0, 12_500.0), &[FSS], NGSO_LOW, 1000.0, &[(5.0, -124.0), (25.0, -114.0)]).only_in(&[One]),
    row(RR_SECOND_HAND, (12_500.0, 12_750.0), &[FSS], NGSO_LOW, 1000.0, &[(5.0, -124.0), (25.0, -114.0)]).only_in(&[One]).with(ListedCountries),
    row(RR_SECOND_HAND, (11_700.0, 12_700.0), &[FSS], NGSO_LOW, 1000.0, &[(5.0, -124.0), (25.0, -114.0)]).only_in(&[Two]),
    row(RR_SECOND_HAND, (11_700.0, 12_750.0), &[FSS], NGSO_LOW, 1000.0, &[(5.0, -124.0), (25.0, -114.0)]).only_in(&[Three]),
    row(RR_SECOND_HAND, (12_200.0, 12_750.0), &[FSS], GSO, 4.0, &[(5.0, -148.0), (25.0, -138.0)]).only_in(&[Three]),
    row(RR, (12_500.0, 12_750.0), &[FSS], GSO, 4.0, &[(5.0, -148.0), (25.0, -138.0)]).only_in(&[One]).with(ListedCountries),
    row(RR, (13_400.0, 13_650.0), &[FSS], GSO, 4.0, &[(0.0, -159.0), (25.0, -149.0), (80.0, -149.0), (84.0, -151.0)]).only_in(&[One]),
    row(RR, (17_700.0, 19_300.0), &[FSS, ISS], GSO, 1000.0, &[(5.0, -115.0), (25.0, -105.0)]),
    row(RR, (17_700.0, 19_300.0), &[METSAT], ANY, 1000.0, &[(5.0, -115.0), (25.0, -105.0)]),
    row(RR, (17_700.0, 19_300.0), &[FSS], NGSO_LOW, 1000.0, &[(5.0, -115.0), (25.0, -105.0)]).with(TermX),
    row(RR_SECOND_HAND, (18_800.0, 19_300.0), &[ISS], NGSO_LOW, 1000.0, &[(5.0, -115.0), (25.0, -105.0)]).with(TermX),
    row(RR_SECOND_HAND, (17_700.0, 19_700.0), &[FSS, ISS], NGSO_HIGH, 1000.0, &[(3.0, -120.0), (12.0, -112.0), (25.0, -105.0)]),
    row(RR, (18_600.0, 18_800.0), &[FSS], ANY, 200_000.0, &[(0.0, -95.0)]).with(MoreAtTimes),
    row(RR, (19_300.0, 19_700.0), &[FSS, ISS], GSO, 1000.0, &[(5.0, -115.0), (25.0, -105.0)]),
    row(RR, (19_300.0, 19_700.0), &[FSS, ISS], NGSO_LOW, 1000.0, &[(5.0, -115.0), (25.0, -105.0)]),
    row(RR, (21_400.0, 22_000.0), &[BSS], ANY, 1000.0, &[(5.0, -115.0), (25.0, -105.0)]).only_in(&[One, Three]),
    row(RR, (22_550.0, 23_550.0), &[ISS, EESS, SR], ANY, 1000.0, &[(5.0, -115.0), (25.0, -105.0)]),
    row(RR, (24_450.0, 24_750.0), &[ISS, EESS, SR], ANY, 1000.0, &[(5.0, -115.0), (25.0, -105.0)]),
    row(RR, (25_250.0, 27_500.0), &[ISS, EESS, SR], ANY, 1000.0, &[(5.0, -115.0), (25.0, -105.0)]),
    row(RR, (27_500.0, 27_501.0), &[FSS], ANY, 1000.0, &[(5.0, -115.0), (25.0, -105.0)]),
    row(RR_SECOND_HAND, (27_500.0, 30_000.0), &[ISS], NGSO, 1000.0, &[(5.0, -120.0), (25.0, -110.0)]),
    row(RR, (31_800.0, 32_300.0), &[SR], ANY, 1000.0, &[(5.0, -120.0), (25.0, -105.0)]),
    row(RR, (32_300.0, 33_000.0), &[ISS], ANY, 1000.0, &[(5.0, -135.0), (25.0, -115.0)]),
    row(RR_SECOND_HAND, (37_000.0, 38_000.0), &[SR], NGSO, 1000.0, &[(5.0, -120.0), (25.0, -105.0)]),
    row(RR, (37_000.0, 38_000.0), &[SR], GSO, 1000.0, &[(5.0, -125.0), (25.0, -105.0)]),
    row(RR, (37_500.0, 40_000.0), &[FSS, MSS], NGSO, 1000.0, &[(5.0, -120.0), (25.0, -105.0)]).with(FewSatellites),
    row(RR, (37_500.0, 40_000.0), &[FSS, MSS], GSO, 1000.0, &[(5.0, -127.0), (20.0, -107.0), (25.0, -105.0)]),
    row(RR, (40_000.0, 40_500.0), &[FSS, MSS], ANY, 1000.0, &[(5.0, -115.0), (25.0, -105.0)]),
    row(RR, (40_500.0, 42_000.0), &[FSS, BSS], NGSO, 1000.0, &[(5.0, -115.0), (25.0, -105.0)]).with(FewSatellites),
    row(RR, (40_500.0, 42_000.0), &[FSS, BSS], GSO, 1000.0, &[(5.0, -120.0), (15.0, -110.0), (25.0, -105.0)]),
    row(RR_SECOND_HAND, (42_000.0, 42_500.0), &[FSS, BSS], NGSO, 1000.0, &[(5.0, -120.0), (25.0, -105.0)]).with(FewSatellites),
    row(RR, (42_000.0, 42_500.0), &[FSS, BSS], GSO, 1000.0, &[(5.0, -127.0), (20.0, -107.0), (25.0, -105.0)]),
    row(RR, (47_500.0, 47_900.0), &[FSS], GSO, 1000.0, &[(5.0, -115.0), (25.0, -105.0)]).only_in(&[One]),
    row(RR, (48_200.0, 48_540.0), &[FSS], GSO, 1000.0, &[(5.0, -115.0), (25.0, -105.0)]).only_in(&[One]),
    row(RR, (49_440.0, 50_200.0), &[FSS], GSO, 1000.0, &[(5.0, -115.0), (25.0, -105.0)]).only_in(&[One]),
];

/// Only some of the section's paragraphs.
#[rustfmt::skip]
pub(super) const CFR_ROWS: &[Row] = &[
    row(cfr("CFR 25.208(v)"), (2496.0, 2500.0), &[], NGSO, 4.0, &[(5.0, -144.0), (25.0, -131.0)]),
    row(cfr("CFR 25.208(v)"), (2496.0, 2500.0), &[], NGSO, 1000.0, &[(5.0, -126.0), (25.0, -113.0)]),
    row(cfr("CFR 25.208(a)"), (3650.0, 4200.0), &[], ANY, 4.0, &[(5.0, -152.0), (25.0, -142.0)]),
    row(cfr("CFR 25.208(b)"), (10_700.0, 11_700.0), &[FSS], NGSO, 4.0, &[(5.0, -150.0), (25.0, -140.0)]),
    row(cfr("CFR 25.208(b)"), (10_700.0, 11_700.0), &[FSS], NGSO, 1000.0, &[(5.0, -126.0), (25.0, -116.0)]),
    row(cfr("CFR 25.208(q)(1)"), (37_500.0, 40_000.0), &[], GSO, 1000.0, &[(5.0, -139.0), (20.0, -119.0), (25.0, -117.0)]).with(MoreInRain),
    row(cfr("CFR 25.208(r)(1)"), (37_500.0, 40_000.0), &[], NGSO, 1000.0, &[(5.0, -132.0), (25.0, -117.0)]).with(MoreInRain),
];
