//! What a link sends, against the limits on its downlink's flux density and on its uplink's off-axis EIRP.

use super::digest::Digest;
use crate::link::hop::{DOWN, UP, Way};
use crate::model::{Case, Service, Spacecraft, Terminal};
use crate::record::tables::{ComplianceRow, LimitCurveRow};
use crate::regulation::pfd::{Limit, OrbitClass};
use crate::run::pfd::{Curve, Overhead, judge};
use crate::run::verdict::Findings;
use crate::units::{Angle, Length, Ratio};
use smol_str::SmolStr;

/// A downlink at one tick.
#[derive(Clone)]
struct Downlink {
    tick: u64,
    satellite: SmolStr,
    station: Option<SmolStr>,
    elevation: Angle,
    range: Length,
    dbw_m2: f64,
    margin_db: f64,
}

/// The ticks at which a link comes nearest to its limits.
#[derive(Default)]
pub struct Extremes {
    /// That of the least margin at the station, and that of the lowest elevation.
    downlinks: [Option<Downlink>; 2],
    /// The most that power control has added, and the first tick at which it has.
    raise: Option<(f64, u64)>,
}

impl Extremes {
    pub fn add(&mut self, row: &Digest) {
        if row.up.elevation_deg.is_some() {
            let raise_db = if row.power_control_db.is_nan() {
                0.0
            } else {
                row.power_control_db
            };
            self.raise = self
                .raise
                .filter(|(most, _)| *most >= raise_db)
                .or(Some((raise_db, row.tick as u64)));
        }
        let Some(elevation) = row
            .down
            .elevation_deg
            .filter(|_| !row.down_pfd_margin_db.is_nan())
        else {
            return;
        };
        let this = || Downlink {
            tick: row.tick as u64,
            satellite: row.satellite.clone(),
            station: row.to_station.clone(),
            elevation,
            range: row.down_range_km,
            dbw_m2: row.down_pfd_dbw_m2,
            margin_db: row.down_pfd_margin_db,
        };
        let [worst, lowest] = &mut self.downlinks;
        if worst
            .as_ref()
            .is_none_or(|worst| row.down_pfd_margin_db < worst.margin_db)
        {
            *worst = Some(this());
        }
        if lowest
            .as_ref()
            .is_none_or(|lowest| elevation < lowest.elevation)
        {
            *lowest = Some(this());
        }
    }

    pub fn pfd_margin(&self) -> Option<Ratio> {
        Some(Ratio::from_db(self.downlinks[0].as_ref()?.margin_db))
    }

    /// The limit of that margin, or why there is none. `None` without a downlink.
    pub fn pfd_limit(&self, case: &Case, service: &Service) -> Option<String> {
        let class = case.satellites_of(service.constellation).first()?.class;
        Some(match service.ends[DOWN].first()?.pfd.as_ref()?.of(class) {
            Ok(limits) => limits.first()?.citation.name.into(),
            Err(why) => why.clone(),
        })
    }
}

impl Downlink {
    /// Its station's end of the link, and the limit that its level is held against.
    fn limit<'a>(&self, case: &Case, service: &'a Service) -> Option<(&'a Terminal, &'a Limit)> {
        let is_own = |terminal: &&Terminal| {
            self.station.as_deref() == Some(&case.grounds[terminal.leg.station].name)
        };
        let (terminal, fleet) = (
            service.ends[DOWN].iter().find(is_own)?,
            case.satellites_of(service.constellation),
        );
        let class = Spacecraft::find(fleet, &self.satellite)
            .map_or(OrbitClass::Low, |position| fleet[position].class);
        let misfit = |limit: &&Limit| {
            (limit.at(self.elevation).dbw_m2() - self.dbw_m2 - self.margin_db).abs()
        };
        Some((
            terminal,
            terminal
                .pfd
                .as_ref()?
                .of(class)
                .iter()
                .flatten()
                .min_by(|a, b| misfit(a).total_cmp(&misfit(b)))?,
        ))
    }

    /// Its beam's flux all along the ground.
    fn curve(&self, terminal: &Terminal) -> Curve {
        let flux = Overhead::seen_at(self.elevation, self.range)
            .flux(&terminal.leg.transmitter, self.elevation);
        let scale =
            Ratio::from_db(self.dbw_m2).linear() / flux(self.elevation, 1.0).max(f64::MIN_POSITIVE);
        Curve::of(|angle, side| scale * flux(angle, side))
    }
}

/// Adds the rows of the members of one `[[link]]`: that of the worst on each hop.
pub fn judge_sending(
    number: i32,
    case: &Case,
    members: &[(&Service, &Extremes)],
    findings: &mut Findings,
) {
    let (name, system) = (
        SmolStr::from(case.table_name(members[0].0)),
        &case.constellations[members[0].0.constellation].name,
    );
    let rows = [
        flux_density(number, case, members, &name),
        off_axis(number, case, members, &name),
    ];
    for (service, row, curve) in rows.into_iter().flatten() {
        findings.compliance.push(ComplianceRow {
            link: Some(service.name.as_str().into()),
            system: Some(system.into()),
            ..row
        });
        findings.curves.extend(curve);
    }
}

