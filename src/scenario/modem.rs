//! The keys of a modem that need more than the modem: its files, and the transponder.

use super::reader::Reader;
use crate::baseband::{Amplifier, Modem, PhaseNoise, Predistortion, Synchronization};
use crate::formats::phase_noise;
use crate::units::NameOrTable;

/// Reads the mask that it names, and says which keys do nothing. `amplifier` is the transponder's.
/// The reader is in the table that holds the modem. `None` if the mask's file is faulty.
pub fn read(
    modem: &Modem,
    amplifier: Option<&Amplifier>,
    reader: &mut Reader,
) -> Option<Option<PhaseNoise>> {
    let mut reader = reader.inside("modem");
    reader.idle(
        &[(
            "rolloff",
            reader.has("rolloff") && modem.phase_pulse().is_some(),
        )],
        "with \"gmsk\" and \"fsk\"",
    );
    let knows_phase = modem.sync == Synchronization::Ideal && modem.modulation.differences() == 0;
    reader.idle(
        &[("phase_noise", modem.phase_noise.is_some() && knows_phase)],
        "with sync = \"ideal\"",
    );
    let is_linear = amplifier.is_none_or(|amplifier| *amplifier == Amplifier::Linear);
    reader.idle(
        &[(
            "predistortion",
            modem.predistortion == Some(Predistortion::Static) && is_linear,
        )],
        "without a tube",
    );
    match &modem.phase_noise {
        None => Some(None),
        Some(NameOrTable::Name(name)) => Some(Some((*name).into())),
        Some(NameOrTable::Table(own)) => phase_noise::read(
            &reader.file("phase_noise.file", &own.file)?,
            reader.problems,
        )
        .map(Some),
    }
}
