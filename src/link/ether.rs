//! All the link carriers of one direction at one tick, laid out so that a receiver skips those that
//! cannot reach it: out of its band, or behind the Earth.

use super::coupling::{Emitter, Listener, Platform, Source};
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
    reach_km: f64,
    service: Option<u32>,
    emitters: Range<u32>,
}

/// Emitters in clusters, and those in order of frequency.
pub struct EmitterIndex<'a> {
    clusters: Vec<Cluster>,
    emitters: Vec<Emitter<'a>>,
    widest_reach: Frequency,
}

/// The distance to the inner sphere's horizon. Two points see each other only within the sum of theirs.
fn horizon_km(platform: &Platform) -> f64 {
    (platform.state().position.norm_squared() - INNER_RADIUS_KM.powi(2))
        .max(0.0)
        .sqrt()
}

fn service_of(emitter: &Emitter) -> Option<u32> {
    match emitter.source {
        Source::Link { service, .. } => Some(service),
        Source::Jammer(_) => None,
    }
}

impl<'a> EmitterIndex<'a> {
    /// Takes the emitters in order of their sources.
    pub fn new(emitters: Vec<Emitter<'a>>) -> Self {
        let mut next = 0;
        let cluster = |members: &[Emitter]| {
            let position = |member: &Emitter| member.platform.state().position;
            let centre = members.iter().map(position).sum::<Vector>() / members.len() as f64;
            let reach_km = members
                .iter()
                .map(|member| (position(member) - centre).norm() + horizon_km(&member.platform))
                .fold(0.0, f64::max);
            let first = next;
            next += members.len() as u32;
            Cluster {
                frequency: members[0].frequency,
                centre,
                reach_km,
                service: service_of(&members[0]),
                emitters: first..next,
            }
        };
        let mut clusters: Vec<_> = emitters
            .chunk_by(|a, b| service_of(a) == service_of(b))
            .map(cluster)
            .collect();
        clusters.sort_by(|a, b| a.frequency.hz().total_cmp(&b.frequency.hz()));
        let widest_reach = emitters
            .iter()
            .map(|emitter| emitter.signal.spectrum.reach())
            .fold(Frequency::ZERO, Frequency::max);
        Self {
            clusters,
            emitters,
            widest_reach,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.emitters.is_empty()
    }

    /// The emitters that a receiver may hear, but for those of one declared link. It hears none of
    /// the others.
    pub fn around(
        &self,
        listener: &Listener,
        except: Option<u32>,
    ) -> impl Iterator<Item = &Emitter<'a>> {
        self.sent_between(listener.band(self.widest_reach), listener, except)
    }

    /// The emitters that may be in a receiver's sight and reach into a band, in order of
    /// frequency, but for those of one declared link.
    pub fn in_band(
        &self,
        (low, high): (Frequency, Frequency),
        listener: &Listener,
        except: Option<u32>,
    ) -> impl Iterator<Item = &Emitter<'a>> {
        self.sent_between(
            (low - self.widest_reach, high + self.widest_reach),
            listener,
            except,
        )
    }

    fn sent_between(
        &self,
        (low, high): (Frequency, Frequency),
        listener: &Listener,
        except: Option<u32>,
    ) -> impl Iterator<Item = &Emitter<'a>> {
        let band = self.clusters.partition_point(|one| one.frequency < low)
            ..self.clusters.partition_point(|one| one.frequency <= high);
        let here = listener.platform.state().position;
        let horizon = horizon_km(&listener.platform);
        let matters = move |one: &&Cluster| {
            (one.centre - here).norm_squared() <= (one.reach_km + horizon).powi(2)
                && one.service != except
        };
        self.clusters[band]
            .iter()
            .filter(matters)
            .flat_map(|one| &self.emitters[one.emitters.start as usize..one.emitters.end as usize])
    }
}
