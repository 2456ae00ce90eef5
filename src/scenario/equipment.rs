//! Antennas, feeders and receivers, as stations, payloads and jammers give them.

use super::reader::Reader;
use crate::antenna::{Antenna, Mount, PatternTable, Pointing, Polarization};
use crate::formats::pattern;
use crate::input::Problem;
use crate::link::noise::Noise;
use crate::link::radio::{Radio, Steering};
use crate::propagation::Carrier;
use crate::propagation::noise::ManMadeNoise;
use crate::units::{
    Angle, FigureOfMerit, Frequency, Loss, Power, PowerDensity, REFERENCE_TEMPERATURE, Ratio,
    Temperature,
};
use std::ops::RangeInclusive;

/// A measured pattern that ends before this angle says nothing of the antenna's back.
const BACK: Angle = Angle::from_degrees(150.0);

pub const POWERS: RangeInclusive<Power> = Power::from_watts(1e-21)..=Power::from_watts(1e15);
pub const FREQUENCIES: RangeInclusive<Frequency> =
    Frequency::from_mhz(30.0)..=Frequency::from_ghz(1000.0);
pub const BANDWIDTHS: RangeInclusive<Frequency> =
    Frequency::from_hz(1.0)..=Frequency::from_ghz(100.0);
pub const TEMPERATURES: RangeInclusive<Temperature> =
    Temperature::ZERO..=Temperature::from_kelvin(1e9);
pub const MERITS: RangeInclusive<FigureOfMerit> =
    FigureOfMerit::from_db_k(-80.0)..=FigureOfMerit::from_db_k(80.0);
pub const LOSSES: RangeInclusive<Loss> = Loss::ZERO..=Loss::from_db(100.0);

pub const UNUSUAL_FEEDER: Loss = Loss::from_db(15.0);
pub const FEEDER_ADVICE: &str =
    "a feeder's loss also adds its noise, so it is no place for margins";

/// The system temperatures that a G/T may imply with the default antenna, and with one of the user's.
const LIKELY_SYSTEMS: [RangeInclusive<Temperature>; 2] = [
    Temperature::from_kelvin(50.0)..=Temperature::from_kelvin(2000.0),
    Temperature::from_kelvin(15.0)..=Temperature::from_kelvin(1e5),
];

/// An antenna with its feeder, at no frequency yet.
#[derive(Clone, Debug)]
pub struct Aerial {
    antenna: Antenna,
    table: Option<PatternTable>,
    mount: Mount,
    pub steering: Steering,
    pub feeder_loss: Loss,
}

impl Aerial {
    /// `reader` stands at the antenna's table.
    pub fn read(
        antenna: &Antenna,
        mount: Mount,
        feeder_loss: Loss,
        reader: &mut Reader,
    ) -> Option<Self> {
        reader.sound(antenna.problems())?;
        let steering = match (antenna.pointing(), mount) {
            (Pointing::Track, _) => Steering::Track,
            (Pointing::Nadir, Mount::Orbit) => Steering::Nadir,
            (Pointing::Fixed, Mount::Ground) => Steering::Fixed(
                antenna.azimuth.unwrap_or_default(),
                antenna.elevation.unwrap_or_default(),
            ),
            (Pointing::Nadir, Mount::Ground) => {
                reader.error(
                    "pointing",
                    "only a satellite's beam can stay at nadir",
                    "use \"track\", or give `azimuth` and `elevation`",
                );
                return None;
            }
            (Pointing::Fixed, Mount::Orbit) => {
                reader.error(
                    "pointing",
                    "a satellite's beam has no azimuth and elevation",
                    "use pointing = \"track\" or \"nadir\"",
                );
                return None;
            }
        };
        let table = match &antenna.pattern_file {
            Some(file) => Some(pattern::read(
                &reader.file("pattern_file", file)?,
                reader.problems,
            )?),
            None => None,
        };
        Some(Self {
            antenna: antenna.clone(),
            table,
            mount,
            steering,
            feeder_loss,
        })
    }

