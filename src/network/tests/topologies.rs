//! Grids against the figures of known shells, and nearest neighbours against a plain search.

use super::*;
use rand::RngExt;

fn grid_of(walker: &Walker, across_seam: bool, limits: Limits) -> Topology {
    Topology::grid(&PlaneGrid::of_walker(0, walker), 1, across_seam, limits)
}

fn degrees(links: &[[u32; 2]], satellites: usize) -> Vec<u32> {
    let mut degrees = vec![0; satellites];
    for &end in links.as_flattened() {
        degrees[end as usize] += 1;
    }
    degrees
}

/// By symmetry, the link that closes a delta is as long as any other between planes at the same phase.
#[test]
fn a_delta_closes_for_every_phasing() {
    for phasing in 0..12 {
        let shell = walker(Pattern::Delta, [12, 9], phasing.into(), 8000.0, 53.0);
        let at = positions(&shell, 0.0);
        let links = live(&mut grid_of(&shell, false, clearing(0.0)), &at);
        assert_eq!(degrees(&links, 108), [4; 108]);
        for &ends in links.iter().filter(|[a, b]| *a < 9 && *b >= 99) {
            let mean_anomaly = shell.elements(11, ends[1] - 99).mean_anomaly;
            let turned = Walker {
                first: Elements {
                    mean_anomaly,
                    ..shell.first
                },
                ..shell
            };
            let like_km = range_km(&positions(&turned, 0.0), [0, 9]);
            assert!(
                (range_km(&at, ends) - like_km).abs() < 1e-6,
                "phasing {phasing}"
            );
        }
    }
}

#[test]
fn the_states_of_a_walker_show_its_grid() {
    let deltas = (0..8).map(|phasing| walker(Pattern::Delta, [8, 6], phasing.into(), 900.0, 53.0));
    let others = [
        iridium(),
        walker(Pattern::Star, [5, 7], 2.5, 900.0, 45.0),
        walker(Pattern::Star, [2, 7], 1.0, 900.0, 98.0),
        walker(Pattern::Delta, [34, 34], 17.0, 630.0, 51.9),
        Walker {
            plane_spacing: Some(deg(20.0)),
            ..walker(Pattern::Delta, [6, 8], 1.0, 900.0, 53.0)
        },
    ];
    for (place, shell) in deltas.chain(others).enumerate() {
        let found = PlaneGrid::of_states(5, shell.planes, &states(&shell, 777.0), Earth::default());
        assert_eq!(found, Ok(PlaneGrid::of_walker(5, &shell)), "{shell:?}");
        assert_eq!(found.unwrap().has_seam(), [8, 9, 10, 12].contains(&place));
    }
}

#[test]
fn satellites_out_of_order_are_no_grid() {
    let of = |planes, swapped: [usize; 2]| {
        let mut states = states(&iridium(), 0.0);
        states.swap(swapped[0], swapped[1]);
        PlaneGrid::of_states(0, planes, &states, Earth::default()).unwrap_err()
    };
    assert_eq!([of(0, [0, 0]), of(7, [0, 0])], [Disorder::Uneven; 2]);
    assert_eq!(of(3, [0, 0]), Disorder::OutOfPlane(11));
    assert_eq!(of(6, [14, 40]), Disorder::OutOfPlane(14));
    assert_eq!(of(6, [24, 28]), Disorder::OutOfOrder(2));
}

#[test]
fn small_grids_have_no_link_twice_and_none_to_itself() {
    for (size, neighbours, links) in [
        ([1, 1], 1, 0),
        ([1, 2], 1, 1),
        ([2, 2], 1, 4),
        ([1, 4], 2, 6),
        ([5, 5], 2, 100),
    ] {
        let grid = PlaneGrid::of_walker(0, &walker(Pattern::Delta, size, 0.0, 900.0, 53.0));
        let topology = Topology::grid(&grid, neighbours, true, clearing(0.0));
        assert_eq!(topology.permanent().len(), links, "{size:?}");
    }
}

/// The counts and the length are those of the satellite chapter of the ns-2 manual.
#[test]
fn iridium_keeps_its_planes_and_drops_links_near_the_poles_and_at_the_seam() {
    let (shell, earth) = (iridium(), Earth::default());
    let limits = Limits::new(earth, km(80.0), None, Some(deg(60.0)));
    assert_eq!(grid_of(&shell, false, limits).permanent().len(), 66 + 55);
    for seconds in (0..20).map(|step| f64::from(step) * 31.0) {
        let at = positions(&shell, seconds);
        let is_low =
            |end: u32| earth.geodetic(&at[end as usize].unwrap()).latitude.abs() <= deg(60.0);
        let links = live(&mut grid_of(&shell, false, limits), &at);
        let (within, between): (Vec<_>, Vec<_>) = links.iter().partition(|[a, b]| a / 11 == b / 11);
        assert_eq!(within.len(), 66);
        assert!(
            within
                .iter()
                .all(|&ends| (range_km(&at, ends) - 4033.0).abs() < 0.5)
        );
        let low = (0..55)
            .map(|a| [a, a + 11])
            .filter(|ends| ends.iter().copied().all(is_low));
        assert_eq!(between, low.collect::<Vec<_>>());

        let with_seam = live(&mut grid_of(&shell, true, limits), &at);
        let seam = &with_seam[links.len()..];
        assert!(seam.len() >= 6, "{seam:?}");
        assert!(
            seam.iter()
                .all(|&[a, b]| a < 11 && b >= 55 && is_low(a) && is_low(b))
        );
        assert_eq!(degrees(&with_seam, 66).into_iter().max(), Some(4));
    }
}

