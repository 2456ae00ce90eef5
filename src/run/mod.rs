//! Runs: threads, chunks of ticks, shards, sweeps and summaries.

#[cfg(test)]
mod agreement;
pub(crate) mod bench;
pub(crate) mod budget;
mod capacity;
#[cfg(feature = "cli")]
mod check;
mod chunk;
pub(crate) mod contours;
mod control;
mod coverage;
pub(crate) mod diagnosis;
mod digests;
pub(crate) mod driver;
pub(crate) mod dump;
mod emissions;
mod epfd;
pub(crate) mod estimate;
pub(crate) mod finish;
pub(crate) mod inspect;
pub(crate) mod map;
mod network;
mod passes;
mod pfd;
mod query;
mod results;
pub(crate) mod rows;
mod sink;
mod summary;
pub(crate) mod survey;
mod tables;
mod threads;
pub(crate) mod verdict;
mod victims;
mod worker;

pub use bench::BenchRun;
pub use budget::{Budget, BudgetLine, BudgetQuery};
#[cfg(feature = "cli")]
pub use check::Check;
pub use control::{Cancel, Progress};
pub use coverage::Coverage;
pub use driver::{Run, Summary};
pub use passes::PassSearch;
pub use results::Results;
