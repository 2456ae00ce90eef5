// How a study stands against its limits, and the curves behind the verdicts on what it sends.
"use strict";

const QUANTITY_NAMES = { pfd: "PFD", "off-axis": "Off-axis EIRP", in: "I/N", flux: "Flux", epfd: "EPFD down", "epfd up": "EPFD up", "epfd inter-satellite": "EPFD between satellites" };
const quantityName = (quantity) => QUANTITY_NAMES[quantity] ?? capital(quantity);
const fluxUnit = (unit) => unit.replace("dBW/m2", "dB(W/m²)");
const isDoubtful = (limit) => ["one second-hand source", "from memory"].includes(limit.status);

/** A case's label with the last part of each key alone. */
const shortLabel = (label) => label.replace(/(^|, )[^=,{}]*\.(\w+ = )/g, "$1$2");

/** Gives a name its case's label, in a sweep. */
function namesInCases(sharing) {
  const labels = new Map(records(sharing.labels).map((one) => [one.case, shortLabel(one.label)]));
  return (name, number) => present([name, labels.get(number)]).join(" · ");
}

function limitValue(limit, value) {
  if (!isNumber(value)) return DASH;
  return limit.unit.startsWith("%") ? `${digits(value, 3)} ${limit.unit}` : fixed(value);
}

function whereOf(limit) {
  const place = isNumber(limit.latitude_deg) && `${degrees(Math.abs(limit.latitude_deg))} ${limit.latitude_deg < 0 ? "S" : "N"}, ${degrees(Math.abs(limit.longitude_deg))} ${limit.longitude_deg < 0 ? "W" : "E"}`;
  const angle = isNumber(limit.angle_deg) && `${degrees(limit.angle_deg)} ${limit.quantity === "pfd" ? "of elevation" : "off the axis"}`;
  return present([place, limit.station && `at ${limit.station}`, angle, limit.satellite && `from ${limit.satellite}`, isNumber(limit.time) && `${moment(limit.time)} UTC`]).join(", ");
}

/** Whether the verdicts are what the study is about. Otherwise they follow its links. */
const leadsWithLimits = (sharing) => Boolean(sharing) &&
  (sharing.victims.total > 0 || records(sharing.compliance).some((limit) => limit.verdict !== "met" || !limit.link || !["pfd", "off-axis"].includes(limit.quantity)));

function complianceCard(sharing) {
  const limits = records(sharing.compliance);
  if (limits.length === 0) return null;
  const inCase = namesInCases(sharing);
  const subject = (limit) => inCase(limit.victim ?? limit.link ?? limit.system, limit.case);
  const what = (limit) => quantityName(limit.quantity) + (limit.quantity.startsWith("epfd") && limit.system ? ` of ${limit.system}` : limit.verdict === "indicative" ? ", all systems" : "");
  const remarks = (limit) => present([whereOf(limit), limit.note]).map(capital).join(". ");
  const [broken, unresolved, met] = ["broken", "unresolved", "met"].map((verdict) => sharing.verdicts[verdict] ?? 0);
  const title = broken > 0 ? `${count(broken, "limit is", "limits are")} broken` : unresolved > 0 ? `No limit is seen to be broken, but the run cannot resolve ${whole(unresolved)}` : met === 1 ? "The one limit that applies is met" : `All ${whole(met)} limits are met`;
  return card(title,
    table(limits, [
      ["Of", subject, "name"], ["Limit on", what, "text"],
      ["Verdict", (limit) => el(`b.standing.${["met", "broken"].includes(limit.verdict) ? limit.verdict : "open"}`, capital(limit.verdict)), "text"],
      ["Margin", (limit) => (isNumber(limit.margin_db) ? `${signed(limit.margin_db)} dB` : DASH)],
      ["Worst", (limit) => limitValue(limit, limit.worst)], ["Allowed", (limit) => limitValue(limit, limit.allowed)],
      ["Unit", (limit) => (limit.unit.startsWith("%") ? "" : fluxUnit(limit.unit)), "text"],
      ["Source", (limit) => [limit.source, limit.limit !== limit.source && `: ${fluxUnit(limit.limit)}`, isDoubtful(limit) && el("i", ` (${limit.status})`)], "prose"],
      ["When, where and why", (limit) => (remarks(limit) ? withCode(`${remarks(limit)}.`) : ""), "prose"],
    ], 8),
    note(leftOut(sharing.compliance, "limits, the worst"), limits.some(isDoubtful) && "Look up the figures that are second-hand or from memory, or give your own.",
      "This is a study of the system as simulated, and no examination by ITU-R S.1503."));
}

