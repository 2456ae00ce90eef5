//! What an earth station may send toward the geostationary arc, beside its own satellite: the EIRP
//! density envelopes of 47 CFR 25.218 and the gain envelopes of 25.209, co-polar and in the plane of the arc.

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
        if !(1.0..=1e11).contains(&reference_bandwidth.hz()) {
            return Err(format!(
                "the reference bandwidth must be from 1 Hz to 100 GHz, and is {reference_bandwidth}"
            ));
        }
        if points.is_empty() {
            return Err("a mask needs at least one angle with its EIRP density".into());
        }
        for (index, &(angle, density)) in points.iter().enumerate() {
            if !(0.01..=180.0).contains(&angle.degrees()) {
                return Err(format!(
                    "a mask's angles must be from 0.01 to 180 degrees off the axis, and one is {angle}"
                ));
            }
            if !(-200.0..=200.0).contains(&density.dbw_mhz()) {
                return Err(format!(
                    "an EIRP density must be from -200 to 200 dBW/MHz, and is {density}"
                ));
            }
            if let Some(&(before, _)) = points[..index].last().filter(|last| last.0 > angle) {
                return Err(format!(
                    "the angles must rise, but {angle} follows {before}"
                ));
            }
        }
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
    pub fn margin(&self, beam: &Beam, input: PowerDensity) -> OffAxisMargin {
        let input_db = self
            .reference_bandwidth
            .map_or(0.0, |bandwidth| input.over(bandwidth).dbw());
        let at = |degrees: f64, allowance_db: f64| {
            let angle = Angle::from_degrees(degrees);
            let level_db = input_db + Gain::from_linear(beam.linear_gain(angle.cos())).dbi();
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

        let with_allowance = even.clone().chain(beside_corners).map(|degrees| {
            at(
                degrees,
                if is_allowed(degrees) {
                    ALLOWANCE_DB
                } else {
                    0.0
                },
            )
        });
        // Where the tenth of the angles with the least margin ends, the mask itself must be met.
        let mut far: Vec<_> = even
            .filter(|&degrees| is_allowed(degrees))
            .map(|degrees| at(degrees, 0.0))
            .collect();
        let excused = (far.len() as f64 * ALLOWANCE_SHARE) as usize;
        let first_unexcused =
            (!far.is_empty()).then(|| *far.select_nth_unstable_by(excused, by_margin).1);
        with_allowance
            .chain(first_unexcused)
            .min_by(by_margin)
            .unwrap_or_else(|| at(180.0, 0.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::antenna::{Antenna, Mount, Pattern, PatternTable};

    const DEG: fn(f64) -> Angle = Angle::from_degrees;
    const GHZ: fn(f64) -> Frequency = Frequency::from_ghz;

    fn dish(pattern: Pattern, ghz: f64) -> Beam {
        let antenna = Antenna {
            diameter: Some(GHZ(ghz).wavelength() * 120.0),
            pattern: Some(pattern),
            ..Antenna::default()
        };
        antenna.beam(GHZ(ghz), Mount::Ground, None)
    }

    #[test]
    fn each_band_has_its_envelope() {
        let density = |ghz| OffAxisMask::eirp_density(GHZ(ghz)).unwrap();
        // At 2, 8, 10, 30 and 100 degrees.
        for (mask, khz, levels) in [
            (density(6.0), Some(4.0), [18.774, 5.3, 4.3, -7.628, -12.7]),
            (density(14.0), Some(4.0), [7.474, -6.0, -7.0, -14.0, -14.0]),
            (
                density(13.9),
                Some(4.0),
                [7.474, -6.0, -7.0, -18.928, -24.0],
            ),
            (density(29.5), Some(1e3), [24.974, 11.5, 10.5, 3.5, 3.5]),
            (
                OffAxisMask::gain(GHZ(14.25)),
                None,
                [21.474, 8.0, 7.0, 0.0, 0.0],
            ),
            (
                OffAxisMask::gain(GHZ(29.5)),
                None,
                [21.474, 8.0, 7.0, 0.0, 0.0],
            ),
            (
                OffAxisMask::gain(GHZ(6.0)),
                None,
                [21.474, 8.0, 7.0, -4.928, -10.0],
            ),
        ] {
            assert_eq!(
                mask.reference_bandwidth
                    .map(|bandwidth| bandwidth.hz() / 1e3),
                khz
            );
            for (degrees, level) in [2f64, 8.0, 10.0, 30.0, 100.0].into_iter().zip(levels) {
                assert!(
                    (polyline(&mask.points, degrees.log10()) - level).abs() < 1e-3,
                    "{mask:?} at {degrees}"
                );
            }
        }
        assert!(
            OffAxisMask::eirp_density(GHZ(1.6))
                .unwrap_err()
                .contains("1.6 GHz")
        );
    }

    /// The Ku-band envelope is that of the gain, fed with -14 dBW in 4 kHz.
    #[test]
    fn a_dish_to_s580_just_meets_the_routine_density() {
        let mask = OffAxisMask::eirp_density(GHZ(14.25)).unwrap();
        let margin = |pattern, input| mask.margin(&dish(pattern, 14.25), input);
        let routine = "-14 dBW/4kHz".parse().unwrap();
        assert_eq!(margin(Pattern::S580, routine).margin.db().to_bits(), 0);
        let worse = margin(Pattern::S465, routine);
        assert_eq!(worse.margin.db(), -3.0);
        assert!((worse.angle.degrees() - 1.5).abs() < 1e-6);
        for (dbw, hz) in [(-14.0, 100.0), (16.0, 4e6)] {
            let input = mask.input_density(Power::from_dbw(dbw), Frequency::from_hz(hz));
            assert_eq!(margin(Pattern::S580, input).margin.db(), 0.0);
        }
    }

    /// A tenth of the angles from 7 to 180 degrees is 17.3 degrees.
    #[test]
    fn a_tenth_of_the_far_angles_may_be_3_db_higher() {
        let margin = |width: f64, dbi: f64| {
            let rows = [
                (0.0, 45.0),
                (1.0, -20.0),
                (99.99, -20.0),
                (100.0, dbi),
                (100.0 + width, dbi),
                (100.01 + width, -20.0),
            ];
            let table =
                PatternTable::new(&rows.map(|(degrees, dbi)| (DEG(degrees), Gain::from_dbi(dbi))))
                    .unwrap();
            let antenna = Antenna {
                pattern: Some(Pattern::Measured),
                ..Antenna::default()
            };
            let beam = antenna.beam(GHZ(14.25), Mount::Ground, Some(&table));
            OffAxisMask::gain(GHZ(14.25))
                .margin(&beam, PowerDensity::ZERO)
                .margin
                .db()
        };
        assert_eq!(
            [margin(17.2, 2.0), margin(17.4, 2.0), margin(0.001, 4.0)],
            [1.0, -2.0, -1.0]
        );
    }

    #[test]
    fn a_stated_mask_is_checked_and_has_no_allowance() {
        let stated = |points: &[(f64, f64)]| {
            let points: Vec<_> = points
                .iter()
                .map(|&(degrees, db)| (DEG(degrees), PowerDensity::from_dbw_mhz(db)))
                .collect();
            OffAxisMask::stated(&points, Frequency::from_hz(40e3))
        };
        // 33 - 25 lg φ lies 1 dB over S.465, whose back is at -10 dBi.
        let mask = stated(&[
            (1.0, 33.0),
            (10.0, 8.0),
            (10.0, 20.0),
            (90.0, 20.0),
            (90.0, -9.5),
        ])
        .unwrap();
        let worst = mask.margin(&dish(Pattern::S465, 14.0), PowerDensity::ZERO);
        assert_eq!(
            (worst.margin.db(), worst.angle.degrees().round()),
            (0.5, 90.0)
        );
        for (points, fault) in [
            (&[][..], "at least one"),
            (&[(0.0, 1.0)], "0.01 to 180"),
            (&[(2.0, f64::NAN)], "-200 to 200"),
            (&[(3.0, 1.0), (2.0, 1.0)], "must rise"),
        ] {
            assert!(stated(points).unwrap_err().contains(fault), "{fault}");
        }
    }
}
