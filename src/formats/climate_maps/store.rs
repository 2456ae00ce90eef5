//! The file of imported maps. A look-up reads the few cells that it needs, so nothing is loaded.
//!
//! After the signature, each map is its [`Grid`] as six `f64` and then its rows of `f32`, little-endian.

use crate::input::{create_folder_durably, rename_durably};
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

const SIGNATURE: &[u8] = b"passband climate maps 1\n";
const GRID_BYTES: u64 = 48;

/// Evenly spaced latitudes or longitudes, in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    pub first: f64,
    pub last: f64,
    pub count: u32,
}

impl Axis {
    /// Where a coordinate lies, in steps from the first.
    pub fn position(&self, degrees: f64) -> f64 {
        (degrees - self.first) / (self.last - self.first) * f64::from(self.count - 1)
    }

    /// The coordinate of a node.
    pub fn degrees(&self, node: u32) -> f64 {
        self.first + (self.last - self.first) * f64::from(node) / f64::from(self.count - 1)
    }
}

/// Where a map's cells are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub rows: Axis,
    pub columns: Axis,
}

impl Grid {
    pub fn cells(&self) -> u64 {
        u64::from(self.rows.count) * u64::from(self.columns.count)
    }

    /// Whether it spans the Earth, with enough nodes for bicubic interpolation.
    pub fn is_global(&self) -> bool {
        let (rows, columns) = (self.rows, self.columns);
        [rows, columns]
            .iter()
            .all(|axis| (4..=1 << 14).contains(&axis.count))
            && (180.0..200.0).contains(&(rows.last - rows.first).abs())
            && (360.0..400.0).contains(&(columns.last - columns.first))
    }
}

pub fn damaged() -> io::Error {
    io::Error::other("the file is damaged")
}

/// An open file of maps.
#[derive(Debug)]
pub struct Store {
    file: File,
    /// Each map's grid, and where its cells start.
    maps: Vec<(Grid, u64)>,
}

impl Store {
    /// Opens a file of so many maps, if it exists.
    pub fn open(path: &Path, count: usize) -> io::Result<Option<Self>> {
        let mut file = match File::open(path) {
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                return Ok(None);
            }
            opened => opened?,
        };
        let mut signature = [0; SIGNATURE.len()];
        if file.read_exact(&mut signature).is_err() || signature != SIGNATURE {
            return Err(io::Error::other(
                "the file is damaged, or another version of passband wrote it",
            ));
        }
        let (mut maps, mut end) = (Vec::new(), SIGNATURE.len() as u64);
        for _ in 0..count {
            let mut numbers = [[0; 8]; 6];
            file.seek(SeekFrom::Start(end))?;
            file.read_exact(numbers.as_flattened_mut())
                .map_err(|_| damaged())?;
            let numbers = numbers.map(f64::from_le_bytes);
            let [rows, columns] = [0, 3].map(|i| Axis {
                first: numbers[i],
                last: numbers[i + 1],
                count: numbers[i + 2] as u32,
            });
            let grid = Grid { rows, columns };
            if !grid.is_global() {
                return Err(damaged());
            }
            maps.push((grid, end + GRID_BYTES));
            end += GRID_BYTES + 4 * grid.cells();
        }
        if file.metadata()?.len() != end {
            return Err(damaged());
        }
        Ok(Some(Self { file, maps }))
    }

    pub fn grid(&self, map: usize) -> Grid {
        self.maps[map].0
    }

    /// When it was imported.
    pub fn modified(&self) -> io::Result<std::time::SystemTime> {
        self.file.metadata()?.modified()
    }

    /// All the cells of a map.
    pub fn whole(&self, map: usize) -> io::Result<Vec<[u8; 4]>> {
        let ((grid, start), mut file) = (self.maps[map], &self.file);
        let mut cells = vec![[0; 4]; grid.cells() as usize];
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(cells.as_flattened_mut())?;
        Ok(cells)
    }

    /// `N` cells of a row, from a column on.
    pub fn cells<const N: usize>(&self, map: usize, row: u32, column: u32) -> io::Result<[f64; N]> {
        let (grid, start) = self.maps[map];
        let cell = u64::from(row) * u64::from(grid.columns.count) + u64::from(column);
        let (mut file, mut cells) = (&self.file, [[0; 4]; N]);
        file.seek(SeekFrom::Start(start + 4 * cell))?;
        file.read_exact(cells.as_flattened_mut())?;
        Ok(cells.map(|bytes| f32::from_le_bytes(bytes).into()))
    }
}

/// Writes a file of maps under another name, and gives it its own once it is whole.
pub struct Writer {
    sink: BufWriter<File>,
    partial: PathBuf,
    path: PathBuf,
}

impl Writer {
    pub fn create(path: &Path) -> io::Result<Self> {
        if let Some(folder) = path.parent() {
            create_folder_durably(folder)?;
            remove_leftovers(folder, path);
        }
        let partial = path.with_extension(format!("{}.partial", std::process::id()));
        let mut writer = Self {
            sink: BufWriter::new(File::create(&partial)?),
            partial,
            path: path.to_owned(),
        };
        writer.sink.write_all(SIGNATURE)?;
        Ok(writer)
    }

    pub fn add(&mut self, grid: Grid, values: &[f32]) -> io::Result<()> {
        for axis in [grid.rows, grid.columns] {
            let numbers = [axis.first, axis.last, axis.count.into()].map(f64::to_le_bytes);
            self.sink.write_all(numbers.as_flattened())?;
        }
        values
            .iter()
            .try_for_each(|value| self.sink.write_all(&value.to_le_bytes()))
    }

    pub fn commit(mut self) -> io::Result<()> {
        self.sink.flush()?;
        self.sink.get_ref().sync_all()?;
        rename_durably(&self.partial, &self.path)
    }
}

/// Removes what imports that were killed have left beside a file. No import takes ten minutes.
fn remove_leftovers(folder: &Path, path: &Path) {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let leftover = entry.path();
        let age = entry
            .metadata()
            .and_then(|data| data.modified())
            .ok()
            .and_then(|time| time.elapsed().ok());
        if leftover.file_prefix() == path.file_prefix()
            && leftover
                .extension()
                .is_some_and(|ending| ending == "partial")
            && age.is_some_and(|age| age.as_secs() > 600)
        {
            fs::remove_file(leftover).ok();
        }
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        // After a commit there is nothing left to remove.
        fs::remove_file(&self.partial).ok();
    }
}
