// The stack of panels on one time axis, with its zoom and its pointer.
"use strict";

const TIME_MARGINS = { marginLeft: 74, marginRight: 28, marginTop: 8 };

class TimeStack {
  constructor(link) {
    this.link = link;
    const { start, end } = link.detail;
    this.whole = this.window = [start, end];
    this.outages = spansOf(link.detail.digests.outages);
    this.readout = el("span.readout");
    this.remarks = el("div");
    const panels = panelsOf(link);
    const steady = panels.filter((panel) => panel.steady);
    this.rows = panels.filter((panel) => !panel.steady).map((panel) => this.row(panel));
    this.overlay = d3.create("svg").attr("class", "overlay");
    this.brushed = this.overlay.append("g");
    this.cursor = this.overlay.append("line").attr("y2", "100%").attr("class", "cursor");
    this.overlay
      .on("pointermove", (event) => this.point(+this.x.invert(d3.pointer(event)[0])))
      .on("pointerleave", () => this.point(link.worst_time))
      .on("dblclick", () => this.zoom(this.whole));
    this.node = el("div.card.time",
      el("div.toolbar", this.readout, this.buttons()),
      el("div.stack", this.rows.map((row) => row.node), this.overlay.node()),
      steady.length > 0 && el("p.steady", "Steady whenever the link has a satellite. ", steady.map((panel) => [el("b", `${panel.title}: `), `${panel.steady}. `])),
      this.remarks);
    whenSized(this.rows[0].canvas, () => this.draw());
  }

  row(panel) {
    const entries = present(panel.entries);
    const values = entries.map(() => el("output"));
    const canvas = el("div.canvas");
    const compose = () => forPaper(this.chart({ ...panel, height: panel.height * 1.4 }, true), entries);
    const side = el("figcaption",
      el("div", el("h3", panel.title), saveButtons(panel.title, compose)),
      el("ul.legend", entries.map((entry, index) => legendItem(entry, values[index]))));
    return { panel, entries, values, canvas, node: el("figure", side, canvas) };
  }

  buttons() {
    const move = (from, to) => () => this.zoom([from, to].map(d3.interpolateNumber(...this.window)));
    const { detail, worst_time } = this.link;
    const step = detail.step_s * 1000;
    const reach = Math.min(60 * step, (detail.end - detail.start) / 12);
    const closeUp = detail.close_up && [detail.close_up.times[0], detail.close_up.times.at(-1) + step];
    return el("span.buttons",
      el("span.note", "Drag to zoom"),
      button("Earlier", move(-0.5, 0.5)), button("Later", move(0.5, 1.5)),
      button("Zoom in", move(0.25, 0.75)), button("Zoom out", move(-0.5, 1.5)),
      button("Worst moment", () => this.zoom(closeUp ?? [worst_time - reach, worst_time + reach])),
      button("Whole run", () => this.zoom(this.whole)));
  }

  /** Shows a window, kept inside the run and at least a few ticks wide. */
  zoom([from, to]) {
    const [start, end] = this.whole;
    const span = Math.min(Math.max(to - from, 4000 * this.link.detail.step_s), end - start);
    const first = Math.max(start, Math.min((from + to - span) / 2, end - span));
    this.window = [first, first + span];
    this.draw();
  }

  chart(panel, hasLabel) {
    const { y, marks } = panel.draw(this.view, this.window, this.x.range()[1] - this.x.range()[0]);
    const [from, to] = this.window;
    const outages = this.outages.filter((outage) => outage.end > from && outage.start < to);
    const shade = panel.hasOutages && Plot.rectX(outages, { x1: "start", x2: "end", fill: VERMILION, fillOpacity: 0.13, clip: true });
    return plot({
      ...TIME_MARGINS, width: this.width, height: panel.height + (hasLabel ? 18 : 0), marginBottom: hasLabel ? 40 : 22,
      x: timeScale(this.window, this.width, hasLabel),
      y: { ticks: Math.max(3.5, panel.height / 36), labelOffset: 66, ...y },
      marks: present([shade, marks]),
    });
  }

  draw() {
    const { marginLeft, marginRight } = TIME_MARGINS;
    const { detail, worst_time } = this.link;
    this.width = this.rows[0].canvas.clientWidth;
    this.x = d3.scaleUtc(this.window, [marginLeft, this.width - marginRight]);
    this.view = new View(detail, this.window, this.width);
    this.rows.forEach(({ panel, canvas }, index) => fill(canvas, this.chart(panel, index === this.rows.length - 1)));
    const height = this.overlay.node().parentNode.clientHeight;
    const brush = d3.brushX().extent([[marginLeft, 0], [this.width - marginRight, height]]).touchable(false)
      .on("end", ({ selection }) => {
        if (!selection) return;
        this.brushed.call(brush.clear);
        if (selection[1] - selection[0] > 3) this.zoom(selection.map((pixel) => +this.x.invert(pixel)));
      });
    this.overlay.attr("width", this.width).attr("height", height);
    this.brushed.call(brush);
    this.point(worst_time);
    fill(this.remarks, note(
      this.view.isThinned && `Each point stands for ${duration(this.view.ticksPerBin * detail.step_s)}: bands run from the lowest value to the highest, and the stacks add each loss at its highest.`,
      this.view.isThinned && detail.close_up && "Around the worst moment the page holds every tick.",
      this.outages.length > 0 && "Outages are shaded.",
      [...new Set(present(this.rows.map(({ panel }) => panel.remarks)))]));
  }

  /** Reads every panel at the bin nearest to a time in the window. */
  point(wanted) {
    const bin = this.view.nearest(Math.max(this.window[0], Math.min(wanted, this.window[1])));
    const isWorst = wanted === this.link.worst_time && wanted >= this.window[0] && wanted <= this.window[1];
    const time = isWorst ? wanted : this.view.times[bin];
    this.cursor.attr("transform", `translate(${this.x(time)})`);
    this.cursor.attr("visibility", time < this.window[0] || time > this.window[1] ? "hidden" : null);
    fill(this.readout, el("b", `${moment(this.view.isThinned && !isWorst ? Math.round(time / 1000) * 1000 : time)} UTC`),
      present([this.view.satellite(bin), isWorst && "the worst moment"]).map((text) => ` · ${text}`));
    for (const { entries, values } of this.rows) {
      entries.forEach((entry, index) => fill(values[index], entry.read(this.view, bin, time)));
    }
  }
}
