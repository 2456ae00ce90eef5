// The plots on the shared time axis.
//
// A panel is `{title, height, entries, draw(view)}`. `draw` gives the y axis and the marks. An entry is a
// line of the legend, and its `read(view, bin, time)` gives the value under the pointer. A panel whose
// values never change has `steady`, and is put into those words instead of being drawn.
"use strict";

const HOP_LOOKS = { up: { colour: ORANGE }, down: { colour: BLUE } };

/** The page holds no error rate below this. */
const LEAST_BER = 1e-30;

/** Marks the upper bound of a count without errors. */
const POINTING_DOWN = {
  draw(context, size) {
    const side = Math.sqrt(size) * 0.7;
    context.moveTo(-side, -side * 0.7);
    context.lineTo(side, -side * 0.7);
    context.lineTo(0, side);
    context.closePath();
  },
};

/** A panel of plain curves, `{column, label, colour}`, and of a level line if `limit` is one. */
function curvePanel(detail, { title, name = title, unit, curves, format, limit, height = 120, least, fromZero, under, hasOutages }) {
  const drawn = curves.filter((curve) => curve && hasColumn(detail, curve.column));
  if (drawn.length === 0) return null;
  const largest = d3.max(drawn.flatMap((curve) => extentOf(detail, curve.column)), Math.abs);
  const [factor, scaledUnit] = axisUnit(largest, unit);
  const hasLimit = isNumber(limit?.value);
  const inWords = (curve) => format(extentOf(detail, curve.column)[0]) + (drawn.length > 1 ? ` on the ${curve.label.toLowerCase()}` : "");
  const staysPut = !limit && !under && drawn.every((curve) => isSteady(detail, curve.column, format));
  return {
    title, height, hasOutages,
    remarks: under && "Grey lines are the elevations of all satellites in view.",
    steady: staysPut && drawn.map(inWords).join(", "),
    entries: [
      ...drawn.map((curve) => ({ ...curve, read: (view, bin) => view.read(curve.column, bin, format) })),
      hasLimit && { label: limit.label, colour: INK, dash: DASHED, read: () => format(limit.value) },
    ],
    draw(view) {
      const values = [...view.values(...drawn.map((curve) => curve.column)), limit?.value, fromZero ? 0 : NaN];
      return {
        y: { label: axisLabel(name, scaledUnit), domain: padded(values.map((value) => (value ?? NaN) / factor), least) },
        marks: [
          under?.(),
          hasLimit && Plot.ruleY([limit.value], { strokeDasharray: DASHED }),
          drawn.toReversed().map((curve) => view.curve(curve.column, curve, (value) => value / factor)),
        ],
      };
    },
  };
}

function sinrPanel({ detail, threshold_db }) {
  const { snr_db, sinr_db, effective_sinr_db = [] } = detail.series.columns;
  const differs = (other) => other.some((values, side) => values.some((value, bin) => Math.abs(value - sinr_db[side][bin]) > 0.05));
  return curvePanel(detail, {
    title: "SINR", unit: "dB", format: decibels, height: 190, hasOutages: true,
    limit: { label: "Threshold", value: threshold_db },
    curves: [
      { column: "sinr_db", label: detail.has_alternatives ? "Best satellite" : "End to end", colour: BLUE },
      differs(effective_sinr_db) && { column: "effective_sinr_db", label: "Effective", colour: ORANGE },
      differs(snr_db) && { column: "snr_db", label: "No interference", colour: GREY },
    ],
  });
}

