//! A transponder's channel: how its power is shared among the carrier, noise and interferers
//! (Kohl 1997, sections 3.3 and 3.4).

use super::coupling::Arrival;
use super::overlap::{Spectrum, input_filter_noise_bandwidth};
use super::transponder::{Drive, Envelope, Tube};
use crate::units::{Frequency, Loss, Power, Temperature};
use std::sync::Arc;

/// What sets the amplifier's drive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Control {
    /// The whole input is held at this back-off.
    Level(Loss),
    /// The wanted carrier is.
    Carrier(Loss),
    /// This input would saturate the tube, or give a linear amplifier's stated output.
    Fixed(Power),
}

/// One link's way through a satellite.
#[derive(Debug)]
pub struct Channel {
    /// `None` for a linear amplifier.
    pub tube: Option<Arc<Tube>>,
    /// The tube's saturated output, or a linear amplifier's whole output.
    pub power: Power,
    pub control: Control,
    pub bandwidth: Frequency,
    /// From the wanted carrier to the channel's centre, which only a shared channel has elsewhere.
    pub centre: Frequency,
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
    /// All else at the input, over the wanted carrier there.
    pub load: f64,
    /// Of the whole input and the whole output, for a tube.
    pub backoffs: Option<(Loss, Loss)>,
    /// Of the wanted carrier alone.
    pub carrier_backoff: Loss,
}

impl Channel {
    /// The width about the wanted carrier that holds the whole channel.
    pub fn span(&self) -> Frequency {
        self.bandwidth + self.centre.abs() * 2.0
    }

    /// Whether filters of that width are flat, but for their ripple of 0.1 dB, this far from the carrier.
    pub fn is_flat_within(&self, reach: Frequency) -> bool {
        reach * 3.0 <= self.span()
    }

    /// The part of an interferer that passes the input filter.
    pub fn admits(&self, arrival: &Arrival) -> Power {
        arrival.power
            * arrival
                .signal
                .spectrum
                .through_input_filter(arrival.offset - self.centre, self.bandwidth)
    }

    /// Amplifies a carrier together with the receiver's noise and other signals.
    pub fn relay(&self, wanted: Power, noise: Temperature, others: &[Arrival]) -> Relay {
        let mut drive = Drive::new(wanted);
        if noise > Temperature::ZERO {
            let width = input_filter_noise_bandwidth(self.bandwidth);
            drive.add(
                noise.noise_in(width),
                Envelope::NoiseLike,
                &Spectrum::flat(width),
                self.centre,
            );
        }
        for other in others {
            drive.add(
                self.admits(other),
                other.signal.envelope,
                &other.signal.spectrum,
                other.offset,
            );
        }
        let backed_off = |held: Power, backoff: Loss| {
            if self.tube.is_some() {
                held * backoff.linear()
            } else {
                held
            }
        };
        let saturation = match self.control {
            Control::Level(backoff) => backed_off(drive.total(), backoff),
            Control::Carrier(backoff) => backed_off(wanted, backoff),
            Control::Fixed(saturation) => saturation,
        };
        let level = (wanted / saturation).max(1e-60);
        let linear = Relay {
            output: self.power * level,
            noise_gain: 1.0,
            interference: others.iter().map(|other| other.in_band).sum::<Power>() / wanted,
            load: drive.total() / wanted - 1.0,
            ..Relay::default()
        };
        let Some(tube) = &self.tube else {
            return linear;
        };
        let point = tube.operate(&drive, saturation);
        let gain = point.wanted_gain.max(1e-30);
        Relay {
            output: linear.output * gain,
            noise_gain: point.gain(Envelope::NoiseLike) / gain,
            interference: others
                .iter()
                .map(|other| other.in_band * point.gain(other.signal.envelope))
                .sum::<Power>()
                / wanted
                / gain,
            intermodulation: point.intermodulation_in_band / (level * gain),
            backoffs: Some((point.input_backoff, point.output_backoff())),
            carrier_backoff: Loss::from_linear(1.0 / level),
            ..linear
        }
    }

    /// The share of the output's fall, in a deep uplink fade, that the gain control does not make up.
    /// With the fade `F` as a ratio, the wanted output falls by about `1 + share (F - 1)`.
    pub fn fade_share(&self, load: f64) -> f64 {
        match self.control {
            Control::Level(_) => load / (1.0 + load),
            Control::Carrier(_) => 0.0,
            Control::Fixed(_) => 1.0,
        }
    }
}
