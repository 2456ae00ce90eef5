//! Messages in XML.

use super::message::Message;
use crate::formats::elements::{Reader, cut_short};
use crate::formats::xml::{Fault, documents};

/// One document, or several one after another.
pub fn read_xml(reader: &mut Reader) {
    let text = reader.text;
    for document in documents(text) {
        match document {
            Ok((offset, document)) => read_document(reader, offset, &document),
            Err(Fault::CutShort(at)) => {
                reader.fail(cut_short("the file ends inside it").at_span(text, at..text.len()))
            }
            Err(Fault::Other(problem)) => reader.fail(problem),
        }
    }
}

fn read_document(reader: &mut Reader, offset: usize, document: &roxmltree::Document) {
    let text = reader.text;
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
