// How often interference passes its limits, who causes it, and the outages.
"use strict";

const distributionOf = (link, quantity) =>
  d3.sort(records(link.detail.digests.distributions).filter((level) => level.quantity === quantity), (level) => level.level_db);

/** Curves `{label, colour, levels}` of the share of time above a level, against the limits in their rows. */
function exceedanceFigure({ title, isEpfd, curves: all, notes, label, limitName }) {
  const curves = all.filter((curve) => curve.levels.length > 0);
  const levels = curves.flatMap((curve) => curve.levels.map((level) => ({ ...level, label: curve.label })));
  if (levels.length === 0) return null;
  const limits = d3.sort(levels.filter((level) => isNumber(level.limit_db)), (level) => -level.exceeded_percent);
  const least = Math.min(d3.min(levels, (level) => level.exceeded_percent || NaN), 1);
  const y = { ...decades(least, 100, "Time at or above the level (%)"), tickFormat: (share) => digits(share, 1) };
  const [lowest, highest] = d3.extent([...levels.map((level) => level.level_db), ...limits.map((level) => level.limit_db)]);
  const limitLook = { stroke: INK, strokeDasharray: DASHED, strokeWidth: 1.4 };
  const at = { x: "level_db", y: "exceeded_percent" };
  const domain = padded([Math.max(lowest, highest - 80), highest], 4);
  // A curve is level below its lowest value, and drops to the axis at its highest.
  const closed = (steps) => [{ ...steps[0], level_db: Math.min(domain[0], steps[0].level_db) }, ...steps, { ...steps.at(-1), exceeded_percent: y.domain[0] }];
  return figure({
    title, notes,
    legend: [...curves, limits.length > 0 && { label: limitName ?? (isEpfd ? "Article 22 limit" : "Criterion"), colour: INK, dash: DASHED }],
    draw: (width) => plot({
      width, height: 300, y,
      x: { label: label ?? (isEpfd ? "EPFD in the reference bandwidth (dB(W/m²))" : "I/N (dB)"), domain, ticks: width / 80 },
      marks: [
        isEpfd ? Plot.line(limits, { ...at, x: "limit_db", ...limitLook }) : Plot.ruleX(new Set(limits.map((level) => level.limit_db)), limitLook),
        curves.map((curve) => Plot.line(closed(curve.levels), { ...at, stroke: curve.colour, strokeWidth: 2, curve: "step-before", clip: true })),
        Plot.tip(levels, Plot.pointer({ ...at, title: (level) => `${level.label}\n${fixed(level.level_db)} or above for ${percent(level.exceeded_percent)}` })),
      ],
    }),
  });
}

function sourcesFigure(link) {
  const sources = records(link.detail.sources);
  if (sources.length === 0) return null;
  const domain = padded([...sources.map((source) => source.peak_in_db), link.criterion_db], 12);
  const at = { x: "peak_in_db", y: (_, index) => index };
  const colour = (source) => HOP_LOOKS[source.hop].colour;
  const names = sources.map((source) => shorten(source.source, 24));
  return figure({
    title: "Worst sources",
    legend: [
      ...[["up", "On the uplink"], ["down", "On the downlink"]].filter(([hop]) => sources.some((source) => source.hop === hop))
        .map(([hop, label]) => ({ label, ...HOP_LOOKS[hop], symbol: hop === "up" ? "triangle" : "circle" })),
      isNumber(link.criterion_db) && { label: "Criterion", colour: INK, dash: DASHED },
    ],
    draw: (width) => plot({
      width, height: Math.max(110, 60 + 24 * sources.length), marginLeft: 20 + 6.8 * d3.max(names, (name) => name.length), marginRight: 50,
      x: { label: "Highest I/N (dB)", domain, ticks: width / 90 },
      y: { type: "point", padding: 0.6, tickFormat: (index) => names[index], label: null },
      marks: [
        Plot.ruleX([link.criterion_db], { strokeDasharray: DASHED }),
        Plot.ruleY(sources, { y: at.y, x1: domain[0], x2: at.x, stroke: colour, strokeWidth: 2 }),
        Plot.dot(sources, {
          ...at, r: 5, fill: colour, symbol: (source) => (source.hop === "up" ? "triangle" : "circle"), tip: true,
          title: (source) => `${source.source} (${source.kind})\n${moment(source.peak_time)} UTC`,
        }),
        Plot.text(sources, { ...at, dx: 10, textAnchor: "start", text: (source) => decibels(source.peak_in_db), ...HALO }),
      ],
    }),
    notes: [
      leftOut(link.detail.sources, "sources, the strongest"),
      sources.some((source) => source.kind === "remainder") && "The remainder is the sum of all sources below the floor.",
    ],
  });
}

function interferenceSection(link) {
  const curves = [["up", "Uplink"], ["down", "Downlink"]]
    .map(([hop, label]) => ({ label, ...HOP_LOOKS[hop], levels: distributionOf(link, `${hop}_in`) }));
  const figures = present([
    exceedanceFigure({
      title: "Distribution of I/N", curves,
      notes: isNumber(link.criterion_db) && `Above the criterion of ${decibels(link.criterion_db)} for ${percent(link.above_criterion_percent)} of the run.`,
    }),
    exceedanceFigure({
      title: "Distribution of EPFD", isEpfd: true, curves: [{ label: "Downlink", colour: BLUE, levels: distributionOf(link, "epfd") }],
      notes: [
        link.epfd_mask && `The margin to ${link.epfd_mask} is ${signed(link.epfd_margin_db)} dB.`,
        link.epfd_reason && `${capital(link.epfd_reason)}.`,
        link.epfd_system_margin_db > link.epfd_margin_db && "The curve is the sum of all systems, and the limit binds each by itself: "
          + `the worst is ${link.epfd_worst_system}, with ${signed(link.epfd_system_margin_db)} dB. The table “compliance” has them all.`,
        "This is indicative: it is no examination by ITU-R S.1503.",
      ],
    }),
    sourcesFigure(link),
  ]);
  return section("Interference", row("even.filled", figures));
}

/** The outages and the interference events. `show(span)` zooms the time axis to one. */
function spellsSection({ detail }, show) {
  const { outages, events } = detail.digests;
  const when = [["Start (UTC)", (span) => button(moment(span.start), () => show(span)), "text"], ["Lasts", (span) => duration(span.duration_s)]];
  return section("Outages and events", row("even",
    outages.total > 0 && card(count(outages.total, "outage") + (outages.total > 1 ? ", the longest first" : ""), table(spansOf(outages), [
      ...when, ["Least SINR", (outage) => decibels(outage.sinr_min_db)],
      ["Cause", (outage) => briefCause(outage.cause, outage.source), "name"],
    ], 6), note(leftOut(outages, "outages"))),
    events.total > 0 && card(`${count(events.total, "event")} above the I/N criterion${events.total > 1 ? ", the strongest first" : ""}`, table(spansOf(events), [
      ...when, ["Peak I/N", (event) => decibels(event.peak_in_db)],
      ["Hop", (event) => event.hop, "text"], ["Culprit", (event) => event.culprit, "name"],
    ], 6), note(leftOut(events, "events")))));
}
