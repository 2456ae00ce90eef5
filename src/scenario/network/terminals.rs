//! The radio and the optical terminals of a set of crosslinks.

use crate::antenna::{Mount, Polarization};
use crate::baseband::Modem;
use crate::input::Problem;
use crate::link::arrival::Signal;
use crate::link::crosslink::{SpaceChannel, SpaceTerminal};
use crate::link::doppler::Doppler;
use crate::link::selectivity::Selectivity;
use crate::model::{
    self, Case, CrosslinkEquipment, HopLevels, Mode, OpticalCrosslink, RadioCrosslink, Stated,
};
use crate::network::{OpticalTerminal, Sensitivity};
use crate::propagation::noise;
use crate::random::StreamKey;
use crate::scenario::crosslink_keys::{CrosslinkKeys, OpticalKeys, RadioTerminalKeys};
use crate::scenario::emission_mask::Emissions;
use crate::scenario::equipment::{Aerial, LOSSES, NoiseKeys, POWERS, PowerKeys};
use crate::scenario::link_keys::LinkKeys;
use crate::scenario::payload::Payload;
use crate::scenario::reader::Reader;
use crate::scenario::weather::Outlook;
use crate::scenario::wiring::sheet;
use crate::units::{Angle, BitRate, Fraction, Frequency, Length, Power, Ratio};
use std::sync::Arc;

/// The payloads are those of the set's own constellation, and of any other.
pub fn equipment(
    keys: &CrosslinkKeys,
    frequency: Option<Frequency>,
    around: ([&Payload; 2], &Outlook),
    reader: &mut Reader,
) -> Option<CrosslinkEquipment> {
    let has_radio = ("radio", keys.radio.is_some());
    reader.at_most_one(&[has_radio, ("optical", keys.optical.is_some())]);
    reader.at_most_one(&[has_radio, ("rate", keys.rate.is_some())]);
    reader.at_most_one(&[
        ("optical", keys.optical.is_some()),
        ("frequency", keys.frequency.is_some()),
    ]);
    if let Some(own) = &keys.radio {
        return Some(CrosslinkEquipment::Radio(Box::new(radio(
            keys, own, frequency, around, reader,
        )?)));
    }
    let of_radio = [
        ("to_radio", keys.to_radio.is_some()),
        ("modem", keys.modem.is_some()),
        ("losses", keys.losses.is_some()),
        ("threshold", keys.threshold.is_some()),
        ("required_ebn0", keys.required_ebn0.is_some()),
        ("implementation_loss", keys.implementation_loss.is_some()),
        ("acm", keys.acm.is_some()),
        ("acm_margin", keys.acm_margin.is_some()),
    ];
    reader.idle(&of_radio, "without `radio`");
    let rate = reader.within(
        "rate",
        keys.rate,
        BitRate::from_bit_s(1.0)..=BitRate::from_bit_s(1e15),
    );
    let Some(own) = &keys.optical else {
        return Some(CrosslinkEquipment::Unstated(rate));
    };
    if keys.rate.is_none() {
        reader.error(
            "optical",
            "optical crosslinks need a `rate`",
            "give it beside `optical`, such as rate = \"10 Gbit/s\"",
        );
    }
    optical(own, rate?, &mut reader.inside("optical")).map(CrosslinkEquipment::Optical)
}

