//! The budget and the samples check each other: the error vector that one expects, and the other shows.

use super::digest::Digest;
use crate::input::Problem;
use crate::model::{Case, Service};
use crate::units::Ratio;

/// The most that they may differ, beyond the scatter of the samples.
const MOST_DB: f64 = 1.5;
/// Error vectors this far under the carrier are those of the receiver's own loops and filters.
const CLEAN_DB: f64 = 24.0;
/// This far under the threshold both show a broken link, by however much.
const BROKEN_DB: f64 = 3.0;

/// Where one link's samples and its budget disagree.
#[derive(Default)]
pub struct Agreement {
    compared: u64,
    apart: u64,
    /// With the decibels by which the samples are worse.
    worst: Option<(f64, Box<Digest>)>,
}

impl Agreement {
    pub fn add(&mut self, service: &Service, row: &Digest) {
        let Some((counted, expected)) = row.counted.as_ref().zip(row.evm_theory) else {
            return;
        };
        let [budget_db, samples_db] =
            [expected, counted.evm].map(|evm| (-20.0 * evm.log10()).min(CLEAN_DB));
        let worse_db = budget_db - samples_db;
        // An uncoded modem need not lock where only a coded mode closes.
        let is_excused = !counted.locked && (row.available || row.margin_db < Ratio::ZERO);
        if is_excused || row.margin_db.db() + (-worse_db).max(0.0) < -BROKEN_DB {
            return;
        }
        self.compared += 1;
        // Three standard deviations of a mean of squares.
        let symbols = counted.bits as f64 / f64::from(service.modem.bits_per_symbol());
        if worse_db.abs() > MOST_DB + Ratio::from_linear(1.0 + 3.0 / symbols.sqrt()).db() {
            self.apart += 1;
            if self
                .worst
                .as_ref()
                .is_none_or(|(most_db, _)| worse_db.abs() > most_db.abs())
            {
                self.worst = Some((worse_db, Box::new(row.clone())));
            }
        }
    }

    /// The largest difference in decibels, and what the user is to be told of it.
    pub fn finding(&self, case: &Case, service: &Service) -> Option<Disagreement> {
        let (worse_db, row) = self.worst.as_ref()?;
        let (reason, fix) = likely_reason(case, service, row);
        let message = format!(
            "the samples of `{}` are {:.1} dB {} than its budget at {}, and more than {MOST_DB} dB apart \
             in {} of {} rows; the likely reason is {reason}",
            service.name,
            worse_db.abs(),
            if *worse_db > 0.0 { "worse" } else { "better" },
            case.timeline.time(row.tick as u64),
            self.apart,
            self.compared,
        );
        Some(Disagreement {
            size_db: worse_db.abs(),
            links: 1,
            message,
            fix,
        })
    }
}

/// The worst disagreement of a run.
pub struct Disagreement {
    size_db: f64,
    /// How many links disagree, each case of a sweep by itself.
    links: usize,
    message: String,
    fix: &'static str,
}

impl Disagreement {
    pub fn worse(self, other: Self) -> Self {
        let links = self.links + other.links;
        Self {
            links,
            ..if other.size_db > self.size_db {
                other
            } else {
                self
            }
        }
    }

    pub fn warning(self) -> Problem {
        let others = match self.links - 1 {
            0 => String::new(),
            more => format!(" (and {more} more, by less: compare `evm` with `evm_theory`)"),
        };
        Problem::warning(format!("{}{others}", self.message)).fix(self.fix)
    }
}

fn likely_reason(case: &Case, service: &Service, row: &Digest) -> (&'static str, &'static str) {
    let (modem, baud) = (&service.modem, service.modem.symbol_rate.baud());
    let moves = row.hops().iter().any(|hop| {
        hop.residual_doppler_hz
            .is_some_and(|shift| shift.hz().abs() > 0.01 * baud)
            || hop
                .residual_doppler_rate_hz_s
                .is_some_and(|rate| rate.hz_s().abs() > 1e-6 * baud * baud)
    });
    let is_locked = row.counted.as_ref().is_some_and(|counted| counted.locked);
    let is_jammed = row.snr_db.db() - row.sinr_db.db() > 1.0;
    let matters =
        |level: Option<Ratio>| level.is_some_and(|level| level.db() < row.sinr_db.db() + 6.0);
    let pulses = case
        .jammers
        .iter()
        .any(|jammer| jammer.waveform.pulse.is_some() || jammer.waveform.sweep_period.is_some());
    let trust = "the budget is approximate there, so trust `evm` and `ber`";
    if moves {
        (
            "a Doppler shift or rate that the receiver cannot follow",
            "correct more of it in the link's `doppler`, or raise the symbol rate or the modem's `carrier_loop_bandwidth`",
        )
    } else if is_jammed && pulses {
        (
            "a jammer whose pulses or sweeps are too slow for the bits that were counted",
            "raise `baseband.errors` and `baseband.max_bits`",
        )
    } else if is_jammed && !is_locked {
        (
            "an interferer that pulls the receiver's loops",
            "the budget takes them for locked, so trust `ber` and `available`",
        )
    } else if modem.follows_hops() && row.cim_db.is_some() {
        (
            "`reduced_bandwidth`, which leaves most of the tube's load out of the samples",
            "leave that key out",
        )
    } else if is_jammed && row.cim_db.is_some() {
        ("a strong interferer in the tube", trust)
    } else if matters(row.cd_db) {
        (
            "the transponder's filters, behind which the timing loop settles off the best instant",
            trust,
        )
    } else if matters(row.cim_db) && is_locked {
        ("the tube's intermodulation", trust)
    } else {
        (
            "the receiver's loops, which the budget takes for perfect",
            "see what they cost with the modem's sync = \"ideal\"",
        )
    }
}
