// A plot with its title and legend, which follows the page's width and can be saved for a paper.
"use strict";

// Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
const BLUE = "#0072b2", VERMILION = "#d55e00", GREEN = "#009e73", ORANGE = "#e69f00";
const PURPLE = "#cc79a7", SKY = "#56b4e9", YELLOW = "#f0e442";
const INK = "#1c2733", GREY = "#8793a0", PALE = "#c9d1d9";
const PALETTE = [BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK, GREY];
const SYMBOLS = ["circle", "square", "diamond", "triangle", "star", "cross", "wye", "hexagon"];
const DASHED = "6,4", DOTTED = "1,4";
const FONT = "Helvetica, Arial, sans-serif";
const HALO = { stroke: "white", strokeWidth: 3, fill: INK };

/** The look of curve `index` of `total`. Beyond the palette, the curves take an ordered scale. */
const styleOf = (index, total) => ({
  colour: total <= PALETTE.length ? PALETTE[index] : d3.interpolateViridis((0.9 * index) / (total - 1)),
  symbol: SYMBOLS[index % SYMBOLS.length],
});

/** Observable Plot, with the page's look. It sets all text as text. */
function plot({ x, y, marks, ...options }) {
  const axis = (scale) => ({ labelAnchor: "center", labelArrow: "none", tickSize: 4, grid: true, ...scale });
  return Plot.plot({
    marginLeft: 62, marginRight: 16, marginTop: 12, marginBottom: 42,
    style: { fontFamily: FONT, fontSize: "12px", color: INK },
    ...(options.projection ? {} : { x: axis(x), y: axis(y) }),
    marks: present([marks]),
    ...options,
  });
}

/** A logarithmic axis over whole decades that hold `low` to `high`. */
function decades(low, high, label, mostTicks = 8) {
  const top = Math.ceil(Math.log10(high) - 1e-9);
  const bottom = Math.min(Math.floor(Math.log10(low) + 1e-9), top - 1);
  const powers = d3.range(top, bottom - 1, -Math.ceil((top - bottom + 1) / mostTicks));
  const tickFormat = (value) => (value === 1 ? "1" : `10${superscript(Math.round(Math.log10(value)))}`);
  return { type: "log", domain: [10 ** bottom, 10 ** top], ticks: powers.map((power) => 10 ** power), tickFormat, label };
}

/** The extent of some values with a little air, and at least `least` wide. */
function padded(values, least = 1) {
  const [low = 0, high = 0] = d3.extent(values);
  const air = Math.max((high - low) * 0.07, (least - (high - low)) / 2);
  return [low - air, high + air];
}

/** Draws a legend entry's sample, 22 by 12: `{colour, dash, symbol, hollow, area}`. */
function drawSwatch(parent, { colour, dash, symbol, hollow, area, opacity }) {
  if (area) {
    parent.append("rect").attr("x", 3).attr("width", 16).attr("height", 12).attr("rx", 2)
      .attr("fill", colour).attr("fill-opacity", opacity ?? 1);
  } else if (symbol) {
    const shape = typeof symbol === "string" ? Plot.scale({ symbol: { domain: [0], range: [symbol] } }).apply(0) : symbol;
    parent.append("path").attr("d", d3.symbol(shape, 52)()).attr("transform", "translate(11,6)")
      .attr("fill", hollow ? "white" : colour).attr("stroke", colour);
  } else {
    parent.append("path").attr("d", "M1,6H21").attr("stroke", colour).attr("stroke-width", 2)
      .attr("stroke-linecap", "round").attr("stroke-dasharray", dash ?? null);
  }
}

function legendItem(entry, ...after) {
  const swatch = d3.create("svg").attr("width", 22).attr("height", 12);
  drawSwatch(swatch, entry);
  return el("li", swatch.node(), el("span", shorten(entry.label, 70)), after);
}

