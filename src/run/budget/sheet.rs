//! A link's budget as a whole.

use super::section::Section;
use crate::baseband::{Job, Outcome};
use crate::input::Problems;
use crate::link::hop::{DOWN, UP};
use crate::world::view::View;

/// The itemised budget of one link at one instant. It prints as the command shows it.
#[derive(Clone, Debug)]
pub struct Budget {
    pub(crate) link: String,
    pub(crate) satellite: String,
    pub(crate) time: String,
    /// Whether the satellite is held at an elevation, and so is not where its orbit has it.
    pub(crate) is_placed: bool,
    pub(crate) sections: Vec<Section>,
    pub(super) warnings: Problems,
}

/// One line of a [`Budget`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct BudgetLine<'a> {
    /// The part that it stands in, as the JSON names it.
    pub section: &'a str,
    /// What the JSON names it.
    pub key: &'a str,
    /// What people call it.
    pub label: &'a str,
    /// Its value, if that is a number.
    pub number: Option<f64>,
    /// Its value, if that is text.
    pub text: Option<&'a str>,
    /// That of the number.
    pub unit: &'a str,
}

impl Budget {
    /// In the order in which they are shown.
    pub fn lines(&self) -> impl Iterator<Item = BudgetLine<'_>> {
        self.sections.iter().flat_map(|section| {
            section.items.iter().map(|item| BudgetLine {
                section: section.key,
                key: item.key,
                label: item.label.trim_start(),
                number: item.value.as_f64(),
                text: item.value.as_str(),
                unit: item.unit,
            })
        })
    }

    /// What holds at its elevation, beyond the scenario's own warnings.
    pub fn warnings(&self) -> &Problems {
        &self.warnings
    }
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
            warnings: Problems::default(),
            sections: sections.into_iter().flatten().collect(),
        }
    }
}
