//! `[constellation.payload.beams]`: the beams that a satellite's users share.

use super::reader::Reader;
use super::spacing::Spacing;
use crate::antenna::Reuse;
use crate::formats::beams::{self, BeamList};
use crate::link::beams::{Lighting, Sharing};
use crate::orbit::{Bounds, Geodetic};
use crate::units::{DataFile, Frequency, Latitude, Longitude, Ratio};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The most beams in a lattice or a list, and the most rings that stay within that.
const MAX_BEAMS: usize = 10_000;
const MAX_RINGS: u32 = 57;

/// What the beams stay still against.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FixedTo {
    /// Every satellite has all the beams, and their cells sweep over the ground.
    #[default]
    Satellite,
    /// The cells stay, and the satellites take turns to serve each.
    Earth,
}

/// Which beams are on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Lit {
    /// All of them, all the time.
    All,
    /// Those with users, for as long as these need: beam hopping.
    Demand,
}

/// Beams in a lattice or from a list. Each has the payload's antenna and power, and one carrier.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct BeamKeys {
    /// The rings of a hexagonal lattice round its middle beam, up to 57: 2 make 19 beams, and 4 make 61. Default: none.
    pub rings: Option<u32>,
    /// In place of `rings`: a CSV file with the columns `latitude` and `longitude`, or `u` and `v`, and
    /// optionally `name` and `colour`. Default: none.
    pub file: Option<DataFile>,
    /// Between neighbours: a bare number in direction cosines, an angle, or a length at the nadir.
    /// Default: they meet 3 dB down in the cells' corners.
    pub spacing: Option<Spacing>,
    /// Where the middle beam points. Default: the nadir.
    pub centre: Option<CentreKeys>,
    /// Default: "satellite".
    pub fixed_to: Option<FixedTo>,
    /// The colours: 1, 3 or 7 frequencies, or 4 for two frequencies in two polarisations. Default: 1.
    pub reuse: Option<u32>,
    /// The whole band, which the frequencies share equally. Default: what their carriers need side by side.
    pub bandwidth: Option<Frequency>,
    /// Default: "all", or "demand" with `max_lit`.
    pub lit: Option<Lit>,
    /// The most beams that one satellite lights at once, in each band. Default: no limit.
    pub max_lit: Option<u32>,
    /// What a beam's users get equally. Default: "time".
    pub sharing: Option<Sharing>,
    /// How much stronger another beam must be to take a user over. Default: "0 dB".
    pub hysteresis: Option<Ratio>,
}

/// A direction from the satellite, or a place. Give `u` and `v`, or `latitude` and `longitude`.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CentreKeys {
    /// The direction cosine along the track; east in a geostationary orbit. Default: 0.
    pub u: Option<f64>,
    /// That to the left of the track; north in a geostationary orbit. Default: 0.
    pub v: Option<f64>,
    /// Default: none.
    pub latitude: Option<Latitude>,
    /// Default: none.
    pub longitude: Option<Longitude>,
}

#[derive(Clone, Copy)]
pub enum Centre {
    Cosines([f64; 2]),
    Place(Geodetic),
}

pub enum Arrangement {
    Lattice {
        rings: u32,
        spacing: Option<Spacing>,
        centre: Centre,
    },
    List(BeamList),
}

/// A payload's beams, at no frequency yet.
pub struct Beams {
    pub arrangement: Arrangement,
    pub fixed_to: FixedTo,
    pub reuse: Reuse,
    pub bandwidth: Option<Frequency>,
    pub lighting: Lighting,
    pub sharing: Sharing,
    pub hysteresis: Ratio,
}

impl BeamKeys {
    pub fn read(&self, reader: &mut Reader) -> Option<Beams> {
        let reuse = Reuse::new(self.reuse.unwrap_or(1));
        if reuse.is_none() {
            reader.error(
                "reuse",
                "there is no such reuse pattern",
                "use 1, 3 or 7 frequencies, or 4 for two frequencies in two polarisations",
            );
        }
        let max_lit = reader.within("max_lit", self.max_lit, 1..=MAX_BEAMS as u32);
        if self.lit == Some(Lit::All) && max_lit.is_some() {
            reader.error(
                "max_lit",
                "lit = \"all\" lights every beam",
                "set lit = \"demand\", or leave `max_lit` out",
            );
        }
        Some(Beams {
            bandwidth: reader.within(
                "bandwidth",
                self.bandwidth,
                Frequency::from_hz(1.0)..=Frequency::from_ghz(100.0),
            ),
            hysteresis: reader
                .within(
                    "hysteresis",
                    self.hysteresis,
                    Ratio::ZERO..=Ratio::from_db(30.0),
                )
                .unwrap_or(Ratio::ZERO),
            arrangement: self.arrangement(reuse?, reader)?,
            fixed_to: self.fixed_to.unwrap_or_default(),
            reuse: reuse?,
            lighting: if self.lit == Some(Lit::Demand) || max_lit.is_some() {
                Lighting::Demand(max_lit)
            } else {
                Lighting::All
            },
            sharing: self.sharing.unwrap_or_default(),
        })
    }

    fn arrangement(&self, reuse: Reuse, reader: &mut Reader) -> Option<Arrangement> {
        if let Some(file) = &self.file {
            reader.excludes(
                "file",
                &[
                    ("rings", self.rings.is_some()),
                    ("spacing", self.spacing.is_some()),
                    ("centre", self.centre.is_some()),
                ],
            );
            return beams::read(
                &reader.file("file", file)?,
                MAX_BEAMS,
                reuse.colours(),
                reader.problems,
            )
            .map(Arrangement::List);
        }
        if self.rings.is_none() {
            reader.error(
                "",
                "the beams have neither `rings` nor a `file`",
                "give one, such as rings = 2 for 19 beams",
            );
        }
        let centre = match self
            .centre
            .map(|keys| (keys.u, keys.v, keys.latitude, keys.longitude))
            .unwrap_or_default()
        {
            (u, v, None, None) if u.unwrap_or(0.0).hypot(v.unwrap_or(0.0)) < 1.0 => {
                Centre::Cosines([u, v].map(Option::unwrap_or_default))
            }
            (None, None, Some(latitude), Some(longitude)) => Centre::Place(Bounds::place(
                latitude.angle().degrees(),
                longitude.angle().degrees(),
            )),
            _ => {
                reader.error("centre", "this centre is no direction and no place", "give the direction cosines `u` and `v`, with u² + v² under 1; or `latitude` and `longitude`");
                return None;
            }
        };
        Some(Arrangement::Lattice {
            rings: reader.within("rings", self.rings, 0..=MAX_RINGS)?,
            spacing: self.spacing,
            centre,
        })
    }
}
