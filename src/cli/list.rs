//! `passband list`

use super::Console;
use super::console::table;
use super::shipped::Shipped;
use crate::coding::dvbs2::MODES;
use crate::error::Result;
use crate::input::{Problem, folded, suggestion};
use crate::scenario::{Climates, presets};
use crate::units::Frequency;

/// Show the built-in constellations, scenarios, benches and climate classes
#[derive(clap::Args)]
#[command(after_help = "Example:
  passband list
  passband list iridium
  passband list modes")]
pub struct Args {
    /// Print the whole file of this constellation, with its source and its assumptions. `modes` lists those of DVB-S2 and DVB-S2X
    #[arg(value_name = "CONSTELLATION")]
    name: Option<String>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        if self
            .name
            .as_ref()
            .is_some_and(|name| folded(name) == "modes")
        {
            return console.print(modes());
        }
        let presets = presets();
        if let Some(name) = &self.name {
            let unknown = || {
                Problem::error(format!("there is no built-in constellation `{name}`"))
                    .fix(suggestion(name, presets.iter().map(|preset| preset.name)))
            };
            return console.print(
                presets
                    .iter()
                    .find(|preset| folded(preset.name) == folded(name))
                    .ok_or_else(unknown)?
                    .toml
                    .trim_end(),
            );
        }
        let band = |edges: &[Frequency]| {
            edges
                .iter()
                .map(|edge| ((edge.ghz() * 100.0).round() / 100.0).to_string())
                .collect::<Vec<_>>()
                .join("-")
        };
        let constellations = presets.iter().map(|preset| {
            let mask = preset
                .min_elevation
                .map(|angle| format!("{}°", angle.degrees()))
                .unwrap_or_default();
            vec![
                preset.name.into(),
                preset.satellites.to_string(),
                mask,
                band(&preset.bands.uplink),
                band(&preset.bands.downlink),
                preset.description.clone(),
            ]
        });
        let shipped = Shipped::all();
        let files = |benches: bool| {
            shipped
                .iter()
                .filter(move |one| one.is_bench == benches)
                .map(|one| vec![one.name.into(), one.title().into()])
        };
        let climates = Climates::classes()
            .map(|(name, code, description)| vec![name.into(), code.into(), description.into()]);
        let lists = [
            (
                "Constellations, for preset = \"NAME\"",
                table(
                    &[
                        "name",
                        "satellites",
                        "mask",
                        "up, GHz",
                        "down, GHz",
                        "system",
                    ],
                    constellations,
                ),
            ),
            (
                "Scenarios, for `passband init NAME` and `passband run`",
                table(&["name", "study"], files(false)),
            ),
            (
                "Benches, for `passband init NAME` and `passband ber`",
                table(&["name", "study"], files(true)),
            ),
            (
                "Climate classes, for climate = \"NAME\"",
                table(&["name", "Köppen", "climate"], climates),
            ),
        ];
        console.print(
            lists
                .map(|(heading, list)| format!("{heading}\n{list}"))
                .join("\n\n"),
        )
    }
}

/// The modes of the standards, with what a modem needs to name one.
fn modes() -> String {
    let rows = MODES.iter().map(|mode| {
        vec![
            mode.name.into(),
            if mode.is_s2x { "dvb-s2x" } else { "dvb-s2" }.into(),
            if mode.is_short { "short" } else { "normal" }.into(),
            format!("{:.3}", mode.code_rate()),
            format!("{:.4}", mode.efficiency(true)),
            format!("{:.4}", mode.efficiency(false)),
            format!(
                "{:.2}{}",
                mode.threshold_db(),
                if mode.is_threshold_published() {
                    " "
                } else {
                    "*"
                }
            ),
        ]
    });
    let headings = [
        "modcod",
        "standard",
        "frame",
        "LDPC rate",
        "bit/symbol",
        "without pilots",
        "Es/N0 dB",
    ];
    table(&headings, rows)
        + "\n* The standard gives no threshold for this mode: it is measured with our decoder."
}
