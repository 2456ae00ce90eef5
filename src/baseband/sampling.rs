//! The sample rate: high enough that no signal, and no strong intermodulation product, aliases.
//!
//! Frequencies here are in pulse rates: the symbol rate, or the chip rate with DSSS.

use super::{
    Amplifier, BurstPlan, CodeKind, Detector, Direction, HopChannel, Interferer, Job,
    MAX_SAMPLES_PER_SYMBOL, Modem, Synchronization, Transponder, Waveform,
};
use crate::dsp::{Filters, PhasePulse};
use crate::units::Frequency;

/// An interferer may raise the automatic rate up to this many times the occupied span.
const AFFORDABLE_OVERSAMPLING: f64 = 32.0;

/// Beyond this ratio of sample rate to bandwidth, single precision misplaces the filters' poles.
const NARROWEST_FILTER: f64 = 128.0;

/// The reduced-bandwidth mixer holds signals at this many symbol rates, (3.15) of Kohl (1997).
pub(super) const REDUCED_DISTANCE: f64 = 3.0;

/// The largest clock error that the receivers are built to follow.
pub(super) const MAX_CLOCK_ERROR_PPM: f64 = 1000.0;

/// A sample rate that something in the job calls for.
struct Need {
    samples: f64,
    cause: String,
}

impl Interferer {
    /// From its centre to the edge of its spectrum.
    pub(super) fn half_width(&self) -> Frequency {
        match self.waveform {
            Waveform::Cw => Frequency::ZERO,
            Waveform::Sweep => self.bandwidth / 2.0,
            _ => {
                self.bandwidth
                    * self
                        .phase_pulse()
                        .map_or((1.0 + self.rolloff) / 2.0, PhasePulse::half_width)
            }
        }
    }

    /// Its power while it is on, over the hop's reference.
    pub(super) fn peak_power(&self) -> f64 {
        self.power.linear() / self.pulse.map_or(1.0, |pulse| pulse.duty_cycle.unit())
    }

    fn check(&self) -> Result<(), String> {
        let positive = |value: f64| value > 0.0 && value.is_finite();
        let problem = if self.power.db() > 120.0 || self.power.db().is_nan() {
            "is more than 120 dB above the wanted carrier: weaken it"
        } else if !self.offset.hz().is_finite() {
            "has no finite offset"
        } else if self.waveform != Waveform::Cw && !positive(self.bandwidth.hz()) {
            "needs a symbol rate or bandwidth above 0"
        } else if !(0.0..=1.0).contains(&self.rolloff) {
            "needs a roll-off from 0 to 1"
        } else if self
            .sweep_period
            .is_some_and(|period| !positive(period.seconds()))
        {
            "needs a sweep period above 0"
        } else if self
            .pulse
            .is_some_and(|pulse| !positive(pulse.period.seconds()))
        {
            "needs a pulse period above 0"
        } else if self
            .pulse
            .is_some_and(|pulse| !(1e-4..=100.0).contains(&pulse.duty_cycle.percent()))
        {
            "needs a duty cycle from 0.0001 % to 100 %"
        } else {
            return Ok(());
        };
        Err(format!("the interferer at {} {problem}", self.offset))
    }
}

impl Modem {
    /// The samples a symbol that leave the receiver's filter. FSK keeps enough to tell its tones apart.
    pub(super) fn receiver_rate(&self) -> u32 {
        match self.phase_pulse() {
            Some(PhasePulse::Rectangular(index)) => 8 * index.ceil().clamp(1.0, 4.0) as u32,
            _ => 2,
        }
    }
}

impl Job {
    /// The samples a symbol (or chip) that the chain runs at: the modem's, or else enough.
    pub fn samples_per_symbol(&self) -> u32 {
        self.modem.samples_per_symbol.unwrap_or_else(|| {
            let roomy = self
                .filter_bandwidth()
                .map_or(0.0, |width| self.filters().roomy_rate(width));
            even_above(
                self.greatest_need()
                    .samples
                    .max(roomy)
                    .max(self.load_need())
                    .max(4.0),
            )
            .next_multiple_of(self.modem.receiver_rate())
            .min(MAX_SAMPLES_PER_SYMBOL)
        })
    }

