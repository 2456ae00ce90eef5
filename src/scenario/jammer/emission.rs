//! What a jammer sends, and when.

use super::keys::{JammerKeys, WindowKeys};
use crate::baseband::{Interferer, Modem, Pulse, Waveform};
use crate::model::Timeline;
use crate::random::StreamKey;
use crate::scenario::reader::Reader;
use crate::units::{Duration, Fraction, Frequency, Ratio, SymbolRate};
use std::ops::Range;

impl JammerKeys {
    pub(super) fn waveform(&self, victim: &Modem, reader: &mut Reader) -> Interferer {
        reader.at_most_one(&[
            ("symbol_rate", self.symbol_rate.is_some()),
            ("bandwidth", self.bandwidth.is_some()),
        ]);
        reader.idle(
            &[(
                "sweep_period",
                self.sweep_period.is_some() && self.waveform != Waveform::Sweep,
            )],
            "unless waveform = \"sweep\"",
        );
        if self.waveform == Waveform::Cw {
            reader.idle(
                &[
                    ("bandwidth", self.bandwidth.is_some()),
                    ("symbol_rate", self.symbol_rate.is_some()),
                    ("rolloff", self.rolloff.is_some()),
                ],
                "on a tone, and `waveform` is \"cw\"",
            );
        }
        let rate = reader.within(
            "symbol_rate",
            self.symbol_rate,
            SymbolRate::from_baud(1.0)..=SymbolRate::from_baud(1e11),
        );
        let width = reader.within(
            "bandwidth",
            self.bandwidth,
            Frequency::from_hz(1.0)..=Frequency::from_ghz(100.0),
        );
        let like = Interferer::like(
            victim,
            StreamKey::from_seed(0).named(&self.name),
            self.waveform,
            Ratio::ZERO,
            Frequency::ZERO,
        );
        Interferer {
            bandwidth: rate
                .map(SymbolRate::bandwidth)
                .or(width)
                .unwrap_or(like.bandwidth),
            rolloff: reader
                .within("rolloff", self.rolloff, 0.0..=1.0)
                .unwrap_or(like.rolloff),
            sweep_period: reader.within(
                "sweep_period",
                self.sweep_period,
                Duration::from_seconds(1e-9)..=Duration::from_hours(1.0),
            ),
            ..like
        }
    }

    pub(super) fn pulse(&self, reader: &mut Reader, timeline: &Timeline) -> Option<Pulse> {
        let (keys, mut reader) = (self.pulse?, reader.inside("pulse"));
        let period = reader.within(
            "period",
            Some(keys.period),
            Duration::from_seconds(1e-9)..=Duration::from_hours(1e6),
        );
        let duty_cycle = reader.within(
            "duty_cycle",
            Some(keys.duty_cycle),
            Fraction::from_percent(1e-4)..=Fraction::from_percent(100.0),
        );
        let (period, duty_cycle, step) = (period?, duty_cycle?, timeline.step);
        let (state, share) = match duty_cycle.unit() {
            on @ ..=0.5 => ("on", on),
            on => ("off", 1.0 - on),
        };
        let spell = period * share;
        // A spell of just one step is sampled well, whatever the rounding.
        if period > step && share > 0.0 && spell < step * (1.0 - 1e-9) {
            reader.warn(
                "",
                format!(
                    "`{}` is {state} for {spell} at a time, so ticks {step} apart may meet it \
                     far more or less often than its duty cycle says",
                    self.name
                ),
                format!("set `time.step` to {spell} or less; or to {period} or more, to count its mean power"),
            );
        }
        Some(Pulse { period, duty_cycle })
    }

    pub(super) fn windows(&self, reader: &mut Reader, timeline: &Timeline) -> Vec<Range<Duration>> {
        let start = timeline.clock.start();
        let whole = Duration::ZERO..timeline.clock.duration();
        let Some(schedule) = &self.schedule else {
            return vec![whole];
        };
        let read = |(index, keys): (usize, &WindowKeys)| {
            let window = keys.start.map_or(whole.start, |when| when.since(start))
                ..keys.end.map_or(whole.end, |when| when.since(start));
            if keys.start.is_some() && keys.end.is_some() && window.is_empty() {
                reader.error(
                    &format!("schedule.{index}"),
                    "this stretch ends before it starts",
                    "give `end` as a time, or as a duration from the start of the run",
                );
            }
            window
        };
        let windows: Vec<_> = schedule.iter().enumerate().map(read).collect();
        if !windows
            .iter()
            .any(|window| window.start < whole.end && window.end > whole.start)
        {
            reader.warn(
                "schedule",
                format!(
                    "`{}` is never on during the run, which starts at {start}",
                    self.name
                ),
                "check these times",
            );
        }
        windows
    }
}