fn optical(keys: &OpticalKeys, rate: BitRate, reader: &mut Reader) -> Option<OpticalCrosslink> {
    const MICRORADIANS: &str = "a bare number is in degrees: write its unit, such as \"15 urad\"";
    let (finest, usual, widest) = (
        Angle::from_radians(1e-9),
        Angle::from_radians(5e-3),
        Angle::from_degrees(30.0),
    );
    reader.unusual("divergence", keys.divergence, ..=usual, MICRORADIANS);
    reader.unusual(
        "pointing_error",
        keys.pointing_error,
        ..=usual,
        MICRORADIANS,
    );
    reader.at_most_one(&[
        ("sensitivity", keys.sensitivity.is_some()),
        ("photons_per_bit", keys.photons_per_bit.is_some()),
    ]);
    if keys.sensitivity.is_none() && keys.photons_per_bit.is_none() {
        reader.error(
            "",
            "it is not said what this receiver needs",
            "give its `sensitivity`, such as \"-35.5 dBm\", or `photons_per_bit`",
        );
    }
    let by_power = reader
        .within("sensitivity", keys.sensitivity, POWERS)
        .map(Sensitivity::Power);
    let by_photons = reader
        .within("photons_per_bit", keys.photons_per_bit, 0.01..=1e9)
        .map(Sensitivity::PhotonsPerBit);
    let wavelength = reader.within(
        "wavelength",
        keys.wavelength.map(|own| own.0),
        Length::from_m(1e-7)..=Length::from_m(1e-4),
    );
    let margin = reader
        .within("margin", keys.margin, Ratio::ZERO..=Ratio::from_db(60.0))
        .unwrap_or(Ratio::from_db(3.0));
    let sun_avoidance = reader.within(
        "sun_avoidance",
        keys.sun_avoidance,
        Angle::ZERO..=Angle::from_degrees(90.0),
    );
    let terminal = OpticalTerminal {
        wavelength: wavelength.unwrap_or(Length::from_m(1550e-9)),
        divergence: reader.within("divergence", keys.divergence, finest..=widest),
        efficiency: Fraction::from_unit(
            reader
                .within("efficiency", keys.efficiency, 1e-6..=1.0)
                .unwrap_or(0.8),
        ),
        pointing_error: reader
            .within("pointing_error", keys.pointing_error, Angle::ZERO..=widest)
            .unwrap_or_default(),
        power: reader.within("power", Some(keys.power), POWERS)?,
        aperture: reader.within(
            "aperture",
            Some(keys.aperture),
            Length::from_m(1e-3)..=Length::from_m(20.0),
        )?,
        rate,
        sensitivity: by_power.or(by_photons)?,
    };
    if terminal.transmit_gain().dbi() > terminal.receive_gain().dbi() + 0.01 {
        let least = 4.0 / terminal.receive_gain().linear().sqrt();
        let message = format!(
            "this telescope cannot make a beam narrower than {:.1} urad, so the budget is too good",
            least * 1e6
        );
        reader.warn(
            "divergence",
            message,
            "give the full angle, or leave `divergence` out",
        );
    }
    Some(OpticalCrosslink {
        terminal,
        closing_range: terminal.max_range(margin),
        sun_avoidance,
    })
}

fn radio(
    keys: &CrosslinkKeys,
    own: &RadioTerminalKeys,
    frequency: Option<Frequency>,
    (payloads, outlook): ([&Payload; 2], &Outlook),
    reader: &mut Reader,
) -> Option<RadioCrosslink> {
    if frequency.is_none() && keys.frequency.is_none() {
        reader.error(
            "radio",
            "radio crosslinks need a `frequency`",
            "give it beside `radio`, such as frequency = \"23 GHz\"",
        );
    }
    let mut modem = keys.modem.clone().unwrap_or_default();
    modem.settle(reader.has("modem.rolloff"));
    reader.inside("modem").sound(modem.check())?;
    // These keys mean here what they mean on a link.
    let link = LinkKeys {
        modem,
        threshold: keys.threshold,
        required_ebn0: keys.required_ebn0,
        implementation_loss: keys.implementation_loss,
        acm: keys.acm.clone(),
        acm_margin: keys.acm_margin,
        ..LinkKeys::default()
    };
    let stated = Stated {
        losses: [
            sheet::terms("losses", &keys.losses, LOSSES, reader),
            Vec::new(),
        ],
        ..sheet::stated(&link, None, reader)
    };
    let (requirement, frequency) = (
        sheet::requirement(&link, &stated, None, reader)?,
        frequency?,
    );
    let (modem, victim) = (&link.modem, model::victim(&link.modem));
    let first = own.read(frequency, modem, payloads[0], &mut reader.inside("radio"))?;
    let second = match &keys.to_radio {
        Some(theirs) => theirs.read(
            frequency,
            modem,
            payloads[1],
            &mut reader.inside("to_radio"),
        )?,
        None => first.clone(),
    };
    Some(RadioCrosslink {
        terminals: [first, second],
        channel: SpaceChannel {
            frequency,
            fixed_loss: stated.loss(0).unwrap_or_default(),
            sun: outlook.sun.then(|| noise::sun_brightness(frequency)),
            galaxy: noise::galaxy_brightness(frequency, None),
        },
        phase_noise: crate::scenario::modem::read(modem, None, reader)?,
        signal: Signal {
            spectrum: victim.spectrum(),
            envelope: model::envelope(modem),
        },
        selectivity: Selectivity {
            victim,
            input_filter: None,
        },
        threshold: requirement.threshold,
        acm: requirement.acm,
        modem: link.modem,
    })
}

