//! What `benches/chain.rs` times: each stage alone, the reference chain, each modem, and the decoders.

use super::estimate::Estimator;
use super::statistics::Stop;
use super::{
    Amplifier, Detector, HopChannel, Interferer, Job, Modem, Modulation, Reference, Spreading,
    SpreadingKind, Transponder, Waveform, chain, simulate,
};
use super::{FrameSize, Standard};
use crate::coding::{ccsds, dvbs2};
use crate::dsp::{
    Iq, LANES, Lanes, LowPass, Noise, Oscillator, RaisedCosine, Recursion, SampleBuffer,
};
use crate::random::StreamKey;
use crate::units::{Loss, Ratio};
use rand::{Rng, RngExt};

/// The samples that a stage gets at a time, at 8 a symbol.
const BLOCK: usize = 128;

/// One thing to time.
pub struct Workload {
    /// Its group and its name.
    pub name: String,
    /// Does the work once. Returns the samples of a stage, the counted symbols of a chain, or the
    /// information bits of a decoder.
    pub run: Box<dyn FnMut() -> u64 + Send>,
}

/// All of them.
pub fn workloads() -> Vec<Workload> {
    stages()
        .into_iter()
        .chain(chains())
        .chain(modems())
        .chain(decoders())
        .collect()
}

fn noise() -> Noise {
    Noise::new(std::array::from_fn(|lane| {
        StreamKey::from_seed(lane as u64)
    }))
}

/// Each run starts from the same block of noise, so its time includes one copy of that block.
fn stage(name: &str, mut apply: impl FnMut(&mut [Iq]) + Send + 'static) -> Workload {
    let mut input = vec![Iq::ZERO; BLOCK];
    noise().add_to(&mut input, 1.0.into());
    let mut block = input.clone();
    let run = move || {
        block.copy_from_slice(&input);
        apply(std::hint::black_box(&mut block));
        (BLOCK * LANES) as u64
    };
    Workload {
        name: format!("stage/{name}"),
        run: Box::new(run),
    }
}

fn stages() -> Vec<Workload> {
    let (pulse, frequency) = (RaisedCosine { rolloff: 0.5 }, Lanes::splat(0.01));
    let mut shaper = pulse.shaper(8);
    let mut matched = pulse.matched_filter(8, 4);
    let mut output = SampleBuffer::after_silence(0);
    let (mut filter, mut noise) = (Recursion::new(LowPass::butterworth(1.5 / 8.0)), noise());
    vec![
        stage("copy", |_| {}),
        stage("shaper", move |block| {
            shaper.fill(block, || Iq::new(frequency, frequency))
        }),
        stage("tone", move |block| {
            Oscillator::default().add_tone(block, frequency, frequency)
        }),
        stage("low-pass", move |block| filter.apply(block)),
        stage("tube", chain::tube_alone(&reference_job(1))),
        stage("mixer", move |block| {
            Oscillator::default().mix(block, frequency)
        }),
        stage("noise", move |block| noise.add_to(block, frequency)),
        stage("matched-filter", move |block| {
            matched.filter(block, &mut output);
            output.forget_before(output.end());
        }),
    ]
}

fn chain_of(name: &str, jobs: Vec<Job>) -> Workload {
    let run = move || simulate(&jobs).iter().map(|outcome| outcome.symbols).sum();
    Workload {
        name: name.into(),
        run: Box::new(run),
    }
}

/// A linear downlink at 8.15 dB, with the loops.
fn plain_job(modem: Modem, symbols: u64) -> Job {
    let bits = modem.bits_per_symbol();
    let esn0 = Some(Ratio::from_db(8.15 + Ratio::from_linear(bits.into()).db()));
    Job {
        downlink: Some(HopChannel {
            esn0,
            doppler: modem.symbol_rate.bandwidth() * 0.001,
            ..HopChannel::default()
        }),
        stop: Stop {
            errors: Some(u64::MAX),
            max_bits: Some(symbols * u64::from(bits)),
            ..Stop::default()
        },
        ..Job::new(StreamKey::from_seed(1), modem)
    }
}

/// The same at 8 samples a symbol, with a tone and the whole transponder.
fn reference_job(symbols: u64) -> Job {
    let modem = Modem {
        samples_per_symbol: Some(8),
        ..Modem::default()
    };
    let rate = modem.symbol_rate.bandwidth();
    let tone = Interferer::like(
        &modem,
        StreamKey::from_seed(2),
        Waveform::Cw,
        Ratio::from_db(-15.0),
        rate * 1.25,
    );
    Job {
        uplink: Some(HopChannel {
            interferers: vec![tone],
            ..HopChannel::default()
        }),
        transponder: Some(Transponder {
            bandwidth: Some(rate * 3.0),
            ..Transponder::new(
                Amplifier::HUGHES_261H,
                Loss::from_db(3.0),
                Reference::CleanOutput,
            )
        }),
        ..plain_job(modem, symbols)
    }
}

