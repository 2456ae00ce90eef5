// Routes and crosslinks: each pair's delay and its path, and the geometry and the margin of each set.
"use strict";

const milliseconds = (value, decimals = 1) => (isNumber(value) ? `${fixed(value, decimals)} ms` : DASH);
const kilometres = (value) => (isNumber(value) ? `${whole(Math.round(value))} km` : DASH);
const LIGHT_KM_MS = 299.792458;

/** A series' column as `{time, low, high}`, with NaN where it has no value. */
function bandOf(series, column, factor = 1) {
  const [lows, highs = lows] = series.columns[column] ?? [];
  return lows ? series.times.map((time, index) => ({ time, low: (lows[index] ?? NaN) / factor, high: (highs[index] ?? NaN) / factor })) : [];
}

/** One column over time, as a line or as a band from its lowest to its highest. */
function bandFigure({ title, series, column, name, unit, height = 220, legend, marks, include = [], step, notes }) {
  const [factor, prefixedUnit] = axisUnit(d3.max((series.columns[column] ?? []).flat(), (value) => Math.abs(value)), unit);
  const points = bandOf(series, column, factor);
  const [look, curve] = [{ x: "time", stroke: BLUE, clip: true }, step ? "step-after" : "linear"];
  const isBand = points.some(({ low, high }) => low < high);
  return points.length > 1 && figure({
    title, legend, notes,
    draw: (width) => plot({
      width, height, marginLeft: 74, x: timeScale([series.times[0], series.times.at(-1)], width, true),
      y: { label: axisLabel(name, prefixedUnit), domain: padded([...points.flatMap(({ low, high }) => [low, high]), ...include.filter(isNumber)], 0.01) },
      marks: [
        isBand ? Plot.areaY(points, { ...look, y1: "low", y2: "high", fill: BLUE, fillOpacity: 0.3, strokeWidth: 1 }) : Plot.line(points, { ...look, y: "low", strokeWidth: 1.6, curve }),
        ...present([marks]),
      ],
    }),
  });
}

/** The stretches without a value, as `{start, end}`. */
function gapsOf(points) {
  const gaps = [];
  points.forEach(({ time, low }, index) => {
    const end = points[index + 1]?.time ?? time;
    if (isNumber(low)) return;
    if (gaps.at(-1)?.end === time) gaps.at(-1).end = end;
    else gaps.push({ start: time, end });
  });
  return gaps;
}

function delayFigure(pair) {
  const gaps = gapsOf(bandOf(pair.series, "delay_ms"));
  const fibre = pair.fibre_ratio > 0.3 && pair.fibre_ratio < 3 ? pair.fibre_ms : undefined;
  return bandFigure({
    title: "Delay over time", series: pair.series, column: "delay_ms", name: "One-way delay", unit: "ms", height: 380, include: [fibre],
    legend: [{ label: "Best path", colour: BLUE }, isNumber(fibre) && { label: "Light in fibre along the great circle", colour: INK, dash: DASHED },
      gaps.length > 0 && { label: "No route", colour: VERMILION, area: true, opacity: 0.2 }],
    marks: [Plot.rect(gaps, { x1: "start", x2: "end", fill: VERMILION, fillOpacity: 0.2 }), isNumber(fibre) && Plot.ruleY([fibre], { strokeDasharray: DASHED })],
  });
}

