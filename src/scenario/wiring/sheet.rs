//! The keys of a `[[link]]` that come from its data sheets: losses, C/I terms, and what its modem needs.

use super::ENDS;
use crate::baseband::{Amplifier, Modem, Standard};
use crate::formats::modes;
use crate::link::acm::{Modcod, ModeTable};
use crate::model::{Adaptation, Lag, Stated, default_threshold};
use crate::scenario::equipment::LOSSES;
use crate::scenario::link_keys::{Acm, LinkKeys, ModeFileKeys};
use crate::scenario::payload::{Payload, PayloadKind};
use crate::scenario::reader::Reader;
use crate::units::{Duration, Loss, NameOrTable, OneOrNamed, Ratio};
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::sync::Arc;

const RATIOS: RangeInclusive<Ratio> = Ratio::from_db(-100.0)..=Ratio::from_db(100.0);
const MARGINS: RangeInclusive<Loss> = Loss::ZERO..=Loss::from_db(30.0);

/// What a link needs in order to work.
pub struct Requirement {
    pub threshold: Ratio,
    pub acm: Option<Adaptation>,
}

pub fn stated(keys: &LinkKeys, payload: Option<&Payload>, reader: &mut Reader) -> Stated {
    let hops = [
        (&keys.uplink_losses, &keys.from),
        (&keys.downlink_losses, &keys.to),
    ];
    let losses = [0, 1].map(|end| {
        let ((losses, station), (station_key, hop)) = (hops[end], ENDS[end]);
        let key = format!("{hop}_losses");
        if losses.is_some() && station.is_none() {
            reader.error(
                &key,
                format!("the link has `{key}`, and no `{station_key}`"),
                format!(
                    "move them to `{}_losses`, or leave them out",
                    ENDS[1 - end].1
                ),
            );
        }
        terms(&key, losses, LOSSES, reader)
    });
    let fixed_ci = terms("fixed_ci", &keys.fixed_ci, RATIOS, reader);
    let least = fixed_ci.iter().map(|(_, ci)| *ci).reduce(Ratio::min);
    if let Some(least) =
        least.filter(|least| *least < Ratio::ZERO && keys.modem.spreading.is_none())
    {
        let message =
            format!("a C/I of {least} means interference that is stronger than the carrier");
        reader.warn("fixed_ci", message, "if this is in dBc, leave out its sign");
    }
    let is_pipe = |payload: &&Payload| {
        payload.kind == PayloadKind::Transparent && keys.from.is_some() && keys.to.is_some()
    };
    Stated {
        losses,
        fixed_ci,
        implementation_loss: reader.within(
            "implementation_loss",
            keys.implementation_loss,
            MARGINS,
        ),
        saturation_flux: payload.filter(is_pipe).and_then(Payload::saturation_flux),
    }
}

/// Those of a key's terms that are in range.
pub fn terms<T: Copy + PartialOrd + Display>(
    key: &str,
    given: &Option<OneOrNamed<T>>,
    range: RangeInclusive<T>,
    reader: &mut Reader,
) -> Vec<(String, T)> {
    let check = |(name, value): &(String, T)| {
        let key = if name.is_empty() {
            key.to_owned()
        } else {
            format!("{key}.{name}")
        };
        Some((
            name.clone(),
            reader.within(&key, Some(*value), range.clone())?,
        ))
    };
    given
        .iter()
        .flat_map(|terms| &terms.0)
        .filter_map(check)
        .collect()
}

