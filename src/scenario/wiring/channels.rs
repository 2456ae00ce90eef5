//! Transponder channels that several links share.

use super::Wiring;
use crate::link::channel::Control;
use crate::link::hop::{DOWN, UP};
use crate::link::selectivity::InputFilter;
use crate::model::Service;
use crate::scenario::equipment::FREQUENCIES;
use crate::scenario::equipment::Output;
use crate::scenario::payload::Payload;
use crate::scenario::reader::Reader;
use crate::units::{Frequency, Power};
use std::collections::BTreeMap;

impl Wiring<'_> {
    /// Centres each shared channel on its carriers, and makes it wide enough unless the payload
    /// says how wide.
    pub fn join_channels(&mut self, reader: &mut Reader) {
        for (number, (constellation, name)) in self.channels.iter().enumerate() {
            let mut members: Vec<_> = self
                .services
                .iter_mut()
                .filter(|service| {
                    service.shared_channel == Some(number) && service.channel.is_some()
                })
                .collect();
            let Some(first) = members.first() else {
                continue;
            };
            let is_pipe = first.bent_pipe().is_some();
            let mut reader = reader.inside(format!("link.{}", first.table));
            if members
                .iter()
                .any(|member| member.bent_pipe().is_some() != is_pipe)
            {
                reader.error(
                    "channel",
                    format!("the channel `{name}` has links with an uplink and links without"),
                    "give each kind a channel of its own",
                );
                continue;
            }
            let input =
                |service: &Service| service.frequency(usize::from(!is_pipe)).unwrap_or_default();
            let edges = |side: f64| {
                members
                    .iter()
                    .map(move |member| input(member) + member.modem.occupied_span() * side / 2.0)
            };
            let low = edges(-1.0).fold(*FREQUENCIES.end(), Frequency::min);
            let high = edges(1.0).fold(Frequency::ZERO, Frequency::max);
            let widest = members
                .iter()
                .map(|member| member.modem.occupied_span())
                .fold(Frequency::ZERO, Frequency::max);
            let bandwidth = self.payloads[*constellation]
                .as_ref()
                .and_then(|payload| payload.bandwidth)
                .unwrap_or(high - low + widest * 2.0);
            if (high - low) * (1.0 - 1e-9) > bandwidth {
                reader.error(
                    "channel",
                    format!(
                        "the carriers of the channel `{name}` span {}, and it is {bandwidth} wide",
                        high - low
                    ),
                    "move them together, or raise the payload's `bandwidth`",
                );
            }
            let shift =
                |service: &Service| service.frequency(1).unwrap_or_default() - input(service);
            if members
                .iter()
                .any(|member| (shift(member) - shift(first)).abs() > Frequency::from_hz(1.0))
            {
                let message =
                    format!("the uplinks and the downlinks of `{name}` are spaced differently");
                let fix =
                    "a bent pipe shifts all carriers alike: keep `uplink` - `downlink` the same";
                reader.error("channel", message, fix);
            }
            if let Some(payload) = &self.payloads[*constellation] {
                share_output(payload, &mut members);
            }
            for member in &mut members {
                let centre = (low + high) / 2.0 - input(member);
                member.channel.iter_mut().for_each(|channel| {
                    channel.filter = InputFilter {
                        bandwidth,
                        centre,
                        ..channel.filter
                    }
                });
            }
        }
    }
}

/// With an EIRP density, a channel's output is that over the rates of all its frequencies, and
/// carriers that are made on board share it by their rates.
fn share_output(payload: &Payload, members: &mut [&mut Service]) {
    if !matches!(payload.output, Output::EirpDensity(_)) {
        return;
    }
    let slot = |member: &&mut Service| {
        (
            member.frequency(DOWN).unwrap_or_default().hz().to_bits(),
            member.modem.pulse_rate(),
        )
    };
    let whole: Frequency = members
        .iter()
        .map(slot)
        .collect::<BTreeMap<_, _>>()
        .into_values()
        .sum();
    for member in members {
        let is_pipe = member.bent_pipe().is_some();
        let uplink = member.ends[UP]
            .first()
            .filter(|_| is_pipe)
            .map(|up| (up.leg.space(), up.leg.frequency));
        let Some(channel) = &mut member.channel else {
            continue;
        };
        channel.power = payload
            .output
            .behind(member.ends[DOWN][0].leg.space(), whole);
        channel.on_board = Power::from_watts(member.modem.pulse_rate() / whole);
        channel.control = match (is_pipe, &channel.tube) {
            // Each carrier keeps its density, whichever others are on the air.
            (false, None) => Control::Fixed(Power::from_watts(1.0)),
            _ => payload.control(channel.power, uplink),
        };
    }
}
