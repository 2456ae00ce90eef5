// A look inside the chain: spectra around the tube, the constellation, the eye and the loops.
"use strict";

function spectrumFigure({ spectrum }) {
  const curves = [
    ["tube_input_db", "Tube input", BLUE], ["tube_output_db", "Tube output", VERMILION], ["receiver_input_db", "Receiver input", GREY],
  ].map(([column, label, colour]) => ({ label, colour, points: spectrum[column] })).filter((curve) => curve.points.length > 0);
  const all = curves.flatMap((curve) => curve.points);
  if (all.length === 0) return null;
  const [factor, unit] = axisUnit(d3.max(all, ([hz]) => hz), "Hz");
  const [low, high] = d3.extent(all, ([, level]) => level);
  const at = { x: ([hz]) => hz / factor, y: ([, level]) => level };
  return figure({
    title: "Spectra", legend: curves,
    draw: (width) => plot({
      width, height: 320, x: { label: `Frequency from the band's centre (${unit})` },
      y: { label: "Share of the power in one symbol rate (dB)", domain: padded([Math.max(low, high - 80), high]) },
      marks: [
        curves.toReversed().map((curve) => Plot.line(curve.points, { ...at, stroke: curve.colour, strokeWidth: 1.2, clip: true })),
        Plot.tip(all, Plot.pointer({ ...at, title: ([hz, level]) => `${prefixed(hz, "Hz", 4)}\n${decibels(level)}` })),
      ],
    }),
  });
}

/** Both figures of a dump share their scale. */
function constellationFigure({ symbols, sent }, title, shown, notes) {
  const reach = Math.max(1.3, ...[symbols, sent].map((points) => (d3.quantile(points.flat(), 0.999, Math.abs) ?? 0) * 1.08));
  const scale = (label) => ({ label, domain: [-reach, reach], ticks: 5 });
  return shown.length > 0 && figure({
    title, notes,
    draw: (width) => plot({
      width: Math.min(width, 364), height: Math.min(width, 364) - 24, x: scale("In-phase (RMS symbol = 1)"), y: scale("Quadrature"),
      marks: [Plot.frame({ stroke: PALE }), Plot.dot(shown, { r: 1.4, fill: BLUE, fillOpacity: 0.45, clip: true })],
    }),
  });
}

function constellationFigures(dump) {
  const { symbols, symbol_count, sent } = dump;
  return [
    constellationFigure(dump, "Constellation ahead of the tube", sent, "A frame as it is sent, with its header and pilots, and any predistortion."),
    constellationFigure(dump, "Constellation at the decision", symbols, symbol_count > symbols.length && `The first ${whole(symbols.length)} of ${count(symbol_count, "symbol")}.`),
  ];
}

const eyeFigure = ({ eye, eye_times }) => eye.length > 0 && figure({
  title: "Eye behind the matched filter",
  draw: (width) => plot({
    width, height: 340, x: { label: "Time from the sampling instant (symbols)", ticks: 5 }, y: { label: "In-phase amplitude", nice: true },
    marks: eye.map((line) => Plot.line(eye_times, { x: (time) => time, y: line, stroke: BLUE, strokeOpacity: 0.25, strokeWidth: 1, curve: "catmull-rom" })),
  }),
});

function traceFigure({ trace }) {
  const traces = [
    ["input_backoff_db", "Tube's input back-off", "dB"], ["phase_deg", "Carrier loop's phase", "°"],
    ["timing_symbols", "Timing loop's shift", "symbols"], ["frequency_hz", "Carrier offset found", "Hz"],
    ["gain_db", "Gain control", "dB"], ["tube_phase_deg", "Tube's phase shift", "°"],
  ].filter(([column]) => trace[column].length > 0);
  return traces.length > 0 && stateful({ chosen: 0 }, ({ chosen }, update) => {
    const [column, name, unit] = traces[chosen];
    return figure({
      title: traces.length > 1 ? "Trace" : name,
      controls: chooser("", traces.map(([, other]) => other), chosen, (index) => update({ chosen: index })),
      draw: (width) => plot({
        width, height: 330, x: { label: "Time from the burst's start (symbols)", ticks: width / 90 },
        y: { label: axisLabel(name, unit), domain: padded(trace[column].map(([, value]) => value), 0.01) },
        marks: [Plot.line(trace[column], { stroke: BLUE, strokeWidth: 1.2 })],
      }),
    });
  });
}

function dumpsSection({ shown, total }) {
  return shown.length > 0 && section("Inside the chain", stateful({ chosen: 0 }, ({ chosen }, update) => {
    const dump = shown[chosen];
    return [
      el("div.toolbar", chooser("Dump", shown.map((other) => other.description), chosen, (index) => update({ chosen: index })) ?? dump.description),
      dump.sent.length > 0
        ? [row("even", constellationFigures(dump)), row("even", spectrumFigure(dump), eyeFigure(dump), traceFigure(dump))]
        : [row("wide-narrow", spectrumFigure(dump), constellationFigures(dump)), row("even", eyeFigure(dump), traceFigure(dump))],
      note(total > shown.length && `The page holds the first ${shown.length} of ${count(total, "dump")}.`),
    ];
  }));
}
