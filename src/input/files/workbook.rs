//! The sheets of an Excel workbook as CSV. A line's number is that of its row in the sheet.

use super::limit::TableText;
use crate::input::problem::Problem;
use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use std::io::Cursor;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The name and the content of the sheet that is `wanted`, or else of each visible one that has any.
pub(super) fn sheets(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<(String, String)>, Problem> {
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut listed = workbook.sheets_metadata().to_vec();
    listed.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    match wanted {
        None => listed.retain(|sheet| sheet.visible == SheetVisible::Visible),
        Some(wanted) => {
            let names = || listed.iter().map(|sheet| sheet.name.as_str());
            let by_name = names().position(|name| name.to_lowercase() == wanted.to_lowercase());
            let by_number = || wanted.parse::<usize>().ok()?.checked_sub(1);
            let Some(sheet) = by_name.or_else(by_number).and_then(|at| listed.get(at)) else {
                return Err(Problem::error(format!("there is no sheet `{wanted}`"))
                    .fix(crate::input::spelling::suggestion(wanted, names())));
            };
            listed = vec![sheet.clone()];
        }
    }
    let (mut sheets, mut bytes) = (Vec::new(), 0);
    for sheet in listed {
        let content = as_csv(&mut workbook, &sheet.name, TableText::beside(bytes))?;
        bytes += content.len();
        if !content.trim().is_empty() {
            sheets.push((sheet.name, content));
        }
    }
    Ok(sheets)
}

fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::error(format!("this workbook cannot be read: {error}"))
        .fix("save it again, or save the sheet as CSV")
}

fn as_csv(workbook: &mut Workbook, name: &str, mut table: TableText) -> Result<String, Problem> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut next = (0, 0);
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (text, (row, column)) = (written(cell.get_value()), cell.get_position());
        if text.is_empty() {
            continue;
        } else if (row, column) < next {
            return Err(damaged("its cells are out of order"));
        }
        while next.0 < row {
            table.end_row()?;
            next = (next.0 + 1, 0);
        }
        table.blanks((column - next.1) as usize)?;
        table.cell(&text)?;
        next.1 = column.saturating_add(1);
    }
    table.end_row()?;
    Ok(table.finish())
}

fn written(value: &DataRef) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).into(),
        DataRef::DateTime(time) => dated(time),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

/// A number of days that is shown as a duration, a time of day or a date.
fn dated(time: &ExcelDateTime) -> String {
    /// The first of January 10000, which no spreadsheet shows.
    const LAST_DAY: f64 = 2_958_466.0;
    let days = time.as_f64();
    if time.is_duration() {
        return format!("{} s", (days * 86_400e3).round() / 1e3);
    } else if !(0.0..LAST_DAY).contains(&days) {
        return days.to_string();
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    let date = format!("{year}-{month:02}-{day:02}");
    let clock = format!("{hour:02}:{minute:02}:{second:02}.{milli:03}");
    let clock = clock.trim_end_matches(".000");
    match clock {
        _ if days < 1.0 => clock.into(),
        "00:00:00" => date,
        _ => format!("{date} {clock}"),
    }
}