type Judged<'a> = Option<(&'a Service, ComplianceRow, Vec<LimitCurveRow>)>;

/// At the stations at every tick. A steered beam's is also followed along the ground, at the two ticks that are kept.
fn flux_density<'a>(
    number: i32,
    case: &Case,
    members: &[(&'a Service, &Extremes)],
    name: &SmolStr,
) -> Judged<'a> {
    let least = |kept: usize, by: fn(&Downlink) -> f64| {
        let all = members
            .iter()
            .filter_map(|(service, extremes)| Some((*service, extremes.downlinks[kept].as_ref()?)));
        all.min_by(|a, b| by(a.1).total_cmp(&by(b.1)))
    };
    let (worst, lowest) = (
        least(0, |one| one.margin_db)?,
        least(1, |one| one.elevation.degrees())?,
    );
    let row = |downlink: &Downlink, limit, found, station| ComplianceRow {
        time: Some(case.timeline.time(downlink.tick)),
        satellite: Some(downlink.satellite.clone()),
        station,
        ..judge(number, limit, found)
    };
    let (_, limit) = worst.1.limit(case, worst.0)?;
    let mut found = (
        worst.0,
        row(
            worst.1,
            limit,
            (worst.1.elevation, worst.1.dbw_m2),
            worst.1.station.clone(),
        ),
    );
    if worst.0.beams[DOWN].is_some() {
        return Some((
            found.0,
            found.1.noting("taken at the users alone"),
            Vec::new(),
        ));
    }
    let mut envelope = None::<Curve>;
    for (service, downlink) in [worst, lowest] {
        let (terminal, own) = downlink.limit(case, service)?;
        let curve = downlink.curve(terminal);
        let elsewhere = row(downlink, own, curve.worst(own), None).noting("away from the station");
        if elsewhere.standing().1 < found.1.standing().1 - 0.005 {
            found = (service, elsewhere);
        }
        if own.reference_bandwidth == limit.reference_bandwidth {
            envelope = Some(match envelope {
                Some(other) => other.or(curve),
                None => curve,
            });
        }
    }
    Some((
        found.0,
        found.1,
        envelope?.rows(number, name, limit).collect(),
    ))
}

fn off_axis<'a>(
    number: i32,
    case: &Case,
    members: &[(&'a Service, &Extremes)],
    name: &SmolStr,
) -> Judged<'a> {
    let raised = members
        .iter()
        .filter_map(|(service, extremes)| Some((*service, extremes.raise?)));
    let (service, (raise_db, tick)) =
        raised.reduce(|most, next| if next.1.0 > most.1.0 { next } else { most })?;
    let (mask, spectrum) = (service.limits.off_axis.as_ref()?, service.signal.spectrum);
    // The members of a group are alike, and the few gateways of a link with diversity need not be.
    let terminals = service.ends[UP]
        .iter()
        .take(if service.takes_best_station() {
            1
        } else {
            usize::MAX
        });
    let margins = terminals.filter_map(|terminal| {
        let (Way::Up { power, .. }, radio) = (terminal.leg.way, &terminal.leg.transmitter) else {
            return None;
        };
        let fed = power * (radio.feeder_loss.transmittance() * Ratio::from_db(raise_db).linear());
        let input = mask.input_density(fed, spectrum.half_width() + spectrum.shoulder());
        terminal
            .has_power
            .then(|| (terminal, input, mask.margin(&radio.beam, input)))
    });
    let (terminal, input, worst) =
        margins.min_by(|a, b| a.2.margin.db().total_cmp(&b.2.margin.db()))?;
    let unit = mask
        .reference_bandwidth
        .map_or("dBi".into(), |bandwidth| format!("dBW in {bandwidth}"));
    let row = ComplianceRow {
        time: (raise_db > 0.0).then(|| case.timeline.time(tick)),
        station: Some(case.grounds[terminal.leg.station].name.as_str().into()),
        angle_deg: Some(worst.angle),
        ..ComplianceRow::under(number, "off-axis", mask.citation).with_level(
            Some(worst.level_db),
            worst.limit_db,
            unit,
        )
    };
    let point = |step: u32| {
        let angle_deg = Angle::from_degrees(0.1 * 1800f64.powf(f64::from(step) / 400.0));
        let (level_db, limit_db) = mask.at(&terminal.leg.transmitter.beam, input, angle_deg);
        LimitCurveRow {
            case: number,
            transmitter: name.clone(),
            quantity: "off-axis",
            angle_deg,
            level_db,
            limit_db,
        }
    };
    Some((service, row, (0..=400).map(point).collect()))
}
