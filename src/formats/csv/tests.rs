use super::*;
use crate::input::{Problems, Text};
use crate::units::{Latitude, Length};
use proptest::prelude::*;

const NAME: Column = Column::required(&["name", "station"]);
const LATITUDE: Column = Column::required(&["latitude", "lat"]);
const ALTITUDE: Column = Column::optional(&["altitude", "alt"]);

type Station = (String, f64, Option<f64>);

fn read(content: &str) -> Result<(Vec<Station>, Problems), Problems> {
    let mut problems = Problems::default();
    let table = Csv::parse(
        &Text::built_in("s.csv", content),
        &[NAME, LATITUDE, ALTITUDE],
        &mut problems,
    );
    let mut station = |row: Row| {
        let altitude = row.get::<Length>(&ALTITUDE, &mut problems).map(Length::m);
        let latitude = row.get::<Latitude>(&LATITUDE, &mut problems);
        Some((
            row.text(&NAME, &mut problems)?.to_owned(),
            latitude?.angle().degrees(),
            altitude,
        ))
    };
    let stations = table.map(|table| table.rows().filter_map(&mut station).collect());
    problems.finish(stations)
}

#[test]
fn spellings_of_one_table_agree() {
    for content in [
        "name,latitude,altitude_m\nka,49.125,500\nct,-33.5,\n",
        "Station;Lat;Altitude (km)\r\nka;49,125;0,5\r\nct;−33,5;\r\n",
        "```csv\nname,lat,alt_m\nka,49.125,５００\nct,-33.5\n```\n",
        "sep=;\nname;lat;alt [m]\nka;49.125;500\nct;-33.5;n/a",
        "My stations, by name\n\nNAME\tLAT\tALT\n\t\t\nka\t49,125\t0,5 km\n\nct\t33,5 S\n",
        "# name, latitude, altitude in m\n ka , 49°7.5'N, \"500\"\n# the south\nct, -33.5\n",
        "\"alt_m\",\"lat (deg)\",\"name\",,\n500,\"49,125\",ka,,\n,\"-33,5\",ct,,\n",
        "name,lat,alt\n,deg,m\nka,49.125,500\nname,lat,alt\nct,-33.5,\n",
        "| name | lat | alt/m |\n|---|---|---|\n| ka | 49.125 | 500 |\n| ct | -33.5 | |\n",
    ] {
        let (stations, warnings) = read(content).unwrap_or_else(|problems| panic!("{problems}"));
        assert_eq!(
            stations,
            [
                ("ka".into(), 49.125, Some(500.0)),
                ("ct".into(), -33.5, None)
            ],
            "{content}"
        );
        assert_eq!(warnings.to_string(), "", "{content}");
    }
}

#[test]
fn mistakes_and_ambiguities_are_named() {
    for (content, expected) in [
        ("", "is empty"),
        ("ka,49\n", "no line names the columns"),
        ("name,lat\n", "no rows"),
        ("name,lattitude\nka,49", "if `lattitude` is that column"),
        ("name,lat,latitude\nka,49,48", "both give the latitude"),
        ("name,lat\nka,49,5", "has 3 cells"),
        ("name,lat\n\"ka,49\nct,3\n", "never closed"),
        ("name,lat,alt\nka,49,115", "115 has no unit"),
        ("name,lat,alt_m\nka,49.5,\"1,200\"", "1200 or 1.200"),
        ("name;lat;alt_m\nka;49,5;1.200", "1200 or 1,200"),
        ("name,lat\nka,", "the cell is empty"),
    ] {
        let message = read(content).expect_err(content).to_string();
        assert!(message.contains(expected), "{content}\n{message}");
    }
}

#[test]
fn all_wrong_cells_are_shown_with_line_and_column() {
    let message = read("title\nname,lat,alt_m\n\n\"a,b\",91,1\nc,49,high\n")
        .unwrap_err()
        .to_string();
    assert!(
        message.contains("s.csv:4:7") && message.contains("s.csv:5:6"),
        "{message}"
    );
}

#[test]
fn what_is_left_out_is_said() {
    let (_, warnings) = read("name,lat,altitud\n#1,49,3\nka,49,3\n").unwrap();
    let message = warnings.to_string();
    assert!(
        message.contains("not used: altitud") && message.contains("start with #"),
        "{message}"
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..Default::default()
    })]

    #[test]
    fn any_rows_give_stations_or_an_error(
        rows in "[-0-9.,;\"# \n°aé−]{0,40}",
        separator in "[,;]",
    ) {
        match read(&format!("name{separator}lat{separator}alt_m\n{rows}")) {
            Ok((stations, _)) => {
                prop_assert!(stations.iter().all(|station| station.1.abs() <= 90.0))
            }
            Err(problems) => prop_assert!(problems.to_string().contains("s.csv:")),
        }
    }
}
