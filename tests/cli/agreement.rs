//! The budget and the samples check each other.

use crate::scenes::*;
use crate::support::{Sandbox, Table};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::fmt::Write;

const TUBE: &str = "amplifier = 'hughes-261h'";

/// Carriers of 1 MBd through one channel of a geostationary satellite, each from a station of its own.
#[derive(Clone, Debug)]
struct Plan {
    /// Each one's offset in MHz, and its uplink's C/N in dB.
    carriers: Vec<(f64, f64)>,
    /// What one of them would have, with an equal share of the saturated output.
    down_cn_db: f64,
    is_on_board: bool,
    /// Further keys of each.
    payload: String,
    modem: String,
    /// Each one's waveform, its offset in MHz, and its uplink's J/N in dB.
    jammers: Vec<(&'static str, f64, f64)>,
}

impl Plan {
    fn even(count: u32, spacing_mhz: f64, payload: &str) -> Self {
        Self {
            carriers: (0..count)
                .map(|k| (f64::from(k) * spacing_mhz, 30.0))
                .collect(),
            down_cn_db: 35.0,
            is_on_board: false,
            payload: payload.into(),
            modem: "rolloff = 0.3".into(),
            jammers: Vec::new(),
        }
    }

    fn run(&self, sandbox: &Sandbox, settings: &[&str]) -> (Table, String) {
        // One watt at each end gives these C/N in 1 MHz.
        let [up_db, down_db] = [14.0, 21.2];
        let mut text = format!(
            "time = {{ start = '2026-03-20T00:00:00Z', duration = '10 s' }}\n\
             weather = {{ kind = 'vacuum', sun = false }}\nbaseband = {{ errors = 100_000, max_bits = 16_000 }}\n\
             [[constellation]]\nname = 'geo'\ngeostationary = [{{ longitude = 0 }}]\n[constellation.payload]\n\
             receive_antenna.gain = '40 dBi'\ntransmit_antenna.gain = '40 dBi'\npower = '{} dBW'\n{}\n",
            self.down_cn_db - down_db + db(self.carriers.len() as f64),
            self.payload
        );
        for (k, (mhz, cn_db)) in self.carriers.iter().enumerate() {
            write!(text, "[[station]]\nname = 's{k}'\nlatitude = 0\nlongitude = 0\nantenna.gain = '45 dBi'\npower = '{} dBW'\n\
                [[link]]\nname = 'c{k}'\nto = 's{k}'\ndownlink = '{:.4} MHz'\nmodem = {{ {} }}\n", cn_db - up_db, 20e3 + mhz, self.modem).unwrap();
            if !self.is_on_board {
                writeln!(text, "from = 's{k}'\nuplink = '{:.4} MHz'", 30e3 + mhz).unwrap();
            }
            text += if self.carriers.len() > 1 {
                "channel = 'one'\n"
            } else {
                ""
            };
        }
        for (k, (waveform, mhz, jn_db)) in self.jammers.iter().enumerate() {
            write!(text, "[[jammer]]\nname = 'j{k}'\nlatitude = 0\nlongitude = 0\ntarget = 'c0'\nwaveform = '{waveform}'\n\
                frequency = '{} MHz'\neirp = '{} dBW'\n", 30e3 + mhz, jn_db - up_db + 45.0).unwrap();
        }
        let said = sandbox
            .write("plan.toml", text)
            .run_file("plan.toml", settings);
        (sandbox.table("out/links"), said)
    }

