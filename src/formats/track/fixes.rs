//! The fixes of one vehicle, and which of them cannot be true.

use crate::formats::csv::{Column, Row};
use crate::formats::places::{self, LATITUDE, LONGITUDE, Place};
use crate::units::{Duration, Length, Speed, number};

/// Nothing that is no satellite moves faster.
pub const FASTEST: Speed = Speed::from_km_s(3.0);
/// Two fixes of one time that lie this near are one fix from two receivers, or from a coarse clock.
const SAME_PLACE: Length = Length::from_km(1.0);
/// Of so many fixes, one may be wild. More are a sign of something else.
const FIXES_PER_WILD: usize = 5;

pub(super) const FIX: Column =
    Column::auxiliary(&["fix", "fix_type", "fix_quality", "gps_fix", "fix_status"]);
pub(super) const WITHOUT_FIX: &str = "without a fix";

/// Where a vehicle was at a time from the start of the run, by which row of the table.
#[derive(Clone, Copy)]
pub struct Fix {
    pub time: Duration,
    pub place: Place,
    pub(super) row: usize,
}

impl Fix {
    /// Over the ground.
    pub(super) fn way_to(&self, other: &Self) -> Length {
        self.place
            .or_at(Length::ZERO)
            .distance_to(&other.place.or_at(Length::ZERO))
    }

    pub(super) fn reaches(&self, other: &Self, speed: Speed) -> bool {
        self.way_to(other).m() <= speed.m_s() * (other.time - self.time).abs().seconds()
    }

    fn is_at_origin(&self) -> bool {
        self.place.latitude.angle().degrees() == 0.0
            && self.place.longitude.angle().degrees() == 0.0
    }
}

/// Whether a row says that the receiver had no position. AIS writes 91 and 181 for that.
pub(super) fn has_no_fix(row: &Row) -> bool {
    let is = |column: &Column, mark: f64| {
        row.cell(column).starts_with(['9', '1']) && number(row.cell(column)) == Ok(mark)
    };
    let denials = [
        "0", "v", "no", "none", "no fix", "nofix", "no_fix", "invalid", "false",
    ];
    places::lacking(row) > 0
        || is(&LATITUDE, 91.0) && is(&LONGITUDE, 181.0)
        || denials
            .iter()
            .any(|denial| row.cell(&FIX).eq_ignore_ascii_case(denial))
}

/// Takes out of fixes in order of time those that say nothing new or cannot be true, and notes why
/// each one's row is `skipped`.
pub(super) fn sift(fixes: &mut Vec<Fix>, skipped: &mut [Option<&'static str>]) {
    // A receiver without a fix may write 0° N 0° E, which is also a place.
    let is_leap = |pair: &[Fix]| {
        pair[0].is_at_origin() != pair[1].is_at_origin() && !pair[0].reaches(&pair[1], FASTEST)
    };
    if fixes.windows(2).any(is_leap) {
        let zeros = fixes.extract_if(.., |fix| fix.is_at_origin());
        zeros.for_each(|fix| skipped[fix.row] = Some(WITHOUT_FIX));
    }
    fixes.dedup_by(|later, earlier| {
        let repeats = later.time == earlier.time && later.way_to(earlier) <= SAME_PLACE;
        skipped[later.row] = repeats.then_some("repeating a time");
        repeats
    });
    let is_wild = |three: &&[Fix]| {
        let [before, it, after] = [0, 1, 2].map(|at| &three[at]);
        before.reaches(after, FASTEST)
            && !(before.reaches(it, FASTEST) || it.reaches(after, FASTEST))
    };
    let wild: Vec<_> = fixes
        .windows(3)
        .filter(is_wild)
        .map(|three| three[1].row)
        .collect();
    if wild.len() * FIXES_PER_WILD <= fixes.len() {
        wild.iter()
            .for_each(|row| skipped[*row] = Some("with a wild fix, far off the track"));
        fixes.retain(|fix| skipped[fix.row].is_none());
    }
}
