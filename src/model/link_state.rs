//! A link at one instant, and what disturbs its carrier under each premise.

use super::service::Service;
use crate::baseband::Detector;
use crate::link::arrival::steady_and_noise;
use crate::link::cascade::{Cascade, Disturbance};
use crate::link::channel::Relay;
use crate::link::filters::Filtering;
use crate::link::hop::{DOWN, HopState, UP};
use crate::link::relay::{Premise, Relayed};
use crate::link::transponder::InBand;
use crate::units::{Duration, Frequency, Power, SPEED_OF_LIGHT};

/// A link's hops and its transponder.
#[derive(Clone, Copy)]
pub struct LinkState<'a> {
    pub service: &'a Service,
    /// Which of each end's stations is in use.
    pub terminals: [usize; 2],
    pub hops: [Option<HopState<'a>>; 2],
    pub relayed: &'a Relayed,
}

impl LinkState<'_> {
    pub(super) fn each<T>(&self, of: impl Fn(&HopState) -> T) -> [Option<T>; 2] {
        [
            self.hops[UP].as_ref().map(&of),
            self.hops[DOWN].as_ref().map(&of),
        ]
    }

    /// A hop's carrier, and the noise in its matched filter.
    #[inline]
    fn levels(&self, hop: &HopState, premise: Premise) -> (Power, Power) {
        let (carrier, noise) = match premise {
            Premise::ClearSky => (
                hop.carrier.received * hop.fade().linear(),
                hop.noise.in_clear_sky,
            ),
            _ => (hop.carrier.received, hop.noise.system),
        };
        (
            carrier,
            noise.noise_in(self.service.modem.symbol_rate.bandwidth()),
        )
    }

    /// The link with its transponder at an operating point, and without the filters' distortion.
    pub(super) fn cascade(&self, premise: Premise, relay: &Relay) -> Cascade {
        let disturbance = |hop: &HopState| {
            let (carrier, noise) = self.levels(hop, premise);
            let interference = match premise {
                Premise::Now => hop.interference(),
                Premise::Undisturbed => Power::ZERO,
                Premise::ClearSky => hop
                    .interferers
                    .iter()
                    .map(|other| other.in_clear_sky().in_band)
                    .sum(),
            };
            Disturbance {
                noise: noise / carrier,
                interference: interference / carrier,
            }
        };
        let [mut up, mut down] = self.each(disturbance).map(Option::unwrap_or_default);
        let mut coupling = 0.0;
        if let Some(hop) = &self.hops[DOWN] {
            down = down.times(hop.carrier.sent / relay.output);
        }
        if self.service.bent_pipe().is_some() {
            up = Disturbance {
                noise: up.noise * relay.noise_gain,
                interference: relay.interference,
            };
            coupling = relay.fade_share;
        }
        Cascade {
            up,
            intermodulation: relay.intermodulation,
            distortion: 0.0,
            fixed: if premise == Premise::Undisturbed {
                0.0
            } else {
                self.service.fixed_interference
            },
            down,
            regenerative: self.service.regenerative,
            coupling,
        }
    }

    /// What reaches a hop's matched filter, as one steady signal and noise.
    pub(super) fn in_band(&self, end: usize, premise: Premise) -> InBand {
        self.hops[end].as_ref().map_or_else(InBand::default, |hop| {
            let ((carrier, noise), interferers) = (
                self.levels(hop, premise),
                premise.interferers(hop.interferers),
            );
            let signals = interferers.iter().map(|arrival| arrival.admitted(carrier));
            steady_and_noise(&self.service.victim, noise / carrier, signals)
        })
    }

    /// The share of a hop's interference that has a constant envelope in the matched filter.
    pub(super) fn steady_share(&self, end: usize) -> f64 {
        self.hops[end].as_ref().map_or(0.0, |hop| {
            let signals = hop
                .interferers
                .iter()
                .map(|arrival| arrival.admitted(hop.carrier.received));
            steady_and_noise(&self.service.victim, 0.0, signals).steady_share()
        })
    }

    /// From the sender to the receiver, in a vacuum.
    pub fn delay(&self) -> Duration {
        Duration::from_seconds(
            self.hops
                .iter()
                .flatten()
                .map(|hop| hop.geometry.path.range.m())
                .sum::<f64>()
                / SPEED_OF_LIGHT.m_s(),
        )
    }

    /// The uplink's residual Doppler shift, where it reaches the transponder's filters.
    pub(super) fn drift(&self) -> Frequency {
        let uplink = self.hops[UP].filter(|_| self.service.bent_pipe().is_some());
        uplink.map_or(Frequency::ZERO, |hop| hop.geometry.doppler.residual)
    }

    /// What the filters do, if the user has stated their width and it matters.
    pub(super) fn stated_filtering(&self) -> Option<Filtering> {
        let filter = self
            .service
            .channel
            .as_ref()
            .map(|channel| channel.filter)
            .filter(|filter| filter.is_stated)?;
        let (span, drift) = (self.service.modem.occupied_span(), self.drift());
        Filtering::is_counted(span, filter.bandwidth, drift - filter.centre)
            .then(|| self.service.filtering(drift))
    }

    /// The error vector that the samples should show, with the filters that they pass, whether their
    /// width is stated or not. There is none in fading, for frames, and for the detectors that have no closed form.
    pub fn expected_evm(&self) -> Option<f64> {
        let (service, relay, modem) = (self.service, &self.relayed.now, &self.service.modem);
        // A frame's error vector is that of its mode, and leaves out what the receiver has learnt to expect.
        if modem.framing().is_some()
            || service
                .terminals()
                .any(|terminal| terminal.scatter.is_some())
        {
            return None;
        }
        let mut cascade = self.cascade(Premise::Now, relay);
        if service.channel.is_some() && !modem.follows_hops() {
            let drift = self.drift() - service.followed(self.drift());
            cascade = cascade.filtered(&service.filtering(drift), relay.admitted);
        }
        // The mean squares of `r`, of `r r*` and of `r r*² r`, for independent samples `r` about 1.
        let noise = cascade.decisions().1;
        let square = match (modem.modulation.differences(), modem.detector) {
            (0, _) => return Some(noise.sqrt()),
            (1, _) => (1.0 + noise).powi(2),
            (_, Detector::Plain) => {
                (1.0 + noise).powi(2) * (1.0 + 4.0 * noise + 2.0 * noise * noise)
            }
            _ => return None,
        };
        Some((square - 1.0).sqrt())
    }

    /// Whether there is no weather over the link, its co-carriers and its interferers.
    pub(super) fn is_clear(&self) -> bool {
        self.relayed.now.output == self.relayed.in_clear_sky.output
            && self.hops.iter().flatten().all(HopState::is_clear)
    }
}