#[test]
fn the_earth_the_range_and_the_latitude_switch_a_link_off_at_their_limits() {
    let is_up = |limits, ends: [Vector; 2]| {
        !live(&mut Topology::list(&[[1, 0]], limits), &ends.map(Some)).is_empty()
    };
    let over_pole = |height_km| [-3000.0, 3000.0].map(|x| Vector::new(x, 0.0, height_km));
    let over_equator = |height_km| [-3000.0, 3000.0].map(|y| Vector::new(height_km, y, 0.0));
    for (beyond, up) in [(-0.01, true), (0.01, false)] {
        let sphere = Limits::new(SPHERE, km(80.0), None, None);
        assert_eq!(is_up(sphere, over_pole(6458.137 - beyond)), up);
        assert_eq!(is_up(clearing(80.0), over_pole(6436.752 - beyond)), up);
        assert_eq!(is_up(clearing(80.0), over_equator(6458.137 - beyond)), up);
        let ranged = Limits::new(SPHERE, km(0.0), Some(km(6000.0 - beyond)), None);
        assert_eq!(is_up(ranged, over_pole(7000.0)), up);
        let place = orbit::Geodetic {
            latitude: deg(-60.0 - beyond),
            longitude: deg(5.0),
            altitude: km(780.0),
        };
        let south = orbit::Site::new(Earth::default(), place).state.position;
        let polar = Limits::new(Earth::default(), km(0.0), None, Some(deg(60.0)));
        assert_eq!(is_up(polar, [south, Vector::new(42_164.0, 0.0, 0.0)]), up);
    }
    // The line through these meets the Earth, but not between them.
    assert!(is_up(
        clearing(80.0),
        [7000.0, 42_164.0].map(|x| Vector::new(x, 0.0, 0.0))
    ));
}

/// The same rule, on a sorted list of all pairs.
fn plain_nearest(
    at: &[Option<Vector>],
    mut free: Vec<u32>,
    allowed: impl Fn([u32; 2]) -> bool,
) -> Vec<[u32; 2]> {
    let all = (0..at.len() as u32).flat_map(|b| (0..b).map(move |a| [a, b]));
    let mut pairs: Vec<_> = all.filter(|&ends| allowed(ends)).collect();
    pairs.sort_by_cached_key(|&ends| ((range_km(at, ends) * 1e3).round() as u64, ends));
    let (mut parts, mut links): (Vec<_>, _) = ((0..at.len()).collect(), Vec::new());
    for spans in [true, false] {
        for &ends in &pairs {
            let [a, b] = ends.map(|end| end as usize);
            let (kept, merged) = (parts[a], parts[b]);
            if free[a] > 0 && free[b] > 0 && !links.contains(&ends) && (!spans || kept != merged) {
                parts
                    .iter_mut()
                    .filter(|part| **part == merged)
                    .for_each(|part| *part = kept);
                (free[a], free[b]) = (free[a] - 1, free[b] - 1);
                links.push(ends);
            }
        }
    }
    links
}

#[test]
fn nearest_neighbours_are_those_of_a_plain_search() {
    let mut total = 0;
    for seed in 0..60 {
        let mut random = StreamKey::from_seed(seed).rng();
        let count = random.random_range(1..120);
        let split = (seed % 2 == 0).then(|| random.random_range(0..count));
        let each = [(); 2].map(|()| random.random_range(1..6));
        let max_range = (seed % 3 == 0).then_some(km(3000.0));
        let limits = Limits::new(
            Earth::default(),
            km(80.0),
            max_range,
            (seed % 5 == 0).then_some(deg(50.0)),
        );
        let one = Terminals {
            satellites: 0..split.unwrap_or(count),
            each: each[0],
        };
        let other = split.map(|split| Terminals {
            satellites: split..count,
            each: each[1],
        });
        let mut topology = Topology::nearest(one, other, limits);
        let side = |satellite| usize::from(split.is_some_and(|split| satellite >= split));
        for _ in 0..2 {
            let at = scattered(count, &mut random);
            let allowed = |[a, b]: [u32; 2]| {
                (split.is_none() || side(a) != side(b))
                    && live(&mut Topology::list(&[[a, b]], limits), &at).len() == 1
            };
            let expected = plain_nearest(&at, (0..count).map(|n| each[side(n)]).collect(), allowed);
            assert_eq!(live(&mut topology, &at), expected, "seed {seed}");
            total += expected.len();
        }
    }
    assert!(total > 3000, "{total}");
}

#[test]
fn close_satellites_keep_a_terminal_for_the_rest() {
    let along = [0.0, 10.0, 21.0, 2000.0, 2012.0, 2025.0];
    let at = along.map(|y| Some(Vector::new(7000.0, y, 0.0)));
    let mut topology = Topology::nearest(
        Terminals {
            satellites: 0..6,
            each: 2,
        },
        None,
        clearing(80.0),
    );
    assert_eq!(
        live(&mut topology, &at),
        [[0, 1], [1, 2], [3, 4], [4, 5], [2, 3], [0, 5]]
    );
}

#[test]
fn three_geostationary_relays_serve_every_low_satellite() {
    let mut at = positions(&iridium(), 0.0);
    at.extend(
        [0.0, 120.0, 240.0]
            .map(deg)
            .map(|east| Some(Vector::new(east.cos(), east.sin(), 0.0) * 42_164.0)),
    );
    let low = Terminals {
        satellites: 0..66,
        each: 1,
    };
    let relays = Terminals {
        satellites: 66..69,
        each: 66,
    };
    let links = live(
        &mut Topology::nearest(low, Some(relays), clearing(80.0)),
        &at,
    );
    assert_eq!(degrees(&links, 69)[..66], [1; 66]);
    for [low, relay] in links {
        assert!((66..69).all(|other| range_km(&at, [low, relay]) <= range_km(&at, [low, other])));
    }
}
