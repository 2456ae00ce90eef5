//! The packets of a scene: its clock, the sites, the satellites and the beams between them.
//!
//! Ids are made of numbers, and users' names go only where Cesium shows plain text.

use crate::error::{Error, Result};
use crate::orbit::Vector;
use crate::report::paths::{Path, Stop};
use crate::report::places::Place;
use crate::report::rows::exact;
use crate::report::ticks::Ticks;
use crate::units::Instant;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::Range;

/// With samples this far apart, interpolation of the fifth degree follows a low orbit to a metre.
const SAMPLE_SPACING_S: f64 = 30.0;

/// A satellite's samples go out in packets of at most so many.
const PACKET_SAMPLES: usize = 256;

/// In a larger scene, labels and trails would hide the Earth.
const LABELLED: usize = 50;

// Okabe and Ito's colours, as in the report.
const WHITE: [u8; 4] = [255, 255, 255, 255];
const TRAIL: [u8; 4] = [255, 255, 255, 80];
const SKY_BLUE: [u8; 4] = [86, 180, 233, 255];
const GREEN: [u8; 4] = [0, 158, 115, 255];
const YELLOW: [u8; 4] = [240, 228, 66, 255];
const VERMILION: [u8; 4] = [213, 94, 0, 255];

/// A link through one satellite, either up or out.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Beam {
    pub link: String,
    pub satellite: String,
    /// The sending and the receiving station; empty where there is none.
    pub stations: [String; 2],
    pub is_out: bool,
}

struct Satellite {
    number: usize,
    /// Those not yet written. The last is the newest, and is replaced until it is a spacing on.
    samples: Vec<(u64, Vector)>,
}

pub struct Scene<'a> {
    packets: Packets<'a>,
    sites: BTreeMap<&'a str, usize>,
    satellites: BTreeMap<String, Satellite>,
    beams: u64,
}

impl<'a> Scene<'a> {
    pub fn new(
        sink: &'a mut dyn Write,
        name: &str,
        ticks: Ticks,
        places: impl Iterator<Item = (&'a String, &'a Place)>,
    ) -> Self {
        let mut packets = Packets {
            sink,
            ticks,
            separator: "[\n",
            outcome: Ok(()),
        };
        // The whole run plays in about two minutes.
        let speed = (ticks.count as f64 * ticks.step_s / 120.0).ceil();
        let clock = json!({
            "interval": packets.interval(0, ticks.count),
            "currentTime": ticks.start,
            "multiplier": speed,
            "range": "LOOP_STOP",
            "step": "SYSTEM_CLOCK_MULTIPLIER",
        });
        packets.put(json!({ "id": "document", "name": name, "version": "1.0", "clock": clock }));
        let places: Vec<_> = places.collect();
        let mut sites = BTreeMap::new();
        for (number, (name, place)) in places.iter().enumerate() {
            let colour = if place.is_jammer { VERMILION } else { YELLOW };
            let mut packet = marker(format!("site-{number}"), name, colour, places.len());
            packet["position"] = route(place, ticks.start);
            packets.put(packet);
            sites.insert(name.as_str(), number);
        }
        Self {
            packets,
            sites,
            satellites: BTreeMap::new(),
            beams: 0,
        }
    }

    /// Notes a satellite's Earth-fixed position. Ticks come in order, and may repeat.
    pub fn fly(&mut self, name: &str, tick: u64, position: Vector) {
        let Some(satellite) = self.satellites.get_mut(name) else {
            let (number, samples) = (self.satellites.len(), vec![(tick, position)]);
            self.satellites
                .insert(name.into(), Satellite { number, samples });
            return;
        };
        let spacing = SAMPLE_SPACING_S / self.packets.ticks.step_s;
        match satellite.samples[..] {
            [.., (newest, _)] if tick <= newest => return,
            [.., (newest, _)] if tick > newest + 1 => {
                self.packets.path(satellite);
                satellite.samples = Vec::new();
            }
            // A short stretch keeps every tick, since interpolation needs six samples.
            [_, _, _, _, _, .., (fixed, _), (newest, _)] if ((newest - fixed) as f64) < spacing => {
                satellite.samples.pop();
            }
            _ if satellite.samples.len() == PACKET_SAMPLES => {
                self.packets.path(satellite);
                satellite.samples.drain(..PACKET_SAMPLES - 6);
            }
            _ => {}
        }
        satellite.samples.push((tick, position));
    }

    /// The position of a site or of a satellite, as another packet refers to it.
    fn reference(&self, stop: &Stop) -> Option<String> {
        Some(match stop {
            Stop::Station(name) => format!("site-{}#position", self.sites.get(&**name)?),
            Stop::Satellite(name) => {
                format!("satellite-{}#position", self.satellites.get(name)?.number)
            }
        })
    }

    /// Draws a beam from its first tick to the end of its last.
    pub fn draw(&mut self, beam: &Beam, [first, last]: [u64; 2]) {
        let satellite = self.reference(&Stop::Satellite(beam.satellite.clone()));
        let [from, to] = beam
            .stations
            .clone()
            .map(|name| self.reference(&Stop::Station(name)));
        if satellite.is_none() || from.is_none() && to.is_none() {
            return;
        }
        let ends: Vec<_> = [from, satellite, to].into_iter().flatten().collect();
        let (colour, state) = match beam.is_out {
            true => (VERMILION, ", not available"),
            false => (SKY_BLUE, ""),
        };
        self.line(
            "beam",
            format!("{} through {}{state}", beam.link, beam.satellite),
            ends,
            colour,
            first..last + 1,
        );
    }

