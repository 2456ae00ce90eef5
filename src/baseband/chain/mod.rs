//! The chain from bits to bits, for one batch of bursts: one in each lane.
//!
//! ```text
//! symbols -> spreading -> pulses -> uplink -> transponder -> downlink
//!         -> tuner -> matched filter -> timing -> frames -> carrier -> detector -> count
//! ```
//!
//! Samples stream through in blocks that fit the first-level cache. From the timing loop on, the
//! stages work on the symbols of a whole burst. That is uncoded PSK: the waveforms of the standards take
//! the same channel, with the transmitters and receivers of [`framed`].

mod burst;
mod burst_hops;
mod channel;
mod channel_design;
mod count;
mod design;
mod frame;
pub mod framed;
mod hop;
mod interference;
mod jitter;
mod loop_design;
mod medium;
mod modulator;
mod payload;
mod receiver;
mod scope;
mod spreading;
mod transmitter;
mod transponder;

use burst::Bursts;
pub use burst::{Burst, Levels};
pub use count::{Count, Sums};
pub use design::{Design, Shape};
pub use interference::sources;
pub use scope::Scope;

use super::{Direction, Job};
use crate::dsp::{Iq, LANES, Lanes};
use burst_hops::BurstHops;
use channel::Channel;
use count::Sent;
use receiver::Reception;
use std::cell::RefCell;

/// The buffers that hold a whole burst. Each thread keeps its own, to spare it the page faults.
#[derive(Default)]
struct Workspace {
    sent: Vec<Lanes>,
    relayed: Vec<Lanes>,
    reception: Reception,
}

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

/// The amplifier of a job that has one, without the rest of its chain.
pub fn tube_alone(job: &Job) -> impl FnMut(&mut [Iq]) + use<> {
    let mut job = job.clone();
    job.transponder
        .iter_mut()
        .for_each(|transponder| transponder.bandwidth = None);
    let design = Design::new(Shape::of(&job));
    let levels = design.levels(&job);
    move |block| {
        let bursts = [design.burst(&job, levels, 0); LANES];
        if let Some(payload) = &design.channel.payload {
            transponder::Repeater::new(&design.channel, payload, &bursts)
                .relay(block, None, &mut None);
        }
    }
}

/// Runs from one to [`LANES`] bursts of this design. A scope watches the first of them.
pub fn run(design: &Design, batch: &[Burst], scope: &mut Option<Scope>) -> Vec<Count> {
    let bursts: Bursts = std::array::from_fn(|lane| batch[lane.min(batch.len() - 1)]);
    WORKSPACE.with_borrow_mut(
        |Workspace {
             sent,
             relayed,
             reception,
         }| {
            design
                .frame
                .draw(bursts.map(|burst| burst.key("data")), sent);
            let (mut first_hop, mut on_air) = (BurstHops::ahead_of_transponder(&bursts), &*sent);
            let (pilots, mut on_board) = (design.frame.pilots(sent), Vec::new());

            if design.shape.channel.regenerative {
                let uplink = std::mem::replace(&mut first_hop, BurstHops::none(&bursts));
                let mut channel =
                    Channel::new(design, sent, BurstHops::none(&bursts), None, uplink);
                reception.receive(design, &pilots, &mut channel);
                let up = Sent {
                    on_air: sent,
                    noise_rms: uplink.noise_rms(),
                    receiver: Direction::Up,
                };
                on_board = count::count(design, batch, reception, up, sent);
                design.frame.remodulate(reception.symbols(), sent, relayed);
                on_air = relayed;
            }

            let last_hop = BurstHops::last(&bursts);
            let mut channel = Channel::new(design, on_air, first_hop, Some(&bursts), last_hop);
            channel.scope = scope.take();
            reception.receive(design, &pilots, &mut channel);
            let down = Sent {
                on_air,
                noise_rms: last_hop.noise_rms(),
                receiver: Direction::Down,
            };
            let mut counts = count::count(design, batch, reception, down, sent);

            for (lane, count) in counts.iter_mut().enumerate() {
                (count.sums.tube_input, count.sums.tube_output) = channel.tube_powers(lane);
            }
            for (count, uplink) in counts.iter_mut().zip(on_board) {
                count.sums.unlocked = count.sums.unlocked.max(uplink.sums.unlocked);
                count.on_board = Some(uplink.evidence);
            }
            *scope = channel.scope;
            if let Some(scope) = scope {
                scope.see_decisions(design, reception.symbols(), counts[0].sums.symbols);
            }
            counts
        },
    )
}
