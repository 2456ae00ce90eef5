//! The rows and columns of a table that are left out, and the account of what is read.

use super::column::{Column, names};
use super::row::Row;
use super::table::{Csv, decimal_mark};
use crate::input::{Problem, Problems, Text};

impl Csv {
    /// Finds the header, splits the rows and gives an account of them. A table without rows is an error.
    pub fn parse(text: &Text, columns: &[Column], problems: &mut Problems) -> Option<Self> {
        let mut table = Self::open(text, columns, problems)?;
        table.skip_marked(problems)?;
        table.account(Vec::new(), "", problems);
        Some(table)
    }

    /// Leaves out the rows that have one of the user's marks in a required column.
    pub fn skip_marked(&mut self, problems: &mut Problems) -> Option<()> {
        let required: Vec<_> = self
            .columns
            .iter()
            .filter(|one| one.required)
            .copied()
            .collect();
        let why = |_, row: Row| {
            let is_marked = |column| row.is_marked(row.cell(column));
            required.iter().any(is_marked).then_some("without a value")
        };
        self.skip(why, problems)
    }

    /// Leaves out each row for which there is a reason, such as "without a fix". It is an error if none is left.
    pub fn skip(
        &mut self,
        mut why: impl FnMut(usize, Row) -> Option<&'static str>,
        problems: &mut Problems,
    ) -> Option<()> {
        let reasons: Vec<_> = self
            .rows()
            .enumerate()
            .map(|(at, row)| why(at, row))
            .collect();
        for (line, why) in std::mem::take(&mut self.rows).into_iter().zip(reasons) {
            match why {
                Some(why) => self.count(why, 1, Some(line.0)),
                None => self.rows.push(line),
            }
        }
        if self.rows.is_empty() {
            let error = self.skip_warning("check the columns that are read")?;
            problems.push(error.into_error());
            return None;
        }
        Some(())
    }

    /// Warns of what is left out, and notes what was understood with the reader's own `facts`.
    /// `bridging` says what stands in for the rows that are skipped.
    pub fn account(
        &self,
        facts: Vec<(&'static str, String)>,
        bridging: &str,
        problems: &mut Problems,
    ) {
        problems.extend(self.unused_warning());
        problems.extend(self.thousands_warning());
        problems.extend(self.skip_warning(bridging));
        let describe = |column: &Column| {
            let found = self.found(column)?;
            let mut words = column.name().to_owned();
            if found.heading != words {
                words += &format!(" from `{}`", found.heading);
            }
            if let Some(unit) = [&found.unit, column.unit]
                .into_iter()
                .find(|unit| !unit.is_empty())
            {
                words += &format!(" in {unit}");
            }
            Some(words)
        };
        let columns: Vec<_> = self.columns.iter().filter_map(describe).collect();
        let rows = match self.skipped_count() {
            0 => self.rows.len().to_string(),
            skipped => format!("{}, and {skipped} skipped", self.rows.len()),
        };
        let all = [("columns", columns.join(", ")), ("rows", rows)];
        problems.understood(&self.text, all.into_iter().chain(facts).collect());
    }

    fn skipped_count(&self) -> usize {
        self.skipped.iter().map(|skipped| skipped.count).sum()
    }

    fn skip_warning(&self, bridging: &str) -> Option<Problem> {
        let count = Some(self.skipped_count()).filter(|count| *count > 0)?;
        let reasons = self.skipped.iter();
        let reasons: Vec<_> = reasons
            .map(|one| format!("{} {}", one.count, one.why))
            .collect();
        let mut warning = Problem::warning(format!(
            "{}: {count} of {} rows {} skipped: {}",
            self.text.name(),
            count + self.rows.len(),
            if count == 1 { "is" } else { "are" },
            reasons.join(", ")
        ));
        if !bridging.is_empty() {
            warning = warning.fix(bridging);
        }
        let firsts = self.skipped.iter().filter_map(|one| one.first.clone());
        Some(match firsts.min_by_key(|span| span.start) {
            Some(first) => warning.at_span(&self.text, first),
            None => warning,
        })
    }

    /// Between semicolons, a point before three digits is as likely to set thousands apart. No angle has thousands.
    fn thousands_warning(&self) -> Option<Problem> {
        if self.header.separator != b';'
            || self.decimal_comma
            || self.text.keys().decimal_mark.is_some()
        {
            return None;
        }
        let read = || self.columns.iter().filter(|column| self.has(column));
        let cells = || {
            self.rows().flat_map(|row| {
                read().map(move |column| (row, column, decimal_mark(row.cell(column))))
            })
        };
        let (row, column, _) =
            cells().find(|(_, column, mark)| *mark == Some(('.', true)) && column.unit != "deg")?;
        let is_sure = |(_, column, mark): (_, &Column, _)| {
            mark == Some(('.', false)) || mark == Some(('.', true)) && column.unit == "deg"
        };
        let (name, cell) = (self.text.name(), row.cell(column));
        let warning = Problem::warning(format!(
            "{name}: {cell} is read with a decimal point, but may be {}",
            cell.replacen('.', "", 1)
        ));
        let fix = format!(
            "for that, {}; \"point\" confirms the first",
            self.text.with_keys("decimal_mark = \"comma\"")
        );
        (!cells().any(is_sure)).then(|| row.point_at(column, warning.fix(fix)))
    }

    fn unused_warning(&self) -> Option<Problem> {
        let in_use = self.columns.iter().filter_map(|column| self.found(column));
        let in_use: Vec<_> = in_use.map(|found| found.position).collect();
        let is_unused = |at: &usize| !in_use.contains(at) && !self.selecting.contains(at);
        let headings = self.header.headings.iter().enumerate();
        let unused = headings.filter(|(at, heading)| !heading.is_empty() && is_unused(at));
        let unused: Vec<_> = unused.map(|(_, heading)| heading).collect();
        let listed = || self.columns.iter().filter(|column| !column.is_auxiliary);
        let rival =
            listed().find_map(|column| Some((column.name(), self.candidates(column).nth(1)?)));
        let naming = |name: &str, heading: &str| {
            (self.text).with_keys(&format!("columns = {{ {name} = {heading:?} }}"))
        };
        let fix = match (rival, listed().find(|one| !one.required && !self.has(one))) {
            (Some((name, rival)), _) => {
                format!(
                    "to take the {name} from `{}`, {}",
                    rival.heading,
                    naming(name, &rival.heading)
                )
            }
            (None, Some(column)) => format!(
                "the columns that are read are {}; to name one, {}",
                names(listed()),
                naming(column.name(), "...")
            ),
            (None, None) => format!("the columns that are read are {}", names(listed())),
        };
        let name = self.text.name();
        let message = format!("{name}: these columns are not used: {}", unused.join(", "));
        (!unused.is_empty()).then(|| Problem::warning(message).fix(fix))
    }
}
