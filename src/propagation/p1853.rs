//! Rain in time at many sites: ITU-R P.1853-2.
//!
//! One white noise drives a fast and a slow filter at each site, and their sum is a standard normal
//! that says how bad the weather is. Each path turns it into its own losses. The noises of the sites
//! are correlated by distance: each is drawn given those of its nearest neighbours among the sites
//! before it (Vecchia's method). That is exact for a few sites and linear in the number of many,
//! and a site never changes the weather of one that is listed earlier.

use super::cells::{MEAN_EARTH_RADIUS, local_axes};
use super::elevation_table::ElevationTable;
use super::p618::{rain, scintillation};
use super::turbulence::{Modes, Turbulence};
use super::{Condition, Exceedance, RainDistribution, WeatherState};
use crate::math::{gaussian_tail, gaussian_tail_inverse};
use crate::random::StreamKey;
use crate::units::{Angle, Duration, Fraction, Length};
use nalgebra::{DMatrix, DVector, Vector3};
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::f64::consts::LN_2;

/// The rate per second and the weight of each filter.
const FILTER_RATES: [f64; 2] = [9.0186e-4, 5.0990e-5];
const FILTER_WEIGHTS: [f64; 2] = [0.3746, 0.7738];

const NEIGHBOURS: usize = 24;

/// Sites farther apart than this, where the correlation is under 0.01, do not see each other.
const CORRELATION_RANGE: Length = Length::from_km(3000.0);

/// A place with weather of its own.
#[derive(Clone, Copy, Debug)]
pub struct WeatherSite<'a> {
    /// Keys the site's random stream.
    pub name: &'a str,
    pub latitude: Angle,
    pub longitude: Angle,
}

#[derive(Clone, Debug)]
struct SiteState {
    rng: Xoshiro256PlusPlus,
    /// The earlier sites that this one's noise leans on, and how much.
    neighbours: Vec<(usize, f64)>,
    own_weight: f64,
    filters: [f64; 2],
    turbulence: Modes,
}

/// The stochastic weather of a set of sites, advanced one step at a time.
#[derive(Clone, Debug)]
pub struct WeatherProcess {
    sites: Vec<SiteState>,
    noise: Vec<f64>,
    decay: [f64; 2],
    kick: [f64; 2],
    /// The filters' weights, scaled so that the sum has unit variance at a long step too.
    weights: [f64; 2],
    turbulence: Turbulence,
    distribution: RainDistribution,
}

impl WeatherProcess {
    /// The weather at the first tick, drawn from the long-term law.
    pub fn new(
        key: StreamKey,
        sites: &[WeatherSite],
        step: Duration,
        distribution: RainDistribution,
    ) -> Self {
        let decay = FILTER_RATES.map(|rate| (-rate * step.seconds()).exp());
        let kick = FILTER_RATES.map(|rate| (-(-2.0 * rate * step.seconds()).exp_m1()).sqrt());
        // The correlation of the two filters, which share their noise.
        let shared = (kick[0] * kick[1]
            / -(-(FILTER_RATES[0] + FILTER_RATES[1]) * step.seconds()).exp_m1())
        .min(1.0);
        let [fast, slow] = FILTER_WEIGHTS;
        let deviation = (fast * fast + slow * slow + 2.0 * fast * slow * shared).sqrt();

        let turbulence = Turbulence::new(step);
        let places: Vec<_> = sites
            .iter()
            .map(|site| local_axes(site.latitude, site.longitude)[2])
            .collect();
        let states = sites.iter().enumerate().map(|(index, site)| {
            let mut rng = key.named(site.name).rng();
            let (neighbours, own_weight) = lean_on_neighbours(&places[..index], &places[index]);
            SiteState {
                turbulence: turbulence.start(&mut rng),
                rng,
                neighbours,
                own_weight,
                filters: [0.0; 2],
            }
        });
        let mut process = Self {
            sites: states.collect(),
            noise: vec![0.0; sites.len()],
            decay,
            kick,
            weights: FILTER_WEIGHTS.map(|weight| weight / deviation),
            turbulence,
            distribution,
        };
        process.drive([0.0, 0.0], [1.0, shared]);
        process.drive([1.0, 1.0], [0.0, (1.0 - shared * shared).sqrt()]);
        process
    }

    /// Draws one correlated noise for each site, and sets each filter to `decay x + kick noise`.
    fn drive(&mut self, decay: [f64; 2], kick: [f64; 2]) {
        for (index, site) in self.sites.iter_mut().enumerate() {
            let own: f64 = StandardNormal.sample(&mut site.rng);
            let leaning: f64 = site
                .neighbours
                .iter()
                .map(|&(other, weight)| weight * self.noise[other])
                .sum();
            let noise = leaning + site.own_weight * own;
            self.noise[index] = noise;
            site.filters = [0, 1].map(|i| decay[i] * site.filters[i] + kick[i] * noise);
        }
    }

    /// Moves on by one step.
    pub fn advance(&mut self) {
        self.drive(self.decay, self.kick);
        for site in &mut self.sites {
            self.turbulence.advance(&mut site.turbulence, &mut site.rng);
        }
    }

    /// How bad a site's weather is now: a standard normal.
    fn severity(&self, site: usize) -> f64 {
        let [fast, slow] = self.sites[site].filters;
        self.weights[0] * fast + self.weights[1] * slow
    }

