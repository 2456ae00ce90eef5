//! `weather.ionosphere`, and what is said where a band calls for it.

use super::reader::Reader;
use crate::input::Problem;
use crate::link::hop::Leg;
use crate::model::Ground;
use crate::propagation::p531::{self, Ionosphere, Scintillation};
use crate::units::{Angle, ElectronContent, Fraction, Frequency, NameOrTable};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Below this the ionosphere and man-made noise can matter.
const LOW_BANDS: Frequency = Frequency::from_ghz(3.0);

/// The ionosphere over a site. It counts in any weather, "vacuum" included.
#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct IonosphereKeys {
    /// The vertical electron content, for the delay and for Faraday rotation: about "5 TECU" at
    /// night, and over "100 TECU" by day in the tropics. Default: neither is counted.
    pub tec: Option<ElectronContent>,
    /// A rule for the scintillation's fade. Default: none.
    pub scintillation: Option<ScintillationRule>,
    /// In place of that: the scintillation index of an event, from 0 to 1. Default: none.
    pub s4: Option<f64>,
    /// The frequency of that index. Default: "1575.42 MHz", that of GPS L1.
    pub s4_frequency: Option<Frequency>,
    /// The share of the event with a deeper fade than the one that is taken. Default: "1 %".
    pub exceeded: Option<Fraction>,
}

/// A margin for ionospheric scintillation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[non_exhaustive]
pub enum ScintillationRule {
    /// That of 3GPP TR 38.811, within 20 degrees of the magnetic equator: 2.2 dB at 2 GHz.
    #[serde(rename = "3gpp")]
    ThreeGpp,
    /// The same at every latitude, as in the budgets of TR 38.821.
    #[serde(rename = "3gpp-everywhere")]
    ThreeGppEverywhere,
}

/// The word for an ionosphere that is left out on purpose.
#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum LeftOut {
    None,
}

pub type OwnIonosphere = NameOrTable<LeftOut, IonosphereKeys>;

pub fn read(keys: &OwnIonosphere, reader: &mut Reader) -> Ionosphere {
    let NameOrTable::Table(keys) = keys else {
        return Ionosphere::default();
    };
    reader.at_most_one(&[
        ("scintillation", keys.scintillation.is_some()),
        ("s4", keys.s4.is_some()),
    ]);
    reader.idle(
        &[
            ("s4_frequency", keys.s4_frequency.is_some()),
            ("exceeded", keys.exceeded.is_some()),
        ]
        .map(|(key, given)| (key, given && keys.s4.is_none())),
        "without `s4`",
    );
    let at = reader.within(
        "s4_frequency",
        keys.s4_frequency,
        Frequency::from_mhz(30.0)..=Frequency::from_ghz(10.0),
    );
    let exceeded = reader.within(
        "exceeded",
        keys.exceeded,
        Fraction::from_percent(0.001)..=Fraction::from_percent(50.0),
    );
    let event = reader
        .within("s4", keys.s4, 0.0..=1.0)
        .filter(|s4| *s4 > 0.0)
        .map(|s4| Scintillation::Event {
            s4,
            at: at.unwrap_or(Frequency::from_mhz(1575.42)),
            exceeded: exceeded.unwrap_or(Fraction::from_percent(1.0)),
        });
    let margin = keys.scintillation.map(|rule| Scintillation::Margin {
        everywhere: rule == ScintillationRule::ThreeGppEverywhere,
    });
    Ionosphere {
        content: reader.within(
            "tec",
            keys.tec,
            ElectronContent::ZERO..=ElectronContent::from_tecu(1000.0),
        ),
        scintillation: event.or(margin),
    }
}

/// Says what a hop in a low band leaves out, and where the ionosphere's models are stretched.
/// `lacks_noise` if its receiver's noise is computed with no word of man-made noise.
pub fn review(ground: &Ground, leg: &Leg, lacks_noise: bool, reader: &mut Reader) {
    let (frequency, ionosphere) = (leg.frequency, ground.atmosphere.ionosphere);
    if frequency < LOW_BANDS && (ionosphere.is_none() || lacks_noise) {
        let note = Problem::note(
            "below 3 GHz the ionosphere (scintillation, delay, Faraday rotation) and man-made noise can matter, and each is counted only if it is asked for",
        );
        reader.problems.push(note.fix(
            "give `ionosphere` in [weather] and a receiving station's `man_made_noise`, or set them to \"none\"",
        ));
    }
    let Ionosphere {
        content,
        scintillation,
    } = ionosphere.unwrap_or_default();
    let mut verticals = ground.atmosphere.spots.iter().map(|spot| spot.place.up());
    if scintillation.is_some_and(|kind| {
        kind.s4(frequency) > p531::STRONG_S4 && verticals.any(|up| kind.occurs_at(&up))
    }) {
        reader.caveats([format!(
            "at {frequency} the ionosphere's scintillation is strong, beyond the range of its law over frequency: \
             its S4 is taken as 1 at most, and the fade may be too deep"
        )]);
    }
    let is_linear = [&leg.transmitter, &leg.receiver]
        .iter()
        .all(|radio| radio.polarization.linear_tilt().is_some());
    // About the field along a slant path.
    let rotation = content.map(|content| p531::faraday_rotation(content, 50e-6, frequency));
    if is_linear && rotation > Some(Angle::from_degrees(90.0)) {
        reader.caveats([format!(
            "at {frequency} Faraday rotation turns the wave by more than a right angle: the depth and the share of \
             the fades are typical, but their times follow `tec` and the Earth's field too closely to be a forecast"
        )]);
    }
}
