//! The placemarks of a KML file: its points, with their data and perhaps their times, or its tracks.

use super::rows::Rows;
use crate::formats::xml::{children, descendants, text_of};
use crate::input::Problem;
use roxmltree::Node;

pub(super) fn fill(root: Node, is_timed: bool, rows: &mut Rows) -> Result<(), Problem> {
    let has_tracks = is_timed && descendants(root, "Track").next().is_some();
    for (number, placemark) in (1..).zip(descendants(root, "Placemark")) {
        let name = text_of(placemark, "name");
        let time = ["TimeStamp", "TimeSpan"].iter().find_map(|stamp| {
            let stamp = children(placemark, stamp).next()?;
            [text_of(stamp, "when"), text_of(stamp, "begin")]
                .into_iter()
                .find(|time| !time.is_empty())
        });
        let kind = if has_tracks { "Track" } else { "Point" };
        let mut geometries = descendants(placemark, kind).peekable();
        if geometries.peek().is_none() || is_timed && !has_tracks && time.is_none() {
            rows.other_features += 1;
            continue;
        }
        for geometry in geometries {
            if has_tracks {
                let unnamed = format!("track {number}");
                fill_track(
                    geometry,
                    if name.is_empty() { &unnamed } else { name },
                    rows,
                )?;
                continue;
            }
            let written: Vec<_> = text_of(geometry, "coordinates")
                .split(',')
                .map(str::trim)
                .collect();
            let own = time
                .filter(|_| is_timed)
                .map_or(("name", name), |time| ("time", time));
            let coordinates = above_sea_level(geometry, &written)?;
            rows.push_point(coordinates, [own].into_iter().chain(data(placemark)))?;
        }
    }
    Ok(())
}

fn fill_track(track: Node, name: &str, rows: &mut Rows) -> Result<(), Problem> {
    let [times, places] = ["when", "coord"].map(|tag| {
        Vec::from_iter(children(track, tag).map(|node| node.text().unwrap_or_default().trim()))
    });
    if times.len() != places.len() {
        let message = format!(
            "`{name}` has {} points and {} times",
            places.len(),
            times.len()
        );
        return Err(Problem::error(message).fix("export it again"));
    }
    times.iter().zip(places).try_for_each(|(time, place)| {
        let written: Vec<_> = place
            .split([' ', ',', '\t', '\n'])
            .filter(|part| !part.is_empty())
            .collect();
        rows.push_point(
            above_sea_level(track, &written)?,
            [("time", *time), ("track_name", name)],
        )
    })
}

/// The coordinates, without a height of 0 that only says "on the ground".
fn above_sea_level<'a>(geometry: Node, written: &'a [&'a str]) -> Result<&'a [&'a str], Problem> {
    let mut modes = geometry
        .ancestors()
        .take(2)
        .map(|node| text_of(node, "altitudeMode"));
    let mode = modes.find(|mode| !mode.is_empty()).unwrap_or_default();
    match written {
        [_, _, _, _, ..] => Err(
            Problem::error(format!("\"{}\" is no point", written.join(","))).fix(
                "a point is a longitude, a latitude and perhaps a height, with decimal points",
            ),
        ),
        [_, _, height] if mode != "absolute" && height.parse() == Ok(0.0) => Ok(&written[..2]),
        [_, _, height] if mode.starts_with("relative") => Err(Problem::error(format!(
            "a height of {height} m is {mode}, and the ground's own height is not in the file"
        ))
        .fix("export it with absolute heights, or clamped to the ground")),
        _ => Ok(written),
    }
}

/// The names and values of a placemark's extended data.
fn data<'a>(placemark: Node<'a, '_>) -> Vec<(&'a str, &'a str)> {
    let named = |node: Node<'a, '_>| {
        let value = match node.tag_name().name() {
            "Data" => text_of(node, "value"),
            "SimpleData" => node.text()?.trim(),
            _ => return None,
        };
        Some((node.attribute("name")?, value))
    };
    let extended = children(placemark, "ExtendedData");
    extended
        .flat_map(|data| data.descendants())
        .filter_map(named)
        .collect()
}
