//! The keys by which a link or an emitter names its limits, and a link its protection.

use super::reader::Reader;
use crate::link::overlap::Spectrum;
use crate::model::{PfdLimits, Protection, Spacecraft, Timeline};
use crate::orbit::Vector;
use crate::regulation::off_axis::OffAxisMask;
use crate::regulation::pfd::{
    Downlink, Limit, OrbitClass, RuleBook, SystemSize, most_in_view, worldwide_sites,
};
use crate::regulation::region::Region;
use crate::regulation::service::RadioService;
use crate::regulation::status::Citation;
use crate::regulation::throughput::{Criterion, Rise};
use crate::units::{Angle, FluxDensity, Fraction, Frequency, NameOrTable, PowerDensity};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// At so many times of the run, the satellites in view are counted.
const COUNTS: u64 = 4;

pub type PfdLimitKeys = NameOrTable<PfdRules, OwnPfdKeys>;
pub type OffAxisKeys = NameOrTable<OffAxisRules, OwnOffAxisKeys>;
pub type ProtectionKeys = NameOrTable<ProtectionRule, OwnProtectionKeys>;

/// Whose limits on the power flux density hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PfdRules {
    /// Table 21-4 of the Radio Regulations.
    Rr,
    /// 47 CFR 25.208 where its rows are built in, and elsewhere Table 21-4.
    Cfr,
    /// No limit.
    None,
}

/// A limit on the power flux density of your own.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct OwnPfdKeys {
    /// The bandwidth that the limit is stated in. Required.
    pub reference_bandwidth: Frequency,
    /// They are joined by straight lines, and the first and the last hold outside. Required.
    pub points: Vec<PfdPointKeys>,
}

/// The limit at one angle of arrival.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PfdPointKeys {
    /// The angle of arrival. Required.
    pub elevation: Angle,
    /// The limit there. Required.
    pub pfd: FluxDensity,
}

/// Which envelope an earth station keeps toward the geostationary arc.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[non_exhaustive]
pub enum OffAxisRules {
    /// The EIRP densities of 47 CFR 25.218.
    #[serde(rename = "cfr-25.218")]
    EirpDensity,
    /// The gains of 47 CFR 25.209.
    #[serde(rename = "cfr-25.209")]
    Gain,
    /// No envelope.
    #[serde(rename = "none")]
    None,
}

/// An envelope of the off-axis EIRP density of your own.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct OwnOffAxisKeys {
    /// The bandwidth in which the density is measured. Required.
    pub reference_bandwidth: Frequency,
    /// They are joined by straight lines against the logarithm of the angle, and the last holds to the back. Required.
    pub points: Vec<OffAxisPointKeys>,
}

/// The envelope at one angle.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct OffAxisPointKeys {
    /// From the antenna's axis. Required.
    pub angle: Angle,
    /// The limit there. Required.
    pub eirp_density: PowerDensity,
}

/// A rule on the throughput and the availability that interference may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[non_exhaustive]
pub enum ProtectionRule {
    /// RR No. 22.5L, for one system: 3 % of the throughput, and 3 % more outage.
    #[serde(rename = "rr-22.5l")]
    Rr225L,
    /// RR No. 22.5M, for all systems: 8 % and 10 %.
    #[serde(rename = "rr-22.5m")]
    Rr225M,
    /// ITU-R S.1323: a tenth of the time that the link may be out.
    #[serde(rename = "s1323")]
    S1323,
    /// FCC 24-117, between non-geostationary systems: 3 %, and 0.4 points of outage.
    #[serde(rename = "fcc-24-117")]
    Fcc24117,
    /// The FCC's order of 30 April 2026, for geostationary links: 3 %, and 0.1 points of outage.
    #[serde(rename = "fcc-2026")]
    Fcc2026,
    /// No rule.
    #[serde(rename = "none")]
    None,
}

