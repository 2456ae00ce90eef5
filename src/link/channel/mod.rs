//! A transponder's channel: input filter (IMUX), amplifier (TWTA) and output filter (OMUX), and how its
//! power is shared among carriers, noise and interferers (Kohl 1997, sections 3.3 and 3.4).

use super::arrival::{Arrival, Signal};
use super::overlap::{Spectrum, input_filter_noise_bandwidth};
use super::selectivity::InputFilter;
use super::transponder::{
    Component, Drive, Envelope, OperatingPoint, Tube, intermodulation_shares,
};
use crate::units::{Frequency, Loss, Power, Temperature};
use std::sync::Arc;

#[cfg(test)]
mod tests;

/// A signal this far under the wanted carriers makes no products that matter.
const NEGLIGIBLE: f64 = 1e-7;

/// What sets the amplifier's drive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Control {
    /// The whole input is held at this back-off.
    Level(Loss),
    /// The wanted carrier is, or the mean of the carriers that share the channel.
    Carrier(Loss),
    /// This input would saturate the tube, or give a linear amplifier's stated output.
    Fixed(Power),
}

/// One link's way through a satellite.
#[derive(Clone, Debug)]
pub struct Channel {
    /// `None` for a linear amplifier.
    pub tube: Option<Arc<Tube>>,
    /// The tube's saturated output, or a linear amplifier's whole output.
    pub power: Power,
    pub control: Control,
    pub filter: InputFilter,
    /// The input of this carrier, if it is made on board. Only ratios to it count.
    pub on_board: Power,
}

/// What a channel makes of its input. The ratios are to the wanted carrier, in the matched filter.
#[derive(Clone, Copy, Debug, Default)]
pub struct Relay {
    /// The wanted carrier at the amplifier's output.
    pub output: Power,
    /// The gain for noise over that for the carrier.
    pub noise_gain: f64,
    pub interference: f64,
    pub intermodulation: f64,
    /// With an uplink fade `F` of this carrier alone, its output falls by about `1 + fade_share (F - 1)`.
    pub fade_share: f64,
    /// Of the wanted carrier alone, ahead of the input filter.
    pub carrier_backoff: Loss,
    /// The share of the wanted carrier that passes the input filter.
    pub admitted: f64,
    /// The whole input over that which saturates the tube, or gives a linear amplifier's stated output.
    pub drive: f64,
    /// `None` in a linear amplifier.
    pub point: Option<OperatingPoint>,
}

impl Relay {
    /// The same for a carrier of another constellation. `tubes` are prepared for the one that this was
    /// solved with, and for the other.
    pub fn with_constellation(&self, [solved, other]: [&Tube; 2]) -> Self {
        let Some(before) = self.point else {
            return *self;
        };
        let point = other.in_place_of(solved, &before);
        let stronger = point.wanted_gain.max(1e-30) / before.wanted_gain.max(1e-30);
        let noisier = point.gain(Envelope::NoiseLike)
            / before.gain(Envelope::NoiseLike).max(1e-30)
            / stronger;
        Self {
            output: self.output * stronger,
            noise_gain: self.noise_gain * noisier,
            interference: self.interference * noisier,
            intermodulation: point.intermodulation_in_band / point.wanted_output(),
            point: Some(point),
            ..*self
        }
    }

    /// Of the whole input and the whole output, for a tube.
    pub fn backoffs(&self) -> Option<(Loss, Loss)> {
        self.point
            .map(|point| (point.input_backoff(), point.output_backoff()))
    }
}

impl Channel {
    /// The input that saturates the tube, or gives a linear amplifier's stated output.
    fn saturation(&self, total: Power, mean_carrier: Power) -> Power {
        let backed_off = |held: Power, backoff: Loss| match self.tube {
            Some(_) => held * backoff.linear(),
            None => held,
        };
        match self.control {
            Control::Level(backoff) => backed_off(total, backoff),
            Control::Carrier(backoff) => backed_off(mean_carrier, backoff),
            Control::Fixed(saturation) => saturation,
        }
    }

