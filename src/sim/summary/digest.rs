//! The columns of the `links` table that the whole-run tables are made from.

use crate::record::{self, Results, table};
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

pub type Digests = Box<dyn Iterator<Item = record::Result<Digest>> + Send>;

impl Digest {
    /// All the rows of a run, in order.
    pub fn read_all(results: &Results) -> record::Result<Digests> {
        Ok(if results.has("links") {
            Box::new(results.rows::<Kept>()?.map(|row| Ok(row?.digest)))
        } else {
            Box::new(results.rows::<Scratch>()?.map(|row| Ok(row?.digest)))
        })
    }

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
