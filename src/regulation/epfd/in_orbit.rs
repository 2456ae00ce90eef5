//! The EPFD limits at a geostationary satellite: Table 22-2 of the Radio Regulations for a
//! non-geostationary system's earth stations, and Table 22-3 for its satellites.

use crate::antenna::{Antenna, Pattern};
use crate::regulation::region::Region;
use crate::regulation::status::{Citation, Status};
use crate::units::{Angle, FluxDensity, Frequency, Gain, Ratio};

/// Which of a system's transmitters are summed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Senders {
    /// EPFD up.
    EarthStations,
    /// EPFD between satellites.
    Satellites,
}

/// A level that may never be exceeded, in the beam of a reference antenna.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OrbitLimit {
    pub citation: Citation,
    pub edges: (Frequency, Frequency),
    pub level: FluxDensity,
    pub reference_bandwidth: Frequency,
    pub beamwidth: Angle,
    /// From Table 16 of ITU-R S.1503-4.
    pub peak_gain: Gain,
    /// `Ls` of ITU-R S.672.
    pub side_lobe_level: Ratio,
    senders: Senders,
    regions: &'static [Region],
}

/// The level in dB(W/m²), its bandwidth in kHz, and the antenna's beamwidth, gain and side lobes.
type Terms = (f64, f64, f64, f64, f64);

const C_BAND: Terms = (-183.0, 4.0, 1.5, 41.0, -20.0);
const KU_BAND: Terms = (-160.0, 40.0, 4.0, 32.4, -20.0);
const KA_BAND: Terms = (-162.0, 40.0, 1.55, 40.7, -10.0);

const fn limit(
    (senders, citation): (Senders, Citation),
    (low_mhz, high_mhz): (f64, f64),
    regions: &'static [Region],
    (level_db, reference_khz, beamwidth_deg, peak_dbi, side_lobe_db): Terms,
) -> OrbitLimit {
    OrbitLimit {
        citation,
        edges: (Frequency::from_mhz(low_mhz), Frequency::from_mhz(high_mhz)),
        level: FluxDensity::from_dbw_m2(level_db),
        reference_bandwidth: Frequency::from_hz(reference_khz * 1e3),
        beamwidth: Angle::from_degrees(beamwidth_deg),
        peak_gain: Gain::from_dbi(peak_dbi),
        side_lobe_level: Ratio::from_db(side_lobe_db),
        senders,
        regions,
    }
}

#[rustfmt::skip]
const LIMITS: [OrbitLimit; 13] = {
    use Region::{One, Three, Two};
    let up = (Senders::EarthStations, Citation::new("RR Table 22-2", Status::SecondHand));
    // 47 CFR 25.208(k) of 2017 repeats these rows.
    let up_as_read = (up.0, Citation::new(up.1.name, Status::Text));
    let between = (Senders::Satellites, Citation::new("RR Table 22-3", Status::SecondHand));
    [
        limit(up, (5925.0, 6725.0), &Region::ALL, C_BAND),
        limit(up_as_read, (12_500.0, 12_750.0), &Region::ALL, KU_BAND),
        limit(up_as_read, (12_750.0, 13_250.0), &Region::ALL, KU_BAND),
        limit(up_as_read, (13_750.0, 14_500.0), &Region::ALL, KU_BAND),
        limit(up, (17_300.0, 18_100.0), &[One, Three], KU_BAND),
        limit(up, (17_800.0, 18_100.0), &[Two], KU_BAND),
        limit(up, (27_500.0, 28_600.0), &Region::ALL, KA_BAND),
        limit(up, (29_500.0, 30_000.0), &Region::ALL, KA_BAND),
        limit(between, (10_700.0, 11_700.0), &[One], KU_BAND),
        limit(between, (12_500.0, 12_750.0), &[One], KU_BAND),
        limit(between, (12_700.0, 12_750.0), &[Two], KU_BAND),
        limit(between, (17_300.0, 17_700.0), &[One, Two], KU_BAND),
        limit(between, (17_800.0, 18_400.0), &Region::ALL, KU_BAND),
    ]
};

