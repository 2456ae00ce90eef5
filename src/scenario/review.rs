//! Mistakes and doubts that show only once the whole of a case is known.

use super::Climates;
use super::epfd_review::review_epfd;
use super::reader::Reader;
use crate::baseband::estimate::Estimator;
use crate::baseband::{Interferer, Job, Modem, Predistortion, Waveform};
use crate::input::Problem;
use crate::input::spelling::some_of;
use crate::link::arrival::{Arrival, Source};
use crate::link::doppler::Doppler;
use crate::link::hop::{DOWN, UP};
use crate::link::overlap::Spread;
use crate::link::relay::{Feed, relay_alone};
use crate::model::{
    AimedAt, Base, Case, Forecast, HopLevels, Jammer, JobSource, Mode, OutOfRate, Service,
};
use crate::random::StreamKey;
use crate::units::{Loss, Power};

use std::sync::Arc;

impl Case {
    pub(super) fn review(&self, reader: &mut Reader) {
        self.review_weather(reader);
        for (index, jammer) in self.true_jammers().iter().enumerate() {
            self.review_jammer(jammer, &mut reader.inside(format!("jammer.{index}")));
        }
        for members in self.services.chunk_by(|a, b| a.table == b.table) {
            let mut reader = reader.inside(format!("link.{}", members[0].table));
            if review_width(&members[0], &mut reader).is_some() {
                self.review_chain(&members[0], &mut reader);
            }
            review_epfd(self, members, &mut reader);
            self.review_bursts(&members[0], &mut reader);
            self.review_uncounted(&members[0], &mut reader);
        }
    }

    fn review_weather(&self, reader: &mut Reader) {
        let guessed: Vec<_> = self
            .grounds
            .iter()
            .filter(|ground| ground.guesses_rain())
            .map(|ground| ground.name.clone())
            .collect();
        if !guessed.is_empty() && !self.services.is_empty() {
            let warning = Problem::warning(format!(
                "the rain climate of {} is estimated from latitude alone",
                some_of(&guessed)
            ));
            reader.problems.push(warning.fix(Climates::ESTIMATE_ADVICE));
        }
        let mut distributions = self
            .grounds
            .iter()
            .filter_map(|ground| match ground.forecast {
                Forecast::Stochastic(distribution) => Some(distribution),
                _ => None,
            });
        if distributions
            .next()
            .is_some_and(|first| distributions.any(|other| other != first))
        {
            reader.error(
                "weather",
                "sites with stochastic weather have different distributions",
                "set `distribution` once, in [weather]",
            );
        }
    }

    /// Whether a jammer is near enough in frequency to a link's end.
    fn is_in_band(jammer: &Jammer, service: &Service, end: usize) -> bool {
        let Some(carrier) = service.frequency(end) else {
            return false;
        };
        (jammer.frequency - carrier).abs()
            <= service
                .selectivity(end)
                .max_offset(carrier, jammer.signal.spectrum.half_width())
    }

    /// Whether it is that, and not a fixed site below that end's horizon.
    fn can_reach(&self, jammer: &Jammer, service: &Service, end: usize) -> bool {
        let fixed = |ground: usize| {
            Some(&self.grounds[ground].route)
                .filter(|route| !route.moves())
                .map(|route| route.site(self.timeline.moment(0)).state.position)
        };
        let hidden = |station: usize| match jammer.base {
            Base::Ground(ground) => fixed(ground)
                .zip(fixed(station))
                .is_some_and(|(from, to)| self.timeline.clock.earth().blocks(&from, &to)),
            Base::Orbit(_) => false,
        };
        Self::is_in_band(jammer, service, end)
            && (end == 0
                || !service.ends[1]
                    .iter()
                    .all(|terminal| hidden(terminal.leg.station)))
    }

