//! From the world at one tick to the rows of the tables.

use super::capacity::{Entry, Ledger};
use super::tables::Tables;
use crate::baseband::estimate::Inapplicable;
use crate::baseband::{Job, Modem, Outcome};
use crate::link::hop::{DOWN, UP};
use crate::model::{Case, Mode, Service, THRESHOLD_BER, TableName, ber_in_noise};
use crate::orbit::Geodetic;
use crate::record::tables::{
    Counted, CrosslinkRow, EpfdRow, EpfdStepRow, Frames, HopColumns, InterferenceRow, LinkRow,
    PathRow, Position, RouteRow, SatelliteInUseRow, SatelliteRow, Shared, Undisturbed, VictimRow,
};
use crate::units::{Angle, Duration, Loss, Power, Ratio};
use crate::world::view::{LitBeams, View, Views};
use bevy_ecs::prelude::*;
use smol_str::SmolStr;
use std::sync::Arc;

/// A link that loses more than this share of a tick's frames is not available.
const MOST_FER: f64 = 0.1;

/// A job for the waveform chain, with the link that its count is judged for.
pub type LinkJob = (Job, Arc<Service>);

/// The rows that the ticks have yielded, until they are taken away.
#[derive(Resource, Default)]
pub struct RowBuffer {
    pub case: i32,
    pub links: Vec<LinkRow>,
    /// Each is `None` unless it is wanted. There is one job for each of the links' rows.
    pub jobs: Option<Vec<LinkJob>>,
    pub interference: Option<Vec<InterferenceRow>>,
    pub satellites: Option<Vec<SatelliteRow>>,
    pub epfd: Vec<EpfdRow>,
    pub ledger: Ledger,
    pub victims: Vec<VictimRow>,
    pub epfd_steps: Vec<EpfdStepRow>,
    pub crosslinks: Option<Vec<CrosslinkRow>>,
    /// If there are `jobs`: those of the radio crosslinks, each with the position of its row.
    pub crosslink_jobs: Vec<(Job, usize)>,
    pub routes: Option<Vec<RouteRow>>,
    pub paths: Option<Vec<PathRow>>,
    pub in_use: Option<Vec<SatelliteInUseRow>>,
}

impl RowBuffer {
    /// For a case by its number, with room for the tables that are written.
    pub fn new(number: usize, case: &Case, tables: &Tables) -> Self {
        Self {
            case: number as i32,
            jobs: (case.baseband.mode == Mode::Waveform
                && (!case.services.is_empty() || case.network.has_radios()))
            .then(Vec::new),
            interference: tables.has(TableName::Interference).then(Vec::new),
            satellites: tables.has(TableName::Satellites).then(Vec::new),
            crosslinks: tables.crosslinks().map(|_| Vec::new()),
            routes: tables.routes().map(|_| Vec::new()),
            paths: tables.has(TableName::Paths).then(Vec::new),
            in_use: tables.has(TableName::SatellitesInUse).then(Vec::new),
            ..Self::default()
        }
    }
}

pub fn dispatch_to_baseband(views: Views, mut buffer: ResMut<RowBuffer>) {
    if let Some(jobs) = &mut buffer.jobs {
        jobs.extend(
            views
                .all()
                .map(|view| (view.job(), view.link.service.clone())),
        );
    }
}

pub fn record_links(views: Views, lit: LitBeams, mut buffer: ResMut<RowBuffer>) {
    let RowBuffer {
        case,
        links,
        interference,
        epfd,
        ledger,
        ..
    } = &mut *buffer;
    let remainder = SmolStr::from("remainder");
    let floor = views.names.case.interference.floor.linear();
    // A `for` loop would copy each view through the nested iterators.
    views.all().for_each(|view| {
        ledger.entries.extend(Entry::of(&view, links.len()));
        links.push(view.row(*case));
        epfd.extend(
            view.epfd
                .iter()
                .flat_map(|flux| &flux.by_system)
                .map(|&(system, w_m2)| EpfdRow {
                    case: *case,
                    time: view.now.time,
                    tick: view.now.tick as i64,
                    link: view.link.name.clone(),
                    satellite: view.satellite_name().clone(),
                    system: view.names.constellations[system].clone(),
                    epfd_dbw_m2: Ratio::from_linear(w_m2).db(),
                }),
        );
        if let Some(rows) = interference {
            [UP, DOWN]
                .into_iter()
                .for_each(|end| view.attribute(end, *case, floor, &remainder, rows));
        }
    });
    if views.names.has_loads {
        ledger.open(*case, &views, &lit);
    }
}

