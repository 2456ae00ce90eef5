//! A look inside the chain: one burst of a job, written as SigMF recordings and Parquet tables.

mod eye;

use crate::baseband::{self, Job, Probe};
use crate::dsp::welch;
use crate::record::dump::{self, AboutRow, ConstellationRow, SentRow, SpectrumRow, Tap, TraceRow};
use std::path::Path;

/// Runs the job's first burst and writes it into `folder`. The job must have passed [`Job::check`].
pub(crate) fn write(folder: &Path, job: &Job, description: &str) -> crate::error::Result<()> {
    let probe = baseband::probe(job);
    let symbol_rate = job.modem.symbol_rate;
    dump::prepare(folder)?;
    for (tap, samples, rate) in [
        (Tap::TubeInput, &probe.tube_input, probe.sample_rate),
        (Tap::TubeOutput, &probe.tube_output, probe.sample_rate),
        (Tap::ReceiverInput, &probe.receiver_input, probe.sample_rate),
        (Tap::Decisions, &probe.decisions, symbol_rate.bandwidth()),
    ] {
        dump::write_recording(folder, tap, samples, rate, description)?;
    }
    dump::write_table(folder, &spectra(&probe, job))?;
    dump::write_table(folder, &traces(&probe, job))?;
    dump::write_table(folder, &constellation(&probe))?;
    let sent = (0..).zip(&probe.sent).map(|(symbol, point)| SentRow {
        symbol,
        i: point.re.into(),
        q: point.im.into(),
    });
    dump::write_table(folder, &sent.collect::<Vec<_>>())?;
    dump::write_table(folder, &eye::of(&probe, job))?;
    let about = AboutRow {
        description: description.into(),
        sample_rate_hz: probe.sample_rate,
        symbol_rate_bd: symbol_rate.baud(),
    };
    Ok(dump::write_table(folder, &[about])?)
}

fn spectra(probe: &Probe, job: &Job) -> Vec<SpectrumRow> {
    let bins = welch::bins_for(probe.receiver_input.len());
    let bin_width = probe.sample_rate / bins as f64;
    let bins_a_symbol_rate = job.modem.symbol_rate.bandwidth() / bin_width;
    let [input, output, received] = [&probe.tube_input, &probe.tube_output, &probe.receiver_input]
        .map(|samples| welch::power_shares(samples, bins));
    let row = |bin: usize| {
        let db = |shares: &Option<Vec<f64>>| {
            Some(10.0 * (shares.as_ref()?[bin] * bins_a_symbol_rate).log10())
        };
        SpectrumRow {
            frequency_hz: bin_width * (bin as f64 - bins as f64 / 2.0),
            tube_input_db: db(&input),
            tube_output_db: db(&output),
            receiver_input_db: db(&received),
        }
    };
    (0..bins).map(row).collect()
}

fn traces(probe: &Probe, job: &Job) -> Vec<TraceRow> {
    (0..)
        .zip(&probe.trace)
        .map(|(symbol, point)| TraceRow {
            symbol,
            time_s: symbol as f64 / job.modem.symbol_rate.baud(),
            gain_db: point.gain_db,
            timing_symbols: point.timing_symbols,
            phase_deg: point.phase_deg,
            frequency_hz: point.frequency_hz,
            input_backoff_db: point.input_backoff_db,
            tube_phase_deg: point.tube_phase_deg,
        })
        .collect()
}

fn constellation(probe: &Probe) -> Vec<ConstellationRow> {
    (0..)
        .zip(&probe.decisions)
        .map(|(symbol, sample)| ConstellationRow {
            symbol,
            i: sample.re.into(),
            q: sample.im.into(),
        })
        .collect()
}
