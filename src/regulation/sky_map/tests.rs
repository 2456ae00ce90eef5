use super::*;
use crate::antenna::{Antenna, Beam, Mount, PatternTable};
use crate::orbit::{Clock, Earth, Geodetic, MeanElements, Orbit, Sgp4, Site, Trajectory};
use crate::random::StreamKey;
use crate::regulation::astronomy::{
    AstronomyBand, DataLoss, INTEGRATION, ONE_SYSTEM, Observation, SkyCell,
};
use crate::units::{Angle, Duration, Frequency, Length, Ratio};
use std::f64::consts::{PI, TAU};

const DEG: fn(f64) -> Angle = Angle::from_degrees;
const HYDROGEN: Frequency = Frequency::from_mhz(1413.5);
const TELESCOPE: &str = "pattern = 'ra1631'; diameter = '100 m'";

fn beam(keys: &str, table: Option<&PatternTable>) -> Beam {
    let antenna: Antenna = toml::from_str(&keys.replace("; ", "\n")).unwrap();
    antenna.beam(HYDROGEN, Mount::Ground, table)
}

fn db(ratio: f64) -> f64 {
    Ratio::from_linear(ratio).db()
}

/// The unit vector at an angle from an axis, on a side that is drawn.
fn beside(axis: &Vector, radians: f64, key: StreamKey) -> Vector {
    let across = axis.cross(&Vector::x()).normalize();
    let (sin, cos) = (TAU * key.unit()).sin_cos();
    axis * radians.cos() + (across * cos + axis.cross(&across) * sin) * radians.sin()
}

fn anywhere(key: StreamKey) -> Vector {
    beside(
        &Vector::z(),
        (2.0 * key.numbered(0).unit() - 1.0).acos(),
        key,
    )
}

/// One source alone, so that no error hides in a sum: at all scales of angle, and right beside every step.
#[test]
fn each_term_is_within_a_hundredth_of_a_decibel() {
    let spiked = [
        (0.0, 30.0),
        (0.001, 35.0),
        (2.0, 10.0),
        (60.0, -5.0),
        (60.0001, 20.0),
        (60.0002, -5.0),
        (179.9, -5.0),
        (180.0, -200.0),
    ];
    let spiked = PatternTable::of_cut(&spiked).unwrap();
    let mut largest: f64 = 0.0;
    for (keys, table) in [
        (TELESCOPE, None),
        ("pattern = 'ra1631'; beamwidth = 0.002", None),
        ("pattern = 'ra1631-bessel'; diameter = '500 m'", None),
        ("pattern = 'circular-aperture'; diameter = '10 m'", None),
        ("pattern = 's1528-taylor'; beamwidth = 0.1", None),
        ("pattern = 's1528'; beamwidth = 20", None),
        ("pattern = 'f699'; gain = '40 dBi'", None),
        ("pattern = 'isotropic'", None),
        ("pattern = 'measured'", Some(&spiked)),
    ] {
        let (beam, key) = (beam(keys, table), StreamKey::from_seed(1).named(keys));
        let (source, corners) = (anywhere(key), Vec::from_iter(beam.corners()));
        let pointing = |draw: u64| {
            let key = key.numbered(draw);
            let (unit, scale) = (key.numbered(1).unit(), 1e-8f64.powf(key.numbered(2).unit()));
            let radians = match draw % 3 {
                0 => PI * unit,
                1 => PI * scale,
                _ => {
                    corners[draw as usize / 3 % corners.len()].radians()
                        + 0.01 * scale * (unit - 0.5)
                }
            };
            beside(&source, radians, key)
        };
        let pointings: Vec<_> = (0..30_001).map(pointing).collect();
        let mut map = SkyMap::new(&GainTable::new(&beam), &pointings);
        map.add(&[(source, 1e-20)]);
        for (pointing, mean) in pointings.iter().zip(map.means()) {
            let error = db(mean / 1e-20 / beam.linear_gain(pointing.dot(&source))).abs();
            assert!(
                error < 0.01,
                "{keys}: {error} dB at {} rad",
                pointing.angle(&source)
            );
            largest = largest.max(error);
        }
    }
    println!("largest error of one term: {largest:.4} dB");
}

#[test]
fn steps_of_any_number_of_sources_average_as_the_plain_sum() {
    let beam = beam("pattern = 'circular-aperture'; diameter = '1 m'", None);
    let key = StreamKey::from_seed(2);
    let pointings: Vec<_> = (0..37)
        .map(|number| anywhere(key.numbered(number)))
        .collect();
    let mut maps = [0; 2].map(|_| SkyMap::new(&GainTable::new(&beam), &pointings));
    assert_eq!(maps[0].means(), [0.0; 37]);
    let mut all = Vec::new();
    for (step, (count, scale)) in [(0, 1.0), (1, 1e-60), (32, 1e-60), (33, 0.0), (100, 1e-61)]
        .into_iter()
        .enumerate()
    {
        let source = |number| {
            let key = key.named("source").numbered(step as u64).numbered(number);
            (anywhere(key), scale * 1e3f64.powf(key.numbered(1).unit()))
        };
        let sources: Vec<_> = (0..count).map(source).collect();
        maps[step % 2].add(&sources);
        all.extend(sources);
    }
    let [mut map, other] = maps;
    map.merge(&other);
    for (pointing, mean) in pointings.iter().zip(map.means()) {
        let sum: f64 = all
            .iter()
            .map(|(direction, flux)| flux * beam.linear_gain(pointing.dot(direction)))
            .sum();
        assert!(db(mean / (sum / 5.0)).abs() < 0.01);
    }
}

