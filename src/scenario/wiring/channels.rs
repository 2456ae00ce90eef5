//! Transponder channels that several links share.

use super::Wiring;
use crate::link::selectivity::InputFilter;
use crate::model::Service;
use crate::scenario::equipment::FREQUENCIES;
use crate::scenario::reader::Reader;
use crate::units::Frequency;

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