    /// The antenna at a frequency. Where its pattern does not hold, the user is told.
    pub fn radio(
        &self,
        frequency: Frequency,
        polarization: Polarization,
        reader: &mut Reader,
    ) -> Radio {
        let radio = self.unchecked_radio(frequency, polarization);
        let beam = &radio.beam;
        reader.caveats(beam.caveats());
        if let (Some(table), Some(file)) = (&self.table, &self.antenna.pattern_file)
            && let (angle, gain) = table.at(frequency).end(beam.peak_gain())
            && angle < BACK
            && gain.dbi() > 0.0
        {
            let warning = Problem::warning(format!(
                "{} ends at {angle}, and its {:.1} dBi there hold all the way to the back, \
                 which overstates interference",
                file.display(),
                gain.dbi()
            ));
            reader.problems.push(warning.fix(
                "add the side lobes out to 180 degrees; \
                 a dish has about -10 dBi from 48 degrees on",
            ));
        }
        radio
    }

    /// The same, with nothing said.
    pub fn unchecked_radio(&self, frequency: Frequency, polarization: Polarization) -> Radio {
        Radio {
            beam: self
                .antenna
                .beam(frequency, self.mount, self.table.as_ref()),
            steering: self.steering,
            pointing_error: self.antenna.pointing_error.unwrap_or_default(),
            feeder_loss: self.feeder_loss,
            polarization,
            isolation: self.antenna.isolation(),
            slant_paths: None,
            unwanted: None,
        }
    }

    /// The same antenna with another pattern, unless the user has stated one.
    pub fn with_default_pattern(&self, pattern: crate::antenna::Pattern) -> Self {
        let mut aerial = self.clone();
        if self.table.is_none() {
            aerial.antenna.pattern.get_or_insert(pattern);
        }
        aerial
    }

    pub fn pattern(&self) -> crate::antenna::Pattern {
        self.antenna.pattern()
    }
}

/// The wave between a radio on the ground and the sky.
pub fn carrier(radio: &Radio, frequency: Frequency) -> Carrier {
    Carrier {
        frequency,
        tilt: radio.polarization.tilt(),
        diameter: radio.beam.diameter(),
        efficiency: radio.beam.efficiency(),
    }
}

/// The three ways to state how much a transmitter sends.
pub struct PowerKeys {
    pub power: Option<Power>,
    pub eirp: Option<Power>,
    pub eirp_density: Option<PowerDensity>,
}

/// What a transmitter sends, at no frequency yet.
#[derive(Clone, Copy, Debug)]
pub enum Output {
    /// Ahead of the feeder.
    Power(Power),
    /// On the beam's axis.
    Eirp(Power),
    EirpDensity(PowerDensity),
}

impl PowerKeys {
    /// `usual` is the most power that such a transmitter has.
    pub fn read(&self, usual: Power, reader: &mut Reader) -> Output {
        reader.at_most_one(&[
            ("power", self.power.is_some()),
            ("eirp", self.eirp.is_some()),
            ("eirp_density", self.eirp_density.is_some()),
        ]);
        reader.unusual(
            "power",
            self.power,
            ..=usual,
            "if this is an EIRP, write it in `eirp`",
        );
        reader.unusual(
            "eirp",
            self.eirp,
            ..=Power::from_dbw(100.0),
            "check its unit: 30 dBm are 0 dBW",
        );
        let densities = PowerDensity::from_dbw_mhz(-100.0)..=PowerDensity::from_dbw_mhz(150.0);
        let density = reader.within("eirp_density", self.eirp_density, densities);
        reader.unusual(
            "eirp_density",
            density,
            ..=PowerDensity::from_dbw_mhz(90.0),
            "check its unit: 0 dBW/Hz are 60 dBW/MHz",
        );
        (reader
            .within("power", self.power, POWERS)
            .map(Output::Power))
        .or(reader.within("eirp", self.eirp, POWERS).map(Output::Eirp))
        .or(density.map(Output::EirpDensity))
        .unwrap_or(Output::Power(Power::from_watts(1.0)))
    }
}

impl Output {
    /// The power ahead of a radio's feeder, for carriers of so much bandwidth.
    pub fn behind(self, radio: &Radio, bandwidth: Frequency) -> Power {
        match self {
            Self::Power(power) => power,
            Self::Eirp(eirp) => eirp / radio.net_gain().linear(),
            Self::EirpDensity(density) => density.over(bandwidth) / radio.net_gain().linear(),
        }
    }

    pub fn is_power(self) -> bool {
        matches!(self, Self::Power(_))
    }
}

/// The ways to state a receiver's noise.
pub struct NoiseKeys {
    pub noise_temperature: Option<Temperature>,
    pub noise_figure: Option<Ratio>,
    pub g_over_t: Option<FigureOfMerit>,
    pub system_temperature: Option<Temperature>,
    pub antenna_temperature: Option<Temperature>,
}

