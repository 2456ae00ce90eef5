//! A victim's criteria, and the band and the antenna that they imply.

use super::victim_keys::{CriterionKeys, CriterionName, SkyPointing, VictimKeys};
use crate::antenna::{Antenna, Beam, Pattern};
use crate::link::epfd::MeteredBand;
use crate::model::{Criterion, EpfdKind, EpfdLimit, SkySurvey, Timeline, VictimEpfd};
use crate::regulation::astronomy::{AstronomyBand, INTEGRATION, ONE_SYSTEM, Observation};
use crate::regulation::epfd::{Band, Mask, OrbitLimit, REFERENCE_BANDWIDTH, RadioService, Senders};
use crate::regulation::region::Region;
use crate::regulation::status::{Citation, Status};
use crate::regulation::throughput::{BAND_SPLITTING, FIXED_RATE_LINKS};
use crate::scenario::equipment::BANDWIDTHS;
use crate::scenario::reader::Reader;
use crate::units::{Angle, Duration, FluxDensity, Fraction, Frequency, NameOrTable, Ratio};
use std::ops::RangeInclusive;

const SHARES: RangeInclusive<Fraction> = Fraction::ZERO..=Fraction::from_percent(100.0);
const FLUXES: RangeInclusive<FluxDensity> =
    FluxDensity::from_dbw_m2(-400.0)..=FluxDensity::from_dbw_m2(100.0);

/// The most trials of a sky, and how many it has at most by default.
const TRIALS: (u32, u32) = (2000, 100);

/// What a victim is held to unless it says otherwise.
const LONG_TERM: Criterion = Criterion::InterferenceToNoise {
    citation: Citation::new("the usual long-term criterion", Status::Memory),
    level: Ratio::from_db(-10.0),
    exceeded: Fraction::from_percent(20.0),
};

/// The table of Article 22 that protects a victim.
#[derive(Clone, Copy)]
enum Article22 {
    Ground(Band),
    Orbit(OrbitLimit),
}

/// The criteria of all the members of a `[[victim]]` in one ITU Region.
#[derive(Default)]
pub struct Criteria {
    pub levels: Vec<Criterion>,
    /// The bandwidth that the victim has by them, unless it states one.
    pub bandwidth: Option<Frequency>,
    kind: Option<EpfdKind>,
    table: Option<Article22>,
    own_epfd: Vec<EpfdLimit>,
    reference: Option<Frequency>,
}

impl Criteria {
    /// `region` is that of a victim on the ground.
    pub fn read(keys: &VictimKeys, region: Option<Region>, reader: &mut Reader) -> Self {
        let mut all = Self::default();
        let Some(listed) = &keys.criterion else {
            all.levels.push(LONG_TERM);
            return all;
        };
        for (key, criterion) in listed.keyed("criterion") {
            let reader = &mut reader.inside(key);
            match criterion {
                NameOrTable::Table(own) => all.add_own(own, reader),
                NameOrTable::Name(CriterionName::Ra769Continuum) => {
                    all.add_ra769(Observation::Continuum, keys, reader)
                }
                NameOrTable::Name(CriterionName::Ra769Line) => {
                    all.add_ra769(Observation::SpectralLine, keys, reader)
                }
                NameOrTable::Name(CriterionName::Ra769Vlbi) => {
                    all.add_ra769(Observation::Vlbi, keys, reader)
                }
                NameOrTable::Name(CriterionName::Fcc2026) => {
                    let (citation, level, exceeded) = FIXED_RATE_LINKS;
                    all.levels.push(Criterion::InterferenceToNoise {
                        citation,
                        level,
                        exceeded,
                    });
                }
                NameOrTable::Name(CriterionName::BandSplitting) => {
                    let (citation, rise) = BAND_SPLITTING;
                    all.levels.push(Criterion::InterferenceToNoise {
                        citation,
                        level: Ratio::from_linear(rise.unit()),
                        exceeded: Fraction::ZERO,
                    });
                }
                NameOrTable::Name(CriterionName::EpfdDown) => {
                    all.add_article_22(EpfdKind::Down, keys.frequency, region, reader)
                }
                NameOrTable::Name(CriterionName::EpfdUp) => {
                    all.add_article_22(EpfdKind::Up, keys.frequency, region, reader)
                }
                NameOrTable::Name(CriterionName::EpfdInterSatellite) => {
                    all.add_article_22(EpfdKind::InterSatellite, keys.frequency, region, reader)
                }
            }
        }
        let tabled = all.table.map(|table| match table {
            Article22::Ground(band) => band.reference_bandwidth(),
            Article22::Orbit(limit) => limit.reference_bandwidth,
        });
        if tabled
            .zip(all.reference)
            .is_some_and(|(tabled, own)| tabled != own)
        {
            reader.error(
                "criterion",
                "these limits on the EPFD have different reference bandwidths",
                "declare a victim for each",
            );
        }
        all.reference = tabled.or(all.reference);
        if !all.own_epfd.is_empty() {
            all.kind.get_or_insert(if region.is_some() {
                EpfdKind::Down
            } else {
                EpfdKind::Up
            });
        }
        if all.kind.is_some() {
            all.bandwidth
                .get_or_insert(*all.reference.get_or_insert(REFERENCE_BANDWIDTH));
        }
        all
    }

