//! The levels of interference that harm a radio telescope: ITU-R RA.769-2, Tables 1 to 3.

use crate::regulation::status::{Citation, Status};
use crate::units::{Duration, FluxDensity, Frequency, Power, Temperature};

/// The time over which the Recommendation averages.
pub const INTEGRATION: Duration = Duration::from_seconds(2000.0);

/// The centre and the width in MHz, and the antenna's and the receiver's noise in K.
type Row = (f64, f64, f64, f64);

#[rustfmt::skip]
const CONTINUUM: [Row; 21] = [
    (13.385, 0.05, 50_000.0, 60.0), (25.61, 0.12, 15_000.0, 60.0), (73.8, 1.6, 750.0, 60.0),
    (151.525, 2.95, 150.0, 60.0), (325.3, 6.6, 40.0, 60.0), (408.05, 3.9, 25.0, 60.0),
    (611.0, 6.0, 20.0, 60.0), (1413.5, 27.0, 12.0, 10.0), (1665.0, 10.0, 12.0, 10.0),
    (2695.0, 10.0, 12.0, 10.0), (4995.0, 10.0, 12.0, 10.0), (10_650.0, 100.0, 12.0, 10.0),
    (15_375.0, 50.0, 15.0, 15.0), (22_355.0, 290.0, 35.0, 30.0), (23_800.0, 400.0, 15.0, 30.0),
    (31_550.0, 500.0, 18.0, 65.0), (43_000.0, 1000.0, 25.0, 65.0), (89_000.0, 8000.0, 12.0, 30.0),
    (150_000.0, 8000.0, 14.0, 30.0), (224_000.0, 8000.0, 20.0, 43.0), (270_000.0, 8000.0, 25.0, 50.0),
];

#[rustfmt::skip]
const SPECTRAL_LINE: [Row; 14] = [
    (327.0, 0.01, 40.0, 60.0), (1420.0, 0.02, 12.0, 10.0), (1612.0, 0.02, 12.0, 10.0),
    (1665.0, 0.02, 12.0, 10.0), (4830.0, 0.05, 12.0, 10.0), (14_488.0, 0.15, 15.0, 15.0),
    (22_200.0, 0.25, 35.0, 30.0), (23_700.0, 0.25, 35.0, 30.0), (43_000.0, 0.5, 25.0, 65.0),
    (48_000.0, 0.5, 30.0, 65.0), (88_600.0, 1.0, 12.0, 30.0), (150_000.0, 1.0, 14.0, 30.0),
    (220_000.0, 1.0, 20.0, 43.0), (265_000.0, 1.0, 25.0, 50.0),
];

/// How a telescope observes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Observation {
    /// Over a whole band.
    Continuum,
    /// In one channel of a spectrometer.
    SpectralLine,
    /// As part of a very long baseline interferometer, in the bands of the continuum.
    Vlbi,
}

/// What a threshold follows from. Change a row's fields for a telescope of the user's own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AstronomyBand {
    pub observation: Observation,
    pub centre: Frequency,
    pub bandwidth: Frequency,
    /// That of the antenna and the receiver together.
    pub system_temperature: Temperature,
}

/// The interference that harms, over the whole of a band.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Threshold {
    pub citation: Citation,
    /// At the receiver's input.
    pub power: Power,
    /// The flux that brings this power through a side lobe of 0 dBi.
    pub flux: FluxDensity,
    /// The time over which interference is averaged. VLBI has none.
    pub averaging: Option<Duration>,
}

impl Observation {
    fn bands(self) -> impl Iterator<Item = AstronomyBand> {
        let rows: &[Row] = match self {
            Self::Continuum | Self::Vlbi => &CONTINUUM,
            Self::SpectralLine => &SPECTRAL_LINE,
        };
        rows.iter().map(
            move |&(centre_mhz, width_mhz, antenna_k, receiver_k)| AstronomyBand {
                observation: self,
                centre: Frequency::from_mhz(centre_mhz),
                bandwidth: Frequency::from_mhz(width_mhz),
                system_temperature: Temperature::from_kelvin(antenna_k + receiver_k),
            },
        )
    }
}

impl AstronomyBand {
    /// The Recommendation's row that is nearest to a frequency.
    pub fn nearest(observation: Observation, frequency: Frequency) -> Self {
        let misfit = |band: &Self| (band.centre / frequency).ln().abs();
        let nearest = observation
            .bands()
            .min_by(|a, b| misfit(a).total_cmp(&misfit(b)));
        nearest.expect("every table has rows")
    }

