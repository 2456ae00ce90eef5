//! Streams rows into a result folder. A thread of its own encodes them, behind a bounded queue.

use super::error::{About, Result};
use super::folder::Folder;
use super::manifest::Manifest;
use super::part::{BATCH_ROWS, Part};
use super::session::{Mode, Session};
use super::shard::Shard;
use super::table::{Layout, Table};
use arrow::array::RecordBatch;
use arrow::error::ArrowError;
use std::any::{Any, TypeId};
use std::collections::VecDeque;
use std::ops::Range;
use std::path::Path;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// How many batches may wait for the encoder: enough to ride out the writing of a row group.
const QUEUED_BATCHES: usize = 16;
/// A part ends at this many rows, or after this long, which is the most that a kill can cost.
const PART_ROWS: usize = 1 << 19;
const PART_TIME: Duration = Duration::from_secs(20);

/// Rows of any table.
trait Rows: Any + Send + Sync {
    fn batch(&self, layout: &Layout) -> std::result::Result<RecordBatch, ArrowError>;
}

impl<R: Table> Rows for Vec<R> {
    fn batch(&self, layout: &Layout) -> std::result::Result<RecordBatch, ArrowError> {
        layout.batch(self)
    }
}

enum Message {
    Rows(usize, Box<dyn Rows>),
    Commit(Range<u64>),
    Warnings(Vec<String>),
}

/// Takes the rows of one process's share of a run.
///
/// Work through [`to_do`](Self::to_do) in order. [`push`](Self::push) each unit's rows, say how far
/// you have [`reached`](Self::reached), and [`close`](Self::close). Then, unless other shards are
/// missing, [`Finisher`](super::Finisher) completes the folder.
pub struct Recorder {
    /// For each table, its row type and the rows that do not yet fill a batch.
    tables: Vec<(TypeId, Option<Box<dyn Rows>>)>,
    to_do: VecDeque<Range<u64>>,
    part_rows: usize,
    part_began: Instant,
    encoder: Option<(SyncSender<Message>, JoinHandle<Result<()>>)>,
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
        let tables = layouts
            .iter()
            .map(|layout| (layout.row_type, None))
            .collect();
        let (queue, messages) = sync_channel(QUEUED_BATCHES);
        let thread = std::thread::Builder::new()
            .name("parquet".into())
            .spawn(move || encode(session, &layouts, messages));
        let encoder = Some((queue, thread.about(folder)?));
        Ok(Self {
            tables,
            to_do: to_do.into(),
            part_rows: 0,
            part_began: Instant::now(),
            encoder,
        })
    }

    /// The units that are not yet on disk, in order. There are gaps between them only on resuming.
    pub fn to_do(&self) -> Vec<Range<u64>> {
        self.to_do.iter().cloned().collect()
    }

    /// Whether this table is being written. Rows of any other are dropped.
    pub fn wants<R: Table>(&self) -> bool {
        self.position::<R>().is_some()
    }

    fn position<R: Table>(&self) -> Option<usize> {
        self.tables
            .iter()
            .position(|(row_type, _)| *row_type == TypeId::of::<R>())
    }

    /// Adds a row. It waits while the encoder is behind. A failure to write shows at the next
    /// [`reached`](Self::reached).
    pub fn push<R: Table>(&mut self, row: R) {
        let Some(table) = self.position::<R>() else {
            return;
        };
        let pending: &mut dyn Any = &mut **self.tables[table]
            .1
            .get_or_insert_with(|| Box::new(Vec::<R>::with_capacity(BATCH_ROWS)));
        let rows: &mut Vec<R> = pending
            .downcast_mut()
            .expect("the table was found by its row type");
        rows.push(row);
        self.part_rows += 1;
        if rows.len() == BATCH_ROWS {
            self.flush(table);
        }
    }

    /// Says that the rows of all units before `end` have been pushed, and no others. The part ends
    /// here if it is large or old enough, or if a stretch of [`to_do`](Self::to_do) does.
    pub fn reached(&mut self, end: u64) -> Result<()> {
        let stretch_ends = self.to_do.front().is_some_and(|units| units.end == end);
        if stretch_ends || self.part_rows >= PART_ROWS || self.part_began.elapsed() >= PART_TIME {
            self.commit(end)
        } else {
            self.check()
        }
    }

    /// Like [`reached`](Self::reached), but always ends the part: before stopping at Ctrl-C, say.
    pub fn commit(&mut self, end: u64) -> Result<()> {
        let Some(stretch) = self.to_do.front_mut().filter(|units| units.start < end) else {
            return self.check();
        };
        assert!(
            end <= stretch.end,
            "unit {end} is past the stretch {stretch:?}"
        );
        let units = std::mem::replace(&mut stretch.start, end)..end;
        self.to_do.pop_front_if(|stretch| stretch.is_empty());
        (0..self.tables.len()).for_each(|table| self.flush(table));
        self.send(Message::Commit(units));
        (self.part_rows, self.part_began) = (0, Instant::now());
        self.check()
    }

    /// Waits until all that was committed is on disk, and adds warnings to `run.json`.
    pub fn close(mut self, warnings: Vec<String>) -> Result<()> {
        self.send(Message::Warnings(warnings));
        self.join()
    }

    fn flush(&mut self, table: usize) {
        if let Some(rows) = self.tables[table].1.take() {
            self.send(Message::Rows(table, rows));
        }
    }

    fn send(&self, message: Message) {
        if let Some((queue, _)) = &self.encoder {
            // The encoder hangs up only when it fails, and `check` or `join` then tells why.
            queue.send(message).ok();
        }
    }

    fn check(&mut self) -> Result<()> {
        match &self.encoder {
            Some((_, thread)) if thread.is_finished() => self.join(),
            _ => Ok(()),
        }
    }

    fn join(&mut self) -> Result<()> {
        let Some((queue, thread)) = self.encoder.take() else {
            return Ok(());
        };
        drop(queue);
        thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        // Only a run that is failing for another reason gets here with its encoder alive.
        if !std::thread::panicking() {
            self.join().ok();
        }
    }
}

fn encode(mut session: Session, layouts: &[Layout], messages: Receiver<Message>) -> Result<()> {
    let mut parts: Vec<Option<Part>> = layouts.iter().map(|_| None).collect();
    for message in messages {
        match message {
            Message::Rows(table, rows) => {
                let (layout, path) = (&layouts[table], session.partial(layouts[table].name));
                let batch = rows.batch(layout).about(&path)?;
                match &mut parts[table] {
                    Some(part) => part.write(&batch)?,
                    none => none.insert(Part::create(path, layout)?).write(&batch)?,
                }
            }
            Message::Commit(units) => {
                let mut written = Vec::new();
                for (layout, part) in layouts.iter().zip(&mut parts) {
                    match part.take() {
                        Some(part) => part.close()?,
                        // The first part is written even without rows, so that an empty table loads.
                        None if units.start == 0 => {
                            Part::create(session.partial(layout.name), layout)?.close()?
                        }
                        None => continue,
                    }
                    written.push(layout.name);
                }
                session.commit(&units, &written)?;
            }
            Message::Warnings(warnings) => session.add_warnings(&warnings)?,
        }
    }
    Ok(())
}
