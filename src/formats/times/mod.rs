//! The times of a table's rows: dates in any spelling and zone, counts from an epoch, or times from
//! the start of the run.

mod columns;
mod counts;
mod dates;
mod order;
mod read;
mod zones;

pub use columns::{COLUMNS, TIME};
pub use order::{Cadence, gap_warning, in_order};
pub use read::Times;
pub use zones::is_from_open_meteo;
