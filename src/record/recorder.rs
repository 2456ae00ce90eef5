//! Streams rows into a result folder, and ends a part now and then.

use super::block::{Encoder, Sealed};
use super::destination::Destination;
use super::error::Result;
use super::folder::Folder;
use super::manifest::Manifest;
use super::part::Part;
use super::session::{Mode, Session};
use super::shard::Shard;
use super::table::Layout;
use std::collections::VecDeque;
use std::ops::Range;
use std::path::Path;
use std::time::{Duration, Instant};

/// A part ends at this many rows, or after this long, which is the most that a kill can cost.
const PART_ROWS: usize = 1 << 19;
const PART_TIME: Duration = Duration::from_secs(20);

/// Takes the rows of one process's share of a run.
///
/// Work through [`to_do`](Self::to_do) in order, and [`append`](Self::append) blocks that any
/// thread has encoded. Then [`close`](Self::close). Unless other shards are missing,
/// [`Finisher`](super::Finisher) completes the folder.
pub struct Recorder {
    /// Declared before the session, so that unfinished files go while its claim still holds.
    parts: Vec<Option<Part>>,
    session: Session,
    encoder: Encoder,
    to_do: VecDeque<Range<u64>>,
    part_rows: usize,
    part_began: Instant,
}

impl Recorder {
    /// Opens a folder for these tables. The whole-run tables are not among them.
    pub fn open(
        folder: &Path,
        mut manifest: Manifest,
        layouts: Vec<Layout>,
        mode: Mode,
        shard: Shard,
    ) -> Result<Self> {
        manifest.tables = layouts
            .iter()
            .map(|layout| layout.name.to_owned())
            .collect();
        let (session, to_do) = Session::open(Folder(folder.into()), manifest, mode, shard)?;
        let encoder = Encoder {
            layouts: layouts.into(),
            stays_in_memory: false,
        };
        Ok(Self {
            parts: encoder.layouts.iter().map(|_| None).collect(),
            session,
            encoder,
            to_do: to_do.into(),
            part_rows: 0,
            part_began: Instant::now(),
        })
    }

    /// Says that the rows of all units before `end` have been given, and no others. The part ends
    /// here if it is large or old enough, or if a stretch of [`to_do`](Self::to_do) does.
    pub fn reached(&mut self, end: u64) -> Result<()> {
        let stretch_ends = self.to_do.front().is_some_and(|units| units.end == end);
        if stretch_ends || self.part_rows >= PART_ROWS || self.part_began.elapsed() >= PART_TIME {
            self.commit(end)?;
        }
        Ok(())
    }

    /// Drops what was not committed, and adds warnings to `run.json`.
    pub fn close(self, warnings: Vec<String>) -> Result<()> {
        self.session.add_warnings(&warnings)
    }

    /// After a failure rows may be missing, so nothing more is ever committed.
    fn or_give_up(&mut self, step: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        step(self).inspect_err(|_| {
            self.to_do.clear();
            self.parts.fill_with(|| None);
        })
    }

    pub(super) fn write(&mut self, sealed: Sealed) -> Result<()> {
        self.part_rows += sealed.rows;
        sealed
            .pieces
            .into_iter()
            .try_for_each(|(table, piece)| self.part(table)?.write(piece))
    }

    fn part(&mut self, table: usize) -> Result<&mut Part> {
        let layout = &self.encoder.layouts[table];
        Ok(match &mut self.parts[table] {
            Some(part) => part,
            none => none.insert(Part::create(self.session.partial(layout.name), layout)?),
        })
    }

    fn end_part(&mut self, units: &Range<u64>) -> Result<()> {
        let mut written = Vec::new();
        for table in 0..self.parts.len() {
            // The first part is written even without rows, so that an empty table loads.
            if units.start == 0 {
                self.part(table)?;
            }
            if let Some(part) = self.parts[table].take() {
                part.close()?;
                written.push(self.encoder.layouts[table].name);
            }
        }
        (self.part_rows, self.part_began) = (0, Instant::now());
        self.session.commit(units, &written)
    }
}

impl Destination for Recorder {
    fn to_do(&self) -> Vec<Range<u64>> {
        self.to_do.iter().cloned().collect()
    }

    fn encoder(&self) -> Encoder {
        self.encoder.clone()
    }

    fn append(&mut self, sealed: Sealed, end: u64) -> Result<()> {
        self.or_give_up(|recorder| recorder.write(sealed))?;
        self.reached(end)
    }

    /// Like [`reached`](Self::reached), but always ends the part: before stopping at Ctrl-C, say.
    fn commit(&mut self, end: u64) -> Result<()> {
        let Some(stretch) = self.to_do.front_mut().filter(|units| units.start < end) else {
            return Ok(());
        };
        assert!(
            end <= stretch.end,
            "unit {end} is past the stretch {stretch:?}"
        );
        let units = std::mem::replace(&mut stretch.start, end)..end;
        self.to_do.pop_front_if(|stretch| stretch.is_empty());
        self.or_give_up(|recorder| recorder.end_part(&units))
    }
}