function berPanel({ detail, hasLoops, coded, hasCode, usual_modcod }) {
  // A standard's frames are right or lost, and the samples of a table of modes are not those of its modes.
  if (usual_modcod) return null;
  const lines = [
    { column: "ber_estimate", label: "Estimated", colour: ORANGE },
    { column: "ber_theory", label: "Closed form", colour: GREY },
  ].filter((line) => hasColumn(detail, line.column));
  const isCounted = hasColumn(detail, "ber");
  if (!isCounted && lines.length === 0) return null;
  const reading = (column) => (view, bin) => view.read(column, bin, (ber) => (ber < LEAST_BER && column !== "ber" ? "<10⁻³⁰" : scientific(ber)));
  const [lowest, highest = 1] = d3.extent(lines.flatMap((line) => extentOf(detail, line.column)));
  // The axis ends at 10⁻¹², unless that would hide the curves of a very good link.
  const floorPower = Math.max(Math.log10(LEAST_BER), Math.min(-12, Math.floor(Math.log10(highest)) - 8));
  const floor = 10 ** floorPower;
  const hasErrors = extentOf(detail, "ber")[1] > 0;
  return {
    title: coded && !hasCode ? "Bit error rate ahead of the decoder" : "Bit error rate", height: 190,
    steady: !isCounted && highest < LEAST_BER && "below 10⁻³⁰",
    remarks: lowest < floor && `Error rates below 10${superscript(floorPower)} are drawn at that level.`,
    entries: [
      hasErrors && { label: "Counted, 95 %", colour: BLUE, symbol: "circle", read: reading("ber") },
      extentOf(detail, "ber")[0] === 0 && {
        label: "No error: below", colour: SKY, symbol: POINTING_DOWN,
        read: (view, bin) => (view.points("ber")[bin].high === 0 ? reading("ber_high")(view, bin) : DASH),
      },
      hasLoops && extentOf(detail, "locked")[0] === 0 && {
        label: "Lock lost", colour: VERMILION, symbol: "circle",
        read: (view, bin) => ["yes", "no"][view.points("locked")[bin].low] ?? DASH,
      },
      ...lines.map((line) => ({ ...line, read: reading(line.column) })),
    ],
    draw(view) {
      const values = view.values("ber", "ber_high", ...lines.map((line) => line.column)).filter((value) => value > 0);
      const y = decades(Math.max(d3.min(values) ?? 0, floor), Math.max(d3.max(values) ?? 0, floor * 1e3), "BER", 7);
      const onAxis = (value) => Math.max(value, y.domain[0]);
      const [lows, highs, locks] = ["ber_low", "ber_high", "locked"].map((column) => view.points(column));
      const counts = view.points("ber").map((point, bin) =>
        ({ time: point.time, ber: point.high, low: lows[bin].low, high: highs[bin].high, isLocked: !hasLoops || locks[bin].low !== 0 }));
      const wrong = counts.filter((count) => count.ber > 0);
      const colour = (count) => (count.isLocked ? BLUE : VERMILION);
      const r = counts.length > 200 ? 1.6 : 2.4;
      return {
        y,
        marks: [
          Plot.ruleX(wrong, { x: "time", y1: (count) => onAxis(count.low), y2: "high", stroke: colour, strokeOpacity: 0.4, clip: true }),
          lines.toReversed().map((line) => view.curve(line.column, line, onAxis)),
          Plot.dot(counts.filter((count) => count.ber === 0), { x: "time", y: "high", r, symbol: POINTING_DOWN, fill: SKY, clip: true }),
          Plot.dot(wrong, { x: "time", y: "ber", r, fill: colour, clip: true }),
        ],
      };
    },
  };
}

/** One hop's losses, stacked on the part of the free-space loss that changes. */
function lossPanel({ detail }, hop, hopName) {
  const [nearest] = extentOf(detail, `${hop}_free_space_db`);
  const layers = [
    ["other", "Fixed", GREY], ["ionosphere", "Ionosphere", YELLOW], ["free_space", "Longer path", PALE, nearest], ["pointing", "Pointing and scan", PURPLE], ["gas", "Gas", GREEN],
    ["cloud", "Cloud", SKY], ["rain", "Rain", BLUE], ["scintillation", "Scintillation", ORANGE], ["polarization", "Polarisation", VERMILION],
  ].map(([loss, label, colour, base = 0]) => ({ column: `${hop}_${loss}_db`, label, colour, base, area: true }))
    .filter(({ column, base }) => extentOf(detail, column).some((value) => Math.abs(value - base) > 0.01));
  if (layers.length === 0) return null;
  const sum = d3.sum(["gas", "cloud", "rain", "scintillation", "ionosphere"], (loss) => detail.worst[`${hop}_${loss}_db`]);
  const excess = sum - detail.worst[`${hop}_atmosphere_db`];
  return {
    title: `${capital(hopName)} losses`, height: Math.max(130, 60 + 18 * layers.length),
    steady: layers.every(({ column }) => isSteady(detail, column, decibels))
      && layers.map(({ column, label, base }) => `${label.toLowerCase()} ${decibels(extentOf(detail, column)[1] - base)}`).join(", "),
    remarks: [
      layers.some(({ base }) => base > 0) && "“Longer path” is the free-space loss above its least in the run.",
      excess > 0.05 && "Statistical weather's losses do not all peak at once, so the budget takes a little less than their stack.",
    ],
    entries: layers.toReversed().map((layer) =>
      ({ ...layer, read: (view, bin) => view.read(layer.column, bin, (value) => decibels(value - layer.base)) })),
    draw(view) {
      const sums = view.times.map(() => 0);
      const stacked = layers.map(({ column, base }) => view.points(column).map(({ time, high }, bin) =>
        ({ time, from: sums[bin], to: (sums[bin] += high - base) })));
      const [low, high] = d3.extent([0, 1, ...stacked.flat().map((point) => point.to)]);
      return {
        y: { label: "Loss (dB)", domain: [low, high * 1.07] },
        marks: layers.map((layer, index) =>
          Plot.areaY(stacked[index], { x: "time", y1: "from", y2: "to", fill: layer.colour, fillOpacity: 0.9, clip: true })),
      };
    },
  };
}