    /// The noise and the foreign signals behind the input filter. Offsets are from the channel's centre.
    fn load<'a>(
        &self,
        noise: Temperature,
        others: impl Iterator<Item = (&'a Arrival, Frequency)>,
    ) -> impl Iterator<Item = (Power, Signal, Frequency)> {
        let (bandwidth, width) = (
            self.filter.bandwidth,
            input_filter_noise_bandwidth(self.filter.bandwidth),
        );
        let white = Signal {
            spectrum: Spectrum::flat(width),
            envelope: Envelope::NoiseLike,
        };
        let noise =
            (noise > Temperature::ZERO).then(|| (noise.noise_in(width), white, Frequency::ZERO));
        noise.into_iter().chain(others.map(move |(other, offset)| {
            let passed = other
                .signal
                .spectrum
                .through_input_filter(offset, bandwidth);
            (other.power * passed, other.signal, offset)
        }))
    }

    /// The share of the output's fall, in a deep uplink fade, that the gain control does not make up.
    /// With the fade `F` as a ratio, the wanted output falls by about `1 + share (F - 1)`.
    fn fade_share(&self, load: f64) -> f64 {
        match self.control {
            Control::Level(_) => load / (1.0 + load),
            Control::Carrier(_) => 0.0,
            Control::Fixed(_) => 1.0,
        }
    }
}

/// One carrier at a channel's input.
#[derive(Clone, Copy, Debug)]
pub struct CarrierInput<'a> {
    /// This link's own: its prepared tube, and the way from it to the channel's centre.
    pub channel: &'a Channel,
    pub signal: &'a Signal,
    /// Ahead of the input filter.
    pub power: Power,
    /// Its residual Doppler shift, from its nominal frequency. Zero where the channel follows it.
    pub drift: Frequency,
}

impl CarrierInput<'_> {
    /// From the channel's centre.
    fn offset(&self) -> Frequency {
        self.drift - self.channel.filter.centre
    }

    /// What passes the input filter.
    fn admitted(&self) -> Power {
        let passed = self
            .signal
            .spectrum
            .through_input_filter(self.offset(), self.channel.filter.bandwidth);
        // Keeps the ratios finite for a carrier that has drifted out of its channel.
        self.power * passed.max(1e-20)
    }
}

/// A channel's operating point, and what each of its carriers meets there.
#[derive(Clone, Debug)]
pub struct Solution {
    /// The whole input behind the input filter, and the wanted carriers' part of it.
    total: Power,
    carriers: Power,
    saturation: Power,
    /// The first stands apart so that a lone carrier needs no allocation.
    first: Amplified,
    rest: Vec<Amplified>,
}

/// One carrier in the amplifier.
#[derive(Clone, Copy, Debug)]
struct Amplified {
    /// Behind the input filter.
    input: Power,
    /// `None` in a linear amplifier.
    point: Option<OperatingPoint>,
}

/// Solves a channel for all its carriers at once, of which there is at least one.
///
/// `others` are foreign signals ahead of the input filter, with offsets from the channel's centre.
pub fn solve<'a>(
    carriers: &[CarrierInput],
    noise: Temperature,
    others: impl Iterator<Item = (&'a Arrival, Frequency)>,
) -> Solution {
    match carriers {
        [one] if one.offset() == Frequency::ZERO && !one.channel.filter.is_stated => {
            Solution::alone(one.channel, one.power, one.offset(), noise, others)
        }
        [one] => Solution::alone(one.channel, one.admitted(), one.offset(), noise, others),
        _ => Solution::shared(carriers, noise, others),
    }
}

impl Solution {
    fn alone<'a>(
        channel: &Channel,
        input: Power,
        offset: Frequency,
        noise: Temperature,
        others: impl Iterator<Item = (&'a Arrival, Frequency)>,
    ) -> Self {
        let mut drive = Drive::new(input);
        for (power, signal, centre) in channel.load(noise, others) {
            drive.add(power, signal.envelope, &signal.spectrum, centre - offset);
        }
        let saturation = channel.saturation(drive.total(), input);
        let point = (channel.tube.as_ref()).map(|tube| tube.operate(&drive, saturation));
        Self {
            total: drive.total(),
            carriers: input,
            saturation,
            first: Amplified { input, point },
            rest: Vec::new(),
        }
    }

