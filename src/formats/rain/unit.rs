//! The column of a rain record, and the units that its numbers come in.

use crate::formats::csv::{Column, Csv};
use crate::units::{Duration, Length};

pub(super) const RAIN: Column = Column::required(&["rain_rate"])
    .or_else(&[
        "rate=mm/h",
        "rain rainfall precipitation",
        "r",
        "rainfall_rate=mm/h precipitation_rate=mm/h precip_rate=mm/h rain_intensity=mm/h \
         rainfall_intensity=mm/h precipitation_intensity=mm/h precip_intensity=mm/h intensity=mm/h",
        "precip prcp rr rain_amount rainfall_amount precipitation_amount precip_amount \
         precipitation_sum rain_sum total_precip total_precipitation total_rain rain_total \
         niederschlag regen pluie lluvia осадки 降水量 雨量 rws_10=mm r1=mm rs_01=mm",
    ])
    .unit("mm/h")
    .heeding(&["time_marks", "gaps"]);

/// The worst rank of the headings that are documented to be in mm/h.
pub(super) const DOCUMENTED_RANK: usize = 3;

/// Over what time a depth of rain has fallen.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Over {
    /// This one, which makes it a rate.
    Time(Duration),
    /// From one row to the next.
    Interval,
    /// Since the gauge was last reset.
    Record,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct RainUnit {
    pub mm: f64,
    pub over: Over,
}

impl RainUnit {
    pub const MM_H: Self = Self {
        mm: 1.0,
        over: Over::Time(Duration::from_hours(1.0)),
    };

    /// `mm/h`, `in/h`, `mm/10min`, `kg m-2 s-1`; `mm`, `0.1 mm`, `inch`; `mm accumulated`.
    pub fn parse(written: &str) -> Option<Self> {
        let mut text = written
            .to_lowercase()
            .replace([' ', '*', '^'], "")
            .replace('²', "2");
        for (spelling, plain) in [
            ("kg/m2", "mm"),
            ("kgm-2", "mm"),
            ("l/m2", "mm"),
            ("1/10", "0.1"),
            ("inches", "in"),
            ("inch", "in"),
            ("/total", ""),
            ("/tot", ""),
            ("per", "/"),
            ("s-1", "/s"),
            ("h-1", "/h"),
        ] {
            text = text.replace(spelling, plain);
        }
        let total = ["accumulated", "cumulative"]
            .iter()
            .find_map(|word| text.strip_suffix(word));
        let counted = |text: &str| match text.starts_with(|c: char| c.is_ascii_digit()) {
            true => text.replace('/', ""),
            false => format!("1{text}"),
        };
        let (depth, over) = match (total, text.split_once('/')) {
            (Some(depth), _) => (depth.trim_end_matches([',', '/']), Over::Record),
            (None, None) => (text.as_str(), Over::Interval),
            (None, Some((depth, time))) => {
                let time: Duration = counted(time.trim_start_matches('/')).parse().ok()?;
                (
                    depth,
                    Over::Time(Some(time).filter(|time| *time > Duration::ZERO)?),
                )
            }
        };
        let mm = match depth.strip_suffix("in") {
            Some(count) => {
                25.4 * if count.is_empty() {
                    1.0
                } else {
                    count.parse().ok()?
                }
            }
            None if depth == "mm" => 1.0,
            None => counted(depth).parse::<Length>().ok()?.m() * 1e3,
        };
        (mm > 0.0 && mm.is_finite()).then_some(Self { mm, over })
    }
}

/// Prefers a rate to an amount, where the table has both.
pub(super) fn prefer_rates(table: &mut Csv) {
    let over = |unit: &str| RainUnit::parse(unit).map(|unit| unit.over);
    let has_amount = table
        .found(&RAIN)
        .is_some_and(|found| over(&found.unit) == Some(Over::Interval));
    let rate =
        (table.candidates(&RAIN)).find(|found| matches!(over(&found.unit), Some(Over::Time(_))));
    if let Some(rate) = rate.filter(|_| has_amount).cloned() {
        table.assign(&RAIN, Some(rate));
    }
}

/// The advice to state a unit.
pub(super) fn state(table: &Csv, unit: &str) -> String {
    table
        .text()
        .with_keys(&format!("units = {{ rain_rate = \"{unit}\" }}"))
}
