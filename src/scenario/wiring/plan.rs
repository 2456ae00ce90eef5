//! The keys of a `[[link]]` that hold whichever stations it joins: frequencies, handover,
//! avoidance, margins.

use super::sheet::{self, Requirement};
use super::{ENDS, Wiring};
use crate::baseband::PhaseNoise;
use crate::link::doppler::Correction;
use crate::link::handover::{Handover, Policy};
use crate::link::power_control::PowerControl;
use crate::model::{Avoidance, Stated};
use crate::scenario::equipment::FREQUENCIES;
use crate::scenario::link_keys::{Followed, Hysteresis, LinkKeys};
use crate::scenario::reader::Reader;
use crate::units::{Angle, Fraction, Frequency, Length, Loss};
use std::sync::Arc;

/// What a link's own keys say, whichever stations it joins.
pub struct Plan {
    pub frequencies: [Option<Frequency>; 2],
    pub handover: Handover,
    pub avoid: Avoidance,
    pub power_control: Option<PowerControl>,
    pub diversity_margin: Loss,
    pub requirement: Requirement,
    pub stated: Arc<Stated>,
    pub phase_noise: Option<PhaseNoise>,
}

impl Wiring<'_> {
    pub(super) fn plan(
        &self,
        keys: &LinkKeys,
        constellation: Option<usize>,
        reader: &mut Reader,
    ) -> Option<Plan> {
        let modem_is_sound = reader.inside("modem").sound(keys.modem.check());
        let bands = constellation.map(|index| &self.bands[index]);
        let frequencies = [
            frequency(
                0,
                keys.from.is_some(),
                keys.uplink,
                bands.map(|bands| &bands.uplink[..]),
                reader,
            ),
            frequency(
                1,
                keys.to.is_some(),
                keys.downlink,
                bands.map(|bands| &bands.downlink[..]),
                reader,
            ),
        ];
        let span = keys.modem.occupied_span();
        if let Some(carrier) = frequencies
            .iter()
            .flatten()
            .flatten()
            .find(|carrier| span > **carrier * 0.3)
        {
            reader.warn(
                "modem",
                format!("a carrier {span} wide at {carrier} is computed as if it were narrow"),
                "check the units of the symbol rate and of the frequency",
            );
        }
        let mut doppler = reader.inside("doppler");
        doppler.within(
            "position_error",
            Some(keys.doppler.position_error),
            Length::from_km(-1000.0)..=Length::from_km(1000.0),
        );
        doppler.within(
            "oscillator_error",
            Some(keys.doppler.oscillator_error),
            Fraction::from_ppm(-25.0)..=Fraction::from_ppm(25.0),
        );
        doppler.idle(
            &[(
                "position_error",
                keys.doppler.position_error != Length::ZERO
                    && keys.doppler.correction == Correction::None,
            )],
            "with correction = \"none\"",
        );
        let no_spares = keys
            .diversity
            .as_ref()
            .is_some_and(|spares| spares.from.is_empty() && spares.to.is_empty());
        reader.idle(
            &[("diversity", no_spares)],
            "without a station in its `from` or `to`",
        );
        let decibels = Loss::ZERO..=Loss::from_db(30.0);
        reader.idle(
            &[(
                "power_control",
                keys.power_control.is_some() && keys.from.is_none(),
            )],
            "without an uplink",
        );
        reader.idle(
            &[("channel", keys.channel.is_some() && keys.to.is_none())],
            "without a downlink",
        );
        let payload = constellation.and_then(|index| self.payloads[index].as_ref());
        let stated = sheet::stated(keys, payload, reader);
        let requirement =
            modem_is_sound.and_then(|()| sheet::requirement(keys, &stated, payload, reader));
        let amplifier = payload
            .filter(|_| keys.to.is_some())
            .map(|payload| &payload.amplifier);
        let phase_noise = crate::scenario::modem::read(&keys.modem, amplifier, reader);
        Some(Plan {
            handover: handover(keys, reader),
            avoid: self.avoidance(keys, constellation, reader),
            power_control: self.power_control(
                keys,
                constellation,
                &mut reader.inside("power_control"),
            ),
            diversity_margin: reader
                .inside("diversity")
                .within(
                    "margin",
                    keys.diversity
                        .as_ref()
                        .and_then(|diversity| diversity.margin),
                    decibels,
                )
                .unwrap_or(Loss::from_db(1.0)),
            frequencies: [frequencies[0]?, frequencies[1]?],
            requirement: requirement?,
            stated: Arc::new(stated),
            phase_noise: phase_noise?,
        })
    }

    fn power_control(
        &self,
        keys: &LinkKeys,
        constellation: Option<usize>,
        reader: &mut Reader,
    ) -> Option<PowerControl> {
        let control = keys.power_control.as_ref()?;
        let range = reader.within(
            "range",
            Some(control.range),
            Loss::ZERO..=Loss::from_db(30.0),
        );
        let distances = Length::from_km(100.0)..=Length::from_km(1e6);
        let reference = reader.within("reference_distance", control.reference_distance, distances);
        let follows = |what, default| {
            control
                .follows
                .as_ref()
                .map_or(default, |all| all.contains(&what))
        };
        let follows_distance = follows(Followed::Distance, reference.is_some());
        reader.idle(
            &[(
                "reference_distance",
                reference.is_some() && !follows_distance,
            )],
            "unless `follows` has \"distance\"",
        );
        if control.follows.as_ref().is_some_and(Vec::is_empty) {
            reader.error(
                "follows",
                "this power control follows nothing",
                "name \"weather\", \"distance\" or both",
            );
        }
        Some(PowerControl {
            range: range?,
            follows_weather: follows(Followed::Weather, true),
            reference: follows_distance
                .then(|| reference.or_else(|| self.least_altitude(constellation?)))
                .flatten(),
        })
    }

    /// The lowest perigee of a constellation.
    pub(super) fn least_altitude(&self, constellation: usize) -> Option<Length> {
        let satellites = &self.satellites[self.fleets[constellation].satellites.clone()];
        crate::model::least_altitude(satellites)
    }

    fn avoidance(&self, keys: &LinkKeys, own: Option<usize>, reader: &mut Reader) -> Avoidance {
        let Some(avoid) = &keys.avoid else {
            return Avoidance::default();
        };
        let mut reader = reader.inside("avoid");
        let angles = Angle::ZERO..=Angle::from_degrees(90.0);
        let angle = reader.within("angle", avoid.angle, angles.clone());
        reader.idle(
            &[("angle", angle.is_some() && avoid.constellation.is_none())],
            "without `constellation`",
        );
        let other = avoid
            .constellation
            .as_ref()
            .and_then(|name| reader.find("constellation", name, self.fleet_names))
            .copied();
        if other.is_some() && other == own {
            reader.error(
                "constellation",
                "a link cannot avoid its own constellation",
                "name another one",
            );
        }
        let given = |angle: &Angle| *angle > Angle::ZERO;
        Avoidance {
            all_but: None,
            arc: reader
                .within("geostationary_arc", avoid.geostationary_arc, angles)
                .filter(given),
            constellation: other.zip(angle.or(Some(Angle::from_degrees(10.0))).filter(given)),
        }
    }
}

