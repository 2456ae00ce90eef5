//! `passband climate show`

use crate::antenna::DEFAULT_EFFICIENCY;
use crate::cli::Console;
use crate::cli::console::table;
use crate::error::Result;
use crate::input::{Problem, Problems};
use crate::model::{ClimateSource, SiteClimate};
use crate::orbit::Geodetic;
use crate::propagation::{Carrier, Condition, Effect, Exceedance, Model, Site, SlantPath};
use crate::scenario::{ClimateKeys, Climates};
use crate::units::{Angle, Fraction, Frequency, Latitude, Length, Longitude, out_of_bounds};
use serde_json::json;

/// The shares of the year, in percent, for which losses are listed.
const EXCEEDED_PERCENT: [f64; 5] = [5.0, 1.0, 0.1, 0.01, 0.001];

/// Show the climate that a station at a place would get, and where it comes from
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Example:
  passband climate show -33.9 18.4 --frequency 20GHz --elevation 40"
)]
pub struct Show {
    /// In degrees north, such as 49.0 or 33.9S
    latitude: Latitude,

    /// In degrees east, such as 8.4 or 73.5W
    longitude: Longitude,

    /// Above sea level, such as 115m [default: the ground in the imported maps, or 0 m]
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true)]
    altitude: Option<Length>,

    /// Take the climate of this class, such as temperate or Cfb
    #[arg(long, value_name = "NAME")]
    class: Option<ClimateKeys>,

    /// Also list the losses at this frequency, such as 20GHz
    #[arg(long)]
    frequency: Option<Frequency>,

    /// The path's elevation, in degrees
    #[arg(
        long,
        value_name = "ANGLE",
        default_value = "30",
        requires = "frequency"
    )]
    elevation: Angle,

    /// The polarisation's angle from the horizontal; 45 also stands for circular
    #[arg(
        long,
        value_name = "ANGLE",
        default_value = "45",
        requires = "frequency"
    )]
    tilt: Angle,

    /// The dish's diameter, which averages scintillation
    #[arg(
        long,
        value_name = "LENGTH",
        default_value = "1m",
        requires = "frequency"
    )]
    diameter: Length,

    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// One line of the climate: its key, its value, the unit as it is read and as it ends a name, and
/// the source.
type Line = (&'static str, f64, [&'static str; 2], &'static str);

/// The columns of the losses, each with its heading.
const LOSS_COLUMNS: [(&str, &str); 8] = [
    ("exceeded_percent", "exceeded (%)"),
    ("gas_db", "gas (dB)"),
    ("cloud_db", "cloud (dB)"),
    ("rain_db", "rain (dB)"),
    ("scintillation_db", "scintillation (dB)"),
    ("total_db", "total (dB)"),
    ("sky_temperature_k", "sky (K)"),
    ("xpd_db", "XPD (dB)"),
];

impl Show {
    pub fn run(self, console: &Console) -> Result<()> {
        self.check()?;
        let (latitude, longitude) = (self.latitude.angle(), self.longitude.angle());
        let mut climates = Climates::open();
        let (altitude, altitude_source) = match self.altitude {
            Some(altitude) => (altitude, ClimateSource::Own.name()),
            None => climates
                .ground_height(latitude, longitude)?
                .map_or((Length::ZERO, "default"), |ground| {
                    (ground, ClimateSource::Maps.name())
                }),
        };
        let site = Site { latitude, altitude };
        let found = climates.at(
            self.class.as_ref(),
            Geodetic {
                latitude,
                longitude,
                altitude,
            },
        )?;
        let mut lines = vec![("altitude", altitude.m(), ["m", "_m"], altitude_source)];
        lines.extend(climate_lines(&found));

        let mut warnings = Problems::default();
        if found.rain_rate_source == ClimateSource::Latitude {
            let warning = Problem::warning("this climate is a rough estimate from latitude");
            warnings.push(warning.fix(
                "pass --class, or import the ITU-R maps once: see `passband climate import --help`",
            ));
        }
        let losses = self.losses(&found, site, &mut warnings);
        console.warn(&warnings);
        console.print(if self.json {
            as_json(&lines, &losses)
        } else {
            as_tables(&lines, &losses)
        })
    }

