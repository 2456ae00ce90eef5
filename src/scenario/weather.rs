//! `[weather]`, and a site's own `weather`.

use super::ionosphere::{self, OwnIonosphere};
use super::reader::Reader;
use crate::formats::rain::{RATES, Record};
use crate::model::Forecast;
use crate::model::Timeline;
use crate::propagation::p531::Ionosphere;
use crate::propagation::{
    Condition, Effect, Exceedance, Model, RainCell, RainDistribution, RainSeries,
};
use crate::units::data_file::Gaps;
use crate::units::{
    Angle, DataFile, Fraction, Latitude, Length, Longitude, NameOrTable, RainRate, Speed,
    Temperature,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// How the weather is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WeatherKind {
    /// No atmosphere.
    Vacuum,
    /// Gas alone.
    Clear,
    /// At every tick, the losses that are `exceeded` for a share of the year.
    Statistical,
    /// Random time series of rain, cloud and scintillation, by ITU-R P.1853.
    Stochastic,
    /// Clear air with drifting rain `cells`.
    Cells,
    /// Clear air with the rain rates of a `file`.
    Measured,
}

/// The weather. A site's own takes what it leaves out from the scenario's.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct WeatherKeys {
    /// How the weather is found. Default: what `exceeded`, `cells` or `file` calls for, or else "clear".
    pub kind: Option<WeatherKind>,
    /// For "statistical": the share of the year, from 0.001 % to 50 %. Default: "0.1 %".
    pub exceeded: Option<Fraction>,
    /// For "stochastic": the rain's long-term distribution, the same at all sites. Default: "p618".
    pub distribution: Option<RainDistribution>,
    /// For "cells": the rain cells. Default: none.
    pub cells: Option<Vec<CellKeys>>,
    /// For "measured": a table with the columns `time` and `rain_rate`. Default: none.
    pub file: Option<DataFile>,
    /// The models of rain and cloud. Default: "itu-r".
    pub model: Option<Model>,
    /// Which effects are counted. Default: all of "gas", "cloud", "rain" and "scintillation".
    pub effects: Option<Vec<Effect>>,
    /// Whether the Sun adds noise. Default: true.
    pub sun: Option<bool>,
    /// The galaxy's brightness at 408 MHz, where the beam points: about "20 K" away from its plane,
    /// and several hundred toward its centre. Default: the median of ITU-R P.372.
    pub galaxy: Option<Temperature>,
    /// Scintillation, delay and Faraday rotation. Default: none, with a note below 3 GHz.
    pub ionosphere: Option<OwnIonosphere>,
}

/// A kind by its name, or a table like `[weather]`.
pub type OwnWeather = NameOrTable<WeatherKind, WeatherKeys>;

/// An upright cylinder of even rain, from the ground to the rain height.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CellKeys {
    /// Of its centre at the start. Required.
    pub latitude: Latitude,
    /// Of its centre at the start. Required.
    pub longitude: Longitude,
    /// From its centre to its edge. Required.
    pub radius: Length,
    /// How hard it rains inside. Required.
    pub rain_rate: RainRate,
    /// How fast it drifts. Default: "0 km/h".
    pub speed: Option<Speed>,
    /// Where it drifts to, from north through east. Default: 90.
    pub heading: Option<Angle>,
}

/// The weather's keys, checked and with their files read.
#[derive(Clone, Debug)]
pub struct Outlook {
    pub forecast: Forecast,
    pub model: Model,
    pub effects: Vec<Effect>,
    pub sun: bool,
    pub galaxy: Option<Temperature>,
    pub ionosphere: Option<Ionosphere>,
    /// A station sets its own.
    pub shadowing: Option<crate::link::shadowing::Shadowing>,
    kind: WeatherKind,
    exceeded: Fraction,
    distribution: RainDistribution,
    cells: Option<Arc<[RainCell]>>,
    series: Option<Arc<RainSeries>>,
}

impl Default for Outlook {
    fn default() -> Self {
        Self {
            shadowing: None,
            forecast: Forecast::Steady(Condition::Clear),
            model: Model::default(),
            effects: Effect::ALL.into(),
            sun: true,
            galaxy: None,
            ionosphere: None,
            kind: WeatherKind::Clear,
            exceeded: Fraction::from_percent(0.1),
            distribution: RainDistribution::default(),
            cells: None,
            series: None,
        }
    }
}

impl Outlook {
    /// This weather with a site's own laid over it.
    pub fn at_site(
        &self,
        own: Option<&OwnWeather>,
        reader: &mut Reader,
        timeline: &Timeline,
    ) -> Self {
        match own {
            None => self.clone(),
            Some(NameOrTable::Table(keys)) => self.with(keys, reader, timeline),
            Some(NameOrTable::Name(kind)) => self.with(
                &WeatherKeys {
                    kind: Some(*kind),
                    ..WeatherKeys::default()
                },
                reader,
                timeline,
            ),
        }
    }

