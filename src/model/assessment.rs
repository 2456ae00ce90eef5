//! A link as a whole: its SINR and BER, its mode, its margins, and what holds it back.

use super::effective::{self, BehindTube, Decisions};
use super::impairment::{Comparison, Outcome};
use super::link_state::LinkState;
use super::service::{Service, constellation};
use crate::baseband::fading::Fading;
use crate::link::acm::{CONSTELLATIONS, Modcod};
use crate::link::cascade::Cascade;
use crate::link::channel::Relay;
use crate::link::filters::Filtering;
use crate::link::hop::{CarrierPower, DOWN, UP};
use crate::link::relay::Premise;
use crate::link::transponder::InBand;
use crate::units::{Loss, Ratio};

/// How well a link works at one instant, by its budget.
#[derive(Debug)]
pub struct Assessment {
    /// For the modem's own waveform.
    pub cascade: Cascade,
    pub now: Performance,
    /// The same without interferers, if there are any.
    pub undisturbed: Option<Performance>,
    /// The transponder and the downlink's carrier, where the mode in use makes them differ from the modem's.
    pub adapted: Option<Box<(Relay, CarrierPower)>>,
    pub ber_theory: Option<f64>,
    pub fade_margins: [Option<Loss>; 2],
    pub fading: [Option<Box<Fading>>; 2],
    /// What costs most, and what all impairments cost together.
    pub impairment: Option<&'static str>,
    pub impairment_cost: Loss,
}

/// What a link delivers.
#[derive(Clone, Copy, Debug)]
pub struct Performance {
    /// Of the mode in use, if it adapts.
    pub sinr: Ratio,
    /// What is held against the threshold.
    pub effective_sinr: Ratio,
    /// Its position in the link's table, and by how much it closes.
    mode: Option<(usize, Ratio)>,
}

impl Performance {
    pub fn margin(&self, service: &Service) -> Ratio {
        Ratio::from_db(self.effective_sinr.db() - service.threshold.db())
    }

    /// Whether it has its margin, and a mode that a late choice has not left below its threshold.
    pub fn is_available(&self, service: &Service) -> bool {
        let spare = || {
            service.acm.as_ref().map_or(0.0, |acm| {
                acm.margin.db() - service.stated.implementation_loss.unwrap_or_default().db()
            })
        };
        self.margin(service) >= Ratio::ZERO
            && self
                .mode
                .is_none_or(|(_, excess)| excess.db() + spare() >= 0.0)
    }

    /// That of its mode in the link's table.
    pub fn position(&self) -> Option<usize> {
        Some(self.mode?.0)
    }

    pub fn mode<'a>(&self, service: &'a Service) -> Option<&'a Modcod> {
        Some(&service.acm.as_ref()?.modes.modes()[self.mode?.0])
    }

    /// Over the threshold of the mode in use, with all that is added to that.
    pub fn mode_margin(&self) -> Option<Ratio> {
        Some(self.mode?.1)
    }

    /// Of the information bits.
    pub fn throughput_bit_s(&self, service: &Service) -> f64 {
        let efficiency = match service.acm {
            _ if !self.is_available(service) => 0.0,
            None => service.modem.efficiency(),
            Some(_) => self.mode(service).map_or(0.0, |mode| mode.efficiency),
        };
        service.modem.symbol_rate.baud() * efficiency
    }
}

/// A link with what holds under every premise.
struct Assessor<'a> {
    link: &'a LinkState<'a>,
    filtering: Option<Filtering>,
    fading: [Option<&'a Fading>; 2],
}

