use super::*;
use crate::antenna::{Antenna, Beam, Mount, Pattern};
use crate::random::StreamKey;
use crate::units::{Frequency, Gain};

const DEG: fn(f64) -> Angle = Angle::from_degrees;

fn beam_at(ghz: f64, content: &str) -> (Option<Beam>, Problems) {
    let mut problems = Problems::default();
    let table = read(&Text::built_in("pattern.txt", content), &mut problems);
    let antenna = Antenna {
        pattern: Some(Pattern::Measured),
        ..Antenna::default()
    };
    let beam =
        table.map(|table| antenna.beam(Frequency::from_ghz(ghz), Mount::Orbit, Some(&table)));
    (beam, problems)
}

fn beam(content: &str) -> Beam {
    let (beam, problems) = beam_at(8.2, content);
    beam.unwrap_or_else(|| panic!("{problems} in {content}"))
}

fn dbi(beam: &Beam, off_axis: f64, around: f64) -> f64 {
    Gain::from_linear(beam.gain_around(DEG(off_axis).cos(), DEG(around))).dbi()
}

/// An antenna that loses 1/8 dB a degree in the plane at 0°, and twice that across it.
fn oval(theta: i32, phi: i32) -> f64 {
    let (theta, across) = (
        f64::from(180 - (180 - theta.abs()).abs()),
        f64::from(90 - (90 - phi.rem_euclid(180)).abs()),
    );
    7.0 - theta / 8.0 * (1.0 + across / 90.0)
}

fn file(
    header: &str,
    thetas: impl Iterator<Item = i32> + Clone,
    phis: &[i32],
    row: impl Fn(i32, i32, f64) -> String,
) -> String {
    let rows = phis
        .iter()
        .flat_map(|&phi| thetas.clone().map(move |theta| (theta, phi)));
    let rows: Vec<_> = rows
        .map(|(theta, phi)| row(theta, phi, oval(theta, phi)))
        .collect();
    format!("{header}\n{}\n", rows.join("\n"))
}

fn steps(from: i32, to: i32) -> impl DoubleEndedIterator<Item = i32> + Clone {
    (from..to + 1).step_by(20)
}

/// The cut at 0°, as each kind of file has it.
fn round_files() -> Vec<String> {
    let plain = |theta, _, dbi| format!("{theta},{dbi}");
    let cst = "Theta [deg.]  Phi   [deg.]  Abs(Gain)[dBi   ]";
    vec![
        file("Theta (deg),Gain (dBic)", steps(-180, 180), &[0], plain),
        file("phi,gain", steps(0, 360), &[0], plain),
        file("angle,gain_dbic", steps(0, 340), &[0], plain),
        file("angle,gain", steps(-180, 180).rev(), &[0], plain),
        file(
            "angle,gain",
            steps(200, 340).chain(steps(0, 180)),
            &[0],
            plain,
        ),
        file("angle,gain,freq", steps(0, 180), &[0], |theta, _, dbi| {
            format!("{theta},{dbi},8.2")
        }),
        file(
            "Theta [deg],Phi [deg],dB(GainTotal) []",
            steps(-180, 180),
            &[0, 90],
            |theta, phi, _| format!("{theta},{phi},{}", oval(theta, 0)),
        ),
        file(cst, steps(0, 360), &[0], |phi, _, dbi| {
            format!("90.000 {phi} {dbi}")
        }),
        file(cst, steps(0, 180), &[0], |theta, _, dbi| {
            format!("{theta} 90 {dbi}")
        }) + &file("", steps(20, 160).rev(), &[0], |theta, _, dbi| {
            format!("{theta} 270 {dbi}")
        }),
    ]
}

