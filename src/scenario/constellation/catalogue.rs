//! The objects of an element file: their names, and which of an object's epochs a run uses.

use super::Satellite;
use super::names::{number_repeats, repeated};
use crate::formats::elements::{ElementSet, STALE_DAYS};
use crate::input::{Problem, Problems};
use crate::orbit::Orbit;
use crate::units::{Duration, Instant};
use std::collections::HashMap;

/// What operators put for the number of objects that have none yet.
const PLACEHOLDER_NUMBERS: [u64; 2] = [0, 99_999];

/// Sets grouped by object, in the order of the file.
#[derive(Debug)]
pub struct Catalogue {
    file: String,
    objects: Vec<Object>,
}

#[derive(Debug)]
struct Object {
    /// Unique in the file, whichever objects are picked.
    name: String,
    /// At least one, the newest last.
    sets: Vec<ElementSet>,
}

impl Object {
    fn newest(&self) -> &ElementSet {
        &self.sets[self.sets.len() - 1]
    }
}

impl Catalogue {
    /// `None` without any set.
    pub fn new(file: &str, sets: Vec<ElementSet>) -> Option<Self> {
        let mut objects: Vec<Object> = Vec::with_capacity(sets.len());
        let mut known = HashMap::with_capacity(sets.len());
        for set in sets {
            let number = set
                .number
                .filter(|number| !PLACEHOLDER_NUMBERS.contains(number));
            let name = set.name.as_ref().filter(|_| number.is_none()).cloned();
            let anonymous = (number.is_none() && name.is_none()).then_some(objects.len());
            match *known
                .entry((number, name, anonymous))
                .or_insert(objects.len())
            {
                index if index < objects.len() => objects[index].sets.push(set),
                _ => objects.push(Object {
                    name: String::new(),
                    sets: vec![set],
                }),
            }
        }
        for object in &mut objects {
            object.sets.sort_by_key(|set| set.epoch);
            let newest_name = object.sets.iter().rev().find_map(|set| set.name.clone());
            object.name = newest_name
                .or(object.newest().number.map(|number| number.to_string()))
                .unwrap_or_else(|| "unnamed".into());
        }
        let shared = repeated(objects.iter().map(|object| object.name.as_str()));
        if !shared.is_empty() {
            for object in objects
                .iter_mut()
                .filter(|object| shared.contains(&object.name))
            {
                if let Some(number) = object.newest().number {
                    object.name = format!("{} ({number})", object.name);
                }
            }
            number_repeats(objects.iter_mut().map(|object| &mut object.name));
        }
        (!objects.is_empty()).then(|| Self {
            file: file.into(),
            objects,
        })
    }

    /// Keeps the objects that `keep` accepts by their names, the unique one first, and their number.
    pub fn retain(&mut self, mut keep: impl FnMut(&[&str], Option<u64>) -> bool) {
        self.objects.retain(|object| {
            let mut names = vec![object.name.as_str()];
            names.extend(object.sets.iter().filter_map(|set| set.name.as_deref()));
            names.dedup();
            keep(&names, object.newest().number)
        });
    }

    pub fn newest_epochs(&self) -> impl Iterator<Item = Instant> {
        self.objects.iter().map(|object| object.newest().epoch)
    }

    /// Each object on the elements that are nearest to the start: of two as near, the later in the file.
    pub fn satellites(
        self,
        start: Instant,
        duration: Duration,
        problems: &mut Problems,
    ) -> Vec<Satellite> {
        let mut satellites = Vec::with_capacity(self.objects.len());
        let (mut with_choice, mut stale) = (Vec::new(), Vec::new());
        for (index, Object { name, sets }) in self.objects.into_iter().enumerate() {
            let count = sets.len();
            let age_s = |set: &ElementSet| (start - set.epoch).seconds();
            let Some(set) = sets
                .into_iter()
                .rev()
                .min_by(|a, b| age_s(a).abs().total_cmp(&age_s(b).abs()))
            else {
                continue;
            };
            if count > 1 {
                with_choice.push((index, count, set.epoch));
            }
            let days = age_s(&set).abs().max(age_s(&set) + duration.seconds()) / 86_400.0;
            if days > STALE_DAYS {
                stale.push((index, days, set.epoch));
            }
            satellites.push(Satellite {
                name,
                number: set.number,
                orbit: Orbit::Sgp4(set.model),
            });
        }
        if let Some(&(index, count, epoch)) = with_choice.first() {
            let others = match with_choice.len() - 1 {
                0 => String::new(),
                more => format!(", and likewise for {more} more with several"),
            };
            let (file, name) = (&self.file, &satellites[index].name);
            problems.push(Problem::warning(format!(
                "{file} has {count} element sets for {name}: the one with the epoch nearest to \
                 the start is used, {epoch}{others}"
            )));
        }
        if let Some(&(index, days, epoch)) = stale.iter().max_by(|a, b| a.1.total_cmp(&b.1)) {
            let warning = Problem::warning(format!(
                "{}: the run is more than {STALE_DAYS} days from the epochs of {} of {} \
                 satellites, up to {days:.0} days for {} (epoch {epoch}), so their \
                 positions are unreliable",
                self.file,
                stale.len(),
                satellites.len(),
                satellites[index].name,
            ));
            problems.push(warning.fix(
                "use elements from the time of the run, or leave out time.start to \
                 begin at the epochs",
            ));
        }
        satellites
    }
}
