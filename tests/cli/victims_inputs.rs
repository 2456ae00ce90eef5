//! The mistakes that people make in emitters, victims and limits.

use crate::scenes::*;
use crate::support::Sandbox;
use crate::victims::{EMITTER, VICTIM};

#[test]
fn each_mistake_names_its_fix() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "scenario.toml",
        [OVERHEAD, DOWNLINK, VICTIM, EMITTER].concat(),
    );
    assert!(!sandbox.ok(&["check"]).stderr.contains("warning"));
    let bare = "name = 'ear', station = 'site', frequency = '20 GHz'";
    for (setting, words) in [
        ("emitter.leak.constellation=goe", "geo"),
        ("emitter.leak.station=here", "keep one of them"),
        (
            "emitter=[{ name = 'leak', frequency = '1 GHz', bandwidth = '1 MHz', eirp = '1 W' }]",
            "give its `station`",
        ),
        (
            "emitter=[{ name = 'leak', satellite = 'g', frequency = '1 GHz', eirp = '1 W' }]",
            "give its `bandwidth`",
        ),
        (
            "emitter=[{ name = 'leak', satellite = 'g', frequency = '1 GHz', bandwidth = '1 MHz' }]",
            "has no strength",
        ),
        (
            "emitter=[{ name = 'leak', station = 'here', frequency = '1 GHz', bandwidth = '1 MHz', eirp = '1 W', antenna = { gain = '9 dBi' } }]",
            "nothing to point at",
        ),
        ("emitter.leak.bandwidth=50GHz", "below 0 Hz"),
        (
            "emitter.leak.emission_mask=simulated",
            "give the emitter a `modem`",
        ),
        ("emitter.leak.emission_mask=sm1451", "sm1541"),
        (
            "emitter.leak.emission_mask={ file = 'none.csv' }",
            "none.csv",
        ),
        ("victim.ear.toward=goe", "geo"),
        ("victim.ear.criterion=ra769", "ra769-"),
        ("victim.ear.criterion=epfd-up", "use \"epfd-down\""),
        (
            "victim.ear.criterion={ exceeded = '1 %' }",
            "give `in`, `pfd` or `epfd`",
        ),
        (
            "victim.ear.criterion=[{ in = '-10 dB' }, { in = '-10 dB', exceeded = '120 %' }]",
            "120",
        ),
        ("victim.ear.ignores=['onw']", "own"),
        ("victim.ear.sky={ trials = 3 }", "ra769-continuum"),
        (
            "victim.ear.mitigation={ by = ['geo'] }",
            "give its `radius`",
        ),
        (
            "victim.ear.selectivity_steps=[{ offset = '5 MHz', rejection = '20 dB' }]",
            "use more than 10 MHz",
        ),
        (
            &format!("victim=[{{ {bare}, bandwidth = '1 MHz' }}]"),
            "nothing to point at",
        ),
        (
            &format!("victim=[{{ {bare}, toward = 'geo' }}]"),
            "has no `bandwidth`",
        ),
        (
            &format!("victim=[{{ {bare}, criterion = 'ra769-continuum', sky = {{}} }}]"),
            "raise `time.duration`",
        ),
        (
            "link.own.pfd_limit={ reference_bandwidth = '1 MHz', points = [] }",
            "at least one angle",
        ),
        (
            "link.own.protection={ relative_outage = '3 %', absolute_outage = '1 %' }",
            "keep one of them",
        ),
    ] {
        let message = sandbox.refused(&["check", "--set", setting]);
        assert!(message.contains(words), "{setting}\n{message}");
    }
    let deaf = sandbox
        .ok(&["check", "--set", "victim.ear.frequency=19GHz"])
        .stderr;
    assert!(deaf.contains("hears nothing"), "{deaf}");
    assert!(
        sandbox
            .refused(&["run", "--shard", "0/2", "--strict"])
            .contains("passband finish")
    );
}

#[test]
fn a_study_on_the_ground_needs_no_satellite() {
    let study = "station = [{ name = 'a', latitude = 0, longitude = 0, altitude = '100 m' }, { name = 'b', latitude = 0, longitude = 0.1, altitude = '100 m' }]\n\
        emitter = [{ name = 'e', station = 'a', frequency = '2 GHz', bandwidth = '1 MHz', eirp = '0 dBW' }]\n\
        victim = [{ name = 'v', station = 'b', toward = 'a', antenna = { gain = '20 dBi' }, frequency = '2 GHz', bandwidth = '1 MHz' }]\n";
    let sandbox = Sandbox::new();
    sandbox.write("scenario.toml", study).ok(&["run"]);
    near(
        sandbox.table("out/victims").first("interference_dbw"),
        20.0 - free_space_db(EARTH_KM * 0.1f64.to_radians(), 2.0),
        0.01,
    );
    assert_eq!(sandbox.table("out/compliance").texts("verdict"), ["broken"]);
}