    /// A row of [`LOSS_COLUMNS`] for each share of the year; none without a frequency.
    fn losses(
        &self,
        found: &SiteClimate,
        site: Site,
        warnings: &mut Problems,
    ) -> Vec<Vec<Option<f64>>> {
        let Some(frequency) = self.frequency else {
            return Vec::new();
        };
        let carrier = Carrier {
            frequency,
            tilt: self.tilt,
            diameter: self.diameter,
            efficiency: DEFAULT_EFFICIENCY,
        };
        let path = SlantPath::new(&found.climate, site, carrier, Model::ItuR, &Effect::ALL);
        let mut rows = Vec::new();
        for percent in EXCEEDED_PERCENT {
            let condition = Condition::Exceeded(Exceedance::new(Fraction::from_percent(percent)));
            let caveats = path.caveats(condition, self.elevation);
            warnings.extend(caveats.into_iter().map(Problem::warning));
            let at = path.losses(self.elevation, condition);
            rows.push(vec![
                Some(percent),
                Some(at.gas.db()),
                Some(at.cloud.db()),
                Some(at.rain.db()),
                Some(at.scintillation.db()),
                Some(at.total.db()),
                Some(at.sky_temperature.kelvin()),
                at.xpd.map(|xpd| xpd.db()),
            ]);
        }
        rows
    }

    fn check(&self) -> Result<()> {
        #[rustfmt::skip]
        let ranges = [
            ("--altitude", self.altitude.map(Length::km), -0.5..=100.0, "km"),
            ("--frequency", self.frequency.map(Frequency::ghz), 0.1..=1000.0, "GHz"),
            ("--elevation", Some(self.elevation.degrees()), 0.0..=90.0, "degrees"),
            ("--tilt", Some(self.tilt.degrees()), -180.0..=180.0, "degrees"),
            ("--diameter", Some(self.diameter.m()), 0.0..=500.0, "m"),
        ];
        match out_of_bounds(ranges).next() {
            Some(wrong) => {
                let message = format!("{} {}", wrong.key, wrong.rule_and_value());
                Err(Problem::error(message).into())
            }
            None => Ok(()),
        }
    }
}

#[rustfmt::skip]
fn climate_lines(found: &SiteClimate) -> [Line; 9] {
    let climate = found.climate;
    let rate = found.rain_rate_source.name();
    let height = found.rain_height_source.name();
    let other = found.other_source.name();
    [
        ("rain_rate", climate.rain_rate.mm_h(), ["mm/h", "_mm_h"], rate),
        ("rain_height", climate.rain_height.km(), ["km", "_km"], height),
        ("rain_probability", climate.rain_probability.percent(), ["%", "_percent"], other),
        ("temperature", climate.temperature.kelvin(), ["K", "_k"], other),
        ("wet_refractivity", climate.wet_refractivity, ["", ""], other),
        ("vapour_density", climate.vapour_density.g_m3(), ["g/m3", "_g_m3"], other),
        ("humid_vapour_density", climate.humid_vapour_density.g_m3(), ["g/m3", "_g_m3"], other),
        ("cloud_water", climate.cloud_water.kg_m2(), ["kg/m2", "_kg_m2"], other),
        ("surface_height", climate.surface_height.m(), ["m", "_m"], other),
    ]
}

fn as_tables(lines: &[Line], losses: &[Vec<Option<f64>>]) -> String {
    let rows = lines.iter().map(|&(key, value, [unit, _], source)| {
        vec![
            key.into(),
            format!("{value:.2}"),
            unit.into(),
            source.into(),
        ]
    });
    let climate = table(&["key", "value", "unit", "source"], rows);
    if losses.is_empty() {
        return climate;
    }
    let cell = |(column, value): (usize, &Option<f64>)| match value {
        Some(percent) if column == 0 => percent.to_string(),
        Some(value) => format!("{value:.2}"),
        None => "-".into(),
    };
    let rows = losses
        .iter()
        .map(|row| row.iter().enumerate().map(cell).collect());
    format!(
        "{climate}\n\n{}",
        table(&LOSS_COLUMNS.map(|(_, heading)| heading), rows)
    )
}

fn as_json(lines: &[Line], losses: &[Vec<Option<f64>>]) -> String {
    let mut object = json!({});
    for &(key, value, [_, ending], _) in lines {
        object[format!("{key}{ending}")] = json!(value);
    }
    object["sources"] = lines
        .iter()
        .map(|&(key, .., source)| (key, source))
        .collect();
    let row = |row: &Vec<Option<f64>>| {
        LOSS_COLUMNS
            .iter()
            .zip(row)
            .map(|(&(name, _), &value)| (name, value))
            .collect::<serde_json::Value>()
    };
    object["losses"] = losses.iter().map(row).collect();
    format!("{object:#}")
}
