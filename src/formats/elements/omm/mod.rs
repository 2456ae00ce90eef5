//! Orbit mean-elements messages. Each of the four syntaxes yields the values of one object by
//! keyword, and one function makes a set of those.

mod csv;
mod json;
mod kvn;
mod message;
mod xml;

pub use self::csv::read_csv;
pub use json::read_json;
pub use kvn::read_kvn;
pub use xml::read_xml;
