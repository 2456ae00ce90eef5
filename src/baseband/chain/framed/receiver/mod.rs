//! The receivers of frames. Each is given a [`Recording`] and its modem's settings. Only with ideal
//! synchronisation may it look at what was sent.

mod dvbs2;
mod equalizer;
mod interface;
mod telemetry;
mod timing;
mod tracker;

pub use dvbs2::demap;
pub use interface::{IDEAL_LEAD, Received, Receiver, Status, Workspace};

use super::design::Design;
use crate::baseband::Job;

/// The Doppler rate that a receiver expects, in hertz a second: that of a low orbit in Ka band. It
/// follows a few times as much.
const DOPPLER_RATE: f64 = 5e3;

/// The receiver of a job.
pub fn of<'a>(design: &'a Design, job: &Job) -> Box<dyn Receiver + 'a> {
    let periods_a_second = job.modem.symbol_rate.baud() / design.period as f64;
    let chirp = DOPPLER_RATE / periods_a_second.powi(2);
    match (design.modem.standard, design.is_ideal()) {
        (Some(_), false) => Box::new(dvbs2::Blind::new(&design.modem, chirp)),
        (Some(_), true) => Box::new(dvbs2::Ideal::new(&design.modem)),
        (None, _) => telemetry::receiver(design, chirp),
    }
}
