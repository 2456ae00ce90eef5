//! A receiver with no wanted signal, checked and prepared, with what it is to be protected from.

use super::jammer::{AimedAt, Base};
use crate::link::arrival::Source;
use crate::link::epfd::{MeteredBand, Stepping};
use crate::link::noise::Noise;
use crate::link::platform::Platform;
use crate::link::radio::{Aim, Radio, Steering};
use crate::link::selectivity::Selectivity;
use crate::link::victim::Rejection;
use crate::propagation::{Losses, noise};
use crate::regulation::epfd::Mask;
use crate::regulation::s1503::Sampling;
use crate::regulation::status::Citation;
use crate::units::{Angle, Duration, FluxDensity, Fraction, Frequency, Length, Ratio, Temperature};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

/// One victim, or one member of a group of them.
#[derive(Clone, Debug)]
pub struct VictimReceiver {
    pub name: String,
    /// The position of its `[[victim]]` in the file.
    pub table: usize,
    pub base: Base,
    pub target: AimedAt,
    pub radio: Arc<Radio>,
    /// Otherwise it matches every wave.
    pub is_polarized: bool,
    /// Whether it hears satellites below its horizontal.
    pub sees_dip: bool,
    pub frequency: Frequency,
    pub selectivity: Selectivity,
    pub rejection: Rejection,
    pub noise: Noise,
    /// On the ground the man-made noise, and in orbit the Earth's brightness; and the galaxy's.
    pub brightness: [Temperature; 2],
    /// The links, the jammers and the sets of crosslinks that it does not count, by their positions.
    pub ignored: Arc<[Vec<Range<usize>>; 3]>,
    pub criteria: Vec<Criterion>,
    pub epfd: Option<VictimEpfd>,
    pub sky: Option<SkySurvey>,
    pub mitigation: Option<Mitigation>,
}

/// A level that may be exceeded for a share of the time.
#[derive(Clone, Copy, Debug)]
pub enum Criterion {
    InterferenceToNoise {
        citation: Citation,
        level: Ratio,
        exceeded: Fraction,
    },
    /// The flux through a gain of 1, as a mean over some time if that is given.
    Flux {
        citation: Citation,
        level: FluxDensity,
        exceeded: Fraction,
        averaging: Option<Duration>,
    },
}

/// Whose flux an EPFD sums up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EpfdKind {
    /// That of satellites, on the ground.
    Down,
    /// That of earth stations, in orbit.
    Up,
    /// That of satellites, in orbit.
    InterSatellite,
}

impl EpfdKind {
    /// As `compliance` names it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Down => "epfd",
            Self::Up => "epfd up",
            Self::InterSatellite => "epfd inter-satellite",
        }
    }
}

/// What ITU-R S.1503 asks of the sampling of one receiver's EPFD, and what the run does.
#[derive(Clone, Copy, Debug)]
pub struct Resolution {
    /// `None` if nothing that it hears moves.
    pub asked: Option<Sampling>,
    pub stepping: Stepping,
    /// Whether links are among the senders, which choose their satellites at the ticks alone.
    pub has_links: bool,
    /// The longest period of their orbits.
    pub period: Duration,
}

/// Those that have been worked out, by the kind, and by the band and the beam as some numbers' bits.
pub type Resolutions = Arc<Mutex<HashMap<(u8, [u64; 5]), Resolution>>>;

/// How a victim's EPFD is taken, and what it is held against.
#[derive(Clone, Debug)]
pub struct VictimEpfd {
    pub kind: EpfdKind,
    pub band: MeteredBand,
    pub limits: Vec<(Citation, EpfdLimit)>,
    /// Whether its worst place is sought.
    pub is_searched: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum EpfdLimit {
    Mask(Mask),
    Level {
        level: FluxDensity,
        exceeded: Fraction,
    },
}

impl EpfdLimit {
    /// The level that may be reached for a share of the time, if that is limited.
    pub fn allowed_db(&self, share: Fraction) -> Option<f64> {
        match self {
            Self::Mask(mask) => Some(mask.limit_db(share)),
            Self::Level { level, exceeded } => {
                (share > *exceeded || *exceeded == Fraction::ZERO).then_some(level.dbw_m2())
            }
        }
    }
}

/// A telescope's loss of data over its whole sky (ITU-R S.1586).
#[derive(Clone, Copy, Debug)]
pub struct SkySurvey {
    pub trials: u32,
    /// Otherwise each cell is observed in its middle.
    pub is_random: bool,
    pub min_elevation: Angle,
    pub threshold: FluxDensity,
    pub averaging: Duration,
    pub allowed: (Citation, Fraction),
}

/// What the operators of some constellations do for a victim on the ground.
#[derive(Clone, Debug)]
pub struct Mitigation {
    /// They aim no beam at the ground within this distance of it.
    pub radius: Option<Length>,
    /// A satellite this near to its line of sight is silent.
    pub boresight: Option<Angle>,
    /// By position.
    pub constellations: Vec<usize>,
}

impl VictimReceiver {
    pub fn bandwidth(&self) -> Frequency {
        self.selectivity.victim.symbol_rate.bandwidth()
    }

    /// Whether it has no pointing of its own, and so looks up or down.
    pub fn is_aimless(&self) -> bool {
        matches!(
            (self.target, self.radio.steering),
            (AimedAt::Nothing, Steering::Track)
        )
    }

    /// Whether it counts a source. `service_of` gives the first link of a set of beams.
    pub fn counts(&self, source: Source, service_of: impl FnOnce(u16) -> usize) -> bool {
        let (kind, position) = match source {
            Source::Link { service, .. } => (0, service as usize),
            Source::Beam(beam) => (0, service_of(beam.set)),
            Source::Jammer(jammer) => (1, jammer as usize),
            Source::Crosslink { set, .. } => (2, usize::from(set)),
        };
        !self.ignored[kind]
            .iter()
            .any(|range| range.contains(&position))
    }

    /// Its system temperature, without the Sun.
    pub fn temperature(&self, platform: &Platform, aim: &Aim) -> Temperature {
        let (radio, [around, galaxy]) = (&*self.radio, self.brightness);
        let Platform::Ground { site, weather } = platform else {
            return self
                .noise
                .in_orbit(radio, self.brightness, &platform.state().position);
        };
        let elevation = site.elevation(&aim.axis);
        let (now, clear) =
            radio
                .slant_paths
                .as_ref()
                .map_or((Losses::VACUUM, Losses::VACUUM), |paths| {
                    let now = paths.losses(weather, radio.polarization, elevation, || {
                        site.azimuth(&aim.axis)
                    });
                    (now, paths.in_clear_sky(weather, elevation, &now))
                });
        let man_made = noise::man_made_in_beam(around, elevation, radio.beam.beamwidth());
        self.noise
            .on_ground(radio, elevation, [&now, &clear], [man_made, galaxy])
    }
}
