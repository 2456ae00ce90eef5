//! Typed input, and results as Arrow: they give what a file and a folder give.

use crate::support::{Sandbox, project};
use passband::sim::{BenchRun, Cancel, Run};
use passband::spec::*;
use passband::units::*;
use passband::{Error, Results};
use std::sync::Mutex;

#[track_caller]
fn assert_same_tables(one: &Results, other: &Results) {
    assert_eq!(one.tables(), other.tables());
    for table in one.tables() {
        assert_eq!(
            one.table(table).unwrap(),
            other.table(table).unwrap(),
            "{table}"
        );
    }
}

fn jammed(settings: &[&str]) -> passband::Scenario {
    let settings = [&["baseband.mode=analytic", "output.dump=[]"], settings].concat();
    passband::Scenario::load_with(project("scenarios/ka-leo.toml"), &settings).unwrap()
}

#[test]
fn tables_in_memory_are_those_of_a_folder() {
    let sweep = "sweep={ 'jammer.rogue.eirp' = ['30 dBW', '50 dBW'] }";
    for settings in [
        &[sweep, "time.step=1s"][..],
        &["output.tables=['summary', 'satellites']"],
    ] {
        let (sandbox, scenario) = (Sandbox::new(), jammed(settings));
        Run::new(&scenario).write(sandbox.path("out")).unwrap();
        let (written, kept) = (
            Results::open(sandbox.path("out")).unwrap(),
            Run::new(&scenario).collect().unwrap(),
        );
        assert!(kept.table("summary").unwrap().num_rows() > 0);
        assert_same_tables(&written, &kept);
        assert_eq!(written.warnings(), kept.warnings());
        assert!(
            kept.table("link")
                .unwrap_err()
                .to_string()
                .contains("summary")
        );
    }
}

#[test]
fn a_cancelled_run_is_resumed_to_the_same_rows() {
    let (sandbox, scenario) = (Sandbox::new(), jammed(&["time.step=0.1s"]));
    let (cancel, seen) = (Cancel::new(), Mutex::new(Vec::new()));
    let stopped = Run::new(&scenario)
        .cancel_on(&cancel)
        .on_progress(|progress| {
            seen.lock().unwrap().push(progress.done);
            if progress.done > 0 {
                cancel.request();
            }
        });
    assert!(matches!(
        stopped.write(sandbox.path("out")),
        Err(Error::Interrupted)
    ));
    assert!(
        Results::open(sandbox.path("out"))
            .unwrap_err()
            .to_string()
            .contains("incomplete")
    );
    let last = Mutex::new(None);
    let resumed = Run::new(&scenario)
        .resume()
        .on_progress(|progress| *last.lock().unwrap() = Some(progress));
    resumed.write(sandbox.path("out")).unwrap();
    let (last, whole) = (
        last.into_inner().unwrap().unwrap(),
        Run::new(&scenario).collect().unwrap(),
    );
    let ticks = seen.into_inner().unwrap().last().unwrap() + last.total;
    assert_eq!(
        (last.share, ticks as usize),
        (1.0, whole.table("links").unwrap().num_rows())
    );
    assert_same_tables(&Results::open(sandbox.path("out")).unwrap(), &whole);
}

