//! The reference patterns, each as a list of pieces from the axis outward.
//!
//! Angles are in degrees and gains in dBi. `x` is the diameter in wavelengths.

use super::law::{Law, Lobe, Pieces};
use super::taylor::Taylor;
use crate::math::bisect;

/// The far side lobes of S.465, which also fill the nulls and the back of the circular aperture.
const BACK_LOBE_DBI: f64 = -10.0;

/// The beamwidth of `G = peak - 0.0025 (x phi)^2` for one wavelength, which is `sqrt(4800)`.
pub(super) const ITU_SPREAD_DEG: f64 = 69.282_032_302_755_1;

/// Where a lobe sinks under the side lobes of S.465, at or beyond `from`.
fn meets_s465(lobe: Lobe, from: f64) -> f64 {
    let bracket = (lobe.falls_to(BACK_LOBE_DBI).max(from), from);
    bisect(bracket, 50, |angle| lobe.dbi(angle) > s465_dbi(angle)).1
}

fn s465_dbi(phi: f64) -> f64 {
    (32.0 - 25.0 * phi.log10()).max(BACK_LOBE_DBI)
}

/// The least angle for which S.465 gives a gain.
fn s465_start(x: f64) -> f64 {
    if x >= 50.0 {
        (100.0 / x).max(1.0)
    } else {
        (114.0 * x.powf(-1.09)).max(2.0)
    }
}

fn s465_side_lobes() -> Pieces {
    vec![
        (48.0, Law::slope(32.0, 25.0)),
        (180.0, Law::flat(BACK_LOBE_DBI)),
    ]
}

/// The main lobe down to the first side lobe, which is flat as far as `end`.
fn lobe_and_shoulder(lobe: Lobe, shoulder_dbi: f64, end: f64) -> Pieces {
    vec![
        (lobe.falls_to(shoulder_dbi), Law::Lobe(lobe)),
        (end, Law::flat(shoulder_dbi)),
    ]
}

/// The parabolic lobe, floored by S.465, whose first value also holds nearer the axis.
pub(super) fn parabolic(lobe: Lobe, x: f64) -> Pieces {
    let start = s465_start(x);
    let mut near = lobe_and_shoulder(lobe, s465_dbi(start), start);
    if near[0].0 > start {
        near[0].0 = meets_s465(lobe, start);
    }
    [near, s465_side_lobes()].concat()
}

/// S.465-6, with the main lobe that the Radiocommunication Bureau adds to it.
pub(super) fn s465(lobe: Lobe, x: f64) -> Pieces {
    let near = if x > 54.5 {
        let end = 15.85 * x.powf(-0.6);
        lobe_and_shoulder(lobe, s465_dbi(end), end)
    } else {
        let least = 0.9 * 114.0 * x.powf(-1.09);
        vec![(meets_s465(lobe, least).min(s465_start(x)), Law::Lobe(lobe))]
    };
    [near, s465_side_lobes()].concat()
}

/// S.580-6.
pub(super) fn s580(lobe: Lobe, x: f64) -> Pieces {
    let near = if x < 100.0 {
        lobe_and_shoulder(lobe, -21.0 + 25.0 * x.log10(), 100.0 / x)
    } else {
        lobe_and_shoulder(lobe, -1.0 + 15.0 * x.log10(), 15.85 * x.powf(-0.6))
    };
    let middle = vec![(20.0, Law::slope(29.0, 25.0)), (26.3, Law::flat(-3.5))];
    [near, middle, s465_side_lobes()].concat()
}

/// The peak gain of S.1428-1 over `20 lg x`.
pub(super) fn s1428_peak_offset_db(x: f64) -> f64 {
    if x > 100.0 { 8.4 } else { 7.7 }
}

fn flat((end, dbi): (f64, f64)) -> (f64, Law) {
    (end, Law::flat(dbi))
}

/// S.1428-1.
pub(super) fn s1428(lobe: Lobe, x: f64) -> Pieces {
    if x > 100.0 {
        return ra1631(lobe, x);
    }
    let (side, back) = if x > 25.0 { (-4.0, -9.0) } else { (-5.0, -5.0) };
    let mut pieces = lobe_and_shoulder(lobe, 29.0 - 25.0 * (95.0 / x).log10(), 95.0 / x);
    pieces.push((33.1, Law::slope(29.0, 25.0)));
    pieces.extend([(80.0, -9.0), (120.0, side), (180.0, back)].map(flat));
    pieces
}

