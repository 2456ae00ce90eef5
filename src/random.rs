//! Keys for random streams.
//!
//! Every stream is keyed by the run's seed and by what it belongs to (names, tick, burst), never by
//! the order of the work. So results do not depend on threads, lane neighbours or shards, and one
//! link's noise does not change when another link is added.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

/// Names one random stream. Narrow it with [`named`](Self::named) and [`numbered`](Self::numbered).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StreamKey(u64);

impl StreamKey {
    /// The root of all of a run's streams.
    pub fn from_seed(seed: u64) -> Self {
        Self(0).numbered(seed)
    }

    /// The stream of a named part: a link, a station, a purpose.
    pub fn named(self, name: &str) -> Self {
        name.bytes()
            .fold(self.numbered(!(name.len() as u64)), |key, byte| {
                key.numbered(byte.into())
            })
    }

    /// The stream of a numbered part: a tick, a burst. Mixes with the finaliser of SplitMix64.
    pub fn numbered(self, number: u64) -> Self {
        let mix = |mut z: u64| {
            z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
            z ^ (z >> 31)
        };
        Self(
            mix(self.0 ^ mix(number.wrapping_add(0x9e37_79b9_7f4a_7c15)))
                .wrapping_add(self.0.rotate_left(23)),
        )
    }

    /// The key's 64 well-mixed bits, to seed a generator of another kind.
    pub fn bits(self) -> u64 {
        self.0
    }

    /// One draw from 0 up to 1.
    pub fn unit(self) -> f64 {
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A generator at the start of this stream.
    pub fn rng(self) -> Xoshiro256PlusPlus {
        Xoshiro256PlusPlus::seed_from_u64(self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    #[test]
    fn different_paths_give_different_keys() {
        let grid = (0..40).flat_map(|a| (0..40).flat_map(move |b| (0..40).map(move |c| (a, b, c))));
        let keys: HashSet<_> = grid
            .map(|(a, b, c)| StreamKey::from_seed(a).numbered(b).numbered(c))
            .collect();
        assert_eq!(keys.len(), 64_000);
        let root = StreamKey::from_seed(1);
        assert_ne!(root.named("ab").named("c"), root.named("a").named("bc"));
    }
}
