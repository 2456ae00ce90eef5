//! Each link as a whole: its SINR and BER, its margins, and what holds it back.

use crate::link::cascade::{Cascade, Disturbance};
use crate::link::channel::Relay;
use crate::link::coupling::Arrival;
use crate::link::hop::{Hop, Way};
use crate::model::Service;
use crate::units::{Loss, Power, Ratio, Temperature};
use crate::world::components::{DOWN, Heard, Hops, Link, Quality, Relayed, Setup, UP};
use bevy_ecs::prelude::*;

/// An impairment is named if it costs 1 dB or more.
const NOTABLE: f64 = 1.258_925;

pub fn assess(setup: Res<Setup>, mut links: Query<(&Link, &Hops, &Heard, &Relayed, &mut Quality)>) {
    for (link, hops, heard, relayed, mut quality) in &mut links {
        let service = setup.service_of(link);
        let inputs = [UP, DOWN].map(|end| {
            hops.at(end).map(|hop| Input {
                carrier: hop.carrier,
                noise: hop.noise_temperature,
                interference: heard.in_band(end),
            })
        });
        let cascade = cascade(service, hops, inputs, &relayed.now);
        let quiet = inputs.map(|input| {
            input.map(|input| Input {
                interference: Power::ZERO,
                ..input
            })
        });
        let undisturbed = self::cascade(service, hops, quiet, &relayed.undisturbed);
        let clear = in_clear_sky(service, hops, heard, relayed).unwrap_or(cascade);
        let fading = [UP, DOWN].map(|end| {
            service.ends[end]
                .get(link.terminals[end])?
                .fading(hops.at(end)?)
                .map(Box::new)
        });
        let sinr = Ratio::from_linear(1.0 / cascade.total());
        let without_sun = |cascade: &Cascade| {
            without(cascade, hops, |hop| {
                hop.noise_temperature / (hop.noise_temperature - hop.sun_temperature)
            })
        };
        let without_pointing = |cascade: &Cascade| {
            without(cascade, hops, |hop| {
                if hop.pointing_loss == Loss::ZERO {
                    1.0
                } else {
                    hop.pointing_loss.linear()
                }
            })
        };
        let relieved = [
            ("interference", undisturbed),
            ("weather", clear),
            ("sun", without_sun(&cascade)),
            ("pointing", without_pointing(&cascade)),
        ];
        // The first still has the transponder's power robbed, and the second the weather.
        let [a, b] = [clear.without_interference(), undisturbed];
        let unimpaired =
            without_pointing(&without_sun(if a.total() < b.total() { &a } else { &b }));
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
            impairment_cost: if unimpaired.total() < cascade.total() {
                Loss::from_linear(cascade.total() / unimpaired.total())
            } else {
                Loss::ZERO
            },
        };
    }
}

/// What one hop's receiver gets, with the transponder's output as it is.
#[derive(Clone, Copy)]
struct Input {
    carrier: Power,
    noise: Temperature,
    /// In the matched filter.
    interference: Power,
}

/// The link with these inputs, and its transponder at this operating point.
fn cascade(service: &Service, hops: &Hops, inputs: [Option<Input>; 2], relay: &Relay) -> Cascade {
    let [mut up, mut down] = inputs.map(|input| {
        input.map_or_else(Disturbance::default, |input| Disturbance {
            noise: input.noise.noise_in(service.modem.symbol_rate.bandwidth()) / input.carrier,
            interference: input.interference / input.carrier,
        })
    });
    let mut coupling = 0.0;
    if let (Some(channel), Some(hop)) = (service.bent_pipe(), hops.downlink()) {
        let weaker = hop.sent / relay.output;
        up = Disturbance {
            noise: up.noise * relay.noise_gain,
            interference: relay.interference,
        };
        down = Disturbance {
            noise: down.noise * weaker,
            interference: down.interference * weaker,
        };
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

/// The link if the sky were clear over it and over its interferers. `None` if it is.
fn in_clear_sky(
    service: &Service,
    hops: &Hops,
    heard: &Heard,
    relayed: &Relayed,
) -> Option<Cascade> {
    let fades = hops
        .iter()
        .map(Hop::fade)
        .chain(heard.0.iter().flatten().map(|arrival| arrival.fade));
    if { fades }.all(|fade| fade == Loss::ZERO)
        && hops
            .iter()
            .all(|hop| hop.noise_temperature == hop.clear_noise_temperature)
    {
        return None;
    }
    let others = |end: usize| heard.0[end].iter().map(Arrival::in_clear_sky);
    let inputs = [UP, DOWN].map(|end| {
        hops.at(end).map(|hop| Input {
            carrier: hop.carrier * hop.fade().linear(),
            noise: hop.clear_noise_temperature,
            interference: others(end).map(|other| other.in_band).sum(),
        })
    });
    let relay = service
        .bent_pipe()
        .zip(inputs[UP])
        .map_or(relayed.now, |(channel, up)| {
            channel.relay(up.carrier, up.noise, &others(UP).collect::<Vec<_>>())
        });
    Some(cascade(service, hops, inputs, &relay))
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
