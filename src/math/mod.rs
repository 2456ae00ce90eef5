//! Special functions, integration and searches: the one home of what several models share.

mod distributions;
mod elementary;
mod gaussian;
mod oscillating;
mod polyline;
mod quadrature;
mod search;
mod threshold;
mod trigonometry;

pub use distributions::{beta_quantile, gamma_quantile, gamma_tail};
pub use elementary::{Branchless, Elementary, Single};
pub use gaussian::{gaussian_tail, gaussian_tail_inverse};
#[cfg(test)]
pub use oscillating::bessel_j0;
pub use oscillating::{bessel_j1, sinc};
pub use polyline::polyline;
pub use quadrature::{GAUSS_LEGENDRE, integrate, simpson};
pub use search::{bisect, log_minimum, root};
pub use threshold::{Crossing, nearest_crossing};
pub use trigonometry::{ROUGHNESS_RAD, rough_atan2, sin_cos};
