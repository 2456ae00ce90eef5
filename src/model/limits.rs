//! The limits that a link is held to, and the protection that it claims.

use crate::link::arrival::{Arrival, Source};
use crate::link::flux::Carriers;
use crate::link::hop::HopState;
use crate::link::overlap::Spectrum;
use crate::link::passed_on::PassedOn;
use crate::regulation::off_axis::OffAxisMask;
use crate::regulation::pfd::{Limit, OrbitClass};
use crate::regulation::throughput;
use crate::units::{Angle, Frequency, Ratio};

/// The reference bandwidth of a downlink without a limit.
const USUAL_REFERENCE: Frequency = Frequency::from_hz(1e6);

/// What all the members of a `[[link]]` have in common.
#[derive(Debug, Default)]
pub struct LinkLimits {
    /// For its uplink to a geostationary satellite.
    pub off_axis: Option<OffAxisMask>,
    pub protection: Option<Protection>,
}

/// How much of a year's throughput and availability interference may take.
#[derive(Clone, Copy, Debug)]
pub struct Protection {
    pub criterion: throughput::Criterion,
    /// Whether the efficiency is that of ITU-R S.2131, and not that of the link's own modes.
    pub takes_s2131: bool,
    /// `None` for on the downlink alone.
    pub interference_fades: Option<bool>,
    /// Otherwise it holds only where another system interferes.
    pub is_stated: bool,
}

/// The limits on one carrier's power flux density in one ITU Region.
#[derive(Clone, Debug)]
pub struct PfdLimits {
    /// For each class of orbit that its satellites have, or why there is none.
    by_class: Vec<(OrbitClass, Result<Vec<Limit>, String>)>,
    spectrum: Spectrum,
    /// The carrier's share in the reference bandwidth of each of those limits, and in the usual one.
    shares: (Vec<Vec<f64>>, f64),
}

/// A flux density against the limit that it comes nearest to.
#[derive(Clone, Copy, Debug)]
pub struct PfdLevel<'a> {
    /// In that limit's reference bandwidth.
    pub dbw_m2: f64,
    pub limit: Option<(&'a Limit, Ratio)>,
}

impl PfdLimits {
    pub fn new(
        by_class: Vec<(OrbitClass, Result<Vec<Limit>, String>)>,
        spectrum: Spectrum,
    ) -> Self {
        let share = |reference| spectrum.share_within(reference, Frequency::ZERO);
        let shares = |(_, limits): &(_, Result<Vec<Limit>, _>)| {
            limits
                .iter()
                .flatten()
                .map(|limit| share(limit.reference_bandwidth))
                .collect()
        };
        Self {
            shares: (
                by_class.iter().map(shares).collect(),
                share(USUAL_REFERENCE),
            ),
            by_class,
            spectrum,
        }
    }

    fn position(&self, class: OrbitClass) -> usize {
        self.by_class
            .iter()
            .position(|(own, _)| *own == class)
            .unwrap_or(0)
    }

    pub fn has_any(&self) -> bool {
        self.by_class.iter().any(|(_, limits)| limits.is_ok())
    }

    /// Those of a class of orbit, or why there are none.
    pub fn of(&self, class: OrbitClass) -> &Result<Vec<Limit>, String> {
        &self.by_class[self.position(class)].1
    }

    /// The level of a whole carrier's flux, with what its transponder passes on, at an angle of arrival.
    pub fn level(
        &self,
        class: OrbitClass,
        (w_m2, passed_on): (f64, &[PassedOn]),
        elevation: Angle,
    ) -> PfdLevel<'_> {
        let level = |reference: Frequency, share: f64| {
            let densest = || {
                let (mut carriers, everywhere) =
                    (Carriers::default(), Frequency::from_hz(f64::MAX));
                carriers.add_relayed((Frequency::ZERO, self.spectrum), passed_on, w_m2);
                carriers.densest_w_m2(reference, (-everywhere, everywhere))
            };
            Ratio::from_linear(if passed_on.is_empty() {
                w_m2 * share
            } else {
                densest()
            })
            .db()
        };
        let position = self.position(class);
        let each = self.by_class[position]
            .1
            .iter()
            .flatten()
            .zip(&self.shares.0[position])
            .map(|(limit, share)| {
                let dbw_m2 = level(limit.reference_bandwidth, *share);
                (dbw_m2, limit, limit.at(elevation).dbw_m2() - dbw_m2)
            });
        match each.min_by(|a, b| a.2.total_cmp(&b.2)) {
            Some((dbw_m2, limit, margin_db)) => PfdLevel {
                dbw_m2,
                limit: Some((limit, Ratio::from_db(margin_db))),
            },
            None => PfdLevel {
                dbw_m2: level(USUAL_REFERENCE, self.shares.1),
                limit: None,
            },
        }
    }

    /// That of a downlink at its station. A limit binds the whole satellite, so its strongest other beams of the same frequency count too.
    pub fn at_station(
        &self,
        (satellite, class): (u32, OrbitClass),
        hop: &HopState,
        passed_on: &[PassedOn],
    ) -> PfdLevel<'_> {
        let (geometry, radio) = (hop.geometry, &hop.leg.transmitter);
        let gain = radio.net_gain()
            - radio.pointing_loss(&geometry.transmit_aim, &geometry.path.direction);
        let is_own = |arrival: &&Arrival| {
            matches!(arrival.source, Source::Beam(beam) if beam.satellite == satellite && !arrival.is_remainder)
                && arrival.offset.abs() <= self.spectrum.shoulder()
        };
        let others: f64 = hop
            .interferers
            .iter()
            .filter(is_own)
            .map(|arrival| arrival.power / hop.carrier.received)
            .sum();
        // Their powers are at the receiver, where the wanted carrier alone has lost the stated losses.
        let others = if others > 0.0 {
            others * hop.leg.fixed_loss.map_or(1.0, |loss| loss.transmittance())
        } else {
            0.0
        };
        self.level(
            class,
            (
                geometry.path.flux_w_m2(hop.carrier.sent * gain) * (1.0 + others),
                passed_on,
            ),
            geometry.elevation,
        )
    }
}