/// An end's frequency, which it has if it has a station. `None` after a mistake.
fn frequency(
    end: usize,
    has_station: bool,
    given: Option<Frequency>,
    band: Option<&[Frequency]>,
    reader: &mut Reader,
) -> Option<Option<Frequency>> {
    let (station, key) = ENDS[end];
    match (has_station, given, band) {
        (false, None, _) => return Some(None),
        (true, Some(_), _) => return reader.within(key, given, FREQUENCIES).map(Some),
        (true, None, Some([low, high])) => return Some(Some((*low + *high) / 2.0)),
        (true, None, None) => {}
        (true, None, Some(_)) => reader.error(
            station,
            format!("the link has `{station}`, and no `{key}`"),
            format!(
                "add its frequency, such as {key} = \"{} GHz\"",
                [28, 18][end]
            ),
        ),
        (false, Some(_), _) => reader.error(
            key,
            format!("the link has `{key}`, and no `{station}`"),
            format!("name the station in `{station}`, or leave `{key}` out"),
        ),
    }
    None
}

fn handover(keys: &LinkKeys, reader: &mut Reader) -> Handover {
    let policy = keys.select;
    let count = reader.within("satellites", keys.satellites, 1..=1000);
    if policy == Policy::All && count.is_some() {
        reader.error(
            "satellites",
            "select = \"all\" takes every visible satellite",
            "choose a policy, such as select = \"highest\"",
        );
    }
    let hysteresis = match (keys.hysteresis, policy) {
        (None, _) => Ok(0.0),
        (Some(Hysteresis::Angle(angle)), Policy::Highest) => Ok(angle.degrees()),
        (Some(Hysteresis::Length(length)), Policy::Nearest) => Ok(length.km()),
        (Some(Hysteresis::Ratio(ratio)), Policy::BestSinr) => Ok(ratio.db()),
        (_, Policy::Highest) => Err("give an angle, such as 5"),
        (_, Policy::Nearest) => Err("give a length, such as \"100 km\""),
        (_, Policy::BestSinr) => Err("give decibels, such as \"1 dB\""),
        _ => {
            reader.idle(
                &[("hysteresis", true)],
                "unless `select` is \"highest\", \"nearest\" or \"best-sinr\"",
            );
            Ok(0.0)
        }
    };
    let hysteresis = hysteresis.and_then(|value| {
        if value >= 0.0 {
            Ok(value)
        } else {
            Err("give 0 or more")
        }
    });
    let hysteresis = hysteresis.map_err(|fix| {
        reader.error(
            "hysteresis",
            "this hysteresis does not suit the link's `select`",
            fix,
        )
    });
    Handover {
        policy,
        count: count.unwrap_or(1) as usize,
        hysteresis: hysteresis.unwrap_or(0.0),
    }
}
