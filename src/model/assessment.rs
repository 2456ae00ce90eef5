//! A link as a whole: its SINR and BER, its margins, and what holds it back.

use super::service::Service;
use crate::baseband::fading::Fading;
use crate::link::cascade::{Cascade, Disturbance};
use crate::link::channel::Relay;
use crate::link::hop::{DOWN, HopState, UP};
use crate::link::relay::Relayed;
use crate::units::{Loss, Power, Ratio, Temperature};

/// An impairment is named if it costs 1 dB or more.
const NOTABLE: f64 = 1.258_925;

/// A link at one instant: its hops and its transponder.
#[derive(Clone, Copy)]
pub struct LinkState<'a> {
    pub service: &'a Service,
    /// Which of each end's stations is in use.
    pub terminals: [usize; 2],
    pub hops: [Option<HopState<'a>>; 2],
    pub relayed: &'a Relayed,
}

/// How well a link works at one instant, by its budget.
#[derive(Debug)]
pub struct Assessment {
    pub cascade: Cascade,
    pub sinr: Ratio,
    /// The same without interferers.
    pub snr: Ratio,
    pub ber_theory: Option<f64>,
    pub fade_margins: [Option<Loss>; 2],
    pub fading: [Option<Box<Fading>>; 2],
    /// What costs most, and what all impairments cost together.
    pub impairment: Option<&'static str>,
    pub impairment_cost: Loss,
}

/// What one hop's receiver gets, with the transponder's output as it is.
#[derive(Clone, Copy)]
struct Input {
    carrier: Power,
    noise: Temperature,
    /// In the matched filter.
    interference: Power,
}

impl LinkState<'_> {
    pub fn assess(&self) -> Assessment {
        let inputs = self.each(|hop| Input {
            carrier: hop.carrier.received,
            noise: hop.noise.system,
            interference: hop.interference(),
        });
        let cascade = self.cascade(inputs, &self.relayed.now);
        let quiet = inputs.map(|input| {
            Some(Input {
                interference: Power::ZERO,
                ..input?
            })
        });
        let undisturbed = self.cascade(quiet, &self.relayed.undisturbed);
        let clear = self.in_clear_sky().unwrap_or(cascade);
        let fading = [UP, DOWN].map(|end| {
            let terminal = self.service.ends[end].get(self.terminals[end])?;
            terminal
                .fading(self.hops[end].as_ref()?.geometry)
                .map(Box::new)
        });
        let sinr = Ratio::from_linear(1.0 / cascade.total());
        let (impairment, impairment_cost) = self.impairment(&cascade, undisturbed, clear);
        Assessment {
            cascade,
            sinr,
            snr: if undisturbed.total() == cascade.total() {
                sinr
            } else {
                Ratio::from_linear(1.0 / undisturbed.total())
            },
            ber_theory: self
                .service
                .ber_theory(&cascade, [fading[UP].as_deref(), fading[DOWN].as_deref()]),
            fade_margins: self.fade_margins(&clear),
            fading,
            impairment,
            impairment_cost,
        }
    }

    fn each<T>(&self, of: impl Fn(&HopState) -> T) -> [Option<T>; 2] {
        [
            self.hops[UP].as_ref().map(&of),
            self.hops[DOWN].as_ref().map(&of),
        ]
    }

    /// The link with these inputs, and its transponder at this operating point.
    fn cascade(&self, inputs: [Option<Input>; 2], relay: &Relay) -> Cascade {
        let bandwidth = self.service.modem.symbol_rate.bandwidth();
        let [mut up, mut down] = inputs.map(|input| {
            input.map_or_else(Disturbance::default, |input| Disturbance {
                noise: input.noise.noise_in(bandwidth) / input.carrier,
                interference: input.interference / input.carrier,
            })
        });
        let mut coupling = 0.0;
        if let (Some(_), Some(hop)) = (self.service.bent_pipe(), &self.hops[DOWN]) {
            let weaker = hop.carrier.sent / relay.output;
            up = Disturbance {
                noise: up.noise * relay.noise_gain,
                interference: relay.interference,
            };
            down = Disturbance {
                noise: down.noise * weaker,
                interference: down.interference * weaker,
            };
            coupling = relay.fade_share;
        }
        Cascade {
            up,
            intermodulation: relay.intermodulation,
            down,
            regenerative: self.service.regenerative,
            coupling,
        }
    }

    /// The link if the sky were clear over it, its co-carriers and its interferers. `None` if it is.
    fn in_clear_sky(&self) -> Option<Cascade> {
        let Relayed {
            now, in_clear_sky, ..
        } = self.relayed;
        if now.output == in_clear_sky.output && self.hops.iter().flatten().all(HopState::is_clear) {
            return None;
        }
        let inputs = self.each(|hop| Input {
            carrier: hop.carrier.received * hop.fade().linear(),
            noise: hop.noise.in_clear_sky,
            interference: hop
                .interferers
                .iter()
                .map(|other| other.in_clear_sky().in_band)
                .sum(),
        });
        Some(self.cascade(inputs, in_clear_sky))
    }

    /// The impairment whose absence would help most, and what all of them cost together.
    fn impairment(
        &self,
        now: &Cascade,
        undisturbed: Cascade,
        clear: Cascade,
    ) -> (Option<&'static str>, Loss) {
        let sun = self.each(|hop| hop.noise.system / (hop.noise.system - hop.noise.sun));
        let pointing = self.each(|hop| match hop.geometry.pointing_loss {
            loss if loss == Loss::ZERO => 1.0,
            loss => loss.linear(),
        });
        let relieved = [
            ("interference", undisturbed.total()),
            ("weather", clear.total()),
            ("sun", without(now, sun).total()),
            ("pointing", without(now, pointing).total()),
        ];
        let worst = relieved.into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
        // Neither of these lacks both weather and interferers. Under the clear sky the interferers
        // still take the transponder's power, and the undisturbed link is still in its weather.
        let clear = clear.without_interference();
        let better = if clear.total() < undisturbed.total() {
            &clear
        } else {
            &undisturbed
        };
        let unimpaired = without(&without(better, sun), pointing).total();
        (
            worst
                .filter(|(_, left)| now.total() >= NOTABLE * left)
                .map(|(cause, _)| cause),
            if unimpaired < now.total() {
                Loss::from_linear(now.total() / unimpaired)
            } else {
                Loss::ZERO
            },
        )
    }

    fn fade_margins(&self, clear: &Cascade) -> [Option<Loss>; 2] {
        let in_air = [UP, DOWN].map(|end| {
            let terminal = self.service.ends[end].get(self.terminals[end]);
            terminal.filter(|terminal| terminal.has_atmosphere)
        });
        let margins = (in_air.iter().any(Option::is_some))
            .then(|| clear.fade_margins(self.service.threshold.linear()))
            .flatten();
        [UP, DOWN].map(|end| {
            let reserve = in_air[end]?.leg.control_range().unwrap_or_default();
            Some(Loss::from_linear(margins?[end]) + reserve)
        })
    }
}

/// The link if each hop's C/N were better by a ratio.
fn without(cascade: &Cascade, costs: [Option<f64>; 2]) -> Cascade {
    let [up, down] = costs.map(|cost| cost.map_or(1.0, |cost| 1.0 / cost));
    cascade.faded(up, down)
}
