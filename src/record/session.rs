//! Whether a process may write into a folder, which units it has to do, and what its results replace.

use super::error::{Result, refuse};
use super::folder::{Claim, DERIVED, Folder};
use super::manifest::Manifest;
use super::shard::{Shard, gaps, overlap};
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;

const EVERYTHING: Range<u64> = 0..u64::MAX;
/// Parts are named by twelve digits.
const MAX_UNITS: u64 = 999_999_999_999;

/// What to do about results that are in the folder already.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// Refuse, unless they are other shards of this very run.
    #[default]
    Fresh,
    /// Replace them, once there is something to replace them with.
    Overwrite,
    /// Keep them and do the rest, if they are of this very run.
    Resume,
}

/// One process's part in a run.
#[derive(Debug)]
pub struct Session {
    folder: Folder,
    claim: Claim,
    manifest: Manifest,
    units: Range<u64>,
    /// Earlier results are still to be replaced.
    replacing: bool,
}

impl Session {
    /// Claims a shard's units, and gives those of them that are still to do.
    pub fn open(
        folder: Folder,
        mut manifest: Manifest,
        mode: Mode,
        shard: Shard,
    ) -> Result<(Self, Vec<Range<u64>>)> {
        if !(1..=MAX_UNITS).contains(&manifest.units) {
            return refuse(
                format!("this run has {} steps", manifest.units),
                format!("there must be 1 to {MAX_UNITS}"),
            );
        }
        let name = folder.0.display().to_string();
        if folder
            .0
            .ancestors()
            .any(|path| path.exists() && !path.is_dir())
        {
            return refuse(
                format!("{name} cannot be a folder, as a file is in the way"),
                "choose another --out",
            );
        }
        let units = shard.range(manifest.units);
        manifest.shards = shard.count;
        let _lock = folder.lock()?;
        let earlier = match folder.manifest() {
            Err(_) if mode == Mode::Overwrite && folder.has_ledger() => None,
            earlier => earlier?,
        };
        let fingerprint = manifest.fingerprint();
        if folder
            .running()?
            .iter()
            .any(|(theirs, print)| *print != fingerprint || overlap(theirs, &units))
        {
            return refuse(
                format!("another passband process is writing to {name}"),
                "wait for it, or choose another --out",
            );
        }
        check_for_strangers(&folder, &manifest, earlier.is_some(), mode)?;

        let mut session = Self {
            claim: folder.claim(&units, &fingerprint)?,
            folder,
            manifest,
            units,
            replacing: false,
        };
        let all = gaps(&session.units, &[]);
        let holds_results = |earlier: &Manifest| {
            earlier.complete
                || earlier
                    .tables
                    .iter()
                    .any(|table| !session.folder.parts(table).is_empty())
        };
        let change = earlier
            .as_ref()
            .and_then(|earlier| session.manifest.change_from(earlier));
        let to_do = match (earlier, mode, change) {
            (Some(earlier), Mode::Overwrite, _) if holds_results(&earlier) => {
                session.replacing = true;
                all
            }
            (Some(earlier), Mode::Resume, None) => session.join(earlier)?,
            (Some(earlier), Mode::Resume, Some(change)) => {
                earlier.refuse_other_program(&session.folder.0, "resumed")?;
                return refuse(
                    format!("the run in {name} cannot be resumed: {change}"),
                    "undo the change, or start again with --overwrite",
                );
            }
            (Some(earlier), _, None)
                if !earlier.complete && gaps(&session.units, &session.folder.ledger()) == all =>
            {
                session.join(earlier)?
            }
            (Some(earlier), _, change) if holds_results(&earlier) => {
                if !earlier.complete {
                    earlier.refuse_other_program(&session.folder.0, "continued")?;
                }
                let what = match change {
                    Some(change) if shard != Shard::WHOLE => {
                        format!("results of another run ({change})")
                    }
                    None if !earlier.complete => "results of an unfinished run".into(),
                    _ => "results".into(),
                };
                let fix = "pass --overwrite to replace them, --resume to complete an unfinished \
                    run, or choose another --out";
                return refuse(format!("{name} already holds {what}"), fix);
            }
            (earlier, ..) => {
                session.start_anew(earlier)?;
                all
            }
        };
        Ok((session, to_do))
    }