#[test]
fn a_typed_scenario_gives_the_rows_of_its_file() {
    let file = r#"
        seed = 7
        time = { start = "2026-03-20T00:00:00Z", duration = "20 min", step = "1 min" }
        weather = { kind = "statistical", exceeded = "0.1 %", effects = ["gas", "rain"] }
        baseband = { max_bits = 2000 }
        [[constellation]]
        name = "leo"
        walker = [{ satellites = 48, planes = 8, phasing = 1, altitude = "1400 km", inclination = 52 }]
        payload = { amplifier = "hughes-261h", input_backoff = "4 dB" }
        [[station]]
        name = "ship"
        waypoints = [{ time = "0 s", latitude = 40, longitude = 5 }, { time = "2026-03-20T01:00:00Z", latitude = 40.2, longitude = 5 }]
        climate = "temperate"
        polarization = "vertical"
        [[link]]
        from = "ship"
        to = "ship"
        uplink = "30 GHz"
        downlink = "20 GHz"
        select = "highest"
        hysteresis = "5 deg"
        modem = { modulation = "8psk", symbol_rate = "2 MBd" }
        [[jammer]]
        name = "rogue"
        latitude = 41
        longitude = 6
        target = "ship-ship"
        eirp = "1 kW"
        schedule = [{ start = "5 min", end = "10 min" }]
    "#;
    let (degrees, minutes) = (Angle::from_degrees, |count: f64| {
        Duration::from_seconds(60.0 * count)
    });
    let start: Instant = "2026-03-20T00:00:00Z".parse().unwrap();
    let at = |latitude| {
        Waypoint::new()
            .latitude(degrees(latitude))
            .longitude(degrees(5.0))
    };
    let walker = Walker::new()
        .satellites(48)
        .planes(8)
        .phasing(1.0)
        .altitude(Length::from_km(1400.0))
        .inclination(degrees(52.0));
    let payload = Payload::new()
        .amplifier(Amplifier::hughes_261h())
        .input_backoff(Loss::from_db(4.0));
    let ship = Station::new()
        .name("ship")
        .waypoint(at(40.0).time(Duration::ZERO))
        .waypoint(at(40.2).time(start + minutes(60.0)))
        .climate(Climate::new().class("temperate"))
        .polarization(Polarization::Linear(degrees(90.0)));
    let link = Link::new()
        .from("ship")
        .to("ship")
        .uplink(Frequency::from_ghz(30.0))
        .downlink(Frequency::from_ghz(20.0))
        .select(Selection::Highest)
        .hysteresis(degrees(5.0))
        .modem(
            Modem::new()
                .modulation(Modulation::Psk8)
                .symbol_rate(SymbolRate::from_baud(2e6)),
        );
    let rogue = Jammer::new()
        .name("rogue")
        .latitude(degrees(41.0))
        .longitude(degrees(6.0))
        .target("ship-ship")
        .eirp(Power::from_watts(1000.0))
        .window(Window::new().start(minutes(5.0)).end(minutes(10.0)));
    let weather = Weather::new()
        .kind(WeatherKind::Statistical)
        .exceeded(Fraction::from_percent(0.1))
        .effects([Effect::Gas, Effect::Rain]);
    let typed = Scenario::new()
        .seed(7)
        .time(
            Time::new()
                .start(start)
                .duration(minutes(20.0))
                .step(minutes(1.0)),
        )
        .weather(weather)
        .baseband(Baseband::new().max_bits(2000))
        .constellation(
            Constellation::new()
                .name("leo")
                .walker(walker)
                .payload(payload),
        )
        .station(ship)
        .link(link)
        .jammer(rogue);
    let [typed, read] = [typed.build(), passband::Scenario::from_toml(file)]
        .map(|scenario| Run::new(&scenario.unwrap()).collect().unwrap());
    assert_eq!(typed.table("interference").unwrap().num_rows(), 5);
    assert_same_tables(&typed, &read);
}

#[test]
fn typed_values_that_no_file_could_hold_are_refused() {
    let refusal = |bench: Bench| bench.build().unwrap_err().to_string();
    assert!(refusal(Bench::new().ebn0(Ratio::from_db(f64::NAN))).contains("ebn0"));
    assert!(refusal(Bench::new().modem(Modem::new().rolloff(f64::NAN))).contains("rolloff"));
    assert!(refusal(Bench::new().stop(Stop::new().max_bits(u64::MAX))).contains("max_bits"));
    assert!(refusal(Bench::new().interferer(Interferer::new())).contains("sjr"));
}

#[test]
fn a_bench_gives_the_table_of_the_command() {
    let sandbox = Sandbox::new();
    let typed = Bench::new()
        .stop(Stop::new().errors(50))
        .sweep("ebn0", [2.0, 5.0].map(Ratio::from_db));
    sandbox
        .write("bench.toml", typed.to_toml())
        .ok(&["ber", "--no-report"]);
    let (bench, command) = (
        typed.build().unwrap(),
        Results::open(sandbox.path("out")).unwrap(),
    );
    assert_eq!(command.table("ber").unwrap().num_rows(), 2);
    assert_same_tables(&BenchRun::new(&bench).collect().unwrap(), &command);
    assert_same_tables(
        &BenchRun::new(&bench).write(sandbox.path("own")).unwrap(),
        &command,
    );
}
