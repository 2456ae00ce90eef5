//! The Article 22 limit of a downlink's station, by its band, its service and its ITU Region.

use super::Wiring;
use crate::antenna::Pattern;
use crate::link::epfd::MeteredBand;
use crate::link::hop::Leg;
use crate::model::{EpfdStation, victim};
use crate::regulation::epfd::{Band, Mask, REFERENCE_BANDWIDTH, RadioService};
use crate::regulation::region::Region;
use crate::scenario::link_keys::LinkKeys;
use crate::scenario::station::Station;
use crate::units::Length;

/// Twice the error of the frontiers between the Regions.
const NEAR_BORDER: Length = Length::from_km(200.0);

impl Wiring<'_> {
    pub(super) fn epfd_station(
        &self,
        station: &Station,
        keys: &LinkKeys,
        leg: &Leg,
    ) -> EpfdStation {
        let (outfit, spots) = (
            &station.outfit,
            &self.grounds[station.ground].atmosphere.spots,
        );
        let place = spots[0].place;
        let region = outfit
            .region
            .unwrap_or_else(|| Region::at(place.latitude, place.longitude));
        let band_in = |region| Band::find(leg.frequency, region, keys.service);
        let band = band_in(region);
        let aerial = match &band {
            Ok(band) if band.service == RadioService::Broadcasting => {
                outfit.aerials[1].0.with_default_pattern(Pattern::Bo1443)
            }
            _ => outfit.aerials[1].0.clone(),
        };
        let radio = aerial.unchecked_radio(leg.frequency, leg.receiver.polarization);
        let half = victim(&keys.modem)
            .spectrum()
            .half_width()
            .max(REFERENCE_BANDWIDTH / 2.0);
        let kind =
            |band: &Result<Band, String>| band.as_ref().ok().map(|band| (band.table, band.service));
        let mut near = spots
            .iter()
            .filter(|_| outfit.region.is_none())
            .flat_map(|spot| {
                Region::around(spot.place.latitude, spot.place.longitude, NEAR_BORDER)
            });
        EpfdStation {
            neighbour: near.find(|other| *other != region && kind(&band_in(*other)) != kind(&band)),
            pattern: aerial.pattern(),
            band: MeteredBand {
                edges: band
                    .as_ref()
                    .map_or((leg.frequency - half, leg.frequency + half), Band::edges),
                reference: band
                    .as_ref()
                    .map_or(REFERENCE_BANDWIDTH, Band::reference_bandwidth),
            },
            limit: band.map(|band| (band, Mask::of(&band, radio.beam.diameter(), place.latitude))),
            radio,
            region,
            is_region_stated: outfit.region.is_some(),
        }
    }
}
