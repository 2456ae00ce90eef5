use super::components::{
    Computed, Downlink, LinkDirection, Now, Platforms, Receiver, Transponder, Tuning, Uplink,
};
use super::systems::interference::{Radiating, emitters, tuned};
use super::{Simulation, Step};
use crate::link::emitter_index::{EmitterIndex, Ignored};
use crate::link::hop::CarrierPower;
use crate::scenario::Scenario;
use bevy_ecs::prelude::*;

/// Low, medium and high orbits; stations from sea level to an aircraft; carriers that overlap,
/// touch and miss.
fn crowded_sky() -> Scenario {
    let mut text = String::from(
        "time = { duration = '1 h', step = '5 min' }\nbaseband = { mode = 'analytic' }\n",
    );
    text += "constellation = [{ name = 'c0', preset = 'iridium' }, { name = 'c1', preset = 'ico' \
             }, { name = 'c2', preset = 'molniya' }]\n";
    for k in 0..60 {
        let latitude = k * 37 % 170 - 85;
        let longitude = k * 83 % 360;
        let altitude = k % 5 * 3000;
        let mhz = k % 7 * k % 11 * 9;
        text += &format!(
            "[[station]]\nname = 's{k}'\nlatitude = {latitude}\nlongitude = {longitude}\n\
                 altitude = '{altitude} m'\nmin_elevation = 0\n"
        );
        text += &format!(
            "[[link]]\nfrom = 's{k}'\nto = 's{k}'\nvia = 'c{}'\nuplink = '{} MHz'\n\
                 downlink = '{} MHz'\n",
            k % 3,
            29_000 + mhz,
            19_000 + mhz
        );
        text += &format!(
            "select = '{}'\nmodem = {{ symbol_rate = '{} MBd' }}\n",
            ["all", "highest"][k as usize % 2],
            1 + k % 4 * 4
        );
    }
    Scenario::from_toml(&text).unwrap()
}

/// The pairs of a transmitter and a receiver: all, those that the index leaves, and those that couple.
#[derive(Resource, Default)]
struct Pairs([usize; 3]);

fn compare_with_all_pairs<D: LinkDirection>(
    now: Res<Now>,
    platforms: Platforms,
    senders: Query<Radiating, With<D>>,
    receivers: Query<(&Receiver, &Computed<Tuning>), With<D>>,
    mut pairs: ResMut<Pairs>,
) {
    let all = emitters(&platforms, &senders);
    let index = EmitterIndex::new(all.clone());
    for (receiver, tuning) in &receivers {
        let tuned = tuned(&platforms, receiver, tuning, &now);
        let hears = |emitter| tuned.hears(emitter).map(|arrival| arrival.source);
        let left: Vec<_> = index.around(&tuned, Ignored::default()).collect();
        let mut heard: Vec<_> = left.iter().copied().filter_map(hears).collect();
        heard.sort();
        assert_eq!(heard, all.iter().filter_map(hears).collect::<Vec<_>>());
        for (sum, count) in pairs.0.iter_mut().zip([all.len(), left.len(), heard.len()]) {
            *sum += count;
        }
    }
}

#[test]
fn pruning_changes_nothing() {
    let mut simulation = Simulation::new(&crowded_sky());
    simulation.world_mut().init_resource::<Pairs>();
    simulation.add_systems(
        Step::Budget,
        (
            compare_with_all_pairs::<Uplink>,
            compare_with_all_pairs::<Downlink>,
        ),
    );
    while simulation.advance() {}
    let [all, tried, coupled] = simulation.world().resource::<Pairs>().0;
    assert!(
        coupled > 10_000 && tried < all / 2,
        "{coupled} couple, of {tried} tried and {all} in all"
    );
}

#[test]
#[should_panic(expected = "CarrierPower is read before its system has run")]
fn a_value_of_the_tick_before_cannot_be_read() {
    let mut simulation = Simulation::new(&crowded_sky());
    simulation.advance();
    simulation.add_systems(
        Step::Attenuation,
        |carriers: Query<&Computed<CarrierPower>>| {
            carriers
                .iter()
                .for_each(|carrier| assert!(carrier.received.watts() > 0.0));
        },
    );
    simulation.advance();
}

#[test]
fn carriers_share_one_transponder_which_goes_when_they_have_left() {
    let link = |mhz: u32| {
        format!(
            "[[link]]\nname = 'l{mhz}'\nto = 's'\ndownlink = '{mhz} MHz'\nchannel = 'a'\nselect = 'highest'\n"
        )
    };
    let text = "time = { duration = '1 h', step = '1 min' }\nconstellation = [{ name = 'c', preset = 'iridium' }]\n\
        station = [{ name = 's', latitude = 70, longitude = 0 }]\n".to_owned();
    let scenario =
        Scenario::from_toml(&(text + &link(19_400) + &link(19_420) + &link(19_440))).unwrap();
    let (mut simulation, mut seen) = (Simulation::new(&scenario), Vec::new());
    while simulation.advance() {
        let world = simulation.world_mut();
        let now: Vec<_> = world
            .query::<&Transponder>()
            .iter(world)
            .map(|one| one.0.satellite)
            .collect();
        assert_eq!(now.len(), 1);
        seen.extend(now);
    }
    seen.dedup();
    assert!(seen.len() > 5, "{seen:?}");
}
