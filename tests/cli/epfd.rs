//! Which Article 22 limit holds, and for whom.

use crate::scenes::*;
use crate::support::Sandbox;

/// A geosynchronous satellite that is over the station at the start, and sends to it.
fn rival(name: &str, orbit: &str, watts: f64) -> String {
    format!(
        "[[constellation]]\nname = '{name}'\norbits = [{{ period = '86164.09 s', {orbit} }}]\npayload.power = '{watts} W'\n\
         [[link]]\nname = '{name}'\nvia = '{name}'\nto = 'here'\ndownlink = '20 GHz'\n"
    )
}

const INCLINED: &str = "inclination = 20, node_longitude = 0";

#[test]
fn an_orbit_is_classed_by_its_elements_wherever_the_run_starts() {
    let margin_db = |orbit: &str| {
        let sandbox = Sandbox::new();
        sandbox.simulate(
            &[OVERHEAD, DOWNLINK, &rival("igso", orbit, 1.0)],
            &["time.duration=86164s", "time.step=4s"],
        );
        sandbox
            .table("out/summary")
            .only("link", "own")
            .first("epfd_margin_db")
    };
    // The same figure of eight, from its top, where it is slowest.
    near(
        margin_db("inclination = 20, node_longitude = -90, mean_anomaly = 90"),
        margin_db(INCLINED),
        0.05,
    );
    assert!(margin_db("inclination = 14, node_longitude = 0").is_nan());
    assert!(margin_db("inclination = 0, eccentricity = 0.1, node_longitude = 0").is_finite());
}

#[test]
fn each_system_has_its_own_margin_beside_the_sum() {
    let sandbox = Sandbox::new();
    let (weak, strong) = (rival("weak", INCLINED, 1.0), rival("strong", INCLINED, 3.0));
    let margins = |parts: &[&str], settings: &[&str]| {
        sandbox
            .write(
                "scenario.toml",
                [&[OVERHEAD, DOWNLINK], parts].concat().concat(),
            )
            .run_file("scenario.toml", &[&["time.duration=1h"], settings].concat());
        let table = sandbox.table("out/compliance");
        (table.texts("system"), table.numbers("margin_db"))
    };
    let (systems, alone) = margins(&[&weak], &[]);
    assert_eq!(systems, ["weak"]);
    assert!(!sandbox.path("out/epfd").exists());
    let (systems, together) = margins(&[&weak, &strong], &[]);
    assert_eq!(systems, ["strong", "weak", ""]);
    for (margin_db, watts) in together.iter().zip([3.0, 1.0, 4.0]) {
        near(*margin_db, alone[0] - db(watts), 0.02);
    }
    let summary = sandbox.table("out/summary").only("link", "own");
    assert_eq!(summary.texts("epfd_worst_system"), ["strong"]);
    assert_eq!(
        [
            summary.first("epfd_system_margin_db"),
            summary.first("epfd_margin_db")
        ],
        [together[0], together[2]]
    );
    assert_eq!(sandbox.table("out/epfd").rows(), 720);

    assert_eq!(
        margins(&[&weak, &strong], &["output.tables=['compliance']"]).1,
        together
    );
    for shard in ["1/2", "0/2"] {
        sandbox.ok(&[
            "run",
            "scenario.toml",
            "--set",
            "time.duration=1h",
            "--out",
            "parts",
            "--shard",
            shard,
        ]);
    }
    sandbox.ok(&["finish", "parts"]);
    assert_eq!(
        sandbox.table("parts/compliance").numbers("margin_db"),
        together
    );
}

#[test]
fn the_table_follows_band_service_and_region_and_says_why() {
    let sandbox = Sandbox::new();
    let taken = |(latitude, longitude): (f64, f64), ghz: f64, more: &[&str]| {
        let text = [OVERHEAD, DOWNLINK, &rival("igso", INCLINED, 1.0)]
            .concat()
            .replace("longitude = 0", &format!("longitude = {longitude}"))
            .replace("latitude = 0", &format!("latitude = {latitude}"))
            .replace("20 GHz", &format!("{ghz} GHz"));
        let said = sandbox.write("scenario.toml", text).run_file(
            "scenario.toml",
            &[&["station.here.antenna={ diameter = '0.6 m' }"], more].concat(),
        );
        let summary = sandbox.table("out/summary").only("link", "own");
        (
            summary.texts("epfd_mask").remove(0),
            summary.texts("epfd_reason").remove(0),
            said,
        )
    };
    let (madrid, denver, perth, mashhad) =
        ((40.4, -3.7), (39.7, -105.0), (-32.0, 115.9), (36.3, 59.6));
    for (place, ghz, more, table) in [
        (madrid, 11.9, &[][..], "22-1D, 0.6 m"),
        (madrid, 11.9, &["station.here.region=2"], "22-1A, 0.6 m"),
        (denver, 11.9, &[], "22-1A, 0.6 m"),
        (denver, 12.4, &[], "22-1D, 0.6 m"),
        (denver, 12.73, &[], ""),
        (perth, 12.6, &[], "22-1A, 0.6 m"),
        (
            perth,
            12.6,
            &["link.own.service=broadcasting"],
            "22-1D, 0.6 m",
        ),
        (perth, 17.5, &[], "22-1B, 1 m"),
    ] {
        let (mask, _, said) = taken(place, ghz, more);
        assert_eq!(mask, table, "{place:?} at {ghz} GHz");
        assert!(!said.contains("`region`"), "{said}");
    }
    let (_, reason, said) = taken(madrid, 11.9, &[]);
    assert!(
        reason.contains("broadcasting")
            && reason.contains("Region 1")
            && reason.contains("position"),
        "{reason}"
    );
    assert!(!said.contains("reference dish"), "{said}");
    assert!(
        taken(madrid, 11.9, &["station.here.antenna.pattern=s1428"])
            .2
            .contains("bo1443")
    );
    assert!(taken(mashhad, 12.3, &[]).2.contains("`region`"));
    assert!(!taken(mashhad, 11.0, &[]).2.contains("`region`"));
    assert!(taken(madrid, 11.701, &[]).2.contains("crosses an edge"));
}
