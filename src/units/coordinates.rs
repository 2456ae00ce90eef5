//! Latitudes and longitudes as people write them: `49.0`, `8.4 E`, `49°00'N`, `W 73.5`.

use super::parse::plain_characters;
use super::quantity::read_from_text;
use super::{Angle, ParseError};

/// Reads an angle with an optional hemisphere letter before or after it.
fn with_hemisphere(text: &str, [positive, negative]: [char; 2]) -> Result<Angle, ParseError> {
    let text = plain_characters(text);
    if let Ok(angle) = text.parse() {
        return Ok(angle);
    }
    // A slip in the number, such as an ambiguous comma, has a better message of its own.
    let explain = |part: &str| {
        let digits = part.trim_end_matches(['°', ' ', 'd', 'e', 'g']);
        if part.contains(',')
            && let Err(error) = super::number(digits)
        {
            return error;
        }
        ParseError(format!(
            "\"{text}\" is not in degrees: write it like -12.5, 12.5 {negative} or 12°30'{positive}"
        ))
    };
    for (letter, sign) in [(positive, 1.0), (negative, -1.0)] {
        let either_case = [letter, letter.to_ascii_lowercase()];
        if let Some(rest) = text
            .strip_suffix(either_case)
            .or(text.strip_prefix(either_case))
        {
            let angle: Angle = rest.parse().map_err(|_| explain(rest))?;
            return if angle < Angle::ZERO {
                Err(ParseError(format!(
                    "\"{text}\" has both a minus and a hemisphere: keep one"
                )))
            } else {
                Ok(angle * sign)
            };
        }
    }
    Err(explain(&text))
}

macro_rules! coordinate {
    ($(#[$doc:meta])* $name:ident, $what:literal, $example:literal, $letters:expr, $range:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
        pub struct $name(Angle);

        impl $name {
            /// The angle, as it was written.
            pub const fn angle(self) -> Angle {
                self.0
            }
        }

        impl std::str::FromStr for $name {
            type Err = ParseError;

            fn from_str(text: &str) -> Result<Self, ParseError> {
                let (angle, range) = (with_hemisphere(text, $letters)?, $range);
                if range.contains(&angle.degrees()) {
                    Ok(Self(angle))
                } else {
                    let (text, low, high) = (text.trim(), range.start(), range.end());
                    Err(ParseError(format!(
                        "{text} is not {}: it must be from {low} to {high} degrees",
                        $what
                    )))
                }
            }
        }

        read_from_text!($name, $what, $example, true);
    };
}

coordinate! {
    /// Degrees north of the equator.
    Latitude, "a latitude", "49°00'N", ['N', 'S'], -90.0..=90.0
}

coordinate! {
    /// Degrees east of Greenwich.
    Longitude, "a longitude", "8.4 E", ['E', 'W'], -180.0..=360.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hemispheres_set_the_sign() {
        let latitude = |text: &str| text.parse::<Latitude>().map(|l| l.angle().degrees());
        let longitude = |text: &str| text.parse::<Longitude>().map(|l| l.angle().degrees());
        assert_eq!(latitude("49°00'N"), Ok(49.0));
        assert_eq!(latitude("33° 30′ 0″ s"), Ok(-33.5));
        assert_eq!(longitude("8.4 E"), Ok(8.4));
        assert_eq!(longitude("8.4E"), Ok(8.4));
        assert_eq!(longitude("W 73,5"), Ok(-73.5));
        assert_eq!(longitude("−73.5"), Ok(-73.5));
        assert!(
            latitude("n/a")
                .unwrap_err()
                .0
                .starts_with("\"n/a\" is not in degrees")
        );
        assert!(latitude("49,125 N").unwrap_err().0.contains("ambiguous"));
        for wrong in ["8.4 E", "-33 S", "91", ""] {
            assert!(latitude(wrong).is_err(), "{wrong}");
        }
    }
}
