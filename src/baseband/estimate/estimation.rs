//! Gathers the evidence of a job's bursts, and judges whether it bears an estimate.

use super::observer::Moments;
use super::tail::Histogram;
use super::{Estimate, Estimator, Evidence, Inapplicable, Method};
use crate::baseband::statistics::{Interval, Spread};
use crate::baseband::theory::{boundary, differential_bit_errors, margin, regenerative};
use crate::baseband::{Modem, Modulation};
use crate::math::gaussian_tail;
use num_complex::Complex64;

/// A sum is trusted once it is this many times its largest term.
const FEWEST_TERMS: f64 = 5.0;

/// The errors from which a count serves as an estimate.
const FEWEST_ERRORS: f64 = 10.0;

/// The evidence of one receiver.
#[derive(Clone, Debug, Default, PartialEq)]
struct Receiver {
    errors: Spread,
    largest: f64,
    moments: Moments,
    margins: Option<Box<Histogram>>,
}

/// The evidence of one job.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimation {
    estimator: Result<Estimator, Inapplicable>,
    falls_back: bool,
    modulation: Modulation,
    last: Receiver,
    on_board: Option<Box<Receiver>>,
}

impl Estimation {
    /// With no evidence yet.
    pub fn new(estimator: Estimator, modem: &Modem) -> Self {
        Self {
            estimator: estimator.suits(modem).map(|()| estimator),
            falls_back: estimator == Estimator::Auto,
            modulation: modem.modulation,
            last: Receiver::default(),
            on_board: None,
        }
    }

    /// Takes in a burst at the link's last receiver.
    pub fn add(&mut self, evidence: &Evidence) {
        self.last.add(evidence);
    }

    /// Takes in a burst at a regenerative transponder's receiver.
    pub fn add_uplink(&mut self, evidence: &Evidence) {
        self.on_board.get_or_insert_default().add(evidence);
    }

    /// The standard error over the estimate, for an estimator that the user chose and that has one.
    pub fn relative_error(&self) -> Option<f64> {
        let error = |receiver: &Receiver| {
            receiver.weighted_mean(Method::SemiAnalytic).ok()?;
            Some(receiver.errors.relative_variance()?.sqrt() * receiver.errors.student_factor())
        };
        let last = error(&self.last).filter(|_| !self.falls_back)?;
        Some(last.max(self.on_board.as_deref().map_or(Some(0.0), error)?))
    }

    /// The estimate, held against the count and its interval.
    pub fn finish(
        &self,
        count: &Spread,
        counted: Interval,
        faded: bool,
    ) -> Result<Estimate, Inapplicable> {
        let estimate = self.of_both_hops(faded).and_then(|estimate| {
            let plausible = (counted.low / 2.0..=counted.high * 2.0).contains(&estimate.ber);
            plausible
                .then_some(estimate)
                .ok_or(Inapplicable::Contradicted)
        });
        let count_is_better = match estimate {
            Err(Inapplicable::Contradicted) => count.errors() > 0.0,
            Ok(Estimate {
                interval: Some(interval),
                ..
            }) if interval.span() < counted.span() => false,
            _ => count.errors() >= FEWEST_ERRORS,
        };
        if self.falls_back && count_is_better {
            return Ok(Estimate {
                ber: count.rate(),
                interval: Some(counted),
                method: Method::Count,
            });
        }
        estimate
    }

    fn of_both_hops(&self, faded: bool) -> Result<Estimate, Inapplicable> {
        let last = self.of_one_hop(&self.last, faded)?;
        let Some(on_board) = &self.on_board else {
            return Ok(last);
        };
        let first = self.of_one_hop(on_board, faded)?;
        Ok(Estimate {
            ber: regenerative(first.ber, last.ber),
            interval: first
                .interval
                .zip(last.interval)
                .map(|(up, down)| Interval {
                    low: regenerative(up.low, down.low),
                    high: regenerative(up.high.min(0.5), down.high.min(0.5)),
                }),
            method: if first.ber > last.ber {
                first.method
            } else {
                last.method
            },
        })
    }

