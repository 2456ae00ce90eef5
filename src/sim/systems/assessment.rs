//! Each link as a whole: its SINR and BER, its margins, and what holds it back.

use crate::link::cascade::{Cascade, Disturbance};
use crate::link::channel::Relay;
use crate::link::hop::{Hop, Way};
use crate::scenario::model::Service;
use crate::sim::components::{DOWN, Heard, Hops, Link, Quality, Relayed, Setup, UP};
use crate::units::{Loss, Power, Ratio};
use bevy_ecs::prelude::*;

/// An impairment is named if it costs 1 dB or more.
const NOTABLE: f64 = 1.258_925;

pub fn assess(setup: Res<Setup>, mut links: Query<(&Link, &Hops, &Heard, &Relayed, &mut Quality)>) {
    for (link, hops, heard, relayed, mut quality) in &mut links {
        let service = setup.service_of(link);
        let cascade = cascade(
            service,
            hops,
            [UP, DOWN].map(|end| heard.in_band(end)),
            &relayed.now,
        );
        let undisturbed = self::cascade(service, hops, [Power::ZERO; 2], &relayed.undisturbed);
        let clear = without(&cascade, hops, |hop| {
            ratio(hop.fade()) * (hop.noise_temperature / hop.clear_noise_temperature)
        });
        let fading = [UP, DOWN].map(|end| {
            service.ends[end]
                .get(link.terminals[end])?
                .fading(hops.at(end)?)
                .map(Box::new)
        });
        let sinr = Ratio::from_linear(1.0 / cascade.total());
        let relieved = [
            ("interference", undisturbed),
            ("weather", clear),
            (
                "sun",
                without(&cascade, hops, |hop| {
                    hop.noise_temperature / (hop.noise_temperature - hop.sun_temperature)
                }),
            ),
            (
                "pointing",
                without(&cascade, hops, |hop| ratio(hop.pointing_loss)),
            ),
        ];
        let worst = relieved
            .map(|(cause, relieved)| (cause, relieved.total()))
            .into_iter()
            .min_by(|a, b| a.1.total_cmp(&b.1));
        *quality = Quality {
            cascade,
            sinr,
            snr: if undisturbed.total() == cascade.total() {
                sinr
            } else {
                Ratio::from_linear(1.0 / undisturbed.total())
            },
            ber_theory: service
                .ber_theory(&cascade, [fading[UP].as_deref(), fading[DOWN].as_deref()]),
            fade_margins: fade_margins(&setup, service, hops, &clear),
            fading,
            impairment: worst
                .filter(|(_, left)| cascade.total() >= NOTABLE * left)
                .map(|(cause, _)| cause),
        };
    }
}

/// Most of these losses are zero, and then need no exponential.
fn ratio(loss: Loss) -> f64 {
    if loss == Loss::ZERO {
        1.0
    } else {
        loss.linear()
    }
}

/// The link with a transponder at some operating point, and this interference in each matched filter.
fn cascade(service: &Service, hops: &Hops, interference: [Power; 2], relay: &Relay) -> Cascade {
    let [mut up, mut down] = [UP, DOWN].map(|end| {
        hops.at(end)
            .map_or_else(Disturbance::default, |hop| Disturbance {
                noise: hop
                    .noise_temperature
                    .noise_in(service.modem.symbol_rate.bandwidth())
                    / hop.carrier,
                interference: interference[end] / hop.carrier,
            })
    });
    let mut coupling = 0.0;
    if let (Some(channel), Some(sent)) = (service.bent_pipe(), hops.downlink().map(|hop| hop.sent))
    {
        up = Disturbance {
            noise: up.noise * relay.noise_gain,
            interference: relay.interference,
        };
        down.noise *= sent / relay.output;
        coupling = channel.fade_share(relay.load);
    }
    Cascade {
        up,
        intermodulation: relay.intermodulation,
        down,
        regenerative: service.regenerative,
        coupling,
    }
}

/// The link if each hop's C/N were better by a ratio.
fn without(cascade: &Cascade, hops: &Hops, cost: impl Fn(&Hop) -> f64) -> Cascade {
    let [up, down] = [UP, DOWN].map(|end| hops.at(end).map_or(1.0, |hop| 1.0 / cost(hop)));
    cascade.faded(up, down)
}

fn fade_margins(
    setup: &Setup,
    service: &Service,
    hops: &Hops,
    clear: &Cascade,
) -> [Option<Loss>; 2] {
    let in_air = [UP, DOWN].map(|end| {
        hops.at(end)
            .filter(|hop| !setup.grounds[hop.leg.station].forecast.is_vacuum())
    });
    let margins = in_air
        .iter()
        .any(Option::is_some)
        .then(|| clear.fade_margins(service.threshold.linear()))
        .flatten();
    [UP, DOWN].map(|end| {
        let reserve = match in_air[end]?.leg.way {
            Way::Up { control_range, .. } => control_range.unwrap_or_default(),
            Way::Down { .. } => Loss::ZERO,
        };
        Some(Loss::from_linear(margins?[end]) + reserve)
    })
}
