//! Scenario files: the shipped ones, and the mistakes that people make in their own.

use crate::scenes::*;
use crate::support::{Sandbox, project};

#[test]
fn every_shipped_scenario_starts_from_an_empty_folder() {
    let listing = Sandbox::new().ok(&["list"]).stdout;
    for entry in std::fs::read_dir(project("scenarios"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|ending| ending == "toml"))
    {
        let (sandbox, name) = (Sandbox::new(), entry.file_stem().unwrap().to_str().unwrap());
        assert!(listing.contains(&format!("\n{name} ")), "{name}");
        sandbox.ok(&["init", name]);
        let warnings = sandbox.ok(&["run", "--no-report"]).stderr;
        assert_eq!(
            warnings.contains("warning"),
            matches!(name, "epfd" | "two-systems" | "ionosphere"),
            "{name}: {warnings}"
        );
        if name == "telescope" {
            assert!(sandbox.table("out/sky").rows() > 20_000);
            continue;
        }
        if matches!(name, "routes" | "relay") {
            assert!(
                least(
                    sandbox
                        .table("out/route_summary")
                        .numbers("availability_percent")
                ) > 0.0
            );
            continue;
        }
        assert!(
            name == "terminals"
                || sandbox
                    .table("out/links")
                    .numbers("sinr_db")
                    .iter()
                    .all(|sinr| sinr.is_finite())
        );
        assert!(
            least(sandbox.table("out/summary").numbers("visible_percent")) > 0.0,
            "{name}"
        );
    }
}

#[test]
fn the_starter_works_with_its_comments_taken_in() {
    let sandbox = Sandbox::new();
    sandbox.ok(&["init"]);
    assert!(sandbox.refused(&["init"]).contains("--overwrite"));
    let text = sandbox.read("scenario.toml");
    let (head, tail) = text.split_at(text.find("# [[jammer]]").unwrap());
    sandbox.simulate(
        &[
            head,
            &tail
                .replace("\n# One run", "\n## One run")
                .replace("\n# ", "\n")[2..],
        ],
        &["baseband.mode=analytic"],
    );
    let summary = sandbox.table("out/summary");
    assert_eq!(summary.rows(), 3);
    assert!(least(summary.numbers("availability_lost_percent")) > 1.0);
}

#[test]
fn all_mistakes_are_reported_together() {
    let wrong = [OVERHEAD, BENT_PIPE]
        .concat()
        .replace("via = \"geo\"", "via = \"goe\"")
        .replace("\"10 W\"\nnoise", "\"-10 W\"\nnoise")
        .replace("\"10 s\"", "\"0 s\"");
    let message = Sandbox::new()
        .write("scenario.toml", wrong)
        .refused(&["check"]);
    for words in [
        "no constellation `goe`",
        "geo",
        "`power` is -10 W",
        "`duration` is 0 s",
        "scenario.toml:2:",
    ] {
        assert!(message.contains(words), "{words}\n{message}");
    }
}

