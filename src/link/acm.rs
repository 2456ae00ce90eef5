//! Adaptive coding and modulation by the thresholds of DVB-S2 (ETSI EN 302 307-1, table 13).
//!
//! The thresholds are those of an ideal demodulator in white noise, with normal frames and no
//! pilots. No decoder is simulated.

use super::transponder::Constellation;
use crate::units::{Loss, Ratio, SymbolRate};
use std::sync::LazyLock;

/// One modulation and code rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Modcod {
    /// Such as `8PSK 3/4`.
    pub name: &'static str,
    bits_per_symbol: u32,
    /// Its position among the [`CONSTELLATIONS`].
    pub constellation: usize,
    /// `K_bch`: the bits of one frame ahead of the codes.
    block_bits: u32,
    /// The Es/N0 at which it is quasi error free.
    pub threshold: Ratio,
}

const fn mode(
    name: &'static str,
    constellation: usize,
    block_bits: u32,
    threshold_db: f64,
) -> Modcod {
    Modcod {
        name,
        bits_per_symbol: match CONSTELLATIONS[constellation] {
            Constellation::Psk(phases) => phases.ilog2(),
            Constellation::Rings(rings) => 2 + rings.len() as u32,
        },
        constellation,
        block_bits,
        threshold: Ratio::from_db(threshold_db),
    }
}

/// QPSK, 8PSK, and APSK with the ratios of radii that tables 9 and 10 give each code rate.
pub const CONSTELLATIONS: [Constellation; 13] = [
    Constellation::Psk(4),
    Constellation::Psk(8),
    Constellation::Rings(&[(4, 1.0), (12, 3.15)]),
    Constellation::Rings(&[(4, 1.0), (12, 2.85)]),
    Constellation::Rings(&[(4, 1.0), (12, 2.75)]),
    Constellation::Rings(&[(4, 1.0), (12, 2.70)]),
    Constellation::Rings(&[(4, 1.0), (12, 2.60)]),
    Constellation::Rings(&[(4, 1.0), (12, 2.57)]),
    Constellation::Rings(&[(4, 1.0), (12, 2.84), (16, 5.27)]),
    Constellation::Rings(&[(4, 1.0), (12, 2.72), (16, 4.87)]),
    Constellation::Rings(&[(4, 1.0), (12, 2.64), (16, 4.64)]),
    Constellation::Rings(&[(4, 1.0), (12, 2.54), (16, 4.33)]),
    Constellation::Rings(&[(4, 1.0), (12, 2.53), (16, 4.30)]),
];

/// In the standard's order, which is that of neither threshold nor efficiency.
static MODES: [Modcod; 28] = [
    mode("QPSK 1/4", 0, 16_008, -2.35),
    mode("QPSK 1/3", 0, 21_408, -1.24),
    mode("QPSK 2/5", 0, 25_728, -0.30),
    mode("QPSK 1/2", 0, 32_208, 1.00),
    mode("QPSK 3/5", 0, 38_688, 2.23),
    mode("QPSK 2/3", 0, 43_040, 3.10),
    mode("QPSK 3/4", 0, 48_408, 4.03),
    mode("QPSK 4/5", 0, 51_648, 4.68),
    mode("QPSK 5/6", 0, 53_840, 5.18),
    mode("QPSK 8/9", 0, 57_472, 6.20),
    mode("QPSK 9/10", 0, 58_192, 6.42),
    mode("8PSK 3/5", 1, 38_688, 5.50),
    mode("8PSK 2/3", 1, 43_040, 6.62),
    mode("8PSK 3/4", 1, 48_408, 7.91),
    mode("8PSK 5/6", 1, 53_840, 9.35),
    mode("8PSK 8/9", 1, 57_472, 10.69),
    mode("8PSK 9/10", 1, 58_192, 10.98),
    mode("16APSK 2/3", 2, 43_040, 8.97),
    mode("16APSK 3/4", 3, 48_408, 10.21),
    mode("16APSK 4/5", 4, 51_648, 11.03),
    mode("16APSK 5/6", 5, 53_840, 11.61),
    mode("16APSK 8/9", 6, 57_472, 12.89),
    mode("16APSK 9/10", 7, 58_192, 13.13),
    mode("32APSK 3/4", 8, 48_408, 12.73),
    mode("32APSK 4/5", 9, 51_648, 13.64),
    mode("32APSK 5/6", 10, 53_840, 14.28),
    mode("32APSK 8/9", 11, 57_472, 15.69),
    mode("32APSK 9/10", 12, 58_192, 16.05),
];

impl Modcod {
    /// The most efficient mode whose threshold lies at least `margin` under the Es/N0, if any does.
    pub fn best(esn0: Ratio, margin: Loss) -> Option<&'static Self> {
        Self::by_efficiency().find(|mode| mode.closes(esn0, margin))
    }

    /// All modes, the most efficient first.
    pub fn by_efficiency() -> impl Iterator<Item = &'static Self> {
        static SORTED: LazyLock<[&Modcod; 28]> = LazyLock::new(|| {
            let mut modes = MODES.each_ref();
            modes.sort_by(|a, b| b.efficiency().total_cmp(&a.efficiency()));
            modes
        });
        SORTED.iter().copied()
    }

    pub fn closes(&self, esn0: Ratio, margin: Loss) -> bool {
        self.threshold.db() + margin.db() <= esn0.db()
    }

    /// Information bits per symbol, after the 80-bit baseband header and the 90-symbol frame header.
    pub fn efficiency(&self) -> f64 {
        f64::from(self.block_bits - 80) / f64::from(64_800 / self.bits_per_symbol + 90)
    }

    /// The information rate.
    pub fn throughput_bit_s(&self, symbol_rate: SymbolRate) -> f64 {
        self.efficiency() * symbol_rate.baud()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn best(esn0_db: f64, margin_db: f64) -> Option<&'static str> {
        Modcod::best(Ratio::from_db(esn0_db), Loss::from_db(margin_db)).map(|mode| mode.name)
    }

    #[test]
    fn the_most_efficient_mode_that_closes_is_chosen() {
        assert_eq!(best(-2.4, 0.0), None);
        assert_eq!(best(-2.35, 0.0), Some("QPSK 1/4"));
        assert_eq!(best(6.3, 0.0), Some("8PSK 3/5"));
        assert_eq!(best(6.5, 0.0), Some("QPSK 9/10"));
        assert_eq!(best(11.0, 0.0), Some("16APSK 3/4"));
        assert_eq!(best(11.0, 1.0), Some("16APSK 2/3"));
        assert_eq!(best(40.0, 1.0), Some("32APSK 9/10"));
        // Table 13 of the standard gives 0.988858 bit a symbol for QPSK 1/2.
        assert!((MODES[3].throughput_bit_s(SymbolRate::from_baud(1e6)) - 988_858.0).abs() < 0.5);
    }

    #[test]
    #[ignore = "reads ../shared"]
    fn every_mode_has_the_standards_efficiency_and_threshold() {
        let rows = crate::reference::table("itu/dvbs2_modcods.csv");
        assert_eq!(rows.len(), MODES.len());
        for (mode, row) in MODES.iter().zip(rows) {
            assert_eq!(
                mode.name,
                format!("{} {}", row.text("modulation"), row.text("code_rate"))
            );
            assert!(
                (mode.efficiency() - row.number("spectral_efficiency_bit_per_symbol")).abs() < 1e-6
            );
            assert_eq!(mode.threshold.db(), row.number("ideal_EsN0_dB"));
        }
    }
}
