use super::*;
use crate::propagation::Climate;
use crate::units::RainRate;

fn site(latitude: f64, altitude_km: f64) -> Geodetic {
    Geodetic {
        longitude: Angle::ZERO,
        latitude: Angle::from_degrees(latitude),
        altitude: Length::from_km(altitude_km),
    }
}

fn keys(value: &str) -> Result<ClimateKeys, String> {
    let file: Result<std::collections::HashMap<String, ClimateKeys>, _> =
        toml::from_str(&format!("climate = {value}"));
    file.map(|file| file["climate"].clone())
        .map_err(|error| error.message().to_owned())
}

fn without_maps(value: &str, site: Geodetic) -> SiteClimate {
    let keys = keys(value).unwrap();
    assert_eq!(keys.problems(), []);
    Climates {
        file: None,
        maps: None,
    }
    .at(Some(&keys), site)
    .unwrap()
}

fn sources(found: SiteClimate) -> [&'static str; 3] {
    [
        found.rain_rate_source,
        found.rain_height_source,
        found.other_source,
    ]
    .map(ClimateSource::name)
}

#[test]
fn own_values_come_before_the_class_and_that_before_the_latitude() {
    let place = site(45.0, 0.1);
    let estimate = without_maps("{}", place);
    assert_eq!(sources(estimate), ["latitude"; 3]);
    assert!((estimate.climate.rain_rate.mm_h() - (33.7 + 25.8) / 2.0).abs() < 1e-9);
    assert!((estimate.climate.rain_height.km() - 3.35).abs() < 1e-9);

    let class = without_maps("'temperate'", place);
    assert_eq!(sources(class), ["class"; 3]);
    assert_eq!(class, without_maps("'cfb'", place));

    let mixed = without_maps("{ class = 'Cfb', rain_rate = '42 mm/h' }", place);
    assert_eq!(sources(mixed), ["own", "class", "class"]);
    assert_eq!(
        mixed.climate,
        Climate {
            rain_rate: RainRate::from_mm_h(42.0),
            ..class.climate
        }
    );

    let all = "{ rain_rate = '30 mm/h', rain_height = '3 km', rain_probability = '4 %', \
        temperature = '15 C', vapour_density = '7.5 g/m3', humid_vapour_density = '12 g/m3', \
        cloud_water = '0.5 kg/m2' }";
    let own = without_maps(all, place);
    assert_eq!(sources(own), ["own"; 3]);
    assert_eq!(own, without_maps(all, site(-5.0, 0.1)));
    // P.453 for the reference atmosphere: e = 9.973 hPa at 288.15 K.
    assert!((own.climate.wet_refractivity - 47.53).abs() < 0.01);
}

#[test]
fn own_humidity_holds_at_the_station() {
    let high = site(50.0, 2.0);
    let climate = without_maps("{ vapour_density = '3 g/m3' }", high).climate;
    assert_eq!(
        (climate.surface_height.km(), climate.vapour_density.g_m3()),
        (2.0, 3.0)
    );
    // The band's excess of 7.5 g/m³ at sea level, one scale height up.
    assert!((climate.humid_vapour_density.g_m3() - (3.0 + 7.5 / std::f64::consts::E)).abs() < 1e-9);
    let dry = without_maps("{ humid_vapour_density = '1 g/m3' }", high).climate;
    assert_eq!(dry.vapour_density, dry.humid_vapour_density);
}

#[test]
fn an_own_rain_rate_brings_rain_even_to_the_pole() {
    assert_eq!(
        without_maps("{}", site(-90.0, 2.8))
            .climate
            .rain_probability
            .percent(),
        0.0
    );
    assert_eq!(
        without_maps("{ rain_rate = '5 mm/h' }", site(-90.0, 2.8))
            .climate
            .rain_probability
            .percent(),
        0.1
    );
    assert_eq!(
        without_maps("{}", site(90.0, 0.0)).climate.rain_rate.mm_h(),
        6.1
    );
}

#[test]
fn mistakes_name_their_key() {
    assert!(
        keys("'temprate'")
            .unwrap_err()
            .contains("did you mean `temperate`")
    );
    assert!(keys("{ class = 'wet' }").unwrap_err().contains("savanna"));
    assert!(
        keys("{ rain = '3 mm/h' }")
            .unwrap_err()
            .contains("rain_rate")
    );
    for (table, key) in [
        ("rain_rate = '-1 mm/h'", "rain_rate"),
        ("rain_height = '3000 km'", "rain_height"),
        ("temperature = '15 K'", "temperature"),
        ("wet_refractivity = nan", "wet_refractivity"),
        (
            "rain_rate = '20 mm/h', rain_probability = '0 %'",
            "rain_probability",
        ),
        (
            "vapour_density = '9 g/m3', humid_vapour_density = '8 g/m3'",
            "humid_vapour_density",
        ),
        ("surface_height = '1 km'", "surface_height"),
    ] {
        let problems = keys(&format!("{{ {table} }}")).unwrap().problems();
        assert_eq!(
            problems.iter().map(|problem| problem.0).collect::<Vec<_>>(),
            [key]
        );
    }
}

#[test]
fn keys_read_back_as_they_are_written() {
    for value in ["'BWh'", "{ class = 'Dsa', rain_height = '2500 m' }"] {
        let keys = keys(value).unwrap();
        assert_eq!(
            serde_json::from_value::<ClimateKeys>(serde_json::to_value(&keys).unwrap()).unwrap(),
            keys
        );
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_classes_are_the_medians_of_the_maps() {
    let rows = crate::reference::table("itu/climate_presets.csv");
    assert_eq!(rows.len(), Climates::classes().count());
    for row in rows {
        let climate =
            without_maps(&format!("'{}'", row.text("koppen_class")), site(0.0, 0.0)).climate;
        for (column, value) in [
            ("R001_mm_h", climate.rain_rate.mm_h()),
            ("hR_km", climate.rain_height.km()),
            ("P0_pct", climate.rain_probability.percent()),
            ("T_K", climate.temperature.kelvin()),
            ("Nwet", climate.wet_refractivity),
            ("rho_50pct_g_m3", climate.vapour_density.g_m3()),
            ("rho_5pct_g_m3", climate.humid_vapour_density.g_m3()),
            ("Lred_5pct_kg_m2", climate.cloud_water.kg_m2()),
        ] {
            assert!(
                (value - row.number(column)).abs() < 1e-9,
                "{column} of {row:?}"
            );
        }
    }
}
