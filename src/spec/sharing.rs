//! Emitters and victims, and the limits that links are held to.

use super::radio::{Antenna, Modem};
use super::table::{tables, value};
use super::values::{one_of, *};
use crate::units::*;
use serde::Serialize;
use toml::Value;

pub use crate::scenario::{
    CriterionName, Efficiency, EmissionMaskName, OffAxisRules, PfdRules, ProtectionRule,
    SkyPointing,
};

one_of! {
    /// What an antenna follows: a constellation, a station or a satellite by its name, or a [`Point`].
    Toward: &str, String, Point
}

one_of! {
    /// A [`CriterionName`], or an [`OwnCriterion`].
    Criterion: CriterionName, OwnCriterion
}

one_of! {
    /// An [`EmissionMaskName`], or an [`OwnEmission`].
    EmissionMask: EmissionMaskName, OwnEmission
}

one_of! {
    /// The limits of some [`PfdRules`], or an [`OwnPfdLimit`].
    PfdLimit: PfdRules, OwnPfdLimit
}

one_of! {
    /// The envelope of some [`OffAxisRules`], or an [`OwnOffAxisLimit`].
    OffAxisLimit: OffAxisRules, OwnOffAxisLimit
}

one_of! {
    /// A [`ProtectionRule`], or an [`OwnProtection`].
    Protection: ProtectionRule, OwnProtection
}

tables! {
    /// A transmitter with no receiver, on each of some satellites or stations.
    Emitter {
        text name;
        text constellation;
        text satellite;
        text station;
        set frequency: Frequency;
        set bandwidth: Frequency;
        set modem: Modem;
        set eirp: Power;
        set eirp_density: PowerDensity;
        set power: Power;
        set antenna: Antenna;
        any toward: Toward;
        set polarization: Polarization;
        any emission_mask: EmissionMask;
        any pfd_limit: PfdLimit;
        set service: RadioService;
    }

    /// A receiver with no wanted signal.
    Victim {
        text name;
        text station;
        text satellite;
        text constellation;
        set frequency: Frequency;
        set bandwidth: Frequency;
        set antenna: Antenna;
        any toward: Toward;
        set system_temperature: Temperature;
        set selectivity: Loss;
        add selectivity_step(selectivity_steps): SelectivityStep;
        list criterion: Criterion;
        list ignores: String;
        set sky: Sky;
        set worst_place: bool;
        set mitigation: Mitigation;
    }

    /// A point on the ground, or with a longitude alone a point of the geostationary arc.
    Point {
        set latitude: Angle;
        set longitude: Angle;
    }

    /// One step of a receiver's selectivity.
    SelectivityStep {
        set offset: Frequency;
        set rejection: Loss;
    }

    /// A level that a victim may exceed for a share of the time.
    OwnCriterion {
        named interference_to_noise(in): Ratio;
        set pfd: FluxDensity;
        set epfd: FluxDensity;
        set exceeded: Fraction;
        set averaging: Duration;
        set reference_bandwidth: Frequency;
    }

    /// A telescope's observations over its whole sky.
    Sky {
        set trials: u32;
        set pointing: SkyPointing;
        set min_elevation: Angle;
        set allowed_loss: Fraction;
    }

    /// How operators spare a victim.
    Mitigation {
        set radius: Length;
        set boresight: Angle;
        list by: String;
    }

    /// A mask from a file, or the spectrum behind an amplifier.
    OwnEmission {
        path file;
        set amplifier: Amplifier;
        set input_backoff: Loss;
    }

    /// A limit on the power flux density.
    OwnPfdLimit {
        set reference_bandwidth: Frequency;
        add point(points): PfdPoint;
    }

    /// That limit at one angle of arrival.
    PfdPoint {
        set elevation: Angle;
        set pfd: FluxDensity;
    }

    /// An envelope of the off-axis EIRP density.
    OwnOffAxisLimit {
        set reference_bandwidth: Frequency;
        add point(points): OffAxisPoint;
    }

    /// That envelope at one angle.
    OffAxisPoint {
        set angle: Angle;
        set eirp_density: PowerDensity;
    }

    /// The throughput and the availability that interference may take.
    OwnProtection {
        set rule: ProtectionRule;
        set throughput_loss: Fraction;
        set relative_outage: Fraction;
        set absolute_outage: Fraction;
        set efficiency: Efficiency;
        set interference_fades: bool;
    }
}
