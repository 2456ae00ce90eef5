//! Emitters, victims and unwanted emissions, against sums by hand.

use crate::scenes::*;
use crate::support::{Sandbox, Table};
use std::f64::consts::PI;

/// A receiver beside the station of [`OVERHEAD`], on the satellite, in the band of [`DOWNLINK`].
pub const VICTIM: &str = r#"
[[station]]
name = "site"
latitude = 0
longitude = 0.0001
antenna = { gain = "30 dBi" }
system_temperature = "100 K"

[[victim]]
name = "ear"
station = "site"
toward = "geo"
frequency = "20 GHz"
bandwidth = "20 MHz"
"#;

pub const EMITTER: &str = r#"
[[emitter]]
name = "leak"
constellation = "geo"
frequency = "20 GHz"
bandwidth = "40 MHz"
eirp = "30 dBW"
"#;

/// 264 satellites, and a station under them.
pub const SHELL: &str = r#"
time = { start = "2026-03-20T00:00:00Z", duration = "2000 s", step = "1 s" }
baseband = { mode = "analytic" }
weather = { kind = "vacuum" }

[[constellation]]
name = "leo"
walker = { satellites = 264, planes = 12, phasing = 1, altitude = "1000 km", inclination = 53 }

[[station]]
name = "site"
latitude = 45
longitude = 10
antenna = { diameter = "1.2 m" }
"#;

pub const HEIGHT_KM: f64 = GEO_KM - EARTH_KM;

pub fn spreading_db(range_km: f64) -> f64 {
    db(4.0 * PI * (range_km * 1e3).powi(2))
}

impl Sandbox {
    /// Runs the scenario that some texts make together, and gives one of its tables.
    #[track_caller]
    pub fn table_of(&self, table: &str, parts: &[&str], settings: &[&str]) -> Table {
        self.write("scenario.toml", parts.concat())
            .run_file("scenario.toml", settings);
        self.table(&format!("out/{table}"))
    }
}

fn heard_dbw(parts: &[&str], settings: &[&str]) -> f64 {
    Sandbox::new()
        .table_of("victims", &[&[OVERHEAD, VICTIM], parts].concat(), settings)
        .first("interference_dbw")
}

#[test]
fn a_victim_takes_its_share_of_an_emitter_and_needs_no_link() {
    let sandbox = Sandbox::new();
    let row = sandbox.table_of("victims", &[OVERHEAD, VICTIM, EMITTER], &[]);
    let expected = 30.0 + db(0.5) + 30.0 - free_space_db(HEIGHT_KM, 20.0);
    near(row.first("interference_dbw"), expected, 1e-3);
    near(row.first("in_db"), expected - noise_dbw(100.0, 20e6), 1e-3);
    near(
        row.first("pfd_dbw_m2"),
        60.0 + db(0.5) - spreading_db(HEIGHT_KM),
        1e-3,
    );
    assert_eq!(
        [
            row.texts("strongest_source"),
            row.texts("strongest_satellite")
        ],
        [["leak"], ["g"]]
    );
    assert!(!sandbox.path("out/links").exists());
}

#[test]
fn links_beams_jammers_and_emitters_add_up_and_can_be_ignored() {
    let jammer =
        "[[jammer]]\nname = 'rogue'\nsatellite = 'g'\nfrequency = '20 GHz'\neirp = '40 dBW'\n";
    let path_db = 30.0 - free_space_db(HEIGHT_KM, 20.0);
    let all = [DOWNLINK, EMITTER, jammer];
    near(heard_dbw(&all, &[]), db(1e5 + 500.0 + 1e4) + path_db, 1e-3);
    near(
        heard_dbw(&all, &["victim.ear.ignores=['own', 'leak']"]),
        40.0 + path_db,
        1e-3,
    );
    // A lone beam on the nadir is the link's own.
    near(
        heard_dbw(
            &[DOWNLINK],
            &["constellation.geo.payload.beams={ rings = 0 }"],
        ),
        50.0 + path_db,
        2e-3,
    );
    // A link hears an emitter as it hears a jammer.
    let link = Sandbox::new().simulate(&[OVERHEAD, DOWNLINK, EMITTER], &[]);
    near(
        link.first("down_ci_db"),
        50.0 - 30.0 - db(10.0 / 40.0),
        1e-3,
    );
}

#[test]
fn a_satellite_hears_a_group_of_terminals() {
    let group = "[[station]]\nname = 'crowd'\narea = { latitude = 0, longitude = 0, radius = '10 km', count = 50 }\n\
        [[emitter]]\nname = 'up'\nstation = 'crowd'\nfrequency = '14 GHz'\nbandwidth = '1 MHz'\npower = '1 W'\nantenna = { gain = '20 dBi' }\ntoward = 'g'\n\
        [[victim]]\nname = 'ear'\nsatellite = 'g'\nfrequency = '14 GHz'\nbandwidth = '2 MHz'\n";
    let row = Sandbox::new().table_of("victims", &[OVERHEAD, group], &[]);
    near(
        row.first("interference_dbw"),
        db(50.0) + 20.0 + 40.0 - free_space_db(HEIGHT_KM, 14.0),
        0.01,
    );
}

