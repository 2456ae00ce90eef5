//! Polarisation, and how much of one an antenna of another receives.

use crate::units::{Angle, Loss};
use serde::de::{self, Visitor};
use std::fmt;

/// The polarisation of a wave or an antenna.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Polarization {
    /// Right-hand circular, which is also what `circular` means.
    #[default]
    RightHand,
    /// Left-hand circular.
    LeftHand,
    /// Linear, tilted from the station's horizontal: anticlockwise, looking toward the satellite.
    Linear(Angle),
    /// Linear, and at right angles to [`Vertical`](Self::Vertical).
    Horizontal,
    /// Linear, in the plane of the ray and the Earth's axis, as a transponder's is. It arrives turned,
    /// and a station turns its feed to match. Where there is no satellite, it is a tilt of 90 degrees.
    Vertical,
}

const NAMES: [(&str, Polarization); 5] = [
    ("rhcp", Polarization::RightHand),
    ("lhcp", Polarization::LeftHand),
    ("circular", Polarization::RightHand),
    ("horizontal", Polarization::Horizontal),
    ("vertical", Polarization::Vertical),
];

impl Polarization {
    /// The tilt that the rain models take: 45 degrees for circular polarisation.
    pub(crate) fn tilt(self) -> Angle {
        self.linear_tilt().unwrap_or(Angle::from_degrees(45.0))
    }

    /// The tilt of a linear polarisation, with "horizontal" and "vertical" as the ground's.
    pub(crate) fn linear_tilt(self) -> Option<Angle> {
        match self {
            Self::Linear(tilt) => Some(tilt),
            Self::Horizontal => Some(Angle::ZERO),
            Self::Vertical => Some(Angle::from_degrees(90.0)),
            Self::RightHand | Self::LeftHand => None,
        }
    }

    /// Whether it is the satellite's, so that its tilt depends on where it is seen from.
    pub(crate) fn is_skewed(self) -> bool {
        matches!(self, Self::Horizontal | Self::Vertical)
    }

    /// The same with "horizontal" and "vertical" as the ground's.
    pub(crate) fn on_ground(self) -> Self {
        self.linear_tilt().map_or(self, Self::Linear)
    }

    /// The one that shares no power with it.
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::RightHand => Self::LeftHand,
            Self::LeftHand => Self::RightHand,
            Self::Horizontal => Self::Vertical,
            Self::Vertical => Self::Horizontal,
            Self::Linear(tilt) => {
                Self::Linear(tilt - Angle::from_degrees(90f64.copysign(tilt.degrees())))
            }
        }
    }

    /// The same wave behind a Faraday rotation, which a circular one does not show.
    pub(crate) fn rotated(self, angle: Option<Angle>) -> Self {
        match (angle, self.linear_tilt()) {
            (Some(angle), Some(tilt)) => Self::Linear(tilt + angle),
            _ => self,
        }
    }

    /// The share of this wave's power that a perfect antenna of another polarisation receives.
    fn alignment(self, antenna: Self) -> f64 {
        match (self.on_ground(), antenna.on_ground()) {
            _ if self == antenna => 1.0,
            (Self::Linear(a), Self::Linear(b)) => (a - b).cos().powi(2),
            (Self::Linear(_), _) | (_, Self::Linear(_)) => 0.5,
            _ => 0.0,
        }
    }

    /// The share of this wave's power that a real antenna receives. Of the part that it would
    /// reject, some leaks in through its finite `isolation`, and some through the rain's `xpd`.
    pub(crate) fn coupling(self, antenna: Self, isolation: Loss, xpd: Option<Loss>) -> f64 {
        if self == antenna {
            return 1.0;
        }
        let aligned = self.alignment(antenna);
        let leak = isolation.transmittance() + xpd.map_or(0.0, Loss::transmittance);
        aligned + (1.0 - aligned) * leak.min(1.0)
    }

    /// What a wanted wave loses in an antenna of another polarisation.
    pub(crate) fn mismatch_loss(self, antenna: Self, isolation: Loss) -> Loss {
        Loss::from_linear(1.0 / self.coupling(antenna, isolation, None))
    }
}

impl fmt::Display for Polarization {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match NAMES.iter().find(|(_, named)| named == self) {
            Some((name, _)) => f.write_str(name),
            None => write!(f, "{} deg", self.tilt().degrees()),
        }
    }
}

impl serde::Serialize for Polarization {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> serde::Deserialize<'de> for Polarization {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NameOrTilt)
    }
}

struct NameOrTilt;

impl Visitor<'_> for NameOrTilt {
    type Value = Polarization;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(
            "\"circular\", \"rhcp\", \"lhcp\", \"horizontal\", \"vertical\", or a tilt from \
             -180 to 180 degrees",
        )
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Polarization, E> {
        if let Some(&(_, named)) = NAMES
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(text.trim()))
        {
            return Ok(named);
        }
        match text.parse::<Angle>() {
            Ok(tilt) => self.visit_f64(tilt.degrees()),
            Err(_) => Err(E::invalid_value(de::Unexpected::Str(text), &self)),
        }
    }

    fn visit_f64<E: de::Error>(self, degrees: f64) -> Result<Polarization, E> {
        if (-180.0..=180.0).contains(&degrees) {
            Ok(Polarization::Linear(Angle::from_degrees(degrees)))
        } else {
            Err(E::invalid_value(de::Unexpected::Float(degrees), &self))
        }
    }

    fn visit_i64<E: de::Error>(self, degrees: i64) -> Result<Polarization, E> {
        self.visit_f64(degrees as f64)
    }

    fn visit_u64<E: de::Error>(self, degrees: u64) -> Result<Polarization, E> {
        self.visit_f64(degrees as f64)
    }
}

impl schemars::JsonSchema for Polarization {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Polarization".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({
            "type": ["string", "number"],
            "title": "a polarisation, or a tilt from the horizontal",
            "examples": ["circular", "rhcp", "lhcp", "horizontal", "vertical", "30 deg"]
        })
    }
}
