//! Paths at the edges: the horizon and the zenith, poles, deserts and mountains, L band and 50 GHz.

use super::examples::rain_db;
use super::*;
use crate::units::Loss;

const MOUNTAIN: (Site, Climate) = place(47.4, 2.96, [35.0, 2.9, 8.0], 3.0);

const PLACES: [(Site, Climate); 9] = [
    LONDON,
    KUALA_LUMPUR,
    MOUNTAIN,
    place(90.0, 0.0, [6.0, 0.4, 1.5], 1.1),
    place(-90.0, 2.8, [0.0, 0.0, 0.0], 0.0),
    // Deserts, the second with hardly any rain.
    place(23.0, 0.3, [3.0, 4.7, 0.05], 4.0),
    place(-24.0, 2.4, [0.01, 4.7, 0.0101], 1.0),
    // The Dead Sea, and an aircraft.
    place(31.5, -0.43, [15.0, 3.6, 1.0], 15.0),
    place(50.0, 11.0, [30.0, 3.0, 5.0], 0.03),
];

fn conditions() -> Vec<Condition> {
    let mut all = vec![
        Condition::Clear,
        Condition::UniformRain(RainRate::from_mm_h(50.0)),
    ];
    for percent in [0.001, 0.1, 3.0, 60.0] {
        all.push(exceeded(percent));
        all.extend(
            [RainDistribution::P618, RainDistribution::LogNormal].map(|distribution| {
                Condition::Stochastic(WeatherState {
                    exceedance: exceedance(percent),
                    scintillation: 1.5,
                    distribution,
                })
            }),
        );
    }
    all
}

fn parts_db(losses: Losses) -> [f64; 5] {
    [
        losses.gas,
        losses.cloud,
        losses.rain,
        losses.scintillation,
        losses.total,
    ]
    .map(Loss::db)
}

/// What is left of the change in the losses over a span of elevations, against their total, after
/// halving the span twenty times toward the larger change. A slope vanishes, and a jump stays.
fn jump(parts_at: impl Fn(f64) -> [f64; 5], span: [f64; 2]) -> f64 {
    let change =
        |a: [f64; 5], b: [f64; 5]| a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f64>();
    let mut ends = span.map(|degrees| (degrees, parts_at(degrees)));
    for _ in 0..20 {
        let degrees = (ends[0].0 + ends[1].0) / 2.0;
        let middle = parts_at(degrees);
        ends[usize::from(change(ends[0].1, middle) > change(middle, ends[1].1))] =
            (degrees, middle);
    }
    change(ends[0].1, ends[1].1) / (2.0 * ends[0].1[4])
}

#[test]
fn losses_are_finite_and_continuous_from_the_horizon_to_the_zenith() {
    let mut at_five_degrees: f64 = 0.0;
    for (place, ghz) in PLACES
        .into_iter()
        .flat_map(|place| [1.6, 20.0, 50.0].map(|ghz| (place, ghz)))
    {
        for model in [Model::ItuR, Model::Ccir1990] {
            let path = SlantPath::new(&place.1, place.0, carrier(ghz, 45.0), model, &Effect::ALL);
            for condition in conditions() {
                let parts_at = |degrees| {
                    let losses = path.losses(DEG(degrees), condition);
                    let sound = parts_db(losses).iter().all(|db| (0.0..1e4).contains(db))
                        && (2.7..=290.0).contains(&losses.sky_temperature.kelvin())
                        && losses.xpd.is_none_or(|xpd| xpd.db().is_finite());
                    assert!(
                        sound,
                        "{place:?} {ghz} GHz {condition:?} at {degrees}: {losses:?}"
                    );
                    parts_db(losses)
                };
                for end in (1..=360).map(|quarters| f64::from(quarters) / 4.0) {
                    let jump = jump(parts_at, [end - 0.25, end]);
                    if end == 5.0 {
                        // P.618 goes from a curved Earth to a flat one.
                        at_five_degrees = at_five_degrees.max(jump);
                    } else {
                        assert!(
                            jump < 5e-4,
                            "{place:?} {ghz} GHz {model:?} {condition:?}: {jump} at {end}"
                        );
                    }
                }
            }
        }
    }
    println!("largest step at 5 degrees: {at_five_degrees:.3}");
    assert!((0.01..0.05).contains(&at_five_degrees), "{at_five_degrees}");
}

#[test]
fn the_table_keeps_to_the_formula_at_every_elevation() {
    let mut largest = [0.0f64; 2];
    for place in [LONDON, KUALA_LUMPUR, PLACES[5]] {
        for ghz in [1.6, 4.0, 12.0, 20.0, 30.0, 50.0] {
            let path = path(place, ghz, 0.0);
            for elevation in (0..=4500).map(|step| DEG(f64::from(step) / 50.0)) {
                let exact = rain_db(place, carrier(ghz, 0.0), elevation, 0.1);
                let error = (path.losses(elevation, exceeded(0.1)).rain.db() / exact - 1.0).abs();
                let largest = &mut largest[usize::from(elevation >= DEG(5.0))];
                *largest = largest.max(error);
            }
        }
    }
    println!(
        "rain table: {:.1e} under 5 degrees, {:.1e} above",
        largest[0], largest[1]
    );
    assert!(largest[0] < 1e-4 && largest[1] < 1e-5, "{largest:?}");
}

