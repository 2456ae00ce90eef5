//! Adaptive coding and modulation by the thresholds of DVB-S2 (ETSI EN 302 307-1, table 13).
//!
//! The thresholds are those of an ideal demodulator in white noise, with normal frames and no
//! pilots. No decoder is simulated.

use crate::units::{Loss, Ratio, SymbolRate};

/// One modulation and code rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Modcod {
    /// Such as `8PSK 3/4`.
    pub name: &'static str,
    bits_per_symbol: u32,
    /// `K_bch`: the bits of one frame ahead of the codes.
    block_bits: u32,
    /// The Es/N0 at which it is quasi error free.
    pub threshold: Ratio,
}

const fn mode(
    name: &'static str,
    bits_per_symbol: u32,
    block_bits: u32,
    threshold_db: f64,
) -> Modcod {
    Modcod {
        name,
        bits_per_symbol,
        block_bits,
        threshold: Ratio::from_db(threshold_db),
    }
}

/// In the standard's order, which is that of neither threshold nor efficiency.
static MODES: [Modcod; 28] = [
    mode("QPSK 1/4", 2, 16_008, -2.35),
    mode("QPSK 1/3", 2, 21_408, -1.24),
    mode("QPSK 2/5", 2, 25_728, -0.30),
    mode("QPSK 1/2", 2, 32_208, 1.00),
    mode("QPSK 3/5", 2, 38_688, 2.23),
    mode("QPSK 2/3", 2, 43_040, 3.10),
    mode("QPSK 3/4", 2, 48_408, 4.03),
    mode("QPSK 4/5", 2, 51_648, 4.68),
    mode("QPSK 5/6", 2, 53_840, 5.18),
    mode("QPSK 8/9", 2, 57_472, 6.20),
    mode("QPSK 9/10", 2, 58_192, 6.42),
    mode("8PSK 3/5", 3, 38_688, 5.50),
    mode("8PSK 2/3", 3, 43_040, 6.62),
    mode("8PSK 3/4", 3, 48_408, 7.91),
    mode("8PSK 5/6", 3, 53_840, 9.35),
    mode("8PSK 8/9", 3, 57_472, 10.69),
    mode("8PSK 9/10", 3, 58_192, 10.98),
    mode("16APSK 2/3", 4, 43_040, 8.97),
    mode("16APSK 3/4", 4, 48_408, 10.21),
    mode("16APSK 4/5", 4, 51_648, 11.03),
    mode("16APSK 5/6", 4, 53_840, 11.61),
    mode("16APSK 8/9", 4, 57_472, 12.89),
    mode("16APSK 9/10", 4, 58_192, 13.13),
    mode("32APSK 3/4", 5, 48_408, 12.73),
    mode("32APSK 4/5", 5, 51_648, 13.64),
    mode("32APSK 5/6", 5, 53_840, 14.28),
    mode("32APSK 8/9", 5, 57_472, 15.69),
    mode("32APSK 9/10", 5, 58_192, 16.05),
];

impl Modcod {
    /// The most efficient mode whose threshold lies at least `margin` under the Es/N0, if any does.
    pub fn best(esn0: Ratio, margin: Loss) -> Option<&'static Self> {
        let closing = MODES
            .iter()
            .filter(|mode| mode.threshold.db() + margin.db() <= esn0.db());
        closing.max_by(|a, b| a.efficiency().total_cmp(&b.efficiency()))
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
