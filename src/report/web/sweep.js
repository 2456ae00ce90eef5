// Lays the points of a sweep out as curves: one key along x, and the others as colours and panels.
"use strict";

const MOST_PANELS = 12;

/** More curves than this are spread over panels. */
const MOST_CURVES = 7;

const distinct = (points, column) => [...new Set(points.map((point) => point[column]))];

/** Whether a receiver can lose lock: not with ideal synchronisation, from the file's modems or from a sweep's values. */
function hasLoops(modems, values = {}) {
  const swept = Object.keys(values).filter((column) => column.endsWith("modem_sync"));
  const modes = [...swept.map((column) => values[column]), ...(swept.length >= modems.length ? [] : modems.map((modem) => modem?.sync))];
  return modes.length === 0 || modes.some((mode) => mode?.toLowerCase() !== "ideal");
}

/** The values of some keys at a point, in words. */
function describe(point, keys) {
  const one = ({ name, unit, of, isKind }) => {
    if (of(point) === null) return `${isKind ? "no" : "default"} ${name}`;
    return typeof of(point) === "string" && !/^(true|false)$/.test(of(point)) ? of(point) : `${name} ${valueIn(unit, of(point))}`;
  };
  const set = keys.filter((key) => key.of(point) !== null);
  return (set.length > 0 ? set : keys.slice(0, 1)).map(one).join(", ");
}

/**
 * The swept columns that vary, as keys `{name, unit, of(point), values, isNumeric}`.
 * A name drops the path to its key while it stays unique. Columns that were swept together become one key.
 */
function keysOf(points, columns, linkNames = []) {
  const key = (name, unit, of) => {
    const values = [...new Set(points.map(of))];
    return { name, unit, of, values, isNumeric: values.every(isNumber) };
  };
  const paths = linkNames.map((name) => `link_${name.toLowerCase().replace(/[^a-z0-9]+/g, "_")}_`);
  const brief = (column) => column.slice(paths.find((path) => column.startsWith(path))?.length ?? 0)
    .replace(/^(modem|channel|transponder|station|jammer|constellation)_/, "")
    .replace(/^fading_(?!kind)/, "").replace(/^interferer_0_(?=sjr)/, "").replace(/^interferer_0_/, "interferer_");
  const keys = [];
  for (const column of columns) {
    const isUnique = columns.filter((other) => brief(other) === brief(column)).length === 1;
    const { name, unit } = quantityOf(isUnique ? brief(column) : column);
    const next = { ...key(name.replace(/ kind$/, ""), unit, (point) => point[column]), isKind: name.endsWith(" kind") };
    if (next.values.length < 2) continue;
    const pair = [keys.at(-1), next];
    const joint = pair[0] && key(pair[0].name.replace(/(, …)?$/, ", …"), "", (point) => describe(point, pair));
    // An unfinished grid has holes too, so a range of numbers stays a key of its own.
    if (joint && !pair.some(isRange) && joint.values.length < pair[0].values.length * next.values.length) keys.splice(-1, 1, joint);
    else keys.push(next);
  }
  return keys;
}

const isRange = (key) => key.isNumeric && key.values.length > 2;
const defaultAxis = (keys) => keys.findLast(isRange) ?? keys.at(-1);

/** `[{title, curves: [{label, colour, symbol, points}]}]`. The first keys make panels until the curves are few. */
function layOut(points, keys, xKey) {
  const others = keys.filter((key) => key !== xKey);
  const split = (some, by) => d3.groups(some, (point) => describe(point, by));
  let outer = 0;
  while (outer < others.length - 1 && split(points, others.slice(outer)).length > MOST_CURVES) outer += 1;
  const labels = split(points, others.slice(outer)).map(([label]) => label);
  return split(points, others.slice(0, outer)).map(([title, inPanel]) => ({
    title,
    curves: split(inPanel, others.slice(outer)).map(([label, onCurve]) => ({
      label, ...styleOf(labels.indexOf(label), labels.length),
      points: xKey.isNumeric ? d3.sort(onCurve, xKey.of) : onCurve,
    })),
  }));
}

/** A key as an x axis: `{scale, x(point), isOrdered}`. Values that grow by factors get a logarithmic one. */
function sweepAxis({ name, unit, of, values, isNumeric }) {
  if (!isNumeric) {
    const tickFormat = (index) => shorten(valueIn(unit, values[index]), Math.max(8, 90 / values.length));
    const scale = { type: "point", domain: d3.range(values.length), tickFormat, label: capital(name), padding: 0.5 };
    return { scale, x: (point) => values.indexOf(of(point)) };
  }
  const [low, high] = d3.extent(values);
  const [factor, scaledUnit] = axisUnit(Math.max(-low, high), unit);
  const isLog = low > 0 && high >= 8 * low && d3.median(values) < (low + high) / 3.5 && !unit.startsWith("dB");
  const ticks = isLog && values.length <= 10 ? { ticks: values.map((value) => value / factor), tickFormat: (value) => digits(value) } : {};
  return {
    scale: { type: isLog ? "log" : "linear", label: axisLabel(name, scaledUnit), inset: 14, ...ticks },
    x: (point) => of(point) / factor,
    isOrdered: true,
  };
}