/// 3GPP TR 36.942: an ACLR of 45 dB and an ACS of 33 dB give an ACIR of 32.73 dB.
#[test]
fn adjacent_channels_couple_through_the_mask_and_the_selectivity() {
    let sandbox = Sandbox::new();
    sandbox.write("mask.csv", "offset (MHz),level (dBsd)\n10,-45\n100,-45\n");
    let heard = |settings: &[&str]| {
        let settings = [&["emitter.leak.bandwidth=20MHz"], settings].concat();
        sandbox
            .table_of("victims", &[OVERHEAD, VICTIM, EMITTER], &settings)
            .first("pfd_dbw_m2")
    };
    let (beside, mask, filter) = (
        "emitter.leak.frequency=20.02GHz",
        "emitter.leak.emission_mask={ file = 'mask.csv' }",
        "victim.ear.selectivity=33dB",
    );
    let whole = heard(&[]);
    near(whole - heard(&[beside, mask]), 45.0, 0.01);
    near(whole - heard(&[beside, filter]), 33.0, 0.01);
    near(whole - heard(&[beside, mask, filter]), 32.73, 0.01);
    near(
        whole - heard(&[beside, "emitter.leak.emission_mask=sm1541"]),
        7.95,
        0.01,
    );
    near(
        whole
            - heard(&[
                "emitter.leak.frequency=20.04GHz",
                "emitter.leak.emission_mask=sm1541",
            ]),
        23.15,
        0.01,
    );
    assert!(heard(&["emitter.leak.frequency=20.03GHz"]).is_nan());
}

#[test]
fn a_link_hears_its_neighbours_unwanted_emissions() {
    let beside = ["emitter.leak.frequency=20.1GHz", "emitter.leak.eirp=60dBW"];
    let sandbox = Sandbox::new();
    sandbox.write("mask.csv", "offset (MHz),level (dBsd)\n20,-30\n200,-30\n");
    assert!(
        sandbox
            .simulate(&[OVERHEAD, DOWNLINK, EMITTER], &beside)
            .first("down_ci_db")
            .is_nan()
    );
    let link = sandbox.simulate(
        &[OVERHEAD, DOWNLINK, EMITTER],
        &[
            &beside[..],
            &["emitter.leak.emission_mask={ file = 'mask.csv' }"],
        ]
        .concat(),
    );
    near(
        link.first("down_ci_db"),
        50.0 - (60.0 - 30.0 + db(10.0 / 40.0)),
        0.01,
    );
    assert_eq!(
        sandbox.table("out/interference").texts("kind"),
        ["unwanted"]
    );
}

/// Against the carrier, third-order products fall by 2 dB for each dB of back-off.
#[test]
fn the_simulated_spectrum_regrows_as_the_tube_is_driven() {
    let leak_db = |amplifier: &str, backoff_db: f64| {
        let tube = [
            format!("constellation.geo.payload.amplifier={amplifier}"),
            format!("constellation.geo.payload.input_backoff={backoff_db}dB"),
        ];
        let mut settings = vec![
            "constellation.geo.payload.emission_mask=simulated",
            "victim.ear.bandwidth=15MHz",
        ];
        settings.extend(
            tube.iter()
                .take(if amplifier == "linear" { 1 } else { 2 })
                .map(String::as_str),
        );
        heard_dbw(
            &[DOWNLINK],
            &[&settings[..], &["victim.ear.frequency=20.015GHz"]].concat(),
        ) - heard_dbw(&[DOWNLINK], &settings)
    };
    let [saturated, backed_off, further] =
        [0.0, 17.0, 20.0].map(|backoff| leak_db("hughes-261h", backoff));
    assert!((-30.0..-15.0).contains(&saturated), "{saturated}");
    // The pulses' own side lobes lie under the products.
    let floor = ratio(leak_db("linear", 0.0));
    near(
        db((ratio(backed_off) - floor) / (ratio(further) - floor)),
        6.0,
        1.0,
    );
}

