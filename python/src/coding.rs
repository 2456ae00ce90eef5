//! A coded mode over many frames. A bit is a byte, and a symbol is NumPy's `complex64`.

use crate::arrays::Values;
use crate::errors::Outcome;
use crate::work::{Watch, watched};
use passband::physics::coding::{self, Symbol};
use passband::spec::FrameSize;
use passband::units::Ratio;
use pyo3::prelude::*;
use rayon::prelude::*;

fn symbols_in(bytes: &[u8]) -> Vec<Symbol> {
    let (parts, _) = bytes.as_chunks();
    parts
        .as_chunks()
        .0
        .iter()
        .map(|pair| pair.map(f32::from_ne_bytes))
        .collect()
}

fn bytes_of(symbols: &[Symbol]) -> Values {
    Values(
        symbols
            .as_flattened()
            .iter()
            .flat_map(|part| part.to_ne_bytes())
            .collect(),
    )
}

fn each_frame<T: Send>(
    watch: &Watch,
    bytes: &[u8],
    frame_bytes: usize,
    compute: impl Fn(&[u8]) -> passband::Result<T> + Sync,
) -> passband::Result<Vec<T>> {
    let unless_cancelled = |frame| {
        if watch.cancel.is_requested() {
            Err(passband::Error::Interrupted)
        } else {
            compute(frame)
        }
    };
    bytes
        .par_chunks(frame_bytes)
        .map(unless_cancelled)
        .collect()
}

#[pyclass(frozen, module = "passband._native")]
pub struct CodedMode(coding::CodedMode);

#[pymethods]
impl CodedMode {
    #[new]
    fn new(name: &str, is_short: bool) -> Outcome<Self> {
        Ok(Self(coding::CodedMode::new(
            name,
            if is_short {
                FrameSize::Short
            } else {
                FrameSize::Normal
            },
        )?))
    }

    /// Its name, the bits and the symbols of a frame, its threshold and its points.
    fn facts(&self) -> (&str, usize, usize, f64, Values) {
        let mode = &self.0;
        (
            mode.name(),
            mode.frame_bits(),
            mode.frame_symbols(),
            mode.threshold().db(),
            bytes_of(&mode.points()),
        )
    }

    fn encode(&self, py: Python<'_>, bits: &[u8]) -> Outcome<Values> {
        let encode = |frame: &[u8]| {
            self.0
                .encode(&frame.iter().map(|bit| *bit != 0).collect::<Vec<_>>())
        };
        watched(py, None, |watch| {
            Ok(bytes_of(
                &each_frame(watch, bits, self.0.frame_bits(), encode)?.concat(),
            ))
        })
    }

    /// The bits, and each frame's iterations and whether it is valid.
    fn decode(
        &self,
        py: Python<'_>,
        symbols: &[u8],
        esn0_db: f64,
    ) -> Outcome<(Values, Vec<u32>, Vec<bool>)> {
        let decode = |frame: &[u8]| self.0.decode(&symbols_in(frame), Ratio::from_db(esn0_db));
        watched(py, None, |watch| {
            let frames = each_frame(
                watch,
                symbols,
                self.0.frame_symbols() * size_of::<Symbol>(),
                decode,
            )?;
            let bits = frames
                .iter()
                .flat_map(|frame| frame.bits.iter().map(|bit| u8::from(*bit)));
            let (iterations, are_valid) = frames
                .iter()
                .map(|frame| (frame.iterations, frame.is_valid))
                .unzip();
            Ok((Values(bits.collect()), iterations, are_valid))
        })
    }
}

#[pyfunction]
pub fn add_noise(py: Python<'_>, symbols: &[u8], esn0_db: f64, seed: u64) -> Outcome<Values> {
    py.detach(|| {
        let mut symbols = symbols_in(symbols);
        coding::add_noise(&mut symbols, Ratio::from_db(esn0_db), seed)?;
        Ok(bytes_of(&symbols))
    })
}