fn chains() -> Vec<Workload> {
    // Jobs as a scenario makes them, one for each link and tick.
    let ticks = |job: Job| {
        let tick = |tick| Job {
            key: job.key.numbered(tick),
            stop: Stop::default(),
            estimator: Estimator::Auto,
            ..job.clone()
        };
        (0..48).map(tick).collect()
    };
    let mut carriers = reference_job(800_000);
    for interferer in carriers
        .uplink
        .iter_mut()
        .flat_map(|hop| &mut hop.interferers)
    {
        interferer.waveform = Waveform::Qpsk;
    }
    let differential = Modem {
        modulation: Modulation::Dbpsk,
        ..Modem::default()
    };
    vec![
        chain_of("chain/reference", vec![reference_job(2_400_000)]),
        chain_of("chain/reference-by-ticks", ticks(reference_job(1))),
        chain_of("chain/reference-with-qpsk-interferer", vec![carriers]),
        chain_of("chain/qpsk-by-ticks", ticks(plain_job(Modem::default(), 1))),
        chain_of("chain/dbpsk-by-ticks", ticks(plain_job(differential, 1))),
    ]
}

fn modems() -> Vec<Workload> {
    use {Detector::*, Modulation::*, SpreadingKind::*};
    let spread = |kind, reduced_bandwidth| {
        Some(Spreading {
            kind,
            factor: 32,
            hop_symbols: None,
            sync_symbols: None,
            reduced_bandwidth,
        })
    };
    let modems = [
        ("bpsk", Bpsk, Plain, None),
        ("qpsk", Qpsk, Plain, None),
        ("8psk", Psk8, Plain, None),
        ("dbpsk", Dbpsk, Plain, None),
        ("dqpsk", Dqpsk, Plain, None),
        ("dqpsk-estimator", Dqpsk, Estimator, None),
        ("ddbpsk", Ddbpsk, Plain, None),
        ("ddbpsk-multiphase", Ddbpsk, Multiphase, None),
        ("ddqpsk", Ddqpsk, Plain, None),
        ("qpsk-dsss-32", Qpsk, Plain, spread(Dsss, None)),
        ("qpsk-fh-32", Qpsk, Plain, spread(Fh, None)),
        ("qpsk-fh-32-reduced", Qpsk, Plain, spread(Fh, Some(true))),
    ];
    let workload = |(name, modulation, detector, spreading): (_, _, _, Option<_>)| {
        let modem = Modem {
            modulation,
            detector,
            spreading,
            ..Modem::default()
        };
        let symbols = if spreading.is_some() {
            160_000
        } else {
            1_600_000
        };
        chain_of(&format!("modem/{name}"), vec![plain_job(modem, symbols)])
    };
    modems.into_iter().map(workload).collect()
}

/// The soft bits of some channel bits, sent as BPSK at this energy over N0.
fn in_noise(bits: impl Iterator<Item = u8>, ebn0: Ratio, random: &mut impl Rng) -> Vec<f32> {
    let mean = 4.0 * ebn0.linear() as f32;
    bits.map(|bit| {
        mean * (1.0 - 2.0 * f32::from(bit))
            + (2.0 * mean).sqrt() * random.sample::<f32, _>(rand_distr::StandardNormal)
    })
    .collect()
}

/// LDPC on 16 normal frames of QPSK, at its threshold and 1 dB above; and Viterbi at rate 1/2.
fn decoders() -> Vec<Workload> {
    let mut random = StreamKey::from_seed(1).rng();
    let mut workloads = Vec::new();
    for (name, above_db) in [
        ("QPSK 1/2", 0.0),
        ("QPSK 3/4", 0.0),
        ("QPSK 1/2", 1.0),
        ("QPSK 3/4", 1.0),
    ] {
        let mode = Standard::DvbS2
            .mode(FrameSize::Normal, name)
            .expect("the standard has it");
        let (mut bytes, mut labels, esn0_db) = (
            vec![0; mode.frame_bits() / 8],
            Vec::new(),
            mode.threshold_db() + above_db,
        );
        let mut frame = |_| {
            random.fill_bytes(&mut bytes);
            mode.encode(&bytes, &mut labels);
            let planes = [1, 0]
                .into_iter()
                .flat_map(|shift| labels.iter().map(move |label| label >> shift & 1));
            in_noise(
                planes,
                Ratio::from_linear(Ratio::from_db(esn0_db).linear() / 2.0),
                &mut random,
            )
        };
        let (frames, mut decoder) = (
            (0..16).map(&mut frame).collect::<Vec<_>>(),
            dvbs2::Decoder::default(),
        );
        let run = move || {
            frames
                .iter()
                .for_each(|soft| _ = std::hint::black_box(decoder.decode_ldpc(mode, soft)));
            (frames.iter().map(Vec::len).sum::<usize>() as f64 * mode.code_rate()) as u64
        };
        workloads.push(Workload {
            name: format!(
                "decoder/ldpc-{}-{esn0_db:.2}dB",
                name[5..].replace('/', "of")
            ),
            run: Box::new(run),
        });
    }
    // The time does not depend on the data, so this is the all-zero word, whose second bit is inverted.
    let soft = in_noise(
        (0..1 << 16).map(|bit| (bit % 2) as u8),
        Ratio::from_db(1.0),
        &mut random,
    );
    let (mut viterbi, mut bits) = (ccsds::Viterbi::default(), Vec::new());
    let run = move || {
        bits.clear();
        viterbi.decode(&soft, &mut bits);
        soft.len() as u64 / 2
    };
    workloads.push(Workload {
        name: "decoder/viterbi".into(),
        run: Box::new(run),
    });
    workloads
}
