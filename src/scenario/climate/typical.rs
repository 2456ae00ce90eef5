//! Climates that need no map: that of a Köppen class, and that of a latitude.
//!
//! Both are medians of the ITU-R maps over a large area, and no ITU-R values themselves.

use crate::input::{folded, suggestion};
use crate::propagation::{Climate, Site, p839};
use crate::units::{ColumnMass, Density, Fraction, Length, RainRate, Temperature};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize, Serializer};
use std::borrow::Cow;

/// A class's humidity is that of its ground, which is taken to be at the station up to this height.
const HIGHEST_CLASS_GROUND: Length = Length::from_km(2.0);

/// The rain rate in mm/h, the rain probability in percent, the temperature in K, the wet
/// refractivity, the median and the humid vapour density in g/m³, and the cloud water in kg/m².
type Medians = [f64; 7];

/// Each class's name, Köppen code, description, rain height in km, and medians over its land.
#[rustfmt::skip]
const CLASSES: [(&str, &str, &str, f64, Medians); 26] = [
    ("tropical-rainforest", "Af", "hot and wet all year: Singapore, the Amazon",
        4.89, [94.7, 5.49, 298.2, 126.0, 20.3, 22.0, 2.57]),
    ("tropical-monsoon", "Am", "hot, with a short dry season: Miami, Jakarta",
        4.86, [89.1, 4.67, 298.3, 124.0, 19.7, 21.7, 2.59]),
    ("savanna-dry-summer", "As", "hot, with a dry summer: north-east Brazil",
        4.92, [68.2, 2.11, 298.7, 109.0, 17.5, 20.9, 1.47]),
    ("savanna", "Aw", "hot, with a dry winter: Bangkok, Darwin",
        4.85, [71.9, 2.97, 298.0, 110.0, 17.1, 20.6, 2.02]),
    ("hot-steppe", "BSh", "hot and semi-arid: the Sahel",
        4.8, [51.1, 1.19, 297.4, 69.8, 11.3, 19.1, 0.784]),
    ("cold-steppe", "BSk", "semi-arid, with cold winters: Denver",
        3.78, [21.3, 1.63, 283.4, 30.8, 4.81, 11.3, 0.326]),
    ("desert", "BWh", "hot and arid: the Sahara, Riyadh",
        4.5, [17.8, 0.268, 298.1, 38.9, 6.39, 13.4, 0.154]),
    ("cold-desert", "BWk", "arid, with cold winters: the Gobi",
        4.14, [13.4, 0.727, 284.3, 27.2, 4.34, 10.2, 0.203]),
    ("humid-subtropical", "Cfa", "hot, wet summers: Tokyo, Atlanta",
        4.35, [53.3, 5.27, 290.0, 68.3, 10.9, 19.4, 1.01]),
    ("temperate", "Cfb", "mild and wet all year: London, Paris",
        2.99, [30.8, 6.41, 283.4, 48.2, 7.2, 12.5, 0.699]),
    ("subpolar-oceanic", "Cfc", "cool and wet: the Faroes",
        1.9, [26.1, 15.7, 279.7, 39.9, 5.66, 8.72, 0.672]),
    ("mediterranean", "Csa", "hot, dry summers: Rome, Perth",
        3.06, [27.8, 3.87, 289.4, 53.6, 8.13, 12.9, 0.317]),
    ("cool-mediterranean", "Csb", "warm, dry summers: Porto, San Francisco",
        2.97, [26.8, 5.55, 284.8, 46.3, 6.01, 10.3, 0.401]),
    ("subtropical-monsoon", "Cwa", "hot, wet summers and dry winters: Hong Kong",
        4.89, [56.8, 3.16, 293.7, 70.9, 11.6, 18.8, 1.29]),
    ("subtropical-highland", "Cwb", "mild, with dry winters: Mexico City",
        4.91, [46.3, 4.09, 290.5, 62.5, 8.73, 13.5, 1.25]),
    ("hot-continental", "Dfa", "hot summers and cold winters: Chicago",
        3.66, [27.7, 3.32, 281.9, 37.4, 5.9, 13.9, 0.583]),
    ("continental", "Dfb", "warm summers and cold winters: Moscow, Ottawa",
        3.16, [25.2, 4.1, 277.2, 31.2, 4.66, 12.9, 0.658]),
    ("subarctic", "Dfc", "short summers: Kiruna, Fairbanks",
        2.91, [19.2, 3.13, 270.2, 22.3, 3.31, 9.98, 0.514]),
    ("severe-subarctic", "Dfd", "extreme winters: Yakutia",
        3.15, [13.7, 1.46, 261.4, 11.3, 1.81, 9.12, 0.387]),
    ("dry-continental", "Dsb", "dry summers and cold winters: eastern Anatolia",
        3.52, [18.3, 3.53, 280.8, 32.7, 3.9, 7.78, 0.259]),
    ("dry-subarctic", "Dsc", "short, dry summers: parts of the Yukon",
        2.78, [13.9, 1.91, 268.5, 18.9, 2.74, 8.35, 0.391]),
    ("hot-continental-monsoon", "Dwa", "hot, wet summers and dry winters: Beijing",
        3.85, [39.4, 2.53, 281.2, 31.2, 4.74, 17.1, 0.821]),
    ("continental-monsoon", "Dwb", "warm, wet summers and dry winters: Vladivostok",
        3.65, [32.1, 2.73, 275.2, 24.2, 3.56, 14.0, 0.792]),
    ("subarctic-monsoon", "Dwc", "short, wet summers and dry winters: Transbaikalia",
        3.54, [22.1, 2.59, 270.4, 18.1, 2.61, 10.5, 0.493]),
    ("ice-cap", "EF", "frozen all year: inner Greenland",
        2.92, [5.63, 1.27, 255.3, 7.39, 1.03, 3.33, 0.0756]),
    ("tundra", "ET", "polar or high: Svalbard, Tibet",
        2.98, [12.7, 2.58, 267.1, 15.4, 2.03, 6.74, 0.38]),
];

