//! Beams that links share, and the cells that they serve.

use crate::link::arrival::BeamId;
use crate::link::beams::{Panel, Spot, Window};
use crate::link::hop::Leg;
use crate::link::radio::Aim;
use crate::model::BeamLayout;
use crate::orbit::{Mask, Site};
use bevy_ecs::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Marks the [`Sky`](super::Sky) of a constellation with beams.
#[derive(Component)]
pub struct Layout(pub Arc<BeamLayout>);

/// A satellite's beams. They are current while it is awake.
#[derive(Component, Default)]
pub struct Antenna(pub Panel);

/// The cells of a [`Sky`](super::Sky) whose beams are fixed to the Earth.
#[derive(Component)]
pub struct Cells {
    /// In the order of their numbers.
    pub all: Vec<Entity>,
    /// The declared link by whose policy and mask they choose their satellites.
    pub chooser: Entity,
    pub mask: Mask,
}

/// One of them.
#[derive(Component)]
pub struct Cell {
    pub site: Site,
    pub colour: u8,
    pub satellite: Option<u32>,
}

/// One beam of one set, for as long as it has users. Those that are lit without any are in their satellite's [`Antenna`] alone.
#[derive(Component)]
pub struct Beam {
    pub spot: Spot,
    /// In the order of their turns.
    pub users: Vec<User>,
    /// When it is lit.
    pub window: Window,
}

/// A link's turn in a beam.
#[derive(Clone, Copy)]
pub struct User {
    pub link: Entity,
    pub hop: Entity,
    /// When it ends, from the start of the beam's window.
    pub until: f64,
}

/// Every [`Beam`], by set, satellite and number.
#[derive(Resource, Default)]
pub struct BeamsInUse(pub BTreeMap<BeamId, Entity>);

/// Marks a hop that goes through one of its satellite's beams.
#[derive(Component)]
pub struct InBeam {
    pub set: u16,
    pub satellite: u32,
    /// Its leg in each colour.
    pub colours: Arc<[Leg]>,
    /// That of the leg in use.
    pub colour: Option<u8>,
    /// `None` until it has joined one.
    pub spot: Option<Spot>,
    pub aim: Aim,
    /// The middle of its turn in the frame, if it has one.
    pub moment: Option<f64>,
}

impl InBeam {
    pub fn id(&self) -> Option<BeamId> {
        Some(BeamId {
            set: self.set,
            satellite: self.satellite,
            number: self.spot?.number,
        })
    }
}

/// How much of the time a link's beams give it.
#[derive(Component, Clone, Copy)]
pub struct TimeShare {
    pub given: f64,
    /// What it would get if their time went equally to all their users.
    pub equal: f64,
}

impl Default for TimeShare {
    fn default() -> Self {
        Self {
            given: 1.0,
            equal: 1.0,
        }
    }
}
