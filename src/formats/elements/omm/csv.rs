//! Messages as the rows of a CSV file.

use super::message::{Fault, HEEDED, HEEDED_COLUMNS, Message, NEEDED, NEEDED_COLUMNS, keyword};
use crate::formats::csv::{Column, Csv};
use crate::formats::elements::{Reader, cut_short};
use crate::input::Problems;

/// A header of keywords, and a row for each object.
pub fn read_csv(reader: &mut Reader) {
    let columns = [NEEDED_COLUMNS, HEEDED_COLUMNS].concat();
    // Providers add dozens of columns, so those that are not read deserve no warning.
    let mut found = Problems::default();
    let table = Csv::parse(reader.text, &columns, &mut found);
    found.errors().for_each(|error| reader.fail(error.clone()));
    reader.problems.extend(
        found
            .warnings()
            .filter(|warning| !warning.message().contains("are not used"))
            .cloned(),
    );
    let Some(table) = table else { return };
    let keys = || NEEDED.iter().chain(HEEDED).zip(&columns);
    let column = |wanted| {
        keys()
            .find(|(key, _)| **key == wanted)
            .map_or(&columns[0], |(_, column)| column)
    };
    for (index, row) in table.rows().enumerate() {
        let mut message = Message::default();
        // An empty cell is reported below, with the others of its kind.
        let mut ignored = Problems::default();
        for (key, column) in keys() {
            message.0.extend(
                row.text(column, &mut ignored)
                    .map(|cell| (*key, cell.into())),
            );
        }
        // Files that were joined repeat the header.
        if message.get("MEAN_MOTION").and_then(keyword).is_some() && index + 1 < table.rows().len()
        {
            continue;
        }
        // BSTAR still reads as a number when its end is lost, but then the cell after it is gone.
        let after_bstar = column("MEAN_MOTION_DOT");
        let is_last = index + 1 == table.rows().len();
        let content = reader.text.trim_end();
        if is_last
            && table.has(after_bstar)
            && message.get("MEAN_MOTION_DOT").is_none()
            && !content.ends_with([',', ';'])
        {
            let error = cut_short("the file ends inside its row");
            reader.keep(Err(error.at_line(reader.text, content.lines().count())));
        } else {
            let locate = |Fault(key, message)| match key {
                "" => row.error(&Column::optional(&["the elements"]), message),
                key => row.error(column(key), message),
            };
            reader.keep(message.element_set().map_err(locate));
        }
    }
}
