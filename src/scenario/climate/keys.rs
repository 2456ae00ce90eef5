//! A station's `climate` key.

use super::typical::Class;
use crate::propagation::{Climate, Site, wet_refractivity};
use crate::units::{
    ColumnMass, Density, Fraction, Length, NameOrTable, RainRate, Temperature, out_of_bounds,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Where a station's own rain rate says that it rains, it does so for at least this share of the year.
const LEAST_RAIN_PROBABILITY: Fraction = Fraction::from_percent(0.1);

/// The name of a climate class, such as "temperate", or a table of the site's own values.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(transparent)]
pub struct ClimateKeys(NameOrTable<Class, OwnClimate>);

/// A site's own values. The rest comes from the class, the imported maps or the latitude.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct OwnClimate {
    /// The climate class that gives what is left out here. Default: none.
    pub class: Option<Class>,
    /// The rain rate exceeded for 0.01 % of an average year. Default: from the class, the maps or
    /// the latitude.
    pub rain_rate: Option<RainRate>,
    /// The top of the rain, above sea level. Default: from the class, the maps or the latitude.
    pub rain_height: Option<Length>,
    /// The share of the year with rain. Default: from the class, the maps or the latitude.
    rain_probability: Option<Fraction>,
    /// The yearly mean at the surface. Default: from the class, the maps or the latitude.
    temperature: Option<Temperature>,
    /// The median wet term of the refractivity, in N units. Default: from `vapour_density` if that
    /// is given.
    wet_refractivity: Option<f64>,
    /// The median water vapour density. Default: from the class, the maps or the latitude.
    vapour_density: Option<Density>,
    /// The water vapour density exceeded for 5 % of the year. Default: the median, plus the usual excess.
    humid_vapour_density: Option<Density>,
    /// The reduced cloud liquid water exceeded for 5 % of the year. Default: from the class, the
    /// maps or the latitude.
    cloud_water: Option<ColumnMass>,
    /// The height at which the vapour densities and the refractivity given here hold. Default: the
    /// station's altitude.
    surface_height: Option<Length>,
}

impl Default for ClimateKeys {
    fn default() -> Self {
        Self(NameOrTable::Table(OwnClimate::default()))
    }
}

impl std::str::FromStr for ClimateKeys {
    type Err = String;

    /// Reads the name of a class.
    fn from_str(name: &str) -> Result<Self, String> {
        Class::try_from(name.to_owned()).map(|class| Self(NameOrTable::Name(class)))
    }
}

impl ClimateKeys {
    pub(super) fn own(&self) -> OwnClimate {
        match self.0 {
            NameOrTable::Name(class) => OwnClimate {
                class: Some(class),
                ..OwnClimate::default()
            },
            NameOrTable::Table(table) => table,
        }
    }

    /// What is wrong with the values, each with its key in the table.
    pub fn problems(&self) -> Vec<(&'static str, String)> {
        let own = self.own();
        #[rustfmt::skip]
        let ranges = [
            ("rain_rate", own.rain_rate.map(RainRate::mm_h), 0.0..=300.0, "mm/h"),
            ("rain_height", own.rain_height.map(Length::km), 0.0..=10.0, "km"),
            ("rain_probability", own.rain_probability.map(Fraction::percent), 0.0..=70.0, "%"),
            ("temperature", own.temperature.map(Temperature::kelvin), 200.0..=330.0, "K"),
            ("wet_refractivity", own.wet_refractivity, 0.0..=250.0, "N units"),
            ("vapour_density", own.vapour_density.map(Density::g_m3), 0.0..=40.0, "g/m3"),
            ("humid_vapour_density", own.humid_vapour_density.map(Density::g_m3), 0.0..=40.0, "g/m3"),
            ("cloud_water", own.cloud_water.map(ColumnMass::kg_m2), 0.0..=10.0, "kg/m2"),
            ("surface_height", own.surface_height.map(Length::km), -0.5..=9.0, "km"),
        ];
        let mut problems = Vec::new();
        for wrong in out_of_bounds(ranges) {
            let message = format!("`{}` {}", wrong.key, wrong.rule_and_value());
            problems.push((wrong.key, message));
        }
        if let (Some(median), Some(humid)) = (own.vapour_density, own.humid_vapour_density)
            && humid < median
        {
            let message = format!(
                "`humid_vapour_density` is exceeded for 5 % of the year, so it cannot be under \
                 the median of {median}"
            );
            problems.push(("humid_vapour_density", message));
        }
        if own.rain_rate > Some(RainRate::ZERO)
            && own
                .rain_probability
                .is_some_and(|share| (0.0..=0.01).contains(&share.percent()))
        {
            let message = "`rain_rate` is exceeded for 0.01 % of the year, so `rain_probability` \
                must be more than that";
            problems.push(("rain_probability", message.into()));
        }
        if own.surface_height.is_some() && !own.has_humidity() {
            let message = "`surface_height` says where `vapour_density`, `humid_vapour_density` \
                or `wet_refractivity` hold, and none of them is given";
            problems.push(("surface_height", message.into()));
        }
        problems
    }
}

impl OwnClimate {
    fn has_humidity(&self) -> bool {
        self.vapour_density.is_some()
            || self.humid_vapour_density.is_some()
            || self.wet_refractivity.is_some()
    }

    /// Whether these values leave nothing open but the rain's rate and height.
    pub fn settles_the_rest(&self) -> bool {
        self.rain_probability.is_some()
            && self.temperature.is_some()
            && self.vapour_density.is_some()
            && self.humid_vapour_density.is_some()
            && self.cloud_water.is_some()
    }

    /// A climate with these values in the place of its own.
    pub fn over(&self, base: Climate, site: Site) -> Climate {
        let base = if self.has_humidity() {
            base.at_height(self.surface_height.unwrap_or(site.altitude))
        } else {
            base
        };
        let temperature = self.temperature.unwrap_or(base.temperature);
        let usual_median = base
            .vapour_density
            .min(self.humid_vapour_density.unwrap_or(base.vapour_density));
        let vapour_density = self.vapour_density.unwrap_or(usual_median);
        let least_probability = if self.rain_rate > Some(RainRate::ZERO) {
            LEAST_RAIN_PROBABILITY
        } else {
            Fraction::ZERO
        };
        Climate {
            rain_rate: self.rain_rate.unwrap_or(base.rain_rate),
            rain_height: self.rain_height.unwrap_or(base.rain_height),
            rain_probability: self
                .rain_probability
                .unwrap_or(base.rain_probability.max(least_probability)),
            temperature,
            wet_refractivity: self
                .wet_refractivity
                .or(self
                    .vapour_density
                    .map(|vapour| wet_refractivity(vapour, temperature)))
                .unwrap_or(base.wet_refractivity),
            vapour_density,
            humid_vapour_density: self
                .humid_vapour_density
                .unwrap_or(base.humid_vapour_density + (vapour_density - base.vapour_density)),
            cloud_water: self.cloud_water.unwrap_or(base.cloud_water),
            surface_height: base.surface_height,
        }
    }
}
