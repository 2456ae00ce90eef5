//! A user's text, the place of everything in it, and the problems that point there.

pub mod document;
mod files;
mod printable;
pub mod problem;
pub mod schema;
pub mod spelling;
pub mod text;

pub use document::Document;
#[cfg(test)]
pub use files::two_sheets;
pub use files::{Inputs, TableText, create_folder_durably, rename_durably};
pub use printable::printable;
pub use problem::{Problem, Problems};
pub use schema::published;
pub(crate) use spelling::folded;
pub use spelling::suggestion;
pub use text::Text;
