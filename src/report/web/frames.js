// What a bench's report shows of a modem with a decoder: frame errors, thresholds and total degradation.
"use strict";

/** The share of lost frames at which curves are compared in the answer. */
const TARGET_FER = 0.1;

const hasDecoder = (point) => isNumber(point.threshold_db);
const isSought = (point) => isNumber(point.degradation_db);

const lostInWords = (point) => (point.frame_errors > 0
  ? `${scientific(point.fer)} (${scientific(point.fer_low)} to ${scientific(point.fer_high)})`
  : `below ${scientific(point.fer_high)}`);

/** A curve's threshold on an axis of the downlink's Es/N0 or Eb/N0; null on any other. */
function thresholdOn(xKey, points) {
  const [first] = points;
  const follows = (column) => points.length > 1 && points.every((point) => isNumber(point[column]) && Math.abs(xKey.of(point) - point[column]) < 1e-6);
  return follows("esn0_db") || follows("ebn0_db") ? first.threshold_db + xKey.of(first) - first.esn0_db : null;
}

/** The panels of a sweep share their scale, which `everyPoint` sets. */
function ferFigure(panel, axis, xKey, _, everyPoint) {
  const curves = panel.curves.map((curve) => ({ ...curve, points: curve.points.filter(hasDecoder) })).filter((curve) => curve.points.length > 0);
  const all = curves.flatMap((curve) => curve.points.map((point) => ({ point, curve })));
  if (all.length === 0) return null;
  const shown = (point) => (point.frame_errors > 0 ? point.fer : point.fer_high);
  const y = decades(d3.min(everyPoint.filter(hasDecoder), shown) / 2, 1, "Frame error rate");
  const thresholds = curves.map((curve) => ({ x: thresholdOn(xKey, curve.points), colour: curve.colour })).filter(({ x }) => isNumber(x));
  const marksOf = ({ points, colour, symbol }) => {
    const lossy = points.filter((point) => point.frame_errors > 0), look = { x: axis.x, stroke: colour };
    return [
      axis.isOrdered && Plot.line(points, { ...look, y: (point) => point.fer || NaN, strokeWidth: 1.6 }),
      Plot.ruleX(lossy, { ...look, y1: (point) => Math.max(point.fer_low, y.domain[0]), y2: "fer_high", marker: "tick" }),
      Plot.dot(lossy, { ...look, y: "fer", symbol, r: 3.5, strokeWidth: 1.2, fill: (point) => (point.locked ? colour : "white") }),
      Plot.dot(points.filter((point) => point.frame_errors === 0), { ...look, y: "fer_high", symbol: POINTING_DOWN, r: 4, fill: "white" }),
    ];
  };
  const title = ({ point, curve }) => present([
    curve.label, describe(point, [xKey]), `Lost ${lostInWords(point)}`, `${whole(point.frame_errors)} of ${count(point.frames, "frame")}`,
  ]).join("\n");
  return figure({
    title: present(["Frame error rate", panel.title]).join(": "),
    legend: [
      curves.slice(0, 24).map((curve) => ({ ...curve, label: curve.label || "Counted" })),
      thresholds.length > 0 && { label: "Threshold in white noise", colour: GREY, dash: DASHED },
      all.some(({ point }) => point.frame_errors === 0) && { label: "No error: upper bound", colour: GREY, symbol: POINTING_DOWN, hollow: true },
      all.some(({ point }) => !point.locked) && { label: "Lock lost", colour: GREY, symbol: "circle", hollow: true },
    ],
    draw: (width) => plot({
      width, height: Math.min(480, Math.max(320, width * 0.62)), x: axis.scale, y,
      marks: present([
        thresholds.map(({ x, colour }) => Plot.ruleX([x], { stroke: new Set(thresholds.map((one) => one.x)).size > 1 ? colour : GREY, strokeDasharray: DASHED })),
        curves.map(marksOf),
        Plot.tip(all, Plot.pointer({ x: ({ point }) => axis.x(point), y: ({ point }) => shown(point), title, lineWidth: 40 })),
      ]),
    }),
    notes: "Bars are 95 % intervals.",
  });
}

