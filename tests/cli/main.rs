//! The command line, end to end. One binary with a module per topic, since linking is the slow part.

mod climate;
mod frame;
mod long_runs;
mod spellings;
mod support;