/// RA.1631, which is S.1428-1 for a large dish.
pub(super) fn ra1631(lobe: Lobe, x: f64) -> Pieces {
    let mut pieces = lobe_and_shoulder(lobe, -1.0 + 15.0 * x.log10(), 15.85 * x.powf(-0.6));
    pieces.extend([
        (10.0, Law::slope(29.0, 25.0)),
        (34.1, Law::slope(34.0, 30.0)),
    ]);
    pieces.extend([(80.0, -12.0), (120.0, -7.0), (180.0, -12.0)].map(flat));
    pieces
}

/// RA.1631 with its finer form within one degree of the axis. The nulls are floored.
pub(super) fn ra1631_bessel(peak_dbi: f64, x: f64) -> Pieces {
    let (floor_dbi, half_width_deg) = (BACK_LOBE_DBI, ITU_SPREAD_DEG / x / 2.0);
    let near = vec![
        (
            (69.88 / x).min(1.0),
            Law::Aperture {
                peak_dbi,
                x,
                floor_dbi,
            },
        ),
        (1.0, Law::NearLobes { x, floor_dbi }),
    ];
    [
        near,
        ra1631(
            Lobe {
                peak_dbi,
                half_width_deg,
            },
            x,
        ),
    ]
    .concat()
}

/// The peak gain of F.699-7 and F.1245-2 over `20 lg x`.
pub(super) const FIXED_LINK_PEAK_OFFSET_DB: f64 = 7.7;

/// What F.699 and F.1245 share: a first side lobe at `2 + 15 lg x` as far as `end`, then 25 dB a
/// decade to 48 degrees, and a flat back.
fn fixed_link(lobe: Lobe, x: f64, end: f64, at_one_degree: f64, back_dbi: f64) -> Pieces {
    let mut pieces = lobe_and_shoulder(lobe, 2.0 + 15.0 * x.log10(), end);
    pieces.extend([
        (48.0, Law::slope(at_one_degree, 25.0)),
        flat((180.0, back_dbi)),
    ]);
    pieces
}

/// F.699-7, the peaks of a fixed link's side lobes.
pub(super) fn f699(lobe: Lobe, x: f64) -> Pieces {
    if x > 100.0 {
        return fixed_link(lobe, x, 15.85 * x.powf(-0.6), 32.0, -10.0);
    }
    let size_db = 10.0 * x.log10();
    fixed_link(lobe, x, 100.0 / x, 52.0 - size_db, 10.0 - size_db)
}

/// F.1245-2, their mean.
pub(super) fn f1245(lobe: Lobe, x: f64) -> Pieces {
    if x > 100.0 {
        return fixed_link(lobe, x, 12.02 * x.powf(-0.6), 29.0, -13.0);
    }
    let size_db = 5.0 * x.log10();
    fixed_link(lobe, x, 0.0, 39.0 - size_db, -3.0 - size_db)
}

/// The peak gain of BO.1443-3 over `20 lg x`.
pub(super) const BO1443_PEAK_OFFSET_DB: f64 = 8.1;

/// The largest dish, in wavelengths, whose back in BO.1443-3 depends on the side.
pub(super) const BO1443_SMALL: f64 = 25.5;

/// BO.1443-3, in the horizontal plane.
pub(super) fn bo1443(lobe: Lobe, x: f64) -> Pieces {
    if x > BO1443_SMALL {
        return s1428(lobe, x);
    }
    let mut pieces = lobe_and_shoulder(lobe, 29.0 - 25.0 * (95.0 / x).log10(), 95.0 / x);
    pieces.extend([(36.3, Law::slope(29.0, 25.0)), (50.0, Law::flat(-10.0))]);
    pieces.extend(bo1443_back(0.0));
    pieces
}