    fn review_jammer(&self, jammer: &Jammer, reader: &mut Reader) {
        let (victims, whom) = match jammer.target {
            AimedAt::Link { service, .. } => (&self.services[service..=service], "its target"),
            _ if !self.victims.is_empty() || self.network.has_radios() => return,
            _ => (&self.services[..], "any link"),
        };
        let ends = || {
            victims
                .iter()
                .flat_map(|service| [(service, 0), (service, 1)])
        };
        if ends().any(|(service, end)| self.can_reach(jammer, service, end)) {
            return;
        }
        let missed = format!("the jammer `{}` cannot reach {whom}", jammer.name);
        if ends().any(|(service, end)| Self::is_in_band(jammer, service, end)) {
            reader.warn(
                "altitude",
                format!("{missed}: it is below the receiving station's horizon"),
                "move it nearer, or raise its `altitude`",
            );
        } else {
            reader.warn(
                "frequency",
                format!("{missed}: {} is out of band", jammer.frequency),
                "move its `frequency` to that of an `uplink` or a `downlink`",
            );
        }
    }

    /// Says where a jammer hits a link for only a part of the time, which no closed form here allows for.
    fn review_bursts(&self, service: &Service, reader: &mut Reader) {
        let hops = matches!(service.victim.spread, Spread::Hopping(_));
        let comes_in_bursts = |jammer: &&Arc<Jammer>| {
            let Interferer {
                waveform,
                bandwidth,
                pulse,
                ..
            } = jammer.waveform;
            let span = service.modem.occupied_span();
            let is_bursty = pulse.is_some_and(|pulse| pulse.duty_cycle.unit() < 0.75)
                || (waveform == Waveform::Sweep && bandwidth > span * 2.0)
                || (hops && jammer.signal.spectrum.half_width() * 4.0 < span);
            is_bursty
                && [UP, DOWN]
                    .into_iter()
                    .any(|end| self.can_reach(jammer, service, end))
        };
        let is_counted = self.baseband.mode == Mode::Waveform;
        if let Some(jammer) = self
            .jammers
            .iter()
            .find(comes_in_bursts)
            .filter(|_| !is_counted && (service.modem.decodes() || !service.is_coded()))
        {
            reader.warn(
                "modem",
                format!(
                    "the jammer `{}` hits this link in bursts, and the budget spreads its power evenly: \
                     `ber_theory`, the margin and the availability can be far too good",
                    jammer.name
                ),
                "count the errors, with baseband.mode = \"waveform\"",
            );
        }
    }

    /// Says which of a link's keys only the samples show, and refuses a lag that would take too long to replay.
    fn review_uncounted(&self, service: &Service, reader: &mut Reader) {
        const MOST_TICKS: u64 = 10_000;
        let modem = &service.modem;
        let predistorts = modem
            .predistortion
            .is_some_and(|kind| kind != Predistortion::None);
        for (key, is_given) in [
            ("phase_noise", modem.phase_noise.is_some()),
            ("predistortion", predistorts),
        ] {
            if is_given && self.baseband.mode == Mode::Analytic {
                let message =
                    format!("the budget leaves `{key}` out, and only the samples show it");
                reader.warn(
                    &format!("modem.{key}"),
                    message,
                    "count the errors, with baseband.mode = \"waveform\"",
                );
            }
        }
        let lag = service.acm.as_ref().and_then(|acm| acm.lag);
        if lag
            .is_some_and(|lag| lag.ticks(self.timeline.step).min(self.timeline.ticks) > MOST_TICKS)
        {
            reader.error(
                "acm_delay",
                format!("this delay can span more than {MOST_TICKS} ticks"),
                "give a shorter time, or raise `time.step`",
            );
        }
    }

    /// Refuses a chain that cannot run, or in which a set sample rate would alias a jammer.
    fn review_chain(&self, service: &Service, reader: &mut Reader) {
        if self.baseband.mode == Mode::Analytic {
            return;
        }
        let job = self.nominal_job(service);
        let key = if service.modem.samples_per_symbol.is_some() {
            "modem.samples_per_symbol"
        } else {
            "modem"
        };
        reader.sound(
            job.check()
                .err()
                .map(|message| (key, message))
                .into_iter()
                .collect(),
        );
        self.review_estimator(service, reader);
        if service.modem.follows_hops()
            && service
                .channel
                .as_ref()
                .is_some_and(|channel| channel.tube.is_some())
            && (service.bent_pipe().is_some() || service.shared_channel.is_some())
        {
            reader.warn(
                "modem.spreading.reduced_bandwidth",
                Modem::REDUCED_BANDWIDTH_CAVEAT,
                "leave it out, unless the noise in the whole transponder is well below the carrier",
            );
        }
    }

