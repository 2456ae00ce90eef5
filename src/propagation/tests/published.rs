//! A few of ITU-R Study Group 3's validation examples (CG-3M3J-13-ValEx, versions 5.1 and 8.3.0) for
//! each model, so that a change to any of them fails without the full tables.

use super::*;
use crate::propagation::p618::rain::probability_on_path;
use crate::propagation::p618::xpd::Depolarization;
use crate::propagation::p676::{oxygen_db_per_km, vapour_db_per_km};
use crate::propagation::p835::Air;

/// One site of the examples, with its path and a share of the year.
struct Example {
    place: (Site, Climate),
    ghz: f64,
    elevation_deg: f64,
    tilt_deg: f64,
    percent: f64,
}

const fn example(
    place: (Site, Climate),
    [ghz, elevation_deg, tilt_deg, percent]: [f64; 4],
) -> Example {
    Example {
        place,
        ghz,
        elevation_deg,
        tilt_deg,
        percent,
    }
}

/// London, Miami and Addis Ababa.
#[rustfmt::skip]
const EXAMPLES: [Example; 3] = [
    example(LONDON, [14.25, 31.0769912357, 0.0, 1.0]),
    example(place(25.78, 0.00861727999509, [78.2994993, 4.56946133333, 5.0], 7.5), [29.0, 52.678984859, 0.0, 1.0]),
    example(place(9.05, 2.5398618775, [42.91007183, 4.78390666667, 5.0], 7.5), [29.0, 20.1433580863, 90.0, 0.001]),
];

#[test]
fn p838_gives_the_specific_attenuation_of_rain() {
    for (one, db_per_km) in EXAMPLES
        .iter()
        .zip([1.58130839367, 13.5929008638, 6.83364555722])
    {
        let law = RainLaw::new(Frequency::from_ghz(one.ghz), DEG(one.tilt_deg));
        assert_near(
            law.db_per_km(one.place.1.rain_rate, DEG(one.elevation_deg)),
            db_per_km,
            1e-7,
        );
    }
}

#[test]
fn p618_gives_the_rain_loss_and_its_depolarisation() {
    let expected_db = [
        (0.495317069023, 49.4776994445),
        (6.65485565084, 40.086834376),
        (45.674190975, 21.8512357257),
    ];
    for (one, (rain_db, xpd_db)) in EXAMPLES.iter().zip(expected_db) {
        let losses = path(one.place, one.ghz, one.tilt_deg)
            .losses(DEG(one.elevation_deg), exceeded(one.percent));
        // A prepared path interpolates in the elevation.
        assert_near(losses.rain.db(), rain_db, 1e-3);
        let model = Depolarization::new(Frequency::from_ghz(one.ghz), DEG(one.tilt_deg));
        let elevation_db = Depolarization::elevation_db(DEG(one.elevation_deg));
        assert_near(
            model
                .discrimination(rain_db.ln(), elevation_db, exceedance(one.percent))
                .db(),
            xpd_db,
            1e-6,
        );
    }
}

#[test]
fn p618_gives_the_scintillation() {
    // The frequency in GHz, the percentage, the wet refractivity and the fade in dB.
    let rows = [
        (14.25, 1.0, 50.3892622222, 0.261931888971),
        (20.0, 1.0, 113.2738672, 0.321044785033),
        (20.0, 0.01, 61.7315733333, 1.40980349112),
    ];
    for (one, (ghz, percent, wet_refractivity, fade_db)) in EXAMPLES.iter().zip(rows) {
        let place = (
            one.place.0,
            Climate {
                wet_refractivity,
                ..one.place.1
            },
        );
        let losses = path(place, ghz, 0.0).losses(DEG(one.elevation_deg), exceeded(percent));
        assert_near(losses.scintillation.db(), fade_db, 1e-5);
    }
}

#[test]
fn p618_gives_the_probability_of_rain_on_a_path() {
    for (at_station, ground_km, on_path) in [
        (5.36150960371, 4.01756521936, 7.34194156894),
        (1.07089363349, 4.50764247694, 1.64474909417),
    ] {
        assert_near(
            probability_on_path(Fraction::from_percent(at_station), KM(ground_km)).percent(),
            on_path,
            1e-6,
        );
    }
}

#[test]
fn p840_gives_the_cloud_loss() {
    let rows = [
        (1.26328614958, 0.45516982),
        (2.27978213745, 2.07622814),
        (1.427797916, 3.00280519),
    ];
    for (one, (water_kg_m2, loss_db)) in EXAMPLES.iter().zip(rows) {
        let zenith = p840::zenith_loss(
            Frequency::from_ghz(one.ghz),
            ColumnMass::from_kg_m2(water_kg_m2),
        );
        assert_near(zenith.db() / DEG(one.elevation_deg).sin(), loss_db, 1e-7);
    }
}

#[test]
fn p676_gives_the_specific_attenuation_of_gas() {
    let air = Air {
        temperature_k: 288.15,
        vapour_pressure_hpa: 7.5 * 288.15 / 216.7,
        dry_pressure_hpa: 1013.25,
    };
    for (ghz, oxygen, vapour) in [
        (1.0, 0.00538865816791, 5.0904617325e-5),
        (177.0, 0.0125442232071, 6.38797714724),
        (350.0, 0.0368056270505, 10.1226731395),
    ] {
        assert_near(oxygen_db_per_km(ghz, &air) / oxygen, 1.0, 1e-9);
        assert_near(vapour_db_per_km(ghz, &air) / vapour, 1.0, 1e-9);
    }
}

#[test]
#[rustfmt::skip]
fn p837_and_p839_give_the_rain_of_london() {
    let rainfall_mm = [56.09048, 39.23571, 46.99091, 47.42768, 51.38205, 52.4694,
        49.1301, 55.873, 59.6174, 62.3452, 64.58521, 62.14263];
    let celsius = [4.76207555556, 4.72777777778, 6.63464888889, 8.79631555556, 11.9751733333,
        14.9459022222, 17.1709466667, 16.9950977778, 14.5910977778, 11.3721066667, 7.74769777778,
        5.43826666667];
    let months = std::array::from_fn(|month| {
        (Length::from_m(rainfall_mm[month] * 1e-3), Temperature::from_kelvin(celsius[month] + 273.15))
    });
    assert_near(p837::rain_probability(months).percent(), 5.36150960371, 1e-6);
    assert_near(p839::rain_height(KM(2.09273333333)).km(), 2.45273333333, 1e-9);
}