    fn drawn(seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let count = [1, 1, 1, 2, 3, 5, 8][rng.random_range(0..7)];
        let (rolloff, up_cn_db) = (
            [0.2, 0.35, 0.5][rng.random_range(0..3)],
            rng.random_range(12.0..30.0),
        );
        let spacing_mhz = ((1.0 + rolloff) * rng.random_range(900.0..1300.0_f64)).round() / 1e3;
        let span_mhz = f64::from(count - 1) * spacing_mhz;
        let width_mhz = span_mhz + 1.0 + rolloff + [0.3, 0.7, 1.5, 3.0][rng.random_range(0..4)];
        let tube = format!(
            "{TUBE}\ninput_backoff = '{} dB'",
            rng.random_range(0.0..10.0)
        );
        let is_on_board = rng.random_bool(0.25);
        let jammers = if is_on_board {
            0
        } else {
            [0, 0, 1, 1, 2, 7][rng.random_range(0..6)]
        };
        Self {
            carriers: (0..count)
                .map(|k| {
                    (
                        f64::from(k) * spacing_mhz,
                        up_cn_db + rng.random_range(-3.0..3.0),
                    )
                })
                .collect(),
            down_cn_db: rng.random_range(14.0..24.0),
            is_on_board,
            payload: format!(
                "bandwidth = '{width_mhz} MHz'\n{}",
                if rng.random_bool(0.8) { &tube } else { "" }
            ),
            modem: format!(
                "rolloff = {rolloff}, modulation = '{}', sync = '{}'",
                ["bpsk", "qpsk", "qpsk", "8psk"][rng.random_range(0..4)],
                ["ideal", "loops"][rng.random_range(0..2)]
            ),
            jammers: (0..jammers)
                .map(|_| {
                    let waveform = ["cw", "qpsk", "noise", "16qam"][rng.random_range(0..4)];
                    (
                        waveform,
                        span_mhz / 2.0 + width_mhz * rng.random_range(-0.7..0.7),
                        up_cn_db - rng.random_range(6.0..25.0),
                    )
                })
                .collect(),
        }
    }
}

/// The carrier over its error vectors.
fn sampled_db(links: &Table) -> Vec<f64> {
    links
        .numbers("evm")
        .into_iter()
        .map(|evm| -2.0 * db(evm))
        .collect()
}

/// The samples less the budget, for each carrier.
fn differences_db(links: &Table) -> Vec<f64> {
    sampled_db(links)
        .into_iter()
        .zip(links.numbers("sinr_db"))
        .map(|(sampled, budget)| sampled - budget)
        .collect()
}

#[test]
fn the_sinr_of_any_link_is_that_of_its_samples() {
    let (sandbox, mut all, mut apart) = (Sandbox::new(), Vec::new(), Vec::new());
    let draws = std::env::var("PASSBAND_DRAWS").map_or(60, |count| count.parse().unwrap());
    for seed in 0..draws {
        let plan = Plan::drawn(seed);
        let (links, said) = plan.run(&sandbox, &[]);
        let differences = differences_db(&links);
        let worst = largest(differences.iter().map(|db| db.abs()));
        if worst >= 1.2 || said.contains("than its budget") {
            apart.push(format!(
                "draw {seed}: {differences:.2?} for {plan:?}\n{said}"
            ));
        }
        all.extend(differences);
    }
    let rms = (all.iter().map(|db| db * db).sum::<f64>() / all.len() as f64).sqrt();
    println!(
        "{} carriers: {:+.2} to {:+.2} dB, {rms:.2} dB RMS",
        all.len(),
        least(all.clone()),
        largest(all.clone())
    );
    assert!(apart.is_empty() && rms < 0.3, "{}", apart.join("\n"));
}

#[test]
fn all_the_carriers_of_a_tube_drive_it_in_the_samples() {
    // Twelve of the other seventeen are signals and the rest noise, and then all are noise.
    for (is_on_board, signals) in [(false, 4), (true, 4), (false, 0)] {
        let plan = Plan {
            is_on_board,
            ..Plan::even(
                18,
                1.3,
                &format!("{TUBE}\ninput_backoff = '2 dB'\nbandwidth = '28 MHz'"),
            )
        };
        let settings = [
            &format!("interference.signals={signals}"),
            "baseband.max_bits=6000",
            "link.c9.modem.sync=ideal",
        ];
        let (links, _) = plan.run(&Sandbox::new(), &settings);
        // A band of noise at this drive has a noise power ratio of 10.6 dB in its middle, by NumPy. The
        // gaps between the carriers take their share of the products.
        near(sampled_db(&links)[9], 10.6 + db(1.3), 0.5);
        assert!(largest(differences_db(&links).iter().map(|db| db.abs())) < 0.8);
    }
}

#[test]
fn the_samples_pass_the_channels_own_filters() {
    let quiet = Plan {
        down_cn_db: 45.0,
        ..Plan::even(3, 1.3, "bandwidth = '4.2 MHz'")
    };
    let sandbox = Sandbox::new();
    let links = quiet.run(&sandbox, &[]).0;
    let [edge, middle, other] = sampled_db(&links)[..] else {
        panic!("not three carriers")
    };
    // The same carrier on the bench, shifted to that place in the filters and back.
    sandbox.write("edge.toml", "ebn0 = '27 dB'\nmodem.rolloff = 0.3\ntransponder = { amplifier = 'linear', bandwidth = '4.2 MHz' }\n\
        uplink.doppler = '1.3 MHz'\nchannel.doppler = '-1.3 MHz'\nstop.max_bits = 20_000");
    sandbox.ok(&["ber", "edge.toml", "--out", "edge", "--no-report"]);
    near(edge, sampled_db(&sandbox.table("edge/ber"))[0], 0.5);
    near(other, edge, 0.4);
    assert!(middle > edge + 8.0, "{middle} and {edge}");

    let jammed = Plan {
        jammers: vec![("cw", -3.2, 45.0)],
        ..quiet
    };
    near(sampled_db(&jammed.run(&sandbox, &[]).0)[0], edge, 0.1);
}

#[test]
fn mirror_image_carriers_have_the_same_sinr() {
    let links = Plan::even(
        6,
        1.3,
        &format!("{TUBE}\ninput_backoff = '0 dB'\nbandwidth = '16 MHz'"),
    )
    .run(&Sandbox::new(), &[])
    .0;
    let sinr = links.numbers("sinr_db");
    (0..3).for_each(|k| near(sinr[k], sinr[5 - k], 0.01));
    assert!(sinr[0] > sinr[1] + 0.5 && sinr[1] > sinr[2], "{sinr:?}");
    differences_db(&links)
        .into_iter()
        .for_each(|difference| near(difference, 0.0, 0.5));
}

#[test]
fn a_narrow_transponder_costs_sinr_modes_and_availability() {
    let sandbox = Sandbox::new();
    let narrow = |mhz: f64| Plan::even(1, 0.0, &format!("bandwidth = '{mhz} MHz'"));
    for mhz in [1.2, 1.5, 2.0] {
        near(
            differences_db(&narrow(mhz).run(&sandbox, &[]).0)[0],
            0.0,
            0.3,
        );
    }
    let adaptive = |mhz| {
        narrow(mhz)
            .run(&sandbox, &["link.c0.acm=dvb-s2"])
            .0
            .texts("modcod")
    };
    // At 1.2 MHz the samples lie 10.8 dB above their distortion.
    assert_eq!(
        [adaptive(3.0), adaptive(1.2)],
        [["32APSK 9/10"], ["16APSK 3/4"]]
    );
    narrow(1.1).run(&sandbox, &["baseband.mode=analytic"]);
    assert_eq!(sandbox.table("out/outages").texts("cause"), ["filters"]);
}

#[test]
fn each_mode_is_judged_by_its_own_distortion() {
    // The tube alone leaves 32APSK 9/10 these SINRs with a roll-off of 0.25, by NumPy: 13.1 dB at
    // saturation, which is under its 16.05 dB, and 17.67 and 24.76 dB at back-offs of 4 and 10 dB.
    let sandbox = Sandbox::new();
    let adapted = |backoff_db: f64, count| {
        let payload = format!("{TUBE}\ninput_backoff = '{backoff_db} dB'");
        let plan = Plan {
            down_cn_db: 60.0,
            is_on_board: true,
            modem: "rolloff = 0.25".into(),
            ..Plan::even(count, 1.3, &payload)
        };
        plan.run(&sandbox, &["link.c0.acm=dvb-s2", "baseband.mode=analytic"])
            .0
    };
    assert_eq!(adapted(0.0, 1).texts("modcod"), ["16APSK 9/10"]);
    for (backoff_db, sinr_db) in [(4.0, 17.67), (10.0, 24.76)] {
        let links = adapted(backoff_db, 1);
        assert_eq!(links.texts("modcod"), ["32APSK 9/10"]);
        near(links.first("sinr_db"), sinr_db, 0.25);
        near(links.first("cim_db"), sinr_db, 0.25);
    }
    // Beside a like carrier of QPSK, it is the one that suffers more.
    let shared = adapted(8.0, 2).numbers("sinr_db");
    assert!(shared[0] < shared[1] - 0.3, "{shared:?}");
}

#[test]
fn intermodulation_is_named_where_it_causes_an_outage() {
    let sandbox = Sandbox::new();
    Plan::even(12, 1.3, &format!("{TUBE}\ninput_backoff = '0 dB'")).run(
        &sandbox,
        &["baseband.mode=analytic", "link.c6.threshold=13dB"],
    );
    assert_eq!(
        sandbox
            .table("out/outages")
            .only("link", "c6")
            .texts("cause"),
        ["intermodulation"]
    );
}

/// The Es/N0 in dB at which QPSK has a BER in white noise.
fn qpsk_db(ber: f64) -> f64 {
    let tail = |db: f64| 0.5 * libm::erfc((ratio(db) / 2.0).sqrt());
    (-2000..2000)
        .map(|step| f64::from(step) / 100.0)
        .find(|db| tail(*db) <= ber)
        .unwrap()
}

#[test]
fn the_closed_form_and_the_margin_behind_a_tube_are_those_of_the_count() {
    let sandbox = Sandbox::new();
    // The uplink's C/N, the downlink's, a tone's offset and C/J, and what the SINR alone is off by.
    for (up_db, down_db, tone, least_error_db) in [
        (9.5, 40.0, None, 0.8),
        (11.0, 17.0, None, 0.5),
        (40.0, 12.0, Some((0.02, 0.5)), 1.2),
        (40.0, 12.0, Some((0.02, 8.0)), 0.2),
        (16.0, 13.0, Some((1.0, 2.0)), 0.0),
    ] {
        let plan = Plan {
            carriers: vec![(0.0, up_db)],
            down_cn_db: down_db,
            modem: "sync = 'ideal'".into(),
            jammers: Vec::from_iter(tone.map(|(mhz, cj_db)| ("cw", mhz, up_db - cj_db))),
            ..Plan::even(1, 0.0, &format!("{TUBE}\ninput_backoff = '2 dB'"))
        };
        let links = plan
            .run(
                &sandbox,
                &["baseband.max_bits=1500000", "baseband.errors=3000"],
            )
            .0;
        let counted_db = qpsk_db(links.first("ber"));
        near(qpsk_db(links.first("ber_theory")), counted_db, 0.3);
        near(links.first("margin_db"), counted_db - qpsk_db(1e-3), 0.3);
        assert!(
            (links.first("sinr_db") - counted_db).abs() >= least_error_db,
            "{} and {counted_db}",
            links.first("sinr_db")
        );
    }
}

#[test]
fn shadowing_counts_in_the_availability() {
    let sandbox = Sandbox::new();
    let shadowed = "station.here.surroundings={ k_factor = '30 dB', shadow_loss = '15 dB' }";
    let settings = [
        "station.here.antenna.gain=40dBi",
        "station.here.speed=50km/h",
    ];
    let open = sandbox.simulate(&[OVERHEAD, DOWNLINK], &settings[..1]);
    assert_eq!(open.integers("available"), [1]);
    let links = sandbox.simulate(&[OVERHEAD, DOWNLINK], &[settings[0], settings[1], shadowed]);
    assert_eq!(
        (links.integers("available"), links.first("throughput_bit_s")),
        (vec![0], 0.0)
    );
    // The scattered rays, 15 dB under the shadowed direct one, cost a little more than they bring.
    near(
        links.first("effective_sinr_db"),
        open.first("sinr_db") - 15.0,
        0.3,
    );
    assert_eq!(sandbox.table("out/outages").texts("cause"), ["shadowing"]);
}

#[test]
fn a_receiver_out_of_lock_is_not_available_and_is_warned_of_once() {
    let sandbox = Sandbox::new();
    let settings = [
        "baseband.mode=waveform",
        "time.duration=40s",
        "link.own.modem.symbol_rate=500kBd",
        "link.own.doppler.oscillator_error=20ppm",
    ];
    sandbox.write("scenario.toml", [OVERHEAD, DOWNLINK].concat());
    assert!(
        !sandbox
            .run_file("scenario.toml", &settings[..3])
            .contains("warning")
    );
    let said = sandbox.run_file("scenario.toml", &settings);
    assert_eq!(said.matches("the samples of `own`").count(), 1, "{said}");
    assert!(
        said.contains("Doppler") && said.contains("4 of 4"),
        "{said}"
    );
    assert!(least(sandbox.table("out/links").numbers("margin_db")) > 10.0);
    let summary = sandbox.table("out/summary");
    assert_eq!(
        [
            summary.first("availability_percent"),
            summary.first("volume_gbit")
        ],
        [0.0; 2]
    );
    assert_eq!(summary.first("availability_lost_percent"), 0.0);
    assert_eq!(
        sandbox.table("out/outages").texts("cause"),
        ["loss of lock"]
    );
}

#[test]
fn an_ephemeris_error_leaves_the_rate_of_its_offset() {
    let pass = "constellation.geo={ name = 'geo', orbits = [{ altitude = '500 km', inclination = 80, node_longitude = 0, mean_anomaly = -4 }] }";
    let settings = [
        pass,
        "time={ start = '2026-03-20', duration = '2 min', step = '0.5 s' }",
        "link.own.doppler.position_error=20km",
    ];
    let links = Sandbox::new().simulate(&[OVERHEAD, DOWNLINK], &settings);
    let (offsets, rates) = (
        links.numbers("down_residual_doppler_hz"),
        links.numbers("down_residual_doppler_rate_hz_s"),
    );
    assert!(largest(rates.clone()) > 100.0);
    for (around, rate) in offsets.windows(3).zip(&rates[1..]) {
        near(around[2] - around[0], *rate, 0.5);
    }
}
