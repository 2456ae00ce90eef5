//! `--strict`: a broken limit as an exit code.

use crate::error::{Error, Result};
use crate::input::Problem;
use crate::record::{Results, table};
use crate::run::verdict::{BROKEN, UNRESOLVED};
use smol_str::SmolStr;
use std::path::Path;

/// The exit codes for a limit that is broken, and for one that is unresolved while none is broken.
const EXIT_CODES: [(&str, u8); 2] = [(BROKEN, 3), (UNRESOLVED, 4)];

table! {
    struct Judged {
        verdict: SmolStr,
    }
}

#[derive(clap::Args)]
pub struct Strict {
    /// Exit with 3 if a limit is broken, and else with 4 if one is unresolved
    #[arg(long)]
    strict: bool,
}

/// A run that has ended well, and has not met its limits.
#[derive(Debug, thiserror::Error)]
#[error("the table `compliance` has {count} {verdict} limit{}", if *count == 1 { "" } else { "s" })]
pub struct NotMet {
    count: usize,
    verdict: &'static str,
    pub exit_code: u8,
}

impl Strict {
    /// Refuses a run that would leave nothing to judge by.
    pub fn require(&self, is_possible: bool, why: &str, fix: &str) -> Result<()> {
        if self.strict && !is_possible {
            Err(Problem::error(format!("--strict {why}")).fix(fix).into())
        } else {
            Ok(())
        }
    }

    /// Holds a finished folder to its limits, if that is asked for.
    pub fn judge(&self, folder: &Path) -> Result<()> {
        if !self.strict {
            return Ok(());
        }
        let (results, mut counts) = (Results::open(folder)?, [0; 2]);
        self.require(
            results.has("compliance"),
            "has no limit to judge by: the results have no table `compliance`",
            "declare a [[victim]] or a limit, and keep \"compliance\" among any `output.tables`",
        )?;
        for rows in results.row_batches::<Judged>("compliance")? {
            for row in rows? {
                counts
                    .iter_mut()
                    .zip(EXIT_CODES)
                    .for_each(|(count, (verdict, _))| {
                        *count += usize::from(row.verdict == verdict)
                    });
            }
        }
        match counts
            .into_iter()
            .zip(EXIT_CODES)
            .find(|(count, _)| *count > 0)
        {
            Some((count, (verdict, exit_code))) => Err(Error::Other(Box::new(NotMet {
                count,
                verdict,
                exit_code,
            }))),
            None => Ok(()),
        }
    }
}
