//! A list of crosslinks: the names of two satellites in each row.

use super::csv::{Column, Csv, Row};
use crate::input::{Problems, Text, suggestion};
use std::collections::HashMap;

const FROM: Column = Column::required(&["from", "from_satellite", "satellite_a", "source", "a"]);
const TO: Column = Column::required(&["to", "to_satellite", "satellite_b", "target", "b"]);
/// A search for the name that was meant reads every name, so only the first few mistakes get one.
const MOST_SUGGESTIONS: usize = 20;

/// The pairs of satellite numbers, as they are listed. `satellites` has each name that a row may use,
/// and a satellite may have several.
pub fn read(
    text: &Text,
    satellites: &[(&str, u32)],
    problems: &mut Problems,
) -> Option<Vec<[u32; 2]>> {
    let table = Csv::parse(text, &[FROM, TO], problems)?;
    // A name that two satellites share has no number.
    let mut numbers = HashMap::new();
    for &(name, number) in satellites {
        let known = numbers.entry(name).or_insert(Some(number));
        *known = known.filter(|&known| known == number);
    }
    let mut unknown = 0;
    let mut end = |row: Row, column: &Column, problems: &mut Problems| {
        let name = row.text(column, problems)?;
        problems.push(match numbers.get(name) {
            Some(&Some(number)) => return Some(number),
            Some(None) => row
                .error(column, format!("several satellites are named `{name}`"))
                .fix("give each a name of its own"),
            None => {
                unknown += 1;
                let error = row.error(column, format!("there is no satellite `{name}`"));
                if unknown > MOST_SUGGESTIONS {
                    error
                } else {
                    error.fix(suggestion(name, satellites.iter().map(|&(name, _)| name)))
                }
            }
        });
        None
    };
    table.read_all(|row| {
        let (from, to) = (end(row, &FROM, problems), end(row, &TO, problems));
        if from? == to? {
            let error = row.error(&TO, "this joins a satellite to itself");
            problems.push(error.fix("name another satellite, or leave the row out"));
            return None;
        }
        Some([from?, to?])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const NAMES: [(&str, u32); 6] = [
        ("leo-1", 0),
        ("leo-2", 1),
        ("relay", 7),
        ("40000", 7),
        ("deb", 8),
        ("deb", 9),
    ];

    fn pairs(content: &str) -> Result<Vec<[u32; 2]>, Vec<String>> {
        let mut problems = Problems::default();
        let pairs = read(&Text::built_in("links.csv", content), &NAMES, &mut problems);
        pairs.ok_or_else(|| {
            problems
                .errors()
                .map(|error| error.message().to_owned())
                .collect()
        })
    }

    #[test]
    fn spellings_of_one_list_agree() {
        for content in [
            "from,to\nleo-1,leo-2\nrelay,leo-1\n",
            "# Links\r\nTo;From;Note\r\nleo-2; leo-1;\r\n\r\n\"leo-1\";40000;up\r\n",
            "Satellite A\tSatellite B\nleo-1\tleo-2\nrelay\tleo-1",
        ] {
            assert_eq!(pairs(content), Ok(vec![[0, 1], [7, 0]]), "{content}");
        }
    }

    #[test]
    fn every_wrong_row_is_reported() {
        assert_eq!(
            pairs("from,to\nleo-1,rellay\nrelay,40000\ndeb,leo-1\nleo-2,\n").unwrap_err(),
            [
                "to: there is no satellite `rellay`",
                "to: this joins a satellite to itself",
                "from: several satellites are named `deb`",
                "to: the cell is empty",
            ]
        );
        assert!(pairs("leo-1,leo-2\nrelay,leo-1\n").is_err());
    }
}
