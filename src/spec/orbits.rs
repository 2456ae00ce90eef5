//! Constellations and their payloads.

use super::network::{Crosslinks, Failure};
use super::radio::Antenna;
use super::sharing::EmissionMask;
use super::table::tables;
use super::values::*;
use crate::units::*;

tables! {
    /// The Earth that stations stand on.
    Earth {
        set shape: EarthShape;
        set rotating: bool;
    }

    /// A group of satellites that carry the same payload.
    Constellation {
        text name;
        text preset;
        path file;
        add walker(walker): Walker;
        add orbit(orbits): Orbit;
        add geostationary(geostationary): Geostationary;
        set j2: bool;
        list satellites: String;
        set payload: Payload;
        add crosslinks(crosslinks): Crosslinks;
        add failure(failures): Failure;
    }

    /// A shell of satellites on like orbits, in evenly spaced planes.
    Walker {
        text name;
        set pattern: WalkerPattern;
        set satellites: u32;
        set planes: u32;
        set phasing: f64;
        set plane_spacing: Angle;
        set altitude: Length;
        set perigee: Length;
        set apogee: Length;
        set period: Duration;
        set eccentricity: f64;
        set inclination: Angle;
        set raan: Angle;
        set node_longitude: Angle;
        set argument_of_perigee: Angle;
        set mean_anomaly: Angle;
        set epoch: Instant;
    }

    /// A satellite on a Keplerian orbit.
    Orbit {
        text name;
        set semi_major_axis: Length;
        set altitude: Length;
        set perigee: Length;
        set apogee: Length;
        set period: Duration;
        set eccentricity: f64;
        set inclination: Angle;
        set raan: Angle;
        set node_longitude: Angle;
        set argument_of_perigee: Angle;
        set mean_anomaly: Angle;
        set epoch: Instant;
    }

    /// A satellite at rest over the equator.
    Geostationary {
        text name;
        set longitude: Angle;
    }

    /// The satellites' antennas and transponders.
    Payload {
        set kind: PayloadKind;
        any emission_mask: EmissionMask;
        set receive_antenna: Antenna;
        set transmit_antenna: Antenna;
        set feeder_loss: Loss;
        set noise_temperature: Temperature;
        set noise_figure: Ratio;
        set g_over_t: FigureOfMerit;
        set system_temperature: Temperature;
        set earth_temperature: Temperature;
        set bandwidth: Frequency;
        set filters: Filters;
        set amplifier: Amplifier;
        set power: Power;
        set eirp: Power;
        set eirp_density: PowerDensity;
        set input_backoff: Loss;
        set gain_control: GainControl;
        set gain: Ratio;
        set saturation_flux_density: FluxDensity;
        set beams: Beams;
        set max_links: u32;
    }

    /// The beams that a satellite's users share.
    Beams {
        set rings: u32;
        path file;
        any spacing: Spacing;
        set centre: BeamCentre;
        set fixed_to: FixedTo;
        set reuse: u32;
        set bandwidth: Frequency;
        set lit: Lit;
        set max_lit: u32;
        set sharing: Sharing;
        set hysteresis: Ratio;
    }

    /// Where the middle beam of a lattice points.
    BeamCentre {
        set u: f64;
        set v: f64;
        set latitude: Angle;
        set longitude: Angle;
    }
}
