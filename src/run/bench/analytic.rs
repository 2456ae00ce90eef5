//! A bench point without samples: its SINR by the link budget's models, and the closed form there.

use crate::baseband::fading::Fading;
use crate::baseband::theory::{ber_theory, regenerative};
use crate::baseband::{Amplifier, HopChannel, Interferer, Job, Transponder};
use crate::link::arrival::{Admitted, steady_and_noise};
use crate::link::cascade::{Cascade, Disturbance};
use crate::link::filters::Filtering;
use crate::link::overlap::{Spectrum, Victim, input_filter_noise_bandwidth};
use crate::link::transponder::{Drive, Envelope, InBand, Tube};
use crate::model::{BehindTube, constellation, filtering, signal, victim};
use crate::units::{Frequency, Power, Ratio};

/// What the closed forms expect.
pub struct Prediction {
    /// `None` if nothing disturbs the signal.
    pub sinr: Option<Ratio>,
    pub ber: Option<f64>,
}

/// The same job with no interferers, no filters and a linear amplifier.
pub fn in_noise_alone(job: &Job) -> Job {
    let mut job = job.clone();
    for hop in job.uplink.iter_mut().chain(&mut job.downlink) {
        hop.interferers.clear();
    }
    if let Some(transponder) = &mut job.transponder {
        (transponder.amplifier, transponder.bandwidth) = (Amplifier::Linear, None);
    }
    job
}

pub fn predict(job: &Job) -> Prediction {
    let clean = HopChannel::default();
    let [uplink, downlink] = [&job.uplink, &job.downlink].map(|hop| hop.as_ref().unwrap_or(&clean));
    let tube = (job.transponder.as_ref()).filter(|one| one.amplifier != Amplifier::Linear);
    let victim = victim(&job.modem);
    let regenerates = job.transponder.as_ref().is_some_and(|one| one.regenerative);
    let plain = Cascade {
        up: disturbance(uplink, &victim, |_| 1.0),
        down: disturbance(downlink, &victim, |_| 1.0),
        regenerative: regenerates,
        ..Cascade::default()
    };
    let (mut cascade, behind_tube) =
        match tube.map(|tube| through_tube(job, tube, [uplink, downlink], plain)) {
            Some((cascade, behind_tube)) => (cascade, Some(behind_tube)),
            None => (plain, None),
        };
    let drift = if regenerates {
        Frequency::ZERO
    } else {
        uplink.doppler
    };
    let is_counted = |bandwidth: &Frequency| {
        !job.modem.follows_hops()
            && Filtering::is_counted(job.modem.occupied_span(), *bandwidth, drift)
    };
    if let Some(bandwidth) = job
        .transponder
        .as_ref()
        .and_then(|one| one.bandwidth)
        .filter(is_counted)
    {
        let filtering = filtering(
            &job.modem,
            (
                job.transponder
                    .as_ref()
                    .map(|one| one.filters)
                    .unwrap_or_default(),
                bandwidth,
            ),
            drift,
            Some(job.samples_per_symbol().into()),
        );
        cascade = cascade.filtered(&filtering, 1.0);
    }
    let (on_board, at_end) = behind_tube
        .filter(|_| cascade.total() > 0.0 && !job.modem.decodes())
        .map_or(cascade.decisions(), |tube| tube.decisions(&cascade, 1.0));
    // The closed forms in fading hold where the carrier fades and all that disturbs it does not.
    let decide = |noise: f64, faded: f64, fading: Option<&Fading>| {
        let per_bit = 1.0 / noise / f64::from(job.modem.bits_per_symbol());
        ber_theory(&job.modem, Ratio::from_linear(per_bit), fading)
            .filter(|_| fading.is_none() || faded == 0.0)
    };
    let (up_fading, down_fading) = (uplink.fading.as_ref(), downlink.fading.as_ref());
    let ber = match (on_board, up_fading, down_fading) {
        (Some(on_board), ..) => decide(on_board, 0.0, up_fading)
            .zip(decide(at_end, cascade.intermodulation, down_fading))
            .map(|(up, down)| regenerative(up, down)),
        (None, None, _) => decide(
            at_end,
            cascade.up.total() + cascade.intermodulation,
            down_fading,
        ),
        (None, Some(_), None) if tube.is_none() => decide(at_end, 0.0, up_fading),
        _ => None,
    };
    Prediction {
        sinr: (cascade.total() > 0.0).then(|| cascade.sinr()),
        ber,
    }
}

/// A hop's noise and interferers over its reference, each after a gain that depends on its envelope.
fn disturbance(hop: &HopChannel, victim: &Victim, gain: impl Fn(Envelope) -> f64) -> Disturbance {
    let admitted = |one: &Interferer| {
        one.power.linear()
            * victim.admits(&signal(one).spectrum, one.offset)
            * gain(signal(one).envelope)
    };
    Disturbance {
        noise: hop
            .esn0
            .map_or(0.0, |esn0| gain(Envelope::NoiseLike) / esn0.linear()),
        interference: hop.interferers.iter().map(admitted).sum(),
    }
}

/// A hop's interferers and some noise, as one steady signal and noise.
fn in_band(hop: &HopChannel, victim: &Victim, noise: f64) -> InBand {
    let signals: Vec<_> = hop.interferers.iter().map(signal).collect();
    let admitted = hop
        .interferers
        .iter()
        .zip(&signals)
        .map(|(one, signal)| Admitted {
            signal,
            power: one.power.linear(),
            in_band: one.power.linear() * victim.admits(&signal.spectrum, one.offset),
            offset: one.offset,
        });
    steady_and_noise(victim, noise, admitted)
}

/// `plain` is the link without the tube.
fn through_tube(
    job: &Job,
    transponder: &Transponder,
    [uplink, downlink]: [&HopChannel; 2],
    plain: Cascade,
) -> (Cascade, BehindTube) {
    let victim = victim(&job.modem);
    let tube = Tube::new(
        |amplitude| transponder.amplifier.response(amplitude),
        victim,
        constellation(&job.modem),
    );
    let saturation = Power::from_watts(transponder.input_backoff.linear());
    let clean = tube.operate(&Drive::new(Power::from_watts(1.0)), saturation);
    let (point, up, with_carrier) = if transponder.regenerative {
        (clean, plain.up, InBand::default())
    } else {
        let point = tube.operate(&drive(job, transponder.bandwidth, uplink), saturation);
        let up = disturbance(uplink, &victim, |envelope| {
            point.gain(envelope) / point.wanted_gain
        });
        (point, up, in_band(uplink, &victim, plain.up.noise))
    };
    let wanted = point.wanted_output();
    let cascade = Cascade {
        up,
        intermodulation: point.intermodulation_in_band / wanted,
        down: plain.down.times(clean.output / wanted),
        ..plain
    };
    let steady_share = in_band(downlink, &victim, 0.0).steady_share();
    (
        cascade,
        BehindTube::new(&job.modem, (&tube, &point), with_carrier, steady_share),
    )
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
