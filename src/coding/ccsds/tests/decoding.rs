//! The Viterbi and Reed-Solomon decoders, with the frames' places known.

use super::*;
use crate::coding::ccsds::reed_solomon::Codec;
use fearless_simd::Level;

#[test]
fn reed_solomon_corrects_e_bytes_and_leaves_a_word_with_more() {
    let mut rng = rng("wrong bytes");
    for (corrects, depth, length) in [(16, 1, 255), (16, 5, 100), (8, 8, 18), (8, 3, 255)] {
        let codec = Codec::new(ReedSolomon { corrects, depth });
        for errors in (0..=corrects + 2).cycle().take(200) {
            let mut sent = vec![0; length * depth];
            rng.fill_bytes(&mut sent);
            codec.encode(&mut sent);
            let (mut block, word) = (sent.clone(), rng.random_range(0..depth));
            let mut places: Vec<_> = (0..length).collect();
            places.shuffle(&mut rng);
            for place in &places[..errors] {
                block[place * depth + word] ^= rng.random_range(1..=255);
            }
            let expected = if errors <= corrects {
                sent
            } else {
                block.clone()
            };
            codec.correct(&mut block);
            assert_eq!(block, expected, "{errors} errors, E = {corrects}");
        }
    }
}

#[test]
fn viterbi_streams_the_bits_that_were_sent_however_they_are_cut() {
    let mut rng = rng("stream");
    let coded = code(Some(Rate::Half), None, 500);
    let (_, plain) = transmit(code(None, None, 500), 3, &mut super::rng("data"));
    let (_, bits) = transmit(coded, 3, &mut super::rng("data"));
    let soft = awgn(&bits, 4.0, &mut rng);
    for size in [1, 2, 3, 1001, soft.len()] {
        let (mut viterbi, mut decoded) = (Viterbi::default(), Vec::new());
        for chunk in soft.chunks(size) {
            viterbi.decode(chunk, &mut decoded);
            viterbi.decode(&[], &mut decoded);
        }
        assert!(decoded.len() > soft.len() / 2 - 2048);
        assert_eq!(decoded, plain[..decoded.len()], "pieces of {size}");
    }
}

#[test]
fn viterbi_gives_the_same_bits_with_the_baseline_instructions() {
    let soft = awgn(&[0; 40_000], -12.0, &mut rng("noise"));
    let [best, baseline] = [Level::new(), Level::baseline()].map(|level| {
        let mut bits = Vec::new();
        Viterbi::with_level(level).decode(&soft, &mut bits);
        bits
    });
    assert!(best.len() > 17_000 && best == baseline);
}

#[test]
fn an_aligned_decoder_delivers_every_whole_frame() {
    let mut rng = rng("aligned");
    for inner in inner_codes() {
        for outer in [None, Some((16, 1)), Some((8, 3))] {
            let code = code(inner, outer, 33);
            let (sent, bits) = transmit(code, 20, &mut rng);
            let soft = awgn(&bits, 12.0, &mut rng);
            let ninth = code.frame_start(9);
            for (first_bit, first) in [(0, 0), (1, 1), (ninth - 1, 9), (ninth, 9), (ninth + 1, 10)]
            {
                let mut decoder = Decoder::aligned(code, first_bit);
                let frames = receive(&mut decoder, &soft[first_bit as usize..]);
                assert_eq!(payloads(&frames), sent[first..], "{code:?}");
                for (frame, n) in frames.iter().zip(first as u64..) {
                    let (start, end) = (code.frame_start(n), code.frame_start(n + 1));
                    assert_eq!(frame.start + first_bit, start);
                    assert_eq!(frame.soft, soft[start as usize..end as usize]);
                }
            }
        }
    }
}

#[test]
fn infinite_soft_bits_are_sure_and_nan_is_erased() {
    for rate in Rate::ALL {
        let code = code(Some(rate), None, 600);
        let (sent, bits) = transmit(code, 3, &mut rng("sure"));
        let level = |n: usize| match n % 101 {
            0 => f32::NAN,
            50 => 0.0,
            _ => [f32::INFINITY, f32::MAX, 1000.0][n % 3],
        };
        let signed = |(n, &bit)| if bit == 0 { level(n) } else { -level(n) };
        let soft: Vec<_> = bits.iter().enumerate().map(signed).collect();
        let frames = receive(&mut Decoder::new(code, Ambiguity::Offset), &soft);
        assert_eq!(payloads(&frames), sent, "{rate:?}");
    }
}

#[test]
fn any_floats_at_all_give_whole_frames_under_ideal_synchronisation() {
    let mut rng = rng("floats");
    for inner in inner_codes() {
        let code = code(inner, Some((8, 2)), 40);
        let length = code.frame_start(50) + 14;
        let soft: Vec<_> = (0..length).map(|_| f32::from_bits(rng.random())).collect();
        let mut decoder = Decoder::aligned(code, 0);
        let frames = receive(&mut decoder, &soft);
        assert_eq!((frames.len(), decoder.losses_of_lock()), (50, 0));
        assert!(frames.iter().all(|frame| frame.bytes.len() == 40));
    }
}
