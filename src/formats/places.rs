//! The place in a row of a table.

use super::csv::{Column, Csv, Row};
use crate::input::{Problem, Problems};
use crate::orbit::Geodetic;
use crate::units::{Angle, Latitude, Length, Longitude, ParseError, number};
use std::ops::RangeInclusive;
use std::str::FromStr;

pub const LATITUDE: Column = Column::required(&["latitude", "lat"])
    .or_else(&[
        "gps_lat gps_latitude site_lat site_latitude station_lat station_latitude decimal_latitude \
         position_lat latitud breite breitengrad geobreite широта 緯度 纬度 위도",
        "y point_y ycoord",
    ])
    .unless(&["position"])
    .unit("deg");
pub const LONGITUDE: Column = Column::required(&["longitude", "lon", "lng", "long"])
    .or_else(&[
        "gps_lon gps_lng gps_longitude site_lon site_longitude station_lon station_longitude \
         decimal_longitude position_lon longitud länge laenge längengrad geolaenge долгота 経度 经度 경도",
        "x point_x xcoord",
    ])
    .unless(&["position"])
    .unit("deg");
pub const ALTITUDE: Column = Column::optional(&["altitude", "alt"])
    .or_else(&[
        "height",
        "geoaltitude=m alt_geom=ft gps_altitude gps_alt ellipsoidal_height ellipsoid_height \
         height_above_ellipsoid hae",
        "site_altitude station_altitude antenna_altitude site_height station_height site_elevation \
         station_elevation ground_elevation height_above_sea_level altitude_above_sea_level \
         elevation_above_sea_level ele amsl asl masl=m höhe hoehe altitud высота 標高 高度 海拔",
        "baroaltitude=m alt_baro=ft pressure_altitude",
        "z",
    ])
    .unit("m");
/// Both coordinates in one cell.
const POSITION: Column = Column::auxiliary(&["position"])
    .or_else(&["lat_lon lat_lng lat_long lat/lon lat,lon coordinates coords geometry geom wkt"]);
/// A height to surveyors, and an angle to us.
const ELEVATION: Column = Column::auxiliary(&["elevation", "elev"]);

/// The letters of the hemispheres, in columns of their own.
const NORTH_SOUTH: Column =
    Column::auxiliary(&["n/s", "lat_ns", "lat_dir", "lat_hemisphere", "latitude_ref"]);
const EAST_WEST: Column = Column::auxiliary(&[
    "e/w",
    "lon_ew",
    "lon_dir",
    "lon_hemisphere",
    "longitude_ref",
]);

/// All that a table of places looks for.
pub const COLUMNS: [Column; 7] = [
    LATITUDE,
    LONGITUDE,
    ALTITUDE,
    POSITION,
    ELEVATION,
    NORTH_SOUTH,
    EAST_WEST,
];

pub const ALTITUDES: RangeInclusive<Length> = Length::from_m(-500.0)..=Length::from_km(50.0);

/// A place whose altitude may be left to someone else.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub latitude: Latitude,
    pub longitude: Longitude,
    pub altitude: Option<Length>,
}

/// Settles which columns give a place. An `elevation` that is an angle goes to the `mask`, if there is one.
pub(super) fn settle(table: &mut Csv, mask: Option<&Column>, problems: &mut Problems) {
    let idle: &[Column] = match table.has(&LATITUDE) && table.has(&LONGITUDE) {
        true => &[POSITION],
        false => &[LATITUDE, LONGITUDE, NORTH_SOUTH, EAST_WEST],
    };
    idle.iter().for_each(|column| table.assign(column, None));
    if table.has(&ALTITUDE) && table.rows().all(|row| row.lacks(&ALTITUDE)) {
        let rival = table.candidates(&ALTITUDE).nth(1).cloned();
        rival
            .into_iter()
            .for_each(|rival| table.assign(&ALTITUDE, Some(rival)));
    }
    let Some(found) = table.found(&ELEVATION).cloned() else {
        return;
    };
    let cells = || {
        table
            .rows()
            .filter(|row| !row.lacks(&ELEVATION))
            .map(|row| row.cell(&ELEVATION))
    };
    let with_unit = |cell: &str| match number(&cell.replace(',', ".")) {
        Ok(_) => format!("1 {}", found.unit),
        Err(_) => cell.into(),
    };
    let is_length = cells().any(|cell| with_unit(cell).parse::<Length>().is_ok());
    let is_angle = cells()
        .map(with_unit)
        .any(|cell| cell != "1 " && cell.parse::<Angle>().is_ok());
    let is_no_angle = |cell: &str| {
        number(&cell.replace(',', ".")).is_ok_and(|value| !(-10.0..=90.0).contains(&value))
    };
    let has_mask = mask.is_some_and(|mask| table.has(mask));
    let is_height = is_length || !is_angle && (has_mask || cells().any(is_no_angle));
    let is_open = !is_height
        && !is_angle
        && cells().next().is_some()
        && (mask.is_some() || !table.has(&ALTITUDE));
    let is_free = |column: &Column| !table.has(column) && !table.is_left_out(column);
    match mask {
        _ if is_height && is_free(&ALTITUDE) => table.assign(&ALTITUDE, Some(found)),
        Some(mask) if is_angle && is_free(mask) => table.assign(mask, Some(found)),
        _ if is_open => {
            let (name, heading) = (table.text().name(), &found.heading);
            let warning = Problem::warning(format!(
                "{name}: `{heading}` could be a height in metres or an angle in degrees, and is not used"
            ));
            let keys = table
                .text()
                .with_keys(&format!("columns = {{ altitude = {heading:?} }}"));
            let other = mask.map_or(String::new(), |mask| {
                format!("; for the mask, `{}` there", mask.name())
            });
            problems.push(table.at_heading(
                &ELEVATION,
                warning.fix(format!("for the height, {keys}{other}")),
            ));
            table.assign(&ELEVATION, None);
        }
        _ => table.assign(&ELEVATION, None),
    }
}

