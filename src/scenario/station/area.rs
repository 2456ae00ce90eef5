//! `area`: a group of stations on a grid, or drawn at random, in a circle, a box or a polygon.

use crate::formats::outline::Outline;
use crate::orbit::{Bounds, Geodetic, MEAN_RADIUS_KM};
use crate::random::StreamKey;
use crate::scenario::reader::Reader;
use crate::scenario::spacing::Spacing;
use crate::units::{DataFile, Latitude, Length, Longitude};
use rand::RngExt;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The most places that are tried for one group.
const MOST_TRIED: usize = 20_000_000;

/// Where the members of a group are. Give a circle, a box or a `file`, and `count` or `spacing`.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct AreaKeys {
    /// The middle of a circle. Default: none.
    pub latitude: Option<Latitude>,
    /// Default: none.
    pub longitude: Option<Longitude>,
    /// Its radius over the ground. Default: none.
    pub radius: Option<Length>,
    /// The edges of a box. Default: none.
    pub south: Option<Latitude>,
    /// Default: none.
    pub north: Option<Latitude>,
    /// It runs east from here, and may cross the date line. Default: none.
    pub west: Option<Longitude>,
    /// Default: none.
    pub east: Option<Longitude>,
    /// A GeoJSON file, all of whose polygons count. Default: none.
    pub file: Option<DataFile>,
    /// How many stations are drawn, evenly by area and by the scenario's `seed`. Default: none.
    pub count: Option<u32>,
    /// In place of `count`, a grid: on the multiples of an angle in latitude and longitude, or a length apart. Default: none.
    pub spacing: Option<Spacing>,
}

enum Shape {
    Circle(Geodetic, Length),
    Box(Bounds),
    Polygons(Outline),
}

impl Shape {
    fn bounds(&self) -> Bounds {
        match self {
            Self::Box(bounds) => *bounds,
            Self::Polygons(outline) => outline.bounds,
            Self::Circle(middle, radius) => {
                let (latitude, longitude, reach) = (
                    middle.latitude.degrees(),
                    middle.longitude.degrees(),
                    (radius.km() / MEAN_RADIUS_KM).to_degrees(),
                );
                let aside = match latitude.abs() + reach < 90.0 {
                    true => (reach.to_radians().sin() / middle.latitude.cos())
                        .asin()
                        .to_degrees(),
                    false => 180.0,
                };
                Bounds {
                    south: (latitude - reach).max(-90.0),
                    north: (latitude + reach).min(90.0),
                    west: longitude - aside,
                    east: longitude + aside,
                }
            }
        }
    }

    /// The place of a latitude and a longitude within its bounds, if it holds that.
    fn place(&self, (latitude, longitude): (f64, f64)) -> Option<Geodetic> {
        let place = Bounds::place(latitude, longitude);
        match self {
            Self::Box(_) => true,
            Self::Circle(middle, radius) => middle.distance_to(&place) <= *radius,
            Self::Polygons(outline) => outline.holds(latitude, longitude),
        }
        .then_some(place)
    }
}

impl AreaKeys {
    /// The members' places, of which there may be at most `room`.
    pub fn places(
        &self,
        key: StreamKey,
        room: usize,
        reader: &mut Reader,
    ) -> Option<Vec<Geodetic>> {
        let shape = self.shape(reader)?;
        let (given, places) = match (self.count, self.spacing) {
            (Some(count), None) => ("count", draw(&shape, count as usize, key, room)),
            (None, Some(spacing)) => ("spacing", grid(&shape, spacing, room)),
            _ => (
                "",
                Err((
                    "an area needs either a `count` or a `spacing`".into(),
                    "give one, such as count = 500 or spacing = \"100 km\"",
                )),
            ),
        };
        places
            .map_err(|(message, fix)| reader.error(given, message, fix))
            .ok()
    }

