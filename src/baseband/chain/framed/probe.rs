//! A look inside a job's first counted frame.

use super::batch::Batch;
use super::design::{Design, Shape};
use super::sender::Sender;
use super::setup::FramedBurst;
use crate::baseband::chain::Scope;
use crate::baseband::{Framing, Job, Probe};
use num_complex::Complex32;

/// The most symbols that are kept.
const MOST_SYMBOLS: usize = 8192;

/// Runs a burst of one frame twice: to learn where that frame lies, and to watch it.
pub fn probe(job: &Job) -> Probe {
    let design = Design::new(Shape::of(job));
    let setup = design.setup(job);
    let Some(burst) = setup
        .burst(0)
        .map(|burst| FramedBurst { frames: 1, ..burst })
    else {
        return Probe::default();
    };
    let run = |scope: Option<Scope>| {
        let mut batch = Batch::new(&design, &[burst]);
        batch.last.lanes[0].recording.marks = Some(Vec::new());
        batch.last.scope = scope;
        while !batch.advance(1 << 20) {}
        batch
    };
    let first = run(None).last.lanes[0].counter.first.unwrap_or_default() as usize * design.period;
    let length = MOST_SYMBOLS.min(setup.frame_length as usize * design.period);
    let batch = run(Some(Scope::of_symbols(
        job,
        design.channel.samples_per_symbol,
        first..first + length,
    )));
    let (lane, mut probe) = (
        &batch.last.lanes[0],
        batch.last.scope.map(Scope::finish).unwrap_or_default(),
    );

    let (marks, period) = (
        lane.recording.marks.as_deref().unwrap_or_default(),
        design.period as f64,
    );
    for (symbol, point) in probe.trace.iter_mut().enumerate() {
        let time = symbol as f64 / period;
        let Some(mark) = marks[..marks.partition_point(|mark| mark.time <= time)].last() else {
            continue;
        };
        let carrier = mark.carrier.after(time - mark.time);
        point.gain_db = Some(20.0 * mark.gain.max(1e-15).log10());
        point.phase_deg = Some(360.0 * (carrier.phase - carrier.phase.round()));
        point.frequency_hz = Some(carrier.frequency * job.modem.symbol_rate.baud() / period);
    }
    let symbols = &batch.workspace.received.symbols;
    probe.decisions = at_unit_power(
        (0..symbols.len().min(MOST_SYMBOLS))
            .map(|index| symbols.at(index))
            .collect(),
    );
    if let Framing::Dvb { .. } = setup.framing {
        let mut sender = Sender::new(
            &design,
            setup.framing,
            setup.predistorter.as_ref(),
            job.key,
            0,
        );
        probe.sent = (0..length).map(|_| sender.pulse()).collect();
    }
    probe
}

fn at_unit_power(symbols: Vec<Complex32>) -> Vec<Complex32> {
    let power = symbols.iter().map(Complex32::norm_sqr).sum::<f32>() / symbols.len().max(1) as f32;
    symbols
        .into_iter()
        .map(|symbol| symbol / power.max(f32::MIN_POSITIVE).sqrt())
        .collect()
}
