//! Antenna patterns.
//!
//! ```
//! use passband::physics::antenna::Beam;
//! use passband::spec::{Antenna, Pattern};
//! use passband::units::{Angle, Frequency, Length};
//!
//! let dish = Antenna::new().diameter(Length::from_m(2.4)).pattern(Pattern::S465);
//! let beam = Beam::on_ground(&dish, Frequency::from_ghz(14.0))?;
//! // 0.55 (π D / λ)², and the side lobes of ITU-R S.465: 32 - 25 lg φ.
//! assert!((beam.peak_gain().dbi() - 48.34).abs() < 0.01);
//! assert!((beam.gain(Angle::from_degrees(10.0))?.dbi() - 7.0).abs() < 0.01);
//! # Ok::<(), passband::Error>(())
//! ```

use super::check::within;
use crate::antenna::{self, Mount, Polarization};
use crate::error::Result;
use crate::input::Problems;
use crate::link::radio::Radio;
use crate::scenario::{Aerial, FREQUENCIES};
use crate::spec::{Antenna, table};
use crate::units::{Angle, Frequency, Gain, Length, Loss};

/// An antenna's pattern at one frequency. A phased array's is that of its beam at rest.
#[derive(Clone, Debug)]
pub struct Beam {
    beam: antenna::Beam,
    warnings: Problems,
}

/// An antenna behind a feeder, with the warnings about its pattern.
pub(super) fn radio(
    antenna: &Antenna,
    mount: Mount,
    frequency: Frequency,
    feeder_loss: Loss,
    polarization: Polarization,
) -> Result<(Radio, Problems)> {
    within("frequency", frequency, FREQUENCIES)?;
    table::read("antenna", &antenna.0, |keys, reader| {
        Some(Aerial::read(&keys, mount, feeder_loss, reader)?.radio(
            frequency,
            polarization,
            reader,
        ))
    })
}

impl Beam {
    /// That of an earth station, whose side lobes are those of S.465 unless its pattern has its own.
    pub fn on_ground(antenna: &Antenna, frequency: Frequency) -> Result<Self> {
        Self::new(antenna, Mount::Ground, frequency)
    }

    /// That of a satellite, whose side lobes are those of S.672 unless its pattern has its own.
    pub fn in_orbit(antenna: &Antenna, frequency: Frequency) -> Result<Self> {
        Self::new(antenna, Mount::Orbit, frequency)
    }

    fn new(antenna: &Antenna, mount: Mount, frequency: Frequency) -> Result<Self> {
        let (radio, warnings) = radio(
            antenna,
            mount,
            frequency,
            Loss::ZERO,
            Polarization::default(),
        )?;
        Ok(Self {
            beam: radio.beam,
            warnings,
        })
    }

    /// The gain at an angle of up to 180° to either side of the axis. If the pattern is not round, it
    /// is that of the side where it is highest.
    pub fn gain(&self, off_axis: Angle) -> Result<Gain> {
        within(
            "angle off the axis",
            off_axis,
            Angle::from_degrees(-180.0)..=Angle::from_degrees(180.0),
        )?;
        Ok(Gain::from_linear(self.beam.linear_gain(off_axis.cos())))
    }

    /// The gain at an angle of up to 180° off the axis, and at an angle around it as a pattern file counts it.
    pub fn gain_around(&self, off_axis: Angle, around: Angle) -> Result<Gain> {
        let degrees = Angle::from_degrees;
        within("angle off the axis", off_axis, Angle::ZERO..=degrees(180.0))?;
        within(
            "angle around the axis",
            around,
            degrees(-360.0)..=degrees(360.0),
        )?;
        Ok(Gain::from_linear(
            self.beam.gain_around(off_axis.cos(), around),
        ))
    }

    /// The gain on the axis.
    pub fn peak_gain(&self) -> Gain {
        self.beam.peak_gain()
    }

    /// The full width at half power, in the plane where it is least.
    pub fn beamwidth(&self) -> Angle {
        self.beam.beamwidth()
    }

    /// The diameter of the aperture.
    pub fn diameter(&self) -> Length {
        self.beam.diameter()
    }

    /// Where the antenna is outside the range for which its pattern was made.
    pub fn warnings(&self) -> &Problems {
        &self.warnings
    }
}
