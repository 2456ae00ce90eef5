//! The command line, end to end. One binary with a module per topic, since linking is the slow part.

mod ber;
mod ber_dump;
mod ber_input;
mod ber_statistics;
mod budget;
mod climate;
mod frame;
mod geometry;
mod handover;
mod hints;
mod interference;
mod library;
mod library_physics;
mod library_results;
mod long_runs;
mod released_api;
mod released_folders;
mod report;
mod scenarios;
mod scenes;
mod spellings;
mod support;
mod waveform;
mod weather;