    fn shape(&self, reader: &mut Reader) -> Option<Shape> {
        let circle = (self.latitude, self.longitude, self.radius);
        match (
            circle,
            (self.south, self.north, self.west, self.east),
            &self.file,
        ) {
            (
                (Some(latitude), Some(longitude), radius @ Some(_)),
                (None, None, None, None),
                None,
            ) => {
                let radius = reader.within(
                    "radius",
                    radius,
                    Length::from_m(1.0)..=Length::from_km(20_000.0),
                )?;
                Some(Shape::Circle(
                    Bounds::place(latitude.angle().degrees(), longitude.angle().degrees()),
                    radius,
                ))
            }
            ((None, None, None), (Some(south), Some(north), Some(west), Some(east)), None) => {
                let bounds = Bounds::new(
                    [south.angle(), north.angle(), west.angle(), east.angle()]
                        .map(|angle| angle.degrees()),
                );
                if bounds.is_none() {
                    reader.error("south", "this box has no area", "put `south` below `north`, and `west` apart from `east`; -180 to 180 go round the globe");
                }
                bounds.map(Shape::Box)
            }
            ((None, None, None), (None, None, None, None), Some(file)) => {
                let text = reader.file("file", file)?;
                reader.problems.idle_keys(&text, |_| false);
                reader
                    .problems
                    .take(Outline::read(&text))
                    .map(Shape::Polygons)
            }
            _ => {
                reader.error("", "this area is not one circle, one box or one file", "give `latitude`, `longitude` and `radius`; or `south`, `north`, `west` and `east`; or a GeoJSON `file`");
                None
            }
        }
    }
}

/// The places, or a message and its fix.
type Placed = Result<Vec<Geodetic>, (String, &'static str)>;

fn no_room(room: usize) -> Placed {
    Err((
        format!("the run has room for {room} more stations, and these are more"),
        "take fewer, or split them over several runs",
    ))
}

fn draw(shape: &Shape, count: usize, key: StreamKey, room: usize) -> Placed {
    if count > room {
        return no_room(room);
    }
    let (bounds, mut random) = (shape.bounds(), key.rng());
    let [low, high] = [bounds.south, bounds.north].map(|latitude| latitude.to_radians().sin());
    let mut between = move |from: f64, to: f64| from + (to - from) * random.random::<f64>();
    let tried = std::iter::repeat_with(|| {
        (
            between(low, high).asin().to_degrees(),
            between(bounds.west, bounds.east),
        )
    });
    let places: Vec<_> = tried
        .take(MOST_TRIED)
        .filter_map(|at| shape.place(at))
        .take(count)
        .collect();
    match places.len() {
        _ if count == 0 => Err((
            "this group has no stations".into(),
            "give a `count` of 1 or more",
        )),
        found if found < count => Err((
            "the polygons fill too little of the box round them".into(),
            "give those that lie far apart a group each",
        )),
        _ => Ok(places),
    }
}

fn grid(shape: &Shape, spacing: Spacing, room: usize) -> Placed {
    let (bounds, step_deg) = (
        shape.bounds(),
        match spacing {
            Spacing::Number(degrees) => degrees,
            Spacing::Angle(angle) => angle.degrees(),
            Spacing::Length(length) => (length.km() / MEAN_RADIUS_KM).to_degrees(),
        },
    );
    if !(step_deg > 0.0 && step_deg.is_finite()) {
        return Err((
            "this spacing is not above 0".into(),
            "give one such as \"100 km\"",
        ));
    }
    if ((bounds.north - bounds.south) / step_deg + 1.0)
        * ((bounds.east - bounds.west) / step_deg + 1.0)
        > MOST_TRIED as f64
    {
        return no_room(room);
    }
    let row = |latitude: f64| {
        let wider = if matches!(spacing, Spacing::Length(_)) {
            latitude.to_radians().cos().recip()
        } else {
            1.0
        };
        bounds
            .longitudes((step_deg * wider).min(360.0))
            .map(move |longitude| (latitude, longitude))
    };
    let places: Vec<_> = bounds
        .latitudes(step_deg)
        .flat_map(row)
        .filter_map(|at| shape.place(at))
        .take(room + 1)
        .collect();
    match places.len() {
        0 => Err((
            "no point of the grid lies in the area".into(),
            "lower the `spacing`",
        )),
        found if found > room => no_room(room),
        _ => Ok(places),
    }
}
