//! The itemised budget of one link at one tick, as an engineer lays it out.

mod hop;
mod section;
mod whole;

use crate::baseband::{Job, Outcome};
use crate::link::hop::{DOWN, UP};
use crate::world::view::View;
pub use section::{Item, Section};

/// A budget, with what it is of.
pub struct Budget {
    pub link: String,
    pub satellite: String,
    pub time: String,
    /// Whether the satellite is held at an elevation, and so is not where its orbit has it.
    pub is_placed: bool,
    pub sections: Vec<Section>,
}

impl View<'_> {
    /// The budget, with what the waveform chain has counted if it has run.
    pub fn budget(&self, counted: Option<(&Job, &Outcome)>) -> Budget {
        let mut row = self.row(0);
        if let Some((job, outcome)) = counted {
            row.add_count(self.service, job, outcome);
        }
        let sections = [
            Some(self.carrier_section()),
            self.hop_section(UP, &row.up),
            self.transponder_section(&row),
            self.hop_section(DOWN, &row.down),
            Some(self.whole_section(&row)),
        ];
        Budget {
            link: self.service.name.clone(),
            satellite: self.satellite_name().to_string(),
            time: self.now.time().to_string(),
            is_placed: self.service.avoid.all_but.is_some(),
            sections: sections.into_iter().flatten().collect(),
        }
    }
}
