//! The flux of many carriers at one place, in the reference bandwidth where it is densest.

use super::overlap::Spectrum;
use super::passed_on::PassedOn;
use crate::units::Frequency;

/// The flux at a station, by carrier and in order of frequency.
#[derive(Debug, Default)]
pub struct Carriers(Vec<(Frequency, Spectrum, f64)>);

impl Carriers {
    /// Adds a transmitter's term.
    pub fn add(&mut self, frequency: Frequency, spectrum: Spectrum, flux_w_m2: f64) {
        let place = self.0.partition_point(|one| one.0 <= frequency);
        let here = self.0[..place]
            .iter_mut()
            .rev()
            .take_while(|one| one.0 == frequency);
        match { here }.find(|one| one.1 == spectrum) {
            Some(alike) => alike.2 += flux_w_m2,
            None => self.0.insert(place, (frequency, spectrum, flux_w_m2)),
        }
    }

    /// The same with what its transponder passes on.
    pub fn add_relayed(
        &mut self,
        (frequency, spectrum): (Frequency, Spectrum),
        passed_on: &[PassedOn],
        flux_w_m2: f64,
    ) {
        self.add(frequency, spectrum, flux_w_m2);
        for one in passed_on {
            self.add(frequency + one.offset, one.spectrum, flux_w_m2 * one.share);
        }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.0.clone_from(&other.0);
    }