/** The path on a map, at the time that a slider chooses. Each frame is `[time, stops]`, and each stop `[name, is a satellite, longitude, latitude]`. */
function pathFigure({ frames, series }) {
  const first = frames.findIndex(([, stops]) => stops);
  if (first < 0) return null;
  const place = ([, , longitude, latitude]) => [longitude, latitude];
  const around = frames.flatMap(([, stops]) => (stops ?? []).map(place));
  const slider = Object.assign(el("input"), { type: "range", min: 0, max: frames.length - 1, value: first, ariaLabel: "Time" });
  const [caption, canvas] = [el("p.note"), el("div.canvas")];
  const draw = (width) => {
    const [time, stops] = frames[slider.value];
    const at = { x: (stop) => stop[2], y: (stop) => stop[3] };
    const [stations, satellites] = [false, true].map((kind) => (stops ?? []).filter((stop) => stop[1] === kind));
    const delay = series.ticks_per_bin === 1 && series.columns.delay_ms?.[0][d3.bisectCenter(series.times, time)];
    fill(caption, `${moment(time)} UTC: `, stops ? `${isNumber(delay) ? `${milliseconds(delay, 2)} through ` : ""}${shorten(stops.map(([name]) => name).join(" → "), 400)}` : "no route");
    return worldMap({
      width, height: 350, around, isWhole: spreadOf(around).radius > 65, least: 8,
      marks: stops && [
        Plot.geo({ type: "LineString", coordinates: stops.map(place) }, { stroke: BLUE, strokeWidth: 2 }),
        Plot.dot(satellites, { ...at, r: 3.5, fill: BLUE, stroke: "white" }), Plot.dot(stations, { ...at, r: 5, symbol: "triangle", fill: VERMILION }),
        Plot.text([stops[0], stops.at(-1)], { ...at, text: ([name]) => shorten(name, 30), dy: 14, ...HALO }),
        Plot.tip(stops, Plot.pointer({ ...at, title: ([name]) => name })),
      ],
    });
  };
  whenSized(canvas, (width) => fill(canvas, draw(width)));
  slider.oninput = () => fill(canvas, draw(canvas.clientWidth));
  const legend = [{ label: "Station", colour: VERMILION, symbol: "triangle" }, { label: "Below a satellite", colour: BLUE, symbol: "circle" }];
  return el("figure.card",
    el("figcaption", el("h3", "The path"), frames.length > 1 && el("label.chooser", "Time", slider), saveButtons("The path", () => forPaper(draw(canvas.clientWidth), legend))),
    el("ul.legend", legend.map((entry) => legendItem(entry))), canvas, caption);
}

function distanceFigure(pairs) {
  const points = pairs.filter((pair) => pair.distance_km > 0 && isNumber(pair.delay_mean_ms));
  const farthest = d3.greatest(points, (pair) => pair.distance_km);
  const ray = (delay, look) => Plot.line([[0, 0], [farthest.distance_km, delay]], look);
  const at = { x: "distance_km", y: "delay_mean_ms" };
  return new Set(points.map((pair) => pair.distance_km)).size > 5 && figure({
    title: "Delay against distance",
    legend: [{ label: "A pair", colour: BLUE, symbol: "circle" }, { label: "Light in fibre", colour: INK, dash: DASHED }, { label: "Light in vacuum", colour: GREY, dash: DOTTED }],
    draw: (width) => plot({
      width, height: 340, x: { label: "Great circle (km)" }, y: { label: "Mean one-way delay (ms)", nice: true },
      marks: [
        Plot.dot(points, { ...at, r: points.length > 300 ? 1.6 : 3.5, fill: BLUE, fillOpacity: points.length > 300 ? 0.4 : 0.9 }),
        ray(farthest.fibre_ms, { strokeDasharray: DASHED }), ray(farthest.distance_km / LIGHT_KM_MS, { stroke: GREY, strokeDasharray: DOTTED }),
        Plot.tip(points, Plot.pointer({ ...at, title: (pair) => `${pair.name}\n${milliseconds(pair.delay_mean_ms)} over ${kilometres(pair.distance_km)}` })),
      ],
    }),
    notes: `${whole(points.filter((pair) => pair.fibre_ratio < 1).length)} of ${count(points.length, "pair")} are faster than a fibre along the great circle.`,
  });
}

function pairFacts(pairs, total) {
  const routed = pairs.filter((pair) => isNumber(pair.delay_mean_ms));
  const [one] = pairs;
  if (total === 1) {
    return facts(["Median delay, one way", milliseconds(one.delay_p50_ms)], ["Has a route", percent(one.availability_percent)],
      ["Changes of path", whole(one.path_changes)], isNumber(one.fibre_ratio) && ["Against fibre", `${fixed(one.fibre_ratio, 2)} times`]);
  }
  return total === pairs.length && distinct(pairs, "case").length === 1 && facts(
    ["Pairs", whole(total)], ["Have a route", percent(d3.mean(pairs, (pair) => pair.availability_percent))],
    routed.length > 0 && ["Mean delay, one way", milliseconds(d3.sum(routed, (pair) => pair.delay_mean_ms * pair.availability_percent) / d3.sum(routed, (pair) => pair.availability_percent))],
    routed.length > 0 && ["Longest delay", milliseconds(d3.max(routed, (pair) => pair.delay_max_ms))]);
}

