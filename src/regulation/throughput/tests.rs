use super::*;
use crate::units::{Fraction, Loss, Ratio};

const DB: fn(f64) -> Ratio = Ratio::from_db;

/// A fade of more than `a` dB has the probability `exp(-a / 2)`.
fn exponential(fades_interference: bool) -> FadeYear {
    FadeYear::new(|exceeded| {
        let carrier = Loss::from_db(-2.0 * exceeded.unit().ln());
        Fade {
            carrier,
            interference: if fades_interference {
                carrier
            } else {
                Loss::ZERO
            },
        }
    })
}

#[test]
fn the_efficiency_has_its_values_and_its_pieces_meet() {
    for (db, expected) in [
        (-9.0, 0.0),
        (-5.0, 0.22496),
        (10.0, 2.2813),
        (20.0, 4.5693),
        (40.0, 5.944),
    ] {
        assert!((s2131_efficiency(DB(db)) - expected).abs() < 5e-6, "{db}");
    }
    for db in [-2.5, 0.0, 25.02] {
        assert!((s2131_efficiency(DB(db)) - s2131_efficiency(DB(db - 1e-9))).abs() < 0.002);
    }
}

#[test]
fn a_steady_link_loses_what_the_curve_says() {
    let dry = FadeYear::new(|_| Fade::default());
    for (in_db, percent) in [(-12.2, 2.21), (-10.0, 3.58)] {
        let impact = dry.impact(
            DB(10.0),
            [(DB(in_db).linear(), 7)],
            DB(0.0),
            s2131_efficiency,
        );
        assert!((impact.throughput_loss().unwrap().percent() - percent).abs() < 0.005);
        assert_eq!(Criterion::RR_22_5L.unavailability.of(&impact), None);
        assert_eq!(
            Criterion::FCC_2026.unavailability.of(&impact),
            Some(Fraction::ZERO)
        );
    }
    assert_eq!(
        dry.impact(DB(10.0), [], DB(0.0), s2131_efficiency)
            .throughput_loss(),
        None
    );
}

/// The outage is `exp(-margin / 2)`, and a mode carries its step of efficiency whenever it closes.
#[test]
fn exponential_fades_have_their_closed_form() {
    let modes = [(2.0, 1.0), (8.0, 0.5), (11.5, 1.5)];
    let efficiency = |sinr: Ratio| {
        modes
            .iter()
            .filter(|mode| sinr.db() >= mode.0)
            .map(|mode| mode.1)
            .sum()
    };
    let outage = |margin_db: f64| (-margin_db.max(0.0) / 2.0).exp();
    let carried = |sinr_db: f64| -> f64 {
        modes
            .iter()
            .map(|mode| mode.1 * (1.0 - outage(sinr_db - mode.0)))
            .sum()
    };
    let histogram = [(0.0, 900), (0.1, 90), (1.0, 9), (100.0, 1)];
    let mean = |of: &dyn Fn(f64) -> f64| -> f64 {
        histogram
            .iter()
            .map(|&(ratio, ticks): &(f64, u64)| {
                of(14.0 - 10.0 * (1.0 + ratio).log10()) * ticks as f64 / 1e3
            })
            .sum()
    };

    let year = exponential(false);
    let impact =
        |part: &[(f64, u64)]| year.impact(DB(14.0), part.iter().copied(), DB(2.0), efficiency);
    for impact in [
        impact(&histogram),
        impact(&histogram[..1]) + impact(&histogram[1..]),
    ] {
        let (without, with) = (outage(12.0), mean(&|sinr_db| outage(sinr_db - 2.0)));
        // A straight line across 5 % of an exponential is off by 0.05² / 8.
        let rise = Criterion::RR_22_5L.unavailability.of(&impact).unwrap();
        assert!((impact.unavailability()[0].unit() / without - 1.0).abs() < 4e-4);
        assert!((rise.unit() - (with / without - 1.0)).abs() < 6e-4);
        // Each step of the efficiency is placed to a thousandth of the year, and a tenth of the ticks differ.
        let loss = 1.0 - mean(&carried) / carried(14.0);
        assert!((impact.throughput_loss().unwrap().unit() - loss).abs() < 2e-4);
    }
}

/// `C t / (N + I t) = θ` where the rain lets `t = θ / (C/N - θ I/N)` through.
#[test]
fn an_interferer_that_fades_with_the_carrier_costs_less() {
    let impact = exponential(true).impact(DB(20.0), [(5.0, 1)], DB(10.0), s2131_efficiency);
    let fade_db = -10.0 * (10f64 / (100.0 - 10.0 * 5.0)).log10();
    assert!((impact.unavailability()[1].unit() / (-fade_db / 2.0).exp() - 1.0).abs() < 4e-4);
}
