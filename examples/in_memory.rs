//! A scenario from typed values, and its tables as Arrow, with no file and no folder.
//!
//! `cargo run --release --example in_memory`

use passband::arrow::{array::AsArray, compute::min, datatypes::Float64Type};
use passband::sim::Run;
use passband::spec::{
    Baseband, BasebandMode, Climate, Constellation, Link, Scenario, Selection, Station,
};
use passband::units::Angle;

fn main() -> passband::Result<()> {
    let station = Station::new()
        .name("munich")
        .latitude(Angle::from_degrees(48.1))
        .longitude(Angle::from_degrees(11.6))
        .climate(Climate::new().class("temperate"));
    let scenario = Scenario::new()
        .constellation(Constellation::new().name("leo").preset("iridium"))
        .station(station)
        .link(Link::new().to("munich").select(Selection::Highest))
        .baseband(Baseband::new().mode(BasebandMode::Analytic))
        .build()?;
    let results = Run::new(&scenario)
        .on_progress(|progress| eprint!("\r{} of {} ticks", progress.done, progress.total))
        .collect()?;
    let links = results.table("links")?;

    eprintln!();
    for warning in results.warnings() {
        eprintln!("warning: {warning}");
    }
    if let Some(sinr_db) = min(links["sinr_db"].as_primitive::<Float64Type>()) {
        println!(
            "the lowest SINR of {} ticks is {sinr_db:.1} dB",
            links.num_rows()
        );
    }
    Ok(())
}
