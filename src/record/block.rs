//! The rows of a stretch of work, encoded by the thread that computes them.

use super::error::{About, Result};
use super::group::Group;
use super::part::Piece;
use super::table::BATCH_ROWS;
use super::table::{Layout, Table};
use arrow::array::RecordBatch;
use parquet::errors::Result as ParquetResult;
use std::any::{Any, TypeId};
use std::path::Path;
use std::sync::Arc;

/// Makes [`Block`]s for the tables of one [`Recorder`](super::Recorder).
#[derive(Clone, Debug)]
pub struct Encoder {
    pub(super) layouts: Arc<[Layout]>,
    /// Whether the rows stay Arrow batches, and become no row groups.
    pub(super) stays_in_memory: bool,
}

impl Encoder {
    pub fn block(&self) -> Block {
        Block {
            encoder: self.clone(),
            tables: self.layouts.iter().map(|_| None).collect(),
        }
    }
}

/// Takes the rows of some consecutive units. A table with [`BATCH_ROWS`] rows or more in a block
/// gets row groups of its own, so blocks of some ten thousand rows make the best files.
pub struct Block {
    encoder: Encoder,
    tables: Vec<Option<Box<dyn AnyRows>>>,
}

impl Block {
    /// Adds a row, or drops it if its table is not being written.
    pub fn push<R: Table>(&mut self, row: R) {
        if let Some((table, layout)) = self.tables::<R>().next() {
            table.push(row, layout);
        }
    }

    /// The same for many rows, which are not copied and go to every table of their type.
    /// Unless they are the `last`, it leaves those
    /// that make no whole batch, for the caller to add to. Do not mix it with [`push`](Self::push).
    pub fn take<R: Table>(&mut self, rows: &mut Vec<R>, last: bool) {
        let count = rows.len() - if last { 0 } else { rows.len() % BATCH_ROWS };
        for (table, layout) in self.tables::<R>() {
            rows[..count]
                .chunks(BATCH_ROWS)
                .for_each(|batch| table.encode(batch, layout));
        }
        rows.drain(..count);
    }

    fn tables<R: Table>(&mut self) -> impl Iterator<Item = (&mut Rows<R>, &Layout)> {
        let stays_in_memory = self.encoder.stays_in_memory;
        let all = self.tables.iter_mut().zip(&*self.encoder.layouts);
        all.filter(|(_, layout)| layout.row_type == TypeId::of::<R>())
            .map(move |(rows, layout)| {
                let rows: &mut dyn Any =
                    &mut **rows.get_or_insert_with(|| Box::new(Rows::<R>::new(stays_in_memory)));
                (
                    rows.downcast_mut()
                        .expect("the table was found by its row type"),
                    layout,
                )
            })
    }

    /// Encodes what is left.
    pub fn seal(self) -> Result<Sealed> {
        let mut sealed = Sealed {
            pieces: Vec::new(),
            rows: 0,
        };
        for (table, (rows, layout)) in self
            .tables
            .into_iter()
            .zip(&*self.encoder.layouts)
            .enumerate()
        {
            if let Some(rows) = rows {
                let (pieces, count) = rows.seal(layout).about(Path::new(layout.name))?;
                sealed
                    .pieces
                    .extend(pieces.into_iter().map(|piece| (table, piece)));
                sealed.rows += count;
            }
        }
        Ok(sealed)
    }
}

/// A block that is ready for [`Recorder::append`](super::Recorder::append).
pub struct Sealed {
    /// Each with the position of its table.
    pub(super) pieces: Vec<(usize, Piece)>,
    pub(super) rows: usize,
}

impl Sealed {
    /// The batches of each of an encoder's tables.
    pub fn of_batches<'a>(tables: impl Iterator<Item = &'a [RecordBatch]>) -> Self {
        let batches: Vec<_> = tables
            .enumerate()
            .flat_map(|(table, batches)| batches.iter().map(move |batch| (table, batch)))
            .collect();
        Self {
            rows: batches.iter().map(|(_, batch)| batch.num_rows()).sum(),
            pieces: batches
                .into_iter()
                .map(|(table, batch)| (table, Piece::Batch(batch.clone())))
                .collect(),
        }
    }
}

/// One table's share of a block.
struct Rows<R> {
    stays_in_memory: bool,
    pending: Vec<R>,
    open: Option<Group>,
    /// The finished pieces, or the first failure.
    pieces: ParquetResult<Vec<Piece>>,
    count: usize,
}

impl<R: Table> Rows<R> {
    fn new(stays_in_memory: bool) -> Self {
        Self {
            stays_in_memory,
            pending: Vec::new(),
            open: None,
            pieces: Ok(Vec::new()),
            count: 0,
        }
    }

    fn push(&mut self, row: R, layout: &Layout) {
        self.pending.push(row);
        if self.pending.len() == BATCH_ROWS {
            self.flush(layout);
        }
    }

    fn flush(&mut self, layout: &Layout) {
        let pending = std::mem::take(&mut self.pending);
        if !pending.is_empty() {
            self.encode(&pending, layout);
        }
    }

    fn encode(&mut self, rows: &[R], layout: &Layout) {
        self.count += rows.len();
        if let Err(error) = self.try_encode(rows, layout) {
            self.pieces = Err(error);
        }
    }

    fn try_encode(&mut self, rows: &[R], layout: &Layout) -> ParquetResult<()> {
        let Ok(pieces) = &mut self.pieces else {
            return Ok(());
        };
        let batch = layout.batch(rows)?;
        if let Some(full) = self
            .open
            .take_if(|group| group.is_full() && batch.num_rows() == BATCH_ROWS)
        {
            pieces.push(Piece::Group(full.close()?));
        }
        match &mut self.open {
            Some(group) => group.write(&batch)?,
            None if self.stays_in_memory || batch.num_rows() < BATCH_ROWS => {
                pieces.push(Piece::Batch(batch))
            }
            none => none.insert(Group::for_rows_like(&batch)?).write(&batch)?,
        }
        Ok(())
    }
}

/// [`Rows`] of any table.
trait AnyRows: Any + Send {
    fn seal(self: Box<Self>, layout: &Layout) -> ParquetResult<(Vec<Piece>, usize)>;
}

impl<R: Table> AnyRows for Rows<R> {
    fn seal(mut self: Box<Self>, layout: &Layout) -> ParquetResult<(Vec<Piece>, usize)> {
        self.flush(layout);
        let mut pieces = self.pieces?;
        pieces.extend(self.open.map(Group::close).transpose()?.map(Piece::Group));
        Ok((pieces, self.count))
    }
}
