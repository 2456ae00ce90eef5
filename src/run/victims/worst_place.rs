//! The place at which a victim would meet the highest EPFD.
//!
//! The peak comes where a sender is in line with the victim's beam, or the victim with the sender's. So at each of
//! some ticks, a station is put on the ground where each sender would be in line and where its beam falls; a
//! satellite's beam is turned on each sender. The few places with the largest single terms get the whole sum.

use crate::error::{Error, Result};
use crate::link::atmosphere::Weather;
use crate::link::epfd::Meter;
use crate::link::path::End;
use crate::link::platform::Platform;
use crate::link::radio::{Radio, Steering};
use crate::link::sender::Sender;
use crate::model::{Case, EpfdKind, EpfdLimit, VictimEpfd, VictimReceiver};
use crate::orbit::{Geodetic, Site, Vector};
use crate::propagation::Condition;
use crate::record::tables::{ComplianceRow, WorstPlaceRow};
use crate::regulation::epfd::{Band, Mask};
use crate::regulation::region::Region;
use crate::regulation::status::Citation;
use crate::run::control::Cancel;
use crate::run::rows::level_db;
use crate::run::verdict::Findings;
use crate::units::{Angle, Fraction, Ratio};
use crate::world::Simulation;
use crate::world::view::counts_toward_epfd;
use rayon::prelude::*;
use std::sync::Arc;

/// The most ticks that are searched, and the most of them times the senders.
const MOST_TICKS: u64 = 5000;
const MOST_WORK: u64 = 1_500_000;
const PIECES: u64 = 8;

/// At each tick so many places get the whole sum, and of the whole search so many are kept.
const SUMMED: usize = 3;
const KEPT: usize = 20;

/// No earth station is put where its satellite is lower.
const LEAST_ELEVATION: Angle = Angle::from_degrees(10.0);

/// Adds the worst places of the victim at a position, if they are sought.
pub fn search(
    number: i32,
    case: &Case,
    position: usize,
    cancel: &Cancel,
    findings: &mut Findings,
) -> Result<()> {
    let victim = &*case.victims[position];
    let Some(epfd) = victim.epfd.as_ref().filter(|epfd| epfd.is_searched) else {
        return Ok(());
    };
    let radio = Arc::new(Radio {
        steering: Steering::Track,
        pointing_error: Angle::ZERO,
        ..Radio::clone(&victim.radio)
    });
    let searched = Arc::new(Case {
        follows_all: true,
        ..case.around_victim(
            VictimReceiver {
                radio,
                ..victim.clone()
            },
            position,
        )
    });
    let beams = case.beam_sets.len() * case.satellites.len();
    let senders = (case.jammers.len() + case.services.len() + 10 * beams)
        .max(case.satellites.len() / 4)
        .max(1) as u64;
    let (all, count) = (
        case.timeline.ticks,
        case.timeline
            .ticks
            .min(MOST_TICKS)
            .min((MOST_WORK / senders).max(PIECES)),
    );
    let piece = |piece: u64| {
        let (mut simulation, mut found) = (
            Simulation::of(searched.clone(), false).without_replay(),
            Vec::new(),
        );
        for tick in (count * piece / PIECES..count * (piece + 1) / PIECES)
            .map(|sample| sample * all / count)
        {
            if cancel.is_requested() {
                return None;
            }
            simulation.at_victim(tick, 0, |air, (_, meter), senders| {
                let senders: Vec<_> = senders
                    .iter()
                    .copied()
                    .filter(|sender| counts_toward_epfd(epfd.kind, sender))
                    .collect();
                let best = meter.and_then(|meter| worst_now(victim, epfd, &meter, &senders));
                found.extend(best.map(|(sender, place, level, (citation, limit_db))| {
                    let (source, satellite) = air.names.of_source(sender.emitter.source);
                    let row = WorstPlaceRow {
                        case: number,
                        victim: victim.name.as_str().into(),
                        time: case.timeline.time(tick),
                        latitude_deg: place.latitude,
                        longitude_deg: place.longitude,
                        system: air.names.constellations
                            [sender.system.unwrap_or_default() as usize]
                            .clone(),
                        epfd_dbw_m2: level,
                        margin_db: Ratio::from_db(limit_db - level),
                        source: source.clone(),
                        satellite: satellite.cloned(),
                    };
                    (row, citation)
                }));
            });
        }
        Some(found)
    };
    let pieces: Option<Vec<_>> = (0..PIECES).into_par_iter().map(piece).collect();
    let mut found = pieces.ok_or(Error::Interrupted)?.concat();
    found.sort_by(|a, b| a.0.margin_db.db().total_cmp(&b.0.margin_db.db()));
    findings
        .compliance
        .extend(found.first().map(|(worst, citation)| {
            let unit = format!("dBW/m2 in {}", epfd.band.reference);
            let row = ComplianceRow {
                victim: Some(worst.victim.clone()),
                system: Some(worst.system.clone()),
                limit: "the peak, at the worst place".into(),
                time: Some(worst.time),
                satellite: worst.satellite.clone(),
                latitude_deg: Some(worst.latitude_deg),
                longitude_deg: Some(worst.longitude_deg),
                ..ComplianceRow::under(number, epfd.kind.name(), *citation).with_level(
                    Some(worst.epfd_dbw_m2),
                    worst.epfd_dbw_m2 + worst.margin_db.db(),
                    unit,
                )
            };
            // A station is put right in line, but in orbit the peak may fall between two ticks.
            let is_near = epfd.kind != EpfdKind::Down && worst.margin_db < Ratio::from_db(3.0);
            row.noting(format!("searched at {count} ticks, and not between them; for its statistics, move the victim there"))
                .in_doubt(is_near.then(|| "the peak between the ticks can be higher".into()), false)
        }));
    findings
        .places
        .extend(found.into_iter().take(KEPT).map(|(row, _)| row));
    Ok(())
}

