//! How problems are shown, and how many.

use super::*;

#[test]
fn a_problem_shows_its_file_line_and_fix() {
    let text = Text::built_in("a.toml", "one\ntwö = three\n");
    let shown = Problem::error("wrong")
        .fix("mend it")
        .at_span(&text, 11..16)
        .to_string();
    for part in [
        "error: wrong",
        "a.toml:2:7",
        " 2 | twö = three",
        "^^^^^",
        "help: mend it",
    ] {
        assert!(shown.contains(part), "{part} in\n{shown}");
    }
}

#[test]
fn hostile_text_neither_floods_nor_steers_the_terminal() {
    let text = Text::built_in("a.csv", &"ü\x1b[2J".repeat(100_000));
    let shown = Problem::error(&*text)
        .at_span(&text, 300_001..400_000)
        .to_string();
    assert!(shown.len() < 2500 && !shown.contains('\x1b'), "{shown}");
}

#[test]
fn repeats_are_counted_and_warnings_said_once() {
    let mut problems = Problems::default();
    problems.extend((0..100).flat_map(|row| {
        [
            Problem::error(format!("{row} is wrong")),
            Problem::warning("doubtful"),
        ]
    }));
    problems.push(Problem::error("something else"));
    assert_eq!(
        (problems.errors().count(), problems.warnings().count()),
        (6, 1)
    );
    assert!(problems.to_string().ends_with("95 more errors"));
}