/**
 * A figure of one measure `{column, name, unit, isLog, bound}` for one panel of `layOut`.
 * A count of zero has no place on a logarithmic axis, and is drawn at its upper `bound(point)`.
 */
function measureFigure(panel, axis, xKey, measure) {
  const { column, name, unit, isLog } = measure;
  const isBound = (point) => point[column] === 0 && Boolean(measure.bound);
  const valued = (curve) => curve.points.filter((point) => isNumber(shownValue(measure, point)) && (!isLog || shownValue(measure, point) > 0));
  const points = panel.curves.flatMap((curve) => valued(curve).map((point) => ({ point, curve })));
  const values = points.map(({ point }) => shownValue(measure, point));
  if (values.length === 0) return null;
  const [factor, scaledUnit] = axisUnit(d3.max(values), unit);
  const at = { x: axis.x, y: (point) => shownValue(measure, point) / factor };
  const title = ({ point, curve }) =>
    present([curve.label, describe(point, [xKey]), `${name} ${isBound(point) ? "below " : ""}${digits(shownValue(measure, point))} ${unit}`]).join("\n");
  const r = axis.isOrdered ? 3.5 : 6;
  return figure({
    title: present([name, panel.title]).join(": "),
    legend: [
      panel.curves.filter((curve) => curve.label).slice(0, 24),
      points.some(({ point }) => isBound(point)) && { label: "No error: upper bound", colour: GREY, symbol: POINTING_DOWN, hollow: true },
    ],
    draw: (width) => plot({
      width, height: 300, x: axis.scale,
      y: isLog ? decades(...d3.extent(values), name) : { label: axisLabel(name, scaledUnit), domain: padded(values.map((value) => value / factor), 0.1) },
      marks: present([
        panel.curves.map((curve) => {
          const exact = valued(curve).filter((point) => !isBound(point));
          return [
            axis.isOrdered && Plot.line(exact, { ...at, stroke: curve.colour, strokeWidth: 1.6 }),
            Plot.dot(exact, { ...at, fill: curve.colour, symbol: curve.symbol, r }),
            Plot.dot(valued(curve).filter(isBound), { ...at, fill: "white", stroke: curve.colour, symbol: POINTING_DOWN, r }),
          ];
        }),
        Plot.tip(points, Plot.pointer({ x: ({ point }) => at.x(point), y: ({ point }) => at.y(point), title })),
      ]),
    }),
  });
}

const shownValue = ({ column, bound }, point) => (point[column] === 0 && bound ? bound(point) : point[column]);

/** How far a measure differs between one link's points, in dB. One that `decides` outranks the others if it differs at all. */
function contrast(measure, points) {
  const ofLink = ([, some]) => {
    const [low, high] = d3.extent(some, (point) => shownValue(measure, point));
    if (!(high > low)) return 0;
    if (measure.decides) return Infinity;
    return measure.unit === "dB" ? high - low : low > 0 ? 10 * Math.log10(high / low) : 0;
  };
  return d3.max(d3.groups(points, (point) => point.link), ofLink);
}

/**
 * A sweep's figures under choosers for the measure and the x axis, followed by those of `more()`.
 * It opens on a measure that brings its own `figure`, or else on the one that differs most.
 */
function sweepFigures(points, keys, allMeasures, more = () => null) {
  const measures = allMeasures.filter(({ column }) => points.some((point) => isNumber(point[column])));
  const first = measures.find((measure) => measure.figure) ?? d3.greatest(measures, (measure) => contrast(measure, points));
  return first && stateful({ xKey: defaultAxis(keys), measure: first }, ({ xKey, measure }, update) => {
    const panels = layOut(points, keys, xKey);
    const draw = (panel) => (measure.figure ?? measureFigure)(panel, sweepAxis(xKey), xKey, measure, points);
    const choose = (label, items, chosen, field) =>
      chooser(label, items.map(({ name }) => capital(name)), items.indexOf(chosen), (index) => update({ [field]: items[index] }));
    return [
      el("div.toolbar", choose("Show", measures, measure, "measure"), choose("against", keys, xKey, "xKey")),
      row("even", panels.slice(0, MOST_PANELS).map(draw), more()) || note("No point has a value above zero."),
      note(panels.length > MOST_PANELS && `These are the first ${MOST_PANELS} of ${panels.length} panels.`),
    ];
  });
}
