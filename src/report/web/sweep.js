// Lays the points of a sweep out as curves: one key along x, and the others as colours and panels.
"use strict";

const MOST_PANELS = 12;

const distinct = (points, key) => [...new Set(points.map((point) => point[key]))];
const isNumeric = (points, key) => points.every((point) => isNumber(point[key]));

/** The values of some keys at a point, in words. */
function describe(point, keys) {
  const one = (key) => {
    const value = valueIn(key, point[key]);
    return typeof point[key] === "string" && !/^(true|false)$/.test(value) ? value : `${quantityOf(key).name} ${value}`;
  };
  return keys.map(one).join(", ");
}

/** The last key, unless it is a choice and another has a range of numbers. */
function defaultAxis(points, keys) {
  const range = keys.findLastIndex((key) => isNumeric(points, key) && distinct(points, key).length > 2);
  return range < 0 ? keys.length - 1 : range;
}

/** `[{title, curves: [{label, colour, symbol, points}]}]`. The first keys make panels until the curves are few. */
function layOut(points, keys, xKey) {
  const others = keys.filter((key) => key !== xKey);
  const split = (some, by) => d3.groups(some, (point) => describe(point, by));
  let outer = 0;
  while (outer < others.length - 1 && split(points, others.slice(outer)).length > PALETTE.length - 2) outer += 1;
  const labels = split(points, others.slice(outer)).map(([label]) => label);
  return split(points, others.slice(0, outer)).map(([title, inPanel]) => ({
    title,
    curves: split(inPanel, others.slice(outer)).map(([label, onCurve]) => ({
      label, ...styleOf(labels.indexOf(label), labels.length),
      points: isNumeric(points, xKey) ? d3.sort(onCurve, (point) => point[xKey]) : onCurve,
    })),
  }));
}

/** A key as an x axis: `{scale, x(point), isOrdered}`. Values that grow by factors get a logarithmic one. */
function sweepAxis(points, key) {
  const { name, unit } = quantityOf(key);
  const values = distinct(points, key);
  if (!isNumeric(points, key)) {
    const tickFormat = (index) => shorten(valueIn(key, values[index]), Math.max(8, 90 / values.length));
    return { scale: { type: "point", domain: d3.range(values.length), tickFormat, label: name, padding: 0.5 }, x: (point) => values.indexOf(point[key]) };
  }
  const [low, high] = d3.extent(values);
  const [factor, scaledUnit] = PREFIXED_UNITS.has(unit) ? axisUnit(Math.max(-low, high), unit) : [1, unit];
  const isLog = low > 0 && high >= 8 * low && d3.median(values) < (low + high) / 3.5 && !unit.startsWith("dB");
  const ticks = isLog && values.length <= 10 ? { ticks: values.map((value) => value / factor), tickFormat: (value) => digits(value) } : {};
  return {
    scale: { type: isLog ? "log" : "linear", label: axisLabel(name, scaledUnit), inset: 14, ...ticks },
    x: (point) => point[key] / factor,
    isOrdered: true,
  };
}

/** A figure of one measure `{column, name, unit, isLog}` for one panel of `layOut`. */
function measureFigure(panel, axis, xKey, { column, name, unit, isLog }) {
  const valued = (curve) => curve.points.filter((point) => isNumber(point[column]) && (!isLog || point[column] > 0));
  const points = panel.curves.flatMap((curve) => valued(curve).map((point) => ({ point, curve })));
  const values = points.map(({ point }) => point[column]);
  if (values.length === 0) return null;
  const [factor, scaledUnit] = PREFIXED_UNITS.has(unit) ? axisUnit(d3.max(values), unit) : [1, unit];
  const at = { x: axis.x, y: (point) => point[column] / factor };
  const title = ({ point, curve }) => present([curve.label, describe(point, [xKey]), `${name} ${digits(point[column])} ${unit}`]).join("\n");
  return figure({
    title: present([name, panel.title]).join(": "),
    legend: panel.curves.filter((curve) => curve.label).slice(0, 24),
    draw: (width) => plot({
      width, height: 300, x: axis.scale,
      y: isLog ? decades(...d3.extent(values), name) : { label: axisLabel(name, scaledUnit), domain: padded(values.map((value) => value / factor), 0.1) },
      marks: present([
        panel.curves.map((curve) => [
          axis.isOrdered && Plot.line(valued(curve), { ...at, stroke: curve.colour, strokeWidth: 1.6 }),
          Plot.dot(valued(curve), { ...at, fill: curve.colour, symbol: curve.symbol, r: axis.isOrdered ? 3.5 : 6 }),
        ]),
        Plot.tip(points, Plot.pointer({ x: ({ point }) => at.x(point), y: ({ point }) => at.y(point), title })),
      ]),
    }),
  });
}

/** A sweep's figures under choosers for the x axis and the measure. A measure may bring its own `figure`. */
function sweepFigures(points, keys, allMeasures, above = () => null) {
  const measures = allMeasures.filter((measure) => points.some((point) => isNumber(point[measure.column])));
  return stateful({ along: defaultAxis(points, keys), measured: 0 }, ({ along, measured }, update) => {
    const xKey = keys[along], measure = measures[measured];
    const panels = layOut(points, keys, xKey);
    const axis = sweepAxis(points, xKey);
    const figures = present(panels.slice(0, MOST_PANELS).map((panel) => (measure.figure ?? measureFigure)(panel, axis, xKey, measure)));
    return [
      el("div.toolbar.plain",
        chooser("Show", measures.map(({ name }) => name), measured, (index) => update({ measured: index })),
        chooser("against", keys.map((key) => quantityOf(key).name), along, (index) => update({ along: index }))),
      row("even", figures, above(panels, xKey)) || note("No point has a value above zero."),
      note(panels.length > MOST_PANELS && `These are the first ${MOST_PANELS} of ${panels.length} panels.`),
    ];
  });
}
