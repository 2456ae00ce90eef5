//! The frame synchroniser: acquisition, slips, fades and false locks.

use super::*;

const AMBIGUITIES: [Ambiguity; 4] = [
    Ambiguity::None,
    Ambiguity::Polarity,
    Ambiguity::Quadrature,
    Ambiguity::Offset,
];

/// An Es/N0 at which no frame of these tests has an error.
const CLEAN_DB: f64 = 12.0;

/// The Es/N0 in dB at which the BER behind this inner code is 0.1.
fn weakest_db(inner: Option<Rate>) -> f64 {
    let code = code(inner, None, 2048);
    let mut grid = (-40..40).map(|tenths| f64::from(tenths) / 10.0);
    grid.find(|&db| code.ber(linear(db)) < 0.1).unwrap()
}

fn cases(ambiguity: Ambiguity) -> usize {
    match ambiguity {
        Ambiguity::None => 1,
        Ambiguity::Polarity => 2,
        Ambiguity::Quadrature | Ambiguity::Offset => 4,
    }
}

/// Does to the soft bits what a carrier loop does that has settled in this one of its cases.
fn distort(soft: &mut [f32], ambiguity: Ambiguity, case: usize) {
    for pair in soft.as_chunks_mut().0 {
        let [i, q] = *pair;
        *pair = match ambiguity {
            Ambiguity::None | Ambiguity::Polarity => [[i, q], [-i, -q]][case],
            Ambiguity::Quadrature => [[i, q], [-q, i], [-i, -q], [q, -i]][case],
            Ambiguity::Offset => [[i, q], [-i, q], [-i, -q], [i, -q]][case],
        };
    }
}

/// Every inner code with every case of every ambiguity. A frame with its marker has 8 x 37 bits,
/// so the puncturing phase moves from frame to frame wherever it can.
fn setups() -> impl Iterator<Item = (Code, Ambiguity, usize)> {
    inner_codes().flat_map(|inner| {
        AMBIGUITIES.into_iter().flat_map(move |ambiguity| {
            (0..cases(ambiguity)).map(move |case| (code(inner, None, 33), ambiguity, case))
        })
    })
}

/// Random frames, and their soft bits in whole pairs.
fn stream(code: Code, count: usize, esn0_db: f64, rng: &mut impl Rng) -> (Vec<Vec<u8>>, Vec<f32>) {
    let (sent, bits) = transmit(code, count, rng);
    (sent, awgn(&bits[..bits.len() & !1], esn0_db, rng))
}

#[test]
fn it_delivers_from_the_first_whole_frame_at_any_phase_and_ambiguity() {
    let mut rng = rng("acquisition");
    for (code, ambiguity, case) in setups() {
        let (sent, clean) = stream(code, 10, CLEAN_DB, &mut rng);
        let mut soft = clean.clone();
        distort(&mut soft, ambiguity, case);
        for first in 1..=7 {
            let step = if ambiguity == Ambiguity::Quadrature {
                2
            } else {
                1
            };
            let joined = (code.frame_start(first) - rng.random_range(0..200)) / step * step;
            let mut decoder = Decoder::new(code, ambiguity);
            let frames = receive(&mut decoder, &soft[joined as usize..]);
            assert_eq!(
                payloads(&frames),
                sent[first as usize..],
                "{code:?} {ambiguity:?} {case}"
            );
            let (start, end) = (code.frame_start(first), code.frame_start(first + 1));
            assert_eq!(frames[0].start + joined, start);
            assert_eq!(frames[0].soft, clean[start as usize..end as usize]);
            assert_eq!((decoder.slips(), decoder.losses_of_lock()), (0, 0));
        }
    }
}

#[test]
fn at_a_ber_of_a_tenth_it_locks_by_the_third_marker_and_holds() {
    let mut rng = rng("weak");
    let (mut trials, mut late) = (0, 0);
    for (code, ambiguity, case) in setups().flat_map(|setup| [setup; 5]) {
        let (_, mut soft) = stream(code, 30, weakest_db(code.convolutional), &mut rng);
        distort(&mut soft, ambiguity, case);
        let mut decoder = Decoder::new(code, ambiguity);
        let (early, rest) = soft.split_at(code.frame_start(2) as usize + 66);
        let mut frames = receive(&mut decoder, early);
        trials += 1;
        late += usize::from(frames.is_empty());
        decoder.push(rest, &mut frames);
        assert!(frames.len() >= 26, "{code:?} {ambiguity:?}");
        for (frame, n) in frames.iter().rev().zip((0..30).rev()) {
            assert_eq!(frame.start, code.frame_start(n), "{code:?} {ambiguity:?}");
        }
        assert_eq!((decoder.slips(), decoder.losses_of_lock()), (0, 0));
    }
    assert!(late * 50 < trials, "{late} of {trials}");
}

