//! The encoder against libfec 1.0-26 and GNU Radio 3.10.5.1.

use super::*;
use crate::coding::ccsds::convolutional::ConvolutionalEncoder;
use crate::coding::ccsds::galois::{from_dual, to_dual};
use crate::coding::ccsds::reed_solomon::Codec;

/// The vectors' input: the top bits of a linear congruential generator.
fn input(bytes: usize) -> Vec<u8> {
    let mut state = 1u32;
    let mut next_bit = || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 31) as u8
    };
    (0..bytes)
        .map(|_| (0..8).fold(0, |byte, _| byte << 1 | next_bit()))
        .collect()
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Bits as bytes, the last one filled up with zeros.
fn packed(bits: &[u8]) -> Vec<u8> {
    let byte = |bits: &[u8]| (0..8).fold(0, |byte, n| byte << 1 | bits.get(n).unwrap_or(&0));
    bits.chunks(8).map(byte).collect()
}

fn parity(corrects: usize, depth: usize, frame: &[u8]) -> Vec<u8> {
    let outer = ReedSolomon { corrects, depth };
    let mut block = [frame, &vec![0; outer.parity_bytes()]].concat();
    Codec::new(outer).encode(&mut block);
    block.split_off(frame.len())
}

fn convolved(rate: Rate, bytes: &[u8]) -> Vec<u8> {
    let mut bits = Vec::new();
    ConvolutionalEncoder::new(rate).encode(bytes, &mut bits);
    packed(&bits)
}

fn chain(inner: Option<Rate>) -> Vec<u8> {
    let code = Code {
        randomizer: Randomizer::Short,
        ..code(inner, Some((16, 5)), 1115)
    };
    let mut bits = Vec::new();
    Encoder::new(code).encode(&input(1115), &mut bits);
    packed(&bits)
}

/// Our answer to the vector of this name.
fn answer(name: &str) -> String {
    let generator = |corrects| ReedSolomon { corrects, depth: 1 }.generator();
    hex(&match name {
        "input_first_32_bytes" => input(32),
        "rs223_parity_dual" => parity(16, 1, &input(223)),
        "rs223_parity_polynomial" => {
            let dual: Vec<_> = input(223).into_iter().map(to_dual).collect();
            parity(16, 1, &dual).into_iter().map(from_dual).collect()
        }
        "rs223_short100_parity_dual" => parity(16, 1, &input(100)),
        "rs239_parity_dual" => parity(8, 1, &input(239)),
        "rs223_i5_parity_dual" => parity(16, 5, &input(1115)),
        "randomiser_255" => Randomizer::Short.sequence(64),
        "randomiser_131071" => Randomizer::Long.sequence(64),
        "conv_1_2" => convolved(Rate::Half, &input(105)),
        "conv_2_3" => convolved(Rate::TwoThirds, &input(105)),
        "conv_3_4" => convolved(Rate::ThreeQuarters, &input(105)),
        "conv_5_6" => convolved(Rate::FiveSixths, &input(105)),
        "conv_7_8" => convolved(Rate::SevenEighths, &input(105)),
        "conv_1_2_marker" => convolved(Rate::Half, &marker::MARKER.to_be_bytes()),
        "chain_marker_and_block" => chain(None),
        "chain_coded" => chain(Some(Rate::Half)),
        "rs223_generator" => generator(16),
        "rs239_generator" => generator(8),
        _ => panic!("no answer to {name}"),
    })
}

#[test]
fn each_stage_starts_as_libfec_and_gnu_radio_do() {
    for (name, start) in [
        ("rs223_parity_dual", "c1cd0685526d4b97"),
        ("rs223_short100_parity_dual", "9a2261e97260b6f4"),
        ("rs239_parity_dual", "07d6f746553813ba"),
        ("rs223_i5_parity_dual", "9f341bffd20ddc7e"),
        ("randomiser_255", "ff480ec09a0d70bc"),
        ("randomiser_131071", "1c71b91ba9ba8457"),
        ("conv_2_3", "1d0ca08c18c1da71"),
        ("conv_3_4", "16138068843395d2"),
        ("conv_5_6", "1825020c836214a8"),
        ("conv_7_8", "182d02920d89c105"),
        ("chain_coded", "56081c971aa73d3e962a8e6dccae2e4d"),
    ] {
        assert_eq!(&answer(name)[..start.len()], start, "{name}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn every_vector_matches() {
    let text = std::fs::read_to_string(crate::reference::path("coding/ccsds/vectors.txt")).unwrap();
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    let vectors: Vec<_> = lines.filter_map(|line| line.split_once(' ')).collect();
    assert_eq!(vectors.len(), 18);
    for (name, expected) in vectors {
        assert_eq!(answer(name), expected, "{name}");
    }
}

#[test]
fn the_stream_has_the_stated_rate_and_frame_starts() {
    for inner in inner_codes() {
        let code = code(inner, Some((8, 2)), 22);
        let (mut encoder, mut bits) = (Encoder::new(code), Vec::new());
        // 210 frames end with a whole period of every pattern.
        for frame in 0..210 {
            assert_eq!(code.frame_start(frame), bits.len() as u64, "{inner:?}");
            encoder.encode(&[0; 22], &mut bits);
        }
        let rate = (210 * 22 * 8) as f64 / bits.len() as f64;
        assert!((code.rate() - rate).abs() < 1e-15, "{inner:?}");
    }
    let standard = ReedSolomon {
        corrects: 16,
        depth: 5,
    };
    assert_eq!(standard.longest_frame(), 1115);
}
