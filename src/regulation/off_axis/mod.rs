//! What an earth station may send toward the geostationary arc, beside its own satellite: the EIRP
//! density envelopes of 47 CFR 25.218 and the gain envelopes of 25.209, co-polar and in the plane of the arc.

#[cfg(test)]
mod tests;

use super::stated;
use super::status::{Citation, Status};
use crate::antenna::Beam;
use crate::math::polyline;
use crate::units::{Angle, Frequency, Gain, Power, PowerDensity, Ratio};

/// Beyond this angle, a share of the angles may be so much higher than the CFR's envelopes.
const ALLOWANCE_FROM_DEG: f64 = 7.0;
const ALLOWANCE_SHARE: f64 = 0.1;
const ALLOWANCE_DB: f64 = 3.0;

/// One of the CFR's envelopes: `near - 25 lg φ` to 7°, flat at `near - 21` to 9.2°, `near + 3 - 25 lg φ`
/// to the knee, and flat at `far` beyond.
struct Envelope {
    paragraph: &'static str,
    /// The uplink bands of 25.103, in MHz.
    bands: &'static [(f64, f64)],
    start_deg: f64,
    near_db: f64,
    knee_deg: f64,
    far_db: f64,
}

const fn envelope(
    paragraph: &'static str,
    bands: &'static [(f64, f64)],
    [start_deg, near_db, knee_deg, far_db]: [f64; 4],
) -> Envelope {
    Envelope {
        paragraph,
        bands,
        start_deg,
        near_db,
        knee_deg,
        far_db,
    }
}

/// Conventional and extended. The edges of these bands are from memory.
const C_BAND: &[(f64, f64)] = &[(5850.0, 6725.0)];
const KU_BAND: &[(f64, f64)] = &[(14_000.0, 14_500.0)];
const EXTENDED_KU_BAND: &[(f64, f64)] = &[(13_750.0, 14_000.0)];
const KA_BAND: &[(f64, f64)] = &[(24_750.0, 25_250.0), (27_500.0, 30_000.0)];

/// For digital carriers, each with its reference bandwidth in kHz.
#[rustfmt::skip]
const DENSITIES: [(Envelope, f64); 4] = [
    (envelope("CFR 25.218(d)", C_BAND, [1.5, 26.3, 48.0, -12.7]), 4.0),
    (envelope("CFR 25.218(f)", KU_BAND, [1.5, 15.0, 19.1, -14.0]), 4.0),
    (envelope("CFR 25.218(h)", EXTENDED_KU_BAND, [1.5, 15.0, 48.0, -24.0]), 4.0),
    (envelope("CFR 25.218(i)", KA_BAND, [2.0, 32.5, 19.1, 3.5]), 1000.0),
];

const GAINS: [Envelope; 2] = [
    envelope("CFR 25.209(a)", KU_BAND, [1.5, 29.0, 19.1, 0.0]),
    envelope("CFR 25.209(a)", KA_BAND, [2.0, 29.0, 19.1, 0.0]),
];
const OTHER_GAINS: Envelope = envelope("CFR 25.209(a)", &[], [1.5, 29.0, 48.0, -10.0]);

impl Envelope {
    fn holds_at(&self, frequency: Frequency) -> bool {
        let mhz = frequency.hz().round() / 1e6;
        self.bands
            .iter()
            .any(|&(low, high)| (low..=high).contains(&mhz))
    }

    fn mask(&self, reference_bandwidth: Option<Frequency>) -> OffAxisMask {
        let slope = |degrees: f64, db: f64| (degrees.log10(), db - 25.0 * degrees.log10());
        let flat = |degrees: f64, db: f64| (degrees.log10(), db);
        OffAxisMask {
            citation: Citation::new(self.paragraph, Status::Text),
            reference_bandwidth,
            points: vec![
                slope(self.start_deg, self.near_db),
                slope(7.0, self.near_db),
                flat(7.0, self.near_db - 21.0),
                flat(9.2, self.near_db - 21.0),
                slope(9.2, self.near_db + 3.0),
                slope(self.knee_deg, self.near_db + 3.0),
                flat(self.knee_deg, self.far_db),
            ],
            has_allowance: true,
        }
    }
}

/// A limit against the angle from a station's axis. Its levels are in dBW in the reference bandwidth,
/// or in dBi if it has none.
#[derive(Clone, Debug, PartialEq)]
pub struct OffAxisMask {
    pub citation: Citation,
    /// `None` for a limit on the gain alone.
    pub reference_bandwidth: Option<Frequency>,
    /// The logarithms of angles in degrees, and levels. Nothing is limited before the first.
    points: Vec<(f64, f64)>,
    has_allowance: bool,
}

/// Where a station comes closest to a mask, or exceeds it most.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OffAxisMargin {
    /// How much more it could send. Negative where the mask is broken.
    pub margin: Ratio,
    pub angle: Angle,
    /// The station's level there, in the mask's unit.
    pub level_db: f64,
    /// The limit there, with the allowance if that is what decides.
    pub limit_db: f64,
}

impl OffAxisMask {
    /// The EIRP density envelope at an uplink frequency, or why there is none.
    pub fn eirp_density(frequency: Frequency) -> Result<Self, String> {
        let found = DENSITIES
            .iter()
            .find(|(envelope, _)| envelope.holds_at(frequency));
        let (envelope, khz) = found.ok_or_else(|| {
            format!("CFR 25.218 has envelopes for the C, Ku and Ka bands of the fixed-satellite service, and none at {frequency}")
        })?;
        Ok(envelope.mask(Some(Frequency::from_hz(khz * 1e3))))
    }

