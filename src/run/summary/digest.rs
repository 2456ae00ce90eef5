//! The columns of the `links` table that the whole-run tables are made from.

use crate::record::tables::Undisturbed;
use crate::record::{self, RowBatches, table};
use crate::units::{Angle, Frequency, FrequencyRate, Loss, Ratio};
use smol_str::SmolStr;

table! {
    pub struct Digest {
        pub case: i32,
        pub tick: i64,
        pub link: SmolStr,
        pub satellite: SmolStr,
        pub from_station: Option<SmolStr>,
        pub to_station: Option<SmolStr>,
        pub modcod: Option<SmolStr>,
        pub mode_margin_db: Option<Ratio>,
        pub input_backoff_db: Option<Loss>,
        pub delay_ms: f64,
        pub sinr_db: Ratio,
        pub snr_db: Ratio,
        pub margin_db: Ratio,
        pub available: bool,
        pub impairment: Option<SmolStr>,
        pub impairment_db: Loss,
        pub throughput_bit_s: f64,
        pub undisturbed: Option<Undisturbed>,
        pub evm_theory: Option<f64>,
        pub cim_db: Option<Ratio>,
        pub cd_db: Option<Ratio>,
        pub epfd_dbw_m2: Option<f64>,
        pub counted as "": Option<CountDigest>,
        pub up: HopDigest,
        pub down: HopDigest,
    }
}

table! {
    pub struct CountDigest {
        pub bits: i64,
        pub bit_errors: i64,
        pub evm: f64,
        pub locked: bool,
        pub frames: Option<i64>,
        pub frame_errors: Option<i64>,
    }
}

table! {
    pub struct HopDigest {
        pub beam: Option<i32>,
        pub elevation_deg: Option<Angle>,
        pub doppler_hz: Option<Frequency>,
        pub residual_doppler_hz: Option<Frequency>,
        pub residual_doppler_rate_hz_s: Option<FrequencyRate>,
        pub tilt_deg: Option<Angle>,
        pub in_db: Option<Ratio>,
        pub strongest_source: Option<SmolStr>,
        pub fade_margin_db: Option<Loss>,
    }
}

/// All the rows of a run, in order.
pub struct Digests {
    batches: RowBatches<Digest>,
    /// Those that have been read, and belong to a later block.
    ahead: Vec<Digest>,
}

impl Digests {
    pub fn new(batches: RowBatches<Digest>) -> Self {
        Self {
            batches,
            ahead: Vec::new(),
        }
    }

    /// About so many of a case's next rows, with all or none of each link at each tick. Empty at its end.
    /// They take the memory of the last `rows`.
    pub fn next_block(
        &mut self,
        case: usize,
        size: usize,
        mut rows: Vec<Digest>,
    ) -> record::Result<Vec<Digest>> {
        rows.clear();
        rows.append(&mut self.ahead);
        let end = loop {
            let own = rows.partition_point(|row| row.case as usize <= case);
            let ahead_of_last = rows
                .last()
                .and_then(|last| rows.iter().rposition(|row| !row.goes_with(last)));
            match ahead_of_last {
                _ if own < rows.len() => break own,
                Some(position) if rows.len() >= size => break position + 1,
                _ => {}
            }
            match self.batches.next() {
                Some(batch) => rows.append(&mut batch?),
                None => break own,
            }
        };
        self.ahead.extend(rows.drain(end..));
        Ok(rows)
    }
}

impl Digest {
    /// Whether it is of the same link and tick as another.
    pub fn goes_with(&self, other: &Self) -> bool {
        (self.case, self.tick, &self.link) == (other.case, other.tick, &other.link)
    }

    pub fn hops(&self) -> [&HopDigest; 2] {
        [&self.up, &self.down]
    }

    pub fn stations(&self) -> [&Option<SmolStr>; 2] {
        [&self.from_station, &self.to_station]
    }

    /// Whether it works better than another row: by being available, and then by its margin.
    pub fn beats(&self, other: &Self) -> bool {
        (self.available, self.margin_db.db()) > (other.available, other.margin_db.db())
    }

    /// Why the link is broken, if its margin does not show that.
    pub fn failure(&self) -> Option<&'static str> {
        if self.available || self.margin_db < Ratio::ZERO {
            return None;
        }
        match &self.counted {
            _ if self
                .mode_margin_db
                .is_some_and(|margin| margin < Ratio::ZERO) =>
            {
                Some("ACM delay")
            }
            Some(counted) if !counted.locked => Some("loss of lock"),
            Some(counted) if counted.frames.is_some() => Some("frame errors"),
            counted => counted.as_ref().map(|_| "bit errors"),
        }
    }

    /// The lower of the two elevations.
    pub fn elevation(&self) -> Angle {
        self.hops()
            .iter()
            .filter_map(|hop| hop.elevation_deg)
            .fold(Angle::from_degrees(90.0), Angle::min)
    }

    /// What holds the link back and, if that is interference, who.
    pub fn cause(&self) -> (SmolStr, Option<SmolStr>) {
        let cause = self
            .impairment
            .clone()
            .unwrap_or_else(|| "path loss".into());
        let level = |hop: &HopDigest| hop.in_db.map_or(f64::MIN, Ratio::db);
        let disturbed = self
            .hops()
            .into_iter()
            .filter(|hop| &*cause == "interference" && hop.strongest_source.is_some());
        let source = disturbed
            .max_by(|a, b| level(a).total_cmp(&level(b)))
            .and_then(|hop| hop.strongest_source.clone());
        (cause, source)
    }
}
