//! Names that are nearly right: comparing them, and finding the one that was meant.

use super::printable::shorten;
pub(crate) use crate::units::folded;

/// The candidate that `written` is most likely a slip for.
pub fn closest<'a>(
    written: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let written = folded(&shorten(written, 100, 0));
    let likeness = |candidate: &str| {
        let candidate = folded(candidate);
        let edits = strsim::normalized_damerau_levenshtein(&written, &candidate);
        let contained = written.len().min(candidate.len()) >= 3
            && (candidate.contains(&written) || written.contains(&candidate));
        if contained { 0.6 + 0.4 * edits } else { edits }
    };
    candidates
        .into_iter()
        .map(|candidate| (likeness(candidate), candidate))
        .filter(|(likeness, _)| *likeness >= 0.6)
        .min_by(|a, b| b.0.total_cmp(&a.0))
        .map(|(_, candidate)| candidate)
}

/// The fix for a name that is not among the candidates: the one that was meant, or else the choice.
pub fn suggestion<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let candidates: Vec<_> = candidates.into_iter().collect();
    match closest(written, candidates.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if candidates.is_empty() => "there are none to choose from".into(),
        None if candidates.len() > 40 => format!("use one of {}, ...", candidates[..40].join(", ")),
        None => format!("use one of {}", candidates.join(", ")),
    }
}

/// The first few of a list, in words.
pub fn some_of(items: &[String]) -> String {
    const SHOWN: usize = 3;
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [others @ .., last] if others.len() <= SHOWN => format!("{} and {last}", others.join(", ")),
        _ => format!(
            "{} and {} more",
            items[..SHOWN].join(", "),
            items.len() - SHOWN
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggestions_are_near_or_else_the_whole_choice() {
        let keys = ["latitude", "longitude", "altitude", "min_elevation"];
        for (written, meant) in [
            ("lattitude", "latitude"),
            ("lon", "longitude"),
            ("elevation", "min_elevation"),
        ] {
            assert_eq!(closest(written, keys), Some(meant));
        }
        assert!(suggestion("colour", keys).starts_with("use one of latitude, "));
    }
}
