//! A bench point without samples: its SINR by the link budget's models, and the closed form there.

use crate::baseband::fading::Fading;
use crate::baseband::theory::{ber_theory, regenerative};
use crate::baseband::{Amplifier, HopChannel, Interferer, Job, Transponder};
use crate::link::overlap::{Spectrum, Victim, input_filter_noise_bandwidth};
use crate::link::transponder::{Drive, Envelope, Tube};
use crate::model::{signal, victim};
use crate::units::{Frequency, Power, Ratio};

/// What the closed forms expect.
pub struct Prediction {
    /// `None` if nothing disturbs the signal.
    pub sinr: Option<Ratio>,
    pub ber: Option<f64>,
}

/// What disturbs the wanted carrier in the matched filter, over that carrier's mean power.
struct Disturbances {
    up: f64,
    intermodulation: f64,
    down: f64,
}

/// The same job with no interferers and a linear amplifier.
pub fn in_noise_alone(job: &Job) -> Job {
    let mut job = job.clone();
    for hop in job.uplink.iter_mut().chain(&mut job.downlink) {
        hop.interferers.clear();
    }
    if let Some(transponder) = &mut job.transponder {
        transponder.amplifier = Amplifier::Linear;
    }
    job
}

pub fn predict(job: &Job) -> Prediction {
    let clean = HopChannel::default();
    let [uplink, downlink] = [&job.uplink, &job.downlink].map(|hop| hop.as_ref().unwrap_or(&clean));
    let tube = (job.transponder.as_ref()).filter(|one| one.amplifier != Amplifier::Linear);
    let victim = victim(&job.modem);
    let Disturbances {
        up,
        intermodulation,
        down,
    } = match tube {
        Some(tube) => through_tube(job, tube, uplink, downlink),
        None => Disturbances {
            up: disturbance(uplink, &victim, |_| 1.0),
            intermodulation: 0.0,
            down: disturbance(downlink, &victim, |_| 1.0),
        },
    };
    // The closed forms in fading hold where the carrier fades and all that disturbs it does not.
    let decide = |steady: f64, faded: f64, fading: Option<&Fading>| {
        let per_bit = 1.0 / (steady + faded) / f64::from(job.modem.bits_per_symbol());
        ber_theory(&job.modem, Ratio::from_linear(per_bit), fading)
            .filter(|_| fading.is_none() || faded == 0.0)
    };
    let (up_fading, down_fading) = (uplink.fading.as_ref(), downlink.fading.as_ref());
    let (worst, ber) = if job.transponder.as_ref().is_some_and(|one| one.regenerative) {
        let hops = decide(up, 0.0, up_fading).zip(decide(down, intermodulation, down_fading));
        (
            up.max(intermodulation + down),
            hops.map(|(up, down)| regenerative(up, down)),
        )
    } else {
        let ber = match (up_fading, down_fading) {
            (None, _) => decide(down, up + intermodulation, down_fading),
            (Some(_), None) if tube.is_none() => decide(up + down, 0.0, up_fading),
            _ => None,
        };
        (up + intermodulation + down, ber)
    };
    Prediction {
        sinr: (worst > 0.0).then(|| Ratio::from_linear(1.0 / worst)),
        ber,
    }
}

/// A hop's noise and interferers over its reference, each after a gain that depends on its envelope.
fn disturbance(hop: &HopChannel, victim: &Victim, gain: impl Fn(Envelope) -> f64) -> f64 {
    let noise = hop
        .esn0
        .map_or(0.0, |esn0| gain(Envelope::NoiseLike) / esn0.linear());
    let admitted = |one: &Interferer| {
        one.power.linear()
            * victim.admits(&signal(one).spectrum, one.offset)
            * gain(signal(one).envelope)
    };
    noise + hop.interferers.iter().map(admitted).sum::<f64>()
}

fn through_tube(
    job: &Job,
    transponder: &Transponder,
    uplink: &HopChannel,
    downlink: &HopChannel,
) -> Disturbances {
    let victim = victim(&job.modem);
    let tube = Tube::new(
        |amplitude| transponder.amplifier.response(amplitude),
        victim,
        1 << job.modem.bits_per_symbol(),
    );
    let saturation = Power::from_watts(transponder.input_backoff.linear());
    let clean = tube.operate(&Drive::new(Power::from_watts(1.0)), saturation);
    let (point, up) = if transponder.regenerative {
        (clean, disturbance(uplink, &victim, |_| 1.0))
    } else {
        let point = tube.operate(&drive(job, transponder.bandwidth, uplink), saturation);
        (
            point,
            disturbance(uplink, &victim, |envelope| {
                point.gain(envelope) / point.wanted_gain
            }),
        )
    };
    let wanted = point.wanted_gain / saturation.watts();
    Disturbances {
        up,
        intermodulation: point.intermodulation_in_band / wanted,
        down: disturbance(downlink, &victim, |_| clean.output / wanted),
    }
}

/// What passes the input filter, with the wanted carrier as 1 W. Without one, noise fills the
/// simulated band.
fn drive(job: &Job, bandwidth: Option<Frequency>, uplink: &HopChannel) -> Drive {
    let mut drive = Drive::new(Power::from_watts(1.0));
    if let Some(esn0) = uplink.esn0 {
        let symbol_rate = job.modem.symbol_rate.bandwidth();
        let simulated = symbol_rate * samples_per_data_symbol(job);
        let width = bandwidth.map_or(simulated, input_filter_noise_bandwidth);
        let power = Power::from_watts(width / symbol_rate / esn0.linear());
        drive.add(
            power,
            Envelope::NoiseLike,
            &Spectrum::flat(width),
            Frequency::ZERO,
        );
    }
    for one in &uplink.interferers {
        let passed = bandwidth.map_or(1.0, |width| {
            signal(one).spectrum.through_input_filter(one.offset, width)
        });
        drive.add(
            Power::from_watts(one.power.linear() * passed),
            signal(one).envelope,
            &signal(one).spectrum,
            one.offset,
        );
    }
    drive
}

pub(super) fn samples_per_data_symbol(job: &Job) -> f64 {
    let chips = match job.modem.spreading {
        Some(spreading) if spreading.kind == crate::baseband::SpreadingKind::Dsss => {
            spreading.factor
        }
        _ => 1,
    };
    f64::from(chips) * f64::from(job.samples_per_symbol())
}
