//! One case of a run as CZML, the scene format of CesiumJS.
//!
//! The format is described at <https://github.com/AnalyticalGraphicsInc/czml-writer/wiki/CZML-Guide>.
//! Packets are written as the tables are read, so memory does not grow with the run.

mod footprints;
mod scene;

use super::Filter;
use super::paths::each_path;
use super::places::{Places, geodetic};
use super::rows::{Row, scan};
use super::ticks::Ticks;
use crate::error::Result;
use crate::input::Problem;
use crate::orbit::Site;
use crate::record::Results;
use scene::{Beam, Scene};
use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use wildmatch::WildMatch;

/// How much a scene holds.
pub struct Cast {
    pub satellites: usize,
    pub sites: usize,
    pub links: usize,
    pub pairs: usize,
}

const LINK_COLUMNS: [&str; 15] = [
    "case",
    "link",
    "tick",
    "time",
    "satellite",
    "margin_db",
    "available",
    "from_station",
    "to_station",
    "up_azimuth_deg",
    "up_elevation_deg",
    "up_range_km",
    "down_azimuth_deg",
    "down_elevation_deg",
    "down_range_km",
];

/// Each hop's station, and its look at the satellite.
const HOPS: [(&str, [&str; 3]); 2] = [
    (
        "from_station",
        ["up_azimuth_deg", "up_elevation_deg", "up_range_km"],
    ),
    (
        "to_station",
        ["down_azimuth_deg", "down_elevation_deg", "down_range_km"],
    ),
];

/// The table that says where the satellites are, if there is one.
fn positions_table(results: &Results) -> Option<&'static str> {
    ["satellites", "satellites_in_use"]
        .into_iter()
        .find(|table| results.has(table))
}

/// Refuses a folder that holds nothing to fly through.
pub fn check(results: &Results, filter: &Filter) -> Result<()> {
    let manifest = &results.manifest;
    let case = filter.case.unwrap_or(0);
    let cases = manifest.details["cases"].as_array().map_or(0, Vec::len);
    let problem = if manifest.kind != "run" {
        Problem::error(format!("`passband {}` records no orbits", manifest.kind))
            .fix("name the folder of a `passband run`")
    } else if case >= cases {
        Problem::error(format!("there is no case {case}")).fix(format!(
            "the cases go from 0 to {}",
            cases.saturating_sub(1)
        ))
    } else if super::rows::is_narrowed(results) {
        Problem::error("the links cannot be drawn from the columns that `output.columns` has kept")
            .fix("run it without that key")
    } else if !(positions_table(results).is_some() || results.has("links") && results.has("sites"))
    {
        Problem::error("the tables do not say where the satellites are").fix(
            "finish the run, or run it with `links` and `sites`, or `satellites`, in output.tables",
        )
    } else {
        return Ok(());
    };
    Err(problem.in_file(results.path().display()).into())
}

/// Writes the scene of a folder that has passed [`check`].
pub fn write(results: &Results, filter: &Filter, sink: &mut dyn Write) -> Result<Cast> {
    let case = filter.case.unwrap_or(0);
    let places = Places::read(results, [case])?;
    let name = results.manifest.details["name"]
        .as_str()
        .unwrap_or("passband");
    let mut scene = Scene::new(sink, name, Ticks::of(results, case)?, places.of(case));
    fly_satellites(results, case, &places, &mut scene)?;

    let mut links = BTreeSet::new();
    let needs_positions = positions_table(results).is_none();
    let mut beams = Beams::default();
    scan(results, "links", &LINK_COLUMNS, |row| {
        let link = row.text("link");
        if row.case() != case || !filter.admits(row) {
            return;
        }
        if !links.contains(link) {
            links.insert(link.to_owned());
        }
        if needs_positions {
            let seen = |(station, look): (_, [_; 3])| {
                let look = look.map(|name| row.number(name));
                places.seen(case, row.text(station), row.number("time"), look)
            };
            if let Some(position) = HOPS.into_iter().find_map(seen) {
                scene.fly(row.text("satellite"), row.number("tick") as u64, position);
            }
        }
        beams.add(row, &mut scene);
    })?;
    beams.close(u64::MAX, &mut scene);
    let mut pairs = BTreeSet::new();
    each_path(
        results,
        |row| row.case() == case && filter.admits_pair(row),
        |key, path| {
            pairs.insert(key);
            scene.trace(&path);
        },
    )?;
    let is_idle = |pattern: &&WildMatch| !links.iter().any(|link| pattern.matches(link));
    if let Some(pattern) = filter
        .links
        .iter()
        .find(is_idle)
        .filter(|_| pairs.is_empty())
    {
        let problem = Problem::error(format!("no link named `{pattern}` ever has a satellite"));
        return Err(problem.fix("take a name from the `summary` table").into());
    }
    footprints::draw(results, case, places.earth, &mut scene)?;
    let (satellites, sites) = scene.finish()?;
    Ok(Cast {
        satellites,
        sites,
        links: links.len(),
        pairs: pairs.len(),
    })
}

fn fly_satellites(
    results: &Results,
    case: usize,
    places: &Places,
    scene: &mut Scene,
) -> Result<()> {
    const PLACE: [&str; 3] = ["latitude_deg", "longitude_deg", "altitude_km"];
    let columns = [["case", "time", "satellite"], PLACE].concat();
    let (Some(table), ticks) = (positions_table(results), Ticks::of(results, case)?) else {
        return Ok(());
    };
    let (mut time, mut tick) = (f64::NAN, 0);
    scan(results, table, &columns, |row| {
        if row.case() == case {
            if row.number("time") != time {
                time = row.number("time");
                tick = ticks.at(time);
            }
            let [latitude, longitude, altitude] = PLACE.map(|name| row.number(name));
            let site = Site::new(places.earth, geodetic(latitude, longitude, altitude));
            scene.fly(row.text("satellite"), tick, site.state.position);
        }
    })
}

/// The beams in use, each with its first and its latest tick.
#[derive(Default)]
struct Beams {
    tick: u64,
    open: BTreeMap<Beam, [u64; 2]>,
}

impl Beams {
    fn add(&mut self, row: Row, scene: &mut Scene) {
        let tick = row.number("tick") as u64;
        if tick != self.tick {
            self.tick = tick;
            self.close(tick.saturating_sub(1), scene);
        }
        let beam = Beam {
            link: row.text("link").into(),
            satellite: row.text("satellite").into(),
            stations: HOPS.map(|(station, _)| row.text(station).into()),
            is_out: !row.standing().0,
        };
        self.open.entry(beam).or_insert([tick; 2])[1] = tick;
    }

    /// Draws the beams that have not been seen since a tick.
    fn close(&mut self, tick: u64, scene: &mut Scene) {
        for (beam, ticks) in self.open.extract_if(.., |_, ticks| ticks[1] < tick) {
            scene.draw(&beam, ticks);
        }
    }
}