/// How many of a row's two coordinates are missing.
pub(super) fn lacking(row: &Row) -> usize {
    match row.table().has(&POSITION) {
        true => 2 * usize::from(row.lacks(&POSITION) || row.cell(&POSITION) == ","),
        false => usize::from(row.lacks(&LATITUDE)) + usize::from(row.lacks(&LONGITUDE)),
    }
}

/// The column that problems with a place point at.
pub(super) fn foremost(table: &Csv) -> &'static Column {
    if table.has(&POSITION) {
        &POSITION
    } else {
        &LATITUDE
    }
}

/// `48.1,11.6`, `48°06'N 11°36'E`, or well-known text such as `POINT (11.6 48.1)`.
fn coordinates(cell: &str) -> Result<(Latitude, Longitude), String> {
    let upper = cell.to_ascii_uppercase();
    let in_point = (upper.split_once("POINT")).and_then(|(_, rest)| rest.split(['(', ')']).nth(1));
    let plain = cell.trim_matches(['(', ')']);
    let pair = match in_point
        .map(|inner| Vec::from_iter(inner.split_whitespace()))
        .as_deref()
    {
        Some(&[longitude, latitude]) => Some((latitude, longitude)),
        Some(_) => None,
        None => [";", ", ", ",", " "]
            .into_iter()
            .find_map(|mark| plain.split_once(mark)),
    };
    let (latitude, longitude) = pair.filter(|_| !cell.starts_with('[')).ok_or_else(|| {
        format!("\"{cell}\" is not a position: write the latitude first, as in \"48.1, 11.6\", or POINT (11.6 48.1)")
    })?;
    let explain = |error: ParseError| error.to_string();
    Ok((
        latitude.parse().map_err(explain)?,
        longitude.parse().map_err(explain)?,
    ))
}

/// A latitude or a longitude, with the letter that may stand beside it.
fn coordinate<T: FromStr<Err = ParseError>>(
    row: &Row,
    column: &Column,
    hemisphere: &Column,
    problems: &mut Problems,
) -> Option<T> {
    match row.cell(hemisphere) {
        "" => row.get(column, problems),
        letter => {
            let both = format!("{} {letter}", row.with_decimal_point(column, problems)?);
            problems.take(both.parse().map_err(|error| row.error(column, error)))
        }
    }
}

/// The likely cause of a latitude that is none.
fn why_no_latitude(row: &Row) -> Option<Problem> {
    let [latitude, longitude] =
        [LATITUDE, LONGITUDE].map(|column| number(row.cell(&column)).ok().map(f64::abs));
    let table = row.table();
    let [own, other] =
        [LATITUDE, LONGITUDE].map(|column| table.found(&column).map_or("", |found| &found.heading));
    let fix = match (latitude?, longitude?) {
        (..=90.0, _) => return None,
        (..=180.0, ..=90.0) => {
            let keys = format!("columns = {{ latitude = {other:?}, longitude = {own:?} }}");
            format!("if the columns are swapped, {}", table.text().with_keys(&keys))
        }
        (..=360.0, _) => return None,
        _ => "if these are the metres of a projection such as UTM, or degrees and minutes run together, \
              export them in degrees (WGS 84, EPSG:4326)"
            .into(),
    };
    let message = format!(
        "{} is not a latitude: it must be from -90 to 90 degrees",
        row.cell(&LATITUDE)
    );
    Some(row.error(&LATITUDE, message).fix(fix))
}

