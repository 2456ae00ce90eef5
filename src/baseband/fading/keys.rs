//! A fading channel as a file gives it, and its range checks.

use crate::units::{Angle, Duration, Frequency, Loss, Ratio, SymbolRate, out_of_bounds};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The longest list of taps.
const TAP_LIMIT: usize = 64;

/// The latest echo, in symbols.
const DELAY_LIMIT_SYMBOLS: f64 = 64.0;

/// The distribution of the channel's gain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FadingKind {
    /// Scattered rays alone.
    #[default]
    Rayleigh,
    /// A direct ray and scattered ones.
    Rice,
    /// Rice, with lognormal shadowing of the direct ray.
    Loo,
    /// Rice, or Rayleigh without a `k_factor`, with lognormal shadowing of everything.
    Shadowed,
    /// A Nakagami-m envelope. It has no phase and no echoes.
    Nakagami,
}

/// The Doppler spectrum of the scattered rays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Spectrum {
    /// Level rays from all around.
    #[default]
    Jakes,
    /// The rays within a directional antenna's `beamwidth`, which points at the satellite.
    Sector,
    /// Rays from all around, within `elevation_spread` of the satellite's `elevation`.
    Elevation,
    /// Even between plus and minus `max_doppler`.
    Flat,
}

/// One scattered path of a tapped delay line.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Tap {
    /// How long after the direct ray it arrives. Required.
    pub delay: Duration,
    /// Its mean power against the other taps. Default: "0 dB".
    pub power: Option<Ratio>,
}

/// A fading channel. Its mean power gain is 1 before shadowing.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Fading {
    /// The distribution of the gain. Required.
    pub kind: FadingKind,
    /// The unshadowed direct ray's power over the scattered power; "rice" and "loo" need it.
    /// Default: no direct ray.
    pub k_factor: Option<Ratio>,
    /// The shape of "nakagami", which needs it: from 0.5 up, and 1 is Rayleigh. Default: none.
    pub m: Option<f64>,
    /// The terminal's speed over the wavelength. Default: "0 Hz", which holds the gain through each
    /// burst and draws it afresh for the next.
    pub max_doppler: Option<Frequency>,
    /// The Doppler spectrum of the scattered rays. Default: "jakes".
    pub spectrum: Option<Spectrum>,
    /// The angle between the terminal's course and the satellite's azimuth. Default: 90, where the
    /// direct ray has no Doppler shift.
    pub heading: Option<Angle>,
    /// The satellite's elevation. Needed for the spectrum "elevation". Default: 0.
    pub elevation: Option<Angle>,
    /// The whole range of elevations that rays come from, for the spectra "elevation" and "sector".
    /// Default: 0.
    pub elevation_spread: Option<Angle>,
    /// The whole range of azimuths that rays come from; the spectrum "sector" needs it. Default: none.
    pub beamwidth: Option<Angle>,
    /// The mean of the shadowing loss in decibels, for "loo" and "shadowed". Default: "0 dB".
    pub shadow_loss: Option<Loss>,
    /// The standard deviation of the shadowing loss; "loo" and "shadowed" need it. Default: none.
    pub shadow_deviation: Option<Loss>,
    /// The time in which the shadowing's correlation falls to 1/e. Default: the time to travel 20
    /// wavelengths.
    pub shadow_time: Option<Duration>,
    /// The RMS delay spread of scattered rays with an exponential profile. Default: flat fading.
    pub delay_spread: Option<Duration>,
    /// Instead of `delay_spread`: the scattered paths, up to 64. They share the scattered power.
    /// Default: flat fading.
    pub taps: Option<Vec<Tap>>,
}