    fn of_one_hop(&self, receiver: &Receiver, faded: bool) -> Result<Estimate, Inapplicable> {
        let bare = |method, ber| Estimate {
            ber,
            interval: None,
            method,
        };
        match self.estimator? {
            Estimator::None => Err(Inapplicable::NotAsked),
            _ if receiver.moments.decisions == 0.0 => Err(Inapplicable::TooFewTerms),
            Estimator::SemiAnalytic => receiver.weighted_mean(Method::SemiAnalytic),
            Estimator::VarianceScaling => receiver.weighted_mean(Method::VarianceScaling),
            Estimator::MeanShift => receiver.weighted_mean(Method::MeanShift),
            Estimator::TailExtrapolation => {
                let margins = receiver
                    .margins
                    .as_ref()
                    .filter(|_| !faded)
                    .ok_or(Inapplicable::OtherTail)?;
                Ok(bare(
                    Method::TailExtrapolation,
                    margins.extrapolate()? * self.boundaries_per_bit(),
                ))
            }
            Estimator::Auto => receiver
                .weighted_mean(Method::SemiAnalytic)
                .or_else(|reason| {
                    if faded {
                        Err(reason)
                    } else {
                        Ok(bare(
                            Method::GaussianFit,
                            self.gaussian_fit(&receiver.moments),
                        ))
                    }
                }),
        }
    }

    fn boundaries_per_bit(&self) -> f64 {
        let bits = f64::from(self.modulation.bits_per_symbol());
        bits.min(2.0) / bits
    }

    /// The BER if all that scatters the decision samples were Gaussian.
    fn gaussian_fit(&self, moments: &Moments) -> f64 {
        let signal = moments.signal / moments.decisions;
        let squares = moments.squares / moments.decisions;
        let noise_power = moments.noise_power / moments.decisions;
        if self.modulation.differences() > 0 {
            let scatter = (squares.re + squares.im - signal.norm() + noise_power).max(1e-12);
            let earlier = Complex64::from((signal.norm() / scatter).sqrt());
            return differential_bit_errors(
                self.modulation,
                earlier,
                earlier * Complex64::cis(signal.arg()),
                100.0,
            );
        }
        // A tube squeezes the scatter along the symbol, and not across it.
        let nearest = boundary(self.modulation);
        let along = squares.re - signal.re.powi(2);
        let across = squares.im - signal.im.powi(2);
        let variance = along * nearest.im.powi(2) + across * nearest.re.powi(2) + noise_power / 2.0;
        let crosses = |side| gaussian_tail(margin(side, nearest) / variance.max(1e-12).sqrt());
        (crosses(signal) + crosses(signal.conj())) / 2.0 * self.boundaries_per_bit()
    }
}

impl Receiver {
    fn add(&mut self, evidence: &Evidence) {
        let more = evidence.moments;
        if more.decisions == 0.0 {
            return;
        }
        self.errors.add(evidence.errors, more.decisions);
        self.largest = self.largest.max(evidence.largest);
        self.moments.decisions += more.decisions;
        self.moments.signal += more.signal;
        self.moments.squares += more.squares;
        self.moments.noise_power += more.noise_power;
        match (&mut self.margins, &evidence.margins) {
            (Some(margins), Some(more)) => margins.add(more),
            (None, first) => self.margins.clone_from(first),
            (Some(_), None) => {}
        }
    }

    fn weighted_mean(&self, method: Method) -> Result<Estimate, Inapplicable> {
        if self.moments.noise_power == 0.0 {
            Err(Inapplicable::NoNoise)
        } else if self.errors.errors() <= FEWEST_TERMS * self.largest {
            Err(Inapplicable::TooFewTerms)
        } else {
            Ok(Estimate {
                ber: self.errors.rate(),
                interval: self.errors.interval(),
                method,
            })
        }
    }
}
