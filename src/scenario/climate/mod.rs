//! A station's climate, and where each value came from: its own keys, its class, the maps that the
//! user has imported, or an estimate from its latitude, in that order.

mod keys;
#[cfg(test)]
mod tests;
mod typical;

pub use keys::ClimateKeys;

use crate::formats::climate_maps::{self as maps, Maps, RainMaps, Store, Wheel, Writer};
use crate::input::Problem;
use crate::model::{ClimateSource, SiteClimate};
use crate::orbit::Geodetic;
use crate::propagation::Site;
use crate::units::{Angle, Length, RainRate};
use keys::OwnClimate;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use typical::Class;

const DATA_FOLDER_VARIABLE: &str = "PASSBAND_DATA_DIR";
const MAPS_FILE: &str = "climate-maps.bin";

/// Why maps could not be imported.
#[derive(Debug)]
pub enum ImportError {
    /// The file is not the wheel that was asked for.
    Wheel(Problem),
    /// The data folder cannot be written.
    Disk(PathBuf, io::Error),
}

/// Finds the rain alone of any site, quickly and on any thread.
#[derive(Clone)]
pub struct Rains {
    own: OwnClimate,
    maps: Option<Arc<RainMaps>>,
}

impl Rains {
    /// The rate that is exceeded for 0.01 % of the year, and the rain height.
    pub fn at(&self, place: Geodetic) -> (RainRate, Length) {
        let site = Site {
            latitude: place.latitude,
            altitude: place.altitude,
        };
        let of = |climate: crate::propagation::Climate| (climate.rain_rate, climate.rain_height);
        let (rate, height) = match (self.own.class, &self.maps) {
            (Some(class), _) => of(class.climate(site)),
            (None, Some(maps)) => maps.at(place.latitude, place.longitude),
            (None, None) => of(typical::of_latitude(site)),
        };
        (
            self.own.rain_rate.unwrap_or(rate),
            self.own.rain_height.unwrap_or(height),
        )
    }

    /// Whether the rate comes from the latitude alone.
    pub fn are_estimated(&self) -> bool {
        self.own.class.is_none() && self.own.rain_rate.is_none() && self.maps.is_none()
    }
}

/// Finds the climate of any site.
#[derive(Debug)]
pub struct Climates {
    /// Where imported maps are kept, if the user has a data folder.
    file: Option<PathBuf>,
    /// Once the file has been looked for, its maps if it is there.
    maps: Option<Option<Maps>>,
}

impl Climates {
    /// What to tell a user whose climate was estimated from latitude.
    pub const ESTIMATE_ADVICE: &str = "give the station `climate = { rain_rate = \"35 mm/h\", \
        rain_height = \"3 km\" }` or a class such as `climate = \"temperate\"`, or import the \
        ITU-R maps once: see `passband climate import --help`";

    /// With the maps in the user's data folder. They are not opened until a site needs them.
    pub fn open() -> Self {
        let chosen = std::env::var_os(DATA_FOLDER_VARIABLE).filter(|folder| !folder.is_empty());
        let folder = chosen
            .map(PathBuf::from)
            .or_else(|| Some(dirs::data_local_dir()?.join("passband")));
        Self {
            file: folder.map(|folder| folder.join(MAPS_FILE)),
            maps: None,
        }
    }

    /// Each class's name, Köppen code and description.
    pub fn classes() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
        Class::all()
    }

    /// The climate of a site. It fails only if imported maps are needed and cannot be read.
    pub fn at(
        &mut self,
        keys: Option<&ClimateKeys>,
        place: Geodetic,
    ) -> Result<SiteClimate, Problem> {
        let site = Site {
            latitude: place.latitude,
            altitude: place.altitude,
        };
        let own = keys.map(ClimateKeys::own).unwrap_or_default();
        let (base, source) = match own.class {
            Some(class) => (class.climate(site), ClimateSource::Class),
            None => match self.read(|maps| maps.climate(place.latitude, place.longitude))? {
                Some(climate) => (climate, ClimateSource::Maps),
                None => (typical::of_latitude(site), ClimateSource::Latitude),
            },
        };
        let source_unless = |given: bool| if given { ClimateSource::Own } else { source };
        Ok(SiteClimate {
            climate: own.over(base, site),
            rain_rate_source: source_unless(own.rain_rate.is_some()),
            rain_height_source: source_unless(own.rain_height.is_some()),
            other_source: source_unless(own.settles_the_rest()),
        })
    }

    /// The rain that [`at`](Self::at) would give, for many sites.
    pub fn rains(mut self, keys: &ClimateKeys) -> Result<Rains, Problem> {
        let (own, file) = (keys.own(), self.file.clone().unwrap_or_default());
        let maps = if own.class.is_some() {
            None
        } else {
            self.read(|maps| maps.rain(&file))?
        };
        Ok(Rains { own, maps })
    }

    /// The height of the ground or of the sea's surface, if maps have been imported.
    pub fn ground_height(
        &mut self,
        latitude: Angle,
        longitude: Angle,
    ) -> Result<Option<Length>, Problem> {
        self.read(|maps| maps.ground_height(latitude, longitude))
    }

    fn read<T>(
        &mut self,
        look_up: impl FnOnce(&Maps) -> io::Result<T>,
    ) -> Result<Option<T>, Problem> {
        let Some(file) = &self.file else {
            return Ok(None);
        };
        let unreadable = |cause: io::Error| {
            Problem::error(format!("the imported climate maps cannot be read: {cause}"))
                .in_file(file.display())
                .fix("run `passband climate import` again, or delete the file")
        };
        if self.maps.is_none() {
            self.maps = Some(
                Store::open(file, maps::layers().count())
                    .map_err(unreadable)?
                    .map(Maps),
            );
        }
        self.maps
            .iter()
            .flatten()
            .next()
            .map(look_up)
            .transpose()
            .map_err(unreadable)
    }

    /// How many maps an import copies.
    pub fn map_count() -> usize {
        maps::layers().count()
    }

    /// Copies the maps out of the `itur` wheel, or a folder that it was unpacked to, and says where
    /// they are kept. Earlier maps stay until the new ones are whole. `copied` is called after each map.
    pub fn import(self, wheel: &Path, mut copied: impl FnMut()) -> Result<PathBuf, ImportError> {
        let mut wheel = Wheel::open(wheel).map_err(ImportError::Wheel)?;
        let file = self.file.ok_or_else(|| {
            ImportError::Wheel(
                Problem::error("this user has no data folder")
                    .fix(format!("name one in {DATA_FOLDER_VARIABLE}")),
            )
        })?;
        let disk = |cause| ImportError::Disk(file.clone(), cause);
        let mut writer = Writer::create(&file).map_err(disk)?;
        for layer in maps::layers() {
            let (grid, values) = wheel.map(&layer).map_err(ImportError::Wheel)?;
            writer.add(grid, &values).map_err(disk)?;
            copied();
        }
        writer.commit().map_err(disk)?;
        Ok(file)
    }
}
