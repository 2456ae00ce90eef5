//! The phase ambiguity that a carrier loop leaves, and the received soft bits with it undone.

/// What the carrier loop leaves open, for the sync marker to settle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ambiguity {
    /// FSK: nothing but the frame's place is unknown.
    None,
    /// BPSK: all bits may be inverted.
    Polarity,
    /// QPSK: the soft bits are (I, Q) pairs, turned by any multiple of 90 degrees.
    Quadrature,
    /// OQPSK and precoded GMSK: the even and the odd soft bits may each be inverted.
    Offset,
}

impl Ambiguity {
    /// One of each two resolutions that are each other's inverse.
    pub(super) fn upright(self) -> &'static [Resolution] {
        const QUARTER_TURN: Resolution = Resolution {
            swapped: true,
            inverted: [false, true],
        };
        const ODD_INVERTED: Resolution = Resolution {
            swapped: false,
            inverted: [false, true],
        };
        match self {
            Self::None | Self::Polarity => &[Resolution::DIRECT],
            Self::Quadrature => &[Resolution::DIRECT, QUARTER_TURN],
            Self::Offset => &[Resolution::DIRECT, ODD_INVERTED],
        }
    }

    /// Every way in which the soft bits may have to be read.
    pub(super) fn resolutions(self) -> impl Iterator<Item = Resolution> {
        let upright = self.upright().iter().copied();
        let inverses = upright.clone().filter(move |_| self != Self::None);
        upright.chain(inverses.map(Resolution::inverse))
    }
}

/// One way to undo an ambiguity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Resolution {
    /// Whether the two soft bits of a pair change places.
    swapped: bool,
    /// Whether the even and the odd bits are then inverted.
    inverted: [bool; 2],
}

impl Resolution {
    /// The soft bits as they come.
    pub const DIRECT: Self = Self {
        swapped: false,
        inverted: [false; 2],
    };

    /// The same with every bit inverted.
    pub fn inverse(self) -> Self {
        Self {
            inverted: self.inverted.map(|inverted| !inverted),
            ..self
        }
    }

    #[inline(always)]
    fn signed(self, parity: usize, soft: f32) -> f32 {
        f32::from_bits(soft.to_bits() ^ u32::from(self.inverted[parity]) << 31)
    }
}

/// The latest soft bits, indexed by their place among all that were received.
#[derive(Default)]
pub(super) struct SoftBuffer {
    /// The index of the first that is kept. It is even, so that pairs stay together.
    first: u64,
    soft: Vec<f32>,
}

impl SoftBuffer {
    pub fn extend(&mut self, soft: &[f32]) {
        self.soft.extend_from_slice(soft);
    }

    /// The index after the last soft bit that can be read. With QPSK that takes a whole pair.
    pub fn end(&self, ambiguity: Ambiguity) -> u64 {
        let end = self.first + self.soft.len() as u64;
        end & !u64::from(ambiguity == Ambiguity::Quadrature)
    }

    /// Lets go of what lies before this index, once that is most of the buffer.
    pub fn release_before(&mut self, index: u64) {
        let spent = index.saturating_sub(self.first).min(self.soft.len() as u64) & !1;
        if spent as usize > self.soft.len() / 4 * 3 {
            self.soft.drain(..spent as usize);
            self.first += spent;
        }
    }

    /// One soft bit with the ambiguity undone.
    #[inline(always)]
    pub fn get(&self, index: u64, resolution: Resolution) -> f32 {
        let place = (index - self.first) as usize;
        resolution.signed(
            place % 2,
            self.soft[place ^ usize::from(resolution.swapped)],
        )
    }

    /// A run of soft bits with the ambiguity undone.
    pub fn read(&self, start: u64, end: u64, resolution: Resolution) -> Vec<f32> {
        let mut soft = Vec::with_capacity((end - start) as usize);
        let (pairs_start, pairs_end) = (start.next_multiple_of(2), end & !1);
        soft.extend((start..pairs_start).map(|index| self.get(index, resolution)));
        let places = (pairs_start - self.first) as usize..(pairs_end - self.first) as usize;
        let (pairs, _) = self.soft[places].as_chunks();
        soft.extend(pairs.iter().flat_map(|&[i, q]| {
            let (even, odd) = if resolution.swapped { (q, i) } else { (i, q) };
            [resolution.signed(0, even), resolution.signed(1, odd)]
        }));
        soft.extend((pairs_end..end).map(|index| self.get(index, resolution)));
        soft
    }
}
