// The report of `passband coverage`.
"use strict";

const COVERAGE_MAPS = [
  ["covered_percent", "Time covered", "%"], ["mean_in_view", "Mean satellites in view", ""],
  ["least_in_view", "Fewest satellites in view", ""], ["longest_gap_s", "Longest gap", "min", 60],
  ["best_elevation_deg", "Best elevation", "°"],
].map(([column, name, unit, factor = 1]) => ({ column, name, unit, factor }));

/** Those of a link, each with its name for a single tick if it then tells anything. */
const LINK_MAPS = [
  ["sinr_db", "Median SINR", "dB", "SINR"], ["sinr_p5_db", "SINR, 5th percentile", "dB"], ["sinr_p95_db", "SINR, 95th percentile", "dB"],
  ["mean_throughput_bit_s", "Mean throughput", "Mbit/s", "Throughput"], ["throughput_p5_bit_s", "Throughput, 5th percentile", "Mbit/s"],
  ["availability_percent", "Availability", "%", "Availability"],
  ["pfd_dbw_m2", "Median PFD", "dBW/m² in 1 MHz", "PFD"], ["pfd_max_dbw_m2", "Greatest PFD", "dBW/m² in 1 MHz"],
].map(([column, name, unit, once]) => ({ column, name, unit, once, factor: unit === "Mbit/s" ? 1e6 : 1, range: unit.startsWith("dB") ? 30 : Infinity }));

const latitudeName = (angle) => `${digits(Math.abs(angle))}°${angle > 0 ? "N" : angle < 0 ? "S" : ""}`;
const longitudeName = (angle) => (angle > 180 ? longitudeName(angle - 360) : `${digits(Math.abs(angle))}°${angle % 180 === 0 ? "" : angle > 0 ? "E" : "W"}`);

/** The outer edges of a row of pixels, each given by its first and last grid line. */
function edgesOf(pixels) {
  const half = pixels.length > 1 ? (pixels[1][0] - pixels[0][1]) / 2 : 0.5;
  return [pixels[0][0] - half, pixels.at(-1)[1] + half];
}

function coverageFigures({ latitudes, longitudes, maps, merged, contours: all = [] }, map, controls) {
  const contours = legibleContours(all);
  const cells = maps[map.column].map((value, index) => ({
    value: value === null ? NaN : value / map.factor,
    latitude: d3.mean(latitudes[Math.floor(index / longitudes.length)]),
    longitude: d3.mean(longitudes[index % longitudes.length]),
  }));
  const label = axisLabel(map.name, map.unit);
  const [least = 0, high = 1] = d3.extent(cells, (cell) => cell.value);
  // The nulls between side lobes would take up the whole scale.
  const low = Math.max(least, high - (map.range ?? Infinity));
  const color = { type: "linear", scheme: "ylgnbu", clamp: true, reverse: map.column === "longest_gap_s", domain: low < high ? [low, high] : [0, high || 1], label };
  const [[x1, x2], [y1, y2]] = [edgesOf(longitudes), edgesOf(latitudes)];
  const y = { domain: [Math.max(y1, -90), Math.min(y2, 90)], tickFormat: latitudeName, label: "Latitude", grid: false, ...(y2 - y1 > 120 && { ticks: d3.range(-90, 91, 30) }) };
  const x = { domain: [x1, x2], tickFormat: longitudeName, label: "Longitude", grid: false, ...(x2 - x1 > 240 && { ticks: d3.range(-180, 181, 60) }) };
  // The projection cuts the coasts at the date line, and leaves them in degrees.
  const coasts = d3.geoPath(d3.geoEquirectangular().scale(180 / Math.PI).translate([0, 0]))(land(x2 - x1 > 90 ? "110m" : "50m"));
  const coastMark = (_, scales, __, { width, height, marginLeft, marginRight, marginTop, marginBottom }) => {
    const frame = d3.create("svg").attr("x", marginLeft).attr("y", marginTop).attr("preserveAspectRatio", "none")
      .attr("width", width - marginLeft - marginRight).attr("height", height - marginTop - marginBottom)
      .attr("viewBox", [x1, -y.domain[1], x2 - x1, y.domain[1] - y.domain[0]]);
    const beams = contours.map(({ ring }) => d3.line()(ring.map(([longitude, latitude]) => [longitude, -latitude]))).join("");
    for (const [path, stroke, strokeWidth] of [[coasts, "#0005", 1.6], [coasts, "#fffd", 0.7], [beams, VERMILION, 0.8]]) {
      for (const turn of x2 > 181 ? [0, 360] : [0]) {
        frame.append("path").attr("d", path).attr("transform", `translate(${turn})`).attr("fill", "none").attr("stroke", stroke)
          .attr("stroke-width", strokeWidth).attr("vector-effect", "non-scaling-stroke");
      }
    }
    return frame.node();
  };
  const title = (cell) => `${latitudeName(cell.latitude)} ${longitudeName(cell.longitude)}\n${digits(cell.value)} ${map.unit}`;
  const profile = d3.groups(cells, (cell) => cell.latitude).map(([latitude, ring]) =>
    ({ latitude, mean: d3.mean(ring, (cell) => cell.value), extent: d3.extent(ring, (cell) => cell.value) }));
  return row("wide-narrow",
    figure({
      title: "Coverage map", controls, ramp: () => Plot.legend({ color, width: 380, marginLeft: 62, marginRight: 16, style: { fontFamily: FONT, fontSize: "12px" } }),
      draw: (width) => plot({
        width, height: 54 + Math.min(560, Math.max(200, ((width - 78) * (y2 - y1)) / (x2 - x1))), x, y, color,
        marks: [
          Plot.raster(cells.map((cell) => cell.value), { x1, x2, y1, y2, width: longitudes.length, height: latitudes.length, imageRendering: "pixelated", clip: true }),
          coastMark,
          Plot.tip(cells, Plot.pointer({ x: "longitude", y: "latitude", title })),
        ],
      }),
      notes: [merged > 1 && `Each pixel shows the worst of ${merged} × ${merged} grid points.`, low > least && `The scale ends ${map.range} dB below the greatest.`, contourNote(contours)],
    }),
    figure({
      title: "By latitude", legend: [{ label: "Mean", colour: BLUE }, { label: "Range", colour: SKY, area: true, opacity: 0.4 }],
      draw: (width) => plot({
        width, height: 470, x: { label, domain: padded([least, high]), ticks: 5 }, y: { ...y, grid: true },
        marks: [
          Plot.areaX(profile, { y: "latitude", x1: ({ extent }) => extent[0], x2: ({ extent }) => extent[1], fill: SKY, fillOpacity: 0.4 }),
          Plot.line(profile, { x: "mean", y: "latitude", stroke: BLUE, strokeWidth: 1.8 }),
        ],
      }),
    }));
}