/// Over land and sea, in bands of 10 degrees from the south pole up, with the humidity at sea level.
const BANDS: [Medians; 19] = [
    [0.0, 0.0, 228.7, 2.6, 0.2, 3.3, 0.00],
    [0.0, 0.0, 241.3, 3.5, 0.4, 3.6, 0.00],
    [6.1, 1.5, 261.0, 12.0, 1.8, 4.4, 0.12],
    [13.1, 8.5, 272.5, 27.6, 4.1, 5.6, 0.51],
    [23.5, 11.1, 279.5, 40.6, 6.1, 8.6, 0.83],
    [33.1, 6.4, 286.4, 58.1, 8.8, 13.2, 0.99],
    [43.9, 2.6, 292.2, 77.5, 11.9, 17.5, 0.70],
    [53.2, 1.5, 296.8, 102.2, 16.2, 20.8, 0.68],
    [79.6, 2.8, 299.3, 124.2, 20.0, 22.2, 1.47],
    [89.7, 3.8, 299.6, 127.3, 20.5, 22.2, 1.90],
    [92.0, 3.6, 300.0, 127.7, 20.4, 22.5, 2.16],
    [56.8, 1.5, 298.9, 112.4, 17.8, 21.3, 0.45],
    [45.3, 2.3, 294.1, 86.2, 13.4, 19.9, 0.50],
    [33.7, 4.7, 286.1, 62.3, 9.4, 17.8, 0.82],
    [25.8, 5.7, 278.7, 39.6, 5.9, 13.4, 0.77],
    [19.6, 4.1, 272.5, 29.2, 4.4, 11.4, 0.63],
    [10.8, 2.0, 262.7, 16.5, 2.5, 8.0, 0.43],
    [6.6, 1.7, 259.1, 10.1, 1.3, 5.1, 0.39],
    [6.1, 1.5, 258.0, 8.8, 1.1, 5.0, 0.37],
];

fn climate(medians: Medians, rain_height: Length, surface_height: Length) -> Climate {
    let [
        rate,
        probability,
        kelvin,
        wet_refractivity,
        vapour,
        humid,
        cloud,
    ] = medians;
    Climate {
        rain_rate: RainRate::from_mm_h(rate),
        rain_height,
        rain_probability: Fraction::from_percent(probability),
        temperature: Temperature::from_kelvin(kelvin),
        wet_refractivity,
        vapour_density: Density::from_g_m3(vapour),
        humid_vapour_density: Density::from_g_m3(humid),
        cloud_water: ColumnMass::from_kg_m2(cloud),
        surface_height,
    }
}

/// The estimate from latitude alone.
pub fn of_latitude(site: Site) -> Climate {
    let position = (site.latitude.degrees() + 90.0) / 10.0;
    let south = (position as usize).min(BANDS.len() - 2);
    let along = position - south as f64;
    let medians =
        std::array::from_fn(|i| BANDS[south][i] * (1.0 - along) + BANDS[south + 1][i] * along);
    climate(
        medians,
        p839::rain_height_from_latitude(site.latitude),
        Length::ZERO,
    )
}

/// A climate class, by its name or its Köppen code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Class(usize);

impl Class {
    /// Each class's name, Köppen code and description.
    pub fn all() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
        CLASSES
            .iter()
            .map(|&(name, code, description, ..)| (name, code, description))
    }

    pub fn climate(self, site: Site) -> Climate {
        let (.., rain_height_km, medians) = CLASSES[self.0];
        climate(
            medians,
            Length::from_km(rain_height_km),
            site.altitude.min(HIGHEST_CLASS_GROUND),
        )
    }
}

impl TryFrom<String> for Class {
    type Error = String;

    fn try_from(written: String) -> Result<Self, String> {
        let spelling = folded(&written);
        // The rarest codes have too little land for a median, and take their neighbour's.
        let spelling = match spelling.as_str() {
            "csc" => "csb",
            "cwc" => "cwb",
            "dsa" => "dsb",
            "dsd" => "dsc",
            "dwd" => "dwc",
            other => other,
        };
        let found = Self::all()
            .position(|(name, code, _)| folded(name) == spelling || folded(code) == spelling);
        found.map(Self).ok_or_else(|| {
            let fix = suggestion(&written, Self::all().map(|(name, ..)| name));
            format!("`{written}` is no climate class: {fix}")
        })
    }
}

impl Serialize for Class {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(CLASSES[self.0].0)
    }
}

impl JsonSchema for Class {
    fn schema_name() -> Cow<'static, str> {
        "ClimateClass".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        let names: Vec<_> = Self::all().map(|(name, ..)| name).collect();
        json_schema!({
            "type": "string",
            "description": "A climate class, by its name or its Köppen code.",
            "examples": names,
        })
    }
}