    /// Whether an interferer can enter this job as a real signal: within the modem's samples a
    /// symbol if it sets them, or else without raising the rate past 32 times the occupied span.
    pub fn can_sample(&self, direction: Direction, interferer: &Interferer) -> bool {
        let affordable = match self.modem.samples_per_symbol {
            Some(_) => 0.0,
            None => AFFORDABLE_OVERSAMPLING * (1.0 + 2.0 * self.hop_excursion()),
        };
        let affordable = affordable
            .min(
                self.filter_bandwidth()
                    .map_or(f64::INFINITY, |width| NARROWEST_FILTER * width - 2.0),
            )
            .min(MAX_SAMPLES_PER_SYMBOL.into());
        let need = self.interferer_need(direction, interferer);
        interferer.check().is_ok()
            && (need <= affordable || need <= self.samples_per_symbol().into())
    }

    /// Refuses what the chain cannot simulate faithfully, and says what would work.
    pub fn check(&self) -> Result<(), String> {
        if let Some((_, problem)) = self
            .modem
            .check()
            .into_iter()
            .chain(self.stop.problems())
            .next()
        {
            return Err(problem);
        }
        self.check_frames()?;
        for (_, hop) in self.hops() {
            self.check_hop(hop)?;
        }
        if let Some(transponder) = self.transponder_in_use() {
            transponder.load.iter().try_for_each(Interferer::check)?;
            if !(-60.0..=150.0).contains(&transponder.input_backoff.db()) {
                return Err(format!(
                    "the input back-off is {}: use -60 dB to 150 dB",
                    transponder.input_backoff
                ));
            }
            let narrowest = self.modem.occupied_span() / 2.0;
            if let Some(bandwidth) = transponder
                .bandwidth
                .filter(|width| !(narrowest.hz()..f64::INFINITY).contains(&width.hz()))
            {
                return Err(format!(
                    "a transponder of {bandwidth} cuts off most of the signal: give it \
                     at least {narrowest}"
                ));
            }
        }
        self.check_rate()
    }

    fn check_frames(&self) -> Result<(), String> {
        let modem = &self.modem;
        if self.bursts == BurstPlan::Stream && modem.framing().is_none() {
            // Its frames are those of a code, so it takes the modems that a code takes.
            let coded = Modem {
                code: Some(CodeKind::ReedSolomon),
                ..modem.clone()
            };
            if let Some((key, _)) = coded.check().first() {
                return Err(format!(
                    "a stream is made of frames, whose receiver cannot work with this `modem.{key}`: \
                     use plain \"bpsk\" or \"qpsk\", a `code` or a `standard`"
                ));
            }
        }
        match modem.samples_per_symbol {
            Some(samples) if !samples.is_multiple_of(modem.receiver_rate()) => Err(format!(
                "this modem cannot use {samples} samples a symbol: give a multiple of {}, or leave it out",
                modem.receiver_rate()
            )),
            _ => Ok(()),
        }
    }

    fn check_hop(&self, hop: &HopChannel) -> Result<(), String> {
        if let Some(esn0) = hop
            .esn0
            .filter(|esn0| esn0.db() < -120.0 || esn0.db().is_nan())
        {
            return Err(format!("Es/N0 is {esn0}: use -120 dB or more"));
        }
        if !(0.0..=MAX_CLOCK_ERROR_PPM).contains(&hop.clock_error.ppm().abs()) {
            return Err(format!(
                "the clock error is {:.0} ppm: use at most {MAX_CLOCK_ERROR_PPM} ppm",
                hop.clock_error.ppm()
            ));
        }
        if !(hop.doppler.hz().is_finite() && hop.doppler_rate.hz_s().is_finite()) {
            return Err("the Doppler shift and its rate must be finite".into());
        }
        if hop
            .ramp_duration
            .is_some_and(|duration| duration.seconds() <= 0.0)
        {
            return Err("the Doppler ramp must last longer than 0 s".into());
        }
        let fading = hop
            .fading
            .iter()
            .flat_map(|fading| fading.problems(self.modem.symbol_rate));
        if let Some((_, problem)) = fading.into_iter().next() {
            return Err(problem);
        }
        hop.interferers.iter().try_for_each(Interferer::check)
    }

