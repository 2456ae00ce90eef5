//! An antenna as a scenario file describes it.

use crate::units::{Angle, DataFile, Gain, Length, Loss, Ratio, out_of_bounds};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Where the main lobe of S.1528 recommends 1.3 ends, for a low orbit.
pub(super) const LEO_SIDE_LOBES_DB: f64 = -6.75;

/// An antenna. Give its `gain`, `diameter` or `beamwidth`: the others follow at each frequency.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Antenna {
    /// Gain at the peak, at every frequency. Default: that of the dish with this diameter or beamwidth.
    pub gain: Option<Gain>,
    /// Diameter of the aperture. Default: that of the dish with this gain or beamwidth.
    pub diameter: Option<Length>,
    /// The other diameter of an elliptical `s1528-taylor`, across the plane of the axis and the nadir
    /// (on the ground, the zenith). Default: `diameter`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transverse_diameter: Option<Length>,
    /// Full width of the beam at half power. Default: 70 degrees times wavelength over diameter.
    pub beamwidth: Option<Angle>,
    /// Aperture efficiency, above 0 and up to 1. Default: 0.55; `s1428`, `bo1443`, `ra1631`, `f699` and
    /// `f1245` set their own peak gain.
    pub efficiency: Option<f64>,
    /// The gain off the axis. Default: `parabolic`, or `measured` with a `pattern_file`.
    pub pattern: Option<Pattern>,
    /// CSV file of gain in dBi against off-axis angle in degrees, in one cut or several, or a far field
    /// as HFSS or CST exports it. With a `gain`, `diameter` or `beamwidth`,
    /// the table is shifted so that its peak has that gain. Default: none.
    pub pattern_file: Option<DataFile>,
    /// Near side lobes against the peak: -15, -20, -25 or -30 dB for `s1528`; -10, -20, -25 or
    /// -30 dB for `s672`; and -15 to -40 dB for `s1528-taylor`. For `s1528-leo` it is where the main lobe
    /// ends: -6.75 dB in a low orbit and -12 dB in a medium one. Default: -20 dB, or -6.75 dB for `s1528-leo`.
    pub side_lobe_level: Option<Ratio>,
    /// The least gain of `s1528-leo` and `s1528-taylor`, far from the axis and in the nulls. Default:
    /// 0 dBi for `s1528-leo`, and 80 dB under the peak for `s1528-taylor`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub side_lobe_floor: Option<Gain>,
    /// The `l` of `s1528-taylor`, the number of its shaped lobes, from 2 to 4. Default: 4.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shaped_lobes: Option<u32>,
    /// How the beam is steered. Default: `dish`.
    pub kind: Option<AntennaKind>,
    /// A phased array's gain falls as the cosine of the scan angle to this power. Default: 1.2.
    pub scan_exponent: Option<f64>,
    /// Where the beam points. Default: `track`.
    pub pointing: Option<Pointing>,
    /// Azimuth of a fixed beam, from north through east. Default: none.
    pub azimuth: Option<Angle>,
    /// Elevation of a fixed beam. Default: none.
    pub elevation: Option<Angle>,
    /// How far the beam misses what it tracks. Default: 0.
    pub pointing_error: Option<Angle>,
    /// How much weaker the opposite polarisation is received or sent, in dry air. Default: 30 dB.
    pub isolation: Option<Loss>,
}

