//! What is doubtful about a victim, once all that it can hear is known.

use crate::link::hop::{DOWN, UP};
use crate::link::radio::Radio;
use crate::model::{AimedAt, Base, Case, EpfdKind, VictimReceiver};
use crate::scenario::reader::Reader;
use crate::units::Frequency;

pub fn review_sharing(case: &Case, reader: &mut Reader) {
    for members in case.victims.chunk_by(|a, b| a.table == b.table) {
        let (victim, mut reader) = (
            &*members[0],
            reader.inside(format!("victim.{}", members[0].table)),
        );
        review_band(case, victim, &mut reader);
        if let Some(epfd) = &victim.epfd {
            let protected = match (victim.base, victim.target) {
                (Base::Orbit(satellite), _) | (_, AimedAt::Satellite(satellite)) => {
                    case.satellites[satellite].is_geostationary
                }
                (_, AimedAt::Highest(constellation, _)) => case
                    .satellites_of(constellation)
                    .iter()
                    .all(|one| one.is_geostationary),
                _ => true,
            };
            if !protected
                && epfd
                    .limits
                    .iter()
                    .any(|(citation, _)| citation.name.contains("22-"))
            {
                reader.warn(
                    "criterion",
                    "Article 22 protects geostationary systems, and this victim belongs to none",
                    "judge it by its I/N, as with { in = \"-10 dB\", exceeded = \"20 %\" }",
                );
            }
            if epfd.is_searched
                && epfd.kind == EpfdKind::Down
                && matches!(victim.target, AimedAt::Nothing | AimedAt::Station(_))
            {
                reader.error(
                    "worst_place",
                    "the search moves the station, and needs to know what it points at",
                    "give the victim a `toward`, such as { longitude = 10 }",
                );
            }
        }
    }
}

/// Says if nothing sends in a victim's band, and what is rough about the unwanted emissions that reach it.
fn review_band(case: &Case, victim: &VictimReceiver, reader: &mut Reader) {
    let own = victim
        .rejection
        .0
        .last()
        .map_or(victim.bandwidth() / 2.0, |(offset, _)| *offset);
    let (low, high) =
        victim
            .epfd
            .as_ref()
            .map_or((victim.frequency - own, victim.frequency + own), |epfd| {
                (
                    epfd.band.edges.0.min(victim.frequency - own),
                    epfd.band.edges.1.max(victim.frequency + own),
                )
            });
    let links = case
        .services
        .chunk_by(|a, b| a.table == b.table)
        .map(|members| &members[0])
        .flat_map(|service| {
            [UP, DOWN].into_iter().flat_map(move |end| {
                let passed = service
                    .bent_pipe()
                    .filter(|_| end == DOWN && case.passes_on())
                    .map(|pipe| pipe.filter.bandwidth / 2.0 + pipe.filter.centre.abs());
                let half = service
                    .signal
                    .spectrum
                    .half_width()
                    .max(passed.unwrap_or_default());
                let legs = service.ends[end]
                    .first()
                    .into_iter()
                    .flat_map(|terminal| terminal.colours.iter().chain([&*terminal.leg]));
                legs.map(move |leg| (&*leg.transmitter, leg.frequency, half))
            })
        });
    let firsts = case.true_jammers().iter().chain(
        case.emitters
            .iter()
            .map(|group| &case.jammers[group.members.start]),
    );
    let senders: Vec<(&Radio, Frequency, Frequency)> = links
        .chain(firsts.map(|one| (&*one.radio, one.frequency, one.signal.spectrum.half_width())))
        .collect();
    let mut is_reached = false;
    for (radio, frequency, half) in senders {
        let overlaps = frequency - half <= high && low <= frequency + half;
        let unwanted = radio
            .unwanted
            .as_ref()
            .filter(|unwanted| unwanted.share_between(low - frequency, high - frequency) > 0.0);
        if let Some(unwanted) = unwanted.filter(|_| !overlaps) {
            reader.caveats(unwanted.caveats(low - frequency, high - frequency));
            reader.caveats(((victim.frequency / frequency - 1.0).abs() > 0.1).then(|| {
                format!("the unwanted emissions at {} leave through the antenna's pattern at {frequency}, which a real antenna does not keep so far away", victim.frequency)
            }));
        }
        is_reached |= overlaps || unwanted.is_some();
    }
    if !is_reached {
        reader.warn(
            "frequency",
            format!("nothing in the scenario sends from {low} to {high}, so this victim hears nothing"),
            "check its `frequency`; for a neighbouring band, give the transmitters an `emission_mask` that reaches so far, or the victim a `selectivity`",
        );
    }
}
