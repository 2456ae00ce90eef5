//! From a payload's lattice or list of beams to where they point.

use crate::antenna::lattice;
use crate::formats::beams::Targets;
use crate::link::beams::Spot;
use crate::model::{Aiming, BeamLayout, Spacecraft, least_altitude};
use crate::orbit::{BodyFrame, Earth, Geodetic, Site, State, Vector};
use crate::scenario::beam_keys::{Arrangement, Beams, Centre, FixedTo};
use crate::scenario::reader::Reader;
use crate::scenario::spacing::Spacing;
use crate::units::{Angle, Length};
use std::sync::Arc;

/// The most beams of all satellites together, where each satellite has its own aim.
const MOST_AIMED: usize = 1_000_000;

/// A constellation whose beams are to be laid out.
pub struct Surveying<'a> {
    pub beams: &'a Beams,
    pub satellites: &'a [Arc<Spacecraft>],
    pub earth: Earth,
    /// That which sets the default spacing.
    pub beamwidth: Angle,
}

/// The key that is wrong, a message and its fix.
type Mistake = (&'static str, String, &'static str);

impl Surveying<'_> {
    /// `reader` stands at the payload's `beams`.
    pub fn layout(&self, reader: &mut Reader) -> Option<BeamLayout> {
        let (count, names, aiming) = match &self.beams.arrangement {
            Arrangement::Lattice {
                rings,
                spacing,
                centre,
            } => {
                let spacing = self.spacing(*spacing, reader)?;
                let cells: Vec<_> = lattice(*rings, self.beams.reuse)
                    .map(|(at, colour)| (at.map(|at| at * spacing), colour))
                    .collect();
                (cells.len(), Vec::new(), self.aim_lattice(&cells, *centre))
            }
            Arrangement::List(list) => {
                let names = list
                    .names
                    .iter()
                    .map(|name| name.as_deref().map(Into::into));
                (
                    list.colours.len(),
                    names.collect(),
                    self.aim_list(&list.targets, &list.colours),
                )
            }
        };
        let aiming = aiming
            .map_err(|(key, message, fix)| reader.error(key, message, fix))
            .ok()?;
        let fewest = match &aiming {
            Aiming::Alike(spots) => spots.len(),
            Aiming::Each(all) => all.iter().map(|spots| spots.len()).min().unwrap_or(count),
            Aiming::Cells(cells) => cells.len(),
        };
        if fewest < count {
            reader.warn(
                "rings",
                format!(
                    "{} of the {count} beams would point past the horizontal, and are left out",
                    count - fewest
                ),
                "take fewer rings, or narrower beams",
            );
        }
        Some(BeamLayout {
            aiming,
            count,
            names,
            hysteresis: self.beams.hysteresis.linear(),
        })
    }

    fn altitude(&self) -> Length {
        least_altitude(self.satellites).unwrap_or(Length::from_km(1.0))
    }

    /// In direction cosines.
    fn spacing(&self, given: Option<Spacing>, reader: &mut Reader) -> Option<f64> {
        let usual = 3f64.sqrt() * (self.beamwidth / 2.0).min(Angle::from_degrees(90.0)).sin();
        let spacing = match given {
            None => return Some(usual),
            Some(Spacing::Number(cosines)) => cosines,
            Some(Spacing::Angle(angle)) if (0.0..90.0).contains(&angle.degrees()) => angle.sin(),
            Some(Spacing::Angle(_)) => f64::NAN,
            Some(Spacing::Length(length)) => length / self.altitude(),
        };
        const FORMS: &str = "a bare number is in direction cosines: write an angle as \"1.5 deg\", and a length as \"50 km\"";
        if !(1e-6..1.0).contains(&spacing) {
            reader.error(
                "spacing",
                "this spacing is out of range: in direction cosines it must be above 0 and under 1",
                FORMS,
            );
            return None;
        }
        if !(0.25..4.0).contains(&(spacing / usual)) {
            reader.warn(
                "spacing",
                format!(
                    "the beams are {:.2} wide, and {:.2} apart",
                    self.beamwidth,
                    Angle::from_radians(spacing.asin())
                ),
                FORMS,
            );
        }
        Some(spacing)
    }

    fn aim_lattice(&self, cells: &[([f64; 2], u8)], centre: Centre) -> Result<Aiming, Mistake> {
        let about = |[u, v]: [f64; 2]| -> Arc<[Spot]> {
            let spot = |(number, &([x, y], colour)): (u16, &([f64; 2], u8))| {
                Some(Spot {
                    number,
                    colour,
                    axis: BodyFrame::direction(u + x, v + y)?,
                })
            };
            (0..).zip(cells).filter_map(spot).collect()
        };
        let toward = |state: &State, place: &Geodetic| {
            self.direction(state, place)
                .map(|way| about([way.x, way.y]))
        };
        match (self.beams.fixed_to, centre) {
            (FixedTo::Satellite, Centre::Cosines(centre)) => Ok(Aiming::Alike(about(centre))),
            (FixedTo::Satellite, Centre::Place(place)) => {
                self.each("centre", cells.len(), |state| toward(state, &place))
            }
            (FixedTo::Earth, Centre::Cosines(centre)) => {
                self.on_the_ground("centre", self.only_satellite("centre")?, &about(centre))
            }
            (FixedTo::Earth, Centre::Place(place)) => {
                let still = self
                    .satellites
                    .iter()
                    .filter(|one| one.is_geostationary)
                    .filter_map(|one| one.first_state.as_ref());
                let height = |state: &State| state.position.normalize().dot(&place.up());
                let highest = still.max_by(|a, b| height(a).total_cmp(&height(b)));
                if let Some((state, spots)) =
                    highest.and_then(|state| Some((state, toward(state, &place)?)))
                {
                    return self.on_the_ground("centre", state, &spots);
                }
                let altitude_km = self.altitude().km();
                Ok(Aiming::Cells(
                    cells
                        .iter()
                        .map(|&([x, y], colour)| {
                            (place.moved(x * altitude_km, y * altitude_km), colour)
                        })
                        .collect(),
                ))
            }
        }
    }

    fn aim_list(&self, targets: &Targets, colours: &[u8]) -> Result<Aiming, Mistake> {
        let spots = |axes: &[Vector]| -> Arc<[Spot]> {
            (0..)
                .zip(axes.iter().zip(colours))
                .map(|(number, (&axis, &colour))| Spot {
                    number,
                    colour,
                    axis,
                })
                .collect()
        };
        match (self.beams.fixed_to, targets) {
            (FixedTo::Satellite, Targets::Directions(axes)) => Ok(Aiming::Alike(spots(axes))),
            (FixedTo::Satellite, Targets::Places(places)) => {
                self.each("file", places.len(), |state| {
                    Some(spots(
                        &places
                            .iter()
                            .map(|place| self.direction(state, place))
                            .collect::<Option<Vec<_>>>()?,
                    ))
                })
            }
            (FixedTo::Earth, Targets::Directions(axes)) => {
                self.on_the_ground("file", self.only_satellite("file")?, &spots(axes))
            }
            (FixedTo::Earth, Targets::Places(places)) => Ok(Aiming::Cells(
                places
                    .iter()
                    .copied()
                    .zip(colours.iter().copied())
                    .collect(),
            )),
        }
    }

    /// That of a place in a satellite's axes, if it is in sight.
    fn direction(&self, state: &State, place: &Geodetic) -> Option<Vector> {
        let site = Site::new(self.earth, *place);
        site.sees(&state.position).then(|| {
            BodyFrame::of(state, self.earth)
                .to_body(&(site.state.position - state.position).normalize())
        })
    }

    /// Aims each satellite as it stands at the start.
    fn each(
        &self,
        key: &'static str,
        beams: usize,
        aim: impl Fn(&State) -> Option<Arc<[Spot]>>,
    ) -> Result<Aiming, Mistake> {
        const FIX: &str = "set fixed_to = \"earth\" for cells that the satellites serve in turn, or give direction cosines `u` and `v`";
        if beams * self.satellites.len() > MOST_AIMED {
            return Err((
                key,
                format!(
                    "the satellites may aim at most {MOST_AIMED} beams at places, and then keep them fixed"
                ),
                FIX,
            ));
        }
        let spots = |one: &Arc<Spacecraft>| {
            let message = || {
                format!(
                    "beams that are fixed to a satellite are aimed at the start, and `{}` does not see all their places then",
                    one.name
                )
            };
            one.first_state
                .as_ref()
                .and_then(&aim)
                .ok_or_else(|| (key, message(), FIX))
        };
        self.satellites
            .iter()
            .map(spots)
            .collect::<Result<_, _>>()
            .map(Aiming::Each)
    }

    fn only_satellite(&self, key: &'static str) -> Result<&State, Mistake> {
        let only = self
            .satellites
            .first()
            .filter(|_| self.satellites.len() == 1)
            .and_then(|one| one.first_state.as_ref());
        only.ok_or_else(|| {
            (
                key,
                "cells on the Earth need a place, since there are several satellites".into(),
                "give the `centre`, or the list, a `latitude` and a `longitude`",
            )
        })
    }

    /// The cells that a satellite's beams point at.
    fn on_the_ground(
        &self,
        key: &'static str,
        state: &State,
        spots: &[Spot],
    ) -> Result<Aiming, Mistake> {
        let frame = BodyFrame::of(state, self.earth);
        let cell = |spot: &Spot| {
            Some((
                Geodetic {
                    altitude: Length::ZERO,
                    ..self.earth.geodetic(
                        &self
                            .earth
                            .meets(&state.position, &frame.to_earth(&spot.axis))?,
                    )
                },
                spot.colour,
            ))
        };
        let cells = spots
            .iter()
            .map(cell)
            .collect::<Option<_>>()
            .map(Aiming::Cells);
        cells.ok_or_else(|| {
            (
                key,
                "some of these beams miss the Earth, and so have no cell on it".into(),
                "take fewer, or set fixed_to = \"satellite\"",
            )
        })
    }
}