/// How the gain falls off the axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Pattern {
    /// A main lobe that is a parabola in dB, floored by S.465 on the ground and S.672 in orbit.
    Parabolic,
    /// ITU-R S.465-6, the reference for earth stations.
    S465,
    /// ITU-R S.580-6, the design objective for earth stations.
    S580,
    /// ITU-R S.1428-1, for an earth station as the victim of a non-geostationary system.
    S1428,
    /// ITU-R S.1528 (recommends 1.2), for non-geostationary satellites.
    S1528,
    /// ITU-R S.672-4 (Annex 1), for geostationary satellites.
    S672,
    /// The uniformly lit circular aperture, with its nulls.
    CircularAperture,
    /// The same gain in every direction: 0 dBi, or `gain`.
    Isotropic,
    /// The table in `pattern_file`.
    Measured,
    /// ITU-R BO.1443-3, for a broadcasting dish as the victim of a non-geostationary system.
    Bo1443,
    /// ITU-R RA.1631, for a radio telescope.
    Ra1631,
    /// ITU-R RA.1631 with its finer form within 1 degree of the axis, which has nulls.
    Ra1631Bessel,
    /// ITU-R F.699-7, the side-lobe peaks of a fixed link's dish, for one interferer at rest.
    F699,
    /// ITU-R F.1245-2, the mean side lobes of a fixed link's dish, for many or moving interferers.
    F1245,
    /// ITU-R S.1528 (recommends 1.3), for satellites in low and medium orbits.
    S1528Leo,
    /// ITU-R S.1528 (recommends 1.4), Taylor's tapered aperture with its nulls.
    S1528Taylor,
}

/// How a beam is steered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum AntennaKind {
    /// The whole antenna turns, and keeps its gain.
    #[default]
    Dish,
    /// A flat array that faces the zenith (in orbit, the nadir). Its beam weakens and widens as it scans.
    PhasedArray,
}

/// Where a beam points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Pointing {
    /// At the other end of the hop.
    #[default]
    Track,
    /// At `azimuth` and `elevation`.
    Fixed,
    /// Straight down from a satellite.
    Nadir,
}

impl Antenna {
    /// The pattern in use.
    pub fn pattern(&self) -> Pattern {
        self.pattern.unwrap_or(match self.pattern_file {
            Some(_) => Pattern::Measured,
            None => Pattern::Parabolic,
        })
    }

    /// The pointing in use. A direction alone means a fixed beam.
    pub fn pointing(&self) -> Pointing {
        self.pointing.unwrap_or(match self.elevation {
            Some(_) => Pointing::Fixed,
            None => Pointing::Track,
        })
    }

    /// The cross-polar isolation in dry air.
    pub fn isolation(&self) -> Loss {
        self.isolation.unwrap_or(Loss::from_db(30.0))
    }

    pub(super) fn has_size(&self) -> bool {
        self.gain.is_some() || self.diameter.is_some() || self.beamwidth.is_some()
    }