impl OrbitLimit {
    /// The limit at a frequency, for a beam that serves a Region or any of them, or why there is none.
    pub fn find(
        senders: Senders,
        frequency: Frequency,
        region: Option<Region>,
    ) -> Result<Self, String> {
        let rounded = Frequency::from_hz(frequency.hz().round());
        let open = || {
            LIMITS.iter().filter(|limit| {
                limit.senders == senders
                    && region.is_none_or(|region| limit.regions.contains(&region))
            })
        };
        let inside = open().find(|limit| (limit.edges.0..=limit.edges.1).contains(&rounded));
        inside.copied().ok_or_else(|| {
            let table = open().next().map_or("", |limit| limit.citation.name);
            let spans: Vec<_> = open()
                .map(|limit| format!("{} to {}", limit.edges.0.ghz(), limit.edges.1.ghz()))
                .collect();
            let place = region
                .map(|region| format!(" in {region}"))
                .unwrap_or_default();
            format!(
                "{table} covers {} GHz{place}, and not {frequency}",
                spans.join(", ")
            )
        })
    }

    /// The reference antenna.
    pub fn antenna(&self) -> Antenna {
        Antenna {
            pattern: Some(Pattern::S672),
            gain: Some(self.peak_gain),
            beamwidth: Some(self.beamwidth),
            side_lobe_level: Some(self.side_lobe_level),
            ..Antenna::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::antenna::Mount;

    #[test]
    fn limits_follow_senders_band_and_region() {
        let find =
            |senders, ghz, region| OrbitLimit::find(senders, Frequency::from_ghz(ghz), region);
        let level = |senders, ghz, region| {
            find(senders, ghz, region)
                .ok()
                .map(|limit| limit.level.dbw_m2())
        };
        assert_eq!(
            [6.0, 14.5, 17.5, 29.0, 30.0].map(|ghz| level(
                Senders::EarthStations,
                ghz,
                Some(Region::Two)
            )),
            [Some(-183.0), Some(-160.0), None, None, Some(-162.0)]
        );
        assert_eq!(level(Senders::Satellites, 11.0, None), Some(-160.0));
        let why = find(Senders::Satellites, 11.0, Some(Region::Three)).unwrap_err();
        assert!(why.contains("22-3 covers 17.8 to 18.4 GHz"), "{why}");
    }

    #[test]
    fn each_reference_antenna_is_sound_and_has_its_side_lobes() {
        for limit in LIMITS {
            assert_eq!(limit.antenna().problems(), []);
            let beam = limit.antenna().beam(limit.edges.0, Mount::Orbit, None);
            assert_eq!(beam.caveats(), [""; 0]);
            for (widths, db) in [(0.5, -3.0), (2.0, limit.side_lobe_level.db())] {
                let gain = Gain::from_linear(beam.linear_gain((limit.beamwidth * widths).cos()));
                assert!((gain.dbi() - limit.peak_gain.dbi() - db).abs() < 1e-6);
            }
        }
    }

    #[test]
    #[ignore = "reads ../shared"]
    fn every_row_is_the_regulations() {
        let rows = crate::reference::table("sharing/epfd_up_is_limits.csv");
        assert_eq!(rows.len(), LIMITS.len());
        for (row, limit) in rows.iter().zip(LIMITS) {
            assert!(limit.citation.name.ends_with(row.text("table")));
            assert_eq!(
                limit.senders == Senders::EarthStations,
                row.text("direction") == "up"
            );
            assert_eq!(
                Region::ALL.map(|region| limit.regions.contains(&region)),
                ['1', '2', '3'].map(|digit| row.text("regions").contains(digit))
            );
            for (column, ours) in [
                ("low_GHz", limit.edges.0.ghz()),
                ("high_GHz", limit.edges.1.ghz()),
                ("epfd_dBW_m2", limit.level.dbw_m2()),
                ("ref_bandwidth_kHz", limit.reference_bandwidth.hz() / 1e3),
                ("beamwidth_deg", limit.beamwidth.degrees()),
                ("peak_gain_dBi", limit.peak_gain.dbi()),
                ("Ls_dB", limit.side_lobe_level.db()),
            ] {
                assert_eq!(ours, row.number(column), "{column} of {row:?}");
            }
        }
    }
}