    /// This weather with some keys laid over it.
    pub fn with(&self, keys: &WeatherKeys, reader: &mut Reader, timeline: &Timeline) -> Self {
        let calls = [
            (
                "exceeded",
                keys.exceeded.is_some(),
                WeatherKind::Statistical,
            ),
            ("cells", keys.cells.is_some(), WeatherKind::Cells),
            ("file", keys.file.is_some(), WeatherKind::Measured),
            (
                "distribution",
                keys.distribution.is_some(),
                WeatherKind::Stochastic,
            ),
        ];
        let kind = keys
            .kind
            .or(calls.iter().find(|call| call.1).map(|call| call.2))
            .unwrap_or(self.kind);
        let read_cells = |cells: &Vec<CellKeys>| {
            cells
                .iter()
                .enumerate()
                .map(|(index, cell)| cell.read(&mut reader.inside(format!("cells.{index}"))))
                .collect()
        };
        let mut outlook = Self {
            shadowing: None,
            cells: keys.cells.as_ref().map(read_cells).or(self.cells.clone()),
            series: keys
                .file
                .as_ref()
                .and_then(|file| read_series(file, reader, timeline))
                .or(self.series.clone()),
            exceeded: keys
                .exceeded
                .and_then(|share| read_exceeded(share, reader))
                .unwrap_or(self.exceeded),
            distribution: keys.distribution.unwrap_or(self.distribution),
            model: keys.model.unwrap_or(self.model),
            effects: keys.effects.clone().unwrap_or(self.effects.clone()),
            sun: keys.sun.unwrap_or(self.sun),
            galaxy: reader
                .within(
                    "galaxy",
                    keys.galaxy,
                    Temperature::ZERO..=Temperature::from_kelvin(1e4),
                )
                .or(self.galaxy),
            ionosphere: (keys.ionosphere.as_ref())
                .map(|keys| ionosphere::read(keys, &mut reader.inside("ionosphere")))
                .or(self.ionosphere),
            forecast: Forecast::Steady(Condition::Clear),
            kind,
        };
        match (kind, &outlook.cells, &outlook.series) {
            (WeatherKind::Vacuum, ..) => outlook.forecast = Forecast::Steady(Condition::Vacuum),
            (WeatherKind::Statistical, ..) => {
                outlook.forecast =
                    Forecast::Steady(Condition::Exceeded(Exceedance::new(outlook.exceeded)))
            }
            (WeatherKind::Stochastic, ..) => {
                outlook.forecast = Forecast::Stochastic(outlook.distribution)
            }
            (WeatherKind::Cells, Some(cells), _) => {
                outlook.forecast = Forecast::Cells(cells.clone())
            }
            (WeatherKind::Measured, _, Some(series)) => {
                outlook.forecast = Forecast::Measured(series.clone())
            }
            (WeatherKind::Cells, None, _) => reader.error(
                "kind",
                "this weather has no rain cells",
                "add cells = [{ latitude = 49, longitude = 8, radius = \"5 km\", \
                 rain_rate = \"40 mm/h\" }]",
            ),
            (WeatherKind::Measured, ..) if keys.file.is_none() => reader.error(
                "kind",
                "this weather has no measured rain",
                "add file = \"rain.csv\", with the columns time and rain_rate",
            ),
            (WeatherKind::Clear | WeatherKind::Measured, ..) => {}
        }
        reader.idle(
            &calls.map(|(key, given, needs)| (key, given && needs != kind)),
            &format!("in {} weather", outlook.forecast.name()),
        );
        outlook
    }
}

impl CellKeys {
    fn read(&self, reader: &mut Reader) -> RainCell {
        RainCell {
            latitude: self.latitude.angle(),
            longitude: self.longitude.angle(),
            radius: reader
                .within(
                    "radius",
                    Some(self.radius),
                    Length::from_m(10.0)..=Length::from_km(2000.0),
                )
                .unwrap_or_default(),
            rate: reader
                .within("rain_rate", Some(self.rain_rate), RATES)
                .unwrap_or_default(),
            speed: reader
                .within("speed", self.speed, Speed::ZERO..=Speed::from_m_s(200.0))
                .unwrap_or_default(),
            heading: self.heading.unwrap_or(Angle::from_degrees(90.0)),
        }
    }
}

fn read_exceeded(share: Fraction, reader: &mut Reader) -> Option<Fraction> {
    let shares = Fraction::from_percent(0.001)..=Fraction::from_percent(50.0);
    // Rounded, so that 99.999 % leaves 0.001 % and no less.
    let rest = Fraction::from_percent(((100.0 - share.percent()) * 1e6).round() / 1e6);
    if !shares.contains(&share) && shares.contains(&rest) {
        reader.error(
            "exceeded",
            format!(
                "`exceeded` is {share}, but it is the share of the year with \
                 worse weather, up to {}",
                shares.end()
            ),
            format!("for an availability of {share}, write exceeded = \"{rest}\""),
        );
        return None;
    }
    reader.within("exceeded", Some(share), shares)
}

fn read_series(
    file: &DataFile,
    reader: &mut Reader,
    timeline: &Timeline,
) -> Option<Arc<RainSeries>> {
    let text = reader.file("file", file)?;
    let Record { series, span } = Record::read(&text, &timeline.clock, reader.problems)?;
    let ([first, last], start) = (span, timeline.clock.start());
    let last_tick = timeline.time(timeline.ticks - 1);
    if first > last_tick || last < start {
        reader.error(
            "file",
            format!("the rain was measured from {first} to {last}, and the run starts at {start}"),
            "move `time.start` into that span",
        );
    } else if first > start || last < last_tick {
        reader.warn(
            "file",
            format!("the rain was measured from {first} to {last}, which is only part of the run"),
            match text.keys().gaps {
                Some(Gaps::Dry) => "before and after that it is dry",
                _ => "before that it is dry, and afterwards the last rate holds",
            },
        );
    }
    Some(Arc::new(series))
}
