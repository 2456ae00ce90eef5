//! What is asked of a scenario without running it.

use crate::errors::{Outcome, Warnings, warnings};
use crate::results::Results;
use crate::study::{Source, Study};
use crate::work::watched;
use passband::sim::{BudgetQuery, Check, Coverage, PassSearch};
use passband::units::Angle;
use pyo3::prelude::*;
use std::path::PathBuf;

/// A folder, and whether its results may be replaced.
type Out = Option<(PathBuf, bool)>;

#[pyfunction]
pub fn passes(
    py: Python<'_>,
    study: &Study,
    station: Option<&str>,
    satellite: Option<&str>,
    case: Option<usize>,
    out: Out,
) -> Outcome<Results> {
    let scenario = study.scenario()?;
    watched(py, None, |watch| {
        let search = PassSearch::new(scenario)
            .station(station)
            .satellite(satellite)
            .case(case)
            .cancel_on(&watch.cancel);
        Ok(Results(match out {
            Some((folder, overwrite)) => search.write(folder, overwrite),
            None => search.collect(),
        }?))
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct MapOptions {
    link: Option<String>,
    grid_deg: Option<f64>,
    region_deg: Option<[f64; 4]>,
    time: Option<String>,
    min_elevation_deg: Option<f64>,
    constellation: Option<String>,
    case: Option<usize>,
}

#[pyfunction]
pub fn coverage(
    py: Python<'_>,
    study: &Study,
    options: MapOptions,
    out: Out,
    progress: Option<Py<PyAny>>,
) -> Outcome<Results> {
    let (scenario, degrees) = (study.scenario()?, Angle::from_degrees);
    watched(py, progress, |watch| {
        let map = Coverage::new(scenario)
            .link(options.link.as_deref())
            .grid(options.grid_deg.map(degrees))
            .region(options.region_deg.map(|sides| sides.map(degrees)))
            .time(options.time.as_deref())
            .min_elevation(options.min_elevation_deg.map(degrees))
            .constellation(options.constellation.as_deref())
            .case(options.case)
            .on_progress(|progress| watch.report(progress))
            .cancel_on(&watch.cancel);
        Ok(Results(match out {
            Some((folder, overwrite)) => map.write(folder, overwrite),
            None => map.collect(),
        }?))
    })
}

/// Section, key, label, number, text and unit.
type Line = (String, String, String, Option<f64>, Option<String>, String);

/// The lines, and all of them as text.
#[pyfunction]
pub fn budget(
    py: Python<'_>,
    study: &Study,
    link: Option<&str>,
    time: Option<&str>,
    elevation_deg: Option<f64>,
    satellite: Option<&str>,
    case: Option<usize>,
) -> Outcome<(Vec<Line>, String, Warnings)> {
    let scenario = study.scenario()?;
    watched(py, None, |_| {
        let query = BudgetQuery::new()
            .link(link)
            .time(time)
            .satellite(satellite)
            .case(case);
        let budget = query
            .elevation(elevation_deg.map(Angle::from_degrees))
            .draw_up(scenario)?;
        let lines = budget.lines().map(|line| {
            (
                line.section.into(),
                line.key.into(),
                line.label.into(),
                line.number,
                line.text.map(String::from),
                line.unit.into(),
            )
        });
        Ok((
            lines.collect(),
            budget.to_string(),
            warnings(budget.warnings()),
        ))
    })
}

/// The rows of each table, the bytes and the seconds.
type Estimate = (Vec<(String, f64)>, Option<f64>, Option<f64>);

#[pyfunction]
pub fn check(py: Python<'_>, source: &Source) -> Outcome<(String, Estimate, Warnings)> {
    watched(py, None, |_| {
        let check = Check::of(&source.0)?;
        let rows = check
            .rows()
            .map(|(table, rows)| (table.into(), rows))
            .collect();
        let estimate = (
            rows,
            check.bytes(),
            check.duration().map(|time| time.seconds()),
        );
        Ok((check.to_string(), estimate, warnings(check.warnings())))
    })
}
