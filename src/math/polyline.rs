//! Straight lines between the points of a table.

/// The value at `x` on the lines through points in order of `x`, of which there is at least one.
/// It is flat outside them. At a step, which is two points at one `x`, it is that of the later.
pub fn polyline(points: &[(f64, f64)], x: f64) -> f64 {
    let next = points.partition_point(|point| point.0 <= x);
    let (x0, y0) = points[next.saturating_sub(1)];
    match points.get(next) {
        Some(&(x1, y1)) if next > 0 => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
        _ => y0,
    }
}

#[test]
fn lines_join_the_points_and_the_ends_hold() {
    let points = [(1.0, 10.0), (3.0, 20.0), (3.0, 0.0), (4.0, 2.0)];
    let values = [0.0, 2.0, 3.0, 3.5, 9.0].map(|x| polyline(&points, x));
    assert_eq!(values, [10.0, 15.0, 0.0, 1.0, 2.0]);
}
