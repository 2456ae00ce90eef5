//! Which of the visible satellites a link uses.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How a link picks its satellites.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Policy {
    /// Every visible satellite, each evaluated as if it were the one in use.
    #[default]
    All,
    /// The highest elevation; with two stations, the highest of the lower elevations.
    Highest,
    /// The shortest path.
    Nearest,
    /// The one that sets last, kept until it does.
    LongestRemaining,
    /// The best end-to-end SINR, interference included.
    BestSinr,
    /// The highest, kept until it sets.
    StayUntilSet,
}

/// A policy with its settings.
#[derive(Clone, Copy, Debug)]
pub struct Handover {
    pub policy: Policy,
    /// How many satellites are held at once.
    pub count: usize,
    /// How much better a rival must score to replace a held satellite, in the policy's own measure:
    /// degrees, kilometres or decibels.
    pub hysteresis: f64,
}

/// A satellite that the link could use.
#[derive(Clone, Copy, Debug)]
pub struct Candidate<Id> {
    pub id: Id,
    /// Higher is better.
    pub score: f64,
    /// Whether the link used it at the tick before.
    pub held: bool,
}

impl Handover {
    /// Whether a held satellite stays for as long as it is visible.
    pub fn holds_until_set(&self) -> bool {
        matches!(self.policy, Policy::LongestRemaining | Policy::StayUntilSet)
    }

    /// Whether the choice at one tick depends on the ticks before it.
    pub fn has_memory(&self) -> bool {
        self.holds_until_set() || self.hysteresis > 0.0
    }

    /// Leaves the chosen candidates in the list. Ties go to the lower id.
    pub fn choose<Id: Ord>(&self, candidates: &mut Vec<Candidate<Id>>) {
        if self.policy == Policy::All || candidates.len() <= self.count {
            return;
        }
        let kept = |c: &Candidate<Id>| c.held && self.holds_until_set();
        let merit = |c: &Candidate<Id>| c.score + if c.held { self.hysteresis } else { 0.0 };
        candidates.select_nth_unstable_by(self.count - 1, |a, b| {
            kept(b)
                .cmp(&kept(a))
                .then(merit(b).total_cmp(&merit(a)))
                .then_with(|| a.id.cmp(&b.id))
        });
        candidates.truncate(self.count);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Chooses among satellites scoring 40, 42 and 50, of which the first is held.
    fn chosen(policy: Policy, count: usize, hysteresis: f64) -> Vec<u8> {
        let mut candidates: Vec<_> = [(0, 40.0), (1, 42.0), (2, 50.0)]
            .map(|(id, score)| Candidate {
                id,
                score,
                held: id == 0,
            })
            .into();
        Handover {
            policy,
            count,
            hysteresis,
        }
        .choose(&mut candidates);
        let mut ids: Vec<_> = candidates.iter().map(|c| c.id).collect();
        ids.sort_unstable();
        ids
    }

    #[test]
    fn a_rival_must_beat_the_hysteresis() {
        assert_eq!(chosen(Policy::Highest, 1, 9.0), [2]);
        assert_eq!(chosen(Policy::Highest, 1, 11.0), [0]);
        assert_eq!(chosen(Policy::Highest, 2, 0.0), [1, 2]);
        assert_eq!(chosen(Policy::Highest, 2, 3.0), [0, 2]);
    }

    #[test]
    fn a_held_satellite_stays_until_it_sets() {
        assert_eq!(chosen(Policy::StayUntilSet, 1, 0.0), [0]);
        assert_eq!(chosen(Policy::LongestRemaining, 2, 0.0), [0, 2]);
        assert_eq!(chosen(Policy::All, 1, 0.0), [0, 1, 2]);
    }
}