impl RadioTerminalKeys {
    fn read(
        &self,
        frequency: Frequency,
        modem: &Modem,
        payload: &Payload,
        reader: &mut Reader,
    ) -> Option<SpaceTerminal> {
        let feeder_loss = reader
            .within("feeder_loss", self.feeder_loss, LOSSES)
            .unwrap_or_default();
        let aerial = Aerial::read(
            &self.antenna,
            Mount::Orbit,
            feeder_loss,
            &mut reader.inside("antenna"),
        )?;
        let mut radio = aerial.radio(frequency, Polarization::default(), reader);
        let output = PowerKeys {
            power: self.power,
            eirp: self.eirp,
            eirp_density: None,
        }
        .read(Power::from_watts(1e4), reader);
        let power = output.behind(&radio, modem.pulse_rate());
        let noise = NoiseKeys {
            noise_temperature: self.noise_temperature,
            noise_figure: self.noise_figure,
            g_over_t: self.g_over_t,
            system_temperature: self.system_temperature,
            antenna_temperature: None,
        };
        let noise = noise.read(true, reader).checked_behind(
            &radio,
            frequency,
            "a crosslink's terminal",
            reader,
        );
        let emissions = Emissions::read(self.emission_mask.as_ref(), None, reader);
        radio.unwanted = emissions.and_then(|emissions| {
            emissions.of(
                (frequency, model::victim(modem).spectrum()),
                Some(modem),
                power,
                reader,
            )
        });
        Some(SpaceTerminal {
            radio: Arc::new(radio),
            power,
            noise,
            earth: payload.earth_temperature,
        })
    }
}

/// Refuses a crosslink's chain that cannot run, and says what the budget alone leaves out.
pub fn review_chains(case: &Case, reader: &mut Reader) {
    let nominal = HopLevels {
        carrier: Power::from_watts(1.0),
        noise: Power::from_watts(0.1),
        doppler: Doppler::default(),
        fading: None,
        interferers: Vec::new(),
    };
    for (set, radio) in case.network.radios() {
        let problem = match case.baseband.mode {
            Mode::Analytic => radio.phase_noise.as_ref().map(|_| {
                Problem::warning(format!("the budget of the crosslinks `{}` leaves `phase_noise` out, and only the samples show it", set.name))
                    .fix("count the errors, with baseband.mode = \"waveform\"")
            }),
            _ => case.crosslink_job((radio, None), &nominal, StreamKey::from_seed(0)).check().err().map(|why| {
                let key = format!("constellation.{}.crosslinks", case.satellites[set.own.start as usize].constellation);
                reader.document.error(&key, format!("the modem of the crosslinks `{}` cannot be simulated: {why}", set.name))
            }),
        };
        reader.problems.extend(problem);
    }
}
