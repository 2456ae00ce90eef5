use super::*;
use crate::orbit::{Earth, MeanElements, Sgp4, Vector};
use crate::regulation::status::Status;
use OrbitClass::{Geostationary, High, Low};

const DEG: fn(f64) -> Angle = Angle::from_degrees;

fn downlink(low_mhz: f64, high_mhz: f64, orbit: OrbitClass) -> Downlink {
    Downlink {
        edges: (Frequency::from_mhz(low_mhz), Frequency::from_mhz(high_mhz)),
        orbit,
        region: Region::One,
        service: None,
        size: SystemSize::default(),
    }
}

/// Each limit at the horizon, with its reference bandwidth in kHz.
fn lowest(downlink: Downlink, book: RuleBook) -> Vec<(f64, f64)> {
    let limits = downlink.limits(book).unwrap_or_default();
    limits
        .iter()
        .map(|limit| {
            (
                limit.at(Angle::ZERO).dbw_m2(),
                limit.reference_bandwidth.hz() / 1e3,
            )
        })
        .collect()
}

#[test]
fn the_terms_lower_the_first_point_alone() {
    let size = |satellites, most_in_view| SystemSize {
        satellites,
        most_in_view,
        co_frequency: satellites,
    };
    for (satellites, in_view, x_db) in [
        (50, 9, 0.0),
        (66, 9, 0.672),
        (288, 9, 10.0),
        (588, 40, 14.348),
        (6000, 1000, 30.0),
        (6001, 100, 21.0),
    ] {
        assert!(
            (size(satellites, in_view).x_db() - x_db).abs() < 5e-4,
            "{satellites}"
        );
    }
    let curve = |downlink: Downlink| {
        let limits = downlink.limits(RuleBook::Rr).unwrap();
        assert_eq!(limits.len(), 1);
        [0.0, 5.0, 15.0, 25.0, 90.0]
            .map(|angle| (limits[0].at(DEG(angle)).dbw_m2() * 1e6).round() / 1e6)
    };
    let ka = Downlink {
        size: size(1000, 40),
        ..downlink(17_800.0, 18_050.0, Low)
    };
    assert_eq!(curve(ka), [-135.3, -135.3, -120.15, -105.0, -105.0]);
    let c = |count| Downlink {
        size: size(count, 1),
        ..downlink(3700.0, 3736.0, Low)
    };
    assert_eq!(curve(c(2)), [-138.0, -138.0, -132.0, -126.0, -126.0]);
    assert_eq!(curve(c(100)), [-148.0, -148.0, -137.0, -126.0, -126.0]);
}

#[test]
fn rows_follow_band_orbit_region_service_and_book() {
    let rr = |downlink| lowest(downlink, RuleBook::Rr);
    assert_eq!(
        rr(downlink(11_450.0, 11_700.0, Geostationary)),
        [(-150.0, 4.0)]
    );
    assert_eq!(rr(downlink(11_450.0, 11_700.0, High)), [(-129.0, 1e3)]);
    assert_eq!(rr(downlink(11_450.0, 11_700.0, Low)), [(-126.0, 1e3)]);
    assert_eq!(
        rr(downlink(11_600.0, 11_800.0, Low)),
        [(-126.0, 1e3), (-124.0, 1e3)]
    );
    assert_eq!(rr(downlink(10_700.0, 10_700.0, Low)), [(-126.0, 1e3)]);
    assert_eq!(
        rr(downlink(18_650.0, 18_700.0, Geostationary)),
        [(-115.0, 1e3), (-95.0, 2e5)]
    );
    assert_eq!(
        lowest(downlink(11_450.0, 11_700.0, Low), RuleBook::Cfr),
        [(-150.0, 4.0), (-126.0, 1e3)]
    );

    let ku = downlink(12_300.0, 12_336.0, Geostationary);
    assert_eq!(rr(ku), []);
    let asian = Downlink {
        region: Region::Three,
        ..ku
    }
    .limits(RuleBook::Rr)
    .unwrap();
    assert_eq!(asian[0].citation.status, Status::SecondHand);

    let imager = downlink(8100.0, 8300.0, Low);
    assert!(imager.limits(RuleBook::Rr).unwrap()[0].notes[0].contains("Earth exploration"));
    assert_eq!(
        rr(Downlink {
            service: Some(RadioService::Mobile),
            ..imager
        }),
        []
    );
}

#[test]
fn no_limit_comes_with_its_reason() {
    for (mhz, orbit, book, reason) in [
        (20_000.0, Low, RuleBook::Rr, "no limit at 20 GHz"),
        (1620.0, Low, RuleBook::Rr, "no limit at 1.62 GHz"),
        (
            11_900.0,
            Geostationary,
            RuleBook::Rr,
            "no limit for a geostationary satellite at 11.9 GHz",
        ),
        (1520.0, Geostationary, RuleBook::Rr, "not built in"),
        (18_000.0, Low, RuleBook::Cfr, "only some paragraphs"),
    ] {
        let why = downlink(mhz - 1.0, mhz + 1.0, orbit)
            .limits(book)
            .unwrap_err();
        assert!(why.contains(reason), "{why}");
    }
}

