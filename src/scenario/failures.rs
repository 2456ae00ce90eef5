//! `failures`: when some satellites of a constellation are out of service.

use super::constellation::Picker;
use super::crosslink_keys::FailureKeys;
use super::reader::Reader;
use crate::input::suggestion;
use crate::model::{Spacecraft, Timeline};
use crate::random::StreamKey;
use crate::units::{Duration, Fraction};

/// The most failures of one constellation, times its satellites.
const MOST_WORK: usize = 20_000_000;

/// Adds them to the constellation's satellites. `reader` is in the constellation's table.
pub fn read(
    all: &[FailureKeys],
    satellites: &mut [Spacecraft],
    (seed, timeline): (u64, &Timeline),
    reader: &mut Reader,
) {
    if all.len() * satellites.len() > MOST_WORK {
        let message = format!(
            "{} satellites may have at most {} failures",
            satellites.len(),
            MOST_WORK / satellites.len()
        );
        return reader.error(
            "failures",
            message,
            "name the satellites that fail together in one entry",
        );
    }
    let (start, whole) = (timeline.clock.start(), timeline.clock.duration());
    for (index, keys) in all.iter().enumerate() {
        let mut reader = reader.inside(format!("failures.{index}"));
        let window = keys.start.map_or(Duration::ZERO, |when| when.since(start))
            ..keys.end.map_or(whole, |when| when.since(start));
        if keys.start.is_some() && keys.end.is_some() && window.is_empty() {
            reader.error(
                "end",
                "this failure ends before it starts",
                "give `end` as a time, or as a duration from the start of the run",
            );
        } else if window.start >= whole || window.end <= Duration::ZERO {
            reader.warn(
                "",
                format!("this failure lies outside the run, which starts at {start}"),
                "check its times",
            );
        }
        let key = StreamKey::from_seed(seed)
            .named("failure")
            .numbered(index as u64);
        for number in keys.failing(satellites, key, &mut reader) {
            satellites[number].failures.push(window.clone());
        }
    }
}

impl FailureKeys {
    /// The positions of those that fail.
    fn failing(
        &self,
        satellites: &[Spacecraft],
        key: StreamKey,
        reader: &mut Reader,
    ) -> Vec<usize> {
        let mut named: Vec<_> = (0..satellites.len()).collect();
        if let Some(wanted) = &self.satellites {
            let mut picker = Picker::new(wanted);
            named.retain(|number| {
                picker.picks(&[&satellites[*number].name], satellites[*number].number)
            });
            for (index, name) in wanted
                .iter()
                .enumerate()
                .filter(|(index, _)| !picker.used[*index])
                .take(20)
            {
                let fix = suggestion(name, satellites.iter().map(|one| one.name.as_str()));
                reader.error(
                    &format!("satellites.{index}"),
                    format!("no satellite of this constellation has the name or number {name}"),
                    fix,
                );
            }
        }
        if let Some(share) = reader.within(
            "share",
            self.share,
            Fraction::ZERO..=Fraction::from_percent(100.0),
        ) {
            named.sort_by_cached_key(|number| key.named(&satellites[*number].name).bits());
            named.truncate((share.unit() * named.len() as f64).round() as usize);
        }
        named
    }
}
