//! The summary's tables: links that stay, links that come and go, and groups.

use crate::cli::console::table;
use crate::record::tables::{GroupRow, SummaryRow};
use crate::units::Duration;

/// A link with a satellite for less of the run than this is seen only now and then.
const INTERMITTENT_PERCENT: f64 = 50.0;

/// The columns of a terminal.
const WIDEST: usize = 100;

/// A column's heading, and its cell in a row if the row has one.
pub type Column<R> = (&'static str, fn(&R) -> Option<String>);

const LASTING: [Column<SummaryRow>; 2] = [
    ("available", |row| Some(percent(row.availability_percent))),
    ("outages", |row| Some(row.outages.to_string())),
];

const INTERMITTENT: [Column<SummaryRow>; 4] = [
    ("contacts/day", |row| {
        Some(format!("{:.1}", row.contacts.contacts_per_day))
    }),
    ("data/day", |row| {
        Some(volume(row.contacts.volume_per_day_gbit))
    }),
    ("longest gap", |row| {
        Some(duration(row.contacts.longest_gap_s))
    }),
    ("available in view", |row| {
        row.contacts.in_view_availability_percent.map(percent)
    }),
];

const OF_ANY_LINK: [Column<SummaryRow>; 11] = [
    ("handovers", |row| Some(row.handovers?.to_string())),
    ("min SINR", |row| {
        Some(format!("{:.1} dB", row.percentiles.sinr_min_db?))
    }),
    ("median", |row| {
        Some(format!("{:.1} dB", row.percentiles.sinr_p50_db?))
    }),
    ("usual mode", |row| {
        row.usual_modcod.as_deref().map(String::from)
    }),
    ("BER", |row| {
        Some(match row.bit_errors.filter(|_| !row.coded)? {
            0 => "no errors".into(),
            _ => format!("{:.1e}", row.mean_ber?),
        })
    }),
    ("frames lost", |row| {
        Some(format!(
            "{} of {}",
            row.frame_errors.filter(|_| row.coded)?,
            row.frames?
        ))
    }),
    ("data", |row| {
        (!is_intermittent(row)).then(|| volume(row.volume_gbit))
    }),
    ("unmet", |row| row.unmet_percent.map(percent)),
    ("max I/N", |row| {
        Some(format!("{:.1} dB", row.interference.in_max_db?))
    }),
    ("EPFD margin", |row| {
        Some(format!("{:.1} dB", row.epfd.as_ref()?.margin_db?.db()))
    }),
    ("in a year's weather", |row| {
        let yearly = row.yearly.as_ref()?;
        let (share, bound, when) = match is_intermittent(row) {
            true => (yearly.in_view_percent?, yearly.in_view_bound?, " in view"),
            false => (yearly.availability_percent, yearly.bound, ""),
        };
        let sign = [("at least", "≥ "), ("at most", "≤ ")]
            .into_iter()
            .find(|(word, _)| *word == bound)
            .map_or("", |(_, sign)| sign);
        Some(format!("{sign}{}{when}", percent(share)))
    }),
];

const OF_GROUP: [Column<GroupRow>; 8] = [
    ("kind", |row| Some(row.kind.into())),
    ("members", |row| Some(row.members.to_string())),
    ("data", |row| Some(volume(row.volume_gbit))),
    ("any available", |row| {
        Some(percent(row.availability_percent))
    }),
    ("all", |row| row.all_available_percent.map(percent)),
    ("a member's availability", |row| {
        let member = &row.member;
        Some(spread(
            [
                member.availability_p5_percent,
                member.availability_p50_percent,
                member.availability_p95_percent,
            ],
            percent,
        ))
    }),
    ("its data", |row| {
        let member = &row.member;
        Some(spread(
            [
                member.volume_p5_gbit,
                member.volume_p50_gbit,
                member.volume_p95_gbit,
            ],
            volume,
        ))
    }),
    ("its median SINR", |row| {
        let member = &row.member;
        Some(spread(
            [member.sinr_p5_db?, member.sinr_p50_db?, member.sinr_p95_db?],
            |db| format!("{db:.1} dB"),
        ))
    }),
];

const OF_SHARED_GROUP: [Column<GroupRow>; 6] = [
    ("users", |row| Some(row.members.to_string())),
    ("throughput", |row| Some(rate(row.mean_throughput_bit_s))),
    ("unmet", |row| row.unmet_percent.map(percent)),
    ("a user's rate", |row| {
        let member = &row.member;
        Some(spread(
            [
                member.throughput_p5_bit_s,
                member.throughput_p50_bit_s,
                member.throughput_p95_bit_s,
            ],
            rate,
        ))
    }),
    ("its availability", OF_GROUP[5].1),
    OF_GROUP[7],
];

/// Whether a group's members are users, whose rates matter more than their data.
pub fn is_shared(row: &GroupRow) -> bool {
    row.kind == "shared" || row.unmet_percent.is_some()
}

pub fn rate(bit_s: f64) -> String {
    let units = [(bit_s / 1e9, "Gbit/s"), (bit_s / 1e6, "Mbit/s")];
    let (size, unit) = units
        .into_iter()
        .find(|(size, _)| *size >= 1.0)
        .unwrap_or((bit_s / 1e3, "kbit/s"));
    if bit_s == 0.0 {
        "0".into()
    } else {
        format!(
            "{size:.*} {unit}",
            if size < 10.0 {
                2
            } else {
                usize::from(size < 100.0)
            }
        )
    }
}

pub fn is_intermittent(row: &SummaryRow) -> bool {
    row.visible_percent > 0.0 && row.visible_percent < INTERMITTENT_PERCENT
}

/// With enough digits to tell a share from 100 %.
pub fn percent(share: f64) -> String {
    let digits = if share >= 100.0 {
        0.0
    } else {
        (1.0 - (100.0 - share + 1e-9).log10().floor()).clamp(1.0, 5.0)
    };
    format!("{share:.*} %", digits as usize)
}

fn volume(gbit: f64) -> String {
    let (size, unit) = [(gbit / 1e3, "Tbit"), (gbit, "Gbit")]
        .into_iter()
        .find(|(size, _)| *size >= 1.0)
        .unwrap_or((gbit * 1e3, "Mbit"));
    format!("{size:.*} {unit}", if size < 10.0 { 2 } else { 1 })
}

pub fn duration(span: Duration) -> String {
    match span.minutes() {
        ..2.0 => format!("{:.0} s", span.seconds()),
        ..120.0 => format!("{:.0} min", span.minutes()),
        _ => format!("{:.1} h", span.hours()),
    }
}

/// Three values, with their unit once if they share it.
fn spread(values: [f64; 3], show: fn(f64) -> String) -> String {
    let [low, middle, high] = values.map(show);
    let unit = high.rfind(' ').map_or("", |space| &high[space..]);
    let [low, middle] = [&low, &middle].map(|value| value.strip_suffix(unit).unwrap_or(value));
    format!("{low} / {middle} / {high}")
}

/// The columns that any of the rows has, in as many tables as keep within [`WIDEST`]. `None` without rows.
pub fn lay_out<R>(
    first: &'static str,
    columns: &[Column<R>],
    rows: &[&R],
    name: &impl Fn(&R) -> String,
) -> Option<String> {
    let of = |columns: &[&Column<R>]| {
        let header: Vec<_> = std::iter::once(first)
            .chain(columns.iter().map(|(heading, _)| *heading))
            .collect();
        let cells = |row: &&R| {
            std::iter::once(name(row))
                .chain(
                    columns
                        .iter()
                        .map(|(_, cell)| cell(row).unwrap_or_default()),
                )
                .collect()
        };
        table(&header, rows.iter().map(cells))
    };
    // The rule under the header is as wide as the table.
    let fits = |table: &String| {
        table
            .lines()
            .nth(1)
            .is_some_and(|rule| rule.len() <= WIDEST)
    };
    let columns: Vec<_> = columns
        .iter()
        .filter(|(_, cell)| rows.iter().any(|row| cell(row).is_some()))
        .collect();
    let (mut rest, mut tables) = (&columns[..], Vec::new());
    while !rest.is_empty() {
        let count = (1..=rest.len())
            .rfind(|count| fits(&of(&rest[..*count])))
            .unwrap_or(rest.len());
        tables.push(of(&rest[..count]));
        rest = &rest[count..];
    }
    (!tables.is_empty()).then(|| tables.join("\n\n"))
}

pub fn of_links(rows: &[&SummaryRow], name: impl Fn(&SummaryRow) -> String) -> Vec<String> {
    let (intermittent, lasting): (Vec<_>, Vec<_>) =
        rows.iter().partition(|row| is_intermittent(row));
    [(&LASTING[..], lasting), (&INTERMITTENT[..], intermittent)]
        .iter()
        .filter_map(|(lead, rows)| lay_out("link", &[lead, &OF_ANY_LINK[..]].concat(), rows, &name))
        .collect()
}

pub fn of_groups(rows: &[GroupRow], name: impl Fn(&GroupRow) -> String) -> Option<String> {
    let (shared, others): (Vec<_>, Vec<_>) = rows.iter().partition(|row| is_shared(row));
    let tables = [
        lay_out("group", &OF_SHARED_GROUP, &shared, &name),
        lay_out("group", &OF_GROUP, &others, &name),
    ];
    let table = tables
        .into_iter()
        .flatten()
        .reduce(|first, second| first + "\n\n" + &second)?;
    Some(table + "\nThe three values are the 5th, 50th and 95th percentiles over the members.")
}
