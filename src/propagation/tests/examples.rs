//! Against ITU-R Study Group 3's validation examples (CG-3M3J-13-ValEx, versions 5.1 and 8.3.0).
//!
//! Where a run reads a table, both the formula and the prepared path are checked.

use super::*;
use crate::propagation::p618::availability::Outage;
use crate::propagation::p618::rain::{Rain, probability_on_path};
use crate::propagation::p618::scintillation;
use crate::propagation::p618::xpd::Depolarization;
use crate::propagation::p838::RainLaw;
use crate::units::Loss;

fn frequency(row: &Row) -> Frequency {
    Frequency::from_ghz(row.number("f_GHz"))
}

fn elevation(row: &Row) -> Angle {
    DEG(row.number("el_deg"))
}

/// The row's site. Some files put a prefix on the columns that come from maps.
fn place_of(row: &Row, prefix: &str) -> (Site, Climate) {
    let [rate, height] =
        ["R001_mm_h", "hR_km"].map(|column| row.number(&format!("{prefix}{column}")));
    place(
        row.number("lat_deg"),
        row.number("hs_km"),
        [rate, height, 5.0],
        7.5,
    )
}

fn losses_of(row: &Row, place: (Site, Climate)) -> Losses {
    path(place, row.number("f_GHz"), row.number("tau_deg"))
        .losses(elevation(row), exceeded(row.number("p_pct")))
}

/// The formula of P.618, with no table.
pub fn rain_db(
    (site, climate): (Site, Climate),
    carrier: Carrier,
    elevation: Angle,
    percent: f64,
) -> f64 {
    let rain = Rain {
        law: RainLaw::new(carrier.frequency, carrier.tilt),
        frequency: carrier.frequency,
        latitude: site.latitude,
        depth: climate.rain_height - site.altitude,
        rate: climate.rain_rate,
    };
    let [to_side, to_top] = rain.reference_losses(elevation);
    rain.scale(
        to_side.min(to_top).db().ln(),
        elevation.sin(),
        exceedance(percent),
    )
    .exp()
}

#[test]
fn the_london_example_holds_on_a_prepared_path() {
    let (site, climate) = LONDON;
    let climate = Climate {
        cloud_water: ColumnMass::from_kg_m2(1.26328614958),
        ..climate
    };
    let (path, elevation) = (path((site, climate), 14.25, 0.0), DEG(31.0769912357));
    let losses = path.losses(elevation, exceeded(1.0));
    assert_near(losses.rain.db(), 0.495317069, 1e-6);
    assert_near(losses.cloud.db(), 0.45516982, 1e-6);
    assert_near(losses.scintillation.db(), 0.261931889, 1e-6);
    assert_near(losses.xpd.unwrap().db(), 49.4776994, 1e-4);
    assert_near(
        (losses.total.db() - losses.gas.db()) + 0.226874038,
        1.212790721,
        1e-5,
    );
    assert_near(
        path.losses(elevation, exceeded(0.01)).rain.db(),
        6.798072267,
        1e-5,
    );
}

#[test]
#[ignore = "reads ../shared"]
fn specific_rain_attenuation() {
    assert_examples("p838-3_specific_attenuation", "dB/km", 1e-8, |row| {
        let law = RainLaw::new(frequency(row), DEG(row.number("tau_deg")));
        law.db_per_km(RainRate::from_mm_h(row.number("R_mm_h")), elevation(row))
            - row.number("gammaR_dB_km")
    });
}

#[test]
#[ignore = "reads ../shared"]
fn rain_height_and_probability() {
    assert_examples("p839-4_rain_height", "km", 1e-9, |row| {
        p839::rain_height(KM(row.number("h0_km"))).km() - row.number("hR_km")
    });
    assert_examples("p837-7_rain_rate", "P0 in %", 1e-6, |row| {
        let months = std::array::from_fn(|month| {
            let rainfall = Length::from_m(row.number(&format!("MT{:02}_mm", month + 1)) * 1e-3);
            (
                rainfall,
                Temperature::from_kelvin(row.number(&format!("t{:02}_degC", month + 1)) + 273.15),
            )
        });
        p837::rain_probability(months).percent() - row.number("P0_pct")
    });
    assert_examples("p618-14_rain_probability", "%", 1e-6, |row| {
        let ground = KM(row.number("Ls_km")) * elevation(row).cos();
        probability_on_path(Fraction::from_percent(row.number("P0_pct")), ground).percent()
            - row.number("P_att_pct")
    });
}