#[test]
fn a_bent_pipe_radiates_its_noise_and_its_jammer() {
    let jammer = "[[jammer]]\nname = 'rogue'\nlatitude = 0\nlongitude = 0.001\nfrequency = '30.012 GHz'\neirp = '49 dBW'\n";
    let (sandbox, beside) = (
        Sandbox::new(),
        [
            "constellation.geo.payload.bandwidth=60MHz",
            "victim.ear.frequency=20.012GHz",
            "victim.ear.bandwidth=4MHz",
        ],
    );
    let heard = |parts: &[&str], more: &[&str]| {
        let link = sandbox.simulate(
            &[&[OVERHEAD, BENT_PIPE, VICTIM], parts].concat(),
            &[&beside, more].concat(),
        );
        // The wanted carrier as the victim would receive it, and the uplink's C/N in 10 MHz.
        (
            sandbox.table("out/victims").first("interference_dbw")
                - (link.first("down_eirp_dbw") + 30.0 - free_space_db(HEIGHT_KM, 20.012)),
            link.first("up_cn_db"),
        )
    };
    let (noise_db, cn_db) = heard(&[], &[]);
    near(noise_db, db(4.0 / 10.0) - cn_db, 0.01);
    let (both_db, _) = heard(&[jammer], &[]);
    near(both_db, db(ratio(noise_db) + ratio(49.0 - 55.0)), 0.02);
    assert!(
        heard(&[jammer], &["interference.passed_on=false"])
            .0
            .is_nan()
    );
}

const LEAKY: &str = "[[emitter]]\nname = 'leak'\nconstellation = 'leo'\nfrequency = '11.5 GHz'\nbandwidth = '100 MHz'\neirp_density = '0 dBW/MHz'\nantenna = { gain = '25 dBi', pattern = 's1528-leo' }\n";
const DISH: &str = "[[victim]]\nname = 'dish'\nstation = 'site'\ntoward = { longitude = 10 }\nfrequency = '11.5 GHz'\ncriterion = 'epfd-down'\n";

/// The levels of `epfd_steps`, from the highest down and each as often as it holds.
fn sorted_steps(sandbox: &Sandbox) -> Vec<f64> {
    let steps = sandbox.table("out/epfd_steps");
    let levels = steps
        .numbers("epfd_dbw_m2")
        .into_iter()
        .map(|level| if level.is_nan() { -400.0 } else { level });
    let mut all: Vec<_> = levels
        .zip(steps.integers("steps"))
        .flat_map(|(level, steps)| std::iter::repeat_n(level, steps as usize))
        .collect();
    all.sort_by(|a, b| b.total_cmp(a));
    all
}

#[test]
fn fine_steps_find_the_peak_and_the_curve_of_a_fixed_fine_step() {
    let (sandbox, long) = (Sandbox::new(), "time.duration=3h");
    sandbox.table_of("victims", &[SHELL, LEAKY, DISH], &[long, "time.step=10s"]);
    let (adaptive, rows) = (
        sorted_steps(&sandbox),
        sandbox.table("out/epfd_steps").rows(),
    );
    sandbox.table_of("victims", &[SHELL, LEAKY, DISH], &[long, "time.step=0.2s"]);
    let fixed = sorted_steps(&sandbox);
    assert!(
        rows < adaptive.len() && adaptive.len() > 30 * 1080,
        "{rows} of {}",
        adaptive.len()
    );
    assert!(
        fixed[0] > fixed[fixed.len() / 2] + 20.0,
        "no satellite has come near the beam"
    );
    for share in [0.0, 1e-3, 1e-2, 0.1, 0.5, 0.9] {
        let [found, expected] =
            [&adaptive, &fixed].map(|all| all[(share * all.len() as f64) as usize]);
        near(found, expected, 0.1);
    }
}

/// In line, the dish has its peak gain, and the satellite at the zenith has its own at the least range.
#[test]
fn the_worst_place_is_under_a_satellite_that_is_in_line() {
    let sandbox = Sandbox::new();
    let places = sandbox.table_of(
        "worst_places",
        &[SHELL, LEAKY, DISH],
        &[
            "victim.dish.worst_place=true",
            "time.step=5s",
            "time.duration=2h",
        ],
    );
    near(
        places.first("epfd_dbw_m2"),
        db(0.04) - spreading_db(1000.0),
        0.2,
    );
    assert!(
        places.first("latitude_deg").abs() < 1.0
            && (places.first("longitude_deg") - 10.0).abs() < 1.0
    );
}

