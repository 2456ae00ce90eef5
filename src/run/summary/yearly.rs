//! A link's availability in an average year: ITU-R P.618-14 section 8, on each hop.
//!
//! The weather at the two stations is taken as independent, and the run's geometry as typical.

use super::digest::Digest;
use crate::antenna::Polarization;
use crate::model::{Case, Service};
use crate::propagation::{Bound, Exposure};
use crate::record::tables::Yearly;
use crate::units::Angle;

/// The elevations and margins of each hop, over the ticks at which the link works in a clear sky.
#[derive(Default)]
pub struct Exposures {
    hops: [Exposure; 2],
    /// The sum of `cos 2τ` on each hop, which is what the rain loss follows.
    tilts: [f64; 2],
    ticks: u64,
}

impl Exposures {
    /// `None` for a link that the method does not cover.
    pub fn new(case: &Case, service: &Service) -> Option<Self> {
        let grounds = || {
            service
                .terminals()
                .map(|terminal| &case.grounds[terminal.leg.station])
        };
        let fades = service
            .terminals()
            .any(|terminal| terminal.scatter.is_some());
        let is_plain = !fades
            && service.ends.iter().all(|end| end.len() <= 1)
            && grounds().all(|ground| !ground.route.moves());
        (is_plain && grounds().any(|ground| !ground.forecast.is_vacuum())).then(Self::default)
    }

    pub fn add(&mut self, row: &Digest) {
        let mut works = false;
        for ((exposure, tilts), hop) in self.hops.iter_mut().zip(&mut self.tilts).zip(row.hops()) {
            if let Some((elevation, margin)) = hop.elevation_deg.zip(hop.fade_margin_db) {
                exposure.add(elevation, margin, 1.0);
                *tilts += hop.tilt_deg.map_or(0.0, |tilt| (tilt * 2.0).cos());
                works = true;
            }
        }
        self.ticks += u64::from(works);
    }

    pub fn availability(&self, service: &Service, all_ticks: u64, in_view: u64) -> Yearly {
        let of_hop = |end: usize| {
            let cosine = (self.tilts[end] / self.ticks.max(1) as f64).clamp(-1.0, 1.0);
            let wave = Polarization::Linear(Angle::from_radians(cosine.acos() / 2.0));
            self.hops[end].outage(|elevation, exceedance| {
                service.ends[end][0].leg.fade(wave, elevation, exceedance)
            })
        };
        let outages: Vec<_> = (0..2).filter_map(of_hop).collect();
        let over = |ticks: u64| {
            let in_clear_sky = self.ticks as f64 / ticks as f64;
            let available = in_clear_sky
                * outages
                    .iter()
                    .map(|outage| 1.0 - outage.share.unit())
                    .product::<f64>();
            let weighty = outages
                .iter()
                .filter(|outage| in_clear_sky * outage.share.unit() >= 0.1 * (1.0 - available));
            let bound = match weighty
                .max_by(|a, b| a.share.unit().total_cmp(&b.share.unit()))
                .map_or(Bound::Estimate, |outage| outage.bound)
            {
                Bound::Estimate => "estimate",
                Bound::AtMost => "at least",
                Bound::AtLeast => "at most",
            };
            (100.0 * available, bound)
        };
        let (availability_percent, bound) = over(all_ticks);
        let (in_view_percent, in_view_bound) = (in_view > 0).then(|| over(in_view)).unzip();
        Yearly {
            availability_percent,
            bound,
            in_view_percent,
            in_view_bound,
        }
    }
}