fn oval_files() -> Vec<String> {
    let cst = "Theta [deg.]  Phi   [deg.]  Abs(Grlz)[dBi   ]   Abs(Theta)[dBi   ]  Phase(Theta)[deg.]  Abs(Phi  )[dBi   ]  Phase(Phi  )[deg.]  Ax.Ratio[dB    ]    \n-----------";
    let cut = |phi| format!("\"dB(RealizedGainTotal) [] - Freq='8.2GHz' Phi='{phi}deg'\"");
    let around: Vec<_> = (0..=360).step_by(45).collect();
    vec![
        file(
            "\"Freq [GHz]\",\"Phi [deg]\",\"Theta [deg]\",\"dB(GainTotal) []\"",
            steps(-180, 180),
            &[0, 90],
            |theta, phi, dbi| format!("8.2,{phi},{theta},{dbi}"),
        ),
        file(
            "Freq [GHz];Phi [deg];Theta [deg];dB(GainLHCP) [];dB(GainRHCP) []",
            steps(0, 360),
            &[0, 90],
            |theta, phi, dbi| format!("8,2;{phi};{theta};-inf;{dbi:.3}").replace('.', ","),
        ),
        file(
            "Phi[deg]\tTheta[deg]\tGainTotal []",
            steps(0, 180),
            &[-90, 0, 90],
            |theta, phi, dbi| format!("{phi}\t{theta}\t{}", Gain::from_dbi(dbi).linear()),
        ),
        file(
            &format!("\"Theta [deg]\",{},{}", cut(0), cut(90)),
            steps(-180, 180),
            &[0],
            |theta, _, dbi| format!("{theta},{dbi},{}", oval(theta, 90)),
        ),
        file(cst, steps(0, 180), &around, |theta, phi, dbi| {
            format!("  {theta:7}.000 {phi:7}.000   {dbi:.4e}  -3.0e+00 12.0 -3.0e+00 102.0 4.0e+01")
        }),
        file(
            "theta,phi,gain",
            steps(0, 180),
            &[0, 90],
            |theta, phi, dbi| format!("{theta},{phi},{dbi}"),
        ),
        file(
            "Angle,E-plane (dBi),H-plane (dBi)",
            steps(-180, 180),
            &[0],
            |theta, _, dbi| format!("{theta},{dbi},{}", oval(theta, 90)),
        ),
    ]
}

#[test]
fn every_layout_gives_the_antenna_that_it_was_written_from() {
    for (files, is_round) in [(round_files(), true), (oval_files(), false)] {
        for content in files {
            let (beam, problems) = (beam(&content), beam_at(8.2, &content).1);
            assert_eq!(
                (
                    beam.is_round(),
                    beam.caveats().len(),
                    problems.warnings().count()
                ),
                (is_round, 0, 0),
                "{content}"
            );
            assert_eq!(
                beam.beamwidth().degrees().round(),
                if is_round { 48.0 } else { 24.0 }
            );
            for (theta, phi) in [
                (0, 0),
                (13, 0),
                (30, 90),
                (55, 30),
                (100, 200),
                (171, -70),
                (180, 90),
            ] {
                let expected = oval(theta, if is_round { 0 } else { phi });
                let found = dbi(&beam, theta.into(), phi.into());
                assert!(
                    (found - expected).abs() < 1e-6,
                    "{found} at {theta}, {phi} in {content}"
                );
            }
        }
    }
}

#[test]
fn the_nearest_frequency_is_taken_and_a_far_one_is_doubted() {
    for header in [
        "Freq [GHz],Theta [deg],dB(GainTotal) []",
        "frequency (GHz),angle,gain",
    ] {
        let content = format!("{header}\n8,0,7\n8,180,-9\n8.4,0,9\n8.4,180,-9\n");
        for (ghz, peak_dbi, caveats) in [(8.1, 7.0, 0), (8.3, 9.0, 0), (12.0, 9.0, 1)] {
            let beam = beam_at(ghz, &content).0.unwrap();
            assert_eq!(
                (beam.peak_gain().dbi(), beam.caveats().len()),
                (peak_dbi, caveats)
            );
        }
    }
}