#[test]
fn mitigation_silences_what_is_near_the_line_of_sight_or_aimed_at_the_site() {
    let sandbox = Sandbox::new();
    let run = |settings: &[&str]| {
        sandbox.table_of(
            "victims",
            &[SHELL, LEAKY, DISH],
            &[&["time.step=5s", "time.duration=6h"], settings].concat(),
        )
    };
    let nearest = |table: &Table| {
        least(
            table
                .numbers("nearest_deg")
                .into_iter()
                .filter(|angle| angle.is_finite()),
        )
    };
    let (plain, spared) = (run(&[]), run(&["victim.dish.mitigation={ boresight = 8 }"]));
    assert!(nearest(&plain) < 3.0 && (8.0..8.5).contains(&nearest(&spared)));

    let users = "[[station]]\nname = 'users'\narea = { latitude = 45, longitude = 10, radius = '600 km', count = 40 }\n[[link]]\nname = 'down'\nto = 'users'\ndownlink = '11.5 GHz'\nselect = 'highest'\n";
    let highest = |more: &[&str]| {
        let settings = [&["time.step=20s"], more].concat();
        largest(
            sandbox
                .table_of("victims", &[SHELL, users, DISH], &settings)
                .numbers("pfd_dbw_m2"),
        )
    };
    let (zone, beams) = (
        "victim.dish.mitigation={ radius = '400 km' }",
        "constellation.leo.payload.beams={ rings = 5 }",
    );
    assert!(highest(&[zone]) < highest(&[]) - 3.0);
    assert!(highest(&[beams, zone]) < highest(&[beams]) - 3.0);
    highest(&[zone]);
    let (summary, sites) = (sandbox.table("out/summary"), sandbox.table("out/sites"));
    let unserved = summary
        .numbers("visible_percent")
        .into_iter()
        .filter(|share| *share == 0.0)
        .count();
    let is_inside = |(latitude, longitude): (f64, f64)| {
        let [a, b, apart] = [45.0, latitude, longitude - 10.0].map(f64::to_radians);
        6371.0
            * (a.sin() * b.sin() + a.cos() * b.cos() * apart.cos())
                .min(1.0)
                .acos()
            < 400.0
    };
    assert_eq!(
        unserved,
        sites
            .numbers("latitude_deg")
            .into_iter()
            .zip(sites.numbers("longitude_deg"))
            .skip(1)
            .filter(|place| is_inside(*place))
            .count()
    );
}

#[test]
fn a_sky_agrees_with_the_telescope_that_points_at_one_of_its_cells() {
    let telescope = "[[emitter]]\nname = 'leak'\nconstellation = 'leo'\nfrequency = '1413.5 MHz'\nbandwidth = '27 MHz'\neirp = '-60 dBW'\n\
        [[victim]]\nname = 't'\nstation = 'site'\nfrequency = '1413.5 MHz'\ncriterion = 'ra769-continuum'\nsky = { pointing = 'middle' }\n\
        antenna = { diameter = '25 m', pattern = 'ra1631', azimuth = 1.5, elevation = 28.5 }\n";
    for mitigation in [&[][..], &["victim.t.mitigation={ boresight = 10 }"]] {
        let sandbox = Sandbox::new();
        let sky = sandbox.table_of("sky", &[SHELL, telescope], mitigation);
        let (levels, azimuths, elevations) = (
            sky.numbers("pfd_dbw_m2"),
            sky.numbers("azimuth_deg"),
            sky.numbers("elevation_deg"),
        );
        let cell = (0..sky.rows())
            .find(|cell| (azimuths[*cell] - 1.5).abs() + (elevations[*cell] - 28.5).abs() < 1e-6)
            .unwrap();
        near(
            levels[cell],
            sandbox.table("out/victim_summary").first("pfd_mean_dbw_m2"),
            0.01,
        );
        let loss = sandbox
            .table("out/compliance")
            .only("quantity", "data loss");
        near(
            loss.first("worst"),
            100.0 * levels.iter().filter(|level| **level > -180.06).count() as f64 / 2334.0,
            0.1,
        );
        near(
            sandbox
                .table("out/compliance")
                .only("quantity", "flux")
                .first("allowed"),
            -180.06,
            0.01,
        );
    }
}

#[test]
fn shards_and_threads_give_the_tables_of_one_run() {
    let sandbox = Sandbox::new();
    let sweep = "[sweep]\n'emitter.leak.eirp_density' = ['0 dBW/MHz', '-10 dBW/MHz']\n";
    sandbox.write(
        "scenario.toml",
        [SHELL, LEAKY, DISH, sweep]
            .concat()
            .replace("step = \"1 s\"", "step = \"10 s\""),
    );
    sandbox.ok(&["run", "--out", "whole", "--threads", "1", "--no-report"]);
    for shard in ["2/3", "0/3", "1/3"] {
        sandbox.ok(&["run", "--out", "parts", "--shard", shard]);
    }
    sandbox.ok(&["finish", "parts"]);
    for table in [
        "victims",
        "epfd_steps",
        "compliance",
        "victim_summary",
        "distributions",
    ] {
        assert!(
            sandbox.table(&format!("whole/{table}")) == sandbox.table(&format!("parts/{table}")),
            "{table}"
        );
    }
    let peaks = sandbox
        .table("parts/victim_summary")
        .numbers("epfd_max_dbw_m2");
    near(peaks[0] - peaks[1], 10.0, 1e-6);
}
