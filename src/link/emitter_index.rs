//! All the link carriers of one direction at one tick, laid out so that a receiver skips those that
//! cannot reach it: out of its band, or behind the Earth.

use super::arrival::Source;
use super::coupling::{Emitter, SharedChannel, TunedReceiver};
use super::platform::Platform;
use crate::orbit::{EQUATORIAL_RADIUS_KM, Vector};
use crate::units::Frequency;
use std::ops::Range;

/// A sphere that lies inside the Earth and under every site's horizontal.
const INNER_RADIUS_KM: f64 = EQUATORIAL_RADIUS_KM - 25.0;

/// The emitters of one declared link, which share a frequency and a part of the sky.
struct Cluster {
    frequency: Frequency,
    centre: Vector,
    /// None of them is seen from farther than this, plus the viewer's own horizon.
    range_km: f64,
    service: Option<u32>,
    /// The channel that all of them share, and where the run of such clusters ends.
    shared: Option<SharedChannel>,
    shared_until: u32,
    emitters: Range<u32>,
}

/// The emitters that are no interferers to a receiver.
#[derive(Clone, Copy, Default)]
pub struct Ignored {
    pub wanted: Option<Source>,
    /// Its own declared link, whose satellites are alternatives to each other.
    pub service: Option<u32>,
    /// The carriers that it meets in its transponder instead.
    pub co_carriers: Option<SharedChannel>,
}

/// Emitters in clusters, and those in order of frequency.
pub struct EmitterIndex<'a> {
    clusters: Vec<Cluster>,
    emitters: Vec<Emitter<'a>>,
    /// The greatest half-width.
    widest: Frequency,
}

/// The distance to the inner sphere's horizon. Two points see each other only within the sum of theirs.
pub fn horizon_km(platform: &Platform) -> f64 {
    (platform.state().position.norm_squared() - INNER_RADIUS_KM.powi(2))
        .max(0.0)
        .sqrt()
}

impl<'a> EmitterIndex<'a> {
    /// Takes the emitters in order of their sources.
    pub fn new(emitters: Vec<Emitter<'a>>) -> Self {
        let mut next = 0;
        let cluster = |members: &[Emitter]| {
            let position = |member: &Emitter| member.end.platform.state().position;
            let centre = members.iter().map(position).sum::<Vector>() / members.len() as f64;
            let range_km = members
                .iter()
                .map(|member| (position(member) - centre).norm() + horizon_km(&member.end.platform))
                .fold(0.0, f64::max);
            let first = next;
            next += members.len() as u32;
            Cluster {
                frequency: members[0].frequency,
                centre,
                range_km,
                service: members[0].source.service(),
                shared: members[0].shared.filter(|_| members.len() == 1),
                shared_until: 0,
                emitters: first..next,
            }
        };
        let mut clusters: Vec<_> = emitters
            .chunk_by(|a, b| a.source.service() == b.source.service())
            .map(cluster)
            .collect();
        clusters.sort_by(|a, b| a.frequency.hz().total_cmp(&b.frequency.hz()));
        let mut end = 0;
        for run in clusters.chunk_by_mut(|a, b| a.shared == b.shared) {
            end += run.len() as u32;
            run.iter_mut().for_each(|one| one.shared_until = end);
        }
        let widest = emitters
            .iter()
            .map(Emitter::half_width)
            .fold(Frequency::ZERO, Frequency::max);
        Self {
            clusters,
            emitters,
            widest,
        }
    }

    /// Whether any sends more than its carrier.
    pub fn leaks(&self) -> bool {
        self.emitters.iter().any(Emitter::leaks)
    }

    pub fn is_empty(&self) -> bool {
        self.emitters.is_empty()
    }

    /// The emitters that a receiver may hear, but for those that it ignores. It hears none of the
    /// others.
    pub fn around(
        &self,
        receiver: &TunedReceiver,
        ignored: Ignored,
    ) -> impl Iterator<Item = &Emitter<'a>> {
        let (low, high) = receiver.band(self.widest);
        let mut next = self.clusters.partition_point(|one| one.frequency < low);
        let end = self.clusters.partition_point(|one| one.frequency <= high);
        let here = receiver.end.platform.state().position;
        let horizon = horizon_km(&receiver.end.platform);
        let is_co_carrier =
            move |shared| ignored.co_carriers.is_some() && shared == ignored.co_carriers;
        let clusters = std::iter::from_fn(move || {
            while next < end {
                let one = &self.clusters[next];
                if is_co_carrier(one.shared) {
                    next = one.shared_until as usize;
                    continue;
                }
                next += 1;
                if (one.centre - here).norm_squared() <= (one.range_km + horizon).powi(2)
                    && one.service != ignored.service
                {
                    return Some(one);
                }
            }
            None
        });
        clusters
            .flat_map(|one| &self.emitters[one.emitters.start as usize..one.emitters.end as usize])
            .filter(move |emitter| {
                Some(emitter.source) != ignored.wanted && !is_co_carrier(emitter.shared)
            })
    }
}
