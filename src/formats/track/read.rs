//! From the rows of a table to the track of each vehicle that is meant.

use super::doubts;
use super::fixes::{FIX, Fix, WITHOUT_FIX, has_no_fix, sift};
use super::vehicles::{self, Choice, VEHICLE};
use crate::formats::csv::{Csv, Row};
use crate::formats::places::{self, ALTITUDE, Place};
use crate::formats::times::{self, TIME, Times, in_order};
use crate::input::spelling::some_of;
use crate::input::{Problem, Problems, Text};
use crate::orbit::Clock;

/// The way of one vehicle.
pub struct Track {
    /// Its identifier, if the file's vehicles are taken as a group.
    pub name: Option<String>,
    /// At least one, in order of time.
    pub fixes: Vec<Fix>,
}

/// What a file holds: one track, or a group of them.
pub struct Tracks {
    pub tracks: Vec<Track>,
    table: Csv,
}

impl Tracks {
    pub fn read(text: &Text, clock: &Clock, problems: &mut Problems) -> Option<Self> {
        let columns = [&times::COLUMNS[..], &places::COLUMNS, &[VEHICLE, FIX]].concat();
        let mut table = Csv::open(text, &columns, problems)?;
        let choice = problems.take(vehicles::choose(&mut table))?;
        places::settle(&mut table, None, problems);
        if doubts::is_from_flightradar(&table) && places::has_bare_altitudes(&table) {
            let mut in_feet = table.found(&ALTITUDE)?.clone();
            in_feet.unit = "ft".into();
            table.assign(&ALTITUDE, Some(in_feet));
        }
        let why = |_, row: Row| match has_no_fix(&row) {
            true => Some(WITHOUT_FIX),
            false => (choice == Choice::All && row.lacks(&VEHICLE)).then_some("without a vehicle"),
        };
        table.skip(why, problems)?;
        let times = Times::read(&mut table, clock, problems);
        let places = table.read_all(|row| Place::in_row(&row, problems));
        let (times, places) = (times?, places?);
        let fix = |row: usize| Fix {
            time: times.elapsed[row],
            place: places[row],
            row,
        };
        let sorted = |mut rows: Vec<usize>, table: &Csv, problems: &mut Problems| {
            in_order(&mut rows, &times.elapsed, table, problems);
            Vec::from_iter(rows.into_iter().map(fix))
        };
        let all = || Vec::from_iter(0..places.len());
        if choice == Choice::Unstated {
            let fixes = sorted(all(), &table, &mut Problems::default());
            vehicles::question(&mut table, &fixes, problems)?;
        }
        let rows_of = |(name, fixes): (String, Vec<Fix>)| {
            (Some(name), fixes.iter().map(|fix| fix.row).collect())
        };
        let groups = match choice {
            Choice::All => vehicles::split(&table, &Vec::from_iter(all().into_iter().map(fix)))
                .into_iter()
                .map(rows_of)
                .collect(),
            Choice::One | Choice::Unstated => vec![(None, all())],
        };
        let mut skipped = vec![None; places.len()];
        let track = |(name, rows)| {
            let mut fixes = sorted(rows, &table, problems);
            sift(&mut fixes, &mut skipped);
            Track { name, fixes }
        };
        let mut tracks: Vec<_> = groups.into_iter().map(track).collect();
        table.skip(|row, _| skipped[row], problems)?;
        let kept: Vec<_> = (0..skipped.len())
            .filter(|row| skipped[*row].is_none())
            .collect();
        for fix in tracks.iter_mut().flat_map(|track| &mut track.fixes) {
            fix.row = kept.partition_point(|row| *row < fix.row);
        }
        let read = Self { tracks, table };
        let places: Vec<_> = kept.iter().map(|row| places[*row]).collect();
        read.account(&places, times.fact(clock), clock, problems);
        Some(read)
    }

    fn account(
        &self,
        places: &[Place],
        times: (&'static str, String),
        clock: &Clock,
        problems: &mut Problems,
    ) {
        let (table, tracks) = (
            &self.table,
            Vec::from_iter(self.tracks.iter().map(|track| &track.fixes[..])),
        );
        let names: Vec<_> = self
            .tracks
            .iter()
            .filter_map(|track| track.name.clone())
            .collect();
        let mut facts = vec![times, places::fact(places)];
        facts.extend(doubts::speed_fact(&tracks));
        facts.extend((!names.is_empty()).then(|| ("vehicles", some_of(&names))));
        table.account(
            facts,
            "the vehicle goes straight from one of the other fixes to the next",
            problems,
        );
        problems.extend(doubts::height(table, places, &tracks));
        problems.extend(doubts::missing_altitudes(table, places));
        problems.extend(doubts::haste(table, &tracks));
        problems.extend(doubts::gaps(table, &tracks, clock));
        problems.extend(doubts::shortfall(table, &tracks, clock));
    }

    /// An error at a fix that cannot be reached from the one before it.
    pub fn unreachable(&self, fix: &Fix, message: String) -> Problem {
        let error = self.table.row(fix.row).error(&TIME, message);
        error.fix(doubts::causes_of_haste(&self.table))
    }
}
