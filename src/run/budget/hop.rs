//! One hop's lines: from the transmitter over the path to the C/(N+I).

use super::section::Section;
use crate::link::hop::{HopState, UP};
use crate::model::Forecast;
use crate::propagation::Condition;
use crate::record::tables::HopColumns;
use crate::units::{Angle, BOLTZMANN_J_K, Loss, Power, Ratio, Temperature};
use crate::world::view::View;

/// How many interferers are listed on each hop.
const MOST_SOURCES: usize = 5;

fn db(ratio: f64) -> f64 {
    Ratio::from_linear(ratio).db()
}

impl View<'_> {
    pub(super) fn hop_section(&self, end: usize, columns: &Option<HopColumns>) -> Option<Section> {
        let (hop, columns) = (self.hops[end].as_ref()?, columns.as_ref()?);
        let station = self.station_name(hop);
        let mut section = if end == UP {
            Section::new("uplink", format!("Uplink from {station}"))
        } else {
            Section::new("downlink", format!("Downlink to {station}"))
        };
        section.add("station", "", &**station, "");
        self.add_geometry(hop, columns, &mut section);
        self.add_transmitter(end, hop, &mut section);
        self.add_path(end, hop, columns, &mut section);
        self.add_receiver(hop, columns, &mut section);
        self.add_interference(end, hop, columns, &mut section);
        Some(section)
    }

    #[rustfmt::skip]
    fn add_geometry(&self, hop: &HopState, columns: &HopColumns, section: &mut Section) {
        let (wave, moves) = (hop.leg.transmitter.polarization, self.service.avoid.all_but.is_none());
        let weather = match &self.names.case.grounds[hop.leg.station].forecast {
            Forecast::Steady(Condition::Exceeded(share)) => format!("{} % of the year", share.percent),
            other => other.name().into(),
        };
        section
            .add("frequency_ghz", "Frequency", hop.leg.frequency.ghz(), "GHz")
            .add("beam", "Beam", hop.beam.map(i64::from), "")
            .add("polarization", "Polarisation", wave.to_string(), "")
            .add("tilt_deg", "Polarisation tilt", columns.tilt_deg.map(Angle::degrees), "deg")
            .add("elevation_deg", "Elevation", columns.elevation_deg.degrees(), "deg")
            .add("azimuth_deg", "Azimuth", columns.azimuth_deg.degrees(), "deg")
            .add("range_km", "Range", columns.range_km.km(), "km")
            .add("doppler_hz", "Doppler shift", moves.then_some(columns.doppler_hz.hz()), "Hz")
            .add("weather", "Weather", weather, "");
    }

    #[rustfmt::skip]
    fn add_transmitter(&self, end: usize, hop: &HopState, section: &mut Section) {
        let (radio, eirp) = (&hop.leg.transmitter, hop.eirp());
        let has_power = self.service.ends[end][self.state.terminals[end]].has_power;
        let control = hop.carrier.power_control.map(|setting| setting.raise.db());
        if has_power {
            section
                .add("power_dbw", "Carrier power", hop.carrier.sent.dbw(), "dBW")
                .add("power_control_db", "  of which power control", control, "dB")
                .add("transmit_feeder_db", "Feeder loss", radio.feeder_loss.db(), "dB")
                .add("transmit_antenna_dbi", "Transmit antenna gain", radio.beam.peak_gain().dbi(), "dBi");
        }
        section
            .add("eirp_dbw", "EIRP", eirp.dbw(), "dBW")
            .add("power_control_db", "  of which power control", control.filter(|_| !has_power), "dB")
            .add("eirp_density_dbw_mhz", "  per bandwidth", (eirp / self.service.modem.pulse_rate().mhz()).dbw(), "dBW/MHz");
    }

    #[rustfmt::skip]
    fn add_path(&self, end: usize, hop: &HopState, columns: &HopColumns, section: &mut Section) {
        let losses = self.service.stated.losses[end].iter().map(|(name, loss)| (name.clone(), loss.db()));
        let mismatch = Some(columns.polarization_db).filter(|loss| *loss != Loss::ZERO);
        let isotropic: Power = hop.carrier.received / hop.leg.receiver.net_gain().linear();
        let aperture_m2 = hop.leg.frequency.isotropic_aperture_m2();
        section
            .add("pointing_db", "Pointing and scan loss", columns.pointing_db.db(), "dB")
            .add("free_space_db", "Free-space loss", columns.free_space_db.db(), "dB")
            .add("atmosphere_db", "Atmosphere", columns.atmosphere_db.db(), "dB")
            .add("gas_db", "  gas", columns.gas_db.db(), "dB")
            .add("cloud_db", "  cloud", columns.cloud_db.db(), "dB")
            .add("rain_db", "  rain", columns.rain_db.db(), "dB")
            .add("scintillation_db", "  scintillation", columns.scintillation_db.db(), "dB")
            .add("ionosphere_db", "  ionospheric scintillation", columns.ionosphere_db.map(Loss::db), "dB")
            .add("polarization_db", "Polarisation mismatch", mismatch.map(Loss::db), "dB")
            .add("faraday_deg", "Faraday rotation", columns.faraday_deg.filter(|_| columns.tilt_deg.is_some()).map(Angle::degrees), "deg")
            .add("ionosphere_delay_ns", "Ionospheric delay", columns.ionosphere_delay_ns, "ns")
            .add("other_db", if columns.shadowing_db.is_some() { "Other losses" } else { "Fixed losses" }, columns.other_db.map(Loss::db), "dB")
            .add_terms("losses_db", losses)
            .add("shadowing_db", "  shadowing", columns.shadowing_db.map(Loss::db), "dB")
            .add("isotropic_dbw", "Isotropic received level", isotropic.dbw(), "dBW")
            .add("flux_dbw_m2", "  as a flux density", (isotropic / aperture_m2).dbw(), "dB(W/m²)");
    }

    #[rustfmt::skip]
    fn add_receiver(&self, hop: &HopState, columns: &HopColumns, section: &mut Section) {
        let (radio, temperature) = (&hop.leg.receiver, hop.noise.system);
        let notable = |part: Temperature| Some(part.kelvin()).filter(|kelvin| *kelvin >= 0.1);
        let baud = self.service.modem.symbol_rate.baud();
        section
            .add("receive_antenna_dbi", "Receive antenna gain", radio.beam.peak_gain().dbi(), "dBi")
            .add("receive_feeder_db", "Feeder loss", radio.feeder_loss.db(), "dB")
            .add("carrier_dbw", "Received carrier", columns.carrier_dbw.dbw(), "dBW")
            .add("noise_temperature_k", "System noise temperature", temperature.kelvin(), "K")
            .add("weather_k", "  of which the weather", notable(temperature - hop.noise.in_clear_sky), "K")
            .add("sun_k", "  of which the Sun", notable(hop.noise.sun), "K")
            .add("man_made_k", "  of which man-made", notable(hop.leg.man_made(columns.elevation_deg) * radio.feeder_loss.transmittance()), "K")
            .add("g_over_t_db_k", "G/T", radio.net_gain().dbi() - db(temperature.kelvin()), "dB/K")
            .add("boltzmann_dbw_k_hz", "Boltzmann's constant", db(BOLTZMANN_J_K), "dBW/K/Hz")
            .add("cn0_db_hz", "C/N0", columns.cn_db.db() + db(baud), "dB-Hz")
            .add("noise_bandwidth_db_hz", "Noise bandwidth", db(baud), "dB-Hz")
            .add("noise_dbw", "Noise power", self.noise(hop).dbw(), "dBW")
            .add("cn_db", "C/N", columns.cn_db.db(), "dB");
    }

    #[rustfmt::skip]
    fn add_interference(&self, end: usize, hop: &HopState, columns: &HopColumns, section: &mut Section) {
        let mut sources: Vec<_> = self.named(end).map(|arrival| (arrival.source, db(arrival.in_band / self.noise(hop)))).collect();
        sources.retain(|(_, in_db)| in_db.is_finite());
        sources.sort_by(|a, b| b.1.total_cmp(&a.1));
        let sources = sources.into_iter().take(MOST_SOURCES).map(|(source, in_db)| match self.names.of_source(source) {
            (name, Some(satellite)) => (format!("{name} via {satellite}"), in_db),
            (name, None) => (name.to_string(), in_db),
        });
        section
            .add("in_db", "I/N", columns.in_db.map(Ratio::db), "dB")
            .add_terms("sources_in_db", sources)
            .add("ci_db", "C/I", columns.ci_db.map(Ratio::db), "dB")
            .add("cni_db", "C/(N+I)", columns.cni_db.db(), "dB")
            .add("fade_margin_db", "Clear-sky fade margin", columns.fade_margin_db.map(Loss::db), "dB");
    }
}
