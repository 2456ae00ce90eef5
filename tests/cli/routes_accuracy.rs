//! Routes over Hypatia's Kuiper shell, against its regression data and against SciPy.

use crate::scenes::*;
use crate::support::{Sandbox, shared};

fn scenario(cities: &str, routes: &str) -> String {
    format!(
        "time = {{ start = '2000-01-01T00:00:00Z', duration = '200 s', step = '1 s' }}\n\
         output.tables = ['routes', 'paths', 'route_summary']\n\
         constellation = [{{ name = 'leo', file = '{}', crosslinks = {{ topology = 'grid', planes = 34 }} }}]\n\
         station = [{{ name = 'cities', file = '{}', altitude = '0 m', max_range = '1260 km' }}]\n\
         route = [{routes}]\n",
        shared("reference/network/kuiper630.tle"),
        shared(&format!("reference/network/{cities}"))
    )
}

fn rows(file: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(shared(&format!("reference/network/{file}"))).unwrap();
    text.lines()
        .skip(1)
        .map(|line| line.split(',').map(str::to_owned).collect())
        .collect()
}

#[test]
#[ignore = "reads ../shared"]
fn the_round_trips_the_paths_and_the_gap_are_hypatias() {
    let sandbox = Sandbox::new();
    let routes = sandbox.table_of(
        "routes",
        &[&scenario(
            "cities.csv",
            "{ from = 'manila', to = 'cities' }",
        )],
        &[],
    );
    for (column, city) in [(1, "dalian"), (2, "st-petersburg")] {
        let own = routes.only("to_station", city);
        let whole_seconds = rows("kuiper630_rtt.csv").into_iter().step_by(10).zip(0..);
        let expected: Vec<(i64, f64)> = whole_seconds
            .filter_map(|(row, tick)| Some((tick, row[column].parse().ok()?)))
            .collect();
        assert_eq!(
            own.integers("tick"),
            Vec::from_iter(expected.iter().map(|(tick, _)| *tick))
        );
        let miss = largest(
            own.numbers("delay_ms")
                .iter()
                .zip(&expected)
                .map(|(delay, (_, rtt))| (2.0 * delay - rtt).abs()),
        );
        println!("{city}: within {miss:.5} ms");
        assert!(miss < 0.002);
        let (paths, theirs) = (
            sandbox.table("out/paths").only("to_station", city),
            rows("kuiper630_paths.csv"),
        );
        let changes = paths.only("position", "0").integers("tick");
        for (tick, _) in expected {
            let holds = |row: &&Vec<String>| {
                row[0].replace('_', "-").ends_with(city)
                    && row[1].parse::<f64>().unwrap() <= tick as f64
            };
            let since = changes.iter().rfind(|change| **change <= tick).unwrap();
            let found = paths
                .only("tick", &since.to_string())
                .texts("satellite")
                .join(" ")
                .replace('k', "");
            assert_eq!(
                found,
                theirs.iter().rfind(holds).unwrap()[2],
                "{city} at {tick} s"
            );
        }
    }
    assert_eq!(
        sandbox.table("out/route_summary").numbers("longest_gap_s"),
        [0.0, 10.0]
    );
}

#[test]
#[ignore = "reads ../shared"]
fn the_workload_has_the_routes_of_scipy() {
    let routes = Sandbox::new().table_of(
        "routes",
        &[&scenario(
            "cities100.csv",
            "{ from = 'cities', to = 'cities' }",
        )],
        &["output.tables=['routes']"],
    );
    assert_eq!(routes.rows(), 989_010);
    near(
        2.0 * routes.numbers("delay_ms").iter().sum::<f64>() / 989_010.0,
        69.695,
        5e-4,
    );
}