/// How a SINR becomes a throughput.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Efficiency {
    /// By the link's own modes, or its one modem.
    Own,
    /// By the curve of ITU-R S.2131.
    S2131,
}

/// A protection with values of your own.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct OwnProtectionKeys {
    /// The rule whose values hold where none is given. Default: "rr-22.5l".
    pub rule: Option<ProtectionRule>,
    /// The share of a year's throughput that may be lost. Default: the rule's.
    pub throughput_loss: Option<Fraction>,
    /// How much the outage may grow, against itself. Default: the rule's.
    pub relative_outage: Option<Fraction>,
    /// In place of `relative_outage`: the same as a share of the year. Default: the rule's.
    pub absolute_outage: Option<Fraction>,
    /// How a SINR becomes a throughput. Default: "own".
    pub efficiency: Option<Efficiency>,
    /// Whether rain weakens the interference as much as the carrier. Default: on a downlink, and not on an uplink.
    pub interference_fades: Option<bool>,
}

/// A carrier from some satellites.
pub struct FromOrbit<'a> {
    pub frequency: Frequency,
    /// From there to the middle of its outermost beam's band.
    pub spread: Frequency,
    pub spectrum: Spectrum,
    pub service: Option<RadioService>,
    /// The whole constellation.
    pub satellites: &'a [Arc<Spacecraft>],
    pub timeline: &'a Timeline,
}

impl FromOrbit<'_> {
    /// Its limits in a Region. `reader` is in the table that has `pfd_limit`.
    pub fn pfd_limits(
        &self,
        keys: Option<&PfdLimitKeys>,
        region: Region,
        reader: &mut Reader,
    ) -> PfdLimits {
        let mut classes: Vec<OrbitClass> = Vec::new();
        for satellite in self.satellites {
            classes.extend((!classes.contains(&satellite.class)).then_some(satellite.class));
        }
        let of_class = |class| match keys {
            Some(NameOrTable::Table(own)) => {
                let points: Vec<_> = own
                    .points
                    .iter()
                    .map(|point| (point.elevation, point.pfd))
                    .collect();
                let limit = Limit::stated(&points, own.reference_bandwidth);
                (
                    class,
                    limit
                        .inspect_err(|why| _ = reader.sound(vec![("pfd_limit", why.clone())]))
                        .map(|limit| vec![limit]),
                )
            }
            Some(NameOrTable::Name(PfdRules::None)) => {
                (class, Err("`pfd_limit` is \"none\"".into()))
            }
            Some(NameOrTable::Name(PfdRules::Cfr)) => (
                class,
                self.ruled(RuleBook::Cfr, class, region)
                    .or_else(|_| self.ruled(RuleBook::Rr, class, region)),
            ),
            _ => (class, self.ruled(RuleBook::Rr, class, region)),
        };
        let by_class = classes.into_iter().map(of_class).collect::<Vec<_>>();
        let by_class = if by_class.is_empty() {
            vec![(OrbitClass::Low, Err("there is no satellite".into()))]
        } else {
            by_class
        };
        PfdLimits::new(by_class, self.spectrum)
    }

    fn ruled(
        &self,
        book: RuleBook,
        orbit: OrbitClass,
        region: Region,
    ) -> Result<Vec<Limit>, String> {
        let (half, satellites) = (
            self.spectrum.half_width() + self.spread,
            self.satellites.len() as u32,
        );
        let with = |most_in_view| {
            let size = SystemSize {
                satellites,
                most_in_view,
                co_frequency: satellites.div_ceil(2),
            };
            Downlink {
                edges: (self.frequency - half, self.frequency + half),
                orbit,
                region,
                service: self.service,
                size,
            }
            .limits(book)
        };
        let lowest = |limits: &[Limit]| {
            limits
                .iter()
                .map(|limit| limit.at(Angle::ZERO).dbw_m2())
                .sum::<f64>()
        };
        // Counting the satellites in view takes time, and few limits ask for it.
        let few = with(1)?;
        if lowest(&few) == lowest(&with(satellites)?) {
            Ok(few)
        } else {
            with(self.most_in_view())
        }
    }

    fn most_in_view(&self) -> u32 {
        let sites = worldwide_sites(self.timeline.clock.earth());
        let at = |count: u64| {
            let moment = self.timeline.moment(self.timeline.ticks * count / COUNTS);
            let positions: Vec<Vector> = self
                .satellites
                .iter()
                .filter_map(|one| Some(one.trajectory.state(moment)?.position))
                .collect();
            most_in_view(&sites, &positions)
        };
        (0..COUNTS).map(at).max().unwrap_or(0)
    }
}

