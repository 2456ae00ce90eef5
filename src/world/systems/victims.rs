//! Victims point their antennas, and take in all that is on the air.

use super::epfd::Systems;
use super::on_air::OnAir;
use super::targets::Targets;
use crate::link::coupling::TunedReceiver;
use crate::link::epfd::Meter;
use crate::link::path::End;
use crate::link::platform::Platform;
use crate::link::sender::Sender;
use crate::link::victim::{Heard, Listener};
use crate::units::{Angle, Power};
use crate::world::components::{Computed, Pointing, Reception, Victim};
use bevy_ecs::prelude::*;

pub fn point(targets: Targets, mut victims: Query<(&Victim, &mut Pointing)>) {
    for (victim, mut pointing) in &mut victims {
        pointing.0 = targets
            .platforms
            .find(victim.platform)
            .and_then(|platform| {
                let focus = targets.focus(victim.target, &platform)?;
                Some((
                    victim
                        .model
                        .radio
                        .aim_at(&platform, focus.map(|focus| focus.position)),
                    focus,
                ))
            });
    }
}

impl OnAir<'_, '_> {
    /// A victim as it listens, and as a meter of its EPFD if it has one. `None` while it has nothing to point at.
    pub fn tuned<'a>(
        &'a self,
        victim: &'a Victim,
        pointing: &'a Pointing,
    ) -> Option<(Listener<'a>, Option<Meter<'a>>)> {
        let (model, (aim, focus), earth) =
            (&*victim.model, pointing.0.as_ref()?, self.targets.now.earth);
        let (end, moment) = (
            End {
                platform: self.targets.platforms.find(victim.platform)?,
                radio: &model.radio,
            },
            self.moment(),
        );
        let listener = Listener {
            receiver: TunedReceiver::new(end, aim, model.frequency, &model.selectivity, earth),
            rejection: &model.rejection,
            is_polarized: model.is_polarized,
            sees_dip: model.sees_dip,
            moment,
        };
        Some((
            listener,
            model.epfd.as_ref().map(|epfd| Meter {
                end,
                aim: *aim,
                focus: *focus,
                band: epfd.band,
                moment,
                earth,
            }),
        ))
    }

    /// The senders that a victim does not ignore.
    pub fn counted_by<'a>(
        &'a self,
        victim: &'a Victim,
        senders: &'a [Sender<'a>],
    ) -> impl Iterator<Item = &'a Sender<'a>> + Clone {
        let service_of = |set: u16| self.names.case.beam_sets[usize::from(set)].service;
        senders
            .iter()
            .filter(move |sender| victim.model.counts(sender.emitter.source, service_of))
    }
}

pub fn listen(
    systems: Res<Systems>,
    air: OnAir,
    mut victims: Query<(&Victim, &Pointing, &mut Computed<Option<Reception>>)>,
) {
    let receive = |victim: &Victim, pointing: &Pointing, senders: &[Sender]| {
        let (model, (aim, _), (listener, meter)) =
            (&*victim.model, pointing.0?, air.tuned(victim, pointing)?);
        let (platform, senders) = (
            listener.receiver.end.platform,
            air.counted_by(victim, senders),
        );
        let (mut power, mut flux_w_m2, mut cos_nearest, mut strongest) =
            (Power::ZERO, 0.0, -1f64, None::<Heard>);
        for heard in senders.clone().filter_map(|sender| listener.hears(sender)) {
            (power, flux_w_m2, cos_nearest) = (
                power + heard.power,
                flux_w_m2 + heard.flux_w_m2,
                cos_nearest.max(heard.cos_off_axis),
            );
            strongest = strongest
                .filter(|other| other.power >= heard.power)
                .or(Some(heard));
        }
        Some(Reception {
            power,
            flux_w_m2,
            temperature: model.temperature(&platform, &aim),
            strongest: strongest.map(|heard| heard.source),
            nearest: strongest.map(|_| Angle::from_radians(cos_nearest.min(1.0).acos())),
            look: match platform {
                Platform::Ground { site, .. } => {
                    Some((site.azimuth(&aim.axis), site.elevation(&aim.axis)))
                }
                Platform::Orbit(_) => None,
            },
            epfd: meter.zip(model.epfd.as_ref()).map(|(meter, epfd)| {
                let stepping = air
                    .names
                    .case
                    .resolution(epfd.kind, &model.radio.beam, epfd.band)
                    .stepping;
                systems.measure(epfd.kind, &meter, senders, Some(stepping))
            }),
        })
    };
    air.with(|senders| {
        for (victim, pointing, mut reception) in &mut victims {
            reception.set(receive(victim, pointing, senders));
        }
    });
}
