//! Messages in XML.

use super::message::Message;
use crate::formats::elements::{Reader, cut_short, span_of};
use crate::input::Problem;

/// One document, or several one after another.
pub fn read_xml(reader: &mut Reader) {
    let text = reader.text;
    let mut from = 0;
    for to in text
        .match_indices("<?xml ")
        .map(|(at, _)| at)
        .chain([text.len()])
    {
        let body = text[from..to].trim();
        if !body.is_empty() {
            read_document(reader, body);
        }
        from = to;
    }
}

fn read_document(reader: &mut Reader, body: &str) {
    let text = reader.text;
    let offset = span_of(body, text).start;
    let document = match roxmltree::Document::parse(body) {
        Ok(document) => document,
        Err(roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream) => {
            let last_line = body.lines().next_back().unwrap_or(body);
            return reader.fail(
                cut_short("the file ends inside it").at_span(text, span_of(last_line, text)),
            );
        }
        Err(error) => {
            let line = text[..offset].matches('\n').count() + error.pos().row as usize;
            return reader.fail(
                Problem::error(format!("this is not valid XML: {error}")).at_line(text, line),
            );
        }
    };
    // Space-Track's own XML has a row for each object where the standard has a segment.
    let is_object =
        |node: &roxmltree::Node| matches!(node.tag_name().name(), "segment" | "row" | "item");
    for object in document.descendants().filter(is_object) {
        let mut message = Message::default();
        for node in object.descendants().filter(roxmltree::Node::is_element) {
            message.insert_in(
                node.tag_name().name(),
                node.text().unwrap_or_default(),
                node.attribute("units"),
            );
        }
        reader.keep(message.read(
            text,
            offset + object.range().start..offset + object.range().end,
        ));
    }
}