#[test]
fn each_mistake_names_its_fix() {
    let sandbox = Sandbox::new();
    let jammer =
        "[[jammer]]\nname = 'rogue'\nlatitude = 1\nlongitude = 1\ntarget = 'own'\neirp = '1 W'\n";
    sandbox
        .write("scenario.toml", [OVERHEAD, BENT_PIPE, jammer].concat())
        .ok(&["check"]);
    for (setting, words) in [
        ("link.own.to=hree", "here"),
        ("link.own.uplink=28MHz", "use 30 MHz to"),
        ("link.own.satellites=2", "choose a policy"),
        (
            "link.own={ to = 'here', downlink = '2 GHz', select = 'nearest', hysteresis = 5 }",
            "give a length",
        ),
        ("link.own.avoid.constellation=geo", "its own constellation"),
        ("link.own.diversity.to=['there']", "no station `there`"),
        ("link=[{ name = 'own', to = 'here' }]", "add its frequency"),
        (
            "link=[{ name = 'own', uplink = '3 GHz', to = 'here', downlink = '2 GHz' }]",
            "no `from`",
        ),
        ("station.here.noise_figure=2dB", "keep one of them"),
        ("station.here.altitude=115km", "out of range"),
        ("station.here.antenna.pointing=nadir", "only a satellite"),
        ("station.here.file=missing.csv", "missing.csv"),
        (
            "station=[{ name = 'here', latitude = 1 }]",
            "`longitude` is missing",
        ),
        (
            "station=[{ name = 'here', waypoints = [{ time = '0 s', latitude = 0, longitude = 0 \
             }, { time = '1 s', latitude = 9, longitude = 0 }] }]",
            "faster than",
        ),
        (
            "station=[{ name = 'here', latitude = 1, longitude = 1 }, { name = 'here', latitude \
             = 2, longitude = 2 }]",
            "two stations",
        ),
        ("constellation.geo.payload.gain_control=fixed", "add gain ="),
        (
            "jammer.rogue.antenna={ gain = '20 dBi', pointing = 'nadir' }",
            "only a satellite",
        ),
        ("jammer.rogue.power=1W", "keep one of them"),
        (
            "jammer.rogue.schedule=[{ start = '9 s', end = '5 s' }]",
            "ends before it starts",
        ),
        ("weather.kind=cells", "add cells ="),
        (
            "weather={ kind = 'statistical', exceeded = '99.9 %' }",
            "to 50 %",
        ),
        (
            "time={ duration = '100 years', step = '1 s' }",
            "the limit is 1000000000",
        ),
        ("output.dump=[{ time = '2 h' }]", "outside the run"),
        ("output.tables=['link']", "links"),
    ] {
        let message = sandbox.refused(&["check", "--set", setting]);
        assert!(message.contains(words), "{setting}\n{message}");
    }
}

#[test]
fn extreme_values_give_finite_results() {
    let jammer =
        "[[jammer]]\nname = 'rogue'\nlatitude = 0\nlongitude = 0\ntarget = 'own'\neirp = '1 W'\n";
    let sandbox = Sandbox::new();
    for amplifier in ["linear", "hughes-261h"] {
        for setting in [
            "station.here.power=-150dBW",
            "station.here.power=150dBW",
            "jammer.rogue.eirp=150dBW",
            "jammer.rogue.against=downlink",
            "constellation.geo.payload.gain=0dB",
            "constellation.geo.payload.gain=300dB",
            "station.here.noise_temperature=0K station.here.antenna_temperature=0K",
            "station.here.min_elevation=-10 station.here.longitude=84 station.here.altitude=11km \
             station.here.weather.exceeded=0.001%",
            "link.own.uplink=557GHz link.own.downlink=60GHz",
        ] {
            let amplifier = format!("constellation.geo.payload.amplifier={amplifier}");
            let mut settings = vec![&amplifier, "baseband.mode=waveform", "weather.kind=clear"];
            settings.extend(setting.split(' '));
            let links = sandbox.simulate(&[OVERHEAD, BENT_PIPE, jammer], &settings);
            for column in [
                "sinr_db",
                "snr_db",
                "ber_theory",
                "ber",
                "evm",
                "up_cn_db",
                "down_cn_db",
            ] {
                assert!(
                    links.first(column).is_finite(),
                    "{column} with {amplifier} and {setting}"
                );
            }
        }
    }
}

#[test]
fn check_estimates_the_rows() {
    let sandbox = Sandbox::new();
    let report = sandbox
        .ok(&[
            "check",
            &project("scenarios/ka-leo.toml"),
            "--set",
            "time.duration=100d",
            "--set",
            "jammer=[]",
        ])
        .stdout;
    assert!(
        report.contains("840 satellites")
            && report.contains("864,000 ticks")
            && report.contains("860,000 rows of links"),
        "{report}"
    );
}
