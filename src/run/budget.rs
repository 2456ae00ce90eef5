//! The itemised budget of one link at one tick, as an engineer lays it out.

use crate::baseband::Outcome;
use crate::link::hop::{DOWN, HopState, UP};
use crate::record::tables::{HopColumns, LinkRow};
use crate::units::{Gain, Loss, Ratio};
use crate::world::view::View;
use serde_json::{Value, json};

/// How many interferers are listed on each hop.
const MOST_SOURCES: usize = 5;

/// One line of a budget.
pub struct Item {
    /// As JSON names it.
    pub key: &'static str,
    pub label: String,
    pub value: Value,
    pub unit: &'static str,
}

/// The lines of one hop, of the transponder or of the whole.
pub struct Section {
    pub key: &'static str,
    pub title: String,
    pub items: Vec<Item>,
}

impl Section {
    fn new(key: &'static str, title: String) -> Self {
        Self {
            key,
            title,
            items: Vec::new(),
        }
    }

    /// Adds a line, unless it has no value.
    fn add(
        &mut self,
        key: &'static str,
        label: &str,
        value: impl serde::Serialize,
        unit: &'static str,
    ) -> &mut Self {
        let value = json!(value);
        self.items.extend((!value.is_null()).then(|| Item {
            key,
            label: label.into(),
            value,
            unit,
        }));
        self
    }
}

