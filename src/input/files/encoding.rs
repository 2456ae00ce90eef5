//! From bytes in any encoding to UTF-8 with `\n`.

use crate::input::problem::Problem;
use crate::input::text::{Guess, plain_lines};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How much of a file's lines that are not ASCII the detector sees.
const SAMPLE_BYTES: usize = 1 << 16;
/// It takes more letters than this to tell another code page from a Western reading that looks right.
const FEW_LETTERS: usize = 2;

/// The encoding of a name that the Web or Windows uses.
pub(super) fn named(name: &str) -> Result<&'static Encoding, Problem> {
    let lower = name.trim().to_lowercase();
    let label = match lower.as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "cp874" => "windows-874",
        "latin-1" => "latin1",
        "utf-8-sig" => "utf-8",
        other => other,
    };
    let known = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    let found = known(label).or_else(|| known(&label.replace(['_', ' '], "-")));
    found.ok_or_else(|| {
        Problem::error(format!("there is no encoding `{name}`")).fix(
            "use one such as utf-8, utf-16, windows-1250, windows-1251, windows-1252, shift_jis, \
             gbk, big5 or euc-kr",
        )
    })
}

/// The text, and the guess at its code page if any letter depends on one.
pub(super) fn decode(
    bytes: &[u8],
    stated: Option<&'static Encoding>,
) -> Result<(String, Option<Guess>), Problem> {
    let (encoding, body) = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => (Some(encoding), &bytes[mark..]),
        None => (stated.or_else(|| unmarked_utf16(bytes)), bytes),
    };
    let strictly = |encoding: &'static Encoding| {
        encoding.decode_without_bom_handling_and_without_replacement(body)
    };
    let strict = strictly(encoding.unwrap_or(UTF_8));
    let (content, guess) = match (strict, encoding) {
        (Some(content), _) => (content, None),
        (None, None) => match declared_in_xml(body).and_then(strictly) {
            Some(content) => (content, None),
            None => {
                let (content, guess) = decode_legacy(body);
                (content.into(), guess)
            }
        },
        (None, Some(encoding)) if Some(encoding) == stated => {
            let error = Problem::error(format!("this file is not in {}", encoding.name()));
            return Err(error.fix("leave `encoding` out to have it detected"));
        }
        (None, Some(encoding)) => {
            let message = format!(
                "this file starts as {} but does not go on so",
                encoding.name()
            );
            return Err(Problem::error(message).fix("save it as UTF-8"));
        }
    };
    // DOS ends a file with Ctrl-Z, and some tools pad it with zeros.
    let content = content.trim_end_matches(['\u{1a}', '\0']);
    if content.contains('\0') {
        return Err(Problem::unread("binary data or UTF-32", "save it as UTF-8"));
    }
    Ok((plain_lines(content), guess))
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = bytes.strip_prefix(b"<?xml")?.utf8_chunks().next()?.valid();
    let (_, rest) = head.split_once("?>")?.0.split_once("encoding")?;
    Encoding::for_label(rest.split(['"', '\'']).nth(1)?.as_bytes()).map(Encoding::output_encoding)
}

/// Reads the likeliest code page. A file that is mostly UTF-8, as after an edit in an old Western
/// program, keeps that part.
fn decode_legacy(bytes: &[u8]) -> (String, Option<Guess>) {
    let western = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let letter = |text: &str| text.chars().find(|c| !c.is_ascii() && c.is_alphabetic());
    let guess = |letter, encoding: &'static Encoding, rival: Option<&'static Encoding>| Guess {
        letter,
        encoding: encoding.name(),
        rival: rival.map(Encoding::name),
    };
    let chunks = || bytes.utf8_chunks();
    let wide = chunks()
        .flat_map(|chunk| chunk.valid().chars())
        .filter(|c| !c.is_ascii());
    if wide.count() >= chunks().map(|chunk| chunk.invalid().len()).sum() {
        let pieces = chunks().flat_map(|chunk| [chunk.valid().into(), western(chunk.invalid())]);
        let first = chunks().find_map(|chunk| letter(&western(chunk.invalid())));
        let guess = first.map(|letter| guess(letter, WINDOWS_1252, None));
        return (pieces.collect(), guess);
    }
    let (encoding, rival) = detect(bytes);
    let content = encoding.decode_without_bom_handling(bytes).0;
    let guess = letter(&content).map(|letter| guess(letter, encoding, rival));
    (content.into(), guess)
}

/// The likeliest code page, and another that could be meant.
fn detect(bytes: &[u8]) -> (&'static Encoding, Option<&'static Encoding>) {
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    let foreign = lines.filter(|line| !line.is_ascii()).flatten();
    let sample: Vec<u8> = foreign.take(SAMPLE_BYTES).copied().collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, sample.len() < SAMPLE_BYTES);
    let detected = detector.guess(None, Utf8Detection::Deny);
    let [western, other] =
        [WINDOWS_1252, detected].map(|encoding| encoding.decode_without_bom_handling(&sample).0);
    // A name or two in Japanese or Chinese are too few for the detector, which then takes them for Latin letters.
    let is_asian = |encoding: &&'static Encoding| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&sample);
        text.is_some_and(|text| {
            text.chars()
                .all(|c| c.is_ascii() || ('\u{3000}'..='\u{9fff}').contains(&c))
        })
    };
    let is_jumble = |run: &str| {
        run.chars().count() >= 4 && !run.chars().any(|c| c > '\u{24f}' && c.is_alphabetic())
    };
    if other.split(|c: char| c.is_ascii()).any(is_jumble)
        && let Some(asian) = [SHIFT_JIS, GBK].into_iter().find(is_asian)
    {
        return (asian, None);
    }
    let mut odd: Vec<_> = (other.chars())
        .filter(|c| !c.is_ascii() && !western.contains(*c))
        .collect();
    odd.sort_unstable();
    odd.dedup();
    match odd.len() {
        0 => (detected, None),
        1..=FEW_LETTERS if looks_western(&western) => (WINDOWS_1252, Some(detected)),
        _ => (detected, None),
    }
}

/// Whether its accents stand in words of Latin letters, and its signs are those of everyday text.
fn looks_western(text: &str) -> bool {
    let is_sign = |c: char| "°ºµ²³±×·´€–—‘’“”„«»©\u{a0}".contains(c);
    let is_word = |word: &str| {
        let accents = word.chars().filter(|c| !c.is_ascii()).count();
        let mut cases = word.chars().zip(word.chars().skip(1));
        accents == 0
            || word.chars().all(|c| c.is_alphabetic())
                && 2 * accents <= word.chars().count()
                && !cases.any(|(a, b)| a.is_lowercase() && b.is_uppercase() && !b.is_ascii())
    };
    text.split(|c: char| is_sign(c) || c.is_ascii() && !c.is_ascii_alphabetic())
        .all(is_word)
}

/// UTF-16 shows itself by the zero half of each Latin letter and digit.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(500);
    let mostly_zero = |half: usize| {
        2 * pairs()
            .filter(|pair| pair[half] == 0 && pair[1 - half] != 0)
            .count()
            > pairs().count()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|(half, _)| mostly_zero(*half))
        .map(|(_, encoding)| encoding)
}