    fn add_ra769(&mut self, observation: Observation, keys: &VictimKeys, reader: &mut Reader) {
        let row = AstronomyBand::nearest(observation, keys.frequency);
        reader.caveats(
            row.caveat(keys.frequency)
                .filter(|_| keys.system_temperature.is_none()),
        );
        let bandwidth = keys
            .bandwidth
            .unwrap_or(*self.bandwidth.get_or_insert(row.bandwidth));
        let system_temperature = keys.system_temperature.unwrap_or(row.system_temperature);
        let threshold = AstronomyBand {
            centre: keys.frequency,
            bandwidth,
            system_temperature,
            ..row
        }
        .threshold(INTEGRATION);
        self.levels.push(Criterion::Flux {
            citation: threshold.citation,
            level: threshold.flux,
            exceeded: Fraction::ZERO,
            averaging: threshold.averaging,
        });
    }

    fn add_article_22(
        &mut self,
        kind: EpfdKind,
        frequency: Frequency,
        region: Option<Region>,
        reader: &mut Reader,
    ) {
        if self.kind.replace(kind).is_some() {
            return reader.error(
                "",
                "a victim has one table of Article 22",
                "declare a victim for each",
            );
        }
        let table = match (kind, region) {
            (EpfdKind::Down, Some(region)) => {
                Band::find(frequency, region, None).map(Article22::Ground)
            }
            (EpfdKind::Up, None) => {
                OrbitLimit::find(Senders::EarthStations, frequency, None).map(Article22::Orbit)
            }
            (EpfdKind::InterSatellite, None) => {
                OrbitLimit::find(Senders::Satellites, frequency, None).map(Article22::Orbit)
            }
            (EpfdKind::Down, None) => {
                return reader.error(
                    "",
                    "this limit protects an earth station, and the victim is in orbit",
                    "use \"epfd-up\" or \"epfd-inter-satellite\"",
                );
            }
            (_, Some(_)) => {
                return reader.error(
                    "",
                    "this limit protects a satellite, and the victim is on the ground",
                    "use \"epfd-down\"",
                );
            }
        };
        self.table = table
            .map_err(|why| {
                reader.error(
                    "",
                    why,
                    "give a limit of your own, such as { epfd = \"-160 dBW/m2\" }",
                )
            })
            .ok();
    }

    fn add_own(&mut self, keys: &CriterionKeys, reader: &mut Reader) {
        let given = [
            ("in", keys.interference_to_noise.is_some()),
            ("pfd", keys.pfd.is_some()),
            ("epfd", keys.epfd.is_some()),
        ];
        reader.at_most_one(&given);
        if given.iter().all(|(_, is_given)| !is_given) {
            reader.error(
                "",
                "this criterion has no level",
                "give `in`, `pfd` or `epfd`",
            );
        }
        reader.idle(
            &[("averaging", keys.averaging.is_some() && keys.pfd.is_none())],
            "without `pfd`",
        );
        reader.idle(
            &[(
                "reference_bandwidth",
                keys.reference_bandwidth.is_some() && keys.epfd.is_none(),
            )],
            "without `epfd`",
        );
        let (citation, exceeded) = (
            Citation::USER,
            reader
                .within("exceeded", keys.exceeded, SHARES)
                .unwrap_or_default(),
        );
        reader.unusual(
            "exceeded",
            Some(exceeded),
            ..=Fraction::from_percent(60.0),
            "give the share of the time above the level, and not that below it",
        );
        if let Some(level) = reader.within(
            "in",
            keys.interference_to_noise,
            Ratio::from_db(-200.0)..=Ratio::from_db(200.0),
        ) {
            self.levels.push(Criterion::InterferenceToNoise {
                citation,
                level,
                exceeded,
            });
        }
        if let Some(level) = reader.within("pfd", keys.pfd, FLUXES) {
            let averaging = reader.within(
                "averaging",
                keys.averaging,
                Duration::from_seconds(1e-3)..=Duration::from_hours(1e5),
            );
            self.levels.push(Criterion::Flux {
                citation,
                level,
                exceeded,
                averaging,
            });
        }
        if let Some(level) = reader.within("epfd", keys.epfd, FLUXES) {
            self.own_epfd.push(EpfdLimit::Level { level, exceeded });
            let own = reader.within("reference_bandwidth", keys.reference_bandwidth, BANDWIDTHS);
            if own
                .zip(self.reference)
                .is_some_and(|(own, other)| own != other)
            {
                reader.error(
                    "reference_bandwidth",
                    "another limit of this victim has another reference bandwidth",
                    "declare a victim for each",
                );
            }
            self.reference = own.or(self.reference);
        }
    }

