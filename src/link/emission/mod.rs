//! Unwanted emissions: what a transmitter sends outside its carrier's own band.
//!
//! An [`EmissionMask`] and a [`NecessaryBand`] give the [`UnwantedEmission`] of one carrier. A mask is a
//! ceiling, and the carrier is taken to fill it, but never above the density in its own band.

mod skirt;
mod table;
#[cfg(test)]
mod tests;

pub use table::{MaskOffset, MaskReference, MaskTable};

use crate::units::{Frequency, Power, Ratio};
use skirt::{Point, Skirt};
use std::sync::Arc;

/// The bandwidth in which the rules measure levels against the total power.
pub const MEASURED_IN: Frequency = Frequency::from_hz(4e3);

/// The spurious domain starts this many bandwidths from the centre.
const SPURIOUS_FROM: f64 = 2.5;

/// So many straight lines in dB follow the curve of SM.1541 within 0.0001 dB.
const SM1541_LINES: u32 = 256;

/// A table that is this far down in the middle of its carrier's band was meant otherwise.
const SUSPECT_DIP: Ratio = Ratio::from_db(-3.0);

/// What bounds a transmitter's spectrum.
#[derive(Clone, Debug, PartialEq)]
pub enum EmissionMask {
    /// 47 CFR 25.202(f). In any 4 kHz: 25 dB under the total power out to one bandwidth from the
    /// centre, 35 dB to 2.5, and -43 dBW beyond.
    Fcc25202,
    /// ITU-R SM.1541 Annex 5 for the fixed- and mobile-satellite services: `40 lg(F / 50 + 1)` dB under the
    /// peak density, at `F` % of the bandwidth from the band's edge. From 200 % on, the spurious limit of
    /// SM.329: in any 4 kHz, `43 + 10 lg P` dB under the total power, and 60 dB at most.
    Sm1541,
    /// The user's own.
    Table(MaskTable),
    /// A spectrum as it was measured, with nothing beyond its bins.
    Measured(MeasuredSpectrum),
}

/// A carrier as a mask is drawn around it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NecessaryBand {
    pub centre: Frequency,
    /// The whole of the carrier's own band: for a raised cosine, with its roll-off.
    pub bandwidth: Frequency,
    /// The power over its highest density: for a raised cosine the symbol rate, and for a flat
    /// carrier its bandwidth.
    pub noise_bandwidth: Frequency,
    /// The transmitter's mean power, and not its EIRP.
    pub power: Power,
}

/// A whole spectrum in even bins, the carrier's own band included.
#[derive(Clone, Debug, PartialEq)]
pub struct MeasuredSpectrum {
    lowest_hz: f64,
    bin_hz: f64,
    /// Each bin's share of the power.
    shares: Arc<[f64]>,
}

impl MeasuredSpectrum {
    /// From the offset of the first bin's lower edge, the width of a bin, and densities on any linear
    /// scale. `None` if they are no spectrum.
    pub fn new(lowest: Frequency, bin: Frequency, densities: &[f64]) -> Option<Self> {
        let sum: f64 = densities.iter().sum();
        let is_sound = sum.is_normal() && densities.iter().all(|&density| density >= 0.0);
        (is_sound && lowest.hz().is_finite() && bin.hz().is_normal() && bin > Frequency::ZERO).then(
            || Self {
                lowest_hz: lowest.hz(),
                bin_hz: bin.hz(),
                shares: densities.iter().map(|density| density / sum).collect(),
            },
        )
    }

    /// Both edges of every bin.
    fn points(&self) -> Vec<Point> {
        let edge = |bin: usize| self.lowest_hz + bin as f64 * self.bin_hz;
        let edges = |(bin, share): (usize, &f64)| {
            [bin, bin + 1].map(|bin| (edge(bin), Ratio::from_linear(share / self.bin_hz).db()))
        };
        self.shares.iter().enumerate().flat_map(edges).collect()
    }
}

