//! The files of a result folder, and the locks by which several processes share it.
//!
//! ```text
//! run.json
//! TABLE/part-FIRST.parquet               the rows from unit FIRST on
//! .passband/done/FIRST-END               the ledger: these units' parts are all in, with these sizes
//! .passband/running/FIRST-END-PRINT      locked by the process that works on these units
//! .passband/partial/FIRST-END-PRINT.*    that process's unfinished files
//! .passband/lock                         held for a moment by whoever changes the folder
//! ```

use super::error::{About, Result, refuse};
use super::manifest::{FORMAT, Manifest};
use crate::input::{create_folder_durably, rename_durably};
use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

/// Files that are made from the tables, and are stale once those change.
pub const DERIVED: [&str; 3] = ["report.html", "run.czml", "contours.geojson"];

#[derive(Clone, Debug)]
pub struct Folder(pub PathBuf);

/// A process's hold on a stretch of one run's units. It ends with the process, however that ends.
#[derive(Debug)]
pub struct Claim {
    name: String,
    _lock: File,
}

impl Folder {
    pub fn manifest_path(&self) -> PathBuf {
        self.0.join("run.json")
    }

    fn state(&self, name: &str) -> PathBuf {
        self.0.join(".passband").join(name)
    }

    /// Whether passband has ever done work here.
    pub fn has_ledger(&self) -> bool {
        !names_in(&self.state("done")).is_empty()
    }

    /// Waits for the folder's lock, which lasts as long as the returned file.
    pub fn lock(&self) -> Result<File> {
        for path in ["done", "running", "partial"].map(|name| self.state(name)) {
            create_folder_durably(&path).about(&self.0)?;
        }
        let path = self.state("lock");
        let file = lock_file(&path)?;
        file.lock().about(&path)?;
        Ok(file)
    }

