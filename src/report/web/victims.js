// What each victim receives: over time, in distribution, over its sky, and where it would fare worst.
"use strict";

const VICTIM_LEVELS = {
  in: { column: "in_db", name: "I/N", unit: "dB" },
  pfd: { column: "pfd_dbw_m2", name: "Flux times gain", unit: "dB(W/m²)" },
  epfd: { column: "epfd_dbw_m2", name: "EPFD", unit: "dB(W/m²)" },
};

/** The level that a victim's worst criterion is about. */
const levelOf = (limits) => (limits[0]?.quantity.startsWith("epfd") ? "epfd" : ["flux", "data loss"].includes(limits[0]?.quantity) ? "pfd" : "in");

function victimSeriesFigure({ series, end }, level, limit) {
  const [lows, highs = lows] = series.columns[level.column] ?? [];
  if (!lows || series.times.length < 2) return null;
  const points = series.times.map((time, index) => ({ time, low: lows[index] ?? NaN, high: highs[index] ?? NaN }));
  const top = d3.max([d3.max(highs), limit?.allowed]);
  const isThinned = series.ticks_per_bin > 1;
  return figure({
    title: `${level.name} over time`,
    legend: [{ label: isThinned ? `Range over ${count(series.ticks_per_bin, "tick")}` : "At each tick", colour: BLUE }, limit && { label: fluxUnit(limit.limit), colour: INK, dash: DASHED }],
    draw: (width) => plot({
      width, height: 300, x: timeScale([series.times[0], end], width, true),
      y: { label: `${level.name} (${level.unit})`, domain: padded([Math.max(d3.min([d3.min(lows), limit?.allowed]), top - 90), top], 6) },
      marks: [
        isThinned && Plot.areaY(points, { x: "time", y1: "low", y2: "high", fill: BLUE, fillOpacity: 0.35, clip: true }),
        Plot.line(points, { x: "time", y: "high", stroke: BLUE, strokeWidth: 1, clip: true }),
        limit && Plot.ruleY([limit.allowed], { strokeDasharray: DASHED }),
      ],
    }),
    notes: level === VICTIM_LEVELS.epfd && "These are the ticks alone. The distribution holds the fine steps between them too.",
  });
}

const SKY_MEASURES = [
  { index: 4, name: "Observations lost", unit: "%", scheme: "ylorrd" },
  { index: 5, name: "Mean flux times gain", unit: "dB(W/m²)", scheme: "viridis" },
];

/** The sky from below, with north up and east to the left. Each cell is `[azimuths…, elevations…, lost, flux]`. */
function skyLossFigure(cells, measure) {
  const values = cells.map((cell) => cell[measure.index]).filter(isNumber);
  const domain = measure.unit === "%" ? [0, Math.max(d3.max(values), 2)] : [0.005, 0.995].map((share) => d3.quantile(values, share));
  const color = { type: "linear", scheme: measure.scheme, clamp: true, domain, label: `${measure.name} (${measure.unit})` };
  const paint = Plot.scale({ color }).apply;
  const at = (azimuth, elevation) => [-(90 - elevation) * Math.sin((azimuth * Math.PI) / 180), (90 - elevation) * Math.cos((azimuth * Math.PI) / 180)];
  const arc = (from, to, elevation) => d3.range(0, 1.0001, 1 / Math.ceil(Math.abs(to - from) / 6)).map((share) => at(from + (to - from) * share, elevation));
  const outline = ([west, east, low, high]) => ({ type: "Polygon", coordinates: [[...arc(west, east, low), ...arc(east, west, high), at(west, low)]] });
  const middle = (cell) => at((cell[0] + cell[1]) / 2, (cell[2] + cell[3]) / 2);
  const colour = (cell) => (isNumber(cell[measure.index]) ? paint(cell[measure.index]) : "white");
  return values.length > 0 && figure({
    title: `${measure.name}, over the sky`,
    ramp: () => Plot.legend({ color, width: 320, marginLeft: 16, marginRight: 16, style: { fontFamily: FONT, fontSize: "12px" } }),
    draw: (width) => plot({
      width, height: Math.min(width, 480), marginLeft: 0, marginRight: 0, marginTop: 0, marginBottom: 0,
      projection: { type: "reflect-y", domain: { type: "MultiPoint", coordinates: [[-101, -101], [101, 101]] } },
      marks: [
        Plot.geo(cells, { geometry: outline, fill: colour, stroke: colour, strokeWidth: 0.5 }),
        Plot.geo([0, 30, 60].map((elevation) => ({ type: "LineString", coordinates: arc(0, 360, elevation) })), { stroke: INK, strokeOpacity: 0.45 }),
        Plot.text([["N", 0], ["E", 90], ["S", 180], ["W", 270]], { x: ([, azimuth]) => at(azimuth, -6)[0], y: ([, azimuth]) => at(azimuth, -6)[1], text: ([name]) => name, fontWeight: "bold" }),
        Plot.text([30, 60], { x: (elevation) => at(0, elevation)[0], y: (elevation) => at(0, elevation)[1], text: (elevation) => `${elevation}°`, ...HALO }),
        Plot.tip(cells, Plot.pointer({
          x: (cell) => middle(cell)[0], y: (cell) => middle(cell)[1],
          title: (cell) => `Azimuth ${degrees((cell[0] + cell[1]) / 2)}, elevation ${degrees((cell[2] + cell[3]) / 2)}\n${percent(cell[4])} lost, mean ${fixed(cell[5])} dB(W/m²)`,
        })),
      ],
    }),
    notes: "The cells of ITU-R S.1586 as seen from below, with the zenith in the middle.",
  });
}

