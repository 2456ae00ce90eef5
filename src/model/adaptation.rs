//! A link that adapts its modulation and its code.

use super::mode_tubes::ModeTubes;
use crate::baseband::Modem;
use crate::link::acm::ModeTable;
use crate::units::{Duration, Loss};
use std::sync::Arc;

/// Adaptive coding and modulation.
#[derive(Clone, Debug)]
pub struct Adaptation {
    pub modes: Arc<ModeTable>,
    /// Over each mode's threshold, with the implementation loss.
    pub margin: Loss,
    /// How old the SINR is that a mode is chosen by.
    pub lag: Option<Lag>,
    /// If there is a tube.
    pub tubes: Option<Arc<ModeTubes>>,
}

/// The time from the receiver's measurement to the first frame in the mode that follows from it.
#[derive(Clone, Copy, Debug)]
pub enum Lag {
    /// The link's own delay, there and back.
    RoundTrip,
    Fixed(Duration),
}

impl Lag {
    /// The most that it can be. A round trip through a satellite at twice the geostationary altitude is less.
    fn longest(self) -> Duration {
        match self {
            Self::RoundTrip => Duration::from_seconds(1.2),
            Self::Fixed(lag) => lag,
        }
    }

    /// The most earlier ticks that a choice depends on.
    pub fn ticks(self, step: Duration) -> u64 {
        (self.longest() / step).ceil() as u64
    }

    /// On a link with this delay one way.
    pub fn on(self, delay: Duration) -> Duration {
        match self {
            Self::RoundTrip => (delay * 2.0).min(self.longest()),
            Self::Fixed(lag) => lag,
        }
    }
}

/// The modem that is on the air in an adaptive mode. Where no mode closes, that is the most robust.
/// Without a `standard` the modes are only a table, and the modem stays what it is.
pub fn modem_in(modem: &Modem, acm: Option<&Adaptation>, mode: Option<usize>) -> Modem {
    match acm.filter(|_| modem.standard.is_some()) {
        Some(acm) => modem.in_mode(
            &mode
                .map_or_else(|| acm.modes.most_robust(), |mode| &acm.modes.modes()[mode])
                .name,
        ),
        None => modem.clone(),
    }
}
