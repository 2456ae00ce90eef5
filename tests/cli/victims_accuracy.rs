//! A telescope under 1,156 satellites, against pycraf.

use crate::scenes::*;
use crate::support::{Sandbox, shared};

fn rows(file: &str) -> Vec<Vec<String>> {
    let text =
        std::fs::read_to_string(shared(&format!("reference/sharing/validation/{file}"))).unwrap();
    text.lines()
        .skip(1)
        .map(|line| line.split(',').map(str::to_owned).collect())
        .collect()
}

fn scenario(antenna: &str, victims: &str) -> String {
    format!(
        "time = {{ start = '2000-01-01T00:00:00Z', duration = '2000 s', step = '1 s' }}\n\
         constellation = [{{ name = 'leo', file = '{}' }}]\n\
         station = [{{ name = 'site', latitude = 50.5248, longitude = 6.8836, altitude = '369 m', antenna = {{ diameter = '100 m', pattern = 'ra1631' }} }}]\n\
         [[emitter]]\nname = 'leak'\nconstellation = 'leo'\nfrequency = '1413.5 MHz'\nbandwidth = '27 MHz'\n{antenna}\n{victims}",
        shared("reference/network/kuiper630.tle")
    )
}

const TELESCOPE: &str =
    "station = 'site'\nfrequency = '1413.5 MHz'\ncriterion = 'ra769-continuum'\n";

#[test]
#[ignore = "reads ../shared"]
fn seven_pointings_have_the_means_of_pycraf() {
    for (emitter, antenna) in [
        ("isotropic", "eirp = '-70 dBW'"),
        (
            "nadir",
            "power = '-70 dBW'\nantenna = { gain = '30 dBi', beamwidth = 6, pattern = 's1528-leo' }",
        ),
    ] {
        let expected: Vec<_> = rows("ras_case_pointings.csv")
            .into_iter()
            .filter(|row| row[0] == emitter)
            .collect();
        let victim = |row: &Vec<String>| {
            format!(
                "[[victim]]\nname = '{0} {1}'\n{TELESCOPE}antenna = {{ diameter = '100 m', pattern = 'ra1631', azimuth = {0}, elevation = {1} }}\n",
                row[1], row[2]
            )
        };
        let summary = Sandbox::new().table_of(
            "victim_summary",
            &[&scenario(
                antenna,
                &expected.iter().map(victim).collect::<String>(),
            )],
            &[],
        );
        assert_eq!(summary.rows(), 7);
        for (found, row) in summary
            .numbers("pfd_mean_dbw_m2")
            .into_iter()
            .zip(&expected)
        {
            println!(
                "{emitter} {} {}: {:+.4} dB",
                row[1],
                row[2],
                found - row[7].parse::<f64>().unwrap()
            );
            near(found, row[7].parse().unwrap(), 0.05);
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_sky_has_the_cells_and_the_loss_of_pycraf() {
    let sandbox = Sandbox::new();
    let sky = sandbox.table_of(
        "sky",
        &[&scenario(
            "eirp = '-70 dBW'",
            &format!("[[victim]]\nname = 't'\n{TELESCOPE}sky = {{ pointing = 'middle' }}\n"),
        )],
        &[],
    );
    let expected = rows("ras_case_sky.csv");
    assert_eq!(sky.rows(), expected.len());
    let misses = sky
        .numbers("pfd_dbw_m2")
        .into_iter()
        .zip(&expected)
        .map(|(found, row)| (found - row[2].parse::<f64>().unwrap()).abs());
    let worst = largest(misses);
    println!("the sky: within {worst:.4} dB");
    assert!(worst < 0.05);
    let loss = sandbox.table("out/compliance");
    // Six cells lie within 0.05 dB of the threshold.
    near(loss.first("worst") * 23.34, 455.0, 6.0);
    near(loss.first("level_db"), -171.44, 0.05);
}
