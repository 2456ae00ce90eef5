//! A list of stations.

use super::csv::{Column, Csv, Found, Row};
use super::places::{self, Place};
use super::skyline::ELEVATIONS;
use crate::input::{Problem, Problems, Text};
use crate::units::{Angle, Length};
use std::collections::HashSet;

const NAME: Column = Column::optional(&["name"]).or_else(&[
    "station_name",
    "station",
    "site",
    "city",
    "id",
    "site_name location_name place_name gateway_name terminal_name stationsname",
    "location place gateway terminal ground_station label title standort ort nom nombre nome название имя \
     名前 名称 局名 이름",
    "station_id site_id code",
])
.with_rivals();
/// The rank of `id`. The headings after it may well hold something else than a name.
const ID_RANK: usize = 5;

const MIN_ELEVATION: Column = Column::optional(&[
    "min_elevation",
    "minimum_elevation",
    "mask",
    "elevation_mask",
])
.or_else(&[
    "min_elevation_angle minimum_elevation_angle min_elev min_el elevation_min elev_min el_min mask_angle \
     elevation_mask_angle elev_mask el_mask horizon_mask min_horizon elevation_cutoff cutoff_angle \
     elevation_limit min_angle minimum_angle minimum_el minimum_elev min_elev_angle min_el_angle \
     mask_elevation lowest_elevation elevation_threshold elev_cutoff cutoff_elevation horizon_angle",
    "horizon cutoff",
])
.unit("deg");

/// Above the highest observatories.
const HIGHEST_SITE: Length = Length::from_km(6.0);

/// One station of a list.
pub struct Listed {
    pub name: Option<String>,
    pub place: Place,
    pub min_elevation: Option<Angle>,
}

/// A list whose header has been read.
pub struct StationList(Csv);

impl StationList {
    pub fn parse(text: &Text, problems: &mut Problems) -> Option<Self> {
        let columns = [&[NAME][..], &places::COLUMNS, &[MIN_ELEVATION]].concat();
        let mut table = Csv::open(text, &columns, problems)?;
        places::settle(&mut table, Some(&MIN_ELEVATION), problems);
        let is_placeless = |_, row: Row| (places::lacking(&row) == 2).then_some("without a place");
        table.skip(is_placeless, problems)?;
        table.skip_marked(problems)?;
        choose_names(&mut table);
        let mut seen = HashSet::new();
        let is_repeat = |_, row: Row| {
            let cells = columns.iter().map(|column| row.cell(column).to_owned());
            let is_new = row.cell(&NAME).is_empty() || seen.insert(Vec::from_iter(cells));
            (!is_new).then_some("repeating an earlier one")
        };
        table.skip(is_repeat, problems)?;
        Some(Self(table))
    }

    pub fn count(&self) -> usize {
        self.0.rows().len()
    }

    pub fn stations(&self, problems: &mut Problems) -> Option<Vec<Listed>> {
        let table = &self.0;
        let stations = table.read_all(|row| {
            let min_elevation = row.within(&MIN_ELEVATION, "elevation", ELEVATIONS, problems);
            Some(Listed {
                name: row.text(&NAME, problems).map(str::to_owned),
                place: Place::in_row(&row, problems)?,
                min_elevation,
            })
        })?;
        let places: Vec<_> = stations.iter().map(|station| station.place).collect();
        let top = places::highest(&places)
            .filter(|top| top.1 > HIGHEST_SITE && places::has_bare_altitudes(table));
        problems.extend(top.map(|top| places::doubt_metres(table, top, "a station")));
        table.account(vec![places::fact(&places)], "", problems);
        Some(stations)
    }

    /// An error at a station's name.
    pub fn name_error(&self, station: usize, message: String, fix: &str) -> Problem {
        let keys = self.0.text().with_keys("columns = { name = \"\" }");
        let error = self.0.row(station).error(&NAME, message);
        error.fix(format!("{fix}; or, to number the stations, {keys}"))
    }
}

/// Takes the best heading that can hold names. Serial numbers do only if there is no other.
fn choose_names(table: &mut Csv) {
    let cells = |found: &Found| {
        let position = found.position;
        table.rows().map(move |row| row.cell_at(position))
    };
    let is_fit = |found: &&Found| {
        let mut seen = HashSet::new();
        found.rank <= ID_RANK || cells(found).all(|name| name.is_empty() || seen.insert(name))
    };
    let is_serial = |found: &&Found| {
        found.rank >= ID_RANK && cells(found).all(|name| name.parse::<u64>().is_ok())
    };
    let best = table
        .candidates(&NAME)
        .filter(is_fit)
        .min_by_key(is_serial)
        .cloned();
    if best.as_ref().map(|found| found.position) != table.found(&NAME).map(|found| found.position) {
        table.assign(&NAME, best);
    }
}
