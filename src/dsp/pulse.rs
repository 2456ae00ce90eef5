//! The raised-cosine pulse and its root. Times are in symbols and frequencies in symbol rates.

use super::{Decimator, Interpolator};
use crate::math::sinc;
use std::f64::consts::{FRAC_1_SQRT_2, PI};

/// A Nyquist pulse, split evenly between a transmitter and its matched filter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RaisedCosine {
    /// The excess bandwidth, from 0 to 1.
    pub rolloff: f64,
}

impl RaisedCosine {
    /// The pulse behind both filters.
    pub fn whole(self, time: f64) -> f64 {
        let x = self.rolloff * time;
        sinc(time) * PI / 4.0 * (sinc(x + 0.5) + sinc(x - 0.5))
    }

    /// Its spectrum, which is 1 at the centre.
    pub fn spectrum(self, frequency: f64) -> f64 {
        let across = (frequency.abs() - 0.5) / self.rolloff.max(1e-9);
        0.5 - 0.5 * (PI * across.clamp(-0.5, 0.5)).sin()
    }

    /// The symbols that the root is kept to on each side: the sharper the spectrum, the more.
    pub fn half_length(self) -> usize {
        (2.0 / self.rolloff).ceil().clamp(4.0, 64.0) as usize
    }

    /// One filter's pulse, of unit energy before it is cut off at its [`half_length`](Self::half_length).
    ///
    /// The flat part of the spectrum and the two halves of its skirts each give a sinc, so this
    /// form has none of the usual one's removable poles.
    pub fn root(self, time: f64) -> f64 {
        if time.abs() > self.half_length() as f64 {
            return 0.0;
        }
        let (r, (sin, cos)) = (self.rolloff, (PI * time).sin_cos());
        let skirts = (cos - sin) * sinc(r * time + 0.25) + (cos + sin) * sinc(r * time - 0.25);
        (1.0 - r) * sinc((1.0 - r) * time) + r * FRAC_1_SQRT_2 * skirts
    }

    /// Shapes symbols of unit power into samples of unit power. Sample 0 is the peak of symbol 0.
    pub fn shaper(self, samples_per_symbol: usize) -> Interpolator<f32> {
        let taps = self.taps(samples_per_symbol);
        let half_length = self.half_length();
        Interpolator::new(
            samples_per_symbol,
            2 * half_length + 1,
            half_length,
            |phase, tap| {
                let index = (2 * half_length - tap) * samples_per_symbol + phase;
                taps.get(index).map_or(0.0, |&tap| tap as f32)
            },
        )
    }

    /// Filters with the root, keeps every `step`th sample, and returns a symbol at its own size.
    pub fn matched_filter(self, samples_per_symbol: usize, step: usize) -> Decimator {
        let taps = self.taps(samples_per_symbol).into_iter();
        Decimator::new(
            taps.map(|tap| (tap / samples_per_symbol as f64) as f32)
                .collect(),
            step,
        )
    }

    fn taps(self, samples_per_symbol: usize) -> Vec<f64> {
        let half = (self.half_length() * samples_per_symbol) as i32;
        let rate = samples_per_symbol as f64;
        let taps: Vec<_> = (-half..=half)
            .map(|i| self.root(f64::from(i) / rate))
            .collect();
        let rms = (taps.iter().map(|tap| tap * tap).sum::<f64>() / rate).sqrt();
        taps.into_iter().map(|tap| tap / rms).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::{Iq, Lanes, SampleBuffer};

    #[test]
    fn the_root_has_its_textbook_values() {
        let pulse = RaisedCosine { rolloff: 0.35 };
        assert!((pulse.root(0.0) - (1.0 - 0.35 + 1.4 / PI)).abs() < 1e-12);
        for t in [0.3, 1.0, 2.6, -4.1] {
            let usual = ((PI * t * 0.65).sin() + 1.4 * t * (PI * t * 1.35).cos())
                / (PI * t * (1.0 - (1.4 * t).powi(2)));
            assert!((pulse.root(t) - usual).abs() < 1e-12);
        }
    }

    #[test]
    fn shaper_and_matched_filter_make_a_nyquist_pulse() {
        for (rolloff, most_db) in [
            (0.0, -27.0),
            (0.05, -44.0),
            (0.2, -48.0),
            (0.5, -50.0),
            (1.0, -50.0),
        ] {
            let pulse = RaisedCosine { rolloff };
            let (mut block, mut sent) = (vec![Iq::ZERO; 4 * 400], 0);
            pulse.shaper(4).fill(&mut block, || {
                sent += 1;
                Iq::new(Lanes::splat((sent == 151).into()), Lanes::ZERO)
            });
            let mut output = SampleBuffer::after_silence(0);
            pulse.matched_filter(4, 4).filter(&block, &mut output);
            let response: Vec<_> = output
                .since(0)
                .iter()
                .map(|y| f64::from(y.re.0[0]))
                .collect();
            assert!((response[150] - 1.0).abs() < 1e-5);
            let leak = response.iter().map(|y| y * y).sum::<f64>() - response[150].powi(2);
            assert!(
                10.0 * leak.log10() < most_db,
                "{rolloff}: {} dB",
                10.0 * leak.log10()
            );
        }
    }
}
