use super::*;
use crate::propagation::tests::assert_examples;
use crate::reference::Row;

/// The Recommendation's own layers between two heights, of which there are 922 from the sea to space.
fn fine_column(low_km: f64, high_km: f64, ghz: f64, vapour_g_m3: f64) -> Column {
    let growth = 0.01f64.exp_m1();
    let index = |km: f64| 100.0 * (1e4 * km * growth).ln_1p();
    let (first, last) = (index(low_km).floor() as i32, index(high_km).ceil() as i32);
    let rise = |i: i32| (0.01 * f64::from(i)).exp() - (0.01 * f64::from(first)).exp();
    let scale = if (low_km, high_km) == (0.0, TOP_KM) {
        1e-4 / growth
    } else {
        (high_km - low_km) / rise(last)
    };
    let boundaries: Vec<_> = (first..=last).map(|i| low_km + scale * rise(i)).collect();
    Column::between(&boundaries, Frequency::from_ghz(ghz), vapour_g_m3)
}

fn air(row: &Row, temperature: &str, vapour: &str, dry_pressure: impl Fn(f64) -> f64) -> Air {
    let temperature_k = row.number(temperature);
    let vapour_pressure_hpa = row.number(vapour) * temperature_k / 216.7;
    Air {
        temperature_k,
        vapour_pressure_hpa,
        dry_pressure_hpa: dry_pressure(vapour_pressure_hpa),
    }
}

#[test]
fn the_itus_ray_through_the_reference_atmosphere_holds() {
    let loss = fine_column(0.0, TOP_KM, 28.0, 7.5).loss(Angle::from_degrees(30.0));
    assert!((loss.db() - 0.470811734729).abs() < 1e-7, "{loss}");
}

#[test]
fn fewer_layers_change_little() {
    let mut largest = [0.0f64; 2];
    for ghz in [1.5, 12.0, 22.235, 30.0, 50.0, 60.0, 94.0] {
        for (height_km, vapour_g_m3) in [(0.0, 0.5), (0.0, 7.5), (0.0, 22.0), (4.0, 7.5)] {
            let coarse = Column::above(
                Length::from_km(height_km),
                Frequency::from_ghz(ghz),
                vapour_g_m3,
            );
            let fine = fine_column(height_km, TOP_KM, ghz, vapour_g_m3);
            for degrees in [0.0, 0.3, 1.0, 5.0, 30.0, 90.0] {
                let elevation = Angle::from_degrees(degrees);
                let error = (coarse.loss(elevation).db() / fine.loss(elevation).db() - 1.0).abs();
                let largest = &mut largest[usize::from(degrees >= 1.0)];
                *largest = largest.max(error);
            }
        }
    }
    println!(
        "fewer layers: {:.1e} under 1 degree, {:.1e} above",
        largest[0], largest[1]
    );
    assert!(largest[0] < 0.02 && largest[1] < 0.003, "{largest:?}");
}

#[test]
#[ignore = "reads ../shared"]
fn specific_attenuation() {
    type Gas = fn(f64, &Air) -> f64;
    for file in [
        "p676-13_specific_attenuation",
        "p676-13_slant_instantaneous",
    ] {
        for (gas, column) in [
            (oxygen_db_per_km as Gas, "gamma_o_dB_km"),
            (vapour_db_per_km, "gamma_w_dB_km"),
        ] {
            assert_examples(file, &format!("relative {column}"), 1e-9, |row| {
                let air = air(row, "T_K", "rho_g_m3", |_| row.number("p_dry_hPa"));
                gas(row.number("f_GHz"), &air) / row.number(column) - 1.0
            });
        }
    }
    assert_examples(
        "p676-13_slant_statistical",
        "relative gamma_o_dB_km",
        1e-9,
        |row| {
            let air = air(row, "T_mean_K", "rho_mean_g_m3", |vapour| {
                row.number("P_mean_hPa") - vapour
            });
            oxygen_db_per_km(row.number("f_GHz"), &air) / row.number("gamma_o_dB_km") - 1.0
        },
    );
}

#[test]
#[ignore = "reads ../shared"]
fn layered_slant_paths() {
    assert_examples("p676-13_slant_layered", "dB", 1e-7, |row| {
        let column = fine_column(
            row.number("h_lower_km"),
            row.number("h_upper_km"),
            row.number("f_GHz"),
            7.5,
        );
        column
            .loss(Angle::from_degrees(row.number("apparent_el_deg")))
            .db()
            - row.number("A_gas_dB")
    });
}
