// A link's quantities over time: what of them a window shows, and the marks that draw them.
"use strict";

/** A sheet with `start` and `duration_s`, as objects that also have an `end`. */
const spansOf = (sheet) => records(sheet).map((span) => ({ ...span, end: span.start + span.duration_s * 1000 }));

const hasColumn = (detail, name) => name in detail.series.columns;

/** The lowest and the highest value of a quantity in the whole run. */
const extentOf = (detail, name) => d3.extent((detail.series.columns[name] ?? []).flat());

/** Whether a quantity would read the same all through the run. */
const isSteady = (detail, name, format) => new Set(extentOf(detail, name).map((value) => format(value))).size === 1;

/** The part of a link's series between two times, in no more bins than `most`. */
class View {
  constructor(detail, [from, to], most) {
    const closeUp = detail.close_up;
    const step = detail.step_s * 1000;
    const isClose = closeUp && from >= closeUp.times[0] && to <= closeUp.times.at(-1) + step;
    this.series = isClose ? closeUp : detail.series;
    const { times, ticks_per_bin } = this.series;
    const first = Math.max(0, d3.bisectRight(times, from) - 1);
    this.end = Math.min(times.length, d3.bisectLeft(times, to) + 1);
    this.merged = Math.max(1, Math.ceil((this.end - first) / most));
    this.bins = d3.range(first, this.end, this.merged);
    this.ticksPerBin = ticks_per_bin * this.merged;
    this.times = this.bins.map((bin) => Math.min(times[bin] + ((this.ticksPerBin - 1) * step) / 2, detail.end - step));
    this.cache = new Map();
  }

  get isThinned() {
    return this.ticksPerBin > 1;
  }

  /** `{time, low, high}` for each bin; without a value, `low` and `high` are undefined. */
  points(name) {
    const [lows = [], highs = lows] = this.series.columns[name] ?? [];
    const part = (values, bin) => values.slice(bin, Math.min(bin + this.merged, this.end));
    const point = (bin, index) => ({ time: this.times[index], low: d3.min(part(lows, bin)), high: d3.max(part(highs, bin)) });
    if (!this.cache.has(name)) this.cache.set(name, this.bins.map(point));
    return this.cache.get(name);
  }

  values(...names) {
    return names.flatMap((name) => this.points(name).flatMap(({ low, high }) => [low, high]));
  }

  nearest(time) {
    return d3.bisectCenter(this.times, time);
  }

  /** The value in a bin, or the range of its values. */
  read(name, index, format) {
    const { low, high } = this.points(name)[index];
    if (!isNumber(low)) return DASH;
    const [from, to] = [format(low), format(high)];
    const [number, unit] = from.split(" ");
    return from === to ? from : `${unit === to.split(" ")[1] ? number : from} … ${to}`;
  }

  /** The satellite in a bin of one tick. */
  satellite(index) {
    if (this.isThinned || !isNumber(this.points("sinr_db")[index].low)) return undefined;
    return this.series.satellites.findLast(([bin]) => bin <= this.bins[index])?.[1];
  }

  /** A line; when thinned, a band from the lowest to the highest value of each bin. */
  curve(name, { colour, dash, step }, convert = (value) => value) {
    const end = (side) => (point) => (isNumber(point[side]) ? convert(point[side]) : NaN);
    const look = { x: "time", stroke: colour, strokeDasharray: dash, clip: true };
    if (this.isThinned) {
      const band = { y1: end("low"), y2: end("high"), fill: colour, fillOpacity: 0.35, strokeWidth: 1, strokeLinejoin: "round" };
      return Plot.areaY(this.points(name), { ...look, ...band });
    }
    const strokeWidth = this.bins.length === 1 ? 6 : 1.6;
    return Plot.line(this.points(name), { ...look, y: end("low"), strokeWidth, curve: step ? "step-after" : "linear" });
  }
}

/** A time axis whose labels suit its span. */
function timeScale([from, to], width, label) {
  const ticks = d3.utcTicks(from, to, Math.max(2, width / 110));
  const spacing = ticks.length > 1 ? ticks[1] - ticks[0] : to - from;
  const pattern = spacing < 1e3 ? "%H:%M:%S.%L" : spacing < 6e4 ? "%H:%M:%S" : "%H:%M";
  const tickFormat = (time) => d3.utcFormat(+d3.utcDay(time) === +time ? "%-d %b" : pattern)(time);
  const day = d3.utcFormat("%Y-%m-%d")(from);
  return { type: "utc", domain: [from, to], ticks, tickFormat, label: label ? `Time (UTC), from ${day}` : null };
}