/** One SVG of a plot, under its legend and its colour scale. */
function forPaper(chart, legend, ramp) {
  const width = +chart.getAttribute("width");
  const sheet = d3.create("svg").attr("font-family", FONT).attr("font-size", 12);
  const paper = sheet.append("rect").attr("width", width).attr("fill", "white");
  const ruler = Object.assign(el("canvas").getContext("2d"), { font: `12px ${FONT}` });
  let [x, y] = [12, 8];
  for (const entry of legend) {
    const length = ruler.measureText(entry.label).width + 44;
    if (x > 12 && x + length > width) [x, y] = [12, y + 18];
    const item = sheet.append("g").attr("transform", `translate(${x},${y})`);
    drawSwatch(item, entry);
    item.append("text").attr("x", 27).attr("y", 10).attr("fill", INK).text(entry.label);
    x += length;
  }
  if (x > 12) y += 18;
  for (const part of present([ramp, chart])) {
    part.setAttribute("y", y);
    sheet.node().append(part);
    y += +part.getAttribute("height");
  }
  paper.attr("height", y);
  return sheet.attr("width", width).attr("height", y).attr("viewBox", [0, 0, width, y]).node();
}

/** 1,000 pixels become 4,000: 600 dots an inch across a page. */
const PNG_SCALE = 4;

async function save(svg, title, type) {
  // XML has no place for control characters, which a name may hold.
  const text = new XMLSerializer().serializeToString(svg).replace(/[\0-\x08\x0b\x0c\x0e-\x1f]/g, "");
  let blob = new Blob([text], { type: "image/svg+xml" });
  if (type === "png") {
    const image = Object.assign(new Image(), { src: URL.createObjectURL(blob) });
    await image.decode();
    const [width, height] = ["width", "height"].map((side) => svg.getAttribute(side) * PNG_SCALE);
    const canvas = Object.assign(el("canvas"), { width, height });
    canvas.getContext("2d").drawImage(image, 0, 0, width, height);
    blob = await new Promise((done) => canvas.toBlob(done));
  }
  const name = title.toLowerCase().replace(/[^a-z0-9]+/g, "-").replace(/^-|-$/g, "").slice(0, 60);
  Object.assign(el("a"), { href: URL.createObjectURL(blob), download: `${name || "plot"}.${type}` }).click();
}

/** `compose` gives the SVG to save. */
const saveButtons = (title, compose) =>
  el("span.save", ["svg", "png"].map((type) =>
    Object.assign(button(type.toUpperCase(), () => save(compose(), title, type)), { title: "Save this plot" })));

/** Calls `draw(width)` once the element has a width, and again when that changes. */
function whenSized(element, draw) {
  let drawn = 0;
  new ResizeObserver(() => requestAnimationFrame(() => {
    if (element.clientWidth > 0 && element.clientWidth !== drawn) draw((drawn = element.clientWidth));
  })).observe(element);
}

/** `draw(width)` gives the plot, and `ramp()` its colour scale if it has one. */
function figure({ title, controls, legend = [], ramp, draw, notes }) {
  const entries = present(legend);
  const canvas = el("div.canvas");
  whenSized(canvas, (width) => fill(canvas, draw(width)));
  const compose = () => forPaper(draw(canvas.clientWidth), entries, ramp?.());
  return el("figure.card",
    el("figcaption", el("h3", title), controls, saveButtons(title, compose)),
    entries.length > 0 && el("ul.legend", entries.map((entry) => legendItem(entry))),
    ramp?.(), canvas, note(notes));
}

/** A part of the page that `build(state, update)` makes anew whenever `update(changes)` is called. */
function stateful(state, build) {
  const holder = el("div.holder");
  const update = (changes) => {
    // Keeping the height stops the page from jumping while the new plots are drawn.
    holder.style.minHeight = `${holder.offsetHeight}px`;
    fill(holder, build(Object.assign(state, changes), update));
    setTimeout(() => holder.style.removeProperty("min-height"), 300);
  };
  fill(holder, build(state, update));
  return holder;
}

/** A chooser among some things, and the chosen one in detail. */
const inDetail = (things, label, detail) => things.length > 0 && stateful({ chosen: things[0] }, ({ chosen }, update) => {
  const choice = chooser(label, things.map(({ name }) => name), things.indexOf(chosen), (index) => update({ chosen: things[index] }));
  return [choice && el("div.toolbar", choice), detail(chosen)];
});
