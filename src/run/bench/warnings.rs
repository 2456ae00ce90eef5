//! What a reader of a bench's rows could mistake.

use crate::baseband::Job;
use crate::input::{Problem, Problems};
use crate::record::tables::BerRow;
use crate::scenario::Bench;
use std::collections::BTreeMap;

const MAX_NAMED: usize = 8;

/// The warnings about some rows, by point. The bench's own are not repeated.
pub fn about(bench: &Bench, rows: &[BerRow]) -> Problems {
    let mut points = BTreeMap::<_, Vec<_>>::new();
    for row in rows {
        let mut warn = |what, why| points.entry((what, why)).or_default().push(row.point);
        let point = &bench.points[row.point as usize];
        if point.target_fer.is_some() && row.degradation_db.is_none() {
            warn(
                "no Es/N0 within 16 dB of the threshold gives the `target_fer`",
                "something other than the downlink's noise decides there",
            );
        }
        if row
            .counted
            .frames
            .as_ref()
            .is_some_and(|frames| frames.acquisition_s.is_none())
        {
            warn(
                "the receiver never locked",
                "its frames count as lost; sync = \"ideal\" shows what the decoder alone can do",
            );
        }
        match row.counted.estimate_note {
            Some(note)
                if bench
                    .warnings()
                    .warnings()
                    .any(|warning| warning.message() == note) => {}
            Some(note) => warn("no estimate", note),
            // Above a code's cliff, no errors are what is expected.
            None if point.job.modem.decodes() => {}
            None if row.counted.bit_errors == 0
                && (point.job.framing().is_some() || point.job.modem.equalizes()) =>
            {
                warn(
                    "no errors",
                    "only `ber_high` bounds the BER; raise `stop.max_bits`",
                );
            }
            None if row.counted.bit_errors == 0 && row.counted.ber_estimate.is_none() => warn(
                "no errors",
                "only `ber_high` bounds the BER; raise `stop.max_bits`, or set \
                 estimator = \"auto\"",
            ),
            None => {}
        }
        if ends_within_ramp(&point.job, row) {
            warn(
                "only a part of the Doppler ramp was simulated",
                "raise `stop.errors` or `stop.max_bits`",
            );
        }
    }
    let mut warnings = Problems::default();
    for ((what, why), points) in points {
        warnings.push(Problem::warning(format!(
            "{what} at {}: {why}",
            named(&points)
        )));
    }
    warnings
}

fn ends_within_ramp(job: &Job, row: &BerRow) -> bool {
    let seconds = (row.symbols + 1) as f64 / job.modem.symbol_rate.baud();
    let ramps = job
        .uplink
        .iter()
        .chain(&job.downlink)
        .filter(|hop| hop.doppler_rate.hz_s() != 0.0);
    ramps
        .filter_map(|hop| hop.ramp_duration)
        .any(|ramp| seconds < ramp.seconds())
}

fn named(points: &[i32]) -> String {
    let names: Vec<_> = points.iter().take(MAX_NAMED).map(i32::to_string).collect();
    match points.len() {
        1 => format!("point {}", names[0]),
        ..=MAX_NAMED => format!("points {}", names.join(", ")),
        all => format!("points {} and {} more", names.join(", "), all - MAX_NAMED),
    }
}