pub fn record_satellites(views: Views, mut buffer: ResMut<RowBuffer>) {
    let RowBuffer {
        case,
        satellites: Some(rows),
        ..
    } = &mut *buffer
    else {
        return;
    };
    let (setup, now) = (&views.names.case, &views.now);
    for fleet in &setup.constellations {
        let constellation = SmolStr::from(&*fleet.name);
        rows.extend(fleet.satellites.clone().filter_map(|index| {
            let place = setup.timeline.clock.earth().geodetic(
                &setup.satellites[index]
                    .trajectory
                    .state(now.moment)?
                    .position,
            );
            let satellite = views.names.satellites[index].clone();
            Some(SatelliteRow {
                case: *case,
                time: now.time,
                constellation: constellation.clone(),
                satellite,
                position: position(place),
            })
        }));
    }
}

/// A ratio, a power in watts or a flux in W/m² in decibels, unless it is zero.
pub fn level_db(linear: f64) -> Option<f64> {
    (linear > 0.0).then(|| Ratio::from_linear(linear).db())
}

pub fn position(place: Geodetic) -> Position {
    Position {
        latitude_deg: place.latitude,
        longitude_deg: place.longitude,
        altitude_km: place.altitude,
    }
}

pub fn counted(outcome: &Outcome) -> Counted {
    let estimate = outcome.estimate.unwrap_or(Err(Inapplicable::NotAsked));
    Counted {
        bits: outcome.bits as i64,
        bit_errors: outcome.errors as i64,
        ber: outcome.errors as f64 / outcome.bits as f64,
        ber_low: outcome.ber_low,
        ber_high: outcome.ber_high,
        ber_estimate: outcome.ber_estimate,
        estimate_method: estimate.ok().map(|estimate| estimate.method.name()),
        estimate_note: estimate
            .err()
            .filter(|why| *why != Inapplicable::NotAsked)
            .map(Inapplicable::note),
        evm: outcome.evm,
        locked: outcome.locked,
        samples: outcome.samples as i64,
        frames: outcome.frames.as_ref().map(|count| Frames {
            frames: count.frames as i64,
            frame_errors: count.errors as i64,
            fer: count.fer(),
            fer_low: count.interval.low,
            fer_high: count.interval.high,
            channel_ber: count.channel_ber,
            iterations: count.iterations,
            acquisition_s: count.acquisition,
            cycle_slips: count.cycle_slips as i64,
            losses_of_lock: count.losses_of_lock as i64,
        }),
    }
}

impl LinkRow {
    /// Takes what the chain has found. A link whose count shows it broken is not available.
    pub fn add_count(&mut self, service: &Service, job: &Job, outcome: &Outcome) {
        self.counted = Some(counted(outcome));
        self.throughput_bit_s = self
            .shared
            .as_ref()
            .map_or(self.throughput_bit_s, |shared| shared.link_rate_bit_s);
        match outcome.frames.as_ref().filter(|_| job.modem.decodes()) {
            Some(count) => self.judge_frames(&job.modem, count.fer()),
            None => self.judge_bits(service, outcome),
        }
        self.take_share();
        // Interferers that cost next to nothing are not what the count shows.
        let is_quiet = self.snr_db.db() - self.sinr_db.db() < 0.1;
        if let Some(quiet) = &mut self.undisturbed
            && is_quiet
            && (job.modem.decodes() || !self.available && self.margin_db >= Ratio::ZERO)
        {
            *quiet = Undisturbed {
                available: self.available,
                throughput_bit_s: self.throughput_bit_s,
            };
        }
    }

    /// Leaves the user its share of the throughput, which is that of the whole link so far.
    fn take_share(&mut self) {
        let Some(shared) = &mut self.shared else {
            return;
        };
        shared.link_rate_bit_s = self.throughput_bit_s;
        let (rate, demand) = (
            self.throughput_bit_s * shared.time_share_percent / 100.0,
            shared.demand_bit_s,
        );
        // A demand that is met but for rounding is met.
        self.throughput_bit_s = demand
            .filter(|demand| rate >= demand * (1.0 - 1e-12))
            .unwrap_or(rate);
        shared.unmet_bit_s = demand.map(|demand| demand - self.throughput_bit_s);
    }

    /// The link delivers the frames that arrive.
    fn judge_frames(&mut self, modem: &Modem, fer: f64) {
        self.available = self.margin_db >= Ratio::ZERO && fer <= MOST_FER;
        self.throughput_bit_s = modem.symbol_rate.baud() * modem.efficiency() * (1.0 - fer);
        self.modcod = self
            .modcod
            .take()
            .or_else(|| Some(modem.mode()?.name.into()));
    }