    /// Draws a route's path, which moves with its satellites for as long as it holds.
    pub fn trace(&mut self, path: &Path) {
        let stops: Option<Vec<_>> = path.stops.iter().map(|stop| self.reference(stop)).collect();
        if let (Some(stops), [from, .., to]) = (stops, &path.stops[..]) {
            self.line(
                "route",
                format!("{}: {} to {}", path.route, from.name(), to.name()),
                stops,
                GREEN,
                path.ticks.clone(),
            );
        }
    }

    fn line(
        &mut self,
        kind: &str,
        name: String,
        references: Vec<String>,
        colour: [u8; 4],
        ticks: Range<u64>,
    ) {
        self.packets.put(json!({
            "id": format!("{kind}-{}", self.beams),
            "name": name,
            "availability": self.packets.interval(ticks.start, ticks.end),
            "polyline": {
                "positions": { "references": references },
                "arcType": "NONE",
                "width": 2,
                "material": { "solidColor": { "color": { "rgba": colour } } },
            },
        }));
        self.beams += 1;
    }

    /// Adds a packet that shows from a first tick to the end of a last. It is made from that one's time and the step in seconds.
    pub fn put(&mut self, [first, last]: [u64; 2], make: impl FnOnce(Value, f64) -> Value) {
        let mut packet = make(
            json!(self.packets.ticks.instant(first)),
            self.packets.ticks.step_s,
        );
        packet["availability"] = self.packets.interval(first, last + 1).into();
        self.packets.put(packet);
    }

    /// Ends the file, and gives the numbers of satellites and of sites.
    pub fn finish(mut self) -> Result<(usize, usize)> {
        let count = self.satellites.len();
        for (name, satellite) in &self.satellites {
            self.packets.path(satellite);
            let mut packet = marker(
                format!("satellite-{}", satellite.number),
                name,
                WHITE,
                count,
            );
            if count <= LABELLED {
                let material = json!({ "solidColor": { "color": { "rgba": TRAIL } } });
                packet["path"] = json!({ "leadTime": 0, "trailTime": 1800, "material": material });
            }
            self.packets.put(packet);
        }
        let Packets { sink, outcome, .. } = self.packets;
        outcome
            .and_then(|()| sink.write_all(b"\n]\n"))
            .map_err(|error| Error::Other(format!("cannot write the scene: {error}").into()))?;
        Ok((count, self.sites.len()))
    }
}

/// The file's list of packets. It keeps the first failure, and writes nothing after it.
struct Packets<'a> {
    sink: &'a mut dyn Write,
    ticks: Ticks,
    separator: &'static str,
    outcome: io::Result<()>,
}

impl Packets<'_> {
    fn put(&mut self, packet: Value) {
        if self.outcome.is_ok() {
            self.outcome = write!(self.sink, "{}{packet}", self.separator);
            self.separator = ",\n";
        }
    }

    fn interval(&self, from: u64, to: u64) -> String {
        format!("{}/{}", self.ticks.instant(from), self.ticks.instant(to))
    }

    /// A satellite's position from its first sample to the end of its last sample's tick.
    fn path(&mut self, satellite: &Satellite) {
        let samples = &satellite.samples;
        let (first, last) = (samples[0].0, samples[samples.len() - 1].0);
        let step_s = self.ticks.step_s;
        let numbers = samples.iter().flat_map(|(tick, position)| {
            let [x, y, z] = metres(position);
            [exact((tick - first) as f64 * step_s), x, y, z]
        });
        let may_extrapolate = samples.len() > 2 && step_s <= 2.0 * SAMPLE_SPACING_S;
        let position = json!({
            "interval": self.interval(first, last + 1),
            "epoch": self.ticks.instant(first),
            "referenceFrame": "FIXED",
            "interpolationAlgorithm": "LAGRANGE",
            "interpolationDegree": 5,
            "forwardExtrapolationType": if may_extrapolate { "EXTRAPOLATE" } else { "HOLD" },
            "cartesian": numbers.collect::<Value>(),
        });
        self.put(
            json!({ "id": format!("satellite-{}", satellite.number), "position": [position] }),
        );
    }
}

/// To the centimetre, since interpolation between close samples magnifies their rounding.
fn metres(position_km: &Vector) -> [Value; 3] {
    [0, 1, 2].map(|axis| exact((position_km[axis] * 1e5).round() / 1e2))
}

/// A dot, with a label if it is one of few.
fn marker(id: String, name: &str, colour: [u8; 4], among: usize) -> Value {
    let size = if among <= LABELLED { 8 } else { 4 };
    let point = json!({ "pixelSize": size, "color": { "rgba": colour } });
    let mut packet = json!({ "id": id, "name": name, "point": point });
    if among <= LABELLED {
        packet["label"] = json!({
            "text": name,
            "font": "13px sans-serif",
            "horizontalOrigin": "LEFT",
            "pixelOffset": { "cartesian2": [8, 0] },
        });
    }
    packet
}

/// A site's position: fixed, or along its route.
fn route(place: &Place, start: Instant) -> Value {
    if let [(_, site)] = &place.route[..] {
        return json!({ "cartesian": metres(&site.state.position) });
    }
    let numbers = place.route.iter().flat_map(|(millis, site)| {
        let elapsed = Instant::from_unix_micros((millis * 1e3).round() as i64) - start;
        let [x, y, z] = metres(&site.state.position);
        [exact(elapsed.seconds()), x, y, z]
    });
    json!({
        "epoch": start,
        "forwardExtrapolationType": "HOLD",
        "backwardExtrapolationType": "HOLD",
        "cartesian": numbers.collect::<Value>(),
    })
}