function panelsOf(link) {
  const { detail } = link;
  const hops = hopsOf(detail.worst);
  const perHop = (quantity) =>
    hops.map(([hop, name]) => ({ column: `${hop}_${quantity}`, label: capital(name), ...HOP_LOOKS[hop] }));
  const others = () => Plot.line(tracksOf(detail, detail.tracks).flatMap((points) => [...points, null]),
    { x: (point) => point?.time, y: (point) => point?.[hops[0][0]][1], stroke: PALE, strokeWidth: 1, clip: true });
  const panel = (options) => curvePanel(detail, options);
  return present([
    timelinePanel(link),
    sinrPanel(link),
    panel({
      title: "SINR over the mode's threshold and its margin", name: "Excess", unit: "dB", format: decibels, height: 120,
      curves: [{ column: "mode_margin_db", label: "Mode in use", colour: BLUE }], limit: { label: "Threshold and margin", value: 0 },
    }),
    link.isDecoded && [
      panel({
        title: "Frame error rate", name: "FER", unit: "", fromZero: true, least: 0.2, hasOutages: true, format: (share) => percent(100 * share),
        curves: [{ column: "fer", label: "Counted", colour: VERMILION, step: true }],
      }),
      panel({
        title: "LDPC iterations", name: "Iterations", unit: "", fromZero: true, height: 105, format: (mean) => fixed(mean, 1),
        curves: [{ column: "iterations", label: "Mean, of at most 50", colour: GREEN }],
      }),
    ],
    berPanel(link),
    panel({
      title: "Throughput", name: "Rate", unit: "bit/s", fromZero: true, height: 105, format: (rate) => prefixed(rate, "bit/s"),
      curves: [{ column: "throughput_bit_s", label: "Delivered", colour: BLUE, step: true }],
    }),
    panel({
      title: "Uplink power control", name: "Raise", unit: "dB", format: decibels, height: 105,
      curves: [{ column: "power_control_db", label: "Over the stated power", colour: ORANGE }],
    }),
    panel({
      title: "Interference over noise", name: "I/N", unit: "dB", format: decibels, curves: perHop("in_db"),
      limit: { label: "Criterion", value: link.criterion_db },
    }),
    panel({
      title: "EPFD", name: "EPFD", unit: "dB(W/m²)", format: fixed, height: 140,
      curves: [{ column: "epfd_dbw_m2", label: "dB(W/m²)", colour: BLUE }], limit: {},
    }),
    panel({
      title: "Elevation", unit: "°", format: degrees, curves: perHop("elevation_deg"),
      under: detail.has_alternatives && detail.tracks_are_whole ? others : null,
    }),
    panel({ title: "Doppler shift", name: "Doppler", unit: "Hz", format: (hz) => prefixed(hz, "Hz"), curves: perHop("doppler_hz") }),
    hops.map(([hop, name]) => lossPanel(link, hop, name)),
    panel({
      title: "Noise temperature", name: "Noise", unit: "K", least: 10,
      format: (kelvin) => `${fixed(kelvin, 0)} K`, curves: perHop("noise_temperature_k"),
    }),
  ]);
}