    fn judge_bits(&mut self, service: &Service, outcome: &Outcome) {
        let (modem, allowance) = (
            &service.modem,
            service.stated.implementation_loss.unwrap_or_default(),
        );
        let threshold = Ratio::from_db(service.threshold.db() - allowance.db());
        // A coded link has a receiver of its own, which locks where the uncoded modem need not.
        let must_lock =
            !service.is_coded() || ber_in_noise(modem, self.effective_sinr_db) <= THRESHOLD_BER;
        let is_broken = if outcome.locked {
            outcome.ber_low > ber_in_noise(modem, threshold).max(THRESHOLD_BER)
        } else {
            must_lock
        };
        if self.available && is_broken {
            (self.available, self.throughput_bit_s) = (false, 0.0);
            (self.modcod, self.mode_ebn0_db, self.mode_margin_db) = (None, None, None);
        }
    }
}

impl View<'_> {
    /// The link's row, but for what the waveform chain adds.
    pub fn row(&self, case: i32) -> LinkRow {
        let (service, quality, backoffs) = (self.service, self.assessment, self.relay.backoffs());
        let (now, margin) = (&quality.now, quality.now.margin(service));
        let per_bit = |bits: f64| Ratio::from_db(now.sinr.db() - Ratio::from_linear(bits).db());
        let station = |end: usize| {
            self.hops[end]
                .as_ref()
                .map(|hop| self.station_name(hop).clone())
        };
        let (rate, demand, time) = (
            now.throughput_bit_s(service),
            self.link.demand_bit_s,
            self.time_share,
        );
        let pfd = self.pfd();
        let mut row = LinkRow {
            case,
            time: self.now.time,
            tick: self.now.tick as i64,
            link: self.link.name.clone(),
            satellite: self.satellite_name().clone(),
            from_station: station(UP),
            to_station: station(DOWN),
            delay_ms: self.state.delay().seconds() * 1e3
                + self
                    .hops
                    .iter()
                    .flatten()
                    .filter_map(|hop| hop.attenuation.ionosphere?.delay)
                    .sum::<Duration>()
                    .seconds()
                    * 1e3,
            sinr_db: now.sinr,
            ebn0_db: per_bit(service.modem.efficiency()),
            snr_db: quality.undisturbed.unwrap_or(*now).sinr,
            effective_sinr_db: now.effective_sinr,
            margin_db: margin,
            available: now.is_available(service),
            impairment: quality.impairment,
            impairment_db: quality.impairment_cost,
            ber_theory: quality.ber_theory,
            evm_theory: (self.names.case.baseband.mode == Mode::Waveform)
                .then(|| self.state.expected_evm())
                .flatten(),
            counted: None,
            input_backoff_db: backoffs.map(|(input, _)| input).or_else(|| {
                service
                    .stated
                    .saturation_flux
                    .map(|_| Loss::from_linear(1.0 / self.relay.drive))
            }),
            output_backoff_db: backoffs.map(|(_, output)| output),
            cim_db: backoffs.map(|_| Ratio::from_linear(1.0 / self.relay.intermodulation)),
            cd_db: Some(quality.cascade.distortion)
                .filter(|distortion| *distortion > 0.0)
                .map(|distortion| Ratio::from_linear(1.0 / distortion)),
            fixed_ci_db: (service.fixed_interference > 0.0)
                .then(|| Ratio::from_linear(1.0 / service.fixed_interference)),
            power_control_db: self.hops[UP]
                .and_then(|hop| hop.carrier.power_control)
                .map(|setting| Ratio::from_db(setting.raise.db())),
            modcod: match &service.acm {
                Some(_) => now.mode(service).map(|mode| mode.name.clone()),
                None => service.modem.mode().map(|mode| mode.name.into()),
            },
            mode_ebn0_db: now.mode(service).map(|mode| per_bit(mode.efficiency)),
            mode_margin_db: now.mode_margin(),
            throughput_bit_s: rate,
            shared: service.has_load().then(|| Shared {
                link_rate_bit_s: rate,
                time_share_percent: if rate > 0.0 {
                    100.0 * time.given.min(demand.map_or(1.0, |demand| demand / rate))
                } else {
                    0.0
                },
                demand_bit_s: demand,
                unmet_bit_s: None,
            }),
            undisturbed: quality.undisturbed.map(|quiet| Undisturbed {
                available: quiet.is_available(service),
                throughput_bit_s: (quiet.throughput_bit_s(service)
                    * if time.given > 0.0 {
                        time.given
                    } else {
                        time.equal
                    })
                .min(demand.unwrap_or(f64::MAX)),
            }),
            epfd_dbw_m2: self.epfd.and_then(|flux| level_db(flux.w_m2)),
            down_pfd_dbw_m2: pfd.map(|level| level.dbw_m2),
            down_pfd_margin_db: pfd.and_then(|level| Some(level.limit?.1)),
            up: self.hop_columns(UP),
            down: self.hop_columns(DOWN),
        };
        row.take_share();
        row
    }

    fn hop_columns(&self, end: usize) -> Option<HopColumns> {
        let hop = self.hops[end].as_ref()?;
        let (geometry, atmosphere, carrier) = (
            hop.geometry,
            &hop.attenuation.atmosphere,
            hop.carrier.received,
        );
        let (noise, ionosphere) = (self.noise(hop), hop.attenuation.ionosphere);
        let interference = Some(hop.interference()).filter(|power| *power > Power::ZERO);
        let cn = Ratio::from_linear(carrier / noise);
        let fading = self.assessment.fading[end].as_deref();
        Some(HopColumns {
            beam: hop.beam.map(i32::from),
            azimuth_deg: geometry.azimuth,
            elevation_deg: geometry.elevation,
            range_km: geometry.path.range,
            range_rate_km_s: geometry.path.range_rate,
            doppler_hz: geometry.doppler.shift,
            doppler_rate_hz_s: geometry.doppler.rate,
            residual_doppler_hz: geometry.doppler.residual,
            residual_doppler_rate_hz_s: geometry.doppler.residual_rate,
            eirp_dbw: hop.eirp(),
            pointing_db: geometry.pointing_loss,
            free_space_db: hop.attenuation.free_space,
            gas_db: atmosphere.gas,
            cloud_db: atmosphere.cloud,
            rain_db: atmosphere.rain,
            scintillation_db: atmosphere.scintillation,
            atmosphere_db: atmosphere.total,
            ionosphere_db: ionosphere.and_then(|effects| effects.fade),
            ionosphere_delay_ns: ionosphere
                .and_then(|effects| Some(effects.delay?.seconds() * 1e9)),
            faraday_deg: ionosphere.and_then(|effects| effects.rotation),
            xpd_db: atmosphere.xpd,
            polarization_db: hop.leg.polarization_loss(geometry, hop.attenuation),
            tilt_deg: geometry.polarizations[0].linear_tilt(),
            other_db: hop.other_loss,
            shadowing_db: hop.attenuation.shadowing,
            receive_gain_dbi: hop.leg.receiver.net_gain(),
            carrier_dbw: carrier,
            noise_temperature_k: hop.noise.system,
            cn_db: cn,
            ci_db: interference.map(|power| Ratio::from_linear(carrier / power)),
            in_db: interference.map(|power| Ratio::from_linear(power / noise)),
            cni_db: interference.map_or(cn, |power| Ratio::from_linear(carrier / (noise + power))),
            strongest_source: self
                .strongest(end)
                .map(|arrival| self.names.of_source(arrival.source).0.clone()),
            fade_margin_db: self.assessment.fade_margins[end],
            coherence_time_s: fading.and_then(|fading| fading.coherence_time()),
            coherence_bandwidth_hz: fading.and_then(|fading| fading.coherence_bandwidth()),
        })
    }

    /// Adds a row for each source on a hop that is above the floor, and one for all the rest.
    fn attribute(
        &self,
        end: usize,
        case: i32,
        floor: f64,
        remainder: &SmolStr,
        rows: &mut Vec<InterferenceRow>,
    ) {
        let Some(hop) = self.hops[end]
            .as_ref()
            .filter(|hop| !hop.interferers.is_empty())
        else {
            return;
        };
        let (noise, mut rest) = (self.noise(hop), Power::ZERO);
        let row = |source: &SmolStr, kind, power: Power| InterferenceRow {
            case,
            time: self.now.time,
            link: self.link.name.clone(),
            satellite: self.satellite_name().clone(),
            hop: ["up", "down"][end],
            source: source.clone(),
            kind,
            source_satellite: None,
            power_dbw: Some(power),
            in_db: Some(Ratio::from_linear(power / noise)),
            received_dbw: None,
            offset_hz: None,
            off_axis_deg: None,
        };
        let selectivity = self.service.selectivity(end);
        for arrival in hop.interferers {
            if arrival.is_remainder
                || arrival.power < noise * floor
                || selectivity.admitted(arrival) <= noise * floor
            {
                rest += arrival.in_band;
                continue;
            }
            let (name, satellite) = self.names.of_source(arrival.source);
            rows.push(InterferenceRow {
                source_satellite: satellite.cloned(),
                received_dbw: Some(arrival.power),
                offset_hz: Some(arrival.offset),
                off_axis_deg: Some(Angle::from_radians(
                    arrival.cos_off_axis.clamp(-1.0, 1.0).acos(),
                )),
                ..row(
                    name,
                    if arrival.is_leak {
                        "unwanted"
                    } else {
                        self.names.kind_of(arrival.source)
                    },
                    arrival.in_band,
                )
            });
        }
        if rest > Power::ZERO {
            rows.push(row(remainder, "remainder", rest));
        }
    }
}
