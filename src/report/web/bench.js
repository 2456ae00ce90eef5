// The report of `passband ber`.
"use strict";

/** The error rate at which curves are compared in the answer. */
const TARGET_BER = 1e-3;

const countedInWords = (point) => (point.bit_errors > 0
  ? `${scientific(point.ber)} (${scientific(point.ber_low)} to ${scientific(point.ber_high)})`
  : `below ${scientific(point.ber_high)}`);

/** The panels of a sweep share their scale, which `everyPoint` sets. */
function berFigure(panel, axis, xKey, _, everyPoint) {
  const all = panel.curves.flatMap((curve) => curve.points.map((point) => ({ point, curve })));
  const has = (test) => all.some(({ point }) => test(point));
  const shown = (point) => (point.bit_errors > 0 ? point.ber : point.ber_high);
  const least = d3.min(everyPoint, (point) => Math.min(shown(point) / 2, point.ber_estimate >= 1e-15 ? point.ber_estimate : 1));
  const y = decades(least, d3.max(everyPoint, (point) => Math.max(point.ber_high, point.ber_theory)), "Bit error rate", 12);
  const positive = (column) => (point) => (point[column] > 0 ? point[column] : NaN);
  const lines = [
    ["ber_theory", "Closed form", DASHED, 1.2], ["ber_estimate", "Estimated", DOTTED, 2],
  ].filter(([column]) => has((point) => point[column] > y.domain[0]));
  const hasReference = has((point) => point.ber_noise_only > y.domain[0] && Math.abs(Math.log(point.ber_noise_only / point.ber_theory)) > 0.05);
  const marksOf = ({ points, colour, symbol }) => {
    const wrong = points.filter((point) => point.bit_errors > 0);
    const look = { x: axis.x, stroke: colour, clip: true };
    const line = (options) => (axis.isOrdered && points.length > 1
      ? Plot.line(points, { ...look, ...options })
      : options.strokeDasharray !== DOTTED && Plot.text(points, { x: axis.x, y: options.y, text: () => "– – –", fill: options.stroke ?? colour, clip: true }));
    return [
      hasReference && line({ y: positive("ber_noise_only"), stroke: PALE, strokeWidth: 2 }),
      lines.map(([column, , strokeDasharray, strokeWidth]) => line({ y: positive(column), strokeDasharray, strokeWidth })),
      Plot.ruleX(points.filter((point) => point.ber_estimate_low > 0), { ...look, y1: "ber_estimate_low", y2: "ber_estimate_high" }),
      Plot.dot(points, { ...look, y: positive("ber_estimate"), symbol: "times", r: 3.5, strokeWidth: 1.2 }),
      axis.isOrdered && Plot.line(points, { ...look, y: positive("ber"), strokeWidth: 1.6 }),
      Plot.ruleX(wrong, { ...look, y1: (point) => Math.max(point.ber_low, y.domain[0]), y2: "ber_high", marker: "tick" }),
      Plot.dot(wrong, { ...look, y: "ber", symbol, r: 3.5, strokeWidth: 1.2, fill: (point) => (point.locked ? colour : "white") }),
      Plot.dot(points.filter((point) => point.bit_errors === 0), { ...look, y: "ber_high", symbol: POINTING_DOWN, r: 4, fill: "white" }),
    ];
  };
  const title = ({ point, curve }) => present([
    curve.label, describe(point, [xKey]), `Counted ${countedInWords(point)}`, `${count(point.bit_errors, "error")} in ${count(point.bits, "bit")}`,
    lines.map(([column, label]) => `${label} ${scientific(point[column])}`),
  ]).join("\n");
  return figure({
    title: present(["Bit error rate", panel.title]).join(": "),
    legend: [
      panel.curves.slice(0, 24).map((curve) => ({ ...curve, label: curve.label || "Counted" })),
      lines.map(([, label, dash]) => ({ label, dash, symbol: dash === DOTTED && "times", colour: panel.curves.length > 1 ? GREY : panel.curves[0].colour })),
      hasReference && { label: "Noise alone", colour: PALE },
      has((point) => point.bit_errors === 0) && { label: "No error: upper bound", colour: GREY, symbol: POINTING_DOWN, hollow: true },
      has((point) => !point.locked) && { label: "Lock lost", colour: GREY, symbol: "circle", hollow: true },
    ],
    draw: (width) => plot({
      width, height: Math.min(480, Math.max(320, width * 0.62)), x: axis.scale, y,
      marks: present([
        panel.curves.map(marksOf),
        Plot.tip(all, Plot.pointer({ x: ({ point }) => axis.x(point), y: ({ point }) => shown(point), title, lineWidth: 40 })),
      ]),
    }),
    notes: "Bars are 95 % intervals.",
  });
}

const BENCH_MEASURES = [
  { column: "ber", name: "Bit error rate", figure: berFigure },
  ...[["evm", "RMS error vector", ""], ["sinr_db", "Analytic SINR", "dB"], ["input_backoff_db", "Input back-off", "dB"],
    ["output_backoff_db", "Output back-off", "dB"], ["worst_acquisition_s", "Longest code search", "s"],
  ].map(([column, name, unit]) => ({ column, name, unit })),
];