#[test]
#[ignore = "reads ../shared"]
fn rain() {
    for file in ["p618-14_rain", "computed_p618_rain_wide_range"] {
        assert_examples(file, "formula in dB", 1e-7, |row| {
            let carrier = carrier(row.number("f_GHz"), row.number("tau_deg"));
            rain_db(
                place_of(row, ""),
                carrier,
                elevation(row),
                row.number("p_pct"),
            ) - row.number("A_rain_dB")
        });
        assert_examples(file, "path in dB", 1e-3, |row| {
            losses_of(row, place_of(row, "")).rain.db() - row.number("A_rain_dB")
        });
    }
}

#[test]
#[ignore = "reads ../shared"]
fn scintillation() {
    let carrier = |row: &Row| Carrier {
        diameter: Length::from_m(row.number("D_m")),
        efficiency: row.number("eta"),
        ..carrier(row.number("f_GHz"), 0.0)
    };
    assert_examples("p618-14_scintillation", "formula in dB", 1e-8, |row| {
        let deviation = scintillation::deviation(&carrier(row), row.number("Nwet"), elevation(row));
        deviation.db() * scintillation::fade_factor(exceedance(row.number("p_pct")))
            - row.number("A_scint_dB")
    });
    assert_examples("p618-14_scintillation", "path in dB", 1e-5, |row| {
        let climate = Climate {
            wet_refractivity: row.number("Nwet"),
            ..LONDON.1
        };
        let path = SlantPath::new(
            &climate,
            LONDON.0,
            carrier(row),
            Model::ItuR,
            &[Effect::Scintillation],
        );
        path.losses(elevation(row), exceeded(row.number("p_pct")))
            .total
            .db()
            - row.number("A_scint_dB")
    });
}

#[test]
#[ignore = "reads ../shared"]
fn cross_polar_discrimination() {
    for file in ["p618-14_xpd", "computed_p618_xpd_wide_range"] {
        assert_examples(file, "dB", 1e-8, |row| {
            let elevation_db = Depolarization::elevation_db(elevation(row));
            let p = exceedance(row.number("p_pct"));
            let model = Depolarization::new(frequency(row), DEG(row.number("tau_deg")));
            model
                .discrimination(row.number("A_rain_dB").ln(), elevation_db, p)
                .db()
                - row.number("XPD_dB")
        });
    }
}

#[test]
#[ignore = "reads ../shared"]
fn cloud() {
    assert_examples("p840-8_cloud", "dB", 1e-7, |row| {
        let zenith = p840::zenith_loss(
            frequency(row),
            ColumnMass::from_kg_m2(row.number("x_Lred_kg_m2")),
        );
        zenith.db() / elevation(row).sin() - row.number("A_cloud_dB")
    });
}

/// The examples take gas from Annex 2 of P.676, and those of edition 14 take cloud from P.840-9,
/// each with maps of its own. Those terms are taken as given.
#[test]
#[ignore = "reads ../shared"]
fn the_total() {
    assert_examples("p618-14_total", "dB", 1e-3, |row| {
        let (site, climate) = place_of(row, "");
        let losses = losses_of(
            row,
            (
                site,
                Climate {
                    wet_refractivity: row.number("x_Nwet"),
                    ..climate
                },
            ),
        );
        let [gas, cloud] =
            ["A_gas_dB", "A_cloud_dB"].map(|column| Loss::from_db(row.number(column)));
        p618::total(gas, cloud, losses.rain, losses.scintillation).db() - row.number("A_total_dB")
    });
    assert_examples("p618-13_total", "relative", 5e-4, |row| {
        let (site, climate) = place_of(row, "x_");
        let cloud_water = ColumnMass::from_kg_m2(row.number("x_Lred_1pct_kg_m2"));
        let losses = losses_of(
            row,
            (
                site,
                Climate {
                    wet_refractivity: row.number("x_Nwet"),
                    cloud_water,
                    ..climate
                },
            ),
        );
        (losses.total.db() - losses.gas.db() + row.number("A_gas_1pct_dB"))
            / row.number("A_total_dB")
            - 1.0
    });
}

