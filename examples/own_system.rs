//! A component and a system of one's own: snow settles on a station's dish, and weakens its downlinks.
//!
//! `cargo run --release --example own_system`

use passband::Scenario;
use passband::bevy_ecs::{self, prelude::*};
use passband::sim::{Hops, Now, ReceivedAt, Run, Simulation, Station, Step};
use passband::units::Loss;

#[derive(Component)]
struct Snowfall {
    loss_per_hour: Loss,
}

fn snow_on_dishes(
    now: Res<Now>,
    stations: Query<&Snowfall>,
    mut links: Query<(&ReceivedAt, &mut Hops)>,
) {
    for (station, mut hops) in &mut links {
        if let (Ok(snowfall), Some(downlink)) =
            (stations.get(station.entity()), hops.downlink_mut())
        {
            downlink.add_loss(snowfall.loss_per_hour * now.elapsed().hours());
        }
    }
}

fn let_it_snow(simulation: &mut Simulation) {
    let world = simulation.world_mut();
    let mut stations = world.query::<(Entity, &Station)>();
    if let Some((munich, _)) = stations
        .iter(world)
        .find(|(_, station)| station.name() == "munich")
    {
        world.entity_mut(munich).insert(Snowfall {
            loss_per_hour: Loss::from_db(10.0),
        });
    }
    simulation.add_systems(Step::Attenuation, snow_on_dishes);
}

fn main() -> passband::Result<()> {
    let scenario = Scenario::load_with("scenarios/ka-leo.toml", &["baseband.mode=analytic"])?;
    let dry = Run::new(&scenario).overwrite().write("out-example")?;
    let snowy = Run::new(&scenario)
        .overwrite()
        .customize(let_it_snow)
        .write("out-example")?;
    println!(
        "available {:.1} % of the time, and {:.1} % in snow",
        dry[0].availability.percent(),
        snowy[0].availability.percent()
    );
    println!("the snow's loss is the column down_other_db of out-example/links");
    Ok(())
}