function limitCurveFigure(points, limit, name) {
  const isPfd = points[0].quantity === "pfd";
  const sorted = d3.sort(points, (point) => point.angle_deg);
  const limited = sorted.filter((point) => isNumber(point.limit_db));
  const top = d3.max(sorted, (point) => Math.max(point.level_db ?? -Infinity, point.limit_db ?? -Infinity));
  const bottom = Math.max(d3.min(sorted, (point) => point.level_db), Math.min(d3.min(limited, (point) => point.limit_db), d3.max(sorted, (point) => point.level_db)) - 25);
  return figure({
    title: `${isPfd ? "PFD" : "Off-axis EIRP"} of ${name}`,
    legend: [{ label: isPfd ? "Along the ground" : "The station", colour: BLUE }, { label: limit?.source ?? "Limit", colour: INK, dash: DASHED }],
    draw: (width) => plot({
      width, height: 280,
      x: isPfd ? { label: "Angle of arrival (°)", domain: [0, 90] } : { label: "Angle from the axis (°)", type: "log", domain: [0.1, 180], ticks: [0.1, 1, 2, 7, 20, 48, 180], tickFormat: String },
      y: { label: fluxUnit(limit?.unit ?? "dB"), domain: padded([Math.min(bottom, d3.min(limited, (point) => point.limit_db)), top], 10) },
      marks: [
        Plot.line(limited, { x: "angle_deg", y: "limit_db", stroke: INK, strokeDasharray: DASHED, strokeWidth: 1.4 }),
        Plot.line(sorted, { x: "angle_deg", y: "level_db", stroke: BLUE, strokeWidth: 2, clip: true }),
        limit && Plot.dot([limit], { x: "angle_deg", y: "worst", r: 4.5, fill: limit.verdict === "broken" ? VERMILION : BLUE }),
      ],
    }),
    notes: [limit && `The dot is the least margin, ${signed(limit.margin_db)} dB.`, isPfd && limit?.link && "The curve is the higher of two ticks: that of the least margin at a station, and that of the lowest elevation."],
  });
}

function emissionFigure(bins, name) {
  const sorted = d3.sort(bins, (bin) => bin.frequency_hz);
  const [factor, unit] = axisUnit(d3.max(sorted, (bin) => bin.frequency_hz), "Hz");
  return figure({
    title: `Spectrum of ${name}`,
    draw: (width) => plot({
      width, height: 280, x: { label: `Frequency (${unit})`, ticks: width / 90 },
      y: { label: "Density against its highest (dB)", domain: padded([Math.max(-120, d3.min(sorted, (bin) => bin.density_db)), 0], 10) },
      marks: [Plot.line(sorted, { x: (bin) => bin.frequency_hz / factor, y: (bin) => bin.density_db ?? NaN, stroke: BLUE, strokeWidth: 1.8, clip: true })],
    }),
    notes: "The carrier, and beside it the unwanted emissions as the run takes them.",
  });
}

/** The curves of the transmitters that stand worst, and their spectra. */
function transmittersSection(sharing) {
  if (!sharing) return null;
  const [inCase, limits] = [namesInCases(sharing), records(sharing.compliance)];
  const rowOf = ({ case: number, quantity, transmitter }) => limits.findIndex((limit) => limit.case === number && limit.quantity === quantity && [limit.link, limit.link?.split("/")[0], limit.link ? null : limit.system].includes(transmitter));
  const curves = d3.sort(d3.group(records(sharing.curves), (point) => JSON.stringify([point.case, point.transmitter, point.quantity])).values(), ([first]) => (rowOf(first) + limits.length + 1) % (limits.length + 1));
  const spectra = [...d3.group(records(sharing.emissions), (bin) => inCase(bin.transmitter, bin.case))];
  const figures = [
    ...curves.slice(0, 4).map((points) => limitCurveFigure(points, limits[rowOf(points[0])], inCase(points[0].transmitter, points[0].case))),
    ...spectra.slice(0, 4).map(([name, bins]) => emissionFigure(bins, name)),
  ];
  return section("What is sent", d3.range(0, figures.length, 2).map((first) => row("even", figures.slice(first, first + 2))),
    note(curves.length + spectra.length > figures.length && "The tables “limit_curves” and “emissions” hold the others."));
}