    /// The present weather of a site, by its place in the list.
    pub fn condition(&self, site: usize) -> Condition {
        let exceedance = |normal: f64| Exceedance::new(Fraction::from_unit(gaussian_tail(normal)));
        // Fades take P.618's distribution, whose tail is longer than the normal's. Enhancements
        // mirror them.
        let level = self.turbulence.level(&self.sites[site].turbulence);
        Condition::Stochastic(WeatherState {
            exceedance: exceedance(self.severity(site)),
            scintillation: scintillation::fade_factor(exceedance(level.abs())).copysign(level),
            distribution: self.distribution,
        })
    }
}

/// The best linear prediction of a place's noise from that of its nearest earlier places, and the
/// standard deviation of what it leaves.
fn lean_on_neighbours(earlier: &[Vector3<f64>], place: &Vector3<f64>) -> (Vec<(usize, f64)>, f64) {
    let correlation = |a: &Vector3<f64>, b: &Vector3<f64>| {
        rain::correlation(MEAN_EARTH_RADIUS * 2.0 * ((a - b).norm() / 2.0).min(1.0).asin())
    };
    let least_cosine = (CORRELATION_RANGE / MEAN_EARTH_RADIUS).cos();
    let mut near: Vec<_> = earlier
        .iter()
        .map(|other| other.dot(place))
        .zip(0..)
        .filter(|&(cosine, _)| cosine > least_cosine)
        .collect();
    near.sort_by(|a, b| b.0.total_cmp(&a.0));
    let near: Vec<usize> = near
        .into_iter()
        .take(NEIGHBOURS)
        .map(|(_, index)| index)
        .collect();

    // The small addition to the diagonal lets several sites stand in one place.
    let among = DMatrix::from_fn(near.len(), near.len(), |i, j| {
        correlation(&earlier[near[i]], &earlier[near[j]]) + if i == j { 1e-10 } else { 0.0 }
    });
    let toward = DVector::from_fn(near.len(), |i, _| correlation(&earlier[near[i]], place));
    let weights = among
        .cholesky()
        .expect("an exponential correlation is positive definite on a sphere")
        .solve(&toward);
    let own_weight = (1.0 - weights.dot(&toward)).max(0.0).sqrt();
    (
        near.into_iter().zip(weights.iter().copied()).collect(),
        own_weight,
    )
}

/// The factor that takes P.618's rain loss to zero as `p` nears the share of the year with rain
/// on the path. It starts at half that share, but spares the curve up to 1 % where it can.
pub(super) fn taper(p: Exceedance, ln_wet_percent: f64) -> f64 {
    let ln_start = (ln_wet_percent - LN_2)
        .clamp(0.0, Exceedance::WET.ln_percent)
        .min(ln_wet_percent - 0.2);
    ((ln_wet_percent - p.ln_percent) / (ln_wet_percent - ln_start)).clamp(0.0, 1.0)
}

/// The Recommendation's log-normal, `ln A = m + s Q^-1(p / P0)`, fitted at every elevation.
#[derive(Clone, Debug)]
pub(super) struct LogNormalFit {
    wet_percent: f64,
    /// `m` and `s`. `None` where rain is too rare to give two points.
    parameters: Option<ElevationTable<2>>,
}

impl LogNormalFit {
    /// Fits `ln_loss`, the logarithm of the rain loss in dB, by least squares.
    pub fn new(rain_probability: Fraction, ln_loss: impl Fn(Angle, Exceedance) -> f64) -> Self {
        const PERCENTS: [f64; 13] = [
            0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1.0, 2.0, 3.0, 5.0, 10.0,
        ];
        const DESERT_PERCENTS: [f64; 4] = [0.001, 0.002, 0.003, 0.005];
        let wet_percent = rain_probability.percent();
        let rarer = if wet_percent <= PERCENTS[1] {
            &DESERT_PERCENTS[..]
        } else {
            &[]
        };
        let points: Vec<_> = rarer
            .iter()
            .chain(&PERCENTS)
            .filter(|&&percent| percent < wet_percent)
            .map(|&percent| {
                (
                    gaussian_tail_inverse(percent / wet_percent),
                    Exceedance::new(Fraction::from_percent(percent)),
                )
            })
            .collect();
        let count = points.len() as f64;
        let mean_x = points.iter().map(|(x, _)| x).sum::<f64>() / count;
        let spread_x: f64 = points.iter().map(|(x, _)| (x - mean_x).powi(2)).sum();
        let fit = |elevation| {
            let (sum, moment) = points.iter().fold((0.0, 0.0), |(sum, moment), &(x, p)| {
                let y = ln_loss(elevation, p);
                (sum + y, moment + (x - mean_x) * y)
            });
            let s = moment / spread_x;
            [sum / count - s * mean_x, s]
        };
        Self {
            wet_percent,
            parameters: (points.len() >= 2).then(|| ElevationTable::new(fit)),
        }
    }

    /// The logarithm of the loss in dB, if it rains.
    pub fn ln_loss(&self, elevation: Angle, p: Exceedance) -> Option<f64> {
        let [m, s] = self
            .parameters
            .as_ref()
            .filter(|_| p.percent < self.wet_percent)?
            .at(elevation);
        Some(m + s * gaussian_tail_inverse(p.percent / self.wet_percent))
    }
}