    fn check_rate(&self) -> Result<(), String> {
        let Need { samples, cause } = self.greatest_need();
        let (needed, used) = (even_above(samples), self.samples_per_symbol());
        if needed > MAX_SAMPLES_PER_SYMBOL {
            return Err(format!(
                "{cause} needs {needed} samples a symbol, and the limit is \
                 {MAX_SAMPLES_PER_SYMBOL}: bring it closer to the symbol rate"
            ));
        }
        if needed > used {
            return Err(format!(
                "{cause} would alias at {used} samples a symbol: set samples_per_symbol = \
                 {needed}, or leave it out"
            ));
        }
        match self
            .filter_bandwidth()
            .map(|width| NARROWEST_FILTER * width)
        {
            Some(most) if f64::from(needed) > most => Err(format!(
                "{cause} lies too far outside the transponder to be simulated with its \
                 filters: remove one of them"
            )),
            Some(most) if f64::from(used) > most => Err(format!(
                "{used} samples a symbol are too many for the transponder's \
                 filters: use {needed} to {}",
                most as u32 / 2 * 2
            )),
            _ => Ok(()),
        }
    }

    /// The transponder, if the signal passes through it.
    pub(super) fn transponder_in_use(&self) -> Option<&Transponder> {
        self.transponder
            .as_ref()
            .filter(|_| self.downlink.is_some())
    }

    /// The width of the transponder's filters, where they are in the chain as filters.
    ///
    /// They are not when the chain follows a hopping carrier, nor around a linear amplifier when
    /// they are four times as wide as every signal, where they do nothing.
    pub(super) fn filter_bandwidth(&self) -> Option<f64> {
        let transponder = self.transponder_in_use()?;
        let width = transponder.bandwidth? / self.modem.pulse_rate();
        let idle = transponder.amplifier == Amplifier::Linear && {
            let interferers = self.uplink.iter().flat_map(|hop| &hop.interferers);
            let edges = interferers
                .map(|one| (one.offset.abs() + one.half_width()) / self.modem.pulse_rate());
            let off_centre = transponder.centre.abs() / self.modem.pulse_rate();
            width >= 8.0 * (off_centre + edges.fold(self.wanted_edge(), f64::max))
        };
        (!idle && !self.modem.follows_hops()).then_some(width)
    }

    /// Where the carrier stands in the filters, for their delay. Jobs share a batch only if they agree
    /// in it, so the Doppler shift counts in steps, and not at all where a timing loop takes care of it.
    pub(super) fn position_in_channel(&self) -> f64 {
        let Some((transponder, width)) = self.transponder_in_use().zip(self.filter_bandwidth())
        else {
            return 0.0;
        };
        if transponder.centre == Frequency::ZERO && self.modem.sync == Synchronization::Loops {
            return 0.0;
        }
        let step = (width / 32.0).min(0.125);
        (self.uplink_drift() / step).round() * step - transponder.centre / self.modem.pulse_rate()
    }

    /// The Doppler shift that reaches the transponder's filters.
    fn uplink_drift(&self) -> f64 {
        let is_relayed = self
            .transponder_in_use()
            .is_some_and(|one| !one.regenerative);
        let hop = self.uplink.as_ref().filter(|_| is_relayed);
        hop.map_or(0.0, |hop| hop.doppler / self.modem.pulse_rate())
    }

    /// The rate that keeps the products of a tube's load from wrapping onto the wanted carrier. Those
    /// of the third order reach three times as far from the channel's centre as the load does, and a
    /// quarter more leaves room for the fifth order.
    fn load_need(&self) -> f64 {
        let Some(transponder) = self.transponder_in_use() else {
            return 0.0;
        };
        let need = |one: &Interferer| match self.modem.follows_hops() {
            true => self.interferer_need(Direction::Up, one),
            false => {
                let edge = (one.offset - transponder.centre).abs() + one.half_width();
                let distance = one.offset.abs() + one.half_width();
                1.25 * ((distance + edge * 2.0) / self.modem.pulse_rate()
                    + self.hop_excursion()
                    + self.half_width())
            }
        };
        transponder.load.iter().map(need).fold(0.0, f64::max)
    }

    pub(super) fn hops(&self) -> impl Iterator<Item = (Direction, &HopChannel)> {
        let up = self.uplink.iter().map(|hop| (Direction::Up, hop));
        up.chain(self.downlink.iter().map(|hop| (Direction::Down, hop)))
    }

