//! Ranks the links, and chooses those that the page shows in detail.

use crate::error::Result;
use crate::record::{Owners, Results};
use crate::report::Filter;
use crate::report::rows::{Row, all_columns};
use crate::report::sheet::{Rank, Room, Sheet};
use crate::report::ticks::Ticks;
use std::collections::HashMap;
use std::sync::Arc;

const SUMMARY_ROWS: usize = 2000;

/// One link in one case.
pub struct Subject {
    pub case: usize,
    pub ticks: Ticks,
    /// The tick of its lowest SINR. Of what does not all fit, the page keeps what lies nearest to it.
    pub focus: u64,
}

pub struct Subjects {
    /// The worst first.
    pub all: Vec<Subject>,
    by_link: HashMap<String, Vec<usize>>,
    /// Their links, if these are few among the run's.
    pub links: Option<Owners>,
}

impl Subjects {
    /// The first rows of the summary: the shorter the run, the more of them.
    pub fn choose(results: &Results, summary: &Sheet, room: Room) -> Result<Self> {
        let (mut all, mut by_link) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        let mut all_ticks = 0;
        // Of the many users of a system, the worst few tell enough.
        let most = if results.has("capacity") && summary.total > 100 {
            8
        } else {
            60
        };
        for row in 0..summary.rows.len().min(room.of(most)) {
            let case = summary.cell(row, "case").as_u64().unwrap_or_default() as usize;
            let ticks = Ticks::of(results, case)?;
            all_ticks += ticks.count;
            if row >= room.of(20) && all_ticks > room.of(15_000) as u64 {
                break;
            }
            let worst = summary.cell(row, "worst_time").as_f64();
            let focus = worst.map_or(0, |millis| ticks.at(millis));
            let link = summary.cell(row, "link").as_str().unwrap_or_default();
            by_link.entry(link.to_owned()).or_default().push(row);
            all.push(Subject { case, ticks, focus });
        }
        let links = (summary.total as usize > 4 * all.len()).then(|| Owners {
            column: "link",
            names: Arc::new(by_link.keys().cloned().collect()),
        });
        Ok(Self {
            all,
            by_link,
            links,
        })
    }

    /// The subject that a row with `case` and `link` belongs to.
    pub fn find(&self, row: Row) -> Option<usize> {
        let indices = self.by_link.get(row.text("link"))?;
        let case = row.case();
        indices
            .iter()
            .copied()
            .find(|index| self.all[*index].case == case)
    }
}

/// The lowest availability first, then the lowest margin. A link that never had a satellite has
/// nothing to plot, and goes last, so that such links cannot crowd out all the others.
fn badness(availability_percent: f64, margin_db: f64) -> Rank {
    if margin_db.is_nan() {
        [f64::INFINITY; 2]
    } else {
        [availability_percent, margin_db]
    }
}

/// The worst rows of `summary`, and counts over all of them.
pub struct Ranking {
    pub summary: Sheet,
    /// The links that were always available; unknown in an unfinished run.
    pub faultless: Option<u64>,
    /// The links that never had a satellite.
    pub unseen: u64,
}

impl Ranking {
    pub fn read(results: &Results, filter: &Filter, room: Room) -> Result<Self> {
        let (mut faultless, mut unseen) = (0, 0);
        let mut rank = |availability_percent: f64, margin_db: f64| {
            faultless += u64::from(availability_percent >= 100.0);
            unseen += u64::from(margin_db.is_nan());
            badness(availability_percent, margin_db)
        };
        let rows = room.of(SUMMARY_ROWS);
        let summary = if results.has("summary") {
            let columns = all_columns(results, "summary")?;
            let has_margin = columns.iter().any(|name| name == "worst_margin_db");
            Sheet::read(results, "summary", &columns, rows, |row| {
                let margin = match has_margin {
                    true => row.number("worst_margin_db"),
                    false => row.number("sinr_min_db") - row.number("threshold_db"),
                };
                filter
                    .admits(row)
                    .then(|| rank(row.number("availability_percent"), margin))
            })?
        } else {
            super::stand_in::summary(results, filter, rows, rank)?
        };
        let faultless = results.manifest.complete.then_some(faultless);
        Ok(Self {
            summary,
            faultless,
            unseen,
        })
    }
}
