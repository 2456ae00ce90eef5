//! Every public item of passband 0.1.0, used as a program written against it would use it.
//!
//! Nothing here may be changed to make it compile.

use crate::scenes::{BENT_PIPE, GEO_KM, OVERHEAD, free_space_db, near, noise_dbw};
use crate::support::Sandbox;
use passband::bevy_ecs::prelude::*;
use passband::bevy_ecs::relationship::Relationship;
use passband::sim::{
    Hop, Hops, Jammer, Link, Location, Now, Quality, ReceivedAt, Run, Satellite, SentFrom,
    Simulation, Station, Step, Summary, Via,
};
use passband::units::{
    Angle, BOLTZMANN_J_K, ColumnMass, Density, Duration, FigureOfMerit, Fraction, Frequency,
    FrequencyRate, Gain, Instant, Length, Loss, ParseError, Power, Pressure, REFERENCE_TEMPERATURE,
    RainRate, Ratio, SPEED_OF_LIGHT, Speed, SymbolRate, Temperature,
};
use passband::{Error, Problem, Problems, Scenario, bevy_ecs};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// Fails to compile unless each type has the traits.
macro_rules! implements {
    ($($type:ty),+ => $($bounds:tt)+) => {{
        fn check<T: $($bounds)+>() {}
        $(check::<$type>();)+
    }};
}

/// Too weak to matter to the link.
const JAMMER: &str = r#"
[[jammer]]
name = "rogue"
latitude = 1
longitude = 2
altitude = "300 m"
target = "own"
eirp = "-60 dBW"
"#;

/// Three ticks of a bent pipe through a satellite straight overhead.
fn text() -> String {
    [OVERHEAD, BENT_PIPE, JAMMER]
        .concat()
        .replace("\"10 s\"", "\"30 s\"")
}

