//! A scenario, its links and its options.

use super::network::Route;
use super::orbits::{Constellation, Earth};
use super::radio::Modem;
use super::sharing::{Emitter, OffAxisLimit, PfdLimit, Protection, Victim};
use super::sites::{Jammer, Station, Weather};
use super::table::{self, tables};
use super::values::{When, *};
use crate::units::*;

tables! {
    /// A whole scenario.
    Scenario {
        set seed: u64;
        set time: Time;
        set earth: Earth;
        set weather: Weather;
        add constellation(constellation): Constellation;
        add station(station): Station;
        add link(link): Link;
        add jammer(jammer): Jammer;
        add emitter(emitter): Emitter;
        add victim(victim): Victim;
        add route(route): Route;
        set interference: Interference;
        set baseband: Baseband;
        set output: Output;
    }

    /// The ticks of a run.
    Time {
        set start: Instant;
        set duration: Duration;
        set step: Duration;
    }

    /// A carrier from a station through a satellite to a station.
    Link {
        text name;
        text from;
        text via;
        text to;
        set group: GroupKind;
        set demand: BitRate;
        set beams: BeamHops;
        set uplink: Frequency;
        set downlink: Frequency;
        set polarization: Polarization;
        any uplink_losses: Terms<Loss>;
        any downlink_losses: Terms<Loss>;
        any fixed_ci: Terms<Ratio>;
        set modem: Modem;
        set select: Selection;
        set satellites: u32;
        any hysteresis: Hysteresis;
        set avoid: Avoid;
        set threshold: Ratio;
        set required_ebn0: Ratio;
        set implementation_loss: Loss;
        set doppler: Doppler;
        set power_control: PowerControl;
        set diversity: Diversity;
        any acm: Modes;
        set acm_margin: Loss;
        set acm_delay: AcmDelay;
        text channel;
        set service: RadioService;
        any pfd_limit: PfdLimit;
        any off_axis_limit: OffAxisLimit;
        any protection: Protection;
    }

    /// The angles that a link's lines of sight keep.
    Avoid {
        set geostationary_arc: Angle;
        text constellation;
        set angle: Angle;
    }

    /// How a link's stations handle the Doppler shift.
    Doppler {
        set correction: DopplerCorrection;
        set position_error: Length;
        set oscillator_error: Fraction;
    }

    /// Uplink power control.
    PowerControl {
        set range: Loss;
        list follows: Followed;
        set reference_distance: Length;
    }

    /// The gateways that can stand in at each end of a link.
    Diversity {
        list from: String;
        list to: String;
        set margin: Loss;
    }

    /// Which interference is counted, and how.
    Interference {
        set between_links: bool;
        set criterion: Ratio;
        set floor: Ratio;
        set signals: u32;
        set signal_floor: Ratio;
        set fine_steps: bool;
        set passed_on: bool;
    }

    /// The waveform chain of a scenario.
    Baseband {
        set mode: BasebandMode;
        set errors: u64;
        set max_bits: u64;
        set uncertainty: Fraction;
        set confidence: Fraction;
        set frame_errors: u64;
        set max_frames: u64;
        set estimator: Estimator;
    }

    /// What a run keeps.
    Output {
        list tables: TableName;
        list columns: String;
        add dump(dump): Dump;
    }

    /// One link at one tick, whose samples are written.
    Dump {
        text link;
        any time: When;
        text satellite;
    }
}

impl Scenario {
    /// Adds an axis to the sweep: a dotted key, as for `--set`, and its values.
    pub fn sweep(
        mut self,
        key: &str,
        values: impl IntoIterator<Item = impl serde::Serialize + std::fmt::Debug>,
    ) -> Self {
        table::sweep(&mut self.0, key, values);
        self
    }

    /// The file that says the same.
    pub fn to_toml(&self) -> String {
        self.0.to_string()
    }

    /// Checks it. A message shows the line of [that file](Self::to_toml) which it is about. Paths are
    /// relative to the working folder.
    pub fn build(&self) -> crate::error::Result<crate::scenario::Scenario> {
        crate::scenario::Scenario::from_toml(&self.to_toml())
    }
}