/** The answer of a study of routes, and its figures. */
function routesParts(network) {
  const pairs = network ? records(network.pairs) : [];
  if (pairs.length === 0) return null;
  const [inCase, hasRoutes] = [namesInCases(network), distinct(pairs, "route").length > 1];
  pairs.forEach((pair, index) => Object.assign(pair, {
    name: inCase(`${hasRoutes ? `${pair.route}: ` : ""}${pair.from_station} → ${pair.to_station}`, pair.case), series: network.series[index], frames: network.frames[index],
  }));
  const varies = (pair, column) => new Set((pair.series.columns[column] ?? []).flat().filter(isNumber)).size > 1;
  const detail = (pair) => [
    row("even", delayFigure(pair), pathFigure(pair)),
    row("even",
      varies(pair, "throughput_bit_s") && bandFigure({ title: "Rate of the narrowest hop", series: pair.series, column: "throughput_bit_s", name: "Rate", unit: "bit/s", include: [0], step: true }),
      varies(pair, "satellites") && bandFigure({ title: "Satellites on the path", series: pair.series, column: "satellites", name: "Satellites", unit: "", include: [0], step: true })),
  ];
  return {
    answer: "availability_percent" in pairs[0] && el("section", card(null, pairFacts(pairs, network.pairs.total), table(pairs, [
      ["Route", (pair) => pair.name, "name"], ["Has a route", (pair) => percent(pair.availability_percent)],
      ["Least", (pair) => milliseconds(pair.delay_min_ms)], ["Median", (pair) => milliseconds(pair.delay_p50_ms)], ["95 %", (pair) => milliseconds(pair.delay_p95_ms)],
      ["Jitter", (pair) => milliseconds(pair.jitter_ms, 2)], ["Changes of path", (pair) => whole(pair.path_changes)],
      ["Longest gap", (pair) => (pair.longest_gap_s > 0 ? duration(pair.longest_gap_s) : DASH)],
      ["Against fibre", (pair) => fixed(pair.fibre_ratio, 2)], ["Mean rate", (pair) => prefixed(pair.mean_throughput_bit_s, "bit/s")],
    ], 6), note("Delays are one way.", pairs.length > 1 && "The least available come first, and then the slowest.", leftOut(network.pairs, "pairs")))),
    body: section("Routes", inDetail(pairs.filter((pair) => pair.series?.columns.delay_ms), "In detail", detail), distanceFigure(pairs)),
  };
}

function crosslinksSection(network) {
  const sets = network ? records(network.sets) : [];
  if (sets.length === 0) return null;
  const inCase = namesInCases(network);
  sets.forEach((set, index) => Object.assign(set, { name: inCase(set.crosslinks, set.case), series: network.set_series[index] }));
  const rate = (value) => (isNumber(value) ? `${digits(value, 3)}°/s` : DASH);
  const notes = "From the lowest to the highest of all its crosslinks and directions.";
  const detail = ({ series }) => [
    row("even", bandFigure({ title: "Range", series, column: "range_km", name: "Range", unit: "km", notes }),
      bandFigure({ title: "Margin", series, column: "margin_db", name: "Margin", unit: "dB", notes })),
    row("even", bandFigure({ title: "Doppler shift", series, column: "doppler_hz", name: "Doppler shift", unit: "Hz" }),
      bandFigure({ title: "Pointing rate in azimuth", series, column: "azimuth_rate_deg_s", name: "Rate", unit: "°/s" })),
  ];
  return section("Crosslinks",
    card(null, table(sets, [
      ["Set", (set) => set.name, "name"], ["On, in the mean", (set) => digits(set.mean_count, 3)],
      ["Shortest", (set) => kilometres(set.range_min_km)], ["Longest", (set) => kilometres(set.range_max_km)], ["Closes to", (set) => kilometres(set.closing_range_km)],
      ["Doppler", (set) => prefixed(set.doppler_max_hz, "Hz")], ["Azimuth rate", (set) => rate(set.azimuth_rate_max_deg_s)],
      ["Closing", (set) => (isNumber(set.margin_min_db) ? percent(set.availability_percent) : DASH)], ["Least margin", (set) => decibels(set.margin_min_db)],
      ["Highest I/N", (set) => decibels(set.in_max_db)], ["Counted BER", (set) => (set.mean_ber === 0 ? "no errors" : scientific(set.mean_ber))],
    ], 6), note(leftOut(network.sets, "sets and cases"))),
    inDetail(sets.filter((set) => set.series?.columns.range_km), "In detail", detail));
}