#[test]
#[ignore = "reads ../shared"]
fn the_outage_of_a_non_geostationary_path() {
    let (site, climate) = place(33.94, 0.0, [27.13586832, 2.56330275556, 5.0], 7.5);
    let path = SlantPath::new(
        &climate,
        site,
        carrier(29.6, 45.0),
        Model::ItuR,
        &[Effect::Rain],
    );
    let fade = |elevation, p| path.losses(elevation, Condition::Exceeded(p)).total;
    let geometry = |row: &Row| {
        (
            DEG(row.number("el_mid_deg")),
            Loss::from_db(row.number("margin_dB")),
        )
    };
    assert_examples("p618-14_non_gso", "relative", 1e-3, |row| {
        let (elevation, margin) = geometry(row);
        Outage::find(|p| fade(elevation, p).db() - margin.db(), &mut 9)
            .share
            .percent()
            / row.number("P_exceed_pct")
            - 1.0
    });

    let (mut exposure, mut above_five_degrees) = (Exposure::default(), 0.0);
    for row in table("itu/validation/p618-14_non_gso.csv") {
        let (elevation, margin) = geometry(&row);
        exposure.add(elevation, margin, row.number("P_el_pct"));
        above_five_degrees += row.number("P_el_pct") / 100.0;
    }
    let outage = exposure.outage(fade).unwrap();
    // The workbook counts the time under 5 degrees as time without outage.
    let as_in_workbook = outage.share.percent() * above_five_degrees;
    println!("p618-14_non_gso, sum: {as_in_workbook:.6} %");
    assert_near(as_in_workbook / 0.379421, 1.0, 1e-3);
    assert_eq!(outage.bound, Bound::Estimate);
}

#[test]
#[ignore = "reads ../shared"]
fn the_log_normal_fit() {
    assert_examples("computed_p1853-2_fit", "relative", 1e-5, |row| {
        let (site, climate) = place_of(row, "");
        let climate = Climate {
            rain_probability: Fraction::from_percent(row.number("PR_pct")),
            ..climate
        };
        let state = WeatherState {
            exceedance: exceedance(100.0 * crate::math::gaussian_tail(3.5)),
            scintillation: 0.0,
            distribution: RainDistribution::LogNormal,
        };
        let path = path((site, climate), row.number("f_GHz"), row.number("tau_deg"));
        path.losses(elevation(row), Condition::Stochastic(state))
            .rain
            .db()
            / row.number("A_at_G_3p5_dB")
            - 1.0
    });
}

/// Equations (2.15) to (2.25) of Kohl (1997), by hand: 49° N, 35 mm/h, 20 GHz horizontal, 30 degrees.
#[test]
fn the_model_of_1990_follows_its_equations() {
    let (site, climate) = place(49.0, 0.025, [35.0, 9.0, 5.0], 7.5);
    let path = SlantPath::new(
        &climate,
        site,
        carrier(20.0, 0.0),
        Model::Ccir1990,
        &Effect::ALL,
    );
    // The rain is 3 km deep. With cos² = 3/4, k = 0.07435 and alpha = 1.09505.
    let gamma = 0.07435 * 35f64.powf(1.09505);
    let reference = gamma * 6.0 / (1.0 + 6.0 * 0.75f64.sqrt() / (35.0 * (-0.525f64).exp()));
    for (percent, factor) in [(1.0, 0.12), (0.1, 0.3821), (0.01, 0.9981), (0.001, 2.1389)] {
        assert_near(
            path.losses(DEG(30.0), exceeded(percent)).rain.db() / reference,
            factor,
            1e-4,
        );
    }
    assert_near(path.losses(DEG(20.0), exceeded(1.0)).cloud.db(), 2.4, 1e-6);
}