    /// What to tell a user who takes this row's noise at another frequency. A line's row stands for
    /// the channels within 2 % of it.
    pub fn caveat(&self, frequency: Frequency) -> Option<String> {
        let half_width = (self.bandwidth / 2.0).max(self.centre * 0.02);
        ((frequency - self.centre).abs() > half_width).then(|| {
            format!(
                "RA.769 has no row at {frequency}, so the system temperature of {} is that of its row at {}",
                self.system_temperature, self.centre
            )
        })
    }

    /// A tenth of the noise that is left after integration, `P = 0.1 k B T / √(B t)`. For VLBI it is
    /// a hundredth of the system's noise.
    pub fn threshold(&self, integration: Duration) -> Threshold {
        let radiometer = 0.1 / (self.bandwidth.hz() * integration.seconds()).sqrt();
        let (name, share, averaging) = match self.observation {
            Observation::Continuum => ("RA.769-2 Table 1", radiometer, Some(integration)),
            Observation::SpectralLine => ("RA.769-2 Table 2", radiometer, Some(integration)),
            Observation::Vlbi => ("RA.769-2 Table 3", 0.01, None),
        };
        let power = self.system_temperature.noise_in(self.bandwidth) * share;
        Threshold {
            citation: Citation::new(name, Status::SecondHand),
            power,
            flux: FluxDensity::from_dbw_m2((power / self.centre.isotropic_aperture_m2()).dbw()),
            averaging,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Observation::{Continuum, SpectralLine, Vlbi};

    fn band(observation: Observation, mhz: f64) -> AstronomyBand {
        AstronomyBand::nearest(observation, Frequency::from_mhz(mhz))
    }

    #[test]
    fn the_hydrogen_band_has_its_thresholds() {
        let flux = |band: AstronomyBand, integration| band.threshold(integration).flux.dbw_m2();
        let continuum = band(Continuum, 1420.0);
        assert!((flux(continuum, INTEGRATION) + 180.062).abs() < 1e-3);
        assert!((flux(band(SpectralLine, 1420.4), INTEGRATION) + 195.673).abs() < 1e-3);
        // A hundredth of k times 22 K is -235.17 dB(W/Hz), and 0 dBi is -24.46 dB(m²).
        let per_hz = flux(band(Vlbi, 1420.0), INTEGRATION) - 10.0 * 27e6f64.log10();
        assert!((per_hz + 210.71).abs() < 0.01);
        // Ten times the noise, integrated for a hundred times as long.
        let warm = AstronomyBand {
            system_temperature: Temperature::from_kelvin(220.0),
            ..continuum
        };
        assert!((flux(warm, INTEGRATION * 100.0) + 180.062).abs() < 1e-3);
    }

    #[test]
    fn a_frequency_between_the_rows_says_so() {
        let caveat = |mhz| band(Continuum, mhz).caveat(Frequency::from_mhz(mhz));
        assert_eq!(caveat(10_690.0), None);
        assert!(caveat(8400.0).unwrap().contains("10.65 GHz"));
    }

    #[test]
    #[ignore = "reads ../shared"]
    fn every_row_has_its_computed_threshold() {
        let rows = crate::reference::table("sharing/ra769_thresholds.csv");
        assert_eq!(rows.len(), CONTINUUM.len() + SPECTRAL_LINE.len());
        let mut largest: f64 = 0.0;
        for row in rows {
            let observation = if row.text("mode") == "line" {
                SpectralLine
            } else {
                Continuum
            };
            let band = band(observation, row.number("centre_MHz"));
            let threshold = band.threshold(INTEGRATION);
            let flux_db = threshold.flux.dbw_m2();
            for (column, ours) in [
                ("computed_power_dBW", threshold.power.dbw()),
                ("computed_pfd_dBW_m2", flux_db),
                (
                    "computed_spfd_dBW_m2_Hz",
                    flux_db - 10.0 * band.bandwidth.hz().log10(),
                ),
            ] {
                let error = (ours - row.number(column)).abs();
                assert!(error < 1e-3, "{ours} for {column} of {row:?}");
                largest = largest.max(error);
            }
        }
        println!("ra769_thresholds: largest error {largest:.1e} dB");
    }
}
