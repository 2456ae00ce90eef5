//! The sharing of time: a beam's among its users, and a satellite's among the beams that it hops between.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What the users of a beam get equally, if it cannot meet their demand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Sharing {
    /// Time, so that a user in a better mode gets more data.
    #[default]
    Time,
    /// Data, so that a user in a worse mode gets more time.
    Rate,
}

/// What one user, or one beam, asks of the time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Claim {
    /// The share of the time that would meet its demand, up to 1.
    pub need: f64,
    /// Those who cannot have that get time in proportion to this.
    pub weight: f64,
}

impl Claim {
    /// That of a user whose link has a rate, in bit/s. Without a demand it takes all that it can get.
    pub fn of(rate: f64, demand: Option<f64>, sharing: Sharing) -> Self {
        let need = demand.map_or(1.0, |demand| (demand / rate).min(1.0));
        match sharing {
            _ if rate <= 0.0 || need <= 0.0 => Self::default(),
            Sharing::Time => Self { need, weight: 1.0 },
            Sharing::Rate => Self {
                need,
                weight: 1.0 / rate,
            },
        }
    }

    /// That of a beam with these users.
    pub fn together(claims: &[Self]) -> Self {
        Self {
            need: claims.iter().map(|claim| claim.need).sum::<f64>().min(1.0),
            weight: claims.iter().map(|claim| claim.weight).sum(),
        }
    }
}

/// Each claim's part of some time, by weighted max-min fairness: what one does not need goes to the others.
pub fn share_out(time: f64, claims: &[Claim]) -> impl Iterator<Item = f64> {
    // The time for each unit of weight only rises as those who need less drop out.
    let (mut level, mut wanting) = (0.0, usize::MAX);
    loop {
        let (mut left, mut weight, mut count) = (time, 0.0, 0);
        for claim in claims {
            if claim.need <= level * claim.weight {
                left -= claim.need;
            } else {
                (weight, count) = (weight + claim.weight, count + 1);
            }
        }
        if count == 0 || count >= wanting {
            break;
        }
        (level, wanting) = (left / weight, count);
    }
    claims
        .iter()
        .map(move |claim| claim.need.min(level * claim.weight))
}

/// A stretch of the frame that all beams repeat, whose length is 1. It may wrap round the frame's end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Window {
    pub start: f64,
    pub length: f64,
}

impl Window {
    /// How long after its start a moment of the frame comes.
    #[inline]
    pub fn since_start(self, moment: f64) -> f64 {
        let since = moment - self.start;
        since - since.floor()
    }

    #[inline]
    pub fn holds(self, moment: f64) -> bool {
        self.since_start(moment) < self.length
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::StreamKey;
    use rand::RngExt;

    fn times(users: &[(f64, Option<f64>)], sharing: Sharing) -> Vec<f64> {
        let claims: Vec<_> = users
            .iter()
            .map(|&(rate, demand)| Claim::of(rate, demand, sharing))
            .collect();
        share_out(1.0, &claims)
            .map(|time| (time * 1e9).round() / 1e9)
            .collect()
    }

    #[test]
    fn what_one_user_leaves_goes_to_the_others() {
        let users = [
            (100.0, Some(10.0)),
            (50.0, None),
            (25.0, Some(20.0)),
            (0.0, None),
        ];
        assert_eq!(times(&users, Sharing::Time), [0.1, 0.45, 0.45, 0.0]);
        // 15 bit/s each for the two who want more.
        assert_eq!(times(&users, Sharing::Rate), [0.1, 0.3, 0.6, 0.0]);
    }

    #[test]
    fn all_the_time_is_given_out_or_all_needs_are_met_and_never_more() {
        let mut random = StreamKey::from_seed(15).rng();
        for round in 0..2000 {
            let sharing = [Sharing::Time, Sharing::Rate][round % 2];
            let mut claim = |_| {
                Claim::of(
                    random.random_range(-2e7..1e8),
                    Some(random.random_range(0.0..1e7)),
                    sharing,
                )
            };
            let claims: Vec<_> = (0..round % 23).map(&mut claim).collect();
            let (time, needed) = (
                random.random_range(0.0..1.0f64),
                claims.iter().map(|claim| claim.need).sum::<f64>(),
            );
            let given: Vec<_> = share_out(time, &claims).collect();
            assert!((given.iter().sum::<f64>() - time.min(needed)).abs() < 1e-12);
            assert!(
                given
                    .iter()
                    .zip(&claims)
                    .all(|(given, claim)| (0.0..=claim.need).contains(given))
            );
        }
    }
}
