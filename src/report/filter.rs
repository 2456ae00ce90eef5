//! Which links and cases of a run the user has asked for.

use super::rows::Row;
use wildmatch::WildMatch;

/// By default, all.
#[derive(Default)]
pub struct Filter {
    pub(super) links: Vec<WildMatch>,
    pub(super) case: Option<usize>,
}

impl Filter {
    /// The links are patterns with `*` and `?`; none stands for all.
    pub fn new(links: &[String], case: Option<usize>) -> Self {
        let links = links.iter().map(|text| WildMatch::new(text)).collect();
        Self { links, case }
    }

    /// Whether a row with `case` and `link` is asked for.
    pub(super) fn admits(&self, row: Row) -> bool {
        self.admits_as(row, row.text("link"))
    }

    /// The same for a row of a route, which goes by its own name and by `route/from/to`.
    pub(super) fn admits_pair(&self, row: Row) -> bool {
        let whole = || {
            ["route", "from_station", "to_station"]
                .map(|name| row.text(name))
                .join("/")
        };
        self.admits_as(row, row.text("route"))
            || !self.links.is_empty() && self.admits_as(row, &whole())
    }

    fn admits_as(&self, row: Row, name: &str) -> bool {
        let is_named = |pattern: &WildMatch| pattern.matches(name);
        self.case.is_none_or(|case| case == row.case())
            && (self.links.is_empty() || self.links.iter().any(is_named))
    }

    /// The options that make this filter, unless it admits all.
    pub(super) fn options(&self) -> Option<String> {
        let links = self.links.iter().map(|link| format!("--link {link}"));
        let case = self.case.map(|case| format!("--case {case}"));
        let options: Vec<_> = links.chain(case).collect();
        (!options.is_empty()).then(|| options.join(" "))
    }
}
