//! Where a measure that is dear to compute meets its target, with no bracket known.

/// The offsets from the start that are tried on each side, in steps of about a decibel's effect.
const OFFSETS: [f64; 16] = [
    1.0, 2.0, 3.0, 4.5, 6.0, 8.0, 10.0, 13.0, 16.0, 20.0, 25.0, 32.0, 42.0, 60.0, 100.0, 200.0,
];
/// A crossing is found to this share of a step.
const PRECISION: f64 = 2e-4;

/// An offset, and by how much the measure exceeds its target there.
pub type Sample = (f64, f64);

/// What a search has found.
#[derive(Debug, PartialEq)]
pub enum Crossing {
    /// The target is met at the first offset, and missed just beyond, at the second.
    Between(f64, f64),
    /// It is met at every offset that was tried, between these.
    Everywhere(f64, f64),
    /// It is met at none between the two, and this sample comes closest.
    Nowhere(f64, f64, Sample),
}

/// Searches outward from the offset 0, where the excess is `at_start`, for the nearest change of its
/// sign. `excess` is `None` where an offset is not allowed, and the search then ends on that side.
pub fn nearest_crossing(at_start: f64, mut excess: impl FnMut(f64) -> Option<f64>) -> Crossing {
    let mut samples = vec![(0.0, at_start)];
    let differs = |sample: &Sample| (sample.1 >= 0.0) != (at_start >= 0.0);
    let (mut last, mut is_open) = ([(0.0, at_start); 2], [true; 2]);
    for (offset, (side, sign)) in OFFSETS
        .into_iter()
        .flat_map(|offset| [(offset, (0, 1.0)), (offset, (1, -1.0))])
    {
        if !is_open[side] {
            continue;
        }
        let sample = excess(sign * offset)
            .map(|value| (sign * offset, value))
            .unwrap_or_else(|| {
                is_open[side] = false;
                narrow(last[side], sign * offset, &mut excess, |_| true).0
            });
        if differs(&sample) {
            return between(last[side], sample, &mut excess);
        }
        last[side] = sample;
        samples.push(sample);
    }
    // The measure may have a peak or a dip between the samples.
    let toward = if at_start >= 0.0 { -1.0 } else { 1.0 };
    let mut closest = samples[0];
    for _ in 0..10 {
        samples.sort_by(|a, b| a.0.total_cmp(&b.0));
        closest = samples.iter().copied().fold(closest, |best, one| {
            if toward * one.1 > toward * best.1 {
                one
            } else {
                best
            }
        });
        let position = samples.partition_point(|sample| sample.0 < closest.0);
        let neighbours =
            [position.wrapping_sub(1), position + 1].map(|at| samples.get(at).copied());
        let [Some(low), Some(high)] = neighbours else {
            break;
        };
        for offset in [low, high].map(|neighbour| (neighbour.0 + closest.0) / 2.0) {
            match excess(offset).map(|value| (offset, value)) {
                Some(sample) if differs(&sample) => {
                    return between(if offset > 0.0 { low } else { high }, sample, &mut excess);
                }
                sample => samples.extend(sample),
            }
        }
    }
    match at_start >= 0.0 {
        true => Crossing::Everywhere(last[1].0, last[0].0),
        false => Crossing::Nowhere(last[1].0, last[0].0, closest),
    }
}

fn between(one: Sample, other: Sample, excess: &mut impl FnMut(f64) -> Option<f64>) -> Crossing {
    let (met, missed) = if one.1 >= 0.0 {
        (one, other)
    } else {
        (other, one)
    };
    let (met, missed) = narrow(met, missed.0, excess, |value| value >= 0.0);
    Crossing::Between(met.0, missed)
}

/// Halves the way from a sample that is `good` to an offset that is not, or is not allowed.
fn narrow(
    mut inside: Sample,
    mut outside: f64,
    excess: &mut impl FnMut(f64) -> Option<f64>,
    good: impl Fn(f64) -> bool,
) -> (Sample, f64) {
    while (inside.0 - outside).abs() > PRECISION {
        let middle = (inside.0 + outside) / 2.0;
        match excess(middle).filter(|value| good(*value)) {
            Some(value) => inside = (middle, value),
            None => outside = middle,
        }
    }
    (inside, outside)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn search(excess: impl Fn(f64) -> f64) -> Crossing {
        nearest_crossing(excess(0.0), |offset| {
            (-70.0..=30.0).contains(&offset).then(|| excess(offset))
        })
    }

    #[test]
    fn the_nearest_crossing_is_found_from_the_side_that_meets_the_target() {
        type Measure = fn(f64) -> f64;
        let cases: [(Measure, f64); 4] = [
            (|x| x - 7.3, 7.3),
            (|x| x + 66.0, -66.0),
            (|x| 29.5 - x, 29.5),
            // A peak that lies between two of the offsets.
            (|x| 0.25 - (x - 22.0).powi(2), 21.5),
        ];
        for (excess, expected) in cases {
            let Crossing::Between(met, missed) = search(excess) else {
                panic!("none at {expected}")
            };
            assert!(
                (met - expected).abs() < 1e-3 && excess(met) >= 0.0 && excess(missed) < 0.0,
                "{met}"
            );
        }
    }

    #[test]
    fn a_target_out_of_reach_is_told_from_one_that_always_holds() {
        let Crossing::Nowhere(low, high, (offset, excess)) = search(|x| -1.0 - (x + 11.0).powi(2))
        else {
            panic!("met")
        };
        assert!(
            low < -69.99
                && high > 29.99
                && (offset + 11.0).abs() < 0.02
                && (excess + 1.0).abs() < 1e-3
        );
        assert!(matches!(search(|_| 1.0), Crossing::Everywhere(..)));
    }
}
