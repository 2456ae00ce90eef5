use super::*;

fn mask(ghz: f64, dish_m: f64, latitude: f64) -> Mask {
    let band = Band::find(Frequency::from_ghz(ghz), Region::One, None).unwrap();
    Mask::of(&band, Length::from_m(dish_m), Angle::from_degrees(latitude))
}

/// Each line is an edge, with the table of each Region just above it.
#[test]
fn every_edge_of_every_band_parts_the_right_tables() {
    let table = |ghz: f64, region| {
        Band::find(Frequency::from_ghz(ghz), region, None).map_or("", |band| &band.table[4..])
    };
    let mut below = [""; 3];
    for (ghz, above) in [
        (3.7, ["E"; 3]),
        (4.2, [""; 3]),
        (10.7, ["A", "A", "A"]),
        (11.7, ["D", "A", "D"]),
        (12.2, ["D", "D", "A"]),
        (12.5, ["A", "D", "A"]),
        (12.7, ["A", "", "A"]),
        (12.75, [""; 3]),
        (17.3, ["B"; 3]),
        (17.7, [""; 3]),
        (17.8, ["B"; 3]),
        (18.6, [""; 3]),
        (19.7, ["C"; 3]),
        (20.2, [""; 3]),
    ] {
        assert_eq!(
            Region::ALL.map(|region| table(ghz - 1e-4, region)),
            below,
            "{ghz}"
        );
        assert_eq!(
            Region::ALL.map(|region| table(ghz + 1e-4, region)),
            above,
            "{ghz}"
        );
        let on_edge = [0, 1, 2].map(|n| {
            if above[n].is_empty() || below[n] == "A" {
                below[n]
            } else {
                above[n]
            }
        });
        assert_eq!(
            Region::ALL.map(|region| table(ghz, region)),
            on_edge,
            "{ghz}"
        );
        below = above;
    }
    let broadcast = |region| {
        Band::find(
            Frequency::from_ghz(12.6),
            region,
            Some(RadioService::Broadcasting),
        )
    };
    assert_eq!(broadcast(Region::Three).unwrap().table, "22-1D");
    assert!(broadcast(Region::One).unwrap_err().contains("11.7 to 12.5"));
    let ceiling = |dish_m| mask(12.0, dish_m, 70.0).limit_db(Fraction::ZERO);
    assert_eq!([1.2, 1.8].map(ceiling), [-160.0, -165.3]);
}

#[test]
fn masks_follow_band_dish_latitude_and_time() {
    let limit =
        |mask: Mask, percent| (mask.limit_db(Fraction::from_percent(percent)) * 1e6).round() / 1e6;
    let small = mask(11.0, 0.65, 70.0);
    assert_eq!((small.table, small.dish.m()), ("22-1A", 0.6));
    assert_eq!(
        [100.0, 10.0, 10f64.sqrt(), 1e-4, 0.0].map(|p| limit(small, p)),
        [-175.4, -174.0, -172.4, -160.0, -160.0]
    );
    assert!((small.rarest().percent() - 0.003).abs() < 1e-9);
    assert_eq!(
        [50.0, -60.0, 70.0].map(|latitude| limit(mask(11.0, 1.2, latitude), 0.0)),
        [-160.0, -162.125, -165.3]
    );
    assert_eq!(
        [0.21, 0.2, 0.1].map(|p| limit(mask(18.0, 5.0, 0.0), p)),
        [-185.4, -180.0, -180.0]
    );
    let outside = Band::find(Frequency::from_ghz(19.0), Region::One, None);
    assert!(outside.unwrap_err().contains("19.7 to 20.2"));
}

#[test]
fn the_margin_is_taken_where_the_distribution_is_closest() {
    let (mask, mut distribution) = (mask(11.0, 0.6, 0.0), Distribution::default());
    (0..900).for_each(|_| distribution.add(0.0));
    assert_eq!(mask.margin(&distribution), None);
    // The peak at 1 % keeps 1.2 dB under its limit of -170.8, but -173 for 10 % breaks -174.
    (0..90).for_each(|_| distribution.add(Ratio::from_db(-173.0).linear()));
    (0..10).for_each(|_| distribution.add(Ratio::from_db(-172.0).linear()));
    let worst = mask.margin(&distribution).unwrap();
    assert!((worst.margin.db() + 1.0).abs() < 1e-9);
    assert_eq!((worst.level_db, worst.exceeded.percent()), (-173.0, 10.0));
}

#[test]
#[ignore = "reads ../shared"]
fn every_corner_is_the_regulations() {
    let rows: Vec<_> = [
        "itu/epfd_down_limits.csv",
        "sharing/epfd_down_bss_limits.csv",
    ]
    .into_iter()
    .flat_map(crate::reference::table)
    .collect();
    let narrow = rows
        .iter()
        .filter(|row| row.number("ref_bandwidth_kHz") == 40.0);
    let expected: Vec<_> = narrow
        .map(|row| {
            (
                row.text("table"),
                row.number("dish_m"),
                (row.number("epfd_dBW_m2"), row.number("not_exceeded_pct")),
            )
        })
        .collect();
    let ours: Vec<_> = MASKS
        .iter()
        .filter(|mask| mask.0 != "22-1E")
        .flat_map(|&(table, dish, corners)| {
            corners.iter().map(move |&corner| (table, dish, corner))
        })
        .collect();
    assert_eq!(ours, expected);
}

#[test]
fn the_c_band_has_one_level_for_each_dish_in_4_khz() {
    let band = Band::find(Frequency::from_ghz(4.0), Region::Two, None).unwrap();
    assert_eq!(
        (band.citation().name, band.reference_bandwidth().hz()),
        ("RR Table 22-1E", 4e3)
    );
    for (dish_m, level) in [(1.8, -195.4), (4.5, -203.3), (18.0, -212.0)] {
        let limit = |percent| mask(4.0, dish_m, 70.0).limit_db(Fraction::from_percent(percent));
        assert_eq!([0.0, 1.0, 100.0].map(limit), [level; 3]);
    }
    let mobile = Band::find(
        Frequency::from_ghz(4.0),
        Region::Two,
        Some(RadioService::Mobile),
    );
    assert!(mobile.unwrap_err().contains("not the mobile-satellite"));
}
