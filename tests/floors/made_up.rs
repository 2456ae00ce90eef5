//! The checks find what they should, in small crates made up for it.

use crate::tree::Tree;
use crate::{circles, floor_faults};

const SOUND: [(&str, &str); 9] = [
    (
        "lib.rs",
        "mod antenna; mod link; mod orbit; pub mod sim; mod units; pub use units::Angle;",
    ),
    ("sim.rs", "pub use crate::{link::Hop, units::Angle};"),
    ("units.rs", "pub struct Angle;"),
    ("antenna.rs", "pub struct Dish;"),
    ("link.rs", "use crate::orbit::A; pub struct Hop;"),
    (
        "orbit/mod.rs",
        "mod a; mod b; mod c; pub use a::A; pub use self::b::{B as Renamed}; pub use c::*;",
    ),
    ("orbit/a.rs", "use super::Renamed; pub struct A;"),
    ("orbit/b.rs", "pub struct B(super::C);"),
    ("orbit/c.rs", "use crate::units::Angle; pub struct C;"),
];

/// The faults of the sound crate, with some code added to some of its files.
fn faults_with(added: &[(&str, &str)]) -> Vec<String> {
    let read = |file: &str| {
        let parts = SOUND.iter().chain(added).filter(|part| part.0 == file);
        parts.map(|part| part.1.to_owned()).reduce(|a, b| a + &b)
    };
    let tree = Tree::new(&read);
    floor_faults(&tree)
        .into_iter()
        .chain(circles(&tree))
        .collect()
}

fn assert_found(code: &str, fault: &str) {
    let faults = faults_with(&[("orbit/c.rs", code)]);
    assert!(
        faults.iter().any(|found| found.contains(fault)),
        "{code}: {faults:?}"
    );
}

#[test]
fn comments_and_literals_import_nothing() {
    let code = r##"
        // crate::link::Hop
        /* /* nested */ crate::link::Hop */
        fn f<'a>(_: &'a str) { ('"', "crate::link::Hop \" crate::link::Hop", '\''); }
        const RAW: &str = r#"" crate::link::Hop"#;
    "##;
    assert_eq!(faults_with(&[("orbit/c.rs", code)]), [""; 0]);
}

#[test]
fn an_import_from_above_or_beside_is_found_however_it_is_spelled() {
    for code in [
        "use crate::link::Hop;",
        "use crate::antenna::Dish;",
        "use crate::{units::{self, Angle as B,}, link::{Hop}};",
        "use crate::link as upstairs;",
        "use crate::link::*;",
        "use super::super::link::Hop;",
        "use crate as root; fn f(_: root::link::Hop) {}",
        "fn f<'a>(_: &'a str) -> Vec<crate::link::Hop> { let _ = '\"'; }",
        "macro_rules! m { () => { $crate::link::Hop } }",
        "#[cfg(test)] mod tests { use crate::link::Hop; }",
    ] {
        assert_found(code, "from no lower floor");
    }
}

#[test]
fn an_import_through_the_facade_is_found() {
    assert_found("fn f(_: crate::Angle) {}", "through the facade");
    assert_found("fn f(_: crate::sim::Angle) {}", "through the facade");
}

#[test]
fn a_module_without_a_floor_is_found() {
    let faults = faults_with(&[("lib.rs", "mod attic;"), ("attic.rs", "")]);
    assert_eq!(faults, ["attic has no floor"]);
}

#[test]
fn a_circle_is_followed_through_re_exports_and_printed() {
    assert_eq!(
        faults_with(&[("orbit/c.rs", "use crate::orbit::A;")]),
        [
            "orbit/a.rs -(super::Renamed)-> orbit/b.rs -(super::C)-> orbit/c.rs \
             -(crate::orbit::A)-> orbit/a.rs"
        ]
    );
    for code in [
        "use super::b; fn f(_: b::B) {}",
        "use super::b::*;",
        "mod inner { use super::super::Renamed; }",
        "#[cfg(test)] fn test() {} fn f(_: super::Renamed) {}",
    ] {
        assert_found(code, "-> orbit/b.rs");
    }
}

#[test]
fn a_child_that_needs_an_item_of_its_parent_closes_a_circle() {
    let faults = faults_with(&[
        ("orbit/mod.rs", "const MU: f64 = 1.0;"),
        ("orbit/a.rs", "use super::MU;"),
    ]);
    assert_eq!(
        faults,
        ["orbit/a.rs -(super::MU)-> orbit/mod.rs -(a::A)-> orbit/a.rs"]
    );
}

#[test]
fn test_code_closes_no_circle() {
    let faults = faults_with(&[
        ("orbit/c.rs", "#[cfg(test)] use super::A;"),
        ("orbit/c.rs", "#[cfg(test)] fn f(_: [super::A; 2]) {}"),
        (
            "orbit/c.rs",
            "#[cfg(test)] mod tests { use crate::orbit::A; }",
        ),
    ]);
    assert_eq!(faults, [""; 0]);
}
