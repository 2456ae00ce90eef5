//! A user's text, made fit for a message.

/// Replaces the characters with which a name could move the cursor or reorder a terminal's line.
pub fn printable(text: &str) -> String {
    let harmless = |c: char| match c {
        '\t' | '\n' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    text.chars().map(harmless).collect()
}

/// Keeps about so many bytes from the head and the tail of a long text.
pub fn shorten(text: &str, head: usize, tail: usize) -> String {
    if text.len() <= head + tail + 3 {
        return text.to_owned();
    }
    let head = text.floor_char_boundary(head);
    let tail = text.ceil_char_boundary(text.len() - tail);
    format!("{}...{}", &text[..head], &text[tail..])
}
