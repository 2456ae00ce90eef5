//! The command line: one file per command, each with its `Args` and their `run`.
//!
//! Results go to standard output, progress and warnings to standard error. The exit code is 0 on
//! success, 2 on bad input, with `--strict` 3 or 4 for a limit that is not met, and 1 otherwise.

mod allocator;
mod args;
mod ber;
mod budget;
mod check;
mod climate;
mod completions;
mod console;
mod coverage;
mod czml;
mod export;
mod finish;
mod init;
mod interrupt;
mod list;
mod passes;
mod report;
mod run;
mod schema;
mod shipped;
mod snapshot;
mod solve;
mod summary;
mod verdict;

use crate::error::Error;
pub use allocator::keep_freed_pages;
use clap::{CommandFactory, Parser};
use console::Console;
use std::process::ExitCode;

/// Satellite constellations, interference and real waveforms over whole passes.
#[derive(Parser)]
#[command(
    name = "passband",
    version,
    max_term_width = 100,
    after_help = "Example:
  passband init
  passband run scenario.toml --out out"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Print no progress, warnings or summary
    #[arg(short, long, global = true, display_order = 100)]
    quiet: bool,
}

#[derive(clap::Subcommand)]
enum Command {
    Init(init::Args),
    Run(run::Args),
    Ber(ber::Args),
    Check(check::Args),
    Budget(budget::Args),
    Solve(solve::Args),
    Passes(passes::Args),
    Coverage(coverage::Args),
    Finish(finish::Args),
    Report(report::Args),
    List(list::Args),
    Czml(czml::Args),
    Export(export::Args),
    Climate(climate::Args),
    Schema(schema::Args),
    Completions(completions::Args),
}

impl Command {
    fn run(self, console: &Console) -> crate::error::Result<()> {
        match self {
            Self::Report(args) => args.run(console),
            Self::Init(args) => args.run(console),
            Self::Run(args) => args.run(console),
            Self::Check(args) => args.run(console),
            Self::Budget(args) => args.run(console),
            Self::Solve(args) => args.run(console),
            Self::Passes(args) => args.run(console),
            Self::Coverage(args) => args.run(console),
            Self::Finish(args) => args.run(console),
            Self::List(args) => args.run(console),
            Self::Ber(args) => args.run(console),
            Self::Czml(args) => args.run(console),
            Self::Export(args) => args.run(console),
            Self::Climate(args) => args.run(console),
            Self::Schema(args) => args.run(console),
            Self::Completions(args) => args.run(Cli::command()),
        }
    }
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    ExitCode::from(main_with(std::env::args_os()))
}

/// Runs the command that some arguments name, the program's own name first, and gives its exit code. It may end the process.
pub fn main_with(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    keep_freed_pages();
    let cli = Cli::parse_from(arguments);
    let console = Console::new(cli.quiet);
    let error = match cli.command.run(&console) {
        Ok(()) => return 0,
        Err(Error::Interrupted) => Error::Other(
            "interrupted: what was done is saved, and the same command with --resume does the rest"
                .into(),
        ),
        Err(error) => error,
    };
    console.fail(&error);
    match &error {
        Error::Input(_) => 2,
        Error::Other(cause) => cause
            .downcast_ref::<verdict::NotMet>()
            .map_or(1, |not_met| not_met.exit_code),
        _ => 1,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::CommandFactory;

    #[test]
    fn every_command_has_an_example() {
        Cli::command().debug_assert();
        for command in Cli::command().get_subcommands() {
            let help = command
                .get_after_help()
                .map(ToString::to_string)
                .unwrap_or_default();
            assert!(
                help.contains(&format!("passband {}", command.get_name())),
                "{command}"
            );
        }
    }
}
