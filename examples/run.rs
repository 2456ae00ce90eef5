//! A run from Rust: how much of the hour survives the jammer, at three strengths?
//!
//! `cargo run --release --example run`

use passband::Scenario;
use passband::sim::Run;

fn main() -> passband::Result<()> {
    for eirp in ["30 dBW", "40 dBW", "50 dBW"] {
        let settings = [
            &format!("jammer.rogue.eirp={eirp}"),
            "baseband.mode=analytic",
        ];
        let scenario = Scenario::load_with("scenarios/ka-leo.toml", &settings)?;
        for link in Run::new(&scenario).overwrite().write("out-example")? {
            println!(
                "{eirp}: {} is available {:.1} % of the time",
                link.link,
                link.availability.percent()
            );
        }
    }
    Ok(())
}
