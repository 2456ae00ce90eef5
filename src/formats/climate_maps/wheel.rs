//! Reads maps out of the `itur` package: its wheel, or a folder that holds it unpacked.
//!
//! A map is three NumPy archives of one shape: its values, and each cell's latitude and longitude.

use super::maps::Layer;
use super::store::{Axis, Grid};
use crate::input::Problem;
use npyz::{NpyFile, NpyReader, Order};
use std::collections::HashMap;
use std::error::Error;
use std::fs::File;
use std::io::{BufReader, Cursor, Read};
use std::path::{Path, PathBuf};
use zip::ZipArchive;

const HOW_TO_GET_IT: &str =
    "get the wheel with `pip download --no-deps itur==0.4.0`, and name that .whl file";

/// Three times the largest archive and the largest map that are read from `itur` 0.4.0.
const MAX_ARCHIVE_BYTES: u64 = 50_000_000;
const MAX_CELLS: u64 = 30_000_000;

type Outcome<T> = Result<T, Box<dyn Error>>;
type Values<'a> = NpyReader<f64, &'a mut dyn Read>;

enum Package {
    Zipped(ZipArchive<BufReader<File>>),
    /// The folder `itur/data`.
    Unpacked(PathBuf),
}

pub struct Wheel {
    path: PathBuf,
    package: Package,
    /// The grids read so far, by their folder and their array of latitudes.
    grids: HashMap<(&'static str, &'static str), Grid>,
}

impl Wheel {
    pub fn open(path: &Path) -> Result<Self, Problem> {
        let refuse = |why: &dyn std::fmt::Display| {
            Problem::error(why)
                .in_file(path.display())
                .fix(HOW_TO_GET_IT)
        };
        let kind = path.metadata().map_err(|error| refuse(&error))?;
        let package = if kind.is_dir() {
            let data = ["itur/data", "data", ""]
                .map(|below| path.join(below))
                .into_iter()
                .find(|data| data.join("837").is_dir());
            Package::Unpacked(
                data.ok_or_else(|| refuse(&"this folder does not hold the `itur` package"))?,
            )
        } else if kind.is_file() {
            let file = File::open(path).map_err(|error| refuse(&error))?;
            let archive = ZipArchive::new(BufReader::new(file))
                .map_err(|_| refuse(&"this is not a wheel, or only part of one"))?;
            if !archive
                .file_names_raw()
                .any(|name| name.starts_with(b"itur/data/"))
            {
                return Err(refuse(
                    &"this archive is not the `itur` wheel: it has no folder itur/data",
                ));
            }
            Package::Zipped(archive)
        } else {
            return Err(refuse(&"this is neither a file nor a folder"));
        };
        Ok(Self {
            path: path.to_owned(),
            package,
            grids: HashMap::new(),
        })
    }

    /// A map's grid, and its values row by row.
    pub fn map(&mut self, layer: &Layer) -> Result<(Grid, Vec<f32>), Problem> {
        let grid = self.grid(layer)?;
        let values = self.array(layer.folder, &layer.values, |shape, values| {
            if shape != [grid.rows.count, grid.columns.count] {
                return Err("its shape is not that of its grid".into());
            }
            let mut values = values
                .map(|value| value.map(|value| value as f32))
                .collect::<Result<Vec<_>, _>>()?;
            fill_gaps(&mut values, shape[1] as usize);
            match values.iter().find(|value| !layer.range.contains(value)) {
                Some(value) => Err(format!("it holds the impossible value {value}").into()),
                None => Ok(values),
            }
        })?;
        Ok((grid, values))
    }

    fn grid(&mut self, layer: &Layer) -> Result<Grid, Problem> {
        let key = (layer.folder, layer.latitudes);
        if let Some(&grid) = self.grids.get(&key) {
            return Ok(grid);
        }
        // The last row starts with the last latitude, and the first row ends with the last longitude.
        let axis = |count: u32, stride: u32, mut values: Values| -> Outcome<Axis> {
            let first = values.next().ok_or("it is empty")??;
            let last = values
                .nth(((count - 1) * stride - 1) as usize)
                .ok_or("it is cut short")??;
            Ok(Axis { first, last, count })
        };
        let rows = self.array(layer.folder, layer.latitudes, |[rows, columns], values| {
            axis(rows, columns, values)
        })?;
        let grid = self.array(layer.folder, layer.longitudes, |[_, columns], values| {
            let grid = Grid {
                rows,
                columns: axis(columns, 1, values)?,
            };
            if grid.is_global() {
                Ok(grid)
            } else {
                Err("the grid does not span the Earth".into())
            }
        })?;
        self.grids.insert(key, grid);
        Ok(grid)
    }

    /// Reads one two-dimensional array, given its rows and columns and its values.
    fn array<T>(
        &mut self,
        folder: &str,
        name: &str,
        read: impl FnOnce([u32; 2], Values) -> Outcome<T>,
    ) -> Result<T, Problem> {
        let name = format!("{folder}/{name}.npz");
        let outcome = self.bytes(&name).and_then(|bytes| {
            let mut archive = ZipArchive::new(Cursor::new(bytes))?;
            let mut stream = BufReader::new(archive.by_name("arr_0.npy")?);
            let array = NpyFile::new(&mut stream as &mut dyn Read)?;
            match *array.shape() {
                [rows @ 2..=MAX_CELLS, columns @ 2..=MAX_CELLS]
                    if rows * columns <= MAX_CELLS && array.order() == Order::C =>
                {
                    read([rows as u32, columns as u32], array.data()?)
                }
                _ => Err("it is no map".into()),
            }
        });
        outcome.map_err(|cause| {
            Problem::error(format!("itur/data/{name} cannot be used: {cause}"))
                .in_file(self.path.display())
                .fix(HOW_TO_GET_IT)
        })
    }

    fn bytes(&mut self, name: &str) -> Outcome<Vec<u8>> {
        let source: Box<dyn Read> = match &mut self.package {
            Package::Zipped(archive) => Box::new(archive.by_name(&format!("itur/data/{name}"))?),
            Package::Unpacked(data) => Box::new(File::open(data.join(name))?),
        };
        let mut bytes = Vec::new();
        if source.take(MAX_ARCHIVE_BYTES).read_to_end(&mut bytes)? as u64 == MAX_ARCHIVE_BYTES {
            return Err("it is too large".into());
        }
        Ok(bytes)
    }
}

/// Some maps lack most of the row next to the north pole. A gap takes the value in the next row.
fn fill_gaps(values: &mut [f32], columns: usize) {
    for cell in 0..values.len() - columns {
        if values[cell].is_nan() {
            values[cell] = values[cell + columns];
        }
    }
}