impl LinkState<'_> {
    /// `reported` is given the present effective SINR, and answers with that which a mode is chosen by.
    pub fn assess(&self, reported: impl FnOnce(Ratio) -> Ratio) -> Assessment {
        let fading = [UP, DOWN].map(|end| {
            let terminal = self.service.ends[end].get(self.terminals[end])?;
            terminal
                .fading(self.hops[end].as_ref()?.geometry)
                .map(Box::new)
        });
        let assessor = Assessor {
            link: self,
            filtering: self.stated_filtering(),
            fading: [fading[UP].as_deref(), fading[DOWN].as_deref()],
        };
        let (now, decisions) = assessor.outcome(Premise::Now);
        let (performance, adapted) = assessor.performance(Premise::Now, &now, reported);
        let is_disturbed = self
            .hops
            .iter()
            .flatten()
            .any(|hop| !hop.interferers.is_empty())
            || self.service.fixed_interference > 0.0
            || self.relayed.undisturbed.output != self.relayed.now.output;
        let undisturbed = is_disturbed.then(|| assessor.outcome(Premise::Undisturbed).0);
        let clear = (!self.is_clear())
            .then(|| assessor.cascades(Premise::ClearSky, &self.relayed.in_clear_sky));
        let clear = clear
            .as_ref()
            .map_or([&now.unfiltered, &now.cascade], <[_; 2]>::each_ref);
        let (impairment, impairment_cost) = Comparison {
            now: &now,
            undisturbed: undisturbed.as_ref().unwrap_or(&now),
            clear,
            sun: self.each(|hop| hop.noise.system / (hop.noise.system - hop.noise.sun)),
            faraday: (self
                .hops
                .iter()
                .flatten()
                .any(|hop| hop.attenuation.ionosphere.is_some()))
            .then(|| self.each(|hop| hop.faraday_cost())),
            pointing: self.each(|hop| match hop.geometry.pointing_loss {
                loss if loss == Loss::ZERO => 1.0,
                loss => loss.linear(),
            }),
        }
        .impairment();
        Assessment {
            cascade: now.cascade,
            now: performance,
            undisturbed: undisturbed.map(|outcome| {
                assessor
                    .performance(Premise::Undisturbed, &outcome, |sinr| sinr)
                    .0
            }),
            adapted: adapted.zip(self.hops[DOWN]).map(|(relay, hop)| {
                let received = hop.carrier.received * (relay.output / hop.carrier.sent);
                Box::new((
                    *relay,
                    CarrierPower {
                        sent: relay.output,
                        received,
                        ..*hop.carrier
                    },
                ))
            }),
            ber_theory: self.service.ber_theory(decisions, assessor.fading),
            fade_margins: assessor.fade_margins(clear[1], now.effective / now.unfaded),
            impairment,
            impairment_cost,
            fading,
        }
    }
}