    /// Each carrier has the gain that it would have as the wanted one among all the rest. Their
    /// views of the whole output and of all intermodulation differ a little, and are averaged by power.
    fn shared<'a>(
        carriers: &[CarrierInput],
        noise: Temperature,
        others: impl Iterator<Item = (&'a Arrival, Frequency)>,
    ) -> Self {
        let channel = carriers[0].channel;
        let mut each: Vec<_> = (carriers.iter())
            .map(|carrier| Amplified {
                input: carrier.admitted(),
                point: None,
            })
            .collect();
        let (mut drive, mut components) = (Drive::default(), Vec::new());
        for (carrier, one) in carriers.iter().zip(&each) {
            let Signal { spectrum, envelope } = carrier.signal;
            drive.add(one.input, *envelope, spectrum, carrier.offset());
            let tube = carrier.channel.tube.as_ref();
            components
                .extend(tube.map(|tube| Component::carrier(tube, one.input, carrier.offset())));
        }
        let (wanted, is_tube) = (drive.total(), components.len() == carriers.len());
        for (power, Signal { spectrum, envelope }, offset) in channel.load(noise, others) {
            drive.add(power, envelope, &spectrum, offset);
            if is_tube && power > wanted * NEGLIGIBLE {
                let passband = input_filter_noise_bandwidth(channel.filter.bandwidth);
                components.push(Component::other(
                    power, envelope, &spectrum, offset, passband,
                ));
            }
        }
        let saturation = channel.saturation(drive.total(), wanted / carriers.len() as f64);
        if is_tube {
            let (mut output, mut intermodulation) = (0.0, 0.0);
            for (carrier, one) in carriers.iter().zip(&mut each) {
                let drive = drive.singling_out(one.input, carrier.signal.envelope);
                one.point = (carrier.channel.tube.as_ref())
                    .map(|tube| tube.gains(drive.mixture(saturation)));
                let weight = if wanted > Power::ZERO {
                    one.input / wanted
                } else {
                    1.0 / carriers.len() as f64
                };
                output += one.point.map_or(0.0, |point| weight * point.output);
                intermodulation += one
                    .point
                    .map_or(0.0, |point| weight * point.intermodulation);
            }
            let points = each.iter_mut().filter_map(|one| one.point.as_mut());
            for (point, share) in points.zip(intermodulation_shares(&components)) {
                point.output = output;
                point.intermodulation = intermodulation;
                point.intermodulation_in_band = intermodulation * share;
            }
        }
        Self {
            total: drive.total(),
            carriers: wanted,
            saturation,
            first: each.remove(0),
            rest: each,
        }
    }

    /// What the channel makes of one carrier, by its position among those solved.
    ///
    /// `interferers` is what that carrier's own receiver hears, with the co-carriers that overlap it.
    pub fn relay(&self, carrier: usize, input: &CarrierInput, interferers: &[Arrival]) -> Relay {
        self.relay_of(carrier, input.channel, input.power, interferers)
    }

    /// `wanted` is ahead of the input filter, as the interferers are: within the carrier's band it
    /// weakens all alike.
    fn relay_of(
        &self,
        carrier: usize,
        channel: &Channel,
        wanted: Power,
        interferers: &[Arrival],
    ) -> Relay {
        let Amplified { input, point } =
            carrier.checked_sub(1).map_or(self.first, |i| self.rest[i]);
        let level = (input / self.saturation).max(1e-60);
        let load = self.total / input - 1.0;
        let linear = Relay {
            output: channel.power * level,
            noise_gain: 1.0,
            interference: interferers.iter().map(|other| other.in_band).sum::<Power>() / wanted,
            admitted: input / wanted,
            drive: self.total / self.saturation,
            fade_share: match channel.control {
                Control::Carrier(_) if !self.rest.is_empty() => 1.0 - input / self.carriers,
                _ => channel.fade_share(load),
            },
            ..Relay::default()
        };
        let Some(point) = point else {
            return linear;
        };
        let gain = point.wanted_gain.max(1e-30);
        let amplified =
            (interferers.iter()).map(|other| other.in_band * point.gain(other.signal.envelope));
        Relay {
            output: linear.output * gain,
            noise_gain: point.gain(Envelope::NoiseLike) / gain,
            interference: amplified.sum::<Power>() / wanted / gain,
            intermodulation: point.intermodulation_in_band / (level * gain),
            point: Some(point),
            carrier_backoff: Loss::from_linear(linear.admitted / level),
            ..linear
        }
    }
}