type Problems = Vec<(&'static str, String)>;

impl Fading {
    /// The keys that are missing, idle or out of range at this symbol rate, each with its fix.
    pub fn problems(&self, symbol_rate: SymbolRate) -> Problems {
        let mut problems = self.misplaced_keys();
        problems.extend(self.out_of_range());
        let fastest = symbol_rate.bandwidth() / 4.0;
        if self.max_doppler.is_some_and(|doppler| doppler > fastest) {
            let message =
                format!("`max_doppler` must be at most {fastest}, a quarter of the symbol rate");
            problems.push(("max_doppler", message));
        }
        let symbols = |count: f64| Duration::from_seconds(count / symbol_rate.baud());
        let mut check_delay = |key, delay: Duration, count: f64| {
            if delay < Duration::ZERO || delay > symbols(count) {
                let limit = symbols(count);
                problems.push((
                    key,
                    format!("`{key}` must be from 0 s to {limit} ({count} symbols), not {delay}"),
                ));
            }
        };
        if let Some(spread) = self.delay_spread {
            check_delay("delay_spread", spread, DELAY_LIMIT_SYMBOLS / 8.0);
        }
        for tap in self.taps.iter().flatten() {
            check_delay("taps", tap.delay, DELAY_LIMIT_SYMBOLS);
        }
        problems
    }

    /// Keys that the kind or the spectrum needs and lacks, or has and would ignore.
    fn misplaced_keys(&self) -> Problems {
        use FadingKind::*;
        let kind = self.kind;
        let shadowed = matches!(kind, Loo | Shadowed);
        let spectrum = self.spectrum.unwrap_or_default();
        let sector = spectrum == Spectrum::Sector;
        let raised = spectrum == Spectrum::Elevation;
        let needed = [
            (
                "kind",
                matches!(kind, Rice | Loo) && self.k_factor.is_none(),
                "k_factor = \"10 dB\"",
            ),
            ("kind", kind == Nakagami && self.m.is_none(), "m = 2"),
            (
                "kind",
                shadowed && self.shadow_deviation.is_none(),
                "shadow_deviation = \"3 dB\"",
            ),
            (
                "spectrum",
                sector && self.beamwidth.is_none(),
                "beamwidth = 30",
            ),
            (
                "spectrum",
                raised && self.elevation.is_none(),
                "elevation = 45",
            ),
        ];
        let shadow_kinds = "the kinds \"loo\" and \"shadowed\"";
        let echo_kinds = "kinds other than \"nakagami\"";
        let idle = [
            (
                "k_factor",
                self.k_factor.is_some() && matches!(kind, Rayleigh | Nakagami),
                "the kinds \"rice\", \"loo\" and \"shadowed\"",
            ),
            (
                "m",
                self.m.is_some() && kind != Nakagami,
                "the kind \"nakagami\"",
            ),
            (
                "shadow_loss",
                self.shadow_loss.is_some() && !shadowed,
                shadow_kinds,
            ),
            (
                "shadow_deviation",
                self.shadow_deviation.is_some() && !shadowed,
                shadow_kinds,
            ),
            (
                "shadow_time",
                self.shadow_time.is_some() && !shadowed,
                shadow_kinds,
            ),
            (
                "beamwidth",
                self.beamwidth.is_some() && !sector,
                "the spectrum \"sector\"",
            ),
            (
                "elevation_spread",
                self.elevation_spread.is_some() && !sector && !raised,
                "the spectra \"elevation\" and \"sector\"",
            ),
            (
                "delay_spread",
                self.delay_spread.is_some() && kind == Nakagami,
                echo_kinds,
            ),
            ("taps", self.taps.is_some() && kind == Nakagami, echo_kinds),
            (
                "taps",
                self.taps.is_some() && self.delay_spread.is_some(),
                "a channel with no `delay_spread`",
            ),
        ];
        let needed = needed
            .into_iter()
            .filter(|(_, wrong, _)| *wrong)
            .map(|(key, _, example)| {
                (
                    key,
                    format!("this {key} of fading needs another key, such as {example}"),
                )
            });
        let idle = idle
            .into_iter()
            .filter(|(_, wrong, _)| *wrong)
            .map(|(key, _, place)| (key, format!("`{key}` applies only to {place}")));
        needed.chain(idle).collect()
    }

    /// The values that no symbol rate would allow.
    pub(super) fn out_of_range(&self) -> Problems {
        let taps = self.taps.as_deref();
        let tap_powers = taps.into_iter().flatten().map(|tap| {
            let power = tap.power.map(Ratio::db);
            ("taps", power, -100.0..=100.0, "dB in power")
        });
        #[rustfmt::skip]
        let ranges = [
            ("k_factor", self.k_factor.map(Ratio::db), -60.0..=60.0, "dB"),
            ("m", self.m, 0.5..=1000.0, ""),
            ("max_doppler", self.max_doppler.map(Frequency::mhz), 0.0..=1000.0, "MHz"),
            ("heading", self.heading.map(Angle::degrees), -360.0..=360.0, "degrees"),
            ("elevation", self.elevation.map(Angle::degrees), 0.0..=90.0, "degrees"),
            ("elevation_spread", self.elevation_spread.map(Angle::degrees), 0.0..=180.0, "degrees"),
            ("beamwidth", self.beamwidth.map(Angle::degrees), 0.0..=360.0, "degrees"),
            ("shadow_loss", self.shadow_loss.map(Loss::db), -10.0..=60.0, "dB"),
            ("shadow_deviation", self.shadow_deviation.map(Loss::db), 0.0..=15.0, "dB"),
            ("shadow_time", self.shadow_time.map(Duration::seconds), 1e-6..=1e6, "s"),
            ("taps", taps.map(|taps| taps.len() as f64), 1.0..=TAP_LIMIT as f64, "in number"),
        ];
        out_of_bounds(ranges.into_iter().chain(tap_powers))
            .map(|wrong| (wrong.key, format!("`{}` {}", wrong.key, wrong.rule())))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn faulty_keys(text: &str) -> Vec<&'static str> {
        let fading: Fading = toml::from_str(text).unwrap();
        let problems = fading.problems(SymbolRate::from_baud(1e5));
        problems.into_iter().map(|(key, _)| key).collect()
    }

    #[test]
    fn missing_idle_and_wild_keys_are_named() {
        assert!(
            faulty_keys("kind = 'rice'\nk_factor = '10 dB'\nmax_doppler = '200 Hz'").is_empty()
        );
        assert_eq!(faulty_keys("kind = 'rice'"), ["kind"]);
        assert_eq!(
            faulty_keys("kind = 'rayleigh'\nk_factor = '3 dB'"),
            ["k_factor"]
        );
        assert_eq!(faulty_keys("kind = 'nakagami'\nm = nan"), ["m"]);
        assert_eq!(
            faulty_keys("kind = 'rayleigh'\nmax_doppler = '30 kHz'"),
            ["max_doppler"]
        );
        assert_eq!(
            faulty_keys("kind = 'rayleigh'\ntaps = [{ delay = '1 s' }]"),
            ["taps"]
        );
        assert_eq!(faulty_keys("kind = 'rayleigh'\ntaps = []"), ["taps"]);
    }
}