/// The back of a small dish, from 50 degrees on. `rise` is the sine of the angle around the axis,
/// which is 1 straight above it: spill-over past the offset feed.
pub(super) fn bo1443_back(rise: f64) -> [(f64, Law); 2] {
    let knee = if rise >= 56.25f64.to_radians().sin() {
        90.0
    } else {
        120.0
    };
    let crest_dbi = -8.0 + 8.0 * rise.max(0.0);
    let line = |(from, from_dbi): (f64, f64), (to, to_dbi): (f64, f64)| {
        let per_decade = (from_dbi - to_dbi) / (to / from).log10();
        (
            to,
            Law::slope(from_dbi + per_decade * from.log10(), per_decade),
        )
    };
    [
        line((50.0, -10.0), (knee, crest_dbi)),
        line((knee, crest_dbi), (180.0, -17.0)),
    ]
}

/// The side lobes that S.672 and S.1528 share: flat to 6.32 half widths, then down to 0 dBi
/// from `slope_dbi`, as far as `end`.
fn satellite_side_lobes(lobe: Lobe, level_db: f64, slope_dbi: f64, end: f64) -> Pieces {
    let knee = 6.32 * lobe.half_width_deg;
    let floor_dbi = lobe.peak_dbi.min(0.0);
    let at_floor = knee * 10f64.powf((slope_dbi - floor_dbi) / 25.0);
    vec![
        (knee.min(end), Law::flat(lobe.peak_dbi + level_db)),
        (
            at_floor.min(end),
            Law::slope(slope_dbi + 25.0 * knee.log10(), 25.0),
        ),
        (end, Law::flat(floor_dbi)),
    ]
}

/// S.1528 recommends 1.2, for a circular beam.
pub(super) fn s1528(lobe: Lobe, level_db: f64) -> Pieces {
    let back_dbi = (15.0 + level_db + 0.25 * lobe.peak_dbi)
        .max(0.0)
        .min(lobe.peak_dbi);
    [
        vec![(2.58 * lobe.half_width_deg, Law::SoftLobe(lobe))],
        satellite_side_lobes(lobe, level_db, lobe.peak_dbi + level_db, 90.0),
        vec![(180.0, Law::flat(back_dbi))],
    ]
    .concat()
}

/// S.1528 recommends 1.3: the main lobe down to `level_db`, then 25 dB a decade down to the floor.
pub(super) fn s1528_leo(lobe: Lobe, level_db: f64, floor_dbi: f64) -> Pieces {
    let knee_dbi = (lobe.peak_dbi + level_db).max(floor_dbi);
    let knee = lobe.falls_to(knee_dbi);
    let at_floor = knee * 10f64.powf((knee_dbi - floor_dbi) / 25.0);
    vec![
        (knee, Law::Lobe(lobe)),
        (at_floor, Law::slope(knee_dbi + 25.0 * knee.log10(), 25.0)),
        flat((180.0, floor_dbi)),
    ]
}

/// S.1528 recommends 1.4, with a floor in its nulls and behind it.
pub(super) fn taylor(peak_dbi: f64, x: [f64; 2], taylor: Taylor, floor_dbi: f64) -> Pieces {
    vec![
        (
            90.0,
            Law::Taylor {
                peak_dbi,
                x,
                taylor,
                floor_dbi,
            },
        ),
        flat((180.0, floor_dbi)),
    ]
}

/// S.672-4 Annex 1. Its `a` is where the main lobe meets the side lobes, to two decimals.
pub(super) fn s672(lobe: Lobe, level_db: f64) -> Pieces {
    let a = match level_db as i32 {
        -10 => 1.83,
        -25 => 2.88,
        -30 => 3.16,
        _ => 2.58,
    };
    let slope_dbi = lobe.peak_dbi + level_db + 20.0 - 25.0 * 6.32f64.log10();
    [
        vec![(a * lobe.half_width_deg, Law::Lobe(lobe))],
        satellite_side_lobes(lobe, level_db, slope_dbi, 180.0),
    ]
    .concat()
}

/// The uniformly lit circular aperture, with a floor in its nulls and behind it.
pub(super) fn circular_aperture(peak_dbi: f64, x: f64) -> Pieces {
    let floor_dbi = BACK_LOBE_DBI.min(peak_dbi - 70.0);
    vec![
        (
            90.0,
            Law::Aperture {
                peak_dbi,
                x,
                floor_dbi,
            },
        ),
        (180.0, Law::flat(floor_dbi)),
    ]
}
