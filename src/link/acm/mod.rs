//! Adaptive coding and modulation: the choice of a mode, by a table of thresholds.

mod standards;

use crate::coding::dvbs2::{MODES, Mode};
use crate::units::{Loss, Ratio};
use smol_str::SmolStr;
use standards::shape;
pub use standards::{CONSTELLATIONS, constellation_of};

/// One modulation and code rate.
#[derive(Clone, Debug, PartialEq)]
pub struct Modcod {
    /// Such as `8PSK 3/4`.
    pub name: SmolStr,
    /// Its position among the [`CONSTELLATIONS`], if it is known.
    pub constellation: Option<usize>,
    /// Information bits per symbol.
    pub efficiency: f64,
    /// The Es/N0 that it needs.
    pub threshold: Ratio,
}

/// The modes that a link chooses from, the most efficient first. There is at least one.
#[derive(Debug)]
pub struct ModeTable(Vec<Modcod>);

impl Modcod {
    /// The efficiency is that of the payload, after the 80-bit baseband header.
    pub fn standard(mode: &Mode, pilots: bool) -> Self {
        Self {
            name: mode.name.into(),
            constellation: Some(constellation_of(mode)),
            efficiency: mode.efficiency(pilots),
            threshold: Ratio::from_db(mode.threshold_db()),
        }
    }

    /// The constellation of the standards' mode of this name, or else their first of so many points.
    pub fn constellation_of(name: &str, bits_per_symbol: Option<u32>) -> Option<usize> {
        let named = MODES
            .iter()
            .find(|mode| !mode.is_short && mode.name.eq_ignore_ascii_case(name));
        named.map(constellation_of).or_else(|| {
            CONSTELLATIONS
                .iter()
                .position(|one| Some(shape(*one).0.ilog2()) == bits_per_symbol)
        })
    }

    pub fn closes(&self, esn0: Ratio, margin: Loss) -> bool {
        self.excess(esn0, margin) >= Ratio::ZERO
    }

    /// How far an Es/N0 lies above its threshold and a margin.
    pub fn excess(&self, esn0: Ratio, margin: Loss) -> Ratio {
        Ratio::from_db(esn0.db() - (self.threshold.db() + margin.db()))
    }
}

impl ModeTable {
    /// `None` without any mode.
    pub fn new(mut modes: Vec<Modcod>) -> Option<Self> {
        modes.sort_by(|a, b| {
            b.efficiency
                .total_cmp(&a.efficiency)
                .then(a.threshold.db().total_cmp(&b.threshold.db()))
        });
        (!modes.is_empty()).then_some(Self(modes))
    }

    /// Of some of the standards' modes. There must be one.
    pub fn standard<'a>(modes: impl Iterator<Item = &'a Mode>, pilots: bool) -> Self {
        Self::new(modes.map(|mode| Modcod::standard(mode, pilots)).collect())
            .expect("a standard has modes")
    }

    pub fn modes(&self) -> &[Modcod] {
        &self.0
    }

    /// The position of the most efficient mode whose threshold lies at least `margin` under the Es/N0.
    pub fn best(&self, esn0: Ratio, margin: Loss) -> Option<usize> {
        self.0.iter().position(|mode| mode.closes(esn0, margin))
    }

    /// The mode with the lowest threshold.
    pub fn most_robust(&self) -> &Modcod {
        let lowest = self
            .0
            .iter()
            .min_by(|a, b| a.threshold.db().total_cmp(&b.threshold.db()));
        lowest.expect("a table has a mode")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn normal_frames(with_s2x: bool) -> ModeTable {
        ModeTable::standard(
            MODES
                .iter()
                .filter(|mode| !mode.is_short && (with_s2x || !mode.is_s2x)),
            false,
        )
    }

    #[test]
    fn every_constellation_is_that_of_a_mode_with_normal_frames() {
        let modes = normal_frames(true);
        let used: std::collections::BTreeSet<_> = modes
            .modes()
            .iter()
            .map(|mode| mode.constellation)
            .collect();
        assert_eq!(used.len(), CONSTELLATIONS.len());
    }

    #[test]
    fn the_most_efficient_mode_that_closes_is_chosen() {
        let (s2, s2x) = (normal_frames(false), normal_frames(true));
        for (table, esn0_db, margin_db, name) in [
            (&s2, -2.4, 0.0, None),
            (&s2, -2.35, 0.0, Some("QPSK 1/4")),
            (&s2, 6.3, 0.0, Some("8PSK 3/5")),
            (&s2, 6.5, 0.0, Some("QPSK 9/10")),
            (&s2, 11.0, 0.0, Some("16APSK 3/4")),
            (&s2, 11.0, 1.0, Some("16APSK 2/3")),
            (&s2, 40.0, 1.0, Some("32APSK 9/10")),
            (&s2x, -2.35, 0.0, Some("QPSK 1/4")),
            (&s2x, 6.5, 0.0, Some("16APSK 1/2-L")),
            (&s2x, 40.0, 0.0, Some("256APSK 3/4")),
        ] {
            let best = table.best(Ratio::from_db(esn0_db), Loss::from_db(margin_db));
            assert_eq!(best.map(|mode| &*table.modes()[mode].name), name);
        }
        // Table 13 of the standard gives 0.988858 bit a symbol for QPSK 1/2.
        assert!((Modcod::standard(&MODES[3], false).efficiency - 0.988_858).abs() < 5e-7);
    }

    #[test]
    #[ignore = "reads ../shared"]
    fn every_mode_has_the_standards_efficiency_and_threshold() {
        let mut rows = crate::reference::table("coding/dvbs2/modcods.csv");
        rows.retain(|row| row.text("frame") == "normal");
        let table = normal_frames(true);
        assert_eq!(rows.len(), table.modes().len());
        for row in rows {
            let mode = table
                .modes()
                .iter()
                .find(|mode| *mode.name == *row.text("name"))
                .unwrap();
            assert!(
                (mode.efficiency - row.number("efficiency")).abs() < 1e-6,
                "{mode:?}"
            );
            assert_eq!(mode.threshold.db(), row.number("qef_esn0_db"));
        }
    }
}
