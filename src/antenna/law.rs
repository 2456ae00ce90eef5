//! The laws that patterns are pieced together from.
//!
//! Angles are in degrees and gains in dBi. `x` is the diameter in wavelengths.

use super::PatternTable;
use super::taylor::{Taylor, disc};
use crate::units::{Angle, Gain};
use std::f64::consts::PI;

/// A main lobe, `G = peak - 3 (phi / half_width)^2`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lobe {
    pub peak_dbi: f64,
    pub half_width_deg: f64,
}

impl Lobe {
    pub fn dbi(self, phi: f64) -> f64 {
        self.peak_dbi - 3.0 * (phi / self.half_width_deg).powi(2)
    }

    /// Where the lobe has fallen to a level.
    pub fn falls_to(self, dbi: f64) -> f64 {
        self.half_width_deg * ((self.peak_dbi - dbi).max(0.0) / 3.0).sqrt()
    }
}

/// The gain within one piece.
#[derive(Clone, Debug)]
pub(super) enum Law {
    Flat {
        dbi: f64,
        linear: f64,
    },
    Lobe(Lobe),
    /// `G = peak - 3 (phi / half_width)^1.5`
    SoftLobe(Lobe),
    /// `G = at_one_degree - per_decade lg phi`
    Slope {
        at_one_degree: f64,
        per_decade: f64,
    },
    /// `G = peak + 20 lg |2 J1(v) / v|`, `v = pi x sin phi`
    Aperture {
        peak_dbi: f64,
        x: f64,
        floor_dbi: f64,
    },
    /// `G = 32 + 20 lg(|cos(v - 3 pi / 4 + 0.0953)| / phi)`, `v = pi x phi` with `phi` in radians there
    NearLobes {
        x: f64,
        floor_dbi: f64,
    },
    /// `G = peak + 20 lg |F(v)|`, `v = pi sin phi sqrt((xr cos around)^2 + (xt sin around)^2)`
    Taylor {
        peak_dbi: f64,
        /// The radial and the transverse size.
        x: [f64; 2],
        taylor: Taylor,
        floor_dbi: f64,
    },
    Table {
        table: PatternTable,
        shift_db: f64,
    },
}

impl Law {
    pub fn flat(dbi: f64) -> Self {
        Self::Flat {
            dbi,
            linear: Gain::from_dbi(dbi).linear(),
        }
    }

    pub fn slope(at_one_degree: f64, per_decade: f64) -> Self {
        Self::Slope {
            at_one_degree,
            per_decade,
        }
    }

    pub fn is_round(&self) -> bool {
        match self {
            Self::Taylor { x, .. } => x[0] == x[1],
            Self::Table { table, .. } => table.is_round(),
            _ => true,
        }
    }

    /// The gain at an angle around the axis.
    pub fn dbi_around(&self, phi: f64, around: Angle) -> f64 {
        match *self {
            Self::Taylor {
                peak_dbi,
                x,
                taylor,
                floor_dbi,
            } => {
                let (sin, cos) = around.sin_cos();
                let x = [(x[0] * cos).hypot(x[1] * sin); 2];
                Self::Taylor {
                    peak_dbi,
                    x,
                    taylor,
                    floor_dbi,
                }
                .dbi(phi)
            }
            Self::Table {
                ref table,
                shift_db,
            } => table.dbi_around(phi, around.degrees()) + shift_db,
            _ => self.dbi(phi),
        }
    }

    /// The gain on the side where it is highest.
    pub fn dbi(&self, phi: f64) -> f64 {
        match *self {
            Self::Flat { dbi, .. } => dbi,
            Self::Lobe(lobe) => lobe.dbi(phi),
            Self::SoftLobe(lobe) => {
                let u = phi / lobe.half_width_deg;
                lobe.peak_dbi - 3.0 * u * u.sqrt()
            }
            Self::Slope {
                at_one_degree,
                per_decade,
            } => at_one_degree - per_decade * std::f64::consts::LOG10_E * phi.ln(),
            Self::Aperture {
                peak_dbi,
                x,
                floor_dbi,
            } => {
                let field = disc(PI * x * phi.to_radians().sin());
                (peak_dbi + 20.0 * field.abs().log10()).max(floor_dbi)
            }
            Self::NearLobes { x, floor_dbi } => {
                let ripple = (PI * (x * phi.to_radians() - 0.75) + 0.0953).cos();
                (32.0 + 20.0 * (ripple.abs() / phi).log10()).max(floor_dbi)
            }
            Self::Taylor {
                peak_dbi,
                x,
                ref taylor,
                floor_dbi,
            } => {
                let [radial, transverse] = x.map(|x| PI * x * phi.to_radians().sin());
                let field = taylor.highest_field(radial.min(transverse), radial.max(transverse));
                (peak_dbi + 20.0 * field.abs().log10()).max(floor_dbi)
            }
            Self::Table {
                ref table,
                shift_db,
            } => table.dbi(phi) + shift_db,
        }
    }
}

/// Each law with the angle at which it ends. A law that ends before an earlier one never applies.
pub(super) type Pieces = Vec<(f64, Law)>;