#[test]
fn a_cycle_slip_costs_the_frame_that_it_falls_in() {
    let mut rng = rng("cycle slip");
    for (code, ambiguity, case) in setups().filter(|&(_, _, case)| case > 0) {
        let (sent, mut soft) = stream(code, 8, CLEAN_DB, &mut rng);
        let slip = (code.frame_start(4) as usize + 150) & !1;
        distort(&mut soft[slip..], ambiguity, case);
        if ambiguity == Ambiguity::Offset && case % 2 == 1 {
            // With offset arms a quarter turn also moves the stream by a bit.
            soft.remove(slip);
        }
        let mut decoder = Decoder::new(code, ambiguity);
        let received = payloads(&receive(&mut decoder, &soft));
        assert_eq!((&received[..4], &received[5..]), (&sent[..4], &sent[5..]));
        assert_eq!((decoder.slips(), decoder.losses_of_lock()), (1, 0));
    }
}

#[test]
fn the_flywheel_rides_through_three_lost_markers() {
    for inner in inner_codes() {
        let code = code(inner, None, 33);
        let (sent, mut soft) = stream(code, 9, CLEAN_DB, &mut rng("flywheel"));
        for frame in 3..6 {
            soft[code.frame_start(frame) as usize..][8..32].fill(0.0);
            soft[code.frame_start(frame) as usize..][20..32].fill(9.0);
        }
        let mut decoder = Decoder::new(code, Ambiguity::Quadrature);
        assert_eq!(payloads(&receive(&mut decoder, &soft)), sent, "{inner:?}");
        assert_eq!((decoder.slips(), decoder.losses_of_lock()), (0, 0));
    }
}

/// Frames 4 to 13 of 20 are noise. After them, the stream is late by so many bits.
fn faded(code: Code, delay: usize, rng: &mut impl Rng) -> (Vec<Vec<u8>>, Vec<f32>) {
    let (sent, mut soft) = stream(code, 20, CLEAN_DB, rng);
    let fade = code.frame_start(4) as usize + 14..code.frame_start(14) as usize;
    let noise = (0..fade.len() + delay).map(|_| rng.sample::<f32, _>(StandardNormal));
    soft.splice(fade, noise);
    (sent, soft)
}

#[test]
fn a_stretch_of_noise_loses_the_lock_and_the_next_frames_regain_it() {
    let mut rng = rng("fade");
    for (inner, delay) in inner_codes().flat_map(|inner| [(inner, 0), (inner, 100)]) {
        let code = code(inner, None, 33);
        let (sent, soft) = faded(code, delay, &mut rng);
        let mut decoder = Decoder::new(code, Ambiguity::Quadrature);
        let received = payloads(&receive(&mut decoder, &soft));
        assert_eq!(received[..4], sent[..4]);
        assert!(received.ends_with(&sent[14..]), "{inner:?}");
        // The flywheel adds three frames, and one more for each marker that the noise mimics.
        assert!((13..=16).contains(&received.len()), "{inner:?}");
        assert_eq!(decoder.losses_of_lock(), 1);
        assert_eq!(decoder.slips(), u64::from(delay > 0), "{inner:?}");
    }
}

#[test]
fn it_does_not_lock_on_noise_or_on_one_marker() {
    let mut rng = rng("noise");
    for inner in inner_codes() {
        let code = code(inner, None, 16);
        let (_, lone_frame) = stream(code, 1, CLEAN_DB, &mut rng);
        let mut decoder = Decoder::new(code, Ambiguity::Offset);
        for scale in [0.0, 3.0, 1000.0] {
            let noise = (0..200_000).map(|_| scale * rng.sample::<f32, _>(StandardNormal));
            let soft: Vec<_> = noise.chain(lone_frame.iter().copied()).collect();
            assert_eq!(receive(&mut decoder, &soft), [], "{inner:?}");
        }
    }
}

#[test]
fn the_size_of_the_pushes_changes_nothing() {
    let mut rng = rng("pushes");
    for (code, ambiguity, case) in setups() {
        let (_, mut soft) = faded(code, 100, &mut rng);
        distort(&mut soft[500..], ambiguity, case);
        let [whole, pieces @ ..] = [soft.len(), 1, 7, 333].map(|size| {
            let (mut decoder, mut frames) = (Decoder::new(code, ambiguity), Vec::new());
            for chunk in soft.chunks(size) {
                decoder.push(chunk, &mut frames);
            }
            (frames, decoder.slips(), decoder.losses_of_lock())
        });
        assert!(whole.0.len() >= 10);
        assert!(
            pieces.iter().all(|cut| *cut == whole),
            "{code:?} {ambiguity:?}"
        );
    }
}

#[test]
fn after_a_jump_it_prefers_the_marker_to_a_near_copy_in_repeated_data() {
    let code = Code {
        randomizer: Randomizer::None,
        ..code(None, None, 33)
    };
    let mut frame = vec![0; 33];
    frame[20..24].copy_from_slice(&(marker::MARKER ^ 0x0101_0100).to_be_bytes());
    let (mut encoder, mut bits) = (Encoder::new(code), Vec::new());
    for _ in 0..14 {
        encoder.encode(&frame, &mut bits);
    }
    // From here on the near copy comes first in each frame's time.
    bits.drain(1000..1100);
    let mut decoder = Decoder::new(code, Ambiguity::Polarity);
    let received = payloads(&receive(
        &mut decoder,
        &awgn(&bits, CLEAN_DB, &mut rng("copy")),
    ));
    assert!(received.ends_with(&vec![frame; 6]));
    assert_eq!((decoder.slips(), decoder.losses_of_lock()), (1, 1));
}
