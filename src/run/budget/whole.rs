//! The lines of the carrier, of the transponder and of the link as a whole.

use super::section::Section;
use crate::link::hop::DOWN;
use crate::record::tables::LinkRow;
use crate::units::{Duration, FluxDensity, Loss, Ratio};
use crate::world::view::View;

impl View<'_> {
    /// With `acm`, the mode in use stands in the modem's place.
    #[rustfmt::skip]
    pub(super) fn carrier_section(&self) -> Section {
        let (service, modem) = (self.service, &self.service.modem);
        let (mode, is_fixed) = (self.assessment.now.mode(service), service.acm.is_none());
        let efficiency = mode.map(|mode| mode.efficiency).or(is_fixed.then(|| modem.efficiency()));
        let (width, rolloff) = modem.spectrum();
        let occupied = modem.pulse_rate() * width * rolloff + if width < 1.0 { modem.pulse_rate() * width } else { modem.occupied_span() };
        let mut section = Section::new("carrier", "Carrier".into());
        section
            .add("standard", "Standard", modem.standard, "")
            .add("modcod", "Mode", modem.mode().filter(|_| is_fixed).map(|mode| mode.name), "")
            .add("modulation", "Modulation", (is_fixed && modem.standard.is_none()).then_some(modem.modulation), "")
            .add("code", "Code", modem.code, "")
            .add("code_rate", "Code rate", modem.code_rate, "")
            .add("symbol_rate_bd", "Symbol rate", modem.symbol_rate.baud(), "Bd")
            .add("efficiency", "Information bits per symbol", efficiency, "bit")
            .add("bit_rate_bit_s", "Information rate", efficiency.map(|bits| bits * modem.symbol_rate.baud()), "bit/s")
            .add("spreading_factor", "Spreading factor", modem.spreading.map(|spreading| spreading.factor), "")
            .add("rolloff_percent", "Roll-off", modem.phase_pulse().is_none().then_some(100.0 * modem.rolloff), "%")
            .add("occupied_bandwidth_hz", "Occupied bandwidth", occupied.hz(), "Hz");
        section
    }

    #[rustfmt::skip]
    pub(super) fn transponder_section(&self, row: &LinkRow) -> Option<Section> {
        let (channel, down) = (self.service.channel.as_ref()?, &self.service.ends[DOWN][self.state.terminals[DOWN]]);
        let (power, eirp) = if channel.tube.is_some() { ("Saturated output", "Saturated EIRP") } else { ("Output", "Whole EIRP") };
        let flux = self.service.stated.saturation_flux.map(FluxDensity::dbw_m2);
        let mut section = Section::new("transponder", format!("Transponder on {}", row.satellite));
        section
            .add("bandwidth_mhz", "Bandwidth", channel.filter.bandwidth.mhz(), "MHz")
            .add("saturation_flux_dbw_m2", "Saturation flux density", flux, "dB(W/m²)")
            .add("power_w", power, down.has_power.then_some(channel.power.watts()), "W")
            .add("eirp_dbw", eirp, (channel.power * down.leg.transmitter.net_gain()).dbw(), "dBW")
            .add("input_backoff_db", "Input back-off", row.input_backoff_db.map(Loss::db), "dB")
            .add("output_backoff_db", "Output back-off", row.output_backoff_db.map(Loss::db), "dB")
            .add("carrier_w", "The carrier's part of the output", down.has_power.then_some(self.relay.output.watts()), "W")
            .add("cim_db", "C/IM", row.cim_db.map(Ratio::db), "dB")
            .add("cd_db", "C/D of the filters", row.cd_db.map(Ratio::db), "dB");
        Some(section)
    }

    #[rustfmt::skip]
    pub(super) fn whole_section(&self, row: &LinkRow) -> Section {
        let (service, sinr) = (self.service, row.sinr_db);
        let other = |ratio: Ratio| (ratio != sinr).then_some(ratio.db());
        let terms = service.stated.fixed_ci.iter().map(|(name, ci)| (name.clone(), ci.db()));
        let mut section = Section::new("total", "End to end".into());
        section
            .add("delay_ms", "Delay", row.delay_ms, "ms")
            .add("fixed_ci_db", "Fixed C/I", row.fixed_ci_db.map(Ratio::db), "dB")
            .add_terms("fixed_ci_terms_db", terms)
            .add("cn0_db_hz", "C/(N0+I0)", sinr.db() + Ratio::from_linear(service.modem.symbol_rate.baud()).db(), "dB-Hz")
            .add("sinr_db", "SINR", sinr.db(), "dB")
            .add("snr_db", "  without interferers", other(row.snr_db), "dB")
            .add("effective_sinr_db", "Effective SINR", other(row.effective_sinr_db).filter(|_| !self.has_own_constellation()), "dB");
        match service.acm {
            Some(_) => self.add_mode(row, &mut section),
            None => self.add_modem(row, &mut section),
        }
        let frames = row.counted.as_ref().and_then(|counted| counted.frames.as_ref()).filter(|_| service.modem.decodes());
        section
            .add("channel_ber", "BER ahead of the decoder, counted", frames.and_then(|frames| frames.channel_ber), "")
            .add("frame_errors", "Frames lost", frames.map(|frames| frames.frame_errors), "frames")
            .add("frames", "  of", frames.map(|frames| frames.frames), "frames")
            .add("link_rate_mbit_s", "Rate with all of the time", row.shared.as_ref().map(|shared| shared.link_rate_bit_s / 1e6), "Mbit/s")
            .add("time_share_percent", "Share of the time", row.shared.as_ref().map(|shared| shared.time_share_percent), "%")
            .add("throughput_mbit_s", "Throughput", row.throughput_bit_s / 1e6, "Mbit/s")
            .add("epfd_dbw_m2", "EPFD in 40 kHz", row.epfd_dbw_m2, "dB(W/m²)");
        section
    }

    /// Whether the tube treats the mode in use otherwise than the modem's waveform.
    fn has_own_constellation(&self) -> bool {
        self.assessment.adapted.is_some()
    }

    #[rustfmt::skip]
    fn add_mode(&self, row: &LinkRow, section: &mut Section) {
        let (service, now) = (self.service, &self.assessment.now);
        let (mode, implementation) = (now.mode(service), service.stated.implementation_loss);
        let kept = service.acm.as_ref().map(|acm| acm.margin.db() - implementation.unwrap_or_default().db());
        section
            .add("modcod", "Mode", mode.map(|mode| &*mode.name), "")
            .add("mode", "Mode", mode.is_none().then_some("none closes"), "")
            .add("ebn0_db", "Eb/N0", row.mode_ebn0_db.map(Ratio::db), "dB")
            .add("required_esn0_db", "Required Es/N0", mode.map(|mode| mode.threshold.db()), "dB")
            .add("implementation_loss_db", "Implementation loss", implementation.map(Loss::db), "dB")
            .add("acm_margin_db", "ACM margin", kept.filter(|db| *db > 1e-9), "dB")
            .add("mode_margin_db", "Margin of the mode", now.mode_margin().map(Ratio::db), "dB")
            .add("threshold_db", "Threshold of outage", service.threshold.db(), "dB")
            .add("margin_db", "Margin to outage", row.margin_db.db(), "dB");
    }

    #[rustfmt::skip]
    fn add_modem(&self, row: &LinkRow, section: &mut Section) {
        let (service, implementation) = (self.service, self.service.stated.implementation_loss);
        let per_bit_db = row.ebn0_db.db() - row.sinr_db.db();
        let required_db = service.threshold.db() - implementation.unwrap_or_default().db() + per_bit_db;
        section
            .add("ebn0_db", "Eb/N0", row.ebn0_db.db(), "dB")
            .add("required_ebn0_db", "Required Eb/N0", required_db, "dB")
            .add("implementation_loss_db", "Implementation loss", implementation.map(Loss::db), "dB")
            .add("threshold_db", "Threshold, as an SINR", service.threshold.db(), "dB")
            .add("margin_db", "Margin", row.margin_db.db(), "dB");
        let counted = row.counted.as_ref();
        let ber = if service.is_coded() && !service.modem.decodes() { "BER ahead of the decoder" } else { "BER" };
        let is_lost = counted.is_some_and(|counted| !counted.locked && !row.available);
        section
            .add("ber_theory", &format!("{ber}, closed form"), row.ber_theory, "")
            .add("ber_estimate", &format!("{ber}, estimated from samples"), counted.and_then(|counted| counted.ber_estimate), "")
            .add("ber", &format!("{ber}, counted"), counted.map(|counted| counted.ber), "")
            .add("bits", "  in", counted.map(|counted| counted.bits), "bits")
            .add("receiver", "Receiver", is_lost.then_some("out of lock"), "")
            .add("worst_acquisition_s", "Longest code acquisition", service.modem.worst_acquisition_time().map(Duration::seconds), "s");
    }
}
