//! The points of a GPX file: its waypoints as places, or its tracks.

use super::rows::Rows;
use crate::formats::xml::{children, descendants, text_of};
use crate::input::Problem;
use roxmltree::Node;

pub(super) fn fill(root: Node, is_timed: bool, rows: &mut Rows) -> Result<(), Problem> {
    let has_times = |line: &Node| descendants(*line, "time").next().is_some();
    let lines = || children(root, "trk").chain(children(root, "rte"));
    let tracks: Vec<_> = lines().filter(|line| is_timed && has_times(line)).collect();
    rows.other_features += lines().count() - tracks.len();
    for (number, track) in (1..).zip(&tracks) {
        let name = match text_of(*track, "name") {
            "" => format!("track {number}"),
            name => name.into(),
        };
        for point in descendants(*track, "trkpt").chain(children(*track, "rtept")) {
            let fix = if text_of(point, "fix") == "none" {
                "none"
            } else {
                ""
            };
            let time = text_of(point, "time");
            rows.push_point(
                &place(point),
                [("time", time), ("track_name", &name), ("fix", fix)],
            )?;
        }
    }
    for point in children(root, "wpt") {
        match (is_timed, text_of(point, "time")) {
            (false, _) => rows.push_point(&place(point), [("name", text_of(point, "name"))])?,
            (true, time) if tracks.is_empty() && !time.is_empty() => {
                rows.push_point(&place(point), [("time", time)])?
            }
            (true, _) => rows.other_features += 1,
        }
    }
    Ok(())
}

fn place<'a>(point: Node<'a, '_>) -> [&'a str; 3] {
    let [longitude, latitude] =
        ["lon", "lat"].map(|name| point.attribute(name).unwrap_or_default());
    [longitude, latitude, text_of(point, "ele")]
}