/// Effelsberg, and for each of 2,000 seconds the positions of the satellites of Kuiper's first shell above it.
fn effelsberg_under_kuiper() -> (Site, Vec<Vec<Vector>>) {
    let epoch = "2000-01-01T00:00:00Z".parse().unwrap();
    let clock = Clock::new(epoch, INTEGRATION, Earth::default());
    let trajectory = |line: &str| {
        let field = |columns: std::ops::Range<usize>| line[columns].trim().parse::<f64>().unwrap();
        let elements = MeanElements {
            epoch,
            inclination: DEG(field(8..16)),
            raan: DEG(field(17..25)),
            eccentricity: field(26..33) * 1e-7,
            argument_of_perigee: DEG(field(34..42)),
            mean_anomaly: DEG(field(43..51)),
            revolutions_per_day: field(52..63),
            bstar: 0.0,
        };
        Trajectory::new(&Orbit::Sgp4(Sgp4::new(&elements).unwrap()), &clock)
    };
    let text = std::fs::read_to_string(crate::reference::path("network/kuiper630.tle")).unwrap();
    let satellites: Vec<_> = text
        .lines()
        .filter(|line| line.starts_with("2 "))
        .map(trajectory)
        .collect();
    let place = Geodetic {
        latitude: DEG(50.5248),
        longitude: DEG(6.8836),
        altitude: Length::from_m(369.0),
    };
    let site = Site::new(Earth::default(), place);
    let above = |second: u32| {
        let moment = clock.at(Duration::from_seconds(second.into()));
        let positions = satellites
            .iter()
            .map(|satellite| satellite.state(moment).unwrap().position);
        positions
            .filter(|position| site.up.dot(&(position - site.state.position)) > 0.0)
            .collect()
    };
    (site, (0..2000).map(above).collect())
}

#[test]
#[ignore = "reads ../shared"]
fn a_telescope_under_a_constellation_has_pycrafs_levels() {
    let (site, steps) = effelsberg_under_kuiper();
    assert_eq!(steps[0].len(), 64);
    assert!(steps.iter().map(Vec::len).sum::<usize>().abs_diff(127_300) < 10);
    let table = GainTable::new(&beam(TELESCOPE, None));
    // Each satellite feeds -70 dBW to an antenna that faces the Earth's centre.
    let means = |antenna: &str, pointings: &[(Angle, Angle)]| {
        let pointings: Vec<_> = pointings
            .iter()
            .map(|&(azimuth, elevation)| site.direction(azimuth, elevation))
            .collect();
        let (mut map, antenna) = (SkyMap::new(&table, &pointings), beam(antenna, None));
        let source = |position: &Vector| {
            let line = position - site.state.position;
            let gain = antenna.linear_gain(line.normalize().dot(&position.normalize()));
            (
                line.normalize(),
                1e-7 * gain / (4.0 * PI * 1e6 * line.norm_squared()),
            )
        };
        steps
            .iter()
            .for_each(|positions| map.add(&Vec::from_iter(positions.iter().map(source))));
        map.means()
    };
    let isotropic = "pattern = 'isotropic'";
    let pointing = |row: &crate::reference::Row| {
        (
            DEG(row.number("azimuth_deg")),
            DEG(row.number("elevation_deg")),
        )
    };

    let mut largest: f64 = 0.0;
    for row in crate::reference::table("sharing/validation/ras_case_pointings.csv") {
        let antenna = match row.text("emitter") {
            "nadir" => "pattern = 's1528-leo'; gain = '30 dBi'; beamwidth = 6",
            _ => isotropic,
        };
        let error = (db(means(antenna, &[pointing(&row)])[0]) - row.number("mean_dBW_m2")).abs();
        assert!(error < 0.05, "off by {error} in {row:?}");
        largest = largest.max(error);
    }
    println!("ras_case_pointings: largest error {largest:.4} dB");

    let rows = crate::reference::table("sharing/validation/ras_case_sky.csv");
    let middles: Vec<_> = SkyCell::all().map(|cell| cell.middle()).collect();
    assert_eq!(Vec::from_iter(rows.iter().map(pointing)), middles);
    let sky = means(isotropic, &middles);
    let errors = rows
        .iter()
        .zip(&sky)
        .map(|(row, &mean)| (db(mean) - row.number("mean_epfd_0dBi_dBW_m2")).abs());
    let largest = errors.fold(0.0, f64::max);
    let threshold = AstronomyBand::nearest(Observation::Continuum, HYDROGEN).threshold(INTEGRATION);
    let loss = DataLoss::of(&sky, threshold.flux, ONE_SYSTEM.1).unwrap();
    println!("ras_case_sky: largest error {largest:.4} dB, {loss:?}");
    assert!(largest < 0.05);
    // Six cells lie within 0.05 dB of the threshold.
    assert!((loss.lost.unit() * 2334.0 - 455.0).abs() <= 6.0);
    assert!((loss.level.unwrap().dbw_m2() + 171.44).abs() < 0.05);
}