/// The sender in line, the place, the level and the limit of the least margin at one tick.
fn worst_now<'a>(
    victim: &VictimReceiver,
    epfd: &VictimEpfd,
    meter: &Meter,
    senders: &[&'a Sender<'a>],
) -> Option<(&'a Sender<'a>, Geodetic, f64, (Citation, f64))> {
    let candidates = senders
        .iter()
        .flat_map(|sender| points(epfd.kind, meter, sender).map(move |point| (*sender, point)));
    let mut scored: Vec<_> = candidates
        .filter_map(|(sender, point)| {
            Some((
                moved(epfd.kind, meter, &point, [sender].into_iter())?.1,
                sender,
                point,
            ))
        })
        .collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let summed = scored.into_iter().filter_map(|(_, sender, point)| {
        let limit = peak_limit(victim, epfd, &meter.earth.geodetic(&point))?;
        let (place, w_m2) = moved(
            epfd.kind,
            meter,
            &point,
            senders
                .iter()
                .copied()
                .filter(|other| other.system == sender.system),
        )?;
        Some((sender, place, level_db(w_m2)?, limit))
    });
    summed
        .take(SUMMED)
        .min_by(|a, b| (a.3.1 - a.2).total_cmp(&(b.3.1 - b.2)))
}

/// Where a sender would do most: for a station its place, and for a satellite what it aims at.
fn points(kind: EpfdKind, meter: &Meter, sender: &Sender) -> impl Iterator<Item = Vector> + use<> {
    let position = sender.emitter.end.platform.state().position;
    let points = match (kind, meter.focus) {
        (EpfdKind::Down, Some(focus)) => {
            let in_line = meter
                .earth
                .meets(&position, &(position - focus.position).normalize());
            [
                in_line,
                sender
                    .beams
                    .is_none()
                    .then(|| meter.earth.meets(&position, &sender.emitter.aim.axis))
                    .flatten(),
            ]
        }
        (EpfdKind::Down, None) => [None; 2],
        _ => [Some(position), None],
    };
    points.into_iter().flatten()
}

/// The place of one of those points, and the EPFD of some senders for it.
fn moved<'a>(
    kind: EpfdKind,
    meter: &Meter,
    point: &Vector,
    senders: impl Iterator<Item = &'a Sender<'a>>,
) -> Option<(Geodetic, f64)> {
    let place = meter.earth.geodetic(point);
    let (site, weather) = (
        Site::new(meter.earth, place),
        Weather::uniform(Condition::Vacuum),
    );
    let (platform, target) = match kind {
        EpfdKind::Down => (
            Platform::Ground {
                site: &site,
                weather: &weather,
            },
            Some(meter.focus?.position)
                .filter(|satellite| site.elevation(&(satellite - point)) >= LEAST_ELEVATION)?,
        ),
        _ => (meter.end.platform, *point),
    };
    let there = Meter {
        end: End {
            platform,
            radio: meter.end.radio,
        },
        aim: meter.end.radio.aim_at(&platform, Some(target)),
        ..*meter
    };
    Some((place, there.sum(there.terms(senders, None).iter())))
}

/// The level that may never be exceeded at a place, unless the victim's band has no limit there.
fn peak_limit(
    victim: &VictimReceiver,
    epfd: &VictimEpfd,
    place: &Geodetic,
) -> Option<(Citation, f64)> {
    let at_place = |(citation, limit): &(Citation, EpfdLimit)| match limit {
        EpfdLimit::Mask(mask) => {
            let band = Band::find(
                victim.frequency,
                Region::at(place.latitude, place.longitude),
                None,
            )
            .ok()?;
            Some((
                band.citation(),
                Mask::of(&band, mask.dish, place.latitude).limit_db(Fraction::ZERO),
            ))
        }
        EpfdLimit::Level { .. } => Some((*citation, limit.allowed_db(Fraction::ZERO)?)),
    };
    epfd.limits
        .iter()
        .filter_map(at_place)
        .min_by(|a, b| a.1.total_cmp(&b.1))
}
