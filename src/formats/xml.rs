//! XML documents, within a limit on their nesting.

use crate::input::{Problem, Text};
use roxmltree::{Document, Error, Node};

/// As deep as JSON may be.
const MAX_DEPTH: usize = 128;

/// Why a text is no XML document.
pub enum Fault {
    /// It ends too soon, in the line at this byte.
    CutShort(usize),
    Other(Problem),
}

impl Fault {
    pub fn problem(self, text: &Text) -> Problem {
        match self {
            Self::CutShort(at) => {
                Problem::error("the file is cut short: it ends inside an element")
                    .fix("download or export it again")
                    .at_span(text, at..text.len())
            }
            Self::Other(problem) => problem,
        }
    }
}

/// Each document of a text that holds one, or several one after another, with the byte where it starts.
pub fn documents(text: &Text) -> impl Iterator<Item = Result<(usize, Document<'_>), Fault>> {
    let ends = text.match_indices("<?xml ").map(|(at, _)| at);
    let parts = ends.chain([text.len()]).scan(0, |from, to| {
        let part = text[std::mem::replace(from, to)..to].trim_start();
        Some((to - part.len(), part.trim_end()))
    });
    let filled = parts.filter(|(_, body)| !body.is_empty());
    filled.map(|(offset, body)| Ok((offset, parse(text, offset, body)?)))
}

fn parse<'a>(text: &Text, offset: usize, body: &'a str) -> Result<Document<'a>, Fault> {
    let document = Document::parse(body).map_err(|error| match error {
        Error::UnclosedRootNode | Error::UnexpectedEndOfStream => {
            Fault::CutShort(offset + body.rfind('\n').map_or(0, |at| at + 1))
        }
        error => {
            let line = text[..offset].matches('\n').count() + error.pos().row as usize;
            let error = Problem::error(format!("this is not valid XML: {error}"));
            Fault::Other(error.at_line(text, line))
        }
    })?;
    let is_deep = |node: &Node| node.ancestors().nth(MAX_DEPTH + 1).is_some();
    if let Some(node) = document.descendants().find(is_deep) {
        let error = Problem::error(format!("elements are nested more than {MAX_DEPTH} deep"));
        let at = offset + node.range().start;
        return Err(Fault::Other(error.at_span(text, at..at + 1)));
    }
    Ok(document)
}

/// The elements of a name right under a node, in whatever namespace.
pub fn children<'a, 'x>(node: Node<'a, 'x>, name: &'a str) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children()
        .filter(move |child| child.tag_name().name() == name)
}

/// The same at any depth.
pub fn descendants<'a, 'x>(
    node: Node<'a, 'x>,
    name: &'a str,
) -> impl Iterator<Item = Node<'a, 'x>> {
    node.descendants()
        .filter(move |one| one.tag_name().name() == name)
}

/// The text of the first element of a name right under a node, or else nothing.
pub fn text_of<'a>(node: Node<'a, '_>, name: &'a str) -> &'a str {
    let first = children(node, name).next();
    first
        .and_then(|child| child.text())
        .unwrap_or_default()
        .trim()
}
