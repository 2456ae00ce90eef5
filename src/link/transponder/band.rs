//! The shape of a spectrum, in a form that is closed under mixing.

/// A flat band whose edges are softened by a triangular kernel. Its area is 1.
///
/// The spectrum of a product of signals is the convolution of theirs. That keeps the widest flat
/// band, and puts the variance of all else into the kernel. It is exact for three like flat bands.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Band {
    pub centre_hz: f64,
    pub width_hz: f64,
    /// The variance of the kernel.
    pub edge_hz2: f64,
}

impl Band {
    /// The spectrum of the product of two signals.
    pub fn times(self, other: Self) -> Self {
        Self {
            centre_hz: self.centre_hz + other.centre_hz,
            width_hz: self.width_hz.max(other.width_hz),
            edge_hz2: self.edge_hz2
                + other.edge_hz2
                + self.width_hz.min(other.width_hz).powi(2) / 12.0,
        }
    }

    /// The spectrum of the signal's conjugate.
    pub fn mirrored(self) -> Self {
        Self {
            centre_hz: -self.centre_hz,
            ..self
        }
    }

    fn kernel_half_width_hz(self) -> f64 {
        (6.0 * self.edge_hz2).sqrt()
    }

    /// From the centre to where the spectrum ends.
    pub fn half_width_hz(self) -> f64 {
        self.width_hz / 2.0 + self.kernel_half_width_hz()
    }

    /// The share of the power that passes a filter of this shape, whose flat top has a gain of 1.
    pub fn through(self, filter: Self) -> f64 {
        let kernel = (6.0 * (self.edge_hz2 + filter.edge_hz2)).sqrt();
        let distance = (self.centre_hz - filter.centre_hz).abs();
        // A line is a band far narrower than the filter.
        let width = self.width_hz.max(1e-5 * filter.width_hz);
        let (outer, inner) = (
            (width + filter.width_hz) / 2.0,
            (width - filter.width_hz) / 2.0,
        );
        if distance >= outer + kernel {
            return 0.0;
        }
        // The kernel, integrated twice.
        let ramp = |x: f64| match kernel - x.abs() {
            inside if inside > 0.0 => x.max(0.0) + inside.powi(3) / (6.0 * kernel * kernel),
            _ => x.max(0.0),
        };
        let area = ramp(outer - distance) - ramp(inner - distance) - ramp(-inner - distance)
            + ramp(-outer - distance);
        (area / width).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flat(centre_hz: f64, width_hz: f64) -> Band {
        Band {
            centre_hz,
            width_hz,
            edge_hz2: 0.0,
        }
    }

    /// The Irwin-Hall distribution of three: 1/6, 2/3 and 1/6.
    #[test]
    fn two_thirds_of_a_flat_bands_own_products_fall_back_into_it() {
        let band = flat(5.0, 2.0);
        let product = band.times(band).times(band.mirrored());
        for (centre_hz, sixths) in [(1.0, 0.0), (3.0, 1.0), (5.0, 4.0), (7.0, 1.0)] {
            assert!((6.0 * product.through(flat(centre_hz, 2.0)) - sixths).abs() < 1e-12);
        }
        assert!((flat(0.3, 0.0).through(flat(0.0, 1.0)) - 1.0).abs() < 1e-9);
    }
}
