//! Stations and jammers, with their climates and their weather.

use super::radio::{Antenna, Pulse};
use super::sharing::EmissionMask;
use super::table::tables;
use super::values::{When, *};
use crate::units::*;

tables! {
    /// A terminal or a gateway, or a group of them from a file.
    Station {
        text name;
        set latitude: Angle;
        set longitude: Angle;
        set altitude: Length;
        add waypoint(waypoints): Waypoint;
        path waypoints_file;
        path file;
        set min_elevation: Angle;
        set max_range: Length;
        add horizon_point(horizon): HorizonPoint;
        path horizon_file;
        set antenna: Antenna;
        set transmit_antenna: Antenna;
        set receive_antenna: Antenna;
        set polarization: Polarization;
        set power: Power;
        set eirp: Power;
        set eirp_density: PowerDensity;
        set feeder_loss: Loss;
        set noise_temperature: Temperature;
        set noise_figure: Ratio;
        set g_over_t: FigureOfMerit;
        set system_temperature: Temperature;
        set man_made_noise: ManMadeNoise;
        set antenna_temperature: Temperature;
        set climate: Climate;
        set weather: Weather;
        set region: u32;
        set surroundings: Surroundings;
        set speed: Speed;
        set area: Area;
        any shadowing: Shadowing;
        any emission_mask: EmissionMask;
    }

    /// Where the members of a group are: on a grid or at random, in a circle, a box or a file's polygons.
    Area {
        set latitude: Angle;
        set longitude: Angle;
        set radius: Length;
        set south: Angle;
        set north: Angle;
        set west: Angle;
        set east: Angle;
        path file;
        set count: u32;
        any spacing: Spacing;
    }

    /// An unwanted transmitter.
    Jammer {
        text name;
        set latitude: Angle;
        set longitude: Angle;
        set altitude: Length;
        add waypoint(waypoints): Waypoint;
        path waypoints_file;
        text satellite;
        text target;
        set against: Against;
        text station;
        set frequency: Frequency;
        set eirp: Power;
        set power: Power;
        set antenna: Antenna;
        set polarization: Polarization;
        set waveform: Waveform;
        set symbol_rate: SymbolRate;
        set bandwidth: Frequency;
        set rolloff: f64;
        set sweep_period: Duration;
        set pulse: Pulse;
        add window(schedule): Window;
        set climate: Climate;
        set weather: Weather;
    }

    /// A stretch of time in which a jammer is on.
    Window {
        any start: When;
        any end: When;
    }

    /// A place that a moving site passes.
    Waypoint {
        any time: When;
        set latitude: Angle;
        set longitude: Angle;
        set altitude: Length;
    }

    /// A point of a station's skyline.
    HorizonPoint {
        set azimuth: Angle;
        set elevation: Angle;
    }

    /// A site's climate. What it leaves out comes from its class, the imported maps or the latitude.
    Climate {
        text class;
        set rain_rate: RainRate;
        set rain_height: Length;
        set rain_probability: Fraction;
        set temperature: Temperature;
        set wet_refractivity: f64;
        set vapour_density: Density;
        set humid_vapour_density: Density;
        set cloud_water: ColumnMass;
        set surface_height: Length;
    }

    /// The weather of a scenario, or of one site.
    Weather {
        set kind: WeatherKind;
        set exceeded: Fraction;
        set distribution: RainDistribution;
        add cell(cells): RainCell;
        path file;
        set model: WeatherModel;
        list effects: Effect;
        set sun: bool;
        set galaxy: Temperature;
        set ionosphere: Ionosphere;
    }

    /// The ionosphere over a site. With no keys set, it is left out on purpose.
    Ionosphere {
        set tec: ElectronContent;
        set scintillation: ScintillationRule;
        set s4: f64;
        set s4_frequency: Frequency;
        set exceeded: Fraction;
    }

    /// An upright cylinder of even rain.
    RainCell {
        set latitude: Angle;
        set longitude: Angle;
        set radius: Length;
        set rain_rate: RainRate;
        set speed: Speed;
        set heading: Angle;
    }

    /// What makes a station's signal fade.
    Surroundings {
        set kind: Environment;
        set k_factor: Ratio;
        set shadow_loss: Loss;
        set shadow_deviation: Loss;
        set shadow_distance: Length;
        set delay_spread: Duration;
        set heading: Angle;
    }
}

impl Climate {
    /// From its keys as a file has them. They are checked where the climate is used.
    pub fn from_toml(text: &str) -> crate::error::Result<Self> {
        super::table::parse("climate", text).map(Self)
    }
}