/** Where a curve passes the target, by interpolation in log BER; null unless it does so just once. */
function crossing(points, xKey, column) {
  const rates = points.filter((point) => point[column] > 0);
  const pairs = d3.pairs(rates).filter(([one, other]) => one[column] > TARGET_BER !== other[column] > TARGET_BER);
  if (pairs.length !== 1) return null;
  const scale = d3.scaleLog(pairs[0].map((point) => point[column]), pairs[0].map(xKey.of));
  return xKey.unit === "dB" ? decibels(scale(TARGET_BER)) : valueIn(xKey.unit, +scale(TARGET_BER).toPrecision(3));
}

function benchAnswer(points, keys) {
  if (points.length === 0) return card(null, el("p", "The folder holds no point yet."));
  if (keys.length === 0) {
    const [point] = points;
    if (hasDecoder(point)) return frameCard(point);
    const fact = (name, column, format) => isNumber(point[column]) && [name, format(point[column])];
    return el("div.card.answer",
      el("div.verdict", el("h3", "Bit error rate"), el("strong", point.bit_errors > 0 ? scientific(point.ber) : `< ${scientific(point.ber_high)}`)),
      el("div",
        el("p", `${count(point.bit_errors, "error")} in ${count(point.bits, "bit")}. With 95 % confidence the rate lies between `,
          `${scientific(point.ber_low)} and ${scientific(point.ber_high)}.`,
          point.hasLoops && ` The receiver ${point.locked ? "locked in every burst" : "lost lock"}.`),
        facts(fact("Closed form", "ber_theory", scientific), fact("Estimated", "ber_estimate", scientific), fact("Eb/N₀", "ebn0_db", decibels),
          fact("Analytic SINR", "sinr_db", decibels), fact("RMS error vector", "evm", (evm) => percent(100 * evm)),
          fact("Input back-off", "input_backoff_db", decibels), fact("Output back-off", "output_backoff_db", decibels))));
  }
  const xKey = defaultAxis(keys);
  const curves = layOut(points, keys, xKey).flatMap((panel) => panel.curves.map((curve) => ({ ...curve, label: present([panel.title, curve.label]).join(", ") })));
  const at = (point) => `${point.bit_errors > 0 ? scientific(point.ber) : countedInWords(point)} at ${valueIn(xKey.unit, xKey.of(point))}`;
  const needed = (column) => (curve) => (xKey.isNumeric && crossing(curve.points, xKey, column)) || DASH;
  const unlocked = points.filter((point) => !point.locked).length;
  return el("section",
    el("p.lead", `${count(points.length, "point")}, ${prefixed(d3.sum(points, (point) => point.bits), "bit")} simulated. `,
      points.some((point) => point.hasLoops) && (unlocked > 0 ? `The receiver lost lock at ${count(unlocked, "point")}.` : "The receiver locked at every point.")),
    card(null, table(curves, [
      ["Curve", (curve) => curve.label, "name"],
      ...(points.every(hasDecoder) ? frameColumns(points, xKey) : [
        [`${capital(xKey.name)} for a BER of 10⁻³`, needed("ber")], ["By the closed form", needed("ber_theory")],
        ["Lowest BER", (curve) => at(d3.least(curve.points, (point) => point.ber || point.ber_high))],
        ["Lowest estimate", (curve) => scientific(d3.min(curve.points, (point) => point.ber_estimate))],
        ["Highest BER", (curve) => at(d3.greatest(curve.points, (point) => point.ber))],
      ]),
    ])));
}

function benchReport(content, scenario) {
  const points = records(content.points);
  for (const point of points) {
    point.hasLoops = hasLoops([scenario.modem], point);
    point.locked ||= !point.hasLoops;
  }
  const keys = keysOf(points, content.swept ?? []);
  const [leading, trailing] = frameMeasures(points);
  return {
    answer: benchAnswer(points, keys),
    body: keys.length > 0 && [
      section("Curves", sweepFigures(points, keys, [...leading, ...BENCH_MEASURES, ...trailing])),
      section("Points", card(null, table(points, [
        ...keys.map((key) => [capital(key.name), (point) => valueIn(key.unit, key.of(point)), "text"]),
        ...(points.every(hasDecoder) ? framePointColumns(points) : [
          ["Bits", (point) => whole(point.bits)], ["Errors", (point) => whole(point.bit_errors)], ["BER (95 % interval)", countedInWords],
        ]),
        ["Estimated", (point) => scientific(point.ber_estimate)], ["Closed form", (point) => scientific(point.ber_theory)],
        ["EVM", (point) => digits(point.evm, 3)], ["Lock", (point) => (point.locked ? "" : "lost"), "text"],
        ["Note", (point) => point.estimate_note, "name"],
      ]), note(leftOut(content.points, "points, the first")))),
    ],
  };
}