/// A receiver's noise, at no frequency yet.
#[derive(Clone, Copy, Debug)]
pub enum Sensitivity {
    Known(Noise),
    /// With whether the user has given the antenna.
    Merit(FigureOfMerit, bool),
}

impl NoiseKeys {
    pub fn read(&self, has_antenna: bool, reader: &mut Reader) -> Sensitivity {
        let merit = ("g_over_t", self.g_over_t.is_some());
        let system = ("system_temperature", self.system_temperature.is_some());
        reader.at_most_one(&[
            ("noise_temperature", self.noise_temperature.is_some()),
            ("noise_figure", self.noise_figure.is_some()),
            merit,
            system,
        ]);
        for whole in [merit, system] {
            reader.at_most_one(&[
                whole,
                ("antenna_temperature", self.antenna_temperature.is_some()),
            ]);
        }
        let systems = Temperature::from_kelvin(1.0)..=*TEMPERATURES.end();
        if let Some(whole) = reader.within("system_temperature", self.system_temperature, systems) {
            return Sensitivity::Known(Noise::System(whole));
        }
        if let Some(merit) = reader.within("g_over_t", self.g_over_t, MERITS) {
            return Sensitivity::Merit(merit, has_antenna);
        }
        let figure = reader.within(
            "noise_figure",
            self.noise_figure,
            Ratio::ZERO..=Ratio::from_db(60.0),
        );
        let own = reader.within("noise_temperature", self.noise_temperature, TEMPERATURES);
        let is_real = |own: &Temperature| *own > Temperature::ZERO;
        reader.unusual(
            "noise_temperature",
            own.filter(is_real),
            Temperature::from_kelvin(3.0)..,
            "if this is a noise figure, write it in `noise_figure`, in dB",
        );
        reader.unusual(
            "noise_figure",
            figure,
            ..=Ratio::from_db(25.0),
            "if this is a temperature, write it in `noise_temperature`, in K",
        );
        let own = own
            .or(figure.map(|figure| REFERENCE_TEMPERATURE * (figure.linear() - 1.0)))
            .unwrap_or(Temperature::from_kelvin(200.0));
        let antenna = reader.within(
            "antenna_temperature",
            self.antenna_temperature,
            TEMPERATURES,
        );
        // No receiver is quieter, and ratios to the noise stay finite.
        Sensitivity::Known(Noise::Receiver {
            own: own.max(Temperature::from_kelvin(1e-6)),
            antenna,
        })
    }
}

impl Sensitivity {
    /// The same as [`Self::behind`], with a warning if a G/T does not fit the antenna. `whose` names the receiver.
    pub fn checked_behind(
        self,
        radio: &Radio,
        frequency: Frequency,
        whose: &str,
        reader: &mut Reader,
    ) -> Noise {
        let noise = self.behind(radio);
        if let (Self::Merit(merit, has_antenna), Noise::System(system)) = (self, noise)
            && !LIKELY_SYSTEMS[usize::from(has_antenna)].contains(&system)
        {
            let message = format!(
                "the G/T of {whose}, {merit}, means a system temperature of {:.1} K with {} antenna of {:.1} dBi \
                 at {frequency}: its noise temperature is wrong, and so is all noise that is added to it, such as that of rain",
                system.kelvin(),
                if has_antenna { "its" } else { "the default" },
                radio.beam.peak_gain().dbi(),
            );
            reader.problems.push(
                Problem::warning(message).fix(
                    "give the antenna that this G/T belongs to, by its `diameter` or its `gain`",
                ),
            );
        }
        noise
    }

    /// The noise behind a radio.
    pub fn behind(self, radio: &Radio) -> Noise {
        match self {
            Self::Known(noise) => noise,
            Self::Merit(merit, _) => Noise::System(Temperature::from_kelvin(
                radio.net_gain().linear() / merit.linear(),
            )),
        }
    }
}

/// The median man-made noise at a station, with a word if the frequency is beyond the measurements.
pub fn man_made_noise(
    kind: Option<ManMadeNoise>,
    frequency: Frequency,
    reader: &mut Reader,
) -> Temperature {
    let Some((median, highest)) = kind.and_then(|kind| kind.median(frequency)) else {
        return Temperature::ZERO;
    };
    reader.caveats((frequency > highest).then(|| {
        format!("this man-made noise of ITU-R P.372 holds up to {highest}, and its law is carried on to {frequency}")
    }));
    median
}