    fn greatest_need(&self) -> Need {
        let mut greatest = Need {
            samples: 2.0,
            cause: "the signal".into(),
        };
        let mut consider = |samples: f64, cause: &dyn Fn() -> String| {
            if samples > greatest.samples {
                greatest = Need {
                    samples,
                    cause: cause(),
                };
            }
        };
        let (half, drift) = (self.half_width(), self.doppler_excursion());
        consider(2.0 * self.wanted_edge(), &|| match self.hop_excursion() {
            span if span > drift => "the span of the hop channels".into(),
            _ => format!(
                "the Doppler shift, which reaches {} by the last of {} bits,",
                self.modem.pulse_rate() * drift,
                self.most_bits()
            ),
        });
        if self.modem.detector == Detector::Estimator {
            consider(4.0, &|| "the Doppler estimator's low-pass".into());
        }
        if self.is_nonlinear() {
            consider(4.0 * half, &|| "the tube's spectral regrowth".into());
        }
        if let Some(width) = self.filter_bandwidth() {
            consider(1.25 * width, &|| "the transponder's bandwidth".into());
            let off_centre = (self.uplink_drift() - self.filter_centre()).abs();
            consider(off_centre + half + width / 2.0, &|| {
                "the carrier's place in the transponder".into()
            });
        }
        for (direction, hop) in self.hops() {
            for interferer in &hop.interferers {
                consider(self.interferer_need(direction, interferer), &|| {
                    format!(
                        "the interferer at {}, or its intermodulation,",
                        interferer.offset
                    )
                });
            }
        }
        greatest
    }

    /// The interferer must lie below Nyquist. In the tube it makes products at multiples of its
    /// distance from the wanted carrier, and those above about -40 dB must not wrap onto it.
    fn interferer_need(&self, direction: Direction, interferer: &Interferer) -> f64 {
        let rate = self.modem.pulse_rate();
        let mut offset = interferer.offset.abs() / rate;
        let half = interferer.half_width() / rate;
        let mut distance = offset + self.hop_excursion() + self.doppler_excursion();
        if self.modem.follows_hops() {
            offset = REDUCED_DISTANCE.max(half + 1.0);
            distance = offset + self.doppler_excursion();
        }
        let is_relayed = direction == Direction::Up
            && self
                .transponder_in_use()
                .is_some_and(|transponder| !transponder.regenerative);
        if is_relayed && self.filter_bandwidth().is_some() {
            offset = (interferer.offset / rate - self.filter_centre()).abs();
        }
        let alone = (2.0 * (offset + half)).max(distance + half + self.half_width());
        if !is_relayed || !self.is_nonlinear() {
            return alone;
        }
        let stopped_db = self.filter_bandwidth().map_or(0.0, |width| {
            self.filters().stopped_db(2.0 * (offset - half) / width)
        });
        let below_db = (stopped_db - 10.0 * interferer.peak_power().log10()).max(0.0);
        let multiples = (40.0 / (8.0 + below_db)).floor().min(4.0);
        alone.max(multiples * distance + half + 3.0 * self.half_width())
    }

    pub(super) fn filters(&self) -> Filters {
        self.transponder_in_use()
            .map_or_else(Filters::default, |one| one.filters)
    }

    fn filter_centre(&self) -> f64 {
        self.transponder_in_use()
            .map_or(0.0, |one| one.centre / self.modem.pulse_rate())
    }

    fn is_nonlinear(&self) -> bool {
        self.transponder_in_use()
            .is_some_and(|transponder| transponder.amplifier != Amplifier::Linear)
    }

    fn half_width(&self) -> f64 {
        self.modem.half_width()
    }

    fn wanted_edge(&self) -> f64 {
        self.hop_excursion() + self.doppler_excursion() + self.half_width()
    }

    /// How far hopping moves the wanted carrier from the centre of the simulated band.
    fn hop_excursion(&self) -> f64 {
        match self.modem.hopping() {
            Some(_) if self.modem.follows_hops() => REDUCED_DISTANCE,
            Some(spreading) => f64::from(spreading.factor - 1) / 2.0,
            None => 0.0,
        }
    }

    /// How far the Doppler shifts move it, by the job's last bit.
    fn doppler_excursion(&self) -> f64 {
        let run_s = self.most_symbols() / self.modem.symbol_rate.baud();
        let excursion_hz = |hop: &HopChannel| {
            let ramp_s = hop
                .ramp_duration
                .map_or(run_s, |duration| duration.seconds().min(run_s));
            hop.doppler
                .hz()
                .abs()
                .max((hop.doppler.hz() + hop.doppler_rate.hz_s() * ramp_s).abs())
        };
        self.hops().map(|(_, hop)| excursion_hz(hop)).sum::<f64>() / self.modem.pulse_rate().hz()
    }
}

/// The next even number, forgiving a hundredth of a sample.
fn even_above(samples: f64) -> u32 {
    (((samples - 0.01) / 2.0).ceil() as u32).saturating_mul(2)
}
