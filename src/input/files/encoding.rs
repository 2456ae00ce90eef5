//! From bytes in any encoding to UTF-8 with `\n`.

use crate::input::problem::Problem;
use crate::input::text::plain_lines;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text, and its first letter that depends on a guess at the code page.
pub(super) fn decode(bytes: &[u8]) -> Result<(String, Option<char>), Problem> {
    let not_text = |what: &str, fix: &str| {
        Err(Problem::error(format!("this is {what}, not a text file")).fix(fix))
    };
    match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return not_text(
                "a workbook or an archive",
                "save the sheet as CSV, or unpack the archive",
            );
        }
        [0x1f, 0x8b, ..] => return not_text("a gzip archive", "unpack it first"),
        [b'{', b'\\', b'r', b't', b'f', ..] => {
            return not_text("a rich-text document", "save it as plain text");
        }
        _ => {}
    }
    let (encoding, body) = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => (Some(encoding), &bytes[mark..]),
        None => (unmarked_utf16(bytes), bytes),
    };
    let strict = encoding
        .unwrap_or(UTF_8)
        .decode_without_bom_handling_and_without_replacement(body);
    let (content, guessed) = match (strict, encoding) {
        (Some(content), _) => (content, None),
        (None, None) => {
            let (content, letter) = decode_legacy(body);
            (content.into(), letter)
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
        return not_text("binary data or UTF-32", "save it as UTF-8");
    }
    Ok((plain_lines(content), guessed))
}

/// Reads Windows-1252. A file that is mostly UTF-8, as after an edit in an old program, keeps that part.
fn decode_legacy(bytes: &[u8]) -> (String, Option<char>) {
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let letter = |text: &str| text.chars().find(|c| !c.is_ascii() && c.is_alphabetic());
    let chunks = || bytes.utf8_chunks();
    let wide = chunks()
        .flat_map(|chunk| chunk.valid().chars())
        .filter(|c| !c.is_ascii());
    if wide.count() < chunks().map(|chunk| chunk.invalid().len()).sum() {
        let content = legacy(bytes);
        return (content.to_string(), letter(&content));
    }
    let pieces = chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]);
    (
        pieces.collect(),
        chunks().find_map(|chunk| letter(&legacy(chunk.invalid()))),
    )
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
