//! From the two hops and the transponder to the link as a whole.
//!
//! Through a transparent payload the noise-to-carrier ratios add (Kohl 1997, section 3.4). Through a
//! regenerative one each hop is decided by itself.

use super::filters::Filtering;
use crate::units::Ratio;

/// What disturbs one hop's carrier, each over that carrier, in the matched filter.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disturbance {
    pub noise: f64,
    pub interference: f64,
}

impl Disturbance {
    pub fn total(self) -> f64 {
        self.noise + self.interference
    }

    pub fn times(self, ratio: f64) -> Self {
        Self {
            noise: self.noise * ratio,
            interference: self.interference * ratio,
        }
    }
}

/// All that disturbs a link. A hop that it does not have adds nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cascade {
    pub up: Disturbance,
    pub intermodulation: f64,
    /// The intersymbol interference that the transponder's filters make.
    pub distortion: f64,
    pub down: Disturbance,
    /// The interference that the user takes as given. It keeps its ratio to the carrier in any fade.
    pub fixed: f64,
    pub regenerative: bool,
    /// With an uplink fade `F`, as a ratio, the downlink's carrier falls by `1 + coupling (F - 1)`.
    pub coupling: f64,
}

impl Cascade {
    /// All that is added from the transponder's input on.
    fn behind_input(&self) -> f64 {
        self.intermodulation + self.distortion + self.down.total() + self.fixed
    }

    /// All that disturbs each place where the bits are decided: on board if they are, and at the end.
    pub fn decisions(&self) -> (Option<f64>, f64) {
        let (up, rest) = (self.up.total(), self.behind_input());
        if self.regenerative {
            (Some(up), rest)
        } else {
            (None, up + rest)
        }
    }

    /// All that disturbs the worse decision, over its carrier.
    pub fn total(&self) -> f64 {
        let (on_board, at_end) = self.decisions();
        on_board.map_or(at_end, |on_board| on_board.max(at_end))
    }

    pub fn sinr(&self) -> Ratio {
        Ratio::from_linear(1.0 / self.total())
    }

    /// The same link through filters. The downlink's carrier already lacks what the input filter has
    /// not `admitted`.
    pub fn filtered(&self, filtering: &Filtering, admitted: f64) -> Self {
        let ahead = if self.regenerative {
            1.0
        } else {
            filtering.noise / filtering.signal
        };
        Self {
            up: self.up.times(ahead),
            distortion: filtering.distortion,
            down: self.down.times((admitted / filtering.signal).max(1.0)),
            ..*self
        }
    }

    /// The same link with no interference in either matched filter.
    pub fn without_interference(mut self) -> Self {
        (self.up.interference, self.down.interference, self.fixed) = (0.0, 0.0, 0.0);
        self
    }

    /// The same link with its uplink's carrier weaker by a ratio, and its downlink's noise stronger by one.
    /// On the downlink, interference fades with the carrier.
    pub fn faded(&self, up: f64, down: f64) -> Self {
        let robbed = 1.0 + self.coupling * (up - 1.0);
        Self {
            up: self.up.times(up),
            down: Disturbance {
                noise: self.down.noise * robbed * down,
                interference: self.down.interference * robbed,
            },
            coupling: self.coupling * up / robbed,
            ..*self
        }
    }

    /// The fade on the uplink alone, and that on the downlink alone, at which the SINR meets a
    /// threshold. All three are ratios. `None` if it is below it already.
    pub fn fade_margins(&self, threshold: f64) -> Option<[f64; 2]> {
        let (up, down) = (self.up.total(), self.down.total());
        let spare = 1.0 / threshold - self.total();
        let (up_spare, down_spare) = match self.regenerative {
            true => (1.0 / threshold - up, 1.0 / threshold - self.behind_input()),
            false => (spare, spare),
        };
        let margin = |spare: f64, growth: f64| 1.0 + spare / growth;
        (spare >= 0.0).then(|| {
            [
                margin(up_spare, up + self.coupling * down),
                margin(down_spare, self.down.noise),
            ]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fade_of_the_margin_meets_the_threshold() {
        for (regenerative, coupling) in [(false, 0.13), (false, 1.0), (true, 0.0)] {
            let link = Cascade {
                up: Disturbance {
                    noise: 0.01,
                    interference: 0.002,
                },
                intermodulation: 0.004,
                distortion: 0.001,
                fixed: 0.002,
                down: Disturbance {
                    noise: 0.02,
                    interference: 0.003,
                },
                regenerative,
                coupling,
            };
            let [up, down] = link.fade_margins(10.0).unwrap();
            assert!((link.faded(up, 1.0).total() - 0.1).abs() < 1e-12);
            assert!((link.faded(1.0, down).total() - 0.1).abs() < 1e-12);
            assert!(
                (link.faded(7.0, 3.0).faded(1.0 / 7.0, 1.0 / 3.0).total() - link.total()).abs()
                    < 1e-12
            );
            assert!(link.fade_margins(100.0).is_none());
        }
    }
}