#[test]
fn the_types_keep_their_traits() {
    implements!(Scenario => Debug + Send + Sync + Unpin);
    implements!(Simulation => Send + Sync);
    implements!(Run<'static> => Sync);
    implements!(Summary, Hop, Now => Clone + Debug + Send + Sync);
    implements!(Summary => UnwindSafe + RefUnwindSafe);
    implements!(Now => Resource + Copy);
    implements!(Step => SystemSet + Copy + Debug + Eq + Hash);
    implements!(Satellite, Station, Jammer, Location, Link, Hops, Quality => Component + Debug);
    implements!(Hops, Quality => Component<Mutability = bevy_ecs::component::Mutable>);
    implements!(Via, SentFrom, ReceivedAt => Relationship + Debug);
    implements!(Quality, Problems => Default);
    implements!(Error, Problem, Problems, ParseError => std::error::Error + Send + Sync + 'static);
    implements!(Error => From<Problem> + From<Problems>);
    implements!(Problem, ParseError => Clone + PartialEq);
    implements!(ParseError => Eq);
    implements!(Problems => Clone + From<Problem>);
    implements!(Instant => Copy + Debug + Ord + Send + Sync + schemars::JsonSchema);
}

#[test]
fn a_scenario_is_read_and_its_mistakes_are_problems() -> passband::Result<()> {
    let sandbox = Sandbox::new();
    let file = sandbox.write("s.toml", text()).path("s.toml");
    assert_eq!(Scenario::load(&file)?.cases(), 1);
    let settings = [String::from("sweep.seed=[1, 2, 3]")];
    assert_eq!(Scenario::load_with(&file, &settings)?.cases(), 3);

    let unreachable =
        Scenario::load_with(file.to_str().unwrap(), &["jammer.rogue.against=downlink"])?;
    let warnings: &Problems = unreachable.warnings();
    assert!(!warnings.has_errors() && warnings.errors().next().is_none());
    assert!(
        warnings
            .warnings()
            .any(|one| one.message().contains("rogue"))
    );

    let Err(Error::Input(problems)) = Scenario::from_toml(&text().replace("30 GHz", "30 m")) else {
        panic!("a length was taken for a frequency");
    };
    let problem: &Problem = problems.errors().next().unwrap();
    assert!(problems.has_errors() && problem.message().starts_with("uplink"));
    assert!(problem.to_string().contains("uplink = \"30 m\""));
    assert!(Error::from(problem.clone()).to_string().contains("30 m"));
    assert!(Error::Interrupted.to_string().contains("interrupted"));
    assert_eq!(Error::Other("disk".into()).to_string(), "disk");
    Ok(())
}

#[test]
fn the_world_is_stepped_and_queried() {
    let mut simulation = Simulation::new(&Scenario::from_toml(&text()).unwrap());
    assert!(simulation.advance() && simulation.advance());
    let now = *simulation.world().resource::<Now>();
    assert_eq!((now.tick(), now.elapsed().seconds()), (1, 10.0));
    assert_eq!(now.time().to_string(), "2026-03-20T00:00:10Z");

    let world: &mut World = simulation.world_mut();
    let mut jammers = world.query::<(&Jammer, &Location)>();
    let (jammer, place) = jammers.single(world).unwrap();
    assert_eq!(jammer.name(), "rogue");
    near(place.latitude().degrees(), 1.0, 1e-9);
    near(place.longitude().degrees(), 2.0, 1e-9);
    near(place.altitude().m(), 300.0, 1e-6);

    let mut links = world.query::<(&Link, &Via, &SentFrom, &ReceivedAt, &Hops, &Quality)>();
    let (link, via, from, to, hops, quality) = links.single(world).unwrap();
    assert_eq!(link.name(), "own");
    assert_eq!(world.get::<Satellite>(via.entity()).unwrap().name(), "g");
    assert_eq!(world.get::<Station>(from.entity()).unwrap().name(), "here");
    assert_eq!(from.entity(), to.entity());
    assert!(world.get::<Location>(to.entity()).is_some());

    let (up, down): (&Hop, Hop) = (hops.uplink().unwrap(), hops.downlink().unwrap().clone());
    let range_km = GEO_KM - crate::scenes::EARTH_KM;
    assert_eq!((up.frequency().ghz(), down.frequency().ghz()), (30.0, 20.0));
    assert!((0.0..=360.0).contains(&down.azimuth().degrees()));
    near(down.elevation().degrees(), 90.0, 1e-3);
    near(down.range().km(), range_km, 0.01);
    near(down.range_rate().m_s(), 0.0, 1e-3);
    near(down.doppler().hz(), 0.0, 0.1);
    assert_eq!(down.atmospheric_loss().db(), 0.0);
    near(down.noise_temperature().kelvin(), 200.0, 1e-6);
    let received = 10.0 + 45.0 - free_space_db(range_km, 30.0) + 40.0;
    near(up.carrier().dbw(), received, 0.01);
    let snr = |hop: &Hop| hop.carrier().dbw() - noise_dbw(hop.noise_temperature().kelvin(), 1e7);
    let both = -10.0 * (10f64.powf(-snr(up) / 10.0) + 10f64.powf(-snr(&down) / 10.0)).log10();
    near(quality.sinr().db(), both, 0.01);
    assert!((0.0..0.01).contains(&quality.ber_theory().unwrap()));
    assert!(simulation.advance() && !simulation.advance());
}

#[derive(Resource, Default)]
struct Seen(Vec<Step>);

#[test]
fn systems_follow_their_steps_and_see_what_those_have_computed() {
    let steps = [
        Step::Propagate,
        Step::Select,
        Step::Geometry,
        Step::Attenuation,
        Step::Budget,
    ];
    let mut simulation = Simulation::new(&Scenario::from_toml(&text()).unwrap());
    simulation.world_mut().init_resource::<Seen>();
    for step in steps.into_iter().rev() {
        simulation.add_systems(step, move |mut seen: ResMut<Seen>| seen.0.push(step));
    }
    let selected = |link: Query<(&Link, &Via, &Hops, &Quality)>| assert_eq!(link.iter().len(), 1);
    let placed = |hops: Query<&Hops>| {
        let hop = hops.single().unwrap().downlink().unwrap();
        near(hop.range().km(), 35_786.0, 0.1);
    };
    let attenuated = |hops: Query<&Hops>| {
        let hop = hops.single().unwrap().downlink().unwrap();
        near(hop.noise_temperature().kelvin(), 200.0, 1e-6);
    };
    simulation
        .add_systems(Step::Select, selected)
        .add_systems(Step::Geometry, placed)
        .add_systems(Step::Attenuation, attenuated)
        .advance();
    assert_eq!(simulation.world().resource::<Seen>().0, steps);
}

#[test]
fn a_run_is_customised_and_written() {
    fn fade(mut links: Query<&mut Hops>) {
        for mut hops in &mut links {
            hops.uplink_mut().unwrap().add_loss(Loss::from_db(20.0));
            let downlink = hops.downlink_mut().unwrap();
            downlink.add_loss(Loss::from_db(1.0));
            downlink.add_loss(Loss::from_db(2.0));
        }
    }
    let (sandbox, scenario) = (Sandbox::new(), Scenario::from_toml(&text()).unwrap());
    let clear: Vec<Summary> = Run::new(&scenario).write(sandbox.path("out")).unwrap();
    let Summary {
        case,
        link,
        availability,
        median_sinr,
        ..
    } = clear[0].clone();
    let gist: (usize, String, Fraction) = (case, link, availability);
    assert_eq!(gist, (0, "own".into(), Fraction::from_percent(100.0)));
    let sinr = sandbox.table("out/links").first("sinr_db");
    near(median_sinr.map(Ratio::db).unwrap(), sinr, 0.01);

    let refused = Run::new(&scenario).write(sandbox.path("out"));
    assert!(matches!(refused, Err(Error::Input(_))));
    for step in [Step::Geometry, Step::Attenuation] {
        let faded = Run::new(&scenario)
            .overwrite()
            .customize(|simulation: &mut Simulation| _ = simulation.add_systems(step, fade))
            .write(sandbox.path("out"))
            .unwrap();
        assert_eq!(faded[0].availability, Fraction::ZERO);
        let links = sandbox.table("out/links");
        assert_eq!(links.numbers("up_other_db"), [20.0; 3]);
        assert_eq!(links.numbers("down_other_db"), [3.0; 3]);
    }
}

#[test]
fn a_system_counts_when_a_rival_satellite_is_tried() {
    let scenario = Scenario::from_toml(
        &[OVERHEAD, crate::scenes::DOWNLINK, "select = \"best-sinr\""]
            .concat()
            .replace(
                "longitude = 0 }",
                "longitude = 0 }, { name = \"h\", longitude = 30 }",
            ),
    )
    .unwrap();
    fn block_g(satellites: Query<&Satellite>, mut links: Query<(&Via, &mut Hops)>) {
        for (via, mut hops) in &mut links {
            if satellites.get(via.entity()).unwrap().name() == "g" {
                hops.downlink_mut().unwrap().add_loss(Loss::from_db(10.0));
            }
        }
    }
    let chosen = |mut simulation: Simulation| {
        simulation.advance();
        let world = simulation.world_mut();
        let via = world.query::<&Via>().single(world).unwrap().entity();
        world.get::<Satellite>(via).unwrap().name().to_owned()
    };
    assert_eq!(chosen(Simulation::new(&scenario)), "g");
    let mut blocked = Simulation::new(&scenario);
    blocked.add_systems(Step::Attenuation, block_g);
    assert_eq!(chosen(blocked), "h");
}

/// What all quantities have. `text` is how `value`, which is positive, is printed.
macro_rules! quantity {
    ($type:ident, $value:expr, $text:literal) => {{
        implements!($type => Copy + Debug + Default + Display + PartialOrd + Send + Sync);
        implements!($type => schemars::JsonSchema);
        const VALUE: $type = $value;
        let parsed: Result<$type, ParseError> = $text.parse();
        assert_eq!((parsed, VALUE.to_string()), (Ok(VALUE), $text.into()));
        assert_eq!(VALUE.min($type::ZERO), $type::default());
        assert_eq!(VALUE.max($type::ZERO), VALUE);
        let json = serde_json::to_value(VALUE).unwrap();
        assert_eq!(serde_json::from_value::<$type>(json).unwrap(), VALUE);
    }};
}

/// The same with the arithmetic, and with each unit's constructor, accessor and size in the first.
macro_rules! linear {
    ($type:ident, $text:literal, $from:ident, $get:ident $(; $other:ident, $in:ident, $size:expr)*) => {{
        quantity!($type, $type::$from(2.0), $text);
        const TWO: f64 = $type::$from(2.0).$get();
        let mut sum = $type::$from(TWO);
        sum += sum * 3.0 - sum / 2.0;
        assert_eq!(((-sum).abs().$get(), (sum + sum) / sum), (7.0, 2.0));
        assert_eq!([sum, sum].into_iter().sum::<$type>().$get(), 14.0);
        $(
            near($type::$other(1.0).$get() / $size, 1.0, 1e-12);
            near($type::$from($size).$in(), 1.0, 1e-12);
        )*
    }};
}

macro_rules! decibel {
    ($type:ident, $text:literal, $from:ident, $get:ident) => {{
        quantity!($type, $type::$from(20.0), $text);
        near($type::$from(20.0).linear(), 100.0, 1e-9);
        near($type::from_linear(100.0).$get(), 20.0, 1e-9);
    }};
}

#[test]
fn quantities_parse_print_and_compute() {
    linear!(Frequency, "2 Hz", from_hz, hz; from_mhz, mhz, 1e6; from_ghz, ghz, 1e9);
    linear!(FrequencyRate, "2 Hz/s", from_hz_s, hz_s);
    linear!(SymbolRate, "2 Bd", from_baud, baud);
    linear!(Length, "2 m", from_m, m; from_km, km, 1e3);
    linear!(Duration, "2 s", from_seconds, seconds;
        from_minutes, minutes, 60.0; from_hours, hours, 3600.0);
    linear!(Angle, "2 deg", from_degrees, degrees; from_radians, radians, 1f64.to_degrees());
    linear!(Temperature, "2 K", from_kelvin, kelvin);
    linear!(Speed, "2 m/s", from_m_s, m_s; from_km_s, km_s, 1e3);
    linear!(Power, "2 W", from_watts, watts; from_dbw, dbw, 10f64.powf(0.1));
    linear!(RainRate, "2 mm/h", from_mm_h, mm_h);
    linear!(Fraction, "2 %", from_percent, percent; from_unit, unit, 100.0; from_ppm, ppm, 1e-4);
    linear!(Pressure, "2 hPa", from_hpa, hpa);
    linear!(Density, "2 g/m3", from_g_m3, g_m3);
    linear!(ColumnMass, "2 kg/m2", from_kg_m2, kg_m2);
    decibel!(Gain, "20 dBi", from_dbi, dbi);
    decibel!(Loss, "20 dB", from_db, db);
    decibel!(Ratio, "20 dB", from_db, db);
    decibel!(FigureOfMerit, "20 dB/K", from_db_k, db_k);

    let (gain, loss) = (Gain::from_dbi(30.0), Loss::from_db(10.0));
    near(loss.transmittance(), 0.1, 1e-12);
    assert_eq!(
        ((loss + loss * 0.5).db(), (gain - loss).dbi()),
        (15.0, 20.0)
    );
    near((Power::from_watts(2.0) * gain / loss).watts(), 200.0, 1e-9);
    near(
        Frequency::from_ghz(1.0).wavelength().m(),
        0.299_792_458,
        1e-12,
    );
    assert_eq!(SymbolRate::from_baud(1e6).bandwidth().mhz(), 1.0);
    assert_eq!(
        format!("{:.1}", Frequency::from_mhz(1250.0 * 2.0)),
        "2.5 GHz"
    );
    let angle = Angle::from_degrees(30.0);
    near(angle.sin(), 0.5, 1e-12);
    near(angle.cos(), 0.75f64.sqrt(), 1e-12);
    near(angle.sin_cos().0, 0.5, 1e-12);
    assert_eq!(
        (SPEED_OF_LIGHT.m_s(), BOLTZMANN_J_K),
        (299_792_458.0, 1.380_649e-23)
    );
    let density = REFERENCE_TEMPERATURE.noise_in(Frequency::from_hz(1.0));
    near(density.dbw(), -203.975, 1e-3);
    assert!(
        "28".parse::<Frequency>()
            .unwrap_err()
            .to_string()
            .contains("Hz")
    );

    let time: Instant = "2026-01-01T00:00:00Z".parse().unwrap();
    assert_eq!(time.unix_micros(), 1_767_225_600_000_000);
    assert_eq!(Instant::from_unix_micros(time.unix_micros()), time);
    let later = time + Duration::from_hours(1.0);
    assert_eq!(((later - time).minutes(), later > time), (60.0, true));
    let json = serde_json::to_value(later).unwrap();
    assert_eq!(json, "2026-01-01T01:00:00Z");
    assert_eq!(serde_json::from_value::<Instant>(json).unwrap(), later);
}

#[test]
fn the_hidden_items_serve_the_binary_and_the_benchmarks() {
    // It reads the process's arguments, so the other tests call it through the binary.
    let _: fn() -> std::process::ExitCode = passband::cli::main;
    let mut workload = passband::workloads().swap_remove(0);
    assert!(workload.name.starts_with("stage/"));
    assert!(std::thread::spawn(move || (workload.run)()).join().unwrap() > 0);
}
