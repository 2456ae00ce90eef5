//! Crosslinks, failures and routes.

use super::radio::{Antenna, Modem};
use super::sharing::EmissionMask;
use super::table::tables;
use super::values::{When, *};
use crate::units::*;

pub use crate::network::Metric as RouteMetric;
pub use crate::scenario::CrosslinkTopology;

tables! {
    /// Links from satellite to satellite.
    Crosslinks {
        text name;
        set topology: CrosslinkTopology;
        path file;
        set planes: u32;
        set neighbours: u32;
        set across_seam: bool;
        set terminals: u32;
        text to;
        set to_terminals: u32;
        set clearance: Length;
        set max_range: Length;
        set max_latitude: Angle;
        set frequency: Frequency;
        set rate: BitRate;
        set optical: OpticalTerminal;
        set radio: RadioTerminal;
        set to_radio: RadioTerminal;
        set modem: Modem;
        any losses: Terms<Loss>;
        set threshold: Ratio;
        set required_ebn0: Ratio;
        set implementation_loss: Loss;
        any acm: Modes;
        set acm_margin: Loss;
    }

    /// The radio at one end of a crosslink.
    RadioTerminal {
        set antenna: Antenna;
        set power: Power;
        set eirp: Power;
        set feeder_loss: Loss;
        set noise_temperature: Temperature;
        set noise_figure: Ratio;
        set g_over_t: FigureOfMerit;
        set system_temperature: Temperature;
        any emission_mask: EmissionMask;
    }

    /// A laser terminal.
    OpticalTerminal {
        set power: Power;
        set wavelength: Length;
        set aperture: Length;
        set divergence: Angle;
        set efficiency: f64;
        set pointing_error: Angle;
        set sensitivity: Power;
        set photons_per_bit: f64;
        set margin: Ratio;
        set sun_avoidance: Angle;
    }

    /// Satellites that are out of service for a time.
    Failure {
        list satellites: String;
        set share: Fraction;
        any start: When;
        any end: When;
    }

    /// The best path from one station to another.
    Route {
        text name;
        text from;
        text to;
        list via: String;
        set metric: RouteMetric;
        set satellite_delay: Duration;
        list relays: String;
        set relay_delay: Duration;
        list uplink: String;
        list downlink: String;
    }
}