pub fn requirement(
    keys: &LinkKeys,
    stated: &Stated,
    payload: Option<&Payload>,
    reader: &mut Reader,
) -> Option<Requirement> {
    let (modem, implementation) = (&keys.modem, stated.implementation_loss.unwrap_or_default());
    let (bit_rate, ebn0) = (
        ("modem.bit_rate", modem.bit_rate.is_some()),
        ("required_ebn0", keys.required_ebn0.is_some()),
    );
    reader.at_most_one(&[
        ("modem.symbol_rate", reader.has("modem.symbol_rate")),
        bit_rate,
    ]);
    reader.at_most_one(&[("threshold", keys.threshold.is_some()), ebn0]);
    if keys.acm.is_some() {
        reader.excludes(
            "acm",
            &[
                bit_rate,
                ("modem.code_rate", modem.code_rate.is_some()),
                ("modem.code", modem.code.is_some()),
                ("modem.modcod", reader.has("modem.modcod")),
                ebn0,
            ],
        );
    }
    let margin = reader.within("acm_margin", keys.acm_margin, MARGINS);
    reader.idle(
        &[
            ("acm_margin", margin.is_some() && keys.acm.is_none()),
            ("acm_delay", keys.acm_delay.is_some() && keys.acm.is_none()),
        ],
        "without `acm`",
    );
    let per_symbol = |ebn0: Ratio| Ratio::from_linear(ebn0.linear() * modem.efficiency());
    let given = reader.within("threshold", keys.threshold, RATIOS);
    let given = given.or(reader
        .within("required_ebn0", keys.required_ebn0, RATIOS)
        .map(per_symbol));
    if modem.code_rate.is_some_and(|rate| rate.share() < 1.0)
        && !modem.decodes()
        && given.is_none()
        && keys.acm.is_none()
    {
        reader.warn(
            "modem.code_rate",
            "the code's gain is not known, so the margin and the availability are those of the uncoded modem",
            "give the link the `required_ebn0` of its code, or the modem a `code` to simulate",
        );
    }
    let margin = margin.unwrap_or_default();
    let modes = match &keys.acm {
        None => None,
        Some(acm) => Some(Arc::new(mode_table(acm, modem, reader)?)),
    };
    let lag = keys
        .acm_delay
        .map(|delay| delay.0.map_or(Lag::RoundTrip, Lag::Fixed));
    reader.within(
        "acm_delay",
        keys.acm_delay.and_then(|delay| delay.0),
        Duration::ZERO..=Duration::from_seconds(60.0),
    );
    let has_tube =
        keys.to.is_some() && payload.is_some_and(|payload| payload.amplifier != Amplifier::Linear);
    let mut all = modes.iter().flat_map(|table| table.modes());
    if let Some(mode) = all.find(|mode| has_tube && mode.constellation.is_none()) {
        reader.warn(
            "acm",
            format!("the constellation of the mode `{}` is not known, so the tube distorts it only as much as the modem's PSK", mode.name),
            "add a `modulation` column, with names such as 16APSK",
        );
    }
    let lowest = modes
        .as_ref()
        .map(|table| table.most_robust().threshold.db() + (margin + implementation).db());
    let threshold_db = match (given, lowest) {
        (Some(given), _) => given.db() + implementation.db(),
        (None, Some(lowest_db)) => lowest_db,
        (None, None) => default_threshold(modem).db() + implementation.db(),
    };
    Some(Requirement {
        threshold: Ratio::from_db(threshold_db),
        acm: modes.map(|modes| Adaptation {
            modes,
            margin: margin + implementation,
            lag,
            tubes: None,
        }),
    })
}

/// A link's modes. Those that a modem really sends must be its standard's, and have its frames and pilots.
fn mode_table(
    acm: &NameOrTable<Acm, ModeFileKeys>,
    modem: &Modem,
    reader: &mut Reader,
) -> Option<ModeTable> {
    let (frame, pilots) = (
        modem.frame.unwrap_or_default(),
        modem.standard.is_some() && modem.pilots.unwrap_or(true),
    );
    let table = match acm {
        NameOrTable::Name(Acm::DvbS2) => ModeTable::standard(Standard::DvbS2.modes(frame), pilots),
        NameOrTable::Name(Acm::DvbS2x) => {
            ModeTable::standard(Standard::DvbS2x.modes(frame), pilots)
        }
        NameOrTable::Table(own) => {
            modes::read(&reader.file("acm.file", &own.file)?, reader.problems)?
        }
    };
    let Some(standard) = modem.standard else {
        return Some(table);
    };
    let as_sent = |listed: &Modcod| match standard.mode(frame, &listed.name) {
        Some(mode) => Ok(Modcod {
            threshold: listed.threshold,
            ..Modcod::standard(mode, pilots)
        }),
        None => Err(listed.name.clone()),
    };
    let modes = table.modes().iter().map(as_sent).collect::<Result<_, _>>();
    let unknown = |name| {
        let fix = "give the modem standard = \"dvb-s2x\" or another `frame`, or use the names of `passband list modes`";
        reader.error(
            "acm",
            format!("the modem's standard cannot send the mode `{name}`"),
            fix,
        );
    };
    ModeTable::new(modes.map_err(unknown).ok()?)
}