function worstPlacesFigure(places) {
  const [around, position] = [places.map((place) => [place.longitude_deg, place.latitude_deg]), { x: "longitude_deg", y: "latitude_deg" }];
  return places.length > 0 && figure({
    title: "The worst places", legend: [{ label: "The worst", colour: VERMILION, symbol: "star" }, places.length > 1 && { label: "The next", colour: BLUE, symbol: "circle" }],
    draw: (width) => worldMap({
      width, height: 380, around, isWhole: spreadOf(around).radius > 60, least: 8,
      marks: [
        Plot.dot(places.slice(1), { ...position, r: 3.5, fill: BLUE }), Plot.dot(places.slice(0, 1), { ...position, r: 7, symbol: "star", fill: VERMILION }),
        Plot.tip(places, Plot.pointer({ ...position, title: (place) => `${fixed(place.epfd_dbw_m2)} dB(W/m²), a margin of ${signed(place.margin_db)} dB\n${place.satellite ?? place.source} at ${moment(place.time)} UTC` })),
      ],
    }),
    notes: `The EPFD there lies between ${fixed(d3.min(places, (place) => place.epfd_dbw_m2))} and ${fixed(d3.max(places, (place) => place.epfd_dbw_m2))} dB(W/m²).`,
  });
}

function victimDetail(victim, sharing) {
  const own = (sheet) => records(sheet).filter((one) => one.case === victim.case && one.victim === victim.victim);
  const limits = own(sharing.compliance).filter((limit) => !isNumber(limit.latitude_deg));
  const kind = levelOf(limits);
  const level = VICTIM_LEVELS[kind];
  const levels = d3.sort(own(sharing.distributions).filter((one) => one.quantity === kind), (one) => one.level_db);
  const line = limits.find((limit) => levelOf([limit]) === kind && limit.quantity !== "data loss" && (kind !== "epfd" || limit.quantity !== "epfd"));
  const isSkyAlone = limits.length > 0 && limits.every((limit) => limit.quantity === "data loss");
  const skies = SKY_MEASURES.map((measure) => skyLossFigure(victim.detail.sky, measure));
  return [
    row("even", skies),
    !isSkyAlone && row("even", victimSeriesFigure(victim.detail, level, line), exceedanceFigure({
      title: `Distribution of ${kind === "pfd" ? "the flux" : level.name}`, isEpfd: kind === "epfd", curves: [{ label: victim.victim, colour: BLUE, levels }],
      label: kind === "epfd" ? `EPFD (${fluxUnit(limits[0].unit)})` : `${level.name} (${level.unit})`, limitName: limits[0]?.source,
    })),
    row("even", worstPlacesFigure(d3.sort(own(sharing.places), (place) => place.margin_db))),
  ];
}

function victimsSection(sharing) {
  const victims = sharing ? records(sharing.victims) : [];
  if (victims.length === 0) return null;
  const inCase = namesInCases(sharing);
  victims.forEach((victim, index) => Object.assign(victim, { name: inCase(victim.victim, victim.case), detail: sharing.details[index] }));
  const detailed = victims.filter((victim) => victim.detail);
  const flux = (value) => (isNumber(value) ? `${fixed(value)} dB(W/m²)` : DASH);
  return section("Victims",
    card(null, table(victims, [
      ["Victim", (victim) => victim.name, "name"], ["Data lost", (victim) => percent(victim.data_loss_percent)],
      ["Mean I/N", (victim) => decibels(victim.in_mean_db)], ["Highest I/N", (victim) => decibels(victim.in_max_db)],
      ["Mean flux", (victim) => flux(victim.pfd_mean_dbw_m2)], ["Highest EPFD", (victim) => flux(victim.epfd_max_dbw_m2)],
      ["Disturbed", (victim) => percent(victim.disturbed_percent)],
      ["Worst source", (victim) => present([victim.worst_source, victim.worst_satellite]).join(" on "), "name"],
    ], 6), note(leftOut(sharing.victims, "victims, the worst"))),
    inDetail(detailed, "In detail, the worst first", (victim) => victimDetail(victim, sharing)));
}
