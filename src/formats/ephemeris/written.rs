//! A segment as a file has it, in either syntax.

use crate::input::{Problem, Text};
use std::ops::Range;

/// An epoch, and the six numbers of a position and a velocity.
pub(super) struct Line<'a> {
    pub epoch: &'a str,
    pub numbers: [&'a str; 6],
    pub span: Range<usize>,
}

pub(super) struct Written<'a> {
    pub text: &'a Text,
    /// Of the line or the tag that opens it.
    pub span: Range<usize>,
    /// Each keyword with its value and its place.
    pub metadata: Vec<(&'a str, &'a str, Range<usize>)>,
    pub lines: Vec<Line<'a>>,
}

impl<'a> Written<'a> {
    pub fn get(&self, keyword: &str) -> Option<&'a str> {
        self.entry(keyword).map(|entry| entry.1)
    }

    fn entry(&self, keyword: &str) -> Option<&(&'a str, &'a str, Range<usize>)> {
        (self.metadata.iter())
            .find(|(key, value, _)| key.eq_ignore_ascii_case(keyword) && !value.is_empty())
    }

    pub fn need(&self, keyword: &str) -> Result<&'a str, Problem> {
        self.get(keyword).ok_or_else(|| {
            let error = Problem::error(format!("this segment has no {keyword}"));
            self.at(
                keyword,
                error.fix("the states mean nothing without it: export the ephemeris again"),
            )
        })
    }

    /// Points a problem at a keyword, or at the segment's start if it has none such.
    pub fn at(&self, keyword: &str, problem: Problem) -> Problem {
        let span = self.entry(keyword).map_or(&self.span, |entry| &entry.2);
        problem.at_span(self.text, span.clone())
    }
}

pub(super) fn cut_short(what: &str) -> Problem {
    Problem::error(format!("this ephemeris is cut short: {what}"))
        .fix("download or export it again")
}
