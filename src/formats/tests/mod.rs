//! Exports as users have them, each against the values that were put into it.

mod damage;
mod lists;
mod rain;
mod tracks;

use crate::input::{Document, Inputs, Problems, Text};
use crate::orbit::{Clock, Earth};
use crate::units::{DataFile, Duration};

/// The six hours from 2024-06-01 00:00 UTC, which is 1717200000 in Unix time.
fn clock() -> Clock {
    Clock::new(
        "2024-06-01".parse().unwrap(),
        Duration::from_hours(6.0),
        Earth::default(),
    )
}

#[derive(serde::Deserialize, schemars::JsonSchema)]
struct Named {
    file: DataFile,
}

/// What a reader makes of a file that is named with some keys, and all that it says.
struct Outcome<T> {
    value: Option<T>,
    problems: Problems,
}

fn read_with<T>(
    content: impl AsRef<[u8]>,
    keys: &str,
    read: impl FnOnce(&Text, &mut Problems) -> Option<T>,
) -> Outcome<T> {
    let (folder, mut problems) = (tempfile::tempdir().unwrap(), Problems::default());
    let [scenario, file] = ["s.toml", "f"].map(|name| folder.path().join(name));
    std::fs::write(file, content).unwrap();
    std::fs::write(&scenario, format!("file = {{ path = 'f', {keys} }}")).unwrap();
    let inputs = Inputs::default();
    let document = Document::load(&scenario, &[], &inputs, &mut problems).unwrap();
    let named: Named = document.read(&mut problems).expect(keys);
    let text = document.read_file("file", &named.file, &inputs, &mut problems);
    let value = text.and_then(|text| read(&text, &mut problems));
    Outcome { value, problems }
}

impl<T> Outcome<T> {
    /// The value, where each warning other than that of unused columns holds the words given for it.
    #[track_caller]
    fn warned(self, words: &[&str]) -> T {
        let said = self.problems.to_string();
        let warnings = self.problems.warnings().map(ToString::to_string);
        let warnings: Vec<_> = warnings
            .filter(|one| !one.contains("are not used"))
            .collect();
        let fits = warnings.len() == words.len()
            && warnings
                .iter()
                .zip(words)
                .all(|(one, words)| one.contains(words));
        assert!(fits && !self.problems.has_errors(), "{words:?} in\n{said}");
        self.value.expect(&said)
    }

    #[track_caller]
    fn clean(self) -> T {
        self.warned(&[])
    }

    #[track_caller]
    fn refused(self, words: &[&str]) {
        let said = self.problems.to_string();
        let fits = words.iter().all(|words| said.contains(words));
        assert!(fits && self.problems.has_errors(), "{words:?} in\n{said}");
    }
}

/// To six decimals, so that values can be compared after a change of unit.
fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6
}
