//! The objects of an ephemeris file, each with all its segments.

use super::segment::checked;
use super::written::Written;
use super::{kvn, xml};
use crate::formats::xml::documents;
use crate::input::spelling::some_of;
use crate::input::{Problem, Problems, Text};
use crate::orbit::{Ephemeris, Interpolation, Segment};
use crate::units::Length;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

/// An interpolation that may be further off is worth a warning.
const TOLERANCE: Length = Length::from_m(200.0);

/// One satellite of a file.
pub struct Object {
    pub name: String,
    /// Its `OBJECT_ID`, which may be empty.
    pub id: String,
    pub ephemeris: Arc<Ephemeris>,
}

/// Whether a text looks like an OEM.
pub fn is_one(text: &str) -> bool {
    let head = text[..text.floor_char_boundary(1 << 16)].to_ascii_uppercase();
    let has_tag = head.trim_start().starts_with('<')
        && ["<OEM", ":OEM ", ":OEM>"]
            .iter()
            .any(|tag| head.contains(tag));
    has_tag
        || head.contains("CCSDS_OEM_VERS")
        || head.contains("META_START") && head.contains("STOP_TIME") && !head.contains("CCSDS_")
}

/// Every object, in the order of the file.
pub fn read(text: &Text, problems: &mut Problems) -> Option<Vec<Object>> {
    problems.extend(text.encoding_warning());
    problems.idle_keys(text, |_| false);
    let mut gathered = Gathered::default();
    if text.trim_start().starts_with('<') {
        for document in documents(text) {
            let (offset, document) =
                problems.take(document.map_err(|fault| fault.problem(text)))?;
            gathered.add(
                &problems.take(xml::segments(text, offset, &document))?,
                problems,
            )?;
        }
    } else {
        gathered.add(&problems.take(kvn::segments(text))?, problems)?;
    }
    let objects = problems.take(gathered.objects(text))?;
    let errors = objects
        .iter()
        .map(|object| (object, object.ephemeris.error()));
    let (worst, error) = errors.max_by(|a, b| a.1.m().total_cmp(&b.1.m()))?;
    if error > TOLERANCE {
        let message = format!(
            "{}: between its states, {} may be off by about {:.1} km",
            text.name(),
            worst.name,
            error.km()
        );
        problems.push(
            Problem::warning(message)
                .fix("export it with a shorter step, or with a higher degree of interpolation"),
        );
    }
    problems.understood(text, gathered.facts(&objects));
    Some(objects)
}

#[derive(Default)]
struct Gathered {
    /// By name and identifier.
    objects: Vec<([String; 2], Vec<Segment>)>,
    positions: HashMap<[String; 2], usize>,
    /// The frame, the time system and the interpolation of each segment, in words.
    kinds: BTreeSet<String>,
}

impl Gathered {
    fn add(&mut self, segments: &[Written], problems: &mut Problems) -> Option<()> {
        for written in segments {
            let segment = checked(written, problems);
            let segment = problems.take(segment)?;
            let [name, id, frame, system] =
                ["OBJECT_NAME", "OBJECT_ID", "REF_FRAME", "TIME_SYSTEM"]
                    .map(|keyword| written.get(keyword).unwrap_or_default().to_owned());
            let method = match segment.interpolation {
                Interpolation::Lagrange(_) => "Lagrange",
                Interpolation::Hermite(_) => "Hermite",
            };
            let states = segment.interpolation.states().min(segment.states.len());
            self.kinds.insert(format!(
                "{frame} in {system}, by {method} through {states} states"
            ));
            let key = [name, id];
            let position = *self
                .positions
                .entry(key.clone())
                .or_insert(self.objects.len());
            if position == self.objects.len() {
                self.objects.push((key, Vec::new()));
            }
            self.objects[position].1.push(segment);
        }
        Some(())
    }

    fn objects(&self, text: &Text) -> Result<Vec<Object>, Problem> {
        let refuse = |message: String, fix| Problem::error(message).in_file(text.name()).fix(fix);
        if self.objects.is_empty() {
            return Err(refuse(
                "this ephemeris has no segments".into(),
                "export it again",
            ));
        }
        let object = |([name, id], segments): &([String; 2], Vec<Segment>)| {
            let name = [name, id]
                .into_iter()
                .find(|name| !name.is_empty())
                .map_or("unnamed", |name| name);
            let ephemeris = Ephemeris::new(segments).ok_or_else(|| {
                let message =
                    format!("no two states of {name} lie near enough to interpolate between them");
                refuse(
                    message,
                    "export it with ten states or more for each revolution",
                )
            })?;
            Ok(Object {
                name: name.into(),
                id: id.clone(),
                ephemeris: Arc::new(ephemeris),
            })
        };
        self.objects.iter().map(object).collect()
    }

    fn facts(&self, objects: &[Object]) -> Vec<(&'static str, String)> {
        let names: Vec<_> = objects.iter().map(|object| object.name.clone()).collect();
        let segments = || self.objects.iter().flat_map(|(_, segments)| segments);
        let times = || {
            objects
                .iter()
                .flat_map(|object| object.ephemeris.spans())
                .flatten()
        };
        let span = times().min().zip(times().max());
        vec![
            ("objects", some_of(&names)),
            ("segments", segments().count().to_string()),
            (
                "states",
                segments()
                    .map(|one| one.states.len())
                    .sum::<usize>()
                    .to_string(),
            ),
            (
                "frames",
                Vec::from_iter(self.kinds.iter().cloned()).join("; "),
            ),
            (
                "times",
                span.map_or(String::new(), |(from, to)| format!("{from} to {to}")),
            ),
        ]
    }
}
