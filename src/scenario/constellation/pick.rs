//! `satellites = [...]`: keeps some of a constellation, by name, pattern or catalogue number.

use super::Unresolved;
use super::picker::Picker;
use crate::input::Problem;
use crate::input::spelling::closest;

impl Unresolved {
    /// Drops the satellites that nothing in `wanted` matches. Returns what matches none, by key.
    pub(super) fn pick(&mut self, wanted: &[String]) -> Vec<(String, Problem)> {
        let mut picker = Picker::new(wanted);
        let mut unpicked = Vec::new();
        let mut keep = |names: &[&str], number| {
            let picked = picker.picks(names, number);
            unpicked.extend(
                names
                    .first()
                    .filter(|_| !picked)
                    .map(|name| name.to_string()),
            );
            picked
        };
        self.constellation
            .satellites
            .retain(|satellite| keep(&[&satellite.name], None));
        if let Some(catalogue) = &mut self.catalogue {
            catalogue.retain(keep);
        }
        if wanted.is_empty() {
            return vec![(
                "satellites".into(),
                Problem::error("an empty list picks no satellite")
                    .fix("leave the key out to use all"),
            )];
        }
        let missed = wanted
            .iter()
            .enumerate()
            .filter(|(index, _)| !picker.used[*index]);
        let explain = |(index, pattern): (usize, &String)| {
            let error = Problem::error(format!(
                "no satellite of `{}` has the name or number {pattern}",
                self.constellation.name
            ));
            let fix = match closest(pattern, unpicked.iter().map(String::as_str)) {
                Some(meant) => format!(
                    "did you mean \"{meant}\"? A name must match as a whole, with * for any text"
                ),
                None => "give a catalogue number, or a whole name with * for any text, \
                     such as \"IRIDIUM*\""
                    .into(),
            };
            (format!("satellites.{index}"), error.fix(fix))
        };
        missed.take(20).map(explain).collect()
    }
}
