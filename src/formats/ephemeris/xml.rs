//! Ephemerides in XML.

use super::written::{Line, Written};
use crate::formats::xml::{children, descendants};
use crate::input::{Problem, Text};
use roxmltree::{Document, Node};

/// The segments of a document that starts at a byte of the text.
pub(super) fn segments<'a>(
    text: &'a Text,
    offset: usize,
    document: &'a Document,
) -> Result<Vec<Written<'a>>, Problem> {
    let span = |node: Node| offset + node.range().start..offset + node.range().end;
    let value = |node: Node<'a, '_>| node.text().unwrap_or_default().trim();
    let line = |state: Node<'a, '_>| {
        let part = |name: &'static str, unit: &str| {
            let at = |problem: Problem| problem.at_span(text, span(state));
            let missing = || {
                at(Problem::error(format!("this state has no {name}"))
                    .fix("export the ephemeris again"))
            };
            let node = children(state, name).next().ok_or_else(missing)?;
            match node
                .attribute("units")
                .filter(|written| !written.trim().eq_ignore_ascii_case(unit))
            {
                None => Ok(value(node)),
                Some(other) => Err(at(Problem::error(format!(
                    "{name} is in {other}, and the standard has {unit}"
                ))
                .fix("export it in km and km/s"))),
            }
        };
        Ok(Line {
            epoch: part("EPOCH", "")?,
            numbers: [
                part("X", "km")?,
                part("Y", "km")?,
                part("Z", "km")?,
                part("X_DOT", "km/s")?,
                part("Y_DOT", "km/s")?,
                part("Z_DOT", "km/s")?,
            ],
            span: span(state),
        })
    };
    let segment = |segment: Node<'a, '_>| {
        let keywords = children(segment, "metadata")
            .flat_map(|metadata| metadata.children())
            .filter(Node::is_element);
        let states = children(segment, "data").flat_map(|data| children(data, "stateVector"));
        Ok(Written {
            text,
            span: span(segment),
            metadata: keywords
                .map(|node| (node.tag_name().name(), value(node), span(node)))
                .collect(),
            lines: states.map(line).collect::<Result<_, Problem>>()?,
        })
    };
    let bodies = descendants(document.root(), "oem").flat_map(|message| children(message, "body"));
    bodies
        .flat_map(|body| children(body, "segment"))
        .map(segment)
        .collect()
}
