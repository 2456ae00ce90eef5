//! Slips that are put into a clean burst, in its first lane.

use super::*;
use crate::baseband::chain::Shape;
use crate::baseband::{Job, Modem};
use crate::random::StreamKey;

/// The frame, of 20, within which the slip comes.
const SLIPPING_FRAME: usize = 5;

fn burst() -> (Design, Vec<Lanes>, Vec<Iq>) {
    let key = StreamKey::from_seed(1);
    let design = Design::new(Shape::of(&Job::new(key, Modem::default())));
    let mut on_air = Vec::new();
    design.frame.draw([key; LANES], &mut on_air);
    let symbols = on_air.iter().map(|&phase| Iq::cis(phase)).collect();
    (design, on_air, symbols)
}

/// The frames in which a lane's symbols are not those that were sent.
fn spoilt_frames(design: &Design, sent: &[Iq], received: &[Iq], lane: usize) -> Vec<usize> {
    let wrong =
        |symbol: usize| (received[symbol].lane(lane) - sent[symbol].lane(lane)).norm() > 0.01;
    (0..design.frame.count)
        .filter(|&frame| design.frame.payload(frame).any(wrong))
        .collect()
}

#[test]
fn the_flywheel_follows_a_symbol_slip_within_three_frames() {
    for late in [-4, -1, 2] {
        let (design, on_air, sent) = burst();
        let (mut symbols, slip_at) = (sent.clone(), design.frame.start(SLIPPING_FRAME) + 100);
        for (index, symbol) in symbols.iter_mut().enumerate().skip(slip_at) {
            let moved = sent[index.wrapping_add_signed(-late) % sent.len()].lane(0);
            (symbol.re.0[0], symbol.im.0[0]) = (moved.re, moved.im);
        }
        let slips = framing::find_frames(&design, &design.frame.pilots(&on_air), &symbols);
        framing::align(&design.frame, &slips, &mut symbols);
        let spoilt = spoilt_frames(&design, &sent, &symbols, 0);
        assert!(
            spoilt[0] == SLIPPING_FRAME && spoilt.len() <= 4,
            "{late}: {spoilt:?}"
        );
        assert!(spoilt_frames(&design, &sent, &symbols, 1).is_empty());
    }
}

#[test]
fn the_next_sync_word_mends_and_reports_a_cycle_slip() {
    let (design, on_air, sent) = burst();
    let mut rails = Rails {
        direct: sent.clone(),
        mirror: Vec::new(),
    };
    let quarter_turn = Iq::cis(Lanes::from_fn(|lane| if lane == 0 { 0.25 } else { 0.0 }));
    for symbol in design.frame.start(SLIPPING_FRAME) + 100..sent.len() {
        rails.turn(symbol, quarter_turn);
    }
    let slips = carrier::track(
        &design,
        &design.frame.pilots(&on_air),
        &mut rails,
        Lanes::ZERO,
        &mut None,
    );
    assert_eq!(slips.0[..2], [1.0, 0.0]);
    assert_eq!(
        spoilt_frames(&design, &sent, &rails.direct, 0),
        [SLIPPING_FRAME]
    );
}