impl EmissionMask {
    /// The emission of one carrier. A mask's last level holds down to 0 Hz and up to the second harmonic.
    pub fn around(&self, band: &NecessaryBand) -> UnwantedEmission {
        // A tone is taken as 1 Hz wide.
        let [width_hz, noise_hz] =
            [band.bandwidth, band.noise_bandwidth].map(|width| width.hz().max(1.0));
        let (edge_hz, peak_db) = (width_hz / 2.0, -Ratio::from_linear(noise_hz).db());
        let under_total = |db: f64| -db - Ratio::from_linear(MEASURED_IN.hz()).db();
        let spurious_db = 43.0 + band.power.dbw().max(-300.0);
        let spurious_hz = SPURIOUS_FROM * width_hz;
        let held = |mut points: Vec<Point>| {
            let (last_hz, last_db) = points[points.len() - 1];
            points.push((band.centre.hz().max(last_hz), last_db));
            points
        };
        let mut is_suspect = false;
        let (sides, tail) = match self {
            Self::Fcc25202 => {
                let steps = [
                    (edge_hz, 25.0),
                    (width_hz, 25.0),
                    (width_hz, 35.0),
                    (spurious_hz, 35.0),
                    (spurious_hz, spurious_db),
                ];
                let side = held(steps.map(|(hz, db)| (hz, under_total(db))).into());
                ([side.clone(), side], Tail::Spurious(spurious_hz))
            }
            Self::Sm1541 => {
                // `F / 50 + 1` is the offset from the centre in half bandwidths.
                let point = |line: u32| {
                    let halves =
                        (2.0 * SPURIOUS_FROM).powf(f64::from(line) / f64::from(SM1541_LINES));
                    (halves * edge_hz, peak_db - 40.0 * halves.log10())
                };
                let spurious = (spurious_hz, under_total(spurious_db.min(60.0)));
                let side = held((0..=SM1541_LINES).map(point).chain([spurious]).collect());
                ([side.clone(), side], Tail::Spurious(spurious_hz))
            }
            Self::Table(table) => {
                let sides = table.sides(width_hz, peak_db);
                let dips = |side: &Vec<Point>| {
                    crate::math::polyline(side, edge_hz / 2.0) < peak_db + SUSPECT_DIP.db()
                };
                is_suspect = sides.iter().any(dips);
                let ends_hz = sides.each_ref().map(|side| side[side.len() - 1].0);
                (sides.map(held), Tail::Held(ends_hz))
            }
            Self::Measured(spectrum) => {
                let above = spectrum.points();
                let below = above.iter().rev().map(|&(hz, db)| (-hz, db)).collect();
                ([below, above], Tail::None)
            }
        };
        UnwantedEmission {
            skirts: sides.map(|side| Skirt::new(&side, edge_hz, peak_db)),
            tail,
            is_suspect,
        }
    }
}

/// What a mask is far out, and from which offset in Hz.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Tail {
    None,
    Spurious(f64),
    /// The last levels of a table, below the carrier and above it.
    Held([f64; 2]),
}

/// What one carrier sends outside its own band. Offsets count from its centre, and clones are cheap.
#[derive(Clone, Debug, PartialEq)]
pub struct UnwantedEmission {
    /// Below the carrier, and above it.
    skirts: [Skirt; 2],
    tail: Tail,
    is_suspect: bool,
}

impl UnwantedEmission {
    /// The power between two offsets and outside the carrier's own band, as a share of the carrier's.
    pub fn share_between(&self, low: Frequency, high: Frequency) -> f64 {
        let [below, above] = &self.skirts;
        below.share_between(-high.hz(), -low.hz()) + above.share_between(low.hz(), high.hz())
    }

    /// How far it reaches, to either side.
    pub fn max_offset(&self) -> Frequency {
        Frequency::from_hz(self.skirts[0].end_hz().max(self.skirts[1].end_hz()))
    }

    /// What a user should know about the share between two offsets.
    pub fn caveats(&self, low: Frequency, high: Frequency) -> Vec<&'static str> {
        let spans = [(-high.hz(), -low.hz()), (low.hz(), high.hz())];
        let passes = |offsets_hz: [f64; 2]| {
            (0..2).any(|side| {
                self.skirts[side].share_between(spans[side].0.max(offsets_hz[side]), spans[side].1)
                    > 0.0
            })
        };
        let is_capped =
            (0..2).any(|side| self.skirts[side].is_capped_between(spans[side].0, spans[side].1));
        let tail = match self.tail {
            Tail::Spurious(from_hz) if passes([from_hz; 2]) => Some(
                "the spurious limit bounds single lines, and spread over a whole band it overstates the interference",
            ),
            Tail::Held(from_hz) if passes(from_hz) => Some(
                "the emission mask ends short of this band, and its last level is taken to hold there",
            ),
            _ => None,
        };
        let capped = is_capped.then_some(
            "the emission mask lies above the carrier's own density here, so the leakage is taken to be as dense as the carrier",
        );
        let suspect = self.is_suspect.then_some(
            "the emission mask cuts into the carrier's own band: its offsets count from the carrier's centre, not from the band's edge",
        );
        [suspect, capped, tail].into_iter().flatten().collect()
    }
}
