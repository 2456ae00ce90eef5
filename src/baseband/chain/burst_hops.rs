//! The hops that the bursts of a batch take.

use super::burst::{Burst, Bursts};
use super::channel_design::ChannelDesign;
use crate::baseband::{Direction, HopChannel};
use crate::dsp::{LANES, Lanes};
use crate::random::StreamKey;
use crate::units::Frequency;

/// One burst on one hop, which its job may not have.
#[derive(Clone, Copy)]
pub struct BurstHop<'a> {
    /// The burst.
    pub burst: Burst<'a>,
    /// The hop.
    pub hop: Option<&'a HopChannel>,
    /// Which of the two it is.
    pub direction: Direction,
}

/// The same hop of every lane.
#[derive(Clone, Copy)]
pub struct BurstHops<'a>(pub [BurstHop<'a>; LANES]);

impl<'a> BurstHop<'a> {
    fn new(burst: Burst<'a>, direction: Direction) -> Self {
        let hop = match direction {
            Direction::Up => &burst.job.uplink,
            Direction::Down => &burst.job.downlink,
        };
        Self {
            burst,
            hop: hop.as_ref(),
            direction,
        }
    }

    /// Keys what belongs to this hop, in all of the job's bursts.
    pub fn job_key(&self, purpose: &str) -> StreamKey {
        self.burst
            .job
            .key
            .numbered(self.direction as u64)
            .named(purpose)
    }

    /// Keys what belongs to this hop of this burst.
    pub fn key(&self, purpose: &str) -> StreamKey {
        self.job_key(purpose).numbered(self.burst.index)
    }

    /// The rate of the samples.
    pub fn sample_rate(&self, design: &ChannelDesign) -> Frequency {
        self.burst.job.modem.symbol_rate.bandwidth() * design.samples_per_symbol as f64
    }
}

impl<'a> BurstHops<'a> {
    /// No hop at all.
    pub fn none(bursts: &Bursts<'a>) -> Self {
        Self(bursts.map(|burst| BurstHop {
            burst,
            hop: None,
            direction: Direction::Up,
        }))
    }

    /// The uplink, where a downlink follows it.
    pub fn ahead_of_transponder(bursts: &Bursts<'a>) -> Self {
        let uplinks = bursts.map(|burst| BurstHop::new(burst, Direction::Up));
        Self(uplinks.map(|one| BurstHop {
            hop: one.hop.filter(|_| one.burst.job.downlink.is_some()),
            ..one
        }))
    }

    /// The hop that ends at the link's receiver.
    pub fn last(bursts: &Bursts<'a>) -> Self {
        Self(bursts.map(|burst| match burst.job.downlink {
            Some(_) => BurstHop::new(burst, Direction::Down),
            None => BurstHop::new(burst, Direction::Up),
        }))
    }

    /// A number from each lane's hop, or zero.
    pub fn each(&self, value: impl Fn(&HopChannel) -> f64) -> Lanes {
        Lanes::from_fn(|lane| self.0[lane].hop.map_or(0.0, &value))
    }

    /// The RMS of each lane's noise behind the matched filter.
    pub fn noise_rms(&self) -> Lanes {
        self.each(|hop| hop.esn0.map_or(0.0, |esn0| esn0.linear().sqrt().recip()))
    }
}
