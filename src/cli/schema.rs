//! `passband schema`

use super::Console;
use crate::input::published;
use crate::scenario::{BenchKeys, Design, ScenarioKeys};

/// Print the JSON Schema of an input file, with which editors complete and check its keys
#[derive(clap::Args)]
#[command(after_help = "Example:
  passband schema > scenario.schema.json
  Then start the scenario with the line  #:schema ./scenario.schema.json")]
pub struct Args {
    /// The kind of file
    #[arg(default_value = "scenario")]
    kind: Kind,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// For `passband run`
    Scenario,
    /// For `passband ber`
    Bench,
    /// A system's orbits and bands, like those built in
    Constellation,
}

impl Args {
    pub fn run(self, console: &Console) -> crate::error::Result<()> {
        let schema = match self.kind {
            Kind::Scenario => published::<ScenarioKeys>("passband scenario", true),
            Kind::Bench => published::<BenchKeys>("passband bench", true),
            Kind::Constellation => published::<Design>("passband constellation", false),
        };
        console.print(format_args!("{schema:#}"))
    }
}