    /// What is wrong, as the key and a message. A key may be one that is missing.
    pub fn problems(&self) -> Vec<(&'static str, String)> {
        #[rustfmt::skip]
        let ranges = [
            ("gain", self.gain.map(Gain::dbi), -50.0..=100.0, "dBi"),
            ("diameter", self.diameter.map(Length::m), 0.001..=500.0, "m"),
            ("transverse_diameter", self.transverse_diameter.map(Length::m), 0.001..=500.0, "m"),
            ("beamwidth", self.beamwidth.map(Angle::degrees), 0.001..=360.0, "degrees"),
            ("efficiency", self.efficiency, 0.01..=1.0, "(write 55 % as 0.55)"),
            ("side_lobe_floor", self.side_lobe_floor.map(Gain::dbi), -100.0..=30.0, "dBi"),
            ("shaped_lobes", self.shaped_lobes.map(f64::from), 2.0..=4.0, ""),
            ("scan_exponent", self.scan_exponent, 0.0..=5.0, ""),
            ("azimuth", self.azimuth.map(Angle::degrees), -360.0..=360.0, "degrees"),
            ("elevation", self.elevation.map(Angle::degrees), -90.0..=90.0, "degrees"),
            ("pointing_error", self.pointing_error.map(Angle::degrees), 0.0..=180.0, "degrees"),
            ("isolation", self.isolation.map(Loss::db), 0.0..=200.0, "dB"),
        ];
        let mut problems: Vec<_> = out_of_bounds(ranges)
            .map(|wrong| (wrong.key, format!("`{}` {}", wrong.key, wrong.rule())))
            .collect();
        let mut refuse = |wrong: bool, key, message: &str| {
            if wrong {
                problems.push((key, message.to_owned()));
            }
        };

        let pattern = self.pattern();
        let (measured, isotropic) = (pattern == Pattern::Measured, pattern == Pattern::Isotropic);
        refuse(
            !self.has_size() && !measured && !isotropic,
            "gain",
            "an antenna needs a `gain`, a `diameter` or a `beamwidth`, or \
             `pattern = \"isotropic\"`",
        );
        refuse(
            isotropic && (self.diameter.is_some() || self.beamwidth.is_some()),
            "pattern",
            "an isotropic antenna has no `diameter` or `beamwidth`: remove them, or \
             choose another pattern",
        );
        refuse(
            self.gain.is_some() && self.diameter.is_some() && self.efficiency.is_some(),
            "efficiency",
            "`gain` and `diameter` already fix the efficiency: remove one of the three",
        );
        refuse(
            measured && self.pattern_file.is_none(),
            "pattern",
            "a measured pattern needs a `pattern_file`",
        );
        refuse(
            !measured && self.pattern_file.is_some(),
            "pattern_file",
            "`pattern_file` replaces the built-in pattern: remove `pattern`",
        );
        if let Some(level) = self.side_lobe_level {
            let among = |levels: &[f64]| levels.contains(&level.db());
            let (is_known, message) = match pattern {
                Pattern::S1528 => (
                    among(&[-15.0, -20.0, -25.0, -30.0]),
                    "S.1528 has side lobes at -15, -20, -25 or -30 dB",
                ),
                Pattern::S672 => (
                    among(&[-10.0, -20.0, -25.0, -30.0]),
                    "S.672 has side lobes at -10, -20, -25 or -30 dB",
                ),
                Pattern::S1528Leo => (
                    among(&[LEO_SIDE_LOBES_DB, -12.0]),
                    "this pattern's side lobes start at -6.75 dB for a low orbit, or at -12 dB for a medium one",
                ),
                Pattern::S1528Taylor => (
                    (-40.0..=-15.0).contains(&level.db()),
                    "Taylor's side lobes must be from -15 to -40 dB against the peak",
                ),
                _ => (
                    false,
                    "`side_lobe_level` needs `pattern = \"s1528\"`, `\"s1528-leo\"`, `\"s1528-taylor\"` or `\"s672\"`",
                ),
            };
            refuse(!is_known, "side_lobe_level", message);
        }
        let taylor = pattern == Pattern::S1528Taylor;
        refuse(
            self.side_lobe_floor.is_some() && !taylor && pattern != Pattern::S1528Leo,
            "side_lobe_floor",
            "`side_lobe_floor` needs `pattern = \"s1528-leo\"` or `\"s1528-taylor\"`",
        );
        refuse(
            self.side_lobe_floor
                .zip(self.gain)
                .is_some_and(|(floor, peak)| floor >= peak),
            "side_lobe_floor",
            "`side_lobe_floor` must be below the antenna's `gain`",
        );
        refuse(
            self.transverse_diameter.is_some()
                && (!taylor || self.diameter.is_none() || self.beamwidth.is_some()),
            "transverse_diameter",
            "`transverse_diameter` needs `pattern = \"s1528-taylor\"` with a `diameter`, and no `beamwidth`",
        );
        refuse(
            self.shaped_lobes.is_some() && !taylor,
            "shaped_lobes",
            "`shaped_lobes` needs `pattern = \"s1528-taylor\"`",
        );
        refuse(
            self.scan_exponent.is_some() && self.kind != Some(AntennaKind::PhasedArray),
            "scan_exponent",
            "`scan_exponent` needs `kind = \"phased-array\"`",
        );

        let fixed = self.pointing() == Pointing::Fixed;
        let vertical = self.elevation.is_some_and(|e| e.abs().degrees() == 90.0);
        refuse(
            fixed && (self.elevation.is_none() || (self.azimuth.is_none() && !vertical)),
            "pointing",
            "a fixed beam needs an `azimuth` and an `elevation`",
        );
        refuse(
            !fixed && (self.azimuth.is_some() || self.elevation.is_some()),
            if self.azimuth.is_some() {
                "azimuth"
            } else {
                "elevation"
            },
            "a direction needs `pointing = \"fixed\"`, with both `azimuth` and `elevation`",
        );
        problems
    }
}