    /// Takes up a run that has begun. Parts that the ledger does not vouch for are dropped.
    fn join(&self, mut earlier: Manifest) -> Result<Vec<Range<u64>>> {
        let (done, damaged): (Vec<_>, Vec<_>) = self
            .folder
            .ledger()
            .into_iter()
            .filter(|entry| overlap(entry, &self.units))
            .partition(|entry| self.folder.is_intact(entry, &earlier.tables));
        if earlier.complete {
            return match damaged[..] {
                [] => Ok(Vec::new()),
                _ => refuse(
                    format!(
                        "the run in {} was finished, but has lost parts since",
                        self.folder.0.display()
                    ),
                    "start again with --overwrite",
                ),
            };
        }
        let to_do = gaps(&self.units, &done);
        for units in damaged.iter().chain(&to_do) {
            self.folder.discard(units, &earlier.tables)?;
        }
        earlier.shards = self.manifest.shards;
        self.folder.write_manifest(&earlier)?;
        Ok(to_do)
    }

    /// Deletes all that passband wrote here, in an order that is safe to break off.
    fn start_anew(&self, earlier: Option<Manifest>) -> Result<()> {
        if let Some(earlier) = earlier {
            self.folder.write_manifest(&Manifest {
                complete: false,
                ..earlier.clone()
            })?;
            self.folder.discard(&EVERYTHING, &earlier.tables)?;
        }
        self.folder.discard(&EVERYTHING, &self.manifest.tables)?;
        super::dump::discard(&self.folder.0)?;
        self.folder.discard_derived()?;
        self.folder.write_manifest(&self.manifest)
    }

    /// Makes room for this process's first part. Other shards of the same, unfinished run are kept:
    /// they may have been written a moment ago.
    fn replace_earlier(&self) -> Result<()> {
        match self.folder.manifest()? {
            Some(earlier) if !earlier.complete && self.manifest.change_from(&earlier).is_none() => {
                for entry in self
                    .folder
                    .ledger()
                    .iter()
                    .filter(|entry| overlap(entry, &self.units))
                {
                    self.folder.discard(entry, &earlier.tables)?;
                }
                self.join(earlier).map(drop)
            }
            earlier => self.start_anew(earlier),
        }
    }

    /// Where to write a table's next part.
    pub fn partial(&self, table: &str) -> PathBuf {
        self.folder.partial(&self.claim, table)
    }

    /// Moves these tables' parts into place, and then enters their units in the ledger.
    pub fn commit(&mut self, units: &Range<u64>, tables: &[&str]) -> Result<()> {
        let _lock = self.folder.lock()?;
        if std::mem::take(&mut self.replacing) {
            self.replace_earlier()?;
        }
        let install = |&table| {
            Ok((
                table,
                self.folder
                    .install(&self.partial(table), table, units.start)?,
            ))
        };
        let sizes: BTreeMap<_, _> = tables.iter().map(install).collect::<Result<_>>()?;
        self.folder.mark_done(units, &sizes)
    }

    /// Adds warnings to `run.json`, unless that still describes the earlier run.
    pub fn add_warnings(&self, warnings: &[String]) -> Result<()> {
        if warnings.is_empty() || self.replacing {
            return Ok(());
        }
        let _lock = self.folder.lock()?;
        self.folder.manifest()?.map_or(Ok(()), |mut manifest| {
            manifest.add_warnings(warnings);
            self.folder.write_manifest(&manifest)
        })
    }
}

/// Refuses files that the run would replace unasked, or that readers would take for its rows.
fn check_for_strangers(
    folder: &Folder,
    manifest: &Manifest,
    has_manifest: bool,
    mode: Mode,
) -> Result<()> {
    let strangers = manifest
        .tables
        .iter()
        .flat_map(|table| folder.strangers(table));
    let blockers = manifest
        .tables
        .iter()
        .map(|table| folder.0.join(table))
        .filter(|path| path.is_file());
    let is_parquet = |path: &PathBuf| {
        path.extension()
            .is_some_and(|extension| extension == "parquet")
    };
    if let Some(path) = strangers.filter(is_parquet).chain(blockers).next() {
        return refuse(
            format!(
                "{} is not passband's, and is where a table goes",
                path.display()
            ),
            "move it away, or choose another --out",
        );
    }
    let parts = manifest
        .tables
        .iter()
        .flat_map(|table| folder.parts(table))
        .map(|(_, path)| path);
    let derived = DERIVED
        .iter()
        .map(|name| folder.0.join(name))
        .filter(|path| path.exists());
    match parts.chain(derived).next() {
        Some(path) if !has_manifest && mode != Mode::Overwrite => refuse(
            format!(
                "{} is in the way, and there is no run.json to --resume from",
                path.display()
            ),
            "pass --overwrite to replace it, or choose another --out",
        ),
        _ => Ok(()),
    }
}