/// The envelope of an uplink to a geostationary satellite, if it has one.
pub fn off_axis_mask(
    keys: Option<&OffAxisKeys>,
    frequency: Frequency,
    reader: &mut Reader,
) -> Option<OffAxisMask> {
    match keys {
        None => OffAxisMask::eirp_density(frequency).ok(),
        Some(NameOrTable::Name(OffAxisRules::None)) => None,
        Some(NameOrTable::Name(OffAxisRules::Gain)) => Some(OffAxisMask::gain(frequency)),
        Some(NameOrTable::Name(OffAxisRules::EirpDensity)) => OffAxisMask::eirp_density(frequency)
            .map_err(|why| {
                reader.error(
                    "off_axis_limit",
                    why,
                    "give an envelope of your own, with its `points`",
                )
            })
            .ok(),
        Some(NameOrTable::Table(own)) => {
            let points: Vec<_> = own
                .points
                .iter()
                .map(|point| (point.angle, point.eirp_density))
                .collect();
            OffAxisMask::stated(&points, own.reference_bandwidth)
                .map_err(|why| reader.sound(vec![("off_axis_limit", why)]))
                .ok()
        }
    }
}

/// A link's protection. Without the key it has one if that `is_usual`.
pub fn protection(
    keys: Option<&ProtectionKeys>,
    is_usual: bool,
    reader: &mut Reader,
) -> Option<Protection> {
    let own = match keys {
        None if !is_usual => return None,
        None => OwnProtectionKeys::default(),
        Some(NameOrTable::Name(rule)) => OwnProtectionKeys {
            rule: Some(*rule),
            ..Default::default()
        },
        Some(NameOrTable::Table(own)) => own.clone(),
    };
    let mut criterion = match own.rule.unwrap_or(ProtectionRule::Rr225L) {
        ProtectionRule::Rr225L => Criterion::RR_22_5L,
        ProtectionRule::Rr225M => Criterion::RR_22_5M,
        ProtectionRule::S1323 => Criterion::S1323,
        ProtectionRule::Fcc24117 => Criterion::FCC_24_117,
        ProtectionRule::Fcc2026 => Criterion::FCC_2026,
        ProtectionRule::None => return None,
    };
    let mut reader = reader.inside("protection");
    reader.at_most_one(&[
        ("relative_outage", own.relative_outage.is_some()),
        ("absolute_outage", own.absolute_outage.is_some()),
    ]);
    let mut share =
        |key, value| reader.within(key, value, Fraction::ZERO..=Fraction::from_percent(100.0));
    let loss = share("throughput_loss", own.throughput_loss);
    let rise = share("relative_outage", own.relative_outage)
        .map(Rise::Relative)
        .or(share("absolute_outage", own.absolute_outage).map(Rise::Absolute));
    if loss.is_some() || rise.is_some() {
        criterion = Criterion {
            citation: Citation::USER,
            scope: "",
            throughput_loss: loss.or(criterion.throughput_loss),
            unavailability: rise.unwrap_or(criterion.unavailability),
        };
    }
    Some(Protection {
        criterion,
        takes_s2131: own.efficiency == Some(Efficiency::S2131),
        interference_fades: own.interference_fades,
        is_stated: keys.is_some(),
    })
}
