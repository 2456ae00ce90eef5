//! A user's text, the place of everything in it, and the problems that point there.

pub mod document;
pub mod problem;
pub mod schema;
pub mod spelling;
pub mod text;

pub use document::Document;
pub use problem::{Problem, Problems, printable};
pub use schema::published;
pub use spelling::{folded, suggestion};
pub use text::{Inputs, Text};