    /// `run.json`, if there is one.
    pub fn manifest(&self) -> Result<Option<Manifest>> {
        let path = self.manifest_path();
        let bytes = match fs::read(&path) {
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                return Ok(None);
            }
            bytes => bytes.about(&path)?,
        };
        match serde_json::from_slice::<Manifest>(&bytes) {
            Ok(manifest) if manifest.format > FORMAT => refuse(
                format!(
                    "{} was written by passband {}, in a newer format",
                    path.display(),
                    manifest.version
                ),
                "use that version",
            ),
            Ok(manifest) if manifest.tables.iter().all(|name| is_table_name(name)) => {
                Ok(Some(manifest))
            }
            _ => refuse(
                format!("{} is damaged, or is not passband's", path.display()),
                "move it away, or choose another folder",
            ),
        }
    }

    pub fn write_manifest(&self, manifest: &Manifest) -> Result<()> {
        let path = self.manifest_path();
        self.replace(
            &path,
            (serde_json::to_string_pretty(manifest).about(&path)? + "\n").as_bytes(),
        )
    }

    /// Gives a file its new content all at once. The caller holds the folder's lock.
    fn replace(&self, path: &Path, content: &[u8]) -> Result<()> {
        let partial = self.state("next");
        let mut file = File::create(&partial).about(path)?;
        file.write_all(content)
            .and_then(|()| file.sync_data())
            .and_then(|()| rename_durably(&partial, path))
            .about(path)
    }

    /// The units and the fingerprint of every live process. What dead ones left is swept up.
    pub fn running(&self) -> Result<Vec<(Range<u64>, String)>> {
        let mut live = Vec::new();
        for name in names_in(&self.state("running")) {
            let path = self.state("running").join(&name);
            match lock_file(&path)?.try_lock() {
                Ok(()) => remove(&path)?,
                Err(TryLockError::WouldBlock) => live.push(name),
                Err(TryLockError::Error(error)) => return Err(error).about(&path),
            }
        }
        for name in names_in(&self.state("partial")) {
            if !live.iter().any(|claim| name.starts_with(claim)) {
                remove(&self.state("partial").join(name))?;
            }
        }
        let claim = |name: &String| {
            name.rsplit_once('-')
                .and_then(|(units, print)| Some((parse_range(units)?, print.into())))
        };
        Ok(live.iter().filter_map(claim).collect())
    }

    pub fn claim(&self, units: &Range<u64>, fingerprint: &str) -> Result<Claim> {
        let name = format!("{}-{fingerprint}", range_name(units));
        let path = self.state("running").join(&name);
        let file = lock_file(&path)?;
        // Shards with no units share one name, and need no lock.
        if !units.is_empty() {
            file.try_lock().about(&path)?;
        }
        Ok(Claim { name, _lock: file })
    }

    /// Where a process writes a table's part until it is whole: outside the table's folder, since
    /// some readers take every file in there.
    pub fn partial(&self, claim: &Claim, table: &str) -> PathBuf {
        self.state("partial")
            .join(format!("{}.{table}", claim.name))
    }

    fn part(&self, table: &str, first: u64) -> PathBuf {
        self.0.join(table).join(format!("part-{first:012}.parquet"))
    }

    /// A table's parts with their first units, in the order of their rows.
    pub fn parts(&self, table: &str) -> Vec<(u64, PathBuf)> {
        let firsts = names_in(&self.0.join(table))
            .into_iter()
            .filter_map(|name| first_unit(&name));
        firsts
            .map(|first| (first, self.part(table, first)))
            .collect()
    }

    /// The files in a table's folder that are not its parts.
    pub fn strangers(&self, table: &str) -> impl Iterator<Item = PathBuf> {
        let folder = self.0.join(table);
        let names = names_in(&folder)
            .into_iter()
            .filter(|name| first_unit(name).is_none() && !name.starts_with('.'));
        names.map(move |name| folder.join(name))
    }

    /// Moves a whole part into its table, and gives its size.
    pub fn install(&self, partial: &Path, table: &str, first: u64) -> Result<u64> {
        let path = self.part(table, first);
        create_folder_durably(&self.0.join(table))
            .and_then(|()| rename_durably(partial, &path))
            .about(&path)?;
        Ok(fs::metadata(&path).about(&path)?.len())
    }

    /// Enters units in the ledger, with the size of each table's part.
    pub fn mark_done(&self, units: &Range<u64>, sizes: &BTreeMap<&str, u64>) -> Result<()> {
        let path = self.state("done").join(range_name(units));
        self.replace(&path, &serde_json::to_vec(sizes).about(&path)?)
    }

    /// All that the ledger lists, in order.
    pub fn ledger(&self) -> Vec<Range<u64>> {
        names_in(&self.state("done"))
            .iter()
            .filter_map(|name| parse_range(name))
            .collect()
    }

    /// Whether an entry's parts are on the disk as they were written, as far as `tables` has them.
    pub fn is_intact(&self, units: &Range<u64>, tables: &[String]) -> bool {
        let entry = fs::read(self.state("done").join(range_name(units))).unwrap_or_default();
        let is_there = |(table, size): (&String, &u64)| {
            !tables.contains(table)
                || fs::metadata(self.part(table, units.start)).is_ok_and(|part| part.len() == *size)
        };
        serde_json::from_slice::<BTreeMap<String, u64>>(&entry)
            .is_ok_and(|sizes| sizes.iter().all(is_there))
    }

    /// Deletes the ledger's entries and the tables' parts that start within these units.
    pub fn discard(&self, units: &Range<u64>, tables: &[String]) -> Result<()> {
        for entry in self
            .ledger()
            .iter()
            .filter(|entry| units.contains(&entry.start))
        {
            remove(&self.state("done").join(range_name(entry)))?;
        }
        tables
            .iter()
            .try_for_each(|table| self.discard_parts(units, table))
    }

    /// Deletes one table's parts that start within these units, and its folder if that leaves it empty.
    pub fn discard_parts(&self, units: &Range<u64>, table: &str) -> Result<()> {
        let parts = self
            .parts(table)
            .into_iter()
            .filter(|(first, _)| units.contains(first));
        parts
            .map(|(_, path)| path)
            .try_for_each(|path| remove(&path))?;
        // This fails, as it should, while anything is left.
        fs::remove_dir(self.0.join(table)).ok();
        Ok(())
    }

    pub fn discard_derived(&self) -> Result<()> {
        DERIVED
            .iter()
            .try_for_each(|name| remove(&self.0.join(name)))
    }
}

pub fn is_scratch(table: &str) -> bool {
    table.starts_with('.')
}

/// Names from `run.json` become paths, so they must stay within the folder.
fn is_table_name(name: &str) -> bool {
    let name = name.strip_prefix('.').unwrap_or(name);
    !name.is_empty()
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-'))
}

fn lock_file(path: &Path) -> Result<File> {
    File::options()
        .write(true)
        .create(true)
        .truncate(false)
        .open(path)
        .about(path)
}

fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        outcome => outcome.about(path),
    }
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    let mut names: Vec<_> = entries
        .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
        .collect();
    names.sort();
    names
}

fn first_unit(part: &str) -> Option<u64> {
    part.strip_prefix("part-")?
        .strip_suffix(".parquet")
        .filter(|digits| digits.len() == 12)?
        .parse()
        .ok()
}

fn range_name(units: &Range<u64>) -> String {
    format!("{:012}-{:012}", units.start, units.end)
}

fn parse_range(name: &str) -> Option<Range<u64>> {
    let (start, end) = name.split_once('-')?;
    Some(start.parse().ok()?..end.parse().ok()?)
}
