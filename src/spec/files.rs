//! Files, and how to read them.

use super::table::{DataFile, tables};
use std::path::PathBuf;

pub use crate::units::data_file::{AzimuthOrigin, DateOrder, DecimalMark, Gaps, IntervalEnd};

tables! {
    /// A file and how to read it, for any method that takes a file.
    FileLayout {
        any path: PathBuf;
        text sheet;
        text encoding;
        map column(columns);
        map unit(units);
        map select(select);
        list missing: String;
        set decimal_mark: DecimalMark;
        text time_zone;
        set date_order: DateOrder;
        text vehicle;
        set time_marks: IntervalEnd;
        set gaps: Gaps;
        set azimuth_from: AzimuthOrigin;
    }
}

impl From<FileLayout> for DataFile {
    fn from(layout: FileLayout) -> Self {
        Self(layout.0.into())
    }
}
