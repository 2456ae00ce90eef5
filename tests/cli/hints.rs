//! What passband says, or fills in, where input or results could mislead.

use crate::scenes::*;
use crate::support::{Sandbox, project};

const JAMMER: &str =
    "[[jammer]]\nname = 'rogue'\nlatitude = 0\nlongitude = 0\ntarget = 'own'\neirp = '1 W'\n";

fn jammed() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("scenario.toml", [OVERHEAD, BENT_PIPE, JAMMER].concat());
    sandbox
}

fn with<'a>(command: &[&'a str], settings: &[&'a str]) -> Vec<&'a str> {
    let settings = settings.iter().flat_map(|setting| ["--set", setting]);
    command.iter().copied().chain(settings).collect()
}

#[track_caller]
fn says(message: &str, words: &str) {
    assert!(message.contains(words), "{words}\n{message}");
}

#[test]
fn a_waypoint_without_an_altitude_lies_between_its_neighbours() {
    let rows = [(0, ""), (10, "1 km"), (20, ""), (50, "9 km"), (60, "")];
    let cell = |(minute, altitude)| format!("{minute},0,0,{altitude}\n");
    let inline = |(minute, altitude): (i32, &str)| match altitude {
        "" => format!("{{ time = '{minute} min', latitude = 0, longitude = 0 }},"),
        _ => format!(
            "{{ time = '{minute} min', latitude = 0, longitude = 0, altitude = '{altitude}' }},"
        ),
    };
    let sandbox = Sandbox::new();
    sandbox.write(
        "way.csv",
        format!("time (min),lat,lon,alt\n{}", rows.map(cell).concat()),
    );
    for route in [
        "station.here.waypoints_file=way.csv".into(),
        format!("station.here.waypoints=[{}]", rows.map(inline).concat()),
    ] {
        let settings = [
            "station.here.latitude=null",
            "station.here.longitude=null",
            "time.duration=70min",
            "time.step=10min",
            &route,
        ];
        let ranges = sandbox
            .simulate(&[OVERHEAD, DOWNLINK], &settings)
            .numbers("down_range_km");
        assert_eq!(ranges.len(), 7);
        for (range, climbed) in ranges.iter().zip([0.0, 0.0, 2.0, 4.0, 6.0, 8.0, 8.0]) {
            near(ranges[0] - range, climbed, 0.01);
        }
    }
}

#[test]
fn a_pattern_that_ends_high_is_doubted() {
    let sandbox = jammed();
    for (rows, gain, doubted) in [
        ("0,38\n2,22\n", "", Some("22.0 dBi")),
        ("0,0\n2,-16\n", ", gain = '40 dBi'", Some("24.0 dBi")),
        ("0,38\n2,22\n48,-10\n", "", None),
        ("0,3\n180,1\n", "", None),
    ] {
        sandbox.write("cut.csv", format!("angle,gain\n{rows}"));
        let antenna = format!("station.here.antenna={{ pattern_file = 'cut.csv'{gain} }}");
        let warnings = sandbox.ok(&["check", "--set", &antenna]).stderr;
        match doubted {
            Some(words) => says(&warnings, words),
            None => assert_eq!(warnings, ""),
        }
    }
}

#[test]
fn a_rain_file_is_blamed_once_and_in_the_right_cell() {
    let sandbox = jammed();
    for (content, place, words) in [
        ("time,rain\n0 s,1\n9 s,-7\n", "3:5", "rain_rate: -7"),
        (
            "time,rain\n43101.5,1\n43101.6,2\n",
            "2:1",
            "spreadsheet's number for 2018-01-01T12:00:00Z",
        ),
        (
            "time (s),rain (dB)\n0,1\n9,2\n",
            "1:10",
            "\"dB\" is not a unit",
        ),
        (
            "time (UTC),rain\n2026-03-20 00:00,1\n2026-03-32 00:00,2\n",
            "3:1",
            "is not a time",
        ),
    ] {
        let message = sandbox.write("rain.csv", content).refused(&[
            "check",
            "--set",
            "weather={ file = 'rain.csv' }",
        ]);
        says(&message, words);
        says(&message, &format!("rain.csv:{place}"));
        assert_eq!(message.matches("rain.csv:").count(), 1, "{message}");
    }
}

#[test]
fn a_date_and_a_time_column_are_joined() {
    let sandbox = Sandbox::new();
    let rain = |content: &str| {
        let settings = [
            "weather={ file = 'rain.csv' }",
            "time.duration=2min",
            "time.step=1min",
        ];
        sandbox
            .write("rain.csv", content)
            .simulate(&[OVERHEAD, DOWNLINK], &settings)
            .numbers("down_rain_db")
    };
    let joined = rain("Time (UTC);Date;Rain\n23:59;19.03.2026;0\n00:01;20.03.2026;12,5\n");
    assert!(joined[0] == 0.0 && joined[1] > 1.0, "{joined:?}");
    assert_eq!(
        joined,
        rain("date,rain\n2026-03-19 23:59,0\n2026-03-20 00:01,12.5\n")
    );
}

#[test]
fn a_thing_that_is_given_another_way_is_explained() {
    let sandbox = jammed();
    for (setting, words) in [
        ("link.own.frequency=20GHz", "`uplink` and `downlink`"),
        ("station.here.gain=40dBi", "give it in the antenna"),
        ("constellation.geo.payload.antenna=1", "`transmit_antenna`"),
        ("time.end=2026-03-21", "give `duration`"),
        ("link.own.modem.bandwidth=1MHz", "give `symbol_rate`"),
        (
            "station.here.power=['1 W', '2 W']",
            "[sweep], as \"station.0.power\"",
        ),
        ("weather={ exceeded = '99.9 %' }", "exceeded = \"0.1 %\""),
        (
            "sweep.output.tables=[['links'], ['summary']]",
            "cannot be swept",
        ),
    ] {
        says(&sandbox.refused(&["check", "--set", setting]), words);
    }
    sandbox.write(
        "bench.toml",
        "ebn0 = ['4 dB', '6 dB']\n[[interferer]]\njsr = '3 dB'\n",
    );
    let message = sandbox.refused(&["ber"]);
    says(&message, "[sweep], as \"ebn0\"");
    says(&message, "sign flipped");
    says(&sandbox.refused(&["run", "ka-leo"]), "passband init ka-leo");
}

#[test]
fn keys_without_effect_and_jammers_that_mislead_are_warned_of() {
    let sandbox = jammed();
    let gain = "constellation.geo.payload.gain=130dB";
    let backoff = "constellation.geo.payload.input_backoff=6dB";
    let pulse = "jammer.rogue.pulse={ period = '20 s', duty_cycle = '1 %' }";
    for (settings, words) in [
        (
            &["jammer.rogue.bandwidth=1MHz"][..],
            "`bandwidth` has no effect",
        ),
        (&[backoff], "`input_backoff` has no effect"),
        (
            &[gain, "constellation.geo.payload.kind=regenerative"],
            "`gain` has no effect",
        ),
        (
            &[gain, "link.own.from=null", "link.own.uplink=null"],
            "`gain` has no effect",
        ),
        (
            &["link.own.doppler={ correction = 'none', position_error = '1 km' }"],
            "`position_error` has no effect",
        ),
        (
            &["link.own.diversity.margin=2dB"],
            "`diversity` has no effect",
        ),
        (&[pulse], "is on for"),
        (&[pulse, "time.step=20s"], "hits this link in bursts"),
        (
            &[pulse, "jammer.rogue.pulse.duty_cycle=90%"],
            "is off for 2 s",
        ),
        (&["jammer.rogue.frequency=25GHz"], "25 GHz is out of band"),
        (
            &["jammer.rogue.against=downlink", "jammer.rogue.latitude=20"],
            "below the receiving station's horizon",
        ),
    ] {
        says(&sandbox.ok(&with(&["check"], settings)).stderr, words);
    }
    for settings in [
        &[gain][..],
        &[backoff, "constellation.geo.payload.amplifier=hughes-261h"],
        &[pulse, "time.step=20s", "baseband.mode=waveform"],
        &[pulse, "jammer.rogue.pulse.duty_cycle=50%"],
    ] {
        assert_eq!(sandbox.ok(&with(&["check"], settings)).stderr, "");
    }
    let never = ["jammer.rogue.schedule=[{ start = '2 h' }]"];
    says(&sandbox.ok(&with(&["check"], &never)).stderr, "never on");
    assert_eq!(sandbox.ok(&with(&["passes"], &never)).stderr, "");
}

#[test]
fn passes_takes_a_catalogue_number() {
    let sandbox = jammed();
    sandbox.write(
        "iss.tle",
        "ISS (ZARYA)\n\
         1 25544U 98067A   08264.51782528 -.00002182  00000-0 -11606-4 0  2927\n\
         2 25544  51.6416 247.4627 0006703 130.5360 325.0288 15.72125391563537\n",
    );
    let settings = [
        "constellation=[{ name = 'geo', file = 'iss.tle' }]",
        "time={ duration = '2 d' }",
    ];
    let listed = sandbox.ok(&with(&["passes", "--satellite", "25544"], &settings));
    says(&listed.stdout, "ISS (ZARYA)");
    sandbox.refused(&with(&["passes", "--satellite", "25545"], &settings));
}

#[test]
fn the_summary_says_where_its_figures_mislead() {
    let summary = |name: &str, settings: &[&str]| {
        let file = project(&format!("scenarios/{name}.toml"));
        Sandbox::new()
            .ok(&with(&["run", &file, "--no-report"], settings))
            .stdout
    };
    let (brief, analytic) = ("time.duration=5min", "baseband.mode=analytic");
    let dead = summary(
        "starter",
        &[
            brief,
            "link.down.doppler.correction=none",
            "link.down.modem.symbol_rate=100kBd",
        ],
    );
    says(&dead, "held back by loss of lock");
    let sound = summary("starter", &[brief]);
    assert!(
        !sound.contains("lock") && !sound.contains("repeats"),
        "{sound}"
    );

    says(&summary("sun-outage", &[analytic]), "with it the Sun's");
    let isotropic = summary("ka-leo", &[analytic, "link.ka.select=all"]);
    assert!(!isotropic.contains("aims"), "{isotropic}");
    let beam = summary(
        "ka-leo",
        &[
            analytic,
            "jammer.rogue.antenna.diameter=1m",
            "sweep.link.ka.select=['all', 'best-sinr']",
        ],
    );
    says(&beam, "rogue aims only at the highest");
    says(&beam, "rogue aims again");
    says(&beam, "with it the jammer's schedule");
}

#[test]
fn a_file_name_is_no_title() {
    let sandbox = Sandbox::new();
    let head = "#:schema ./scenario.schema.json\n# mine.toml\n# A test\n";
    sandbox.simulate(&[head, OVERHEAD, DOWNLINK], &[]);
    assert_eq!(sandbox.json("out/run.json")["details"]["title"], "A test");
}
