//! The values of keys that are no quantities: words, and keys that take one of several kinds.

use super::table::{DataFile, value};
use crate::units::{Angle, Duration, Instant, Length, Loss, OneOrNamed, Ratio};
use serde::Serialize;
use toml::{Table, Value};

pub use crate::antenna::{AntennaKind, Pattern, Pointing, Polarization};
pub use crate::baseband::estimate::Estimator;
pub use crate::baseband::fading::{Environment, FadingKind, Spectrum as DopplerSpectrum};
pub use crate::baseband::{
    CodeKind, Detector, FrameSize, Modulation, PhaseNoiseName, Predistortion, Randomizer,
    SpreadingKind, Standard, Synchronization, Waveform,
};
pub use crate::dsp::Filters;
pub use crate::link::beams::Sharing;
pub use crate::link::doppler::Correction as DopplerCorrection;
pub use crate::link::handover::Policy as Selection;
pub use crate::model::{GroupKind, Mode as BasebandMode, TableName};
pub use crate::orbit::{Pattern as WalkerPattern, Shape as EarthShape};
pub use crate::propagation::noise::ManMadeNoise;
pub use crate::propagation::{Effect, Model as WeatherModel, RainDistribution};
pub use crate::regulation::epfd::RadioService;
pub use crate::scenario::{
    Acm, Against, BeamHops, FixedTo, Followed, GainControl, HopName, Lit, PayloadKind,
    ScintillationRule, ShadowingName, TransponderKind, WeatherKind,
};

/// Declares a value that is made from any of some quantities.
macro_rules! one_of {
    ($(#[$doc:meta])* $name:ident: $($quantity:ty),*) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Serialize)]
        #[serde(transparent)]
        pub struct $name(Value);

        $(impl From<$quantity> for $name {
            fn from(quantity: $quantity) -> Self {
                Self(value(quantity))
            }
        })*
    };
}

pub(super) use one_of;

one_of! {
    /// An [`Instant`], or a [`Duration`] from the start of the run.
    When: Instant, Duration
}

one_of! {
    /// How much better a rival satellite must be, in the measure of the link's [`Selection`].
    Hysteresis: Angle, Length, Ratio
}

one_of! {
    /// The modes that a link adapts among: those of an [`Acm`], or those of a [`file`](Self::file).
    Modes: Acm
}

impl Modes {
    /// Those of a CSV file.
    pub fn file(file: impl Into<DataFile>) -> Self {
        Self(in_file(file))
    }
}

one_of! {
    /// The mask of a [`PhaseNoiseName`], or that of a [`file`](Self::file).
    PhaseNoise: PhaseNoiseName
}

impl PhaseNoise {
    /// That of a CSV file.
    pub fn file(file: impl Into<DataFile>) -> Self {
        Self(in_file(file))
    }
}

one_of! {
    /// How late a link chooses its mode: by a [`Duration`], or by its [`round_trip`](Self::round_trip).
    AcmDelay: Duration
}

impl AcmDelay {
    /// The link's own delay, there and back.
    pub fn round_trip() -> Self {
        Self("round-trip".into())
    }
}

one_of! {
    /// The way between neighbours: an [`Angle`], a [`Length`], or between beams a number in direction cosines.
    Spacing: f64, Angle, Length
}

one_of! {
    /// The shadowing of a [`ShadowingName`], or that of some [`deviations`](Self::deviations).
    Shadowing: ShadowingName
}

impl Shadowing {
    /// With one standard deviation, or with nine for 10 to 90 degrees.
    pub fn deviations(deviations: impl IntoIterator<Item = Loss>) -> Self {
        Self(
            Table::from_iter([("deviations".to_owned(), value(Vec::from_iter(deviations)))]).into(),
        )
    }
}

fn in_file(file: impl Into<DataFile>) -> Value {
    Table::from_iter([("file".to_owned(), value(file.into()))]).into()
}

/// One quantity, or several [`named`](Self::named) ones.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Terms<T>(OneOrNamed<T>);

impl<T> Terms<T> {
    /// Each with the name that a budget shows.
    pub fn named(terms: impl IntoIterator<Item = (impl Into<String>, T)>) -> Self {
        Self(OneOrNamed(
            terms
                .into_iter()
                .map(|(name, term)| (name.into(), term))
                .collect(),
        ))
    }
}

impl<T> From<T> for Terms<T> {
    fn from(one: T) -> Self {
        Self::named([("", one)])
    }
}

/// A transponder's power amplifier.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Amplifier(Value);

impl Amplifier {
    /// No distortion at any level.
    pub fn linear() -> Self {
        Self("linear".into())
    }

    /// The Hughes 261-H travelling-wave tube (TWTA), in Saleh's model.
    pub fn hughes_261h() -> Self {
        Self("hughes-261h".into())
    }

    /// The Ka-band reference tube of DVB-S2.
    pub fn dvb_s2_ka() -> Self {
        Self("dvb-s2-ka".into())
    }

    /// The linearised reference tube of DVB-S2.
    pub fn dvb_s2_linearized() -> Self {
        Self("dvb-s2-linearized".into())
    }

    /// Linear up to saturation and constant beyond, with no phase shift.
    pub fn hard_limiter() -> Self {
        Self("hard-limiter".into())
    }

    /// A tube with the output `alpha_a A / (1 + beta_a A²)`, turned by
    /// `alpha_phi A² / (1 + beta_phi A²)` radians.
    pub fn saleh(alpha_a: f64, beta_a: f64, alpha_phi: f64, beta_phi: f64) -> Self {
        let keys = [
            ("alpha_a", alpha_a),
            ("beta_a", beta_a),
            ("alpha_phi", alpha_phi),
            ("beta_phi", beta_phi),
        ];
        Self(Table::from_iter(keys.map(|(key, number)| (key.to_owned(), number.into()))).into())
    }

    /// A tube whose AM/AM and AM/PM curves are in a CSV file.
    pub fn measured(file: impl Into<DataFile>) -> Self {
        Self(in_file(file))
    }
}