    /// A link's job at levels that any run could meet. Where the user has set the sample rate, every
    /// jammer that can reach it is as strong as the carrier.
    fn nominal_job(&self, service: &Service) -> Job {
        const CARRIER: Power = Power::from_watts(1.0);
        let hop = |end: usize| {
            let frequency = service.frequency(end)?;
            let jammers = (0..).zip(self.true_jammers()).filter(|(_, jammer)| {
                service.modem.samples_per_symbol.is_some() && self.can_reach(jammer, service, end)
            });
            let arrivals = jammers.map(|(number, jammer)| Arrival {
                source: Source::Jammer(number),
                is_remainder: false,
                is_leak: false,
                is_co_carrier: false,
                signal: jammer.signal,
                power: CARRIER,
                in_band: CARRIER,
                offset: jammer.frequency - frequency,
                cos_off_axis: 1.0,
                fade: Loss::ZERO,
            });
            Some(HopLevels {
                carrier: CARRIER,
                noise: CARRIER / 10.0,
                doppler: Doppler::default(),
                fading: None,
                interferers: arrivals.collect(),
            })
        };
        let on_board = service.channel.as_ref().map(|channel| {
            relay_alone(&Feed {
                channel,
                signal: &service.signal,
                uplink: None,
                stays_put: false,
            })
        });
        let source = JobSource {
            case: self,
            service,
            hops: [UP, DOWN].map(hop),
            relay: &on_board.unwrap_or_default().now,
            out_of_rate: OutOfRate::Kept,
            mode: None,
            mode_of: &|_| None,
        };
        source.job(StreamKey::from_seed(0))
    }

    /// Says where an estimator that the user has named does not apply.
    fn review_estimator(&self, service: &Service, reader: &mut Reader) {
        let estimator = self.baseband.estimator;
        let fades = service
            .terminals()
            .any(|terminal| terminal.scatter.is_some());
        let hides_noise = service.bent_pipe().is_some_and(|channel| {
            fades
                || channel.tube.is_some()
                || !channel
                    .filter
                    .is_flat_within(service.signal.spectrum.half_width())
        });
        let message = match (estimator, estimator.suits(&service.modem)) {
            (Estimator::Auto | Estimator::None, _) => return,
            (_, Err(why)) => format!("this link has no `ber_estimate`: {why}"),
            (Estimator::TailExtrapolation, _) if fades => {
                "this link has no `ber_estimate`: tail extrapolation does not apply in fading"
                    .into()
            }
            (Estimator::TailExtrapolation, _) => return,
            _ if hides_noise => "this estimator cannot integrate over uplink noise that passes a \
                tube, narrow filters or fading: `ber_estimate` is null where that noise makes the \
                errors, and `estimate_note` says so"
                .into(),
            _ => return,
        };
        reader.warn(
            "modem",
            message,
            "see `baseband.estimator`, whose default is \"auto\"",
        );
    }
}

/// Refuses a transponder that the carrier cannot pass.
fn review_width(service: &Service, reader: &mut Reader) -> Option<()> {
    let Some(width) = service
        .channel
        .as_ref()
        .map(|channel| channel.filter.bandwidth)
    else {
        return Some(());
    };
    let (modem, span) = (&service.modem, service.modem.occupied_span());
    // No equaliser gets symbols through less than their rate. A spread carrier can lose half its band.
    let narrowest = modem.symbol_rate.bandwidth().max(span / 2.0);
    // Here the chain's filters leave error vectors 20 to 24 dB below the carrier, at any roll-off.
    let clean = span * (1.5 + modem.rolloff).max(1.75);
    if width < narrowest {
        reader.error(
            "modem",
            format!("a transponder of {width} is too narrow for a carrier of {span}"),
            format!(
                "lower the symbol rate, or give the payload a `bandwidth` of at least \
                 {narrowest}, and {clean} for little distortion"
            ),
        );
        return None;
    }
    Some(())
}
