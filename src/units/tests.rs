//! Quantities read from text, and named in columns.

use super::*;
use proptest::prelude::*;

fn message<T: std::str::FromStr<Err = ParseError> + std::fmt::Debug>(text: &str) -> String {
    text.parse::<T>().unwrap_err().to_string()
}

#[test]
fn spellings_of_one_value_agree() {
    for text in [
        "28 GHz",
        "28GHz",
        "28 ghz",
        "2.8e10 Hz",
        "28 000 MHz",
        "28,0 GHz",
        "28\u{a0}GHz",
        "28,000,000 kHz",
        "２８．０ ＧＨｚ",
    ] {
        assert_eq!(text.parse(), Ok(Frequency::from_ghz(28.0)), "{text}");
    }
    assert_eq!("500 ksym/s".parse(), Ok(SymbolRate::from_baud(5e5)));
    assert_eq!("1h30m".parse(), Ok(Duration::from_seconds(5400.0)));
    assert_eq!("1 h 30 min".parse(), Ok(Duration::from_seconds(5400.0)));
    assert_eq!("-49°30'".parse(), Ok(Angle::from_degrees(-49.5)));
    assert_eq!("−6 dB".parse(), Ok(Ratio::from_db(-6.0)));
    assert_eq!("15 °C".parse(), Ok(Temperature::from_kelvin(288.15)));
    assert!(("30 dBm".parse::<Power>().unwrap().watts() - 1.0).abs() < 1e-12);
}

#[test]
fn milli_and_mega_are_never_confused() {
    assert_eq!("2 mW".parse(), Ok(Power::from_watts(2e-3)));
    assert_eq!("2 MW".parse(), Ok(Power::from_watts(2e6)));
    assert!(message::<Power>("2 mw").contains("\"2 mW\" or \"2 MW\""));
    assert!(message::<Frequency>("2 mHz").contains("milli"));
}

#[test]
fn mistakes_name_their_fix() {
    assert!(message::<Frequency>("1,500 MHz").contains("1500 or 1.500"));
    assert!(message::<Frequency>("28").contains("\"28 GHz\""));
    assert!(message::<Frequency>("28 km").contains("MHz"));
    assert!(message::<Frequency>("1e999 Hz").contains("not a number"));
    assert!(message::<Duration>("30m1h").contains("not a duration"));
    assert!(message::<Angle>("49°75'").contains("not an angle"));
}

#[test]
fn the_longest_ending_of_a_column_is_its_unit() {
    for (name, unit) in [
        ("delay_ms", "ms"),
        ("locked_percent", "%"),
        ("rate_bit_s", "bit/s"),
        ("cn0_db_hz", "dBHz"),
        ("g_over_t_db_k", "dB/K"),
        ("epfd_dbw_m2", "dBW/m2"),
        ("rain_mm_h", "mm/h"),
        ("height_m", "m"),
        ("bits", ""),
    ] {
        assert_eq!(unit_of_column(name), unit);
    }
}

#[test]
fn columns_take_the_base_unit() {
    assert_eq!(as_column("7.5 MHz"), Some((7.5e6, "hz")));
    assert_eq!(as_column("40 dBm"), Some((10.0, "dbw")));
    assert_eq!(as_column("100 ns"), Some((1e-7, "s")));
    assert_eq!(as_column("qpsk"), None);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..Default::default()
    })]

    #[test]
    fn any_text_gives_a_finite_value_or_an_error(text in "[-+0-9.,eE_ hms°'−²]{0,12}") {
        prop_assert!(text.parse::<Duration>().map_or(true, |d| d.seconds().is_finite()));
        prop_assert!(text.parse::<Angle>().map_or(true, |a| a.degrees().is_finite()));
    }
}
