//! The chain from bits to bits, for one batch of bursts: one in each lane.
//!
//! ```text
//! symbols -> spreading -> pulses -> uplink -> transponder -> downlink
//!         -> tuner -> matched filter -> timing -> frames -> carrier -> detector -> count
//! ```
//!
//! Samples stream through in blocks that fit the first-level cache. From the timing loop on, the
//! stages work on the symbols of a whole burst.

mod channel;
mod count;
mod design;
mod frame;
mod interference;
mod modulator;
mod path;
mod receiver;
mod scope;
mod spreading;
mod transmitter;
mod transponder;

pub use count::{Count, Sums};
pub use design::{Design, Shape};
pub use interference::sources;
pub use scope::Scope;
pub use transponder::Levels;

use super::{Direction, Job};
use crate::dsp::{Iq, LANES, Lanes};
use crate::random::StreamKey;
use channel::Channel;
use path::Legs;
use receiver::Reception;
use std::cell::RefCell;

/// One burst of one job.
#[derive(Clone, Copy)]
pub struct Burst<'a> {
    /// Its job.
    pub job: &'a Job,
    /// The job's operating point.
    pub levels: Levels,
    /// Its place among the job's bursts.
    pub index: u64,
}

/// The bursts of one batch.
type Bursts<'a> = [Burst<'a>; LANES];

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

impl Burst<'_> {
    fn key(&self, purpose: &str) -> StreamKey {
        self.job.key.named(purpose).numbered(self.index)
    }
}

/// The amplifier of a job that has one, without the rest of its chain.
pub fn tube_alone(job: &Job) -> impl FnMut(&mut [Iq]) + use<> {
    let mut job = job.clone();
    job.transponder
        .iter_mut()
        .for_each(|transponder| transponder.bandwidth = None);
    let design = Design::new(Shape::of(&job));
    let levels = Levels::of(&job, &design);
    move |block| {
        let bursts = [Burst {
            job: &job,
            levels,
            index: 0,
        }; LANES];
        if let Some(payload) = &design.payload {
            transponder::Repeater::new(payload, &bursts).relay(block, &mut None);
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
            let (mut first_hop, mut on_air) = (Legs::ahead_of_transponder(&bursts), &*sent);
            let mut on_board = Vec::new();

            if design.shape.regenerative {
                let uplink = std::mem::replace(&mut first_hop, Legs::none(&bursts));
                let mut channel = Channel::new(design, sent, Legs::none(&bursts), None, uplink);
                reception.receive(design, &mut channel);
                on_board = count::count(design, batch, reception, sent, sent, Direction::Up);
                design.frame.remodulate(reception.symbols(), sent, relayed);
                on_air = relayed;
            }

            let mut channel = Channel::new(
                design,
                on_air,
                first_hop,
                Some(&bursts),
                Legs::last(&bursts),
            );
            channel.scope = scope.take();
            reception.receive(design, &mut channel);
            let mut counts = count::count(design, batch, reception, on_air, sent, Direction::Down);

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
