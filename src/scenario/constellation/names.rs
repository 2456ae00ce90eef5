//! Makes the names of satellites unique in a run.

use super::Constellation;
use std::collections::{HashMap, HashSet};

/// A name that several constellations share gains the constellation's, and the catalogue number.
pub fn make_unique(all: &mut [Constellation]) {
    let names = all
        .iter()
        .flat_map(|constellation| &constellation.satellites)
        .map(|satellite| satellite.name.as_str());
    let shared = repeated(names);
    for Constellation {
        name, satellites, ..
    } in &mut *all
    {
        for satellite in satellites
            .iter_mut()
            .filter(|satellite| shared.contains(&satellite.name))
        {
            satellite.name = match satellite
                .number
                .filter(|number| !satellite.name.contains(&number.to_string()))
            {
                Some(number) => format!("{name}/{} ({number})", satellite.name),
                None => format!("{name}/{}", satellite.name),
            };
        }
    }
    number_repeats(
        all.iter_mut()
            .flat_map(|constellation| &mut constellation.satellites)
            .map(|satellite| &mut satellite.name),
    );
}

/// The names that occur more than once.
pub fn repeated<'a>(names: impl Iterator<Item = &'a str>) -> HashSet<String> {
    let mut seen = HashSet::new();
    names
        .filter(|name| !seen.insert(*name))
        .map(str::to_owned)
        .collect()
}

/// The last resort for names that nothing else tells apart: the second gains ` #2`, and so on.
pub fn number_repeats<'a>(names: impl Iterator<Item = &'a mut String>) {
    let mut counts: HashMap<String, usize> = HashMap::new();
    for name in names {
        while let Some(count) = counts.get_mut(name) {
            *count += 1;
            *name = format!("{name} #{count}");
        }
        counts.insert(name.clone(), 1);
    }
}
