//! What holds a link back.

use crate::link::cascade::Cascade;
use crate::units::Loss;

/// An impairment is named if it costs 1 dB or more.
const NOTABLE: f64 = 1.258_925;

/// One premise of a link, as noise over the carrier.
#[derive(Clone, Copy)]
pub struct Outcome {
    /// Without the filters' distortion, and with it.
    pub unfiltered: Cascade,
    pub cascade: Cascade,
    /// The effective noise without the fading, and with it.
    pub unfaded: f64,
    pub effective: f64,
}

/// A link as it is, and as it would be without each impairment.
pub struct Comparison<'a> {
    pub now: &'a Outcome,
    pub undisturbed: &'a Outcome,
    /// Without the filters' distortion, and with it.
    pub clear: [&'a Cascade; 2],
    /// What each costs on each hop, as ratios.
    pub sun: [Option<f64>; 2],
    pub pointing: [Option<f64>; 2],
    /// `None` without an ionosphere.
    pub faraday: Option<[Option<f64>; 2]>,
}

impl Comparison<'_> {
    /// The impairment whose absence would help most, and what all of them cost together.
    pub fn impairment(&self) -> (Option<&'static str>, Loss) {
        let Self {
            now,
            undisturbed,
            sun,
            pointing,
            ..
        } = *self;
        let linear = |cascade: &Cascade| Cascade {
            intermodulation: 0.0,
            ..*cascade
        };
        let effective = |cascade: &Cascade| cascade.total() * (now.effective / now.cascade.total());
        let is_given = 2.0 * now.cascade.fixed > now.cascade.total() - undisturbed.cascade.total()
            && now.cascade.fixed > 0.0;
        let relieved = [
            (
                if is_given {
                    "fixed C/I"
                } else {
                    "interference"
                },
                undisturbed.effective,
            ),
            ("weather", effective(self.clear[1])),
            ("sun", effective(&without(&now.cascade, sun))),
            ("pointing", effective(&without(&now.cascade, pointing))),
            (
                "Faraday rotation",
                self.faraday.map_or(now.effective, |costs| {
                    effective(&without(&now.cascade, costs))
                }),
            ),
            ("intermodulation", effective(&linear(&now.cascade))),
            ("filters", effective(&now.unfiltered)),
            ("shadowing", now.unfaded),
        ];
        let worst = relieved.into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
        // Neither of these lacks both weather and interferers. Under the clear sky the interferers
        // still take the transponder's power, and the undisturbed link is still in its weather.
        let [clear, quiet] =
            [self.clear[0].without_interference(), undisturbed.unfiltered].map(|one| linear(&one));
        let better = if clear.total() < quiet.total() {
            &clear
        } else {
            &quiet
        };
        let better = without(&without(better, sun), pointing);
        let unimpaired = self
            .faraday
            .map_or(better, |costs| without(&better, costs))
            .total()
            * (undisturbed.unfaded / undisturbed.cascade.total());
        (
            worst
                .filter(|(_, left)| now.effective >= NOTABLE * left)
                .map(|(cause, _)| cause),
            if unimpaired < now.effective {
                Loss::from_linear(now.effective / unimpaired)
            } else {
                Loss::ZERO
            },
        )
    }
}

/// The link if each hop's C/N were better by a ratio.
fn without(cascade: &Cascade, costs: [Option<f64>; 2]) -> Cascade {
    let [up, down] = costs.map(|cost| cost.map_or(1.0, |cost| 1.0 / cost));
    cascade.faded(up, down)
}