#[test]
fn a_stated_limit_is_checked_and_interpolated() {
    let stated = |points: &[(f64, f64)], hz| {
        let points: Vec<_> = points
            .iter()
            .map(|&(angle, db)| (DEG(angle), FluxDensity::from_dbw_m2(db)))
            .collect();
        Limit::stated(&points, Frequency::from_hz(hz))
    };
    let limit = stated(&[(10.0, -140.0), (30.0, -130.0)], 4e3).unwrap();
    assert_eq!(
        [-1.0, 14.0, 90.0].map(|angle| limit.at(DEG(angle)).dbw_m2()),
        [-140.0, -138.0, -130.0]
    );
    for (points, hz, fault) in [
        (&[][..], 4e3, "at least one"),
        (&[(5.0, -140.0)], 0.0, "reference bandwidth"),
        (&[(95.0, -140.0)], 4e3, "0 to 90"),
        (&[(5.0, 140.0)], 4e3, "from -350"),
        (&[(5.0, -140.0), (4.0, -130.0)], 4e3, "must rise"),
    ] {
        assert!(stated(points, hz).unwrap_err().contains(fault), "{fault}");
    }
}

#[test]
fn orbits_are_classed_by_apogee_and_inclination() {
    let class = |revolutions_per_day, eccentricity, inclination| {
        let elements = MeanElements {
            epoch: "2024-01-01T00:00:00Z".parse().unwrap(),
            revolutions_per_day,
            eccentricity,
            inclination: DEG(inclination),
            raan: Angle::ZERO,
            argument_of_perigee: DEG(270.0),
            mean_anomaly: Angle::ZERO,
            bstar: 0.0,
        };
        OrbitClass::of(&Orbit::Sgp4(Sgp4::new(&elements).unwrap()))
    };
    // Molniya, GPS, the same over the equator, Starlink, and a geostationary satellite.
    assert_eq!(
        [
            class(2.0, 0.72, 63.4),
            class(2.0, 0.0, 55.0),
            class(2.0, 0.0, 5.0),
            class(15.05, 0.0, 53.0),
            class(1.0027, 0.0, 0.05)
        ],
        [High, High, Low, Low, Geostationary]
    );
}

/// From the equator, a ring of radius `r` shows the arc within `acos(R / r)` to either side.
#[test]
fn the_most_in_view_of_a_ring_is_its_visible_arc() {
    let on_ring = |step: u32| {
        let (sin, cos) = DEG(f64::from(step)).sin_cos();
        Vector::new(cos, sin, 0.0) * 7378.137
    };
    let ring: Vec<_> = (0..360).map(on_ring).collect();
    let arc_deg = 2.0 * (6378.137f64 / 7378.137).acos().to_degrees();
    let sites = worldwide_sites(Earth::default());
    assert_eq!(most_in_view(&sites, &ring), arc_deg.ceil() as u32);
    assert_eq!(most_in_view(&sites[..100], &ring), 0);
}

#[test]
#[ignore = "reads ../shared"]
fn every_row_is_the_regulations() {
    use RadioService::*;
    let rows = crate::reference::table("sharing/pfd_limits.csv");
    assert_eq!(rows.len(), RR_ROWS.len() + CFR_ROWS.len());
    let services = [
        ("FSS", Fixed),
        ("BSS", Broadcasting),
        ("MSS", Mobile),
        ("RDSS", Radiodetermination),
        ("ISS", InterSatellite),
        ("EESS", EarthExploration),
        ("SR", SpaceResearch),
        ("SO", SpaceOperation),
        ("MetSat", Meteorological),
    ];
    for (row, ours) in rows.iter().zip(RR_ROWS.iter().chain(CFR_ROWS)) {
        let lists = |column, word| row.text(column).split([' ', '-']).any(|one| one == word);
        assert_eq!(
            ours.citation.name.replace(" Table", ""),
            row.text("source").trim_start_matches("47 ")
        );
        assert_eq!(
            ours.band_mhz,
            (row.number("low_MHz"), row.number("high_MHz"))
        );
        assert_eq!(ours.reference_khz, row.number("ref_bandwidth_kHz"));
        let points: Vec<_> = ours
            .points
            .iter()
            .map(|(angle, db)| format!("{angle}:{db}"))
            .collect();
        assert_eq!(points.join(" "), row.text("mask_deg_dBW_m2"));
        for (name, service) in services {
            assert_eq!(
                serves(ours, service),
                lists("services", name) || lists("services", "any"),
                "{row:?}"
            );
        }
        for (name, region) in ["R1", "R2", "R3"].into_iter().zip(Region::ALL) {
            let everywhere = ["", "US"].contains(&row.text("area"));
            assert_eq!(
                ours.regions.contains(&region),
                everywhere || lists("area", name),
                "{row:?}"
            );
        }
        for (names, orbit) in [
            (["gso", "gso"], Geostationary),
            (["ngso", "ngso-high"], High),
            (["ngso", "ngso-low"], Low),
        ] {
            let named = row.text("orbit");
            assert_eq!(
                ours.orbits.contains(&orbit),
                named == "any" || names.contains(&named),
                "{row:?}"
            );
        }
        let term = match ours.footnote {
            Some(Footnote::TermX) => "X",
            Some(Footnote::TermY) => "Y",
            _ => "",
        };
        assert_eq!(term, row.text("term"));
    }
}
