//! The hexagonal lattice of a multibeam antenna, and its colours (3GPP TR 38.821, section 6.1.1.1).

/// How many colours the beams take turns with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reuse(u8);

impl Reuse {
    /// `None` unless there are 1, 3, 4 or 7.
    pub fn new(colours: u32) -> Option<Self> {
        matches!(colours, 1 | 3 | 4 | 7).then_some(Self(colours as u8))
    }

    pub fn colours(self) -> u8 {
        self.0
    }

    /// The parts that the band is cut into. Four colours are two of them in two polarisations.
    pub fn frequencies(self) -> u8 {
        if self.0 == 4 { 2 } else { self.0 }
    }

    /// A colour's part of the band, from the lowest, and whether it has the opposite polarisation.
    pub fn channel(self, colour: u8) -> (u8, bool) {
        (colour % self.frequencies(), colour >= self.frequencies())
    }

    fn colour(self, q: i32, r: i32) -> u8 {
        match self.0 {
            4 => (q.rem_euclid(2) + 2 * r.rem_euclid(2)) as u8,
            7 => (q + 3 * r).rem_euclid(7) as u8,
            colours => (q - r).rem_euclid(colours.into()) as u8,
        }
    }
}

/// Each beam's place, in spacings, and its colour. The middle comes first, and then ring after ring,
/// each from the first axis toward the second.
pub fn lattice(rings: u32, reuse: Reuse) -> impl Iterator<Item = ([f64; 2], u8)> {
    const CORNERS: [[i32; 2]; 6] = [[1, 0], [0, 1], [-1, 1], [-1, 0], [0, -1], [1, -1]];
    let ring = |ring: i32| {
        (0..6 * ring).map(move |position| {
            let (side, step) = ((position / ring) as usize, position % ring);
            [0, 1].map(|axis| ring * CORNERS[side][axis] + step * CORNERS[(side + 2) % 6][axis])
        })
    };
    [[0, 0]]
        .into_iter()
        .chain((1..=rings as i32).flat_map(ring))
        .map(move |[q, r]| {
            let place = [
                f64::from(q) + f64::from(r) / 2.0,
                f64::from(r) * 0.75f64.sqrt(),
            ];
            (place, reuse.colour(q, r))
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn beams_of_one_colour_lie_the_root_of_the_reuse_apart() {
        for colours in [1, 3, 4, 7] {
            let beams: Vec<_> = lattice(4, Reuse::new(colours).unwrap()).collect();
            assert_eq!(beams.len(), 61);
            let mut least = f64::MAX;
            for (index, ([x, y], colour)) in beams.iter().enumerate() {
                for ([other_x, other_y], _) in
                    beams[..index].iter().filter(|other| other.1 == *colour)
                {
                    least = least.min((x - other_x).hypot(y - other_y));
                }
            }
            assert!(
                (least - f64::from(colours).sqrt()).abs() < 1e-12,
                "{colours}: {least}"
            );
        }
    }
}
