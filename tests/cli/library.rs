//! The library's entry points, as a program outside the crate uses them.

use crate::scenes::*;
use crate::support::Sandbox;
use passband::bevy_ecs::{self, prelude::*};
use passband::sim::{Hops, Link, Now, Quality, Run, Satellite, Simulation, Step, Via};
use passband::units::Loss;
use passband::{Error, Scenario};

/// How many ticks a link has lived.
#[derive(Component)]
struct Age(u32);

fn grow_older(mut commands: Commands, mut links: Query<(Entity, Option<&mut Age>), With<Link>>) {
    for (entity, age) in &mut links {
        match age {
            Some(mut age) => age.0 += 1,
            None => _ = commands.entity(entity).insert(Age(1)),
        }
    }
}

#[test]
fn a_link_entity_lives_as_long_as_its_contact() {
    let sandbox = Sandbox::new();
    let scenario = Scenario::load_with(
        crate::support::project("scenarios/ka-leo.toml"),
        &["baseband.mode=analytic"],
    )
    .unwrap();
    let mut simulation = Simulation::new(&scenario);
    simulation.add_systems(Step::Select, grow_older);
    let mut seen = Vec::new();
    while simulation.advance() {
        let world = simulation.world_mut();
        let (via, age, quality) = world
            .query::<(&Via, &Age, &Quality)>()
            .single(world)
            .unwrap();
        seen.push((
            world
                .get::<Satellite>(via.entity())
                .unwrap()
                .name()
                .to_owned(),
            age.0,
            quality.sinr().db(),
        ));
    }
    Run::new(&scenario).write(sandbox.path("out")).unwrap();
    let links = sandbox.table("out/links");
    let ages = sandbox
        .table("out/contacts")
        .numbers("duration_s")
        .into_iter()
        .flat_map(|seconds| 1..=seconds as u32 / 10);
    let expected: Vec<_> = links
        .texts("satellite")
        .into_iter()
        .zip(ages)
        .zip(links.numbers("sinr_db"))
        .map(|((name, age), sinr)| (name, age, sinr))
        .collect();
    assert_eq!(seen, expected);
}

#[test]
fn a_system_of_ones_own_reaches_the_tables() {
    fn fade(now: Res<Now>, mut links: Query<&mut Hops>) {
        links.iter_mut().for_each(|mut hops| {
            hops.downlink_mut()
                .unwrap()
                .add_loss(Loss::from_db(now.tick() as f64))
        });
    }
    let sandbox = Sandbox::new();
    let scenario = Scenario::from_toml(
        &[OVERHEAD, DOWNLINK]
            .concat()
            .replace("\"10 s\"", "\"30 s\""),
    )
    .unwrap();
    let run = || {
        Run::new(&scenario)
            .customize(|simulation| _ = simulation.add_systems(Step::Attenuation, fade))
    };
    let summary = run().write(sandbox.path("out")).unwrap();
    let links = sandbox.table("out/links");
    assert_eq!(links.numbers("down_other_db"), [0.0, 1.0, 2.0]);
    near(
        summary[0].median_sinr.unwrap().db(),
        links.first("sinr_db") - 1.0,
        0.005,
    );
    assert!(matches!(
        run().write(sandbox.path("out")),
        Err(Error::Input(_))
    ));
}