    /// The flux in the worst reference bandwidth between two frequencies, in W/m².
    ///
    /// It is sought at each carrier's centre and shoulders, and midway between the shoulders of
    /// neighbours, where their skirts add.
    pub fn densest_w_m2(&self, reference: Frequency, (low, high): (Frequency, Frequency)) -> f64 {
        let half = reference / 2.0;
        // Where all flat tops share a window, as those of one band do under any Doppler shift, none is denser.
        let reach = |spectrum: &Spectrum| spectrum.shoulder() - half;
        let shared = self.0.iter().fold(
            (low + half, high - half),
            |(from, to), (centre, spectrum, _)| {
                (
                    from.max(*centre - reach(spectrum)),
                    to.min(*centre + reach(spectrum)),
                )
            },
        );
        if shared.0 <= shared.1 && self.0.len() > 1 && self.0.iter().all(|one| !one.1.has_line()) {
            return self
                .0
                .iter()
                .map(|(_, spectrum, flux)| flux * reference.hz() / spectrum.flat_width_hz())
                .sum();
        }
        let tops = self.0.iter().flat_map(|&(centre, spectrum, _)| {
            let shoulder = (spectrum.shoulder() - half).max(Frequency::ZERO);
            [centre - shoulder, centre, centre + shoulder]
        });
        let between = self.0.windows(2).map(|pair| {
            (pair[0].0 + pair[0].1.shoulder() + pair[1].0 - pair[1].1.shoulder()) / 2.0
        });
        let flux_at = |frequency: Frequency| {
            let near = self.0.iter().filter(|(centre, spectrum, _)| {
                (*centre - frequency).abs() < spectrum.half_width() + half
            });
            near.map(|(centre, spectrum, flux)| {
                flux * spectrum.share_within(reference, *centre - frequency)
            })
            .sum()
        };
        tops.chain(between)
            .map(|frequency| flux_at(frequency.max(low + half).min(high - half)))
            .fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::antenna::{Antenna, Mount, Pattern};
    use crate::link::path::Path;
    use crate::orbit::{State, Vector};
    use crate::units::{Angle, Power, Ratio};
    use std::f64::consts::PI;

    const REFERENCE: Frequency = Frequency::from_hz(40e3);

    /// -40 dBW in 40 kHz and 30 dBi at 1000 km, 5 degrees off an S.1428 dish of 60 wavelengths.
    #[test]
    fn one_satellite_gives_the_hand_calculated_flux() {
        let frequency = Frequency::from_ghz(12.0);
        let dish = Antenna {
            diameter: Some(frequency.wavelength() * 60.0),
            pattern: Some(Pattern::S1428),
            ..Antenna::default()
        };
        let beam = dish.beam(frequency, Mount::Ground, None);
        let discrimination =
            beam.linear_gain(Angle::from_degrees(5.0).cos()) / beam.peak_gain().linear();
        let far = State {
            position: Vector::x() * 1000.0,
            ..State::default()
        };
        let path = Path::between(&State::default(), &far);
        let wide = Spectrum::raised_cosine(Frequency::from_mhz(4.0), 0.2);
        for (eirp_dbw, spectrum) in [(-10.0, Spectrum::TONE), (10.0, wide)] {
            let whole = path.flux_w_m2(Power::from_dbw(eirp_dbw)) * discrimination;
            let flux = Carriers(vec![(frequency, spectrum, whole)])
                .densest_w_m2(REFERENCE, (frequency - REFERENCE, frequency + REFERENCE));
            assert!((Ratio::from_linear(flux).db() + 172.73).abs() < 0.005);
        }
    }

    #[test]
    fn shifted_carriers_add_their_densities_where_they_overlap() {
        let [centre, width] = [Frequency::from_ghz(14.0), Frequency::from_mhz(4.0)];
        let densest = |shift_mhz: f64| {
            let carriers = [0.0, shift_mhz].map(|mhz| {
                (
                    centre + Frequency::from_mhz(mhz),
                    Spectrum::raised_cosine(width, 0.2),
                    1.0,
                )
            });
            Carriers(carriers.into())
                .densest_w_m2(REFERENCE, (centre - width * 4.0, centre + width * 4.0))
        };
        assert!((densest(0.3) - 0.02).abs() < 1e-12 && (densest(8.0) - 0.01).abs() < 1e-9);
    }

    /// 36 dBW in 250 MHz at 550 km, in 1 MHz.
    #[test]
    fn a_flat_carrier_gives_the_hand_calculated_pfd() {
        let (frequency, width) = (Frequency::from_ghz(12.0), Frequency::from_mhz(250.0));
        let far = State {
            position: Vector::x() * 550.0,
            ..State::default()
        };
        let whole = Path::between(&State::default(), &far).flux_w_m2(Power::from_dbw(36.0));
        let flux = Carriers(vec![(
            frequency,
            Spectrum::raised_cosine(width, 0.0),
            whole,
        )])
        .densest_w_m2(
            Frequency::from_mhz(1.0),
            (frequency - width, frequency + width),
        );
        assert!((Ratio::from_linear(flux).db() + 113.78).abs() < 0.005);
    }

    #[test]
    fn the_worst_reference_bandwidth_is_that_of_a_fine_search() {
        let at = |mhz: f64| Frequency::from_mhz(11_000.0 + mhz);
        // Two carriers, each with its centre and symbol rate in MHz: apart, on top of each other,
        // with their tops or their skirts overlapping, and across the band's edge.
        for pair in [
            [(10.0, 10.0), (30.0, 4.0)],
            [(10.0, 10.0), (10.0, 4.0)],
            [(10.0, 10.0), (17.0, 10.0)],
            [(10.0, 10.0), (19.0, 10.0)],
            [(10.0, 10.0), (16.0, 3.0)],
            [(-20.0, 1.0), (-5.0, 10.0)],
        ] {
            let mut carriers = Carriers::default();
            for (mhz, rate) in pair {
                carriers.add(
                    at(mhz),
                    Spectrum::raised_cosine(Frequency::from_mhz(rate), 0.2),
                    1.0,
                );
            }
            let density = |mhz: f64, (centre, rate): (f64, f64)| {
                let skirt = (((mhz - centre).abs() / rate - 0.4) / 0.2).clamp(0.0, 1.0);
                (1.0 + (PI * skirt).cos()) / 2.0 * 0.04 / rate
            };
            let searched = (2..4000)
                .map(|step| f64::from(step) / 100.0)
                .map(|mhz| density(mhz, pair[0]) + density(mhz, pair[1]))
                .fold(0.0, f64::max);
            let found = carriers.densest_w_m2(REFERENCE, (at(0.0), at(40.0)));
            // A peak on a skirt can lie a little beside the frequencies that are tried.
            assert!(
                Ratio::from_linear(found / searched).db().abs() < 0.1,
                "{pair:?}"
            );
        }
    }
}
