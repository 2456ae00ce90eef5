//! What lies between a station and its satellite: the Earth, low air, the galaxy, and a turn of the polarisation.

use crate::scenes::*;
use crate::support::Sandbox;

#[test]
fn the_earth_blocks_whatever_the_mask_allows() {
    // From 82.5 degrees of longitude away the satellite is 1.2 degrees under the horizontal.
    let elevation =
        (82.5f64.to_radians().cos() - EARTH_KM / GEO_KM).atan2(82.5f64.to_radians().sin());
    let grazing_km = EARTH_KM * (1.0 / elevation.cos() - 1.0);
    let descent = "station.here={ name = 'here', min_elevation = -5, waypoints = [\
        { time = '0 s', latitude = 0, longitude = 82.5, altitude = '4 km' }, \
        { time = '400 s', latitude = 0, longitude = 82.5, altitude = '0 km' }] }";
    let sandbox = Sandbox::new();
    let links = sandbox.simulate(
        &[OVERHEAD, DOWNLINK],
        &[descent, "time.duration=10min", "time.step=1s"],
    );
    let lost_s = 100.0 * (4.0 - grazing_km);
    near(links.rows() as f64, lost_s, 1.5);
    near(sandbox.table("out/passes").first("duration_s"), lost_s, 0.5);
}

#[test]
fn a_ray_that_dips_meets_more_gas_and_still_sees_sky() {
    let at = |longitude: f64| {
        let longitude = format!("station.here.longitude={longitude}");
        let settings = [
            &longitude,
            "station.here.altitude=9km",
            "station.here.min_elevation=-3",
            "weather.kind=clear",
            "station.here.antenna_temperature=null",
            "station.here.climate={ class = 'temperate', vapour_density = '7.5 g/m3', surface_height = '0 m' }",
        ];
        Sandbox::new().simulate(&[OVERHEAD, DOWNLINK], &settings)
    };
    let rays = [81.2, 81.4, 82.3, 83.3].map(at);
    let gas = rays.each_ref().map(|links| links.first("down_gas_db"));
    assert!(gas.is_sorted() && gas[1] < 1.1 * gas[0], "{gas:?}");
    // By a ray traced in Python through ITU-Rpy's P.835 and P.676, and bent until it meets the satellite.
    near(gas[2] / 0.900, 1.0, 0.05);
    near(gas[3] / 2.244, 1.0, 0.05);
    // The air glows at about 267 K, and a twentieth of the pattern sees ground.
    let sky_k = 267.0 * (1.0 - ratio(-gas[2]));
    near(
        rays[2].first("down_noise_temperature_k"),
        180.0 + 0.95 * sky_k + 14.5,
        5.0,
    );
}

#[test]
fn a_transponders_polarisation_arrives_turned() {
    let sandbox = Sandbox::new();
    let seen = |polarization: &str, more: &[&str]| {
        let polarization = format!("link.own.polarization={polarization}");
        let settings = [
            &polarization,
            "station.here.latitude=12",
            "station.here.longitude=-35",
            "station.here.climate=savanna",
            "weather={ exceeded = '0.01 %' }",
        ];
        sandbox.simulate(&[OVERHEAD, DOWNLINK], &[&settings, more].concat())
    };
    // The installer's formula takes the satellite for far away, which is good to a degree here.
    let skew_deg = (35f64.to_radians().sin() / 12f64.to_radians().tan())
        .atan()
        .to_degrees();
    let (vertical, horizontal) = (seen("vertical", &[]), seen("horizontal", &[]));
    let tilt_deg = vertical.first("down_tilt_deg");
    near(tilt_deg.abs(), 90.0 - skew_deg, 1.0);
    near(
        (horizontal.first("down_tilt_deg") - tilt_deg).abs(),
        90.0,
        1e-6,
    );
    let stated = seen(&tilt_deg.to_string(), &[]);
    near(stated.first("down_tilt_deg"), tilt_deg, 1e-9);
    for column in [
        "down_rain_db",
        "down_xpd_db",
        "down_fade_margin_db",
        "sinr_db",
    ] {
        assert!(
            vertical.first(column).is_nan()
                || (vertical.first(column) - stated.first(column)).abs() < 0.03,
            "{column}"
        );
    }
    assert!(vertical.first("down_rain_db") > horizontal.first("down_rain_db") + 1.0);
    assert_eq!(vertical.first("down_polarization_db"), 0.0);
    // A feed that is held upright misses the wave by the skew.
    let upright = seen("vertical", &["station.here.polarization=90"]);
    near(
        upright.first("down_polarization_db"),
        -db(tilt_deg.to_radians().sin().powi(2) * 0.999 + 0.001),
        1e-6,
    );
    assert!(seen("rhcp", &[]).first("down_tilt_deg").is_nan());
}

#[test]
fn a_neighbour_couples_by_its_polarisation_at_the_station() {
    let neighbour = "[[constellation]]\nname = 'next'\ngeostationary = [{ longitude = 3 }]\n\
        [[link]]\nname = 'other'\nvia = 'next'\nto = 'here'\ndownlink = '20 GHz'\n";
    let in_db = |theirs: &str| {
        let settings = [
            "station.here.latitude=20",
            "station.here.longitude=40",
            "link.own.polarization=vertical",
            theirs,
        ];
        Sandbox::new()
            .simulate(&[OVERHEAD, DOWNLINK, neighbour], &settings)
            .only("link", "own")
            .first("down_in_db")
    };
    let alike = in_db("link.other.polarization=vertical");
    near(
        in_db("link.other.polarization=horizontal"),
        alike - 30.0,
        0.1,
    );
    // Upright at the ground is 60 degrees from the satellite's vertical here.
    let skew = (40f64.to_radians().sin() / 20f64.to_radians().tan()).atan();
    near(
        in_db("link.other.polarization=90"),
        alike + db(skew.cos().powi(2)),
        0.8,
    );
}

#[test]
fn the_galaxy_adds_its_noise_below_3_ghz_and_says_so() {
    let sandbox = Sandbox::new();
    sandbox.write("scenario.toml", [OVERHEAD, DOWNLINK].concat());
    let heard = |more: &[&str]| {
        let settings = [
            "station.here.antenna_temperature=null",
            "link.own.modem.symbol_rate=10kBd",
            "link.own.downlink=80MHz",
        ];
        let said = sandbox.run_file("scenario.toml", &[&settings, more].concat());
        (
            sandbox.table("out/links").first("down_noise_temperature_k"),
            said.contains("galactic noise"),
        )
    };
    let (none, median, centre) = (
        heard(&["weather.galaxy=0K"]),
        heard(&[]),
        heard(&["weather.galaxy=200K"]),
    );
    // A twentieth of the pattern sees ground.
    near(
        median.0 - none.0,
        0.95 * 290.0 * ratio(52.0 - 23.0 * 80f64.log10()),
        0.1,
    );
    near(
        centre.0 - none.0,
        0.95 * 200.0 * (80.0 / 408f64).powf(-2.75),
        0.1,
    );
    assert_eq!([none.1, median.1, centre.1], [false, true, false]);
}