impl View<'_> {
    /// The budget, with what the waveform chain has counted if it has run.
    pub fn budget(&self, outcome: Option<&Outcome>) -> Vec<Section> {
        let mut row = self.row(0);
        outcome
            .into_iter()
            .for_each(|outcome| row.add_count(&self.service.modem, outcome));
        let hop = |end: usize, columns: &Option<HopColumns>| {
            Some(self.hop_section(end, self.hops[end].as_ref()?, columns.as_ref()?))
        };
        [
            hop(UP, &row.up),
            self.transponder_section(&row),
            hop(DOWN, &row.down),
            Some(self.whole_section(&row)),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    fn hop_section(&self, end: usize, hop: &HopState, columns: &HopColumns) -> Section {
        let (station, sender, receiver) = (
            self.station_name(hop),
            &hop.leg.transmitter,
            &hop.leg.receiver,
        );
        let mut section = if end == UP {
            Section::new("uplink", format!("Uplink from {station}"))
        } else {
            Section::new("downlink", format!("Downlink to {station}"))
        };
        let (temperature, rate) = (hop.noise.system, self.service.modem.symbol_rate);
        let if_any = |loss: Loss| (loss != Loss::ZERO).then_some(loss.db());
        section
            .add("station", "", &**station, "")
            .add("frequency_ghz", "Frequency", hop.leg.frequency.ghz(), "GHz")
            .add(
                "elevation_deg",
                "Elevation",
                columns.elevation_deg.degrees(),
                "deg",
            )
            .add(
                "azimuth_deg",
                "Azimuth",
                columns.azimuth_deg.degrees(),
                "deg",
            )
            .add(
                "tilt_deg",
                "Polarisation tilt",
                columns.tilt_deg.map(|tilt| tilt.degrees()),
                "deg",
            )
            .add("range_km", "Range", columns.range_km.km(), "km")
            .add("doppler_hz", "Doppler shift", columns.doppler_hz.hz(), "Hz")
            .add("power_dbw", "Carrier power", hop.carrier.sent.dbw(), "dBW")
            .add(
                "power_control_db",
                "  of which power control",
                hop.carrier.power_control.map(Loss::db),
                "dB",
            )
            .add(
                "transmit_feeder_db",
                "Feeder loss",
                sender.feeder_loss.db(),
                "dB",
            )
            .add(
                "transmit_antenna_dbi",
                "Transmit antenna gain",
                sender.beam.peak_gain().dbi(),
                "dBi",
            )
            .add("eirp_dbw", "EIRP", columns.eirp_dbw.dbw(), "dBW")
            .add(
                "pointing_db",
                "Pointing and scan loss",
                columns.pointing_db.db(),
                "dB",
            )
            .add(
                "free_space_db",
                "Free-space loss",
                columns.free_space_db.db(),
                "dB",
            )
            .add(
                "atmosphere_db",
                "Atmosphere",
                columns.atmosphere_db.db(),
                "dB",
            )
            .add("gas_db", "  gas", columns.gas_db.db(), "dB")
            .add("cloud_db", "  cloud", columns.cloud_db.db(), "dB")
            .add("rain_db", "  rain", columns.rain_db.db(), "dB")
            .add(
                "scintillation_db",
                "  scintillation",
                columns.scintillation_db.db(),
                "dB",
            )
            .add(
                "polarization_db",
                "Polarisation mismatch",
                if_any(columns.polarization_db),
                "dB",
            )
            .add(
                "receive_antenna_dbi",
                "Receive antenna gain",
                receiver.beam.peak_gain().dbi(),
                "dBi",
            )
            .add(
                "receive_feeder_db",
                "Feeder loss",
                receiver.feeder_loss.db(),
                "dB",
            )
            .add(
                "carrier_dbw",
                "Received carrier",
                columns.carrier_dbw.dbw(),
                "dBW",
            )
            .add(
                "noise_temperature_k",
                "System noise temperature",
                temperature.kelvin(),
                "K",
            )
            .add(
                "sun_k",
                "  of which the Sun",
                Some(hop.noise.sun.kelvin()).filter(|kelvin| *kelvin >= 0.1),
                "K",
            )
            .add(
                "g_over_t_db_k",
                "G/T",
                Gain::from_linear(receiver.net_gain().linear() / temperature.kelvin()).dbi(),
                "dB/K",
            )
            .add(
                "cn0_db_hz",
                "C/N0",
                columns.cn_db.db() + Ratio::from_linear(rate.baud()).db(),
                "dB-Hz",
            )
            .add("cn_db", "C/N", columns.cn_db.db(), "dB")
            .add("in_db", "I/N", columns.in_db.map(Ratio::db), "dB");
        let mut sources: Vec<_> = self
            .named(end)
            .map(|arrival| {
                (
                    Ratio::from_linear(arrival.in_band / self.noise(hop)).db(),
                    arrival.source,
                )
            })
            .collect();
        sources.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (in_db, source) in sources.into_iter().take(MOST_SOURCES) {
            let (name, satellite) = self.names.of_source(source);
            section.add(
                "sources_in_db",
                &format!(
                    "  {name}{}",
                    satellite
                        .map(|satellite| format!(" via {satellite}"))
                        .unwrap_or_default()
                ),
                in_db,
                "dB",
            );
        }
        section
            .add("ci_db", "C/I", columns.ci_db.map(Ratio::db), "dB")
            .add("cni_db", "C/(N+I)", columns.cni_db.db(), "dB")
            .add(
                "fade_margin_db",
                "Clear-sky fade margin",
                columns.fade_margin_db.map(Loss::db),
                "dB",
            );
        section
    }

    fn transponder_section(&self, row: &LinkRow) -> Option<Section> {
        let channel = self.service.channel.as_ref()?;
        let mut section = Section::new("transponder", format!("Transponder on {}", row.satellite));
        section
            .add(
                "bandwidth_mhz",
                "Bandwidth",
                channel.filter.bandwidth.mhz(),
                "MHz",
            )
            .add(
                "power_w",
                if channel.tube.is_some() {
                    "Saturated output"
                } else {
                    "Output"
                },
                channel.power.watts(),
                "W",
            )
            .add(
                "input_backoff_db",
                "Input back-off",
                row.input_backoff_db.map(Loss::db),
                "dB",
            )
            .add(
                "output_backoff_db",
                "Output back-off",
                row.output_backoff_db.map(Loss::db),
                "dB",
            )
            .add(
                "carrier_w",
                "The carrier's part of the output",
                self.relay.output.watts(),
                "W",
            )
            .add("cim_db", "C/IM", row.cim_db.map(Ratio::db), "dB")
            .add(
                "cd_db",
                "C/D of the filters",
                row.cd_db.map(Ratio::db),
                "dB",
            );
        Some(section)
    }

    fn whole_section(&self, row: &LinkRow) -> Section {
        let mut section = Section::new("total", "End to end".into());
        let counted = row.counted.as_ref();
        section
            .add("delay_ms", "Delay", row.delay_ms, "ms")
            .add(
                "cn0_db_hz",
                "C/(N0+I0)",
                row.sinr_db.db() + Ratio::from_linear(self.service.modem.symbol_rate.baud()).db(),
                "dB-Hz",
            )
            .add("sinr_db", "SINR", row.sinr_db.db(), "dB")
            .add(
                "snr_db",
                "  without interferers",
                (row.snr_db != row.sinr_db).then_some(row.snr_db.db()),
                "dB",
            )
            .add("ebn0_db", "Eb/N0", row.ebn0_db.db(), "dB")
            .add(
                "effective_sinr_db",
                "Effective SINR",
                (row.effective_sinr_db != row.sinr_db).then_some(row.effective_sinr_db.db()),
                "dB",
            )
            .add(
                "threshold_db",
                "Threshold",
                self.service.threshold.db(),
                "dB",
            )
            .add("margin_db", "Margin", row.margin_db.db(), "dB")
            .add("ber_theory", "BER, closed form", row.ber_theory, "")
            .add(
                "ber_estimate",
                "BER, estimated from samples",
                counted.and_then(|counted| counted.ber_estimate),
                "",
            )
            .add(
                "ber",
                "BER, counted",
                counted.map(|counted| counted.ber),
                "",
            )
            .add("bits", "  in", counted.map(|counted| counted.bits), "bits")
            .add(
                "receiver",
                "Receiver",
                counted
                    .filter(|counted| !counted.locked)
                    .map(|_| "out of lock"),
                "",
            )
            .add(
                "worst_acquisition_s",
                "Longest code acquisition",
                self.service
                    .modem
                    .worst_acquisition_time()
                    .map(|time| time.seconds()),
                "s",
            )
            .add("modcod", "DVB-S2 mode", row.modcod, "")
            .add(
                "throughput_mbit_s",
                "Throughput",
                row.throughput_bit_s / 1e6,
                "Mbit/s",
            )
            .add("epfd_dbw_m2", "EPFD in 40 kHz", row.epfd_dbw_m2, "dB(W/m²)");
        section
    }
}
