//! Where an antenna is outside the range for which its pattern was made.

use super::size::Size;
use super::{Antenna, Pattern, PatternTable};
use crate::units::Frequency;

impl Antenna {
    pub(super) fn caveats(
        &self,
        size: &Size,
        frequency: Frequency,
        table: Option<&PatternTable>,
    ) -> Vec<String> {
        let mut caveats = Vec::new();
        let validity = match self.pattern() {
            Pattern::S465 => Some(("S.465", 2.0..=31.0, 0.0)),
            Pattern::S580 => Some(("S.580", 2.0..=31.0, 50.0)),
            Pattern::S1428 => Some(("S.1428", 10.7..=30.0, 20.0)),
            Pattern::Bo1443 => Some(("BO.1443", 11.7..=22.0, 11.0)),
            Pattern::Ra1631 | Pattern::Ra1631Bessel => {
                Some(("RA.1631", 0.0..=f64::INFINITY, 100.0))
            }
            Pattern::F699 => Some(("F.699", 1.0..=70.0, 0.0)),
            Pattern::F1245 => Some(("F.1245", 1.0..=70.0, 0.0)),
            _ => None,
        };
        if let Some((name, band_ghz, least_x)) = validity {
            if !band_ghz.contains(&frequency.ghz()) {
                let (low, high) = band_ghz.into_inner();
                caveats.push(format!(
                    "the {name} pattern holds from {low} to {high} GHz, and is used at {frequency}"
                ));
            }
            if size.x < least_x {
                caveats.push(format!(
                    "the {name} pattern holds for dishes of {least_x} wavelengths or more, and \
                     this one has {:.1} at {frequency}",
                    size.x
                ));
            }
        }
        if self.pattern() == Pattern::S1528Leo && size.x >= 35.0 {
            caveats.push(format!(
                "the S.1528 pattern for low and medium orbits holds for antennas under 35 wavelengths, \
                 and this one has {:.1} at {frequency}",
                size.x
            ));
        }
        if size.efficiency > 1.0 + 1e-9 {
            caveats.push(format!(
                "the gain is more than an aperture of this diameter can have at {frequency}: it \
                 needs an efficiency of {:.2}",
                size.efficiency
            ));
        }
        let stated = self.gain.filter(|_| table.is_none()).zip(self.beamwidth);
        // A whole sphere has 41,253 square degrees, and a round beam π/4 of its width squared.
        if let Some((gain, width)) = stated.filter(|(gain, width)| {
            gain.linear() * width.degrees().min(180.0).powi(2) > 1.5 * 52_525.0
        }) {
            caveats.push(format!("no antenna with a beam {width} wide has a gain of {gain}: it would radiate more than it is fed"));
        }
        if self.gain.is_none() && self.diameter.is_some() && table.is_none() && size.x < 1.5 {
            caveats.push(format!(
        "a dish of {} is {:.2} wavelengths across at {frequency}, too small to work as one, and is given {:.1} dBi: state the antenna's `gain`",
        frequency.wavelength() * size.x, size.x, size.peak.dbi()
    ));
        }
        if !self.has_size()
            && table.is_some_and(|table| {
                (table.on_axis().dbi() + table.dip_on_axis().db()).abs() < 1e-9
            })
        {
            caveats.push(
                "the measured pattern peaks at 0 dBi: if it is relative to the peak, give \
                 the antenna's `gain` too"
                    .into(),
            );
        }
        caveats.extend(table.into_iter().flat_map(|table| table.caveats(frequency)));
        caveats
    }
}

impl PatternTable {
    fn caveats(&self, frequency: Frequency) -> impl Iterator<Item = String> {
        let elsewhere = self
            .frequency()
            .filter(|&own| (frequency / own - 1.0).abs() > 0.1);
        let elsewhere = elsewhere.map(|own| {
            format!("the measured pattern is that of {own}, and is used at {frequency}")
        });
        let short = self.short_cut().map(|(around, end)| {
            format!("the measured cut at {around} ends {end} off the axis, and beyond that the other cuts stand in for it")
        });
        let (peak, dip) = self.peak();
        let sideways = (!self.is_round() && peak.degrees() > 75.0 && dip.db() > 3.0).then(|| {
            format!("the measured pattern peaks {peak} off its axis, which is at a theta of 0: if the beam should be on the axis, turn the pattern")
        });
        [elsewhere, short, sideways].into_iter().flatten()
    }
}
