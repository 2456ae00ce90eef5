//! The throughput and the availability that interference takes from a link in an average year.
//!
//! The run's I/N, in a clear sky, is convolved with the fades of ITU-R P.618 on the hop that has more of it.

use super::digest::Digest;
use crate::link::hop::{DOWN, UP};
use crate::model::{Case, Forecast, Protection, Service};
use crate::propagation::{Condition, Exceedance};
use crate::record::tables::ComplianceRow;
use crate::regulation::epfd::Distribution;
use crate::regulation::throughput::{Fade, FadeYear, Impact, Rise, s2131_efficiency};
use crate::run::verdict::UNRESOLVED;
use crate::units::{Angle, Fraction, Loss, Ratio};
use std::collections::BTreeMap;
use std::ops::Add;

/// The ticks are gathered by elevation and by C/N, in bins so wide.
const BIN: (f64, f64) = (3.0, 0.5);

/// Fewer ticks than this hardly show the rare events that cost most.
const LEAST_TICKS: u64 = 1000;

/// Ticks that are alike but for their I/N. All but the last are sums.
#[derive(Default)]
struct Bin {
    elevations: [Angle; 2],
    snr_db: f64,
    /// The uplink's share of the noise.
    up_share: f64,
    interference: Distribution,
}

pub struct Losses {
    protection: Protection,
    bins: BTreeMap<(i16, i16), Bin>,
    /// The sum of each hop's I/N.
    by_hop: [f64; 2],
}

impl Losses {
    pub fn new(protection: Protection) -> Self {
        Self {
            protection,
            bins: BTreeMap::new(),
            by_hop: [0.0; 2],
        }
    }

    pub fn add(&mut self, row: &Digest) {
        let bin = self
            .bins
            .entry((
                (row.elevation().degrees() / BIN.0) as i16,
                (row.snr_db.db() / BIN.1).floor() as i16,
            ))
            .or_default();
        for (end, hop) in row.hops().into_iter().enumerate() {
            bin.elevations[end] += hop.elevation_deg.unwrap_or_default();
            self.by_hop[end] += hop.in_db.map_or(0.0, Ratio::linear);
        }
        bin.snr_db += row.snr_db.db();
        bin.up_share += if row.up_cn_db.is_nan() {
            0.0
        } else {
            Ratio::from_db(row.snr_db.db() - row.up_cn_db)
                .linear()
                .min(1.0)
        };
        bin.interference
            .add(Ratio::from_db(row.snr_db.db() - row.sinr_db.db()).linear() - 1.0);
    }

    fn impact(&self, case: &Case, service: &Service, end: usize) -> Impact {
        let (leg, protection) = (&service.ends[end][0].leg, &self.protection);
        let has_weather = !case.grounds[leg.station].forecast.is_vacuum();
        let fades_along = protection.interference_fades.unwrap_or(end == DOWN);
        let efficiency = |sinr: Ratio| match &service.acm {
            _ if protection.takes_s2131 => s2131_efficiency(sinr),
            _ if sinr < service.threshold => 0.0,
            Some(acm) => acm
                .modes
                .best(sinr, acm.margin)
                .map_or(0.0, |best| acm.modes.modes()[best].efficiency),
            None => service.modem.efficiency(),
        };
        let of_bin = |bin: &Bin| {
            let ticks = bin.interference.ticks() as f64;
            let share = if end == UP {
                bin.up_share / ticks
            } else {
                1.0 - bin.up_share / ticks
            };
            let year = FadeYear::new(|exceeded: Fraction| {
                let exceedance = Exceedance::new(exceeded.min(Fraction::from_percent(50.0)));
                let own = if has_weather {
                    leg.fade(
                        leg.space().polarization.on_ground(),
                        bin.elevations[end] / ticks,
                        exceedance,
                    )
                } else {
                    Loss::ZERO
                };
                let carrier = Loss::from_linear(1.0 + share * (own.linear() - 1.0));
                // Interference that fades with the carrier keeps its C/I.
                Fade {
                    carrier,
                    interference: if fades_along { carrier } else { Loss::ZERO },
                }
            });
            year.impact(
                Ratio::from_db(bin.snr_db / ticks),
                bin.interference.histogram(),
                service.threshold,
                efficiency,
            )
        };
        self.bins
            .values()
            .map(of_bin)
            .fold(Impact::default(), Add::add)
    }

    /// One for the throughput and one for the outage, unless nothing has interfered.
    pub fn compliance(&self, number: i32, case: &Case, service: &Service) -> Vec<ComplianceRow> {
        if self.by_hop == [0.0; 2] && service.fixed_interference == 0.0 {
            return Vec::new();
        }
        let end = if self.by_hop[UP] > self.by_hop[DOWN] || service.ends[DOWN].is_empty() {
            UP
        } else {
            DOWN
        };
        let (criterion, impact) = (self.protection.criterion, self.impact(case, service, end));
        let row = |quantity| {
            let fades = if self.protection.interference_fades.unwrap_or(end == DOWN) {
                "fades with the carrier"
            } else {
                "does not fade"
            };
            let row = ComplianceRow {
                link: Some(service.name.as_str().into()),
                station: Some(
                    case.grounds[service.ends[end][0].leg.station]
                        .name
                        .as_str()
                        .into(),
                ),
                ..ComplianceRow::under(number, quantity, criterion.citation)
                    .noting(format!("all interference together, which {fades}"))
            };
            if criterion.scope.is_empty() {
                row
            } else {
                row.noting(format!("the rule protects {}", criterion.scope))
            }
        };
        let [without, with] = impact.unavailability();
        let (outage, allowed) = (
            row("outage").noting(format!(
                "out for {:.4} % of a year without it, and {:.4} % with it",
                without.percent(),
                with.percent()
            )),
            criterion.unavailability.allowed(),
        );
        let outage = match (
            criterion.unavailability.of(&impact),
            criterion.unavailability,
        ) {
            (Some(rise), Rise::Relative(_)) => ComplianceRow {
                unit: "% more".into(),
                ..outage.with_share(rise, allowed)
            },
            (Some(rise), Rise::Absolute(_)) => ComplianceRow {
                unit: "% of a year".into(),
                ..outage.with_share(rise, allowed)
            },
            (None, _) => ComplianceRow {
                verdict: UNRESOLVED,
                ..outage
                    .noting("no fade of P.618 breaks the link, so its outage has no relative rise")
            },
        };
        let throughput = criterion
            .throughput_loss
            .zip(impact.throughput_loss())
            .map(|(allowed, lost)| row("throughput loss").with_share(lost, allowed));
        let is_clear = |ground: usize| {
            matches!(
                case.grounds[ground].forecast,
                Forecast::Steady(Condition::Clear | Condition::Vacuum)
            )
        };
        let weather = (!service
            .terminals()
            .all(|terminal| is_clear(terminal.leg.station)))
        .then(|| "the run's own weather adds to the year's: run it in a clear sky".to_owned());
        let ticks: u64 = self.bins.values().map(|bin| bin.interference.ticks()).sum();
        let varies = self.bins.len() > 1
            || self
                .bins
                .values()
                .any(|bin| bin.interference.histogram().nth(1).is_some());
        let brevity = (varies && ticks < LEAST_TICKS).then(|| format!("{ticks} ticks hardly show how the interference varies: it takes {LEAST_TICKS} or more"));
        throughput
            .into_iter()
            .chain([outage])
            .map(|row| {
                row.in_doubt(weather.clone(), true)
                    .in_doubt(brevity.clone(), false)
            })
            .collect()
    }
}