    /// The reference antenna of a satellite that Article 22 protects.
    pub fn antenna(&self) -> Option<Antenna> {
        let Article22::Orbit(limit) = self.table? else {
            return None;
        };
        Some(limit.antenna())
    }

    /// The pattern that a station's dish has by them, unless it states one.
    pub fn pattern(&self) -> Option<Pattern> {
        let Article22::Ground(band) = self.table? else {
            return None;
        };
        Some(if band.service == RadioService::Broadcasting {
            Pattern::Bo1443
        } else {
            Pattern::S1428
        })
    }

    /// How the EPFD of a member with a beam at a latitude is taken, if it is.
    pub fn epfd(&self, keys: &VictimKeys, beam: &Beam, latitude: Angle) -> Option<VictimEpfd> {
        let (kind, reference) = (self.kind?, self.reference?);
        let tabled = self.table.map(|table| match table {
            Article22::Ground(band) => (
                band.edges(),
                (
                    band.citation(),
                    EpfdLimit::Mask(Mask::of(&band, beam.diameter(), latitude)),
                ),
            ),
            Article22::Orbit(limit) => (
                limit.edges,
                (
                    limit.citation,
                    EpfdLimit::Level {
                        level: limit.level,
                        exceeded: Fraction::ZERO,
                    },
                ),
            ),
        });
        let half = keys.bandwidth.unwrap_or(reference).max(reference) / 2.0;
        let edges = tabled.filter(|_| keys.bandwidth.is_none()).map_or(
            (keys.frequency - half, keys.frequency + half),
            |(edges, _)| edges,
        );
        let own = self.own_epfd.iter().map(|limit| (Citation::USER, *limit));
        Some(VictimEpfd {
            kind,
            band: MeteredBand { edges, reference },
            limits: tabled
                .map(|(_, limit)| limit)
                .into_iter()
                .chain(own)
                .collect(),
            is_searched: keys.worst_place.unwrap_or(false),
        })
    }

    /// The survey of its sky against the first criterion that averages a flux. `lowest` is its station's own mask.
    pub fn sky(
        &self,
        keys: &VictimKeys,
        lowest: Option<Angle>,
        timeline: &Timeline,
        reader: &mut Reader,
    ) -> Option<SkySurvey> {
        let (sky, mut reader) = (keys.sky.as_ref()?, reader.inside("sky"));
        let averaged = self.levels.iter().find_map(|criterion| match criterion {
            Criterion::Flux {
                level, averaging, ..
            } => Some((*level, (*averaging)?)),
            _ => None,
        });
        let Some((threshold, averaging)) = averaged else {
            reader.error(
                "",
                "a sky's observations need a threshold on the mean flux",
                "give the victim criterion = \"ra769-continuum\", or a `pfd` with its `averaging`",
            );
            return None;
        };
        let fitting = timeline.ticks / timeline.ticks_in(averaging);
        if fitting == 0 {
            reader.error(
                "",
                format!(
                    "an observation takes {averaging}, and the run lasts {}",
                    timeline.clock.duration()
                ),
                "raise `time.duration`",
            );
            return None;
        }
        let trials = reader
            .within("trials", sky.trials, 1..=TRIALS.0)
            .unwrap_or(fitting.min(TRIALS.1.into()) as u32);
        if u64::from(trials) > fitting {
            reader.warn("trials", format!("{trials} trials overlap in a run that holds {fitting}, so they show less of the constellation than so many should"), format!("raise `time.duration` to {} or more", averaging * f64::from(trials)));
        }
        let allowed = reader.within("allowed_loss", sky.allowed_loss, SHARES);
        Some(SkySurvey {
            trials,
            is_random: sky.pointing != Some(SkyPointing::Middle),
            min_elevation: reader
                .within(
                    "min_elevation",
                    sky.min_elevation,
                    Angle::ZERO..=Angle::from_degrees(88.0),
                )
                .or(lowest)
                .unwrap_or_default()
                .min(Angle::from_degrees(88.0)),
            threshold,
            averaging,
            allowed: allowed.map_or(ONE_SYSTEM, |share| (Citation::USER, share)),
        })
    }
}
