//! A map in a few lines, for the terminal.

use crate::cli::summary::{percent, rate};
use crate::orbit::Cell;
use crate::record::tables::MapColumns;
use crate::units::{Angle, Duration};

pub fn of_cells(cells: &[Cell], lowest: Angle) -> String {
    let seen = || cells.iter().filter(|cell| cell.best_elevation.is_some());
    let Some((south, north)) = seen()
        .map(|cell| (cell.place.latitude, cell.place.latitude))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    else {
        return format!("No point ever sees a satellite above {lowest}.");
    };
    let area = cells.iter().map(|cell| cell.area.unit()).sum::<f64>();
    let whole = if area > 0.999 {
        "the Earth"
    } else {
        "the region"
    };
    let always = cells
        .iter()
        .filter(|cell| cell.least_in_view > 0)
        .fold(0.0, |sum, cell| sum + cell.area.percent() / area);
    let ever = seen().map(|cell| cell.area.percent() / area).sum::<f64>();
    let mean = cells
        .iter()
        .map(|cell| cell.area.unit() / area * cell.mean_in_view)
        .sum::<f64>();
    let gap = seen()
        .map(|cell| cell.longest_gap)
        .fold(Duration::ZERO, Duration::max);
    format!(
        "Above {lowest}, {always:.2} % of {whole} is always covered, and {ever:.2} % at \
         times, between the latitudes {south} and {north}.\n\
         The mean number in view is {mean:.2}, and the longest gap at a point that is \
         covered at times is {gap}."
    )
}

pub fn of_link(points: &[(Cell, MapColumns)]) -> String {
    let area = |holds: fn(&MapColumns) -> bool| {
        points
            .iter()
            .filter(|point| holds(&point.1))
            .fold(0.0, |sum, point| sum + point.0.area.unit())
    };
    let share = |holds| percent(100.0 * area(holds) / area(|_| true));
    let served = || {
        points
            .iter()
            .map(|point| &point.1)
            .filter(|link| link.availability_percent > 0.0)
    };
    let range = |value: fn(&MapColumns) -> Option<f64>| {
        served()
            .filter_map(value)
            .map(|one| (one, one))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    };
    let Some((sinr, rates)) =
        range(|link| link.sinr_db).zip(range(|link| Some(link.mean_throughput_bit_s)))
    else {
        return "The link is available at no point.".into();
    };
    let flux = points
        .iter()
        .filter_map(|point| point.1.pfd_max_dbw_m2)
        .reduce(f64::max);
    format!(
        "The link is always available over {} of the area, and at times over {}.\n\
         There its median SINR is {:.1} to {:.1} dB, and its mean rate {} to {}.{}",
        share(|link| link.availability_percent >= 100.0),
        share(|link| link.availability_percent > 0.0),
        sinr.0,
        sinr.1,
        rate(rates.0),
        rate(rates.1),
        flux.map(|flux| format!("\nIts greatest flux is {flux:.1} dB(W/m²) in 1 MHz."))
            .unwrap_or_default()
    )
}