#[test]
fn what_may_be_meant_otherwise_is_said() {
    let short = beam("phi,theta,gain\n0,0,9\n0,60,-3\n0,180,-21\n90,0,9\n90,20,1\n");
    assert!(
        short.caveats()[0].contains("ends 20 deg"),
        "{:?}",
        short.caveats()
    );
    assert!((dbi(&short, 60.0, 90.0) + 3.0).abs() < 1e-9);
    let sideways = beam("phi,theta,gain\n0,0,-9\n0,90,9\n0,180,-9\n90,0,-9\n90,180,-9\n");
    assert!(sideways.caveats()[0].contains("peaks 90 deg"));
    let (_, problems) = beam_at(
        8.2,
        "Theta [deg.] Phi [deg.] Abs(Dir.)[dBi ]\n0 0 7\n180 0 -9\n",
    );
    assert!(
        problems
            .warnings()
            .any(|warning| warning.message().contains("directivity"))
    );
}

#[test]
fn what_is_wrong_is_named() {
    for (content, fault) in [
        ("angle,other\n0,1\n1,0\n", "no `gain` column"),
        ("gain\n0\n1\n", "no `angle` column"),
        ("angle,gain\n0,1\n1,\n", "no value"),
        ("angle,gain\n0,1\n2,0\n1,0\n", "must rise"),
        ("angle,gain\n0,9\n90,0\n180,-9\n200,-8\n", "must go round"),
        ("angle,gain\n0,9\n400,0\n", "no off-axis angle"),
        (
            "angle,phi,gain\n0,0,9\n9,0,0\n0,90,9\n",
            "two rows in each cut",
        ),
        (
            "angle,phi,gain\n0,0,9\n9,0,0\n0,90,0\n9,90,-9\n",
            "do not meet",
        ),
        ("Theta [deg],GainTotal []\n0,5\n9,-3\n", "does not say dB"),
        ("Theta [deg],dB(GainTotal) []\n0,5\n9\n", "1 cells"),
        ("Theta [deg],dB(GainTotal) []\n0,5\n9,nan\n", "not a number"),
        ("Theta [deg],dB(GainTotal) []\n", "at least two rows"),
    ] {
        let (beam, problems) = beam_at(8.2, content);
        assert!(
            beam.is_none()
                && problems
                    .errors()
                    .any(|error| error.message().contains(fault)),
            "{content}: {problems}"
        );
    }
}

/// A refusal, or gains that are numbers and nowhere above those of the highest side.
fn assert_survives(content: &str) {
    let (beam, problems) = beam_at(8.2, content);
    let Some(beam) = beam else {
        return assert!(problems.has_errors(), "{content}");
    };
    for (theta, phi) in [(0.0, 0.0), (33.0, 47.0), (120.0, -100.0), (180.0, 360.0)] {
        let highest = Gain::from_linear(beam.linear_gain(DEG(theta).cos())).dbi();
        assert!(
            (-301.0..=highest + 1e-6).contains(&dbi(&beam, theta, phi)),
            "{content}"
        );
    }
}

#[test]
fn a_cut_or_garbled_file_gives_gains_or_an_error() {
    let marks: Vec<_> = "0139-e.,; \t\n\"'[]()°".chars().collect();
    for clean in round_files().iter().chain(&oval_files()) {
        for seed in 0..50 {
            let key = StreamKey::from_seed(seed).named(clean);
            let draw = |part, count: usize| (key.numbered(part).unit() * count as f64) as usize;
            assert_survives(&clean[..draw(0, clean.len())]);
            let mut garbled: Vec<_> = clean.chars().collect();
            garbled[draw(1, clean.len())] = marks[draw(2, marks.len())];
            assert_survives(&String::from_iter(garbled));
            let mut lines: Vec<_> = clean.lines().collect();
            let moved = lines.remove(draw(3, lines.len()));
            lines.insert(draw(4, lines.len()), moved);
            assert_survives(&lines.join("\n"));
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn real_exports_are_read_without_a_word() {
    for case in ["pattern-dbic-360", "pattern-solver-export"] {
        let path = crate::reference::path(&format!("../cases/{case}/pattern.txt"));
        let (beam, problems) = beam_at(8.2, &std::fs::read_to_string(path).unwrap());
        assert_eq!(problems.warnings().count(), 0);
        assert!((dbi(&beam.unwrap(), 50.0, 45.0) - 0.75).abs() < 1e-9);
    }
}