impl Place {
    pub(super) fn in_row(row: &Row, problems: &mut Problems) -> Option<Self> {
        let (latitude, longitude) = if row.table().has(&POSITION) {
            let both =
                coordinates(row.cell(&POSITION)).map_err(|message| row.error(&POSITION, message));
            problems.take(both).unzip()
        } else if let Some(error) = why_no_latitude(row) {
            problems.push(error);
            (None, None)
        } else {
            (
                coordinate(row, &LATITUDE, &NORTH_SOUTH, problems),
                coordinate(row, &LONGITUDE, &EAST_WEST, problems),
            )
        };
        let is_on_ground = row.cell(&ALTITUDE).eq_ignore_ascii_case("ground");
        let altitude: Option<Length> = if is_on_ground {
            None
        } else {
            row.get(&ALTITUDE, problems)
        };
        if let Some(altitude) = altitude.filter(|altitude| !ALTITUDES.contains(altitude)) {
            let message = format!("the altitude is {altitude}, which is out of range");
            let fix = format!(
                "use {} to {}; if it is in feet, {}; if it marks a missing value, list it in `missing` there",
                ALTITUDES.start(),
                ALTITUDES.end(),
                in_feet(row.table())
            );
            problems.push(row.error(&ALTITUDE, message).fix(fix));
            return None;
        }
        Some(Self {
            latitude: latitude?,
            longitude: longitude?,
            altitude,
        })
    }

    /// At its own altitude, or else at this one.
    pub fn or_at(self, altitude: Length) -> Geodetic {
        Geodetic {
            latitude: self.latitude.angle(),
            longitude: self.longitude.angle(),
            altitude: self.altitude.unwrap_or(altitude),
        }
    }
}

fn in_feet(table: &Csv) -> String {
    table.text().with_keys("units = { altitude = \"ft\" }")
}

/// Whether the altitudes are in metres only because nothing says otherwise.
pub(super) fn has_bare_altitudes(table: &Csv) -> bool {
    let is_bare = |row: Row| row.cell(&ALTITUDE).ends_with(|c: char| c.is_ascii_digit());
    table
        .found(&ALTITUDE)
        .is_some_and(|found| found.unit.is_empty())
        && table.rows().any(is_bare)
}

/// The row of the highest of a table's places, and its altitude.
pub(super) fn highest(places: &[Place]) -> Option<(usize, Length)> {
    let known = places
        .iter()
        .enumerate()
        .filter_map(|(row, place)| Some((row, place.altitude?)));
    known.max_by(|a, b| a.1.m().total_cmp(&b.1.m()))
}

/// A warning that the highest altitude, of `what`, may be in feet.
pub(super) fn doubt_metres(table: &Csv, (row, top): (usize, Length), what: &str) -> Problem {
    let warning = Problem::warning(format!(
        "{}: the altitudes are read as metres, which puts {what} at {:.2} km; in feet, that would be {:.2} km",
        table.text().name(),
        top.km(),
        top.km() * 0.3048
    ));
    let fix = format!(
        "for feet, {}, or head the column `altitude (ft)`; \"m\" confirms metres",
        in_feet(table)
    );
    table.row(row).point_at(&ALTITUDE, warning.fix(fix))
}

/// The span of some places, for a table's account.
pub(super) fn fact(places: &[Place]) -> (&'static str, String) {
    let span = |what: &str, value: fn(&Place) -> Option<f64>, unit: &str| {
        let [low, high] =
            [f64::min, f64::max].map(|pick| places.iter().filter_map(value).reduce(pick));
        let [low, high] = [low?, high?].map(|value| (value * 1e4).round() / 1e4);
        Some(if low == high {
            format!("{what} {low}{unit}")
        } else {
            format!("{what} {low} to {high}{unit}")
        })
    };
    let spans = [
        span(
            "latitude",
            |place| Some(place.latitude.angle().degrees()),
            "°",
        ),
        span(
            "longitude",
            |place| Some(place.longitude.angle().degrees()),
            "°",
        ),
        span("altitude", |place| Some(place.altitude?.m().round()), " m"),
    ];
    (
        "places",
        Vec::from_iter(spans.into_iter().flatten()).join(", "),
    )
}
