//! The spectra of the transmitters that have an emission mask, as the run takes them.

use crate::link::hop::{DOWN, UP};
use crate::link::overlap::Spectrum;
use crate::link::radio::Radio;
use crate::model::Case;
use crate::record::tables::EmissionRow;
use crate::units::{Frequency, Ratio};

/// The bins in a carrier's bandwidth, and the bandwidths on each side of its centre.
const BINS: i32 = 40;
const SPAN: i32 = 5;

pub fn rows(number: i32, case: &Case) -> Vec<EmissionRow> {
    let links = case
        .services
        .chunk_by(|a, b| a.table == b.table)
        .flat_map(|members| {
            let service = &members[0];
            [(UP, "uplink"), (DOWN, "downlink")]
                .into_iter()
                .filter_map(move |(end, hop)| {
                    let (terminal, name) = (service.ends[end].first()?, case.table_name(service));
                    Some((
                        format!("{name}, {hop}"),
                        &*terminal.leg.transmitter,
                        terminal.leg.frequency,
                        service.signal.spectrum,
                    ))
                })
        });
    let emitters = case.emitters.iter().map(|group| {
        let first = &case.jammers[group.members.start];
        (
            group.name.clone(),
            &*first.radio,
            first.frequency,
            first.signal.spectrum,
        )
    });
    links
        .chain(emitters)
        .flat_map(|(name, radio, frequency, spectrum)| {
            of_one(number, name, radio, frequency, spectrum)
        })
        .collect()
}

fn of_one(
    case: i32,
    name: String,
    radio: &Radio,
    frequency: Frequency,
    spectrum: Spectrum,
) -> impl Iterator<Item = EmissionRow> {
    let width = spectrum.half_width() * 2.0 / f64::from(BINS);
    let peak = spectrum.share_within(width, Frequency::ZERO);
    let bins = radio
        .unwanted
        .iter()
        .flat_map(|unwanted| (-SPAN * BINS..SPAN * BINS).map(move |bin| (unwanted, bin)));
    bins.map(move |(unwanted, bin)| {
        let (low, middle) = (width * f64::from(bin), width * (f64::from(bin) + 0.5));
        let share = spectrum.share_within(width, middle) + unwanted.share_between(low, low + width);
        EmissionRow {
            case,
            transmitter: name.as_str().into(),
            frequency_hz: frequency + middle,
            density_db: (share > 1e-30).then(|| Ratio::from_linear(share / peak)),
        }
    })
    .filter(|row| row.frequency_hz > Frequency::ZERO)
}
