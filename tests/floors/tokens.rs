//! Rust source as words and punctuation, without its comments and literals.

/// The words of a source, each `::`, and every other mark by itself.
pub fn tokens(source: &str) -> Vec<&str> {
    let mut found = Vec::new();
    let mut rest = source.trim_start();
    while let Some(first) = rest.chars().next() {
        let length = comment(rest).or_else(|| literal(rest)).unwrap_or_else(|| {
            let length = match word(rest) {
                0 if rest.starts_with("::") => 2,
                0 => first.len_utf8(),
                length => length,
            };
            found.push(&rest[..length]);
            length
        });
        rest = rest[length..].trim_start();
    }
    found
}

/// The length of the word that the text starts with.
pub fn word(text: &str) -> usize {
    text.find(|c: char| !c.is_alphanumeric() && c != '_')
        .unwrap_or(text.len())
}

/// The length of the comment that the text starts with. Block comments nest.
fn comment(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find('\n').unwrap_or(text.len()));
    }
    let mut rest = text.strip_prefix("/*")?;
    while !rest.starts_with("*/") {
        rest = match rest.starts_with("/*") {
            true => &rest[comment(rest)?..],
            false => &rest[rest.chars().next()?.len_utf8()..],
        };
    }
    Some(text.len() - rest.len() + 2)
}

/// The length of the string or character that the text starts with. A lifetime is neither.
fn literal(text: &str) -> Option<usize> {
    if let Some(raw) = text.strip_prefix('r').or(text.strip_prefix("br")) {
        let opened = raw.trim_start_matches('#');
        let end = format!("\"{}", &raw[..raw.len() - opened.len()]);
        let body = opened.strip_prefix('"')?;
        return Some(text.len() - body.len() + body.find(&end)? + end.len());
    }
    let mut chars = text.char_indices();
    let (_, quote) = chars.next()?;
    let character = quote == '\'' && (text[1..].starts_with('\\') || text.chars().nth(2)? == '\'');
    if quote != '"' && !character {
        return None;
    }
    loop {
        match chars.next()? {
            (_, '\\') => drop(chars.next()),
            (at, c) if c == quote => return Some(at + 1),
            _ => {}
        }
    }
}