    /// The gain envelope of a station of the fixed-satellite service at an uplink frequency.
    pub fn gain(frequency: Frequency) -> Self {
        let found = GAINS.iter().find(|envelope| envelope.holds_at(frequency));
        found.unwrap_or(&OTHER_GAINS).mask(None)
    }

    /// The user's own limit on the EIRP density, or what is wrong with it. The points are joined by
    /// straight lines against the logarithm of the angle, two at one angle are a step, and the last holds to the back.
    pub fn stated(
        points: &[(Angle, PowerDensity)],
        reference_bandwidth: Frequency,
    ) -> Result<Self, String> {
        let densities = PowerDensity::from_dbw_mhz(-200.0)..=PowerDensity::from_dbw_mhz(200.0);
        stated::check(points, reference_bandwidth, 0.01..=180.0, densities)?;
        let point = |&(angle, density): &(Angle, PowerDensity)| {
            (
                angle.degrees().log10(),
                density.over(reference_bandwidth).dbw(),
            )
        };
        Ok(Self {
            citation: Citation::USER,
            reference_bandwidth: Some(reference_bandwidth),
            points: points.iter().map(point).collect(),
            has_allowance: false,
        })
    }

    /// The density of a flat carrier as this mask measures it: one that is narrower than the
    /// reference bandwidth counts as spread over it.
    pub fn input_density(&self, power: Power, bandwidth: Frequency) -> PowerDensity {
        let measured_in =
            bandwidth.max(self.reference_bandwidth.unwrap_or(Frequency::from_hz(1.0)));
        PowerDensity::from_dbw_mhz((power / measured_in.mhz()).dbw())
    }

    /// An antenna's level at an angle from its axis, and the limit there if there is one.
    pub fn at(&self, beam: &Beam, input: PowerDensity, angle: Angle) -> (f64, Option<f64>) {
        let input_db = self
            .reference_bandwidth
            .map_or(0.0, |bandwidth| input.over(bandwidth).dbw());
        let position = angle.degrees().log10();
        (
            input_db + Gain::from_linear(beam.linear_gain(angle.cos())).dbi(),
            (position >= self.points[0].0).then(|| crate::math::polyline(&self.points, position)),
        )
    }

    /// The least margin of an antenna that is fed with a density. A mask on the gain ignores the density.
    /// An antenna that is not round is taken to be turned so that its horizontal cut lies along the arc.
    pub fn margin(&self, beam: &Beam, input: PowerDensity) -> OffAxisMargin {
        let sides: &[f64] = if beam.is_round() {
            &[90.0]
        } else {
            &[90.0, 270.0]
        };
        let input_db = self
            .reference_bandwidth
            .map_or(0.0, |bandwidth| input.over(bandwidth).dbw());
        let at = |(degrees, side): (f64, f64), allowance_db: f64| {
            let angle = Angle::from_degrees(degrees);
            let level_db = input_db
                + Gain::from_linear(beam.gain_around(angle.cos(), Angle::from_degrees(side))).dbi();
            let limit_db = polyline(&self.points, degrees.log10()) + allowance_db;
            // Rounded, so that a pattern which follows the mask meets it. The sum turns -0 into 0.
            let margin = Ratio::from_db(((limit_db - level_db) * 1e6).round() / 1e6 + 0.0);
            OffAxisMargin {
                margin,
                angle,
                level_db,
                limit_db,
            }
        };
        let by_margin = |a: &OffAxisMargin, b: &OffAxisMargin| {
            (a.margin.db().total_cmp(&b.margin.db()))
                .then(a.angle.degrees().total_cmp(&b.angle.degrees()))
        };
        let is_allowed = |degrees: f64| self.has_allowance && degrees > ALLOWANCE_FROM_DEG;

        let start_deg = 10f64.powf(self.points[0].0).min(180.0);
        let step_deg = (beam.beamwidth().degrees() / 32.0).clamp(0.001, 0.01);
        let even = (0..((180.0 - start_deg) / step_deg) as u32)
            .map(|step| start_deg + (f64::from(step) + 0.5) * step_deg);
        let corners = self
            .points
            .iter()
            .map(|point| 10f64.powf(point.0))
            .chain(beam.corners().map(Angle::degrees))
            .chain([180.0]);
        let beside_corners = corners
            .flat_map(|degrees| [degrees - 1e-8, degrees + 1e-8])
            .filter(|degrees| (start_deg..=180.0).contains(degrees));

        let on_each_side = |degrees: f64| sides.iter().map(move |&side| (degrees, side));
        let with_allowance = even
            .clone()
            .chain(beside_corners)
            .flat_map(on_each_side)
            .map(|place| {
                at(
                    place,
                    if is_allowed(place.0) {
                        ALLOWANCE_DB
                    } else {
                        0.0
                    },
                )
            });
        // Where the tenth of the angles with the least margin ends, the mask itself must be met.
        let mut far: Vec<_> = even
            .filter(|&degrees| is_allowed(degrees))
            .flat_map(on_each_side)
            .map(|place| at(place, 0.0))
            .collect();
        let excused = (far.len() as f64 * ALLOWANCE_SHARE) as usize;
        let first_unexcused =
            (!far.is_empty()).then(|| *far.select_nth_unstable_by(excused, by_margin).1);
        with_allowance
            .chain(first_unexcused)
            .min_by(by_margin)
            .unwrap_or_else(|| at((180.0, sides[0]), 0.0))
    }
}