function linkMapReport(content, share, where) {
  const { totals, maps, time } = content;
  const shown = LINK_MAPS.filter(({ column, once }) => (!time || once) && maps[column].some(isNumber)).map((map) => (time ? { ...map, name: map.once } : map));
  const served = (column) => maps[column].filter((value, index) => isNumber(value) && maps.availability_percent[index] > 0);
  const [sinr, rate, flux] = [served("sinr_db"), served("mean_throughput_bit_s"), d3.max(maps.pfd_max_dbw_m2)];
  return {
    subtitle: present([`The link ${content.link}`, count(totals.points, "grid point"), time && `${moment(Date.parse(time))} UTC`]).join(" · "),
    answer: el("div.card.answer",
      el("div.verdict", el("h3", time ? "Available" : "Always available"), el("strong", percent(share(totals.always_available))), meter(share(totals.always_available)), el("p.note", `of ${where}`)),
      el("div",
        el("p", "Each point is a station like the link's own, with all of its beam's time.", !time && ` The link is available at times over ${percent(share(totals.ever_available))} of ${where}.`),
        facts(sinr.length > 0 && ["Median SINR where available", decibels(d3.median(sinr))], rate.length > 0 && ["Median rate there", bitRate(d3.median(rate))],
          isNumber(flux) && ["Greatest PFD in 1 MHz", `${fixed(flux)} dBW/m²`]))),
    body: stateful({ chosen: 0 }, ({ chosen }, update) => coverageFigures(content, shown[chosen],
      chooser("", shown.map(({ name }) => name), chosen, (index) => update({ chosen: index })))),
  };
}

function coverageReport(content) {
  const { totals, maps } = content;
  if (totals.points === 0) return { answer: card(null, el("p", "The folder holds no grid yet.")) };
  const share = (area) => +((100 * area) / totals.area).toFixed(6);
  const where = totals.area > 99.9 ? "the Earth's surface" : "the grid's area";
  if (maps.availability_percent) return linkMapReport(content, share, where);
  const varies = COVERAGE_MAPS.findIndex(({ column }) => d3.min(maps[column]) < d3.max(maps[column]));
  const gap = d3.max(maps.longest_gap_s);
  return {
    subtitle: present([count(totals.points, "grid point"), isNumber(content.min_elevation_deg) && `satellites count from ${digits(content.min_elevation_deg)}° elevation`]).join(" · "),
    answer: el("div.card.answer",
      el("div.verdict", el("h3", "Always covered"), el("strong", percent(share(totals.always_covered))), meter(share(totals.always_covered)), el("p.note", `of ${where}`)),
      el("div",
        el("p", gap > 0
          ? `${percent(share(totals.always_covered))} of ${where} had a satellite in view at every tick, and ${totals.never_covered > 0 ? percent(share(totals.never_covered)) : "no point"} never had one.`
          : "Every point of the grid had a satellite in view at every tick."),
        facts(["Time covered, by area", percent(+totals.covered_percent.toFixed(6))], ["Mean in view, by area", digits(totals.mean_in_view, 3)],
          ["Fewest in view", digits(d3.min(maps.least_in_view))], gap > 0 && ["Longest gap", duration(gap)]))),
    body: stateful({ chosen: Math.max(varies, 0) }, ({ chosen }, update) => coverageFigures(content, COVERAGE_MAPS[chosen],
      chooser("", COVERAGE_MAPS.map(({ name }) => name), chosen, (index) => update({ chosen: index })))),
  };
}