#[test]
fn a_station_above_the_rain_has_none_and_an_aircraft_no_cloud() {
    for condition in conditions() {
        let on_mountain = path(MOUNTAIN, 30.0, 45.0).losses(DEG(20.0), condition);
        assert_eq!((on_mountain.rain, on_mountain.xpd), (Loss::ZERO, None));
        assert!(on_mountain.gas > Loss::ZERO);
        assert_eq!(
            path(PLACES[8], 30.0, 45.0)
                .losses(DEG(20.0), condition)
                .cloud,
            Loss::ZERO
        );
    }
}

#[test]
fn impossible_humidity_and_height_stay_finite() {
    for (altitude_km, surface_km) in [(0.0, 9.0), (40.0, 40.0), (99.999, 0.0), (400.0, 0.0)] {
        let (site, climate) = place(0.0, altitude_km, [300.0, 10.0, 70.0], 40.0);
        let path = path(
            (
                site,
                Climate {
                    surface_height: KM(surface_km),
                    ..climate
                },
            ),
            22.2,
            0.0,
        );
        for (condition, degrees) in conditions()
            .into_iter()
            .flat_map(|condition| [(condition, 0.0), (condition, 0.01), (condition, 90.0)])
        {
            let parts = parts_db(path.losses(DEG(degrees), condition));
            assert!(
                parts.iter().all(|db| (0.0..1e5).contains(db)),
                "{altitude_km} km, {condition:?}: {parts:?}"
            );
        }
    }
}

#[test]
fn cloud_and_scintillation_are_held_under_five_degrees_with_a_warning() {
    let path = path(LONDON, 20.0, 45.0);
    let [low, five] = [1.0, 5.0].map(|degrees| path.losses(DEG(degrees), exceeded(1.0)));
    assert_near(low.cloud.db(), five.cloud.db(), 1e-9);
    assert_near(low.scintillation.db(), five.scintillation.db(), 1e-9);
    assert!(low.gas.db() > 2.0 * five.gas.db());
    assert!(path.caveats(exceeded(1.0), DEG(1.0))[0].contains("below 5 degrees"));
    assert!(path.caveats(exceeded(1.0), DEG(5.0)).is_empty());
    assert!(path.caveats(Condition::Clear, DEG(0.0)).is_empty());
    let [below, level] = [-3.0, 0.0].map(|degrees| path.losses(DEG(degrees), exceeded(1.0)));
    assert_eq!((below.rain, below.cloud), (level.rain, level.cloud));
    assert!(path.caveats(exceeded(1.0), DEG(-3.0))[1].contains("below the horizontal"));
}

#[test]
fn a_model_outside_its_range_says_so() {
    for (ghz, percent, word) in [
        (0.4, 1.0, "1000 GHz"),
        (1.6, 1.0, "ionosphere"),
        (70.0, 1.0, "55 GHz"),
        (20.0, 10.0, "5 %"),
    ] {
        assert!(path(LONDON, ghz, 0.0).caveats(exceeded(percent), DEG(30.0))[0].contains(word));
        assert!(
            path(LONDON, ghz, 0.0)
                .caveats(Condition::Vacuum, DEG(0.0))
                .is_empty()
        );
    }
}

#[test]
fn each_effect_can_stand_alone() {
    let whole = parts_db(path(LONDON, 20.0, 45.0).losses(DEG(30.0), exceeded(0.1)));
    for (index, effect) in Effect::ALL.into_iter().enumerate() {
        let alone = SlantPath::new(
            &LONDON.1,
            LONDON.0,
            carrier(20.0, 45.0),
            Model::ItuR,
            &[effect],
        );
        let mut expected = [0.0; 5];
        (expected[index], expected[4]) = (whole[index], whole[index]);
        assert_eq!(parts_db(alone.losses(DEG(30.0), exceeded(0.1))), expected);
    }
}

#[test]
fn an_outage_beyond_the_models_is_a_bound() {
    let path = path(LONDON, 20.0, 45.0);
    let fade = |elevation, p| path.losses(elevation, Condition::Exceeded(p)).total;
    let outage = |margins_db: &[f64]| {
        let mut exposure = Exposure::default();
        margins_db
            .iter()
            .for_each(|&db| exposure.add(DEG(30.0), Loss::from_db(db), 1.0));
        exposure
            .outage(fade)
            .map(|outage| (outage.share.percent(), outage.bound))
    };
    let at_a_tenth = fade(DEG(30.0), exceedance(0.1)).db();
    for (margins_db, percent, bound) in [
        (&[at_a_tenth][..], 0.1, Bound::Estimate),
        (&[at_a_tenth, -1.0], 50.05, Bound::Estimate),
        (&[200.0], 0.001, Bound::AtMost),
        (&[0.01], 50.0, Bound::AtLeast),
    ] {
        let found = outage(margins_db).unwrap();
        assert_near(found.0 / percent, 1.0, 1e-5);
        assert_eq!(found.1, bound);
    }
    assert_eq!(outage(&[]), None);
}
