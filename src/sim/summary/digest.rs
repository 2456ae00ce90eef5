//! The columns of the `links` table that the whole-run tables are made from.

use crate::record::{self, FromColumns, Results, Table, table};
use crate::units::{Angle, Frequency, Loss, Ratio};
use std::sync::Arc;

table! {
    pub struct Digest {
        pub case: i32,
        pub tick: i64,
        pub link: Arc<str>,
        pub satellite: Arc<str>,
        pub delay_ms: f64,
        pub sinr_db: Ratio,
        pub snr_db: Ratio,
        pub impairment: Option<Arc<str>>,
        pub impairment_db: Loss,
        pub throughput_bit_s: f64,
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
        pub locked: bool,
    }
}

table! {
    pub struct HopDigest {
        pub elevation_deg: Option<Angle>,
        pub doppler_hz: Option<Frequency>,
        pub in_db: Option<Ratio>,
        pub strongest_source: Option<Arc<str>>,
        pub fade_margin_db: Option<Loss>,
    }
}

table! {
    struct Kept in "links" {
        digest as "": Digest,
    }
}

table! {
    struct Scratch in ".links" {
        digest as "": Digest,
    }
}

/// All the rows of a run, in order.
pub struct Digests {
    batches: Box<dyn Iterator<Item = record::Result<Vec<Digest>>> + Send>,
    rows: Vec<Digest>,
    taken: usize,
}

impl Digests {
    pub fn open(results: &Results) -> record::Result<Self> {
        fn batches<R: Table + FromColumns>(
            results: &Results,
            digest: impl Fn(R) -> Digest + Send + 'static,
        ) -> record::Result<Digests> {
            let batches = results.row_batches::<R>()?;
            Ok(Digests {
                batches: Box::new(
                    batches.map(move |rows| Ok(rows?.into_iter().map(&digest).collect())),
                ),
                rows: Vec::new(),
                taken: 0,
            })
        }
        if results.has("links") {
            batches(results, |row: Kept| row.digest)
        } else {
            batches(results, |row: Scratch| row.digest)
        }
    }

    /// The rows of the next link and tick, unless they belong to another case.
    pub fn next_of(&mut self, case: usize) -> record::Result<Option<&[Digest]>> {
        let together =
            |a: &Digest, b: &Digest| (a.case, a.tick, &a.link) == (b.case, b.tick, &b.link);
        let count = loop {
            let rest = &self.rows[self.taken..];
            let count = rest.chunk_by(together).next().map_or(0, <[_]>::len);
            if count < rest.len() {
                break count;
            }
            let Some(batch) = self.batches.next() else {
                break count;
            };
            self.rows.drain(..std::mem::take(&mut self.taken));
            self.rows.append(&mut batch?);
        };
        let rows = &self.rows[self.taken..][..count];
        if rows.first().is_none_or(|row| row.case as usize != case) {
            return Ok(None);
        }
        self.taken += count;
        Ok(Some(rows))
    }
}

impl Digest {
    pub fn hops(&self) -> [&HopDigest; 2] {
        [&self.up, &self.down]
    }

    /// The lower of the two elevations.
    pub fn elevation(&self) -> Angle {
        self.hops()
            .iter()
            .filter_map(|hop| hop.elevation_deg)
            .fold(Angle::from_degrees(90.0), Angle::min)
    }

    /// What holds the link back and, if that is interference, who.
    pub fn cause(&self) -> (Arc<str>, Option<Arc<str>>) {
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