/** The measures that come ahead of the bit error rate, and those that follow the rest. */
const frameMeasures = (points) => (points.some(hasDecoder) ? [
  [
    { column: "degradation_db", name: "Total degradation", unit: "dB", figure: measureFigure },
    { column: "fer", name: "Frame error rate", figure: ferFigure },
  ],
  [
    { column: "channel_ber", name: "BER ahead of the decoder", unit: "", isLog: true }, { column: "iterations", name: "LDPC iterations", unit: "" },
    { column: "acquisition_s", name: "Time to lock", unit: "s" }, { column: "cycle_slips", name: "Cycle slips", unit: "" },
  ],
] : [[], []]);

/** The answer for a bench of one point. */
function frameCard(point) {
  const fact = (name, column, format) => isNumber(point[column]) && [name, format(point[column])];
  const verdict = isSought(point) ? ["Total degradation", decibels(point.degradation_db)]
    : ["Frame error rate", point.frame_errors > 0 ? scientific(point.fer) : `< ${scientific(point.fer_high)}`];
  return el("div.card.answer",
    el("div.verdict", el("h3", verdict[0]), el("strong", verdict[1])),
    el("div",
      el("p", `${whole(point.frame_errors)} of ${count(point.frames, "frame")} were lost. With 95 % confidence the rate lies between `,
        `${scientific(point.fer_low)} and ${scientific(point.fer_high)}.`,
        point.hasLoops && ` The receiver ${point.locked ? "locked in every burst" : "lost lock"}.`),
      facts(point.modcod && ["Mode", point.modcod], fact("Es/N₀", "esn0_db", decibels), fact("Threshold", "threshold_db", decibels),
        fact("BER", "ber", scientific), fact("Ahead of the decoder", "channel_ber", scientific), fact("LDPC iterations", "iterations", (mean) => fixed(mean, 1)),
        point.hasLoops && fact("Time to lock", "acquisition_s", (time) => prefixed(time, "s")), point.hasLoops && fact("Cycle slips", "cycle_slips", whole),
        fact("Input back-off", "input_backoff_db", decibels), fact("Output back-off", "output_backoff_db", decibels))));
}

/** Where a curve passes the target, if it does so just once: in log FER, or between two points if one has no error. */
function cliff(points, xKey) {
  const pairs = d3.pairs(points).filter(([one, other]) => one.fer > TARGET_FER !== other.fer > TARGET_FER);
  if (pairs.length !== 1 || !xKey.isNumeric) return DASH;
  const [pair] = pairs, inWords = (value) => valueIn(xKey.unit, +value.toPrecision(3));
  return pair.some((point) => point.fer === 0 || point.fer === 1)
    ? `${inWords(xKey.of(pair[0]))} to ${inWords(xKey.of(pair[1]))}`
    : inWords(d3.scaleLog(pair.map((point) => point.fer), pair.map(xKey.of))(TARGET_FER));
}

/** The columns of the answer's table of curves. */
function frameColumns(points, xKey) {
  const best = (curve) => d3.least(curve.points.filter(isSought), (point) => point.degradation_db);
  return points.some(isSought) ? [
    ["Least total degradation", (curve) => decibels(best(curve)?.degradation_db)],
    [`At ${xKey.name}`, (curve) => best(curve) && valueIn(xKey.unit, xKey.of(best(curve)))],
    ["Output back-off there", (curve) => decibels(best(curve)?.output_backoff_db)],
    ["Es/N₀ needed there", (curve) => decibels(best(curve)?.esn0_db)],
  ] : [
    [`${capital(xKey.name)} for a FER of 10 %`, (curve) => cliff(curve.points, xKey)],
    ["Threshold, as Es/N₀", (curve) => (distinct(curve.points, "threshold_db").length === 1 ? decibels(curve.points[0].threshold_db) : DASH)],
    ["Lowest FER", (curve) => lostInWords(d3.least(curve.points, (point) => point.fer || point.fer_high))],
    ["Highest FER", (curve) => lostInWords(d3.greatest(curve.points, (point) => point.fer))],
  ];
}

/** The columns of the table of points. */
const framePointColumns = (points) => [
  ...(points.some(isSought) ? [
    ["Es/N₀ needed", (point) => decibels(isSought(point) ? point.esn0_db : null)], ["Total degradation", (point) => decibels(point.degradation_db)],
  ] : []),
  ["Frames", (point) => whole(point.frames)], ["Lost", (point) => whole(point.frame_errors)], ["FER (95 % interval)", lostInWords],
  ["BER", (point) => scientific(point.ber)], ["Ahead of the decoder", (point) => scientific(point.channel_ber)],
  ["Iterations", (point) => fixed(point.iterations, 1)],
];
