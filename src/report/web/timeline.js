// The panel of passes and handovers, at the top of the shared time axis.
"use strict";

/** More stations than this share one band. */
const MOST_PASS_BANDS = 6;

/** Puts each span into the first lane that is free, and gives the number of lanes. */
function packLanes(spans) {
  const ends = [];
  for (const span of d3.sort(spans, (span) => span.start)) {
    const free = ends.findIndex((end) => end <= span.start);
    span.lane = free < 0 ? ends.length : free;
    ends[span.lane] = span.end;
  }
  return ends.length;
}

/** Passes, the satellite in use, handovers, outages and interference events, each in a band. */
function timelinePanel({ detail }) {
  const { passes, contacts, handovers, outages, events } = detail.digests;
  const passSpans = records(passes).map((pass) => ({ ...pass, start: pass.rise, end: pass.set }));
  const inUse = d3.sort(spansOf(contacts), (contact) => contact.start);
  const several = (spans) => (spans.length === 1 ? spans[0].satellite : count(spans.length, "satellite"));
  const inView = (spans) => several(d3.groups(spans, (span) => span.satellite).map(([, [first]]) => first));
  // Of too many rows the page holds those around the worst moment, and the rest of the band must not look empty.
  const held = (sheet, spans) => sheet.total > sheet.rows.length && [d3.min(spans, (span) => span.start), d3.max(spans, (span) => span.end)];
  const stations = d3.groups(passSpans, (pass) => pass.station);
  const bands = [
    ...(stations.length > MOST_PASS_BANDS ? [[`${stations.length} sites`, passSpans]] : stations).map(([station, spans]) =>
      ({ label: `Passes, ${station}`, axis: station, spans, colour: PALE, ink: INK, tell: inView, held: held(passes, spans) })),
    { label: "In use", axis: "In use", spans: inUse, colour: BLUE, ink: "white", tell: several, held: held(contacts, inUse) },
    { label: "High I/N", axis: "High I/N", spans: spansOf(events), colour: ORANGE, tell: ([event]) => event.culprit ?? "yes" },
    { label: "Outage", axis: "Outage", spans: spansOf(outages), colour: VERMILION, tell: ([outage]) => outage.cause },
  ].filter((band) => band.spans.length > 0);
  if (bands.length === 0) return null;
  let top = 0;
  for (const band of bands) {
    const lanes = packLanes(band.spans);
    const height = Math.min(lanes * (band.ink ? 18 : 12), band.colour === BLUE ? 72 : 54);
    Object.assign(band, { top, height, laneHeight: height / lanes });
    top += height + 7;
  }
  const used = bands.find((band) => band.spans === inUse);
  // A change of beam within one satellite is too frequent to mark.
  const changes = records(handovers).filter((change) => change.from_satellite !== change.to_satellite || !isNumber(change.to_beam));
  return {
    title: "Passes and handovers", height: Math.max(top + 30, 50 + 20 * bands.length),
    remarks: [
      leftOut(passes, "passes, those nearest to the worst moment"), leftOut(contacts, "contacts, those nearest to the worst moment"),
      leftOut(outages, "outages, the longest"), leftOut(events, "interference events, the strongest"),
    ],
    entries: bands.map((band) => ({
      label: band.label, colour: band.colour, area: true,
      read(view, bin, time) {
        const spans = band.spans.filter((span) => span.start <= time && time < span.end);
        return spans.length > 0 ? band.tell(spans) : band.held && (time < band.held[0] || time > band.held[1]) ? "left out" : DASH;
      },
    })),
    draw(view, [from, to], width) {
      const pixels = (span) => ((Math.min(span.end, to) - Math.max(span.start, from)) / (to - from)) * width;
      const middle = (span) => (Math.max(span.start, from) + Math.min(span.end, to)) / 2;
      const marks = bands.map(({ spans, top, height, laneHeight, colour, ink, held }) => {
        const shown = spans.filter((span) => pixels(span) > 0);
        const y = (share) => (span) => top + (span.lane + share) * laneHeight;
        const end = (span) => Math.max(span.end, span.start + (to - from) / width);
        const fits = (span) => ink && laneHeight >= 13 && pixels(span) > 6.2 * span.satellite.length + 6;
        const missing = (held ? [{ start: from, end: held[0] }, { start: held[1], end: to }] : []).filter((span) => pixels(span) > 0);
        return [
          Plot.rect(missing, { x1: "start", x2: "end", y1: top, y2: top + height, fill: "#f1f3f5", clip: true }),
          Plot.text(missing.filter((span) => pixels(span) > 60), { x: middle, y: top + height / 2, text: () => "left out", fill: GREY }),
          Plot.rect(shown, { x1: "start", x2: end, y1: y(0.06), y2: y(0.94), fill: colour, clip: true }),
          Plot.text(shown.filter(fits), { x: middle, y: y(0.5), text: (span) => span.satellite, fill: ink, fontSize: 10.5 }),
        ];
      });
      const visible = changes.filter(({ time }) => time >= from && time <= to);
      if (used && visible.length < width / 4) {
        marks.push(Plot.ruleX(visible, { x: "time", y1: used.top, y2: used.top + used.height, stroke: "white", strokeWidth: 1.5 }));
      }
      const ticks = bands.map((band) => band.top + band.height / 2);
      const tickFormat = (_, index) => shorten(bands[index].axis, 9);
      return { y: { domain: [top - 4, -3], ticks, tickFormat, tickSize: 0, grid: false, label: null }, marks };
    },
  };
}