impl Assessor<'_> {
    /// Without the filters' distortion, and with it.
    #[inline]
    fn cascades(&self, premise: Premise, relay: &Relay) -> [Cascade; 2] {
        let plain = self.link.cascade(premise, relay);
        [
            plain,
            self.filtering.map_or(plain, |filtering| {
                plain.filtered(&filtering, relay.admitted)
            }),
        ]
    }

    fn behind_tube(&self, premise: Premise) -> Option<BehindTube> {
        let (link, service) = (self.link, self.link.service);
        let point = link
            .relayed
            .under(premise)
            .point
            .as_ref()
            .filter(|_| !service.modem.decodes())?;
        let tube = service.channel.as_ref()?.tube.as_ref()?;
        let up = service
            .bent_pipe()
            .map_or_else(InBand::default, |_| link.in_band(UP, premise));
        let steady_share = link.steady_share(DOWN);
        Some(BehindTube::new(
            &service.modem,
            (tube, point),
            up,
            steady_share,
        ))
    }

    /// With the modem's decisions, as white noise.
    fn outcome(&self, premise: Premise) -> (Outcome, Decisions) {
        let service = self.link.service;
        let [unfiltered, cascade] = self.cascades(premise, self.link.relayed.under(premise));
        let decisions = self
            .behind_tube(premise)
            .map_or(cascade.decisions(), |tube| tube.decisions(&cascade, 1.0));
        // A code's threshold hardly depends on the shape of the disturbance.
        let (unfaded, effective) = match service.is_coded() {
            false => (
                effective::worst(decisions),
                effective::in_fading(&service.modem, decisions, self.fading),
            ),
            true => (
                cascade.total(),
                effective::in_shadow(cascade.decisions(), self.fading),
            ),
        };
        (
            Outcome {
                unfiltered,
                cascade,
                unfaded,
                effective,
            },
            decisions,
        )
    }

    /// With the transponder, if the mode in use changes it.
    fn performance(
        &self,
        premise: Premise,
        outcome: &Outcome,
        reported: impl FnOnce(Ratio) -> Ratio,
    ) -> (Performance, Option<Box<Relay>>) {
        let service = self.link.service;
        let (sinr, is_plain) = (
            outcome.cascade.sinr(),
            outcome.effective == outcome.cascade.total(),
        );
        let effective_sinr = if is_plain {
            sinr
        } else {
            Ratio::from_linear(1.0 / outcome.effective)
        };
        let fixed = Performance {
            sinr,
            effective_sinr,
            mode: None,
        };
        let Some(acm) = &service.acm else {
            return (fixed, None);
        };
        let reported = reported(effective_sinr);
        if reported < service.threshold {
            return (fixed, None);
        }
        // A report that is out of date takes from the margin, or adds to it.
        let margin = acm.margin + Loss::from_db(effective_sinr.db() - reported.db());
        let tube = service
            .channel
            .as_ref()
            .and_then(|channel| channel.tube.as_deref());
        let Some((tube, mode_tubes)) = tube.zip(acm.tubes.as_deref()) else {
            return (
                Performance {
                    mode: acm.modes.best(effective_sinr, margin).map(|best| {
                        (
                            best,
                            acm.modes.modes()[best].excess(effective_sinr, acm.margin),
                        )
                    }),
                    ..fixed
                },
                None,
            );
        };
        // No constellation does 1 dB better than the modem's would without intermodulation.
        let linear = Cascade {
            intermodulation: 0.0,
            ..outcome.cascade
        };
        let (solved, ceiling) = (
            self.link.relayed.under(premise),
            Ratio::from_db(linear.sinr().db() + 1.0),
        );
        let modes = acm.modes.modes().iter().enumerate();
        for (position, mode) in modes.filter(|(_, mode)| mode.closes(ceiling, margin)) {
            let relay = mode
                .constellation
                .filter(|own| CONSTELLATIONS[*own] != constellation(&service.modem))
                .map(|own| solved.with_constellation([tube, mode_tubes.get(own)]));
            let cascade = relay.map_or(outcome.cascade, |relay| self.cascades(premise, &relay)[1]);
            let own =
                Ratio::from_linear(1.0 / effective::in_shadow(cascade.decisions(), self.fading));
            if mode.closes(own, margin) {
                return (
                    Performance {
                        sinr: cascade.sinr(),
                        effective_sinr,
                        mode: Some((position, mode.excess(own, acm.margin))),
                    },
                    relay.map(Box::new),
                );
            }
        }
        (fixed, None)
    }

    /// `fading` is the ratio by which that raises the effective noise.
    fn fade_margins(&self, clear: &Cascade, fading: f64) -> [Option<Loss>; 2] {
        let (link, service) = (self.link, self.link.service);
        let in_air = [UP, DOWN].map(|end| {
            service.ends[end]
                .get(link.terminals[end])
                .filter(|terminal| terminal.has_atmosphere)
        });
        if in_air.iter().all(Option::is_none) {
            return [None; 2];
        }
        let reserve = |end: usize| {
            in_air[end]?;
            Some(
                link.hops[end]?
                    .carrier
                    .power_control
                    .unwrap_or_default()
                    .reserve,
            )
        };
        let threshold = service.threshold.linear() * fading;
        let tube = (!service.is_coded())
            .then(|| self.behind_tube(Premise::ClearSky))
            .flatten();
        let Some(tube) = tube else {
            let margins = clear.fade_margins(threshold);
            return [UP, DOWN].map(|end| Some(Loss::from_linear(margins?[end]) + reserve(end)?));
        };
        // What the tube costs depends on the fade, so it is taken again where the first guess ends.
        let raised = |cascade: &Cascade, fade: f64| {
            threshold * effective::worst(tube.decisions(cascade, fade)) / cascade.total()
        };
        let guesses = clear.fade_margins(raised(clear, 1.0));
        [UP, DOWN].map(|end| {
            let (reserve, guess) = (reserve(end)?, guesses?[end]);
            let (up, down) = if end == UP {
                (guess, 1.0)
            } else {
                (1.0, guess)
            };
            let margin = clear
                .fade_margins(raised(&clear.faded(up, down), up))
                .map_or(1.0, |margins| margins[end]);
            Some(Loss::from_linear(margin) + reserve)
        })
    }
}
