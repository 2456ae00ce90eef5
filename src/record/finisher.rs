//! The last step of a run: check that all its units are there, and write the whole-run tables.

use super::destination::{RowBatches, TableWriter, WholeRun};
use super::error::{Result, refuse};
use super::folder::{Claim, is_scratch};
use super::part::Part;
use super::results::Results;
use super::shard::{Shard, gaps, overlap};
use super::table::{FromColumns, Layout, Table};
use std::ops::Range;
use std::path::Path;

/// How many missing shards a message lists.
const MAX_LISTED: usize = 50;

/// Sole hold on a folder whose units are all done.
#[derive(Debug)]
pub struct Finisher {
    results: Results,
    claim: Claim,
}

impl Finisher {
    /// `None` if the folder is finished already. It is an error if any work is missing.
    pub fn open(path: &Path) -> Result<Option<Self>> {
        let _lock = Results::open(path)?.folder.lock()?;
        let results = Results::open(path)?;
        let Results { folder, manifest } = &results;
        let (name, all) = (path.display(), 0..manifest.units);
        if folder.running()?.iter().any(|(units, _)| !units.is_empty()) {
            return refuse(
                format!("another passband process is still writing to {name}"),
                "wait for it to end",
            );
        }
        if !manifest.complete {
            manifest.refuse_other_program(path, "finished")?;
        }
        let (done, damaged): (Vec<_>, Vec<_>) = folder
            .ledger()
            .into_iter()
            .partition(|entry| folder.is_intact(entry, &manifest.tables));
        match (manifest.complete, &gaps(&all, &done)[..]) {
            (true, _) if damaged.is_empty() => Ok(None),
            (true, _) => refuse(
                format!("the run in {name} was finished, but has lost parts since"),
                "start again with --overwrite",
            ),
            (false, []) => Ok(Some(Self {
                claim: folder.claim(&all, &manifest.fingerprint())?,
                results,
            })),
            (false, _) if manifest.shards <= 1 => refuse(
                format!("the run in {name} is incomplete"),
                "run the same command again, with --resume",
            ),
            (false, missing) => refuse(
                format!(
                    "the run in {name} is incomplete: it lacks {}",
                    shards_of(missing, manifest.units, manifest.shards)
                ),
                "run each with --shard I/N --resume",
            ),
        }
    }

    /// The manifest and the tables so far, scratch ones included.
    pub fn results(&self) -> &Results {
        &self.results
    }

    /// Marks the run complete, with any last warnings, and deletes the scratch tables.
    pub fn complete(mut self, warnings: &[String]) -> Result<Results> {
        let Results { folder, manifest } = &mut self.results;
        let _lock = folder.lock()?;
        let scratch: Vec<_> = manifest
            .tables
            .extract_if(.., |table| is_scratch(table))
            .collect();
        manifest.add_warnings(warnings);
        manifest.complete = true;
        folder.write_manifest(manifest)?;
        scratch
            .iter()
            .try_for_each(|table| folder.discard_parts(&(0..manifest.units), table))?;
        drop(self.claim);
        folder.running()?;
        Ok(self.results)
    }
}

impl WholeRun for Finisher {
    fn rows<R: FromColumns + Send>(&self, table: &str) -> Result<RowBatches<R>> {
        Ok(Box::new(self.results.row_batches(table)?))
    }

    fn table<R: Table>(&self, layout: &Layout) -> Result<TableWriter<R>> {
        let path = self.results.folder.partial(&self.claim, layout.name);
        Ok(TableWriter::new(layout, Some(Part::create(path, layout)?)))
    }

    fn install<R: Table>(&mut self, mut writer: TableWriter<R>) -> Result<()> {
        writer.flush()?;
        let (part, name) = (
            writer.part.expect("a folder's tables have files"),
            writer.layout.name,
        );
        let path = part.path().to_owned();
        part.close()?;
        let Results { folder, manifest } = &mut self.results;
        let _lock = folder.lock()?;
        if !manifest.tables.iter().any(|table| table == name) {
            manifest.tables.push(name.into());
            folder.write_manifest(manifest)?;
        }
        folder.install(&path, name, 0).map(drop)
    }
}

/// `shard 2/8` or `shards 2/8, 5/8`: those that have some of the missing units.
fn shards_of(missing: &[Range<u64>], units: u64, count: u64) -> String {
    let shards = (0..count.min(Shard::MAX_COUNT)).map(|index| Shard { index, count });
    let lacking =
        shards.filter(|shard| missing.iter().any(|gap| overlap(gap, &shard.range(units))));
    let names: Vec<_> = lacking.map(|shard| shard.to_string()).collect();
    match names.len() {
        1 => format!("shard {}", names[0]),
        ..=MAX_LISTED => format!("shards {}", names.join(", ")),
        all => format!(
            "shards {} and {} more",
            names[..MAX_LISTED].join(", "),
            all - MAX_LISTED
        ),
    }
}
