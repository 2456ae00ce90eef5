//! The models by themselves give what a run gives, and refuse what a file is refused for.

use crate::scenes::near;
use crate::support::Sandbox;
use passband::physics::antenna::Beam;
use passband::physics::link::{Hop, Receiver, Transmitter};
use passband::physics::orbit::{Orbit, Place};
use passband::physics::propagation::{Sky, SlantPath};
use passband::sim::Run;
use passband::spec::{self, Antenna, Climate};
use passband::units::*;

const DEG: fn(f64) -> Angle = Angle::from_degrees;
const VANGUARD: &str = "1 00005U 58002B   00179.78495062  .00000023  00000-0  28098-4 0  4753
2 00005  34.2682 348.7242 1859667 331.7664  19.3264 10.82419157413667";

fn madrid() -> Place {
    Place::new(DEG(40.4), DEG(-3.7), Length::from_m(650.0)).unwrap()
}

#[test]
fn one_hop_has_the_budget_that_a_run_gives_it() {
    let (dish, horn) = (
        Antenna::new().diameter(Length::from_m(2.0)),
        Antenna::new().gain(Gain::from_dbi(35.0)),
    );
    let (watts, kelvin, feeder) = (
        Power::from_watts(5.0),
        Temperature::from_kelvin(150.0),
        Loss::from_db(0.7),
    );
    let (climate, share) = (
        Climate::new().class("temperate"),
        Fraction::from_percent(0.1),
    );
    let (up, down) = (Frequency::from_ghz(29.0), Frequency::from_ghz(19.0));
    let time: Instant = "2026-01-01T00:00:00Z".parse().unwrap();
    let payload = spec::Payload::new()
        .receive_antenna(horn.clone())
        .transmit_antenna(horn.clone())
        .power(watts)
        .noise_temperature(kelvin);
    let slot = spec::Geostationary::new().name("g").longitude(DEG(19.2));
    let station = spec::Station::new()
        .name("madrid")
        .latitude(DEG(40.4))
        .longitude(DEG(-3.7))
        .altitude(Length::from_m(650.0))
        .antenna(dish.clone())
        .power(watts)
        .noise_temperature(kelvin)
        .feeder_loss(feeder)
        .climate(climate.clone());
    let scenario = spec::Scenario::new()
        .time(
            spec::Time::new()
                .start(time)
                .duration(Duration::from_seconds(1.0)),
        )
        .weather(
            spec::Weather::new()
                .kind(spec::WeatherKind::Statistical)
                .exceeded(share),
        )
        .constellation(
            spec::Constellation::new()
                .name("geo")
                .geostationary(slot)
                .payload(payload.kind(spec::PayloadKind::Regenerative)),
        )
        .station(station)
        .link(
            spec::Link::new()
                .from("madrid")
                .to("madrid")
                .uplink(up)
                .downlink(down),
        );
    let sandbox = Sandbox::new();
    Run::new(&scenario.build().unwrap())
        .write(sandbox.path("out"))
        .unwrap();
    let links = sandbox.table("out/links");

    let satellite = Orbit::geostationary(DEG(19.2))
        .unwrap()
        .propagate(time, Duration::ZERO)
        .unwrap()
        .state(time)
        .unwrap();
    let uplink = Hop::uplink(
        up,
        Transmitter::new(watts, dish.clone()).feeder_loss(feeder),
        Receiver::new(horn.clone(), kelvin),
    );
    let downlink = Hop::downlink(
        down,
        Transmitter::new(watts, horn),
        Receiver::new(dish, kelvin).feeder_loss(feeder),
    );
    for (hop, prefix) in [(uplink, "up"), (downlink, "down")] {
        let budget = hop
            .climate(climate.clone())
            .budget(madrid(), &satellite, Sky::Exceeded(share))
            .unwrap();
        assert!(budget.atmosphere.rain.db() > 2.0 && budget.warnings.warnings().count() == 0);
        for (column, value) in [
            ("elevation_deg", budget.look.elevation.degrees()),
            ("eirp_dbw", budget.eirp.dbw()),
            ("atmosphere_db", budget.atmosphere.total.db()),
            ("noise_temperature_k", budget.noise_temperature.kelvin()),
            ("cn_db", budget.cn0_db_hz - 60.0),
        ] {
            near(links.first(&format!("{prefix}_{column}")), value, 1e-9);
        }
    }
}

#[test]
fn arguments_out_of_range_are_errors() {
    let says =
        |error: passband::Error, words: &str| assert!(error.to_string().contains(words), "{error}");
    says(
        Place::new(DEG(f64::NAN), DEG(0.0), Length::ZERO).unwrap_err(),
        "latitude",
    );
    says(Orbit::parse("no elements").unwrap_err(), "element");
    says(
        Orbit::parse(&[VANGUARD; 2].join("\n")).unwrap_err(),
        "parse_all",
    );
    let orbit = Orbit::parse(VANGUARD).unwrap();
    let (epoch, hour) = (orbit.epoch().unwrap(), Duration::from_hours(1.0));
    says(orbit.propagate(epoch, hour * -1.0).unwrap_err(), "duration");
    says(
        orbit
            .propagate(epoch, hour)
            .unwrap()
            .state(epoch + hour * 2.0)
            .unwrap_err(),
        "time",
    );
    let ghz = Frequency::from_ghz(20.0);
    says(
        Beam::on_ground(&Antenna::new(), ghz).unwrap_err(),
        "needs a `gain`",
    );
    let path = SlantPath::builder(madrid(), ghz);
    says(
        path.clone()
            .climate(Climate::new().class("tempered"))
            .build()
            .unwrap_err(),
        "temperate",
    );
    let path = path
        .climate(Climate::new().class("temperate"))
        .build()
        .unwrap();
    says(path.losses(DEG(-1.0), Sky::Clear).unwrap_err(), "elevation");
    says(
        path.losses(DEG(30.0), Sky::Exceeded(Fraction::from_percent(99.9)))
            .unwrap_err(),
        "share of the year",
    );

    let far = Orbit::geostationary(DEG(170.0))
        .unwrap()
        .propagate(epoch, hour)
        .unwrap()
        .state(epoch)
        .unwrap();
    let antenna = Antenna::new().gain(Gain::from_dbi(30.0));
    let hop = Hop::uplink(
        ghz,
        Transmitter::new(Power::from_watts(1.0), antenna.clone()),
        Receiver::new(antenna, REFERENCE_TEMPERATURE),
    );
    says(
        hop.budget(madrid(), &far, Sky::Vacuum).unwrap_err(),
        "below the station's horizon",
    );
}

#[test]
fn a_model_outside_its_range_says_so() {
    let orbit = Orbit::parse(VANGUARD).unwrap();
    let after = |days: f64| {
        orbit
            .propagate(orbit.epoch().unwrap(), Duration::from_hours(24.0 * days))
            .unwrap()
    };
    assert_eq!(after(1.0).warnings().warnings().count(), 0);
    assert!(after(100.0).warnings().to_string().contains("100 days"));
    let path = SlantPath::builder(madrid(), Frequency::from_ghz(80.0))
        .climate(Climate::new().class("temperate"));
    let warnings = path
        .build()
        .unwrap()
        .warnings(DEG(30.0), Sky::Exceeded(Fraction::from_percent(1.0)));
    assert!(warnings.unwrap().to_string().contains("up to 55 GHz"));
}
